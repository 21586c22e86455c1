//! The sizes that a Parquet file claims. Polars allocates them unchecked, and an allocation that
//! fails ends the process where a panic could be caught.

use polars::prelude::{PolarsError, PolarsResult};
use polars_parquet_format::thrift::protocol::TCompactInputProtocol;
use polars_parquet_format::thrift::{Error, ProtocolErrorKind};
use polars_parquet_format::{FileMetaData, PageHeader};

/// What a byte of the footer may take in memory.
const FOOTER_EXPANSION: usize = 64;

fn overstated(part: &str) -> PolarsError {
    PolarsError::ComputeError(format!("{part} is malformed, or claims more than the file holds").into())
}

/// Refuses a list that is longer than the footer. Other faults are left for polars to find.
pub fn check_footer(bytes: &[u8]) -> PolarsResult<()> {
    let Some((body, &[a, b, c, d, ..])) = bytes.split_last_chunk::<8>() else { return Ok(()) };
    let length = u32::from_le_bytes([a, b, c, d]) as usize;
    let footer = &body[body.len().checked_sub(length).ok_or_else(|| overstated("its footer"))?..];

    let mut protocol = TCompactInputProtocol::new(footer, FOOTER_EXPANSION * length);
    match FileMetaData::read_from_in_protocol(&mut protocol) {
        Err(Error::Protocol(error)) if error.kind == ProtocolErrorKind::SizeLimit => {
            Err(overstated("its footer"))
        }
        _ => Ok(()),
    }
}

/// The pages of one flat column in a group of `rows`, none of which may expand past `most_bytes`.
pub fn check_pages(mut pages: &[u8], rows: usize, most_bytes: usize) -> PolarsResult<()> {
    let within = |claim: i32, most: usize| {
        usize::try_from(claim).ok().filter(|&claim| claim <= most).ok_or_else(|| overstated("a page"))
    };

    let mut rows_left = rows;
    while rows_left > 0 {
        let mut protocol = TCompactInputProtocol::new(&mut pages, most_bytes);
        let header = PageHeader::read_from_in_protocol(&mut protocol).map_err(|_| overstated("a page"))?;
        let expanded = within(header.uncompressed_page_size, most_bytes)?;
        pages = &pages[within(header.compressed_page_size, pages.len())?..];

        if let Some(dictionary) = header.dictionary_page_header {
            within(dictionary.num_values, expanded.saturating_mul(8))?;
        }
        let first_version = header.data_page_header.map(|page| page.num_values);
        for values in first_version.into_iter().chain(header.data_page_header_v2.map(|page| page.num_values))
        {
            rows_left -= within(values, rows_left)?;
        }
    }
    Ok(())
}
