//! Replicates as Parquet: a row for each term, stat, warning and failure.

use std::io::{Cursor, Write};

use polars::prelude::*;

use crate::models::{Record, Term};
use crate::study::{Cell, NamedModel, Study};
use crate::text::label_number;

/// The grid's columns and `model`, which are constant within a batch.
pub struct KeyColumns(Vec<(String, Scalar)>);

impl KeyColumns {
    pub fn new(study: &Study, cell: &Cell, model: &NamedModel) -> Self {
        let mut columns = Vec::new();
        for (key, label) in cell.keys(model) {
            let value = if study.numeric_factors.contains(&key) {
                Scalar::new(DataType::Float64, label_number(&label).map_or(AnyValue::Null, AnyValue::Float64))
            } else {
                Scalar::new(DataType::String, AnyValue::StringOwned(label.into()))
            };
            columns.push((key, value));
        }
        Self(columns)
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
}

pub fn frame(keys: &KeyColumns, records: &[Record]) -> PolarsResult<DataFrame> {
    let mut rows = Rows::default();
    for record in records {
        rows.push_record(record);
    }
    let height = rows.replicates.len();

    let mut columns = Vec::new();
    for (name, label) in &keys.0 {
        columns.push(Column::new_scalar(name.into(), label.clone(), height));
    }
    columns.push(Int64Chunked::from_vec("replicate".into(), rows.replicates).into_column());
    columns.push(Column::new("part".into(), rows.parts));
    columns.push(Column::new("name".into(), rows.names));
    for (name, values) in Term::COLUMNS.into_iter().zip(rows.numbers) {
        columns.push(Float64Chunked::from_vec(name.into(), values).into_column());
    }
    DataFrame::new(height, columns)
}

pub fn writer<W: Write>(sink: W) -> ParquetWriter<W> {
    ParquetWriter::new(sink)
        .with_compression(ParquetCompression::Snappy)
        .with_statistics(StatisticsOptions::empty())
        .set_parallel(false)
}

pub fn encode(keys: &KeyColumns, records: &[Record]) -> PolarsResult<Vec<u8>> {
    let mut bytes = Vec::new();
    writer(&mut bytes).finish(&mut frame(keys, records)?)?;
    Ok(bytes)
}

pub fn decode(bytes: Vec<u8>) -> PolarsResult<Vec<Record>> {
    let wanted = ["replicate", "part", "name"].into_iter().chain(Term::COLUMNS).map(String::from).collect();
    let frame = ParquetReader::new(Cursor::new(bytes))
        .with_columns(Some(wanted))
        .read_parallel(ParallelStrategy::None)
        .set_rechunk(true)
        .finish()?;

    let replicates = frame.column("replicate")?.i64()?.cont_slice()?;
    let parts = frame.column("part")?.str()?;
    let names = frame.column("name")?.str()?;
    let mut numbers = Vec::new();
    for name in Term::COLUMNS {
        numbers.push(frame.column(name)?.f64()?.cont_slice()?);
    }

    let mut records: Vec<Record> = Vec::new();
    for (row, (part, name)) in parts.iter().zip(names.iter()).enumerate() {
        let replicate = replicates[row] as usize;
        let name = name.unwrap_or_default().to_owned();

        let begun = records.pop_if(|last| last.replicate == replicate);
        let mut record = begun.unwrap_or(Record { replicate, ..Record::default() });
        match part {
            Some("term") => {
                let values = std::array::from_fn(|column| numbers[column][row]);
                record.terms.push(Term::from_numbers(name, values));
            }
            Some("stat") => record.stats.push((name, numbers[0][row])),
            Some("warning") => record.warnings.push(name),
            Some("failure") => record.failure = Some(name),
            _ => {}
        }
        records.push(record);
    }
    Ok(records)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::system::disk::file_names;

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
