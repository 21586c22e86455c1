//! Where reports go.

use std::path::{Path, PathBuf};

use indexmap::IndexMap;

use crate::error::{Error, Result};
use crate::library::Study;
use crate::report;
use crate::study::report_name;
use crate::system::access::{require_inside, resolve};
use crate::system::folder_lock::FolderLock;

const DEFAULT_ROOT: &str = "reports";

pub struct Destinations {
    /// One for each study.
    pub folders: Vec<PathBuf>,
    /// The folder that mirrors the studies, unless one report was given a folder of its own.
    pub root: Option<PathBuf>,
    /// Each folder of reports within the root, with the folder of its studies.
    pub papers: IndexMap<PathBuf, PathBuf>,
}

impl Destinations {
    pub fn new(studies: &[Study], out: Option<&Path>) -> Result<Self> {
        if let ([_], Some(out)) = (studies, out) {
            require_inside(out)?;
            return Ok(Self { folders: vec![out.to_owned()], root: None, papers: IndexMap::new() });
        }

        let root = out.unwrap_or(Path::new(DEFAULT_ROOT));
        require_inside(root)?;
        let mut folders = Vec::new();
        let mut papers = IndexMap::new();

        for study in studies {
            let folder = root.join(report_name(study.path()));
            require_inside(&folder)?;

            if let Some(other) = folders.iter().position(|taken| *taken == folder) {
                let other = studies[other].path().display();
                let cause = format!("this study and {other} would both report to {}", folder.display());
                let hint = "rename one, or run each with its own --out";
                return Err(Error::input(cause).hint(hint).in_file(study.path()));
            }

            if let Some(paper) = folder.parent().filter(|&paper| paper != root) {
                papers.insert(paper.to_owned(), study.inner.folder().to_owned());
            }
            folders.push(folder);
        }
        Ok(Self { folders, root: Some(root.to_owned()), papers })
    }

    /// A warning for each report that a link leads out of the folder of reports.
    pub fn link_warnings(&self) -> Vec<String> {
        let Some(root) = self.root.as_deref().and_then(resolve) else { return Vec::new() };

        let warning = |folder: &PathBuf| {
            let target = resolve(folder).filter(|target| !target.starts_with(&root))?;
            Some(format!(
                "a link leads {} to {}, and the report goes there.",
                folder.display(),
                target.display()
            ))
        };
        self.folders.iter().filter_map(warning).collect()
    }

    /// Rewrites the index and the papers' front pages from the reports on disk.
    pub fn refresh_index(&self) -> Result<()> {
        let Some(root) = &self.root else { return Ok(()) };

        // Without the lock, a run that listed the reports earlier could write its index later.
        let _lock = FolderLock::acquire(root).map_err(|cause| Error::writing(root, cause))?;
        report::refresh_index(root, &self.papers)
    }
}
