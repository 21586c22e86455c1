//! The functions and names that read the network: `lag`, `lag_sum`, `spread` and the degrees.

use crate::data::Dataset;
use crate::error::{Error, Result};
use crate::expression::{Call, Scope, Value};
use crate::network::Network;
use crate::numeric::log_det::{equilibrium, radius_bound};
use crate::text::significant;

pub const FUNCTIONS: [&str; 3] = ["lag", "lag_sum", "spread"];

/// A spectral radius this close to 1 is 1 but for rounding.
const LARGEST_STABLE_RADIUS: f64 = 1.0 - 1e-9;

fn network_for<'a>(name: &str, data: &'a Dataset) -> Result<&'a Network> {
    data.network().map_err(|error| error.during(format_args!("for `{name}`")))
}

/// Each node's number of followers or followees, if `name` asks for one.
pub fn degrees(name: &str, data: &Dataset) -> Result<Option<Vec<f64>>> {
    Ok(match name {
        "in_degree" => Some(network_for(name, data)?.in_degrees()),
        "out_degree" => Some(network_for(name, data)?.out_degrees()),
        _ => None,
    })
}

/// The value of a call of one of `FUNCTIONS`. The scope's rows are the nodes, once for each period.
pub fn call(call: Call<'_>, scope: &dyn Scope, data: &Dataset) -> Result<Option<Value<'static>>> {
    if !FUNCTIONS.contains(&call.name) {
        return Ok(None);
    }

    let network = network_for(call.name, data)?;
    let values = match call.name {
        "spread" => spread(call, scope, network)?,
        _ => lag(call, scope, network)?,
    };
    Ok(Some(values.into()))
}

fn total_weight(network: &Network, node: usize) -> f64 {
    network.values(node).iter().sum()
}

fn lag(call: Call<'_>, scope: &dyn Scope, network: &Network) -> Result<Vec<f64>> {
    let [x] = call.bind(["x"], &[])?;
    let values = x.numbers(scope)?;
    let is_mean = call.name == "lag";

    let mut lagged = Vec::with_capacity(values.len());
    for period in values.chunks(network.nodes().max(1)) {
        lagged.extend((0..network.nodes()).map(|node| {
            let sum = network.row_times(node, period);
            let divisor = if is_mean { total_weight(network, node) } else { 1.0 };
            if divisor == 0.0 { 0.0 } else { sum / divisor }
        }));
    }
    Ok(lagged)
}

/// The y that solves y = rho lag(y) + x.
fn spread(call: Call<'_>, scope: &dyn Scope, network: &Network) -> Result<Vec<f64>> {
    let [rho, x] = call.bind(["rho", "x"], &[])?;
    let rho = rho.operand(scope)?;
    let shocks = x.numbers(scope)?;

    let nodes = network.nodes().max(1);
    let totals: Vec<f64> = (0..network.nodes()).map(|node| total_weight(network, node)).collect();
    let mut spread = Vec::with_capacity(shocks.len());

    for (period, shocks) in shocks.chunks(nodes).enumerate() {
        let rho_of = |node: usize| if let [common] = *rho { common } else { rho[period * nodes + node] };
        if (0..nodes).any(|node| !shocks[node].is_finite() || !rho_of(node).is_finite()) {
            spread.extend(std::iter::repeat_n(f64::NAN, nodes));
            continue;
        }

        let influence = network.map(|node, _, weight| match totals[node] {
            0.0 => 0.0,
            total => rho_of(node) * weight / total,
        });
        let largest = (0..nodes).map(|node| rho_of(node).abs()).fold(0.0, f64::max);
        let is_stable =
            largest < 1.0 || radius_bound(&influence.map(|_, _, entry| entry.abs())) < LARGEST_STABLE_RADIUS;

        let solution = is_stable.then(|| equilibrium(&influence, shocks)).flatten();
        spread.extend(solution.ok_or_else(|| unstable(call, largest, rho.len() == 1))?);
    }
    Ok(spread)
}

/// A rho that varies by node may have been drawn, and then fails only its own replicate.
fn unstable(call: Call<'_>, largest: f64, is_common: bool) -> Error {
    let cause = format!("`{}` is unstable: influence grows without end", call.whole);
    let error = if is_common { Error::input(cause) } else { Error::unfit(cause) };
    error.hint(format!("keep `rho` strictly between -1 and 1; its size reaches {}", significant(largest, 4)))
}
