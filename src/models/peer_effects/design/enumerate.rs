//! The exact distribution of a design on a small network.

use std::collections::BTreeMap;

use statrs::function::factorial::binomial;

use super::grouped::Grouped;
use super::sequential::{Arm, Order, Partial, Sequential, Step};
use crate::error::{Error, Result};
use crate::models::peer_effects::graph::Graph;

const MOST_NODES: usize = 100;
const MOST_BRANCHES: f64 = 2e6;

/// Every assignment, with its probability.
pub type Distribution = BTreeMap<Vec<bool>, f64>;

pub fn refusal(reason: &str) -> Error {
    Error::input(format!("this design cannot be enumerated: {reason}"))
        .hint("give `draws` a number, such as 10000")
        .about("draws")
}

pub fn require_small(graph: &Graph) -> Result<()> {
    if graph.nodes() > MOST_NODES {
        return Err(refusal(&format!("the network has more than {MOST_NODES} nodes")));
    }
    Ok(())
}

/// Lists subsets, until too many have been asked for.
#[derive(Default)]
struct Subsets {
    listed: f64,
}

impl Subsets {
    /// Visits each subset of `size` items, with the probability of a uniform choice.
    fn each(&mut self, items: &[usize], size: usize, mut visit: impl FnMut(&[usize], f64)) -> Result<()> {
        let ways = binomial(items.len() as u64, size as u64);
        self.listed += ways;
        if self.listed > MOST_BRANCHES {
            return Err(refusal("it branches more than two million times"));
        }

        extend(&mut Vec::new(), items, size, &mut |subset| visit(subset, 1.0 / ways));
        Ok(())
    }
}

/// Visits `chosen` with each choice of `more` further items.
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

pub fn complete(nodes: usize, treated: usize) -> Result<Distribution> {
    uniform_given_size(nodes, [(treated, 1.0)])
}

pub fn bernoulli(nodes: usize, probability: f64) -> Result<Distribution> {
    let of_size = |size: usize| {
        let ways = binomial(nodes as u64, size as u64);
        ways * probability.powi(size as i32) * (1.0 - probability).powi((nodes - size) as i32)
    };
    uniform_given_size(nodes, (0..=nodes).map(|size| (size, of_size(size))))
}

/// From the probability of each number treated.
fn uniform_given_size(nodes: usize, sizes: impl IntoIterator<Item = (usize, f64)>) -> Result<Distribution> {
    let all_nodes: Vec<usize> = (0..nodes).collect();
    let mut subsets = Subsets::default();
    let mut distribution = Distribution::new();

    for (size, probability) in sizes {
        subsets.each(&all_nodes, size, |subset, share| {
            let mut treated = vec![false; nodes];
            for &node in subset {
                treated[node] = true;
            }
            distribution.insert(treated, probability * share);
        })?;
    }
    Ok(distribution)
}

/// Extends each choice of clusters by one stratum after another.
pub fn grouped(design: &Grouped) -> Result<Distribution> {
    let mut subsets = Subsets::default();
    let mut choices = vec![(Vec::new(), 1.0)];

    for stratum in &design.strata {
        for (chosen, probability) in std::mem::take(&mut choices) {
            subsets.each(&stratum.clusters, stratum.treated, |more, share| {
                choices.push(([chosen.as_slice(), more].concat(), probability * share));
            })?;
        }
    }
    Ok(choices.into_iter().map(|(chosen, probability)| (design.assignment(&chosen), probability)).collect())
}

/// Advances all partial assignments a step at a time, merging those that meet.
pub fn sequential(design: Sequential, graph: &Graph) -> Result<Distribution> {
    let mut subsets = Subsets::default();
    let mut under_way = BTreeMap::new();

    let shared = graph.shared_nodes();
    subsets.each(&shared, design.insulated(shared.len()), |insulated, share| {
        under_way.insert(Partial::new(graph, insulated), share);
    })?;

    let mut distribution = Distribution::new();
    let mut settled = Vec::new();
    while !under_way.is_empty() {
        for (partial, reached) in std::mem::take(&mut under_way) {
            let steps = next_steps(design, graph, &partial);
            if steps.is_empty() {
                *distribution.entry(partial.finish()).or_default() += reached;
            }

            for (step, probability) in steps {
                let mut placed = partial.clone();
                placed.place(graph, step.node, &mut settled);

                subsets.each(&settled, step.to_treat, |treated, share| {
                    let mut next = placed.clone();
                    next.treat(graph, treated);
                    *under_way.entry(next).or_default() += reached * probability * share;
                })?;
            }
        }
    }
    Ok(distribution)
}

/// Each possible step, with its probability. Both orders choose a group of steps uniformly, then one
/// step of the group.
fn next_steps(design: Sequential, graph: &Graph, partial: &Partial) -> Vec<(Step, f64)> {
    let step = |node: usize, arm: Arm| design.step(graph, partial, node, arm);
    let of_arm = |arm: Arm| graph.eligible.iter().filter_map(|&node| step(node, arm)).collect();
    let of_node = |&node: &usize| Arm::BOTH.into_iter().filter_map(|arm| step(node, arm)).collect();

    let mut groups: Vec<Vec<Step>> = match design.order {
        Order::ArmFirst => Arm::BOTH.into_iter().map(of_arm).collect(),
        Order::NodeFirst => graph.eligible.iter().map(of_node).collect(),
    };
    groups.retain(|group| !group.is_empty());

    let mut steps = Vec::new();
    for group in &groups {
        let probability = 1.0 / (groups.len() * group.len()) as f64;
        steps.extend(group.iter().map(|&step| (step, probability)));
    }
    steps
}
