//! A line of text with names set as code and formulas in it, for Markdown or for a figure.

use super::markdown::{code, escape};
use super::math;

#[derive(Debug, Clone, PartialEq)]
enum Piece {
    Text(String),
    Code(String),
    Formula(String),
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Rich(Vec<Piece>);

impl Rich {
    /// Text in which nothing is markup.
    pub fn text(text: &str) -> Self {
        Self::default().then_text(text)
    }

    pub fn code(name: &str) -> Self {
        Self(vec![Piece::Code(name.to_owned())])
    }

    /// A sentence of ours, with names in backticks.
    pub fn prose(text: &str) -> Self {
        Self::around_names(text, Self::text, Self::code)
    }

    /// What a study's author wrote, with names in backticks and formulas between dollar signs.
    pub fn authored(text: &str) -> Self {
        Self::around_names(text, Self::with_formulas, Self::code)
    }

    /// `outside` reads what is outside the pairs of backticks, and `inside` the names within them.
    pub fn around_names(text: &str, outside: impl Fn(&str) -> Self, inside: impl Fn(&str) -> Self) -> Self {
        let parts: Vec<&str> = text.split('`').collect();
        if parts.len().is_multiple_of(2) || parts.windows(3).any(|three| three[1].trim().is_empty()) {
            return outside(text);
        }

        let read = |(at, part): (usize, &&str)| if at % 2 == 1 { inside(part) } else { outside(part) };
        parts.iter().enumerate().map(read).fold(Self::default(), Self::then)
    }

    /// By Pandoc's rule, which leaves prices alone: a formula has no space just inside its dollar
    /// signs, and no digit after them. `\$` is a dollar sign.
    pub fn with_formulas(text: &str) -> Self {
        let mut rich = Self::default();
        let mut rest = text;
        while let Some((before, after)) = rest.split_once('$') {
            if let Some(before) = before.strip_suffix('\\') {
                rich = rich.then_text(before).then_text("$");
                rest = after;
            } else if let Some((source, after)) = leading_formula(after) {
                rich = rich.then_text(before).then(Self(vec![Piece::Formula(source.to_owned())]));
                rest = after;
            } else {
                rich = rich.then_text(before).then_text("$");
                rest = after;
            }
        }
        rich.then_text(rest)
    }

    pub fn then(mut self, more: Self) -> Self {
        for piece in more.0 {
            match (self.0.last_mut(), piece) {
                // Text is escaped as a whole, so that no markup can form across a seam.
                (Some(Piece::Text(text)), Piece::Text(next)) => *text += &next,
                (_, piece) => self.0.push(piece),
            }
        }
        self
    }

    pub fn then_text(self, text: &str) -> Self {
        if text.is_empty() { self } else { self.then(Self(vec![Piece::Text(text.to_owned())])) }
    }

    /// With a space before it, unless either is empty.
    pub fn then_sentence(self, sentence: &str) -> Self {
        let space = if self.is_empty() || sentence.is_empty() { "" } else { " " };
        self.then_text(space).then_text(sentence)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn has_formula(&self) -> bool {
        self.0.iter().any(|piece| matches!(piece, Piece::Formula(_)))
    }

    pub fn to_markdown(&self) -> String {
        let written = |piece: &Piece| match piece {
            Piece::Text(text) if text.trim().is_empty() => " ".to_owned(),
            Piece::Text(text) => {
                let before = if text.starts_with(char::is_whitespace) { " " } else { "" };
                let after = if text.ends_with(char::is_whitespace) { " " } else { "" };
                format!("{before}{}{after}", escape(text))
            }
            Piece::Code(name) => code(name),
            // A bar would end a table's cell.
            Piece::Formula(source) => {
                let source = source.replace(r"\|", r"\Vert{}").replace('|', r"\vert{}");
                format!("${}$", source.replace(char::is_control, " "))
            }
        };
        self.0.iter().map(written).collect::<String>().trim().to_owned()
    }

    /// For a table's cell, where even code must hide its bars.
    pub fn to_cell(&self) -> String {
        let hidden = |piece: &Piece| match piece {
            Piece::Code(name) if name.contains('|') => Self::text(name),
            _ => Self(vec![piece.clone()]),
        };
        self.0.iter().map(hidden).fold(Self::default(), Self::then).to_markdown()
    }

    pub fn to_plain(&self) -> String {
        let written = |piece: &Piece| match piece {
            Piece::Text(text) | Piece::Code(text) => text.clone(),
            Piece::Formula(source) => math::plain(source).unwrap_or_else(|| source.clone()),
        };
        self.0.iter().map(written).collect()
    }
}

/// A sentence of ours as Markdown. A pair of backticks sets a name as code.
pub fn prose(text: &str) -> String {
    Rich::prose(text).to_markdown()
}

pub fn bullets(items: impl IntoIterator<Item = Rich>) -> String {
    Vec::from_iter(items.into_iter().map(|item| format!("- {}", item.to_markdown()))).join("\n")
}

/// The formula that `text` starts with, and what follows its closing dollar sign.
fn leading_formula(text: &str) -> Option<(&str, &str)> {
    let (source, after) = text.split_once('$')?;
    let is_tight = !source.is_empty() && source.trim() == source;
    let is_price = after.starts_with(|c: char| c.is_ascii_digit());
    (is_tight && !is_price && math::is_formula(source)).then_some((source, after))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn formulas_are_told_from_prices() {
        let markdown = |text| Rich::authored(text).to_markdown();
        assert_eq!(markdown(r"Bias of $\hat\rho_1$ in `a$b$`"), r"Bias of $\hat\rho_1$ in `a$b$`");
        assert_eq!(markdown("From $5 to $10, or $5-$10"), r"From \$5 to \$10, or \$5-\$10");
        assert_eq!(markdown(r"\$x\$ and $\input{x}$"), r"\$x\$ and \$\\input{x}\$");
        assert_eq!(markdown("$|x|$"), r"$\vert{}x\vert{}$");
    }

    #[test]
    fn a_figure_gets_formulas_as_unicode() {
        let plain = |text| Rich::authored(text).to_plain();
        assert_eq!(plain(r"$\sigma^2$ and $\hat\beta_1$"), "σ² and β\u{302}₁");
        assert_eq!(plain(r"$\frac{a+b}{\sqrt{n}}$"), "(a+b)/(√n)");
    }
}
