//! A network from distances: between coordinates in the table, or between the points of a map.

use std::sync::Arc;

use super::checks::check_axes;
use super::settings::NetworkSource;
use super::summary;
use crate::data::dataset::Dataset;
use crate::data::file::quoted;
use crate::error::Result;
use crate::network::Network;
use crate::network::coordinates::Neighbours;

pub fn from_coordinates(
    names: &[String; 2],
    neighbours: &Neighbours,
    source: &NetworkSource,
    data: &mut Dataset,
    notes: &mut Vec<String>,
    warnings: &mut Vec<String>,
) -> Result<Network> {
    let column = |name| data.table.numbers(name).map_err(|error| error.about("coordinates"));
    let x = column(&names[0])?;
    let y = column(&names[1])?;
    warnings.extend(check_axes(names, [x, y], neighbours.distance())?);

    let places = x.iter().zip(y).map(|(&x, &y)| [x, y]).collect();
    let origin = format!("{} and {}", quoted(&names[0]), quoted(&names[1]));
    from_places(places, &origin, neighbours, source, data, notes)
}

/// `places` has one for each node of `data`, which keeps them.
pub fn from_places(
    places: Vec<[f64; 2]>,
    origin: &str,
    neighbours: &Neighbours,
    source: &NetworkSource,
    data: &mut Dataset,
    notes: &mut Vec<String>,
) -> Result<Network> {
    let (x, y): (Vec<f64>, Vec<f64>) = places.iter().map(|&[x, y]| (x, y)).unzip();
    let mut network = neighbours.build(&x, &y).map_err(|error| error.about("neighbours"))?;
    if source.directed == Some(false) && network.is_directed() {
        network = Network::from_edges(network.nodes(), network.edges(), false);
    }

    notes.push(summary::size(&network, &format!("{origin}, by {neighbours}"), ["a node", "its neighbours"]));
    notes.push(summary::isolates(&network, data, "isolate"));
    data.positions = Some(Arc::new(places));
    Ok(network)
}
