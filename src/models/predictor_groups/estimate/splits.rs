//! Random halvings of the rows.

use rand::seq::SliceRandom;

use crate::models::predictor_groups::settings::{Selection, Settings};
use crate::numeric::penalised::fold_rows;
use crate::numeric::random::Stream;

/// The same stream gives the same splits, so they need not be kept.
pub struct Splits {
    /// In the order of the latest split.
    pub rows: Vec<usize>,
    selecting: usize,
}

pub struct Split<'a> {
    pub selecting: &'a [usize],
    pub grouping: &'a [usize],
}

impl Splits {
    pub fn new(settings: &Settings, rows: usize) -> Self {
        let selecting = if settings.selection == Selection::None { 0 } else { rows.div_ceil(2) };
        Self { rows: (0..rows).collect(), selecting }
    }

    pub fn draw(&mut self, rng: &mut Stream) -> Split<'_> {
        if self.selecting > 0 {
            self.rows.shuffle(rng);
        }
        let (selecting, grouping) = self.rows.split_at(self.selecting);
        Split { selecting, grouping }
    }

    /// Each row's fold of the cross-validation in the latest split, from 1, or 0 in the grouping half.
    pub fn folds(&self, folds: usize) -> Vec<usize> {
        let mut by_row = vec![0; self.rows.len()];
        for fold in 0..folds {
            for &row in &self.rows[fold_rows(self.selecting, folds, fold)] {
                by_row[row] = fold + 1;
            }
        }
        by_row
    }
}
