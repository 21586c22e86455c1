//! A figure's SVG as PDF and PNG, with a font that is built in.

use std::sync::{Arc, LazyLock};

use resvg::tiny_skia::{Pixmap, Transform};
use resvg::usvg::fontdb::Database;
use resvg::usvg::{Options, Tree};
use svg2pdf::{ConversionOptions, PageOptions};

use crate::error::{Error, Result};

const PIXELS_PER_INCH: f32 = 96.0;
const INCHES_PER_METRE: f64 = 1.0 / 0.0254;
const MOST_PIXELS: u64 = 200_000_000;
/// Bold type is the one font with an outline. With two fonts, svg2pdf's output would differ from run to run.
const BOLD: &str = r#"g[font-weight="bold"] { stroke: #222222; stroke-width: 2 }"#;

/// DejaVu Sans Condensed is about as wide as the Helvetica that figures are measured for.
static FONTS: LazyLock<Arc<Database>> = LazyLock::new(|| {
    let mut fonts = Database::new();
    fonts.load_font_data(dejavu::sans_condensed::regular().to_vec());

    let family = fonts.faces().flat_map(|face| &face.families).map(|(name, _)| name.clone()).next();
    fonts.set_sans_serif_family(family.unwrap_or_default());
    Arc::new(fonts)
});

/// A figure that has been read, with its text set in the font.
pub struct Typeset(Tree);

impl Typeset {
    pub fn new(svg: &str) -> Result<Self> {
        let options =
            Options { fontdb: FONTS.clone(), style_sheet: Some(BOLD.to_owned()), ..Options::default() };
        Tree::from_str(svg, &options).map(Self).map_err(failed)
    }

    pub fn pdf(&self) -> Result<Vec<u8>> {
        let page = PageOptions { dpi: PIXELS_PER_INCH };
        let pdf = svg2pdf::to_pdf(&self.0, ConversionOptions::default(), page).map_err(failed)?;
        Ok(with_sorted_resources(&pdf))
    }

    pub fn png(&self, dots_per_inch: u32) -> Result<Vec<u8>> {
        let scale = dots_per_inch as f32 / PIXELS_PER_INCH;
        let width = (self.0.size().width() * scale).round() as u32;
        let height = (self.0.size().height() * scale).round() as u32;
        if u64::from(width) * u64::from(height) > MOST_PIXELS {
            return Err(Error::input(format!("a figure would be a PNG of {width} by {height} pixels"))
                .hint("give a lower `dpi` under `figure_size`"));
        }

        let mut pixmap = Pixmap::new(width, height).ok_or_else(|| failed("it has no size"))?;
        pixmap.fill(resvg::tiny_skia::Color::WHITE);
        resvg::render(&self.0, Transform::from_scale(scale, scale), &mut pixmap.as_mut());

        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, width, height);
        let per_metre = (f64::from(dots_per_inch) * INCHES_PER_METRE).round() as u32;
        encoder.set_color(png::ColorType::Rgba);
        encoder.set_pixel_dims(Some(png::PixelDimensions {
            xppu: per_metre,
            yppu: per_metre,
            unit: png::Unit::Meter,
        }));

        let mut writer = encoder.write_header().map_err(failed)?;
        writer.write_image_data(pixmap.data()).and_then(|()| writer.finish()).map_err(failed)?;
        Ok(bytes)
    }

    /// The characters of the figure's text that the font lacks.
    pub fn missing_characters(&self) -> Vec<String> {
        let mut missing = Vec::new();
        let mut groups = vec![self.0.root()];
        while let Some(group) = groups.pop() {
            for node in group.children() {
                match node {
                    resvg::usvg::Node::Group(inner) => groups.push(inner),
                    resvg::usvg::Node::Text(text) => {
                        let glyphs = text.layouted().iter().flat_map(|span| &span.positioned_glyphs);
                        missing
                            .extend(glyphs.filter(|glyph| glyph.id.0 == 0).map(|glyph| glyph.text.clone()));
                    }
                    _ => {}
                }
            }
        }
        missing
    }
}

fn failed(cause: impl std::fmt::Display) -> Error {
    Error::run(format!("cannot convert a figure: {cause}"))
}

/// svg2pdf lists a page's resources in the order of a hash map, a line for each. Sorting those lines
/// makes the bytes the same in every run, and moves no object.
fn with_sorted_resources(pdf: &[u8]) -> Vec<u8> {
    let is_resource = |line: &[u8]| {
        let line = line.trim_ascii();
        let name = line.split(|&byte| byte == b' ').next().unwrap_or_default();
        let is_numbered = matches!(name, [b'/', a, b, digits @ ..]
            if a.is_ascii_lowercase() && b.is_ascii_lowercase() && digits.iter().all(u8::is_ascii_digit));
        is_numbered && line.ends_with(b" 0 R")
    };

    let mut lines: Vec<&[u8]> = pdf.split_inclusive(|&byte| byte == b'\n').collect();
    for run in lines.chunk_by_mut(|a, b| is_resource(a) && is_resource(b)) {
        run.sort_unstable();
    }
    lines.concat()
}
