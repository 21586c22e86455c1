//! A k-d tree (Bentley, 1975), for finding neighbours without comparing all pairs.

use std::collections::BinaryHeap;

pub type Point = [f64; 3];

/// Each run of `cells` is a subtree, split at its middle cell.
pub struct Tree<'a> {
    points: &'a [Point],
    cells: Vec<Cell>,
}

struct Cell {
    point: Point,
    node: u32,
    axis: u8,
    /// The earliest node in the subtree, which lets a search skip ties that it cannot win.
    earliest: u32,
}

impl<'a> Tree<'a> {
    pub fn new(points: &'a [Point]) -> Self {
        let cell = |(&point, node)| Cell { point, node, axis: 0, earliest: node };
        let mut cells: Vec<Cell> = points.iter().zip(0..).map(cell).collect();
        split(&mut cells);
        Self { points, cells }
    }

    /// Every node, near ones together, so that searches in this order stay in cache.
    pub fn nodes(&self) -> impl Iterator<Item = u32> {
        self.cells.iter().map(|cell| cell.node)
    }

    /// Visits each other node at most `reach` away, with its distance.
    pub fn within(&self, node: u32, reach: f64, mut visit: impl FnMut(u32, f64)) {
        let limit = Rank::new(reach * reach, u32::MAX);
        search(&self.cells, &self.points[node as usize], limit, &mut |found| {
            if found.node != node {
                visit(found.node, f64::from_bits(found.square).sqrt());
            }
            limit
        });
    }

    /// The `count` nearest other nodes, in no order.
    pub fn nearest(&self, node: u32, count: usize) -> impl Iterator<Item = u32> {
        let unlimited = Rank::new(f64::INFINITY, u32::MAX);
        let mut kept = BinaryHeap::from(vec![unlimited; count]);
        search(&self.cells, &self.points[node as usize], unlimited, &mut |found| {
            if found.node != node {
                kept.pop();
                kept.push(found);
            }
            kept.peek().copied().unwrap_or(unlimited)
        });
        kept.into_iter().map(|found| found.node)
    }
}

/// Orders by squared distance, whose bits sort as its value does, and then by node.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    square: u64,
    node: u32,
}

impl Rank {
    fn new(square: f64, node: u32) -> Self {
        Self { square: square.to_bits(), node }
    }
}

fn split(cells: &mut [Cell]) {
    let Some(earliest) = cells.iter().map(|cell| cell.node).min() else { return };
    let extent = |axis: usize| {
        let values = cells.iter().map(|cell| cell.point[axis]);
        values.clone().fold(f64::MIN, f64::max) - values.fold(f64::MAX, f64::min)
    };
    let extents = [0, 1, 2].map(extent);
    let axis = (1..3).fold(0, |widest, axis| if extents[axis] > extents[widest] { axis } else { widest });
    let (before, middle, after) = cells.select_nth_unstable_by(cells.len() / 2, |a, b| {
        a.point[axis].total_cmp(&b.point[axis]).then(a.node.cmp(&b.node))
    });
    (middle.axis, middle.earliest) = (axis as u8, earliest);
    split(before);
    split(after);
}

/// Offers every node ranked before `limit` to `offer`, which answers with the limit from then on.
fn search(cells: &[Cell], from: &Point, mut limit: Rank, offer: &mut impl FnMut(Rank) -> Rank) -> Rank {
    let (before, [middle, after @ ..]) = cells.split_at(cells.len() / 2) else { return limit };
    let gaps = [0, 1, 2].map(|axis| from[axis] - middle.point[axis]);
    let across = gaps[usize::from(middle.axis)];
    let (near, far) = if across <= 0.0 { (before, after) } else { (after, before) };
    limit = search(near, from, limit, offer);
    let rank = Rank::new(gaps.iter().map(|gap| gap * gap).sum(), middle.node);
    if rank < limit {
        limit = offer(rank);
    }
    match far.get(far.len() / 2) {
        Some(root) if Rank::new(across * across, root.earliest) < limit => search(far, from, limit, offer),
        _ => limit,
    }
}
