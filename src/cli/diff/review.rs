//! Which changes are real, and the Markdown that says so.

use std::path::Path;

use crate::error::{Error, Result};
use crate::report::{MAX_ROWS, Manifest, TextTable, blocks, escape, section};
use crate::summary::diff::{Changes, Move, Size};
use crate::text::{count, examples, fixed, significant};

/// One report, before and after.
pub struct Compared {
    /// Its path in the tree, or nothing if it is compared alone.
    name: String,
    old: Manifest,
    new: Manifest,
    pub changes: Changes,
}

impl Compared {
    pub fn read(name: String, old: &Path, new: &Path) -> Result<Self> {
        Ok(Self { name, old: whole(old)?, new: whole(new)?, changes: Changes::between(old, new)? })
    }

    fn has_other_draws(&self) -> bool {
        self.old.seed != self.new.seed || self.changes.other_replicates
    }

    /// Real data have no Monte Carlo error, but a bootstrap or a random split moves with the seed.
    fn is_reseeded_real_data(&self) -> bool {
        let (old, new) = (&self.old, &self.new);
        self.changes.exact > 0 && old.seed != new.seed && old.study == new.study && old.inputs == new.inputs
    }

    /// What the manifests say was changed.
    fn causes(&self) -> Option<String> {
        let (old, new) = (&self.old, &self.new);
        let options = |manifest: &Manifest| {
            if manifest.overrides.is_empty() { "none".to_owned() } else { manifest.overrides.join(" ") }
        };
        let seed = (old.seed != new.seed).then(|| format!("the seed ({} to {})", old.seed, new.seed));
        let is_other = |option: &&String| !option.starts_with("--seed");
        let overrides = (old.overrides.iter().filter(is_other).ne(new.overrides.iter().filter(is_other)))
            .then(|| format!("the options ({} to {})", options(old), options(new)));
        let study = (old.study != new.study).then(|| "the study".to_owned());
        let inputs = new.inputs.iter().filter(|&(name, hash)| old.inputs.get(name) != Some(hash));
        let causes: Vec<String> = [study, seed, overrides]
            .into_iter()
            .flatten()
            .chain(inputs.map(|(name, _)| name.clone()))
            .collect();
        (!causes.is_empty()).then(|| examples(causes, 6))
    }
}

fn whole(folder: &Path) -> Result<Manifest> {
    let manifest = Manifest::read(folder)?;
    let damaged =
        |cause: &str, path: &Path| Err(Error::input(cause).hint("run its study again").in_file(path));
    let mut tables =
        manifest.files.iter().filter(|name| name.ends_with(".csv")).map(|name| folder.join(name));
    match tables.find(|path| !path.exists()) {
        _ if !manifest.complete => damaged("the writing of this report was interrupted", folder),
        Some(path) => damaged("this file of the report is missing", &path),
        None => Ok(manifest),
    }
}

pub struct Review {
    pub reports: Vec<Compared>,
    /// Reports that only one tree has.
    pub added: Vec<String>,
    pub removed: Vec<String>,
    /// Makes no allowance for Monte Carlo error.
    pub is_strict: bool,
}

/// A row of a table, with its report's name, and whether it is a real change.
type Line<'a, const N: usize> = (&'a str, [String; N], bool);

impl Review {
    pub fn has_real_change(&self) -> bool {
        self.real_counts() != [0; 3]
    }

    fn real_counts(&self) -> [usize; 3] {
        fn real<const N: usize>(lines: &[Line<N>]) -> usize {
            lines.iter().filter(|(.., is_real)| *is_real).count()
        }
        [real(&self.moves(true)) + real(&self.moves(false)), real(&self.verdicts()), real(&self.unmatched())]
    }

    fn simulated(&self) -> usize {
        self.reports.iter().map(|report| report.changes.simulated).sum()
    }

    /// Terms and then the rest, largest first, without those within Monte Carlo error.
    fn moves(&self, simulated: bool) -> Vec<Line<'_, 4>> {
        let compared = self.simulated();
        let size = |change: &Move| match change.size {
            Size::Simulated(distance)
                if simulated && (self.is_strict || distance.is_beyond_chance(compared)) =>
            {
                Some((distance.errors, fixed(distance.errors, 1)))
            }
            Size::Relative { share, .. } if !simulated => Some((share, significant(100.0 * share, 2) + "%")),
            _ => None,
        };
        let all = self
            .reports
            .iter()
            .flat_map(|report| report.changes.moves.iter().map(move |change| (report, change)));
        let mut sized: Vec<_> =
            all.filter_map(|(report, change)| Some((size(change)?, report, change))).collect();
        sized.sort_by(|(a, ..), (b, ..)| b.0.total_cmp(&a.0));
        sized.sort_by_key(|(.., change)| !matches!(change.size, Size::Relative { is_term: true, .. }));
        let mut lines = Vec::new();
        for ((size, text), report, Move { what, old, new, .. }) in sized {
            let cells = [
                what.clone(),
                old.clone(),
                new.clone(),
                if size.is_finite() { text } else { "∞".to_owned() },
            ];
            lines.push((report.name.as_str(), cells, !report.is_reseeded_real_data()));
        }
        lines
    }

    fn verdicts(&self) -> Vec<Line<'_, 4>> {
        let mut lines = Vec::new();
        for report in &self.reports {
            for change in &report.changes.verdicts {
                let cells = [&change.what, &change.published, &change.old, &change.new].map(String::clone);
                lines.push((
                    report.name.as_str(),
                    cells,
                    !(change.may_be_chance && report.has_other_draws()),
                ));
            }
        }
        lines
    }

    fn unmatched(&self) -> Vec<Line<'_, 2>> {
        let cells = |what: String, is_new| [what, if is_new { "added" } else { "removed" }.to_owned()];
        let mut lines = Vec::new();
        for (names, is_new) in [(&self.removed, false), (&self.added, true)] {
            lines.extend(
                names.iter().map(|name| (name.as_str(), cells("the whole report".to_owned(), is_new), true)),
            );
        }
        for report in &self.reports {
            for part in &report.changes.unmatched {
                let number = if part.results > 1 {
                    format!(" ({})", count(part.results, "row"))
                } else {
                    String::new()
                };
                let is_chance =
                    (part.may_be_chance && report.has_other_draws()) || report.is_reseeded_real_data();
                lines.push((&report.name, cells(format!("{}{number}", part.what), part.is_new), !is_chance));
            }
        }
        lines
    }

    pub fn to_markdown(&self) -> String {
        blocks([self.headline(), self.within_noise(), self.causes(), self.tables()])
    }

    pub fn tables(&self) -> String {
        let simulated = table(["result", "old (error)", "new (error)", "errors apart"], self.moves(true), 1);
        let heading =
            if self.is_strict { "Simulated results that moved" } else { "Moved beyond Monte Carlo error" };
        blocks([
            section(heading, [simulated]),
            section(
                "Results of real data that moved",
                [table(["result", "old", "new", "change"], self.moves(false), 1)],
            ),
            section(
                "Verdicts that changed",
                [table(["cell", "published", "old", "new"], self.verdicts(), 4)],
            ),
            section("Added or removed", [table(["what", "was"], self.unmatched(), 2)]),
        ])
    }

    fn headline(&self) -> String {
        let [moves, verdicts, unmatched] = self.real_counts();
        let parts = [
            (moves, "result", "moved"),
            (verdicts, "verdict", "changed"),
            (unmatched, "part", "added or removed"),
        ];
        let parts = parts.into_iter().filter(|(number, ..)| *number > 0);
        let found = examples(parts.map(|(number, noun, verb)| format!("{} {verb}", count(number, noun))), 3);
        let results =
            self.simulated() + self.reports.iter().map(|report| report.changes.exact).sum::<usize>();
        let scope =
            format!("Compared: {} in {}.", count(results, "result"), count(self.reports.len(), "report"));
        match found.as_str() {
            "" if self.reports.iter().all(|report| report.changes.is_empty()) => {
                format!("**No result changed.** {scope}")
            }
            "" => format!("**No real change.** {scope}"),
            _ => format!("**Real change: {found}.** {scope}"),
        }
    }

    fn within_noise(&self) -> String {
        let compared = self.simulated();
        let is_noise = |change: &&Move| matches!(change.size, Size::Simulated(distance) if !distance.is_beyond_chance(compared));
        let noisy = |report: &Compared| report.changes.moves.iter().filter(is_noise).count();
        let all: usize = self.reports.iter().map(noisy).sum();
        let same_draws: usize =
            self.reports.iter().filter(|report| !report.has_other_draws()).map(noisy).sum();
        let warning = match same_draws {
            0 => String::new(),
            _ if same_draws == all => {
                " With the same seed, this means that the code or the design changed.".to_owned()
            }
            _ => format!(
                " Of these, {same_draws} moved with the same seed, so the code or the design changed."
            ),
        };
        let line = format!("{} moved only within Monte Carlo error.{warning}", count(all, "result"));
        if all == 0 { String::new() } else { line }
    }

    fn causes(&self) -> String {
        let line = |report: &Compared| {
            let unexplained = || (!report.changes.is_empty()).then(|| "no input, so the code".to_owned());
            let place = if report.name.is_empty() { String::new() } else { format!(" in {}", report.name) };
            Some(escape(&format!("Changed{place}: {}.", report.causes().or_else(unexplained)?)))
        };
        let lines: Vec<String> = self.reports.iter().filter_map(line).collect();
        if lines.len() == 1 {
            lines.concat()
        } else {
            Vec::from_iter(lines.iter().map(|line| format!("- {line}"))).join("\n")
        }
    }
}

/// Real changes come first. The columns after the first `labels` are aligned as numbers.
fn table<const N: usize>(header: [&str; N], mut lines: Vec<Line<N>>, labels: usize) -> String {
    lines.sort_by_key(|(.., is_real)| !is_real);
    let mut table = TextTable::default();
    table.omitted = lines.len().saturating_sub(MAX_ROWS);
    lines.truncate(MAX_ROWS);
    if lines.iter().any(|(report, ..)| !report.is_empty()) {
        table.labels("report", lines.iter().map(|(report, ..)| report));
    }
    for (at, name) in header.into_iter().enumerate() {
        table.markup(name, lines.iter().map(|(_, cells, _)| escape(&cells[at])), at >= labels);
    }
    if lines.iter().any(|(.., is_real)| !is_real) {
        table.labels(
            "counts",
            lines.iter().map(|(.., is_real)| if *is_real { "yes" } else { "no: other draws" }),
        );
    }
    table.to_markdown()
}
