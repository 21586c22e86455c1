//! The flat columns of a Parquet file.
//!
//! Columns are decoded one at a time, and not as a data frame, which would need polars built with
//! support for every type that a file might hold.

use std::io::Cursor;

use chrono::DateTime;
use polars::io::parquet::read::_internal::to_deserializer;
use polars::io::parquet::read::{FileMetadata, infer_schema};
use polars::polars_compute::cast::cast_unchecked;
use polars::prelude::{
    ArrowDataType, ArrowField, ArrowTimeUnit, ParquetReader, PolarsError, PolarsResult, SerReader, Series,
};

use super::{push_number, push_text};
use crate::data::file::{File, most_expanded};
use crate::error::Result;

pub fn read(file: &File, bytes: &[u8]) -> Result<String> {
    let damaged = |cause: PolarsError| file.error(format!("this Parquet file cannot be read: {cause}"));
    let mut metadata =
        FileMetadata::clone(ParquetReader::new(Cursor::new(bytes)).get_metadata().map_err(damaged)?);
    // Without the writer's own types, categories are plain text and times have the unit stored.
    metadata.key_value_metadata = None;
    let schema = infer_schema(&metadata).map_err(damaged)?;
    let mut fields =
        Vec::from_iter(schema.iter_values().filter_map(|field| Some((field, Kind::of(field.dtype())?))));
    // pandas stores an unnamed index last, and row names are expected first.
    fields.sort_by_key(|(field, _)| field.name != "__index_level_0__");
    let claimed = |size: fn(usize, usize) -> usize| {
        let sizes = metadata.row_groups.iter().map(|group| size(group.num_rows(), group.total_byte_size()));
        sizes.fold(0, usize::saturating_add)
    };
    file.require_expansion(bytes.len(), claimed(|_, bytes| bytes))?;
    file.require_expansion(bytes.len(), claimed(|rows, _| rows).saturating_mul(fields.len()))?;

    let mut header = Cells::default();
    fields.iter().for_each(|(field, _)| header.push_text(&field.name));
    let mut out = Vec::from_iter((0..fields.len()).map(|column| header.get(column))).join("\t");
    for group in 0..metadata.row_groups.len() {
        let mut columns = Vec::new();
        for &(field, kind) in &fields {
            let mut cells = Cells::default();
            for part in decode(bytes, &metadata, group, field, kind).map_err(damaged)? {
                cells.extend(&part, kind, file, bytes.len()).map_err(damaged)?;
            }
            file.require_expansion(bytes.len(), out.len() + cells.text.len())?;
            columns.push(cells);
        }
        let rows = metadata.row_groups[group].num_rows();
        if columns.iter().any(|cells| cells.ends.len() != rows) {
            return Err(file.error("this Parquet file is damaged: its columns differ in length"));
        }
        for row in 0..rows * usize::from(!columns.is_empty()) {
            for (column, cells) in columns.iter().enumerate() {
                out.extend([if column == 0 { "\n" } else { "\t" }, cells.get(row)]);
            }
        }
    }
    Ok(out)
}

#[derive(Clone, Copy)]
enum Kind {
    Whole,
    Single,
    Double,
    Text,
    Day,
    /// With its ticks per second.
    Time(i64),
}

impl Kind {
    /// `None` for lists, geometries and the like, which no model reads.
    fn of(stored: &ArrowDataType) -> Option<Self> {
        use ArrowDataType::*;
        Some(match stored {
            Null | Int8 | Int16 | Int32 | Int64 | UInt8 | UInt16 | UInt32 => Self::Whole,
            Float16 | Float32 => Self::Single,
            Float64 | Decimal(..) => Self::Double,
            Boolean | UInt64 | Utf8 | LargeUtf8 | Utf8View => Self::Text,
            Date32 => Self::Day,
            Timestamp(ArrowTimeUnit::Second, _) => Self::Time(1),
            Timestamp(ArrowTimeUnit::Millisecond, _) => Self::Time(1_000),
            Timestamp(ArrowTimeUnit::Microsecond, _) => Self::Time(1_000_000),
            Timestamp(ArrowTimeUnit::Nanosecond, _) => Self::Time(1_000_000_000),
            _ => return None,
        })
    }

    fn read_as(self) -> ArrowDataType {
        match self {
            Self::Whole | Self::Time(_) => ArrowDataType::Int64,
            Self::Day => ArrowDataType::Int32,
            Self::Single => ArrowDataType::Float32,
            Self::Double => ArrowDataType::Float64,
            Self::Text => ArrowDataType::Utf8View,
        }
    }
}

fn decode(
    bytes: &[u8],
    metadata: &FileMetadata,
    group: usize,
    field: &ArrowField,
    kind: Kind,
) -> PolarsResult<Vec<Series>> {
    let cut_short = || PolarsError::ComputeError("a column lies outside the file".into());
    let mut chunks = Vec::new();
    for chunk in metadata.row_groups[group].columns_under_root_iter(&field.name).ok_or_else(cut_short)? {
        let range = chunk.byte_range();
        let stored = bytes.get(range.start as usize..range.end as usize).ok_or_else(cut_short)?;
        chunks.push((chunk, stored.to_vec().into()));
    }
    let (arrays, _) = to_deserializer(chunks, field.clone(), None)?;
    let cast = arrays.iter().map(|array| cast_unchecked(array.as_ref(), &kind.read_as()));
    cast.map(|array| Series::from_arrow(field.name.clone(), array?)).collect()
}

/// The cells of one column, end to end.
#[derive(Default)]
struct Cells {
    text: String,
    ends: Vec<usize>,
}

impl Cells {
    fn get(&self, row: usize) -> &str {
        &self.text[row.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[row]]
    }

    fn push_text(&mut self, text: &str) {
        push_text(&mut self.text, text, false);
        self.ends.push(self.text.len());
    }

    fn push_all<T>(&mut self, values: impl Iterator<Item = Option<T>>, push: impl Fn(&mut String, T)) {
        for value in values {
            value.into_iter().for_each(|value| push(&mut self.text, value));
            self.ends.push(self.text.len());
        }
    }

    fn extend(&mut self, series: &Series, kind: Kind, file: &File, stored: usize) -> PolarsResult<()> {
        let push_time = |out: &mut String, seconds: i64| {
            let time = DateTime::from_timestamp(seconds, 0).map(|time| time.naive_utc().to_string());
            out.push_str(time.unwrap_or_default().trim_end_matches(" 00:00:00"));
        };
        match kind {
            Kind::Whole => self.push_all(series.i64()?.iter(), |out, number| push_number(out, number, file)),
            Kind::Single => self.push_all(series.f32()?.iter(), |out, number| push_number(out, number, file)),
            Kind::Double => self.push_all(series.f64()?.iter(), |out, number| push_number(out, number, file)),
            Kind::Day => {
                self.push_all(series.i32()?.iter(), |out, day| push_time(out, 86_400 * i64::from(day)))
            }
            Kind::Time(ticks) => {
                self.push_all(series.i64()?.iter(), |out, at| push_time(out, at.div_euclid(ticks)))
            }
            Kind::Text => {
                // Many cells can share one long string. The caller refuses what is cut off here.
                for text in series.str()?.iter() {
                    if self.text.len() <= most_expanded(stored) {
                        self.push_text(text.unwrap_or_default());
                    }
                }
            }
        }
        Ok(())
    }
}
