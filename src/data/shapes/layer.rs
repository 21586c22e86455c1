//! A layer of a map: a geometry and a row of attributes for each feature.

use polars::prelude::Column;

use super::units::Units;
use crate::network::outline::Outline;

/// Every whole number below this is exact as an `f64`.
const EXACT_WHOLE_NUMBERS: f64 = (1u64 << 53) as f64;

#[derive(Debug)]
pub struct Layer {
    pub geometries: Vec<Geometry>,
    pub attributes: Vec<Attribute>,
    pub units: Units,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Geometry {
    Empty,
    Point([f64; 2]),
    Area(Outline),
    /// A kind that gives no network, with its name for a message: "a line".
    Other(&'static str),
}

impl Geometry {
    /// Closes any ring that its writer left open.
    pub fn area(mut outline: Outline) -> Self {
        outline.rings.retain(|ring| !ring.is_empty());
        for ring in &mut outline.rings {
            if ring.first() != ring.last() {
                ring.push(ring[0]);
            }
        }
        if outline.rings.is_empty() { Self::Empty } else { Self::Area(outline) }
    }

    /// Some programs write every point as a set of one.
    pub fn points(points: &[[f64; 2]]) -> Self {
        match *points {
            [] => Self::Empty,
            [[x, y]] if x.is_nan() && y.is_nan() => Self::Empty,
            [point] => Self::Point(point),
            _ => Self::Other("a set of points"),
        }
    }

    /// The parts of a collection as one. Its areas stand for it, as clipping leaves stray lines.
    pub fn collection(parts: Vec<Self>) -> Self {
        let mut outline = Outline::default();
        let mut others = Vec::new();
        for part in parts {
            match part {
                Self::Empty => {}
                Self::Area(part) => outline.rings.extend(part.rings),
                other => others.push(other),
            }
        }

        if !outline.rings.is_empty() || others.is_empty() {
            Self::area(outline)
        } else if others.len() == 1 {
            others.remove(0)
        } else {
            Self::Other("a set of points or lines")
        }
    }

    /// Whether `test` holds for every vertex.
    pub fn all_vertices(&self, test: impl Fn([f64; 2]) -> bool) -> bool {
        match self {
            Self::Point(point) => test(*point),
            Self::Area(outline) => outline.vertices().all(test),
            Self::Empty | Self::Other(_) => true,
        }
    }
}

#[derive(Debug)]
pub struct Attribute {
    pub name: String,
    pub values: Vec<Value>,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Value {
    Missing,
    Logical(bool),
    Integer(i64),
    Number(f64),
    Text(String),
}

impl Value {
    /// As an id: the number 1111030.0 is `1111030`.
    pub fn text(&self) -> Option<String> {
        match self {
            Self::Missing => None,
            Self::Logical(truth) => Some(truth.to_string()),
            Self::Integer(number) => Some(number.to_string()),
            Self::Number(number) => Some(number.to_string()),
            Self::Text(text) => Some(text.clone()),
        }
    }

    fn logical(&self) -> Option<bool> {
        if let Self::Logical(truth) = *self { Some(truth) } else { None }
    }

    fn integer(&self) -> Option<i64> {
        match *self {
            Self::Integer(number) => Some(number),
            Self::Number(number) if number.fract() == 0.0 && number.abs() < EXACT_WHOLE_NUMBERS => {
                Some(number as i64)
            }
            _ => None,
        }
    }

    fn number(&self) -> Option<f64> {
        match *self {
            Self::Integer(number) => Some(number as f64),
            Self::Number(number) => Some(number),
            _ => None,
        }
    }
}

impl Attribute {
    /// Empty where a value is missing.
    pub fn texts(&self) -> Vec<String> {
        self.values.iter().map(|value| value.text().unwrap_or_default()).collect()
    }

    /// In the narrowest type that holds every value.
    pub fn column(&self) -> Column {
        let name = self.name.as_str().into();
        if let Some(integers) = self.all_as(Value::integer) {
            Column::new(name, integers)
        } else if let Some(numbers) = self.all_as(Value::number) {
            Column::new(name, numbers)
        } else if let Some(truths) = self.all_as(Value::logical) {
            Column::new(name, truths)
        } else {
            Column::new(name, Vec::from_iter(self.values.iter().map(Value::text)))
        }
    }

    /// `None` if a value that is there does not convert.
    fn all_as<T>(&self, convert: impl Fn(&Value) -> Option<T>) -> Option<Vec<Option<T>>> {
        let cell = |value: &Value| match value {
            Value::Missing => Some(None),
            value => convert(value).map(Some),
        };
        self.values.iter().map(cell).collect()
    }
}
