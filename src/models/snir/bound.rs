//! How much the candidates not yet chosen could still lower the residual sum of squares.
//!
//! All of them together would gain g'G^-1 g, for the Gram matrix G and the products g with the
//! residuals. Leaving rows out of G can only raise that. On the rows that follow at most one
//! unchosen candidate, G is diagonal but for a small block, so the bound is cheap.

use faer::Mat;

use super::design::Regressors;
use crate::numeric::describe::{add_scaled, dot};
use crate::numeric::least_squares::LeastSquares;

/// Past this, the bound costs more than the steps that it saves.
const MAX_BLOCK: usize = 150;

/// `cross` is g for the nodes' columns; it is zero for the covariates. `None` if nothing is proved.
pub fn most_gain_left(design: &Regressors, chosen: &[usize], cross: &[f64]) -> Option<f64> {
    let p = design.covariates.ncols();
    let mut is_chosen = vec![false; cross.len()];
    chosen.iter().for_each(|&column| is_chosen[column] = true);
    let unchosen = |row| design.cells(row).iter().filter(|(column, _)| !is_chosen[*column as usize]).count();
    let (mut squares, mut totals) = (vec![0.0; cross.len()], vec![0.0; cross.len()]);
    for row in 0..design.rows.len() {
        let alone = f64::from(unchosen(row) == 1);
        for &(column, x) in design.cells(row) {
            squares[column as usize] += alone * x * x;
            totals[column as usize] += x * x;
        }
    }
    // A candidate with no such row of its own joins the block. An empty column can gain nothing.
    let block: Vec<usize> =
        (0..cross.len()).filter(|&j| is_chosen[j] || (squares[j] == 0.0 && totals[j] > 0.0)).collect();
    let size = p + block.len();
    if size > MAX_BLOCK {
        return None;
    }
    let mut slot_of = vec![None; cross.len()];
    block.iter().zip(p..).for_each(|(&column, slot)| slot_of[column] = Some(slot));
    let (mut gram, mut border) = (vec![0.0; size * size], vec![0.0; cross.len() * size]);
    let mut entries = Vec::new();
    squares.fill(0.0);
    for row in 0..design.rows.len() {
        entries.clear();
        entries.extend((0..p).map(|j| (j, design.covariates[(row, j)])));
        let (mut outside, mut last) = (0, (0, 0.0));
        for &(column, x) in design.cells(row) {
            match slot_of[column as usize] {
                Some(slot) => entries.push((slot, x)),
                None => (outside, last) = (outside + 1, (column as usize, x)),
            }
        }
        if outside <= 1 {
            squares[last.0] += last.1 * last.1;
            for &(j, x) in &entries {
                border[last.0 * size + j] += last.1 * x;
                entries.iter().for_each(|&(k, z)| gram[j * size + k] += x * z);
            }
        }
    }
    // Eliminate the diagonal part, then solve the block.
    let mut right: Vec<f64> =
        std::iter::repeat_n(0.0, p).chain(block.iter().map(|&column| cross[column])).collect();
    let diagonal: Vec<f64> = (0..size).map(|j| gram[j * size + j]).collect();
    let mut gain = 0.0;
    for column in (0..cross.len()).filter(|&column| squares[column] > 0.0) {
        let border = &border[column * size..][..size];
        gain += cross[column] * cross[column] / squares[column];
        add_scaled(&mut right, -cross[column] / squares[column], border);
        for j in (0..size).filter(|&j| border[j] != 0.0) {
            add_scaled(&mut gram[j * size..][..size], -border[j] / squares[column], border);
        }
    }
    if (0..size).any(|j| gram[j * size + j] <= 1e-6 * diagonal[j]) {
        return None;
    }
    LeastSquares::from_gram(Mat::from_fn(size, size, |j, k| gram[k * size + j]).as_ref())
        .ok()?
        .forward(&mut right);
    Some(1.001 * (gain + dot(&right, &right)))
}
