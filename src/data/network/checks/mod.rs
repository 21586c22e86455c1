//! Checks of what was read, which serve every format.

mod axes;
mod comments;
mod direction;
mod first_line;
mod relations;
mod unused_values;

pub use axes::check_axes;
pub use comments::CommentLines;
pub use direction::one_way;
pub use first_line::{doubtful_header, repeated_header};
pub use relations::unchosen_relations;
pub use unused_values::unused_values;
