use super::*;
use crate::data::Column;

const HOUSEHOLDS: &str = "\
id,village,year,delay,income
a,01,2016,0,10
b,01,2016,1,30
c,02,2016,0,NA
d,03,2015,0,50
";
const VILLAGES: &str = "village,region,size\n01,north,100\n02,south,200\n03,NA,300\n04,east,400\n";

fn with_steps(steps: &str, more: &[(&str, &str)], needs: &[&str]) -> Result<Dataset> {
    let files = [&[("h.csv", HOUSEHOLDS), ("v.csv", VILLAGES)], more].concat();
    load(&format!("table: {{path: h.csv, steps: [{steps}]}}"), &files, needs)
}

fn ids(data: &Dataset) -> String {
    Vec::from_iter((0..data.nodes()).map(|node| data.id(node))).join(" ")
}

#[track_caller]
fn kept(condition: &str) -> String {
    let steps = format!("{{join: {{path: v.csv, by: village}}}}, {{filter: {condition:?}}}");
    ids(&with_steps(&steps, &[], &[]).unwrap())
}

#[test]
fn steps_run_in_order_and_are_listed_with_their_rows() {
    let steps = r#"{join: {path: v.csv, by: village}}, {filter: "year == 2016 & region != 'south'"},
        {derive: {early: delay == 0, share: "income / sum(income, by = village)", twice: 2 * share}},
        {rename: {people: size}}"#;
    let data = with_steps(steps, &[], &["early", "twice", "people"]).unwrap();

    assert_eq!(ids(&data), "a b");
    assert_eq!(
        [shown(&data, "early"), shown(&data, "twice"), shown(&data, "people")],
        ["1 0", "0.5 1.5", "100 100"]
    );
    assert_noted(
        &data,
        "Step 1 on h.csv, join v.csv by `village`: 4 rows before, 4 after. 1 row of v.csv went unused.",
    );
    assert_noted(
        &data,
        "Step 2 on h.csv, filter `year == 2016 & region != 'south'`: 4 rows before, 2 after.",
    );
    assert_eq!(data.warnings, [""; 0]);
}

#[test]
fn a_filter_reads_as_in_r() {
    assert_eq!(kept("region != 'north'"), "c");
    assert_eq!(kept("region == 'NA'"), "d");
    assert_eq!(kept("region %in% c('south', 'east')"), "c");
    assert_eq!(kept("!(region %in% c('south'))"), "a b d");
    assert_eq!(kept("'o' < region"), "c");
    assert_eq!(kept("village == '01' | village == 3"), "a b d");
    assert_eq!(kept("income > mean(income, na.rm = TRUE) | is.na(income)"), "c d");

    let undecided = with_steps("{filter: income > 20}", &[], &[]).unwrap();
    assert_noted(&undecided, "For 1 of those removed, a missing value");
}

#[test]
fn a_doubtful_filter_is_refused() {
    assert_refused(with_steps("{filter: year}", &[], &[]), &["not true or false"]);
    assert_refused(with_steps("{filter: year == 1999}", &[], &[]), &["keeps no row"]);
    assert_refused(with_steps("{filter: incme > 0}", &[], &[]), &["did you mean `income`?"]);

    let misspelled = with_steps("{filter: id != 'A'}", &[], &[]).unwrap();
    assert_warned(&misspelled, &["no row's `id` is `A`, though some have `a`"]);
    let error = with_steps("{filter: year > 0}, {filter: wealth > 0}", &[], &[]).unwrap_err();
    assert_eq!(error.blamed_keys(), ["table", "steps", "1"]);
}

#[test]
fn errors_name_the_original_file_and_line() {
    let more = [("w.csv", "village,size\n01,1\n\n02,2x2\n03,3\n"), ("g.csv", "id,income\ne,5\nb,6\n")];
    assert_refused(with_steps("{filter: id != 'a'}", &[], &["income"]), &["h.csv:4:", "`income` is `NA`"]);
    assert_refused(
        with_steps("{join: {path: w.csv, by: village}}", &more, &["size"]),
        &["w.csv:4:", "`2x2`"],
    );
    assert_refused(with_steps("{stack: g.csv}", &more, &[]), &["g.csv:3:", "also on line 3 of h.csv"]);

    // What a filter removes need not be well formed.
    let data =
        with_steps("{join: {path: w.csv, by: village}}, {filter: id != 'c'}", &more, &["size"]).unwrap();
    assert_eq!(shown(&data, "size"), "1 1 3");
}

#[test]
fn a_join_never_multiplies_rows_or_matches_nothing() {
    let join = |right: &str, needs: &[&str]| {
        with_steps("{join: {path: r.csv, by: village}}", &[("r.csv", right)], needs)
    };
    assert_refused(join("village,z\n01,1\n01,2\n", &[]), &["r.csv:3:", "`01` is also on line 2", "multiply"]);
    assert_refused(join("village,z\n77,1\n", &[]), &["no row of h.csv", "`01`", "`77`"]);
    assert_refused(join("village,z\n1,1\n02,2\n", &[]), &["h.csv:2:", "which has `1`", "`as.numeric`"]);
    assert_refused(join("village,z\n01,1\n", &["z"]), &["h.csv:4:", "the join found no match"]);
    assert_refused(join("village,income\n01,1\n", &["income"]), &["both have a column `income`"]);

    let data = join("village,id,year\n01,7,2016\n", &[]).unwrap();
    assert_eq!(Vec::from_iter(data.table.names()), ["village", "year", "delay", "income", "id_r"]);
    assert_noted(&data, "2 rows found no match");
}

#[test]
fn the_hint_on_keys_leads_to_the_right_join() {
    let as_number = "{derive: {village: as.numeric(village)}}";
    let steps = format!("{as_number}, {{join: {{path: r.csv, by: village, steps: [{as_number}]}}}}");
    let data = with_steps(&steps, &[("r.csv", "village,z\n1,5\n02,6\n3.0,7\n")], &["z"]).unwrap();
    assert_eq!(shown(&data, "z"), "5 5 6 7");
}

#[test]
fn a_join_takes_several_keys_other_names_and_steps_of_its_own() {
    let more = [("r.csv", "place,year,rain\n01,2015,1\n01,2016,2\n02,2016,3\n03,2015,4\n")];
    let by_two = with_steps("{join: {path: r.csv, by: {village: place, year: year}}}", &more, &["rain"]);
    assert_eq!(shown(&by_two.unwrap(), "rain"), "2 2 3 4");

    let summary = "{aggregate: {by: place, columns: {rain: sum(rain), years: sum(1)}}}";
    let data = with_steps(
        &format!("{{join: {{path: r.csv, by: {{village: place}}, steps: [{summary}]}}}}"),
        &more,
        &[],
    )
    .unwrap();
    assert_eq!([shown(&data, "rain"), shown(&data, "years")], ["3 3 3 4", "2 2 1 1"]);
}

#[test]
fn an_aggregate_has_one_row_for_each_group() {
    let aggregate = |columns: &str| {
        with_steps(
            &format!("{{aggregate: {{by: village, columns: {{{columns}}}}}}}, {{rename: {{id: village}}}}"),
            &[],
            &[],
        )
    };
    let data = aggregate("level: mean(income), year: year, late: sum(delay) / sum(1)").unwrap();
    assert_eq!(ids(&data), "01 02 03");
    assert_eq!([shown(&data, "level"), shown(&data, "late")], ["20  50", "0.5 0 0"]);
    assert_refused(aggregate("income: income"), &["h.csv:3:", "several values for `01`", "line 2"]);
}

#[test]
fn stacked_files_keep_their_own_notation() {
    let more = [("g.csv", "ID;Income;village;extra\ne;1,5;04;x\nf;NA;5;y\n")];
    let data = with_steps("{stack: g.csv}", &more, &[]).unwrap();
    assert_eq!(
        [ids(&data), shown(&data, "income"), shown(&data, "extra")],
        ["a b c d e f", "10 30  50 1.5 ", "    x y"]
    );
    assert_noted(&data, "4 rows before, 6 after. The rows of g.csv lack `year` and `delay`.");
    assert_refused(with_steps("{stack: g.csv}", &[("g.csv", "p,q\n1,2\n")], &[]), &["shares no column"]);
}

#[test]
fn long_ids_stay_exact() {
    let table = "id,boss\n9007199254740992,9007199254740993\n9007199254740993,9007199254740993\n";
    let files = [("t.csv", table), ("r.csv", "boss,z\n9007199254740992,1\n9007199254740993,2\n")];
    let after =
        |steps: &str| load(&format!("table: {{path: t.csv, steps: [{steps}]}}"), &files, &[]).unwrap();

    for condition in
        ["id == 9007199254740993", "id > 9007199254740992", "id %in% c(1, 9007199254740993)", "id == boss"]
    {
        assert_eq!(ids(&after(&format!("{{filter: {condition:?}}}"))), "9007199254740993", "{condition}");
    }
    assert_eq!(shown(&after("{join: {path: r.csv, by: {id: boss}}}"), "z"), "1 2");
    assert_eq!(shown(&after(r#"{derive: {n: "sum(1, by = id)"}}"#), "n"), "1 1");
}

#[test]
fn the_edges_of_filtered_nodes_go_with_them() {
    let files = [
        ("h.csv", HOUSEHOLDS),
        ("e.csv", "from,to\na,b\nb,d\nd,c\nc,a\n"),
        ("n.csv", "1,2\n2,4\n3,4\n3,1\n"),
    ];
    let with_network = |steps: &str, network: &str| {
        load(&format!("{{table: {{path: h.csv, steps: [{steps}]}}, network: {network}}}"), &files, &[])
            .unwrap()
    };

    let data = with_network("{filter: year == 2016}", "e.csv");
    assert_eq!(edges(&data), "a>b c>a");
    assert_noted(&data, "2 edges");
    let renamed = with_network("{rename: {name: id}}, {filter: year == 2016}, {derive: {id: name}}", "e.csv");
    assert_eq!(edges(&renamed), "a>b c>a");
    assert_eq!(edges(&with_network("{filter: delay == 0}", "{path: n.csv, by_row: true}")), "c>a c>d");
}

#[test]
fn by_row_counts_the_nodes_that_a_matrix_was_made_from() {
    let long = "id,year\nb,1\na,1\nc,1\nc,2\na,2\nb,2\n";
    let files = [("t.csv", long), ("all.csv", "0,1,0\n0,0,0\n1,0,0\n"), ("kept.csv", "0,1\n0,0\n")];
    let matched = |condition: &str, matrix: &str| {
        let network = format!("{{path: {matrix}, format: adjacency, by_row: true}}");
        edges(
            &load(
                &format!("{{table: {{path: t.csv, steps: [{{filter: {condition}}}]}}, network: {network}}}"),
                &files,
                &[],
            )
            .unwrap(),
        )
    };
    assert_eq!(matched("year == 2", "all.csv"), "b>a c>b");
    assert_eq!(matched("year == 1 & id != 'b'", "kept.csv"), "a>c");
}

#[test]
fn an_edge_list_has_steps() {
    let files = [
        ("e.csv", "who,whom,tie,kind\n007,b,1,kin\n007,b,1,work\nb,c,0,kin\nc,007,1,kin\n"),
        ("f.csv", "who,whom,tie,kind\nc,z,1,kin\n"),
        ("t.csv", "id\n007\nb\nc\n"),
        ("k.csv", "kind,is_family\nkin,1\nwork,0\n"),
        ("bare.csv", "1,2,5\n2,3,0\n"),
    ];
    let network = |settings: &str| {
        load(&format!("{{table: t.csv, network: {{path: e.csv, {settings}}}}}"), &files, &[])
    };

    let counted = "{filter: tie == 1}, {aggregate: {by: [who, whom], columns: {n: sum(1)}}}, {rename: {from: who, to: whom}}";
    let data = network(&format!("weight: n, steps: [{counted}]")).unwrap();
    assert_eq!((edges(&data), data.warnings), ("007>b:2 c>007".to_owned(), Vec::new()));
    assert_refused(network("from: who, to: whom, steps: [{stack: f.csv}]"), &["f.csv:2:", "`z`"]);
    assert_refused(network("steps: [{filter: tie == 1}]"), &["its ends are not known"]);

    let joined = network("from: who, to: whom, ignore: [tie], steps: [{join: {path: k.csv, by: kind}}]");
    assert_noted(&joined.unwrap(), "the column `is_family`");

    let bare = load("network: {path: bare.csv, steps: [{filter: '`3` > 0'}]}", &files, &[]).unwrap();
    assert_eq!(edges(&bare), "1>2");
}

#[test]
fn a_panel_has_steps() {
    let files = [
        ("p.csv", "id,year,month,cases\na,2019,12,1\na,2020,1,2\nb,2019,12,3\nb,2020,1,4\nc,2020,1,0\n"),
        ("t.csv", "id,people\na,10\nb,100\nc,1\n"),
        ("e.csv", "from,to\na,b\nb,c\n"),
    ];
    let steps = "{join: {path: t.csv, by: id}}, {filter: people > 1}, {derive: {time: year * 100 + month, y: cases / people}}";
    let data = load(&format!("{{panel: {{path: p.csv, steps: [{steps}]}}, network: e.csv}}"), &files, &["y"])
        .unwrap();

    assert_eq!(data.panel().unwrap().periods, ["2019-12", "2020-01"]);
    assert_eq!(data.panel().unwrap().values["y"], [0.1, 0.03, 0.2, 0.04]);
    assert_eq!(edges(&data), "a>b");
}

#[test]
fn text_and_categories_can_be_derived() {
    let steps = r#"{derive: {wave: factor(year), class: "ifelse(income > 20, 'rich', 'poor')"}}"#;
    let data = with_steps(steps, &[], &["wave"]).unwrap();
    assert!(matches!(data.table.get("wave"), Some(Column::Text(_))) && data.warnings.is_empty());
    assert_eq!(shown(&data, "class"), "poor rich  rich");
    assert_refused(with_steps("{rename: {year: delay}}", &[], &[]), &["`year` is already"]);
}
