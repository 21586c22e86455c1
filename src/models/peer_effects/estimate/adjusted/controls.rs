//! What the adjusted estimator holds equal between the arms.

use faer::Mat;

use crate::data::Dataset;
use crate::error::Result;
use crate::formula::{Predictors, Rows};
use crate::models::checks::require_moderate;
use crate::models::peer_effects::graph::Graph;
use crate::numeric::dense::centre;

/// The columns 1, log(1 + degree), degree and the covariates, centred but for the first. There is a row
/// for every node, of zeros for those that are not analysed.
pub fn controls(
    covariates: Option<&Predictors>,
    graph: &Graph,
    data: &Dataset,
    is_analysed: &[bool],
) -> Result<Mat<f64>> {
    let rows = Rows::nodes(data).filtered(|node| is_analysed[node]);
    let nodes: Vec<usize> = (0..rows.count()).map(|row| rows.node(row)).collect();

    let degrees: Vec<f64> = nodes.iter().map(|&node| graph.degree(node) as f64).collect();
    let mut columns = vec![degrees.iter().map(|degree| degree.ln_1p()).collect(), degrees];

    if let Some(covariates) = covariates {
        let design =
            covariates.design_on(&rows).map_err(|error| error.about("covariates"))?.without_intercept();
        for (j, name) in design.names.iter().enumerate() {
            let column = design.matrix.col_as_slice(j);
            require_moderate(name, column)?;
            columns.push(column.to_vec());
        }
    }

    for column in &mut columns {
        centre(column);
    }
    columns.insert(0, vec![1.0; nodes.len()]);

    let mut controls = Mat::zeros(graph.nodes(), columns.len());
    for (j, column) in columns.iter().enumerate() {
        for (&node, &value) in nodes.iter().zip(column) {
            controls[(node, j)] = value;
        }
    }
    Ok(controls)
}
