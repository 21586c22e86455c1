//! Files packed with gzip, bzip2 or xz.

use std::io::{self, Read};

use bzip2::read::MultiBzDecoder;
use flate2::read::MultiGzDecoder;
use liblzma::read::XzDecoder;

pub struct Expansion {
    pub format: &'static str,
    pub bytes: io::Result<Vec<u8>>,
}

/// Stops after `most` bytes. `None` if the file is not packed.
pub fn expand(stored: &[u8], most: usize) -> Option<Expansion> {
    let (format, decoder): (_, Box<dyn Read + '_>) = match stored {
        [0x1f, 0x8b, ..] => ("gzip", Box::new(MultiGzDecoder::new(stored))),
        [b'B', b'Z', b'h', _, b'1', b'A', b'Y', ..] => ("bzip2", Box::new(MultiBzDecoder::new(stored))),
        [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => ("xz", Box::new(XzDecoder::new_multi_decoder(stored))),
        _ => return None,
    };

    let mut expanded = Vec::new();
    let outcome = decoder.take(most as u64).read_to_end(&mut expanded);
    Some(Expansion { format, bytes: outcome.map(|_| expanded) })
}
