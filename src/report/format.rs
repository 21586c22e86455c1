//! The forms that a report can take.

/// A form of the report beside Markdown, which is always written.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// `report.html`: one self-contained page.
    Html,
    /// `tables.tex`: the tables, for booktabs.
    Tex,
}

impl Format {
    pub(crate) const ALL: &[Self] = &[Self::Html, Self::Tex];

    /// Its value for `--format`, which is also the extension of its files.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Html => "html",
            Self::Tex => "tex",
        }
    }

    /// Its line in `--help`.
    pub(crate) fn description(self) -> &'static str {
        match self {
            Self::Html => "report.html: one self-contained page",
            Self::Tex => "tables.tex: the tables, for booktabs",
        }
    }
}
