//! The plan of a multifrontal factorisation (Duff and Reid, 1983), made once per network.

use std::ops::Range;

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::sparse::SymbolicSparseColMatRef;
use faer::sparse::linalg::amd;

use crate::numeric::sparse::Sparse;

/// A dense block: some nodes that are eliminated together, and the later ones that they touch.
/// Nodes are known here by their positions in the order of elimination.
#[derive(Debug, Default)]
pub struct Front {
    pub pivots: Range<usize>,
    pub border: Vec<u32>,
    pub children: Vec<usize>,
    /// Where each node of the border lies in the parent's block.
    pub in_parent: Vec<u32>,
    /// The network's edges that first appear here.
    pub edges: Vec<PlacedEdge>,
}

/// An edge's number among the network's entries, and its place within a front's block.
#[derive(Debug, Clone, Copy)]
pub struct PlacedEdge {
    pub entry: usize,
    pub row: u32,
    pub column: u32,
}

impl Front {
    pub fn size(&self) -> usize {
        self.pivots.len() + self.border.len()
    }

    /// The row, and column, of the block that holds a node.
    fn place(&self, position: u32) -> u32 {
        let place = match self.border.binary_search(&position) {
            Ok(in_border) => self.pivots.len() + in_border,
            Err(_) => position as usize - self.pivots.start,
        };
        place as u32
    }
}

#[derive(Debug)]
pub struct Plan {
    /// Each node's position in the order of elimination.
    pub position: Vec<u32>,
    /// Children come before their parents.
    pub fronts: Vec<Front>,
}

impl Plan {
    pub fn dense(weights: &Sparse) -> Self {
        let position = (0..weights.size() as u32).collect();
        let front = Front { pivots: 0..weights.size(), ..Front::default() };
        Self::new(weights, position, vec![front])
    }

    /// In minimum degree order, or `None` if a factorisation takes over `most_work` multiplications.
    pub fn sparse(weights: &Sparse, most_work: f64) -> Option<Self> {
        let position = minimum_degree_positions(weights, most_work)?;

        let forward_edge = |(i, j, _): (usize, usize, f64)| {
            let earlier = position[i].min(position[j]);
            let later = position[i].max(position[j]);
            (earlier, later)
        };
        let forward_edges: Vec<(u32, u32)> = weights.entries().map(forward_edge).collect();
        let fronts = eliminate(&Sparse::from_pairs(weights.size(), &forward_edges));

        Some(Self::new(weights, position, fronts))
    }

    /// The numbers that a factorisation stores.
    pub fn stored(&self) -> usize {
        self.fronts.iter().map(|front| front.size().pow(2) - front.border.len().pow(2)).sum()
    }

    /// The multiplications that a factorisation takes.
    pub fn work(&self) -> f64 {
        self.fronts.iter().map(|front| front.pivots.len() as f64 * (front.size() as f64).powi(2)).sum()
    }

    /// Links each front to its parent, and gives each edge to the front that eliminates its first end.
    fn new(weights: &Sparse, position: Vec<u32>, mut fronts: Vec<Front>) -> Self {
        let mut front_of_pivot = Vec::with_capacity(position.len());
        for (number, front) in fronts.iter().enumerate() {
            front_of_pivot.resize(front.pivots.end, number);
        }

        for child in 0..fronts.len() {
            let border = &fronts[child].border;
            let Some(&first) = border.first() else { continue };
            let parent = front_of_pivot[first as usize];
            fronts[child].in_parent = border.iter().map(|&node| fronts[parent].place(node)).collect();
            fronts[parent].children.push(child);
        }

        for (entry, (i, j, _)) in weights.entries().enumerate() {
            let first_end = position[i].min(position[j]);
            let front = &mut fronts[front_of_pivot[first_end as usize]];
            let row = front.place(position[i]);
            let column = front.place(position[j]);
            front.edges.push(PlacedEdge { entry, row, column });
        }

        Self { position, fronts }
    }
}

fn minimum_degree_positions(weights: &Sparse, most_work: f64) -> Option<Vec<u32>> {
    let nodes = weights.size();
    let (starts, columns, _) = weights.parts();
    let columns: Vec<usize> = columns.iter().map(|&column| column as usize).collect();
    let pattern = SymbolicSparseColMatRef::new_checked(nodes, nodes, starts, None, &columns);

    let mut order = vec![0usize; nodes];
    let mut position = vec![0usize; nodes];
    let mut scratch = MemBuffer::new(amd::order_scratch::<usize>(nodes, columns.len()));
    let stack = MemStack::new(&mut scratch);
    let work = amd::order(&mut order, &mut position, pattern, amd::Control::default(), stack).ok()?;
    if work.n_mult_subs_lu > most_work {
        return None;
    }

    Some(position.into_iter().map(|at| at as u32).collect())
}

/// Symbolic elimination, given each node's later neighbours. A node joins the front before it when
/// that stores few extra zeros.
fn eliminate(later_neighbours: &Sparse) -> Vec<Front> {
    let nodes = later_neighbours.size();
    let mut fronts: Vec<Front> = Vec::new();
    let mut children_of: Vec<Vec<usize>> = vec![Vec::new(); nodes];
    let mut last_seen_from = vec![usize::MAX; nodes];

    for node in 0..nodes {
        let children = std::mem::take(&mut children_of[node]);

        // The node touches its own later neighbours, and all that its children touch besides it.
        let inherited = children.iter().rev().flat_map(|&child| &fronts[child].border[1..]);
        let mut border = Vec::new();
        inherited.chain(later_neighbours.columns(node)).for_each(|&other| {
            if last_seen_from[other as usize] != node {
                last_seen_from[other as usize] = node;
                border.push(other);
            }
        });
        border.sort_unstable();

        let joins_last_front = children.last().is_some_and(|&child| {
            let extra_zeros = (border.len() + 1 - fronts[child].border.len()) * fronts[child].pivots.len();
            child + 1 == fronts.len() && extra_zeros <= 4 + border.len() / 2
        });
        let joined = if joins_last_front { fronts.pop() } else { None };
        let first_pivot = joined.map_or(node, |front| front.pivots.start);

        if let Some(&parent) = border.first() {
            children_of[parent as usize].push(fronts.len());
        }
        fronts.push(Front { pivots: first_pivot..node + 1, border, ..Front::default() });
    }
    fronts
}
