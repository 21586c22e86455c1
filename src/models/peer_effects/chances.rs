//! Each node's chance of each condition under a design.

use statrs::function::factorial::ln_binomial;

use super::design::{Design, Draws};
use super::exposure::{Condition, Effect, Exposure};
use super::graph::Graph;
use crate::data::{Dataset, Table};
use crate::error::Result;
use crate::models::Fit;
use crate::models::plot::{Figure, Mark, Plot};
use crate::numeric::random::stream;
use crate::text::{count, examples};

/// Enough to know a standard error to about 3%.
const DRAWS_FOR_TOTALS: usize = 500;
/// A node with less chance than this is, in practice, never seen in that condition.
const RARE: f64 = 1e-3;

pub struct Chances {
    /// By node, then by condition.
    probabilities: Vec<[f64; 3]>,
    /// By effect.
    reach: [Reach; 2],
    /// The draws behind the probabilities, unless they are exact.
    draws: Option<usize>,
}

#[derive(Default)]
pub struct Reach {
    /// The effect's nodes that can be in both of its arms.
    pub nodes: Vec<usize>,
    /// Mean products, over the design, of the amounts by which the two arms' total weights miss 1.
    pub total_errors: [[f64; 2]; 2],
}

impl Chances {
    /// Draws come from a fixed stream: the chances belong to the design and the network, so every
    /// model and replicate uses the same ones.
    pub fn new(design: &Design, graph: &Graph, draws: Draws) -> Result<Self> {
        let mut rng = stream(&[b"chances of exposure"]);
        let mut explore = |draws, visit: &mut dyn FnMut(&Exposure<'_>, f64)| -> Result<f64> {
            let mut kept = 0.0;
            design.explore(graph, draws, &mut rng, |exposure, weight| {
                if !design.redraws() || exposure.is_valid() {
                    kept += weight;
                    visit(exposure, weight);
                }
            })?;
            Ok(kept.max(f64::MIN_POSITIVE))
        };
        let mut chances = Self { probabilities: Vec::new(), reach: Default::default(), draws: None };
        if let Some(probabilities) = closed_form(design, graph) {
            chances.probabilities = probabilities;
        } else {
            chances.probabilities = vec![[0.0; 3]; graph.nodes()];
            let kept = explore(draws, &mut |exposure, weight| chances.tally(exposure, weight))?;
            chances.probabilities.as_flattened_mut().iter_mut().for_each(|chance| *chance /= kept);
            chances.draws = if let Draws::Sampled(draws) = draws { Some(draws) } else { None };
        }
        for effect in Effect::BOTH {
            let mut nodes = effect.population(graph);
            nodes.retain(|&node| effect.arms().iter().all(|&arm| chances.of(node, arm) > 0.0));
            chances.reach[effect as usize].nodes = nodes;
        }
        let fewer = if let Draws::Sampled(draws) = draws {
            Draws::Sampled(draws.min(DRAWS_FOR_TOTALS))
        } else {
            draws
        };
        let kept = explore(fewer, &mut |exposure, weight| chances.tally_totals(exposure, weight))?;
        for reach in &mut chances.reach {
            reach.total_errors.as_flattened_mut().iter_mut().for_each(|product| *product /= kept);
        }
        Ok(chances)
    }

    fn tally(&mut self, exposure: &Exposure<'_>, weight: f64) {
        for (node, chances) in self.probabilities.iter_mut().enumerate() {
            if let Some(condition) = exposure.condition(node) {
                chances[condition as usize] += weight;
            }
        }
    }

    fn tally_totals(&mut self, exposure: &Exposure<'_>, weight: f64) {
        for effect in Effect::BOTH {
            let nodes = &self.reach(effect).nodes;
            let errors = effect.arms().map(|arm| {
                let seen = nodes.iter().filter(|&&node| exposure.condition(node) == Some(arm));
                seen.map(|&node| 1.0 / self.of(node, arm)).sum::<f64>() / nodes.len() as f64 - 1.0
            });
            for (a, b) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
                self.reach[effect as usize].total_errors[a][b] += weight * errors[a] * errors[b];
            }
        }
    }

    pub fn of(&self, node: usize, condition: Condition) -> f64 {
        self.probabilities[node][condition as usize]
    }

    /// How many nodes of an assignment from the design may be in a condition that no draw gave them.
    /// On average they are at most about 3 nodes / draws.
    pub fn surprises_allowed(&self) -> usize {
        self.draws.map_or(0, |draws| 1 + 10 * self.probabilities.len() / draws)
    }

    pub fn reach(&self, effect: Effect) -> &Reach {
        &self.reach[effect as usize]
    }

    /// By how much unequal chances multiply the variance of the worse arm's mean: Kish's design effect.
    pub fn design_effect(&self, effect: Effect) -> f64 {
        let nodes = &self.reach(effect).nodes;
        let of_arm = |arm| {
            let chances = nodes.iter().map(|&node| self.of(node, arm));
            chances.clone().sum::<f64>() * chances.map(f64::recip).sum::<f64>() / (nodes.len() as f64).powi(2)
        };
        effect.arms().map(of_arm).into_iter().fold(1.0, f64::max)
    }

    /// Counts and names the nodes that an effect cannot speak for.
    pub fn describe(&self, effect: Effect, graph: &Graph, data: &Dataset, fit: &mut Fit) {
        let (population, reached) = (effect.population(graph), &self.reach(effect).nodes);
        let (state, topic, noun) = match effect {
            Effect::Primary => ("treated with no treated neighbour", "never treated alone", "node"),
            Effect::Peer => ("exposed", "never exposed", "eligible node"),
        };
        let (name, all) = (effect.name(), count(population.len(), noun));
        let never =
            effect.arms().map(|arm| population.iter().filter(move |&&node| self.of(node, arm) == 0.0));
        fit.set_stat(topic.replace(' ', "_"), never[0].clone().count() as f64);
        if reached.len() < population.len() {
            let list = |(nodes, state): (_, &str)| {
                let ids: Vec<_> = Iterator::map(nodes, |&node: &usize| data.id(node)).collect();
                (!ids.is_empty()).then(|| format!("{} never {state} ({})", ids.len(), examples(&ids, 10)))
            };
            let lists: Vec<String> = never.into_iter().zip([state, "non-exposed"]).filter_map(list).collect();
            let source = self.draws.map_or("the design leaves".to_owned(), |draws| {
                format!("{} of the design left", count(draws, "draw"))
            });
            let result = match reached.len() {
                0 => format!("No node can be in both arms, so no weights can correct the {name} effect"),
                others => {
                    format!("A weighted estimate of the {name} effect is a mean over the other {others}")
                }
            };
            fit.warn(topic, format!("Of {all}, {source} {}. {result}.", lists.join(" and ")));
        }
        let is_rare = |node: usize| effect.arms().iter().any(|&arm| self.of(node, arm) < RARE);
        let rare = reached.iter().filter(|&&node| is_rare(node)).count();
        if rare * 20 > reached.len() {
            let text = format!(
                "Of {all}, {rare} reach one arm of the {name} effect less than once in 1,000 draws. \
                 One experiment says next to nothing of them, whatever the weights."
            );
            fit.warn(&format!("rare in an arm of the {name} effect"), text);
        }
    }

    /// Adds the chances to the table of nodes, and plots them.
    pub fn show(&self, graph: &Graph, fit: &mut Fit) {
        for (name, condition) in [
            ("p_exposed", Condition::Exposed),
            ("p_non_exposed", Condition::NonExposed),
            ("p_treated_alone", Condition::TreatedAlone),
        ] {
            fit.per_node
                .set(name, (0..graph.nodes()).map(|node| self.of(node, condition)).collect::<Vec<_>>());
        }
        let (mut degrees, mut chances, mut arms) = (Vec::new(), Vec::new(), Vec::new());
        for (arm, name) in Effect::Peer.arms().into_iter().zip(["exposed", "non-exposed"]) {
            for &node in &graph.eligible {
                degrees.push(graph.degree(node) as f64);
                chances.push(self.of(node, arm));
                arms.push(name.to_owned());
            }
        }
        let x_log = degrees.iter().any(|&degree| degree > 20.0 * graph.k as f64);
        let table = Table::default().with("neighbours", degrees).with("chance", chances).with("arm", arms);
        let plot = Plot::new(Mark::Scatter).x("neighbours", "Neighbours").y("chance", "Chance").colour("arm");
        let caption = "Each eligible node's chance of being in each arm. Where the two differ, a plain \
                       difference in means compares unlike nodes.";
        fit.add_figure("chances", Figure::new(caption, Plot { x_log, ..plot }, table));
    }
}

/// Where the design ignores the network, a node's treated neighbours are hypergeometric or binomial.
fn closed_form(design: &Design, graph: &Graph) -> Option<Vec<[f64; 3]>> {
    let ways = |n: usize, k: usize| ln_binomial(n as u64, k as u64);
    // The log chance that, of `fixed` given nodes, just `chosen` given ones are treated.
    let pattern: &dyn Fn(usize, usize) -> f64 = match *design {
        Design::Complete { treated } => &move |fixed, chosen| {
            let rest = treated.checked_sub(chosen).map(|rest| ways(graph.nodes() - fixed, rest));
            rest.unwrap_or(f64::NEG_INFINITY) - ways(graph.nodes(), treated)
        },
        Design::Bernoulli { probability } => &move |fixed, chosen| {
            chosen as f64 * probability.ln() + (fixed - chosen) as f64 * (-probability).ln_1p()
        },
        _ => return None,
    };
    let chances = |node| {
        let (degree, k) = (graph.degree(node), graph.k);
        let exposed = if degree < k { 0.0 } else { (ways(degree, k) + pattern(degree + 1, k)).exp() };
        [pattern(degree + 1, 0).exp(), exposed, pattern(degree + 1, 1).exp()]
    };
    Some((0..graph.nodes()).map(chances).collect())
}
