use super::{Expr, Scope, Value, constant};
use crate::error::{Error, Result};

/// `x` is 1, 2, NA, 5, and `g` is a, b, a, NA.
struct Columns;

impl Scope for Columns {
    fn rows(&self) -> usize {
        4
    }

    fn column(&self, name: &str) -> Result<Value<'_>> {
        match name {
            "x" => Ok(vec![1.0, 2.0, f64::NAN, 5.0].into()),
            "k" => Ok(vec![1.0, 1.0, 2.0, 2.0].into()),
            "g" => Ok(["a", "b", "a", ""].map(String::from).to_vec().into()),
            "id" => Ok(["7", "8", "9", "10"].map(String::from).to_vec().into()),
            _ => Err(Error::input(format!("no `{name}`"))),
        }
    }
}

/// The rows as R prints them, or the error.
fn printed(source: &str) -> String {
    match Expr::parse(source).and_then(|expr| expr.value(&Columns)) {
        Ok(value) => {
            let Value::Text(labels) = value.expanded(4).into_text() else { unreachable!() };
            Vec::from_iter(labels.iter().map(|label| if label.is_empty() { "NA" } else { label })).join(" ")
        }
        Err(error) => error.to_string(),
    }
}

#[test]
fn operators_bind_as_in_r() {
    for (source, value) in [
        ("1 + 2 * 3", 7.0),
        ("-2^2", -4.0),
        ("2^-1 * 4", 2.0),
        ("2^3^2", 512.0),
        ("8 / 4 / 2", 1.0),
        ("1 - 2 - 3", -4.0),
        ("1e-3 * 1000", 1.0),
        ("floor(1000^(2/3))", 100.0),
        ("max(1, 5, 2) == 5 & 1 < 2", 1.0),
        ("!1 == 2 & 0", 0.0),
        ("!2 %in% c(1, 3)", 1.0),
        ("2 * 7 %% 4", 6.0),
        ("-7 %% 4 + -7 %/% 4", -1.0),
        ("plogis(0) + pnorm(0)", 1.0),
    ] {
        assert_eq!(constant(source).unwrap(), value, "{source}");
    }
}

#[test]
fn missing_values_follow_r() {
    for (source, rows) in [
        ("x > 1", "0 1 NA 1"),
        ("x > 1 & k == 1", "0 1 0 0"),
        ("x > 1 & k == 2", "0 0 NA 1"),
        ("x > 1 | k == 2", "0 1 1 1"),
        ("x > 1 | k == 1", "1 1 NA 1"),
        ("!(x > 1)", "1 0 NA 0"),
        ("g != 'a'", "0 1 0 NA"),
        ("g %in% c('a', \"z\")", "1 0 1 0"),
        ("x %in% c(2:4, NA)", "0 1 1 0"),
        ("is.na(x) + 2 * is.na(g)", "0 0 1 2"),
        ("ifelse(x > 1, 'high', g)", "a high NA high"),
        ("ifelse(k == 1, NA, g)", "NA NA a NA"),
        ("ifelse(is.na(x), 0, x)", "1 2 0 5"),
        ("mean(x)", "NA NA NA NA"),
        ("sum(x, na.rm = TRUE)", "8 8 8 8"),
        ("pmin(x, 2)", "1 2 NA 2"),
    ] {
        assert_eq!(printed(source), rows, "{source}");
    }
}

#[test]
fn a_measure_is_missing_when_either_side_is() {
    let look_up = |part: &Expr| Ok(part.as_name().map(|_| vec![f64::NAN]));
    assert!(Expr::parse("x > 1 & 0").unwrap().evaluate(1, &look_up).unwrap()[0].is_nan());
}

#[test]
fn summaries_work_within_groups() {
    assert_eq!(printed("mean(x, by = k)"), "1.5 1.5 NA NA");
    assert_eq!(printed("sum(1, by = g)"), "2 1 2 1");
    assert_eq!(printed("sum(k, by = g:k)"), "1 1 2 2");
    assert_eq!(printed("round(2 * sd(k, by = g)^2)"), "1 NA 1 NA");
    assert_eq!(printed("max(x, by = k)"), "2 2 5 5");
}

#[test]
fn text_is_compared_with_a_number_only_if_it_spells_one() {
    assert_eq!(printed("id > 8"), "0 0 1 1");
    assert_eq!(printed("id %in% c(7, 10)"), "1 0 0 1");
    assert!(printed("g == 1").contains("`g` holds the text `a`"));
}

#[test]
fn mistakes_are_explained() {
    assert_eq!(printed("2 *"), "in `2 *`: expected a name or a number, found the end");
    assert_eq!(printed("sqr(2)"), "there is no function `sqr`\nhint: did you mean `sqrt`?");
    for (source, message) in [
        ("C(g)", "write `factor(x)`"),
        ("x = 1", "write `==`"),
        ("ifelse(x = 1, 2, 3)", "write `==`"),
        ("mean(x, g)", "`mean(x, by = ...)`"),
        ("mean(x, by = g, by = k)", "`by` twice"),
        ("g + 1", "the column `g` holds text"),
        ("g == 'a", "a closing quote"),
        ("ifelse(k, g, x)", "text in one case"),
        (&"(".repeat(10_000), "nest 64 deep"),
        (&"1+".repeat(10_000), "2000 operators"),
    ] {
        assert!(printed(source).contains(message), "{}", printed(source));
    }
}

#[test]
fn the_longest_chain_allowed_is_evaluated() {
    assert_eq!(constant(&format!("{}1", "1+".repeat(2000))).unwrap(), 2001.0);
}

/// Seeds depend on this spelling.
#[test]
fn an_expression_has_one_spelling() {
    let expr = Expr::parse(r#"((1.50))+-`a`*f( `b c`,by="it's" )"#).unwrap();
    assert_eq!(expr.to_string(), r"1.5 + ((-a) * f(`b c`, by = 'it\'s'))");
}

proptest::proptest! {
    #![proptest_config(crate::testing::seeded(2000))]
    #[test]
    fn any_text_is_a_value_or_an_error(
        source in "([-+*/^()\\[\\]`,.:~<=!'\\\\e0-9xgé ]|%in%|c\\(|mean\\(|ifelse\\(|by=){0,12}"
    ) {
        if let Ok(value) = Expr::parse(&source).and_then(|expr| expr.value(&Columns)) {
            proptest::prop_assert!([1, 4].contains(&value.len()));
        }
    }
}
