//! Queen and rook contiguity, as spdep's `poly2nb` defines them: two areas are neighbours if one
//! pair of their vertices, or for rook two pairs, lie within a snapping distance.

use std::ops::Range;

use foldhash::HashMap;

use crate::error::{Error, Result, require};
use crate::network::Network;
use crate::network::outline::Outline;
use crate::system::limits::require_memory;

/// On a real map a vertex is near a few others. Far more means a `snap` in the wrong units.
const MOST_COMPARISONS_PER_VERTEX: usize = 200;
const ALWAYS_ALLOWED_COMPARISONS: usize = 20_000_000;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Contiguity {
    Queen,
    Rook,
}

struct Vertex {
    /// The plane is cut into upright strips wider than `snap`, numbered from left to right.
    strip: i64,
    x: f64,
    y: f64,
    area: u32,
}

/// The network of areas that touch. It costs one sort of the vertices.
pub fn contiguous_areas(areas: &[Outline], rule: Contiguity, snap: f64) -> Result<Network> {
    require(snap.is_finite() && snap >= 0.0, "snap", "must be 0 or more")?;
    let vertices = sorted_vertices(areas, snap)?;

    let mut comparisons = 0;
    each_window(&vertices, snap, |_, window| comparisons += window.len());
    if comparisons > ALWAYS_ALLOWED_COMPARISONS + MOST_COMPARISONS_PER_VERTEX * vertices.len() {
        let cause =
            format!("a vertex of this map is near more than {MOST_COMPARISONS_PER_VERTEX} others on average");
        let hint = "make `snap` smaller, as it is in the map's units, and keep one copy of each area";
        return Err(Error::input(cause).hint(hint).about("snap"));
    }

    let mut shared_vertices: HashMap<(u32, u32), u8> = HashMap::default();
    each_window(&vertices, snap, |vertex, window| {
        for other in &vertices[window] {
            if other.area != vertex.area && libm::hypot(other.x - vertex.x, other.y - vertex.y) <= snap {
                let pair = (vertex.area.min(other.area), vertex.area.max(other.area));
                let shared = shared_vertices.entry(pair).or_default();
                *shared = shared.saturating_add(1);
            }
        }
    });

    let needed = match rule {
        Contiguity::Queen => 1,
        Contiguity::Rook => 2,
    };
    let pairs = shared_vertices.into_iter().filter(|&(_, shared)| shared >= needed).map(|(pair, _)| pair);
    Ok(Network::from_edges(areas.len(), pairs.collect(), false))
}

/// By strip, and from bottom to top within each.
fn sorted_vertices(areas: &[Outline], snap: f64) -> Result<Vec<Vertex>> {
    let all = areas.iter().flat_map(Outline::vertices);
    let total = all.clone().count();
    require_memory((total * size_of::<Vertex>()) as f64, "finding the borders of this map")?;

    // Strips stay wide enough for rounding never to put two near vertices two strips apart.
    let farthest = all.map(|[x, _]| x.abs()).fold(0.0, f64::max);
    let width = (2.0 * snap).max(1e-12 * farthest).max(f64::MIN_POSITIVE);

    let mut vertices = Vec::with_capacity(total);
    for (outline, area) in areas.iter().zip(0..) {
        // A ring ends where it starts. As `poly2nb` does for sf objects, only an area's first
        // ring is spared that repeat.
        for [x, y] in outline.vertices().skip(1) {
            vertices.push(Vertex { strip: (x / width).floor() as i64, x, y, area });
        }
    }
    vertices.sort_unstable_by(|a, b| a.strip.cmp(&b.strip).then(a.y.total_cmp(&b.y)));
    Ok(vertices)
}

/// Offers each vertex the later ones that may be within `snap`: those of about its height, in its
/// own strip and in the next.
fn each_window(vertices: &[Vertex], snap: f64, mut visit: impl FnMut(&Vertex, Range<usize>)) {
    // Each of these bounds only ever moves forward.
    let mut own_end = 0;
    let mut next = 0..0;
    let advance = |bound: &mut usize, strip: i64, is_passed: &dyn Fn(f64) -> bool| {
        let is_before = |other: &Vertex| other.strip < strip || (other.strip == strip && is_passed(other.y));
        while vertices.get(*bound).is_some_and(is_before) {
            *bound += 1;
        }
    };

    for (position, vertex) in vertices.iter().enumerate() {
        advance(&mut own_end, vertex.strip, &|y| y - vertex.y <= snap);
        visit(vertex, position + 1..own_end);

        advance(&mut next.start, vertex.strip + 1, &|y| vertex.y - y > snap);
        advance(&mut next.end, vertex.strip + 1, &|y| y - vertex.y <= snap);
        visit(vertex, next.clone());
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    fn triangle(corners: &[(i8, i8)]) -> Outline {
        let ring = corners.iter().chain(&corners[..1]).map(|&(x, y)| [f64::from(x), f64::from(y)]);
        Outline { rings: vec![ring.collect()] }
    }

    proptest! {
        #![proptest_config(seeded(60))]
        #[test]
        fn the_sweep_agrees_with_comparing_all_vertices(
            corners in prop::collection::vec(prop::collection::vec((-6..6i8, -6..6i8), 3), 2..20),
            snap in prop::sample::select([0.0, 1e-8, 1.0, 1.5, 2.0].as_slice()),
        ) {
            let areas = Vec::from_iter(corners.iter().map(|corners| triangle(corners)));
            let queen = contiguous_areas(&areas, Contiguity::Queen, snap).unwrap();
            let rook = contiguous_areas(&areas, Contiguity::Rook, snap).unwrap();

            for i in 0..areas.len() {
                for j in (0..areas.len()).filter(|&j| j != i) {
                    let pairs = corners[i].iter().flat_map(|a| corners[j].iter().map(move |b| (a, b)));
                    let gaps = pairs.map(|(a, b)| f64::from(a.0 - b.0).hypot(f64::from(a.1 - b.1)));
                    let shared = gaps.filter(|&gap| gap <= snap).count();
                    prop_assert_eq!(queen.get(i, j) == 1.0, shared >= 1);
                    prop_assert_eq!(rook.get(i, j) == 1.0, shared >= 2);
                }
            }
        }
    }

    #[test]
    fn a_snap_that_spans_the_map_is_refused() {
        let areas = vec![triangle(&[(0, 0), (1, 0), (0, 1)]); 3000];
        let refusal = contiguous_areas(&areas, Contiguity::Queen, 1000.0).unwrap_err();
        assert!(refusal.to_string().contains("make `snap` smaller"));
    }
}
