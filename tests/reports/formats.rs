use crate::common::{Sandbox, finish, repository};
use crate::{COLUMBUS, SAR, assert_in_order, sandbox};

fn manuscript(formats: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    let study = repository("tests/fixtures/manuscript/study.yaml");
    let run = finish(sandbox.command(&format!("run --out report --format {formats}")).arg(study));
    assert_eq!(run.status, 0, "{}", run.stderr);
    sandbox
}

#[test]
fn every_format_has_the_same_bytes_in_every_run() {
    let first = manuscript("html,tex,pdf,png").files("report");
    for file in
        ["report.html", "report.tex", "tables.tex", "tables/main.tex", "figures/ties.pdf", "figures/ties.png"]
    {
        assert!(first.contains_key(file), "{file}");
    }

    let second = manuscript("html,tex,pdf,png").files("report");
    let differing: Vec<&String> = first.keys().filter(|file| first[*file] != second[*file]).collect();
    assert!(differing.is_empty(), "{differing:?}");
}

#[test]
fn the_page_has_contents_captions_formulas_and_footnotes() {
    let page = manuscript("html").read("report/report.html");
    assert_in_order(
        &page,
        &[
            "<nav",
            "<a href=\"#the-size-of-rho\">The size of <math",
            "<a href=\"#table-1\">Table 1</a>",
            "<sup><a href=\"#note:1\">1</a></sup>",
            "<figure id=\"table-1\" class=\"table\">\n<figcaption><strong>Table 1.</strong> Estimates of <math",
            "<figure id=\"figure-1\">\n<img src=\"data:image/svg+xml,",
            "<li id=\"note:1\">",
        ],
    );
    assert!(page.contains("&lt;script&gt;") && !page.contains("<script") && !page.contains("src=\"http"));
}

#[test]
fn latex_refers_by_label() {
    let sandbox = manuscript("tex");
    let parts = [
        r"\section*{The size of $\rho$}",
        r"Table~\ref{tab:main}",
        r"\footnote{",
        r"\label{tab:main}",
        "figures/ties.pdf",
    ];
    assert_in_order(&sandbox.read("report/report.tex"), &parts);
    assert!(sandbox.read("report/tables/main.tex").contains(r"Estimates of $\rho$ with $95\%$"));
}

#[test]
fn a_figure_has_the_size_asked_for() {
    let figures =
        "figure_size: {width: 12.7, height: 7.62, dpi: 50}\nfigures: {it: {from: nodes, x: INC, y: CRIME}}";
    let sandbox = sandbox(&[COLUMBUS, SAR, figures]);
    sandbox.succeed("run study.yaml --out report --format pdf,png");
    let files = sandbox.files("report/figures");

    // Five inches by three.
    assert!(
        sandbox.read("report/figures/it.svg").contains(r#"width="480" height="288" viewBox="0 0 1920 1152""#)
    );
    assert!(String::from_utf8_lossy(&files["it.pdf"]).contains("/MediaBox [0 0 360 216]"));
    assert_eq!(files["it.png"][16..24], [250u32.to_be_bytes(), 150u32.to_be_bytes()].concat());
}

#[test]
fn letters_that_the_font_lacks_are_pointed_out() {
    let figures = "figure_size: {dpi: 36}\nfigures: {it: {from: nodes, x: INC, y: CRIME, x_label: 北 ρ}}";
    let said = sandbox(&[COLUMBUS, SAR, figures]).succeed("run study.yaml --format png").stdout;
    assert!(said.contains("lacks 北;"), "{said}");
}
