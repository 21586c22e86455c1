//! A whole study is run, with paths that start at the repository's root. A fragment is put into one of the
//! studies in `tests/fixtures/docs`, in place of the keys that it gives, and must then pass the reader.

use std::fs;

use netstudy::{Options, Study};

use crate::common::{Sandbox, repository};
use crate::{assert_no_faults, blocks};

const BASES: [&str; 2] = ["tests/fixtures/docs/simulation.yaml", "tests/fixtures/docs/real_data.yaml"];

/// The keys that a fragment may stand under.
const PARENTS: [&[&str]; 6] =
    [&[], &["models"], &["simulate"], &["data"], &["data", "table"], &["data", "table", "steps"]];

#[test]
fn whole_studies_run() {
    let sandbox = Sandbox::new();
    for folder in ["data", "studies", "examples"] {
        std::os::unix::fs::symlink(repository(folder), sandbox.path(folder)).unwrap();
    }

    let studies = Vec::from_iter(blocks("yaml").into_iter().filter(|block| is_whole(&block.text)));
    let mut faults = Vec::new();
    for (number, study) in studies.iter().enumerate() {
        sandbox.write("example.yaml", shortened(&study.text));
        let finished = sandbox.run(&format!("run example.yaml --out report{number}"));

        // An outside method needs R or Python, so its study is only read, up to where it asks for leave.
        let has_run = finished.status == 0 || finished.stderr.contains("--allow-external");
        if !has_run || finished.stdout.contains("`labels` names") {
            faults.push(format!("{}\n{}{}", study.place, finished.stderr, finished.stdout));
        }
    }
    assert_no_faults(studies.len(), &faults);
}

#[test]
fn fragments_pass_the_reader() {
    let fragments = Vec::from_iter(blocks("yaml").into_iter().filter(|block| !is_whole(&block.text)));

    let mut faults = Vec::new();
    for fragment in &fragments {
        if let Err(refusals) = read_fragment(&fragment.text) {
            faults.push(format!("{} fits nowhere:\n{}", fragment.place, refusals.join("\n")));
        }
    }
    assert_no_faults(fragments.len(), &faults);
}

#[test]
fn a_fragment_with_a_mistake_fits_nowhere() {
    for (sound, mistaken) in [
        ("- {kind: sar, formula: y ~ x}\n", "- {kind: sar, formual: y ~ x}\n"),
        ("- filter: age > 1\n", "- filter: age >\n"),
        ("network: {path: a.csv, directed: false}\n", "network: {path: a.csv, direct: false}\n"),
        ("variables: {y: x + 1, x: poisson(1)}\n", "variables: {y: x + 1, x: poisson(1}\n"),
        ("tables: {a: {show: [bias(rho)]}}\n", "tables: {a: {shows: [bias(rho)]}}\n"),
    ] {
        assert_eq!(read_fragment(sound), Ok(()));
        assert!(read_fragment(mistaken).is_err(), "{mistaken}");
    }
}

fn is_whole(example: &str) -> bool {
    let has = |key: &str| entries(example).iter().any(|entry| entry.key == key);
    let has_data = has("simulate") || example.contains(" data/");
    has("title") || (has("models") && has_data)
}

/// The count is cut in the text, since a run with `--replicates` forgives a measure that no model gives.
fn shortened(study: &str) -> String {
    let is_simulation = entries(study).iter().any(|entry| entry.key == "simulate");
    if is_simulation { embedded(study, &[], "replicates: 2\n") } else { study.to_owned() }
}

/// Succeeds if the fragment is sound in any place, or else gives the reader's objection to each.
fn read_fragment(fragment: &str) -> Result<(), Vec<String>> {
    let mut refusals = Vec::new();
    for parents in PARENTS {
        for path in BASES.map(repository) {
            let study = embedded(&fs::read_to_string(&path).unwrap(), parents, fragment);
            let Err(error) = Study::parse(&study, &path, &Options::new()) else { return Ok(()) };
            refusals.push(format!("  under [{}]: {}", parents.join("."), error.message()));
        }
    }

    refusals.dedup();
    Err(refusals)
}

/// A key of a YAML map in block style, with the lines that belong to it.
struct Entry<'a> {
    key: &'a str,
    lines: Vec<&'a str>,
}

fn entries(yaml: &str) -> Vec<Entry<'_>> {
    let mut entries: Vec<Entry> = Vec::new();
    for line in yaml.lines() {
        match (line.split_once(':'), entries.last_mut()) {
            (Some((key, _)), _) if line.starts_with(char::is_alphabetic) => {
                entries.push(Entry { key, lines: vec![line] });
            }
            (_, Some(entry)) => entry.lines.push(line),
            (_, None) => {}
        }
    }
    entries
}

/// `base` with the fragment under the keys `parents`, in place of the entries there that have its keys.
fn embedded(base: &str, parents: &[&str], fragment: &str) -> String {
    let base = entries(base);
    let added = match parents {
        [] => fragment.to_owned(),
        [parent, further @ ..] => {
            let known = base.iter().filter(|entry| entry.key == *parent);
            let lines = known.flat_map(|entry| &entry.lines[1..]).filter_map(|line| line.strip_prefix("  "));
            let inner = embedded(&Vec::from_iter(lines).join("\n"), further, fragment);

            let indented: String = inner.lines().flat_map(|line| ["  ", line, "\n"]).collect();
            format!("{parent}:\n{indented}")
        }
    };

    let replaced = entries(&added);
    let kept = base.iter().filter(|entry| replaced.iter().all(|other| other.key != entry.key));
    let kept: String = kept.flat_map(|entry| &entry.lines).flat_map(|line| [line, "\n"]).collect();
    kept + &added
}
