//! Networks from coordinates.
