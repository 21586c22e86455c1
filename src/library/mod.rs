//! The public interface: read a study, check it, run it, get its results and write its report.
//!
//! Its types are copies or wrappers of the inner ones, so that those are free to change.

mod check;
mod error;
mod fit;
mod labels;
mod loaded;
mod options;
mod progress;
mod results;
mod study;
mod summary;
mod trial;
mod warning;

pub use check::{Cell, Check};
pub use error::{Error, ErrorKind};
pub use fit::{Fit, NodeValues, PerNode, Term};
pub use labels::Labels;
pub use options::Options;
pub use progress::{Plan, Progress};
pub use results::{Report, Results};
pub use study::Study;
pub use summary::{Comparison, Measure, Verdict};
pub use trial::TimeEstimate;
pub use warning::Warning;
