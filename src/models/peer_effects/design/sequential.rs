//! Sequential randomisation, with or without insulated neighbours.

use rand::RngExt;
use rand::seq::SliceRandom;
use schemars::JsonSchema;
use serde::Deserialize;

use crate::models::peer_effects::graph::Graph;
use crate::numeric::random::Stream;

/// What each step of a sequential design draws first.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Order {
    /// The arm, then a node that can still join it.
    #[default]
    ArmFirst,
    /// A node, then an arm that it can still join, as the paper words it. Fewer draws are valid.
    NodeFirst,
}

#[derive(Debug, Clone, Copy)]
pub struct Sequential {
    pub fraction: f64,
    pub order: Order,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Unset,
    Untreated,
    /// Untreated, and placed in an arm.
    Placed,
    Treated,
}

/// An assignment under way. What is set is never changed.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Partial(Vec<Status>);

/// Placing `node` in an arm, by treating `more` of its unset neighbours.
#[derive(Debug, Clone, Copy)]
pub struct Step {
    pub node: usize,
    pub more: usize,
}

impl Partial {
    pub fn new(graph: &Graph, insulated: &[usize]) -> Self {
        let mut statuses = vec![Status::Unset; graph.nodes()];
        insulated.iter().for_each(|&node| statuses[node] = Status::Untreated);
        Self(statuses)
    }

    /// The step that would make `node` non-exposed (arm 0) or exposed (arm 1). Once lost, it never comes back.
    pub fn step(&self, graph: &Graph, node: usize, arm: usize) -> Option<Step> {
        if matches!(self.0[node], Status::Placed | Status::Treated) {
            return None;
        }
        let (mut more, mut unset) = (arm * graph.k, 0);
        for neighbour in graph.neighbours(node) {
            more = more.checked_sub(usize::from(self.0[neighbour] == Status::Treated))?;
            unset += usize::from(self.0[neighbour] == Status::Unset);
        }
        (more <= unset).then_some(Step { node, more })
    }

    /// Places `node`, and moves its unset neighbours to `settled`, untreated until `treat` says otherwise.
    pub fn place(&mut self, graph: &Graph, node: usize, settled: &mut Vec<usize>) {
        settled.clear();
        settled.extend(graph.neighbours(node).filter(|&neighbour| self.0[neighbour] == Status::Unset));
        settled.iter().for_each(|&neighbour| self.0[neighbour] = Status::Untreated);
        self.0[node] = Status::Placed;
    }

    pub fn treat(&mut self, nodes: &[usize]) {
        nodes.iter().for_each(|&node| self.0[node] = Status::Treated);
    }

    pub fn finish(&self) -> Vec<bool> {
        self.0.iter().map(|&status| status == Status::Treated).collect()
    }
}

impl Sequential {
    /// How many of the shared nodes are kept untreated.
    pub fn insulated(self, shared: usize) -> usize {
        (self.fraction * shared as f64).round() as usize
    }

    /// A node is looked at once per list, so a draw takes time linear in the edges.
    pub fn draw(self, graph: &Graph, rng: &mut Stream) -> Vec<bool> {
        let mut shared = if self.fraction > 0.0 { graph.shared_nodes() } else { Vec::new() };
        let insulated = self.insulated(shared.len());
        let mut partial = Partial::new(graph, shared.partial_shuffle(rng, insulated).0);
        let mut waiting = [graph.eligible.clone(), graph.eligible.clone()];
        let mut settled = Vec::new();
        while let Some(step) = self.next(graph, &partial, &mut waiting, rng) {
            partial.place(graph, step.node, &mut settled);
            partial.treat(settled.partial_shuffle(rng, step.more).0);
        }
        partial.finish()
    }

    fn next(
        self,
        graph: &Graph,
        partial: &Partial,
        waiting: &mut [Vec<usize>; 2],
        rng: &mut Stream,
    ) -> Option<Step> {
        let arms = if rng.random() { [0, 1] } else { [1, 0] };
        match self.order {
            Order::ArmFirst => arms
                .into_iter()
                .find_map(|arm| pick(&mut waiting[arm], rng, |node| partial.step(graph, node, arm))),
            Order::NodeFirst => pick(&mut waiting[0], rng, |node| {
                arms.into_iter().find_map(|arm| partial.step(graph, node, arm))
            }),
        }
    }
}

/// Takes nodes at random until one has a step, which is a uniform choice among those that have.
fn pick(waiting: &mut Vec<usize>, rng: &mut Stream, step: impl Fn(usize) -> Option<Step>) -> Option<Step> {
    while !waiting.is_empty() {
        let node = waiting.swap_remove(rng.random_range(0..waiting.len() as u32) as usize);
        if let Some(step) = step(node) {
            return Some(step);
        }
    }
    None
}
