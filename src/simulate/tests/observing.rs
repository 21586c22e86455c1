use super::{column, draw, refusal, replicate, truth_of};
use crate::testing::assert_close;

fn design(directed: bool, observe: &str) -> String {
    format!(
        "network: {{kind: erdos_renyi, nodes: 300, probability: 0.1, directed: {directed}}}\n\
         variables: {{degree: out_degree, place: node}}\nperiods: 2\nseries: {{y: node * period}}\n\
         truth: {{edges: sum(out_degree)}}\nobserve: {{{observe}}}"
    )
}

#[test]
fn edges_are_dropped_and_added_in_the_stated_shares_after_outcomes_are_drawn() {
    for directed in [true, false] {
        let whole = draw(&design(directed, ""));
        let sample = replicate(&design(directed, "drop_edges: 0.3, add_edges: 0.5"), 1);
        let network = whole.network().unwrap();
        let seen = sample.data.network().unwrap();

        let edges = network.entry_count() as f64;
        let kept = seen.entries().filter(|&(i, j, _)| network.get(i, j) == 1.0).count();
        assert_close(kept as f64 / edges, 0.7, 0.025);
        assert_close((seen.entry_count() - kept) as f64 / edges, 0.5, 0.001);
        assert_eq!(seen.is_symmetric(), !directed);

        assert_eq!(column(&sample.data, "degree"), network.out_degrees());
        assert_eq!(truth_of(&sample, "edges"), edges);
    }
}

#[test]
fn sampled_nodes_keep_their_ids_values_and_edges() {
    let whole = draw(&design(true, ""));
    let seen = draw(&design(true, "sample_nodes: 0.1"));
    let places = column(&seen, "place");
    assert_eq!(seen.nodes(), 30);

    for (i, &place) in places.iter().enumerate() {
        assert_eq!(seen.id(i), place.to_string());
        assert_eq!(seen.panel().unwrap().values["y"][30 + i], 2.0 * place);
        for (j, &other) in places.iter().enumerate() {
            let tie = whole.network().unwrap().get(place as usize - 1, other as usize - 1);
            assert_eq!(seen.network().unwrap().get(i, j), tie);
        }
    }
}

#[test]
fn impossible_observations_are_refused() {
    assert!(refusal(&design(true, "add_edges: 50")).contains("pairs are untied"));
    assert!(refusal(&design(true, "sample_nodes: 30")).contains("a share of the nodes"));
}
