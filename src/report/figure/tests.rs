use proptest::prelude::*;
use rand_distr::{Distribution, StandardNormal};

use super::axis::{Axis, Extent};
use super::scale::Scale;
use super::series::Series;
use super::{Drawing, palette, spread, thin};
use crate::data::Table;
use crate::models::plot::{Figure, Mark, Palette, Plot};
use crate::network::outline::Outline;
use crate::testing::{assert_close, seeded, settings, stream};

const MARKS: [Mark; 8] = [
    Mark::Line,
    Mark::Scatter,
    Mark::Histogram,
    Mark::Density,
    Mark::Box,
    Mark::Qq,
    Mark::Intervals,
    Mark::Network,
];

fn svg(figure: &Figure) -> crate::error::Result<String> {
    super::svg(&Drawing::from(figure.clone()))
}

fn normals(n: usize, seed: u64) -> Vec<f64> {
    StandardNormal.sample_iter(stream(seed)).take(n).collect()
}

fn cycled(levels: &[&str], n: usize) -> Vec<String> {
    levels.iter().cycle().take(n).map(|&level| level.to_owned()).collect()
}

fn drawn(plot: &str, table: Table) -> String {
    svg(&Figure::new("A figure.", settings(plot), table)).unwrap()
}

/// The text of a document, which must be well formed.
fn texts(svg: &str) -> Vec<&str> {
    let mut reader = quick_xml::Reader::from_str(svg);
    while reader.read_event().unwrap() != quick_xml::events::Event::Eof {}
    svg.lines().filter_map(|line| Some(line.strip_suffix("</text>")?.split_once('>')?.1)).collect()
}

fn tick_labels(scale: &Scale, values: [f64; 2]) -> String {
    let mut axis = Axis::new(scale, Extent::of(values.iter().map(|&v| scale.position(v))), false, false);
    axis.length = 500.0;
    axis.ticks().into_iter().flat_map(|tick| tick.lines).collect::<Vec<_>>().join(" ")
}

#[test]
fn ticks_are_round() {
    assert_eq!(tick_labels(&Scale::Linear, [-0.13, 0.31]), "−0.1 0 0.1 0.2 0.3");
    assert_eq!(tick_labels(&Scale::Linear, [1.0, 4.0]), "1 2 3 4");
    assert_eq!(tick_labels(&Scale::Linear, [0.0, 21_000.0]), "0 5,000 10,000 15,000 20,000");
    assert_eq!(tick_labels(&Scale::Log, [1.0, 120.0]), "1 2 5 10 20 50 100");
    assert_eq!(tick_labels(&Scale::Log, [1e-9, 1e-5]), "10⁻⁹ 10⁻⁸ 10⁻⁷ 10⁻⁶ 10⁻⁵");
}

#[test]
fn spreads_match_closed_forms() {
    let sample = crate::numeric::describe::sorted(&normals(50_000, 1));
    let curve = spread::density(&sample, false);
    for &(x, height) in &curve {
        assert_close(height, (-x * x / 2.0).exp() / std::f64::consts::TAU.sqrt(), 0.015);
    }
    let sizes = crate::numeric::describe::sorted(&Vec::from_iter(sample.iter().map(|z| z.abs())));
    let (start, height) = spread::density(&sizes, true)[0];
    assert_close(height, 2.0 / std::f64::consts::TAU.sqrt(), 0.03);
    assert_eq!(start, 0.0);
    let whiskers = spread::Whiskers::of(&[1.0, 2.0, 3.0, 4.0, 100.0]);
    assert_eq!((whiskers.low, whiskers.quartiles, whiskers.high), (1.0, [2.0, 3.0, 4.0], 4.0));
    let rolls = [1.0, 2.0, 2.0, 4.0];
    let bins = spread::Bins::covering(Extent::of(rolls.into_iter()), 4, true);
    assert_eq!((bins.edge(0), bins.counts(rolls.into_iter())), (0.5, vec![1.0, 2.0, 0.0, 1.0]));
}

#[test]
fn levels_keep_their_order_and_text_stays_text() {
    let names = cycled(&["zeta", "<b>&\"\u{1}", "</svg>"], 3);
    let svg = drawn("{x: name, y: y}", Table::default().with("name", names).with("y", vec![1.0, 2.0, 3.0]));
    assert_eq!(texts(&svg)[3..6], ["zeta", "&lt;b&gt;&amp;&quot; ", "&lt;/svg&gt;"]);
}

#[test]
fn rows_without_a_place_are_counted() {
    let table = Table::default().with("x", vec![0.0, 1.0, 10.0, f64::NAN]);
    let svg = drawn("{kind: histogram, x: x, x_log: true}", table);
    assert!(texts(&svg).contains(&"2 values not shown: missing, or not positive on a log axis."));
}

#[test]
fn a_missing_column_gets_a_suggestion() {
    let table = Table::default().with("degree", vec![1.0]);
    let error = svg(&Figure::new("", settings("{kind: density, x: degre}"), table)).unwrap_err();
    assert_eq!(error.to_string(), "there is no column `degre`\nhint: did you mean `degree`?");
}

#[test]
fn last_digits_do_not_show() {
    let figure = |scale: f64| {
        let y: Vec<f64> = normals(500, 2).iter().map(|y| y * scale).collect();
        drawn("{x: x, y: y}", Table::default().with("x", normals(500, 1)).with("y", y))
    };
    assert_eq!(figure(1.0), figure(1.0 + 1e-13));
}

#[test]
fn many_rows_make_a_small_file_that_keeps_its_outlier() {
    let n = 40_000;
    let mut y = normals(n, 2);
    y[n - 1] = 9.0;
    let table = Table::default().with("x", normals(n, 1)).with("y", y);
    for kind in MARKS {
        let plot = Plot::new(kind).x("x", "").y("y", "").between("x", "y");
        let links = (1..n).map(|row| (row - 1, row, 0.5)).filter(|_| kind == Mark::Network).collect();
        let svg = svg(&Figure { links, ..Figure::new("", plot, table.clone()) }).unwrap();
        assert!(svg.len() < 450_000, "{kind:?} takes {} bytes", svg.len());
    }
    let points = (0..n).map(|i| [((i % 200) as f64, (i / 200) as f64)]).chain([[(500.0, 500.0)]]);
    let kept = thin::by_cell(&points.collect::<Vec<_>>(), 1000).kept;
    assert_eq!(kept.iter().map(|(_, count)| count).sum::<usize>(), n + 1);
    assert!(kept.len() <= 1000 && kept.contains(&([(500.0, 500.0)], 1)));
}

#[test]
fn a_map_of_many_areas_makes_a_small_file() {
    let side = 200;
    let square = |at: usize| {
        let [left, bottom] = [at % side, at / side].map(|corner| corner as f64);
        let corners = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0], [0.0, 0.0]];
        Outline { rings: vec![corners.map(|[x, y]| [left + x, bottom + y]).to_vec()] }
    };
    let squares: Vec<Outline> = (0..side * side).map(square).collect();
    let table = Table::default().with("x", vec![0.0; squares.len()]).with("value", normals(squares.len(), 1));
    let figure = Figure::new("", settings("{kind: map, x: x, y: x, colour: value, aspect: 1}"), table);

    let svg = super::svg(&Drawing { outlines: squares.iter().collect(), ..figure.into() }).unwrap();
    let shown = svg.matches("<polygon").count() - palette::DIVERGING.len();
    let note = format!("{} too small to show.", crate::text::count(squares.len() - shown, "area"));
    assert!(svg.len() < 450_000 && shown > 3000 && texts(&svg).contains(&note.as_str()), "{shown}");
}

#[test]
fn ranks_give_room_to_values_that_crowd_together() {
    let saturated = [0.1, 0.99991, 0.99993, 0.99995, 0.99999];
    let scale = Scale::ranking(&saturated);

    assert_eq!(saturated.map(|value| scale.position(value)), [0.1, 0.3, 0.5, 0.7, 0.9]);
    assert_eq!(tick_labels(&scale, [0.1, 0.99999]), "0.1 0.99991 0.99993 0.99995 0.99999");
}

#[test]
fn a_diverging_palette_turns_at_zero() {
    let values = vec![-0.01, 0.0, 0.01, 3.0, -3.0, f64::NAN];
    let series = Series::of(&values.into(), Some(Palette::Diverging), true).unwrap();

    let names: Vec<&str> = series.codes.iter().map(|&code| series.keys[code].0.as_str()).collect();
    assert_eq!(names, ["−1 to 0", "0", "0 to 1", "over 2", "up to −2", "(missing)"]);
}

fn awkward_number() -> impl Strategy<Value = f64> {
    let special = [f64::NAN, f64::INFINITY, f64::MAX, f64::MIN, 1e149, 5e-324, 1e-140, 0.0, 1.0, 1.0 + 1e-15];
    prop_oneof![prop::sample::select(special.to_vec()), -3.0..3.0]
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn any_numbers_make_a_figure(
        kind in prop::sample::select(MARKS.to_vec()),
        rows in prop::collection::vec([awkward_number(), awkward_number(), awkward_number()], 0..16),
        [x_log, y_log, free_scales, split, coloured, shaped, ranked, signed, sized] in any::<[bool; 9]>(),
        line in awkward_number(),
    ) {
        let column = |i: usize| rows.iter().map(|row| row[i]).collect::<Vec<_>>();
        let table = Table::default().with("x", column(0)).with("y", column(1)).with("z", column(2));
        let plot = Plot {
            x_log, y_log, free_scales,
            panels: split.then(|| "z".to_owned()).into_iter().collect(),
            colour: coloured.then(|| "z".to_owned()),
            label: Some("z".to_owned()),
            aspect: shaped.then_some(1.5),
            y_lines: vec![line],
            size: (kind == Mark::Network).then(|| "z".to_owned()),
            x_rank: ranked && kind == Mark::Scatter && !x_log,
            palette: signed.then_some(Palette::Diverging),
            width: sized.then_some(5.0),
            ..Plot::new(kind).x("x", "x").y("y", "y").between("z", "x")
        };
        let svg = svg(&Figure { links: vec![(0, 1, line), (2, 99, 1.0)], ..Figure::new("", plot, table) }).unwrap();
        prop_assert!(!svg.contains("NaN") && !svg.contains("2147483647") && texts(&svg).len() < 1000);
    }
}
