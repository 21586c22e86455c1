//! A measure's value and Monte Carlo error, accumulated a batch at a time.

use super::measure::{Aggregate, Measure};
use super::quantity;
use crate::error::{Error, Result};
use crate::models::Record;
use crate::numeric::describe::{dot, quantile, sorted};

const Z_95: f64 = 1.959_963_984_540_054;

#[derive(Debug, Clone, Copy)]
pub struct Estimate {
    pub value: f64,
    /// NaN for real data.
    pub mcse: f64,
    /// The replicates that did not fail and gave every value that the measure needs.
    pub replicates: usize,
    /// Set for a multiple of a proportion.
    pub proportion_scale: Option<f64>,
    /// Set for a multiple of a mean whose values were all 0 or 1, which may be a proportion.
    pub binary_scale: Option<f64>,
}

impl Estimate {
    pub const ABSENT: Self =
        Self { value: f64::NAN, mcse: f64::NAN, replicates: 0, proportion_scale: None, binary_scale: None };

    /// A 95% Monte Carlo interval, which for a proportion stays within its range.
    pub fn interval(self) -> (f64, f64) {
        let unbounded = (f64::NEG_INFINITY, f64::INFINITY);
        let (least, most) = self.proportion_scale.map_or(unbounded, |scale| (scale.min(0.0), scale.max(0.0)));
        let end = |sign: f64| (self.value + sign * Z_95 * self.mcse).clamp(least, most);
        (end(-1.0), end(1.0))
    }
}

/// Running means and co-moments (Welford, 1962) of two features per leaf: its distance from its
/// first value, and that squared. Only a median needs the values themselves.
pub struct Accumulator {
    measure: Measure,
    count: usize,
    all_binary: bool,
    origins: Vec<f64>,
    means: Vec<f64>,
    co_moments: Vec<f64>,
    kept: Vec<Vec<f64>>,
    /// The sum of each leaf's infinite values, which would turn the running moments to NaN.
    infinities: Vec<f64>,
}

/// A leaf's value, how it depends on its two features' means, and any error of its own.
struct Linearised {
    value: f64,
    slopes: [f64; 2],
    own_error: f64,
}

impl Accumulator {
    pub fn new(measure: Measure) -> Self {
        let leaves = measure.leaves.len();
        Self {
            measure,
            count: 0,
            all_binary: true,
            origins: Vec::new(),
            means: vec![0.0; 2 * leaves],
            co_moments: vec![0.0; 4 * leaves * leaves],
            kept: vec![Vec::new(); leaves],
            infinities: vec![0.0; leaves],
        }
    }

    pub fn add(&mut self, records: &[&Record]) -> Result<()> {
        let values = |leaf: &super::measure::Leaf| quantity::evaluate(&leaf.quantity, records);
        let columns = self.measure.leaves.iter().map(values).collect::<Result<Vec<_>>>()?;
        let mut gaps = vec![0.0; self.means.len()];
        for row in (0..records.len()).filter(|&row| columns.iter().all(|column| !column[row].is_nan())) {
            if self.count == 0 {
                self.origins = columns
                    .iter()
                    .map(|column| if column[row].is_finite() { column[row] } else { 0.0 })
                    .collect();
            }
            self.count += 1;
            for (at, leaf) in self.measure.leaves.iter().enumerate() {
                let value = columns[at][row];
                self.all_binary &= value == 0.0 || value == 1.0;
                let mut distance = value - self.origins[at];
                if leaf.aggregate == Aggregate::Median {
                    self.kept[at].push(value);
                    distance = 0.0;
                } else if leaf.aggregate == Aggregate::Proportion && value != 0.0 && value != 1.0 {
                    return Err(Error::input(format!(
                        "`proportion` needs values of 0 or 1, and met {value}"
                    ))
                    .hint("use `mean`, or a comparison such as `proportion(x > 0)`"));
                } else if value.is_infinite() {
                    self.infinities[at] += value;
                    distance = 0.0;
                }
                gaps[2 * at] = distance - self.means[2 * at];
                gaps[2 * at + 1] = distance * distance - self.means[2 * at + 1];
            }
            let n = self.count as f64;
            for (i, gap) in gaps.iter().enumerate() {
                self.means[i] += gap / n;
                for (j, other) in gaps.iter().enumerate() {
                    self.co_moments[i * gaps.len() + j] += gap * other * (n - 1.0) / n;
                }
            }
        }
        Ok(())
    }

    fn linearise(&self, leaf: usize) -> Linearised {
        let (n, first) = (self.count as f64, self.means[2 * leaf]);
        let plain = |value, slopes| Linearised { value, slopes, own_error: 0.0 };
        match self.measure.leaves[leaf].aggregate {
            aggregate if self.infinities[leaf] != 0.0 => {
                let value = if aggregate == Aggregate::Sd { f64::INFINITY } else { self.infinities[leaf] };
                Linearised { value, slopes: [0.0; 2], own_error: f64::NAN }
            }
            Aggregate::Mean => plain(self.origins[leaf] + first, [1.0, 0.0]),
            Aggregate::Proportion => plain(((self.origins[leaf] + first) * n).round() / n, [1.0, 0.0]),
            Aggregate::Sd => {
                let sd = (self.co_moments[2 * leaf * (self.means.len() + 1)] / (n - 1.0)).sqrt();
                plain(sd, if sd > 0.0 { [-first / sd, 0.5 / sd] } else { [0.0; 2] })
            }
            Aggregate::Median => {
                // From the distribution-free 95% interval (McKean and Schrader, 1984).
                let (values, reach) = (sorted(&self.kept[leaf]), Z_95 * 0.5 / n.sqrt());
                let own_error =
                    (quantile(&values, 0.5 + reach) - quantile(&values, 0.5 - reach)) / (2.0 * Z_95);
                Linearised { value: quantile(&values, 0.5), slopes: [0.0; 2], own_error }
            }
        }
    }

    /// The variance of a weighted sum of the features' means.
    fn variance(&self, weights: &[f64]) -> f64 {
        let rows = self.co_moments.chunks(weights.len()).zip(weights).filter(|(_, weight)| **weight != 0.0);
        let n = self.count as f64;
        rows.map(|(row, weight)| weight * dot(row, weights)).sum::<f64>().abs() / (n * (n - 1.0))
    }

    /// The error comes from the delta method, with a median taken as independent of other leaves.
    pub fn finish(&self) -> Result<Estimate> {
        let proportion_scale = self.measure.multiple_of(Aggregate::Proportion);
        let binary_scale = self.measure.multiple_of(Aggregate::Mean).filter(|_| self.all_binary);
        if self.count == 0 {
            return Ok(Estimate::ABSENT);
        }
        let leaves: Vec<Linearised> = (0..self.kept.len()).map(|leaf| self.linearise(leaf)).collect();
        let (mut weights, mut own_variance, mut value) = (Vec::new(), 0.0, f64::NAN);
        for (at, leaf) in leaves.iter().enumerate() {
            let mut alone = vec![0.0; self.means.len()];
            alone[2 * at..2 * at + 2].copy_from_slice(&leaf.slopes);
            let step = 1e-3 * (self.variance(&alone).sqrt() + leaf.own_error);
            let mut points: Vec<Vec<f64>> = leaves.iter().map(|leaf| vec![leaf.value; 3]).collect();
            points[at] = vec![leaf.value, leaf.value - step, leaf.value + step];
            let found = self.measure.at(&points)?;
            let slope = if step == 0.0 { 0.0 } else { (found[2] - found[1]) / (2.0 * step) };
            weights.extend(leaf.slopes.map(|inner| slope * inner));
            own_variance += (slope * leaf.own_error).powi(2);
            value = found[0];
        }
        let mcse = match proportion_scale {
            Some(scale) => {
                scale.abs() * (leaves[0].value * (1.0 - leaves[0].value) / self.count as f64).sqrt()
            }
            None => (self.variance(&weights) + own_variance).sqrt(),
        };
        Ok(Estimate { value, mcse, replicates: self.count, proportion_scale, binary_scale })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::models::Term;
    use crate::numeric::describe::{mean, std_dev};
    use crate::numeric::random::normals;
    use crate::testing::{assert_close, stream};

    /// Estimates of a truth of 1, with bias 0.5, spread 2 and a stated error of 2.
    fn records(seed: u64, count: usize) -> Vec<Record> {
        let record = |z: f64| Record {
            terms: vec![Term { truth: 1.0, ..Term::normal("b[x]", 1.5 + 2.0 * z, 2.0) }],
            stats: vec![("z".to_owned(), z)],
            ..Record::default()
        };
        normals(&mut stream(seed), count).into_iter().map(record).collect()
    }

    fn estimate(text: &str, records: &[Record]) -> Estimate {
        let mut accumulator = Accumulator::new(Measure::parse(text).unwrap());
        records.chunks(64).for_each(|batch| accumulator.add(&Vec::from_iter(batch)).unwrap());
        accumulator.finish().unwrap()
    }

    #[test]
    fn a_mean_has_the_textbook_error() {
        let records = records(1, 200);
        let z: Vec<f64> = records.iter().map(|record| record.stats[0].1).collect();
        let found = estimate("100 * mean(z)", &records);
        assert_close(found.value, 100.0 * mean(&z), 1e-10);
        assert_close(found.mcse, 100.0 * std_dev(&z) / 200f64.sqrt(), 1e-8);
    }

    #[test]
    fn every_measure_finds_its_target_with_an_error_that_matches_its_spread() {
        let studies: Vec<Vec<Record>> = (0..200).map(|seed| records(seed, 200)).collect();
        for (text, target) in [
            ("bias(b[x])", 0.5),
            ("bias(b[*])", 0.5),
            ("empirical_se(b[x])", 2.0),
            ("rmse(b[x])", 4.25f64.sqrt()),
            ("100 * coverage(b[x])", 94.28),
            ("rejection(b[x], 0.1)", 0.1937),
            ("median(z)", 0.0),
            ("model_se(b[x]) / sd(b[x])", 1.0),
            ("mean(b[x]) - mean(z)", 1.5),
        ] {
            let found: Vec<Estimate> = studies.iter().map(|records| estimate(text, records)).collect();
            let (values, errors): (Vec<f64>, Vec<f64>) = found.iter().map(|e| (e.value, e.mcse)).unzip();
            assert_close(mean(&values), target, 4.0 * std_dev(&values) / 200f64.sqrt());
            assert_close(mean(&errors) / std_dev(&values), 1.0, 0.15);
        }
    }

    #[test]
    fn an_infinite_value_shows_in_a_mean_and_not_in_a_median() {
        let records = records(1, 200);
        assert_eq!(estimate("mean(log(z > -2))", &records).value, f64::NEG_INFINITY);
        assert_eq!(estimate("median(log(z > -2))", &records).value, 0.0);
    }

    #[test]
    fn a_star_outside_brackets_is_part_of_a_name() {
        let terms = vec![Term::point("I(a*b)", 1.0), Term::point("I(a/b)", 3.0)];
        assert_eq!(estimate("mean(`I(a*b)`)", &[Record { terms, ..Record::default() }]).value, 1.0);
    }

    #[test]
    fn mistakes_are_explained() {
        let message = |text| Measure::parse(text).unwrap_err().to_string();
        assert!(message("mean(scale(x))").contains("cannot be used in a measure"));
        assert!(message("rejection(b, 5)").contains("between 0 and 1"));
        assert!(message("tpr").contains("as in `mean(tpr)`"));
        assert!(message("medain(tpr)").contains("did you mean `median`?"));
    }
}
