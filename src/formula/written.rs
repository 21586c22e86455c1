//! Formulas and expressions as settings of a study, which writes them as text.

use std::borrow::Cow;

use super::lone::Expression;
use super::model::{Formula, Predictors};

macro_rules! written_as_text {
    ($type:ident, $number:literal, $description:literal) => {
        impl<'de> serde::Deserialize<'de> for $type {
            fn deserialize<D: serde::Deserializer<'de>>(reader: D) -> Result<Self, D::Error> {
                Self::parse(&String::deserialize(reader)?).map_err(serde::de::Error::custom)
            }
        }

        impl schemars::JsonSchema for $type {
            fn schema_name() -> Cow<'static, str> {
                stringify!($type).into()
            }

            fn json_schema(_: &mut schemars::SchemaGenerator) -> schemars::Schema {
                schemars::json_schema!({"type": ["string", $number], "description": $description})
            }
        }
    };
}

written_as_text!(Formula, "integer", "A model formula as in R, such as `y ~ a + log(b)`.");
written_as_text!(Predictors, "integer", "The right-hand side of a formula, such as `a + log(b)`.");
written_as_text!(Expression, "number", "An expression as in R, such as `age > 18 & region != 'north'`.");
