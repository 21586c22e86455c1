//! ESRI Shapefiles: shapes in the `.shp`, with an index, attributes and a reference system beside it.

use std::io::Cursor;

use shapefile::record::traits::HasXY;
use shapefile::{PolygonRing, Shape, ShapeReader};

use super::dbase;
use super::layer::{Geometry, Layer};
use super::units::Units;
use crate::data::file::File;
use crate::error::Result;
use crate::network::outline::Outline;
use crate::text::count;

pub const MAGIC: &[u8] = &[0, 0, 0x27, 0x0a];
pub const SIDE_EXTENSIONS: [&str; 4] = ["shx", "dbf", "prj", "cpg"];

pub fn read(file: &File, bytes: &[u8], notes: &mut Vec<String>) -> Result<Layer> {
    if !file.name.to_lowercase().ends_with(".shp") {
        return Err(file.error("this is part of a shapefile").hint("name the `.shp` file, uncompressed"));
    }
    let table = file.beside("dbf")?.ok_or_else(|| {
        file.error("there is no `.dbf` file beside this shapefile")
            .hint("a shapefile is several files of one name: copy them all")
    })?;
    let records = dbase::read(&table, &table.bytes()?, file.spelling.encoding.as_deref(), notes)?;

    let shapes = geometries(file, bytes)?;
    if shapes.len() != records.deleted.len() {
        let shapes = count(shapes.len(), "shape");
        let rows = count(records.deleted.len(), "row");
        return Err(file
            .error(format!("this file has {shapes}, and {} has {rows}", table.name))
            .hint("one of them is damaged or was edited alone: export the map again"));
    }
    let deleted = records.deleted.iter().filter(|&&deleted| deleted).count();
    if deleted > 0 {
        notes.push(format!("Left out: {} that {} marks as deleted.", count(deleted, "feature"), table.name));
    }
    let kept = shapes.into_iter().zip(records.deleted).filter(|(_, deleted)| !deleted);

    let units = match file.beside("prj")? {
        Some(system) => Units::from_wkt(&String::from_utf8_lossy(&system.bytes()?)),
        None => Units::Unknown,
    };
    Ok(Layer { geometries: kept.map(|(shape, _)| shape).collect(), attributes: records.attributes, units })
}

fn geometries(file: &File, bytes: &[u8]) -> Result<Vec<Geometry>> {
    let damaged = |cause: shapefile::Error| file.error(format!("this shapefile is damaged: {cause}"));
    let Some(index) = file.beside("shx")? else {
        let mut reader = ShapeReader::new(Cursor::new(bytes)).map_err(damaged)?;
        return reader.iter_shapes().map(|shape| shape.map(geometry).map_err(damaged)).collect();
    };

    // After an edit, only the index says where each shape is, and they need not be in order.
    let mut reader = ShapeReader::with_shx(Cursor::new(bytes), index.bytes()?.as_slice()).map_err(damaged)?;
    let mut geometries = Vec::new();
    while let Some(shape) = reader.read_nth_shape(geometries.len()) {
        geometries.push(geometry(shape.map_err(damaged)?));
    }
    Ok(geometries)
}

fn geometry(shape: Shape) -> Geometry {
    match shape {
        Shape::NullShape => Geometry::Empty,
        Shape::Point(point) => Geometry::points(&places(&[point])),
        Shape::PointM(point) => Geometry::points(&places(&[point])),
        Shape::PointZ(point) => Geometry::points(&places(&[point])),
        Shape::Multipoint(set) => Geometry::points(&places(set.points())),
        Shape::MultipointM(set) => Geometry::points(&places(set.points())),
        Shape::MultipointZ(set) => Geometry::points(&places(set.points())),
        Shape::Polygon(polygon) => area(polygon.rings()),
        Shape::PolygonM(polygon) => area(polygon.rings()),
        Shape::PolygonZ(polygon) => area(polygon.rings()),
        Shape::Polyline(_) | Shape::PolylineM(_) | Shape::PolylineZ(_) => Geometry::Other("a line"),
        Shape::Multipatch(_) => Geometry::Other("a solid"),
    }
}

fn places(points: &[impl HasXY]) -> Vec<[f64; 2]> {
    points.iter().map(|point| [point.x(), point.y()]).collect()
}

/// In a shapefile, holes already wind against outer rings.
fn area<P: HasXY>(rings: &[PolygonRing<P>]) -> Geometry {
    Geometry::area(Outline { rings: rings.iter().map(|ring| places(ring.points())).collect() })
}
