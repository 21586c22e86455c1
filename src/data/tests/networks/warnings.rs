//! Each warning names its cause and a setting, and following it gives the right network in silence.

use super::*;

#[test]
fn shipped_networks_get_no_warning() {
    let great_circles =
        "{coordinates: [lon, lat], neighbours: {kind: nearest, count: 3, distance: great_circle}}";
    let cases = [
        ("collegemsg", "edges.csv"),
        ("columbus", "edges.csv"),
        ("columbus", "{coordinates: [X, Y], neighbours: {kind: nearest, count: 4}}"),
        ("columbus", "{polygons: columbus.shp, id: POLYID, neighbours: queen}"),
        ("germany_pm10", "{path: edges.csv, weight: weight}"),
        ("germany_pm10", great_circles),
        ("karate", "{path: edges.csv, directed: false}"),
        ("polblogs", "{path: edges.csv, directed: false}"),
        ("polblogs", "edges_directed.csv"),
    ];
    for (name, network) in cases {
        let data = shipped(name, &format!("{{table: nodes.csv, network: {network}}}"));
        assert!(data.warnings.is_empty(), "{name}: {:#?}", data.warnings);
    }
}

#[test]
fn values_that_deny_a_tie_are_not_ignored() {
    let graphml = "<graphml><key id='t' for='edge' attr.name='tie'/><graph><node id='a'/><node id='b'/>\
                   <edge source='a' target='b'><data key='t'>true</data></edge>\
                   <edge source='b' target='a'><data key='t'>false</data></edge></graph></graphml>";
    let cases = [
        ("e.csv", "from,to,tie\na,b,1\nb,a,0\n", "tie"),
        ("e.csv", "from,to,Freq\nb,a,0.0\na,b,1\n", "Freq"),
        ("e.csv", "from,to,friend\na,b,TRUE\nb,a,FALSE\n", "friend"),
        ("e.csv", "from,to,kennt\na,b,ja\nb,a,nein\n", "kennt"),
        ("e.txt", "a b 1\nb a 0\n", "3"),
        ("e.txt", "a b {'w': 1}\nb a {'w': 0}\n", "w"),
        ("w.gwt", "0 2 x id\na b 1\nb a 0\n", "value"),
        ("g.graphml", graphml, "tie"),
    ];
    for (name, text, column) in cases {
        let settings = [format!("weight: {column}"), format!("ignore: [{column}]")];
        assert_eq!(warned(network(name, text, ""), &[&settings[0], &settings[1]]), "a>b b>a");
        assert_eq!(quiet(network(name, text, &settings[0])), "a>b");
        assert_eq!(quiet(network(name, text, &settings[1])), "a>b b>a");
    }
    warned(network("e.csv", "from,to,sign\na,b,1\nb,a,-1\n", ""), &["negative"]);
    assert_refused(network("e.csv", "from,to,tie\na,b,1\n", "ignore: [tied]"), &["`tie`"]);
}

#[test]
fn a_column_that_marks_only_some_edges_is_not_ignored() {
    for text in ["from,to,tie\na,b,x\nb,a,\n", "from,to,tie\na,b,1\nb,a,NA\n"] {
        warned(network("e.csv", text, ""), &["1 edge that it leaves blank", "`filter`"]);
        assert_eq!(quiet(network("e.csv", text, "steps: [filter: '!is.na(tie)']")), "a>b");
        assert_eq!(quiet(network("e.csv", text, "ignore: [tie]")), "a>b b>a");
    }
}

#[test]
fn a_column_may_say_which_edges_are_directed() {
    assert_eq!(
        quiet(network("e.csv", "from,to,directed\na,b,TRUE\nb,c,FALSE\nc,d,TRUE\n", "")),
        "a>b b>c c>b c>d"
    );
}

#[test]
fn a_second_list_below_the_first_is_not_merged_in_silence() {
    let text = "from,to\na,b\nfrom,to\nb,a\n";
    warned(network("e.csv", text, ""), &["comes again on line 3", "`filter: from != 'from'`"]);
    assert_eq!(quiet(network("e.csv", text, "steps: [filter: from != 'from']")), "a>b b>a");
}

#[test]
fn harmless_columns_are_only_named() {
    let text = "Source,Target,Id,Label,Weight\na,b,0,x,2\nb,c,1,y,3\nc,a,2,z,1\n";
    let data = network("e.csv", text, "").unwrap();
    assert_noted(&data, "the column `Id` and the column `Label`");
    assert_noted(&data, "`Weight` went unused");
    quiet(Ok(data));
}

#[test]
fn further_columns_of_ids_are_not_ignored() {
    let numbers = "1 2 3\n2 3 4\n3 4 1\n4 1 2\n";
    warned(network("e.txt", numbers, ""), &["holds ids", "`format: adjacency_list`"]);
    assert_eq!(quiet(network("e.txt", numbers, "format: adjacency_list")).split(' ').count(), 8);

    let survey = "ego,alter,second\na,b,c\nb,c,a\n";
    warned(network("e.csv", survey, ""), &["`format: adjacency_list` and `header: true`"]);
    assert_eq!(quiet(network("e.csv", survey, "format: adjacency_list, header: true")), "a>b a>c b>a b>c");
}

#[test]
fn relations_are_not_merged_in_silence() {
    warned(network("e.csv", "from,to,wave\na,b,1\nb,a,2\n", ""), &["`1` and `2` were merged", "`filter`"]);
    warned(network("e.csv", "from,to,q\na,b,likes\na,b,hates\n", ""), &["`likes` and `hates`"]);

    let vertices = "*Vertices 3\n1 a\n2 b\n3 c\n";
    let text = format!("{vertices}*Arcs :1 \"likes it\"\n1 2\n*Edges :2 \"hates\"\n2 3\n");
    warned(network("g.net", &text, ""), &["`likes it` and `hates`", "`relation: likes it`"]);
    assert_eq!(quiet(network("g.net", &text, "relation: likes it")), "a>b");
    assert_eq!(quiet(network("g.net", &text, "relation: 2")), "b>c c>b");
    assert_eq!(quiet(network("g.net", &text, "relation: [1, hates]")), "a>b b>c c>b");
    assert_refused(network("g.net", &text, "relation: hated"), &["`hates`"]);
    assert_eq!(quiet(network("g.net", &format!("{vertices}*Arcs\n1: 1 2\n2: 2 3\n"), "relation: 2")), "b>c");
}

#[test]
fn a_second_network_is_not_skipped_in_silence() {
    let text = "*Network wave1\n*Vertices 3\n*Arcs\n1 2\n*Partition p\n*Vertices 3\n1\n1\n2\n\
                *Network wave2\n*Vertices 3\n*Arcs\n2 3\n3 1\n";
    assert_eq!(warned(network("w.paj", text, ""), &["not `wave2`", "`relation: wave1`"]), "1>2");
    assert_eq!(quiet(network("w.paj", text, "relation: wave1")), "1>2");

    let second = network("w.paj", text, "relation: wave2").unwrap();
    assert_noted(&second, "`*Partition p` and the network `wave1`");
    assert_eq!(quiet(Ok(second)), "2>3 3>1");
}

#[test]
fn distances_between_all_pairs_are_not_taken_for_ties() {
    let row = |i: u8| Vec::from_iter((0..5).map(|j| i.abs_diff(j).to_string())).join(",") + "\n";
    let text = String::from_iter((0..5).map(row));
    warned(network("m.csv", &text, ""), &["every node is tied", "`distance: value`"]);
    assert!(quiet(network("m.csv", &text, "distance: value")).starts_with("1>2 1>3:0.5"));
}

#[test]
fn a_banner_says_that_a_network_is_undirected_or_of_two_modes() {
    for banner in ["% sym unweighted", "# Undirected graph: ../data/x.txt"] {
        assert_eq!(quiet(network("e.txt", &format!("{banner}\n1 2\n"), "")), "1>2 2>1");
        assert_eq!(quiet(network("e.txt", &format!("{banner}\n1 2\n"), "directed: true")), "1>2");
    }
    assert_eq!(quiet(network("e.txt", "# not undirected\n1 2\n", "")), "1>2");

    assert_refused(network("e.txt", "% bip\n1 2\n2 1\n", ""), &["two-mode"]);
    assert_refused(network("e.txt", "# A bipartite graph\n1 1\n1 2\n2 1\n", ""), &["two-mode"]);
    assert_eq!(quiet(network("e.txt", "# A bipartite graph\na x\nx a\n", "")), "a>x x>a");
}

#[test]
fn edges_that_all_run_one_way_may_be_half_a_network() {
    let text = String::from_iter((1..10).map(|node| format!("{node} {}\n", node + 1)));
    warned(network("e.txt", &text, ""), &["earlier id to a later", "`directed: false`", "`directed: true`"]);
    assert_eq!(quiet(network("e.txt", &text, "directed: true")).split(' ').count(), 9);
    assert_eq!(quiet(network("e.txt", &text, "directed: false")).split(' ').count(), 18);
    quiet(network("e.txt", &format!("% asym\n{text}"), ""));
    quiet(network("e.txt", &format!("{text}10 1\n"), ""));
}

#[test]
fn a_first_line_of_numbers_may_be_a_header() {
    let counted = "3 3\n1 2\n2 3\n3 1\n";
    warned(network("e.txt", counted, ""), &["numbers of nodes and edges", "`header: true`"]);
    assert_eq!(quiet(network("e.txt", counted, "header: true")), "1>2 2>3 3>1");

    warned(network("e.csv", "0,1\n1,2\n", ""), &["pandas", "`header: false`"]);
    assert_eq!(quiet(network("e.csv", "0,1\n1,2\n", "header: false")), "0>1 1>2");
    assert_eq!(quiet(network("e.csv", ",0,1\n0,a,b\n1,b,c\n2,c,a\n", "")), "a>b b>c c>a");
}

#[test]
fn degrees_are_known_by_the_names_of_their_columns() {
    // At 80 degrees north, `b` is 39 km east of `a`, and `c` is 111 km north of it.
    let files = [("t.csv", "id,centre_lat,Lng\na,80,0\nb,80,2\nc,81,0\n")];
    let nearest = |columns: &str, distance: &str| {
        let network =
            format!("{{coordinates: {columns}, neighbours: {{kind: nearest, count: 1, {distance}}}}}");
        load(&format!("{{table: t.csv, network: {network}}}"), &files, &[])
    };
    let in_order = "[Lng, centre_lat]";

    assert_refused(nearest("[centre_lat, Lng]", "distance: great_circle"), &["longitude first", in_order]);
    warned(nearest("[centre_lat, Lng]", ""), &[in_order, "`distance: great_circle`"]);
    assert!(warned(nearest(in_order, ""), &["`distance: planar`"]).starts_with("a>c"));
    assert!(quiet(nearest(in_order, "distance: planar")).starts_with("a>c"));
    assert!(quiet(nearest(in_order, "distance: great_circle")).starts_with("a>b"));
}
