//! The log-determinant of I - B and its traces.
