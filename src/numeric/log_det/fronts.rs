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
    /// The network's entries that first appear here: (entry, row, column) within the block.
    pub entries: Vec<(usize, u32, u32)>,
}

impl Front {
    pub fn size(&self) -> usize {
        self.pivots.len() + self.border.len()
    }

    fn place(&self, position: u32) -> u32 {
        let place = match self.border.binary_search(&position) {
            Ok(at) => self.pivots.len() + at,
            Err(_) => position as usize - self.pivots.start,
        };
        place as u32
    }
}

#[derive(Debug)]
pub struct Plan {
    pub position: Vec<u32>,
    /// Children come before their parents.
    pub fronts: Vec<Front>,
}

impl Plan {
    pub fn dense(weights: &Sparse) -> Self {
        let front = Front { pivots: 0..weights.size(), ..Front::default() };
        Self { position: (0..weights.size() as u32).collect(), fronts: vec![front] }.linked(weights)
    }

    /// In minimum degree order, or `None` if a factorisation takes over `most_work` multiplications.
    pub fn sparse(weights: &Sparse, most_work: f64) -> Option<Self> {
        let n = weights.size();
        let (starts, columns, _) = weights.parts();
        let columns: Vec<usize> = columns.iter().map(|&column| column as usize).collect();
        let pattern = SymbolicSparseColMatRef::new_checked(n, n, starts, None, &columns);
        let (mut order, mut position) = (vec![0usize; n], vec![0usize; n]);
        let mut scratch = MemBuffer::new(amd::order_scratch::<usize>(n, columns.len()));
        let control = amd::Control::default();
        let work =
            amd::order(&mut order, &mut position, pattern, control, MemStack::new(&mut scratch)).ok()?;
        if work.n_mult_subs_lu > most_work {
            return None;
        }
        let position: Vec<u32> = position.into_iter().map(|at| at as u32).collect();
        let later: Vec<(u32, u32)> = weights
            .entries()
            .map(|(i, j, _)| (position[i].min(position[j]), position[i].max(position[j])))
            .collect();
        Some(Self { position, fronts: eliminate(&Sparse::from_pairs(n, &later)) }.linked(weights))
    }

    /// The numbers that a factorisation stores.
    pub fn stored(&self) -> usize {
        self.fronts.iter().map(|front| front.size().pow(2) - front.border.len().pow(2)).sum()
    }

    /// The multiplications that a factorisation takes.
    pub fn work(&self) -> f64 {
        self.fronts.iter().map(|front| front.pivots.len() as f64 * (front.size() as f64).powi(2)).sum()
    }

    fn linked(mut self, weights: &Sparse) -> Self {
        let owner: Vec<usize> = self
            .fronts
            .iter()
            .enumerate()
            .flat_map(|(f, front)| front.pivots.clone().map(move |_| f))
            .collect();
        for child in 0..self.fronts.len() {
            let border = &self.fronts[child].border;
            let Some(&first) = border.first() else { continue };
            let parent = owner[first as usize];
            self.fronts[child].in_parent = border.iter().map(|&at| self.fronts[parent].place(at)).collect();
            self.fronts[parent].children.push(child);
        }
        for (entry, (i, j, _)) in weights.entries().enumerate() {
            let (i, j) = (self.position[i], self.position[j]);
            let front = &mut self.fronts[owner[i.min(j) as usize]];
            front.entries.push((entry, front.place(i), front.place(j)));
        }
        self
    }
}

/// Symbolic elimination. A node joins the front before it when that stores few extra zeros.
fn eliminate(later: &Sparse) -> Vec<Front> {
    let mut fronts: Vec<Front> = Vec::new();
    let mut waiting: Vec<Vec<usize>> = vec![Vec::new(); later.size()];
    let mut seen = vec![usize::MAX; later.size()];
    for node in 0..later.size() {
        let children = std::mem::take(&mut waiting[node]);
        let inherited = children.iter().rev().flat_map(|&child| &fronts[child].border[1..]);
        let mut border: Vec<u32> = (inherited.chain(later.columns(node)).copied())
            .filter(|&other| std::mem::replace(&mut seen[other as usize], node) != node)
            .collect();
        border.sort_unstable();
        let joins = children.last().is_some_and(|&child| {
            let zeros = (border.len() + 1 - fronts[child].border.len()) * fronts[child].pivots.len();
            child + 1 == fronts.len() && zeros <= 4 + border.len() / 2
        });
        let first = if joins { fronts.pop().map_or(node, |front| front.pivots.start) } else { node };
        if let Some(&parent) = border.first() {
            waiting[parent as usize].push(fronts.len());
        }
        fronts.push(Front { pivots: first..node + 1, border, ..Front::default() });
    }
    fronts
}

/// Whether the network looks like a map. A breadth-first search of a map advances on a line of
/// about root n nodes, while on a social network one level holds a good share of all nodes. This
/// costs far less than an ordering, which is slow exactly where it is of no use.
pub fn is_narrow(weights: &Sparse) -> bool {
    let n = weights.size();
    let widest = (6.0 * weights.entry_count().max(4 * n) as f64).sqrt() as usize;
    let (mut seen, mut level, mut next) = (vec![false; n], Vec::new(), Vec::new());
    for root in 0..n {
        if !std::mem::replace(&mut seen[root], true) {
            level.push(root as u32);
        }
        while !level.is_empty() {
            let followees = level.drain(..).flat_map(|node| weights.columns(node as usize));
            next.extend(followees.filter(|&&node| !std::mem::replace(&mut seen[node as usize], true)));
            if next.len() > widest {
                return false;
            }
            std::mem::swap(&mut level, &mut next);
        }
    }
    true
}
