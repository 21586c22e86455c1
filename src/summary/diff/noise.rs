//! How far apart two Monte Carlo estimates are, and how often chance alone would put them so far.

use statrs::function::factorial::ln_binomial;

use crate::numeric::distributions::two_sided_p;

/// The chance, over all the results compared, that other draws alone are taken for a change.
const FALSE_ALARMS: f64 = 0.001;

#[derive(Clone, Copy)]
pub struct Measured {
    pub value: f64,
    pub mcse: f64,
    pub replicates: f64,
}

#[derive(Clone, Copy)]
pub struct Distance {
    /// In standard errors of the difference; infinite where neither estimate has any error.
    pub errors: f64,
    p_value: f64,
}

impl Distance {
    pub const NONE: Self = Self { errors: 0.0, p_value: 1.0 };
    const CERTAIN: Self = Self { errors: f64::INFINITY, p_value: 0.0 };

    pub fn between(measure: &str, old: Measured, new: Measured) -> Self {
        let fewer = old.replicates.min(new.replicates);
        let both = old.replicates + new.replicates;

        if fewer < 2.0 || old.value == new.value {
            return Self::NONE;
        }
        if old.value.is_finite() != new.value.is_finite() {
            return Self::CERTAIN;
        }

        // A median among tied values shows no error, yet other draws can tip it to the next value.
        // The mean of the same quantity is in the report too, and is judged in its place.
        if measure.contains("median(") && (old.mcse == 0.0 || new.mcse == 0.0) {
            return Self::NONE;
        }

        let gap = (new.value - old.value).abs();
        if old.mcse == 0.0 && new.mcse == 0.0 && (gap <= 1.0 || gap == 100.0) {
            // Never against always, in a few replicates, has the chance that Fisher's test gives it.
            let p_value = 2.0 * (-ln_binomial(both as u64, fewer as u64)).exp();
            return Self { p_value, ..Self::CERTAIN };
        }

        // One wild replicate moves a root mean square by twice the errors that it moves the square,
        // so such measures are compared as squares and, for ratios, as inverse squares.
        let is_root = ["rmse(", "_se(", "sd(", "sqrt("].iter().any(|root| measure.contains(root));
        let powers: &[i32] = if is_root { &[1, 2, -2] } else { &[1] };
        let errors =
            powers.iter().map(|&power| errors(old.raised(power), new.raised(power))).fold(f64::NAN, f64::min);
        if errors.is_nan() {
            Self::NONE
        } else {
            Self { errors, p_value: two_sided_p(errors, 2.0 * (fewer - 1.0)) }
        }
    }

    /// With Bonferroni's allowance for the number of results `compared`.
    pub fn is_beyond_chance(self, compared: usize) -> bool {
        self.p_value * (compared as f64) < FALSE_ALARMS
    }
}

impl Measured {
    fn raised(self, power: i32) -> Self {
        let mcse = self.mcse * (f64::from(power) * self.value.powi(power - 1)).abs();
        Self { value: self.value.powi(power), mcse, ..self }
    }
}

/// Takes the larger of Welch's error and the pooled one: a short run that met no rare event reports
/// too small an error of its own.
fn errors(old: Measured, new: Measured) -> f64 {
    let squares = |run: Measured| (run.mcse * run.replicates).powi(2);
    let pooled = (squares(old) + squares(new)) / (old.replicates * new.replicates);
    (new.value - old.value).abs() / pooled.max(old.mcse.powi(2) + new.mcse.powi(2)).sqrt()
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::numeric::describe::{mean, std_dev};
    use crate::numeric::random::{Stream, normals};
    use crate::testing::{assert_close, stream};

    fn mean_of(values: &[f64]) -> Measured {
        let replicates = values.len() as f64;
        Measured { value: mean(values), mcse: std_dev(values) / replicates.sqrt(), replicates }
    }

    /// A normal mean, a rare event, and the root mean square of errors that are now and then wild.
    fn run(rng: &mut Stream, replicates: usize) -> [(&'static str, Measured); 3] {
        let z = normals(rng, replicates);
        let rare: Vec<f64> = z.iter().map(|_| f64::from(rng.random_bool(0.05))).collect();
        let squares =
            mean_of(&Vec::from_iter(z.iter().zip(&rare).map(|(z, wild)| (z + 50.0 * wild).powi(2))));
        let root = squares.value.sqrt();
        let rmse = Measured { value: root, mcse: squares.mcse / (2.0 * root), ..squares };
        [("mean(z)", mean_of(&z)), ("mean(rare)", mean_of(&rare)), ("rmse(b)", rmse)]
    }

    #[test]
    fn other_draws_raise_no_more_alarms_than_promised() {
        let mut rng = stream(1);
        for (old, new) in [(5, 5), (20, 20), (100, 100), (20, 400)] {
            let pairs = (0..1000).flat_map(|_| run(&mut rng, old).into_iter().zip(run(&mut rng, new)));
            let distances = pairs.map(|((measure, old), (_, new))| Distance::between(measure, old, new));
            let alarms = distances.filter(|distance| distance.p_value < 0.001).count();
            assert!(alarms <= 6, "{alarms} of 3,000 with {old} and {new} replicates");
        }
    }

    #[test]
    fn the_bar_rises_with_the_number_compared() {
        let at = |value| Measured { value, mcse: 0.1, replicates: 1000.0 };
        let distance = Distance::between("mean(x)", at(0.0), at(0.6));
        assert_close(distance.errors, 0.6 / 0.02f64.sqrt(), 1e-9);
        assert!(distance.is_beyond_chance(10) && !distance.is_beyond_chance(1000));
    }

    #[test]
    fn never_against_always_needs_enough_replicates() {
        let distance = |replicates| {
            let [never, always] = [0.0, 1.0].map(|value| Measured { value, mcse: 0.0, replicates });
            Distance::between("proportion(exact)", never, always)
        };
        assert_close(distance(3.0).p_value, 0.1, 1e-12);
        assert!(distance(20.0).is_beyond_chance(10_000));
    }
}
