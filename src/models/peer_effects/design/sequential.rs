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

/// What becomes of an eligible node once it and all its neighbours are set untreated.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Controls {
    /// It can still be drawn for the non-exposed arm, which uses up a step.
    #[default]
    Drawn,
    /// It is non-exposed at once, and leaves the draw. This is the rule of the first author's code.
    Automatic,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Sequential {
    /// The share of shared nodes that are kept untreated.
    pub fraction: f64,
    pub order: Order,
    pub controls: Controls,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Arm {
    NonExposed,
    Exposed,
}

impl Arm {
    pub const BOTH: [Self; 2] = [Self::NonExposed, Self::Exposed];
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
pub struct Partial {
    statuses: Vec<Status>,
    /// Kept up to date, so that most nodes are turned down without a look at their edges. On a large
    /// network each such look waits for memory.
    treated_neighbours: Vec<u32>,
}

/// Placing `node` in an arm, by treating `to_treat` of its unset neighbours.
#[derive(Debug, Clone, Copy)]
pub struct Step {
    pub node: usize,
    pub to_treat: usize,
}

impl Partial {
    pub fn new(graph: &Graph, insulated: &[usize]) -> Self {
        let mut partial =
            Self { statuses: vec![Status::Unset; graph.nodes()], treated_neighbours: vec![0; graph.nodes()] };
        partial.set(insulated, Status::Untreated);
        partial
    }

    /// Places `node`, and moves its unset neighbours to `settled`, untreated until `treat` says otherwise.
    pub fn place(&mut self, graph: &Graph, node: usize, settled: &mut Vec<usize>) {
        settled.clear();
        settled.extend(graph.neighbours(node).filter(|&neighbour| self.statuses[neighbour] == Status::Unset));

        self.set(settled, Status::Untreated);
        self.statuses[node] = Status::Placed;
    }

    pub fn treat(&mut self, graph: &Graph, nodes: &[usize]) {
        self.set(nodes, Status::Treated);

        for &node in nodes {
            for neighbour in graph.neighbours(node) {
                self.treated_neighbours[neighbour] += 1;
            }
        }
    }

    fn unset_neighbours(&self, graph: &Graph, node: usize) -> usize {
        graph.neighbours(node).filter(|&neighbour| self.statuses[neighbour] == Status::Unset).count()
    }

    fn set(&mut self, nodes: &[usize], status: Status) {
        for &node in nodes {
            self.statuses[node] = status;
        }
    }

    /// Whether each node is treated. Those still unset are not.
    pub fn finish(&self) -> Vec<bool> {
        self.statuses.iter().map(|&status| status == Status::Treated).collect()
    }
}

impl Sequential {
    /// How many of the shared nodes are kept untreated.
    pub fn insulated(self, shared: usize) -> usize {
        (self.fraction * shared as f64).round() as usize
    }

    /// The step that would place `node` in `arm`. Once lost, it never comes back.
    pub fn step(self, graph: &Graph, partial: &Partial, node: usize, arm: Arm) -> Option<Step> {
        if matches!(partial.statuses[node], Status::Placed | Status::Treated) {
            return None;
        }

        let wanted = if arm == Arm::Exposed { graph.k } else { 0 };
        let to_treat = wanted.checked_sub(partial.treated_neighbours[node] as usize)?;

        let unset = || partial.unset_neighbours(graph, node);
        let is_open = match arm {
            Arm::Exposed => to_treat == 0 || to_treat <= unset(),
            Arm::NonExposed if self.controls == Controls::Drawn => true,
            Arm::NonExposed => partial.statuses[node] == Status::Unset || unset() > 0,
        };
        is_open.then_some(Step { node, to_treat })
    }

    /// A node is looked at once for each arm, so a draw takes time linear in the edges.
    pub fn draw(self, graph: &Graph, rng: &mut Stream) -> Vec<bool> {
        let mut shared = if self.fraction > 0.0 { graph.shared_nodes() } else { Vec::new() };
        let insulated = self.insulated(shared.len());
        let mut partial = Partial::new(graph, choose(&mut shared, insulated, rng));

        let mut waiting = Arm::BOTH.map(|_| Vec::from_iter(graph.eligible.iter().map(|&node| node as u32)));
        let mut settled = Vec::new();
        while let Some(step) = self.next_step(graph, &partial, &mut waiting, rng) {
            partial.place(graph, step.node, &mut settled);
            partial.treat(graph, choose(&mut settled, step.to_treat, rng));
        }
        partial.finish()
    }

    /// `waiting` has the nodes not yet tried for each arm. Drawing the node first needs only one list.
    fn next_step(
        self,
        graph: &Graph,
        partial: &Partial,
        waiting: &mut [Vec<u32>; 2],
        rng: &mut Stream,
    ) -> Option<Step> {
        let [first, second] =
            if rng.random() { [Arm::NonExposed, Arm::Exposed] } else { [Arm::Exposed, Arm::NonExposed] };
        let step = |node, arm| self.step(graph, partial, node, arm);

        match self.order {
            Order::ArmFirst => {
                let mut fill = |arm: Arm| pick(&mut waiting[arm as usize], rng, |node| step(node, arm));
                fill(first).or_else(|| fill(second))
            }
            Order::NodeFirst => {
                pick(&mut waiting[0], rng, |node| step(node, first).or_else(|| step(node, second)))
            }
        }
    }
}

/// A uniform choice of `count` nodes.
fn choose<'a>(nodes: &'a mut [usize], count: usize, rng: &mut Stream) -> &'a [usize] {
    let (chosen, _) = nodes.partial_shuffle(rng, count);
    chosen
}

/// Takes nodes at random until one has a step, which is a uniform choice among those that have.
fn pick(waiting: &mut Vec<u32>, rng: &mut Stream, step: impl Fn(usize) -> Option<Step>) -> Option<Step> {
    while !waiting.is_empty() {
        let position = rng.random_range(0..waiting.len() as u32);
        let node = waiting.swap_remove(position as usize) as usize;
        if let Some(step) = step(node) {
            return Some(step);
        }
    }
    None
}
