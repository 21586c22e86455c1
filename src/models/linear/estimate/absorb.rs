//! Taking fixed effects out of a column without forming their indicators.
//!
//! The effect with the most levels is removed exactly, by its weighted group means. With M for that
//! step, D for the indicators of the other effects and W for the weights, their coefficients solve
//! D'WMD a = D'WMy. Conjugate gradients do that in far fewer passes than sweeping the effects in turn.

use crate::error::{Error, Result};
use crate::expression::Groups;
use crate::numeric::describe::{add_scaled, dot};

/// Of the squared size of what the other effects could still explain, relative to the column's.
const TOLERANCE: f64 = 1e-26;
const MAX_ITERATIONS: usize = 10_000;

pub struct Absorber<'a> {
    pub weights: Vec<f64>,
    pub largest: &'a Groups,
    /// The total weight of each of its groups.
    pub largest_weights: Vec<f64>,
    pub others: Vec<Other<'a>>,
    /// The total weight of each level of the other effects, one effect after another.
    other_weights: Vec<f64>,
}

pub struct Other<'a> {
    grouping: &'a Groups,
    /// The position of its first level among those of all the other effects.
    offset: usize,
}

impl Other<'_> {
    pub fn level(&self, row: usize) -> usize {
        self.offset + self.grouping.codes[row]
    }
}

impl<'a> Absorber<'a> {
    /// `None` without effects.
    pub fn new(effects: &'a [Groups], weights: Option<&[f64]>) -> Option<Self> {
        let mut effects: Vec<&Groups> = effects.iter().collect();
        effects.sort_by_key(|effect| effect.count);
        let largest = effects.pop()?;

        let weights = weights.map_or_else(|| vec![1.0; largest.codes.len()], <[f64]>::to_vec);
        let largest_weights = largest.totals(weights.iter().copied());

        let mut others = Vec::new();
        let mut other_weights = Vec::new();
        for grouping in effects {
            others.push(Other { grouping, offset: other_weights.len() });
            other_weights.extend(grouping.totals(weights.iter().copied()));
        }

        Some(Self { weights, largest, largest_weights, others, other_weights })
    }

    pub fn other_levels(&self) -> usize {
        self.other_weights.len()
    }

    /// Replaces a column by its residuals from all the effects.
    pub fn absorb(&self, column: &mut [f64]) -> Result<()> {
        self.remove_largest(column);
        if self.others.is_empty() {
            return Ok(());
        }

        let enough = TOLERANCE * self.weighted_squares(column);
        let mut gradient = self.other_totals(column);
        let mut direction = self.preconditioned(&gradient);
        let mut size = dot(&gradient, &direction);
        let mut change = vec![0.0; column.len()];

        for _ in 0..MAX_ITERATIONS {
            if size <= enough {
                return Ok(());
            }

            self.expand(&direction, &mut change);
            self.remove_largest(&mut change);
            let curvature = self.weighted_squares(&change);
            if curvature <= enough {
                return Ok(());
            }
            add_scaled(column, -size / curvature, &change);

            gradient = self.other_totals(column);
            let mut next_direction = self.preconditioned(&gradient);
            let next_size = dot(&gradient, &next_direction);
            add_scaled(&mut next_direction, next_size / size, &direction);

            direction = next_direction;
            size = next_size;
        }

        Err(Error::unfit("the absorbed effects are too weakly connected to be told apart")
            .hint("absorb fewer effects, or coarser ones")
            .about("absorb"))
    }

    fn remove_largest(&self, column: &mut [f64]) {
        let mut means =
            self.largest.totals(column.iter().zip(&self.weights).map(|(value, weight)| value * weight));
        means.iter_mut().zip(&self.largest_weights).for_each(|(mean, weight)| *mean /= weight);

        for (value, &group) in column.iter_mut().zip(&self.largest.codes) {
            *value -= means[group];
        }
    }

    /// D'Wv.
    fn other_totals(&self, column: &[f64]) -> Vec<f64> {
        let weighted = || column.iter().zip(&self.weights).map(|(value, weight)| value * weight);
        self.others.iter().flat_map(|other| other.grouping.totals(weighted())).collect()
    }

    /// Da.
    fn expand(&self, coefficients: &[f64], column: &mut [f64]) {
        column.fill(0.0);

        for other in &self.others {
            for (row, value) in column.iter_mut().enumerate() {
                *value += coefficients[other.level(row)];
            }
        }
    }

    fn preconditioned(&self, totals: &[f64]) -> Vec<f64> {
        totals.iter().zip(&self.other_weights).map(|(total, weight)| total / weight).collect()
    }

    fn weighted_squares(&self, column: &[f64]) -> f64 {
        column.iter().zip(&self.weights).map(|(value, weight)| weight * value * value).sum()
    }
}

/// How many parameters the effects stand for. It is exact for one effect or two, and for more it can
/// only be too large, as in Stata's reghdfe.
pub fn absorbed_parameters(effects: &[&Groups]) -> usize {
    let of_effect = |(position, effect): (usize, &&Groups)| {
        let redundant = effects[..position].iter().map(|earlier| components(effect, earlier)).max();
        effect.count - redundant.unwrap_or(0)
    };

    effects.iter().enumerate().map(of_effect).sum()
}

/// The connected components of the graph in which each row joins its two groups. That many of the
/// two effects' levels are redundant (Abowd, Creecy and Kramarz, 2002).
fn components(first: &Groups, second: &Groups) -> usize {
    fn root(parents: &mut [usize], mut at: usize) -> usize {
        while parents[at] != at {
            parents[at] = parents[parents[at]];
            at = parents[at];
        }
        at
    }

    let mut components = first.count + second.count;
    let mut parents: Vec<usize> = (0..components).collect();

    for row in 0..first.codes.len() {
        let ours = root(&mut parents, first.codes[row]);
        let theirs = root(&mut parents, first.count + second.codes[row]);
        if ours != theirs {
            parents[ours] = theirs;
            components -= 1;
        }
    }

    components
}
