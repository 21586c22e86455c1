//! An interval that holds the point where a score falls through zero.

const BISECTIONS: usize = 60;
/// After this many steps of a search, every other one is a bisection.
const TRUSTED_STEPS: usize = 12;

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

    /// Keeps a step off the ends, and makes sure that a slow search still shrinks the bracket.
    pub fn safeguard(self, proposal: f64, step: usize) -> f64 {
        let margin = 1e-9 * self.width();
        if proposal - self.low < margin || self.high - proposal < margin {
            proposal + 0.1 * (self.midpoint() - proposal)
        } else if step > TRUSTED_STEPS && step.is_multiple_of(2) {
            self.midpoint()
        } else {
            proposal
        }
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
