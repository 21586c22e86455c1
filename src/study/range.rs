//! A factor's values written as `{from: 0, to: 0.8, by: 0.2}`.

use serde::Deserialize;

use crate::error::{Error, Result, require};
use crate::text::significant;
use crate::yaml::{Content, Node, Scalar};

/// The last step may fall short of `to` by this share of a step, through rounding.
const SLACK: f64 = 1e-9;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Range {
    from: f64,
    to: f64,
    by: f64,
}

/// Any other map names its levels.
pub fn is_range(node: &Node) -> bool {
    let is_number = |key| node.get(key).is_some_and(|value| value.clone().read::<f64>().is_ok());
    let has_all_keys = ["from", "to", "by"].iter().all(|key| node.get(key).is_some());
    has_all_keys || (is_number("from") && is_number("to"))
}

/// The values, each as it would have been typed: 0.6, and not 0.6000000000000001.
pub fn expand(node: &Node, most: usize) -> Result<Vec<Node>> {
    let range: Range = node.read()?;
    let count = range.count(most).map_err(|error| node.blame(error))?;

    let value = |step: usize| node.with(Content::Scalar(Scalar::new(range.spelled(step), false, None)));
    Ok((0..count).map(value).collect())
}

impl Range {
    fn count(&self, most: usize) -> Result<usize> {
        require(self.by != 0.0, "by", "must not be 0")?;
        let steps = (self.to - self.from) / self.by + SLACK;
        require(steps >= 0.0, "by", "leads away from `to`")?;

        if steps >= most as f64 {
            return Err(Error::input(format!("a grid may have {most} cells at most")));
        }
        Ok(steps as usize + 1)
    }

    fn spelled(&self, step: usize) -> String {
        let value = self.from + step as f64 * self.by;
        let size = self.from.abs().max(self.to.abs()).max(self.by.abs());
        let decimals = (13.0 - libm::log10(size).floor()).max(0.0) as usize;

        let rounded: f64 = format!("{value:.decimals$}").parse().unwrap_or(value);
        significant(rounded + 0.0, 15)
    }
}
