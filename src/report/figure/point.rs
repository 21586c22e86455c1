//! The one kind of coordinate that figures use.

/// A place in the data or, counted in pixels from the top left, on the page.
pub type Point = (f64, f64);
