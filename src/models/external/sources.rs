//! The files that hold the code behind a command, so that an edit to any of them is noticed.
//!
//! They are found by reading, not by running: a name that is put together at run time is missed, and
//! belongs under `files`. A file too many only costs a needless run.

use std::cell::RefCell;
use std::collections::HashMap;
use std::path::{Path, PathBuf};

use indexmap::IndexSet;

use crate::system::access::{admit_input, project_folder};
use crate::system::disk::{visible_entries, with_forward_slashes};

const CODE_EXTENSIONS: &[&str] =
    &["bash", "c", "cpp", "do", "jar", "jl", "js", "m", "mjs", "pl", "pm", "py", "r", "rb", "sh", "stan"];
/// What lies here was installed. It is large, and may differ between the nodes of a cluster.
const SYSTEM_FOLDERS: [&str; 4] = ["/etc", "/nix", "/opt", "/usr"];
const PACKAGE_FOLDERS: [&str; 2] = ["site-packages", "dist-packages"];
/// A larger file is hashed, but not searched for further names.
const MOST_SEARCHED_BYTES: u64 = 1 << 20;

/// A command's words and its folder.
type Key = (Vec<String>, PathBuf);

thread_local! {
    /// Every cell asks again. Each call of the library has threads of its own, so no answer outlives a run.
    static FOUND: RefCell<HashMap<Key, Vec<PathBuf>>> = RefCell::default();
}

/// The files that the command names, and then those that their code names, from `folder`.
pub fn program_files(words: &[String], folder: &Path) -> Vec<PathBuf> {
    let key = (words.to_vec(), folder.to_owned());
    FOUND.with_borrow_mut(|found| found.entry(key).or_insert_with(|| Search::run(words, folder)).clone())
}

struct Search<'a> {
    folder: &'a Path,
    /// Where Python looks for modules, from `folder`.
    module_roots: IndexSet<PathBuf>,
    files: IndexSet<PathBuf>,
}

impl<'a> Search<'a> {
    fn run(words: &[String], folder: &'a Path) -> Vec<PathBuf> {
        let mut search =
            Self { folder, module_roots: IndexSet::from([PathBuf::new()]), files: IndexSet::new() };
        if let Some(paths) = std::env::var_os("PYTHONPATH") {
            search.module_roots.extend(std::env::split_paths(&paths));
        }

        search.files.extend(words.iter().map(PathBuf::from).filter(|word| folder.join(word).is_file()));
        for word in words {
            // `python3 FOLDER` runs this.
            search.add_if_file(&Path::new(word).join("__main__.py"));
            // Code may be given inline, as after `-c` or `-e`.
            search.follow_imports(word, Path::new(""));
        }
        search.follow_names(&words.join(" "), Path::new(""));

        let mut searched = 0;
        while let Some(file) = search.files.get_index(searched).cloned() {
            search.follow_file(&file);
            searched += 1;
        }
        search.files.into_iter().collect()
    }

    fn follow_file(&mut self, file: &Path) {
        let path = self.folder.join(file);
        let is_small = path.metadata().is_ok_and(|about| about.len() <= MOST_SEARCHED_BYTES);

        // A file that may not be read stays in the list, and is refused when it is hashed.
        if !is_small || admit_input(&path).is_err() {
            return;
        }
        let bytes = std::fs::read(&path).unwrap_or_default();
        if !is_code(file) && !bytes.starts_with(b"#!") {
            return;
        }

        let text = String::from_utf8_lossy(&bytes);
        let beside = file.parent().unwrap_or(Path::new(""));
        self.follow_names(&text, beside);
        self.follow_imports(&text, beside);
    }

    /// In any language: the names of files of code, and Python's `-m MODULE` and `PYTHONPATH=FOLDER`.
    fn follow_names(&mut self, text: &str, beside: &Path) {
        let is_part_of_name = |c: char| c.is_alphanumeric() || "_-./".contains(c);
        let tokens = Vec::from_iter(text.split(|c| !is_part_of_name(c)).filter(|token| !token.is_empty()));

        for (at, &token) in tokens.iter().enumerate() {
            match (at.checked_sub(1).map(|before| tokens[before]), token.strip_prefix("-m")) {
                (Some("PYTHONPATH" | "sys.path.append"), _) => drop(self.module_roots.insert(token.into())),
                (Some("0"), _) if at >= 2 && tokens[at - 2] == "sys.path.insert" => {
                    self.module_roots.insert(token.into());
                }
                (Some("-m"), _) => self.add_module(token, beside),
                (_, Some(module)) => self.add_module(module, beside),
                _ => {}
            }
            if is_code(Path::new(token)) {
                self.add_named(token, beside);
            }
        }

        // A name with a space in it is known by its quotes.
        for quoted in text.split(['"', '\'']).filter(|part| !part.contains('\n') && is_code(Path::new(part)))
        {
            self.add_named(quoted, beside);
        }
    }

    fn add_named(&mut self, name: &str, beside: &Path) {
        self.add_if_file(Path::new(name));
        // The slash may be what is left of `"$(dirname "$0")/helper.sh"`.
        self.add_if_file(&beside.join(name.trim_start_matches('/')));
    }

    /// Python's `import a.b, c` and `from a import b, c`.
    fn follow_imports(&mut self, text: &str, beside: &Path) {
        for statement in text.split(['\n', ';', ':']) {
            let words = statement.split(|c: char| c.is_whitespace() || ",()".contains(c));
            match Vec::from_iter(words.filter(|word| !word.is_empty())).as_slice() {
                ["import", modules @ ..] => modules.iter().for_each(|module| self.add_module(module, beside)),
                ["from", module, "import", ..] => self.add_module(module, beside),
                _ => {}
            }
        }
    }

    /// A package is taken whole, since its modules import one another in many ways.
    fn add_module(&mut self, module: &str, beside: &Path) {
        let name = module.trim_start_matches('.');
        let first = name.split('.').next().unwrap_or_default();
        if first.is_empty() || !first.chars().all(|c| c.is_alphanumeric() || c == '_') {
            return;
        }

        let mut roots = self.module_roots.clone();
        roots.insert(beside.to_owned());
        for root in roots {
            self.add_if_file(&root.join(format!("{first}.py")));
            self.add_package(&root.join(first));
        }
    }

    fn add_package(&mut self, package: &Path) {
        if !self.folder.join(package).canonicalize().is_ok_and(|path| !self.is_installed(&path)) {
            return;
        }

        let mut entries = visible_entries(&self.folder.join(package)).unwrap_or_default();
        entries.sort_by_key(std::fs::DirEntry::file_name);

        for entry in entries {
            let path = package.join(entry.file_name());
            // Links to folders are not followed, since they can loop.
            if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                self.add_package(&path);
            } else if is_code(&path) {
                self.add_if_file(&path);
            }
        }
    }

    /// `path` has its links resolved. A study may itself lie in a system's folder, as in a container.
    fn is_installed(&self, path: &Path) -> bool {
        let is_in_project = || project_folder(self.folder).is_some_and(|project| path.starts_with(project));
        let is_package = path.iter().any(|part| PACKAGE_FOLDERS.iter().any(|name| part == *name));
        is_package || (SYSTEM_FOLDERS.iter().any(|system| path.starts_with(system)) && !is_in_project())
    }

    /// Each file is added once, however its path is spelt.
    fn add_if_file(&mut self, name: &Path) {
        let real = |name: &Path| self.folder.join(name).canonicalize().ok();
        let Some(path) = real(name).filter(|path| path.is_file() && !self.is_installed(path)) else { return };

        let mut namesakes = self.files.iter().filter(|known| known.file_name() == name.file_name());
        if namesakes.any(|known| real(known).as_ref() == Some(&path)) {
            return;
        }

        let name = name.strip_prefix(".").unwrap_or(name);
        self.files.insert(if name.is_absolute() {
            name.to_owned()
        } else {
            with_forward_slashes(name).into()
        });
    }
}

fn is_code(file: &Path) -> bool {
    let extension = file.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    CODE_EXTENSIONS.contains(&extension.as_str())
}

#[cfg(test)]
mod tests {
    use super::*;

    const PROJECT: [(&str, &str); 13] = [
        ("method.py", "import os, helper as h\nfrom tools.deep import solve\n"),
        ("helper.py", "import method\n"),
        ("unused.py", ""),
        ("tools/__init__.py", ""),
        ("tools/deep/solve.py", "from .. import x\n"),
        ("tools/notes.txt", ""),
        ("lib/rival.py", ""),
        ("site-packages/numpy/core.py", ""),
        ("bin/wrap", "#!/bin/sh\n. \"$(dirname \"$0\")/setup.sh\"\nexec Rscript main.R 2>notes.txt\n"),
        ("bin/setup.sh", ""),
        ("main.R", "source('my tools.R')\n"),
        ("my tools.R", "source('./main.R')\n"),
        ("notes.txt", "unused.py"),
    ];

    fn found(command: &[&str]) -> String {
        let folder = tempfile::tempdir().unwrap();
        for (name, text) in PROJECT {
            let path = folder.path().join(name);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, text).unwrap();
        }

        let words = Vec::from_iter(command.iter().map(ToString::to_string));
        let files = program_files(&words, folder.path());
        Vec::from_iter(files.iter().map(|file| file.display().to_string())).join(", ")
    }

    #[test]
    fn python_modules_are_followed_however_they_are_started() {
        let all = "method.py, helper.py, tools/__init__.py, tools/deep/solve.py";
        assert_eq!(found(&["python3", "method.py"]), all);
        assert_eq!(found(&["python3", "-m", "method"]), all);
        assert_eq!(found(&["python3", "-mmethod"]), all);
        assert_eq!(found(&["python3", "-c", "import method; method.main()"]), all);
        assert_eq!(found(&["sh", "-c", "exec python3 -u -m method"]), all);
        assert_eq!(found(&["env", "PYTHONPATH=lib", "python3", "-m", "rival"]), "lib/rival.py");
        assert_eq!(found(&["python3", "-m", "installed_elsewhere"]), "");
        assert_eq!(found(&["env", "PYTHONPATH=site-packages", "python3", "-m", "numpy"]), "");
    }

    #[test]
    fn scripts_that_name_scripts_are_followed_and_other_files_are_not() {
        assert_eq!(found(&["bin/wrap"]), "bin/wrap, bin/setup.sh, main.R, my tools.R");
        assert_eq!(found(&["Rscript", "-e", "source(\"main.R\")"]), "main.R, my tools.R");
        assert_eq!(found(&["cat", "notes.txt"]), "notes.txt");
    }
}
