//! Panels with a row per node and a column per period, perhaps after a variable's name: `2001` or `gdp_2001`.

use std::borrow::Cow;

use indexmap::IndexMap;

use super::grid::{Grid, Input, Orientation};
use super::period::{is_period, leading_year, number, split_prefix};
use super::timeline::Timeline;
use crate::data::checks::check_numbers;
use crate::data::file::quoted;
use crate::data::frame::{Field, Frame};
use crate::data::ids::Ids;
use crate::data::names::{listed, same_name};
use crate::data::remarks::Remarks;
use crate::error::Result;

/// A column that is named after a period.
#[derive(Clone, Copy)]
struct Heading<'a> {
    column: usize,
    prefix: &'a str,
    period: &'a str,
    has_footnote: bool,
}

impl<'a> Heading<'a> {
    fn parse(column: usize, name: &'a str) -> Option<Self> {
        let split = |name: &'a str, has_footnote| {
            let (prefix, period) = if is_period(name) { ("", name) } else { split_prefix(name) };
            is_period(period).then_some(Self { column, prefix, period, has_footnote })
        };
        split(name, false).or_else(|| split(without_footnote(name)?, true))
    }
}

/// `2019 (p)`, `2020*`, `2020e` and the World Bank's `2019 [YR2019]`.
fn without_footnote(name: &str) -> Option<&str> {
    let unbracketed = || name.strip_suffix([')', ']'])?.rsplit_once(['(', '[']).map(|(rest, _)| rest);
    let unmarked = || {
        let rest = name.trim_end_matches(['*', '†', '‡', '¹', '²', '³']);
        Some(rest).filter(|rest| rest.len() < name.len())
    };
    let unlettered =
        || name.strip_suffix(['p', 'e', 'r', 'P', 'E', 'R']).filter(|rest| leading_year(rest).is_some());
    unbracketed().or_else(unmarked).or_else(unlettered).map(str::trim_end)
}

type Variables<'a> = IndexMap<&'a str, Vec<Heading<'a>>>;

/// `id` is `None` if the study names no column and none is called `id`.
pub fn read(input: Input<'_>, id: Option<usize>, remarks: &mut Remarks) -> Result<Grid> {
    let Input { frame, source, .. } = input;
    let variables = variables(input, id)?;
    let headings = || variables.values().flatten();

    let id = id.or(headings().all(|heading| heading.column > 0).then_some(0));
    let ids = match id {
        Some(column) => frame.distinct_ids(column)?,
        None => {
            remarks.note(format!(
                "{} has no column of ids, so its nodes are its rows, from 1.",
                frame.file.name
            ));
            frame.row_numbers()
        }
    };

    let mut periods = Ids::default();
    for heading in headings() {
        periods.add(heading.period, frame.header_line);
    }
    let timeline = Timeline::new(&frame.file, &periods, source, remarks)?;
    let size = timeline.grid_size(&frame.file, ids.count(), variables.len())?;

    let mut values = IndexMap::new();
    for (prefix, headings) in &variables {
        let name = if variables.len() > 1 { (*prefix).to_owned() } else { input.value_name(prefix) };
        let mut grid = vec![f64::NAN; size];
        let mut columns: IndexMap<usize, (&Field, Cow<'_, [f64]>)> = IndexMap::new();
        for heading in headings {
            let Some(period) = periods.find(heading.period).and_then(|at| timeline.positions[at as usize])
            else {
                continue;
            };
            let numbers = frame.numbers(heading.column, "")?;
            grid[period * ids.count()..][..ids.count()].copy_from_slice(&numbers);
            if columns.insert(period, (&frame.fields[heading.column], numbers)).is_some() {
                return Err(frame
                    .header()
                    .error(format!("the period {} has two columns", quoted(&timeline.labels[period]))));
            }
        }

        if input.wanted.needs.includes(&name) {
            let columns = Vec::from_iter(columns.values().map(|(field, numbers)| (*field, &**numbers)));
            check_numbers(&name, &columns, source.setting(), remarks);
        }
        values.insert(name, grid);
    }

    let mut used = Vec::from_iter(headings().map(|heading| heading.column).chain(id));
    used.sort_unstable();
    let others =
        Vec::from_iter(input.columns(&[]).into_iter().filter(|column| used.binary_search(column).is_err()));
    let (sought, unused): (Vec<usize>, Vec<usize>) =
        others.into_iter().partition(|&column| input.is_sought(column));
    remark_on_headings(frame, &variables, &unused, remarks);

    let mut attributes = Frame { names: Vec::new(), fields: Vec::new(), ..frame.clone() };
    for column in sought {
        attributes.push(&frame.names[column], frame.fields[column].clone());
        used.push(column);
    }
    let file_order = timeline.as_written();
    Ok(Grid { ids, orientation: Orientation::Rows(id), timeline, file_order, values, attributes, used })
}

/// The columns under each prefix. Prefixes with few periods are other columns, such as `x1`.
fn variables(input: Input<'_>, id: Option<usize>) -> Result<Variables<'_>> {
    let frame = input.frame;
    let mut variables = Variables::new();
    for column in input.columns(id.as_slice()) {
        if let Some(heading) = Heading::parse(column, &frame.names[column]) {
            variables.entry(heading.prefix).or_default().push(heading);
        }
    }
    for headings in variables.values_mut() {
        keep_alike(headings);
    }

    let most = variables.values().map(Vec::len).max().unwrap_or(0);
    if most < 2 {
        let error =
            frame.header().error("there is no column `time`, and the columns are not named after periods");
        return Err(error.hint("name the column of periods, as in `panel: {path: ..., time: COLUMN}`"));
    }
    let is_bare = variables.get("").is_some_and(|headings| headings.len() == most);
    variables.retain(|prefix, headings| if is_bare { prefix.is_empty() } else { 2 * headings.len() > most });
    Ok(variables)
}

/// Leaves out what only looks like one more period: `2020 (rank)` beside `2020`, or `2010-20` among years.
fn keep_alike(headings: &mut Vec<Heading<'_>>) {
    let plain =
        Vec::from_iter(headings.iter().filter(|heading| !heading.has_footnote).map(|heading| heading.period));
    headings.retain(|heading| !(heading.has_footnote && plain.contains(&heading.period)));

    let is_number = |heading: &Heading<'_>| number(heading.period).is_some();
    let numbers = headings.iter().filter(|heading| is_number(heading)).count();
    if 4 * numbers >= 3 * headings.len() {
        headings.retain(is_number);
    }
}

/// With `a` for each run of letters, and `9` for each run of digits.
fn shape(name: &str) -> Vec<char> {
    let class = |character: char| match character {
        _ if character.is_alphabetic() => 'a',
        '0'..='9' => '9',
        other => other,
    };
    let mut classes = Vec::from_iter(name.chars().map(class));
    classes.dedup();
    classes
}

fn remark_on_headings(frame: &Frame, variables: &Variables<'_>, unused: &[usize], remarks: &mut Remarks) {
    let file = &frame.file.name;
    let name = |column: usize| frame.names[column].as_str();

    let footnoted = variables.values().flatten().filter(|heading| heading.has_footnote);
    let footnoted = Vec::from_iter(footnoted.map(|heading| name(heading.column)));
    if !footnoted.is_empty() {
        remarks.note(format!("Read as periods of {file}, without their marks: {}.", listed(footnoted)));
    }

    let looks_like_period = |&name: &&str| {
        let first_digit = name.find(|c: char| c.is_ascii_digit()).unwrap_or(0);
        let (prefix, rest) = name.split_at(first_digit);
        let is_variable = variables.keys().any(|variable| same_name(variable, prefix));
        // `Dez 2020` is no month that we know, but it is shaped like `Nov 2020` beside it.
        let is_shaped_alike = || {
            let mut bare = variables.get("").into_iter().flatten();
            bare.any(|heading| shape(heading.period) == shape(name))
        };
        (leading_year(rest).is_some() && (prefix.is_empty() || is_variable)) || is_shaped_alike()
    };
    let doubtful = Vec::from_iter(unused.iter().map(|&column| name(column)).filter(looks_like_period));
    if !doubtful.is_empty() {
        remarks.warn(format!(
            "The panel leaves out {} of {file}, though named like a period. Name a period as the others are named, with \
             `rename` under `steps`; for what is no period, give the panel `ignore: {doubtful:?}`.",
            listed(&doubtful)
        ));
    }
}
