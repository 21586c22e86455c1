//! Small Parquet files, with one uncompressed page to a column.
//!
//! Polars spends about a millisecond on a file however small it is, and a grid can have thousands.

use std::collections::HashMap;

use polars_parquet_format::thrift::protocol::{TCompactInputProtocol, TCompactOutputProtocol};
use polars_parquet_format::{
    ColumnChunk, ColumnMetaData, CompressionCodec, ConvertedType, DataPageHeader, Encoding,
    FieldRepetitionType, FileMetaData, LogicalType, PageHeader, PageType, RowGroup, SchemaElement, Type,
    thrift,
};

const MAGIC: &[u8; 4] = b"PAR1";
/// Marks the files that `read` understands.
const CREATED_BY: &str = "netstudy";

/// A column has a value in every row, or is empty and so missing in every row.
#[derive(Debug, Clone, PartialEq)]
pub enum Values<'a> {
    Integers(Vec<i64>),
    Numbers(Vec<f64>),
    Text(Vec<&'a str>),
}

pub fn write(rows: usize, columns: &[(&str, Values<'_>)]) -> thrift::Result<Vec<u8>> {
    let mut bytes = MAGIC.to_vec();
    let mut schema = vec![SchemaElement { num_children: Some(columns.len().try_into()?), ..element("root") }];
    let mut chunks = Vec::new();

    for (name, values) in columns {
        let start = bytes.len() as i64;
        write_page(&mut bytes, rows, values)?;
        let size = bytes.len() as i64 - start;

        let about = ColumnMetaData {
            type_: values.physical_type(),
            encodings: vec![Encoding::PLAIN, Encoding::RLE],
            path_in_schema: vec![(*name).to_owned()],
            codec: CompressionCodec::UNCOMPRESSED,
            num_values: rows as i64,
            total_uncompressed_size: size,
            total_compressed_size: size,
            key_value_metadata: None,
            data_page_offset: start,
            index_page_offset: None,
            dictionary_page_offset: None,
            statistics: None,
            encoding_stats: None,
            bloom_filter_offset: None,
            bloom_filter_length: None,
            size_statistics: None,
        };
        chunks.push(ColumnChunk::new(None, 0, about, None, None, None, None, None, None));
        schema.push(values.schema_element(name));
    }

    let footer_start = bytes.len();
    let size = (footer_start - MAGIC.len()) as i64;
    let group = RowGroup::new(chunks, size, rows as i64, None, None, None, None);
    let footer =
        FileMetaData::new(1, schema, rows as i64, vec![group], None, CREATED_BY.to_owned(), None, None, None);
    footer.write_to_out_protocol(&mut TCompactOutputProtocol::new(&mut bytes))?;

    let footer_length = u32::try_from(bytes.len() - footer_start)?;
    bytes.extend(footer_length.to_le_bytes());
    bytes.extend(MAGIC);
    Ok(bytes)
}

fn element(name: &str) -> SchemaElement {
    SchemaElement::new(None, None, None, name.to_owned(), None, None, None, None, None, None)
}

fn write_page(bytes: &mut Vec<u8>, rows: usize, values: &Values<'_>) -> thrift::Result<()> {
    let encoded = values.encoded();
    let mut body = Vec::new();
    push_with_length(&mut body, &run_of_levels(rows, !encoded.is_empty()));
    body.extend(encoded);

    let size = body.len().try_into()?;
    let contents = DataPageHeader::new(rows.try_into()?, Encoding::PLAIN, Encoding::RLE, Encoding::RLE, None);
    let header = PageHeader::new(PageType::DATA_PAGE, size, size, None, contents, None, None, None);
    header.write_to_out_protocol(&mut TCompactOutputProtocol::new(&mut *bytes))?;

    bytes.extend(body);
    Ok(())
}

/// Says that all rows have a value, or that none has: twice their number in groups of seven bits, then 1 or 0.
fn run_of_levels(rows: usize, has_values: bool) -> Vec<u8> {
    let mut run = Vec::new();
    let mut rest = 2 * rows;
    while rest >= 0x80 {
        run.push(rest as u8 | 0x80);
        rest >>= 7;
    }

    run.extend([rest as u8, u8::from(has_values)]);
    run
}

fn push_with_length(bytes: &mut Vec<u8>, item: &[u8]) {
    bytes.extend((item.len() as u32).to_le_bytes());
    bytes.extend(item);
}

/// What `push_with_length` wrote, and what follows it.
fn split_with_length(bytes: &[u8]) -> Option<(&[u8], &[u8])> {
    let (length, rest) = bytes.split_first_chunk()?;
    rest.split_at_checked(u32::from_le_bytes(*length) as usize)
}

/// The columns by name, or `None` for a file that `write` did not make.
pub fn read(bytes: &[u8]) -> Option<HashMap<String, Values<'_>>> {
    let (body, footer_length) = bytes.strip_suffix(MAGIC)?.split_last_chunk()?;
    let footer = &body[body.len().checked_sub(u32::from_le_bytes(*footer_length) as usize)?..];

    let mut footer = FileMetaData::read_from_in_protocol(&mut protocol(footer)).ok()?;
    if footer.created_by.as_deref() != Some(CREATED_BY) {
        return None;
    }

    let column = |chunk: ColumnChunk| {
        let mut about = chunk.meta_data?;
        let mut page = body.get(usize::try_from(about.data_page_offset).ok()?..)?;
        let header = PageHeader::read_from_in_protocol(&mut protocol(&mut page)).ok()?;

        let page = page.get(..usize::try_from(header.compressed_page_size).ok()?)?;
        let (_levels, encoded) = split_with_length(page)?;
        Some((about.path_in_schema.pop()?, Values::decoded(about.type_, encoded)?))
    };
    footer.row_groups.pop()?.columns.into_iter().map(column).collect()
}

fn protocol<R: std::io::Read>(reader: R) -> TCompactInputProtocol<R> {
    const MOST_BYTES: usize = 1 << 24;
    TCompactInputProtocol::new(reader, MOST_BYTES)
}

impl<'a> Values<'a> {
    fn physical_type(&self) -> Type {
        match self {
            Self::Integers(_) => Type::INT64,
            Self::Numbers(_) => Type::DOUBLE,
            Self::Text(_) => Type::BYTE_ARRAY,
        }
    }

    fn schema_element(&self, name: &str) -> SchemaElement {
        let is_text = matches!(self, Self::Text(_));
        SchemaElement {
            type_: Some(self.physical_type()),
            repetition_type: Some(FieldRepetitionType::OPTIONAL),
            converted_type: is_text.then_some(ConvertedType::UTF8),
            logical_type: is_text.then(|| LogicalType::STRING(Default::default())),
            ..element(name)
        }
    }

    fn encoded(&self) -> Vec<u8> {
        match self {
            Self::Integers(values) => values.iter().flat_map(|value| value.to_le_bytes()).collect(),
            Self::Numbers(values) => values.iter().flat_map(|value| value.to_le_bytes()).collect(),
            Self::Text(values) => {
                let mut bytes = Vec::new();
                values.iter().for_each(|text| push_with_length(&mut bytes, text.as_bytes()));
                bytes
            }
        }
    }

    fn decoded(physical_type: Type, mut bytes: &'a [u8]) -> Option<Self> {
        let words = bytes.as_chunks::<8>().0.iter().copied();
        match physical_type {
            Type::INT64 => return Some(Self::Integers(words.map(i64::from_le_bytes).collect())),
            Type::DOUBLE => return Some(Self::Numbers(words.map(f64::from_le_bytes).collect())),
            _ => {}
        }

        let mut values = Vec::new();
        while let Some((text, rest)) = split_with_length(bytes) {
            values.push(str::from_utf8(text).ok()?);
            bytes = rest;
        }
        Some(Self::Text(values))
    }
}

#[cfg(test)]
mod tests {
    use std::io::Cursor;

    use polars::prelude::{ParquetReader, SerReader};

    use super::*;

    #[test]
    fn polars_reads_what_we_write_and_so_do_we() {
        for rows in [1, 63, 64, 9_000] {
            let integers = Vec::from_iter(0..rows as i64);
            let numbers = Vec::from_iter(integers.iter().map(|&row| row as f64 / 3.0));
            let text = Vec::from_iter(["é", "", "rho"].into_iter().cycle().take(rows));
            let columns = [
                ("i", Values::Integers(integers.clone())),
                ("x", Values::Numbers(numbers.clone())),
                ("text", Values::Text(text.clone())),
                ("missing", Values::Numbers(Vec::new())),
            ];
            let bytes = write(rows, &columns).unwrap();

            let frame = ParquetReader::new(Cursor::new(&bytes)).finish().unwrap();
            let column = |name: &str| frame.column(name).unwrap();
            assert!(column("i").i64().unwrap().iter().eq(integers.into_iter().map(Some)));
            assert!(column("x").f64().unwrap().iter().eq(numbers.into_iter().map(Some)));
            assert!(column("text").str().unwrap().iter().eq(text.into_iter().map(Some)));
            assert_eq!(column("missing").null_count(), rows);

            let ours = read(&bytes).unwrap();
            assert!(columns.iter().all(|(name, values)| ours[*name] == *values));
        }
    }
}
