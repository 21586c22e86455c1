//! Rows and values that read without error, and yet are not what they seem. These checks know no format.

mod cells;
mod levels;
mod missing_codes;
mod missing_values;
mod sums;
mod totals;
mod unused;

pub use cells::{Setting, check_column, check_numbers};
pub use missing_values::{MUCH, Needed, incomplete_rows};
pub use totals::{Doubt, Totals, filter_hint, is_total_label, summary_of_others, summary_rows};
pub use unused::unused_columns;
