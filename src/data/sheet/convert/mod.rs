//! Tables that are not delimited text, rewritten as such so that one reader serves them all.

mod networkx;
mod parquet;
mod workbook;

use std::cell::Cell;
use std::fmt::{Display, Write};
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

use crate::data::file::File;
use crate::data::settings::Decimal;
use crate::error::{Result, require};

pub struct Text {
    pub text: String,
    /// If so it is separated by tabs, with a line for each row of the original.
    pub converted: bool,
    /// 0 if the header is not one of the original's rows, so that lines in messages count those.
    pub first_line: usize,
}

/// The kind of file is known by its first bytes, whatever its name.
pub fn to_text(file: &File, is_header: &dyn Fn(&[String]) -> bool, notes: &mut Vec<String>) -> Result<Text> {
    let bytes = file.bytes()?;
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
        let text = file.decode(bytes, notes)?;
        let edges = networkx::read(file, &text)?;
        Ok(edges.map_or(Text { text, converted: false, first_line: 1 }, |text| converted(text, 0)))
    }
}

/// The libraries for binary formats can panic on a damaged file. That is the file's fault, so the
/// panic's own message is kept quiet.
fn guarded(file: &File, read: impl FnOnce() -> Result<String>) -> Result<String> {
    thread_local!(static QUIET: Cell<bool> = const { Cell::new(false) });
    static HOOKED: Once = Once::new();
    HOOKED.call_once(|| {
        let report = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            if !QUIET.get() {
                report(panic);
            }
        }));
    });
    QUIET.set(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(read));
    QUIET.set(false);
    outcome.unwrap_or_else(|_| Err(file.error("this file is damaged")))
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
