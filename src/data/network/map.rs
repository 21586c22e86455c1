//! A network from a map: its features joined to the nodes, then tied by borders or by distances.

use std::sync::Arc;

use super::places::from_places;
use super::settings::NetworkSource;
use super::summary;
use crate::data::dataset::Dataset;
use crate::data::file::{File, quoted};
use crate::data::ids::Ids;
use crate::data::join::{LEFT_OUT, Labels};
use crate::data::names::same_name;
use crate::data::shapes::{self, Geometry, Layer, Units};
use crate::error::{Error, Result};
use crate::network::Network;
use crate::network::coordinates::{Contiguity, Distance, Neighbours, contiguous_areas};
use crate::network::outline::{Outline, Outlines};
use crate::text::significant;

pub struct Map<'a> {
    pub file: File,
    source: &'a NetworkSource,
    neighbours: &'a Neighbours,
    layer: Layer,
}

impl<'a> Map<'a> {
    pub fn read(
        file: File,
        source: &'a NetworkSource,
        neighbours: &'a Neighbours,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let layer = shapes::read(&file, &file.bytes()?, notes)?;
        for (geometry, feature) in layer.geometries.iter().zip(1..) {
            let (kind, hint) = match geometry {
                Geometry::Other(kind) => (*kind, "a network needs a point or an area for each node"),
                Geometry::Point(_) if neighbours.contiguity().is_some() => {
                    ("a point, and has no border", "for points, use `nearest`, `band` or `inverse_distance`")
                }
                _ => continue,
            };
            return Err(file.error(format!("feature {feature} is {kind}")).hint(hint));
        }
        Ok(Self { file, source, neighbours, layer })
    }

    pub fn features(&self) -> usize {
        self.layer.geometries.len()
    }

    pub fn has_shape(&self, feature: usize) -> bool {
        self.layer.geometries[feature] != Geometry::Empty
    }

    /// The attributes as text.
    pub fn labels(&self) -> Vec<Labels> {
        let attributes = self.layer.attributes.iter();
        attributes
            .map(|attribute| Labels { name: attribute.name.clone(), values: attribute.texts() })
            .collect()
    }

    /// The features' ids, if they have an attribute called `name`.
    pub fn ids(&self, name: &str) -> Result<Option<Ids>> {
        let attributes = || self.layer.attributes.iter();
        let exact = attributes().find(|attribute| attribute.name == name);
        let Some(attribute) =
            exact.or_else(|| attributes().find(|attribute| same_name(&attribute.name, name)))
        else {
            return Ok(None);
        };

        let mut ids = Ids::default();
        for (id, feature) in attribute.texts().iter().zip(1..) {
            if id.is_empty() || ids.add(id, feature) as usize + 1 != feature {
                let cause = format!(
                    "feature {feature} has an empty or repeated {}, {}",
                    quoted(&attribute.name),
                    quoted(id)
                );
                let hint = "name the attribute that holds the ids with `id`, and merge the parts of a node into one feature";
                return Err(self.file.error(cause).hint(hint));
            }
        }
        Ok(Some(ids))
    }

    pub fn no_attribute(&self, name: &str) -> Error {
        let names = self.layer.attributes.iter().map(|attribute| &attribute.name);
        self.file.error(format!("the features have no attribute {}", quoted(name))).suggest(name, names)
    }

    /// `nodes` gives the position in `data` of each feature. Every node has a feature with a shape.
    pub fn into_network(
        mut self,
        nodes: &[u32],
        data: &mut Dataset,
        notes: &mut Vec<String>,
    ) -> Result<Network> {
        let mut outlines = vec![Outline::default(); data.nodes()];
        let mut points = vec![None; data.nodes()];
        let geometries = std::mem::take(&mut self.layer.geometries);
        for (geometry, &node) in geometries.into_iter().zip(nodes).filter(|&(_, &node)| node != LEFT_OUT) {
            match geometry {
                Geometry::Area(outline) => outlines[node as usize] = outline,
                Geometry::Point(point) => points[node as usize] = Some(point),
                Geometry::Empty | Geometry::Other(_) => {}
            }
        }

        let network = match self.neighbours.contiguity() {
            Some((rule, snap)) => self.by_borders(&outlines, rule, snap, data, notes)?,
            None => self.by_distances(&outlines, &points, data, notes)?,
        };
        if points.contains(&None) {
            let in_degrees = self.layer.units == Units::Degrees;
            data.outlines = Some(Arc::new(Outlines { shapes: outlines, in_degrees }));
        }
        Ok(network)
    }

    fn by_borders(
        &self,
        outlines: &[Outline],
        rule: Contiguity,
        snap: Option<f64>,
        data: &Dataset,
        notes: &mut Vec<String>,
    ) -> Result<Network> {
        let snap = snap.unwrap_or(self.layer.units.default_snap());
        let network = contiguous_areas(outlines, rule, snap)?;

        let origin =
            format!("{}, by {} with a `snap` of {}", self.file.name, self.neighbours, significant(snap, 3));
        notes.push(summary::size(&network, &origin, ["a node", "its neighbours"]));
        notes.push(summary::isolates(&network, data, "island"));
        Ok(network)
    }

    fn by_distances(
        &self,
        outlines: &[Outline],
        points: &[Option<[f64; 2]>],
        data: &mut Dataset,
        notes: &mut Vec<String>,
    ) -> Result<Network> {
        let usual = if self.layer.units == Units::Degrees { Distance::GreatCircle } else { Distance::Planar };
        let neighbours = self.neighbours.or_distance(usual);
        let is_on_globe = neighbours.distance() == Some(Distance::GreatCircle);
        if is_on_globe && matches!(self.layer.units, Units::Metres(_)) {
            let cause = format!("great circles need degrees, and {} is projected", self.file.name);
            return Err(Error::input(cause)
                .hint("leave `distance` out, and give any `within` in the map's units")
                .about("distance"));
        }

        let centroid = if is_on_globe { Outline::spherical_centroid } else { Outline::planar_centroid };
        let places =
            points.iter().zip(outlines).filter_map(|(point, outline)| point.or_else(|| centroid(outline)));
        let what = if points.contains(&None) { "centroids" } else { "points" };
        let origin = format!("the {what} of {}", self.file.name);
        from_places(places.collect(), &origin, &neighbours, self.source, data, notes)
    }
}
