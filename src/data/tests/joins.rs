use super::*;

fn joined(table: &str, network: &str, settings: &str) -> Result<Dataset> {
    load(
        &format!("{{table: t.csv, network: e.csv, {settings}}}"),
        &[("t.csv", table), ("e.csv", network)],
        &["x"],
    )
}

#[test]
fn a_near_miss_is_explained() {
    let table = "id,x\n01001,1\nNO,2\n北京,3\n7,4\n";
    assert_eq!(edges(&joined(table, "from,to\n01001,NO\n北京,7\n", "").unwrap()), "01001>NO 北京>7");
    assert_refused(joined(table, "from,to\n7,1001\n", ""), &["e.csv:2:", "`01001`", "leading zeros"]);
    assert_refused(joined(table, "from,to\n7,no\n", ""), &["letter case"]);
    assert_refused(joined(table, "from,to\n7.0,NO\n", ""), &["has `7`, not `7.0`"]);
}

#[test]
fn unmatched_ids_are_dropped_only_on_request() {
    let (table, network) = ("id,x\na,1\nb,2\nc,3\n", "from,to\na,z\nb,a\n");
    assert_refused(
        joined(table, network, "missing: drop"),
        &["e.csv has 1 id (`z`)", "t.csv has 1 id (`c`)"],
    );
    let data = joined(table, network, "unmatched: drop").unwrap();
    assert_eq!(edges(&data), "b>a");
    assert_noted(&data, "isolated 1 other: `a`");
}

#[test]
fn rows_stand_for_ids_only_on_request() {
    let files = [("t.csv", "id,x\nb,1\na,2\n"), ("e.csv", "1,2\n"), ("bare.csv", "x\n1\n2\n")];
    assert_refused(load("{table: t.csv, network: e.csv}", &files, &[]), &["`by_row: true`"]);
    assert_refused(load("{table: bare.csv, network: e.csv}", &files, &[]), &["no column `id`"]);
    assert_eq!(
        edges(&load("{table: t.csv, network: {path: e.csv, by_row: true}}", &files, &[]).unwrap()),
        "b>a"
    );
}

#[test]
fn neighbours_are_found_among_the_nodes_that_are_kept() {
    let files = [("t.csv", "id,east,north,x\na,0,0,1\nb,1,0,\nc,3,0,1\nd,,0,1\ne,7,0,1\n")];
    let section = |more: &str| {
        let network =
            format!("{{coordinates: [east, north], neighbours: {{kind: nearest, count: 1}}, {more}}}");
        load(&format!("{{table: t.csv, missing: drop, network: {network}}}"), &files, &["x"])
    };
    assert_eq!(edges(&section("").unwrap()), "a>c c>a e>c");
    assert_eq!(edges(&section("directed: false").unwrap()), "a>c c>a c>e e>c");
    assert_refused(section("weight: x"), &["`weight`"]);
}
