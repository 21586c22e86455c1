//! Telling the kinds of map apart, and the checks that all of them share.

use std::path::{Path, PathBuf};

use polars::prelude::DataFrame;

use super::layer::{Attribute, Layer};
use super::{geojson, geopackage, shapefile};
use crate::data::file::{File, guarded};
use crate::error::{Result, require};
use crate::system::access::admit_input;

/// Past this, the products of coordinates in a centroid would overflow.
const LARGEST_COORDINATE: f64 = 1e100;

pub fn is_map(bytes: &[u8]) -> bool {
    bytes.starts_with(shapefile::MAGIC) || bytes.starts_with(geopackage::MAGIC) || geojson::is_geojson(bytes)
}

/// The files that are read along with `path`, relative to `folder` as it is.
pub fn side_files(folder: &Path, path: &Path) -> Vec<PathBuf> {
    if !path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("shp")) {
        return Vec::new();
    }
    // One that may not be opened is listed too, so that hashing it gives the refusal.
    let is_there = |side: &PathBuf| admit_input(&folder.join(side)).is_err() || folder.join(side).exists();
    let in_either_case = |extension: &&str| {
        let spellings = [path.with_extension(extension), path.with_extension(extension.to_uppercase())];
        spellings.into_iter().find(is_there)
    };
    shapefile::SIDE_EXTENSIONS.iter().filter_map(in_either_case).collect()
}

pub fn read(file: &File, bytes: &[u8], notes: &mut Vec<String>) -> Result<Layer> {
    let is_package = bytes.starts_with(geopackage::MAGIC);
    require(is_package || file.spelling.sheet.is_none(), "sheet", "does not apply to a map of one layer")?;

    let mut own_notes = Vec::new();
    let layer = guarded(file, || {
        if is_package {
            geopackage::read(file, bytes, &mut own_notes)
        } else if bytes.starts_with(shapefile::MAGIC) {
            shapefile::read(file, bytes, &mut own_notes)
        } else if geojson::is_geojson(bytes) || file.extension().ends_with("json") {
            geojson::read(file, bytes, &mut own_notes)
        } else {
            Err(file
                .error("this is not a shapefile, a GeoPackage or a GeoJSON `FeatureCollection`")
                .hint("unpack an archive first; from any other kind of map, export a GeoPackage"))
        }
    })?;

    // One map is often both the table and the network.
    own_notes.retain(|note| !notes.contains(note));
    notes.append(&mut own_notes);

    if layer.geometries.is_empty() {
        return Err(file.error("this map has no features"));
    }
    let is_usable = |vertex: [f64; 2]| vertex.iter().all(|coordinate| coordinate.abs() < LARGEST_COORDINATE);
    if let Some(feature) = layer.geometries.iter().position(|geometry| !geometry.all_vertices(is_usable)) {
        return Err(
            file.error(format!("feature {} has a coordinate that is not a usable number", feature + 1))
        );
    }
    Ok(layer)
}

/// A map as a table, with a row for each feature.
pub fn attributes(file: &File, bytes: &[u8], notes: &mut Vec<String>) -> Result<DataFrame> {
    let layer = read(file, bytes, notes)?;
    let columns = layer.attributes.iter().map(Attribute::column).collect();
    DataFrame::new(layer.geometries.len(), columns)
        .map_err(|cause| file.error(format!("these attributes do not make a table: {cause}")))
}
