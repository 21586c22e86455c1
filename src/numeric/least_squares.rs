//! The one least-squares routine, from a design matrix or from its Gram matrix.

use faer::{Mat, MatRef};

use super::describe::{add_scaled, dot};
use crate::error::Error;
use crate::text::examples;

/// A column is collinear once this little of its squared norm is left. Forming a Gram matrix
/// squares the condition number, so that route gives up sooner.
pub const GRAM_TOLERANCE: f64 = 1e-10;
const QR_TOLERANCE: f64 = 1e-14;

/// The upper triangle R with R'R = X'X.
#[derive(Debug, Clone)]
pub struct LeastSquares {
    r: Mat<f64>,
}

/// The first column that adds nothing, and the earlier ones that it repeats.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Collinear {
    pub column: usize,
    pub repeats: Vec<usize>,
}

#[derive(Debug, Clone)]
pub struct Regression {
    pub coefficients: Vec<f64>,
    pub residuals: Vec<f64>,
}

impl Collinear {
    pub fn explain(&self, names: &[impl AsRef<str>]) -> Error {
        let quoted = |&column: &usize| format!("`{}`", names[column].as_ref());
        let problem = match self.repeats.as_slice() {
            [] => "is zero in every row used".to_owned(),
            repeats => format!("is a linear combination of {}", examples(repeats.iter().map(quoted), 8)),
        };
        Error::unfit(format!("{} {problem}, so its effect cannot be estimated", quoted(&self.column)))
            .hint("leave it out of the formula")
            .about("formula")
    }
}

impl LeastSquares {
    /// By QR, which keeps full accuracy on badly scaled designs.
    pub fn from_design(x: MatRef<'_, f64>) -> Result<Self, Collinear> {
        let (rows, columns) = x.shape();
        // With more columns than rows, one of the first rows + 1 is collinear already.
        let width = columns.min(rows + 1);
        let mut r = Mat::zeros(width, width);
        if rows.min(width) > 0 {
            r.subrows_mut(0, rows.min(width)).copy_from(x.subcols(0, width).qr().thin_R());
        }
        let factor = Self { r };
        for j in 0..width {
            let column = &factor.r.col_as_slice(j)[..=j];
            factor.check(j, column[j].powi(2), QR_TOLERANCE * dot(column, column))?;
        }
        Ok(factor)
    }

    /// By Cholesky, from the upper triangle of X'X or any other positive definite matrix.
    pub fn from_gram(gram: MatRef<'_, f64>) -> Result<Self, Collinear> {
        let size = gram.ncols();
        let mut factor = Self { r: Mat::zeros(size, size) };
        let mut column = Vec::with_capacity(size);
        for j in 0..size {
            column.clear();
            column.extend((0..j).map(|i| gram[(i, j)]));
            factor.forward(&mut column);
            factor.r.col_as_slice_mut(j)[..j].copy_from_slice(&column);
            let left = gram[(j, j)] - dot(&column, &column);
            factor.check(j, left, GRAM_TOLERANCE * gram[(j, j)].abs())?;
            factor.r[(j, j)] = left.sqrt();
        }
        Ok(factor)
    }

    fn check(&self, column: usize, left: f64, floor: f64) -> Result<(), Collinear> {
        if left > floor {
            return Ok(());
        }
        let mut weights = self.r.col_as_slice(column)[..column].to_vec();
        let size = dot(&weights, &weights).sqrt();
        self.backward(&mut weights);
        let repeats =
            (0..column).filter(|&i| weights[i].abs() * self.r.col(i).norm_l2() > 1e-6 * size).collect();
        Err(Collinear { column, repeats })
    }

    /// Replaces b by the solution of R'z = b, on as many leading columns as b has entries.
    pub fn forward(&self, b: &mut [f64]) {
        for j in 0..b.len() {
            let column = self.r.col_as_slice(j);
            b[j] = (b[j] - dot(&column[..j], &b[..j])) / column[j];
        }
    }

    /// Replaces z by the solution of Rb = z, on as many leading columns as z has entries.
    pub fn backward(&self, z: &mut [f64]) {
        for j in (0..z.len()).rev() {
            let column = self.r.col_as_slice(j);
            z[j] /= column[j];
            let solved = z[j];
            add_scaled(&mut z[..j], -solved, &column[..j]);
        }
    }

    /// (X'X)^-1 b: the coefficients, when b is X'y.
    pub fn solve(&self, b: &[f64]) -> Vec<f64> {
        let mut solution = b.to_vec();
        self.forward(&mut solution);
        self.backward(&mut solution);
        solution
    }

    /// (X'X)^-1.
    pub fn inverse(&self) -> Mat<f64> {
        let mut inverse = Mat::identity(self.r.ncols(), self.r.ncols());
        for j in 0..self.r.ncols() {
            self.forward(inverse.col_as_slice_mut(j));
            self.backward(inverse.col_as_slice_mut(j));
        }
        inverse
    }

    /// Regresses `y` on the `x` that was factorised. The second pass refines the first, which
    /// makes the semi-normal equations as accurate as using Q (Björck, 1987).
    pub fn regress(&self, x: &Mat<f64>, y: &[f64]) -> Regression {
        let mut fit = Regression { coefficients: vec![0.0; x.ncols()], residuals: y.to_vec() };
        for _ in 0..2 {
            let cross: Vec<f64> = (0..x.ncols()).map(|j| dot(x.col_as_slice(j), &fit.residuals)).collect();
            for (j, step) in self.solve(&cross).into_iter().enumerate() {
                fit.coefficients[j] += step;
                add_scaled(&mut fit.residuals, -step, x.col_as_slice(j));
            }
        }
        fit
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;

    #[test]
    fn both_routes_give_the_closed_form_line() {
        let x = Mat::from_fn(4, 2, |i, j| if j == 0 { 1.0 } else { i as f64 });
        let gram = x.transpose() * &x;
        for factor in [LeastSquares::from_design(x.as_ref()), LeastSquares::from_gram(gram.as_ref())] {
            let factor = factor.unwrap();
            let fit = factor.regress(&x, &[1.0, 3.0, 2.0, 5.0]);
            assert_close(fit.coefficients[0], 1.1, 1e-12);
            assert_close(fit.coefficients[1], 1.1, 1e-12);
            assert_close(factor.inverse()[(1, 1)], 0.2, 1e-12);
        }
    }

    #[test]
    fn a_collinear_column_names_what_it_repeats() {
        let x = Mat::from_fn(5, 4, |i, j| [1.0, (i * i) as f64, i as f64, 2.0 * i as f64 + 3.0][j]);
        let expected = Collinear { column: 3, repeats: vec![0, 2] };
        assert_eq!(LeastSquares::from_design(x.as_ref()).unwrap_err(), expected);
        assert_eq!(LeastSquares::from_gram((x.transpose() * &x).as_ref()).unwrap_err(), expected);
        assert_eq!(LeastSquares::from_design(x.subrows(0, 2)).unwrap_err().column, 2);
    }
}
