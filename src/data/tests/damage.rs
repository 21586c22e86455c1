//! Files from other programs: whole, then damaged at random.

use std::io::Write;

use proptest::prelude::*;

use super::*;

const TABLES: [&str; 7] =
    ["pandas.csv", "numpy.txt", "r.csv", "r2.csv", "r.txt", "columbus.xlsx", "nodes.parquet"];
const NETWORKS: [&str; 12] = [
    "edges.parquet",
    "networkx.edgelist",
    "networkx.graphml",
    "networkx.net",
    "pandas_matrix.csv",
    "r.mtx",
    "r_edges.csv",
    "r_matrix.csv",
    "scipy.mtx",
    "scipy_dense.mtx",
    "spdep.gal",
    "spdep.gwt",
];
const PANELS: [&str; 3] = [
    "id,date,y\na,31/01/2024,1\na,29/02/2024,2\na,30/04/2024 00:00,3\nb,31/01/2024,4\n",
    "id;y_2001Q1;y_2001Q2;y_2001Q4\na;1,5;2;3\nb;4;5;6\n",
    "time a b\n1 1 2\n2 3 4\n4 5 6\n",
];
const COLUMNS: [&str; 3] = ["CRIME", "INC", "HOVAL"];

#[test]
fn whole_files_are_columbus() {
    let columbus = shipped("columbus", "{table: nodes.csv, network: edges.csv}");
    for name in TABLES {
        let data = load(&format!("table: {name}"), &[(name, fixture(name))], &COLUMNS).unwrap();
        assert_eq!((&data.ids, Vec::from_iter(data.table.names())), (&None, COLUMNS.to_vec()), "{name}");
        assert!(COLUMNS.iter().all(|column| data.table.get(column) == columbus.table.get(column)), "{name}");
    }
    for name in NETWORKS {
        let data = load(&format!("network: {name}"), &[(name, fixture(name))], &[]).unwrap();
        assert_eq!(edges(&data), edges(&columbus), "{name}");
    }
}

#[test]
fn false_claims_are_refused_before_any_work() {
    let claims = [
        ("w.gal", "4000000000\n1 0\n"),
        ("w.gwt", "0 4000000000 a b\n"),
        ("w.net", "*Vertices 4000000000\n"),
        ("w.mtx", "%%MatrixMarket matrix array real general\n4000000000 4000000000\n"),
    ];
    for (name, text) in claims {
        assert_refused(
            load(&format!("network: {name}"), &[(name, text)], &[]),
            &["claims 4,000,000,000 nodes"],
        );
    }
}

#[test]
fn a_file_may_not_expand_without_limit() {
    let mut member = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::best());
    member.write_all(&vec![b'\n'; 1 << 20]).unwrap();
    let files = [("t.csv.gz", member.finish().unwrap().repeat(300))];
    assert_refused(load("table: t.csv.gz", &files, &[]), &["expands past 256 MiB"]);
}

/// Each is a place as a share of the length, a number of bytes to remove, and what to put there.
fn damaged(mut bytes: Vec<u8>, edits: &[(f64, usize, Vec<u8>)]) -> Vec<u8> {
    for (share, removed, added) in edits {
        // Most of a file's structure is near its start.
        let start = (share.powi(3) * bytes.len() as f64) as usize;
        bytes.splice(start..bytes.len().min(start + removed), added.iter().copied());
    }
    bytes
}

fn edits() -> impl Strategy<Value = Vec<(f64, usize, Vec<u8>)>> {
    let syntax = "[-0-9,;\t\n \"#%*<>/&.eé:]{0,3}|NaN|1e999".prop_map(String::into_bytes);
    let added = prop_oneof![4 => syntax, 1 => prop::collection::vec(any::<u8>(), 1)];
    prop::collection::vec((0.0..1.0, prop_oneof![8 => 0..3usize, 1 => 0..20_000usize], added), 1..4)
}

proptest! {
    #![proptest_config(crate::testing::seeded(60))]

    #[test]
    fn damage_gives_a_dataset_or_a_refusal(edits in edits()) {
        let tables = TABLES.map(|name| (format!("table: {name}"), name, fixture(name)));
        let networks = NETWORKS.map(|name| (format!("network: {name}"), name, fixture(name)));
        let panels = PANELS.map(|text| ("{panel: p.csv, missing: drop}".to_owned(), "p.csv", text.into()));
        for (section, name, bytes) in tables.into_iter().chain(networks).chain(panels) {
            match load(&section, &[(name, damaged(bytes, &edits))], &["CRIME", "y"]) {
                Ok(data) => prop_assert!(data.network.iter().all(|network| network.nodes() == data.nodes())),
                Err(error) => prop_assert!(error.to_string().contains(name), "{error}"),
            }
        }
    }
}
