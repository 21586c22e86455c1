//! The edge lists of NetworkX, whose lines end in a Python dictionary: `a b {'weight': 4}`.

use indexmap::IndexSet;

use super::push_text;
use crate::data::file::File;
use crate::error::Result;

const MOST_ATTRIBUTES: usize = 32;

/// `None` if the first edge is not of this form.
pub fn read(file: &File, text: &str) -> Result<Option<String>> {
    let lines =
        || (1..).zip(text.lines()).filter(|(_, line)| !line.trim().is_empty() && !line.starts_with('#'));
    if lines().next().and_then(|(_, line)| edge(line)).is_none() {
        return Ok(None);
    }
    let mut names = IndexSet::new();
    for (number, line) in lines() {
        let (_, attributes) =
            edge(line).ok_or_else(|| file.error_at(number, "expected two ids and `{...}`"))?;
        names.extend(attributes.map(|(name, _)| name));
    }
    names.truncate(MOST_ATTRIBUTES);
    let mut out = String::new();
    push_row(&mut out, ["from", "to"].into_iter().chain(names.iter().copied()));
    for line in text.lines() {
        if let Some((ends, attributes)) = edge(line).filter(|_| !line.starts_with('#')) {
            let value =
                |name: &&str| attributes.clone().find(|pair| pair.0 == *name).map_or("", |pair| pair.1);
            push_row(&mut out, ends.into_iter().chain(names.iter().map(value)));
        } else {
            out.push('\n');
        }
    }
    Ok(Some(out))
}

fn edge(line: &str) -> Option<([&str; 2], impl Iterator<Item = (&str, &str)> + Clone)> {
    let (ends, dictionary) = line.trim_end().strip_suffix('}')?.split_once(" {")?;
    let (from, to) = ends.split_once(' ').filter(|(_, to)| !to.contains(' '))?;
    let attributes =
        dictionary.split(", '").filter_map(|pair| pair.trim_start_matches('\'').split_once("': "));
    let attributes = attributes.map(|(name, value)| (name, bare(value)));
    (dictionary.is_empty() || dictionary.starts_with('\'')).then_some(([from, to], attributes))
}

/// NumPy 2 shows a number as `np.float64(4.0)`.
fn bare(value: &str) -> &str {
    let inner = value.strip_prefix("np.").and_then(|call| call.strip_suffix(')')?.split_once('('));
    inner.map_or(value, |(_, number)| number)
}

fn push_row<'a>(out: &mut String, cells: impl Iterator<Item = &'a str>) {
    for cell in cells {
        push_text(out, cell, false);
        out.push('\t');
    }
    out.pop();
    out.push('\n');
}
