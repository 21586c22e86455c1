//! Least squares that survives collinearity, as a group with fewer nodes than covariates must.

use faer::{Mat, MatRef};

use crate::numeric::describe::{add_scaled, dot};
use crate::numeric::least_squares::{GRAM_TOLERANCE, LeastSquares};

/// Every solution of the normal equations: `basic` plus any combination of `free`.
pub struct Solutions {
    /// The columns that do not repeat earlier ones.
    pub kept: Vec<usize>,
    /// Of the kept columns.
    pub factor: LeastSquares,
    /// Zero outside `kept`.
    pub basic: Vec<f64>,
    /// One direction per other column, in order.
    pub free: Vec<Vec<f64>>,
}

impl Solutions {
    /// From the symmetric matrix of products of the predictors and, last, the response.
    pub fn new(gram: MatRef<'_, f64>) -> Self {
        let size = gram.ncols() - 1;
        let mut kept: Vec<usize> = (0..size).collect();
        let mut attempt = LeastSquares::from_gram(gram.submatrix(0, 0, size, size));
        let factor = loop {
            match attempt {
                Ok(factor) => break factor,
                Err(collinear) if kept.len() == size => kept = independent_columns(gram, collinear.column),
                Err(collinear) => drop(kept.remove(collinear.column)),
            }
            attempt = LeastSquares::from_gram(restricted(gram, &kept).as_ref());
        };
        let regress = |target: usize, sign: f64| {
            let cross: Vec<f64> = kept.iter().map(|&column| sign * gram[(column, target)]).collect();
            let mut all = vec![0.0; size];
            kept.iter().zip(factor.solve(&cross)).for_each(|(&column, value)| all[column] = value);
            all
        };
        let direction = |column: usize| {
            let mut direction = regress(column, -1.0);
            direction[column] = 1.0;
            direction
        };
        let free = (0..size).filter(|column| !kept.contains(column)).map(direction).collect();
        Self { basic: regress(size, 1.0), free, kept, factor }
    }

    /// The solution that a pseudo-inverse gives.
    pub fn shortest(self) -> Vec<f64> {
        let Self { mut basic, free, .. } = self;
        if free.is_empty() {
            return basic;
        }
        let gram = Mat::from_fn(free.len(), free.len(), |a, b| dot(&free[a], &free[b]));
        if let Ok(factor) = LeastSquares::from_gram(gram.as_ref()) {
            let along: Vec<f64> = free.iter().map(|direction| dot(direction, &basic)).collect();
            for (direction, step) in free.iter().zip(factor.solve(&along)) {
                add_scaled(&mut basic, -step, direction);
            }
        }
        basic
    }
}

/// The predictors that add something to the earlier ones, given one that does not. One elimination
/// finds them all, where factorising again after each would cost a further factor of their number.
fn independent_columns(gram: MatRef<'_, f64>, dependent: usize) -> Vec<usize> {
    let size = gram.ncols() - 1;
    let (mut rest, mut kept) = (gram.to_owned(), Vec::new());
    for pivot in (0..size).filter(|&pivot| pivot != dependent) {
        if rest[(pivot, pivot)] > GRAM_TOLERANCE * gram[(pivot, pivot)].abs() {
            let column = rest.col_as_slice(pivot)[..size].to_vec();
            for later in pivot + 1..size {
                add_scaled(
                    &mut rest.col_as_slice_mut(later)[later..],
                    -column[later] / column[pivot],
                    &column[later..],
                );
            }
            kept.push(pivot);
        }
    }
    kept
}

/// The rows and columns of a square matrix at `positions`.
pub fn restricted(matrix: MatRef<'_, f64>, positions: &[usize]) -> Mat<f64> {
    Mat::from_fn(positions.len(), positions.len(), |a, b| matrix[(positions[a], positions[b])])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;

    #[test]
    fn one_equation_gives_its_closed_form() {
        // The shortest b with x'b = y is x y / x'x.
        let row = [1.0, 0.0, 2.0, -2.0, 18.0];
        let solutions = Solutions::new(Mat::from_fn(5, 5, |a, b| row[a] * row[b]).as_ref());
        assert_eq!(solutions.kept, [0]);
        solutions.shortest().iter().zip(row).for_each(|(&b, x)| assert_close(b, 2.0 * x, 1e-12));
    }
}
