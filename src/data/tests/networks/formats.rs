//! Each format, and telling them apart.

use super::*;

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

#[test]
fn gephi_may_mix_directions() {
    assert_eq!(read("e.csv", "Source,Target,Type\na,b,Directed\nb,c,Undirected\n", ""), "a>b b>c c>b");
}

#[test]
fn networkx_lists_have_any_delimiter_and_lose_no_edge_to_a_comment() {
    assert_eq!(read("e.txt", "a b,c,{'weight': 2, 'kind': 'x, y'}\n", "weight: weight"), "a b>c:2");

    let text = "# a note\na b {}\n#tag a {}\n";
    assert_refused(network("e.txt", text, ""), &["e.txt:3:", "`comments: false`"]);
    assert_eq!(read("e.txt", text, "comments: false"), "#tag>a a>b");
    assert_eq!(read("e.txt", text, "comments: true"), "a>b");
}

#[test]
fn ids_that_start_like_comments_are_never_lost() {
    for (name, text) in [("w.gwt", "0 2 a id\na #b 1\n#b a 1\n"), ("g.adjlist", "a #b\n#b a\n")] {
        assert_refused(network(name, text, ""), &["`#b` is a node", "`comments: false`"]);
        assert_eq!(read(name, text, "comments: false"), "#b>a a>#b");
    }
    assert_noted(&network("e.txt", "a b\n# b c\nb a\n", "").unwrap(), "1 line of e.txt, from line 2");
}

#[test]
fn a_matrix_may_have_missing_loops_truth_values_and_labels_in_a_comment() {
    assert_eq!(read("m.csv", "n/a,1,0\n0,n/a,1\n0,0,n/a\n", ""), "1>2 2>3");
    assert_eq!(read("m.csv", ",a,b\na,FALSE,TRUE\nb,FALSE,FALSE\n", ""), "a>b");

    let table = "id\n1\n2\n3\n";
    assert_eq!(quiet(joined(table, "m.txt", "# 3 1 2\n0 1 0\n0 0 1\n0 0 0\n", "")), "1>2 3>1");
    assert_eq!(quiet(joined(table, "m.txt", "# my weights matrix\n0 1 0\n0 0 1\n0 0 0\n", "")), "1>2 2>3");
    assert_eq!(quiet(joined(table, "m.csv", "0,3,1,2\n3,0,1,0\n1,0,0,1\n2,0,0,0\n", "")), "1>2 3>1");
}

#[test]
fn geoda_headers_may_have_any_flag() {
    assert_eq!(read("w.gwt", "1 3 places ID\n1 2 14.1\n2 1 14.1\n2 3 7\n3 2 7\n", ""), "1>2 2>1 2>3 3>2");
}

#[test]
fn adjacency_lists_may_be_ragged_padded_or_headed() {
    let expected = "a>b a>c b>c";
    for text in ["a b c\nb c\nc\n", "a: b c\nb: c\nc:\n", "a,b,c\nb,c,\nc,NA,NA\n"] {
        assert_eq!(read("g.txt", text, "format: adjacency_list"), expected, "{text}");
    }
    assert_refused(network("g.txt", "a b c\nb c\nc a\n", ""), &["`format: adjacency_list`"]);

    let survey = "pupil,friend1,friend2\na,b,c\nb,c,\n";
    assert_refused(network("g.csv", survey, "format: adjacency_list"), &["`header: true`"]);
    assert_eq!(read("g.csv", survey, "format: adjacency_list, header: true"), expected);
}

#[test]
fn gml_has_labels_entities_and_a_direction_anywhere() {
    let text = "Creator \"x [y]\"\ngraph\n[\n edge [ source 7 target 8 value 2.5 graphics [ w 1 ] ]\n\
                # a note\n node [ id 7 label \"Z&#252;rich\" ] node [ id 8 label \"A&M\" ]\n directed 1 ]";
    assert_eq!(read("g.gml", text, "weight: value"), "Zürich>A&M:2.5");
    assert_eq!(read("g.gml", text, "id: id"), "7>8");
    assert_eq!(read("g.gml", &text.replace("directed 1", ""), "id: id"), "7>8 8>7");
    assert_eq!(quiet(joined("id\n7\n8\n", "g.gml", text, "")), "7>8");

    assert_refused(network("g.gml", text, "weight: valu"), &["no attribute `valu`", "`value`"]);
    assert_refused(network("g.gml", &text.replace("target 8", "target 9"), ""), &["g.gml:4:", "`9`"]);
    assert_refused(network("g.gml", &text.replace("1 ]", "1"), ""), &["ends inside a list"]);
    assert_refused(network("g.gml", &format!("{text} graph [ ]"), ""), &["second graph"]);
}

#[test]
fn formats_are_known_by_content_whatever_their_name() {
    for text in [
        "%%MatrixMarket matrix coordinate pattern general\n2 2 1\n1 2\n",
        "% a note\n*Vertices 2\n*Arcs\n1 2\n",
        "graph [ directed 1 node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 ] ]",
        "<?xml version='1.0'?>\n<graphml><graph><node id='1'/><node id='2'/><edge source='1' target='2'/></graph></graphml>",
        "2\n1 1\n2\n2 0\n",
        "0 2 towns id\n1 2 1\n",
        "#x.py\n# GMT Mon\n# \n1 2\n2\n",
    ] {
        for name in ["w.txt", "w.csv", "w.net"] {
            assert_eq!(read(name, text, ""), "1>2", "{text}");
        }
    }
}

#[test]
fn formats_that_are_not_read_are_refused_by_name() {
    let cases = [
        ("g.txt", "dl n=2\nformat = fullmatrix\ndata:\n0 1\n0 0\n", "UCINET"),
        ("g.xml", "<?xml version='1.0'?>\n<gexf><graph/></gexf>", "GEXF"),
        ("g.txt", "digraph G {\n a -> b\n}\n", "DOT"),
        ("g.txt", "nodedef>name VARCHAR\na\n", "GDF"),
        ("g.txt", "*Node data\nID\na\n*Tie data\n", "VNA"),
        ("g.txt", "c a graph\np edge 2 1\ne 1 2\n", "DIMACS"),
        ("g.json", "{\"nodes\": [], \"links\": []}", "JSON"),
        ("g.sif", "a pp b\nb pp c\n", "SIF"),
        ("g.lgl", "# a\nb 1\n", "LGL"),
        ("w.mat", "MATLAB 5.0 MAT-file", "MATLAB"),
        ("g.csv", "<!DOCTYPE html>\n<html>", "a web page"),
    ];
    for (name, text, format) in cases {
        assert_refused(network(name, text, ""), &[format, "is not read", "hint:"]);
    }
    assert_refused(network("m.json", "{\"type\": \"FeatureCollection\"}", ""), &["a map", "`polygons`"]);
}
