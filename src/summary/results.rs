//! What a summary reads.

use crate::error::Result;
use crate::models::{Fit, Record};
use crate::study::{Datasets, Study};

/// A study whose fits are all done. Cells and models go by their positions.
pub trait Results: Send + Sync {
    fn study(&self) -> &Study;

    fn data(&self) -> &Datasets;

    /// Visits a model's replicates in order, a batch at a time.
    fn records(
        &self,
        cell: usize,
        model: usize,
        visit: &mut dyn FnMut(&[Record]) -> Result<()>,
    ) -> Result<()>;

    fn fit(&self, cell: usize, model: usize) -> Result<Fit>;
}

pub fn succeeded(batch: &[Record]) -> Vec<&Record> {
    batch.iter().filter(|record| record.failure.is_none()).collect()
}
