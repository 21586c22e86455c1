//! The columns that a study's models read.

use std::collections::BTreeSet;

/// Only these columns must be free of missing and stray values.
#[derive(Debug, Clone, Default, PartialEq, Eq, serde::Serialize)]
pub struct Needs {
    /// Of the table or the panel. A name in neither is left for the model to report.
    pub columns: BTreeSet<String>,
    /// A formula has a `.`.
    pub all_columns: bool,
    /// What every `.` leaves out, as in `y ~ . - salary`.
    pub except: BTreeSet<String>,
    /// Those of `columns` whose missing values the models handle, so that they drop no node.
    #[serde(skip_serializing_if = "BTreeSet::is_empty")]
    pub optional: BTreeSet<String>,
    /// Likewise for the columns that only a `.` reads.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub is_dot_optional: bool,
}

impl Needs {
    pub fn with_columns<S: AsRef<str>>(mut self, columns: impl IntoIterator<Item = S>) -> Self {
        for name in columns {
            self.optional.remove(name.as_ref());
            self.columns.insert(name.as_ref().to_owned());
        }
        self
    }

    /// Under `missing: drop` these keep their missing values, unless they are also needed complete.
    pub fn with_optional_columns<S: AsRef<str>>(self, columns: impl IntoIterator<Item = S>) -> Self {
        let columns = BTreeSet::from_iter(columns.into_iter().map(|name| name.as_ref().to_owned()));
        self.and(Self { optional: columns.clone(), columns, ..Self::default() })
    }

    pub fn includes(&self, column: &str) -> bool {
        self.columns.contains(column) || self.is_in_dot(column)
    }

    /// Whether a node that lacks a value in this column is of no use.
    pub fn requires(&self, column: &str) -> bool {
        if self.columns.contains(column) {
            return !self.optional.contains(column);
        }
        self.is_in_dot(column) && !self.is_dot_optional
    }

    fn requires_dot(&self) -> bool {
        self.all_columns && !self.is_dot_optional
    }

    fn is_in_dot(&self, column: &str) -> bool {
        self.all_columns && !self.except.contains(column)
    }

    pub fn and(self, other: Self) -> Self {
        let except = match (self.all_columns, other.all_columns) {
            (true, true) => &self.except & &other.except,
            (false, true) => other.except.clone(),
            (_, false) => self.except.clone(),
        };
        let mut optional = &self.optional | &other.optional;
        optional.retain(|column| !self.requires(column) && !other.requires(column));

        Self {
            columns: &self.columns | &other.columns,
            all_columns: self.all_columns || other.all_columns,
            except,
            optional,
            is_dot_optional: (self.is_dot_optional || other.is_dot_optional)
                && !self.requires_dot()
                && !other.requires_dot(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_column_is_optional_only_if_nothing_requires_it() {
        let optional = Needs::default().with_optional_columns(["y"]);
        assert!(optional.includes("y") && !optional.requires("y"));
        assert!(!optional.clone().and(Needs::default().with_columns(["x"])).requires("y"));

        assert!(optional.clone().with_columns(["y"]).requires("y"));
        assert!(Needs::default().with_columns(["y"]).and(optional.clone()).requires("y"));
        assert!(optional.and(Needs { all_columns: true, ..Needs::default() }).requires("y"));
    }

    #[test]
    fn a_dot_is_optional_only_if_every_dot_is() {
        let required = Needs { all_columns: true, ..Needs::default() };
        let optional = Needs { is_dot_optional: true, ..required.clone() };

        let with_x = Needs::default().with_columns(["x"]).and(optional.clone());
        assert!(with_x.requires("x") && with_x.includes("y") && !with_x.requires("y"));
        assert!(optional.and(required).requires("y"));
    }
}
