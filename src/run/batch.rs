//! Replicates as Parquet: a row for each term, stat, warning and failure.

use std::io::Cursor;

use polars::prelude::*;

use crate::models::{Record, Term};
use crate::study::{Cell, NamedModel, Study};
use crate::text::label_number;

/// The grid's columns and `model`, which are constant within a batch.
pub struct KeyColumns(Vec<(String, Scalar)>);

impl KeyColumns {
    pub fn new(study: &Study, cell: &Cell, model: &NamedModel) -> Self {
        let scalar = |key: &String, label: &str| match label_number(label) {
            number if study.numeric_factors.contains(key) => {
                Scalar::new(DataType::Float64, number.map_or(AnyValue::Null, AnyValue::Float64))
            }
            _ => Scalar::new(DataType::String, AnyValue::StringOwned(label.into())),
        };
        Self(cell.keys(model).iter().map(|(key, label)| (key.clone(), scalar(key, label))).collect())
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
    fn push(&mut self, record: &Record, part: &'a str, name: &'a str, numbers: &[f64]) {
        self.replicates.push(record.replicate as i64);
        self.parts.push(part);
        self.names.push(name);
        for (at, column) in self.numbers.iter_mut().enumerate() {
            column.push(numbers.get(at).copied().unwrap_or(f64::NAN));
        }
    }
}

pub fn encode(keys: &KeyColumns, records: &[Record]) -> PolarsResult<Vec<u8>> {
    let mut rows = Rows::default();
    for record in records {
        record.terms.iter().for_each(|term| rows.push(record, "term", &term.name, &term.numbers()));
        record.stats.iter().for_each(|(name, value)| rows.push(record, "stat", name, &[*value]));
        record.warnings.iter().for_each(|topic| rows.push(record, "warning", topic, &[]));
        record.failure.iter().for_each(|cause| rows.push(record, "failure", cause, &[]));
        if rows.replicates.last() != Some(&(record.replicate as i64)) {
            rows.push(record, "empty", "", &[]);
        }
    }
    let height = rows.replicates.len();
    let key = |(name, label): &(String, Scalar)| Column::new_scalar(name.into(), label.clone(), height);
    let mut columns: Vec<Column> = keys.0.iter().map(key).collect();
    columns.push(Int64Chunked::from_vec("replicate".into(), rows.replicates).into_column());
    columns.push(Column::new("part".into(), rows.parts));
    columns.push(Column::new("name".into(), rows.names));
    for (name, values) in Term::COLUMNS.into_iter().zip(rows.numbers) {
        columns.push(Float64Chunked::from_vec(name.into(), values).into_column());
    }
    let mut bytes = Vec::new();
    ParquetWriter::new(&mut bytes)
        .with_compression(ParquetCompression::Snappy)
        .with_statistics(StatisticsOptions::empty())
        .set_parallel(false)
        .finish(&mut DataFrame::new(height, columns)?)?;
    Ok(bytes)
}

pub fn decode(bytes: Vec<u8>) -> PolarsResult<Vec<Record>> {
    let wanted = ["replicate", "part", "name"].into_iter().chain(Term::COLUMNS).map(String::from).collect();
    let reader = ParquetReader::new(Cursor::new(bytes)).with_columns(Some(wanted));
    let frame = reader.read_parallel(ParallelStrategy::None).set_rechunk(true).finish()?;
    let column = |name| frame.column(name)?.f64()?.cont_slice();
    let numbers = Term::COLUMNS.into_iter().map(column).collect::<PolarsResult<Vec<_>>>()?;
    let labels = frame.column("part")?.str()?.iter().zip(frame.column("name")?.str()?.iter());
    let mut records: Vec<Record> = Vec::new();
    for (row, (&replicate, (part, name))) in
        frame.column("replicate")?.i64()?.cont_slice()?.iter().zip(labels).enumerate()
    {
        let (replicate, name) = (replicate as usize, name.unwrap_or_default().to_owned());
        let mut record = records
            .pop_if(|last| last.replicate == replicate)
            .unwrap_or(Record { replicate, ..Record::default() });
        match part {
            Some("term") => {
                record.terms.push(Term::from_numbers(name, std::array::from_fn(|at| numbers[at][row])))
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
