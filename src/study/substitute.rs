//! Replacing `$factor` in settings by a cell's values.

use super::levels::Levels;
use crate::error::{Error, Result};
use crate::expression::is_name_character;
use crate::yaml::{Content, Node, Scalar};

/// A level may refer to another factor, and that to a third, in a chain of this length.
const MAX_CHAIN: usize = 32;
/// Values made for all the cells of a study together, long text counting as several.
const MAX_VALUES: usize = 20_000_000;

#[derive(Default)]
pub struct Substitution {
    values_made: usize,
    /// The references being followed.
    chain: Vec<String>,
}

enum Filled {
    /// A reference alone stands for its whole value, which may be a list or a map.
    Whole(Node),
    Spliced(Spliced),
}

#[derive(Default)]
struct Spliced {
    text: String,
    /// With each value in parentheses, so that `$x^2` is right for a negative `x`.
    arithmetic: String,
}

impl Substitution {
    pub fn apply(&mut self, node: &Node, levels: &Levels) -> Result<Node> {
        self.apply_where(node, levels, &|text| text.contains('$'))
    }

    /// Leaves alone any text that names no factor, since a file or a column may have `$` in its name.
    pub fn apply_known(&mut self, node: &Node, levels: &Levels) -> Result<Node> {
        let is_known = |after: &str| levels.contains_key(factor_of(split_reference(after).0));
        self.apply_where(node, levels, &|text| text.split('$').skip(1).any(is_known))
    }

    /// An expression with the values in place.
    pub fn fill_in(&mut self, text: &str, levels: &Levels) -> Result<String> {
        Ok(match self.fill(text, levels)? {
            Filled::Whole(value) => format!("({})", arithmetic_of(&value).unwrap_or(text)),
            Filled::Spliced(spliced) => spliced.arithmetic,
        })
    }

    fn apply_where(&mut self, node: &Node, levels: &Levels, refers: &dyn Fn(&str) -> bool) -> Result<Node> {
        self.values_made += 1 + node.text().map_or(0, |text| text.len() / 16);
        if self.values_made > MAX_VALUES {
            return Err(
                node.error(format!("with its grid expanded, a study may hold {MAX_VALUES} values at most"))
            );
        }

        let content = match &node.content {
            Content::Scalar(scalar) if refers(&scalar.text) => {
                match self.fill(&scalar.text, levels).map_err(|error| error.at(node.place()))? {
                    Filled::Whole(value) => return Ok(value),
                    Filled::Spliced(Spliced { text, arithmetic }) => {
                        Content::Scalar(Scalar::new(text, scalar.quoted, Some(arithmetic)))
                    }
                }
            }
            Content::Scalar(scalar) => Content::Scalar(scalar.clone()),
            Content::List(items) => {
                let item = |item: &Node| self.apply_where(item, levels, refers);
                Content::List(items.iter().map(item).collect::<Result<_>>()?)
            }
            Content::Map(entries) => {
                let entry =
                    |(key, value): &(Node, Node)| Ok((key.clone(), self.apply_where(value, levels, refers)?));
                Content::Map(entries.iter().map(entry).collect::<Result<_>>()?)
            }
        };
        Ok(node.with(content))
    }

    fn fill(&mut self, text: &str, levels: &Levels) -> Result<Filled> {
        let mut spliced = Spliced::default();
        let mut rest = text;

        while let Some((before, after)) = rest.split_once('$') {
            spliced.push_text(before);
            let reference;
            (reference, rest) = split_reference(after);

            if reference.is_empty() {
                spliced.push_text("$");
                rest = rest.strip_prefix('$').unwrap_or(rest);
                continue;
            }

            let (label, value) = look_up(reference, levels)?;
            let value = self.follow(reference, value, levels)?;
            if spliced.text.is_empty() && rest.is_empty() {
                return Ok(Filled::Whole(value));
            }
            spliced.push_value(value.text().unwrap_or(label), arithmetic_of(&value).unwrap_or(label));
        }

        spliced.push_text(rest);
        Ok(Filled::Spliced(spliced))
    }

    /// A level's value, with its own references filled in.
    fn follow(&mut self, reference: &str, value: &Node, levels: &Levels) -> Result<Node> {
        if self.chain.iter().any(|earlier| earlier == reference) {
            return Err(Error::input("the grid's values refer to each other in a circle"));
        }
        if self.chain.len() >= MAX_CHAIN {
            return Err(Error::input(format!(
                "the grid's values may refer to each other {MAX_CHAIN} deep at most"
            )));
        }

        self.chain.push(reference.to_owned());
        let filled = self.apply(value, levels);
        self.chain.pop();
        filled
    }
}

impl Spliced {
    fn push_text(&mut self, text: &str) {
        self.text += text;
        self.arithmetic += text;
    }

    /// Parentheses would spoil a value that is a name, ends a name as in `x$k`, or stands in quotes.
    fn push_value(&mut self, text: &str, arithmetic: &str) {
        let is_name =
            |word: &str| word.starts_with(char::is_alphabetic) && word.chars().all(is_name_character);
        let word_before = self.arithmetic.rsplit(|c| !is_name_character(c)).next().unwrap_or_default();

        if is_name(text) || is_name(word_before) || ends_in_quotes(&self.arithmetic) {
            self.push_text(text);
        } else {
            self.text += text;
            self.arithmetic += &format!("({arithmetic})");
        }
    }
}

fn ends_in_quotes(text: &str) -> bool {
    let next = |open: Option<char>, character: char| match open {
        Some(quote) => (character != quote).then_some(quote),
        None => "'\"`".contains(character).then_some(character),
    };
    text.chars().fold(None, next).is_some()
}

fn arithmetic_of(value: &Node) -> Option<&str> {
    match &value.content {
        Content::Scalar(scalar) => Some(scalar.arithmetic.as_deref().unwrap_or(&scalar.text)),
        _ => None,
    }
}

/// The `name`, `name.field` or `{name}` at the start of some text, and what follows it.
fn split_reference(text: &str) -> (&str, &str) {
    if let Some(braced) = text.strip_prefix('{').and_then(|inner| inner.split_once('}')) {
        return braced;
    }
    let end = text.find(|c| !is_name_character(c)).unwrap_or(text.len());
    text.split_at(text[..end].trim_end_matches('.').len())
}

fn factor_of(reference: &str) -> &str {
    reference.split('.').next().unwrap_or_default()
}

/// The level's label, and the value referred to.
fn look_up<'a>(reference: &str, levels: &'a Levels) -> Result<(&'a str, &'a Node)> {
    let factor = factor_of(reference);
    let Some(level) = levels.get(factor) else {
        return Err(Error::input(format!("`${factor}` is not a factor of the grid"))
            .hint("list its values under `grid`, or write `$$` for a dollar sign")
            .suggest(factor, levels.keys()));
    };

    let mut value = &level.value;
    for field in reference.split('.').skip(1) {
        let Some(inner) = value.get(field) else {
            let error = Error::input(format!("the level `{}` of `{factor}` has no `{field}`", level.label));
            return Err(error.hint(format!("to put text after a factor, write `${{{factor}}}.{field}`")));
        };
        value = inner;
    }
    Ok((&level.label, value))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formula::Expression;

    fn parse(yaml: &str) -> Node {
        crate::yaml::parse(yaml, "test.yaml".as_ref()).unwrap()
    }

    fn levels(grid: &str) -> Levels {
        crate::study::grid::expand(Some(&parse(grid))).unwrap().remove(0)
    }

    fn substituted(yaml: &str) -> Result<Node> {
        let levels = levels("{x: -3, k: 2, law: gamma, d: {big: {n: 2 * $x}}, loop: $loop}");
        Substitution::default().apply(&parse(yaml), &levels)
    }

    #[test]
    fn values_are_spliced_as_text_and_as_numbers() {
        assert_eq!(substituted("$x^2").unwrap().read::<f64>().unwrap(), 9.0);
        assert_eq!(substituted("12 / $d.n").unwrap().read::<f64>().unwrap(), -2.0);
        assert_eq!(substituted("a${x}b $d $$5").unwrap().text(), Some("a-3b big $5"));
        assert_eq!(substituted("$d").unwrap().to_flow(), "{n: 2 * -3}");
    }

    #[test]
    fn in_an_expression_a_value_keeps_together_also_when_written_out_again() {
        let node = substituted("$x^2 + z$k + $law(1, g == '$x')").unwrap();
        let expected = "(-3)^2 + z2 + gamma(1, g == '-3')";
        assert_eq!(node.read::<Expression>().unwrap().to_string(), expected);
        assert_eq!(parse(&node.to_flow()).text(), Some(expected));
    }

    #[test]
    fn a_long_chain_is_no_circle() {
        let chain: String = (1..12).map(|i| format!("f{i}: $f{}\n", i - 1)).collect();
        let filled = Substitution::default().fill_in("$f11", &levels(&format!("f0: 7\n{chain}")));
        assert_eq!(filled.unwrap(), "(7)");
    }

    #[test]
    fn a_dollar_sign_in_a_file_name_stays() {
        let filled =
            Substitution::default().apply_known(&parse("[a$b$$.csv, k$k]"), &levels("k: 2")).unwrap();
        assert_eq!(filled.to_flow(), r#"["a$b$$.csv", k2]"#);
    }

    #[test]
    fn bad_references_are_refused() {
        assert!(substituted("$loop").unwrap_err().to_string().contains("in a circle"));
        assert!(substituted("$lop").unwrap_err().to_string().contains("did you mean `loop`?"));
    }
}
