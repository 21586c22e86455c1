//! The penalties, by their thresholding rules.

/// The concavities that Fan and Li (2001) and ncvreg recommend.
pub const SCAD_A: f64 = 3.7;
pub const MCP_A: f64 = 3.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Penalty {
    Lasso,
    Scad,
    Mcp,
}

impl Penalty {
    /// The b that minimises `(b - z)^2 / 2 + p(|b|)`.
    #[inline(always)]
    pub(super) fn threshold(self, z: f64, lambda: f64) -> f64 {
        let size = z.abs();
        let pull = lambda.copysign(z);

        // Each update waits for the last, so branches that the processor predicts beat a chain of maxima.
        match self {
            _ if size <= lambda => 0.0,
            Self::Lasso => z - pull,
            Self::Scad if size <= 2.0 * lambda => z - pull,
            Self::Scad if size < SCAD_A * lambda => {
                z * ((SCAD_A - 1.0) / (SCAD_A - 2.0)) - pull * (SCAD_A / (SCAD_A - 2.0))
            }
            Self::Mcp if size < MCP_A * lambda => (z - pull) * (MCP_A / (MCP_A - 1.0)),
            Self::Scad | Self::Mcp => z,
        }
    }
}
