//! Traces of products of G_k = A_k (I - B)^-1, for A_k = dB / d theta_k, from probe vectors.

use std::ops::Range;

use faer::Mat;

use super::engine::{Evaluation, LogDet};
use super::lanes::Lanes;
use super::route::Route;
use super::rows::Rows;
use super::scales::{Directions, Scales};
use super::series::Series;
use crate::numeric::describe::add_scaled;
use crate::numeric::simd::{prefetch, vectorised};
use crate::numeric::sparse::Sparse;
use crate::system::parallel::map_runs;

/// What one block of probes saw. Matrices have a row and a column for each parameter, and are stored by rows.
pub struct Sample {
    /// tr(G_k' G_l) - tr(A_k' A_l). The second is known exactly, and carries most of the noise.
    pub grams: Vec<Lanes>,
    /// tr(G_k G_l), or nothing where the walks supply it.
    pub squares: Vec<Lanes>,
    /// The parts of tr(G_k) and of the log-determinant that the walks leave out.
    pub missed: Vec<Lanes>,
    pub missed_log: Lanes,
}

/// What is known without probes.
pub struct KnownTraces {
    /// diag(G_k), as columns.
    pub diagonals: Mat<f64>,
    /// tr(G_k G_l), if the walks can be trusted for it.
    pub squares: Option<Mat<f64>>,
    /// tr(A_k' A_l).
    pub first_order_grams: Mat<f64>,
}

/// Asks a sample for the columns G_k X eta as well. With the residuals in lane 0 of its probes, they come
/// from the response less the errors' share of it, which stays accurate whatever the mean.
pub struct MeanLags<'a> {
    pub response: &'a [f64],
    pub columns: &'a mut Mat<f64>,
}

/// One node's entry of G_k z and of A_k z.
#[derive(Clone, Copy, Default)]
struct Image {
    whole: Lanes,
    first_order: Lanes,
}

/// What one run of nodes adds to a sample's `grams`.
struct GramsOfRun {
    run: Range<usize>,
    lower_triangle: Vec<Lanes>,
    /// Lane 0 of each G_k z, as columns.
    first_lanes: Mat<f64>,
}

pub struct Tracer<'a> {
    engine: &'a LogDet,
    scales: Scales<'a>,
    at: &'a Evaluation,
    directions: &'a Directions,
    b: Sparse,
}

impl<'a> Tracer<'a> {
    pub fn new(
        engine: &'a LogDet,
        scales: Scales<'a>,
        at: &'a Evaluation,
        directions: &'a Directions,
    ) -> Self {
        Self { engine, scales, at, directions, b: engine.scaled(scales) }
    }

    #[inline(always)]
    fn rows(&self) -> Rows<'_> {
        self.engine.rows(&self.b)
    }

    pub fn known_traces(&self) -> KnownTraces {
        let first_order_grams = self.first_order_grams();
        let Route::Walks { walks, blocks } = &self.engine.route else {
            return KnownTraces { diagonals: self.diagonals_from_flows(), squares: None, first_order_grams };
        };

        let mut traces = walks.traces(&self.scales.products(), self.directions);
        for (node, correction) in self.at.corrections.iter().enumerate() {
            for (k, slope) in self.directions.of(node).iter().enumerate() {
                traces.diagonals[(node, k)] += correction * slope;
            }
        }

        let squares = (*blocks == 0).then_some(traces.squares);
        KnownTraces { diagonals: traces.diagonals, squares, first_order_grams }
    }

    fn diagonals_from_flows(&self) -> Mat<f64> {
        let mut diagonals = Mat::zeros(self.b.size(), self.directions.count());
        let mut slopes = vec![0.0; self.directions.count()];

        for ((from, to, _), flow) in self.b.entries().zip(&self.at.flows) {
            self.directions.of_edge(from, to, &mut slopes);
            for (k, slope) in slopes.iter().enumerate() {
                diagonals[(from, k)] += flow * slope;
            }
        }
        diagonals
    }

    /// tr(A_k' A_l): the sum over edges of b^2 times the edge's two slopes.
    fn first_order_grams(&self) -> Mat<f64> {
        let count = self.directions.count();
        let on_rows = self.directions.on_rows;

        let mut upper_triangle = vec![0.0; count * count];
        let mut add_to_row = |k: usize, scale: f64, values: &[f64]| {
            add_scaled(&mut upper_triangle[k * count..][k..count], scale, &values[k..]);
        };

        let mut column_squares = vec![0.0; self.b.size()];
        let address = column_squares.as_ptr();
        let fetch = |j: usize| {
            prefetch(address, j);
            self.directions.prefetch_column(j);
        };

        // Pairs with a parameter of the rows are summed row by row.
        let mut weighted_slopes = vec![0.0; count];
        for (i, entries) in self.rows().iter_ahead(fetch) {
            let mut row_squares = 0.0;
            weighted_slopes.fill(0.0);
            for (j, b) in entries {
                row_squares += b * b;
                column_squares[j] += b * b;
                add_scaled(&mut weighted_slopes[on_rows..], b * b, &self.directions.of(j)[on_rows..]);
            }

            let own_slopes = &self.directions.of(i)[..on_rows];
            for (weighted, slope) in weighted_slopes.iter_mut().zip(own_slopes) {
                *weighted = row_squares * slope;
            }
            for (k, &slope) in own_slopes.iter().enumerate() {
                add_to_row(k, slope, &weighted_slopes);
            }
        }

        // Pairs of two parameters of the columns are summed column by column.
        for (j, squares) in column_squares.into_iter().enumerate() {
            let slopes = self.directions.of(j);
            for k in on_rows..count {
                add_to_row(k, squares * slopes[k], slopes);
            }
        }

        Mat::from_fn(count, count, |k, l| upper_triangle[k.min(l) * count + k.max(l)])
    }

    /// `None` if (I - B)^-1 is out of reach.
    pub fn sample(&self, probes: &[Lanes], mean_lags: Option<MeanLags<'_>>) -> Option<Sample> {
        let mut missed = vec![Lanes::default(); self.directions.count()];
        let mut missed_log = Lanes::default();
        let mut solved = match &self.engine.route {
            Route::Exact(_) => self.engine.solve(&self.b, self.at, probes)?,
            Route::Walks { walks, .. } => {
                let series = Series::new(self.rows(), probes, walks.longest)?;
                for (node, loops) in series.missed_loops().into_iter().enumerate() {
                    for (sum, &slope) in missed.iter_mut().zip(self.directions.of(node)) {
                        *sum += loops * slope;
                    }
                }
                missed_log = series.log_tail;
                series.total()
            }
        };

        if let Some(lags) = &mean_lags {
            for (solved, y) in solved.iter_mut().zip(lags.response) {
                solved.0[0] = y - solved.0[0];
            }
        }
        let grams = self.grams(probes, &solved, mean_lags.map(|lags| lags.columns));

        let walks_supply_squares = matches!(self.engine.route, Route::Walks { blocks: 0, .. });
        let squares = if walks_supply_squares { Vec::new() } else { self.squares(probes, &solved)? };
        Some(Sample { grams, squares, missed, missed_log })
    }

    /// (G_k z)' (G_l z) - (A_k z)' (A_l z), where `solved` is (I - B)^-1 z.
    fn grams(&self, z: &[Lanes], solved: &[Lanes], mean_lags: Option<&mut Mat<f64>>) -> Vec<Lanes> {
        let count = self.directions.count();
        let parts = map_runs(z.len(), |run| {
            vectorised(
                #[inline(always)]
                || self.grams_of_run(run, z, solved),
            )
        });

        if let Some(mean_lags) = mean_lags {
            *mean_lags = Mat::zeros(z.len(), count);
            for part in &parts {
                mean_lags.subrows_mut(part.run.start, part.run.len()).copy_from(&part.first_lanes);
            }
        }

        let total =
            |at: usize| parts.iter().fold(Lanes::default(), |sum, part| sum + part.lower_triangle[at]);
        by_rows(count, |k, l| total(k.max(l) * count + k.min(l)))
    }

    #[inline(always)]
    fn grams_of_run(&self, run: Range<usize>, z: &[Lanes], solved: &[Lanes]) -> GramsOfRun {
        let count = self.directions.count();
        let on_rows = self.directions.on_rows;
        let fetch = |j: usize| {
            prefetch(solved.as_ptr(), j);
            prefetch(z.as_ptr(), j);
            self.directions.prefetch_column(j);
        };

        let mut lower_triangle = vec![Lanes::default(); count * count];
        let mut first_lanes = Mat::zeros(run.len(), count);
        let mut images = vec![Image::default(); count];
        for (i, entries) in self.rows().within(run.clone()).iter_ahead(fetch) {
            // A parameter of the columns weighs each edge by its followee's slope.
            let mut row = Image::default();
            images[on_rows..].fill(Image::default());
            for (j, b) in entries {
                let edge = Image { whole: solved[j] * b, first_order: z[j] * b };
                row.whole += edge.whole;
                row.first_order += edge.first_order;
                for (image, &slope) in images[on_rows..].iter_mut().zip(&self.directions.of(j)[on_rows..]) {
                    image.whole += edge.whole * slope;
                    image.first_order += edge.first_order * slope;
                }
            }

            // A parameter of the rows weighs the whole row by the node's own.
            for (image, &slope) in images[..on_rows].iter_mut().zip(self.directions.of(i)) {
                *image = Image { whole: row.whole * slope, first_order: row.first_order * slope };
            }

            for (k, &image) in images.iter().enumerate() {
                for (sum, other) in lower_triangle[k * count..][..=k].iter_mut().zip(&images) {
                    *sum += image.whole * other.whole - image.first_order * other.first_order;
                }
                first_lanes[(i - run.start, k)] = image.whole.0[0];
            }
        }

        GramsOfRun { run, lower_triangle, first_lanes }
    }

    /// z' G_k G_l z, with one more solve for each l.
    fn squares(&self, z: &[Lanes], solved: &[Lanes]) -> Option<Vec<Lanes>> {
        let count = self.directions.count();
        let on_rows = self.directions.on_rows;
        let transposed_image = if on_rows < count { self.rows().multiply_transposed(z) } else { Vec::new() };

        let mut squares = vec![Lanes::default(); count * count];
        for l in 0..count {
            let image = if l < on_rows {
                self.times_slopes(&self.rows().multiply(solved), l)
            } else {
                self.rows().multiply(&self.times_slopes(solved, l))
            };
            let solved_again = self.engine.solve(&self.b, self.at, &image)?;

            let row = &mut squares[l * count..];
            self.add_weighted_products(0..on_rows, z, &self.rows().multiply(&solved_again), row);
            self.add_weighted_products(on_rows..count, &transposed_image, &solved_again, row);
        }

        Some(by_rows(count, |k, l| (squares[k * count + l] + squares[l * count + k]) * 0.5))
    }

    /// diag(slopes of the parameter) x.
    fn times_slopes(&self, x: &[Lanes], parameter: usize) -> Vec<Lanes> {
        x.iter().enumerate().map(|(node, &x)| x * self.directions.of(node)[parameter]).collect()
    }

    /// Adds a' diag(slopes of k) b to `sums[k]`, for each k among `parameters`.
    fn add_weighted_products(&self, parameters: Range<usize>, a: &[Lanes], b: &[Lanes], sums: &mut [Lanes]) {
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
}

/// A square matrix, one row after another.
fn by_rows(size: usize, entry: impl Fn(usize, usize) -> Lanes) -> Vec<Lanes> {
    (0..size * size).map(|at| entry(at / size, at % size)).collect()
}
