//! The tables of `moment_covariance`.

use faer::Mat;

use crate::data::Table;
use crate::models::Fit;
use crate::models::predictor_groups::estimate::moments::SamplingCovariances;
use crate::models::predictor_groups::predictors::Predictors;

pub fn of_moments(predictors: &Predictors, estimate: &SamplingCovariances) -> Fit {
    let mut fit = Fit::default();
    fit.set_stat("n", predictors.rows() as f64);
    fit.label_stat("n", "Rows");

    for (name, matrix) in [("covariance", &estimate.of_covariance), ("precision", &estimate.of_precision)] {
        let caption = format!("n times the covariance between entries of the sample {name} matrix.");
        fit.add_detail(name, caption, table(predictors, &estimate.pairs, matrix));
    }
    fit
}

/// `first` and `second` name a row's entry, and the other columns follow the rows' order.
fn table(predictors: &Predictors, pairs: &[(usize, usize)], matrix: &Mat<f64>) -> Table {
    let name = |predictor: usize| predictors.name(predictor).to_owned();
    let mut table = Table::default()
        .with("first", Vec::from_iter(pairs.iter().map(|&(first, _)| name(first))))
        .with("second", Vec::from_iter(pairs.iter().map(|&(_, second)| name(second))));

    for (column, &(first, second)) in pairs.iter().enumerate() {
        table.set(format!("{}, {}", name(first), name(second)), matrix.col_as_slice(column).to_vec());
    }
    table
}
