//! A setting that is a number or something else, such as `groups: 3` or `groups: auto`.

use std::marker::PhantomData;

use serde::de::value::{MapAccessDeserializer, SeqAccessDeserializer};
use serde::de::{self, Deserialize, Deserializer, IntoDeserializer, Visitor};

use super::scalar::whole;
use crate::expression::constant;

/// By this name the reader knows that `1` and `1.0` are one value here, and must give the same seeds.
pub(super) const NUMBER_OR: &str = "NumberOr";

/// Use this in place of `#[serde(untagged)]`, which loses lines and suggestions.
#[derive(Debug, Clone, PartialEq, schemars::JsonSchema)]
#[schemars(untagged, inline)]
pub enum NumberOr<T, N = f64> {
    Number(N),
    Other(T),
}

impl<'de, T: Deserialize<'de>, N: Deserialize<'de>> Deserialize<'de> for NumberOr<T, N> {
    fn deserialize<D: Deserializer<'de>>(reader: D) -> Result<Self, D::Error> {
        reader.deserialize_newtype_struct(NUMBER_OR, Either(PhantomData))
    }
}

struct Either<T, N>(PhantomData<(T, N)>);

impl<'de, T: Deserialize<'de>, N: Deserialize<'de>> Visitor<'de> for Either<T, N> {
    type Value = NumberOr<T, N>;

    fn expecting(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("a number or a choice")
    }

    fn visit_i64<E: de::Error>(self, number: i64) -> Result<Self::Value, E> {
        N::deserialize(number.into_deserializer()).map(NumberOr::Number)
    }

    fn visit_f64<E: de::Error>(self, number: f64) -> Result<Self::Value, E> {
        N::deserialize(number.into_deserializer()).map(NumberOr::Number)
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Self::Value, E> {
        let Ok(number) = constant(text) else {
            return T::deserialize(text.into_deserializer()).map(NumberOr::Other);
        };

        match whole(number) {
            Some(integer) => self.visit_i64(integer),
            None => self.visit_f64(number),
        }
    }

    fn visit_seq<A: de::SeqAccess<'de>>(self, items: A) -> Result<Self::Value, A::Error> {
        T::deserialize(SeqAccessDeserializer::new(items)).map(NumberOr::Other)
    }

    fn visit_map<A: de::MapAccess<'de>>(self, pairs: A) -> Result<Self::Value, A::Error> {
        T::deserialize(MapAccessDeserializer::new(pairs)).map(NumberOr::Other)
    }
}
