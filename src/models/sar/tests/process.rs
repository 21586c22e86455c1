//! The process, with covariates and errors that it is given.

use super::helpers::columbus;
use crate::models::sar::process::Autoregression;
use crate::testing::{assert_close, simulate};

#[test]
fn given_columns_are_used_and_the_others_keep_their_draws() {
    let mut base = columbus();
    let drawn = simulate::<Autoregression>("rho: 0.5, coefficients: [2, 3]", base.clone(), 1).data;
    base.table.set("x1", base.table.numbers("CP").unwrap().to_vec());
    let data =
        simulate::<Autoregression>("rho: 0.5, coefficients: [2, 3], noise: INC, noise_sd: 2", base, 1).data;

    let column = |name| data.table.numbers(name).unwrap();
    assert_eq!(column("x1"), column("CP"));
    assert_eq!(column("x2"), drawn.table.numbers("x2").unwrap());

    let lag = data.network().unwrap().row_standardised().multiply(column("y"));
    for (node, lag) in lag.iter().enumerate() {
        let shock = 2.0 * column("x1")[node] + 3.0 * column("x2")[node] + 2.0 * column("INC")[node];
        assert_close(column("y")[node], 0.5 * lag + shock, 1e-7);
    }
}
