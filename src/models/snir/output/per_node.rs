//! The values of each node.

use crate::data::Table;
use crate::models::snir::estimate::Estimate;
use crate::models::snir::estimate::refit::Refit;

pub fn table(estimate: &Estimate) -> Table {
    let Estimate { observed, selection, refits, .. } = estimate;
    let nodes = observed.len();

    let mut table = Table::default().with("selected", marks(nodes, &selection.nodes()));
    if !selection.searches.is_empty() {
        let candidates = selection.searches.iter().flat_map(|search| &search.candidates);
        table.set("candidate", marks(nodes, candidates));
    }

    for (period, refit) in refits.iter().enumerate() {
        let name = if refits.len() == 1 { "rho".to_owned() } else { format!("rho_{}", period + 1) };
        table.set(name, influences(nodes, refit));
    }

    let mut residuals = vec![f64::NAN; nodes];
    for refit in refits {
        for (&node, &residual) in refit.design.rows.iter().zip(&refit.residuals) {
            residuals[node] = residual;
        }
    }
    let fitted: Vec<f64> = observed.iter().zip(&residuals).map(|(y, residual)| y - residual).collect();
    table.with("fitted", fitted).with("residual", residuals)
}

fn marks<'a>(nodes: usize, marked: impl IntoIterator<Item = &'a usize>) -> Vec<f64> {
    let mut marks = vec![0.0; nodes];
    for &node in marked {
        marks[node] = 1.0;
    }
    marks
}

/// Zero for a node that was not selected.
fn influences(nodes: usize, refit: &Refit) -> Vec<f64> {
    let mut rho = vec![0.0; nodes];
    for (&node, &influence) in refit.nodes.iter().zip(refit.influences()) {
        rho[node] = influence;
    }
    for &node in &refit.unidentified {
        rho[node] = f64::NAN;
    }
    rho
}
