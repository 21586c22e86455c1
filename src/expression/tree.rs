//! A parsed expression.

use std::fmt;
use std::ops::Range;

#[derive(Debug, Clone, PartialEq)]
pub struct Expr {
    pub form: Form,
    /// The bytes of the source that this expression covers.
    pub span: Range<usize>,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Form {
    Number(f64),
    Text(String),
    Name(String),
    Call(String, Vec<Expr>),
    /// An argument given by name, such as `by = village`.
    Named(String, Box<Expr>),
    Negate(Box<Expr>),
    Not(Box<Expr>),
    Binary(Operator, Box<Expr>, Box<Expr>),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Operator {
    Tilde,
    Or,
    And,
    Equal,
    Unequal,
    AtMost,
    AtLeast,
    Less,
    Greater,
    Add,
    Subtract,
    Multiply,
    Divide,
    In,
    Remainder,
    Quotient,
    Interact,
    Power,
}

/// Each operator's spelling and how tightly it binds, as in R. Longer spellings come first.
pub const OPERATORS: [(&str, Operator, u8); 18] = [
    ("~", Operator::Tilde, 1),
    ("|", Operator::Or, 2),
    ("&", Operator::And, 3),
    ("==", Operator::Equal, 5),
    ("!=", Operator::Unequal, 5),
    ("<=", Operator::AtMost, 5),
    (">=", Operator::AtLeast, 5),
    ("<", Operator::Less, 5),
    (">", Operator::Greater, 5),
    ("+", Operator::Add, 6),
    ("-", Operator::Subtract, 6),
    ("*", Operator::Multiply, 7),
    ("/", Operator::Divide, 7),
    ("%in%", Operator::In, 8),
    ("%%", Operator::Remainder, 8),
    ("%/%", Operator::Quotient, 8),
    (":", Operator::Interact, 9),
    ("^", Operator::Power, 11),
];
pub const NOT_BINDING: u8 = 4;
pub const SIGN_BINDING: u8 = 10;

impl Expr {
    /// A name that was not parsed, and so covers no source.
    pub fn from_name(name: &str) -> Self {
        Self { form: Form::Name(name.to_owned()), span: 0..0 }
    }

    /// The expressions directly inside this one, from left to right.
    pub fn children(&self) -> Vec<&Self> {
        match &self.form {
            Form::Number(_) | Form::Text(_) | Form::Name(_) => Vec::new(),
            Form::Call(_, arguments) => arguments.iter().collect(),
            Form::Named(_, inner) | Form::Negate(inner) | Form::Not(inner) => vec![inner],
            Form::Binary(_, left, right) => vec![left, right],
        }
    }

    /// This expression and all those inside it, outermost and leftmost first.
    pub fn parts(&self) -> Vec<&Self> {
        self.parts_outside(&[])
    }

    /// Like `parts`, without what lies inside a call of one of these functions.
    pub fn parts_outside(&self, functions: &[&str]) -> Vec<&Self> {
        let mut parts = Vec::new();
        let mut pending = vec![self];

        while let Some(part) = pending.pop() {
            parts.push(part);
            if !part.calls(functions) {
                pending.extend(part.children().into_iter().rev());
            }
        }
        parts
    }

    /// Whether this expression is itself a call of one of these functions.
    pub fn calls(&self, functions: &[&str]) -> bool {
        matches!(&self.form, Form::Call(name, _) if functions.contains(&name.as_str()))
    }

    pub fn as_name(&self) -> Option<&str> {
        match &self.form {
            Form::Name(name) => Some(name),
            _ => None,
        }
    }

    /// Every name used, in order, with repeats.
    pub fn names(&self) -> Vec<&str> {
        self.parts().into_iter().filter_map(Self::as_name).collect()
    }

    fn write_operand(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.form {
            Form::Binary(..) | Form::Negate(_) | Form::Not(_) => write!(f, "({self})"),
            _ => write!(f, "{self}"),
        }
    }
}

/// One spelling, whatever the spaces, quotes and spare parentheses of the source. Seeds depend on it.
impl fmt::Display for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.form {
            Form::Number(number) => write!(f, "{number}"),
            Form::Text(text) => write!(f, "'{}'", text.replace('\\', "\\\\").replace('\'', "\\'")),
            Form::Name(name) if is_plain_name(name) => f.write_str(name),
            Form::Name(name) => write!(f, "`{name}`"),
            Form::Call(name, arguments) => {
                let arguments: Vec<String> = arguments.iter().map(Self::to_string).collect();
                write!(f, "{name}({})", arguments.join(", "))
            }
            Form::Named(name, value) => write!(f, "{name} = {value}"),
            Form::Negate(inner) => {
                f.write_str("-")?;
                inner.write_operand(f)
            }
            Form::Not(inner) => {
                f.write_str("!")?;
                inner.write_operand(f)
            }
            Form::Binary(operator, left, right) => {
                left.write_operand(f)?;
                write!(f, " {operator} ")?;
                right.write_operand(f)
            }
        }
    }
}

impl fmt::Display for Operator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let listed = OPERATORS.iter().find(|(_, operator, _)| operator == self);
        f.write_str(listed.map_or("", |(spelling, ..)| spelling))
    }
}

pub fn is_name_character(character: char) -> bool {
    character.is_alphanumeric() || character == '_' || character == '.'
}

fn is_plain_name(name: &str) -> bool {
    name.chars().all(is_name_character) && name.starts_with(|first: char| !first.is_ascii_digit())
}
