//! Networks and maps damaged at random give a dataset or a refusal, and never a panic.

use std::io::Read;

use proptest::prelude::*;

use super::*;

const NETWORKS: [&str; 9] = [
    "igraph.gml",
    "igraph.graphml",
    "networkx.adjlist",
    "cases/pajek-relations/g.net",
    "cases/networkx-comma/g.txt",
    "cases/konect-sym/out.club",
    "cases/stata-spmatrix/W.txt",
    "cases/gal-key-ignored/w.gal",
    "cases/pandas-index-edges/e.csv",
];
const SHAPEFILE: [&str; 5] = ["parcels.shp", "parcels.shx", "parcels.dbf", "parcels.prj", "parcels.cpg"];

#[derive(Debug, Clone)]
struct Damage {
    /// Each is a place as a share of the length, and the bytes to write over it.
    overwrites: Vec<(f64, Vec<u8>)>,
    /// The share of the file that is kept.
    kept: f64,
}

impl Damage {
    fn to(&self, mut bytes: Vec<u8>) -> Vec<u8> {
        // A database is mostly empty space, so places are counted among the bytes that are in use.
        let in_use = Vec::from_iter((0..bytes.len()).filter(|&at| bytes[at] != 0));
        for (share, written) in &self.overwrites {
            let start = in_use[(share * in_use.len() as f64) as usize];
            bytes[start..].iter_mut().zip(written).for_each(|(byte, new)| *byte = *new);
        }
        bytes.truncate((self.kept * bytes.len() as f64) as usize);
        bytes
    }
}

fn damage() -> impl Strategy<Value = Damage> {
    let syntax = "[-0-9,:\n \"#%*<>\\[\\]{}'.eé]{1,3}".prop_map(String::into_bytes);
    let written =
        prop_oneof![syntax, prop::collection::vec(any::<u8>(), 1..5), Just(vec![0xff; 8]), Just(vec![0; 4])];
    let overwrites = prop::collection::vec((0.0..1.0, written), 1..3);
    (overwrites, prop_oneof![4 => Just(1.0), 1 => 0.0..1.0])
        .prop_map(|(overwrites, kept)| Damage { overwrites, kept })
}

#[track_caller]
fn assert_whole_or_refused(section: &str, files: &[(&str, Vec<u8>)]) {
    match load(section, files, &[]) {
        Ok(data) => assert_eq!(data.network().unwrap().nodes(), data.nodes()),
        Err(error) => assert_eq!(error.fault(), crate::error::Fault::Input, "{error}"),
    }
}

proptest! {
    #![proptest_config(crate::testing::seeded(60))]

    #[test]
    fn damaged_networks_never_panic(damage in damage()) {
        for path in NETWORKS {
            let name = path.rsplit('/').next().unwrap();
            let files = [(name, damage.to(saved(&format!("networks/{path}")))), ("t.csv", b"id\n2\n1\np1".to_vec())];
            assert_whole_or_refused(&format!("network: {name}"), &files);
            assert_whole_or_refused(&format!("{{table: t.csv, network: {name}, unmatched: drop}}"), &files);
        }
    }

    #[test]
    fn damaged_maps_never_panic(damage in damage(), rule in "queen|\\{kind: nearest, count: 2\\}") {
        let section = |map: &str| format!("{{table: {{path: {map}}}, network: {{polygons: {map}, neighbours: {rule}}}}}");
        for damaged in 0..SHAPEFILE.len() {
            let mut files = SHAPEFILE.map(|name| (name, saved(&format!("maps/{name}"))));
            files[damaged].1 = damage.to(files[damaged].1.clone());
            assert_whole_or_refused(&section("parcels.shp"), &files);
        }

        let mut package = Vec::new();
        flate2::read::GzDecoder::new(saved("maps/parcels.gpkg.gz").as_slice()).read_to_end(&mut package).unwrap();
        assert_whole_or_refused(&section("m.gpkg, sheet: areas"), &[("m.gpkg", damage.to(package))]);
        assert_whole_or_refused(&section("m.json"), &[("m.json", damage.to(saved("maps/parcels.geojson")))]);
    }
}
