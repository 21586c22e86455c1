use std::fs;
use std::path::Path;

use super::*;
use crate::study::find_studies;
use crate::yaml::{self, Content, Node};

/// A study as an editor reads it, which knows nothing of the settings' types.
fn as_json(node: &Node) -> Value {
    match &node.content {
        Content::Scalar(scalar) if scalar.quoted => json!(scalar.text),
        Content::Scalar(scalar) if scalar.text.is_empty() => Value::Null,
        Content::Scalar(scalar) => serde_json::from_str(&scalar.text).unwrap_or_else(|_| json!(scalar.text)),
        Content::List(items) => items.iter().map(as_json).collect(),
        Content::Map(entries) => {
            entries.iter().map(|(key, value)| (key.text().unwrap(), as_json(value))).collect()
        }
    }
}

fn is_of_type(value: &Value, name: &Value) -> bool {
    let own = match value {
        Value::Null => "null",
        Value::Bool(_) => "boolean",
        Value::Number(number) if name == "integer" && number.as_f64().unwrap().fract() == 0.0 => "integer",
        Value::Number(_) => "number",
        Value::String(_) => "string",
        Value::Array(_) => "array",
        Value::Object(_) => "object",
    };
    name == own
}

fn is_match(text: &str, pattern: &str) -> bool {
    text.contains('$')
        || match pattern {
            ARITHMETIC => text.contains(|c: char| c.is_ascii_digit()) || text.contains("pi"),
            TRUTH => ["yes", "Yes", "no", "No"].contains(&text),
            other => {
                assert_eq!(other, REFERENCE);
                false
            }
        }
}

/// Draft 7 of JSON Schema, as far as ours uses it. An error is the path to the offending value.
fn validate(value: &Value, schema: &Value, root: &Value) -> Result<(), String> {
    let Some(keywords) = schema.as_object() else {
        return if schema == true { Ok(()) } else { Err(String::new()) };
    };
    let fits = |schema: &Value| validate(value, schema, root);
    let (no_keys, no_items) = (serde_json::Map::new(), Vec::new());
    let (keys, items) = (value.as_object().unwrap_or(&no_keys), value.as_array().unwrap_or(&no_items));
    for (keyword, rule) in keywords {
        let (list, bound) = (rule.as_array().unwrap_or(&no_items), rule.as_f64().unwrap_or(0.0));
        let holds = match keyword.as_str() {
            "$ref" => fits(root.pointer(&rule.as_str().unwrap()[1..]).unwrap()).map(|()| true)?,
            "allOf" => list.iter().try_for_each(fits).map(|()| true)?,
            "anyOf" => list.iter().any(|choice| fits(choice).is_ok()),
            "if" => fits(rule).is_err() || fits(&schema["then"]).map(|()| true)?,
            "type" => types(schema).iter().any(|name| is_of_type(value, name)),
            "const" => value == rule,
            "enum" => list.contains(value),
            "pattern" => value.as_str().is_none_or(|text| is_match(text, rule.as_str().unwrap())),
            "minimum" => value.as_f64().is_none_or(|number| number >= bound),
            "maximum" => value.as_f64().is_none_or(|number| number <= bound),
            "minItems" => !value.is_array() || items.len() as f64 >= bound,
            "maxItems" => items.len() as f64 <= bound,
            "items" if rule.is_array() => {
                items.iter().zip(list).all(|(item, rule)| validate(item, rule, root).is_ok())
            }
            "items" => items.iter().try_for_each(|item| validate(item, rule, root)).map(|()| true)?,
            "minProperties" => !value.is_object() || keys.len() as f64 >= bound,
            "required" => {
                !value.is_object() || list.iter().all(|key| keys.contains_key(key.as_str().unwrap()))
            }
            "propertyNames" => keys.keys().all(|key| validate(&json!(key), rule, root).is_ok()),
            "properties" | "additionalProperties" => {
                for (key, inner) in keys {
                    let rule = schema["properties"].get(key).or(schema.get("additionalProperties"));
                    validate(inner, rule.unwrap_or(&json!(true)), root)
                        .map_err(|path| format!("/{key}{path}"))?;
                }
                true
            }
            "$schema" | "title" | "description" | "default" | "definitions" | "then" => true,
            other => panic!("the test does not know the keyword `{other}`"),
        };
        if !holds {
            return Err(String::new());
        }
    }
    Ok(())
}

fn check(text: &str) -> Result<(), String> {
    let root: Value = serde_json::from_str(&schema()).unwrap();
    validate(&as_json(&yaml::parse(text, "study.yaml".as_ref()).unwrap()), &root, &root)
}

#[test]
fn the_committed_copy_is_current() {
    let committed = fs::read_to_string("schema.json").unwrap();
    assert!(committed == schema(), "refresh it: cargo run --release -- schema > schema.json");
}

#[test]
fn shipped_studies_point_to_the_schema_and_keep_to_it() {
    let mut faults = Vec::new();
    for path in find_studies(&["studies".into()]).unwrap() {
        let text = fs::read_to_string(&path).unwrap();
        let target =
            text.lines().next().and_then(|line| line.strip_prefix("# yaml-language-server: $schema="));
        let target = target.and_then(|target| path.with_file_name(target).canonicalize().ok());
        if target != Path::new("schema.json").canonicalize().ok() {
            faults.push(format!(
                "{} must start with `# yaml-language-server: $schema=../../schema.json`",
                path.display()
            ));
        }
        faults.extend(
            check(&text).err().map(|place| format!("{} breaks the schema at {place}", path.display())),
        );
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn starters_keep_to_it() {
    for starter in FAMILIES.iter().flat_map(|family| &family.starter) {
        assert_eq!(check(starter.study), Ok(()), "{}", starter.study);
    }
}

#[test]
fn shorthands_pass_and_mistakes_do_not() {
    let study = |rest: &str| check(&format!("models: {{kind: sar, formula: y ~ x, name: 7}}\n{rest}"));
    let network = |network: &str| study(&format!("simulate: {{network: {network}, process: $process}}"));
    assert_eq!(study("data: {table: nodes.csv, network: {path: edges.csv, directed: no}}"), Ok(()));
    assert_eq!(study("figures: {a: {kind: line, color: n, panels: size, y_lines: 1 / 20}}"), Ok(()));
    assert_eq!(network("{kind: erdos_renyi, nodes: $n, probability: 0.5 * $n^-0.8}"), Ok(()));
    assert_eq!(network("$network"), Ok(()));

    assert_eq!(study("replicates: many"), Err("/replicates".to_owned()));
    assert_eq!(study("figures: {a: {kind: pie}}"), Err("/figures/a/kind".to_owned()));
    assert_eq!(
        network("{kind: erdos_renyi, nodes: 9, probabilty: 0.5}"),
        Err("/simulate/network".to_owned())
    );
    assert_eq!(check("models: [{kind: sar, formula: y ~ x, groups: 2}]"), Err("/models".to_owned()));
}
