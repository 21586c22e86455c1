//! The display names that a study gives under `labels`.

use std::collections::HashSet;
use std::sync::Mutex;

use indexmap::IndexMap;

use super::rich::Rich;
use crate::error::Result;
use crate::study::Study;
use crate::summary::Outcome;
use crate::system::parallel::lock;
use crate::text::{label_number, significant};

/// Columns whose values are nodes' ids, which must not be taken for the names of anything else.
const ID_COLUMNS: [&str; 2] = ["id", "node"];
/// Columns whose values are names that may be built of others, as `direct[income]` is.
const NAME_COLUMNS: [&str; 4] = ["model", "term", "stat", "measure"];

#[derive(Default)]
pub struct Names {
    /// By a name, or for one level of one column by `level_key`.
    labels: IndexMap<String, Rich>,
    /// The labels under `show` and `terms` that hold formulas.
    headings: IndexMap<String, Rich>,
    used: Mutex<HashSet<usize>>,
}

impl Names {
    pub fn of(study: &Study) -> Result<Self> {
        let mut names = Self::default();
        let entries = study.section("labels").map(|section| section.entries()).transpose()?;
        for (key, label) in entries.into_iter().flatten() {
            let name: String = key.read()?;
            let name = match name.split_once(" = ") {
                Some((column, level)) => level_key(column.trim(), level.trim()),
                None if label_number(&name).is_some() => {
                    let error =
                        key.error(format!("`{name}` is a level of some factor or column, but of which?"));
                    return Err(error.hint(format!("name that too, as in `treated = {name}`")));
                }
                None => name,
            };
            names.labels.insert(name, Rich::authored(label.read::<String>()?.trim()));
        }

        let tables = study.tables.values().map(|view| &view.selection);
        for selection in tables.chain(study.figures.values().map(|view| &view.selection)) {
            for heading in selection.show.keys().chain(selection.terms.keys()) {
                let rich = Rich::with_formulas(heading);
                if rich.has_formula() {
                    names.headings.insert(heading.clone(), rich);
                }
            }
        }
        Ok(names)
    }

    pub fn is_empty(&self) -> bool {
        self.labels.is_empty() && self.headings.is_empty()
    }

    /// The study's label for exactly this name.
    pub fn label(&self, name: &str) -> Option<Rich> {
        let Some((at, _, label)) = self.labels.get_full(name) else {
            return self.headings.get(name).cloned();
        };
        lock(&self.used).insert(at);
        Some(label.clone())
    }

    /// A model, term, stat, measure, factor or column as a reader should see it.
    pub fn name(&self, name: &str) -> Rich {
        self.label(name).or_else(|| self.compound(name)).unwrap_or_else(|| Rich::text(name))
    }

    /// The study's label for a term or stat, or else the model's, or else its name.
    pub fn with_default(&self, name: &str, of_model: Option<&String>) -> Rich {
        let of_model = || of_model.map(|label| Rich::around_names(label, Rich::text, |part| self.name(part)));
        self.label(name).or_else(of_model).unwrap_or_else(|| self.name(name))
    }

    /// A fit's name: its model's, with its cell's levels in brackets if the study has a grid.
    pub fn outcome(&self, outcome: &Outcome) -> Rich {
        if let Some(label) = self.label(&outcome.name) {
            return label;
        }

        let keys = || outcome.keys.iter().filter(|(_, level)| !level.is_empty());
        if keys().all(|(key, level)| self.level_label(key, level).is_none()) {
            return Rich::text(&outcome.name);
        }

        let model = self.level("model", &outcome.keys["model"]);
        let mut levels =
            keys().filter(|(key, _)| *key != "model").map(|(key, level)| (&**key, &**level)).peekable();
        if levels.peek().is_none() {
            model
        } else {
            model.then_text(" (").then(self.heading(levels)).then_text(")")
        }
    }

    /// A column's heading, such as `size = 10, TPR`, from its keys and their levels.
    pub fn heading<'a>(&self, levels: impl Iterator<Item = (&'a str, &'a str)>) -> Rich {
        let parts =
            levels.filter(|(_, level)| !level.is_empty()).map(|(key, level)| self.keyed_level(key, level));
        parts.reduce(|all, next| all.then_text(", ").then(next)).unwrap_or_else(|| Rich::text("value"))
    }

    /// `size = 10` or `sparse`: a number needs its key, and a word does not.
    fn keyed_level(&self, key: &str, level: &str) -> Rich {
        match self.level_label(key, level) {
            None if label_number(level).is_some() => self.name(key).then_text(" = ").then_text(level),
            label => label.unwrap_or_else(|| Rich::text(level)),
        }
    }

    /// The study's label for one value of a factor or column.
    pub fn level_label(&self, column: &str, level: &str) -> Option<Rich> {
        if self.is_empty() {
            return None;
        }

        let of_column = self.label(&level_key(column, level));
        if of_column.is_some() || ID_COLUMNS.contains(&column) {
            return of_column;
        }
        self.label(level).or_else(|| self.compound(level).filter(|_| NAME_COLUMNS.contains(&column)))
    }

    pub fn level(&self, column: &str, level: &str) -> Rich {
        self.level_label(column, level).unwrap_or_else(|| Rich::text(level))
    }

    /// A sentence of a model's, in which a name in backticks is set as code unless it has a label.
    pub fn sentence(&self, text: &str) -> Rich {
        let named =
            |name: &str| self.label(name).or_else(|| self.compound(name)).unwrap_or_else(|| Rich::code(name));
        Rich::around_names(text.trim(), Rich::text, named)
    }

    /// A name such as `lag(x):z` or `em[winter]` with its parts replaced. `None` if none has a label.
    fn compound(&self, name: &str) -> Option<Rich> {
        let is_part = |c: char| c.is_alphanumeric() || c == '_' || c == '.';
        let mut pairs = name.chars().zip(name.chars().skip(1));
        let is_compound = pairs.any(|(a, b)| is_part(a) && (b == '(' || b == '[') || a == ':' && is_part(b));
        if !is_compound || self.labels.is_empty() {
            return None;
        }

        let mut rich = Rich::default();
        let mut is_changed = false;
        for piece in name.split_inclusive(|c| !is_part(c)) {
            let part = piece.trim_end_matches(|c| !is_part(c));
            let after = &piece[part.len()..];

            // What stands before a round bracket is a function.
            let label = if after == "(" { None } else { self.label(part) };
            is_changed |= label.is_some();
            rich = rich.then(label.unwrap_or_else(|| Rich::text(part))).then_text(after);
        }
        is_changed.then_some(rich)
    }

    /// The names whose labels the report has had no use for so far.
    pub fn unused(&self) -> Vec<&str> {
        let used = lock(&self.used);
        self.labels
            .keys()
            .enumerate()
            .filter(|(at, _)| !used.contains(at))
            .map(|(_, name)| name.as_str())
            .collect()
    }
}

/// The same for every spelling of a number.
fn level_key(column: &str, level: &str) -> String {
    let level = label_number(level).map_or_else(|| level.to_owned(), |number| significant(number, 15));
    format!("{column} = {level}")
}
