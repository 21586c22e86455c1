//! A formula as LaTeX that needs only amsmath, amssymb and color.
//!
//! Browsers take more than LaTeX does, such as `\lt` or `\text{log_lik}`. So the formula is written
//! anew from its tree, in commands that are known to compile.

use pulldown_latex::event::{
    ArrayColumn, ColorTarget, ColumnAlignment, DelimiterSize, Font, Grouping, StateChange, Style,
};

use super::symbols::command;
use super::tree::{Node, Scripts, parse};

/// Those that LaTeX has a command for.
const FUNCTIONS: [&str; 14] =
    ["log", "ln", "exp", "sin", "cos", "tan", "max", "min", "sup", "inf", "lim", "det", "arg", "Pr"];
const LARGE_OPERATORS: &str = "∑∏∐∫∬∭⨌∮⋃⋂⋁⋀⨁⨂⨀⨄⨆";
/// What may follow `\left`.
const DELIMITERS: &str = "()[]{}|/⟨⟩⌊⌋⌈⌉‖";

/// `escape` makes plain text safe for LaTeX. `None` unless `source` is mathematics and nothing else.
pub fn latex(source: &str, escape: fn(&str) -> String) -> Option<String> {
    Some(Writer { escape }.row(&parse(source)?))
}

struct Writer {
    escape: fn(&str) -> String,
}

impl Writer {
    fn row(&self, nodes: &[Node]) -> String {
        let mut written = String::new();
        for (at, node) in nodes.iter().enumerate() {
            if let Some(command) = wrapping_command(node) {
                return format!("{written}{command}{{{}}}", self.row(&nodes[at + 1..]));
            }

            let next = self.node(node);
            if ends_with_command(&written) && next.starts_with(|c: char| c.is_ascii_alphanumeric()) {
                written.push(' ');
            }
            written += &next;
        }
        written
    }

    /// In braces.
    fn argument(&self, node: &Node) -> String {
        match node {
            Node::Group(Grouping::Normal, _) => self.node(node),
            _ => format!("{{{}}}", self.node(node)),
        }
    }

    fn node(&self, node: &Node) -> String {
        match node {
            Node::Symbol(sign) => self.symbol(*sign),
            Node::Relation(signs) | Node::Number(signs) => {
                signs.chars().map(|sign| self.symbol(sign)).collect()
            }
            Node::SizedDelimiter(sign, size) => {
                format!(r"\{}{}", size_command(*size), self.delimiter(Some(*sign)))
            }
            Node::Text(text) => format!(r"\text{{{}}}", (self.escape)(text)),
            Node::Function(name) if FUNCTIONS.contains(&name.as_str()) => format!(r"\{name}"),
            Node::Function(name) => format!(r"\mathop{{\text{{\upshape {}}}}}\nolimits", (self.escape)(name)),
            Node::Group(grouping, nodes) => self.group(grouping, nodes),
            Node::Root { radicand, index: None } => format!(r"\sqrt{}", self.argument(radicand)),
            Node::Root { radicand, index: Some(index) } => {
                format!(r"\sqrt[{}]{}", self.argument(index), self.argument(radicand))
            }
            Node::Fraction { above, below, has_bar } => {
                let command = if *has_bar { r"\frac" } else { r"\genfrac{}{}{0pt}{}" };
                format!("{command}{}{}", self.argument(above), self.argument(below))
            }
            Node::Negation(negated) if matches!(**negated, Node::Relation(_)) => {
                format!(r"\not {}", self.node(negated))
            }
            Node::Negation(negated) => format!(r"\text{{\rlap{{/}}}}{}", self.argument(negated)),
            Node::Scripts(scripts) => self.scripts(scripts),
            Node::Space(ems) => format!(r"\hspace{{{:.2}em}}", ems.clamp(-20.0, 20.0)),
            Node::Change(change) => change_command(*change),
            Node::NextColumn | Node::NextRow => String::new(),
        }
    }

    fn symbol(&self, sign: char) -> String {
        match sign {
            '%' | '&' | '#' | '$' | '_' | '{' | '}' => format!(r"\{sign}"),
            '\\' => r"\backslash".to_owned(),
            '−' => "-".to_owned(),
            '′' | '\'' => r"{}^\prime{}".to_owned(),
            '″' => r"{}^{\prime\prime}{}".to_owned(),
            '∥' => r"\|".to_owned(),
            '∶' => ":".to_owned(),
            '≔' => r"\mathrel{:=}".to_owned(),
            '≕' => r"\mathrel{=:}".to_owned(),
            _ if sign.is_ascii_graphic() && !"^~`\"".contains(sign) => sign.to_string(),
            _ if let Some(name) = command(sign) => format!(r"\{name}"),
            _ => format!(r"\text{{{}}}", (self.escape)(&sign.to_string())),
        }
    }

    fn delimiter(&self, sign: Option<char>) -> String {
        match sign {
            Some('∣') => "|".to_owned(),
            Some('∥') => r"\|".to_owned(),
            Some(sign) if DELIMITERS.contains(sign) => self.symbol(sign),
            _ => ".".to_owned(),
        }
    }

    fn scripts(&self, scripts: &Scripts) -> String {
        let Scripts { base, below, above, is_stacked } = scripts;
        let is_operator = match base {
            Node::Symbol(sign) => LARGE_OPERATORS.contains(*sign),
            _ => matches!(base, Node::Function(_)),
        };

        if *is_stacked && !is_operator {
            return self.stacked(scripts);
        }

        // Braces would make an operator an ordinary symbol, and lift the scripts of a letter.
        let is_bare = is_operator || matches!(base, Node::Symbol(sign) if sign.is_alphanumeric());
        let mut written = if is_bare { self.node(base) } else { self.argument(base) };
        if *is_stacked {
            written += r"\limits";
        }
        if let Some(below) = below {
            written += &format!("_{}", self.argument(below));
        }
        if let Some(above) = above {
            written += &format!("^{}", self.argument(above).replace(r"{}^\prime{}", r"\prime "));
        }
        written
    }

    fn stacked(&self, Scripts { base, below, above, .. }: &Scripts) -> String {
        let is_wide = matches!(base, Node::Group(_, nodes) if nodes.len() > 1);
        let mut written = self.argument(base);

        if let Some(below) = below {
            written = match below {
                Node::Symbol('_') => format!(r"{{\underline{written}}}"),
                Node::Symbol('⏟') => format!(r"{{\underbrace{written}}}"),
                _ => format!(r"{{\underset{}{written}}}", self.argument(below)),
            };
        }
        if let Some(above) = above {
            written = match accent(above, is_wide) {
                Some(accent) => format!(r"\{accent}{written}"),
                None => format!(r"\overset{}{written}", self.argument(above)),
            };
        }
        written
    }

    fn group(&self, grouping: &Grouping, nodes: &[Node]) -> String {
        let array =
            |columns: &str| format!(r"\begin{{array}}{{{columns}}}{}\end{{array}}", self.cells(nodes));
        let widest = rows(nodes).map(|row| columns(row).count()).max().unwrap_or(1);
        let all = |letter: &str| format!("@{{}}{}@{{}}", letter.repeat(widest));

        match grouping {
            Grouping::Normal => format!("{{{}}}", self.row(nodes)),
            Grouping::LeftRight(left, right) => {
                format!(r"\left{} {}\right{}", self.delimiter(*left), self.row(nodes), self.delimiter(*right))
            }
            Grouping::Array(declared) => {
                let mut letters: String = declared.iter().map(column_letter).collect();
                letters += &"c".repeat(widest.saturating_sub(letters.replace('|', "").len()));
                array(&letters)
            }
            Grouping::Matrix { alignment } | Grouping::SubArray { alignment } => {
                array(&all(column_letter(&ArrayColumn::Column(*alignment))))
            }
            Grouping::Cases { left: true } => format!(r"\left\{{{}\right.", array(&all("l"))),
            Grouping::Cases { left: false } => format!(r"\left.{}\right\}}", array(&all("l"))),
            Grouping::Gather { .. } | Grouping::Gathered | Grouping::Multline if widest == 1 => {
                format!(r"\begin{{gathered}}{}\end{{gathered}}", self.cells(nodes))
            }
            _ => format!(r"\begin{{aligned}}{}\end{{aligned}}", self.cells(nodes)),
        }
    }

    /// Each row starts with empty braces, since LaTeX would take a bracket or a star for an option.
    fn cells(&self, nodes: &[Node]) -> String {
        let line = |row: &[Node]| {
            let cells: Vec<String> = columns(row).map(|cell| self.row(cell)).collect();
            format!("{{}}{}", cells.join(" & "))
        };
        Vec::from_iter(rows(nodes).map(line)).join(r" \\ ")
    }
}

fn rows(nodes: &[Node]) -> impl Iterator<Item = &[Node]> {
    nodes.split(|node| matches!(node, Node::NextRow))
}

fn columns(row: &[Node]) -> impl Iterator<Item = &[Node]> {
    row.split(|node| matches!(node, Node::NextColumn))
}

fn ends_with_command(written: &str) -> bool {
    written.trim_end_matches(|c: char| c.is_ascii_alphabetic()).ends_with('\\')
}

fn accent(node: &Node, is_wide: bool) -> Option<&'static str> {
    let Node::Symbol(sign) = node else { return None };
    Some(match (sign, is_wide) {
        ('^', false) => "hat",
        ('^', true) => "widehat",
        ('~', false) => "tilde",
        ('~', true) => "widetilde",
        ('‾', false) => "bar",
        ('‾', true) => "overline",
        ('→', false) => "vec",
        ('→', true) => "overrightarrow",
        ('˙', _) => "dot",
        ('¨', _) => "ddot",
        ('ˇ', _) => "check",
        ('˘', _) => "breve",
        ('´', _) => "acute",
        ('`', _) => "grave",
        ('˚', _) => "mathring",
        ('⏞', _) => "overbrace",
        _ => return None,
    })
}

fn column_letter(column: &ArrayColumn) -> &'static str {
    match column {
        ArrayColumn::Column(ColumnAlignment::Left) => "l",
        ArrayColumn::Column(ColumnAlignment::Center) => "c",
        ArrayColumn::Column(ColumnAlignment::Right) => "r",
        ArrayColumn::Separator(_) => "|",
    }
}

fn size_command(size: DelimiterSize) -> &'static str {
    match size {
        DelimiterSize::Big => "big",
        DelimiterSize::BIG => "Big",
        DelimiterSize::Bigg => "bigg",
        DelimiterSize::BIGG => "Bigg",
    }
}

/// A change of font or colour, as a command that takes the rest of the group.
fn wrapping_command(node: &Node) -> Option<String> {
    match node {
        Node::Change(StateChange::Font(font)) => Some(format!(r"\{}", font_command(*font))),
        Node::Change(StateChange::Color(change)) if change.target == ColorTarget::Text => {
            let (red, green, blue) = change.color;
            let [red, green, blue] = [red, green, blue].map(|part| f64::from(part) / 255.0);
            Some(format!(r"\textcolor[rgb]{{{red:.2},{green:.2},{blue:.2}}}"))
        }
        _ => None,
    }
}

fn font_command(font: Option<Font>) -> &'static str {
    match font {
        None => "mathnormal",
        Some(Font::UpRight) => "mathrm",
        Some(Font::Italic) => "mathit",
        Some(Font::Bold) => "mathbf",
        Some(Font::BoldSymbol | Font::BoldItalic) => "boldsymbol",
        Some(Font::Script | Font::BoldScript) => "mathcal",
        Some(Font::Fraktur | Font::BoldFraktur) => "mathfrak",
        Some(Font::DoubleStruck | Font::DoubleStruckItalic) => "mathbb",
        Some(Font::Monospace) => "mathtt",
        Some(_) => "mathsf",
    }
}

fn change_command(change: StateChange) -> String {
    match change {
        StateChange::Style(Style::Display) => r"\displaystyle".to_owned(),
        StateChange::Style(Style::Text) => r"\textstyle".to_owned(),
        StateChange::Style(Style::Script) => r"\scriptstyle".to_owned(),
        StateChange::Style(Style::ScriptScript) => r"\scriptscriptstyle".to_owned(),
        StateChange::Color(_) | StateChange::Font(_) => String::new(),
    }
}
