//! The forms that a report can take.

/// A form of the report beside Markdown, which is always written.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// `report.html`: one self-contained page.
    Html,
    /// `report.tex`, `tables.tex` and each table as a file under `tables/`, with the figures as PDF.
    Tex,
    /// Each figure as PDF.
    Pdf,
    /// Each figure as PNG.
    Png,
}

impl Format {
    pub(crate) const ALL: &[Self] = &[Self::Html, Self::Tex, Self::Pdf, Self::Png];

    /// Its value for `--format`, which is also the extension of its files.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Html => "html",
            Self::Tex => "tex",
            Self::Pdf => "pdf",
            Self::Png => "png",
        }
    }

    /// Its line in `--help`.
    pub(crate) fn description(self) -> &'static str {
        match self {
            Self::Html => "report.html: one self-contained page",
            Self::Tex => "report.tex, and each table as a file to \\input",
            Self::Pdf => "each figure as PDF",
            Self::Png => "each figure as PNG",
        }
    }
}
