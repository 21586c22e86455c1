//! Replacing `$factor` in settings by a cell's values.

use super::grid::Levels;
use crate::error::Result;
use crate::yaml::{Content, Node, Scalar};

/// A level may refer to other factors, but not for ever.
const MAX_REFERENCES: usize = 8;
/// Values made for all the cells of a study together, long text counting as several.
const MAX_VALUES: usize = 20_000_000;

#[derive(Default)]
pub struct Substitution {
    values_made: usize,
}

impl Substitution {
    pub fn apply(&mut self, node: &Node, levels: &Levels) -> Result<Node> {
        self.within(node, levels, 0)
    }

    fn within(&mut self, node: &Node, levels: &Levels, references: usize) -> Result<Node> {
        self.values_made += 1 + node.text().map_or(0, |text| text.len() / 16);
        if references > MAX_REFERENCES {
            return Err(node.error("the grid's values refer to each other in a circle"));
        }
        if self.values_made > MAX_VALUES {
            return Err(
                node.error(format!("with its grid expanded, a study may hold {MAX_VALUES} values at most"))
            );
        }
        let mut inner = |node: &Node| self.within(node, levels, references);
        Ok(node.with(match &node.content {
            Content::Scalar(scalar) if scalar.text.contains('$') => {
                return self.scalar(node, scalar, levels, references);
            }
            Content::Scalar(scalar) => Content::Scalar(scalar.clone()),
            Content::List(items) => Content::List(items.iter().map(inner).collect::<Result<_>>()?),
            Content::Map(entries) => {
                let entry = |(key, value): &(Node, Node)| Ok((key.clone(), inner(value)?));
                Content::Map(entries.iter().map(entry).collect::<Result<_>>()?)
            }
        }))
    }

    /// A reference alone stands for the whole value, a list or map too. Otherwise it is spliced in.
    fn scalar(&mut self, node: &Node, scalar: &Scalar, levels: &Levels, references: usize) -> Result<Node> {
        let (mut text, mut arithmetic, mut rest) = (String::new(), String::new(), scalar.text.as_str());
        while let Some((before, after)) = rest.split_once('$') {
            let (reference, remainder) = split_reference(after);
            (text, arithmetic, rest) = (text + before, arithmetic + before, remainder);
            if reference.is_empty() {
                (text, rest) = (text + "$", rest.strip_prefix('$').unwrap_or(rest));
                continue;
            }
            let (label, value) = look_up(node, reference, levels)?;
            let value = self.within(value, levels, references + 1)?;
            if text.is_empty() && rest.is_empty() {
                return Ok(value);
            }
            let (as_text, as_arithmetic) = match &value.content {
                Content::Scalar(inner) => {
                    (inner.text.as_str(), inner.arithmetic.as_deref().unwrap_or(&inner.text))
                }
                _ => (label, label),
            };
            (text, arithmetic) = (text + as_text, format!("{arithmetic}({as_arithmetic})"));
        }
        Ok(node.with(Content::Scalar(Scalar::new(text + rest, scalar.quoted, Some(arithmetic + rest)))))
    }
}

/// The `name`, `name.field` or `{name}` at the start of some text, and what follows it.
fn split_reference(text: &str) -> (&str, &str) {
    if let Some(braced) = text.strip_prefix('{').and_then(|inner| inner.split_once('}')) {
        return braced;
    }
    let end = text.find(|c: char| !(c.is_alphanumeric() || c == '_' || c == '.')).unwrap_or(text.len());
    text.split_at(text[..end].trim_end_matches('.').len())
}

fn look_up<'a>(node: &Node, reference: &str, levels: &'a Levels) -> Result<(&'a str, &'a Node)> {
    let mut path = reference.split('.');
    let factor = path.next().unwrap_or_default();
    let unknown = || {
        let error = node.error(format!("`${factor}` is not a factor of the grid"));
        error
            .hint("list its values under `grid`, or write `$$` for a dollar sign")
            .suggest(factor, levels.keys())
    };
    let level = levels.get(factor).ok_or_else(unknown)?;
    let value = path.try_fold(&level.value, |value, field| {
        let missing = || node.error(format!("the level `{}` of `{factor}` has no `{field}`", level.label));
        value.get(field).ok_or_else(missing)
    })?;
    Ok((&level.label, value))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn substituted(yaml: &str) -> Result<Node> {
        let parse = |yaml| crate::yaml::parse(yaml, "test.yaml".as_ref()).unwrap();
        let cells = super::super::grid::expand(Some(&parse("{x: -3, d: {big: {n: 2 * $x}}, loop: $loop}")))?;
        Substitution::default().apply(&parse(yaml), &cells[0])
    }

    #[test]
    fn values_are_spliced_as_text_and_as_numbers() {
        assert_eq!(substituted("$x^2").unwrap().read::<f64>().unwrap(), 9.0);
        assert_eq!(substituted("12 / $d.n").unwrap().read::<f64>().unwrap(), -2.0);
        assert_eq!(substituted("a${x}b $d $$5").unwrap().text(), Some("a-3b big $5"));
        assert_eq!(substituted("$d").unwrap().to_flow(), "{n: 2 * -3}");
    }

    #[test]
    fn bad_references_are_refused() {
        assert!(substituted("$loop").unwrap_err().to_string().contains("in a circle"));
        assert!(substituted("$lop").unwrap_err().to_string().contains("did you mean `loop`?"));
    }
}
