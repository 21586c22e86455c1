//! The geometries of a GeoPackage: a short header, then well-known binary (OGC 12-128, section 2.1.3).

use super::layer::Geometry;
use crate::network::outline::Outline;

const MOST_NESTING: usize = 8;

/// `None` if the bytes are damaged.
pub fn geometry(blob: &[u8]) -> Option<Geometry> {
    let [b'G', b'P', _version, flags, ..] = *blob else { return None };
    let envelope = [0, 32, 48, 48, 64].get(usize::from((flags >> 1) & 7))?;
    let mut reader = Reader { rest: blob.get(8 + envelope..)?, little_endian: true, dimensions: 2 };
    reader.geometry(0)
}

struct Reader<'a> {
    rest: &'a [u8],
    little_endian: bool,
    /// The numbers in a point, of which only x and y are kept.
    dimensions: usize,
}

impl Reader<'_> {
    fn geometry(&mut self, depth: usize) -> Option<Geometry> {
        self.little_endian = self.bytes::<1>()? == [1];
        let code = self.integer()?;
        // The thousands say whether points also have a height, a measure, or both.
        self.dimensions = *[2, 3, 3, 4].get(code / 1000)?;

        match code % 1000 {
            1 => Some(Geometry::points(&[self.point()?])),
            2 => self.list(Self::point).map(|_| Geometry::Other("a line")),
            3 => {
                let mut outline = Outline::default();
                outline.add_polygon(self.list(|reader| reader.list(Self::point))?);
                Some(Geometry::area(outline))
            }
            4..=7 if depth < MOST_NESTING => {
                self.list(|reader| reader.geometry(depth + 1)).map(Geometry::collection)
            }
            8..=17 if depth == 0 => Some(Geometry::Other("a curve or a surface")),
            _ => None,
        }
    }

    /// A count, then that many items. Nothing is reserved for a count that may be false.
    fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        let mut items = Vec::new();
        for _ in 0..self.integer()? {
            items.push(item(self)?);
        }
        Some(items)
    }

    fn point(&mut self) -> Option<[f64; 2]> {
        let point = [self.number()?, self.number()?];
        for _ in 2..self.dimensions {
            self.number()?;
        }
        Some(point)
    }

    fn integer(&mut self) -> Option<usize> {
        self.bytes().map(|bytes| u32::from_le_bytes(bytes) as usize)
    }

    fn number(&mut self) -> Option<f64> {
        self.bytes().map(f64::from_le_bytes)
    }

    /// The next bytes, least significant first.
    fn bytes<const N: usize>(&mut self) -> Option<[u8; N]> {
        let (&(mut bytes), rest) = self.rest.split_first_chunk::<N>()?;
        self.rest = rest;
        if !self.little_endian {
            bytes.reverse();
        }
        Some(bytes)
    }
}
