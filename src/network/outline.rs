//! The outlines of areas, and their centroids.

/// The outlines of a dataset's nodes, for maps.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Outlines {
    /// One for each node, in the dataset's order.
    pub shapes: Vec<Outline>,
    /// The coordinates are longitude and latitude.
    pub in_degrees: bool,
}

/// The closed rings of all the parts of one area. A hole winds against the ring around it.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Outline {
    pub rings: Vec<Vec<[f64; 2]>>,
}

impl Outline {
    /// Adds a part that is given as its outer ring and then its holes, however they wind.
    pub fn add_polygon(&mut self, rings: Vec<Vec<[f64; 2]>>) {
        for (position, mut ring) in rings.into_iter().enumerate() {
            let is_hole = position > 0;
            if (twice_signed_area(&ring) > 0.0) == is_hole {
                ring.reverse();
            }
            self.rings.push(ring);
        }
    }

    pub fn vertices(&self) -> impl Iterator<Item = [f64; 2]> + Clone {
        self.rings.iter().flatten().copied()
    }

    fn sides(&self) -> impl Iterator<Item = ([f64; 2], [f64; 2])> {
        self.rings.iter().flat_map(|ring| ring.windows(2)).map(|side| (side[0], side[1]))
    }

    /// The centre of mass in the plane; the first vertex if there is no area.
    pub fn planar_centroid(&self) -> Option<[f64; 2]> {
        // Measuring from a vertex keeps the digits that large coordinates would cancel.
        let origin = self.vertices().next()?;
        let mut twice_area = 0.0;
        let mut moment = [0.0; 2];
        for (start, end) in self.sides() {
            let triangle = twice_triangle(origin, start, end);
            twice_area += triangle;
            for axis in 0..2 {
                moment[axis] += triangle * ((start[axis] - origin[axis]) + (end[axis] - origin[axis]));
            }
        }

        if twice_area == 0.0 {
            return Some(origin);
        }
        Some([0, 1].map(|axis| origin[axis] + moment[axis] / (3.0 * twice_area)))
    }

    /// The centre of mass on the globe, which is right across the date line too. By Stokes's
    /// theorem it lies along the sum of each side's unit normal times its arc.
    pub fn spherical_centroid(&self) -> Option<[f64; 2]> {
        let first = self.vertices().next()?;
        if self.rings.iter().all(|ring| twice_signed_area(ring) == 0.0) {
            return Some(first);
        }

        let mut moment = [0.0; 3];
        let mut vertex_sum = [0.0; 3];
        for (start, end) in self.sides() {
            let [start, end] = [start, end].map(on_unit_sphere);
            let normal = cross(start, [0, 1, 2].map(|axis| end[axis] - start[axis]));
            let sine = dot(normal, normal).sqrt();
            if sine == 0.0 {
                continue;
            }
            let arc = libm::atan2(sine, dot(start, end));
            for axis in 0..3 {
                moment[axis] += normal[axis] * arc / sine;
                vertex_sum[axis] += start[axis];
            }
        }

        // Rings that wind clockwise give the opposite point of the globe.
        let sign = dot(moment, vertex_sum).signum();
        let [x, y, z] = moment.map(|component| sign * component);
        Some([libm::atan2(y, x).to_degrees(), libm::atan2(z, libm::hypot(x, y)).to_degrees()])
    }
}

pub fn on_unit_sphere([longitude, latitude]: [f64; 2]) -> [f64; 3] {
    let (sin_longitude, cos_longitude) = libm::sincos(longitude.to_radians());
    let (sin_latitude, cos_latitude) = libm::sincos(latitude.to_radians());
    [cos_latitude * cos_longitude, cos_latitude * sin_longitude, sin_latitude]
}

/// Positive if the ring winds anticlockwise.
fn twice_signed_area(ring: &[[f64; 2]]) -> f64 {
    ring.windows(2).map(|side| twice_triangle(ring[0], side[0], side[1])).sum()
}

fn twice_triangle(origin: [f64; 2], a: [f64; 2], b: [f64; 2]) -> f64 {
    (a[0] - origin[0]) * (b[1] - origin[1]) - (b[0] - origin[0]) * (a[1] - origin[1])
}

fn cross(a: [f64; 3], b: [f64; 3]) -> [f64; 3] {
    [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
}

fn dot(a: [f64; 3], b: [f64; 3]) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;

    fn square(left: f64, bottom: f64, side: f64) -> Vec<[f64; 2]> {
        let corners = [[0.0, 0.0], [side, 0.0], [side, side], [0.0, side], [0.0, 0.0]];
        corners.map(|[x, y]| [left + x, bottom + y]).to_vec()
    }

    #[test]
    fn a_hole_takes_its_mass_away() {
        let mut outline = Outline::default();
        outline.add_polygon(vec![square(0.0, 0.0, 4.0), square(1.0, 1.0, 1.0)]);

        let [x, y] = outline.planar_centroid().unwrap();
        assert_close(x, (16.0 * 2.0 - 1.5) / 15.0, 1e-12);
        assert_close(y, x, 1e-12);
    }

    #[test]
    fn an_area_split_by_the_date_line_is_centred_on_it() {
        let mut outline = Outline::default();
        outline.add_polygon(vec![square(178.0, -1.0, 2.0)]);
        outline.add_polygon(vec![square(-180.0, -1.0, 2.0)]);

        let [longitude, latitude] = outline.spherical_centroid().unwrap();
        assert_close(longitude.abs(), 180.0, 1e-9);
        assert_close(latitude, 0.0, 1e-9);
    }
}
