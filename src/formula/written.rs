//! Formulas and expressions as settings of a study, which writes them as text.

use std::borrow::Cow;

use super::expression::Expression;
use super::model::{Formula, Predictors};
use crate::yaml::Arithmetic;

macro_rules! written_as_text {
    ($type:ident, $text:ident, $number:literal, $description:literal) => {
        impl<'de> serde::Deserialize<'de> for $type {
            fn deserialize<D: serde::Deserializer<'de>>(reader: D) -> Result<Self, D::Error> {
                Self::parse(&$text::deserialize(reader)?).map_err(serde::de::Error::custom)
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

// A formula takes grid values as they are, since its terms are named as they are written.
written_as_text!(Formula, String, "integer", "A model formula as in R, such as `y ~ a + log(b)`.");
written_as_text!(Predictors, String, "integer", "The right-hand side of a formula, such as `a + log(b)`.");
written_as_text!(
    Expression,
    Arithmetic,
    "number",
    "An expression as in R, such as `age > 18 & region != 'north'`."
);
