use statrs::distribution::{
    Bernoulli, Binomial, Categorical, ChiSquared, ContinuousCDF, DiscreteCDF, Exp, Gamma, Normal, Poisson,
    StudentsT, Uniform, Weibull,
};

use super::{column, draw, refusal, replicate};
use crate::numeric::describe::{mean, sorted};
use crate::testing::assert_close;

const DRAWS: usize = 20_000;

/// Kolmogorov's bound at the 0.1% level. It is cautious for a discrete distribution.
fn assert_follows(call: &str, cdf: impl Fn(f64) -> f64) {
    let data = draw(&format!("nodes: {DRAWS}\nvariables:\n  x: {call}"));
    let draws = sorted(column(&data, "x"));

    let mut below = 0;
    for ties in draws.chunk_by(|a, b| a == b) {
        below += ties.len();
        let gap = (below as f64 / DRAWS as f64 - cdf(ties[0])).abs();
        assert!(gap < 1.95 / (DRAWS as f64).sqrt(), "{call} is off by {gap} at {}", ties[0]);
    }
}

#[test]
fn continuous_draws_follow_statrs() {
    assert_follows("normal(3, 2)", |x| Normal::new(3.0, 2.0).unwrap().cdf(x));
    assert_follows("normal(sd = 2, mean = 3)", |x| Normal::new(3.0, 2.0).unwrap().cdf(x));
    assert_follows("uniform(-1, 4)", |x| Uniform::new(-1.0, 4.0).unwrap().cdf(x));
    assert_follows("exponential(3)", |x| Exp::new(3.0).unwrap().cdf(x));

    for shape in [0.4, 1.0, 2.0, 7.5] {
        assert_follows(&format!("student_t({shape})"), |x| StudentsT::new(0.0, 1.0, shape).unwrap().cdf(x));
        assert_follows(&format!("chi_squared({shape})"), |x| ChiSquared::new(shape).unwrap().cdf(x));
        assert_follows(&format!("gamma({shape}, 3)"), |x| Gamma::new(shape, 3.0).unwrap().cdf(x));
        assert_follows(&format!("weibull({shape}, 3)"), |x| Weibull::new(shape, 3.0).unwrap().cdf(x));
    }
}

#[test]
fn discrete_draws_follow_statrs() {
    assert_follows("bernoulli(0.3)", |x| Bernoulli::new(0.3).unwrap().cdf(x as u64));
    assert_follows("binomial(7, 0.2)", |x| Binomial::new(0.2, 7).unwrap().cdf(x as u64));
    assert_follows("binomial(400, 0.7)", |x| Binomial::new(0.7, 400).unwrap().cdf(x as u64));
    assert_follows("poisson(0.8)", |x| Poisson::new(0.8).unwrap().cdf(x as u64));
    assert_follows("poisson(60)", |x| Poisson::new(60.0).unwrap().cdf(x as u64));

    let categories = Categorical::new(&[0.2, 0.0, 0.5, 0.3]).unwrap();
    assert_follows("categorical(0.2, 0, 0.5, 0.3)", |x| categories.cdf(x as u64 - 1));
}

#[test]
fn parameters_may_differ_by_node() {
    let standard = Normal::standard();
    assert_follows("(normal(node, 1 + node %% 3) - node) / (1 + node %% 3)", |x| standard.cdf(x));
}

#[test]
fn parameters_at_their_limits_give_constants() {
    let data = draw("nodes: 50\nvariables:\n  x: poisson(0) + binomial(3, 1) + bernoulli(0) + normal(1, 0)");
    assert_eq!(column(&data, "x"), [4.0; 50]);
}

#[test]
fn complete_marks_exactly_m_and_each_unit_as_often() {
    let section = "
        nodes: 12
        variables:
          g: ceiling(node / 3)
          plain: complete(5)
          clusters: complete(1, by = g)
          blocks: complete(2, within = g)
          pairs: complete(1, by = g, within = g > 2)";
    let replicates: Vec<_> = (1..=400).map(|number| replicate(section, number).data).collect();

    for (name, total) in [("plain", 5.0), ("clusters", 3.0), ("blocks", 8.0), ("pairs", 6.0)] {
        assert!(replicates.iter().all(|data| column(data, name).iter().sum::<f64>() == total));
        for node in 0..12 {
            let marks: Vec<f64> = replicates.iter().map(|data| column(data, name)[node]).collect();
            assert_close(mean(&marks), total / 12.0, 0.09);
        }
    }
    for data in &replicates {
        assert!(column(data, "clusters").chunks(3).all(|group| group == [group[0]; 3]));
        assert!(column(data, "blocks").chunks(3).all(|group| group.iter().sum::<f64>() == 2.0));
    }
}

#[test]
fn by_draws_once_for_each_level() {
    let data = draw("nodes: 6\nvariables:\n  g: node %% 2\n  u: normal(100 * g, 1, by = g)");
    let u = column(&data, "u");
    assert_eq!(u, [u[0], u[1]].repeat(3));
    assert!(u[0] > 90.0 && u[1] < 10.0);
}

#[test]
fn a_parameter_out_of_range_is_named_at_its_line() {
    for (call, message) in [
        ("normal(0, -1)", "test.yaml:3:3: in `normal(0, -1)`: `sd` must be 0 or more, but is -1"),
        ("bernoulli(node / 4)", "`p` must be between 0 and 1, but is 1.25 at some node"),
        ("binomial(2.5, 0.5)", "`n` must be a whole number"),
        ("poisson(NA)", "but is missing"),
        ("uniform(2, 1)", "`low` must not be above `high`"),
        ("categorical(0.5, 0.6)", "add up to 1.1"),
        ("complete(6)", "only 5 to choose from"),
        ("normal(node, 1, by = node > 2)", "the same throughout each level of `by`"),
        ("normal(1)", "write `normal(mean, sd)`"),
        ("rnorm(5)", "write `normal(mean, sd)`"),
        ("rnormal(0, 1)", "did you mean `normal`?"),
    ] {
        let refusal = refusal(&format!("nodes: 5\nvariables:\n  x: {call}"));
        assert!(refusal.contains(message), "{refusal}");
    }
}
