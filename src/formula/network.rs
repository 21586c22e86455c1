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

/// For each node, the sum over its edges of a value of the followee and the weight. One loop over all
/// edges is faster than one for each node, whose length the processor cannot foresee.
fn edge_sums(network: &Network, value: impl Fn(usize, f64) -> f64) -> Vec<f64> {
    let (_, followees, weights) = network.parts();
    let mut sums = vec![0.0; network.nodes()];

    for ((&node, &followee), &weight) in network.entry_rows().iter().zip(followees).zip(weights) {
        sums[node as usize] += value(followee as usize, weight);
    }
    sums
}

fn total_weights(network: &Network) -> Vec<f64> {
    if network.is_weighted() { edge_sums(network, |_, weight| weight) } else { network.out_degrees() }
}

fn lag(call: Call<'_>, scope: &dyn Scope, network: &Network) -> Result<Vec<f64>> {
    let [x] = call.bind(["x"], &[])?;
    let values = x.numbers(scope)?;
    let divisors = if call.name == "lag" { total_weights(network) } else { vec![1.0; network.nodes()] };

    let mut lagged = Vec::with_capacity(values.len());
    for period in values.chunks(network.nodes().max(1)) {
        let sums = edge_sums(network, |followee, weight| weight * period[followee]);
        let divide = |(sum, &divisor): (&f64, &f64)| if divisor == 0.0 { 0.0 } else { sum / divisor };
        lagged.extend(sums.iter().zip(&divisors).map(divide));
    }
    Ok(lagged)
}

/// The y that solves y = rho lag(y) + x.
fn spread(call: Call<'_>, scope: &dyn Scope, network: &Network) -> Result<Vec<f64>> {
    let [rho, x] = call.bind(["rho", "x"], &[])?;
    let rho = rho.operand(scope)?;
    let shocks = x.numbers(scope)?;

    let nodes = network.nodes().max(1);
    let totals = total_weights(network);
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
