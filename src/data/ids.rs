//! The distinct ids of one file, numbered in the order met.

use indexmap::IndexSet;

use crate::text::natural_order;

/// Ids of up to this many digits skip hashing, which is most of the work in a large edge list.
const MOST_DIRECT_DIGITS: usize = 7;

#[derive(Debug, Default)]
pub struct Ids {
    names: IndexSet<String, foldhash::fast::RandomState>,
    /// The line on which each was first met.
    lines: Vec<usize>,
    /// One more than the position of each id that is a small whole number; 0 for none.
    direct: Vec<u32>,
}

impl Ids {
    /// The ids 1 to `nodes`, all declared on one line.
    pub fn numbered(nodes: usize, line: usize) -> Self {
        let mut ids = Self::default();
        for number in 1..=nodes {
            ids.add(&number.to_string(), line);
        }
        ids
    }

    /// The position of `id`, which is new if it equals the count before.
    #[inline]
    pub fn add(&mut self, id: &str, line: usize) -> u32 {
        self.find(id).unwrap_or_else(|| self.push(id, line))
    }

    fn push(&mut self, id: &str, line: usize) -> u32 {
        let position = self.names.insert_full(id.to_owned()).0 as u32;
        self.lines.push(line);
        if let Some(number) = small_number(id) {
            self.direct.resize(self.direct.len().max(number + 1), 0);
            self.direct[number] = position + 1;
        }
        position
    }

    #[inline]
    pub fn find(&self, id: &str) -> Option<u32> {
        match small_number(id) {
            Some(number) => self.direct.get(number)?.checked_sub(1),
            None => self.names.get_index_of(id).map(|position| position as u32),
        }
    }

    pub fn count(&self) -> usize {
        self.lines.len()
    }

    pub fn name(&self, position: usize) -> &str {
        &self.names[position]
    }

    pub fn names(&self) -> impl Iterator<Item = &str> + Clone {
        self.names.iter().map(String::as_str)
    }

    pub fn line(&self, position: usize) -> usize {
        self.lines[position]
    }

    /// Positions in the order of their ids, digits by value.
    pub fn sorted(&self) -> Vec<usize> {
        let direct = self.direct.iter().filter_map(|position| position.checked_sub(1));
        let mut order = Vec::from_iter(direct.map(|position| position as usize));
        if order.len() < self.count() {
            order = (0..self.count()).collect();
            order.sort_unstable_by(|&a, &b| natural_order(self.name(a), self.name(b)));
        }
        order
    }
}

/// The value of `id`, if no other text has it: `007` and `+7` have none.
#[inline]
pub fn small_number(id: &str) -> Option<usize> {
    let digits = id.as_bytes();
    if digits.is_empty() || digits.len() > MOST_DIRECT_DIGITS || (digits[0] == b'0' && digits.len() > 1) {
        return None;
    }
    digits.iter().try_fold(0, |number, c| c.is_ascii_digit().then(|| 10 * number + usize::from(c - b'0')))
}
