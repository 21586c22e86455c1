//! The figures that differ between two reports, and a page that shows them side by side.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::path::Path;

use crate::error::{Error, Result};
use crate::report::{Manifest, is_report_file};
use crate::system::access::require_inside;
use crate::text::count;

const PAGE_START: &str = r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<title>Figures that changed</title>
<style>
body { font-family: system-ui, sans-serif; margin: 2rem; }
h2 { font-size: 1rem; margin-top: 2.5rem; }
.pair { display: grid; grid-template-columns: 1fr 1fr; gap: 1rem; }
figure { margin: 0; padding: 0.5rem; border: 1px solid #ccc; }
figcaption { color: #555; }
img { max-width: 100%; }
</style>
</head>
<body>
<h1>Figures that changed</h1>
"#;

/// A figure that only one of the reports has, or that they draw differently.
pub struct FigureChange {
    /// The report's path in the tree, or nothing.
    pub report: String,
    /// The figure's path in the report.
    pub name: String,
    old: Option<Vec<u8>>,
    new: Option<Vec<u8>>,
}

impl FigureChange {
    pub fn verb(&self) -> &'static str {
        match (&self.old, &self.new) {
            (None, _) => "added",
            (_, None) => "removed",
            _ => "changed",
        }
    }
}

/// Each report comes as its folder and its manifest.
pub fn changed_figures(
    report: &str,
    old: (&Path, &Manifest),
    new: (&Path, &Manifest),
) -> Result<Vec<FigureChange>> {
    let mut old_figures = read_figures(old.0, old.1)?;
    let new_figures = read_figures(new.0, new.1)?;
    let change = |name, old, new| FigureChange { report: report.to_owned(), name, old, new };

    let mut changes = Vec::new();
    for (name, drawing) in new_figures {
        let earlier = old_figures.remove(&name);
        if earlier.as_ref() != Some(&drawing) {
            changes.push(change(name, earlier, Some(drawing)));
        }
    }
    for (name, drawing) in old_figures {
        changes.push(change(name, Some(drawing), None));
    }
    Ok(changes)
}

/// A figure that the manifest lists and the folder lacks counts as absent.
fn read_figures(folder: &Path, manifest: &Manifest) -> Result<BTreeMap<String, Vec<u8>>> {
    let mut figures = BTreeMap::new();
    for name in manifest.files.iter().filter(|name| is_report_file(name) && name.ends_with(".svg")) {
        let path = folder.join(name);
        require_inside(&path)?;
        if !path.is_file() {
            continue;
        }

        // git may have changed the line ends on checking out.
        let mut bytes = std::fs::read(&path).map_err(|cause| Error::reading(&path, cause))?;
        bytes.retain(|&byte| byte != b'\r');
        figures.insert(name.clone(), bytes);
    }
    Ok(figures)
}

/// One self-contained page. The drawings are embedded as images, in which no script runs.
pub fn side_by_side(changes: &[&FigureChange]) -> String {
    let mut page = PAGE_START.to_owned();
    page += &format!("<p>{} changed, came or went.</p>\n", count(changes.len(), "figure"));

    for change in changes {
        let path = [change.report.as_str(), &change.name].join("/");
        page += &format!("<h2>{} ({})</h2>\n", escape_html(path.trim_start_matches('/')), change.verb());

        page += "<div class=\"pair\">\n";
        page += &panel("Old", change.old.as_deref());
        page += &panel("New", change.new.as_deref());
        page += "</div>\n";
    }
    page + "</body>\n</html>\n"
}

fn panel(caption: &str, svg: Option<&[u8]>) -> String {
    let content = match svg {
        Some(svg) => format!("<img alt=\"{caption}\" src=\"data:image/svg+xml,{}\">", percent_encode(svg)),
        None => "<p>There is no such figure.</p>".to_owned(),
    };
    format!("<figure><figcaption>{caption}</figcaption>{content}</figure>\n")
}

fn percent_encode(bytes: &[u8]) -> String {
    let mut text = String::new();
    for &byte in bytes {
        if byte.is_ascii_alphanumeric() || b" -_.,:;=/()".contains(&byte) {
            text.push(byte.into());
        } else {
            let _ = write!(text, "%{byte:02X}");
        }
    }
    text
}

fn escape_html(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
