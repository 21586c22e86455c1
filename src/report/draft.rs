//! A report in the making: its results, its names, and the tables and figures captioned so far.

use std::sync::Mutex;

use indexmap::IndexMap;

use super::figure::{self, Drawing};
use super::figure_names::with_display_names;
use super::markdown::{blocks, escape, link};
use super::names::Names;
use super::numbering::{Kind, Numbering};
use super::rich::Rich;
use super::stems::free_stem;
use crate::error::Result;
use crate::study::{FigureSize, Study};
use crate::summary::{Judgement, Summary, judge};
use crate::system::parallel::lock;

pub struct Draft {
    pub summary: Summary,
    pub judgements: Vec<Judgement>,
    pub names: Names,
    pub numbering: Numbering,
    pub figure_size: FigureSize,
    /// By the figure's name.
    drawn: Mutex<IndexMap<String, Drawn>>,
}

#[derive(Clone)]
pub struct Drawn {
    /// Its file's name, without folder or extension.
    pub stem: String,
    pub svg: String,
}

impl Drawn {
    pub fn path(&self, extension: &str) -> String {
        format!("figures/{}.{extension}", self.stem)
    }

    /// All that shows: the document after its title.
    fn marks(&self) -> &str {
        self.svg.split_once("</title>").map_or(&self.svg, |(_, marks)| marks)
    }
}

impl Draft {
    pub fn new(summary: Summary) -> Result<Self> {
        Ok(Self {
            judgements: judge(&summary)?,
            names: Names::of(summary.study())?,
            numbering: Numbering::default(),
            figure_size: FigureSize::read(summary.study().section("figure_size"))?,
            drawn: Mutex::default(),
            summary,
        })
    }

    pub fn study(&self) -> &Study {
        self.summary.study()
    }

    pub fn drawn(&self) -> Vec<Drawn> {
        lock(&self.drawn).values().cloned().collect()
    }

    /// Takes back a figure that looks just like an earlier one, and says whether it did.
    pub fn withdraw_if_repeated(&self, name: &str) -> bool {
        let mut drawn = lock(&self.drawn);
        let Some((position, _, figure)) = drawn.get_full(name) else { return false };

        let is_repeated = drawn.values().take(position).any(|earlier| earlier.marks() == figure.marks());
        if is_repeated {
            drawn.shift_remove_index(position);
        }
        is_repeated
    }

    /// A numbered table. `body` is Markdown.
    pub fn table(&self, name: &str, caption: &Rich, body: &str) -> String {
        blocks([&self.numbering.caption(Kind::Table, name, &caption.to_markdown()), body])
    }

    /// A numbered figure. `caption` takes the place of the figure's own.
    pub fn figure(&self, name: &str, caption: &Rich, mut drawing: Drawing) -> Result<String> {
        let description = caption.to_plain();
        let mut drawn = lock(&self.drawn);

        if !drawn.contains_key(name) {
            let plot = &mut drawing.figure.plot;
            if plot.width.is_none() && plot.height.is_none() {
                plot.width = self.figure_size.width;
                plot.height = self.figure_size.height;
            }
            drawing.figure.caption.clone_from(&description);
            drawing.figure = with_display_names(drawing.figure, &self.names);

            let stem = free_stem(name, "figure", |stem| drawn.values().any(|other| other.stem == stem));
            drawn.insert(name.to_owned(), Drawn { stem, svg: figure::svg(&drawing)? });
        }

        let image = link(&escape(&description.replace(['[', ']'], " ")), &drawn[name].path("svg"));
        Ok(blocks([format!("!{image}"), self.numbering.caption(Kind::Figure, name, &caption.to_markdown())]))
    }
}

/// What a study's author wrote, or else the name of the table or figure as a sentence.
pub fn caption_or_name(caption: Option<&str>, name: &str) -> Rich {
    if let Some(caption) = caption.map(str::trim).filter(|caption| !caption.is_empty()) {
        return Rich::authored(caption);
    }

    let words = name.replace('_', " ");
    let mut letters = words.chars();
    let first: String = letters.next().into_iter().flat_map(char::to_uppercase).collect();
    Rich::text(&format!("{first}{}.", letters.as_str()))
}
