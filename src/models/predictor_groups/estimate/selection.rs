//! Choosing predictors on one half of the rows: screens, a penalised fit, then tests.

use statrs::distribution::{ContinuousCDF, FisherSnedecor};

use super::regression::Regression;
use crate::error::Result;
use crate::models::predictor_groups::predictors::Predictors;
use crate::models::predictor_groups::settings::{Selection, Settings, TTests};
use crate::numeric::dense::{centre, gram, restricted};
use crate::numeric::describe::{centred_squares, dot, largest};
use crate::numeric::least_squares::LeastSquares;
use crate::numeric::penalised::{Penalty, Rows, cross_validate};
use crate::system::limits::require_memory;

pub struct Selector<'a> {
    settings: &'a Settings,
    predictors: &'a Predictors,
    /// What is left after the screens that are the same for every split.
    candidates: Vec<usize>,
}

pub struct Selected {
    pub predictors: Vec<usize>,
    /// The penalty that cross-validation chose.
    pub lambda: Option<f64>,
    pub converged: bool,
}

impl<'a> Selector<'a> {
    pub fn new(settings: &'a Settings, predictors: &'a Predictors) -> Self {
        let mut selector = Self { settings, predictors, candidates: (0..predictors.count()).collect() };
        selector.candidates = selector.strongest(settings.screen.variance, centred_squares);
        if settings.screen.all_rows {
            selector.candidates = selector.most_correlated(&Vec::from_iter(0..predictors.rows()));
        }
        selector
    }

    /// The `kept` candidates of greatest strength, a factor being as strong as its strongest level.
    fn strongest(&self, kept: Option<usize>, strength: impl Fn(&[f64]) -> f64) -> Vec<usize> {
        let Some(kept) = kept.filter(|&kept| kept < self.candidates.len()) else {
            return self.candidates.clone();
        };
        let of_predictor = |&predictor: &usize| {
            let columns = self.predictors.span(predictor).map(|j| self.predictors.column(j));
            columns.map(&strength).fold(0.0, f64::max)
        };
        let strengths: Vec<f64> = self.candidates.iter().map(of_predictor).collect();

        let mut positions = largest(&strengths, kept);
        positions.sort_unstable();
        positions.into_iter().map(|position| self.candidates[position]).collect()
    }

    fn most_correlated(&self, rows: &[usize]) -> Vec<usize> {
        let centred = |column: &[f64]| {
            let mut values: Vec<f64> = rows.iter().map(|&row| column[row]).collect();
            centre(&mut values);
            values
        };
        let response = centred(&self.predictors.response);
        self.strongest(self.settings.screen.correlation, |column| {
            let values = centred(column);
            dot(&values, &response).abs() / dot(&values, &values).sqrt()
        })
    }

    /// `rows` must be in random order.
    pub fn select(&self, rows: &[usize]) -> Result<Selected> {
        let penalty = match self.settings.selection {
            Selection::Scad => Penalty::Scad,
            Selection::Mcp => Penalty::Mcp,
            Selection::Lasso => Penalty::Lasso,
            Selection::Given | Selection::None => {
                return Ok(Selected { predictors: self.candidates.clone(), lambda: None, converged: true });
            }
        };

        let screened = self.most_correlated(rows);
        let columns = self.predictors.columns_of(&screened);
        require_memory(Rows::bytes_needed(rows.len(), columns.len(), self.settings.folds), "selection")
            .map_err(|error| error.hint("keep fewer predictors with `screen`"))?;

        let x: Vec<&[f64]> = columns.iter().map(|&j| self.predictors.column(j)).collect();
        let gathered = Rows::gather(&x, &self.predictors.response, rows);
        let solution = cross_validate(&gathered, penalty, self.settings.folds);

        let chosen = self.with_a_coefficient(&screened, &solution.coefficients);
        Ok(Selected {
            predictors: self.significant(chosen, rows),
            lambda: Some(solution.lambda),
            converged: solution.converged,
        })
    }

    /// Those of `predictors` that have a column whose coefficient is not zero.
    fn with_a_coefficient(&self, predictors: &[usize], mut coefficients: &[f64]) -> Vec<usize> {
        let mut chosen = Vec::new();
        for &predictor in predictors {
            let (own, later) = coefficients.split_at(self.predictors.span(predictor).len());
            if own.iter().any(|&coefficient| coefficient != 0.0) {
                chosen.push(predictor);
            }
            coefficients = later;
        }
        chosen
    }

    /// Those that a least-squares fit confirms. A factor's F test is the t-test of all its levels at once.
    fn significant(&self, mut chosen: Vec<usize>, rows: &[usize]) -> Vec<usize> {
        let level = match self.settings.t_tests {
            TTests::Bonferroni => self.settings.alpha / chosen.len() as f64,
            TTests::Plain => self.settings.alpha,
            TTests::None => return chosen,
        };

        let columns = self.predictors.columns_of(&chosen);
        let regression = Regression::from_gram(&gram(1.0, &self.predictors.centred(&columns, rows)));
        let kept = &regression.kept;
        let degrees_of_freedom = rows.len() as f64 - kept.len() as f64 - 1.0;
        if degrees_of_freedom < 1.0 {
            return chosen;
        }

        chosen.retain(|&predictor| {
            let span = self.predictors.span(predictor);
            let own = Vec::from_iter((0..kept.len()).filter(|&k| span.contains(&columns[kept[k]])));
            p_value(&regression, &own, degrees_of_freedom) < level
        });
        chosen
    }
}

/// Of the hypothesis that these coefficients are all zero. It is 1 if there are none to test.
fn p_value(regression: &Regression, tested: &[usize], degrees_of_freedom: f64) -> f64 {
    let block = restricted(regression.inverse.as_ref(), tested);
    let Ok(factor) = LeastSquares::from_gram(block.as_ref()) else { return 1.0 };
    let Ok(null) = FisherSnedecor::new(tested.len() as f64, degrees_of_freedom) else { return 1.0 };

    let wald = factor.inverse_form(tested.iter().map(|&k| regression.coefficients[k]).collect());
    let sigma2 = regression.residual_squares / degrees_of_freedom;
    let statistic = wald / tested.len() as f64 / sigma2;

    if statistic.is_nan() { 1.0 } else { null.sf(statistic.min(1e100)) }
}

#[cfg(test)]
mod tests {
    use faer::Mat;

    use super::*;
    use crate::numeric::distributions::two_sided_p;
    use crate::testing::assert_close;

    #[test]
    fn tests_have_their_closed_forms() {
        let inverse = Mat::from_fn(2, 2, |i, j| if i == j { 0.5 } else { 0.25 });
        let regression =
            Regression { kept: vec![0, 1], coefficients: vec![1.0, 2.0], inverse, residual_squares: 20.0 };
        assert_close(p_value(&regression, &[1], 10.0), two_sided_p(2.0, 10.0), 1e-10);
        // F = 2 on 2 and 10 degrees of freedom, whose tail is (1 + 2F / 10)^-5.
        assert_close(p_value(&regression, &[0, 1], 10.0), 1.4f64.powi(-5), 1e-10);
        assert_eq!(p_value(&regression, &[], 10.0), 1.0);
    }
}
