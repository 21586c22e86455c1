//! The distinct ids of one file, numbered in the order met.

use foldhash::HashMap;

use super::file::quoted;
use super::names::canonical;
use crate::text::{examples, natural_order};

/// Ids of up to this many digits skip hashing.
const MOST_DIRECT_DIGITS: usize = 7;
const MOST_EXAMPLES: usize = 5;

/// Ids that look the same are the same, and keep the spelling that was met first.
///
/// Looking ids up is most of the work in a large edge list, and it is bound by misses of the cache.
/// So each kind of id has the smallest index that serves it.
#[derive(Debug, Clone, Default)]
pub struct Ids {
    /// All of them, end to end.
    text: String,
    ends: Vec<usize>,
    /// The line on which each was first met.
    lines: Vec<usize>,
    /// One more than the position of each id that is a small whole number; 0 for none.
    direct: Vec<u32>,
    short: HashMap<[u8; 16], u32>,
    long: HashMap<Box<str>, u32>,
}

#[derive(Clone, Copy)]
enum Key<'a> {
    Direct(usize),
    /// The bytes, padded, and their number.
    Short([u8; 16]),
    Long(&'a str),
}

impl<'a> Key<'a> {
    #[inline]
    fn of(id: &'a str) -> Self {
        if let Some(number) = small_number(id) {
            return Self::Direct(number);
        }

        let length @ ..16 = id.len() else { return Self::Long(id) };
        let mut bytes = [length as u8; 16];
        bytes[..length].copy_from_slice(id.as_bytes());
        Self::Short(bytes)
    }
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
        let position = self.count() as u32;
        self.text.push_str(id);
        self.ends.push(self.text.len());
        self.lines.push(line);
        match Key::of(&canonical(id)) {
            Key::Direct(number) => {
                self.direct.resize(self.direct.len().max(number + 1), 0);
                self.direct[number] = position + 1;
            }
            Key::Short(bytes) => _ = self.short.insert(bytes, position),
            Key::Long(id) => _ = self.long.insert(id.into(), position),
        }
        position
    }

    #[inline]
    pub fn find(&self, id: &str) -> Option<u32> {
        self.position(Key::of(&canonical(id)))
    }

    /// With nothing else to do between them, the processor waits for several misses at once.
    /// An id in another Unicode form is not found here, but `add` finds it.
    pub fn find_all<'a>(&self, ids: impl Iterator<Item = &'a str>) -> Vec<Option<u32>> {
        let keys = Vec::from_iter(ids.map(Key::of));
        keys.into_iter().map(|key| self.position(key)).collect()
    }

    #[inline]
    fn position(&self, key: Key<'_>) -> Option<u32> {
        match key {
            Key::Direct(number) => self.direct.get(number)?.checked_sub(1),
            Key::Short(bytes) => self.short.get(&bytes).copied(),
            Key::Long(id) => self.long.get(id).copied(),
        }
    }

    pub fn count(&self) -> usize {
        self.lines.len()
    }

    pub fn name(&self, position: usize) -> &str {
        let start = position.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.text[start..self.ends[position]]
    }

    pub fn names(&self) -> impl Iterator<Item = &str> + Clone {
        (0..self.count()).map(|position| self.name(position))
    }

    pub fn line(&self, position: usize) -> usize {
        self.lines[position]
    }

    /// Positions in the order of their ids, digits by value.
    pub fn sorted(&self) -> Vec<usize> {
        let direct = self.direct.iter().filter_map(|position| position.checked_sub(1));
        let mut order = Vec::from_iter(direct.map(|position| position as usize));
        if order.len() < self.count() {
            let mut named = Vec::from_iter(self.names().zip(0..));
            named.sort_unstable_by(|a, b| natural_order(a.0, b.0));
            order = named.into_iter().map(|(_, position)| position).collect();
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

/// The number in `7`, or in a name made of one: igraph's `n7`, or R's `V7` and `X7`.
pub fn row_number(id: &str) -> Option<usize> {
    id.strip_prefix(['n', 'v', 'V', 'X']).unwrap_or(id).parse().ok()
}

/// Whether the ids are 1, 2, 3 and so on, or the same from 0.
pub fn counts_up<'a>(ids: impl Iterator<Item = &'a str>) -> bool {
    let mut numbers = ids.map(small_number);
    let Some(Some(first @ (0 | 1))) = numbers.next() else { return false };
    numbers.zip(first + 1..).all(|(number, expected)| number == Some(expected))
}

/// A few ids for a message or a note.
pub fn some_ids<S: AsRef<str>>(ids: impl IntoIterator<Item = S>) -> String {
    // The others are only counted.
    let show = |(position, id): (usize, S)| {
        if position < MOST_EXAMPLES { quoted(id.as_ref()) } else { String::new() }
    };
    examples(ids.into_iter().enumerate().map(show), MOST_EXAMPLES)
}
