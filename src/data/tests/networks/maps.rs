//! Maps that sf wrote, against the neighbours and centroids of spdep and sf.

use super::*;
use crate::data::Column;
use crate::testing::assert_close;

const COLUMBUS: [&str; 3] =
    ["../../../data/columbus/columbus.shp", "columbus.gpkg.gz", "columbus.geojson.gz"];
const PARCELS: [&str; 3] = ["parcels.shp", "parcels.gpkg.gz, sheet: areas", "parcels.geojson"];
const NEAREST: &str = "{kind: nearest, count: 3}";

fn try_section(section: &str) -> Result<Dataset> {
    settings::<Source>(section).load(&repository().join("tests/fixtures/maps"), &Needs::default())
}

fn from_map(map: &str, neighbours: &str) -> Result<Dataset> {
    try_section(&format!(
        "{{table: {{path: {map}}}, network: {{polygons: {map}, neighbours: {neighbours}}}}}"
    ))
}

/// The cells after `start` in each row of a saved table that starts so.
fn saved_rows(name: &str, start: &str) -> Vec<String> {
    let text = String::from_utf8(saved(&format!("maps/{name}"))).unwrap();
    let rows = Vec::from_iter(text.lines().filter_map(|line| line.strip_prefix(start)).map(String::from));
    assert!(!rows.is_empty());
    rows
}

fn spdep(map: &str, rule: &str) -> String {
    saved_rows("neighbours.csv", &format!("{map},{rule},")).join(" ").replace(',', ">")
}

/// The parcels' files, with one changed, and `more`.
fn parcels_with(
    extension: &str,
    change: impl Fn(&mut Vec<u8>),
    more: &[(&'static str, &str)],
) -> Vec<(&'static str, Vec<u8>)> {
    let names = ["parcels.shp", "parcels.shx", "parcels.dbf", "parcels.prj", "parcels.cpg"];
    let mut files = names.map(|name| (name, saved(&format!("maps/{name}")))).to_vec();
    files.iter_mut().filter(|(name, _)| name.ends_with(extension)).for_each(|(_, bytes)| change(bytes));
    files.extend(more.iter().map(|&(name, text)| (name, text.into())));
    files
}

#[test]
fn contiguity_is_that_of_poly2nb() {
    for rule in ["queen", "rook"] {
        for map in COLUMBUS {
            assert_eq!(quiet(from_map(map, rule)), spdep("columbus", rule), "{map}");
        }
        for map in PARCELS {
            assert_eq!(quiet(from_map(map, rule)), spdep("parcels", rule), "{map}");
            assert_eq!(
                quiet(from_map(map, &format!("{{kind: {rule}, snap: 0.1}}"))),
                spdep("parcels_wide", rule)
            );
        }
    }
}

#[test]
fn islands_are_reported_and_outlines_kept() {
    let data = from_map("parcels.shp", "queen").unwrap();
    assert_noted(&data, "3 islands, following nobody (`4`, `7` and `8`)");

    let outlines = data.outlines.unwrap();
    assert_eq!(
        Vec::from_iter(outlines.shapes.iter().map(|shape| shape.rings.len())),
        [2, 1, 1, 1, 1, 2, 1, 1]
    );
    assert!(!outlines.in_degrees);
}

#[test]
fn distances_are_between_the_centroids_of_sf() {
    assert_eq!(quiet(from_map(COLUMBUS[0], NEAREST)), spdep("columbus", "nearest"));
    let centres =
        "{network: {points: parcels.gpkg.gz, sheet: centres, neighbours: {kind: nearest, count: 3}}}";
    let planar = PARCELS.map(|map| from_map(map, NEAREST)).into_iter().chain([try_section(centres)]);

    // GeoJSON is in degrees, so its centroids and distances are on the globe.
    let cases = planar.map(|data| (data, "parcels")).chain([(from_map(COLUMBUS[2], NEAREST), "on_globe")]);
    for (data, map) in cases {
        let data = data.unwrap();
        assert_eq!(edges(&data), spdep(map, "nearest"), "{map}");
        for (found, row) in
            data.positions.unwrap().iter().zip(saved_rows("centroids.csv", &format!("{map},")))
        {
            let (x, y) = row.split_once(',').unwrap();
            assert_close(found[0], x.parse().unwrap(), 1e-7);
            assert_close(found[1], y.parse().unwrap(), 1e-7);
        }
    }
}

#[test]
fn attributes_are_the_table() {
    for map in PARCELS {
        let data = try_section(&format!("table: {{path: {map}, id: code}}")).unwrap();
        assert_eq!(data.id(0), "01001");
        let Some(Column::Text(names)) = data.table.get("name") else { panic!("{map}") };
        assert_eq!(names[0], "Zürich");

        let values = data.table.numbers("value").unwrap();
        assert!(values[1].is_nan());
        assert_close(values[2], 1.0 / 3.0, 1e-14);
    }
}

#[test]
fn a_map_is_joined_to_another_table_by_id() {
    let rows = String::from_iter((1..=8).rev().map(|row| format!("\n0100{row}")));
    let join = |table: &str, settings: &str, policy: &str| {
        let network = format!("{{polygons: parcels.shp, neighbours: rook, {settings}}}");
        let files = parcels_with("none", |_| {}, &[("t.csv", table)]);
        load(&format!("{{table: t.csv, network: {network}, {policy}}}"), &files, &[])
    };
    let table = format!("id{rows}");

    assert_refused(join(&table, "", ""), &["`id: code`"]);
    assert_eq!(quiet(join(&table, "id: code", "")).replace("0100", ""), spdep("parcels", "rook"));
    assert!(quiet(join(&table, "by_row: true", "")).ends_with("01008>01006 01008>01007"));

    let longer = format!("{table}\n09999");
    assert_refused(join(&longer, "id: code", ""), &["no shapes for 1 node", "`09999`"]);
    assert_eq!(join(&longer, "id: code", "missing: drop").unwrap().nodes(), 8);
}

#[test]
fn a_deleted_record_takes_its_shape_with_it() {
    let delete_first = |table: &mut Vec<u8>| {
        let first_record = usize::from(u16::from_le_bytes([table[8], table[9]]));
        table[first_record] = b'*';
    };
    let section = "{network: {polygons: parcels.shp, id: code, neighbours: queen}}";
    let data = load(section, &parcels_with("dbf", delete_first, &[]), &[]).unwrap();
    assert_eq!(edges(&data), "01005>01006 01006>01005");
    assert_noted(&data, "1 feature that parcels.dbf marks as deleted");
}

#[test]
fn mistakes_with_maps_are_explained() {
    assert_refused(from_map("parcels.gpkg.gz", "queen"), &["`areas` and `centres`", "`sheet`"]);
    assert_refused(from_map("parcels.gpkg.gz, sheet: centres", "queen"), &["is a point", "`nearest`"]);
    assert_refused(
        from_map("parcels.shp", "{kind: band, within: 1, distance: great_circle}"),
        &["projected"],
    );
    assert_refused(try_section("network: parcels.shp"), &["`polygons`"]);

    let section = "{network: {polygons: parcels.shp, neighbours: queen}}";
    assert_refused(load(section, &parcels_with("none", |_| {}, &[])[..2], &[]), &["no `.dbf`"]);
    assert_refused(
        load(section, &parcels_with("shp", |shapes| shapes.truncate(500), &[]), &[]),
        &["damaged"],
    );
    assert_refused(
        load(section, &parcels_with("dbf", |table| table[4] -= 1, &[]), &[]),
        &["8 shapes", "7 rows"],
    );
}
