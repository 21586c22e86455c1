//! Rows whose values are sums or means of other rows.
//!
//! A row is judged by how unlikely its agreement is by chance: in each column, the width of the window
//! that it hit, over the range in which it might have fallen.

/// A coincidence that is less likely than this is not one.
const IMPLAUSIBLE: f64 = 1e-4;
/// The columns in which rows are sought. All columns then judge them.
const SEARCHED_COLUMNS: usize = 5;
/// A row of totals can hide a row of means, and that another.
const ROUNDS: usize = 3;
/// The search for subtotals in a column gives up past either of these.
const MOST_PARTS: usize = 10_000;
const MOST_MISSES: usize = 20;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Statistic {
    Totals,
    Means,
    Subtotals,
}

/// The values of some rows of one column.
#[derive(Clone, Copy, Default)]
struct Moments {
    count: f64,
    sum: f64,
    squares: f64,
}

impl Moments {
    #[inline]
    fn with(self, value: f64, weight: f64) -> Self {
        if !value.is_finite() {
            return self;
        }
        Self {
            count: self.count + weight,
            sum: self.sum + weight * value,
            squares: self.squares + weight * value * value,
        }
    }

    fn of(values: &[f64]) -> Self {
        values.iter().fold(Self::default(), |moments, &value| moments.with(value, 1.0))
    }

    fn mean(self) -> f64 {
        self.sum / self.count
    }

    /// The width of a uniform density as high as the normal one with this spread.
    fn range(self) -> f64 {
        2.5 * (self.squares / self.count - self.mean().powi(2)).max(0.0).sqrt()
    }

    fn chance_of_sum(self, value: f64, target: f64) -> Option<f64> {
        // Each part may have been rounded.
        chance(value, target, 0.5 + 0.6 * self.count.sqrt(), target.abs().max(self.range()))
    }
}

/// `None` unless `value` is within so many units of its last digit from `target`.
fn chance(value: f64, target: f64, units: f64, range: f64) -> Option<f64> {
    let unit = last_digit(value);
    let miss = (value - target).abs();
    let chance = unit.max(2.0 * miss) / range;
    (miss <= units * unit && chance < 0.5).then_some(chance)
}

/// The place of a number's last decimal, or 1 if it is whole. Arithmetic blurs all beyond the tenth digit.
fn last_digit(value: f64) -> f64 {
    let blur = 1e-10 * value.abs();
    let mut places = std::iter::successors(Some(1.0), |place| Some(place / 10.0)).take(30);
    let place = places.find(|place| (value - (value / place).round() * place).abs() <= blur);
    place.unwrap_or(0.0).max(10.0 * blur)
}

/// How a row compares with the others.
#[derive(Default)]
pub struct Agreement {
    /// The columns in which it has a value, and the others vary.
    pub columns: usize,
    pub sums: usize,
    pub means: usize,
    pub exact_sums: usize,
    /// The sums that are too large to be one more value like the others.
    pub outlying_sums: usize,
    log_chance: f64,
}

impl Agreement {
    pub fn statistic(&self) -> Statistic {
        if self.sums >= self.means { Statistic::Totals } else { Statistic::Means }
    }

    /// Allows for the choice of columns, and for that of the row unless it stands out.
    fn is_implausible(&self, rows: usize) -> bool {
        let agreeing = (self.sums + self.means) as f64;
        let share = agreeing / self.columns as f64;
        let choice_of_columns = if share < 1.0 { agreeing * (1.0 - share.ln()) } else { 0.0 };
        let choice_of_row = match self.outlying_sums {
            0 => rows as f64,
            // Among many rows, it is rare for one to rival the rest together.
            _ if rows >= 10 => 0.05,
            _ => 1.0,
        };

        // A row whose gaps were filled with means has them in some columns only.
        let is_whole = self.outlying_sums > 0 || share >= 0.75;
        agreeing > 0.0
            && is_whole
            && self.log_chance + choice_of_columns + choice_of_row.ln() < IMPLAUSIBLE.ln()
    }
}

/// The columns of a table, less the rows that are already known not to be nodes.
pub struct Search<'a> {
    columns: &'a [&'a [f64]],
    moments: Vec<Moments>,
    is_aside: Vec<bool>,
}

impl<'a> Search<'a> {
    pub fn new(columns: &'a [&'a [f64]], rows: usize) -> Self {
        let moments = columns.iter().map(|values| Moments::of(values)).collect();
        Self { columns, moments, is_aside: vec![false; rows] }
    }

    pub fn set_aside(&mut self, row: usize) {
        if !std::mem::replace(&mut self.is_aside[row], true) {
            for (moments, values) in self.moments.iter_mut().zip(self.columns) {
                *moments = moments.with(values[row], -1.0);
            }
        }
    }

    pub fn agreement(&self, row: usize) -> Agreement {
        let mut agreement = Agreement::default();
        for (values, &moments) in self.columns.iter().zip(&self.moments) {
            let value = values[row];
            let others = if self.is_aside[row] { moments } else { moments.with(value, -1.0) };
            let is_constant = others.range() <= 1e-6 * others.mean().abs();
            let is_like_all = is_constant && (value - others.mean()).abs() <= 1e-6 * value.abs();
            if !value.is_finite() || others.count < 3.0 || is_like_all {
                continue;
            }
            agreement.columns += 1;
            agreement.exact_sums += usize::from((value - others.sum).abs() < 1e-4 * others.sum.abs());
            // Zeros are common in counts, whatever their mean.
            if value == 0.0 {
                continue;
            }

            // Many others may include a row of means, or subtotals.
            let targets = [others.sum, others.sum - others.mean(), others.sum / 2.0];
            let targets = if others.count < 6.0 { &targets[..1] } else { &targets };
            let as_sum = targets.iter().find_map(|&target| others.chance_of_sum(value, target));
            let as_mean = chance(value, others.mean(), 0.51, others.range()).filter(|&chance| chance < 0.1);
            if let Some(chance) = as_sum.filter(|_| as_mean.is_none()) {
                agreement.sums += 1;
                agreement.outlying_sums += usize::from((value - others.mean()).abs() > 1.5 * others.range());
                agreement.log_chance += chance.ln();
            } else if let Some(chance) = as_mean {
                agreement.means += 1;
                agreement.log_chance += chance.ln();
            }
        }
        agreement
    }

    /// The rows that summarise others beyond coincidence.
    pub fn run(mut self) -> Vec<(usize, Statistic)> {
        let rows = self.is_aside.len();
        let mut found = Vec::new();
        for _ in 0..ROUNDS {
            let judged = self.candidates().into_iter().map(|row| (row, self.agreement(row)));
            let implausible = judged.filter(|(_, agreement)| agreement.is_implausible(rows));
            let Some((row, best)) = implausible.min_by(|a, b| a.1.log_chance.total_cmp(&b.1.log_chance))
            else {
                break;
            };
            found.push((row, best.statistic()));
            self.set_aside(row);
        }

        // A subtotal may follow its parts, or head them as a state does its counties.
        let subtotals = [self.subtotals(0..rows), self.subtotals((0..rows).rev())].concat();
        found.extend(subtotals.into_iter().map(|row| (row, Statistic::Subtotals)));
        found
    }

    fn searched(&self) -> impl Iterator<Item = usize> + use<> {
        let columns = self.columns.len();
        (0..columns).rev().step_by(columns.div_ceil(SEARCHED_COLUMNS).max(1))
    }

    /// In each searched column, the rows nearest to the mean and to half the sum.
    fn candidates(&self) -> Vec<usize> {
        let mut candidates = Vec::new();
        for column in self.searched() {
            let moments = self.moments[column];
            for target in [moments.mean(), moments.sum / 2.0] {
                let mut least = f64::INFINITY;
                let mut nearest = None;
                for (row, value) in self.columns[column].iter().enumerate() {
                    if (value - target).abs() < least && !self.is_aside[row] {
                        least = (value - target).abs();
                        nearest = Some(row);
                    }
                }
                candidates.extend(nearest);
            }
        }
        candidates
    }

    /// The rows that are the sum of all since the one before, going in this order.
    fn subtotals(&self, order: impl Iterator<Item = usize> + Clone) -> Vec<usize> {
        let of_column = |column: usize| {
            let mut found = Vec::new();
            let mut parts = Vec::new();
            let mut sum = 0.0;
            let mut misses = 0;
            for row in order.clone().filter(|&row| !self.is_aside[row]) {
                let value = self.columns[column][row];
                if parts.len() >= 2 && value > 0.0 && (value - sum).abs() <= 1e-3 * value {
                    if let Some(log_chance) = self.log_chance_of_subtotal(row, &parts) {
                        found.push((row, log_chance));
                        parts.clear();
                        sum = 0.0;
                        continue;
                    }
                    misses += 1;
                }
                if misses > MOST_MISSES || parts.len() > MOST_PARTS {
                    break;
                }
                parts.push(row);
                sum += if value.is_finite() { value } else { 0.0 };
            }
            found
        };

        // One alone may be a coincidence, as 1, 2, 3 is.
        let is_convincing = |found: &Vec<(usize, f64)>| {
            found.len() > 1
                && found.iter().map(|(_, log_chance)| log_chance).sum::<f64>() < 2.0 * IMPLAUSIBLE.ln()
        };
        let found = self.searched().map(of_column).find(is_convincing).unwrap_or_default();
        found.into_iter().map(|(row, _)| row).collect()
    }

    /// `None` unless a third of the columns agree.
    fn log_chance_of_subtotal(&self, row: usize, parts: &[usize]) -> Option<f64> {
        let chance = |values: &&[f64]| {
            let parts =
                parts.iter().fold(Moments::default(), |moments, &part| moments.with(values[part], 1.0));
            parts.chance_of_sum(values[row], parts.sum)
        };
        let chances = Vec::from_iter(self.columns.iter().filter_map(chance));
        (3 * chances.len() >= self.columns.len()).then(|| chances.iter().map(|chance| chance.ln()).sum())
    }
}
