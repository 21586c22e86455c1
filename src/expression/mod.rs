//! The one expression grammar: parsing, and arithmetic that knows nothing of datasets.

mod call;
mod constant;
mod date_order;
mod evaluate;
mod functions;
mod groups;
mod levels;
mod operators;
mod parse;
mod scope;
mod summaries;
#[cfg(test)]
mod tests;
mod texts;
mod tree;
mod value;

pub use call::Call;
pub use constant::constant;
pub use date_order::{compare_dates, is_dated, require_text_order};
pub use functions::is_function;
pub use groups::Groups;
pub use levels::{Levels, Order, unordered};
pub use scope::{Scope, is_constant_name};
pub use tree::{Expr, Form, Operator, is_name_character};
pub use value::{Value, at};
