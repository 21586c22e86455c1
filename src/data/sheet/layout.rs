//! Finding the delimiter and the header from the first rows of a text.

use super::split::{BLANKS, Comments, Cursor, Splitter};
use crate::data::notation::is_number;
use crate::error::{Error, Result};

const SAMPLED_ROWS: usize = 100;
/// How far down a header is sought by its names.
const MOST_TITLE_ROWS: usize = 10;

struct Row {
    start: Cursor,
    cells: Vec<String>,
}

impl Row {
    fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_empty()).count()
    }
}

fn sample(text: &str, delimiter: u8, start: Cursor, width: usize) -> Vec<Row> {
    let mut splitter = Splitter::new(text, delimiter, start);
    let rows = std::iter::from_fn(|| {
        let start = splitter.next_record(Comments::Guess(width)).ok()??;
        Some(Row { start, cells: splitter.cells.iter().map(|cell| cell.to_string()).collect() })
    });
    rows.take(SAMPLED_ROWS).collect()
}

/// The commonest number of cells, and how many rows have it.
fn usual_width(rows: &[Row]) -> (usize, usize) {
    let sharing = |width| rows.iter().filter(|row| row.cells.len() == width).count();
    let widths = rows.iter().map(|row| (row.cells.len(), sharing(row.cells.len())));
    widths.max_by_key(|&(width, rows)| (rows, width)).unwrap_or_default()
}

pub fn named_delimiter(name: &str) -> Result<u8> {
    match name.as_bytes() {
        b"tab" | b"\\t" => Ok(b'\t'),
        b"space" | b"whitespace" => Ok(BLANKS),
        b"comma" => Ok(b','),
        b"semicolon" => Ok(b';'),
        &[c] if c != b'"' && c != b'\n' => Ok(c),
        _ => Err(Error::setting("delimiter", "must be one ASCII character, `tab` or `space`")),
    }
}

/// The delimiter under which most rows agree on a width. Blanks must do better than the others, as
/// names hold spaces; in a file called CSV they must be perfect.
pub fn delimiter(text: &str, start: Cursor, called_csv: bool) -> u8 {
    let mut best = (b',', 0);
    for candidate in [b'\t', b';', b'|', b',', BLANKS] {
        let rows = sample(text, candidate, start, 0);
        let (width, mut agreeing) = usual_width(&rows);
        let is_short = |row: &&Row| row.cells.len() + 1 == width;
        agreeing += usize::from(
            rows.first().filter(is_short).is_some_and(|row| may_omit_corner(text, row, candidate)),
        );
        let needed = if candidate == BLANKS && called_csv { rows.len() } else { rows.len().div_ceil(3) };
        if width > 1 && agreeing >= needed && agreeing > best.1 {
            best = (candidate, agreeing);
        }
    }
    best.0
}

/// Whether a header could be from R's `write.table`, which gives its row names no cell there.
fn may_omit_corner(text: &str, header: &Row, delimiter: u8) -> bool {
    let is_quoted = text[header.start.offset..].starts_with('"');
    is_quoted || (header.cells.len() > 1 && matches!(delimiter, b'\t' | BLANKS))
}

pub struct Header {
    pub start: Cursor,
    pub names: Vec<String>,
    /// Where the rows below it start.
    pub body: Cursor,
    /// The cells that most rows have.
    pub width: usize,
    pub title_rows: usize,
}

/// The first row that is not a title. `is_header` knows a header by its names.
pub fn header(
    text: &str,
    delimiter: u8,
    start: Cursor,
    seek: bool,
    is_header: &dyn Fn(&[String]) -> bool,
) -> Option<Header> {
    let (width, _) = usual_width(&sample(text, delimiter, start, 0));
    let rows = sample(text, delimiter, start, width);
    let title_rows = if seek { title_rows(&rows, width, is_header) } else { 0 };
    let first = rows.get(title_rows)?;
    let mut splitter = Splitter::new(text, delimiter, first.start);
    splitter.split_record().ok()?;
    let mut header =
        Header { start: first.start, names: first.cells.clone(), body: splitter.cursor, width, title_rows };
    if let Some(names) = commented_header(&text[..first.start.offset], delimiter)
        && names.len() == width
        && is_header(&names)
        && !is_header(&header.names)
    {
        return Some(Header { names, body: first.start, ..header });
    }
    let fills_last = rows.iter().any(|row| row.cells.len() == width && !row.cells[width - 1].is_empty());
    if header.names.len() + 1 == width && fills_last && may_omit_corner(text, first, delimiter) {
        header.names.insert(0, String::new());
    }
    // A delimiter at the end of every line makes no column.
    let used =
        rows[title_rows..].iter().filter_map(|row| row.cells.iter().rposition(|cell| !cell.is_empty()));
    let used = used.max().map_or(1, |last| last + 1);
    while header.names.len() > used && header.names.last().is_some_and(String::is_empty) {
        header.names.pop();
    }
    Some(header)
}

fn title_rows(rows: &[Row], width: usize, is_header: &dyn Fn(&[String]) -> bool) -> usize {
    let is_wide = |row: &Row| row.cells.len() + 1 >= width;
    let has_numbers = |row: &Row| row.cells.iter().any(|cell| is_number(cell));
    let top = &rows[..rows.len().min(MOST_TITLE_ROWS)];
    let first_data =
        top.iter().position(|row| row.cells.len() == width && has_numbers(row)).unwrap_or(top.len());
    // Below what may be data, a row with numbers is data too, even if its state is `ID`.
    let is_named = |&at: &usize| {
        is_wide(&top[at]) && is_header(&top[at].cells) && (at <= first_data || !has_numbers(&top[at]))
    };
    if let Some(named) = (0..top.len()).find(is_named) {
        return named;
    }
    let mut filled = Vec::from_iter(rows.iter().map(Row::filled));
    filled.sort_unstable();
    let is_title = |row: &Row| {
        let names_one_column = width == 2 && row.cells[0].is_empty();
        let is_sparse = 2 * row.filled() <= filled[filled.len() / 2] && !names_one_column;
        is_sparse && !is_number(&row.cells[0])
    };
    rows.iter().position(|row| !is_title(row)).unwrap_or(0)
}

/// The cells of a comment that ends `above`, which is how NumPy writes a header.
fn commented_header(above: &str, delimiter: u8) -> Option<Vec<String>> {
    let comment = above.lines().next_back()?.strip_prefix(['#', '%'])?;
    sample(comment, delimiter, Cursor::START, 0).pop().map(|row| row.cells)
}
