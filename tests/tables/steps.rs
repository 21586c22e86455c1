//! From raw files to a report through steps.

use std::fs;

use crate::assert_estimate;
use crate::common::{Sandbox, repository};

fn worked_example() -> Sandbox {
    let page = fs::read_to_string(repository("docs/your-network.md")).unwrap();
    let mut studies = page.split("```yaml\n").skip(1).map(|block| block.split("```").next().unwrap());

    let sandbox = Sandbox::new();
    sandbox.write("study.yaml", studies.find(|study| study.contains("steps:")).unwrap());
    for file in ["data/germany_pm10/panel.csv", "data/germany_pm10/nodes.csv"] {
        sandbox.write(file, fs::read(repository(file)).unwrap());
    }
    sandbox.succeed("run study.yaml --out report");
    sandbox
}

#[test]
fn the_worked_example_agrees_with_r() {
    let sandbox = worked_example();
    // From `subset`, `aggregate`, `merge` and spatialreg's `lagsarlm`.
    assert_estimate(&sandbox, "rho", 0.187_886_372, 1e-5);
    assert_estimate(&sandbox, "lat", 0.074_667_235, 1e-5);

    let report = sandbox.read("report/report.md");
    assert!(
        report.contains("16,060 rows before, 3,913 after") && report.contains("3,913 rows before, 44 after"),
        "{report}"
    );
}

#[test]
fn a_joined_file_is_in_the_manifest_and_in_the_key_of_the_store() {
    let sandbox = worked_example();
    assert!(sandbox.read("report/manifest.json").contains("nodes.csv"));

    let before = sandbox.read("report/terms.csv");
    let stations = "data/germany_pm10/nodes.csv";
    sandbox.write(stations, sandbox.read(stations).replace("53.670571", "50.0"));
    sandbox.succeed("run study.yaml --out report");
    assert_ne!(sandbox.read("report/terms.csv"), before);
}
