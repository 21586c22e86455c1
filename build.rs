//! Hashes the code that computes results, so that the store never serves one made by other code.
//!
//! Everything under `src` counts unless it is listed here, so a new folder cannot be forgotten.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::{env, fs, io};

/// The folders of `src` that only ask for results or present them.
const PRESENTATION: [&str; 5] = ["cli", "library", "report", "summary", "workflow"];
/// These decide the dependencies' versions and features.
const MANIFESTS: [&str; 2] = ["Cargo.toml", "Cargo.lock"];

/// The source of each folder under `src/models`, by its name.
type Families = BTreeMap<String, String>;

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=src");
    let mut manifests = String::new();
    for name in MANIFESTS {
        println!("cargo::rerun-if-changed={name}");
        manifests += &fs::read_to_string(name).unwrap_or_default();
    }

    let mut shared = String::new();
    for path in children(Path::new("src"))? {
        let name = file_name(&path);
        if name != "models" && !PRESENTATION.contains(&name.as_str()) {
            shared += &source(&path)?;
        }
    }

    let mut families = Families::new();
    for path in children(Path::new("src/models"))? {
        if path.is_dir() {
            families.insert(file_name(&path), source(&path)?);
        } else {
            shared += &source(&path)?;
        }
    }

    let mut table = String::new();
    for name in families.keys() {
        let mut hasher = blake3::Hasher::new();
        hasher.update(manifests.as_bytes());
        hasher.update(shared.as_bytes());
        for used in families_behind(name, &shared, &families) {
            hasher.update(families[used].as_bytes());
        }
        table += &format!("({name:?}, \"{}\"),", hasher.finalize());
    }

    let out = PathBuf::from(env::var_os("OUT_DIR").unwrap_or_default());
    fs::write(out.join("code_hashes.rs"), format!("[{table}]"))
}

/// A family, and every other that its code or the shared code uses, directly or not.
fn families_behind<'a>(name: &'a str, shared: &'a str, families: &'a Families) -> BTreeSet<&'a str> {
    let mut used = BTreeSet::from([name]);
    let mut unread = vec![shared, &families[name]];

    while let Some(code) = unread.pop() {
        for (other, other_code) in families {
            if uses(code, other) && used.insert(other) {
                unread.push(other_code);
            }
        }
    }
    used
}

/// The registry lists every family's `FAMILY`, which is no use of its code.
fn uses(code: &str, family: &str) -> bool {
    let paths = code.matches(&format!("{family}::")).count();
    let registrations = code.matches(&format!("{family}::FAMILY")).count();
    paths > registrations || code.contains(&format!("::{family} as "))
}

/// All the text at or under a path, tables that the code includes too, but not the starter studies.
fn source(path: &Path) -> io::Result<String> {
    if path.is_dir() {
        return children(path)?.iter().map(|child| source(child)).collect();
    }

    let name = file_name(path);
    if name.starts_with("starter.") && !name.ends_with(".rs") {
        return Ok(String::new());
    }

    match String::from_utf8(fs::read(path)?) {
        Ok(text) => Ok(text),
        Err(binary) => Ok(blake3::hash(binary.as_bytes()).to_string()),
    }
}

/// In order, and without the hidden files that editors leave.
fn children(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut paths = Vec::new();
    for entry in fs::read_dir(folder)? {
        paths.push(entry?.path());
    }

    paths.retain(|path| !file_name(path).starts_with('.'));
    paths.sort();
    Ok(paths)
}

fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}
