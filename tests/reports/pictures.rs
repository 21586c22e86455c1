use crate::common::{Sandbox, repository};
use crate::{COLUMBUS, SAR, SIMULATION, report, sandbox, texts};

fn figure(parts: &[&str], settings: &str) -> String {
    let sandbox = sandbox(&[&parts.concat(), &format!("figures: {{it: {settings}}}\n")]);
    report(&sandbox);
    sandbox.read("report/figures/it.svg")
}

/// How many elements stand in the groups of one colour.
fn drawn_in(svg: &str, colour: &str, element: &str) -> usize {
    let groups = svg.split("<g ").filter(|group| group.lines().next().unwrap().contains(colour));
    groups.map(|group| group.matches(element).count()).sum()
}

#[test]
fn a_network_has_every_node_and_edge() {
    let data = "data: {table: nodes.csv, network: {path: edges.csv, directed: false}}\n";
    for settings in ["{kind: network}", "{kind: network, from: nodes, x: X, y: Y}"] {
        let svg = figure(&[data, SAR], settings);
        assert_eq!([svg.matches("<circle").count(), svg.matches("<polyline").count()], [49, 115]);
    }
}

#[test]
fn arrows_are_drawn_only_if_some_edge_runs_one_way() {
    let sandbox = sandbox(&[COLUMBUS, SAR]);
    assert!(!report(&sandbox).contains("An arrow points"));

    sandbox.write("edges.csv", format!("{}\n1,49\n", sandbox.read("edges.csv").trim_end()));
    assert!(report(&sandbox).contains("An arrow points"));
}

#[test]
fn only_the_chosen_nodes_are_named() {
    let nodes = std::fs::read_to_string(repository("data/columbus/nodes.csv")).unwrap();
    let cells = nodes.lines().skip(1).map(|line| line.split(',').collect::<Vec<_>>());
    let chosen: Vec<&str> =
        cells.filter(|cells| cells[1].parse::<f64>().unwrap() > 60.0).map(|cells| cells[0]).collect();

    assert_eq!(texts(&figure(&[COLUMBUS, SAR], "{kind: network, label: id, focus: CRIME > 60}")), chosen);
}

#[test]
fn a_large_network_is_cut_to_the_chosen_nodes_and_says_so() {
    let nodes: String =
        (0..3000).map(|node| format!("n{node},{},{}\n", node * 7 % 11, u8::from(node == 1500))).collect();
    let edges: String = (0..3000).map(|node| format!("n{node},n{}\n", (node + 1) % 3000)).collect();
    let sandbox = Sandbox::new();
    sandbox.write("nodes.csv", format!("id,y,seed\n{nodes}")).write("edges.csv", format!("from,to\n{edges}"));
    let rest =
        "models: [{kind: linear, formula: y ~ 1}]\nfigures: {it: {kind: network, focus: seed, label: id}}";
    sandbox.write("study.yaml", [COLUMBUS, rest].concat());

    let text = report(&sandbox);
    assert!(
        text.contains("Only 21 of the 3,000 nodes are shown: the 1 chosen node and the 20 nearest"),
        "{text}"
    );

    let svg = sandbox.read("report/figures/it.svg");
    assert_eq!((texts(&svg), drawn_in(&svg, "#0072B2", "<circle")), (vec!["n1500"], 21));
}

#[test]
fn a_map_fills_each_polygon_by_its_sign() {
    let shapes = repository("data/columbus/columbus.shp");
    let data = format!(
        "data: {{table: {0}, network: {{polygons: {0}, neighbours: {{kind: queen}}}}}}\n",
        shapes.display()
    );
    let sandbox = sandbox(&[&data, SAR, "figures: {it: {kind: map, colour: residual}}"]);
    report(&sandbox);

    let per_node = sandbox.read("report/per_node.csv");
    let column = per_node.lines().next().unwrap().split(',').position(|name| name == "residual").unwrap();
    let negative =
        per_node.lines().filter(|line| line.split(',').nth(column).unwrap().starts_with('-')).count();

    // Each class has one more polygon, in the key.
    let svg = sandbox.read("report/figures/it.svg");
    let areas =
        |colours: [&str; 3]| colours.map(|colour| drawn_in(&svg, colour, "<polygon").saturating_sub(1));
    assert_eq!(areas(["#2166AC", "#5AA2CF", "#B9D9EA"]).iter().sum::<usize>(), negative);
    assert_eq!(areas(["#FAC8AD", "#E8805B", "#B2182B"]).iter().sum::<usize>(), 49 - negative);
}

#[test]
fn a_zip_plot_marks_the_intervals_that_miss() {
    let sandbox = sandbox(&[SIMULATION, "figures: {it: {kind: zip, terms: [sigma2]}}"]);
    report(&sandbox);

    let summary = sandbox.read("report/summary.csv");
    let row = summary.lines().find_map(|line| line.strip_prefix("sar,coverage(sigma2),")).unwrap();
    let covering = (40.0 * row.split(',').next().unwrap().parse::<f64>().unwrap()).round() as usize;

    // The key has one more line of each colour.
    let svg = sandbox.read("report/figures/it.svg");
    assert_eq!(
        ["#0072B2", "#D55E00"].map(|colour| drawn_in(&svg, colour, "<polyline") - 1),
        [covering, 40 - covering]
    );
}

#[test]
fn an_outcome_of_zeros_and_ones_is_shown_as_shares() {
    let nodes = std::fs::read_to_string(repository("data/columbus/nodes.csv")).unwrap();
    let cells = nodes.lines().skip(1).map(|line| line.split(',').collect::<Vec<_>>());
    let east: Vec<bool> = cells.filter(|cells| cells[8] == "1").map(|cells| cells[7] == "1").collect();
    let expected = format!("{} of {}", east.iter().filter(|&&is_core| is_core).count(), east.len());

    for kind in ["shares", "box"] {
        let svg = figure(&[COLUMBUS, SAR], &format!("{{kind: {kind}, from: nodes, x: EW, y: CP}}"));
        assert!(texts(&svg).contains(&expected.as_str()), "{:?}", texts(&svg));
    }
}

#[test]
fn a_picture_that_cannot_be_drawn_is_refused_with_a_way_out() {
    for (study, settings, message) in [
        (&[COLUMBUS, SAR][..], "{kind: map, colour: CRIME}", "polygons: FILE"),
        (&[COLUMBUS, SAR], "{kind: network, x: X}", "both `x` and `y`"),
        (&[COLUMBUS, SAR], "{kind: network, colour: CRIMES}", "did you mean `CRIME`"),
        (&[COLUMBUS, SAR], "{kind: shares, from: nodes, y: CRIME}", "only 0 and 1"),
        (&[COLUMBUS, SAR], "{kind: zip, terms: [rho]}", "kind: intervals"),
        (&[COLUMBUS, SAR], "{kind: network, width: 600}", "centimetres"),
        (&[SIMULATION], "{kind: network}", "netstudy replay"),
        (&[SIMULATION], "{kind: zip, x: rho}", "`terms`"),
    ] {
        let said =
            sandbox(&[&study.concat(), &format!("figures: {{it: {settings}}}")]).refuse("run study.yaml");
        assert!(said.contains(message) && said.contains("study.yaml:"), "{settings}: {said}");
    }
}
