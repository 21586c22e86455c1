//! Replicates as Parquet: a row for each term, stat, warning and failure.

use std::io::{Cursor, Write};

use polars::prelude::*;

use super::plain_parquet::{self, Values};
use crate::models::{Record, Term};
use crate::study::{Cell, NamedModel, Study};
use crate::text::label_number;

/// A batch of more rows is worth compressing.
const MOST_PLAIN_ROWS: usize = 1_000;

/// The grid's columns and `model`, which are constant within a batch.
pub struct KeyColumns(Vec<(String, Key)>);

enum Key {
    /// `None` in a cell that lacks the factor.
    Number(Option<f64>),
    Text(String),
}

impl KeyColumns {
    pub fn new(study: &Study, cell: &Cell, model: &NamedModel) -> Self {
        let mut columns = Vec::new();
        for (name, label) in cell.keys(model) {
            let is_numeric = study.numeric_factors.contains(&name);
            columns
                .push((name, if is_numeric { Key::Number(label_number(&label)) } else { Key::Text(label) }));
        }
        Self(columns)
    }
}

impl Key {
    fn scalar(&self) -> Scalar {
        match self {
            Self::Number(number) => {
                Scalar::new(DataType::Float64, number.map_or(AnyValue::Null, AnyValue::Float64))
            }
            Self::Text(text) => Scalar::new(DataType::String, AnyValue::StringOwned(text.into())),
        }
    }

    fn repeated(&self, rows: usize) -> Values<'_> {
        match self {
            Self::Number(number) => {
                Values::Numbers(number.map_or_else(Vec::new, |number| vec![number; rows]))
            }
            Self::Text(text) => Values::Text(vec![text; rows]),
        }
    }
}

#[derive(Default)]
struct Rows<'a> {
    replicates: Vec<i64>,
    parts: Vec<&'a str>,
    names: Vec<&'a str>,
    numbers: [Vec<f64>; Term::COLUMNS.len()],
}

impl<'a> Rows<'a> {
    fn of(records: &'a [Record]) -> Self {
        let mut rows = Self::default();
        records.iter().for_each(|record| rows.push_record(record));
        rows
    }

    fn push_record(&mut self, record: &'a Record) {
        let before = self.replicates.len();

        for term in &record.terms {
            self.push(record, "term", &term.name, &term.numbers());
        }
        for (name, value) in &record.stats {
            self.push(record, "stat", name, &[*value]);
        }
        for topic in &record.warnings {
            self.push(record, "warning", topic, &[]);
        }
        if let Some(cause) = &record.failure {
            self.push(record, "failure", cause, &[]);
        }

        if self.replicates.len() == before {
            self.push(record, "empty", "", &[]);
        }
    }

    fn push(&mut self, record: &Record, part: &'a str, name: &'a str, numbers: &[f64]) {
        self.replicates.push(record.replicate as i64);
        self.parts.push(part);
        self.names.push(name);
        for (at, column) in self.numbers.iter_mut().enumerate() {
            column.push(numbers.get(at).copied().unwrap_or(f64::NAN));
        }
    }

    fn into_frame(self, keys: &KeyColumns) -> PolarsResult<DataFrame> {
        let height = self.replicates.len();

        let mut columns = Vec::new();
        for (name, key) in &keys.0 {
            columns.push(Column::new_scalar(name.into(), key.scalar(), height));
        }
        columns.push(Int64Chunked::from_vec("replicate".into(), self.replicates).into_column());
        columns.push(Column::new("part".into(), self.parts));
        columns.push(Column::new("name".into(), self.names));
        for (name, values) in Term::COLUMNS.into_iter().zip(self.numbers) {
            columns.push(Float64Chunked::from_vec(name.into(), values).into_column());
        }
        DataFrame::new(height, columns)
    }

    fn from_frame(frame: &'a DataFrame) -> PolarsResult<Self> {
        let text = |name: &str| -> PolarsResult<Vec<&'a str>> {
            Ok(frame.column(name)?.str()?.iter().map(Option::unwrap_or_default).collect())
        };

        let mut rows = Self {
            replicates: frame.column("replicate")?.i64()?.cont_slice()?.to_vec(),
            parts: text("part")?,
            names: text("name")?,
            ..Self::default()
        };
        for (name, values) in Term::COLUMNS.into_iter().zip(&mut rows.numbers) {
            values.extend(frame.column(name)?.f64()?.cont_slice()?);
        }
        Ok(rows)
    }

    fn into_plain(self, keys: &KeyColumns) -> PolarsResult<Vec<u8>> {
        let height = self.replicates.len();

        let mut columns =
            Vec::from_iter(keys.0.iter().map(|(name, key)| (name.as_str(), key.repeated(height))));
        columns.push(("replicate", Values::Integers(self.replicates)));
        columns.push(("part", Values::Text(self.parts)));
        columns.push(("name", Values::Text(self.names)));
        columns.extend(Term::COLUMNS.into_iter().zip(self.numbers.map(Values::Numbers)));

        plain_parquet::write(height, &columns)
            .map_err(|cause| PolarsError::ComputeError(cause.to_string().into()))
    }

    /// `None` for a batch that polars wrote.
    fn from_plain(bytes: &'a [u8]) -> Option<Self> {
        let mut columns = plain_parquet::read(bytes)?;
        let Values::Integers(replicates) = columns.remove("replicate")? else { return None };
        let Values::Text(parts) = columns.remove("part")? else { return None };
        let Values::Text(names) = columns.remove("name")? else { return None };

        let mut rows = Self { replicates, parts, names, ..Self::default() };
        for (name, values) in Term::COLUMNS.into_iter().zip(&mut rows.numbers) {
            let Values::Numbers(stored) = columns.remove(name)? else { return None };
            *values = stored;
        }

        let mut lengths = rows.numbers.iter().map(Vec::len).chain([rows.parts.len(), rows.names.len()]);
        let is_whole = lengths.all(|length| length == rows.replicates.len());
        is_whole.then_some(rows)
    }

    fn records(&self) -> Vec<Record> {
        let mut records: Vec<Record> = Vec::new();

        for (row, &part) in self.parts.iter().enumerate() {
            let replicate = self.replicates[row] as usize;
            let name = self.names[row].to_owned();

            let begun = records.pop_if(|last| last.replicate == replicate);
            let mut record = begun.unwrap_or(Record { replicate, ..Record::default() });
            match part {
                "term" => {
                    let values = std::array::from_fn(|column| self.numbers[column][row]);
                    record.terms.push(Term::from_numbers(name, values));
                }
                "stat" => record.stats.push((name, self.numbers[0][row])),
                "warning" => record.warnings.push(name),
                "failure" => record.failure = Some(name),
                _ => {}
            }
            records.push(record);
        }
        records
    }
}

pub fn frame(keys: &KeyColumns, records: &[Record]) -> PolarsResult<DataFrame> {
    Rows::of(records).into_frame(keys)
}

pub fn writer<W: Write>(sink: W) -> ParquetWriter<W> {
    ParquetWriter::new(sink)
        .with_compression(ParquetCompression::Snappy)
        .with_statistics(StatisticsOptions::empty())
        .set_parallel(false)
}

pub fn encode(keys: &KeyColumns, records: &[Record]) -> PolarsResult<Vec<u8>> {
    let rows = Rows::of(records);
    if rows.replicates.len() <= MOST_PLAIN_ROWS {
        return rows.into_plain(keys);
    }

    let mut bytes = Vec::new();
    writer(&mut bytes).finish(&mut rows.into_frame(keys)?)?;
    Ok(bytes)
}

pub fn decode(bytes: Vec<u8>) -> PolarsResult<Vec<Record>> {
    if let Some(rows) = Rows::from_plain(&bytes) {
        return Ok(rows.records());
    }

    let wanted = ["replicate", "part", "name"].into_iter().chain(Term::COLUMNS).map(String::from).collect();
    let frame = ParquetReader::new(Cursor::new(bytes))
        .with_columns(Some(wanted))
        .read_parallel(ParallelStrategy::None)
        .set_rechunk(true)
        .finish()?;
    Ok(Rows::from_frame(&frame)?.records())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::system::disk::file_names;

    #[test]
    fn small_and_large_batches_hold_the_same_columns_and_decode_alike() {
        let keys =
            [("n", Key::Number(Some(5.0))), ("k", Key::Number(None)), ("model", Key::Text("em".into()))];
        let keys = KeyColumns(keys.map(|(name, key)| (name.to_owned(), key)).into());
        let record = |replicate: usize| match replicate % 3 {
            0 => Record::failed(replicate, "no edges"),
            _ => Record {
                replicate,
                terms: vec![Term::normal("x", replicate as f64, 2.0)],
                stats: vec![("n".to_owned(), 5.0)],
                warnings: vec!["few clusters".to_owned()],
                failure: None,
            },
        };

        for (count, is_plain) in [(4, true), (MOST_PLAIN_ROWS, false)] {
            let records = Vec::from_iter((1..=count).map(record));
            let bytes = encode(&keys, &records).unwrap();
            assert_eq!(Rows::from_plain(&bytes).is_some(), is_plain);

            let by_polars = ParquetReader::new(Cursor::new(&bytes)).finish().unwrap();
            assert!(by_polars.equals_missing(&frame(&keys, &records).unwrap()));
            assert_eq!(format!("{:?}", decode(bytes).unwrap()), format!("{records:?}"));
        }
    }

    #[test]
    fn batches_of_format_1_decode() {
        let study = std::path::Path::new("tests/fixtures/store/v1/study");
        let entries = file_names(study).into_iter().map(|entry| study.join(entry));
        let files =
            entries.flat_map(|entry| file_names(&entry).into_iter().map(move |name| entry.join(name)));
        let batches =
            Vec::from_iter(files.filter(|path| path.extension().is_some_and(|ending| ending == "parquet")));
        assert_eq!(batches.len(), 2);
        for path in batches {
            let records = decode(std::fs::read(path).unwrap()).unwrap();
            assert_eq!(Vec::from_iter(records.iter().map(|record| record.replicate)), [1, 2, 3]);
            assert!(records.iter().all(|record| record.stat("n").is_some() && !record.terms.is_empty()));
        }
    }
}
