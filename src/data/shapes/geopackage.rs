//! GeoPackages: SQLite databases with a table for each layer.

use std::collections::BTreeSet;

use rusqlite::Connection;
use rusqlite::types::ValueRef;

use super::layer::{Attribute, Geometry, Layer, Value};
use super::units::Units;
use super::wkb;
use crate::data::file::{File, quoted};
use crate::error::{Error, Result};
use crate::text::examples;

pub const MAGIC: &[u8] = b"SQLite format 3\0";
/// Where the header says whether the database has a write-ahead log, as one in memory cannot.
const JOURNAL_MODE: std::ops::Range<usize> = 18..20;

/// A layer as the package's own tables describe it.
struct Listing {
    table: String,
    geometry_column: String,
    units: Units,
}

/// The file's `sheet` names the layer.
pub fn read(file: &File, bytes: &[u8], notes: &mut Vec<String>) -> Result<Layer> {
    let damaged = |cause: rusqlite::Error| file.error(format!("this is not a whole GeoPackage: {cause}"));
    let database = open(bytes).map_err(damaged)?;
    let listings = listings(&database).map_err(damaged)?;
    let listing = choose(file, &listings, notes)?;
    let features = features(&database, listing).map_err(damaged)?;

    for name in &features.binary_columns {
        notes.push(format!("Not read: {} in {}, a binary column.", quoted(name), file.name));
    }
    let whole = |(geometry, row): (Option<Geometry>, usize)| {
        geometry.ok_or_else(|| file.error_at(row, "this feature's geometry is damaged"))
    };
    let geometries = features.geometries.into_iter().zip(1..).map(whole).collect::<Result<_>>()?;
    Ok(Layer { geometries, attributes: features.attributes, units: listing.units })
}

/// A copy in memory, so that what is read is what was hashed, and nothing is written beside it.
fn open(bytes: &[u8]) -> rusqlite::Result<Connection> {
    let mut copy = bytes.to_vec();
    if let Some(mode) = copy.get_mut(JOURNAL_MODE) {
        mode.fill(1);
    }
    let mut database = Connection::open_in_memory()?;
    database.deserialize_read_exact("main", copy.as_slice(), copy.len(), true)?;
    Ok(database)
}

/// Views are left out: one is a query, which might never end.
fn listings(database: &Connection) -> rusqlite::Result<Vec<Listing>> {
    let mut query = database.prepare(
        "SELECT layer.table_name, layer.column_name, layer.srs_id, system.definition
         FROM gpkg_geometry_columns AS layer LEFT JOIN gpkg_spatial_ref_sys AS system USING (srs_id)
         WHERE lower(layer.table_name) IN (SELECT lower(name) FROM sqlite_master WHERE type = 'table')
         ORDER BY layer.rowid",
    )?;
    let listings = query.query_map([], |row| {
        // The systems 0 and -1 stand for none.
        let is_defined = row.get::<_, i64>(2)? > 0;
        let definition = row.get::<_, Option<String>>(3)?.filter(|_| is_defined);
        let units = definition.map_or(Units::Unknown, |wkt| Units::from_wkt(&wkt));
        Ok(Listing { table: row.get(0)?, geometry_column: row.get(1)?, units })
    })?;
    listings.collect()
}

fn choose<'a>(file: &File, listings: &'a [Listing], notes: &mut Vec<String>) -> Result<&'a Listing> {
    let names = || listings.iter().map(|listing| &listing.table);
    let Some(wanted) = &file.spelling.sheet else {
        return match listings {
            [] => Err(file.error("this GeoPackage has no layer of features")),
            [only] => Ok(only),
            _ => Err(file
                .error(format!("this file has the layers {}", examples(names().map(|name| quoted(name)), 8)))
                .hint("name one with `sheet`")),
        };
    };

    let by_position = || listings.get(wanted.parse::<usize>().ok()?.checked_sub(1)?);
    let found =
        listings.iter().find(|listing| listing.table.eq_ignore_ascii_case(wanted)).or_else(by_position);
    let listing = found.ok_or_else(|| {
        Error::setting("sheet", format!("names no layer of {}", file.name)).suggest(wanted, names())
    })?;
    if listings.len() > 1 {
        notes.push(format!("Of the layers of {}, {} was read.", file.name, quoted(&listing.table)));
    }
    Ok(listing)
}

#[derive(Default)]
struct Features {
    /// `None` for one that is damaged.
    geometries: Vec<Option<Geometry>>,
    attributes: Vec<Attribute>,
    binary_columns: BTreeSet<String>,
}

fn features(database: &Connection, listing: &Listing) -> rusqlite::Result<Features> {
    let table = listing.table.replace('"', "\"\"");
    let mut query = database.prepare(&format!("SELECT * FROM \"{table}\" ORDER BY rowid"))?;
    let geometry_column = query.column_index(&listing.geometry_column)?;

    let mut features = Features::default();
    let mut positions = Vec::new();
    for (position, name) in query.column_names().enumerate() {
        // `fid` is the database's own count of rows.
        if position != geometry_column && name != "fid" {
            positions.push(position);
            features.attributes.push(Attribute { name: name.to_owned(), values: Vec::new() });
        }
    }

    let mut rows = query.query([])?;
    while let Some(row) = rows.next()? {
        features.geometries.push(match row.get_ref(geometry_column)? {
            ValueRef::Null => Some(Geometry::Empty),
            ValueRef::Blob(blob) => wkb::geometry(blob),
            _ => None,
        });
        for (attribute, &position) in features.attributes.iter_mut().zip(&positions) {
            match row.get_ref(position)? {
                ValueRef::Null => attribute.values.push(Value::Missing),
                ValueRef::Integer(number) => attribute.values.push(Value::Integer(number)),
                ValueRef::Real(number) => attribute.values.push(Value::Number(number)),
                ValueRef::Text(text) => {
                    attribute.values.push(Value::Text(String::from_utf8_lossy(text).into()))
                }
                ValueRef::Blob(_) => _ = features.binary_columns.insert(attribute.name.clone()),
            }
        }
    }
    features.attributes.retain(|attribute| !features.binary_columns.contains(&attribute.name));
    Ok(features)
}
