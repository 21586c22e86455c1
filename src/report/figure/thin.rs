//! Dropping what the eye could not tell apart, so that a figure's size has a bound.

use foldhash::{HashSet, HashSetExt};

use super::Point;

/// Keeps the first item in each cell of the finest grid that leaves at most `most`.
/// Returns the cell's side in pixels too, or 0 if all were kept.
pub fn by_cell<const N: usize>(mut items: Vec<[Point; N]>, most: usize) -> (Vec<[Point; N]>, f64) {
    let mut side: f64 = 0.0;
    while items.len() > most.max(1) {
        side += (side / 4.0).floor().max(1.0);
        let mut taken = HashSet::new();
        items.retain(|item| taken.insert(item.map(|(x, y)| ((x / side) as i32, (y / side) as i32))));
    }
    (items, side)
}

/// Keeps the highest and lowest points in each column of pixels, of a line that runs left to right.
pub fn by_column(line: Vec<Point>) -> Vec<Point> {
    const FEW: usize = 600;
    if line.len() <= FEW {
        return line;
    }
    let extremes = |column: &[Point]| {
        let order = |a: &usize, b: &usize| column[*a].1.total_cmp(&column[*b].1);
        let mut ends = [(0..column.len()).min_by(order), (0..column.len()).max_by(order)];
        ends.sort_unstable();
        ends.map(|end| column[end.unwrap_or(0)])
    };
    line.chunk_by(|a, b| a.0.floor() == b.0.floor()).flat_map(extremes).collect()
}
