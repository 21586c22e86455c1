//! Naming the columns that nothing reads.

use crate::data::frame::Frame;
use crate::text::examples;

const MOST_LISTED: usize = 60;

/// A note on the columns that neither a step nor `is_used` accounts for.
pub fn unused_columns(frame: &Frame, is_used: impl Fn(usize) -> bool) -> Option<String> {
    let header = frame.header();
    let is_blank = |column: usize| {
        let cells = frame.fields[column].cells();
        frame.names[column].is_empty() && (0..frame.rows()).all(|row| cells.is_empty(row))
    };

    let unused = (0..frame.names.len()).filter(|&column| !is_used(column) && !frame.fields[column].is_used);
    let unused =
        Vec::from_iter(unused.filter(|&column| !is_blank(column)).map(|column| header.describe(column)));
    (!unused.is_empty()).then(|| {
        format!("Not used from {} by any step or model: {}.", frame.file.name, examples(unused, MOST_LISTED))
    })
}
