//! Columbus as igraph, NetworkX and R save it.

use super::*;

fn columbus() -> String {
    edges(&shipped("columbus", "{network: edges.csv}"))
}

/// Joined to a table whose rows run from id 49 down to 1, as the writers' vertices do.
fn from_saved(name: &str, settings: &str) -> Result<Dataset> {
    let table = String::from_iter((1..=49).rev().map(|id| format!("\n{id}")));
    let files = [("t.csv", format!("id{table}").into_bytes()), (name, saved(&format!("networks/{name}")))];
    load(&format!("{{table: t.csv, network: {{path: {name}, {settings}}}}}"), &files, &[])
}

#[test]
fn files_with_ids_need_no_setting() {
    for name in ["igraph.gml", "igraph.graphml", "networkx.gml", "networkx.adjlist"] {
        assert_eq!(quiet(from_saved(name, "")), columbus(), "{name}");
    }
}

#[test]
fn files_of_positions_say_which_setting_they_need() {
    assert_refused(from_saved("igraph_positions.txt", ""), &["`by_row: from_0`", "`shift: 1`"]);
    assert_eq!(quiet(from_saved("igraph_positions.txt", "by_row: from_0")), columbus());

    warned(from_saved("igraph_positions.net", ""), &["`by_row: true`"]);
    for name in ["igraph_positions.txt", "igraph_positions.net", "igraph.gml"] {
        let settings = if name == "igraph.gml" { "by_row: true, id: id" } else { "by_row: true" };
        assert_eq!(quiet(from_saved(name, settings)), columbus(), "{name}");
    }
}

#[test]
fn networkx_lists_each_undirected_tie_once() {
    warned(from_saved("networkx_undirected.adjlist", ""), &["no path ever leads back", "`directed: false`"]);
    assert_eq!(quiet(from_saved("networkx_undirected.adjlist", "directed: false")), columbus());
    assert_refused(from_saved("networkx_multiline.txt", ""), &["multiline adjacency list"]);
}
