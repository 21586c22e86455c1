//! Checks that every fit of influence runs on itself: do its residuals follow degree?
//!
//! Each is a score test at 1%, so a clean fit rarely gets a warning. On a huge network any test rejects,
//! so a finding must also be large enough to matter.

use faer::Mat;

use super::degree::{Degrees, Projection, by_stratum};
use super::fit::Fit;
use crate::numeric::describe::{add_scaled, centred_squares, dot, mean};
use crate::numeric::distributions::chi_square_p;
use crate::numeric::least_squares::LeastSquares;
use crate::text::{count, p_in_words, percent};

const LEVEL: f64 = 0.01;
/// A mean that follows degree matters if it is this share of the residual variance, or moves an estimate.
const MATERIAL_SHARE: f64 = 0.01;
/// A variance that follows degree matters if its standard deviation over nodes is this share of its mean.
const MATERIAL_SPREAD: f64 = 0.1;

/// A fitted model, on the nodes that the `Degrees` are of.
pub struct Checked<'a> {
    /// Orthogonal to `x`.
    pub residuals: &'a [f64],
    pub x: &'a Mat<f64>,
    pub least_squares: &'a LeastSquares,
    /// For a model whose parameters of influence are not among the columns of `x`.
    pub influence: Option<Influence<'a>>,
}

/// Parameters of influence soak up part of a mean that follows degree, which the tests must allow for.
pub struct Influence<'a> {
    /// The derivative of the expected influence on each node by each parameter, with `x` projected out.
    pub directions: &'a Mat<f64>,
    /// The parameters' block of the inverse information under equal variances.
    pub covariance: Mat<f64>,
    /// For each parameter, the least change that matters.
    pub material_changes: Vec<f64>,
}

/// What the checks found. Each is absent if it passed, or if the design already has its columns.
#[derive(Debug, Clone, Default)]
pub struct DegreeChecks {
    pub mean: Option<MeanTrend>,
    /// The mean of the nodes that follow nobody is off, so the estimates depend on the response's origin.
    pub origin: Option<MeanTrend>,
    pub variance: Option<VarianceTrend>,
    nodes_without_followees: usize,
}

#[derive(Debug, Clone, Copy)]
pub struct MeanTrend {
    pub p_value: f64,
    /// Of the residual variance.
    pub share: f64,
}

#[derive(Debug, Clone, Copy)]
pub struct VarianceTrend {
    pub p_value: f64,
    pub rises: bool,
}

impl DegreeChecks {
    pub fn run(degrees: &Degrees, fit: &Checked<'_>) -> Self {
        let variance = variance_trend(degrees, fit.residuals);
        let mut checks =
            Self { variance, nodes_without_followees: degrees.nodes_without_followees(), ..Self::default() };

        // The indicator of following nobody comes first, so it is kept unless the design has it.
        let projection = degrees.project(fit.x, fit.least_squares, degrees.all_columns());
        let scores = MeanScores::new(degrees, fit, projection);
        checks.mean = scores.test(scores.columns.len());
        if degrees.column_of_no_followees().is_some_and(|column| scores.columns.first() == Some(&column)) {
            checks.origin = scores.test(1);
        }
        checks
    }

    /// For a model that checks its mean in another way.
    pub fn of_variance(degrees: &Degrees, residuals: &[f64]) -> Self {
        Self { variance: variance_trend(degrees, residuals), ..Self::default() }
    }

    /// Warns of a mean that follows degree and of a tie to the origin, both of which `adjust: degree` mends.
    /// `estimates` names what is at stake, such as "rho".
    pub fn warn_of_mean(&self, estimates: &str, fit: &mut Fit) {
        if let Some(trend) = self.mean {
            let text = format!(
                "The mean of the residuals follows the nodes' degrees, which explain {} of their variance ({}). \
                 That can pass for influence where there is none, so do not trust {estimates}. Set `adjust: degree`.",
                percent(trend.share),
                p_in_words(trend.p_value)
            );
            fit.warn("mean follows degree", text);
        }

        if let Some(trend) = self.origin {
            let text = format!(
                "The fit misses the mean of the {} without followees ({}). Their zero rows tie {estimates} to the \
                 response's origin: adding a constant to the response would change the result. Set `adjust: degree`, \
                 which gives them a mean of their own.",
                count(self.nodes_without_followees, "node"),
                p_in_words(trend.p_value)
            );
            fit.warn("nodes that follow nobody", text);
        }
    }

    /// Warns of a variance that follows degree. `advice` says what that harms in this model, and what to set.
    pub fn warn_of_variance(&self, advice: &str, fit: &mut Fit) {
        let Some(trend) = self.variance else { return };
        let direction = if trend.rises { "rises" } else { "falls" };

        let text = format!(
            "The variance of the residuals {direction} with the nodes' degrees ({}). {advice}",
            p_in_words(trend.p_value)
        );
        fit.warn("variance follows degree", text);
    }
}

/// The scores of the degree columns D, were they added to the model.
struct MeanScores<'a> {
    degrees: &'a Degrees,
    fit: &'a Checked<'a>,
    columns: Vec<usize>,
    variance: f64,
    /// D' e.
    scores: Vec<f64>,
    /// Their covariance under equal variances, over that variance.
    gram: Mat<f64>,
    /// How far each parameter of influence moves to soak up one unit of each column.
    soaked_up: Mat<f64>,
}

impl<'a> MeanScores<'a> {
    fn new(degrees: &'a Degrees, fit: &'a Checked<'a>, projection: Projection) -> Self {
        let Projection { columns, mut gram } = projection;
        let variance = dot(fit.residuals, fit.residuals) / fit.residuals.len() as f64;
        let products = |values: &[f64]| -> Vec<f64> {
            let all = degrees.products(values);
            columns.iter().map(|&column| all[column]).collect()
        };

        let mut soaked_up = Mat::zeros(0, columns.len());
        if let Some(Influence { directions, covariance, .. }) = &fit.influence {
            let mut overlap = Mat::zeros(columns.len(), directions.ncols());
            for k in 0..directions.ncols() {
                overlap.col_as_slice_mut(k).copy_from_slice(&products(directions.col_as_slice(k)));
            }
            soaked_up = covariance * overlap.transpose() * variance.recip();
            gram -= &overlap * &soaked_up;
        }

        let scores = products(fit.residuals);
        Self { degrees, fit, columns, variance, scores, gram, soaked_up }
    }

    /// Tests the first `count` columns.
    fn test(&self, count: usize) -> Option<MeanTrend> {
        if count == 0 {
            return None;
        }
        let scores = &self.scores[..count];
        let gram = self.gram.submatrix(0, 0, count, count);

        let coefficients = LeastSquares::from_gram(gram).ok()?.solve(scores);
        let statistic = dot(&coefficients, scores) / self.variance;
        let share = (statistic / self.fit.residuals.len() as f64).min(1.0);
        let matters = share >= MATERIAL_SHARE || self.moves_an_estimate(&coefficients);
        if !(matters && chi_square_p(statistic, count as f64) < LEVEL) {
            return None;
        }

        // A variance that follows degree would pass for a mean. Ruling that out costs more, so it comes last.
        let covariance = gram * self.variance + self.excess_from_unequal_variances(count);
        let statistic = LeastSquares::from_gram(covariance.as_ref()).ok()?.inverse_form(scores.to_vec());
        let p_value = chi_square_p(statistic, count as f64);
        (p_value < LEVEL).then_some(MeanTrend { p_value, share })
    }

    fn moves_an_estimate(&self, coefficients: &[f64]) -> bool {
        let Some(influence) = &self.fit.influence else { return false };

        influence.material_changes.iter().enumerate().any(|(k, &material)| {
            let change: f64 =
                coefficients.iter().enumerate().map(|(l, value)| self.soaked_up[(k, l)] * value).sum();
            change.abs() >= material
        })
    }

    /// What the scores' covariance gains if each stratum has a variance of its own.
    fn excess_from_unequal_variances(&self, count: usize) -> Mat<f64> {
        let Checked { residuals, x, least_squares, influence } = self.fit;

        let mut columns = Vec::new();
        for (l, &column) in self.columns[..count].iter().enumerate() {
            let mut left = least_squares.regress(x, &self.degrees.column(column)).residuals;
            if let Some(Influence { directions, .. }) = influence {
                for k in 0..directions.ncols() {
                    add_scaled(&mut left, -self.soaked_up[(k, l)], directions.col_as_slice(k));
                }
            }
            columns.push(left);
        }

        let variances = variances_within(&self.degrees.stratum_of_each_node(), residuals);
        let mut excess = Mat::zeros(count, count);
        for (k, column) in columns.iter().enumerate() {
            let weigh = |(value, variance): (&f64, &f64)| value * (variance - self.variance);
            let weighted: Vec<f64> = column.iter().zip(&variances).map(weigh).collect();
            for (l, other) in columns.iter().enumerate() {
                excess[(k, l)] = dot(&weighted, other);
            }
        }
        excess
    }
}

/// For each node, the variance of the residuals in its stratum.
fn variances_within(strata: &[usize], residuals: &[f64]) -> Vec<f64> {
    let members = by_stratum(strata, residuals.iter().copied());
    let variances: Vec<f64> =
        members.iter().map(|values| centred_squares(values) / values.len() as f64).collect();
    strata.iter().map(|&stratum| variances[stratum]).collect()
}

/// n R^2 of the squared residuals on the two log degrees (Koenker, 1981).
fn variance_trend(degrees: &Degrees, residuals: &[f64]) -> Option<VarianceTrend> {
    let nodes = residuals.len() as f64;
    let squares: Vec<f64> = residuals.iter().map(|residual| residual * residual).collect();
    let variance = mean(&squares);

    let logs = degrees.logs();
    let means = logs.map(mean);
    let varying: Vec<usize> = (0..2).filter(|&k| centred_squares(logs[k]) > 1e-8 * nodes).collect();
    let gram = Mat::from_fn(varying.len(), varying.len(), |k, l| {
        dot(logs[varying[k]], logs[varying[l]]) - nodes * means[varying[k]] * means[varying[l]]
    });
    let (regression, kept) = LeastSquares::from_gram_skipping(gram.as_ref());
    let product = |&k: &usize| dot(logs[varying[k]], &squares) - nodes * means[varying[k]] * variance;
    let products: Vec<f64> = kept.iter().map(product).collect();

    let strongest = products.iter().copied().max_by(|a, b| a.abs().total_cmp(&b.abs()))?;
    let explained = regression.inverse_form(products);
    let p_value = chi_square_p(nodes * explained / centred_squares(&squares), kept.len() as f64);
    let spread = (explained / nodes).sqrt() / variance;
    (p_value < LEVEL && spread >= MATERIAL_SPREAD)
        .then_some(VarianceTrend { p_value, rises: strongest > 0.0 })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::random::normals;
    use crate::testing::stream;

    /// Checks a fit of the mean alone, where `response` takes a node's degree and a normal draw.
    fn check(nodes: usize, seed: u64, response: impl Fn(f64, f64) -> f64) -> DegreeChecks {
        let out_degrees: Vec<f64> = (0..nodes).map(|node| ((node % 20).pow(2) / 8) as f64).collect();
        let in_degrees: Vec<f64> = (0..nodes).map(|node| (node % 7) as f64).collect();
        let draws = normals(&mut stream(seed), nodes);
        let y: Vec<f64> =
            out_degrees.iter().zip(draws).map(|(&degree, draw)| response(degree, draw)).collect();

        let x = Mat::full(nodes, 1, 1.0);
        let least_squares = LeastSquares::from_design(x.as_ref()).unwrap();
        let residuals = least_squares.regress(&x, &y).residuals;
        let fit = Checked { residuals: &residuals, x: &x, least_squares: &least_squares, influence: None };
        DegreeChecks::run(&Degrees::new(&out_degrees, &in_degrees), &fit)
    }

    /// In 200 samples, how many find a mean, an origin and a variance.
    fn findings(response: impl Fn(f64, f64) -> f64) -> [usize; 3] {
        let checks: Vec<DegreeChecks> = (0..200).map(|seed| check(400, seed, &response)).collect();
        let count = |found: fn(&DegreeChecks) -> bool| checks.iter().filter(|checks| found(checks)).count();
        [count(|c| c.mean.is_some()), count(|c| c.origin.is_some()), count(|c| c.variance.is_some())]
    }

    #[test]
    fn each_check_finds_its_own_fault_and_rarely_another() {
        assert!(findings(|_, draw| draw).iter().sum::<usize>() <= 10);

        let [mean, _, variance] = findings(|degree, draw| 0.4 * degree.ln_1p() + draw);
        assert!(mean >= 195 && variance <= 20, "{mean} {variance}");

        let [mean, origin, variance] = findings(|degree, draw| draw / (1.0 + degree).sqrt());
        assert!(mean <= 10 && origin <= 10 && variance >= 195, "{mean} {origin} {variance}");

        let [_, origin, _] = findings(|degree, draw| f64::from(degree == 0.0) + draw);
        assert!(origin >= 195, "{origin}");
    }

    #[test]
    fn a_trend_too_slight_to_matter_is_passed_over() {
        let slight = check(200_000, 1, |degree, draw| 0.03 * degree.ln_1p() + draw * (1.0 + 0.001 * degree));
        assert!(slight.mean.is_none() && slight.origin.is_none() && slight.variance.is_none());
    }
}
