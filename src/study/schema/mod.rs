//! The JSON Schema of a study: that of the parser's own types, widened by the reader's shorthands.

#[cfg(test)]
mod tests;

use schemars::generate::SchemaSettings;
use schemars::transform::transform_subschemas;
use schemars::{JsonSchema, Schema, SchemaGenerator};
use serde_json::{Value, json};

use super::cell::ModelHeading;
use super::file::{Section, StudyFile};
use super::published::PublishedSection;
use super::view::{Layout, SelectionKeys};
use crate::data::Source;
use crate::models::plot::Plot;
use crate::models::{FAMILIES, Kind};
use crate::simulate::SimulateSection;

/// Text that refers to a factor of the grid.
const REFERENCE: &str = r"\$";
/// Text that could be arithmetic.
const ARITHMETIC: &str = r"[$0-9]";
const TRUTH: &str = r"\$|^([Yy]es|[Nn]o)$";
const OTHER_SPELLINGS: [(&str, &str); 2] = [("colour", "color"), ("standardise", "standardize")];

pub fn schema() -> String {
    let mut generator = SchemaSettings::draft07().into_generator();
    let mut root = study(&mut generator);
    root["$schema"] = json!(generator.settings().meta_schema);
    root["title"] = json!("A netstudy study");
    generator.definitions_mut().shift_remove(Section::schema_name().as_ref());
    root["definitions"] = generator.take_definitions(false).into();
    let mut root = Schema::try_from(root).unwrap_or_default();
    generator.transforms_mut().for_each(|transform| transform.transform(&mut root));
    widen_all(&mut root);
    format!("{:#}\n", root.as_value())
}

/// The sections that the parser reads on their own are put back in their places.
fn study(generator: &mut SchemaGenerator) -> Value {
    let mut simulate = of::<SimulateSection>(generator);
    let process = by_kind(FAMILIES.iter().flat_map(|family| family.processes), &json!({}), generator);
    fill(&mut simulate, "process", process);
    let heading = of::<ModelHeading>(generator);
    let model = by_kind(FAMILIES.iter().flat_map(|family| family.models), &heading, generator);

    let mut selection = of::<SelectionKeys>(generator);
    let text = json!({"type": "string"});
    let labelled = json!({"anyOf": [list(text.clone()), map(text)]});
    fill(&mut selection, "show", labelled.clone());
    fill(&mut selection, "terms", labelled);

    let mut root = of::<StudyFile>(generator);
    fill(&mut root, "data", json!(generator.subschema_for::<Option<Source>>()));
    fill(&mut root, "replicates", json!({"type": "integer", "minimum": 1}));
    fill(&mut root, "grid", list(json!({"type": "object"})));
    fill(&mut root, "simulate", simulate);
    fill(&mut root, "models", list(define("Model", model, generator)));
    fill(&mut root, "tables", map(joined(of::<Layout>(generator), &selection)));
    fill(&mut root, "figures", map(joined(of::<Plot>(generator), &selection)));
    fill(&mut root, "published", list(json!(generator.subschema_for::<PublishedSection>())));
    root["properties"]["missing"] = of::<Source>(generator)["properties"]["missing"].take();
    root
}

fn of<T: JsonSchema>(generator: &mut SchemaGenerator) -> Value {
    T::json_schema(generator).to_value()
}

fn define(name: &str, schema: Value, generator: &mut SchemaGenerator) -> Value {
    generator.definitions_mut().insert(name.to_owned(), schema);
    json!({"$ref": format!("#/definitions/{name}")})
}

fn list(items: Value) -> Value {
    json!({"type": "array", "items": items})
}

fn map(values: Value) -> Value {
    json!({"type": "object", "additionalProperties": values})
}

/// Replaces the schema of a key, keeping its help.
fn fill(object: &mut Value, key: &str, mut schema: Value) {
    schema["description"] = object["properties"][key]["description"].as_str().unwrap_or_default().into();
    object["properties"][key] = schema;
}

/// `object` with the keys of `shared` too.
fn joined(mut object: Value, shared: &Value) -> Value {
    for (key, schema) in shared["properties"].as_object().into_iter().flatten() {
        object["properties"][key] = schema.clone();
    }
    object
}

/// Conditions on `kind`, so that an editor offers and checks the settings of that kind alone.
fn by_kind<'a, T: ?Sized + 'a>(
    kinds: impl Iterator<Item = &'a Kind<T>>,
    shared: &Value,
    generator: &mut SchemaGenerator,
) -> Value {
    let (mut names, mut cases) = (Vec::new(), Vec::new());
    for kind in kinds {
        let mut settings = joined((kind.schema)(generator).to_value(), shared);
        settings["properties"]["kind"] =
            json!({"description": settings.get("description").and_then(Value::as_str).unwrap_or(kind.name)});
        names.push(kind.name);
        cases.push(json!({"if": {"properties": {"kind": {"const": kind.name}}, "required": ["kind"]}, "then": settings}));
    }
    json!({"type": "object", "properties": {"kind": {"type": "string", "enum": names}}, "required": ["kind"], "allOf": cases})
}

/// Inner schemas first, so that what is added is not widened in turn.
fn widen_all(schema: &mut Schema) {
    let choices = other_forms(schema.as_value());
    transform_subschemas(&mut widen_all, schema);
    let mut value = std::mem::take(schema).to_value();
    if value.is_object() && value.get("const").is_none() {
        widen(&mut value, choices);
    }
    *schema = Schema::try_from(value).unwrap_or_default();
}

fn widen(schema: &mut Value, other_forms: Vec<Value>) {
    let types = types(schema);
    let has = |name: &str| types.contains(&json!(name));
    if !other_forms.is_empty() {
        let choices =
            remove(schema, "oneOf").or_else(|| remove(schema, "enum").map(|names| json!([{"enum": names}])));
        remove(schema, "type");
        schema["anyOf"] =
            choices.iter().flat_map(Value::as_array).flatten().cloned().chain(other_forms).collect();
    } else if has("string") {
        allow(schema, &["number", "boolean"]);
    } else if has("number") || has("integer") {
        remove(schema, "format");
        allow_text(schema, ARITHMETIC);
    } else if has("boolean") {
        allow_text(schema, TRUTH);
    } else if has("object") {
        widen_object(schema);
    } else if has("array") {
        allow_text(schema, REFERENCE);
        // One value stands for a list of one.
        if let Some(item) =
            schema.get("items").filter(|item| item.is_object() && schema.get("maxItems").is_none()).cloned()
        {
            let many =
                ["type", "items", "pattern"].into_iter().filter_map(|key| Some((key, remove(schema, key)?)));
            schema["anyOf"] = json!([Value::from_iter(many), item]);
        }
    }
}

fn widen_object(schema: &mut Value) {
    let first_key = schema.get("properties").and_then(Value::as_object).and_then(|keys| keys.keys().next());
    if first_key.is_some_and(|key| key == "path") {
        allow(schema, &["string"])
    } else {
        allow_text(schema, REFERENCE)
    }
    for (key, spelling) in OTHER_SPELLINGS {
        if let Some(setting) = schema.pointer(&format!("/properties/{key}")).cloned() {
            schema["properties"][spelling] = setting;
        }
    }
}

/// A choice may be written `name`, `{kind: name, ...}`, `{name: ...}` or `$factor`. Its type's schema
/// has one of these forms and checks the settings in it; the others are let through.
fn other_forms(schema: &Value) -> Vec<Value> {
    let variants = schema["oneOf"].as_array().map_or(std::slice::from_ref(schema), Vec::as_slice);
    let (mut plain, mut tagged, mut keyed) = (Vec::new(), Vec::new(), Vec::new());
    for variant in variants {
        plain.extend(variant["enum"].as_array().into_iter().flatten());
        if schema.get("oneOf").is_some() {
            match (variant.get("const"), variant.pointer("/properties/kind/const")) {
                (Some(name), _) => plain.push(name),
                (_, Some(name)) => tagged.push(name),
                _ => keyed.extend(variant.pointer("/required/0")),
            }
        }
    }
    let mut forms = Vec::new();
    if !(tagged.is_empty() && keyed.is_empty()) {
        forms.push(json!({"enum": ([&tagged[..], &keyed].concat())}));
    }
    if !tagged.is_empty() {
        forms.push(json!({"type": "object", "propertyNames": {"enum": tagged}, "minProperties": 1}));
    }
    if !keyed.is_empty() {
        let names = [&plain[..], &keyed].concat();
        forms.push(json!({"type": "object", "properties": {"kind": {"enum": names}}, "required": ["kind"]}));
    }
    if !(plain.is_empty() && forms.is_empty()) {
        forms.push(json!({"type": "string", "pattern": REFERENCE}));
    }
    forms
}

fn remove(schema: &mut Value, key: &str) -> Option<Value> {
    schema.as_object_mut()?.shift_remove(key)
}

fn types(schema: &Value) -> Vec<Value> {
    schema["type"].as_array().cloned().unwrap_or_else(|| vec![schema["type"].clone()])
}

fn allow(schema: &mut Value, more: &[&str]) {
    schema["type"] = types(schema).into_iter().chain(more.iter().map(|&name| json!(name))).collect();
}

/// Every other keyword applies to one type only, so text can be let in beside it.
fn allow_text(schema: &mut Value, pattern: &str) {
    allow(schema, &["string"]);
    schema["pattern"] = json!(pattern);
}
