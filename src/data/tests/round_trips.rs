use std::sync::Arc;

use proptest::prelude::*;

use super::*;
use crate::data::{Panel, Table, TextRows, export, to_csv};
use crate::network::Network;
use crate::numeric::sparse::Sparse;
use crate::text::natural_order;

fn reloaded(data: &Dataset) -> Dataset {
    let export = export(data);
    let files = Vec::from_iter(export.files.iter().map(|(name, text)| (name.as_str(), text)));
    load(&export.section, &files, &[]).unwrap_or_else(|error| panic!("{error}\n{export:?}"))
}

#[test]
fn shipped_data_survive_export() {
    let cases = [
        ("columbus", "{table: nodes.csv, network: edges.csv}", 49, 230),
        (
            "karate",
            "{table: nodes.csv, network: {path: edges.csv, weight: weight, directed: false}}",
            34,
            156,
        ),
        ("germany_pm10", "{panel: panel.csv, network: {path: edges.csv, weight: weight}}", 44, 1892),
        ("polblogs", "{table: nodes.csv, network: edges_directed.csv}", 1490, 19_022),
        ("lahman2016", "{table: table.csv}", 306, 0),
        ("ames", "{table: table.csv}", 2930, 0),
    ];
    for (name, section, nodes, entries) in cases {
        let data = shipped(name, section);
        assert_eq!(
            (data.nodes(), data.network().map_or(0, |network| network.entry_count())),
            (nodes, entries)
        );
        assert!(content(&reloaded(&data)) == content(&data), "{name}");
    }
}

#[test]
fn text_cannot_start_a_formula() {
    let cells = ["=1+1", "+a", "-a", "@a", "'=a", "-1.5", "it's", "#a", "a;=b"].map(String::from);
    let text = to_csv(&Table::default().with("=name", cells.to_vec()).with("x", vec![-1.0; 9]), 8);
    let written = Vec::from_iter(text.lines().map(|line| line.rsplit_once(',').unwrap().0));
    assert_eq!(
        written,
        ["'=name", "'=1+1", "'+a", "'-a", "'@a", "''=a", "-1.5", "it's", "\"#a\"", "\"a;=b\""]
    );

    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, text).unwrap();
    let read = TextRows::read(file.path()).unwrap();
    assert_eq!(read.header, ["=name", "x"]);
    assert_eq!(Vec::from_iter(read.rows.into_iter().map(|(_, row)| row[0].clone())), cells);
}

const NODES: usize = 5;
const AWKWARD: &str = "NA|id|from|[-=@'#%0a北\"{]([,;| \t\n\"'0.a]{0,3}[0aé\"}])?";

/// Each format as its specification has it, with nodes 1 to `NODES`.
fn written(format: &str, matrix: &Sparse) -> String {
    let lines = |line: &dyn Fn(usize, usize, f64) -> String| -> String {
        matrix.entries().map(|(i, j, weight)| line(i + 1, j + 1, weight)).collect()
    };
    let rows = |row: &dyn Fn(usize) -> String| -> String { (0..NODES).map(row).collect() };
    let triples = lines(&|i, j, weight| format!("{i} {j} {weight}\n"));
    match format {
        "gwt" => format!("0 {NODES} a name id\n{triples}"),
        "mtx" => format!(
            "%%MatrixMarket matrix coordinate real general\n{NODES} {NODES} {}\n{triples}",
            matrix.entry_count()
        ),
        "net" => format!("*Vertices {NODES}\n*Arcs\n{triples}"),
        "csv" => rows(&|i| Vec::from_iter((0..NODES).map(|j| matrix.get(i, j).to_string())).join(",") + "\n"),
        "gal" => {
            let neighbours = |i| String::from_iter(matrix.columns(i).iter().map(|j| format!("{} ", j + 1)));
            format!(
                "{NODES}\n{}",
                rows(&|i| format!("{} {}\n{}\n", i + 1, matrix.columns(i).len(), neighbours(i)))
            )
        }
        _ => format!(
            "<graphml><key id='w' for='edge' attr.name='value'/><graph>{}{}</graph></graphml>",
            rows(&|i| format!("<node id='{}'/>", i + 1)),
            lines(&|i, j, weight| format!(
                "<edge source='{i}' target='{j}'><data key='w'>{weight}</data></edge>"
            )),
        ),
    }
}

fn matrices() -> impl Strategy<Value = Sparse> {
    let entries = prop::collection::vec((0..NODES as u32, 0..NODES as u32, 1e-6..1e6), 0..12);
    entries.prop_map(|mut entries| {
        entries.retain(|(i, j, _)| i != j);
        Sparse::from_entries(NODES, &entries)
    })
}

proptest! {
    #![proptest_config(crate::testing::seeded(150))]

    #[test]
    fn every_network_format_round_trips(matrix in matrices()) {
        for format in ["gal", "gwt", "mtx", "net", "graphml", "csv"] {
            let name = format!("w.{format}");
            let (weight, expected) =
                if format == "gal" { ("", matrix.map(|_, _, _| 1.0)) } else { (", weight: value", matrix.clone()) };
            let data = load(&format!("network: {{path: {name}{weight}}}"), &[(&name, written(format, &matrix))], &[]);
            let network = data.unwrap().network.unwrap();
            prop_assert_eq!(&**network, &expected, "{}", format);
        }
    }

    #[test]
    fn awkward_datasets_survive_export(
        ids in prop::collection::btree_set(AWKWARD, NODES),
        names in prop::collection::btree_set(AWKWARD, 2),
        texts in prop::collection::vec(AWKWARD, NODES),
        numbers in prop::collection::vec(prop::num::f64::NORMAL | prop::num::f64::SUBNORMAL, 3 * NODES),
        matrix in matrices(),
    ) {
        let (mut ids, names) = (Vec::from_iter(ids), Vec::from_iter(names));
        ids.sort_by(|a, b| natural_order(a, b));
        let values = [(names[1].clone(), numbers[NODES..].to_vec())].into();
        let data = Dataset {
            ids: Some(Arc::new(ids)),
            table: Table::default().with(&names[0], texts).with(&names[1], numbers[..NODES].to_vec()),
            network: Some(Arc::new(Network::from_adjacency(matrix, true))),
            panel: Some(Panel { periods: vec!["1".into(), "2".into()], values }),
            ..Dataset::default()
        };
        prop_assert_eq!(content(&reloaded(&data)), content(&data));
    }
}
