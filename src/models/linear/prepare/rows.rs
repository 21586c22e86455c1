//! Which rows are fitted, and why the others are not.

use super::gaps::{complete_rows, has_gaps};
use super::groups::groups_of;
use crate::data::Dataset;
use crate::error::{Error, Result};
use crate::expression::Groups;
use crate::formula::{Expression, Rows, refuse_spoilt_summaries};
use crate::models::linear::settings::Linear;
use crate::models::linear::singletons::without_singletons;

pub struct Chosen<'a> {
    pub rows: Rows<'a>,
    pub is_panel: bool,
    pub effects: Vec<Groups>,
    pub left_out: LeftOut,
}

/// Counts of rows, in the order in which they go.
#[derive(Default)]
pub struct LeftOut {
    pub first_periods: usize,
    pub outside_subset: usize,
    pub incomplete: usize,
    pub zero_weight: usize,
    pub singletons: usize,
}

pub fn choose_rows<'a>(settings: &Linear, data: &'a Dataset) -> Result<Chosen<'a>> {
    let periods_back = settings.periods_back();
    let needs = settings.columns_read();
    let reads_panel =
        data.panel.as_ref().is_some_and(|panel| panel.values.keys().any(|name| needs.includes(name)));
    let is_panel = reads_panel || periods_back > 0;

    let mut rows = if is_panel { Rows::node_periods(data)? } else { Rows::nodes(data) };
    let mut left_out = LeftOut::default();

    if periods_back > 0 {
        let later = rows.filtered(|row| rows.period(row) >= periods_back);
        left_out.first_periods = narrow(&mut rows, later);
    }

    let is_incomplete = has_gaps(&needs, data);
    if let Some(subset) = &settings.subset {
        if is_incomplete {
            refuse_spoilt_summaries(subset.expr(), &needs, &rows).map_err(|error| error.about("subset"))?;
        }
        let inside = subset.subset(&rows).map_err(|error| error.about("subset"))?;
        left_out.outside_subset = narrow(&mut rows, inside);
    }

    if is_incomplete {
        settings.fitted_expressions().try_for_each(|expr| refuse_spoilt_summaries(expr, &needs, &rows))?;
        let complete = complete_rows(settings, data, &rows)?;
        left_out.incomplete = narrow(&mut rows, complete);
    }

    if let Some(weights) = &settings.weights {
        let weighted = positive_weights(weights, &rows).map_err(|error| error.about("weights"))?;
        left_out.zero_weight = narrow(&mut rows, weighted);
    }

    let mut effects = groups_of(&settings.absorb, data, &rows).map_err(|error| error.about("absorb"))?;
    let kept = without_singletons(&effects, rows.count());
    if kept.len() < rows.count() {
        effects = effects.iter().map(|effect| effect.take(&kept)).collect();
        let grouped = rows.filtered(|row| kept.binary_search(&row).is_ok());
        left_out.singletons = narrow(&mut rows, grouped);
    }

    if rows.count() == 0 {
        return Err(no_rows(&left_out));
    }
    Ok(Chosen { rows, is_panel, effects, left_out })
}

/// Returns how many rows went.
fn narrow<'a>(rows: &mut Rows<'a>, fewer: Rows<'a>) -> usize {
    let before = std::mem::replace(rows, fewer).count();
    before - rows.count()
}

fn positive_weights<'a>(weights: &Expression, rows: &Rows<'a>) -> Result<Rows<'a>> {
    let values = weights.numbers(rows)?;
    if values.iter().any(|&weight| weight < 0.0) {
        return Err(Error::unfit(format!("`{weights}` has negative values, which cannot be weights")));
    }

    Ok(rows.filtered(|row| values[row] > 0.0))
}

fn no_rows(left_out: &LeftOut) -> Error {
    let (key, cause) = match left_out {
        LeftOut { singletons: 1.., .. } => ("absorb", "every row is alone in a level of an absorbed effect"),
        LeftOut { zero_weight: 1.., .. } => ("weights", "every weight is 0"),
        LeftOut { incomplete: 1.., .. } => ("formula", "every row has a missing value"),
        LeftOut { outside_subset: 1.., .. } => ("subset", "`subset` holds in no row"),
        _ => ("formula", "the panel has too few periods for `previous`"),
    };

    Error::unfit(format!("{cause}, so nothing is left to fit")).about(key)
}
