//! Seeded random streams.

use rand::SeedableRng;

pub use super::normal::fill_normal;

pub type Stream = rand_chacha::ChaCha8Rng;

/// A full-width hash of several parts. Lengths are hashed too, so parts cannot run together.
pub fn digest(parts: &[&[u8]]) -> blake3::Hash {
    let mut hasher = blake3::Hasher::new();
    for part in parts {
        hasher.update(&(part.len() as u64).to_le_bytes()).update(part);
    }
    hasher.finalize()
}

/// The stream that these parts name.
pub fn stream(parts: &[&[u8]]) -> Stream {
    Stream::from_seed(digest(parts).into())
}

/// `count` standard normal draws.
pub fn normals(rng: &mut Stream, count: usize) -> Vec<f64> {
    let mut values = vec![0.0; count];
    fill_normal(rng, &mut values);
    values
}
