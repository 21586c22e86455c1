//! Dropping what the eye could not tell apart, so that a figure's size has a bound.

use foldhash::{HashMap, HashMapExt};

use super::point::Point;

pub struct Thinned<const N: usize> {
    /// Each with how many items it stands for.
    pub kept: Vec<([Point; N], usize)>,
    /// The side of a cell in pixels, or 0 if all were kept.
    pub cell: f64,
}

/// Keeps the first item in each cell of the finest grid that leaves at most `most`.
pub fn by_cell<const N: usize>(items: &[[Point; N]], most: usize) -> Thinned<N> {
    if items.len() <= most {
        return Thinned { kept: items.iter().map(|&item| (item, 1)).collect(), cell: 0.0 };
    }
    let mut cell: f64 = 1.0;
    loop {
        let (mut kept, mut places) = (Vec::new(), HashMap::new());
        let all_fit = items.iter().all(|item| {
            let key = item.map(|(x, y)| ((x / cell) as i32, (y / cell) as i32));
            let place = *places.entry(key).or_insert(kept.len());
            kept.extend((place == kept.len()).then_some((*item, 0)));
            kept[place].1 += 1;
            kept.len() <= most.max(1)
        });
        if all_fit {
            return Thinned { kept, cell };
        }
        cell += (cell / 4.0).floor().max(1.0);
    }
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
