//! Doing just what a message says gives the right data, with no warning.

use rand::RngExt;

use super::*;

type Files<'a> = &'a [(&'a str, &'a str)];

/// The refusal, or the one warning.
#[track_caller]
fn message(result: Result<Dataset>) -> String {
    match result {
        Ok(data) => {
            assert_eq!(data.warnings.len(), 1, "{:#?}", data.warnings);
            data.warnings[0].clone()
        }
        Err(error) => error.to_string(),
    }
}

/// The first setting in backticks that starts with `key`.
#[track_caller]
fn advised(message: &str, key: &str) -> String {
    let mut in_backticks = message.split('`').skip(1).step_by(2);
    let setting = in_backticks.find(|part| part.starts_with(&format!("{key}: ")));
    setting.unwrap_or_else(|| panic!("no `{key}` in: {message}")).to_owned()
}

/// Reads `section`, which has a `?` for more, as it is and then with the setting or the step that its message names.
#[track_caller]
fn follow(section: &str, key: &str, files: Files<'_>, needs: &[&str]) -> Dataset {
    let setting = advised(&message(load(&section.replace('?', ""), files, needs)), key);
    let more = if ["derive", "filter", "rename"].contains(&key) { format!("{{{setting}}}") } else { setting };

    let data =
        load(&section.replace('?', &more), files, needs).unwrap_or_else(|error| panic!("{more}: {error}"));
    assert_eq!(data.warnings, [""; 0], "{more}");
    data
}

const TABLE: &str = "{table: {path: t.csv, ?}, missing: drop}";
const TABLE_STEPS: &str = "{table: {path: t.csv, steps: [?]}, missing: drop}";

fn values(data: &Dataset) -> &[f64] {
    &data.panel().unwrap().values["value"]
}

#[test]
fn a_step_finds_a_column_of_several_words() {
    let priced = [("t.csv", "id,House value\na,2000 EUR\nb,3000 EUR\n")];
    assert_eq!(shown(&follow(TABLE_STEPS, "derive", &priced, &["House value"]), "House value"), "2000 3000");

    let aged = [("t.csv", "id,age\na,1 year\nb,2 years\nc,3 years\nd,4 years\ne,5 years\n")];
    assert_eq!(shown(&follow(TABLE_STEPS, "derive", &aged, &["age"]), "age"), "1 2 3 4 5");

    let totalled = [("t.csv", "Land name,x,y\na,1.5,20\nb,2.25,31\nc,4,47\nd,8,12\nTotal,15.75,110\n")];
    let data = follow("table: {path: t.csv, id: Land name, steps: [?]}", "filter", &totalled, &["x"]);
    assert_eq!(shown(&data, "x"), "1.5 2.25 4 8");
}

#[test]
fn a_code_for_no_answer_takes_no_value_from_another_column() {
    let files =
        [("t.csv", "id,school,age\na,12,99\nb,99,40\nc,99,50\nd,16,61\ne,9,62\nf,9,63\ng,9,64\nh,9,65\n")];
    assert_eq!(shown(&follow(TABLE_STEPS, "derive", &files, &["school", "age"]), "age"), "99 61 62 63 64 65");
}

#[test]
fn a_code_in_a_joined_file_is_reached() {
    let files = [("t.csv", "id\na\nb\nc\nd\n"), ("r.csv", "id,x\na,1\nb,-999\nc,3\nd,4\n")];
    let section = "{table: {path: t.csv, steps: [{join: {path: r.csv, by: id}}, ?]}, missing: drop}";
    assert_eq!(shown(&follow(section, "derive", &files, &["x"]), "x"), "1 3 4");
}

#[test]
fn a_column_that_both_files_have_is_told_apart_by_renaming() {
    let files = [("t.csv", "id,size\na,1\nb,2\n"), ("r.csv", "id,size\nb,20\na,10\n")];
    let section = "table: {path: t.csv, steps: [join: {path: r.csv, by: id, steps: [?]}]}";
    let data = follow(section, "rename", &files, &["size"]);
    assert_eq!([shown(&data, "size"), shown(&data, "other_size")], ["1 2", "10 20"]);
}

#[test]
fn a_column_of_totals_is_left_out_by_ignore() {
    let files = [("p.csv", "time,a,b,c,Total\n1,1.5,20,7,28.5\n2,3,11.5,9,23.5\n3,8,2,4.5,14.5\n")];
    let data = follow("panel: {path: p.csv, ?}", "ignore", &files, &["value"]);
    assert_eq!((data.nodes(), &values(&data)[..4]), (3, &[1.5, 20.0, 7.0, 3.0][..]));
}

#[test]
fn listing_a_code_makes_no_level_of_another_spelling() {
    let rows = String::from_iter((0..8).map(|row| format!("{row},north\n")));
    let text = format!("x,region\n{rows}-999,south\n3,N/A\n");
    let read = |na: &str| load(&TABLE.replace('?', na), &[("t.csv", &text)], &["x", "region"]);

    let first = advised(&message(read("")), "na");
    let second = advised(&message(read(&first)), "na");
    let data = read(&second).unwrap();
    assert_eq!((second.as_str(), data.nodes(), data.warnings.len()), ("na: [NA, -999, \"N/A\"]", 8, 0));
}

#[test]
fn the_parts_of_a_date_are_put_together() {
    let cases = [
        ("year,month", ["2019,11", "2019,12", "2020,1"]),
        ("Year,Quarter", ["2019,3", "2019,4", "2020,1"]),
        ("year,week", ["2018,51", "2018,52", "2019,1"]),
        ("year,month,day", ["2019,12,30", "2019,12,31", "2020,1,1"]),
    ];
    for (header, [first, second, third]) in cases {
        let text = format!("id,{header},value\na,{third},3\na,{first},1\na,{second},2\n");
        let data = follow("panel: {path: p.csv, steps: [?]}", "derive", &[("p.csv", &text)], &["value"]);
        assert_eq!(values(&data), [1.0, 2.0, 3.0], "{header}");
    }
}

#[test]
fn a_count_that_starts_again_is_not_sorted_in_silence() {
    let read = |text: &str, more: &str| {
        load(&format!("panel: {{path: p.csv, {more}}}"), &[("p.csv", text)], &["value"])
    };
    let months = Vec::from_iter((7..=12).chain(1..=6));
    let long = String::from_iter(months.iter().map(|month| format!("a,{month},{month}.5\n")));
    let by_month =
        String::from_iter((1..=12).map(|month| format!("a,{},{month},{month}.5\n", 2020 - month / 7)));
    let wide =
        format!("id,{}\na{}\n", Vec::from_iter(months.iter().map(i32::to_string)).join(","), ",1".repeat(12));

    let dated = format!("id,year,month,value\n{by_month}");
    for (text, more) in [(&format!("id,month,value\n{long}"), ""), (&dated, "time: month,"), (&wide, "")] {
        assert!(message(read(text, more)).contains("the period `1` comes after `12`"), "{text}");
        assert_eq!(read(text, &format!("{more} accept: [time]")).unwrap().warnings, [""; 0]);
    }
    let mended = read(&dated, "steps: [derive: {time: year * 100 + month}]").unwrap();
    assert_eq!((values(&mended)[0], mended.warnings.len()), (7.5, 0));

    let season = "id,week,value\na,50,1\na,51,2\na,52,3\na,1,4\na,2,5\n";
    let refusal = message(read(season, ""));
    assert!(refusal.contains("with its year") && !refusal.contains("consecutive"), "{refusal}");

    let late_entry = "id,time,value\na,4,1\na,5,1\nb,1,1\nb,2,1\nb,3,1\nb,4,1\nb,5,1\n";
    assert!(!message(read(late_entry, "")).contains("comes after"));
}

#[test]
fn a_code_that_ends_in_its_year_is_not_sorted_in_silence() {
    let text = "id,time,value\na,102023,1\na,112023,2\na,122023,3\na,12024,4\na,22024,5\n";
    let read = |more: &str| load(&format!("panel: {{path: p.csv, {more}}}"), &[("p.csv", text)], &["value"]);
    assert!(message(read("")).contains("with its year first"));
    let uneven = [("p.csv", "id,time,value\na,12023,1\na,22023,2\na,12024,3\n")];
    assert!(message(load("panel: p.csv", &uneven, &["value"])).contains("write them as dates"));
    assert!(message(read("consecutive: true")).contains("`12024` comes after `122023`"));

    let mended = read("steps: [derive: {time: time %% 10000 * 100 + time %/% 10000}]").unwrap();
    assert_eq!((values(&mended), mended.warnings.len()), (&[1.0, 2.0, 3.0, 4.0, 5.0][..], 0));
}

#[test]
fn a_total_or_a_mean_over_time_is_no_period() {
    let mut stream = crate::testing::stream(1);
    let series = Vec::from_iter((0..8).map(|_| [0; 4].map(|_| stream.random_range(100..9000))));

    for (label, divisor) in [(5, 1.0), (0, 4.0)] {
        let row = |(id, [a, b, c, d]): (usize, &[i32; 4])| {
            format!("n{id},{a},{b},{c},{d},{}\n", f64::from(a + b + c + d) / divisor)
        };
        let text = format!("id,1,2,3,4,{label}\n{}", String::from_iter(series.iter().enumerate().map(row)));
        let files = [("p.csv", text.as_str())];
        let section = "panel: {path: p.csv, accept: [time], ?}";

        assert_eq!(
            follow(section, "periods", &files, &["value"]).panel.unwrap().periods,
            ["1", "2", "3", "4"]
        );
        let accepted = load(&format!("panel: {{path: p.csv, accept: [time, {label}]}}"), &files, &["value"]);
        assert_eq!(accepted.unwrap().warnings, [""; 0]);
    }
}

#[test]
fn a_matrix_of_series_may_count_the_rows_of_the_table() {
    let cases = [
        ("layout: period_columns", "id\n2\n3\n1\n", "t1,t2\n20,21\n30,31\n10,11\n"),
        ("layout: node_columns", "id\n2\n3\n1\n", "time,1,2,3\n1,20,30,10\n2,21,31,11\n"),
        ("time: none", "id\nb\nc\na\n", "V1,V2,V3\n20,30,10\n21,31,11\n"),
        ("layout: period_columns", "id\n2\n3\n1\n", ",t1,t2\n0,20,21\n1,30,31\n2,10,11\n"),
    ];
    for (layout, table, panel) in cases {
        let section = format!("{{table: t.csv, panel: {{path: p.csv, {layout}, ?}}}}");
        let data = follow(&section, "by_row", &[("t.csv", table), ("p.csv", panel)], &["value"]);
        assert_eq!(values(&data), [10.0, 20.0, 30.0, 11.0, 21.0, 31.0], "{panel}");
    }

    let (layout, table, panel) = cases[0];
    let read = |table: &str, more: &str| {
        let section = format!("{{table: t.csv, panel: {{path: p.csv, {layout}, {more}}}}}");
        load(&section, &[("t.csv", table), ("p.csv", panel)], &["value"])
    };
    for data in
        [read(table, "by_row: false"), read("id\n1\n2\n3\n", ""), read("x\n5\n4\n7\n", "by_row: true")]
    {
        let data = data.unwrap();
        assert_eq!((&values(&data)[..3], data.warnings.len()), (&[20.0, 30.0, 10.0][..], 0));
    }
    assert_refused(read("id\n1\n2\n", "by_row: true"), &["p.csv has 3 nodes, and t.csv has 2 rows"]);
}

#[test]
fn a_matrix_without_a_header_keeps_its_first_row() {
    let files = [("p.txt", "2.5 1.5 3.5\n5.5 4.5 6.5\n")];
    let by_period = follow("panel: {path: p.txt, layout: node_columns, ?}", "header", &files, &["value"]);
    assert_eq!(values(&by_period), [2.5, 1.5, 3.5, 5.5, 4.5, 6.5]);

    let by_node = follow("panel: {path: p.txt, layout: period_columns, ?}", "header", &files, &["value"]);
    assert_eq!(values(&by_node), [2.5, 5.5, 1.5, 4.5, 3.5, 6.5]);
}

#[test]
fn a_month_in_another_language_is_not_left_out_in_silence() {
    let files = [("p.csv", "id,name,Aug 2020,Sep 2020,Okt 2020\na,Ann,1,2,3\n")];
    assert!(message(load("panel: p.csv", &files, &["value"])).contains("leaves out `Okt 2020`"));

    let renamed =
        load("panel: {path: p.csv, steps: [rename: {Oct 2020: Okt 2020}]}", &files, &["value"]).unwrap();
    assert_eq!((values(&renamed), renamed.warnings.len()), (&[1.0, 2.0, 3.0][..], 0));
}

#[test]
fn dates_are_filtered_only_where_text_is_in_order_of_time() {
    let kept = |dates: [&str; 2], bound: &str| {
        let text = format!("id,day\na,{}\nb,{}\n", dates[0], dates[1]);
        load(&format!("table: {{path: t.csv, steps: [filter: day >= '{bound}']}}"), &[("t.csv", text)], &[])
    };
    assert_eq!(kept(["2019-12-31", "2020-01-02 14:00"], "2020-01").unwrap().id(0), "b");

    for dates in [["31/12/2019", "02/01/2020"], ["2019/12/31", "2020/01/02"], ["Dec 2019", "Jan 2020"]] {
        assert_refused(kept(dates, "2020-01-01"), &[dates[0], "`periods`"]);
    }
    assert_refused(kept(["31/12/2019", "02/01/2020"], "01/01/2020"), &["`periods`"]);
}

#[test]
fn a_mistyped_level_in_a_filter_is_named() {
    let files = [("t.csv", "region\nnorth\nsouth\n")];
    let filtered = load("table: {path: t.csv, steps: [filter: region != 'nroth']}", &files, &[]);
    assert!(message(filtered).contains("is `nroth`, though some have `north`"));
}
