//! Splitting a long sheet into cells on one thread, while another reads them.

use std::borrow::Cow;

use super::rows::Rows;
use crate::error::Result;
use crate::system::parallel::both;

/// Enough to be worth waking a thread for, and few enough to stay in the cache.
const BATCH_CELLS: usize = 1 << 16;

/// Consecutive rows, which all have the same number of cells.
#[derive(Default)]
struct Batch<'a> {
    lines: Vec<usize>,
    cells: Vec<Cow<'a, str>>,
}

impl<'a> Rows<'a> {
    /// Visits the rows in order. The error, if any, is that of the earliest row.
    pub fn visit_all(
        &mut self,
        mut visit: impl FnMut(usize, &[Cow<'a, str>]) -> Result<()> + Send,
    ) -> Result<()> {
        // With no second thread, batches would only cost a copy of each cell.
        if rayon::current_num_threads() == 1 {
            while let Some((line, cells)) = self.next_row()? {
                visit(line, cells)?;
            }
            return Ok(());
        }

        let mut ready = Batch::default();
        let mut next = Batch::default();

        let mut split = ready.refill(self);
        while split.is_ok() && ready.cells.len() >= BATCH_CELLS {
            let (next_split, visited) = both(|| next.refill(self), || ready.visit(&mut visit));
            visited?;
            split = next_split;
            std::mem::swap(&mut ready, &mut next);
        }

        ready.visit(&mut visit)?;
        split
    }
}

impl<'a> Batch<'a> {
    /// After an error, it holds the rows before the one at fault.
    fn refill(&mut self, rows: &mut Rows<'a>) -> Result<()> {
        self.lines.clear();
        self.cells.clear();

        while self.cells.len() < BATCH_CELLS
            && let Some((line, cells)) = rows.next_row()?
        {
            self.lines.push(line);
            self.cells.extend_from_slice(cells);
        }
        Ok(())
    }

    fn visit(&self, visit: &mut impl FnMut(usize, &[Cow<'a, str>]) -> Result<()>) -> Result<()> {
        let width = self.cells.len() / self.lines.len().max(1);
        let mut rows = self.lines.iter().enumerate();
        rows.try_for_each(|(row, &line)| visit(line, &self.cells[row * width..][..width]))
    }
}
