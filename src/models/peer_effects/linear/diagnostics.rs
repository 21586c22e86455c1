//! Split R-hat and effective sample size (Gelman and others, 2013, sections 11.4 and 11.5).

use crate::numeric::describe::{dot, mean, variance};

/// A chain still correlated at this lag has failed already.
const LONGEST_LAG: usize = 5000;

pub struct Mixing {
    pub rhat: f64,
    pub effective_size: f64,
}

impl Mixing {
    /// From chains of one length. Autocorrelations are summed in pairs while those stay positive, and
    /// made to fall (Geyer, 1992).
    pub fn new(chains: &[Vec<f64>]) -> Self {
        let n = chains[0].len() / 2;
        let halves = chains.iter().flat_map(|chain| [&chain[..n], &chain[chain.len() - n..]]);
        let means: Vec<f64> = halves.clone().map(mean).collect();
        let centred: Vec<Vec<f64>> =
            halves.zip(&means).map(|(half, mean)| half.iter().map(|x| x - mean).collect()).collect();
        let draws = (n * centred.len()) as f64;
        let covariance =
            |lag: usize| centred.iter().map(|half| dot(&half[lag..], &half[..n - lag])).sum::<f64>() / draws;
        let within = covariance(0) * n as f64 / (n - 1) as f64;
        let pooled = covariance(0) + variance(&means);
        let correlation = |lag| if lag == 0 { 1.0 } else { 1.0 - (within - covariance(lag)) / pooled };
        let (mut time, mut ceiling) = (-1.0, f64::INFINITY);
        for lag in (0..(n - 1).min(LONGEST_LAG)).step_by(2) {
            let pair = correlation(lag) + correlation(lag + 1);
            if pair <= 0.0 {
                break;
            }
            ceiling = pair.min(ceiling);
            time += 2.0 * ceiling;
        }
        Self { rhat: (pooled / within).sqrt(), effective_size: draws / f64::max(time, 1.0 / draws.log10()) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::random::normals;
    use crate::testing::{assert_close, stream};

    fn autoregression(seed: u64, correlation: f64) -> Vec<f64> {
        let mut chain = normals(&mut stream(seed), 10_000);
        (1..chain.len()).for_each(|t| chain[t] += correlation * chain[t - 1]);
        chain
    }

    #[test]
    fn an_autoregression_has_its_known_effective_size() {
        for correlation in [0.0, 0.8] {
            let mixing = Mixing::new(&[1, 2, 3, 4].map(|seed| autoregression(seed, correlation)));
            let expected = 40_000.0 * (1.0 - correlation) / (1.0 + correlation);
            assert_close(mixing.effective_size / expected, 1.0, 0.1);
            assert_close(mixing.rhat, 1.0, 0.003);
        }
    }

    #[test]
    fn splitting_finds_a_shift_within_one_chain() {
        let mut chain = autoregression(1, 0.0);
        chain[5000..].iter_mut().for_each(|x| *x += 2.0);
        let mixing = Mixing::new(&[chain]);
        assert_close(mixing.rhat, 3f64.sqrt(), 0.03);
        assert!(mixing.effective_size < 10.0);
    }
}
