//! Data and settings that cannot be fitted.

use std::sync::Arc;

use super::helpers::{columbus, fit, try_fit};
use crate::data::Dataset;
use crate::network::Network;
use crate::testing::load;

#[test]
fn hopeless_data_are_refused() {
    let columbus = columbus();
    let message = |yaml, data| try_fit(yaml, data).unwrap_err().to_string();
    assert!(message("formula: CRIME ~ INC + I(2 * INC)", &columbus).contains("linear combination of `INC`"));
    assert!(message("formula: CRIME ~ I(CRIME)", &columbus).contains("exactly"));
    let empty =
        Dataset { network: Some(Arc::new(Network::from_edges(49, vec![], true))), ..columbus.clone() };
    assert!(message("formula: CRIME ~ INC", &empty).contains("no edges"));
    assert_eq!(fit("formula: CRIME ~ 0", &columbus).terms.len(), 2);
}

#[test]
fn a_column_of_a_panel_is_said_to_be_one() {
    let panel = load("data/collegemsg", "panel: panel.csv, network: edges.csv");
    let message = try_fit("formula: value ~ 1", &panel).unwrap_err().to_string();
    assert!(
        message.contains("one value for each node") && message.contains("belongs to the panel"),
        "{message}"
    );
}
