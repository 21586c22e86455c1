//! Finding study files, and naming their reports.

use std::fs;
use std::path::{Component, Path, PathBuf};

use indexmap::IndexSet;

use crate::error::{Error, Result};
use crate::system::disk::visible_entries;

/// The given files, and every `.yaml` or `.yml` file under the given folders, hidden ones aside.
pub fn find_studies(paths: &[PathBuf]) -> Result<Vec<PathBuf>> {
    let mut studies = IndexSet::new();
    for path in paths {
        let found = if path.is_dir() { under(path)? } else { vec![path.clone()] };
        if found.is_empty() {
            return Err(Error::input("this folder holds no study")
                .hint("studies end in .yaml")
                .in_file(path));
        }
        studies.extend(found);
    }
    Ok(studies.into_iter().collect())
}

fn under(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut entries = visible_entries(folder).map_err(|cause| Error::reading(folder, cause))?;
    entries.sort_by_key(fs::DirEntry::file_name);
    let mut studies = Vec::new();
    for entry in entries {
        let path = entry.path();
        // Links to folders are not followed, since they can loop.
        if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
            studies.extend(under(&path)?);
        } else if path.extension().is_some_and(|extension| extension == "yaml" || extension == "yml") {
            studies.push(path);
        }
    }
    Ok(studies)
}

/// `snir/table5` for `studies/snir/table5.yaml`; anywhere else, the file's stem, or for
/// `demo/study.yaml` its folder.
pub fn report_name(study: &Path) -> PathBuf {
    match locate(study) {
        Location::Mirrored(name) => name,
        Location::Elsewhere(folders, stem) if stem == Path::new("study") => {
            folders.file_name().map_or(stem, PathBuf::from)
        }
        Location::Elsewhere(_, stem) => stem,
    }
}

/// Like `report_name`, but keeping apart studies of one name in different folders.
pub fn store_name(study: &Path) -> PathBuf {
    match locate(study) {
        Location::Mirrored(name) => name,
        Location::Elsewhere(folders, stem) => folders.join(stem),
    }
}

enum Location {
    /// The path below a folder `studies`, without its extension.
    Mirrored(PathBuf),
    /// The folders from the current one to the file, or if it lies outside, the last of them; and its stem.
    Elsewhere(PathBuf, PathBuf),
}

fn locate(study: &Path) -> Location {
    let here = std::env::current_dir().unwrap_or_default();
    let path = study.strip_prefix(here).unwrap_or(study).with_extension("");
    let stem = PathBuf::from(path.file_name().unwrap_or("study".as_ref()));
    let folders: Vec<Component<'_>> = path.parent().into_iter().flat_map(Path::components).collect();
    let is_plain = |folder: &Component<'_>| matches!(folder, Component::Normal(_));
    match folders.iter().rposition(|folder| folder.as_os_str() == "studies").map(|at| &folders[at + 1..]) {
        Some(below) if below.iter().all(is_plain) => Location::Mirrored(PathBuf::from_iter(below).join(stem)),
        _ => {
            let is_inside = folders.iter().all(|folder| is_plain(folder) || *folder == Component::CurDir);
            let named = &folders[if is_inside { 0 } else { folders.len() - 1 }..];
            Location::Elsewhere(named.iter().copied().filter(is_plain).collect(), stem)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reports_mirror_studies_and_never_climb_out() {
        for (study, name) in [
            ("studies/snir/table5.yaml", "snir/table5"),
            ("../other/studies/a.yml", "a"),
            ("demo/study.yaml", "demo"),
            ("mine/first.yaml", "first"),
            ("studies/../../x.yaml", "x"),
        ] {
            assert_eq!(report_name(Path::new(study)), Path::new(name));
        }
        assert_eq!(store_name(Path::new("./p/sim/fit.yaml")), Path::new("p/sim/fit"));
        assert_eq!(store_name(Path::new("../p/sim/fit.yaml")), Path::new("sim/fit"));
    }
}
