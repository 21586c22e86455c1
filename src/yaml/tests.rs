use proptest::prelude::*;
use serde_json::{Value, json};

use super::{Node, NumberOr};
use crate::error::{Error, Result};

fn tree(yaml: &str) -> Result<Node> {
    super::parse(yaml, "test.yaml".as_ref())
}

fn untyped(yaml: &str) -> Result<Value> {
    tree(yaml)?.read()
}

fn refusal(yaml: &str) -> String {
    untyped(yaml).unwrap_err().to_string()
}

#[test]
fn untyped_values_follow_the_core_schema() {
    let written = "[False, TRUE, NULL, 1.0, 1e3, !!str 5, !!float 5, 9007199254740993, 0x1F, yes, inf, 007]";
    let expected =
        json!([false, true, null, 1.0, 1000.0, "5", 5.0, 9007199254740993u64, 31, "yes", "inf", "007"]);

    assert_eq!(untyped(written).unwrap(), expected);
    assert!(refusal("123456789012345678901234567890").contains("put it in quotes"));
    assert!(refusal(".inf").contains("put it in quotes"));
}

#[test]
fn a_fraction_is_arithmetic_and_a_date_is_not() {
    assert_eq!(untyped("[1/4, 100 / 2, 2^3, 2000/8, 100/5/2]").unwrap(), json!([0.25, 50, 8, 250, 10]));

    for date in ["2024/01/31", "2024/1/31", "31/12/2024", "1/2/24", "2024/01", "2024/25", "2024-12-31"] {
        assert_eq!(untyped(date).unwrap(), json!(date));
    }
}

#[test]
fn one_meaning_has_one_canonical_form() {
    fn canonical<T: serde::de::DeserializeOwned>(yaml: &str) -> Value {
        let node = tree(yaml).unwrap();
        node.read::<T>().unwrap();
        node.canonical()
    }

    for spelling in ["true", "True", "TRUE", "yes", "'true'"] {
        assert_eq!(canonical::<bool>(spelling), json!("true"));
    }
    for spelling in ["1", "1.0", "2/2"] {
        assert_eq!(canonical::<NumberOr<String>>(spelling), json!(1.0));
    }

    // An outside method can tell these apart, so the store must.
    assert_ne!(canonical::<Value>("1"), canonical::<Value>("1.0"));
    assert_ne!(canonical::<Value>("9007199254740993"), canonical::<Value>("9007199254740992"));
    assert_ne!(canonical::<Value>("True"), canonical::<Value>("'True'"));
}

#[test]
fn numbers_without_commas_are_refused() {
    assert!(refusal("[2 -1]").contains("write `[2, -1]`"));
    assert!(tree("2 -1").unwrap().read::<Vec<f64>>().is_err());
    assert_eq!(tree("[2 - 1, 2-1]").unwrap().read::<Vec<f64>>().unwrap(), [1.0, 1.0]);
}

#[test]
fn an_expression_that_yaml_would_mangle_gets_the_hint_to_quote_it() {
    assert!(refusal("[bias, rejection(rho, 0.1)]").contains("in quotes: \"rejection(rho, 0.1)\""));
    assert!(refusal("{x: normal(0, 1), y: gamma(2, 1)}").contains("in quotes: \"normal(0, 1)\""));
    assert!(refusal("show: [bias(rho[1])]").contains("an expression that holds brackets"));

    for negation in ["filter: !is.na(x)", "filter: ! treated", "filter: !treated & x > 1"] {
        assert!(refusal(negation).contains("starts with `!`"), "{negation}");
    }

    assert_eq!(untyped("- a (b\n- c)").unwrap(), json!(["a (b", "c)"]));
}

#[test]
fn an_error_is_placed_by_its_whole_path_of_keys() {
    let data =
        tree("table:\n  delimiter: a\nnetwork:\n  path: b\n  delimiter: c\nsteps:\n  - x: 1\n  - x: 2\n")
            .unwrap();
    let line = |keys: &[&str]| {
        let error = keys.iter().rev().fold(Error::input("wrong"), |error, key| error.about(key));
        data.blame(error).place().unwrap().line.unwrap()
    };

    assert_eq!(line(&["network", "delimiter"]), 5);
    assert_eq!(line(&["steps", "1", "x"]), 8);
    assert_eq!(line(&["path"]), 4);

    // Never at another key of the same name.
    assert_eq!(line(&["table", "path"]), 1);
    assert_eq!(line(&["steps", "x"]), 6);
}

/// Spellings on which the documented choices, arithmetic and `007`, have no bearing.
fn spelling() -> impl Strategy<Value = String> {
    let fixed = [
        "true",
        "True",
        "FALSE",
        "yes",
        "no",
        "on",
        "~",
        "null",
        "Null",
        "NULL",
        "0",
        "-0.0",
        "+12",
        "1.",
        ".5",
        "1e3",
        "-2.5E-3",
        "0x1F",
        "0o17",
        "1_000",
        "12:30",
        "2024-01-31",
        "2024/01/31",
        "inf",
        "nan",
        "a b",
        "é",
        "'it''s'",
        "\"a\\tb\\u00e9\"",
        "'5'",
        "\"true\"",
        "!!str 5",
        "!!int '5'",
        "a#b",
        "y ~ x + z",
        "18446744073709551615",
    ];

    prop_oneof![
        3 => prop::sample::select(fixed.to_vec()).prop_map(str::to_owned),
        1 => any::<i64>().prop_map(|integer| integer.to_string()),
        1 => (-1e6..1e6f64).prop_map(|float| format!("{float:?}")),
        1 => "[a-z][a-z0-9_.]{0,6}",
    ]
}

/// Nested `[...]` and `{...}`.
fn flow() -> impl Strategy<Value = String> {
    spelling().prop_recursive(3, 16, 4, |inner| {
        let list =
            prop::collection::vec(inner.clone(), 0..4).prop_map(|items| format!("[{}]", items.join(", ")));
        let map = prop::collection::btree_map("k[a-z]", inner, 0..4).prop_map(|entries| {
            let pairs: Vec<String> = entries.iter().map(|(key, value)| format!("{key}: {value}")).collect();
            format!("{{{}}}", pairs.join(", "))
        });
        prop_oneof![list, map]
    })
}

proptest! {
    #![proptest_config(crate::testing::seeded(500))]

    #[test]
    fn the_reader_agrees_with_serde_yaml(
        [a, b, c, d] in [flow(), flow(), flow(), flow()],
        block in prop::sample::select(vec!["|", ">", "|-", ">-", "|+"]),
    ) {
        let yaml = format!(
            "base: &base\n  a: {a} # a comment\n  b: {b}\nlist:\n  - {c}\n  - *base\n\
             merged:\n  <<: *base\n  b: {d}\ntext: {block}\n  one\n  two\n\n  three\n\nlast:\n"
        );

        let mut theirs: serde_yaml::Value = serde_yaml::from_str(&yaml).unwrap();
        theirs.apply_merge().unwrap();

        prop_assert_eq!(untyped(&yaml).unwrap(), serde_json::to_value(theirs).unwrap(), "{}", yaml);
    }
}
