//! Columns of coordinates whose names say that they are degrees, or in the other order.

use crate::data::file::quoted;
use crate::error::{Error, Result};
use crate::network::coordinates::Distance;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Axis {
    Longitude,
    Latitude,
}

/// By a word of the name, as in `centre_lat`, `decimalLatitude` or the census's `INTPTLAT10`.
fn axis(name: &str) -> Option<Axis> {
    let name = name.to_lowercase();
    name.split(|c: char| !c.is_alphabetic()).find_map(|word| match word {
        "lon" | "long" | "lng" | "intptlon" | "länge" | "laenge" | "längengrad" | "经度" => {
            Some(Axis::Longitude)
        }
        "lat" | "intptlat" | "breite" | "breitengrad" | "纬度" => Some(Axis::Latitude),
        _ if word.contains("longitud") => Some(Axis::Longitude),
        _ if word.contains("latitud") => Some(Axis::Latitude),
        _ => None,
    })
}

/// Refuses great circles with the latitude first, and warns of degrees that are planar by default.
/// `stated` is the study's `distance`.
pub fn check_axes(
    names: &[String; 2],
    values: [&[f64]; 2],
    stated: Option<Distance>,
) -> Result<Option<String>> {
    let axes = names.each_ref().map(|name| axis(name));
    let is_swapped = match axes {
        [Some(Axis::Latitude), Some(Axis::Longitude) | None] | [None, Some(Axis::Longitude)] => true,
        [Some(Axis::Longitude), Some(Axis::Latitude) | None] | [None, Some(Axis::Latitude)] => false,
        _ => names[0].eq_ignore_ascii_case("y") && names[1].eq_ignore_ascii_case("x"),
    };
    let [longitude, latitude] = if is_swapped { [1, 0] } else { [0, 1] };
    let in_order = format!("`coordinates: [{}, {}]`", names[longitude], names[latitude]);

    let are_within = |values: &[f64], bound: f64| values.iter().all(|value| value.abs() <= bound);
    let are_degrees =
        axes != [None, None] && are_within(values[longitude], 360.0) && are_within(values[latitude], 90.0);
    match stated {
        Some(Distance::GreatCircle) if is_swapped => {
            let problem =
                format!("takes the longitude first, and {} is named as a latitude", quoted(&names[0]));
            Err(Error::setting("coordinates", problem).hint(format!("set {in_order}")))
        }
        None if are_degrees => Ok(Some(format!(
            "{} and {} look like degrees, and were used as planar coordinates, which stretches distances from east \
             to west. Set {}`distance: great_circle` under `neighbours`, with any `within` in kilometres; or set \
             `distance: planar` if that is meant.",
            quoted(&names[0]),
            quoted(&names[1]),
            if is_swapped { format!("{in_order} and ") } else { String::new() },
        ))),
        _ => Ok(None),
    }
}
