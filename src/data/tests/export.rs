use super::*;
use crate::data::export;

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
