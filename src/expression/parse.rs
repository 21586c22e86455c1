//! The one expression grammar, R's, behind settings, measures and model formulas.

use std::ops::Range;

use crate::error::{Error, Result};

const MAX_NESTING: usize = 64;
/// A chain of operators is a tree as deep as it is long, so this bounds recursion too.
const MAX_OPERATORS: usize = 2_000;

#[derive(Debug, Clone, PartialEq)]
pub struct Expr {
    pub form: Form,
    /// The bytes of the source that this expression covers.
    pub span: Range<usize>,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Form {
    Number(f64),
    Name(String),
    Call(String, Vec<Expr>),
    Negate(Box<Expr>),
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
    Interact,
    Power,
}

/// Each operator's spelling and how tightly it binds. Longer spellings come first.
const OPERATORS: [(&str, Operator, u8); 15] = [
    ("~", Operator::Tilde, 1),
    ("|", Operator::Or, 2),
    ("&", Operator::And, 3),
    ("==", Operator::Equal, 4),
    ("!=", Operator::Unequal, 4),
    ("<=", Operator::AtMost, 4),
    (">=", Operator::AtLeast, 4),
    ("<", Operator::Less, 4),
    (">", Operator::Greater, 4),
    ("+", Operator::Add, 5),
    ("-", Operator::Subtract, 5),
    ("*", Operator::Multiply, 6),
    ("/", Operator::Divide, 6),
    (":", Operator::Interact, 7),
    ("^", Operator::Power, 9),
];
const SIGN_BINDING: u8 = 8;

impl Expr {
    pub fn parse(source: &str) -> Result<Self> {
        let mut parser = Parser { source, at: 0, nesting: 0, operators: 0 };
        let expr = parser.expression(0)?;
        if parser.rest().is_empty() { Ok(expr) } else { Err(parser.expected("an operator")) }
    }

    /// This expression and all those inside it, outermost and leftmost first.
    pub fn parts(&self) -> Vec<&Self> {
        let (mut parts, mut pending) = (Vec::new(), vec![self]);
        while let Some(part) = pending.pop() {
            parts.push(part);
            match &part.form {
                Form::Number(_) | Form::Name(_) => {}
                Form::Call(_, arguments) => pending.extend(arguments.iter().rev()),
                Form::Negate(inner) => pending.push(inner),
                Form::Binary(_, left, right) => pending.extend([&**right, &**left]),
            }
        }
        parts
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
}

struct Parser<'a> {
    source: &'a str,
    at: usize,
    nesting: usize,
    operators: usize,
}

impl<'a> Parser<'a> {
    fn rest(&self) -> &'a str {
        self.source[self.at..].trim_start()
    }

    fn skip_spaces(&mut self) {
        self.at = self.source.len() - self.rest().len();
    }

    fn take(&mut self, token: &str) -> bool {
        let found = self.rest().starts_with(token);
        if found {
            self.skip_spaces();
            self.at += token.len();
        }
        found
    }

    fn expected(&self, what: &str) -> Error {
        let shorten = |text: &str| text.chars().take(80).collect::<String>();
        let found = match self.rest() {
            "" => "the end".to_owned(),
            rest => format!("`{}`", shorten(rest)),
        };
        Error::input(format!("in `{}`: expected {what}, found {found}", shorten(self.source)))
    }

    fn expression(&mut self, looser_than: u8) -> Result<Expr> {
        self.nesting += 1;
        if self.nesting > MAX_NESTING {
            return Err(Error::input(format!("an expression may nest {MAX_NESTING} deep at most")));
        }
        self.skip_spaces();
        let start = self.at;
        let mut left = self.operand()?;
        while let Some(&(token, operator, binding)) =
            OPERATORS.iter().find(|(token, ..)| self.rest().starts_with(token))
            && binding > looser_than
        {
            self.take(token);
            self.operators += 1;
            if self.operators > MAX_OPERATORS {
                return Err(Error::input(format!(
                    "an expression may have {MAX_OPERATORS} operators at most"
                ))
                .hint("in a formula, `.` stands for all other columns"));
            }
            let right_associative = operator == Operator::Power;
            let right = self.expression(binding - u8::from(right_associative))?;
            let form = Form::Binary(operator, Box::new(left), Box::new(right));
            left = Expr { form, span: start..self.at };
        }
        self.nesting -= 1;
        Ok(left)
    }

    fn operand(&mut self) -> Result<Expr> {
        let start = self.at;
        let form = if self.take("-") {
            Form::Negate(Box::new(self.expression(SIGN_BINDING)?))
        } else if self.take("+") {
            return self.expression(SIGN_BINDING);
        } else if self.take("`") {
            let length =
                self.source[self.at..].find('`').ok_or_else(|| self.expected("a closing backtick"))?;
            self.at += length + 1;
            Form::Name(self.source[start + 1..self.at - 1].to_owned())
        } else if self.take("(Intercept)") {
            self.subscripted(start)?
        } else if self.take("(") {
            let inner = self.expression(0)?;
            return if self.take(")") { Ok(inner) } else { Err(self.expected("`)`")) };
        } else if let Some(number) = self.number() {
            Form::Number(number)
        } else {
            self.name_or_call()?
        };
        Ok(Expr { form, span: start..self.at })
    }

    fn number(&mut self) -> Option<f64> {
        let rest = self.rest();
        let run = |from: usize, allowed: fn(&u8) -> bool| {
            from + rest.bytes().skip(from).take_while(allowed).count()
        };
        let mut end = run(0, |c| c.is_ascii_digit() || *c == b'.');
        if rest[end..].starts_with(['e', 'E']) {
            let digits = end + 1 + usize::from(rest[end + 1..].starts_with(['+', '-']));
            end = Some(run(digits, u8::is_ascii_digit)).filter(|&stop| stop > digits).unwrap_or(end);
        }
        let number = rest[..end].parse().ok()?;
        self.at += end;
        Some(number)
    }

    fn name_or_call(&mut self) -> Result<Form> {
        let (start, rest) = (self.at, self.rest());
        let length =
            rest.find(|c: char| !(c.is_alphanumeric() || c == '_' || c == '.')).unwrap_or(rest.len());
        if length == 0 {
            return Err(self.expected("a name or a number"));
        }
        self.at += length;
        if !self.take("(") {
            return self.subscripted(start);
        }
        let mut arguments = Vec::new();
        loop {
            arguments.push(self.expression(0)?);
            if self.take(")") {
                return Ok(Form::Call(rest[..length].to_owned(), arguments));
            }
            if !self.take(",") {
                return Err(self.expected("`,` or `)`"));
            }
        }
    }

    /// Brackets belong to the name before them, as in the term `rho[103]`.
    fn subscripted(&mut self, start: usize) -> Result<Form> {
        while self.source[self.at..].starts_with('[') {
            let mut open = 0;
            let close = self.source[self.at..].find(|c| {
                open += i32::from(c == '[') - i32::from(c == ']');
                open == 0
            });
            self.at += close.ok_or_else(|| self.expected("a closing `]`"))? + 1;
        }
        Ok(Form::Name(self.source[start..self.at].to_owned()))
    }
}
