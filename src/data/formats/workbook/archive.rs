//! A look into the zip archive of an xlsx or ods workbook, before the library opens it.

use std::io::{self, Read};

use flate2::read::DeflateDecoder;
use memchr::memmem;

use crate::data::file::most_expanded;

pub const MAGIC: &[u8] = b"PK\x03\x04";

struct Member<'a> {
    name: &'a [u8],
    /// From its start to the end of the archive.
    packed: &'a [u8],
}

fn members(bytes: &[u8]) -> impl Iterator<Item = Member<'_>> {
    const HEADER: usize = 30;

    memmem::find_iter(bytes, MAGIC).filter_map(|start| {
        let (header, rest) = bytes[start..].split_at_checked(HEADER)?;
        let length = |at: usize| usize::from(u16::from_le_bytes([header[at], header[at + 1]]));
        let (name, rest) = rest.split_at_checked(length(26))?;
        Some(Member { name, packed: rest.get(length(28)..)? })
    })
}

pub fn has_member(bytes: &[u8], name: &str) -> bool {
    members(bytes).any(|member| member.name == name.as_bytes())
}

/// Inflates every member, since the sizes that the archive claims can be false.
pub fn expanded_size(bytes: &[u8]) -> usize {
    let most = most_expanded(bytes.len()) as u64 + 1;
    let mut room = most;
    for member in members(bytes) {
        let mut content = DeflateDecoder::new(member.packed).take(room);
        // A member that fails here is not deflated, or will fail again when it is read.
        io::copy(&mut content, &mut io::sink()).unwrap_or_default();
        room = content.limit();
    }
    (most - room) as usize
}

/// Whether an xlsx workbook asks for its formulas to be computed when it is opened, as those
/// written by libraries do. Call it only once the expanded size is known to be bearable.
pub fn awaits_calculation(bytes: &[u8]) -> bool {
    let mut settings = Vec::new();
    if let Some(member) = members(bytes).find(|member| member.name == b"xl/workbook.xml") {
        DeflateDecoder::new(member.packed).read_to_end(&mut settings).unwrap_or_default();
    }
    let requests = ["fullCalcOnLoad=\"1\"", "fullCalcOnLoad=\"true\""];
    requests.iter().any(|request| memmem::find(&settings, request.as_bytes()).is_some())
}
