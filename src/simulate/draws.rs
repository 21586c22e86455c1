//! A call that draws, such as `normal(0, sd)`: once for each node, or for each level of `by`.

use std::borrow::Cow;
use std::cell::RefCell;

use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};

use super::distributions::{Bits, DISTRIBUTIONS, Distribution, Domain};
use crate::error::{Error, Result};
use crate::expression::{Call, Expr, Groups, Scope, at};
use crate::numeric::random::{Stream, normals};
use crate::text::significant;

/// Probabilities such as 1/3 add up to 1 only to rounding.
const SUM_TOLERANCE: f64 = 1e-6;

/// A value for each node. `call` names one of the functions that draw.
pub fn draw(call: Call<'_>, scope: &dyn Scope, rng: &RefCell<Stream>) -> Result<Vec<f64>> {
    let levels = call.option("by").map(|by| by.groups(scope)).transpose()?;
    let units = Units { call, scope, rng, levels };

    let values = match DISTRIBUTIONS.iter().find(|known| known.name == call.name) {
        Some(distribution) => units.sample(distribution)?,
        None if call.name == "complete" => units.complete()?,
        None => units.categorical()?,
    };
    Ok(match &units.levels {
        Some(levels) => levels.to_rows(&values),
        None => values,
    })
}

/// What gets one draw each: the nodes, or the levels of `by`.
struct Units<'a> {
    call: Call<'a>,
    scope: &'a dyn Scope,
    rng: &'a RefCell<Stream>,
    levels: Option<Groups>,
}

impl<'a> Units<'a> {
    fn count(&self) -> usize {
        self.levels.as_ref().map_or(self.scope.rows(), |levels| levels.count)
    }

    /// Each call takes the same amount from the variable's stream, whatever its parameters.
    fn bits(&self) -> Bits {
        Bits::from_rng(&mut *self.rng.borrow_mut())
    }

    fn error(&self, problem: String) -> Error {
        Error::input(format!("in `{}`: {problem}", self.call.whole))
    }

    /// A value for each unit, or one for all.
    fn parameter(&self, name: &str, domain: Domain, expr: &Expr) -> Result<Cow<'a, [f64]>> {
        let values = expr.operand(self.scope)?;
        if let Some(&bad) = values.iter().find(|&&value| !domain.holds(value)) {
            let found = if bad.is_nan() { "missing".to_owned() } else { significant(bad, 6) };
            let place = if values.len() > 1 { " at some node" } else { "" };
            return Err(
                self.error(format!("`{name}` must be {}, but is {found}{place}", domain.description()))
            );
        }

        match &self.levels {
            Some(levels) if values.len() > 1 => self.per_level(&values, levels, name, "by").map(Cow::Owned),
            _ => Ok(values),
        }
    }

    fn per_level<T: Copy + PartialEq>(
        &self,
        values: &[T],
        levels: &Groups,
        name: &str,
        key: &str,
    ) -> Result<Vec<T>> {
        let firsts: Vec<T> = levels.first_rows().into_iter().map(|row| values[row]).collect();
        if values.iter().zip(&levels.codes).any(|(value, &level)| *value != firsts[level]) {
            return Err(self.error(format!("`{name}` must be the same throughout each level of `{key}`")));
        }
        Ok(firsts)
    }

    /// The values of a distribution's parameters, with 0 for a second that it does not have.
    fn parameters(&self, distribution: &Distribution) -> Result<[Cow<'a, [f64]>; 2]> {
        let first = distribution.parameters[0];
        let Some(&second) = distribution.parameters.get(1) else {
            let [only] = self.call.bind([first.0], &["by"])?;
            return Ok([self.parameter(first.0, first.1, only)?, Cow::Borrowed(&[0.0])]);
        };

        let [a, b] = self.call.bind([first.0, second.0], &["by"])?;
        Ok([self.parameter(first.0, first.1, a)?, self.parameter(second.0, second.1, b)?])
    }

    fn sample(&self, distribution: &Distribution) -> Result<Vec<f64>> {
        let [first, second] = self.parameters(distribution)?;
        let parameters = (0..self.count()).map(|unit| (*at(&first, unit), *at(&second, unit)));

        if distribution.name == "uniform" && parameters.clone().any(|(low, high)| low > high) {
            return Err(self.error("`low` must not be above `high`".to_owned()));
        }

        let mut bits = self.bits();
        if distribution.name == "normal" {
            // The commonest draw is made in bulk, which is several times faster.
            let mut values = normals(&mut Stream::from_rng(&mut bits), self.count());
            values.iter_mut().zip(parameters).for_each(|(z, (mean, sd))| *z = mean + sd * *z);
            return Ok(values);
        }
        Ok(parameters.map(|(first, second)| (distribution.draw)(&mut bits, first, second)).collect())
    }

    /// 1 with the first probability, 2 with the second, and so on.
    fn categorical(&self) -> Result<Vec<f64>> {
        let arguments = self.call.list(&["by"])?;
        let read = |expr: &&Expr| self.parameter(&expr.to_string(), Domain::Probability, expr);
        let probabilities = arguments.iter().map(read).collect::<Result<Vec<_>>>()?;

        let mut bits = self.bits();
        let mut categories = Vec::with_capacity(self.count());
        for unit in 0..self.count() {
            let shares = probabilities.iter().map(|values| *at(values, unit));
            let total: f64 = shares.clone().sum();
            if (total - 1.0).abs() > SUM_TOLERANCE {
                return Err(
                    self.error(format!("the probabilities add up to {}, not 1", significant(total, 6)))
                );
            }

            let target = total * bits.random::<f64>();
            let mut below = 0.0;
            let passed = shares.take_while(|share| {
                below += share;
                below <= target
            });
            categories.push((passed.count() + 1).min(probabilities.len()) as f64);
        }
        Ok(categories)
    }

    /// 1 for exactly m units, or for m in each level of `within`, and 0 for the rest.
    fn complete(&self) -> Result<Vec<f64>> {
        let [m] = self.call.bind(["m"], &["by", "within"])?;
        let wanted = self.parameter("m", Domain::Count, m)?;
        let strata = self.strata()?;

        let per_unit: Vec<f64> = (0..self.count()).map(|unit| *at(&wanted, unit)).collect();
        let wanted = self.per_level(&per_unit, &strata, "m", "within")?;

        let mut bits = self.bits();
        let mut marks = vec![0.0; self.count()];
        for (mut members, wanted) in strata.split(0..self.count()).into_iter().zip(wanted) {
            let wanted = wanted.round() as usize;
            if wanted > members.len() {
                return Err(self
                    .error(format!("`m` is {wanted}, but there are only {} to choose from", members.len())));
            }
            members.partial_shuffle(&mut bits, wanted).0.iter().for_each(|&unit| marks[unit] = 1.0);
        }
        Ok(marks)
    }

    /// The units of each level of `within`, or all in one.
    fn strata(&self) -> Result<Groups> {
        let Some(within) = self.call.option("within") else {
            return Ok(Groups { codes: vec![0; self.count()], count: self.count().min(1) });
        };

        let strata = within.groups(self.scope)?;
        match &self.levels {
            Some(levels) => Ok(Groups::from_keys(self.per_level(&strata.codes, levels, "within", "by")?)),
            None => Ok(strata),
        }
    }
}
