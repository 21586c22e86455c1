//! Telling the kinds of file apart by their first bytes, whatever their names.

use polars::prelude::{Column, DataFrame, DataType};

use super::{parquet, r, stata, workbook};
use crate::data::file::{File, guarded};
use crate::data::frame::{Field, Frame, Kind};
use crate::data::names::IsHeader;
use crate::data::shapes;
use crate::error::{Result, require};

/// How files that we do not read begin, what they are, and what to do.
const UNREAD: [(&[u8], &str, &str); 16] = [
    (b"$FL2", "an SPSS file", AS_STATA),
    (b"$FL3", "an SPSS file", AS_STATA),
    (b"\0\0\0\0\0\0\0\0\0\0\0\0\xc2\xea\x81\x60", "a SAS data set", AS_STATA),
    (b"HEADER RECORD*******LIB", "a SAS transport file", AS_STATA),
    (b"ARROW1\0\0", "a Feather or Arrow file", AS_PARQUET),
    (b"\x89HDF", "an HDF5 file", AS_PARQUET),
    (b"\x80\x04\x95", "a Python pickle", AS_PARQUET),
    (b"\x80\x05\x95", "a Python pickle", AS_PARQUET),
    (b"MATLAB 5.0", "a MATLAB file", "write the table with `writetable`"),
    (b"\x28\xb5\x2f\xfd", "packed with zstd", "unpack it, or pack it with gzip, bzip2 or xz"),
    (b"fgb\x03", "a FlatGeobuf map", "export it as a GeoPackage"),
    (b"@relation", "Weka's ARFF", AS_PARQUET),
    (b"@RELATION", "Weka's ARFF", AS_PARQUET),
    (b"RDA2\n", "an R file in ASCII", AS_BINARY_R),
    (b"RDA3\n", "an R file in ASCII", AS_BINARY_R),
    (b"A\n3\n26", "an R file in ASCII", AS_BINARY_R),
];
const AS_STATA: &str = "export it as a Stata file, which keeps its value labels, or as CSV";
const AS_PARQUET: &str = "export the table as Parquet or CSV";
const AS_BINARY_R: &str = "save it again without `ascii = TRUE`";

pub enum Decoded {
    Text(String),
    Worksheet(workbook::Worksheet),
    Typed(Box<Frame>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Format {
    Workbook,
    Parquet,
    Stata,
    R,
}

fn format_of(bytes: &[u8]) -> Option<Format> {
    let formats = [
        (workbook::is_workbook(bytes), Format::Workbook),
        (parquet::is_parquet(bytes), Format::Parquet),
        (stata::is_stata(bytes), Format::Stata),
        (r::is_r(bytes), Format::R),
    ];
    formats.into_iter().find_map(|(is_it, format)| is_it.then_some(format))
}

/// Whether a file is a table of a kind that is not text, even one that we refuse.
pub fn is_binary_table(bytes: &[u8]) -> bool {
    format_of(bytes).is_some() || UNREAD.iter().any(|(start, ..)| bytes.starts_with(start))
}

pub fn read(
    file: &File,
    bytes: Vec<u8>,
    is_header: IsHeader<'_>,
    notes: &mut Vec<String>,
) -> Result<Decoded> {
    if let Some((_, what, remedy)) = UNREAD.iter().find(|(start, ..)| bytes.starts_with(start)) {
        return Err(file.error(format!("this is {what}, which netstudy does not read")).hint(*remedy));
    }
    let typed = |columns| Ok(Decoded::Typed(Box::new(Frame::typed(file, columns)?)));
    if shapes::is_map(&bytes) {
        return typed(columns_of(&shapes::attributes(file, &bytes, notes)?));
    }

    if file.extension() == "dbf" {
        let error = file.error("this is a dBASE table, which is read only as part of a shapefile");
        return Err(error.hint("name the `.shp` file beside it, or export the table as CSV"));
    }

    let format = format_of(&bytes);
    let has_parts = matches!(format, Some(Format::Workbook | Format::R));
    let problem = "applies only to a workbook, an rda file or a GeoPackage";
    require(has_parts || file.spelling.sheet.is_none(), "sheet", problem)?;

    match format {
        Some(Format::Workbook) => {
            guarded(file, || workbook::read(file, &bytes, is_header, notes)).map(Decoded::Worksheet)
        }
        Some(Format::Parquet) => typed(guarded(file, || parquet::read(file, &bytes, notes))?),
        Some(Format::Stata) => typed(guarded(file, || stata::read(file, &bytes))?),
        Some(Format::R) => typed(guarded(file, || r::read(file, &bytes, is_header, notes))?),
        None => {
            let text = file.decode(bytes, notes)?;
            refuse_markup(file, &text)?;
            Ok(Decoded::Text(text))
        }
    }
}

/// Web sites often export a page, or JSON, under the name of a workbook.
fn refuse_markup(file: &File, text: &str) -> Result<()> {
    let start: String = text.chars().filter(|c| !c.is_whitespace()).take(20).collect();
    let starts_with = |marks: &[&str]| marks.iter().any(|mark| start.to_lowercase().starts_with(mark));

    let what = if starts_with(&["<!doctype", "<html", "<table", "<?xml"]) {
        "HTML or XML"
    } else if starts_with(&["[{\"", "{\""]) {
        "JSON"
    } else {
        return Ok(());
    };
    Err(file.error(format!("this is {what}, which is not read as a table")).hint("export the table as CSV"))
}

/// The attributes of a map.
fn columns_of(frame: &DataFrame) -> Vec<(String, Field)> {
    let field = |column: &Column| match column.dtype() {
        DataType::Float64 => {
            Some(Field::numbers(column.f64().ok()?.iter().map(|value| value.unwrap_or(f64::NAN)).collect()))
        }
        DataType::Int64 => Some(Field::integers(&Vec::from_iter(
            column.i64().ok()?.iter().map(|value| value.map(i128::from)),
        ))),
        DataType::Boolean => Some(Field::numbers(
            column.bool().ok()?.iter().map(|truth| truth.map_or(f64::NAN, f64::from)).collect(),
        )),
        _ => Some(Field::text(column.str().ok()?.iter().map(Option::unwrap_or_default), Kind::Text)),
    };

    let named = frame.columns().iter().filter_map(|column| Some((column.name().to_string(), field(column)?)));
    let mut columns = Vec::from_iter(named);
    if columns.is_empty() {
        let numbers = (1..=frame.height()).map(|feature| feature as f64);
        columns.push((String::new(), Field::numbers(numbers.collect())));
    }
    columns
}
