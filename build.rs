//! Hashes the code that computes results, so that the store never serves one made by other code.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

/// These only present results.
const PRESENTATION: [&str; 3] = ["cli", "report", "summary"];

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=src");
    println!("cargo::rerun-if-changed=Cargo.lock");
    let mut common = fs::read_to_string("Cargo.lock").unwrap_or_default();
    let mut families = BTreeMap::new();
    for path in children(Path::new("src"))?.into_iter().chain(children(Path::new("src/models"))?) {
        let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        if path.is_dir() && path.starts_with("src/models/") && name != "models" {
            families.insert(name, source(&path)?);
        } else if name != "models" && !PRESENTATION.contains(&name.as_str()) {
            common += &source(&path)?;
        }
    }
    let mut table = String::new();
    for name in families.keys() {
        let mut hasher = blake3::Hasher::new();
        hasher.update(common.as_bytes());
        for used in with_dependencies(name, &families) {
            hasher.update(families[used].as_bytes());
        }
        let _ = write!(table, "({name:?}, \"{}\"),", hasher.finalize());
    }
    let out = PathBuf::from(env::var_os("OUT_DIR").unwrap_or_default());
    fs::write(out.join("code_hashes.rs"), format!("[{table}]"))
}

/// A family and every other that its code names, directly or not.
fn with_dependencies<'a>(name: &'a str, families: &'a BTreeMap<String, String>) -> Vec<&'a str> {
    let mut used = vec![name];
    let named = |other: &str, by: &str| families[by].contains(&format!("{other}::"));
    while let Some(other) = families
        .keys()
        .find(|other| !used.contains(&other.as_str()) && used.iter().any(|by| named(other, by)))
    {
        used.push(other);
    }
    used
}

fn children(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut paths = fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
    paths.sort();
    Ok(paths)
}

/// All the Rust at or under a path.
fn source(path: &Path) -> io::Result<String> {
    if path.is_dir() {
        children(path)?.iter().map(|child| source(child)).collect()
    } else if path.extension().is_some_and(|extension| extension == "rs") {
        fs::read_to_string(path)
    } else {
        Ok(String::new())
    }
}
