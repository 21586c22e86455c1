//! What the committed reports claim of the papers.

use crate::common::{files, repository};

/// The committed files of this name, by their paths.
fn committed(name: &str) -> Vec<(String, String)> {
    let reports = files(&repository("reports"));
    let named = reports.into_iter().filter(|(path, _)| path.ends_with(name));
    let texts = Vec::from_iter(named.map(|(path, bytes)| (path, String::from_utf8(bytes).unwrap())));

    assert!(!texts.is_empty(), "no report has a {name}");
    texts
}

#[test]
fn every_cell_that_does_not_plainly_agree_has_a_note() {
    for (path, text) in committed("/verdicts.csv") {
        let mut reader = csv::Reader::from_reader(text.as_bytes());
        let header = reader.headers().unwrap().clone();
        let column = |name: &str| header.iter().position(|heading| heading == name).unwrap();

        for row in reader.records().map(Result::unwrap) {
            let is_explained = &row[column("verdict")] == "agrees" || !row[column("note")].is_empty();
            assert!(is_explained, "{path}: {row:?}");
        }
    }
}

#[test]
fn no_table_chooses_its_reading_cell_by_cell() {
    for (path, text) in committed("/report.md") {
        assert!(!text.contains("These verdicts mix readings"), "{path}");
    }
}
