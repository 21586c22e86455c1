//! An interval that holds the point where a score falls through zero.

const BISECTIONS: usize = 60;

#[derive(Clone, Copy)]
pub struct Bracket {
    pub low: f64,
    pub high: f64,
}

impl Bracket {
    pub fn width(self) -> f64 {
        self.high - self.low
    }

    pub fn midpoint(self) -> f64 {
        (self.low + self.high) / 2.0
    }

    pub fn is_at_end(self, point: f64) -> bool {
        let margin = 1e-9 * self.width();
        point - self.low < margin || self.high - point < margin
    }

    /// Keeps the side of `point` on which the root lies.
    pub fn shrink(&mut self, point: f64, root_is_above: bool) {
        if root_is_above {
            self.low = point;
        } else {
            self.high = point;
        }
    }

    /// Where `score` falls through zero, or the end that it points to.
    pub fn bisect(mut self, score: impl Fn(f64) -> f64) -> f64 {
        for _ in 0..BISECTIONS {
            let middle = self.midpoint();
            self.shrink(middle, score(middle) > 0.0);
        }
        self.midpoint()
    }
}
