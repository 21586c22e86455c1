//! A report's LaTeX through pdfLaTeX, and its page in Chromium.

use std::os::unix::fs::MetadataExt;
use std::process::Command;

use crate::common::{Sandbox, finish, repository};

/// The report of a study that uses all that a manuscript can, or of the starter of a kind of model.
fn report(starter: Option<&str>) -> Sandbox {
    let sandbox = Sandbox::new();
    let study = match starter {
        Some(kind) => {
            sandbox.succeed(&format!("new {kind} demo"));
            sandbox.path("demo")
        }
        None => repository("tests/fixtures/manuscript/study.yaml"),
    };

    let run = finish(sandbox.command("run --out report --format html,tex").arg(study));
    assert_eq!(run.status, 0, "{}", run.stderr);
    sandbox
}

fn all_reports() -> impl Iterator<Item = Sandbox> {
    let kinds = ["sar", "snir", "ioni", "grouped_nar", "peer_effects", "predictor_groups"];
    [None].into_iter().chain(kinds.map(Some)).map(report)
}

/// Twice, so that references are found.
fn compile(sandbox: &Sandbox, file: &str) {
    let mut pdflatex = Command::new("pdflatex");
    pdflatex.args(["-interaction=nonstopmode", "-halt-on-error", file]).current_dir(sandbox.path("report"));

    let [first, second] = [finish(&mut pdflatex), finish(&mut pdflatex)];
    assert_eq!([first.status, second.status], [0, 0], "{file}: {}", first.stdout);
    for complaint in ["undefined", "multiply defined", "too large"] {
        assert!(!second.stdout.contains(complaint), "{file}: {}", second.stdout);
    }
}

#[test]
fn the_documents_compile() {
    for sandbox in all_reports() {
        compile(&sandbox, "report.tex");
        compile(&sandbox, "tables.tex");
    }
}

#[test]
fn a_table_compiles_in_a_paper_with_the_packages_that_it_names() {
    let sandbox = report(None);
    let table = sandbox.read("report/tables/main.tex");
    let packages = table.lines().next().unwrap().strip_prefix("% Needs ").unwrap();

    let body = r"\begin{document} See Table~\ref{tab:main}. \input{tables/main} \end{document}";
    let fonts = r"\usepackage{lmodern}";
    sandbox.write("report/paper.tex", format!(r"\documentclass{{article}} {fonts} {packages} {body}"));
    compile(&sandbox, "paper.tex");
}

/// Chromium would otherwise look for updates and accounts as it starts.
const OFFLINE: [&str; 6] = [
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--host-resolver-rules=MAP * ~NOTFOUND",
];

/// Shows the report in a frame of each width, and writes down what the browser made of it.
const PROBE: &str = r##"<body onload="probe()">
<iframe src="report/report.html" width="360"></iframe><iframe src="report/report.html" width="1300"></iframe>
<script>
function probe() {
  const seen = [...document.querySelectorAll("iframe")].map(({contentDocument: page}) => {
    const excess = page.documentElement.scrollWidth - page.documentElement.clientWidth;
    const blank = [...page.images].filter(image => !image.naturalWidth).length;
    const links = [...page.querySelectorAll("a[href^='#']")];
    const dead = links.filter(link => !page.getElementById(link.getAttribute("href").slice(1))).length;
    return `excess ${excess}, blank ${blank}, dead ${dead}, contents ${getComputedStyle(page.querySelector("nav")).position}`;
  });
  document.body.textContent = seen.join("; ");
}
</script>"##;

#[test]
fn the_page_fits_a_phone_and_a_desktop_with_its_figures_and_links_whole() {
    for sandbox in all_reports() {
        sandbox.write("probe.html", PROBE);
        let mut chromium = Command::new("chromium");
        chromium.args(["--headless", "--allow-file-access-from-files", "--dump-dom"]).args(OFFLINE);

        // Its sandbox cannot start as root, as in a container.
        let is_root = sandbox.path("probe.html").metadata().unwrap().uid() == 0;
        chromium.args(is_root.then_some("--no-sandbox"));
        chromium.arg(format!("--user-data-dir={}", sandbox.path("profile").display()));

        let page = finish(chromium.arg(sandbox.path("probe.html"))).stdout;
        let expected =
            "excess 0, blank 0, dead 0, contents static; excess 0, blank 0, dead 0, contents fixed";
        assert!(page.contains(expected), "{page}");
    }
}
