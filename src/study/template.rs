//! The study's `report`: Markdown written in place, or the path of a file that holds it.

use std::path::{Path, PathBuf};

use crate::data::read_text;
use crate::error::{Place, Result};
use crate::system::access::admit_input;
use crate::yaml::Node;

pub struct Template {
    pub text: String,
    /// The template's own file, as the study names it.
    pub file: Option<PathBuf>,
    /// Where its first line is.
    pub place: Place,
}

impl Template {
    pub fn read(node: &Node, text: String, folder: &Path, most_bytes: usize) -> Result<Self> {
        if !names_a_file(&text, folder) {
            return Ok(Self { text, file: None, place: node.place() });
        }

        let path = folder.join(&text);
        let place = Place { file: path.clone(), line: Some(1), column: None };
        Ok(Self { text: read_text(&path, most_bytes)?, file: Some(text.into()), place })
    }
}

fn names_a_file(text: &str, folder: &Path) -> bool {
    if text.contains('\n') {
        return false;
    }

    let extension = Path::new(text).extension().unwrap_or_default().to_string_lossy().to_lowercase();
    match extension.as_str() {
        "md" | "markdown" => true,
        "txt" if !text.contains(' ') => true,
        _ => {
            let path = folder.join(text);
            admit_input(&path).is_ok() && path.is_file()
        }
    }
}
