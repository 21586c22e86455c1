//! The store and the report folders of release 1.

use std::collections::BTreeMap;
use std::io::Cursor;

use polars::prelude::{ParquetReader, SerReader};

use crate::common::{files, repository};
use crate::{CORRECTED, FIXTURES, copy, is_same_number, with_studies};

/// Each replicate's estimates, by the labels of their row.
fn estimates<'a>(store: impl Iterator<Item = (&'a String, &'a Vec<u8>)>) -> BTreeMap<String, f64> {
    let mut found = BTreeMap::new();

    for (_, bytes) in store.filter(|(name, _)| name.ends_with(".parquet")) {
        let frame = ParquetReader::new(Cursor::new(bytes)).finish().unwrap();
        let cell = |column: &str, row: usize| frame.column(column).unwrap().get(row).unwrap();

        for row in 0..frame.height() {
            let labels =
                ["choose", "model", "replicate", "part", "name"].map(|column| cell(column, row).to_string());
            found.insert(labels.join(" "), cell("estimate", row).extract().unwrap_or(f64::NAN));
        }
    }

    found
}

#[test]
fn its_store_is_understood_and_left_whole_and_each_replicate_is_the_same() {
    let sandbox = with_studies();
    copy(&sandbox, "store", ".netstudy");
    let old = sandbox.files(".netstudy");

    for study in ["snir", "real"] {
        let said = sandbox.succeed(&format!("run studies/{study}.yaml")).stderr;
        assert!(said.contains("(netstudy's code changed)"), "{said}");
    }

    let now = sandbox.files(".netstudy");
    assert!(old.iter().all(|(name, bytes)| now.get(name) == Some(bytes)));

    let before = estimates(old.iter());
    let after = estimates(now.iter().filter(|(name, _)| !old.contains_key(*name)));
    assert!(before.len() > 200);
    let is_corrected = |labels: &str| {
        let has = |label: &str| labels.contains(&format!("\"{label}\""));
        CORRECTED.iter().any(|(model, name)| has(model) && has(name))
    };
    for (labels, estimate) in before.into_iter().filter(|(labels, _)| !is_corrected(labels)) {
        assert!(after.get(&labels).is_some_and(|new| is_same_number(estimate, *new)), "{labels}");
    }
}

#[test]
fn its_reports_are_verified_compared_listed_and_replaced() {
    let sandbox = with_studies();
    copy(&sandbox, "reports", "old");
    copy(&sandbox, "reports", "reports");

    for name in sandbox.files("studies").keys().filter_map(|file| file.strip_suffix(".yaml")) {
        sandbox.succeed(&format!("verify studies/{name}.yaml --out reports/{name} --inputs-only"));
    }

    let compared = sandbox.succeed("diff old reports").stdout;
    assert!(compared.contains("in 9 reports"), "{compared}");

    // The index is rewritten from the reports on disk, the old verdicts among them.
    sandbox.succeed("run studies/snir.yaml studies/real.yaml");
    assert!(sandbox.read("reports/README.md").contains("Of 4 printed cells"));

    sandbox.succeed("run studies/networks.yaml");
    let compared = sandbox.run("diff old/networks reports/networks");
    assert!(compared.status < 2 && !compared.stdout.contains("## Verdicts"), "{compared:?}");

    let untouched = files(&repository(FIXTURES).join("reports/ioni"));
    assert!(sandbox.files("reports/ioni") == untouched);
}
