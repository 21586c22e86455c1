//! Every value in the CSV files of release 1 is still given. Later versions may add rows and columns.

use std::collections::HashMap;

use crate::common::{files, repository};
use crate::{CORRECTED, FIXTURES, is_same_number, with_studies};

type Row = HashMap<String, String>;

fn read(bytes: &[u8]) -> (Vec<String>, Vec<Row>) {
    let mut reader = csv::Reader::from_reader(bytes);
    let header = reader.headers().unwrap().iter().map(str::to_owned).collect();
    let rows = reader.deserialize().map(Result::unwrap).collect();

    (header, rows)
}

/// The columns up to this one say what a row is about.
fn last_key(file: &str) -> &'static str {
    match file.rsplit('/').next().unwrap() {
        "summary.csv" | "verdicts.csv" => "measure",
        "terms.csv" => "term",
        "stats.csv" => "stat",
        "per_node.csv" => "id",
        other => panic!("release 1 wrote no {other}"),
    }
}

fn is_same_cell(old: &str, new: &str) -> bool {
    match (old.parse(), new.parse()) {
        (Ok(old), Ok(new)) => is_same_number(old, new),
        _ => old == new,
    }
}

/// Describes each old value that the new file lacks or changes, and counts those compared.
fn compare(file: &str, old: &[u8], new: &[u8], changes: &mut Vec<String>) -> usize {
    let (header, old_rows) = read(old);
    let key_count = header.iter().position(|column| column == last_key(file)).unwrap() + 1;
    let (keys, values) = header.split_at(key_count);

    let key_of = |row: &Row| keys.iter().map(|key| row[key].as_str()).collect::<Vec<_>>().join(", ");
    let new_rows: HashMap<String, Row> = read(new).1.into_iter().map(|row| (key_of(&row), row)).collect();

    let mut compared = 0;
    for old_row in &old_rows {
        let key = key_of(old_row);
        let is_corrected =
            |name: &str| file.starts_with("real/") && CORRECTED.contains(&(old_row["model"].as_str(), name));
        if is_corrected(&old_row[last_key(file)]) {
            continue;
        }

        // A note is wording, which may change.
        let kept = values.iter().filter(|column| *column != "note" && !is_corrected(column));
        for column in kept.filter(|column| !old_row[*column].is_empty()) {
            let was = &old_row[column];
            let is = new_rows.get(&key).and_then(|row| row.get(column));

            compared += 1;
            if !is.is_some_and(|is| is_same_cell(was, is)) {
                changes.push(format!("{file}: {key}: {column} was {was}, and is {is:?}"));
            }
        }
    }

    compared
}

#[test]
fn its_studies_give_the_same_numbers() {
    let sandbox = with_studies();
    sandbox.succeed("run studies --allow-external");
    let new = sandbox.files("reports");

    let mut changes = Vec::new();
    let mut compared = 0;
    for (file, old) in files(&repository(FIXTURES).join("reports")) {
        assert!(new.contains_key(&file), "{file} is no longer written");
        if file.ends_with(".csv") {
            compared += compare(&file, &old, &new[&file], &mut changes);
        }
    }

    assert!(compared > 5_000, "only {compared} values were compared");
    assert!(
        changes.is_empty(),
        "{} changed:\n{}",
        changes.len(),
        changes[..changes.len().min(40)].join("\n")
    );
}
