//! GeoJSON (RFC 7946): a collection of features, each with a geometry and properties.

use geojson::feature::Id;
use geojson::{Feature, FeatureCollection, GeometryValue, Position};
use indexmap::IndexSet;
use serde_json::Value as Json;

use super::layer::{Attribute, Geometry, Layer, Value};
use super::units::Units;
use crate::data::file::File;
use crate::error::Result;
use crate::network::outline::Outline;

pub fn is_geojson(bytes: &[u8]) -> bool {
    let text = bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes).trim_ascii_start();
    text.starts_with(b"{") && memchr::memmem::find(text, b"\"FeatureCollection\"").is_some()
}

pub fn read(file: &File, bytes: &[u8], notes: &mut Vec<String>) -> Result<Layer> {
    let text = file.decode(bytes.to_vec(), notes)?;
    let collection: FeatureCollection = serde_json::from_str(&text)
        .map_err(|cause| file.error_at(cause.line().max(1), format!("this is not valid GeoJSON: {cause}")))?;

    let mut geometries = Vec::new();
    for (feature, number) in collection.features.iter().zip(1..) {
        let found = feature.geometry.as_ref().map_or(Some(Geometry::Empty), |shape| geometry(&shape.value));
        let short = || file.error(format!("feature {number} has a position without two coordinates"));
        geometries.push(found.ok_or_else(short)?);
    }

    let units = units(&collection, &geometries);
    Ok(Layer { attributes: attributes(file, &collection.features)?, geometries, units })
}

/// The standard has only degrees, but older files name a projection, and some use one unnamed.
fn units(collection: &FeatureCollection, geometries: &[Geometry]) -> Units {
    let is_in_degrees = |[x, y]: [f64; 2]| x.abs() <= 360.0 && y.abs() <= 90.001;
    let names_a_system =
        collection.foreign_members.as_ref().is_some_and(|members| members.contains_key("crs"));
    if geometries.iter().all(|geometry| geometry.all_vertices(is_in_degrees)) {
        Units::Degrees
    } else if names_a_system {
        Units::Metres(1.0)
    } else {
        Units::Unknown
    }
}

fn geometry(value: &GeometryValue) -> Option<Geometry> {
    Some(match value {
        GeometryValue::Point { coordinates } if coordinates.is_empty() => Geometry::Empty,
        GeometryValue::Point { coordinates } => Geometry::points(&places(std::slice::from_ref(coordinates))?),
        GeometryValue::MultiPoint { coordinates } => Geometry::points(&places(coordinates)?),
        GeometryValue::LineString { .. } | GeometryValue::MultiLineString { .. } => Geometry::Other("a line"),
        GeometryValue::Polygon { coordinates } => area(std::slice::from_ref(coordinates))?,
        GeometryValue::MultiPolygon { coordinates } => area(coordinates)?,
        GeometryValue::GeometryCollection { geometries } => {
            Geometry::collection(geometries.iter().map(|part| geometry(&part.value)).collect::<Option<_>>()?)
        }
    })
}

fn places(positions: &[Position]) -> Option<Vec<[f64; 2]>> {
    positions.iter().map(|position| position.as_slice().first_chunk().copied()).collect()
}

fn area(polygons: &[Vec<Vec<Position>>]) -> Option<Geometry> {
    let mut outline = Outline::default();
    for rings in polygons {
        outline.add_polygon(rings.iter().map(|ring| places(ring)).collect::<Option<_>>()?);
    }
    Some(Geometry::area(outline))
}

/// Every property that any feature has, and the features' own `id` unless a property is called so.
fn attributes(file: &File, features: &[Feature]) -> Result<Vec<Attribute>> {
    let properties = features.iter().filter_map(|feature| feature.properties.as_ref());
    let names: IndexSet<&String> = properties.flat_map(|properties| properties.keys()).collect();
    let cells = names.len() as f64 * features.len() as f64;
    file.require_memory(cells * size_of::<Value>() as f64, "the table of these properties")?;

    let mut attributes = Vec::new();
    let has_id_property = names.iter().any(|name| name.eq_ignore_ascii_case("id"));
    if !has_id_property && features.iter().all(|feature| feature.id.is_some()) {
        let ids = features.iter().flat_map(|feature| &feature.id).map(|id| match id {
            Id::String(text) => Value::Text(text.clone()),
            Id::Number(number) => number_value(number),
        });
        attributes.push(Attribute { name: "id".to_owned(), values: ids.collect() });
    }
    for name in names {
        let values = features.iter().map(|feature| feature.property(name).map_or(Value::Missing, value));
        attributes.push(Attribute { name: name.clone(), values: values.collect() });
    }
    Ok(attributes)
}

fn value(json: &Json) -> Value {
    match json {
        Json::Null => Value::Missing,
        Json::Bool(truth) => Value::Logical(*truth),
        Json::Number(number) => number_value(number),
        Json::String(text) => Value::Text(text.clone()),
        nested => Value::Text(nested.to_string()),
    }
}

fn number_value(number: &serde_json::Number) -> Value {
    number.as_i64().map(Value::Integer).or(number.as_f64().map(Value::Number)).unwrap_or(Value::Missing)
}
