//! A figure with all that is needed to draw it.

use crate::models::plot::Figure;
use crate::network::outline::Outline;

pub struct Drawing<'a> {
    pub figure: Figure,
    /// For a map: each row's polygon.
    pub outlines: Vec<&'a Outline>,
    /// Whether each link gets an arrowhead at its second end.
    pub has_arrows: bool,
    /// Levels of `colour` that take the palette's looks in this order, whichever of them occur.
    pub fixed_levels: &'static [&'static str],
}

impl From<Figure> for Drawing<'_> {
    fn from(figure: Figure) -> Self {
        Self { figure, outlines: Vec::new(), has_arrows: false, fixed_levels: &[] }
    }
}
