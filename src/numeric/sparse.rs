//! A square sparse matrix, stored by rows.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use super::simd::prefetch;
use crate::system::parallel::{RUN, fill_runs};

/// How many entries ahead a pass asks for what it will read at random.
const AHEAD: usize = 32;

/// Within a row, columns are sorted and distinct. Matrices of one pattern share its memory.
#[derive(Clone)]
pub struct Sparse {
    starts: Arc<[usize]>,
    columns: Arc<[u32]>,
    values: Vec<f64>,
    /// Each entry's row, once asked for.
    rows: OnceLock<Vec<u32>>,
}

// Neither a matrix's printed form nor its equality may depend on whether `rows` is filled yet.
impl std::fmt::Debug for Sparse {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_list().entries(self.entries()).finish()
    }
}

impl PartialEq for Sparse {
    fn eq(&self, other: &Self) -> bool {
        self.parts() == other.parts()
    }
}

impl Sparse {
    fn new(starts: Vec<usize>, columns: Vec<u32>, values: Vec<f64>) -> Self {
        Self { starts: starts.into(), columns: columns.into(), values, rows: OnceLock::new() }
    }

    fn of_ones(starts: Vec<usize>, columns: Vec<u32>) -> Self {
        let ones = vec![1.0; columns.len()];
        Self::new(starts, columns, ones)
    }

    /// Ones at the given (row, column) pairs. A repeated pair counts once.
    pub fn from_pairs(size: usize, pairs: &[(u32, u32)]) -> Self {
        let (mut starts, mut columns) = bucket(size, pairs.iter().copied());
        let rows = entry_rows(&starts, 0..columns.len());

        let in_order = |(rows, columns): (&[u32], &[u32])| (rows[0] != rows[1]) | (columns[0] < columns[1]);
        if rows.windows(2).zip(columns.windows(2)).all(in_order) {
            // Only a small matrix can spare the memory to keep them on the chance that they are wanted.
            let rows = if size <= RUN { rows.into() } else { OnceLock::new() };
            return Self { rows, ..Self::of_ones(starts, columns) };
        }

        // Sort each row, and move its distinct columns forward over the repeats.
        let mut start = 0;
        let mut kept = 0;
        for row in 0..size {
            let end = starts[row + 1];
            columns[start..end].sort_unstable();
            for at in start..end {
                if kept == starts[row] || columns[kept - 1] != columns[at] {
                    columns[kept] = columns[at];
                    kept += 1;
                }
            }

            start = end;
            starts[row + 1] = kept;
        }

        columns.truncate(kept);
        Self::of_ones(starts, columns)
    }

    /// From (row, column, value). Repeated entries are summed, in an order that input order cannot change.
    pub fn from_entries(size: usize, entries: &[(u32, u32, f64)]) -> Self {
        let (bounds, mut cells) = bucket(size, entries.iter().map(|&(i, j, value)| (i, (j, value))));
        let mut starts = vec![0];
        let mut columns = Vec::new();
        let mut values = Vec::new();

        for row in bounds.windows(2) {
            let row = &mut cells[row[0]..row[1]];
            row.sort_unstable_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
            for repeats in row.chunk_by(|a, b| a.0 == b.0) {
                columns.push(repeats[0].0);
                values.push(repeats.iter().map(|cell| cell.1).sum());
            }
            starts.push(columns.len());
        }
        Self::new(starts, columns, values)
    }

    pub fn size(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn entry_count(&self) -> usize {
        self.columns.len()
    }

    /// Row i is `starts[i]..starts[i + 1]` of the columns and the values.
    pub fn parts(&self) -> (&[usize], &[u32], &[f64]) {
        (&self.starts, &self.columns, &self.values)
    }

    /// The row of each entry, for loops that run over all entries without branching on rows.
    pub fn entry_rows(&self) -> &[u32] {
        self.rows.get_or_init(|| entry_rows(&self.starts, 0..self.entry_count()))
    }

    #[inline]
    pub fn columns(&self, row: usize) -> &[u32] {
        &self.columns[self.starts[row]..self.starts[row + 1]]
    }

    #[inline]
    pub fn values(&self, row: usize) -> &[f64] {
        &self.values[self.starts[row]..self.starts[row + 1]]
    }

    #[inline]
    pub fn row(&self, row: usize) -> impl Iterator<Item = (usize, f64)> + Clone + '_ {
        self.columns(row).iter().zip(self.values(row)).map(|(&column, &value)| (column as usize, value))
    }

    pub fn entries(&self) -> impl Iterator<Item = (usize, usize, f64)> + Clone + '_ {
        (0..self.size()).flat_map(|i| self.row(i).map(move |(j, value)| (i, j, value)))
    }

    pub fn get(&self, row: usize, column: usize) -> f64 {
        self.columns(row).binary_search(&(column as u32)).map_or(0.0, |at| self.values(row)[at])
    }

    /// Asks for a row in two stages: its bounds, and some time later its columns.
    #[inline(always)]
    pub fn prefetch_bounds(&self, row: u32) {
        prefetch(self.starts.as_ptr(), row as usize);
    }

    #[inline(always)]
    pub fn prefetch_columns(&self, row: u32) {
        prefetch(self.columns.as_ptr(), self.starts[row as usize]);
    }

    /// Each entry's row, column and value, and the value across the diagonal from it.
    pub fn with_opposites(&self) -> impl Iterator<Item = (usize, usize, f64, f64)> + '_ {
        self.entries().enumerate().map(|(at, (i, j, value))| {
            if let Some(&later) = self.columns.get(at + AHEAD) {
                self.prefetch_bounds(later);
                self.prefetch_columns(self.columns[at + AHEAD / 2]);
            }
            (i, j, value, self.get(j, i))
        })
    }

    pub fn is_symmetric(&self) -> bool {
        self.with_opposites().all(|(.., value, opposite)| value == opposite)
    }

    /// Each column's rows, as the rows of a matrix of ones.
    pub fn transposed_pattern(&self) -> Self {
        // Not `self.entry_rows()`, which would keep them.
        let rows = entry_rows(&self.starts, 0..self.entry_count());
        let (starts, columns) = bucket(self.size(), self.columns.iter().copied().zip(rows.iter().copied()));
        Self::of_ones(starts, columns)
    }

    /// The same pattern with each entry replaced by `value(row, column, entry)`.
    pub fn map(&self, value: impl Fn(usize, usize, f64) -> f64 + Sync) -> Self {
        let mut values = vec![0.0; self.entry_count()];
        fill_runs(&mut values, |run, targets| {
            let places = entry_rows(&self.starts, run.clone()).into_iter().zip(&self.columns[run.clone()]);
            for ((target, (i, &j)), &entry) in targets.iter_mut().zip(places).zip(&self.values[run]) {
                *target = value(i as usize, j as usize, entry);
            }
        });
        Self { starts: self.starts.clone(), columns: self.columns.clone(), values, rows: OnceLock::new() }
    }

    /// With a 1 put into each row at the column that `extra` gives for it, unless it has an entry there.
    pub fn with_one_more(&self, mut extra: impl FnMut(usize) -> Option<u32>) -> Self {
        const NONE: u32 = u32::MAX;
        let mut extras: Vec<u32> = (0..self.size()).map(|row| extra(row).unwrap_or(NONE)).collect();
        let rows = self.entry_rows();

        let mut before_extra = vec![0u32; self.size()];
        for (&row, &column) in rows.iter().zip(self.columns.iter()) {
            let extra = &mut extras[row as usize];
            before_extra[row as usize] += u32::from(column < *extra);
            if column == *extra {
                *extra = NONE;
            }
        }

        let total = self.entry_count() + extras.iter().filter(|&&extra| extra != NONE).count();
        let mut new_rows = vec![0; total];
        let mut columns = vec![0; total];

        // Once a row's extra is placed, its count gives way to the number of extras in the rows above.
        let mut starts = self.starts.to_vec();
        let mut shifts = before_extra;
        let mut added = 0;
        for (((start, shift), &extra), row) in starts.iter_mut().zip(&mut shifts).zip(&extras).zip(0..) {
            *start += added as usize;
            let place = *start + std::mem::replace(shift, added) as usize;
            if extra != NONE {
                new_rows[place] = row;
                columns[place] = extra;
                added += 1;
            }
        }
        starts[self.size()] = total;

        let mut values = vec![1.0; total];
        for (at, ((&row, &column), &value)) in
            rows.iter().zip(self.columns.iter()).zip(&self.values).enumerate()
        {
            let place = at + shifts[row as usize] as usize + usize::from(column > extras[row as usize]);
            new_rows[place] = row;
            columns[place] = column;
            values[place] = value;
        }

        Self { rows: new_rows.into(), ..Self::new(starts, columns, values) }
    }

    /// Each row divided by its sum. An empty row stays zero.
    pub fn row_standardised(&self) -> Self {
        let sums: Vec<f64> = (0..self.size()).map(|i| self.values(i).iter().sum()).collect();
        self.map(|i, _, value| if sums[i] == 0.0 { 0.0 } else { value / sums[i] })
    }

    /// One entry of `multiply`. It is quickest on rows in their order.
    #[inline]
    pub fn row_times(&self, row: usize, x: &[f64]) -> f64 {
        (self.starts[row]..self.starts[row + 1]).fold(0.0, |sum, at| {
            prefetch(x.as_ptr(), self.columns.get(at + AHEAD).map_or(0, |&later| later as usize));
            sum + self.values[at] * x[self.columns[at] as usize]
        })
    }

    pub fn multiply(&self, x: &[f64]) -> Vec<f64> {
        let mut product = vec![0.0; self.size()];
        fill_runs(&mut product, |run, sums| {
            for (sum, row) in sums.iter_mut().zip(run) {
                *sum = self.row_times(row, x);
            }
        });
        product
    }
}

/// The row of each of these entries, as a running count of the rows that start.
fn entry_rows(starts: &[usize], entries: Range<usize>) -> Vec<u32> {
    let started = starts.partition_point(|&start| start <= entries.start);
    let mut rows = vec![0; entries.len()];
    for start in starts[started..].iter().take_while(|&&start| start < entries.end) {
        rows[start - entries.start] += 1;
    }

    let mut row = started as u32 - 1;
    for entry in &mut rows {
        row += *entry;
        *entry = row;
    }
    rows
}

/// A stable counting sort by row: the rows' bounds, and the items in row order.
fn bucket<T: Copy + Default>(
    size: usize,
    items: impl Iterator<Item = (u32, T)> + Clone,
) -> (Vec<usize>, Vec<T>) {
    let mut starts = vec![0; size + 2];
    items.clone().for_each(|(row, _)| starts[row as usize + 2] += 1);
    for row in 2..starts.len() {
        starts[row] += starts[row - 1];
    }
    let mut sorted = vec![T::default(); starts[size + 1]];
    items.for_each(|(row, item)| {
        let next = &mut starts[row as usize + 1];
        sorted[*next] = item;
        *next += 1;
    });
    starts.pop();
    (starts, sorted)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::testing::seeded(100))]
        #[test]
        fn matches_a_dense_matrix(pairs in prop::collection::vec((0..6u32, 0..6u32), 0..40)) {
            let entries: Vec<_> = pairs.iter().map(|&(i, j)| (i, j, 2.0)).collect();
            let (ones, sums) = (Sparse::from_pairs(6, &pairs), Sparse::from_entries(6, &entries));
            for (i, j) in (0..6).flat_map(|i| (0..6).map(move |j| (i, j))) {
                let repeats = pairs.iter().filter(|&&pair| pair == (i as u32, j as u32)).count() as f64;
                prop_assert_eq!(ones.get(i, j), repeats.min(1.0));
                prop_assert_eq!(sums.get(i, j), 2.0 * repeats);
                prop_assert_eq!(sums.transposed_pattern().get(j, i), repeats.min(1.0));
            }
            let wider: Vec<_> = pairs.iter().copied().chain((0..6).map(|row| (row, 3))).collect();
            prop_assert_eq!(ones.with_one_more(|_| Some(3)), Sparse::from_pairs(6, &wider));
            prop_assert_eq!(ones.is_symmetric(), ones == ones.transposed_pattern());
            prop_assert_eq!(ones, sums.map(|_, _, _| 1.0));
        }
    }
}
