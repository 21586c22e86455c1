//! The R objects that tables are made of.

use std::rc::Rc;

pub const NA_INTEGER: i32 = i32::MIN;

#[derive(Debug, Clone, Default)]
pub struct Object {
    pub value: Value,
    pub attributes: Vec<(Rc<str>, Object)>,
}

#[derive(Debug, Clone, Default)]
pub enum Value {
    /// Also whatever a table has no use for, such as a function.
    #[default]
    Null,
    Symbol(Rc<str>),
    /// Logical values too.
    Integers(Vec<i32>),
    Reals(Vec<f64>),
    /// NA is empty.
    Strings(Vec<String>),
    List(Vec<Object>),
    /// A pairlist, with the empty name for an item that has none.
    Pairs(Vec<(Rc<str>, Object)>),
}

impl From<Value> for Object {
    fn from(value: Value) -> Self {
        Self { value, attributes: Vec::new() }
    }
}

impl Object {
    pub fn attribute(&self, name: &str) -> Option<&Self> {
        self.attributes.iter().find(|(candidate, _)| &**candidate == name).map(|(_, value)| value)
    }

    /// Those of an attribute, or none.
    pub fn strings_of(&self, attribute: &str) -> &[String] {
        self.attribute(attribute).map_or(&[], Self::strings)
    }

    pub fn strings(&self) -> &[String] {
        if let Value::Strings(strings) = &self.value { strings } else { &[] }
    }

    pub fn inherits(&self, class: &str) -> bool {
        self.strings_of("class").iter().any(|name| name == class)
    }

    /// NA is NaN.
    pub fn numbers(&self) -> Option<Vec<f64>> {
        let number = |&integer: &i32| if integer == NA_INTEGER { f64::NAN } else { integer.into() };
        match &self.value {
            Value::Integers(integers) => Some(integers.iter().map(number).collect()),
            Value::Reals(reals) => Some(reals.clone()),
            _ => None,
        }
    }

    pub fn into_pairs(self) -> Vec<(Rc<str>, Self)> {
        if let Value::Pairs(pairs) = self.value { pairs } else { Vec::new() }
    }
}
