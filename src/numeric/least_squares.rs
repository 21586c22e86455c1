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
        let hint = match self.repeats.as_slice() {
            [_] => "leave it out of the formula, or centre it if it varies only in its last digits",
            _ => "leave it out of the formula",
        };

        Error::unfit(format!("{} {problem}, so its effect cannot be estimated", quoted(&self.column)))
            .hint(hint)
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
            let is_new = column[j].powi(2) > QR_TOLERANCE * dot(column, column);
            if !is_new {
                return Err(factor.collinear(column[..j].to_vec()));
            }
        }
        Ok(factor)
    }

    /// By Cholesky, from the upper triangle of X'X or any other positive definite matrix.
    pub fn from_gram(gram: MatRef<'_, f64>) -> Result<Self, Collinear> {
        let mut factor = Self { r: Mat::zeros(gram.ncols(), gram.ncols()) };
        let mut column = Vec::with_capacity(gram.ncols());
        for j in 0..gram.ncols() {
            column.clear();
            column.extend((0..j).map(|i| gram[(i, j)]));
            if !factor.append(&mut column, gram[(j, j)]) {
                return Err(factor.collinear(column));
            }
        }
        Ok(factor)
    }

    /// Like `from_gram`, but of only the columns that add something to earlier ones, which it lists.
    pub fn from_gram_skipping(gram: MatRef<'_, f64>) -> (Self, Vec<usize>) {
        let mut factor = Self { r: Mat::zeros(gram.ncols(), gram.ncols()) };
        let mut kept = Vec::with_capacity(gram.ncols());
        let mut column = Vec::with_capacity(gram.ncols());

        for j in 0..gram.ncols() {
            column.clear();
            column.extend(kept.iter().map(|&i| gram[(i, j)]));
            if factor.append(&mut column, gram[(j, j)]) {
                kept.push(j);
            }
        }
        factor.r.truncate(kept.len(), kept.len());
        (factor, kept)
    }

    /// Takes in a column, given its products with those so far and with itself, unless it repeats them.
    /// Either way, `products` become its entries above the diagonal.
    fn append(&mut self, products: &mut [f64], square: f64) -> bool {
        self.forward(products);
        let at = products.len();
        let left = square - dot(products, products);

        let is_new = left > GRAM_TOLERANCE * square.abs();
        if is_new {
            self.r.col_as_slice_mut(at)[..at].copy_from_slice(products);
            self.r[(at, at)] = left.sqrt();
        }
        is_new
    }

    /// From the entries above the diagonal of the column at fault.
    fn collinear(&self, mut weights: Vec<f64>) -> Collinear {
        let column = weights.len();
        let size = dot(&weights, &weights).sqrt();

        self.backward(&mut weights);
        let repeats =
            (0..column).filter(|&i| weights[i].abs() * self.r.col(i).norm_l2() > 1e-6 * size).collect();
        Collinear { column, repeats }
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

    /// b'(X'X)^-1 b.
    pub fn inverse_form(&self, mut b: Vec<f64>) -> f64 {
        self.forward(&mut b);
        dot(&b, &b)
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

    #[test]
    fn skipping_leaves_the_fit_of_the_other_columns() {
        let x = Mat::from_fn(4, 4, |i, j| [1.0, 0.0, 3.0, i as f64][j]);
        let (factor, kept) = LeastSquares::from_gram_skipping((x.transpose() * &x).as_ref());
        assert_eq!(kept, [0, 3]);
        assert_close(factor.inverse()[(1, 1)], 0.2, 1e-12);
        assert_close(factor.inverse_form(vec![0.0, 2.0]), 0.8, 1e-12);
    }
}
