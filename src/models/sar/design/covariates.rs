//! The covariates whose impacts a fit reports, and how each enters the design.

use super::sides::{Designs, Sides, network_calls, variables_by_term};
use super::slopes::{Slopes, categories_written_two_ways, compound_variables, slopes};
use crate::error::Result;
use crate::formula::WrittenVariable;

pub struct Covariates {
    pub with_impacts: Vec<Covariate>,
    /// Those that also reach other nodes by a way that impacts do not follow, such as `lag(lag(x))`.
    pub without_impacts: Vec<String>,
    /// Columns of categories that have no impacts, since a change of level would miss some of their terms.
    pub written_two_ways: Vec<String>,
}

pub struct Covariate {
    pub name: String,
    pub entry: Entry,
}

pub enum Entry {
    /// Through one column of the design, its lag, or both.
    Columns {
        own: Option<usize>,
        lag: Option<usize>,
        /// Whether the column is only a part of some variable's effect, as a square or a product is.
        is_partial: bool,
    },
    /// Through several columns, with a slope that differs between nodes.
    Averaged(Slopes),
}

impl Covariate {
    pub fn has_lag(&self) -> bool {
        match &self.entry {
            Entry::Columns { lag, .. } => lag.is_some(),
            Entry::Averaged(slopes) => !slopes.lagged.is_empty(),
        }
    }
}

impl Covariates {
    pub fn new(sides: &Sides<'_>, designs: &Designs) -> Result<Self> {
        let far_reaching: Vec<&str> = (sides.terms().flatten())
            .flat_map(|variable| network_calls(&variable.expr))
            .flat_map(|call| call.names())
            .collect();
        let reaches_far =
            |variable: &WrittenVariable| variable.expr.names().iter().any(|name| far_reaching.contains(name));

        let compound = compound_variables(sides);
        let compound_names: Vec<&str> = compound.iter().flat_map(|variable| variable.expr.names()).collect();
        let is_compound = |variable: &WrittenVariable| {
            variable.expr.names().iter().any(|name| compound_names.contains(name))
        };

        let two_ways = categories_written_two_ways(sides)?;
        let is_written_two_ways = |variable: &WrittenVariable| {
            variable.expr.names().iter().any(|name| two_ways.iter().any(|column| column == name))
        };

        let mut covariates = Self {
            with_impacts: Vec::new(),
            without_impacts: Vec::new(),
            written_two_ways: two_ways.clone(),
        };
        for (terms, design, is_lagged) in
            [(&sides.own, &designs.own, false), (&sides.lagged, &designs.lagged, true)]
        {
            let first = if is_lagged { designs.own.names.len() } else { 0 };
            for (variables, (_, columns)) in variables_by_term(terms).zip(&design.terms) {
                if variables.iter().copied().any(is_written_two_ways) {
                    continue;
                }

                let is_partial = variables.iter().copied().any(is_compound);
                let has_impacts = !variables.iter().copied().any(reaches_far);

                for column in columns.clone() {
                    let name = &design.names[column];
                    if has_impacts {
                        covariates.add_column(name, first + column, is_lagged, is_partial);
                    } else if !covariates.without_impacts.contains(name) {
                        covariates.without_impacts.push(name.clone());
                    }
                }
            }
        }

        for variable in
            compound.iter().filter(|variable| !reaches_far(variable) && !is_written_two_ways(variable))
        {
            for (name, slopes) in slopes(sides, variable)? {
                covariates.add_averaged(name, slopes);
            }
        }
        Ok(covariates)
    }

    fn add_column(&mut self, name: &str, column: usize, is_lagged: bool, is_partial: bool) {
        let known = if is_lagged { self.find(name) } else { None };
        if let Some(Entry::Columns { lag, .. }) = known {
            *lag = Some(column);
            return;
        }

        let entry = Entry::Columns {
            own: (!is_lagged).then_some(column),
            lag: is_lagged.then_some(column),
            is_partial,
        };
        self.with_impacts.push(Covariate { name: name.to_owned(), entry });
    }

    /// It takes the place of the variable's own column, if there is one.
    fn add_averaged(&mut self, name: String, slopes: Slopes) {
        match self.find(&name) {
            Some(entry) => *entry = Entry::Averaged(slopes),
            None => self.with_impacts.push(Covariate { name, entry: Entry::Averaged(slopes) }),
        }
    }

    fn find(&mut self, name: &str) -> Option<&mut Entry> {
        let covariate = self.with_impacts.iter_mut().find(|covariate| covariate.name == name)?;
        Some(&mut covariate.entry)
    }
}
