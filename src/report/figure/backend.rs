//! A plotters backend that writes compact SVG.
//!
//! plotters' own SVG backend repeats the whole style on every element, which triples the size of a
//! crowded figure, and it cannot slant or outline text. This one writes a style once, on a group.

use std::convert::Infallible;
use std::fmt::Write;

use plotters_backend::text_anchor::HPos;
use plotters_backend::{
    BackendColor, BackendCoord, BackendStyle, BackendTextStyle, DrawingBackend, DrawingErrorKind, FontStyle,
};
use quick_xml::escape::escape;

type Drawn = Result<(), DrawingErrorKind<Infallible>>;

/// What plotters' styles cannot say. Lengths are in the backend's units.
#[derive(Clone, Default)]
pub struct Effects {
    /// Lengths of dashes and gaps by turns.
    pub dashes: Vec<i32>,
    /// The colour and width of a line around filled shapes.
    pub edge: Option<(BackendColor, i32)>,
    /// A part of a polygon that is enclosed twice is a hole.
    pub has_holes: bool,
    /// Text is turned anticlockwise by so many degrees about this place.
    pub turn: Option<(u32, BackendCoord)>,
    /// Text gets a white outline of this width.
    pub halo: Option<i32>,
}

#[derive(Default)]
pub struct CompactSvg {
    /// Applies to whatever is drawn next.
    pub effects: Effects,
    elements: String,
    /// The attributes of the group that is open.
    group: Option<String>,
}

impl CompactSvg {
    /// What has been drawn and presented so far.
    pub fn elements(&self) -> &str {
        &self.elements
    }

    fn push(&mut self, style: String, element: &str) -> Drawn {
        if self.group.as_ref() != Some(&style) {
            self.present()?;
            let _ = writeln!(self.elements, "<g {style}>");
            self.group = Some(style);
        }
        let _ = writeln!(self.elements, "{element}");
        Ok(())
    }

    fn stroked(&self, style: &impl BackendStyle) -> String {
        let colour = style.color();
        let mut attributes =
            format!(r#"fill="none" stroke="{}" stroke-width="{}""#, hex(colour), style.stroke_width());
        attributes += &opacity("stroke", colour);

        if !self.effects.dashes.is_empty() {
            let lengths: Vec<String> = self.effects.dashes.iter().map(i32::to_string).collect();
            let _ = write!(attributes, r#" stroke-dasharray="{}""#, lengths.join(" "));
        }
        attributes
    }

    fn filled(&self, colour: BackendColor) -> String {
        let mut attributes = format!(r#"fill="{}"{}"#, hex(colour), opacity("fill", colour));
        if let Some((edge, width)) = self.effects.edge {
            let _ = write!(attributes, r#" stroke="{}" stroke-width="{width}""#, hex(edge));
        }
        if self.effects.has_holes {
            attributes += r#" fill-rule="evenodd""#;
        }
        attributes
    }

    fn lettered(&self, style: &impl BackendTextStyle) -> String {
        let anchor = match style.anchor().h_pos {
            HPos::Left => "start",
            HPos::Center => "middle",
            HPos::Right => "end",
        };
        let mut attributes =
            format!(r#"text-anchor="{anchor}" font-size="{}" fill="{}""#, style.size(), hex(style.color()));

        if let Some((degrees, (x, y))) = self.effects.turn {
            let _ = write!(attributes, r#" transform="rotate(-{degrees} {x} {y})""#);
        }
        if matches!(style.style(), FontStyle::Bold) {
            attributes += r#" font-weight="bold""#;
        }
        if let Some(width) = self.effects.halo {
            let _ = write!(attributes, r#" stroke="white" stroke-width="{width}" paint-order="stroke""#);
        }
        attributes
    }
}

impl DrawingBackend for CompactSvg {
    type ErrorType = Infallible;

    /// The page is cut to size once it is drawn, so nothing is out of bounds here.
    fn get_size(&self) -> (u32, u32) {
        (1 << 30, 1 << 30)
    }

    fn ensure_prepared(&mut self) -> Drawn {
        Ok(())
    }

    fn present(&mut self) -> Drawn {
        if self.group.take().is_some() {
            self.elements += "</g>\n";
        }
        Ok(())
    }

    fn draw_pixel(&mut self, (x, y): BackendCoord, colour: BackendColor) -> Drawn {
        self.push(self.filled(colour), &format!(r#"<rect x="{x}" y="{y}" width="1" height="1"/>"#))
    }

    fn draw_path<S: BackendStyle, I: IntoIterator<Item = BackendCoord>>(
        &mut self,
        path: I,
        style: &S,
    ) -> Drawn {
        self.push(self.stroked(style), &format!(r#"<polyline points="{}"/>"#, points(path)))
    }

    fn fill_polygon<S: BackendStyle, I: IntoIterator<Item = BackendCoord>>(
        &mut self,
        corners: I,
        style: &S,
    ) -> Drawn {
        self.push(self.filled(style.color()), &format!(r#"<polygon points="{}"/>"#, points(corners)))
    }

    fn draw_circle<S: BackendStyle>(
        &mut self,
        (x, y): BackendCoord,
        radius: u32,
        style: &S,
        fill: bool,
    ) -> Drawn {
        let style = if fill { self.filled(style.color()) } else { self.stroked(style) };
        self.push(style, &format!(r#"<circle cx="{x}" cy="{y}" r="{radius}"/>"#))
    }

    /// Text is always centred vertically on its place.
    fn draw_text<S: BackendTextStyle>(&mut self, text: &str, style: &S, (x, y): BackendCoord) -> Drawn {
        self.push(
            self.lettered(style),
            &format!(r#"<text x="{x}" y="{y}" dy="0.5ex">{}</text>"#, escape(text)),
        )
    }
}

fn hex(colour: BackendColor) -> String {
    let (red, green, blue) = colour.rgb;
    format!("#{red:02X}{green:02X}{blue:02X}")
}

fn opacity(of: &str, colour: BackendColor) -> String {
    if colour.alpha < 1.0 { format!(r#" {of}-opacity="{:.2}""#, colour.alpha) } else { String::new() }
}

fn points(places: impl IntoIterator<Item = BackendCoord>) -> String {
    let pairs: Vec<String> = places.into_iter().map(|(x, y)| format!("{x},{y}")).collect();
    pairs.join(" ")
}
