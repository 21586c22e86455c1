use super::*;

fn network(name: &str, text: &str, settings: &str) -> Result<Dataset> {
    load(&format!("network: {{path: {name}, {settings}}}"), &[(name, text)], &[])
}

#[track_caller]
fn read(name: &str, text: &str, settings: &str) -> String {
    edges(&network(name, text, settings).unwrap_or_else(|error| panic!("{text}: {error}")))
}

#[test]
fn a_header_is_told_from_an_edge() {
    for text in [
        "a,b\nb,c\n",
        "Target;Source\nb;a\nc;b\n",
        "# FromNodeId\tToNodeId\na\tb\nb\tc\n",
        "% asym\na b\nb c",
    ] {
        assert_eq!(read("e.txt", text, ""), "a>b b>c", "{text}");
    }
    let unknown = "pupil,friend\na,b\n";
    assert_refused(network("e.csv", unknown, ""), &["e.csv:1:", "`from` and `to`", "`header: false`"]);
    assert_eq!(read("e.csv", unknown, "from: friend, to: pupil"), "b>a");
    assert_eq!(read("e.csv", unknown, "header: true"), "a>b");
    assert_eq!(read("e.csv", unknown, "header: false"), "a>b pupil>friend");
    assert_eq!(read("e.csv", "9,1,2\n8,2,3\n", "from: 2, to: 3"), "1>2 2>3");
}

#[test]
fn repeats_loops_and_zeros_follow_the_stated_rules() {
    let text = "from,to,weight\na,b,1\na,b,2\nb,a,4\nc,c,1\na,c,0\n";
    let plain = network("e.csv", text, "").unwrap();
    assert_eq!(edges(&plain), "a>b a>c b>a");
    for note in ["Counted once: 1 repeated edge", "1 self-loop", "`weight` went unused", "1 isolate"] {
        assert_noted(&plain, note);
    }
    assert_eq!(read("e.csv", text, "weight: weight"), "a>b:3 b>a:4");
    assert_eq!(read("e.csv", text, "weight: weight, reverse: true"), "a>b:4 b>a:3");
    assert_eq!(read("e.csv", text, "weight: weight, directed: false"), "a>b:7 b>a:7");
    assert_eq!(read("e.csv", "a,b,2\nb,a,2\n", "weight: 3, directed: false"), "a>b:2 b>a:2");
    assert_refused(network("e.csv", text, "distance: weight"), &["e.csv:6:", "distance 0"]);
    assert_refused(network("e.csv", "1,2,-1\n", "weight: 3"), &["e.csv:1:", "not negative"]);
}

#[test]
fn gephi_and_networkx_lists_are_read() {
    assert_eq!(
        read("e.csv", "Source,Target,Type,Id,Weight\na,b,Undirected,0,2.0\n", "weight: weight"),
        "a>b:2 b>a:2"
    );
    let text = "a b {'kind': 'x', 'weight': np.float64(2.5)}\nb c {'weight': 3}\nc a {}\n";
    assert_eq!(read("e.txt", text, ""), "a>b b>c c>a");
    assert_refused(network("e.txt", text, "weight: weight"), &["e.txt:3:", "has no value"]);
}

#[test]
fn a_matrix_is_matched_by_its_labels() {
    for text in
        [",c,a,b\na,0,0,2\nb,1,,\nc,NA,0,0\n", "a,b,c\n0,2,0\n0,0,1\n0,0,0\n", "a,0,2,0\nb,0,0,1\nc,0,0,0\n"]
    {
        assert_eq!(read("m.csv", text, "weight: value"), "a>b:2 b>c", "{text}");
    }
    assert_eq!(read("m.csv", "0,1,0,\n0,0,1,\n0,0,0,\n", ""), "1>2 2>3");
    assert_refused(network("m.csv", &"0,1,0,0,1\n".repeat(3), ""), &["neither clearly"]);
    assert_eq!(read("m.csv", "0,1\n0,0\n", "format: adjacency"), "1>2");
    assert_refused(network("m.csv", ",a,z\na,0,1\nb,1,0\n", "format: adjacency"), &["`z`"]);
    assert_refused(network("m.csv", ",a,b\na,0,NA\nb,1,0\n", ""), &["m.csv:2:", "no value"]);
    assert_refused(network("m.csv", &"1,1,0,0,1\n".repeat(5), ""), &["`format: adjacency`"]);
}

#[test]
fn geoda_files_must_agree_with_themselves() {
    assert_eq!(read("w.gal", "3\nc 0\n\na 1\nb\nb 0\n", ""), "a>b");
    assert_refused(
        network("w.gal", "2\na 1\nb z\nb 0\n", ""),
        &["w.gal:3:", "1 neighbour promised on line 2"],
    );
    assert_refused(network("w.gal", "1\na 1\nz\n", ""), &["w.gal:3:", "`z` has no entry"]);
    assert_eq!(network("w.gwt", "3\n1 2 0.5\n", "").unwrap().nodes(), 3);
    assert_refused(network("w.gwt", "1\n1 2 0.5\n", ""), &["says 1 node"]);
}

#[test]
fn matrix_market_arrays_run_by_column() {
    assert_eq!(
        read("w.mtx", "%%MatrixMarket matrix array real general\n2 2\n0\n5\n0\n0\n", "weight: value"),
        "2>1:5"
    );
    let cut_short = "%%MatrixMarket matrix coordinate pattern symmetric\n3 3 2\n2 1\n";
    assert_refused(network("w.mtx", cut_short, ""), &["w.mtx:2:", "should number 2"]);
}

#[test]
fn pajek_mixes_arcs_and_edges() {
    let text =
        "*Network n\n*Vertices 3\n1 \"a b\" 0.1 0.2\n2 c\n*Arcs\n1 2 2 c Blue\n*Edges\n2 3\n*Arcslist\n3 1\n";
    assert_eq!(read("w.net", text, "weight: value"), "3>a b 3>c a b>c:2 c>3");
    assert_eq!(read("w.net", "*Vertices 2\n*Matrix\n0 1\n0 0\n", ""), "1>2");
    assert_refused(network("w.net", "*Vertices 2\n*Arcs\n0 1\n", ""), &["w.net:3:", "from 1 to 2"]);
}

#[test]
fn graphml_has_defaults_names_and_mixed_direction() {
    let text = r#"<graphml>
        <key id="v" for="node" attr.name="name"/>
        <key id="w" for="edge" attr.name="weight"><default>2</default></key>
        <graph edgedefault="directed">
          <edge source="n0" target="n1"/>
          <node id="n0"><data key="v">A&amp;B</data></node>
          <node id="n1"><data key="v">C</data></node>
          <node id="n2"><data key="v">D</data></node>
          <edge source="n1" target="n2" directed="false"><data key="w">3</data></edge>
        </graph></graphml>"#;
    assert_eq!(read("g.graphml", text, "weight: weight"), "A&B>C:2 C>D:3 D>C:3");
    assert_refused(
        network("g.graphml", &text.replace("target=\"n2", "target=\"n9"), ""),
        &["g.graphml:9:", "`n9`"],
    );
    assert_refused(network("g.graphml", &text.replace("</graph><", "</graph><graph/><"), ""), &["second"]);
    assert_refused(network("g.graphml", &text.replace("</graph></graphml>", ""), ""), &["ends without"]);
}
