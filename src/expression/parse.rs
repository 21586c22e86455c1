//! Reading R's grammar, which is behind settings, steps, measures, variables and model formulas.

use super::tree::{Expr, Form, NOT_BINDING, OPERATORS, Operator, SIGN_BINDING, is_name_character};
use crate::error::{Error, Result};

const MAX_NESTING: usize = 64;
/// A chain of operators is a tree as deep as it is long, so this bounds recursion too.
const MAX_OPERATORS: usize = 2_000;

impl Expr {
    pub fn parse(source: &str) -> Result<Self> {
        let mut parser = Parser { source, at: 0, nesting: 0, operators: 0 };
        let expr = parser.expression(0)?;
        if parser.rest().is_empty() { Ok(expr) } else { Err(parser.expected("an operator")) }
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
        let error = Error::input(format!("in `{}`: expected {what}, found {found}", shorten(self.source)));

        match self.rest().chars().next() {
            Some('=') => error.hint("to compare two values, write `==`"),
            Some('&' | '|') => error.hint("`&` means and, and `|` means or; each is written once"),
            _ => error,
        }
    }

    /// Reads operands for as long as the operators between them bind more tightly than `floor`.
    fn expression(&mut self, floor: u8) -> Result<Expr> {
        self.nesting += 1;
        if self.nesting > MAX_NESTING {
            return Err(Error::input(format!("an expression may nest {MAX_NESTING} deep at most")));
        }

        self.skip_spaces();
        let start = self.at;
        let mut left = self.operand()?;

        while let Some((operator, binding)) = self.operator(floor)? {
            let is_right_associative = operator == Operator::Power;
            let right = self.expression(binding - u8::from(is_right_associative))?;
            let form = Form::Binary(operator, Box::new(left), Box::new(right));
            left = Expr { form, span: start..self.at };
        }

        self.nesting -= 1;
        Ok(left)
    }

    fn operator(&mut self, floor: u8) -> Result<Option<(Operator, u8)>> {
        let next = OPERATORS.iter().find(|(token, ..)| self.rest().starts_with(token));
        let Some(&(token, operator, binding)) = next.filter(|(.., binding)| *binding > floor) else {
            return Ok(None);
        };

        self.take(token);
        self.operators += 1;
        if self.operators > MAX_OPERATORS {
            return Err(Error::input(format!("an expression may have {MAX_OPERATORS} operators at most"))
                .hint("in a formula, `.` stands for all other columns"));
        }
        Ok(Some((operator, binding)))
    }

    fn operand(&mut self) -> Result<Expr> {
        let start = self.at;
        let form = if self.take("-") {
            Form::Negate(Box::new(self.expression(SIGN_BINDING)?))
        } else if self.take("+") {
            return self.expression(SIGN_BINDING);
        } else if self.take("!") {
            Form::Not(Box::new(self.expression(NOT_BINDING)?))
        } else if self.take("`") {
            self.backticked()?
        } else if self.take("'") {
            self.text('\'')?
        } else if self.take("\"") {
            self.text('"')?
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

    fn backticked(&mut self) -> Result<Form> {
        let rest = &self.source[self.at..];
        let length = rest.find('`').ok_or_else(|| self.expected("a closing backtick"))?;
        self.at += length + 1;
        Ok(Form::Name(rest[..length].to_owned()))
    }

    /// A backslash keeps a quote or another backslash as text.
    fn text(&mut self, quote: char) -> Result<Form> {
        let mut text = String::new();
        let mut characters = self.source[self.at..].char_indices().peekable();

        while let Some((offset, character)) = characters.next() {
            if character == quote {
                self.at += offset + 1;
                return Ok(Form::Text(text));
            }
            let escaped = characters.next_if(|(_, next)| character == '\\' && "\\'\"".contains(*next));
            text.push(escaped.map_or(character, |(_, next)| next));
        }

        self.at = self.source.len();
        Err(self.expected("a closing quote"))
    }

    fn number(&mut self) -> Option<f64> {
        let rest = self.rest();
        let end_of_run = |from: usize, allowed: fn(&u8) -> bool| {
            from + rest.bytes().skip(from).take_while(allowed).count()
        };
        let mut end = end_of_run(0, |c| c.is_ascii_digit() || *c == b'.');

        if rest[end..].starts_with(['e', 'E']) {
            let has_sign = rest[end + 1..].starts_with(['+', '-']);
            let exponent_start = end + 1 + usize::from(has_sign);
            let exponent_end = end_of_run(exponent_start, u8::is_ascii_digit);
            if exponent_end > exponent_start {
                end = exponent_end;
            }
        }

        let number = rest[..end].parse().ok()?;
        self.at += end;
        Some(number)
    }

    fn next_word(&self) -> &'a str {
        let rest = self.rest();
        let length = rest.find(|c| !is_name_character(c)).unwrap_or(rest.len());
        &rest[..length]
    }

    fn name_or_call(&mut self) -> Result<Form> {
        let start = self.at;
        let name = self.next_word();
        if name.is_empty() {
            return Err(self.expected("a name or a number"));
        }

        self.at += name.len();
        if self.take("(") {
            Ok(Form::Call(name.to_owned(), self.arguments()?))
        } else {
            self.subscripted(start)
        }
    }

    fn arguments(&mut self) -> Result<Vec<Expr>> {
        let mut arguments = Vec::new();
        if self.take(")") {
            return Ok(arguments);
        }

        loop {
            arguments.push(self.argument()?);
            if self.take(")") {
                return Ok(arguments);
            }
            if !self.take(",") {
                return Err(self.expected("`,` or `)`"));
            }
        }
    }

    fn argument(&mut self) -> Result<Expr> {
        self.skip_spaces();
        let start = self.at;
        let name = self.next_word();
        let after = self.rest()[name.len()..].trim_start();
        if name.is_empty() || !after.starts_with('=') || after.starts_with("==") {
            return self.expression(0);
        }

        self.take(name);
        self.take("=");
        let form = Form::Named(name.to_owned(), Box::new(self.expression(0)?));
        Ok(Expr { form, span: start..self.at })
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
