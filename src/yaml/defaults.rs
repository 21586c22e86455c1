//! Values for `#[serde(default = "...")]`, which takes only a function.

pub fn yes() -> bool {
    true
}

pub fn one() -> f64 {
    1.0
}

pub fn whole<const N: usize>() -> usize {
    N
}

pub fn percent<const N: u8>() -> f64 {
    f64::from(N) / 100.0
}
