//! What a map's coordinates measure.

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Units {
    /// The map has no coordinate reference system.
    Unknown,
    /// Longitude and latitude.
    Degrees,
    /// Projected, in units of this many metres.
    Metres(f64),
}

impl Units {
    /// From a reference system in well-known text, of either version.
    pub fn from_wkt(wkt: &str) -> Self {
        let wkt = wkt.to_uppercase();
        // A compound system ends with its heights, whose unit may be another.
        let horizontal = ["VERTCS[", "VERT_CS[", "VERTCRS["]
            .iter()
            .find_map(|heights| wkt.split_once(heights))
            .map_or(wkt.as_str(), |(before, _)| before);

        let mentions = |keywords: &[&str]| keywords.iter().any(|keyword| horizontal.contains(keyword));
        if mentions(&["PROJCS[", "PROJCRS["]) {
            Self::Metres(last_unit(horizontal).unwrap_or(1.0))
        } else if mentions(&["GEOGCS[", "GEOGCRS[", "GEODCRS["]) {
            Self::Degrees
        } else {
            Self::Unknown
        }
    }

    /// The default of spdep 1.3: 10 mm where the units are known, and else the root of the
    /// machine's precision.
    pub fn default_snap(self) -> f64 {
        match self {
            Self::Unknown => f64::EPSILON.sqrt(),
            Self::Degrees => 9e-8,
            Self::Metres(metres) => 0.01 / metres,
        }
    }
}

/// The number in the last `UNIT["name", number]`, which is that of the axes.
fn last_unit(wkt: &str) -> Option<f64> {
    let (_, unit) = wkt.rsplit_once("UNIT[")?;
    let metres: f64 = unit.split([',', ']']).nth(1)?.trim().parse().ok()?;
    (metres.is_normal() && metres > 0.0).then_some(metres)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_projection_has_the_unit_of_its_axes() {
        let globe = r#"GEOGCS["NAD83",DATUM["D"],UNIT["Degree",0.0174532925199433]]"#;
        let feet = format!(r#"PROJCS["Ohio",{globe},UNIT["Foot",0.3048]],VERTCS["h",UNIT["Meter",1.0]]"#);

        assert_eq!(Units::from_wkt(globe), Units::Degrees);
        assert_eq!(Units::from_wkt(&feet), Units::Metres(0.3048));
        assert_eq!(Units::from_wkt("undefined"), Units::Unknown);
    }
}
