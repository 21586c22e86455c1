//! Putting a study's display names into a figure.

use indexmap::{IndexMap, IndexSet};

use super::names::Names;
use crate::data::{Column, Table};
use crate::models::plot::{Figure, Mark};

/// The figure with labels in place of the names of its columns and of their levels.
pub fn with_display_names(mut figure: Figure, names: &Names) -> Figure {
    if names.is_empty() {
        return figure;
    }

    let Figure { plot, table, .. } = &mut figure;
    let has_x_levels = matches!(plot.kind, Mark::Box | Mark::Shares);
    let has_y_levels = plot.kind == Mark::Intervals;
    let channels = [
        (&mut plot.x, &mut plot.x_label, has_x_levels),
        (&mut plot.y, &mut plot.y_label, has_y_levels),
        (&mut plot.colour, &mut plot.colour_label, true),
        (&mut plot.size, &mut plot.size_label, false),
    ];

    for (column, title, has_levels) in channels {
        if let Some(title) = title {
            *title = names.name(title).to_plain();
        }
        if let Some(column) = column {
            *column = add_displayed(table, column, has_levels, names);
        }
    }
    for column in plot.panels.iter_mut().chain(&mut plot.label) {
        *column = add_displayed(table, column, true, names);
    }
    figure
}

/// Adds a copy of a column under its display name, and returns that. Numbers get labels only where
/// they stand for levels.
fn add_displayed(table: &mut Table, name: &str, has_levels: bool, names: &Names) -> String {
    let Some(column) = table.get(name) else { return name.to_owned() };
    let title = names.name(name).to_plain();
    let relabelled = match column {
        Column::Numbers(_) if !has_levels => None,
        _ => with_labels(column, name, names),
    };
    if relabelled.is_none() && title == name {
        return title;
    }

    // Spaces at the end keep the copy apart from other columns, and do not show.
    let displayed = relabelled.unwrap_or_else(|| column.clone());
    let mut free = title;
    while table.get(&free).is_some() {
        free.push(' ');
    }
    table.set(&free, displayed);
    free
}

/// `None` if no level has a label.
fn with_labels(column: &Column, name: &str, names: &Names) -> Option<Column> {
    let levels: IndexSet<_> = (0..column.rows()).map(|row| column.label(row)).collect();
    let labels: Vec<Option<String>> = levels
        .iter()
        .map(|level| names.level_label(name.trim_start_matches('\0'), level).map(|label| label.to_plain()))
        .collect();
    if labels.iter().all(Option::is_none) {
        return None;
    }

    let shown: Vec<&str> =
        labels.iter().zip(&levels).map(|(label, level)| label.as_deref().unwrap_or(level)).collect();
    let mut uses: IndexMap<&str, usize> = IndexMap::new();
    for label in &shown {
        *uses.entry(label).or_default() += 1;
    }

    // Two levels with one label must not become one series.
    let text = |row: usize| {
        let level = column.label(row);
        let label = shown[levels.get_index_of(&level).unwrap_or_default()];
        if uses[label] > 1 && label != level { format!("{label} ({level})") } else { label.to_owned() }
    };
    Some(Column::Text((0..column.rows()).map(text).collect()))
}
