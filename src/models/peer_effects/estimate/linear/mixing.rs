//! Split R-hat and effective sample size (Gelman and others, 2013, sections 11.4 and 11.5).

use crate::numeric::describe::{dot, mean, variance};

/// A chain still correlated at this lag has failed already.
const LONGEST_LAG: usize = 5000;

pub struct Mixing {
    pub rhat: f64,
    pub effective_size: f64,
}

impl Mixing {
    /// From chains of one length.
    pub fn new(chains: &[Vec<f64>]) -> Self {
        let halves = Halves::new(chains);
        let length = halves.length;
        let draws = halves.draws();

        let within = halves.autocovariance(0) * length as f64 / (length - 1) as f64;
        let pooled = halves.autocovariance(0) + variance(&halves.means);
        let autocorrelation = |lag| match lag {
            0 => 1.0,
            _ => 1.0 - (within - halves.autocovariance(lag)) / pooled,
        };

        let time = autocorrelation_time(autocorrelation, (length - 1).min(LONGEST_LAG));
        let shortest_time = 1.0 / draws.log10();
        Self { rhat: (pooled / within).sqrt(), effective_size: draws / time.max(shortest_time) }
    }
}

/// Each chain cut in two, so that a drift shows as a gap between chains.
struct Halves {
    length: usize,
    means: Vec<f64>,
    centred: Vec<Vec<f64>>,
}

impl Halves {
    fn new(chains: &[Vec<f64>]) -> Self {
        let length = chains[0].len() / 2;
        let mut halves = Self { length, means: Vec::new(), centred: Vec::new() };

        for chain in chains {
            for half in [&chain[..length], &chain[chain.len() - length..]] {
                let centre = mean(half);
                halves.means.push(centre);
                halves.centred.push(half.iter().map(|draw| draw - centre).collect());
            }
        }
        halves
    }

    fn draws(&self) -> f64 {
        (self.length * self.centred.len()) as f64
    }

    fn autocovariance(&self, lag: usize) -> f64 {
        let products = self.centred.iter().map(|half| dot(&half[lag..], &half[..self.length - lag]));
        products.sum::<f64>() / self.draws()
    }
}

/// Autocorrelations are summed in pairs while those stay positive, and made to fall (Geyer, 1992).
fn autocorrelation_time(autocorrelation: impl Fn(usize) -> f64, lags: usize) -> f64 {
    let mut time = -1.0;
    let mut smallest_pair = f64::INFINITY;

    for lag in (0..lags).step_by(2) {
        let pair = autocorrelation(lag) + autocorrelation(lag + 1);
        if pair <= 0.0 {
            break;
        }
        smallest_pair = pair.min(smallest_pair);
        time += 2.0 * smallest_pair;
    }
    time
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
