//! Every least-squares solution of a collinear design, and the shortest of them.

use faer::{Mat, MatRef};

use super::describe::{add_scaled, dot};
use super::least_squares::LeastSquares;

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
        let (factor, kept) = LeastSquares::from_gram_skipping(gram.submatrix(0, 0, size, size));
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
