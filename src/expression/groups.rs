//! Rows that share a value, as `by = village` forms them.

use std::hash::Hash;

use foldhash::HashMap;

use super::value::Value;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Groups {
    /// Each row's group. Groups are numbered from 0 in the order of their first rows.
    pub codes: Vec<usize>,
    pub count: usize,
}

impl Groups {
    /// Rows with equal keys form a group.
    pub fn from_keys<K: Hash + Eq>(keys: impl IntoIterator<Item = K>) -> Self {
        let mut known: HashMap<K, usize> = HashMap::default();
        let mut codes = Vec::new();
        for key in keys {
            let next = known.len();
            codes.push(*known.entry(key).or_insert(next));
        }
        Self { codes, count: known.len() }
    }

    /// Rows with equal numbers form a group, and so do those with NaN.
    pub fn from_numbers<'a>(numbers: impl IntoIterator<Item = &'a f64>) -> Self {
        // Adding zero makes -0 and 0 one key.
        let key = |number: &f64| (!number.is_nan()).then(|| (number + 0.0).to_bits());
        Self::from_keys(numbers.into_iter().map(key))
    }

    /// Rows with a missing value form a group of their own.
    pub fn of(value: Value<'_>, rows: usize) -> Self {
        match value.expanded(rows) {
            Value::Numbers(values) => Self::from_numbers(values.iter()),
            Value::Text(values) => Self::from_keys(values.iter()),
        }
    }

    /// A group for each combination that occurs.
    pub fn crossed(&self, other: &Self) -> Self {
        Self::from_keys(self.codes.iter().zip(&other.codes))
    }

    /// The first row of each group.
    pub fn first_rows(&self) -> Vec<usize> {
        let mut first_rows = Vec::with_capacity(self.count);
        for (row, &code) in self.codes.iter().enumerate() {
            if code == first_rows.len() {
                first_rows.push(row);
            }
        }
        first_rows
    }

    /// The values of each group's rows, in order.
    pub fn split<T>(&self, values: impl IntoIterator<Item = T>) -> Vec<Vec<T>> {
        let mut members: Vec<Vec<T>> = (0..self.count).map(|_| Vec::new()).collect();
        for (&code, value) in self.codes.iter().zip(values) {
            members[code].push(value);
        }
        members
    }

    /// Gives each row the value of its group.
    pub fn to_rows(&self, per_group: &[f64]) -> Vec<f64> {
        self.codes.iter().map(|&code| per_group[code]).collect()
    }

    pub fn take(&self, rows: &[usize]) -> Self {
        Self::from_keys(rows.iter().map(|&row| self.codes[row]))
    }

    /// Each group's total of a value per row.
    pub fn totals(&self, values: impl Iterator<Item = f64>) -> Vec<f64> {
        let mut totals = vec![0.0; self.count];
        for (&group, value) in self.codes.iter().zip(values) {
            totals[group] += value;
        }

        totals
    }

    /// Whether each of these groups lies within one group of `outer`.
    pub fn is_nested_in(&self, outer: &Self) -> bool {
        let mut holder = vec![None; self.count];
        (0..self.codes.len())
            .all(|row| *holder[self.codes[row]].get_or_insert(outer.codes[row]) == outer.codes[row])
    }
}
