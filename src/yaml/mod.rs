//! YAML as a tree that remembers its lines, read into typed settings.
//!
//! Scalars stay text until a setting's type says otherwise, so `no` and `007` can be names, and
//! any number can be arithmetic.

mod arithmetic;
mod core_schema;
pub mod defaults;
mod node;
mod number_or;
mod parse;
mod punctuation;
mod read;
mod scalar;
#[cfg(test)]
mod tests;
mod write;

pub use arithmetic::Arithmetic;
pub use node::{Content, Node};
pub use number_or::NumberOr;
pub use parse::parse;
pub use scalar::Scalar;
