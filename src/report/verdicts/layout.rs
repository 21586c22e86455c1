//! A printed table with the paper's rows and columns, and ours in each cell.

use indexmap::{IndexMap, IndexSet};

use crate::report::draft::Draft;
use crate::report::markdown::{TextTable, blocks};
use crate::report::names::Names;
use crate::report::rich::Rich;
use crate::study::Published;
use crate::summary::{Judgement, Verdict};
use crate::text::{count, fixed, to_place};

/// The column whose labels split a file into several tables.
const TABLE: &str = "table";
const INFERRED: &str = "Inferred reading";
const MAX_ROWS: usize = 1_000;
const MAX_COLUMNS: usize = 30;

/// The distinct notes of one file, each with its count of cells.
pub struct Notes<'a>(IndexMap<(&'static str, &'a str), usize>);

impl<'a> Notes<'a> {
    pub fn of(cells: &[&'a Judgement]) -> Self {
        let mut notes = IndexMap::new();

        for verdict in [Verdict::Differs, Verdict::Inconclusive, Verdict::AgreesInferred, Verdict::NotRun] {
            for cell in cells.iter().filter(|cell| cell.verdict == verdict) {
                *notes.entry(Self::key(cell)).or_default() += 1;
            }
        }

        Self(notes)
    }

    fn key(cell: &Judgement) -> (&'static str, &str) {
        let heading = match cell.verdict {
            Verdict::Agrees => "Agrees",
            Verdict::AgreesInferred => INFERRED,
            Verdict::Inconclusive => "Inconclusive",
            Verdict::Differs => "Differs",
            Verdict::NotRun => "Not run",
        };
        (heading, &cell.note)
    }

    /// A note needs a number in its cells only if their mark could mean another note too.
    fn reference(&self, cell: &Judgement) -> Option<usize> {
        let key = Self::key(cell);
        let of_this_verdict = self.0.keys().filter(|(heading, _)| *heading == key.0).count();

        let position = self.0.keys().position(|known| *known == key)?;
        (of_this_verdict > 1).then_some(position + 1)
    }

    /// A note that ends by repeating an inferred reading refers to that reading's note instead.
    fn without_repeat(&self, note: &str) -> String {
        let shortened = |(at, (heading, reading)): (usize, &(&str, &str))| {
            let start = note.strip_suffix(reading.trim()).filter(|_| *heading == INFERRED)?;
            start.ends_with(": ").then(|| format!("{start}see note {}.", at + 1))
        };

        self.0.keys().enumerate().find_map(shortened).unwrap_or_else(|| note.to_owned())
    }

    pub fn to_markdown(&self) -> String {
        let item = |(at, ((heading, note), cells)): (usize, (&(&str, &str), &usize))| {
            format!(
                "{}. **{heading}** ({}). {}",
                at + 1,
                count(*cells, "cell"),
                Rich::authored(&self.without_repeat(note)).to_markdown()
            )
        };

        Vec::from_iter(self.0.iter().enumerate().map(item)).join("\n")
    }
}

/// A table none of whose cells was run has nothing to compare, and is left to its note.
pub fn tables(draft: &Draft, file: &Published, cells: &[&Judgement], notes: &Notes<'_>) -> String {
    let is_split = !file.rows.iter().chain(&file.columns).any(|key| key == TABLE);

    let mut by_table: IndexMap<&str, Vec<&Judgement>> = IndexMap::new();
    for cell in cells {
        by_table.entry(if is_split { label(cell, TABLE) } else { "" }).or_default().push(cell);
    }
    by_table.retain(|_, cells| cells.iter().any(|cell| cell.verdict != Verdict::NotRun));

    let written = Rich::authored(file.caption.as_deref().unwrap_or_default().trim());
    if by_table.is_empty() {
        return written.to_markdown();
    }

    let table = |(name, cells): (&str, Vec<&Judgement>)| {
        let which = match name {
            "" => String::new(),
            _ if name.to_lowercase().starts_with(TABLE) => format!("The paper's {name}."),
            _ => format!("The paper's Table {name}."),
        };
        let rows = pivot(&Axes::choose(file, &cells), &cells, notes, &draft.names);

        // The paper's number comes last, away from the number that this report gives the table.
        let opening = Rich::text("The printed values beside ours.");
        let caption = if written.is_empty() { opening } else { opening.then_text(" ").then(written.clone()) };
        draft.table(&format!("printed {name}"), &caption.then_sentence(&which), &rows)
    };
    blocks(by_table.into_iter().map(table))
}

fn label<'a>(cell: &'a Judgement, key: &str) -> &'a str {
    cell.identity.get(key).map_or("", String::as_str)
}

fn labels<'a>(cell: &'a Judgement, keys: &[&str]) -> Vec<&'a str> {
    keys.iter().map(|key| label(cell, key)).collect()
}

/// The keys that run down the side of a table, and across its top.
struct Axes<'a> {
    down: Vec<&'a str>,
    across: Vec<&'a str>,
}

impl<'a> Axes<'a> {
    /// A key that varies and is not placed goes down the side, or across if only `rows` are given.
    fn choose(file: &'a Published, cells: &[&'a Judgement]) -> Self {
        let mut down: Vec<&str> = file.rows.iter().map(String::as_str).collect();
        let mut across: Vec<&str> = file.columns.iter().map(String::as_str).collect();

        let first = cells[0];
        let varies = |key: &str| cells.iter().any(|cell| label(cell, key) != label(first, key));

        for key in first.identity.keys().map(String::as_str) {
            let is_placed = down.contains(&key) || across.contains(&key);
            let heads_the_only_column = key == "measure" && file.columns.is_empty();
            if is_placed || !(varies(key) || heads_the_only_column) {
                continue;
            }

            let goes_across = file.columns.is_empty() && (key == "measure" || !file.rows.is_empty());
            if goes_across { across.push(key) } else { down.push(key) }
        }

        let headers: IndexSet<Vec<&str>> = cells.iter().map(|cell| labels(cell, &across)).collect();
        if headers.len() > MAX_COLUMNS {
            down.append(&mut across);
        }

        Self { down, across }
    }
}

fn pivot(axes: &Axes<'_>, cells: &[&Judgement], notes: &Notes<'_>, names: &Names) -> String {
    let mut rows: IndexSet<Vec<&str>> = IndexSet::new();
    let mut columns: IndexMap<Vec<&str>, IndexMap<usize, Vec<String>>> = IndexMap::new();

    for cell in cells {
        let (row, _) = rows.insert_full(labels(cell, &axes.down));
        let column = columns.entry(labels(cell, &axes.across)).or_default();
        column.entry(row).or_default().push(cell_text(cell, notes));
    }

    let shown = rows.len().min(MAX_ROWS);
    let mut table = TextTable::default();
    table.omitted = rows.len() - shown;

    for (at, key) in axes.down.iter().enumerate() {
        let levels = rows.iter().take(shown).map(|labels| names.level(key, labels[at]).to_cell());
        table.column(names.name(key).to_cell(), levels, false);
    }
    for (labels, column) in &columns {
        let text = |row: usize| column.get(&row).map(|texts| texts.join("; ")).unwrap_or_default();
        let header = names.heading(axes.across.iter().copied().zip(labels.iter().copied()));
        table.column(header.to_cell(), (0..shown).map(text), true);
    }

    table.to_markdown()
}

/// `0.954 ≈ 0.951`.
fn cell_text(cell: &Judgement, notes: &Notes<'_>) -> String {
    let number = |value: f64| match usize::try_from(cell.decimals) {
        _ if value.is_nan() => "no value".to_owned(),
        Ok(decimals) if decimals <= 8 && value.abs() < 1e9 => fixed(value, decimals),
        _ => to_place(value, cell.decimals),
    };
    let printed = number(cell.published);
    let ours = number(cell.ours.value);

    let text = match cell.verdict {
        Verdict::Agrees => format!("{printed} ≈ {ours}"),
        Verdict::AgreesInferred => format!("{printed} (≈) {ours}"),
        Verdict::Inconclusive => format!("{printed} ? {ours}"),
        Verdict::Differs => format!("**{printed} ≠ {ours}**"),
        Verdict::NotRun => format!("{printed}, not run"),
    };

    match notes.reference(cell) {
        Some(note) => format!("{text} \\[{note}\\]"),
        None => text,
    }
}
