//! Maps: Shapefiles, GeoPackages and GeoJSON.

mod dbase;
mod geojson;
mod geopackage;
mod layer;
mod read;
mod shapefile;
mod units;
mod wkb;

pub use layer::{Geometry, Layer};
pub use read::{attributes, is_map, read, side_files};
pub use units::Units;
