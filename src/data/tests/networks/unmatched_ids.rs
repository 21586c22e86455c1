//! Ids that do not match, or match in two ways. Following each hint gives the right network.

use super::*;

const SHUFFLED: &str = "id,x\n2,0.5\n3,0.5\n1,0.5\n";

fn dropping(table: &str, text: &str) -> Result<Dataset> {
    load("{table: t.csv, network: e.csv, unmatched: drop}", &[("t.csv", table), ("e.csv", text)], &[])
}

#[track_caller]
fn assert_no_drop_offered(result: Result<Dataset>, parts: &[&str]) {
    let message = result.expect_err("it was read").to_string();
    assert!(parts.iter().all(|part| message.contains(part)) && !message.contains("drop"), "{message}");
}

#[test]
fn positions_that_could_be_ids_are_doubted_in_every_format() {
    let cases = [
        ("w.gal", "3\n1 1\n2\n2 0\n\n3 0\n"),
        ("w.gwt", "0 3 unknown unknown\n1 2 1\n3 3 1\n"),
        ("w.mtx", "%%MatrixMarket matrix coordinate pattern general\n3 3 1\n1 2\n"),
        ("w.net", "*Vertices 3\n*Arcs\n1 2\n"),
        ("w.csv", "0,1,0\n0,0,0\n0,0,0\n"),
        ("w.csv", ",V1,V2,V3\n1,0,1,0\n2,0,0,0\n3,0,0,0\n"),
        (
            "w.gml",
            "graph [ directed 1 node [ id 1 ] node [ id 2 ] node [ id 3 ] edge [ source 1 target 2 ] ]",
        ),
    ];
    for (name, text) in cases {
        assert_eq!(warned(joined(SHUFFLED, name, text, ""), &["`by_row: true`", "`by_row: false`"]), "1>2");
        assert_eq!(quiet(joined(SHUFFLED, name, text, "by_row: true")), "2>3", "{name}");
        assert_eq!(quiet(joined(SHUFFLED, name, text, "by_row: false")), "1>2");
        assert_eq!(quiet(joined("id\n1\n2\n3\n", name, text, "")), "1>2");
        warned(joined("id\n1\n2\n3\n4\n", name, text, ""), &["3 nodes, and t.csv has 4 rows"]);
    }

    assert_eq!(quiet(joined(SHUFFLED, "e.csv", "from,to\n1,2\n", "")), "1>2");
    assert_eq!(quiet(joined(SHUFFLED, "e.txt", "1 2 {}\n", "")), "1>2");
    warned(joined("id\n2\n0\n1\n", "e.txt", "0 2 {}\n", ""), &["`by_row: true`"]);
    for (name, text) in [("e.txt", "1 2\n3 3\n"), ("w.csv", ",1,2,3\n1,0,1,0\n2,0,0,0\n3,0,0,0\n")] {
        assert_eq!(warned(joined(SHUFFLED, name, text, ""), &["`by_row: true`"]), "1>2");
        assert_eq!(quiet(joined(SHUFFLED, name, text, "by_row: true")), "2>3");
        assert_eq!(quiet(joined(SHUFFLED, name, text, "by_row: false")), "1>2");
    }
}

#[test]
fn rows_are_counted_from_0_or_1() {
    let table = "id\nc\nb\na\n";
    assert_no_drop_offered(joined(table, "e.csv", "from,to\n0,2\n", ""), &["`by_row: from_0`"]);
    assert_eq!(quiet(joined(table, "e.csv", "from,to\n0,2\n", "by_row: true")), "c>a");
    assert_refused(joined(table, "e.csv", "from,to\n0,3\n", "by_row: true"), &["`3` is not a row", "0 to 2"]);

    let either = "from,to\n1,2\n";
    assert_eq!(warned(joined(table, "e.csv", either, "by_row: true"), &["`by_row: from_1`"]), "c>b");
    assert_eq!(quiet(joined(table, "e.csv", either, "by_row: from_1")), "c>b");
    assert_eq!(quiet(joined(table, "e.csv", either, "by_row: from_0")), "b>a");
}

#[test]
fn a_shift_is_named_and_dropping_is_not_offered() {
    let from_zero = "from,to\n0,2\n2,1\n";
    assert_no_drop_offered(joined(SHUFFLED, "e.csv", from_zero, ""), &["`shift: 1`", "`by_row: from_0`"]);
    assert_eq!(quiet(joined(SHUFFLED, "e.csv", from_zero, "shift: 1")), "1>3 3>2");
    warned(dropping(SHUFFLED, from_zero), &["`unmatched: drop` left out 1 id", "`shift: 1`"]);

    assert_no_drop_offered(
        joined("id\n0\n1\n2\n", "e.csv", "from,to\n1,3\n", ""),
        &["`shift: -1`", "the same here"],
    );
    assert_eq!(quiet(joined("id\n0\n1\n2\n", "e.csv", "from,to\n1,3\n", "shift: -1")), "0>2");

    let files = [("t.csv", SHUFFLED), ("p.csv", "id,time,y\n0,1,5\n1,1,6\n2,1,7\n")];
    assert_no_drop_offered(load("{table: t.csv, panel: p.csv}", &files, &[]), &["from 0 and from 1"]);
}

#[test]
fn a_column_or_an_attribute_that_matches_is_named() {
    let table = "id,name,fips\n1,ash,01001\n2,elm,01003\n";
    for (text, key) in [("from,to\nash,elm\n", "key: name"), ("from,to\n01001,01003\n", "key: fips")] {
        assert_no_drop_offered(joined(table, "e.csv", text, ""), &[key]);
        assert_eq!(quiet(joined(table, "e.csv", text, key)), "1>2");
    }

    let graphml = "<graphml><graph><node id='70'><data key='tree'>2</data></node>\
                   <node id='71'><data key='tree'>1</data></node><edge source='70' target='71'/></graph></graphml>";
    assert_no_drop_offered(joined(table, "g.graphml", graphml, ""), &["`id: tree`"]);
    assert_eq!(quiet(joined(table, "g.graphml", graphml, "id: tree")), "2>1");
}

#[test]
fn a_geoda_header_names_its_key() {
    let gal = "0 2 wards POLYID\n1 1\n2\n2 0\n";
    assert_eq!(quiet(joined("id,POLYID\na,2\nb,1\n", "w.gal", gal, "")), "b>a");

    let both = "id,POLYID\n1,2\n2,1\n";
    assert_eq!(warned(joined(both, "w.gal", gal, ""), &["`key: POLYID`", "`key: id`"]), "2>1");
    assert_eq!(quiet(joined(both, "w.gal", gal, "key: POLYID")), "2>1");
    assert_eq!(quiet(joined(both, "w.gal", gal, "key: id")), "1>2");
}

#[test]
fn a_spelling_or_a_header_is_named() {
    let table = "id\nMüller\nWashington\n101\n";
    for (written, meant) in [("Muller", "`Müller`"), ("Washingtno", "`Washington`"), ("X101", "`101`")] {
        let text = format!("from,to\n{written},{}\n", if written == "Muller" { "101" } else { "Müller" });
        assert_no_drop_offered(joined(table, "e.csv", &text, ""), &[meant, "spelled alike"]);
        warned(dropping(table, &text), &[meant]);
    }

    let pandas = "0,1\nMüller,101\n";
    assert_no_drop_offered(joined(table, "e.csv", pandas, ""), &["`header: true`"]);
    assert_eq!(quiet(joined(table, "e.csv", pandas, "header: true")), "Müller>101");
}

#[test]
fn ids_that_look_the_same_are_the_same() {
    let data =
        joined("id\nZoe\u{308}\nNew\u{a0}York\n", "e.csv", "from,to\nZo\u{eb},New York\n", "").unwrap();
    assert_eq!(data.network().unwrap().edges(), [(1, 0)]);
    assert_eq!(network("e.csv", "from,to\nZo\u{eb},a\na,Zoe\u{308}\n", "").unwrap().nodes(), 2);
}

#[test]
fn dropping_much_gets_a_warning_and_dropping_little_a_note() {
    let table = "id\na\nb\nc\n";
    warned(dropping(table, "from,to\na,b\na,y\nb,z\n"), &["67% of that file"]);
    assert_eq!(quiet(dropping(table, "from,to\na,b\nb,a\nb,c\nc,b\nc,a\na,z\n")), "a>b b>a b>c c>a c>b");
    assert_no_drop_offered(joined(table, "e.csv", "from,to\ny,z\n", ""), &["no id matches"]);
}

#[test]
fn a_shift_is_named_although_some_ids_are_no_nodes() {
    let files = [("t.csv", SHUFFLED), ("e.csv", "from,to\n0,2\n2,1\n1,7\n")];
    let read = |network: &str, unmatched: &str| {
        load(&format!("{{table: t.csv, network: {network}, unmatched: {unmatched}}}"), &files, &[])
    };
    assert_no_drop_offered(read("e.csv", "refuse"), &["`shift: 1`", "only then"]);
    warned(read("e.csv", "drop"), &["`shift: 1`", "`unmatched: expected`"]);

    assert_eq!(quiet(read("{path: e.csv, shift: 1}", "expected")), "1>3 3>2");
    assert_eq!(quiet(read("e.csv", "expected")), "2>1");
}

#[test]
fn ids_that_a_program_wrote_as_floats_are_mended_by_a_step() {
    let table = "id\n100000\n7\n";
    let text = "from,to\n1e+05,7.0\n";
    assert_no_drop_offered(joined(table, "e.csv", text, ""), &["as.numeric(id)"]);

    let steps = "steps: [derive: {from: as.numeric(from), to: as.numeric(to)}]";
    assert_eq!(quiet(joined(table, "e.csv", text, steps)), "100000>7");
}

#[test]
fn columns_that_are_only_numbered_follow_the_rows() {
    assert_eq!(quiet(network("w.csv", "id,w1,w2,w3\nc,0,1,0\nb,0,0,0\na,1,0,0\n", "")), "a>c c>b");
    assert_refused(network("w.csv", "id,w1,w2,w3\n3,0,1,0\n2,0,0,0\n1,1,0,0\n", ""), &["`w1`"]);
}
