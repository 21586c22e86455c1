use super::accumulator::Accumulator;
use super::measure::Measure;
use super::{Estimate, paired};
use crate::models::{Record, Term};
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
        ("mse(b[x])", 4.25),
        ("coverage(b[x], 0.5)", 0.4868),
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
fn a_measure_of_one_term_takes_a_name_that_looks_like_a_call() {
    let record = |estimate: f64| Record {
        terms: vec![Term { truth: 1.0, ..Term::normal("lag(y)", estimate, 1.0) }],
        stats: vec![("z".to_owned(), estimate)],
        ..Record::default()
    };
    let records = [record(-1.0), record(5.0)];

    assert_close(estimate("bias(lag(y))", &records).value, 1.0, 1e-12);
    assert_close(estimate("rejection(lag(y), 0.01)", &records).value, 0.5, 1e-12);
    assert_close(estimate("variance(abs(z))", &records).value, 8.0, 1e-12);
}

#[test]
fn a_constant_truth_is_exact_where_a_constant_estimate_may_yet_vary() {
    let records = records(1, 50);
    assert_eq!(estimate("100 * mean(truth(b[x]))", &records).unit_if_constant, None);
    assert!(estimate("100 * mean(std_error(b[x]))", &records).unit_if_constant.is_some());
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

#[test]
fn a_paired_comparison_has_an_error_that_matches_its_spread() {
    for (text, target) in [
        ("mean(z) - of_model(other, mean(z))", 0.0),
        ("sd(z) / of_model(other, sd(z))", 1.09f64.sqrt()),
        ("median(z) - of_model(other, median(z))", 0.0),
    ] {
        let study = |seed: u64| {
            let theirs = normals(&mut stream(seed), 400);
            let noise = normals(&mut stream(!seed), 400);
            let ours = theirs.iter().zip(noise).map(|(z, noise)| z + 0.3 * noise).collect();
            paired::of_columns(Measure::parse(text).unwrap(), vec![ours, theirs]).unwrap()
        };
        let (values, errors): (Vec<f64>, Vec<f64>) = (0..200).map(study).map(|e| (e.value, e.mcse)).unzip();

        assert_close(mean(&values), target, 4.0 * std_dev(&values) / 200f64.sqrt());
        assert_close(mean(&errors) / std_dev(&values), 1.0, 0.15);
    }
}

#[test]
fn another_level_uses_the_terms_own_t_distribution() {
    let record = |term| [Record { terms: vec![term], ..Record::default() }];

    // The 95% quantile of t on 4 degrees of freedom is 2.131847.
    let student = record(Term::student("b", 1.0, 2.0, 4.0));
    assert_close(estimate("interval_length(b, 0.9)", &student).value, 4.0 * 2.131_847, 1e-4);
    assert_close(estimate("interval_length(b)", &student).value, 4.0 * 2.776_445, 1e-5);

    let skewed = Term { conf_high: 9.0, ..Term::normal("b", 1.0, 2.0) };
    let widened = Term { conf_low: -5.0, conf_high: 7.0, ..Term::normal("b", 1.0, 2.0) };
    for term in [skewed, widened] {
        let mut accumulator = Accumulator::new(Measure::parse("interval_length(b, 0.9)").unwrap());
        let refusal = accumulator.add(&[&record(term)[0]]).unwrap_err();
        assert!(refusal.to_string().contains("known only at 95%"));
    }
}

#[test]
fn warnings_are_counted_by_topic() {
    let warned = |topics: &[&str]| Record {
        warnings: topics.iter().map(|&topic| topic.into()).collect(),
        ..Record::default()
    };
    let records = [warned(&[]), warned(&["weak"]), warned(&["few"]), warned(&["few", "weak"])];

    assert_eq!(estimate("proportion(warned('weak'))", &records).value, 0.5);
    assert_eq!(estimate("proportion(warned())", &records).value, 0.75);
}
