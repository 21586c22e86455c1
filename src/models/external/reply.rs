//! A program's line of JSON as a fit.

use std::collections::HashSet;

use indexmap::{IndexMap, IndexSet};
use serde::Deserialize;
use serde_json::Value;

use super::program::require_json_object;
use crate::data::{Dataset, Table};
use crate::models::{Fit, Term};

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Reply {
    terms: Option<Vec<TermRow>>,
    stats: Option<IndexMap<String, Option<f64>>>,
    /// Columns, one of them `id`.
    per_node: IndexMap<String, Vec<Value>>,
    warnings: Vec<String>,
    failure: Option<String>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct TermRow {
    term: String,
    estimate: Option<f64>,
    std_error: Option<f64>,
    statistic: Option<f64>,
    p_value: Option<f64>,
    conf_low: Option<f64>,
    conf_high: Option<f64>,
}

/// The error says what is wrong with the line.
pub fn decode(line: &[u8], data: &Dataset) -> Result<Fit, String> {
    require_json_object(line)?;
    let reply: Reply = serde_json::from_slice(line).map_err(|cause| {
        let is_not_finite =
            [&b"NaN"[..], b"Infinity"].iter().any(|word| memchr::memmem::find(line, word).is_some());
        format!("{cause}{}", if is_not_finite { "; JSON has no NaN or Infinity, so write null" } else { "" })
    })?;
    // Taken for a reply, a stray line would shift every later one onto another dataset.
    if reply.terms.is_none() && reply.stats.is_none() && reply.per_node.is_empty() && reply.failure.is_none()
    {
        return Err("it has none of `terms`, `stats`, `per_node` and `failure`".to_owned());
    }
    let mut names = HashSet::new();
    if let Some(repeated) = reply.terms.iter().flatten().find(|row| !names.insert(&row.term)) {
        return Err(format!("the term `{}` is given twice", repeated.term));
    }
    let mut fit = Fit {
        terms: reply.terms.into_iter().flatten().map(TermRow::into_term).collect(),
        failure: reply.failure,
        ..Fit::default()
    };
    fit.set_stat("n", data.nodes() as f64);
    fit.stats
        .extend(reply.stats.into_iter().flatten().map(|(name, value)| (name, value.unwrap_or(f64::NAN))));
    fit.per_node = per_node(reply.per_node, data)?;
    reply.warnings.into_iter().for_each(|text| fit.warn("from the outside program", text));
    Ok(fit)
}

impl TermRow {
    /// What the program leaves out follows from the standard error, by the normal distribution.
    fn into_term(self) -> Term {
        let normal =
            Term::normal(self.term, self.estimate.unwrap_or(f64::NAN), self.std_error.unwrap_or(f64::NAN));
        Term {
            statistic: self.statistic.unwrap_or(normal.statistic),
            p_value: self.p_value.unwrap_or(normal.p_value),
            conf_low: self.conf_low.unwrap_or(normal.conf_low),
            conf_high: self.conf_high.unwrap_or(normal.conf_high),
            ..normal
        }
    }
}

/// Joined by id. A node that is not listed has missing values.
fn per_node(mut columns: IndexMap<String, Vec<Value>>, data: &Dataset) -> Result<Table, String> {
    let mut table = Table::default();
    if columns.is_empty() {
        return Ok(table);
    }
    let text = |value: &Value| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
    let ids = columns.shift_remove("id").ok_or("`per_node` has no column `id`")?;
    let known: IndexSet<_> = (0..data.nodes()).map(|node| data.id(node)).collect();
    let mut row_of = vec![None; data.nodes()];
    for (row, id) in ids.iter().map(text).enumerate() {
        let node =
            known.get_index_of(id.as_str()).ok_or_else(|| format!("`per_node` has the unknown id `{id}`"))?;
        if row_of[node].replace(row).is_some() {
            return Err(format!("`per_node` has the id `{id}` twice"));
        }
    }
    for (name, values) in columns {
        if values.len() != ids.len() {
            return Err(format!("`per_node` has {} ids but {} values of `{name}`", ids.len(), values.len()));
        }
        let cells = row_of.iter().map(|row| row.map(|row| &values[row]).filter(|value| !value.is_null()));
        if values.iter().all(|value| value.is_number() || value.is_null()) {
            table.set(
                name,
                Vec::from_iter(cells.map(|cell| cell.and_then(Value::as_f64).unwrap_or(f64::NAN))),
            );
        } else {
            table.set(name, Vec::from_iter(cells.map(|cell| cell.map(text).unwrap_or_default())));
        }
    }
    Ok(table)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_per_node_are_joined_by_id() {
        let line = br#"{"terms": [{"term": "b", "estimate": 2, "std_error": 1}], "per_node": {"id": ["3", 1], "score": [0.3, 0.1]}}"#;
        let fit = decode(line, &Dataset::numbered(3)).unwrap();
        assert_eq!(format!("{:?}", fit.per_node.numbers("score").unwrap()), "[0.1, NaN, 0.3]");
        crate::testing::assert_close(fit.terms[0].p_value, 0.045_500_26, 1e-8);
    }

    #[test]
    fn malformed_replies_are_explained() {
        let message = |line: &str| decode(line.as_bytes(), &Dataset::numbered(3)).unwrap_err();
        assert!(message("[1] \"hello\"").contains("standard error"));
        assert!(message(r#"{"warnings": ["slow"]}"#).contains("none of `terms`"));
        assert!(message(r#"{"term": []}"#).contains("unknown field `term`"));
        assert!(message(r#"{"per_node": {"id": [9]}}"#).contains("unknown id `9`"));
        assert!(message(r#"{"per_node": {"id": [1], "a": []}}"#).contains("1 ids but 0 values"));
    }
}
