//! Helpers for unit tests: settings from YAML, small datasets, fits, and what to ask of a fit.

mod awkward;
mod basics;
mod datasets;
mod fits;

pub use awkward::{SHAPES, Shape, awkward_network};
pub use basics::{assert_close, seeded, settings, stream};
pub use datasets::{drawn_network, load, load_columns};
pub use fits::{
    estimate, fit, replicates, scored_fit, simulate, term, topics, try_fit, try_simulate, warning,
};
