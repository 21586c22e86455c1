//! The samplers against calibration, exact conditionals and NumPy.

use rand::RngExt;
use rand_distr::{Gamma, StandardNormal};

use super::influence::Conditional;
use super::problem::{Conjugate, Parameters, Problem};
use super::sampler;
use crate::models::peer_effects::response::poisson;
use crate::models::peer_effects::settings::{Linear, Prior};
use crate::numeric::describe::{mean, std_dev};
use crate::numeric::distributions::chi_square_p;
use crate::testing::{assert_close, settings, stream};

fn values(at: &Parameters) -> [f64; 4] {
    [at.tau, at.gamma, at.mu, at.sigma2]
}

fn layout(nodes: usize) -> (Vec<bool>, Vec<f64>) {
    (0..nodes).map(|i| (i % 4 == 0, 1.2 * (i % 5) as f64)).unzip()
}

/// Simulation-based calibration (Talts and others, 2018): when the truth is drawn from the prior, its
/// rank among posterior draws is uniform. Returns the least of the four parameters' p-values.
///
/// The prior has sigma near 3, where the missing factor matters, and gamma about as large as sigma,
/// where short chains mix.
fn calibration(sampler: &str, thinning: usize) -> f64 {
    const RANKS: usize = 8;
    const DATASETS: usize = 1200;
    let prior = Conjugate { shape: 3.0, scale: 24.0, variance: 0.5 };
    let linear: Linear = settings(&format!("{{{sampler}, warmup: 100, sweeps: {}}}", (RANKS - 1) * thinning));
    let (treated, kappa) = layout(12);

    let mut rng = stream(1);
    let mut counts = [[0.0; RANKS]; 4];
    for _ in 0..DATASETS {
        let sigma2 = prior.scale / rng.sample(Gamma::new(prior.shape, 1.0).unwrap());
        let [tau, gamma, mu] =
            [(); 3].map(|()| (prior.variance * sigma2).sqrt() * rng.sample::<f64, _>(StandardNormal));
        let outcome = |(&z, &kappa): (&bool, &f64)| {
            let noise = sigma2.sqrt() * rng.sample::<f64, _>(StandardNormal);
            mu + tau * f64::from(z) + gamma * poisson(kappa, &mut rng) + noise
        };
        let outcome: Vec<f64> = treated.iter().zip(&kappa).map(outcome).collect();
        let mut problem = Problem::new(&outcome, &treated, kappa.clone(), Prior::Paper).unwrap();
        problem.prior = prior;
        let draws = sampler::run(&linear, &problem, &mut rng).unwrap();
        for (term, truth) in [tau, gamma, mu, sigma2].into_iter().enumerate() {
            let rank = draws.iter().step_by(thinning).filter(|draw| values(draw)[term] < truth).count();
            counts[term][rank] += 1.0;
        }
    }
    let expected = (DATASETS / RANKS) as f64;
    let statistic =
        |counts: [f64; RANKS]| counts.iter().map(|count| (count - expected).powi(2) / expected).sum();
    counts.map(|counts| chi_square_p(statistic(counts), (RANKS - 1) as f64)).into_iter().fold(1.0, f64::min)
}

#[test]
fn every_corrected_sampler_is_calibrated() {
    for (sampler, thinning) in [("sampler: gibbs", 15), ("sampler: walk", 80), ("sampler: marginal", 10)] {
        let p = calibration(sampler, thinning);
        assert!(p > 0.0025, "{sampler}: p = {p}");
    }
}

#[test]
fn the_sampler_as_printed_is_not_calibrated() {
    let p = calibration("sampler: walk, corrected: false", 80);
    assert!(p < 1e-9, "p = {p}");
}

#[test]
fn both_updates_leave_an_influence_with_its_conditional_distribution() {
    let at = Parameters { tau: 0.0, gamma: -0.6, mu: 0.3, sigma2: 0.8 };
    // Counts near the walk's boundary, and on both sides of the small ones' limit.
    for (y, kappa) in [(-0.4, 2.5), (-18.0, 35.0)] {
        let problem = Problem::new(&[y, 0.0], &[false, true], vec![kappa, 0.0], Prior::Paper).unwrap();
        let weight = |s: i32| {
            let likelihood = (-(y - 0.3 + 0.6 * f64::from(s)).powi(2) / 1.6).exp();
            likelihood * kappa.powi(s) / (1..=s).map(f64::from).product::<f64>()
        };
        let total: f64 = (0..60).map(weight).sum();
        let mut conditional = Conditional::new(&problem, at);
        assert_close(conditional.log_marginal(0), total.ln(), 1e-9);

        let mut rng = stream(1);
        let mut shares = [[0.0; 60]; 2];
        let mut walker = 0;
        for _ in 0..100_000 {
            walker = conditional.walk(0, walker, &mut rng);
            shares[0][walker] += 1e-5;
            shares[1][conditional.draw(0, 3 * walker, &mut rng)] += 1e-5;
        }
        for s in 0..60 {
            shares.iter().for_each(|shares| assert_close(shares[s], weight(s as i32) / total, 0.006));
        }
    }
}

fn posterior(sampler: &str, prior: Prior, units: impl Fn(f64) -> f64) -> [Vec<f64>; 4] {
    let (treated, kappa) = layout(40);
    let outcome =
        |i: usize| 3.0 + 10.0 * f64::from(treated[i]) + 0.8 * kappa[i] + 0.4 * ((i * 7 % 11) as f64 - 5.0);
    let outcome: Vec<f64> = (0..40).map(outcome).map(units).collect();
    let problem = Problem::new(&outcome, &treated, kappa, prior).unwrap();
    let draws = sampler::run(&settings(sampler), &problem, &mut stream(1)).unwrap();
    std::array::from_fn(|term| draws.iter().map(|draw| values(&problem.restore(draw))[term]).collect())
}

/// The figures are from 40,000 sweeps of a separate NumPy implementation.
#[test]
fn posteriors_match_numpy() {
    let expected = [(9.967, 0.536), (0.760, 0.124), (3.087, 0.343), (1.230, 0.384)];
    for sampler in ["{sweeps: 6000}", "{sampler: walk, sweeps: 30000}", "{sampler: marginal, sweeps: 4000}"] {
        for (draws, (centre, spread)) in posterior(sampler, Prior::Paper, |y| y).iter().zip(expected) {
            assert_close(mean(draws), centre, 0.12 * spread);
            assert_close(std_dev(draws), spread, 0.08 * spread);
        }
    }
}

#[test]
fn the_scaled_prior_ignores_units_and_origin() {
    let [plain, moved] = [(1.0, 0.0), (1e-3, 500.0)].map(|(unit, origin)| {
        posterior("{sweeps: 300}", Prior::Scaled, |y| unit * y + origin).map(|x| mean(&x))
    });
    let back = [moved[0] * 1e3, moved[1] * 1e3, (moved[2] - 500.0) * 1e3, moved[3] * 1e6];
    plain.into_iter().zip(back).for_each(|(plain, back)| assert_close(back, plain, 1e-6));
    assert_close(plain[2], 3.087, 0.2);
}
