//! The flat columns of a Parquet file.
//!
//! Columns are decoded one at a time, and not as a data frame, which would need polars built with
//! support for every type that a file might hold.

use std::io::Cursor;

use polars::io::parquet::read::_internal::to_deserializer;
use polars::io::parquet::read::{FileMetadata, infer_schema};
use polars::polars_compute::cast::cast_unchecked;
use polars::prelude::{ArrowField, ArrowSchema, ParquetReader, PolarsError, PolarsResult, SerReader};
use polars_arrow::array::{Array, BooleanArray, PrimitiveArray, Utf8ViewArray};
use polars_arrow::datatypes::{ArrowDataType, TimeUnit};
use polars_arrow::types::NativeType;

use super::pandas::Pandas;
use super::sizes::{check_footer, check_pages};
use crate::data::file::{File, most_expanded};
use crate::data::formats::dates::{self, Zone};
use crate::data::frame::{Field, Kind};
use crate::data::names::listed;
use crate::error::Result;

pub fn is_parquet(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PAR1\x15") || (bytes.starts_with(b"PAR1") && bytes.ends_with(b"PAR1"))
}

pub fn read(file: &File, bytes: &[u8], notes: &mut Vec<String>) -> Result<Vec<(String, Field)>> {
    let damaged = |cause: PolarsError| file.error(format!("this Parquet file cannot be read: {cause}"));
    let parquet = Parquet::open(bytes).map_err(damaged)?;
    let rows = parquet.require_size(file)?;

    let (mut flat, nested): (Vec<_>, Vec<_>) = parquet.stored.iter_values().partition(|field| is_flat(field));
    if !nested.is_empty() {
        let names = listed(nested.iter().map(|field| field.name.as_str()));
        notes.push(format!("Not read from {}, being neither numbers, text nor dates: {names}.", file.name));
    }
    // pandas stores its index last, and row names are expected first.
    flat.sort_by_key(|field| !parquet.pandas.is_index(&field.name));

    let mut columns = Vec::from_iter(parquet.pandas.range_index(rows));
    let mut text_size = 0;
    for stored in flat {
        let arrays = parquet.decode(stored).map_err(damaged)?;
        // Many cells can share one long string.
        text_size += parts::<Utf8ViewArray>(&arrays).map(|part| part.total_bytes_len()).sum::<usize>();
        file.require_expansion(bytes.len(), text_size)?;

        let field = parquet.field(stored, &arrays).map_err(damaged)?;
        if field.rows() != rows {
            return Err(file.error("this Parquet file is damaged: its columns differ in length"));
        }
        columns.push((stored.name.to_string(), field));
    }
    Ok(columns)
}

/// Lists, geometries and the like are not, and no model reads them.
fn is_flat(field: &ArrowField) -> bool {
    use ArrowDataType::*;
    let is_integer = matches!(field.dtype(), Int8 | Int16 | Int32 | Int64 | UInt8 | UInt16 | UInt32 | UInt64);
    let is_fraction = matches!(field.dtype(), Float16 | Float32 | Float64 | Decimal(..));
    let is_text = matches!(field.dtype(), Utf8 | LargeUtf8 | Utf8View);
    is_integer || is_fraction || is_text || matches!(field.dtype(), Null | Boolean | Date32 | Timestamp(..))
}

type Arrays = [Box<dyn Array>];

struct Parquet<'a> {
    bytes: &'a [u8],
    metadata: FileMetadata,
    /// Parquet's own types, in which categories are plain text and times have the unit stored.
    stored: ArrowSchema,
    /// The writer's types, which add categories and time zones.
    meant: Option<ArrowSchema>,
    pandas: Pandas,
}

impl<'a> Parquet<'a> {
    fn open(bytes: &'a [u8]) -> PolarsResult<Self> {
        check_footer(bytes)?;
        let mut metadata = FileMetadata::clone(ParquetReader::new(Cursor::new(bytes)).get_metadata()?);
        let meant = infer_schema(&metadata).ok();

        let extras = metadata.key_value_metadata.take().unwrap_or_default();
        let from_pandas = extras.iter().find(|entry| entry.key == "pandas");
        let pandas = Pandas::parse(from_pandas.and_then(|entry| entry.value.as_deref()));

        Ok(Self { bytes, stored: infer_schema(&metadata)?, metadata, meant, pandas })
    }

    /// The number of rows, unless the file claims more than its size allows.
    fn require_size(&self, file: &File) -> Result<usize> {
        let groups = &self.metadata.row_groups;
        let rows = groups.iter().map(|group| group.num_rows()).fold(0, usize::saturating_add);
        let size = groups.iter().map(|group| group.total_byte_size()).fold(0, usize::saturating_add);
        let cells = rows.saturating_mul(self.stored.len().max(1));

        file.require_expansion(self.bytes.len(), size.max(cells))?;
        file.require_memory(16.0 * cells as f64, "reading this file")?;
        Ok(rows)
    }

    fn decode(&self, field: &ArrowField) -> PolarsResult<Vec<Box<dyn Array>>> {
        let cut_short = || PolarsError::ComputeError("a column lies outside the file".into());

        let mut arrays = Vec::new();
        for group in &self.metadata.row_groups {
            let mut chunks = Vec::new();
            for chunk in group.columns_under_root_iter(&field.name).ok_or_else(cut_short)? {
                let range = chunk.byte_range();
                let stored =
                    self.bytes.get(range.start as usize..range.end as usize).ok_or_else(cut_short)?;
                if usize::try_from(chunk.num_values()) != Ok(group.num_rows()) {
                    return Err(PolarsError::ComputeError("its columns differ in length".into()));
                }
                check_pages(stored, group.num_rows(), most_expanded(self.bytes.len()))?;
                chunks.push((chunk, stored.to_vec().into()));
            }
            arrays.extend(to_deserializer(chunks, field.clone(), None)?.0);
        }
        Ok(arrays)
    }

    fn field(&self, stored: &ArrowField, arrays: &Arrays) -> PolarsResult<Field> {
        let meant = self.meant.as_ref().and_then(|schema| schema.get(&stored.name)).map(ArrowField::dtype);
        let field = match (stored.dtype(), self.pandas.frequency(&stored.name)) {
            (ArrowDataType::Int64, Some(frequency)) => spelled(arrays, |ordinal| frequency.period(ordinal)),
            (ArrowDataType::Date32, _) => spelled(arrays, |days: i32| dates::day(days.into())),
            (ArrowDataType::Timestamp(unit, _), _) => times(arrays, *unit, meant)?,
            (dtype, _) => plain(dtype, arrays)?,
        };

        let is_dictionary = matches!(meant, Some(ArrowDataType::Dictionary(..)));
        if is_dictionary || self.pandas.is_categorical(&stored.name) {
            return Ok(Field::text(field.levels(), Kind::Categories));
        }
        Ok(field)
    }
}

fn plain(dtype: &ArrowDataType, arrays: &Arrays) -> PolarsResult<Field> {
    let cast = |to: ArrowDataType| -> PolarsResult<Vec<_>> {
        arrays.iter().map(|array| cast_unchecked(array.as_ref(), &to)).collect()
    };
    // Through its digits, a single-precision 0.1 stays 0.1.
    let read = |digits: String| digits.parse().unwrap_or(f64::NAN);

    Ok(match dtype {
        ArrowDataType::Float64 => numbers(arrays, |value: f64| value),
        ArrowDataType::Float16 | ArrowDataType::Float32 => {
            numbers(&cast(ArrowDataType::Float32)?, |value: f32| read(value.to_string()))
        }
        ArrowDataType::Decimal(_, 0) => integers::<i128>(arrays),
        ArrowDataType::Decimal(_, scale) => numbers(arrays, |value: i128| read(format!("{value}e-{scale}"))),
        ArrowDataType::UInt64 => integers::<u64>(arrays),
        ArrowDataType::Boolean => {
            let truths = parts::<BooleanArray>(arrays).flatten();
            Field::numbers(truths.map(|truth| truth.map_or(f64::NAN, f64::from)).collect())
        }
        ArrowDataType::Utf8 | ArrowDataType::LargeUtf8 | ArrowDataType::Utf8View => {
            let views = cast(ArrowDataType::Utf8View)?;
            let texts = parts::<Utf8ViewArray>(&views).flat_map(|part| part.iter());
            Field::text(texts.map(Option::unwrap_or_default), Kind::Text)
        }
        _ => integers::<i64>(&cast(ArrowDataType::Int64)?),
    })
}

fn times(arrays: &Arrays, unit: TimeUnit, meant: Option<&ArrowDataType>) -> PolarsResult<Field> {
    let ticks_per_second = match unit {
        TimeUnit::Second => 1,
        TimeUnit::Millisecond => 1_000,
        TimeUnit::Microsecond => 1_000_000,
        TimeUnit::Nanosecond => 1_000_000_000,
    };
    let zone = match meant {
        Some(ArrowDataType::Timestamp(_, Some(name))) => Zone::named(name).ok_or_else(|| {
            PolarsError::ComputeError(format!("the time zone `{name}` is not known").into())
        })?,
        _ => Zone::None,
    };
    Ok(spelled(arrays, |ticks: i64| zone.time(ticks.div_euclid(ticks_per_second))))
}

fn parts<A: Array>(arrays: &Arrays) -> impl Iterator<Item = &A> {
    arrays.iter().filter_map(|array| array.as_any().downcast_ref())
}

fn values<T: NativeType>(arrays: &Arrays) -> impl Iterator<Item = Option<T>> {
    parts::<PrimitiveArray<T>>(arrays).flatten().map(|value| value.copied())
}

fn numbers<T: NativeType>(arrays: &Arrays, convert: impl Fn(T) -> f64) -> Field {
    Field::numbers(values(arrays).map(|value| value.map_or(f64::NAN, &convert)).collect())
}

fn integers<T: NativeType + Into<i128>>(arrays: &Arrays) -> Field {
    Field::integers(&Vec::from_iter(values::<T>(arrays).map(|value| value.map(Into::into))))
}

fn spelled<T: NativeType>(arrays: &Arrays, spell: impl Fn(T) -> String) -> Field {
    Field::text(values(arrays).map(|value| value.map(&spell).unwrap_or_default()), Kind::Categories)
}
