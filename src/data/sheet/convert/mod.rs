//! Tables that are not delimited text, rewritten as such so that one reader serves them all.

mod parquet;
mod workbook;

use std::fmt::{Display, Write};

use polars::prelude::{AnyValue, DataFrame};

use crate::data::file::{File, guarded};
use crate::data::shapes;
use crate::data::spelling::Decimal;
use crate::error::{Result, require};

pub struct Text {
    pub text: String,
    /// If so it is separated by tabs, with a line for each row of the original.
    pub converted: bool,
    /// 0 if the header is not one of the original's rows, so that lines in messages count those.
    pub first_line: usize,
}

/// The kind of file is known by its first bytes, whatever its name.
pub fn to_text(
    file: &File,
    bytes: Vec<u8>,
    is_header: &dyn Fn(&[String]) -> bool,
    notes: &mut Vec<String>,
) -> Result<Text> {
    if shapes::is_map(&bytes) {
        let text = frame_text(&shapes::attributes(file, &bytes, notes)?, file);
        return Ok(Text { text, converted: true, first_line: 0 });
    }
    let is_workbook = bytes.starts_with(b"PK\x03\x04");
    require(is_workbook || file.spelling.sheet.is_none(), "sheet", "applies only to an xlsx workbook")?;
    let converted = |text, first_line| Text { text, converted: true, first_line };
    if is_workbook {
        guarded(file, || workbook::read(file, &bytes, is_header, notes)).map(|text| converted(text, 1))
    } else if bytes.starts_with(b"PAR1\x15") || (bytes.starts_with(b"PAR1") && bytes.ends_with(b"PAR1")) {
        guarded(file, || parquet::read(file, &bytes)).map(|text| converted(text, 0))
    } else if bytes.starts_with(b"\xd0\xcf\x11\xe0") {
        Err(file
            .error("this is an old Excel workbook, or one with a password")
            .hint("save it as xlsx or CSV"))
    } else {
        Ok(Text { text: file.decode(bytes, notes)?, converted: false, first_line: 1 })
    }
}

/// Whether a file is a table of a kind that is not text.
pub fn is_binary_table(bytes: &[u8]) -> bool {
    [b"PK\x03\x04".as_slice(), b"PAR1\x15", b"\xd0\xcf\x11\xe0"].iter().any(|magic| bytes.starts_with(magic))
}

fn frame_text(frame: &DataFrame, file: &File) -> String {
    let mut text = Vec::from_iter(frame.columns().iter().map(|column| column.name().as_str())).join("\t");
    for row in 0..frame.height() {
        for (position, column) in frame.columns().iter().enumerate() {
            text.push(if position == 0 { '\n' } else { '\t' });
            match column.get(row).unwrap_or(AnyValue::Null) {
                AnyValue::Int64(number) => push_number(&mut text, number, file),
                AnyValue::Float64(number) => push_number(&mut text, number, file),
                AnyValue::Boolean(truth) => push_number(&mut text, truth, file),
                other => push_text(&mut text, other.get_str().unwrap_or_default(), false),
            }
        }
    }
    text
}

/// Appends a cell of text, on one line. It is quoted where it might be taken for a comment, unless
/// `comments` allows for one and it starts with `# `.
fn push_text(out: &mut String, text: &str, comments: bool) {
    let text = text.replace(['\n', '\r', '\t'], " ");
    let is_marked = text.trim_start().starts_with(['#', '%']) && !(comments && text.starts_with("# "));
    if is_marked || text.contains('"') {
        out.extend(["\"", &text.replace('"', "\"\""), "\""]);
    } else {
        out.push_str(&text);
    }
}

/// Appends a number with the decimal mark that the study gives for the numbers stored as text.
fn push_number(out: &mut String, number: impl Display, file: &File) {
    if file.spelling.decimal == Some(Decimal::Comma) {
        out.push_str(&number.to_string().replace('.', ","));
    } else {
        write!(out, "{number}").unwrap_or_default();
    }
}
