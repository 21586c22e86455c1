//! A formula as a line of Unicode, for the lettering of a figure.

use pulldown_latex::event::Grouping;

use super::tree::{Node, Scripts, parse};

/// Characters, and the same raised or lowered.
const RAISED: [&str; 2] = ["0123456789+−-()ni′∗*", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁻⁽⁾ⁿⁱ′**"];
const LOWERED: [&str; 2] = ["0123456789+−-()aehijklmnoprstux", "₀₁₂₃₄₅₆₇₈₉₊₋₋₍₎ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤₓ"];
/// Accents, and the characters that put them on the letter before.
const ACCENTS: [&str; 2] = ["^~‾˙¨→", "\u{302}\u{303}\u{304}\u{307}\u{308}\u{20d7}"];

/// `None` unless `source` is mathematics and nothing else.
pub fn plain(source: &str) -> Option<String> {
    Some(row(&parse(source)?).trim().to_owned())
}

fn row(nodes: &[Node]) -> String {
    nodes.iter().map(text).collect::<String>().replace(" (", "(")
}

fn text(node: &Node) -> String {
    match node {
        Node::Symbol(sign) | Node::SizedDelimiter(sign, _) => sign.to_string(),
        Node::Relation(signs) => format!(" {signs}\u{a0}"),
        Node::Number(text) | Node::Text(text) => text.clone(),
        Node::Function(name) => format!("{name} "),
        Node::Group(Grouping::LeftRight(left, right), nodes) => {
            format!("{}{}{}", String::from_iter(left), row(nodes), String::from_iter(right))
        }
        Node::Group(_, nodes) => row(nodes),
        Node::Root { radicand, index: None } => format!("√{}", bracketed(radicand)),
        Node::Root { radicand, index: Some(index) } => {
            format!("{}√{}", shifted(index, RAISED, '^'), bracketed(radicand))
        }
        Node::Fraction { above, below, has_bar: true } => {
            format!("{}/{}", bracketed(above), bracketed(below))
        }
        Node::Fraction { above, below, has_bar: false } => format!("{}, {}", text(above), text(below)),
        Node::Negation(negated) => format!("{}\u{338} ", text(negated).trim_end()),
        Node::Scripts(scripts) => with_scripts(scripts),
        Node::Space(ems) if *ems > 0.0 => " ".to_owned(),
        Node::NextColumn => " ".to_owned(),
        Node::NextRow => "; ".to_owned(),
        Node::Space(_) | Node::Change(_) => String::new(),
    }
}

fn with_scripts(Scripts { base, below, above, is_stacked }: &Scripts) -> String {
    let mut written = text(base).trim_end().to_owned();
    if let Some(below) = below {
        written += &shifted(below, LOWERED, '_');
    }
    if let Some(above) = above {
        let accent = translated(&text(above), ACCENTS).filter(|_| *is_stacked);
        written += &accent.unwrap_or_else(|| shifted(above, RAISED, '^'));
    }
    written
}

/// In raised or lowered characters if Unicode has them all, and else after `mark`.
fn shifted(node: &Node, alphabets: [&str; 2], mark: char) -> String {
    translated(&text(node), alphabets).unwrap_or_else(|| format!("{mark}{}", bracketed(node)))
}

fn translated(text: &str, [from, to]: [&str; 2]) -> Option<String> {
    text.chars().map(|letter| to.chars().nth(from.chars().position(|known| known == letter)?)).collect()
}

fn bracketed(node: &Node) -> String {
    let written = text(node);
    let is_one = written.chars().count() == 1 || written.chars().all(|c| c.is_ascii_digit());
    if is_one { written } else { format!("({written})") }
}
