//! The exact distribution of a design on a small network.

use std::collections::BTreeMap;

use statrs::function::factorial::binomial;

use super::Design;
use super::sequential::{Order, Partial, Sequential, Step};
use crate::error::{Error, Result};
use crate::models::peer_effects::graph::Graph;

const MOST_NODES: usize = 100;
const MOST_BRANCHES: f64 = 2e6;

/// Every assignment, with its probability.
pub type Law = BTreeMap<Vec<bool>, f64>;

fn refusal(reason: &str) -> Error {
    Error::input(format!("this design cannot be enumerated: {reason}"))
        .hint("give `draws` a number, such as 10000")
        .about("draws")
}

/// Lists subsets, until too many have been asked for.
struct Brancher {
    left: f64,
}

impl Brancher {
    /// Visits each subset of `size` items, with the probability of a uniform choice.
    fn subsets(&mut self, items: &[usize], size: usize, mut visit: impl FnMut(&[usize], f64)) -> Result<()> {
        let ways = binomial(items.len() as u64, size as u64);
        self.left -= ways;
        if self.left < 0.0 {
            return Err(refusal("it branches more than two million times"));
        }
        extend(&mut Vec::new(), items, size, &mut |subset| visit(subset, 1.0 / ways));
        Ok(())
    }
}

fn extend(chosen: &mut Vec<usize>, items: &[usize], more: usize, visit: &mut dyn FnMut(&[usize])) {
    if more == 0 {
        return visit(chosen);
    }
    for first in 0..=items.len() - more {
        chosen.push(items[first]);
        extend(chosen, &items[first + 1..], more - 1, visit);
        chosen.pop();
    }
}

pub fn law(design: &Design, graph: &Graph) -> Result<Law> {
    let n = graph.nodes();
    if n > MOST_NODES {
        return Err(refusal(&format!("the network has more than {MOST_NODES} nodes")));
    }
    let mut brancher = Brancher { left: MOST_BRANCHES };
    let sizes: Vec<(usize, f64)> = match (design, design.sequential()) {
        (_, Some(sequential)) => return sequential_law(sequential, graph, &mut brancher),
        (&Design::Complete { treated }, _) => vec![(treated, 1.0)],
        (&Design::Bernoulli { probability: p }, _) => {
            let chance =
                |m: usize| binomial(n as u64, m as u64) * p.powi(m as i32) * (1.0 - p).powi((n - m) as i32);
            (0..=n).map(|size| (size, chance(size))).collect()
        }
        _ => return Err(refusal("it is a search")),
    };
    let (mut law, nodes) = (Law::new(), (0..n).collect::<Vec<_>>());
    for (size, chance) in sizes {
        brancher.subsets(&nodes, size, |subset, share| {
            let mut treated = vec![false; n];
            subset.iter().for_each(|&node| treated[node] = true);
            law.insert(treated, chance * share);
        })?;
    }
    Ok(law)
}

/// Advances all partial assignments a step at a time, merging those that meet.
fn sequential_law(design: Sequential, graph: &Graph, brancher: &mut Brancher) -> Result<Law> {
    let (mut law, mut level, mut settled) = (Law::new(), BTreeMap::new(), Vec::new());
    let shared = graph.shared_nodes();
    brancher.subsets(&shared, design.insulated(shared.len()), |insulated, share| {
        level.insert(Partial::new(graph, insulated), share);
    })?;
    while !level.is_empty() {
        for (partial, reached) in std::mem::take(&mut level) {
            let steps = next_steps(design.order, graph, &partial);
            if steps.is_empty() {
                *law.entry(partial.finish()).or_default() += reached;
            }
            for (step, chance) in steps {
                let mut placed = partial.clone();
                placed.place(graph, step.node, &mut settled);
                brancher.subsets(&settled, step.more, |treated, share| {
                    let mut next = placed.clone();
                    next.treat(treated);
                    *level.entry(next).or_default() += reached * chance * share;
                })?;
            }
        }
    }
    Ok(law)
}

/// Both orders choose a group of steps uniformly, then one step of the group.
fn next_steps(order: Order, graph: &Graph, partial: &Partial) -> Vec<(Step, f64)> {
    let by_node = graph.eligible.iter().map(|&node| [0, 1].map(|arm| partial.step(graph, node, arm)));
    let mut groups: Vec<Vec<Step>> = match order {
        Order::ArmFirst => {
            (0..2).map(|arm| by_node.clone().filter_map(|steps| steps[arm]).collect()).collect()
        }
        Order::NodeFirst => by_node.map(|steps| steps.into_iter().flatten().collect()).collect(),
    };
    groups.retain(|group| !group.is_empty());
    let chance = |group: &Vec<Step>| 1.0 / (groups.len() * group.len()) as f64;
    groups.iter().flat_map(|group| group.iter().map(move |&step| (step, chance(group)))).collect()
}
