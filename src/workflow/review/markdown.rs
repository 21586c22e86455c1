//! A review as Markdown, to paste into a pull request.

use super::compared::Compared;
use super::findings::{Finding, Review};
use crate::report::{MAX_ROWS, TextTable, blocks, escape, section};
use crate::text::{count, examples};

impl Review {
    pub fn to_markdown(&self) -> String {
        blocks([self.headline(), self.within_noise(), self.causes(), self.tables(), self.figure_list()])
    }

    pub fn tables(&self) -> String {
        let simulated =
            table(&["result"], &["old (error)", "new (error)", "errors apart"], self.simulated_moves());
        let real_data = table(&["result"], &["old", "new", "change"], self.real_data_moves());
        let verdicts = table(&["cell", "published", "old", "new"], &[], self.verdicts());
        let unmatched = table(&["what", "was"], &[], self.unmatched());

        let heading =
            if self.is_strict { "Simulated results that moved" } else { "Moved beyond Monte Carlo error" };
        blocks([
            section(heading, [simulated]),
            section("Results of real data that moved", [real_data]),
            section("Verdicts that changed", [verdicts]),
            section("Added or removed", [unmatched]),
        ])
    }

    fn figure_list(&self) -> String {
        let mut rows = Vec::new();
        for change in self.figures() {
            let cells = vec![change.name.clone(), change.verb().to_owned()];
            rows.push(Finding { report: &change.report, cells, is_real: true });
        }
        section("Figures that changed", [table(&["figure", "was"], &[], rows)])
    }

    fn headline(&self) -> String {
        let exact: usize = self.reports.iter().map(|report| report.changes.exact).sum();
        let results = count(self.simulated() + exact, "result");
        let scope = format!("Compared: {results} in {}.", count(self.reports.len(), "report"));

        let real = self.real_changes();
        let kinds = [
            (real.moves, "result", "moved"),
            (real.verdicts, "verdict", "changed"),
            (real.unmatched, "part", "added or removed"),
        ];
        let mut found = Vec::new();
        for (number, noun, verb) in kinds {
            if number > 0 {
                found.push(format!("{} {verb}", count(number, noun)));
            }
        }

        if !found.is_empty() {
            format!("**Real change: {}.** {scope}", examples(found, 3))
        } else if self.reports.iter().all(|report| report.changes.is_empty()) {
            format!("**No result changed.** {scope}")
        } else {
            format!("**No real change.** {scope}")
        }
    }

    fn within_noise(&self) -> String {
        let mut all = 0;
        let mut with_same_draws = 0;
        for report in &self.reports {
            let moved = self.moves_within_noise(report);
            all += moved;
            if !report.has_other_draws() {
                with_same_draws += moved;
            }
        }
        if all == 0 {
            return String::new();
        }

        let mut text = format!("{} moved only within Monte Carlo error.", count(all, "result"));
        if with_same_draws == all {
            text += " With the same seed, this means that the code or the design changed.";
        } else if with_same_draws > 0 {
            text += &format!(
                " Of these, {with_same_draws} moved with the same seed, so the code or the design changed."
            );
        }
        text
    }

    fn causes(&self) -> String {
        let lines = Vec::from_iter(self.reports.iter().filter_map(cause_line));
        if lines.len() == 1 {
            return lines.concat();
        }
        Vec::from_iter(lines.iter().map(|line| format!("- {line}"))).join("\n")
    }
}

fn cause_line(report: &Compared) -> Option<String> {
    let causes = match report.causes() {
        Some(causes) => causes,
        None if report.changes.is_empty() => return None,
        None => "no input, so the code".to_owned(),
    };

    let place = if report.name.is_empty() { String::new() } else { format!(" in {}", report.name) };
    Some(escape(&format!("Changed{place}: {causes}.")))
}

/// The columns of `labels` come first, and those of `numbers` are aligned right. Real changes come first.
fn table(labels: &[&str], numbers: &[&str], mut rows: Vec<Finding<'_>>) -> String {
    let mut table = TextTable::default();
    table.omitted = rows.len().saturating_sub(MAX_ROWS);
    rows.sort_by_key(|row| !row.is_real);
    rows.truncate(MAX_ROWS);

    if rows.iter().any(|row| !row.report.is_empty()) {
        table.labels("report", rows.iter().map(|row| row.report));
    }
    for (column, name) in labels.iter().chain(numbers).enumerate() {
        table.markup(name, rows.iter().map(|row| escape(&row.cells[column])), column >= labels.len());
    }
    if rows.iter().any(|row| !row.is_real) {
        table.labels("counts", rows.iter().map(|row| if row.is_real { "yes" } else { "no: other draws" }));
    }
    table.to_markdown()
}
