//! However a user's file is spelled it gives the same result, and its text stays text.

mod common;

use std::io::Write;

use common::{Sandbox, repository};
use pulldown_cmark::{Event, Options, Parser, Tag, TagEnd};

const RUN: &str = "run study.yaml --out out";

fn columbus(name: &str) -> String {
    std::fs::read_to_string(repository(&format!("data/columbus/{name}"))).unwrap()
}

/// A sandbox with the clean files, and the terms that they give.
fn clean() -> (Sandbox, String) {
    let sandbox = Sandbox::new();
    sandbox.write("nodes.csv", columbus("nodes.csv")).write("edges.csv", columbus("edges.csv"));
    let terms = terms(&sandbox, "nodes.csv", "edges.csv");
    assert!(terms.contains("sar,rho,0.403889"), "{terms}");
    (sandbox, terms)
}

#[track_caller]
fn terms(sandbox: &Sandbox, table: &str, network: &str) -> String {
    let models = "models: [{kind: sar, formula: CRIME ~ INC + HOVAL}]";
    sandbox
        .write("study.yaml", format!("data: {{table: {table}, network: {network}}}\n{models}\n"))
        .succeed(RUN);
    sandbox.read("out/terms.csv")
}

#[test]
fn columbus_is_the_same_from_every_program() {
    let (sandbox, expected) = clean();
    for entry in std::fs::read_dir(repository("tests/fixtures/formats")).unwrap().flatten() {
        sandbox.write(entry.file_name().to_str().unwrap(), std::fs::read(entry.path()).unwrap_or_default());
    }
    let pairs = [
        ("columbus.xlsx", "columbus.xlsx"),
        ("nodes.parquet", "edges.parquet"),
        ("pandas.csv", "pandas_matrix.csv"),
        ("pandas.csv", "networkx.edgelist"),
        ("pandas.csv", "networkx.graphml"),
        ("pandas.csv", "networkx.net"),
        ("numpy.txt", "scipy.mtx"),
        ("numpy.txt", "scipy_dense.mtx"),
        ("r.csv", "r_edges.csv"),
        ("r.csv", "r_matrix.csv"),
        ("r.csv", "r.mtx"),
        ("r2.csv", "spdep.gal"),
        ("r.txt", "spdep.gwt"),
    ];
    for (table, network) in pairs {
        assert_eq!(terms(&sandbox, table, network), expected, "{table} and {network}");
    }
}

fn each_cell(text: &str, change: impl Fn(&str) -> String) -> String {
    text.lines().map(|line| Vec::from_iter(line.split(',').map(&change)).join(",") + "\n").collect()
}

fn gzipped(text: &str) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(text.as_bytes()).unwrap();
    encoder.finish().unwrap()
}

/// Each is a file's name, its settings and its content.
fn spellings(text: &str) -> Vec<(&'static str, &'static str, Vec<u8>)> {
    let (header, body) = text.split_once('\n').unwrap();
    let titled = |title: &str| format!("{title}\n\n{text}");
    let utf16 = format!("\u{feff}{}", text.replace(',', "\t"));
    let plain = [
        ("marked.csv", format!("\u{feff}{text}")),
        ("windows.csv", text.replace('\n', "\r\n")),
        ("old_mac.csv", text.replace('\n', "\r")),
        ("tabs.tsv", text.replace(',', "\t")),
        ("aligned.txt", text.replace(',', "   ")),
        ("european.csv", text.replace(',', ";").replace('.', ",")),
        ("quoted.csv", each_cell(text, |cell| format!("\"{cell}\""))),
        ("padded.csv", each_cell(text, |cell| format!(" {cell} "))),
        ("upper.csv", format!("{}\n{body}", header.to_uppercase())),
        ("lower.csv", format!("{}\n{body}", header.to_lowercase())),
        ("titled.csv", titled("Columbus, 1980")),
        ("comments.csv", format!("# one\n{header}\n# two, three\n{}", body.replace('\n', "\n\n"))),
    ];
    let mut spellings = Vec::from_iter(plain.map(|(name, text)| (name, "", text.into_bytes())));
    spellings.extend([
        ("packed.csv.gz", "", gzipped(text)),
        ("unicode.txt", "", utf16.encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("western.csv", "", encoding_rs::WINDOWS_1252.encode(&titled("Données")).0.into_owned()),
        ("chinese.csv", "encoding: gb18030", encoding_rs::GB18030.encode(&titled("哥伦布")).0.into_owned()),
    ]);
    spellings
}

#[test]
fn columbus_is_the_same_in_every_spelling() {
    let (sandbox, expected) = clean();
    let (nodes, edges) = (columbus("nodes.csv"), columbus("edges.csv"));
    for (table, network) in spellings(&nodes).into_iter().zip(spellings(&edges)) {
        let (name, settings, _) = table;
        sandbox.write(&format!("n_{name}"), table.2).write(&format!("e_{name}"), network.2);
        let [table, network] = ["n", "e"].map(|file| format!("{{path: {file}_{name}, {settings}}}"));
        assert_eq!(terms(&sandbox, &table, &network), expected, "{name}");
    }
    for header in ["", "Source,Target\n"] {
        sandbox.write("other.csv", edges.replace("from,to\n", header));
        assert_eq!(terms(&sandbox, "nodes.csv", "other.csv"), expected, "{header}");
    }
}

#[test]
fn a_damaged_parquet_file_is_refused_plainly() {
    let (sandbox, _) = clean();
    let mut bytes = std::fs::read(repository("tests/fixtures/formats/nodes.parquet")).unwrap();
    // A field of the footer gets the wrong type, on which the library panics.
    bytes[3253] = 0o106;
    bytes[3677] = 0o135;
    assert_eq!(
        sandbox.write("nodes.csv", bytes).refuse(RUN).trim(),
        "error: nodes.csv: this file is damaged"
    );
}

const MARKUP: [&str; 8] = [
    "<script>alert(1)</script>",
    "[link](x) ![i](y)",
    "{{ 6 * 7777 }}",
    "=HYPERLINK(1)",
    "../../escaped",
    "a|b` <u>`",
    "\\input{x} $y$ 5% &",
    "**bold** <i>",
];

/// A study whose ids, labels and a column's name are markup, shown in tables, figures, notes and text.
fn marked_up() -> Sandbox {
    let id = |node: usize| format!("{} {node}", MARKUP[node % 8]);
    let row = |i: usize| format!("\"{}\",{},{},\"{}\"\n", id(i), i * i % 11, i * 7 % 13, MARKUP[i / 4]);
    let edge = |i: usize| format!("\"{}\",\"{}\"\n", id(i), id((i + 5) % 32));
    let sandbox = Sandbox::new();
    sandbox.write("nodes.csv", format!("id,y,@<i>x,label\n{}", String::from_iter((0..32).map(row))));
    sandbox.write("edges.csv", format!("from,to\n{}", String::from_iter((5..32).map(edge))));
    let study = r#"
data: {table: nodes.csv, network: edges.csv}
models: [{kind: sar, name: ../../up, formula: y ~ .}]
tables:
  nodes: {from: nodes, show: [id, label, residual]}
figures:
  residuals: {kind: scatter, from: nodes, x: fitted, y: residual, colour: label, label: id}
report: |
  The nodes are {{ column("nodes", "id") | join(", ") }}.
"#;
    sandbox.write("study.yaml", study).succeed("run study.yaml --out a/b/out --format html,tex");
    sandbox
}

#[test]
fn text_stays_text_in_every_output() {
    let sandbox = marked_up();
    let files = sandbox.files("a");
    assert!(files.keys().all(|name| name.starts_with("b/out/")), "{:?}", files.keys());
    for (name, bytes) in files.iter().filter(|(name, _)| !name.ends_with(".pdf")) {
        let text = str::from_utf8(bytes).unwrap();
        assert!(!text.contains("46662"), "{name} ran a template");
        match name.rsplit('.').next().unwrap() {
            "md" => assert_plain_markdown(text),
            "html" | "svg" => {
                assert!(text.contains("&lt;script"), "{name} lacks the ids");
                for tag in ["<script>alert", "<i>", "<u>", "href=\"x\"", "src=\"y\"", "<strong>bold"] {
                    assert!(!text.contains(tag), "{name} has {tag}");
                }
            }
            "tex" => assert!(
                text.contains("input") && !text.contains("\\input") && !text.contains("5% "),
                "{text}"
            ),
            "csv" => {
                let mut reader = csv::ReaderBuilder::new().has_headers(false).from_reader(text.as_bytes());
                for cell in
                    reader.records().flat_map(|row| Vec::from_iter(row.unwrap().iter().map(str::to_owned)))
                {
                    assert!(
                        !cell.starts_with(['=', '+', '-', '@']) || cell.parse::<f64>().is_ok(),
                        "{name}: {cell}"
                    );
                }
            }
            _ => {}
        }
    }
}

fn assert_plain_markdown(markdown: &str) {
    let mut shown = String::new();
    let mut is_strong = false;
    for event in Parser::new_ext(markdown, Options::ENABLE_TABLES | Options::ENABLE_MATH) {
        match event {
            Event::Text(text) | Event::Code(text) => {
                assert!(!(is_strong && text.contains("bold")), "{markdown}");
                shown += &text;
            }
            Event::Start(Tag::Strong) => is_strong = true,
            Event::End(TagEnd::Strong) => is_strong = false,
            Event::Start(Tag::Image { dest_url, .. }) => {
                assert!(dest_url.starts_with("figures/"), "{dest_url}")
            }
            Event::Start(Tag::Link { dest_url, .. }) => assert_ne!(&*dest_url, "x"),
            Event::Html(_) | Event::InlineHtml(_) | Event::InlineMath(_) => {
                panic!("{event:?} in\n{markdown}")
            }
            _ => {}
        }
    }
    assert!(MARKUP.iter().all(|text| shown.contains(text)), "{markdown}");
}

#[test]
fn a_run_never_replaces_its_inputs() {
    let (sandbox, _) = clean();
    sandbox.write("per_node.csv", columbus("nodes.csv"));
    sandbox.write("study.yaml", sandbox.read("study.yaml").replace("nodes.csv", "per_node.csv"));
    assert!(sandbox.refuse("run study.yaml --out .").contains("inputs"));
    assert_eq!(sandbox.read("per_node.csv"), columbus("nodes.csv"));
}
