//! A measure's value, with its Monte Carlo error.

pub const Z_95: f64 = 1.959_963_984_540_054;

#[derive(Debug, Clone, Copy)]
pub struct Estimate {
    pub value: f64,
    /// NaN for real data.
    pub mcse: f64,
    /// The replicates that did not fail and gave every value that the measure needs.
    pub replicates: usize,
    /// Set for a multiple of a proportion.
    pub proportion_scale: Option<f64>,
    /// Set for a multiple of a mean whose values were all 0 or 1, which may be a proportion.
    pub binary_scale: Option<f64>,
    /// Set if the replicates were all equal: how far the measure would move if their mean moved by 1.
    pub unit_if_constant: Option<f64>,
}

impl Estimate {
    pub const ABSENT: Self = Self {
        value: f64::NAN,
        mcse: f64::NAN,
        replicates: 0,
        proportion_scale: None,
        binary_scale: None,
        unit_if_constant: None,
    };

    /// A 95% Monte Carlo interval, which for a proportion stays within its range.
    pub fn interval(self) -> (f64, f64) {
        let unbounded = (f64::NEG_INFINITY, f64::INFINITY);
        let (least, most) = self.proportion_scale.map_or(unbounded, |scale| (scale.min(0.0), scale.max(0.0)));

        let end = |sign: f64| (self.value + sign * Z_95 * self.mcse).clamp(least, most);
        (end(-1.0), end(1.0))
    }
}
