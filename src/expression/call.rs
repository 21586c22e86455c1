//! Matching a call's arguments to a function's parameters.

use super::tree::{Expr, Form};
use crate::error::{Error, Result};

#[derive(Debug, Clone, Copy)]
pub struct Call<'e> {
    pub name: &'e str,
    pub arguments: &'e [Expr],
    /// The call itself, for messages.
    pub whole: &'e Expr,
}

impl Expr {
    pub fn as_call(&self) -> Option<Call<'_>> {
        match &self.form {
            Form::Call(name, arguments) => Some(Call { name, arguments, whole: self }),
            _ => None,
        }
    }
}

impl<'e> Call<'e> {
    /// An argument for each of `parameters`, given by name or in order. `options` may be given too,
    /// by name only, and are read with `option`.
    pub fn bind<const N: usize>(&self, parameters: [&str; N], options: &[&str]) -> Result<[&'e Expr; N]> {
        self.check_names(&parameters, options)?;

        let mut unnamed = self.unnamed();
        let bound = parameters.iter().filter_map(|name| self.option(name).or_else(|| unnamed.next()));
        let bound: Vec<&Expr> = bound.collect();

        match bound.try_into() {
            Ok(bound) if unnamed.next().is_none() => Ok(bound),
            _ => Err(self.wrong_count(&parameters, options)),
        }
    }

    /// The arguments of a function that takes any number of them, and at least one.
    pub fn list(&self, options: &[&str]) -> Result<Vec<&'e Expr>> {
        self.check_names(&[], options)?;

        let list: Vec<&Expr> = self.unnamed().collect();
        if list.is_empty() {
            return Err(Error::input(format!("`{}` takes at least one argument", self.name)));
        }
        Ok(list)
    }

    /// The argument given with this name.
    pub fn option(&self, name: &str) -> Option<&'e Expr> {
        self.named().find(|(given, _)| *given == name).map(|(_, value)| value)
    }

    pub fn unnamed(&self) -> impl Iterator<Item = &'e Expr> + use<'e> {
        self.arguments.iter().filter(|argument| !matches!(argument.form, Form::Named(..)))
    }

    fn named(&self) -> impl Iterator<Item = (&'e str, &'e Expr)> + use<'e> {
        self.arguments.iter().filter_map(|argument| match &argument.form {
            Form::Named(name, value) => Some((name.as_str(), &**value)),
            _ => None,
        })
    }

    fn check_names(&self, parameters: &[&str], options: &[&str]) -> Result<()> {
        for (position, (name, _)) in self.named().enumerate() {
            if !parameters.contains(&name) && !options.contains(&name) {
                let error = Error::input(format!("`{}` has no argument `{name}`", self.name));
                return Err(match self.name {
                    "ifelse" | "I" => error.hint("to compare two values, write `==`"),
                    "previous" | "lag" => self.wrong_count(parameters, options),
                    _ => error.suggest(name, parameters.iter().chain(options)),
                });
            }
            if self.named().take(position).any(|(earlier, _)| earlier == name) {
                return Err(Error::input(format!("`{}` is given `{name}` twice", self.name)));
            }
        }
        Ok(())
    }

    fn wrong_count(&self, parameters: &[&str], options: &[&str]) -> Error {
        let count = match parameters.len() {
            1 => "one argument".to_owned(),
            count => format!("{count} arguments"),
        };
        let usage = format!("{}({}", self.name, parameters.join(", "));
        let hint = match options.first() {
            _ if self.name == "previous" => {
                "write `previous(x)` for one period back, `previous(previous(x))` for two, and so on".to_owned()
            }
            _ if self.name == "lag" => {
                "write `lag(x)` for the followees, `lag(lag(x))` for theirs, or `previous(x)` for the period before".to_owned()
            }
            Some(option) => format!("write `{usage})` or `{usage}, {option} = ...)`"),
            None => format!("write `{usage})`"),
        };
        Error::input(format!("`{}` takes {count}", self.name)).hint(hint)
    }
}
