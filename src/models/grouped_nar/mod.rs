//! Grouped network vector autoregression (Zhu and Pan, 2020).
//!
//! Node i of group k follows y[i,t] = v[i]'g[k] + network[k] (Wy[t-1])[i] + momentum[k] y[i,t-1] + noise.
//! One pass reduces the panel to a few sums per node, and every estimator works on those alone.

mod describe;
mod dynamics;
mod em;
mod estimate;
mod figures;
mod inference;
mod mixture;
mod moments;
mod outlook;
mod pooling;
mod process;
mod residuals;
mod score;
mod series;
mod settings;
#[cfg(test)]
mod tests;
mod two_step;

use super::{Family, Kind, Starter};

pub static FAMILY: Family = Family {
    name: "grouped_nar",
    models: &[Kind::model::<settings::GroupedNar>("grouped_nar")],
    processes: &[Kind::process::<process::GroupedProcess>("grouped_nar")],
    starter: Some(Starter { study: STARTER_STUDY, simulate: STARTER_DATA }),
};

const STARTER_STUDY: &str = "\
title: Groups of nodes that move alike
data:
  table: nodes.csv # one row per node: id and covariates
  network: edges.csv # `from` follows, and so is influenced by, `to`
  panel: panel.csv # one row per node and period: id, time, value
models:
  - kind: grouped_nar
    formula: value ~ x1 # the lags are implied; `value ~ 1` has no covariates
    groups: auto # or a number, or `labels: COLUMN` if the groups are known
    holdout: 5 # keeps the last periods out of the fit, to score predictions
    forecast: 3 # periods ahead, in per_node.csv
";

const STARTER_DATA: &str = "\
network: {kind: erdos_renyi, nodes: 120, probability: 0.04, followees_if_none: 3}
process:
  kind: grouped_nar
  periods: 60
  groups:
    - {share: 0.6, intercept: 0.5, network: 0.1, momentum: 0.7, covariates: [0.5]}
    - {share: 0.4, intercept: 1, network: 0.5, momentum: 0.2, covariates: [-0.5]}
";
