//! Filling in both potential outcomes of every node, from one regression on all of them.

use faer::Mat;

use crate::models::peer_effects::exposure::{Effect, Exposure};
use crate::models::peer_effects::observations::Observations;
use crate::numeric::dense::gram;
use crate::numeric::describe::add_scaled;
use crate::numeric::distributions::{normal_quantile, t_quantile};
use crate::numeric::minimum_norm::Solutions;

const DOSE_TERMS: usize = 6;

/// Least squares of the outcome on the controls and on the dose terms.
pub struct Imputation<'a> {
    exposure: &'a Exposure<'a>,
    is_analysed: &'a [bool],
    dose_coefficients: Vec<f64>,
    /// For every node, and zero for those not analysed.
    residuals: Vec<f64>,
}

/// Each node's outcome in each arm, less the part that the controls explain, which moves no estimate.
pub struct PotentialOutcomes {
    pub active: Vec<f64>,
    pub control: Vec<f64>,
}

/// How a node's own treatment z and its number S of treated neighbours may move its outcome. The
/// effect of either may grow with degree, and that of S may level off or jump at k.
fn dose_terms(treated: bool, neighbours: usize, degree: usize, k: usize) -> [f64; DOSE_TERMS] {
    let z = f64::from(treated);
    let s = neighbours as f64;
    let log_degree = (degree as f64).ln_1p();
    [z, s, f64::from(neighbours >= 1), f64::from(neighbours >= k), s * log_degree, z * log_degree]
}

impl<'a> Imputation<'a> {
    /// `None` if the regression leaves no residuals to judge the noise by. `clusters` has each node's
    /// cluster, where those were assigned.
    pub fn new(
        exposure: &'a Exposure<'a>,
        observations: &'a Observations<'a>,
        controls: &Mat<f64>,
        clusters: Option<&[usize]>,
    ) -> Option<Self> {
        let is_analysed = observations.is_analysed.as_slice();
        let columns = regression_columns(exposure, observations, controls);
        let solutions = Solutions::new(gram(1.0, &columns).as_ref());

        let mut residuals = columns.col_as_slice(columns.ncols() - 1).to_vec();
        for (j, coefficient) in solutions.basic.iter().enumerate() {
            add_scaled(&mut residuals, -coefficient, columns.col_as_slice(j));
        }

        let mut inflation =
            small_sample_inflation(is_analysed.len() - observations.left_out(), solutions.kept.len())?;
        if let Some(clusters) = clusters {
            // Of what the clusters' means have to tell, a level and the effect of treatment are used up.
            inflation = inflation.max(small_sample_inflation(count_clusters(clusters, is_analysed), 2)?);
        }
        for residual in &mut residuals {
            *residual *= inflation;
        }

        let dose_coefficients = solutions.basic[controls.ncols()..].to_vec();
        Some(Self { exposure, is_analysed, dose_coefficients, residuals })
    }

    /// A node keeps its residual in both arms. Where the active arm's residuals are larger than the
    /// rest, as when the effect varies from node to node, it is scaled up to match in that arm.
    pub fn potential_outcomes(&self, effect: Effect) -> PotentialOutcomes {
        let [active_arm, _] = effect.arms();
        let in_active_arm = self.residual_spread(|node| self.exposure.condition(node) == Some(active_arm));
        let scale = (in_active_arm / self.residual_spread(|_| true)).max(1.0);

        let active = |(node, residual): (usize, &f64)| self.fitted_effect(effect, node) + scale * residual;
        PotentialOutcomes {
            active: self.residuals.iter().enumerate().map(active).collect(),
            control: self.residuals.clone(),
        }
    }

    fn fitted_effect(&self, effect: Effect, node: usize) -> f64 {
        let graph = self.exposure.graph;
        let terms = match effect {
            Effect::Primary => dose_terms(true, 0, graph.degree(node), graph.k),
            Effect::Peer => dose_terms(false, graph.k, graph.degree(node), graph.k),
        };
        terms.iter().zip(&self.dose_coefficients).map(|(term, coefficient)| term * coefficient).sum()
    }

    /// The root mean square over some of the analysed nodes.
    fn residual_spread(&self, is_included: impl Fn(usize) -> bool) -> f64 {
        let nodes = || (0..self.residuals.len()).filter(|&node| self.is_analysed[node] && is_included(node));
        let squares: f64 = nodes().map(|node| self.residuals[node].powi(2)).sum();
        (squares / nodes().count() as f64).sqrt()
    }
}

/// The controls, the dose terms and the outcome, with rows of zeros for nodes that are not analysed.
fn regression_columns(
    exposure: &Exposure<'_>,
    observations: &Observations<'_>,
    controls: &Mat<f64>,
) -> Mat<f64> {
    let graph = exposure.graph;
    let mut columns = Mat::zeros(graph.nodes(), controls.ncols() + DOSE_TERMS + 1);
    columns.subcols_mut(0, controls.ncols()).copy_from(controls);

    for node in (0..graph.nodes()).filter(|&node| observations.is_analysed[node]) {
        let neighbours = exposure.treated_neighbours[node] as usize;
        let terms = dose_terms(exposure.treated[node], neighbours, graph.degree(node), graph.k);

        for (j, value) in terms.into_iter().chain([observations.outcome[node]]).enumerate() {
            columns[(node, controls.ncols() + j)] = value;
        }
    }
    columns
}

/// Residuals are smaller than errors, and their size is itself uncertain. This undoes the first, and
/// allows for the second as Student's t does.
fn small_sample_inflation(units: usize, parameters: usize) -> Option<f64> {
    let degrees_of_freedom = units.checked_sub(parameters).filter(|&left| left > 0)? as f64;
    let for_shrinkage = (units as f64 / degrees_of_freedom).sqrt();
    Some(for_shrinkage * t_quantile(0.975, degrees_of_freedom) / normal_quantile(0.975))
}

fn count_clusters(clusters: &[usize], is_analysed: &[bool]) -> usize {
    let analysed = clusters.iter().zip(is_analysed).filter(|(_, is_analysed)| **is_analysed);
    foldhash::HashSet::from_iter(analysed.map(|(cluster, _)| cluster)).len()
}
