//! Why ids do not match. Each cause is a clause that also says what to do.

use std::collections::HashMap;

use unicode_normalization::UnicodeNormalization;

use super::link::{ByRow, KeyColumn, Labels, Link, NodeTable, Numbering, shifted};
use super::roster::Roster;
use super::unmatched::Unmatched;
use crate::data::file::quoted;
use crate::data::ids::Ids;
use crate::data::names::{could_be_mistyped, is_mistyped};
use crate::text::count;

/// The work allowed for finding slips of the keyboard, in pairs of ids compared.
const MOST_COMPARISONS: usize = 1_000_000;
const AS_NUMBERS: &str = ". A step such as `derive: {id: as.numeric(id)}` writes a column's numbers plainly";

pub fn of_network(
    unmatched: &Unmatched<'_>,
    link: &Link<'_>,
    roster: &Roster,
    table: Option<NodeTable<'_>>,
) -> Vec<String> {
    if let Some(header) = header_row(unmatched, link) {
        return vec![header];
    }

    let mut causes = matching_attributes(link, roster);
    causes.extend(spelling(unmatched, roster));
    // Once the study says how ids are joined, other ways are no longer evident.
    if link.key.is_none() && link.shift.is_none() {
        causes.extend(
            table.and_then(|table| matching_column(link.ids, roster, table)).map(|(name, cause)| {
                format!("{cause}: if they refer to it, set `key: {name}` under `network`")
            }),
        );
        if link.by_row != Some(ByRow::No) {
            causes.extend(counting(link, roster));
        }
    }
    causes
}

pub fn of_panel(unmatched: &Unmatched<'_>, roster: &Roster, table: Option<NodeTable<'_>>) -> Vec<String> {
    let mut causes = Vec::from_iter(spelling(unmatched, roster));
    if let Some((name, cause)) = table.and_then(|table| matching_column(unmatched.ids, roster, table)) {
        causes.push(format!("{cause}: if they refer to it, set `id: {name}` under `table`"));
    }
    if let Some((shift, _)) = shift(unmatched.ids, roster) {
        let cause = describe_shift(shift, &unmatched.file.name, roster);
        causes.push(format!("{cause}: if they are the same nodes, number them alike in both files"));
    }
    causes
}

/// The only ids that are not nodes are those of the first line, which come nowhere else.
fn header_row(unmatched: &Unmatched<'_>, link: &Link<'_>) -> Option<String> {
    let (&(from, to), others) = link.edges.split_first().filter(|_| link.may_have_header)?;
    let is_stranger = |end: u32| unmatched.rows[end as usize].is_none();
    let is_alone =
        !others.is_empty() && !others.iter().any(|&(from, to)| is_stranger(from) || is_stranger(to));
    (is_stranger(from) && is_stranger(to) && is_alone)
        .then(|| "only the first line has such ids: if it is a header, set `header: true`".to_owned())
}

/// The attributes of the network's nodes that match more nodes than its ids do.
fn matching_attributes(link: &Link<'_>, roster: &Roster) -> Vec<String> {
    let best = roster.matching_attributes(link.labels);
    let by_id = roster.matches(link.ids.names());
    let cause = |labels: &Labels| {
        let matches = roster.matches(labels.values.iter().map(String::as_str));
        (matches > by_id).then(|| {
            format!(
                "the attribute {} of its nodes has {matches} of the {} of {}: set `id: {}` under `network`",
                quoted(&labels.name),
                count(roster.ids.count(), "id"),
                roster.file,
                labels.name
            )
        })
    };
    link.labels.iter().filter(|labels| best.contains(&labels.name.as_str())).filter_map(cause).collect()
}

/// The name of a column of the table that has all of `ids`, and a clause that says so.
fn matching_column<'a>(ids: &Ids, roster: &Roster, table: NodeTable<'a>) -> Option<(&'a str, String)> {
    let has_all = |column| KeyColumn::new(column).is_some_and(|key| key.rows(ids).is_some());
    let (name, _) = table.columns.columns().find(|&(_, column)| has_all(column))?;
    Some((name, format!("the column {} of {} has every one of these ids", quoted(name), roster.file)))
}

/// Numbers that count the table's rows, or its ids from another start. Both are offered if they differ.
fn counting(link: &Link<'_>, roster: &Roster) -> Vec<String> {
    let name = &link.file.name;
    if link.numbering == (Numbering::Labelled { nodes: roster.file_row_count() }) {
        let rows = &roster.file;
        let matches_none =
            roster.matches(link.ids.names()) == 0 && roster.matching_attributes(link.labels).is_empty();
        let cause = format!(
            "{name} has a node for each row of {rows}: if they are in the same order, set `by_row: true`"
        );
        return Vec::from_iter(matches_none.then_some(cause));
    }

    let rows_from =
        |first| link.ids.names().map(|id| roster.row_counted(id, first)).collect::<Option<Vec<u32>>>();
    let counted = [1, 0].into_iter().find_map(|first| Some((first, rows_from(first)?)));
    let shifted = shift(link.ids, roster);

    let mut causes = Vec::new();
    if let Some((shift, _)) = &shifted {
        let cause = describe_shift(*shift, name, roster);
        causes.push(format!("{cause}: if they are the same nodes, set `shift: {shift}` under `network`"));
    }
    if let Some((first, rows)) = counted
        && shifted.is_none_or(|(_, shifted_rows)| shifted_rows != rows)
    {
        let setting = if first == 1 { "true" } else { "from_0" };
        causes.push(format!(
            "{name} may count the rows of {} from {first}: if it does, set `by_row: {setting}`",
            roster.file
        ));
    } else if let Some(cause) = causes.first_mut().filter(|_| rows_from(0).or(rows_from(1)).is_some()) {
        cause.push_str(", or `by_row: true`, which is the same here");
    }

    // No shift matches every id if the file also has nodes that the table lacks.
    let counts_from_1 = roster.row_of("0").is_none() && roster.row_of("1").is_some();
    if causes.is_empty() && counts_from_1 && link.ids.find("0").is_some() {
        causes.push(format!(
            "{name} has an id 0, and those of {} start at 1: if it counts the same nodes from 0, set `shift: 1` under \
             `network`, and only then use `unmatched` for the ids that are no nodes",
            roster.file
        ));
    }
    causes
}

/// What added to every id makes it a node's, and the rows that this gives. Only 1 and -1 are tried,
/// and between files of as many ids the gap between their least.
fn shift(ids: &Ids, roster: &Roster) -> Option<(i64, Vec<u32>)> {
    let least = |ids: &Ids| ids.names().filter_map(|id| id.parse::<i32>().ok()).min().map(i64::from);
    let gap = least(&roster.ids)? - least(ids)?;
    let is_complete = ids.count() == roster.ids.count() && ids.count() > 2;
    let candidates = [1, -1].into_iter().chain((is_complete && gap != 0).then_some(gap));

    let rows =
        |shift| ids.names().map(|id| roster.row_of(&shifted(id, shift)?)).collect::<Option<Vec<u32>>>();
    candidates.into_iter().find_map(|shift| Some((shift, rows(shift)?)))
}

fn describe_shift(shift: i64, file: &str, roster: &Roster) -> String {
    let side = if shift > 0 { "below" } else { "above" };
    format!(
        "each id of {file} is {} {side} an id of {}, as when files count from 0 and from 1",
        shift.abs(),
        roster.file
    )
}

/// An id that would match but for its spelling.
fn spelling(unmatched: &Unmatched<'_>, roster: &Roster) -> Option<String> {
    let strangers = unmatched.strangers();
    let unnamed = unmatched.unnamed(roster);
    let (written, meant) = alike(&strangers, roster)
        .or_else(|| prefixed(&strangers, &unnamed))
        .or_else(|| mistyped(&strangers, &unnamed))?;

    let reason = if written.trim_start_matches('0') == meant.trim_start_matches('0') {
        "leading zeros may have been lost"
    } else if written.to_lowercase() == meant.to_lowercase() {
        "letter case differs"
    } else {
        "they must be spelled alike"
    };
    let is_same_number = written.parse::<f64>().is_ok_and(|number| meant.parse() == Ok(number));
    let remedy = if is_same_number { AS_NUMBERS } else { "" };
    Some(format!(
        "{} has {}, not {}: ids are text, and {reason}{remedy}",
        roster.file,
        quoted(meant),
        quoted(written)
    ))
}

/// The same number, or the same letters and digits whatever their case and accents.
fn alike<'a>(strangers: &[&'a str], roster: &'a Roster) -> Option<(&'a str, &'a str)> {
    let loosely = |id: &str| match id.parse::<f64>() {
        Ok(number) if number.abs() < 1e15 => number.to_string(),
        _ => String::from_iter(id.nfkd().filter(|c| c.is_alphanumeric())).to_lowercase(),
    };
    let known: HashMap<String, &str> = roster.ids.names().map(|id| (loosely(id), id)).collect();
    strangers.iter().find_map(|&id| Some((id, *known.get(&loosely(id))?)))
}

/// Every stranger is an unnamed node's number with letters put before it or taken away, as `X101` is `101`.
fn prefixed<'a>(strangers: &[&'a str], unnamed: &[&'a str]) -> Option<(&'a str, &'a str)> {
    let number = |id: &'a str| id.trim_start_matches(|c: char| !c.is_ascii_digit()).trim_start_matches('0');
    let known: HashMap<&str, &str> = unnamed.iter().map(|&id| (number(id), id)).collect();
    let meant =
        |id: &'a str| known.get(number(id)).copied().filter(|_| id.contains(|c: char| c.is_ascii_digit()));

    let &first = strangers.first()?;
    strangers.iter().all(|&id| meant(id).is_some()).then_some((first, meant(first)?))
}

/// A name that is one slip from that of a node which the file never names.
fn mistyped<'a>(strangers: &[&'a str], unnamed: &[&'a str]) -> Option<(&'a str, &'a str)> {
    let is_name = |id: &&str| could_be_mistyped(id);
    let names = Vec::from_iter(unnamed.iter().copied().filter(is_name));
    let pairs =
        strangers.iter().copied().filter(is_name).flat_map(|id| names.iter().map(move |&name| (id, name)));
    pairs.take(MOST_COMPARISONS).find(|(id, name)| is_mistyped(id, name))
}
