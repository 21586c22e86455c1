//! Standard errors: those of each group's regression, plus what uncertain labels add.
//!
//! The addition comes from the mixture's observed information, which is the information given the
//! labels less the variance of the score over the labels (Louis, 1982).

use faer::Mat;

use super::mixture::{EMPTY, Group, Grouping, Mixture};
use super::pooling::{Pool, Regressors};
use super::series::Series;
use crate::error::Result;
use crate::numeric::dense::restricted;
use crate::numeric::describe::dot;
use crate::numeric::least_squares::LeastSquares;
use crate::numeric::minimum_norm::Solutions;
use crate::system::limits::require_memory;

/// One group's sampling variances. NaN stands for what cannot be estimated.
pub struct Spread {
    /// Of each coefficient, and then of the noise variance.
    pub variances: Vec<f64>,
    pub share_variance: f64,
    /// Of Student's t.
    pub degrees: f64,
}

/// A group's regression. `None` stands for one that is empty or has no noise.
struct Block<'a> {
    group: &'a Group,
    pool: Pool,
    solutions: Solutions,
    /// Variances by the inverse of the information given the labels.
    given_labels: Vec<f64>,
}

/// With `clustered`, the series and its number of fitted periods, nodes may share a period's noise.
pub fn spreads(
    mixture: &Mixture<'_>,
    grouping: &Grouping,
    clustered: Option<(&Series<'_>, usize)>,
) -> Result<Vec<Spread>> {
    let regressors = mixture.regressors;
    let blocks: Vec<_> =
        (0..grouping.groups.len()).map(|group| Block::new(mixture, grouping, group)).collect();
    let unknown = vec![f64::NAN; regressors.names.len() + 1];
    let spread = |(group, block): (usize, &Option<Block<'_>>)| {
        let (variances, degrees) = match (block, clustered) {
            (None, _) => (unknown.clone(), f64::NAN),
            (Some(block), Some((series, periods))) => {
                block.by_period(regressors, &grouping.weights(group), series, periods)
            }
            (Some(block), None) if grouping.membership.is_empty() => block.unbiased(),
            (Some(block), None) => (block.given_labels.clone(), f64::INFINITY),
        };
        Spread { variances, share_variance: f64::NAN, degrees }
    };
    let mut spreads: Vec<Spread> = blocks.iter().enumerate().map(spread).collect();
    if !grouping.membership.is_empty() {
        require_memory(
            24.0 * (blocks.len() as f64 * unknown.len() as f64).powi(2),
            "the information matrix",
        )?;
        add_label_uncertainty(regressors, grouping, &blocks, &mut spreads);
    }
    Ok(spreads)
}

/// A coefficient of the original variables, as a combination of those of the centred ones.
fn combination(regressors: &Regressors<'_>, coefficient: usize) -> Vec<f64> {
    let weight = |at: usize| {
        f64::from(at == coefficient) - if coefficient == 0 { regressors.centres[at] } else { 0.0 }
    };
    (0..regressors.names.len()).map(weight).collect()
}

/// c' M^-1 c, where `factor` is of M's rows and columns at `kept`.
fn inverse_form(factor: &LeastSquares, kept: &[usize], combination: &[f64]) -> f64 {
    factor.inverse_form(kept.iter().map(|&at| combination[at]).collect())
}

impl<'a> Block<'a> {
    fn new(mixture: &Mixture<'_>, grouping: &'a Grouping, label: usize) -> Option<Self> {
        let (regressors, group) = (mixture.regressors, &grouping.groups[label]);
        let pool = regressors.pool(&grouping.weights(label));
        if pool.transitions <= EMPTY || mixture.has_collapsed(group) {
            return None;
        }
        let solutions = Solutions::new(pool.gram.as_ref());
        let confounded = confounded(regressors, &pool, &solutions);
        let variance = |at: usize| {
            let form = inverse_form(&solutions.factor, &solutions.kept, &combination(regressors, at));
            if confounded[at] { f64::NAN } else { group.variance * form }
        };
        let of_noise = 2.0 * group.variance.powi(2) / pool.transitions;
        let given_labels = (0..confounded.len()).map(variance).chain([of_noise]).collect();
        Some(Self { group, pool, solutions, given_labels })
    }

    /// As in ordinary least squares, with the residual degrees of freedom.
    fn unbiased(&self) -> (Vec<f64>, f64) {
        let degrees = self.pool.transitions - self.solutions.kept.len() as f64;
        (
            self.given_labels.iter().map(|variance| variance * self.pool.transitions / degrees).collect(),
            degrees,
        )
    }

    /// The sandwich with periods as clusters: the sum over periods of each one's squared influence.
    fn by_period(
        &self,
        regressors: &Regressors<'_>,
        weights: &[f64],
        series: &Series<'_>,
        periods: usize,
    ) -> (Vec<f64>, f64) {
        let (size, Solutions { kept, factor, .. }) = (regressors.names.len(), &self.solutions);
        let (mut sums, mut clusters) = (vec![0.0; size + 1], 0.0);
        for period in series.lags.order()..periods {
            let Some(score) = period_score(regressors, self.group, weights, series, period) else { continue };
            let mut influence = vec![0.0; size];
            let solved = factor.solve(&kept.iter().map(|&at| score[at]).collect::<Vec<_>>());
            kept.iter().zip(solved).for_each(|(&at, change)| influence[at] = change);
            regressors.uncentre(&mut influence);
            influence.push(score[size] / self.pool.transitions);
            sums.iter_mut().zip(influence).for_each(|(sum, change)| *sum += change * change);
            clusters += 1.0;
        }
        for (sum, plain) in sums.iter_mut().zip(&self.given_labels) {
            *sum =
                if plain.is_nan() || clusters < 2.0 { f64::NAN } else { *sum * clusters / (clusters - 1.0) };
        }
        (sums, clusters - 1.0)
    }
}

/// The coefficients that can change without changing the fit.
fn confounded(regressors: &Regressors<'_>, pool: &Pool, solutions: &Solutions) -> Vec<bool> {
    let size = solutions.basic.len();
    let mut confounded: Vec<bool> = (0..size).map(|at| !solutions.kept.contains(&at)).collect();
    let scale = |at: usize| (pool.gram[(at, at)] + pool.transitions * regressors.centres[at].powi(2)).sqrt();
    for direction in &solutions.free {
        let mut direction = direction.clone();
        regressors.uncentre(&mut direction);
        let sizes: Vec<f64> = (0..size).map(|at| direction[at].abs() * scale(at)).collect();
        let largest = sizes.iter().copied().fold(0.0, f64::max);
        confounded.iter_mut().zip(sizes).for_each(|(flag, size)| *flag |= size > 1e-6 * largest);
    }
    confounded
}

/// One period's weighted sums of each centred predictor times the residual, and then of the squared
/// residual less the variance. `None` if the group has no transition into this period.
fn period_score(
    regressors: &Regressors<'_>,
    group: &Group,
    weights: &[f64],
    series: &Series<'_>,
    period: usize,
) -> Option<Vec<f64>> {
    let (mut score, mut row, mut seen) = (vec![0.0; regressors.names.len() + 1], Vec::new(), false);
    for (node, &weight) in weights.iter().enumerate().filter(|(_, weight)| **weight > 0.0) {
        let followed = |lag: usize| {
            let past = series.at(period - lag);
            series.weights.row(node).map(|(followee, weight)| weight * past[followee]).sum::<f64>()
        };
        row.clear();
        row.extend(regressors.design.matrix.row(node).iter());
        row.extend((1..=series.lags.network).map(followed));
        row.extend((1..=series.lags.momentum).map(|lag| series.at(period - lag)[node]));
        let residual = series.at(period)[node] - dot(&row, &group.coefficients);
        if residual.is_nan() {
            continue;
        }
        for ((sum, x), centre) in score.iter_mut().zip(&row).zip(&regressors.centres) {
            *sum += weight * residual * (x - centre);
        }
        score[row.len()] += weight * (residual * residual - group.variance);
        seen = true;
    }
    seen.then_some(score)
}

/// A group's parameters are its coefficients, its variance and the log of its share over the first's.
fn add_label_uncertainty(
    regressors: &Regressors<'_>,
    grouping: &Grouping,
    blocks: &[Option<Block<'_>>],
    spreads: &mut [Spread],
) {
    let (size, groups) = (regressors.names.len(), &grouping.groups);
    let width = size + 2;
    let mut free = Vec::new();
    for (label, block) in blocks.iter().enumerate() {
        let own = block.iter().flat_map(|block| block.solutions.kept.iter().copied().chain([size]));
        let share = (label > 0 && groups[label].share > EMPTY).then_some(size + 1);
        free.extend(own.chain(share).map(|at| label * width + at));
    }
    let information = observed_information(regressors, grouping, blocks);
    let factor = LeastSquares::from_gram(restricted(information.as_ref(), &free).as_ref()).ok();
    let variance = |combination: &[f64]| {
        factor.as_ref().map_or(f64::NAN, |factor| inverse_form(factor, &free, combination))
    };
    for (label, (spread, block)) in spreads.iter_mut().zip(blocks).enumerate() {
        let Some(block) = block else { continue };
        let mut all = vec![0.0; groups.len() * width];
        for at in 0..=size {
            all[label * width..][..size].copy_from_slice(&combination(regressors, at));
            all[label * width + size] = f64::from(at == size);
            spread.variances[at] += variance(&all) - block.given_labels[at];
        }
        all.fill(0.0);
        for (other, group) in groups.iter().enumerate() {
            all[other * width + size + 1] = groups[label].share * (f64::from(other == label) - group.share);
        }
        spread.share_variance = variance(&all);
    }
}

/// Only the upper triangle is filled in.
fn observed_information(
    regressors: &Regressors<'_>,
    grouping: &Grouping,
    blocks: &[Option<Block<'_>>],
) -> Mat<f64> {
    let (size, groups) = (regressors.names.len(), &grouping.groups);
    let width = size + 2;
    let given_labels = |row: usize, column: usize| {
        let ((first, a), (second, b)) = ((row / width, row % width), (column / width, column % width));
        match &blocks[first] {
            _ if a.min(b) > size => {
                regressors.nodes() as f64
                    * groups[first].share
                    * (f64::from(first == second) - groups[second].share)
            }
            Some(block) if first == second && a.max(b) < size => {
                block.pool.gram[(a, b)] / block.group.variance
            }
            Some(block) if row == column => block.given_labels[size].recip(),
            _ => 0.0,
        }
    };
    let mut information = Mat::from_fn(groups.len() * width, groups.len() * width, given_labels);
    for node in 0..regressors.nodes() {
        let weight = |label: usize| grouping.membership[label][node];
        if weight(grouping.labels[node]) > 1.0 - 1e-14 {
            continue;
        }
        let possible = (0..groups.len()).filter(|&label| weight(label) > 0.0);
        let scores: Vec<_> =
            possible.map(|label| (label, node_score(regressors, &groups[label], node))).collect();
        for (at, (first, left)) in scores.iter().enumerate() {
            for (second, right) in &scores[at..] {
                let covariance = weight(*first) * (f64::from(first == second) - weight(*second));
                for (b, y) in right.iter().enumerate() {
                    let column = &mut information.col_as_slice_mut(second * width + b)[first * width..];
                    column.iter_mut().zip(left).for_each(|(entry, x)| *entry -= covariance * x * y);
                }
            }
        }
    }
    information
}

/// The slope of a node's log density and log share in its group's parameters, up to a constant.
fn node_score(regressors: &Regressors<'_>, group: &Group, node: usize) -> Vec<f64> {
    let mut score = regressors.residual_products(&group.coefficients, node);
    score.iter_mut().for_each(|sum| *sum /= group.variance);
    let last = score.len() - 1;
    score[last] = (score[last] - regressors.moments.counts[node]) / (2.0 * group.variance);
    score.push(1.0);
    score
}
