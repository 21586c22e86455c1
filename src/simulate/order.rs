//! The order in which variables, series and the process are drawn, from what each one uses.

use std::hash::Hash;

use indexmap::IndexSet;

use super::distributions;
use super::settings::SimulateSection;
use crate::error::{Error, Result};
use crate::expression::Expr;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Step {
    /// By its position under `variables`.
    Variable(usize),
    /// All the series, through all periods.
    Series,
}

pub struct Order {
    /// The variables drawn once for all replicates.
    pub fixed: Vec<usize>,
    /// What the process reads.
    pub before_process: Vec<Step>,
    /// All the rest, which may therefore use the process's columns.
    pub after_process: Vec<Step>,
    /// The positions of the series, in their order within a period.
    pub series: Vec<usize>,
}

impl Order {
    pub fn new(section: &SimulateSection, process_inputs: &[String]) -> Result<Self> {
        let uses = |step: Step| steps_used_by(section, step);
        let name = |step: Step| name_of(section, step);
        let mut sorter = Sorter::new(&uses, &name, "variables");

        let fixed = sorter.add(steps_named(section, section.fixed.iter().map(String::as_str)))?;
        let before_process = sorter.add(steps_named(section, process_inputs.iter().map(String::as_str)))?;
        let all = section.variables.keys().chain(section.series.keys());
        let after_process = sorter.add(steps_named(section, all.map(String::as_str)))?;

        Ok(Self {
            fixed: fixed.into_iter().map(|step| as_fixed(section, step)).collect::<Result<_>>()?,
            before_process,
            after_process,
            series: within_period(section)?,
        })
    }
}

fn name_of(section: &SimulateSection, step: Step) -> &str {
    match step {
        Step::Variable(position) => section.variables.get_index(position).map_or("", |(name, _)| name),
        Step::Series => "series",
    }
}

fn steps_named<'a>(section: &SimulateSection, names: impl IntoIterator<Item = &'a str>) -> Vec<Step> {
    let step = |name: &str| match section.variables.get_index_of(name) {
        Some(position) => Some(Step::Variable(position)),
        None => section.series.contains_key(name).then_some(Step::Series),
    };
    names.into_iter().filter_map(step).collect()
}

fn steps_used_by(section: &SimulateSection, step: Step) -> Vec<Step> {
    match step {
        Step::Variable(position) => steps_named(section, section.variables[position].expr().names()),
        Step::Series => {
            let mut steps =
                steps_named(section, section.series.values().flat_map(|series| series.expr().names()));
            steps.retain(|&step| step != Step::Series);
            steps
        }
    }
}

/// What a fixed variable uses is fixed too, which must be asked for if it is random.
fn as_fixed(section: &SimulateSection, step: Step) -> Result<usize> {
    let Step::Variable(position) = step else {
        return Err(Error::setting("fixed", "lists a variable that uses a series, which cannot be fixed"));
    };

    let name = name_of(section, step);
    let is_listed = section.fixed.iter().any(|fixed| fixed == name);
    if !is_listed && distributions::is_random(section.variables[position].expr()) {
        return Err(Error::setting(
            "fixed",
            format!("lists a variable that uses `{name}`, which is drawn anew"),
        )
        .hint(format!("list `{name}` too")));
    }
    Ok(position)
}

fn within_period(section: &SimulateSection) -> Result<Vec<usize>> {
    let uses = |position: usize| {
        let parts = section.series[position].expr().parts_outside(&["previous"]);
        let names = parts.into_iter().filter_map(Expr::as_name);
        names.filter_map(|name| section.series.get_index_of(name)).collect()
    };
    let name = |position: usize| section.series.get_index(position).map_or("", |(name, _)| name);
    Sorter::new(&uses, &name, "series").add((0..section.series.len()).collect())
}

/// A topological sort, by depth-first search.
struct Sorter<'a, T> {
    uses: &'a dyn Fn(T) -> Vec<T>,
    name: &'a dyn Fn(T) -> &'a str,
    /// The key to blame for a circle.
    key: &'a str,
    sorted: IndexSet<T>,
    /// The chain of uses being followed.
    path: IndexSet<T>,
}

impl<'a, T: Copy + Eq + Hash> Sorter<'a, T> {
    fn new(uses: &'a dyn Fn(T) -> Vec<T>, name: &'a dyn Fn(T) -> &'a str, key: &'a str) -> Self {
        Self { uses, name, key, sorted: IndexSet::new(), path: IndexSet::new() }
    }

    /// These items and all that they use, each after what it uses, without those added earlier.
    fn add(&mut self, items: Vec<T>) -> Result<Vec<T>> {
        let earlier = self.sorted.len();
        items.into_iter().try_for_each(|item| self.visit(item))?;
        Ok(self.sorted[earlier..].iter().copied().collect())
    }

    fn visit(&mut self, item: T) -> Result<()> {
        if self.sorted.contains(&item) {
            return Ok(());
        }
        if let Some(start) = self.path.get_index_of(&item) {
            return Err(self.circle(start));
        }

        self.path.insert(item);
        (self.uses)(item).into_iter().try_for_each(|used| self.visit(used))?;
        self.path.pop();
        self.sorted.insert(item);
        Ok(())
    }

    fn circle(&self, start: usize) -> Error {
        let first = (self.name)(self.path[start]);
        let others: Vec<&str> = self.path[start + 1..].iter().map(|&item| (self.name)(item)).collect();

        let cause = match others.as_slice() {
            [] => format!("`{first}` uses itself"),
            _ => format!(
                "`{first}` uses `{}`, which uses `{first}`, in a circle",
                others.join("`, which uses `")
            ),
        };
        let hint = match self.key {
            "series" => format!("`previous({first})` is its value in the period before"),
            _ => "for the y that solves y = rho * lag(y) + x, write `y: spread(rho, x)`; \
                  to change a column, give the result another name"
                .to_owned(),
        };
        Error::input(cause).hint(hint).about(first).about(self.key)
    }
}
