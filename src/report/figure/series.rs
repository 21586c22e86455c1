//! The values of a figure's `colour` as series, each with a name and a look.

use super::axis::round_steps;
use super::levels::{MISSING, distinct, levels};
use super::palette::{DIVERGING, Look, ORDERED};
use crate::data::{Column, Factor};
use crate::error::{Error, Result};
use crate::models::plot::Palette;
use crate::numeric::describe::{quantile, sorted};
use crate::text::{count, significant};

const MOST_SERIES: usize = 16;
/// A column with more distinct numbers than this is coloured by ranges.
const MOST_NUMBERED_SERIES: usize = 12;
/// Levels that stand for the background, and are grey.
const NEUTRAL_LEVELS: [&str; 3] = [MISSING, "other", "Other"];

/// The name and look of each series, and each row's series.
pub struct Series {
    pub keys: Vec<(String, Look)>,
    pub codes: Vec<usize>,
}

impl Series {
    pub fn single(rows: usize) -> Self {
        Self { keys: vec![(String::new(), Look::distinct(0))], codes: vec![0; rows] }
    }

    /// The intervals of a zip plot, by whether they hold zero.
    pub fn by_coverage(bounds: &[(f64, f64)]) -> Self {
        let keys = vec![
            ("holds the truth".to_owned(), Look::distinct(0)),
            ("misses it".to_owned(), Look { dashes: &[], ..Look::distinct(1) }),
        ];
        Self { keys, codes: bounds.iter().map(|&(low, high)| usize::from(low > 0.0 || high < 0.0)).collect() }
    }

    /// The order of a dataset's nodes means nothing, so if the rows `are_nodes` their levels are sorted.
    pub fn of(column: &Column, palette: Option<Palette>, are_nodes: bool) -> Result<Self> {
        let Column::Numbers(values) = column else {
            if palette == Some(Palette::Diverging) {
                return Err(Error::setting("palette", "cannot diverge from zero, as `colour` holds text"));
            }
            return Ok(Self::levels(text_levels(column, are_nodes), palette));
        };

        let mut known = distinct(values);
        known.retain(|value| value.is_finite());
        let is_measured = are_nodes && known.iter().any(|value| value.fract() != 0.0);
        let is_continuous = known.len() > if is_measured { ORDERED.len() } else { MOST_NUMBERED_SERIES };
        let is_signed =
            known.first().is_some_and(|&low| low < 0.0) && known.last().is_some_and(|&high| high > 0.0);

        Ok(match palette {
            Some(Palette::Diverging) => Self::signed_ranges(values),
            None if is_continuous && is_signed => Self::signed_ranges(values),
            None | Some(Palette::Ordered) if is_continuous => Self::ranges(values),
            _ => Self::levels(levels(column), palette),
        })
    }

    /// Gives each of these levels the look of its position, so that it is the same in every figure.
    pub fn fix_looks(&mut self, levels: &[&str]) {
        for (name, look) in &mut self.keys {
            if let Some(position) = levels.iter().position(|level| level == name) {
                *look = Look::distinct(position);
            }
        }
    }

    fn levels(Factor { levels, codes }: Factor, palette: Option<Palette>) -> Self {
        let others = if levels.len() > MOST_SERIES { levels.len() + 1 - MOST_SERIES } else { 0 };
        let named = &levels[..levels.len() - others];
        let is_neutral = |name: &String| NEUTRAL_LEVELS.contains(&name.as_str());
        let coloured = named.iter().filter(|name| !is_neutral(name)).count();

        let mut keys = Vec::new();
        let mut next_colour = 0;
        for name in named {
            let look = match palette {
                _ if is_neutral(name) => Look::NEUTRAL,
                Some(Palette::Ordered) => Look::ordered(next_colour, coloured),
                _ => Look::distinct(next_colour),
            };
            next_colour += usize::from(!is_neutral(name));
            keys.push((name.clone(), look));
        }
        keys.extend((others > 0).then(|| (count(others, "other"), Look::NEUTRAL)));

        Self { keys, codes: codes.into_iter().map(|code| code.min(named.len())).collect() }
    }

    /// Classes of about equal size, cut at numbers as round as will keep them apart.
    fn ranges(values: &[f64]) -> Self {
        let mut known = sorted(values);
        known.retain(|value| value.is_finite());
        let spread = quantile(&known, 0.8) - quantile(&known, 0.2);
        let cut = |class: usize| {
            let exact = quantile(&known, class as f64 / ORDERED.len() as f64);
            let mut roundings = (2..10).filter_map(|digits| significant(exact, digits).parse::<f64>().ok());
            roundings.find(|rounded| (rounded - exact).abs() <= spread / 20.0).unwrap_or(exact)
        };

        let mut cuts: Vec<f64> = (1..ORDERED.len()).map(cut).collect();
        cuts.dedup();
        Self::between(&cuts, values, |class| Look::ordered(class, cuts.len() + 1))
    }

    /// Three classes of a round width on each side of zero, and one for zero itself.
    fn signed_ranges(values: &[f64]) -> Self {
        let sizes: Vec<f64> =
            values.iter().map(|value| value.abs()).filter(|size| size.is_normal()).collect();
        let reach = if sizes.is_empty() { 1.0 } else { quantile(&sorted(&sizes), 0.9) };
        let step = round_steps(reach / 4.0).next().unwrap_or(reach);
        let cuts = [-2.0 * step, -step, 0.0, step, 2.0 * step];
        let mut series = Self::between(&cuts, values, |class| Look::plain(DIVERGING[class]));

        let zero = DIVERGING.len() / 2;
        series.keys.insert(zero, ("0".to_owned(), Look::ZERO));
        for (code, &value) in series.codes.iter_mut().zip(values) {
            *code = if value == 0.0 { zero } else { *code + usize::from(*code >= zero) };
        }
        series
    }

    /// A class below, between and above the `cuts`, and one for missing values.
    fn between(cuts: &[f64], values: &[f64], look: impl Fn(usize) -> Look) -> Self {
        let shown = |cut: usize| significant(cuts[cut], 9).replace('-', "−");
        let name = |class: usize| match class {
            0 => format!("up to {}", shown(0)),
            _ if class == cuts.len() => format!("over {}", shown(class - 1)),
            _ => format!("{} to {}", shown(class - 1), shown(class)),
        };

        let classes = cuts.len() + 1;
        let mut keys: Vec<_> = (0..classes).map(|class| (name(class), look(class))).collect();
        keys.extend(values.iter().any(|value| value.is_nan()).then(|| (MISSING.to_owned(), Look::NEUTRAL)));

        let code =
            |value: &f64| if value.is_nan() { classes } else { cuts.partition_point(|cut| cut < value) };
        Self { keys, codes: values.iter().map(code).collect() }
    }
}

/// Text that spells whole numbers, as the names of groups do, is always ordered by value.
fn text_levels(column: &Column, is_sorted: bool) -> Factor {
    let is_numbered =
        matches!(column, Column::Text(texts) if texts.iter().all(|text| text.parse::<u32>().is_ok()));
    if !is_numbered && !is_sorted {
        return levels(column);
    }

    let mut factor = column.factor();
    for level in factor.levels.iter_mut().filter(|level| level.is_empty()) {
        MISSING.clone_into(level);
    }
    factor
}
