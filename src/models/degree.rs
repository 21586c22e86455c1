//! `adjust: degree`: columns that let the mean of a response follow a node's numbers of ties.
//!
//! Active nodes have more ties and larger responses, which a model without these columns reads as
//! influence. They are indicators of strata of out-degree, and log(1 + degree) for each direction.

use std::ops::Range;
use std::sync::Arc;

use faer::Mat;
use schemars::JsonSchema;
use serde::Deserialize;

use crate::data::Dataset;
use crate::error::Result;
use crate::formula::Design;
use crate::numeric::dense::restricted;
use crate::numeric::describe::dot;
use crate::numeric::least_squares::LeastSquares;
use crate::text::count;

/// Out-degree 0, 1, 2-3, 4-7, 8-15, 16-31, and 32 or more.
const BINS: usize = 7;
/// A stratum with fewer nodes joins its neighbour.
const SMALLEST_STRATUM: usize = 10;
/// A column adds nothing once this little of its squared length is left.
const COLLINEAR: f64 = 1e-7;

/// What a fit allows for besides its formula.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Adjust {
    /// Only the formula's covariates.
    #[default]
    None,
    /// A mean that follows degree: strata of out-degree, and the log of each degree.
    Degree,
}

/// The columns of the adjustment. The smooth ones come first, then an indicator of each stratum.
#[derive(Debug, Clone)]
pub struct Degrees {
    /// The logs of the two degrees, and any column that a model has added.
    smooth: Vec<(String, Vec<f64>)>,
    bin_of_node: Vec<u8>,
    bin_sizes: [usize; BINS],
    /// The bins of each stratum, in increasing order. Nodes that follow nobody have their own.
    strata: Vec<Range<usize>>,
}

/// The columns that add something to a design, with that design projected out.
pub struct Projection {
    pub columns: Vec<usize>,
    /// D' M D, where M projects out the design.
    pub gram: Mat<f64>,
}

impl Degrees {
    /// Of every node, computed once for all models of a dataset.
    pub fn shared(data: &Dataset) -> Result<Arc<Self>> {
        let network = data.network()?;
        data.shared.get("", || Ok(Self::new(&network.out_degrees(), &network.in_degrees())))
    }

    /// From the numbers of followees and of followers of the nodes to be fitted.
    pub fn new(out_degrees: &[f64], in_degrees: &[f64]) -> Self {
        let bin_of_node: Vec<u8> = out_degrees.iter().map(|&degree| bin(degree)).collect();
        let mut bin_sizes = [0; BINS];
        for &bin in &bin_of_node {
            bin_sizes[usize::from(bin)] += 1;
        }

        let smooth = vec![
            ("degree[log out]".to_owned(), logs_of_counts(out_degrees)),
            ("degree[log in]".to_owned(), logs_of_counts(in_degrees)),
        ];
        Self { smooth, bin_of_node, bin_sizes, strata: merge_small_bins(&bin_sizes) }
    }

    /// With one more smooth column, such as the row sums of weights that are not standardised.
    pub fn with_column(&self, name: &str, values: Vec<f64>) -> Self {
        let mut wider = self.clone();
        wider.smooth.push((name.to_owned(), values));
        wider
    }

    /// log(1 + out-degree) and log(1 + in-degree).
    pub fn logs(&self) -> [&[f64]; 2] {
        [&self.smooth[0].1, &self.smooth[1].1]
    }

    pub fn nodes_without_followees(&self) -> usize {
        self.bin_sizes[0]
    }

    /// Each node's stratum, numbered from 0, for permuting or taking variances within them. Here the nodes
    /// that follow nobody join the next stratum if they are few, so that none is very small.
    pub fn stratum_of_each_node(&self) -> Vec<usize> {
        let joins_next = (1..SMALLEST_STRATUM).contains(&self.bin_sizes[0]);

        let mut stratum_of_bin = [0; BINS];
        for (stratum, bins) in self.strata.iter().enumerate() {
            stratum_of_bin[bins.clone()].fill(stratum.saturating_sub(usize::from(joins_next)));
        }
        self.bin_of_node.iter().map(|&bin| stratum_of_bin[usize::from(bin)]).collect()
    }

    /// Appends the columns that add something to a design, and returns their positions in it.
    pub fn adjust(&self, design: &mut Design) -> Result<Range<usize>> {
        let least_squares = design.least_squares()?;
        let added = self.project(&design.matrix, &least_squares, self.all_columns()).columns;

        let (nodes, width) = design.matrix.shape();
        design.matrix.resize_with(nodes, width + added.len(), |_, _| 0.0);
        for (position, &column) in (width..).zip(&added) {
            design.matrix.col_as_slice_mut(position).copy_from_slice(&self.column(column));
            design.names.push(self.name(column));
        }
        Ok(width..design.names.len())
    }

    /// The largest stratum comes last, so that it is the one left out beside an intercept.
    pub fn all_columns(&self) -> Vec<usize> {
        let first = self.smooth.len();
        let mut columns: Vec<usize> = (0..self.count()).collect();

        let with_followees = (0..self.strata.len()).filter(|&stratum| self.strata[stratum].start > 0);
        if let Some(largest) = with_followees.max_by_key(|&stratum| self.stratum_size(stratum)) {
            columns[first + largest..].rotate_left(1);
        }

        // The indicators are tried before the logs: where they say the same, an indicator is easier to read.
        columns.rotate_left(first);
        columns
    }

    /// The indicator of following nobody, if any node does.
    pub fn column_of_no_followees(&self) -> Option<usize> {
        (self.bin_sizes[0] > 0).then_some(self.smooth.len())
    }

    /// Keeps those `candidates` that add something to `x` and to the earlier ones.
    pub fn project(&self, x: &Mat<f64>, least_squares: &LeastSquares, candidates: Vec<usize>) -> Projection {
        let whole = self.gram();

        // R^-T X' D, whose inner products are what X explains.
        let with_x: Vec<Vec<f64>> = (0..x.ncols()).map(|k| self.products(x.col_as_slice(k))).collect();
        let mut explained = Mat::from_fn(x.ncols(), self.count(), |k, column| with_x[k][column]);
        for column in 0..self.count() {
            least_squares.forward(explained.col_as_slice_mut(column));
        }
        let left = &whole - explained.transpose() * &explained;

        let mut columns: Vec<usize> = Vec::new();
        for candidate in candidates {
            let Ok(earlier) = LeastSquares::from_gram(restricted(left.as_ref(), &columns).as_ref()) else {
                break;
            };
            let repeated =
                earlier.inverse_form(columns.iter().map(|&column| left[(column, candidate)]).collect());
            if left[(candidate, candidate)] - repeated > COLLINEAR * whole[(candidate, candidate)] {
                columns.push(candidate);
            }
        }
        Projection { gram: restricted(left.as_ref(), &columns), columns }
    }

    /// The inner product of `values` with each column, without forming the indicators.
    pub fn products(&self, values: &[f64]) -> Vec<f64> {
        let mut bin_sums = [0.0; BINS];
        for (&bin, value) in self.bin_of_node.iter().zip(values) {
            bin_sums[usize::from(bin)] += value;
        }

        let with_smooth = self.smooth.iter().map(|(_, column)| dot(column, values));
        let with_strata = self.strata.iter().map(|bins| bin_sums[bins.clone()].iter().sum());
        with_smooth.chain(with_strata).collect()
    }

    pub fn column(&self, column: usize) -> Vec<f64> {
        let Some(stratum) = column.checked_sub(self.smooth.len()) else {
            return self.smooth[column].1.clone();
        };
        let bins = &self.strata[stratum];
        self.bin_of_node.iter().map(|&bin| f64::from(bins.contains(&usize::from(bin)))).collect()
    }

    fn name(&self, column: usize) -> String {
        let Some(stratum) = column.checked_sub(self.smooth.len()) else {
            return self.smooth[column].0.clone();
        };
        let bins = &self.strata[stratum];
        let least = least_degree(bins.start);
        let most = least_degree(bins.end) - 1;

        if bins.end == BINS {
            format!("degree[out {least}+]")
        } else if least == most {
            format!("degree[out {least}]")
        } else {
            format!("degree[out {least}-{most}]")
        }
    }

    fn count(&self) -> usize {
        self.smooth.len() + self.strata.len()
    }

    fn stratum_size(&self, stratum: usize) -> usize {
        self.bin_sizes[self.strata[stratum].clone()].iter().sum()
    }

    /// D' D.
    fn gram(&self) -> Mat<f64> {
        let mut gram = Mat::zeros(self.count(), self.count());
        for (k, (_, column)) in self.smooth.iter().enumerate() {
            for (l, product) in self.products(column).into_iter().enumerate() {
                gram[(k, l)] = product;
                gram[(l, k)] = product;
            }
        }

        for stratum in 0..self.strata.len() {
            let k = self.smooth.len() + stratum;
            gram[(k, k)] = self.stratum_size(stratum) as f64;
        }
        gram
    }
}

/// The note of a fit to which the adjustment added so many columns.
pub fn describe_adjustment(columns: usize) -> String {
    if columns == 0 {
        return "Adjusting for degree added nothing: the degrees do not vary, or the formula has them."
            .to_owned();
    }
    format!(
        "The fit adjusts for degree with {}, from strata of out-degree and the logs of the degrees. They also absorb \
         any influence that goes with degree alone.",
        count(columns, "further column")
    )
}

/// What a report calls one of the adjustment's columns. `None` for any other name.
pub fn adjustment_label(name: &str) -> Option<String> {
    let column = match name.strip_prefix("degree[")?.strip_suffix(']')? {
        "log out" => "log(1 + out-degree)".to_owned(),
        "log in" => "log(1 + in-degree)".to_owned(),
        "row sum" => "total weight of ties".to_owned(),
        stratum => format!("out-degree {}", stratum.strip_prefix("out ")?),
    };
    Some(format!("Adjustment: {column}"))
}

/// The number of binary digits of the degree, up to that of the last bin.
fn bin(degree: f64) -> u8 {
    let digits = u32::BITS - (degree as u32).leading_zeros();
    digits.min(BINS as u32 - 1) as u8
}

fn least_degree(bin: usize) -> usize {
    (1 << bin) / 2
}

/// log(1 + count). Most counts are small and repeat, so those are looked up.
fn logs_of_counts(counts: &[f64]) -> Vec<f64> {
    let small: [f64; 64] = std::array::from_fn(|count| libm::log1p(count as f64));
    counts
        .iter()
        .map(|&count| small.get(count as usize).copied().unwrap_or_else(|| libm::log1p(count)))
        .collect()
}

/// From the highest degrees down, bins are joined until they hold enough nodes.
fn merge_small_bins(sizes: &[usize; BINS]) -> Vec<Range<usize>> {
    let mut strata: Vec<Range<usize>> = Vec::new();
    let mut end = BINS;
    for start in (1..BINS).rev() {
        if sizes[start..end].iter().sum::<usize>() >= SMALLEST_STRATUM {
            strata.push(start..end);
            end = start;
        }
    }

    let has_leftovers = sizes[1..end].iter().any(|&size| size > 0);
    match strata.last_mut() {
        Some(lowest) if has_leftovers => lowest.start = 1,
        None if has_leftovers => strata.push(1..BINS),
        _ => {}
    }

    if sizes[0] > 0 {
        strata.push(0..1);
    }
    strata.reverse();
    strata
}

/// Sorts the rows' values into a list for each stratum, keeping their order.
pub fn by_stratum<T: Clone>(stratum_of_row: &[usize], values: impl IntoIterator<Item = T>) -> Vec<Vec<T>> {
    let count = stratum_of_row.iter().max().map_or(0, |last| last + 1);
    let mut strata = vec![Vec::new(); count];
    for (&stratum, value) in stratum_of_row.iter().zip(values) {
        strata[stratum].push(value);
    }
    strata
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formula::Formula;
    use crate::testing::load;

    fn added_names(degrees: &Degrees, formula: &str, data: &Dataset) -> Vec<String> {
        let mut design = Formula::parse(formula).unwrap().design(data).unwrap();
        let added = degrees.adjust(&mut design).unwrap();
        assert!(design.least_squares().is_ok());
        design.names[added].to_vec()
    }

    #[test]
    fn small_strata_are_merged_but_following_nobody_keeps_its_column() {
        let counts = [(0.0, 2), (1.0, 3), (3.0, 30), (5.0, 12), (9.0, 8), (40.0, 4)];
        let out_degrees: Vec<f64> = counts.iter().flat_map(|&(degree, nodes)| vec![degree; nodes]).collect();
        let degrees = Degrees::new(&out_degrees, &out_degrees);

        let names = added_names(&degrees, "y ~ 1", &Dataset::numbered(out_degrees.len()));
        assert_eq!(names, ["degree[out 0]", "degree[out 4-7]", "degree[out 8+]", "degree[log out]"]);
        assert!(names.iter().all(|name| adjustment_label(name).is_some()));
        assert_eq!(degrees.stratum_of_each_node(), [vec![0; 35], vec![1; 12], vec![2; 12]].concat());
    }

    #[test]
    fn a_regular_network_needs_no_columns() {
        let degrees = Degrees::new(&[4.0; 30], &[4.0; 30]);
        assert!(added_names(&degrees, "y ~ 1", &Dataset::numbered(30)).is_empty());
    }

    #[test]
    fn columns_that_the_formula_has_are_left_out() {
        let data = load("data/collegemsg", "table: nodes.csv, network: edges.csv");
        let degrees = Degrees::shared(&data).unwrap();
        assert_eq!(added_names(&degrees, "y ~ 1", &data).len(), 8);

        let names = added_names(&degrees, "y ~ scale(log1p(in_degree)) + I(out_degree == 0)", &data);
        assert_eq!(names.len(), 6);
        assert!(!names.iter().any(|name| name == "degree[log in]" || name == "degree[out 0]"));
    }
}
