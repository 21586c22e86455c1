//! The size of a study's figures.

use schemars::JsonSchema;
use serde::Deserialize;

use crate::error::{Result, require};
use crate::models::plot::check_length;
use crate::yaml::Node;

/// The size of every figure that gives none of its own.
#[derive(Debug, Clone, Default, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct FigureSize {
    /// In centimetres. Default: what the figure needs.
    pub width: Option<f64>,
    /// In centimetres. Default: what the figure needs.
    pub height: Option<f64>,
    /// Dots to the inch of PNG files. Default: 300.
    dpi: Option<u32>,
}

impl FigureSize {
    pub fn read(section: Option<&Node>) -> Result<Self> {
        let Some(node) = section else { return Ok(Self::default()) };
        let size: Self = node.read()?;
        size.check().map_err(|error| node.blame(error))?;
        Ok(size)
    }

    fn check(&self) -> Result<()> {
        check_length("width", self.width)?;
        check_length("height", self.height)?;
        require((36..=1200).contains(&self.dots_per_inch()), "dpi", "must be from 36 to 1200")
    }

    pub fn dots_per_inch(&self) -> u32 {
        self.dpi.unwrap_or(300)
    }
}
