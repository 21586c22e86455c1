//! The past periods that enter the model, and the names of their terms.

/// How many past periods enter. Wherever slopes are listed, the network's come first.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Lags {
    pub network: usize,
    pub momentum: usize,
}

impl Lags {
    pub fn count(self) -> usize {
        self.network + self.momentum
    }

    /// How far back the longest lag reaches.
    pub fn order(self) -> usize {
        self.network.max(self.momentum)
    }

    pub fn names(self) -> impl Iterator<Item = String> {
        let network = (1..=self.network).map(|lag| lag_name("network", lag));
        network.chain((1..=self.momentum).map(|lag| lag_name("momentum", lag)))
    }
}

pub fn lag_name(effect: &str, lag: usize) -> String {
    if lag == 1 { effect.to_owned() } else { format!("{effect}_lag{lag}") }
}
