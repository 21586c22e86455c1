//! The regression of the outcome on the controls and the arm, weighted by inverse exposure probabilities.

use faer::{Mat, MatRef};

use crate::models::peer_effects::exposure::{Condition, Conditions, Effect};
use crate::models::peer_effects::probabilities::ExposureProbabilities;
use crate::numeric::dense::product;
use crate::numeric::least_squares::LeastSquares;

/// Holds each node's row for both arms, so that fitting an assignment only picks rows.
pub struct ArmRegression<'a> {
    /// The common support.
    pub nodes: &'a [usize],
    /// The active arm, and then the control arm.
    arms: [ArmRows; 2],
    /// The length of a row: the controls, the indicator of the active arm, and the outcome.
    width: usize,
}

struct ArmRows {
    condition: Condition,
    /// The root of each node's weight.
    roots: Vec<f64>,
    /// One row after another, each times that root.
    rows: Vec<f64>,
}

/// The normal equations of one assignment.
struct Normal {
    products: Mat<f64>,
    /// The columns that do not repeat earlier ones. The arm's indicator is the last.
    kept: Vec<usize>,
    factor: LeastSquares,
}

impl<'a> ArmRegression<'a> {
    /// The outcomes are zero until they are set.
    pub fn new(
        effect: Effect,
        nodes: &'a [usize],
        controls: &Mat<f64>,
        probabilities: &ExposureProbabilities,
    ) -> Self {
        let width = controls.ncols() + 2;

        let arms = effect.arms().map(|condition| {
            let indicator = f64::from(condition != Condition::NonExposed);
            let roots: Vec<f64> =
                nodes.iter().map(|&node| probabilities.of(node, condition).sqrt().recip()).collect();

            let mut rows = Vec::with_capacity(nodes.len() * width);
            for (&node, root) in nodes.iter().zip(&roots) {
                rows.extend(controls.row(node).iter().map(|control| root * control));
                rows.extend([root * indicator, 0.0]);
            }
            ArmRows { condition, roots, rows }
        });
        Self { nodes, arms, width }
    }

    /// Gives each node its outcome in the active arm and in the control arm.
    pub fn set_outcomes(&mut self, active: &[f64], control: &[f64]) {
        for (arm, outcomes) in self.arms.iter_mut().zip([active, control]) {
            let rows = arm.rows.chunks_exact_mut(self.width);
            for ((row, root), &node) in rows.zip(&arm.roots).zip(self.nodes) {
                row[self.width - 1] = root * outcomes[node];
            }
        }
    }

    /// The arm's coefficient, unless an arm is empty or the controls tell the arms apart.
    pub fn estimate(&self, conditions: &Conditions) -> Option<f64> {
        let Normal { products, kept, factor } = self.normal_equations(conditions)?;
        let with_outcome: Vec<f64> = kept.iter().map(|&j| products[(j, self.width - 1)]).collect();
        factor.solve(&with_outcome).pop()
    }

    /// Each node in the arms, with what multiplies its outcome in the estimate.
    pub fn coefficients(&self, conditions: &Conditions) -> Option<Vec<(usize, f64)>> {
        let Normal { kept, factor, .. } = self.normal_equations(conditions)?;

        // The arm's row of (X'WX)^-1.
        let mut unit = vec![0.0; kept.len()];
        unit[kept.len() - 1] = 1.0;
        let inverse_row = factor.solve(&unit);

        let coefficient = |(position, arm): (usize, &ArmRows)| {
            let row = self.row(arm, position);
            let along: f64 = kept.iter().zip(&inverse_row).map(|(&j, inverse)| inverse * row[j]).sum();
            (self.nodes[position], arm.roots[position] * along)
        };
        Some(self.members(conditions).map(coefficient).collect())
    }

    /// The positions in `nodes` of those in an arm, with that arm.
    fn members(&self, conditions: &Conditions) -> impl Iterator<Item = (usize, &ArmRows)> {
        let [active, control] = self.arms.each_ref().map(|arm| Some(arm.condition));

        // Who is in an arm is random, so a branch on it would be mispredicted half of the time. Every
        // node is written, and only members are kept.
        let mut members = vec![(0, false); self.nodes.len()];
        let mut count = 0;
        for (position, &node) in self.nodes.iter().enumerate() {
            let is_control = conditions[node] == control;
            members[count] = (position as u32, is_control);
            count += usize::from(is_control | (conditions[node] == active));
        }

        members.truncate(count);
        members
            .into_iter()
            .map(|(position, is_control)| (position as usize, &self.arms[usize::from(is_control)]))
    }

    fn row<'r>(&self, arm: &'r ArmRows, position: usize) -> &'r [f64] {
        &arm.rows[position * self.width..][..self.width]
    }

    fn normal_equations(&self, conditions: &Conditions) -> Option<Normal> {
        let mut rows = Vec::with_capacity(self.nodes.len() * self.width);
        for (position, arm) in self.members(conditions) {
            rows.extend_from_slice(self.row(arm, position));
        }
        let transposed = MatRef::from_column_major_slice(&rows, self.width, rows.len() / self.width);
        let products = product(1.0, transposed, transposed.transpose());

        let predictors = self.width - 1;
        let (factor, kept) =
            LeastSquares::from_gram_skipping(products.submatrix(0, 0, predictors, predictors));
        let has_arm = kept.last() == Some(&(predictors - 1));
        has_arm.then_some(Normal { products, kept, factor })
    }
}
