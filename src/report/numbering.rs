//! Numbers for tables and figures, and references to them.
//!
//! A text may refer to a table before it places it. So captions and references are first written
//! as marks, which get their numbers when the whole text is known. The marks are control
//! characters, which escaping removes from all that comes from data.

use std::collections::HashSet;
use std::sync::Mutex;

use indexmap::IndexSet;

use crate::error::{Error, Result};
use crate::system::parallel::lock;

const CAPTION: char = '\u{1}';
const REFERENCE: char = '\u{2}';
const END: char = '\u{3}';

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Kind {
    Table,
    Figure,
}

impl Kind {
    pub fn word(self) -> &'static str {
        match self {
            Self::Table => "Table",
            Self::Figure => "Figure",
        }
    }

    /// The id by which a link finds it.
    pub fn anchor(self, number: usize) -> String {
        format!("{}-{number}", self.word().to_lowercase())
    }
}

#[derive(Default)]
pub struct Numbering {
    items: Mutex<IndexSet<(Kind, String)>>,
    captioned: Mutex<HashSet<(Kind, String)>>,
}

/// A text with its numbers.
pub struct Numbered {
    pub text: String,
    /// The names of the tables, in the order of their numbers.
    pub tables: Vec<String>,
}

/// Text, and then perhaps a mark with the position of its item.
struct Stretch<'a> {
    text: &'a str,
    mark: Option<(char, usize)>,
}

impl Numbering {
    /// `text` is Markdown.
    pub fn caption(&self, kind: Kind, name: &str, text: &str) -> String {
        lock(&self.captioned).insert((kind, name.to_owned()));
        format!("{} {text}", self.mark(CAPTION, kind, name))
    }

    pub fn reference(&self, kind: Kind, name: &str) -> String {
        self.mark(REFERENCE, kind, name)
    }

    pub fn has_caption(&self, kind: Kind, name: &str) -> bool {
        lock(&self.captioned).contains(&(kind, name.to_owned()))
    }

    fn mark(&self, mark: char, kind: Kind, name: &str) -> String {
        let (item, _) = lock(&self.items).insert_full((kind, name.to_owned()));
        format!("{mark}{item}{END}")
    }

    /// What is shown twice has two numbers, and references are to the first.
    pub fn resolve(&self, marked: &str) -> Result<Numbered> {
        let items = lock(&self.items);
        let stretches = stretches(marked, items.len());
        let marked_as = |wanted: char| {
            let marks = stretches.iter().filter_map(|stretch| stretch.mark);
            marks.filter(move |(mark, _)| *mark == wanted).map(|(_, item)| item)
        };
        let captions: Vec<usize> = marked_as(CAPTION).collect();
        let referred: HashSet<usize> = marked_as(REFERENCE).collect();

        let number_of = |caption: usize| {
            let kind = items[captions[caption]].0;
            captions[..=caption].iter().filter(|&&item| items[item].0 == kind).count()
        };

        let mut text = String::new();
        let mut next_caption = 0;
        for stretch in &stretches {
            text += stretch.text;
            let Some((mark, item)) = stretch.mark else { continue };
            let (kind, name) = &items[item];

            if mark == CAPTION {
                let number = number_of(next_caption);
                next_caption += 1;
                if referred.contains(&item) {
                    text += &format!(r#"<a id="{}"></a>"#, kind.anchor(number));
                }
                text += &format!("**{} {number}.**", kind.word());
            } else {
                let caption = captions.iter().position(|&shown| shown == item);
                let number = number_of(caption.ok_or_else(|| never_shown(*kind, name))?);
                text += &format!("[{} {number}](#{})", kind.word(), kind.anchor(number));
            }
        }

        let shown = captions.iter().map(|&item| &items[item]);
        let tables = shown.filter(|(kind, _)| *kind == Kind::Table).map(|(_, name)| name.clone()).collect();
        Ok(Numbered { text, tables })
    }
}

fn stretches(marked: &str, items: usize) -> Vec<Stretch<'_>> {
    let stretch = |piece| {
        let found = str::strip_suffix(piece, END).and_then(|piece| {
            let start = piece.rfind([CAPTION, REFERENCE])?;
            let item = piece[start + 1..].parse().ok().filter(|&item| item < items)?;
            Some(Stretch { text: &piece[..start], mark: Some((piece[start..].chars().next()?, item)) })
        });
        found.unwrap_or(Stretch { text: piece, mark: None })
    };
    marked.split_inclusive(END).map(stretch).collect()
}

fn never_shown(kind: Kind, name: &str) -> Error {
    let function = kind.word().to_lowercase();
    Error::input(format!("the text refers to the {function} `{name}`, which the report never shows"))
        .hint(format!("place it with `{function}(...)`, with the same arguments as `ref(...)`"))
}
