//! Totals and means among the nodes, which would pass for nodes with no ties and telling values.

use std::collections::BTreeSet;

use super::cells::Setting;
use super::sums::{Agreement, Search, Statistic};
use crate::data::file::{File, quoted};
use crate::data::ids::{Ids, some_ids};
use crate::data::names::as_one_word;
use crate::error::{Error, Result};

const TOTAL_WORDS: [&str; 19] = [
    "total",
    "totals",
    "subtotal",
    "sum",
    "summe",
    "gesamt",
    "insgesamt",
    "totale",
    "totaal",
    "totalt",
    "somme",
    "suma",
    "razem",
    "Итого",
    "Всего",
    "合计",
    "总计",
    "合計",
    "ensemble",
];
const MEAN_WORDS: [&str; 11] = [
    "mean",
    "average",
    "avg",
    "median",
    "overall",
    "mittelwert",
    "durchschnitt",
    "moyenne",
    "promedio",
    "gemiddelde",
    "平均",
];
/// These are summaries only if their values say so.
const DOUBTFUL_WORDS: [&str; 4] = ["all", "world", "national", "media"];

fn has_word(label: &str, words: &[&str]) -> bool {
    let is_listed = |word: &str| {
        words.iter().any(|listed| listed.len() == word.len() && listed.to_lowercase() == word.to_lowercase())
    };
    let is_word = |word: &&str| word.len() > 2 && !word.ends_with(|c: char| c.is_ascii_digit());
    label.split(|c: char| !c.is_alphanumeric()).filter(is_word).any(is_listed)
}

pub fn is_total_label(label: &str) -> bool {
    has_word(label, &TOTAL_WORDS)
}

fn is_summary_name(id: &str) -> bool {
    is_total_label(id) || has_word(id, &MEAN_WORDS)
}

/// A warning that stands only if the node turns out to have no ties.
pub struct Doubt {
    pub id: String,
    pub warning: String,
}

/// The search for summaries among the nodes of one file.
pub struct Totals<'a> {
    pub file: &'a File,
    pub ids: &'a Ids,
    /// Each with a value for each id.
    pub columns: &'a [&'a [f64]],
    /// The nodes that another column calls a total.
    pub labelled: &'a [usize],
    /// `row` or `column`.
    pub noun: &'a str,
    /// How to leave out the node of this id.
    pub remedy: &'a dyn Fn(&str) -> String,
    pub setting: Setting<'a>,
}

impl Totals<'_> {
    /// Refuses a node that both its name and its values give away, and warns of one that only its values do.
    /// `earlier` holds the nodes that their values gave away before a filter.
    pub fn check(&self, earlier: &[usize], warnings: &mut Vec<String>) -> Result<Vec<Doubt>> {
        let nodes = self.ids.count();
        let is_accepted = |node: usize| self.setting.accepts(self.ids.name(node));
        let is_named = |&node: &usize| {
            let id = self.ids.name(node);
            let is_number = id.bytes().all(|c| c.is_ascii_digit());
            !is_number
                && (is_summary_name(id) || DOUBTFUL_WORDS.iter().any(|word| id.eq_ignore_ascii_case(word)))
        };
        let named = BTreeSet::from_iter((0..nodes).filter(is_named).chain(self.labelled.iter().copied()));

        let mut search = Search::new(self.columns, nodes);
        for &node in &named {
            search.set_aside(node);
        }

        let mut doubts = Vec::new();
        let last = nodes.checked_sub(1).filter(|last| !named.contains(last));
        for node in named.iter().copied().chain(last).filter(|&node| !is_accepted(node)) {
            let agreement = search.agreement(node);
            if is_certain(&agreement, named.contains(&node)) {
                return Err(self.refusal(node, agreement.statistic()));
            }
            if is_summary_name(self.ids.name(node)) {
                let id = self.ids.name(node);
                let warning = self.warning(&[node], "has no ties, and is named like a summary of the others");
                doubts.push(Doubt { id: id.to_owned(), warning });
            }
        }

        let mut found = search.run();
        found.extend(earlier.iter().map(|&node| (node, Statistic::Subtotals)));
        let mut seen = BTreeSet::new();
        found.retain(|&(node, _)| !is_accepted(node) && seen.insert(node));
        for statistic in [Statistic::Totals, Statistic::Means, Statistic::Subtotals] {
            let nodes =
                Vec::from_iter(found.iter().filter(|found| found.1 == statistic).map(|found| found.0));
            if !nodes.is_empty() {
                warnings.push(self.warning(&nodes, &format!("holds {}", self.describe(statistic))));
            }
        }
        doubts.retain(|doubt| !found.iter().any(|&(node, _)| self.ids.name(node) == doubt.id));
        Ok(doubts)
    }

    fn describe(&self, statistic: Statistic) -> String {
        match statistic {
            Statistic::Totals => format!("the totals of the other {}s", self.noun),
            Statistic::Means => format!("the means of the other {}s", self.noun),
            Statistic::Subtotals => format!("totals or means of other {}s", self.noun),
        }
    }

    fn refusal(&self, node: usize, statistic: Statistic) -> Error {
        let id = self.ids.name(node);
        let cause = format!("the {} {} holds {}", self.noun, quoted(id), self.describe(statistic));
        let hint = format!("{}. {}", (self.remedy)(id), self.setting.or_accept(id).trim_end_matches('.'));
        self.file.error_at(self.ids.line(node), cause).hint(hint)
    }

    fn warning(&self, nodes: &[usize], finding: &str) -> String {
        let first = self.ids.name(nodes[0]);
        let others = match &nodes[1..] {
            [] => String::new(),
            others => format!(" So do {}.", some_ids(others.iter().map(|&node| self.ids.name(node)))),
        };
        format!(
            "In {}, the {} {} ({}) {finding}, and was fitted as a node.{others} If it is none, {}. {}",
            self.file.name,
            self.noun,
            quoted(first),
            self.file.line_name(self.ids.line(nodes[0])),
            (self.remedy)(first),
            self.setting.or_accept(first)
        )
    }
}

/// Without a name, only a last row that sums every column of several leaves no doubt.
fn is_certain(agreement: &Agreement, is_named: bool) -> bool {
    let Agreement { columns, sums, means, exact_sums, .. } = *agreement;
    if is_named {
        sums + means > 0 && 2 * (sums + means) >= columns
    } else {
        exact_sums > 2 && exact_sums == columns
    }
}

/// The rows of a table that summarise others, whatever they are called.
pub fn summary_rows(columns: &[&[f64]], rows: usize) -> Vec<usize> {
    Search::new(columns, rows).run().into_iter().map(|(row, _)| row).collect()
}

/// What a row holds if nearly every column agrees: `totals` or `means`.
pub fn summary_of_others(columns: &[&[f64]], rows: usize, row: usize) -> Option<&'static str> {
    const FEWEST_COLUMNS: usize = 5;

    let agreement = Search::new(columns, rows).agreement(row);
    let agreeing = agreement.sums.max(agreement.means);
    let name = if agreement.statistic() == Statistic::Totals { "totals" } else { "means" };
    (agreeing >= FEWEST_COLUMNS && 10 * agreeing >= 9 * agreement.columns).then_some(name)
}

/// How to leave out a row by its id.
pub fn filter_hint(column: &str, id: &str) -> String {
    match as_one_word(column).filter(|_| !id.contains(['\'', '\\', ':', '#'])) {
        Some(column) => format!("remove the row, or add the step `filter: {column} != '{id}'`"),
        None => "remove the row, or leave it out with a `filter` under `steps`".to_owned(),
    }
}
