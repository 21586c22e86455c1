//! Traces of products of G_k = (dB / d theta_k) (I - B)^-1, from probe vectors (Hutchinson, 1989).

use std::array::from_fn;

use faer::Mat;
use rand::Rng;

use super::lanes::{LANES, Lanes, Rows};
use super::series::Series;
use super::{Evaluation, LogDet, Route, Scales};
use crate::numeric::random::stream;
use crate::numeric::simd::{prefetch, vectorised};
use crate::numeric::sparse::Sparse;

/// The probes in a block. Lane 0 is kept for the residuals.
pub const PROBES: usize = LANES - 1;

/// How the parameters move B: the first ones scale its rows and the rest its columns.
pub struct Directions {
    /// Node by node, the derivative of the log of that node's scale by each parameter.
    slopes: Vec<f64>,
    on_rows: usize,
    count: usize,
}

impl Directions {
    pub fn new(nodes: usize, on_rows: usize, count: usize, slope: impl Fn(usize, usize) -> f64) -> Self {
        let mut slopes = Vec::with_capacity(nodes * count);
        (0..nodes).for_each(|node| slopes.extend((0..count).map(|k| slope(node, k))));
        Self { slopes, on_rows, count }
    }

    pub fn count(&self) -> usize {
        self.count
    }

    #[inline(always)]
    fn of(&self, node: usize) -> &[f64] {
        &self.slopes[node * self.count..][..self.count]
    }

    #[inline(always)]
    fn prefetch_column(&self, node: usize) {
        if self.on_rows < self.count {
            prefetch(self.slopes.as_ptr(), node * self.count + self.on_rows);
            prefetch(self.slopes.as_ptr(), (node + 1) * self.count - 1);
        }
    }

    /// The derivatives of the log of one entry of B.
    #[inline(always)]
    pub(super) fn of_edge(&self, from: usize, to: usize, slopes: &mut [f64]) {
        slopes[..self.on_rows].copy_from_slice(&self.of(from)[..self.on_rows]);
        slopes[self.on_rows..].copy_from_slice(&self.of(to)[self.on_rows..]);
    }
}

/// Random signs that depend on the block's number alone, so that a fit needs no seed.
pub fn random_probes(nodes: usize, block: usize) -> Vec<Lanes> {
    let mut bits = vec![0u8; nodes];
    stream(&[b"probes", &(block as u64).to_le_bytes()]).fill_bytes(&mut bits);
    let sign = |bits: u8, lane| if lane == 0 { 0.0 } else { f64::from((bits >> lane) & 1) * 2.0 - 1.0 };
    bits.into_iter().map(|bits| Lanes(from_fn(|lane| sign(bits, lane)))).collect()
}

/// Columns of the identity. Summed over all blocks, they give exact traces.
pub fn unit_probes(nodes: usize, block: usize) -> Vec<Lanes> {
    let mut probes = vec![Lanes::default(); nodes];
    probes.iter_mut().skip(block * PROBES).zip(1..LANES).for_each(|(node, lane)| node.0[lane] = 1.0);
    probes
}

/// What one block of probes saw. Matrices are d by d, by rows, with A_k = dB / d theta_k.
pub struct Sample {
    /// tr(G_k' G_l) - tr(A_k' A_l). The second is known exactly, and carries most of the noise.
    pub grams: Vec<Lanes>,
    /// tr(G_k G_l), or nothing where the walks supply it.
    pub squares: Vec<Lanes>,
    /// The parts of tr(G_k) and of the log-determinant that the walks leave out.
    pub missed: Vec<Lanes>,
    pub missed_log: Lanes,
}

pub struct Tracer<'a> {
    engine: &'a LogDet,
    at: &'a Evaluation,
    directions: &'a Directions,
    b: Sparse,
}

impl<'a> Tracer<'a> {
    pub fn new(
        engine: &'a LogDet,
        scales: Scales<'_>,
        at: &'a Evaluation,
        directions: &'a Directions,
    ) -> Self {
        Self { engine, at, directions, b: engine.scaled(scales) }
    }

    #[inline(always)]
    fn rows(&self) -> Rows<'_> {
        self.engine.rows(&self.b)
    }

    /// diag(G_k) as columns, and tr(G_k G_l) if the walks can be trusted for it.
    pub fn diagonals(&self, scales: Scales<'_>) -> (Mat<f64>, Option<Mat<f64>>) {
        let (n, d) = (self.b.size(), self.directions.count);
        let Route::Walks(walks, blocks) = &self.engine.route else {
            let (mut diagonals, mut step) = (Mat::zeros(n, d), vec![0.0; d]);
            for ((from, to, _), flow) in self.b.entries().zip(&self.at.flows) {
                self.directions.of_edge(from, to, &mut step);
                (0..d).for_each(|k| diagonals[(from, k)] += flow * step[k]);
            }
            return (diagonals, None);
        };
        let (mut diagonals, squares) = walks.traces(&scales.products(), self.directions);
        for (node, missed) in self.at.corrections.iter().enumerate() {
            (0..d).for_each(|k| diagonals[(node, k)] += missed * self.directions.of(node)[k]);
        }
        (diagonals, (*blocks == 0).then_some(squares))
    }

    /// tr(A_k' A_l).
    pub fn first_order_grams(&self) -> Mat<f64> {
        let (n, d, on_rows) = (self.b.size(), self.directions.count, self.directions.on_rows);
        let (mut grams, mut row, mut columns) = (vec![0.0; d * d], vec![0.0; d], vec![0.0; n]);
        let mut add = |k: usize, scale: f64, values: &[f64]| {
            grams[k * d..][..d].iter_mut().zip(values).skip(k).for_each(|(sum, value)| *sum += scale * value);
        };
        let first = columns.as_ptr();
        let soon = |j: usize| {
            prefetch(first, j);
            self.directions.prefetch_column(j);
        };
        for (i, entries) in self.rows().iter_ahead(soon) {
            let (own, mut total) = (self.directions.of(i), 0.0);
            row.fill(0.0);
            for (j, b) in entries {
                total += b * b;
                columns[j] += b * b;
                let theirs = &self.directions.of(j)[on_rows..];
                row[on_rows..].iter_mut().zip(theirs).for_each(|(sum, slope)| *sum += b * b * slope);
            }
            (0..on_rows).for_each(|k| row[k] = total * own[k]);
            (0..on_rows).for_each(|k| add(k, own[k], &row));
        }
        for (j, total) in columns.into_iter().enumerate() {
            let own = self.directions.of(j);
            (on_rows..d).for_each(|k| add(k, total * own[k], own));
        }
        Mat::from_fn(d, d, |k, l| grams[k.min(l) * d + k.max(l)])
    }

    /// With the residuals in lane 0 of `z`, `lags` receives the columns G_k X eta. They come from
    /// the response less the errors' share of it, which stays accurate whatever the mean.
    pub fn sample(&self, z: &[Lanes], lags: Option<(&[f64], &mut Mat<f64>)>) -> Option<Sample> {
        let d = self.directions.count;
        let (mut missed, mut missed_log) = (vec![Lanes::default(); d], Lanes::default());
        let (mut x, needs_squares) = match &self.engine.route {
            Route::Walks(walks, blocks) => {
                let series = Series::new(self.rows(), z, walks.longest)?;
                for (node, loops) in series.missed_loops(self.rows(), z).into_iter().enumerate() {
                    missed
                        .iter_mut()
                        .zip(self.directions.of(node))
                        .for_each(|(sum, &slope)| *sum += loops * slope);
                }
                missed_log = series.log_tail;
                (series.total(), *blocks > 0)
            }
            Route::Exact(_) => (self.engine.solve(&self.b, self.at, z)?, true),
        };
        let lags = lags.map(|(response, lags)| {
            x.iter_mut().zip(response).for_each(|(x, y)| x.0[0] = y - x.0[0]);
            lags
        });
        let grams = vectorised(
            #[inline(always)]
            || self.grams(z, &x, lags),
        );
        let squares = if needs_squares { self.squares(z, &x)? } else { Vec::new() };
        Some(Sample { grams, squares, missed, missed_log })
    }

    /// Adds a' diag(slopes of k) b to `sums[k]`.
    fn weigh(&self, parameters: std::ops::Range<usize>, a: &[Lanes], b: &[Lanes], sums: &mut [Lanes]) {
        vectorised(
            #[inline(always)]
            || {
                for (node, (&a, &b)) in a.iter().zip(b).enumerate() {
                    let slopes = &self.directions.of(node)[parameters.clone()];
                    for (sum, &slope) in sums[parameters.clone()].iter_mut().zip(slopes) {
                        *sum += a * b * slope;
                    }
                }
            },
        );
    }

    #[inline(always)]
    fn grams(&self, z: &[Lanes], x: &[Lanes], mut lags: Option<&mut Mat<f64>>) -> Vec<Lanes> {
        let (d, on_rows, zero) = (self.directions.count, self.directions.on_rows, Lanes::default());
        // Row i of G_k z and of A_k z.
        let (mut grams, mut images) = (vec![zero; d * d], vec![(zero, zero); d]);
        let soon = |j: usize| {
            prefetch(x.as_ptr(), j);
            prefetch(z.as_ptr(), j);
            self.directions.prefetch_column(j);
        };
        for (i, entries) in self.rows().iter_ahead(soon) {
            let (mut bx, mut bz) = (zero, zero);
            images[on_rows..].fill((zero, zero));
            for (j, b) in entries {
                let (x, z) = (x[j] * b, z[j] * b);
                bx += x;
                bz += z;
                for (image, &slope) in images[on_rows..].iter_mut().zip(&self.directions.of(j)[on_rows..]) {
                    image.0 += x * slope;
                    image.1 += z * slope;
                }
            }
            for (image, &slope) in images[..on_rows].iter_mut().zip(self.directions.of(i)) {
                *image = (bx * slope, bz * slope);
            }
            for (k, &(g, a)) in images.iter().enumerate() {
                for (sum, other) in grams[k * d..][..=k].iter_mut().zip(&images) {
                    *sum += g * other.0 - a * other.1;
                }
                if let Some(lags) = &mut lags {
                    lags[(i, k)] = g.0[0];
                }
            }
        }
        (0..d * d).map(|at| grams[(at / d).max(at % d) * d + (at / d).min(at % d)]).collect()
    }

    /// z' G_k G_l z, with one more solve for each l.
    fn squares(&self, z: &[Lanes], x: &[Lanes]) -> Option<Vec<Lanes>> {
        let (d, on_rows) = (self.directions.count, self.directions.on_rows);
        let scaled = |x: &[Lanes], l: usize| -> Vec<Lanes> {
            x.iter().enumerate().map(|(node, &x)| x * self.directions.of(node)[l]).collect()
        };
        let back = if on_rows < d { self.rows().scatter(z) } else { Vec::new() };
        let mut squares = vec![Lanes::default(); d * d];
        for l in 0..d {
            let image = if l < on_rows {
                scaled(&self.rows().multiply(x), l)
            } else {
                self.rows().multiply(&scaled(x, l))
            };
            let solved = self.engine.solve(&self.b, self.at, &image)?;
            self.weigh(0..on_rows, z, &self.rows().multiply(&solved), &mut squares[l * d..]);
            self.weigh(on_rows..d, &back, &solved, &mut squares[l * d..]);
        }
        Some((0..d * d).map(|at| (squares[at] + squares[at % d * d + at / d]) * 0.5).collect())
    }
}
