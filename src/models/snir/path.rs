//! Forward addition by incremental Cholesky, and the extended BIC along its path.
//!
//! Only the Gram matrix's rows for the chosen columns are ever formed. K steps over m candidates
//! cost m K^2 / 2 multiply-adds, whatever the number of nodes.

use super::bound::most_gains_left;
use super::design::{Cell, Regressors};
use crate::error::Result;
use crate::numeric::describe::{add_scaled, dot};
use crate::numeric::least_squares::{GRAM_TOLERANCE, LeastSquares};
use crate::numeric::simd::vectorised;
use crate::system::limits::require_memory;

/// Gains this close are tied, and the earlier candidate wins. A fit this close is perfect.
const TIE: f64 = 1e-12;

pub struct Path {
    /// The node columns in order of entry.
    pub columns: Vec<usize>,
    /// After 0, 1, 2, ... steps.
    pub rss: Vec<f64>,
    pub ebic: Vec<f64>,
    /// The number of steps that minimises the EBIC.
    pub best: usize,
}

/// The candidates' sums of squares and products, net of the columns entered so far.
struct Sweep<'a> {
    design: &'a Regressors,
    /// For each column, the positions of its cells that share their row with another.
    shared: Vec<Vec<u32>>,
    /// A row of the Cholesky factor for each covariate and each chosen column.
    factor: Vec<Vec<f64>>,
    squares: Vec<f64>,
    /// The sums of squares before anything was entered.
    totals: Vec<f64>,
    cross: Vec<f64>,
}

/// `names` are the covariates'. The path ends once no later step can win, if it is `past_best` steps beyond
/// the best.
pub fn forward(
    design: &Regressors,
    names: &[String],
    steps: usize,
    allow_empty: bool,
    past_best: usize,
) -> Result<Path> {
    let (rows, candidates) = (design.rows.len(), design.node_columns);
    // The last residual degree of freedom is kept: a saturated model would always win.
    let steps = steps.min(candidates).min(rows.saturating_sub(names.len() + 1));
    require_memory(8.0 * (steps + names.len()) as f64 * candidates as f64, "forward addition")?;
    let penalty = ((rows as f64).ln() + 2.0 * (candidates.max(1) as f64).ln()) / rows as f64;
    let (mut sweep, total) = Sweep::new(design, names)?;
    let mut path = Path { columns: Vec::new(), rss: vec![total], ebic: vec![total.ln()], best: 0 };
    let (mut rss, mut floors) = (total, None);
    let perfect = TIE * total.max(TIE * dot(&design.y, &design.y));
    for step in 1..=steps {
        let Some((column, gain)) = sweep.best().filter(|_| rss > perfect) else { break };
        vectorised(
            #[inline(always)]
            || sweep.enter(column),
        );
        rss = (rss - gain).max(perfect);
        path.columns.push(column);
        path.rss.push(rss);
        path.ebic.push(rss.ln() + penalty * step as f64);
        if path.ebic[step] < path.ebic[path.best] || (step == 1 && !allow_empty) {
            path.best = step;
        } else if step - path.best >= past_best {
            // The least log RSS that 1, 2, ... more steps could reach.
            let (from, floors): &(usize, Vec<f64>) = floors.get_or_insert_with(|| {
                let gains = most_gains_left(design, &path.columns, &sweep.cross).unwrap_or(vec![rss]);
                (step, gains.iter().map(|gain| (rss - gain).max(0.0).ln()).collect())
            });
            let can_win = |more: usize| {
                floors[more.min(floors.len()) - 1] + penalty * (from + more) as f64
                    <= path.ebic[path.best] + 1e-9
            };
            let next = step + 1 - from;
            if !(next..=next.max(floors.len())).any(can_win) {
                break;
            }
        }
    }
    Ok(path)
}

impl<'a> Sweep<'a> {
    /// With the covariates entered; also returns the residual sum of squares then.
    fn new(design: &'a Regressors, names: &[String]) -> Result<(Self, f64)> {
        let covariates = &design.covariates;
        let least_squares =
            LeastSquares::from_design(covariates.as_ref()).map_err(|fault| fault.explain(names))?;
        let residuals = least_squares.regress(covariates, &design.y).residuals;
        let (mut squares, mut counts) = (vec![0.0; design.node_columns], vec![0; design.node_columns]);
        for cell in &design.cells {
            squares[cell.column as usize] += cell.value * cell.value;
            counts[cell.column as usize] += 1;
        }
        let mut shared: Vec<Vec<u32>> = counts.into_iter().map(Vec::with_capacity).collect();
        design.visit_shared(|at| shared[design.cells[at].column as usize].push(at as u32));
        let totals = squares.clone();
        let mut factor: Vec<Vec<f64>> =
            (0..names.len()).map(|j| design.node_cross(covariates.col_as_slice(j))).collect();
        for column in 0..design.node_columns {
            let mut entries: Vec<f64> = factor.iter().map(|row| row[column]).collect();
            least_squares.forward(&mut entries);
            squares[column] -= dot(&entries, &entries);
            factor.iter_mut().zip(entries).for_each(|(row, entry)| row[column] = entry);
        }
        let cross = design.node_cross(&residuals);
        Ok((Self { design, shared, factor, squares, totals, cross }, dot(&residuals, &residuals)))
    }

    /// The column that lowers the residual sum of squares most, and by how much.
    fn best(&self) -> Option<(usize, f64)> {
        let (mut best, mut to_beat) = (None, -1.0);
        for (column, ((&cross, &square), &total)) in
            self.cross.iter().zip(&self.squares).zip(&self.totals).enumerate()
        {
            if cross * cross > to_beat * square && square > GRAM_TOLERANCE * total {
                let gain = cross * cross / square;
                (best, to_beat) = (Some((column, gain)), gain * (1.0 + TIE));
            }
        }
        best
    }

    #[inline(always)]
    fn enter(&mut self, column: usize) {
        let mut new = vec![0.0; self.cross.len()];
        let cells = &self.design.cells;
        new[column] = self.totals[column];
        for at in self.shared[column].iter().map(|&at| at as usize) {
            let Cell { row, value, .. } = cells[at];
            let mut add = |other: &Cell| {
                let is_in_row = other.row == row;
                new[other.column as usize] += f64::from(is_in_row) * value * other.value;
                is_in_row
            };
            add_run(cells[..at].iter().rev(), &mut add);
            add_run(cells[at + 1..].iter(), &mut add);
        }
        // Four rows at a time, since the loop is bound by loads and stores.
        let (fours, rest) = self.factor.as_chunks::<4>();
        for [a, b, c, d] in fours {
            let weights = [a[column], b[column], c[column], d[column]];
            for ((((entry, a), b), c), d) in new.iter_mut().zip(a).zip(b).zip(c).zip(d) {
                *entry -= (weights[0] * a + weights[1] * b) + (weights[2] * c + weights[3] * d);
            }
        }
        for row in rest {
            add_scaled(&mut new, -row[column], row);
        }
        let scale = self.squares[column].sqrt().recip();
        let explained = self.cross[column] * scale;
        for ((entry, cross), square) in new.iter_mut().zip(&mut self.cross).zip(&mut self.squares) {
            *entry *= scale;
            *cross -= *entry * explained;
            *square -= *entry * *entry;
        }
        (self.squares[column], self.cross[column]) = (0.0, 0.0);
        self.factor.push(new);
    }
}

/// Gives cells to `add` until it refuses one, two at a time, since a run is seldom longer and its end
/// cannot be predicted.
#[inline(always)]
fn add_run<'a>(mut cells: impl Iterator<Item = &'a Cell>, add: &mut impl FnMut(&Cell) -> bool) {
    while cells.next().is_some_and(&mut *add) & cells.next().is_some_and(&mut *add) {}
}
