//! A serde deserializer over nodes, so that every error has a line.
//!
//! It adds four conveniences for all settings: a number may be arithmetic; one value may stand for
//! a list of one; a bare path may stand for `{path: ...}`; and an enum may be `{kind: variant, ...}`.

use serde::de::{self, DeserializeOwned, DeserializeSeed, Deserializer, Visitor};

use super::arithmetic::ARITHMETIC;
use super::number_or::NUMBER_OR;
use super::punctuation::require_commas;
use super::scalar::{Meaning, whole};
use super::{Content, Node, Scalar, core_schema};
use crate::error::{Error, Result};
use crate::text::is_zero_padded;

impl Node {
    pub fn read<T: DeserializeOwned>(&self) -> Result<T> {
        T::deserialize(Reader::new(self)).map_err(|error| self.blame(error))
    }
}

impl de::Error for Error {
    fn custom<T: std::fmt::Display>(cause: T) -> Self {
        Self::input(cause.to_string())
    }

    fn unknown_field(key: &str, known: &'static [&'static str]) -> Self {
        Self::unknown_key(key, known)
    }

    fn unknown_variant(choice: &str, known: &'static [&'static str]) -> Self {
        Self::input(format!("unknown choice `{choice}`")).suggest(choice, known)
    }

    fn missing_field(key: &'static str) -> Self {
        Self::input(format!("the key `{key}` is missing"))
    }
}

#[derive(Clone, Copy)]
struct Reader<'a> {
    node: &'a Node,
    /// Set once `kind` has chosen an enum's variant.
    skip_kind: bool,
}

impl<'a> Reader<'a> {
    fn new(node: &'a Node) -> Self {
        Self { node, skip_kind: false }
    }

    fn expected(self, what: &str) -> Error {
        self.node.error(format!("expected {what}, found {}", self.node.description()))
    }

    fn scalar(self, what: &str) -> Result<&'a Scalar> {
        match &self.node.content {
            Content::Scalar(scalar) if !scalar.is_null() => Ok(scalar),
            _ => Err(self.expected(what)),
        }
    }

    fn number(self) -> Result<f64> {
        self.scalar("a number")?.read_number()
    }

    /// A plain scalar is a number if it reads as one.
    fn number_or_other<'de, V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let scalar = match &self.node.content {
            Content::Scalar(scalar) if scalar.is_null() => return visitor.visit_unit(),
            Content::Scalar(scalar) => scalar,
            _ => return self.deserialize_any(visitor),
        };

        let is_name = scalar.quoted || is_zero_padded(&scalar.text);
        let may_be_number = scalar.looks_calculated() || scalar.text.parse::<f64>().is_ok();
        if !is_name
            && may_be_number
            && let Ok(number) = scalar.read_number()
        {
            return match whole(number) {
                Some(integer) => visitor.visit_i64(integer),
                None => visitor.visit_f64(number),
            };
        }

        visitor.visit_str(&scalar.text)
    }

    fn arithmetic<'de, V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let scalar = self.scalar("an expression")?;
        let Some(arithmetic) = &scalar.arithmetic else { return visitor.visit_newtype_struct(self) };

        scalar.remember(Meaning::Untyped(arithmetic.as_str().into()));
        visitor.visit_newtype_struct(de::value::StrDeserializer::new(arithmetic))
    }

    fn pairs(self) -> Result<Pairs<'a>> {
        let entries =
            self.node.entries()?.iter().filter(|(key, _)| !(self.skip_kind && key.text() == Some("kind")));
        Ok(Pairs::new(entries.map(|(key, value)| (key, value))))
    }

    fn whole<'de, V: Visitor<'de>>(self, visitor: V, signed: bool) -> Result<V::Value> {
        let scalar = self.scalar("a whole number")?;
        let number = scalar.read_number()?;

        // Seeds may be too long for a float.
        if let Ok(exact) = scalar.text.parse::<u64>() {
            return visitor.visit_u64(exact);
        }

        if (number - number.round()).abs() > 1e-9 * number.abs().min(1e6) || number.abs() > 9e15 {
            return Err(self.expected("a whole number").hint("`floor(...)` and `round(...)` make one"));
        }
        if number < 0.0 && !signed {
            return Err(self.expected("a whole number that is not negative"));
        }
        visitor.visit_i64(number.round() as i64)
    }
}

fn read<'de, S: DeserializeSeed<'de>>(seed: S, reader: Reader<'_>) -> Result<S::Value> {
    seed.deserialize(reader).map_err(|error| reader.node.blame(error))
}

macro_rules! whole_numbers {
    ($signed:literal: $($method:ident)*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
            self.whole(visitor, $signed)
        }
    )*};
}

impl<'de> Deserializer<'de> for Reader<'_> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let scalar = match &self.node.content {
            Content::List(_) => return self.deserialize_seq(visitor),
            Content::Map(_) => return self.deserialize_map(visitor),
            Content::Scalar(scalar) => scalar,
        };

        let value = core_schema::resolve(scalar)?;
        scalar.remember(Meaning::Untyped(value.clone()));
        value.deserialize_any(visitor).map_err(|error| Error::input(error.to_string()))
    }

    whole_numbers!(false: deserialize_u8 deserialize_u16 deserialize_u32 deserialize_u64);
    whole_numbers!(true: deserialize_i8 deserialize_i16 deserialize_i32 deserialize_i64);

    fn deserialize_f64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_f64(self.number()?)
    }

    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let scalar = self.scalar("`true` or `false`")?;
        let boolean = match scalar.text.to_lowercase().as_str() {
            "true" | "yes" => true,
            "false" | "no" => false,
            _ => return Err(self.expected("`true` or `false`")),
        };

        scalar.remember(Meaning::Boolean(boolean));
        visitor.visit_bool(boolean)
    }

    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_str(&self.scalar("text")?.text)
    }

    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_str(visitor)
    }

    fn deserialize_char<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_str(visitor)
    }

    fn deserialize_identifier<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_str(visitor)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match &self.node.content {
            Content::Scalar(scalar) if scalar.is_null() => visitor.visit_none(),
            _ => visitor.visit_some(self),
        }
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(self, name: &'static str, visitor: V) -> Result<V::Value> {
        match name {
            NUMBER_OR => self.number_or_other(visitor),
            ARITHMETIC => self.arithmetic(visitor),
            _ => visitor.visit_newtype_struct(self),
        }
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        require_commas(self.node)?;
        visitor.visit_seq(Items(self.node.items().iter()))
    }

    fn deserialize_tuple<V: Visitor<'de>>(self, length: usize, visitor: V) -> Result<V::Value> {
        if self.node.items().len() != length {
            return Err(self.node.error(format!("expected a list of {length} values")));
        }
        self.deserialize_seq(visitor)
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_map(self.pairs()?)
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        if fields.first() == Some(&"path") && self.node.text().is_some() {
            let key = self.node.with(Content::Scalar(Scalar::new("path".to_owned(), false, None)));
            return visitor.visit_map(Pairs::new([(&key, self.node)]));
        }
        self.deserialize_map(visitor)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        let (name, body) = match (&self.node.content, self.node.get("kind")) {
            (Content::Scalar(scalar), _) if !scalar.is_null() => (self.node, None),
            (_, Some(kind)) => (kind, Some(Self { skip_kind: true, ..self })),
            (Content::Map(entries), None) if entries.len() == 1 => {
                (&entries[0].0, Some(Self::new(&entries[0].1)))
            }
            (Content::Map(_), None) => {
                return Err(self.node.error("the key `kind` is missing").suggest("", variants));
            }
            _ => return Err(self.expected("one choice").suggest("", variants)),
        };
        visitor.visit_enum(Variant { name, body })
    }

    serde::forward_to_deserialize_any!(f32 bytes byte_buf unit unit_struct tuple_struct);

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_unit()
    }
}

struct Items<'a>(std::slice::Iter<'a, Node>);

impl<'de> de::SeqAccess<'de> for Items<'_> {
    type Error = Error;

    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        self.0.next().map(|item| read(seed, Reader::new(item))).transpose()
    }
}

struct Pairs<'a> {
    pairs: Vec<(&'a Node, &'a Node)>,
    done: usize,
}

impl<'a> Pairs<'a> {
    fn new(pairs: impl IntoIterator<Item = (&'a Node, &'a Node)>) -> Self {
        Self { pairs: pairs.into_iter().collect(), done: 0 }
    }
}

impl<'de> de::MapAccess<'de> for Pairs<'_> {
    type Error = Error;

    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        self.pairs.get(self.done).map(|(key, _)| read(seed, Reader::new(key))).transpose()
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        self.done += 1;
        read(seed, Reader::new(self.pairs[self.done - 1].1))
    }
}

struct Variant<'a> {
    name: &'a Node,
    body: Option<Reader<'a>>,
}

impl Variant<'_> {
    /// A variant named alone has all its settings at their defaults.
    fn with_body<T>(self, read: impl FnOnce(Reader<'_>) -> Result<T>) -> Result<T> {
        let no_settings = self.name.with(Content::Map(Vec::new()));
        let body = self.body.unwrap_or(Reader::new(&no_settings));
        read(body).map_err(|error| body.node.blame(error))
    }
}

impl<'de> de::EnumAccess<'de> for Variant<'_> {
    type Error = Error;
    type Variant = Self;

    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, Self)> {
        Ok((read(seed, Reader::new(self.name))?, self))
    }
}

impl<'de> de::VariantAccess<'de> for Variant<'_> {
    type Error = Error;

    fn unit_variant(self) -> Result<()> {
        self.with_body(|body| match body.pairs()?.pairs.first() {
            Some((key, _)) => {
                Err(key.error(format!("unknown key {}: this choice has no settings", key.description())))
            }
            None => Ok(()),
        })
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value> {
        self.with_body(|body| seed.deserialize(body))
    }

    fn tuple_variant<V: Visitor<'de>>(self, length: usize, visitor: V) -> Result<V::Value> {
        self.with_body(|body| body.deserialize_tuple(length, visitor))
    }

    fn struct_variant<V: Visitor<'de>>(self, _: &'static [&'static str], visitor: V) -> Result<V::Value> {
        self.with_body(|body| body.deserialize_map(visitor))
    }
}
