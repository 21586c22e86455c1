//! The variables of a dta file, with their value labels, dates and missing values.

use std::cell::Cell;

use dta::stata::dta::dta_reader::DtaReader;
use dta::stata::dta::long_string_ref::LongStringRef;
use dta::stata::dta::value::Value;
use dta::stata::dta::variable::Variable;
use dta::stata::dta::variable_type::VariableType;
use encoding_rs::{UTF_8, WINDOWS_1252};
use foldhash::HashMap;

use super::lengths::{Damage, Lengths, Unread};
use crate::data::file::File;
use crate::data::formats::dates::{self, SECONDS_PER_DAY, Zone};
use crate::data::frame::{Field, Kind, TextBuilder, ValueLabels};
use crate::error::Result;

const EPOCH: i64 = 1960;
const DAYS_TO_1970: i64 = 3653;

pub fn is_stata(bytes: &[u8]) -> bool {
    // Before Stata 13, a file began with its release, its byte order and a 1.
    bytes.starts_with(b"<stata_dta>") || matches!(bytes, [102..=115, 0..=2, 1, 0..=8, ..])
}

pub fn read(file: &File, bytes: &[u8]) -> Result<Vec<(String, Field)>> {
    // Before Stata 14 a file had the encoding of the machine, which was Windows-1252 or UTF-8 in the West.
    let read_as = |encoding| Contents::read(DtaReader::new().encoding(encoding), bytes);
    let contents = match file.stated_encoding()? {
        Some(encoding) => read_as(encoding),
        None => read_as(UTF_8).or_else(|_| Contents::read(DtaReader::new(), bytes)),
    };
    let contents = contents.map_err(|Damage(cause)| {
        let error = file.error(format!("this Stata file cannot be read: {cause}"));
        error.hint("if it is whole, set `encoding` for its text")
    })?;

    let Contents { variables, columns, long_strings, label_sets } = contents;
    let mut text_size = 0;
    let mut fields = Vec::new();
    for (variable, column) in variables.iter().zip(columns) {
        let field = match column {
            Column::Numbers(values) => numbers(values, variable, label_sets.get(variable.value_label_name())),
            Column::Text(cells) => cells.finish(Kind::Text),
            Column::LongText(references) => {
                let text = |to: &LongStringRef| {
                    long_strings.get(&(to.variable(), to.observation())).map_or("", String::as_str)
                };
                // Many cells can share one long string.
                text_size += references.iter().map(|to| text(to).len()).sum::<usize>();
                file.require_expansion(bytes.len(), text_size)?;
                Field::text(references.iter().map(text), Kind::Text)
            }
        };
        fields.push((variable.name().to_owned(), field));
    }
    Ok(fields)
}

/// A variable's display format says whether its numbers are dates.
fn numbers(values: Vec<f64>, variable: &Variable, labels: Option<&ValueLabels>) -> Field {
    let format = variable.format().trim_start_matches(['%', '-']);
    let spell: fn(i64) -> String = match format.as_bytes() {
        [b't', b'd', ..] | [b'd', ..] => |days| dates::day(days.saturating_sub(DAYS_TO_1970)),
        [b't', b'c', ..] => {
            |millis| Zone::None.time(millis.div_euclid(1000) - DAYS_TO_1970 * SECONDS_PER_DAY)
        }
        [b't', b'w', ..] => |weeks| format!("{}w{}", EPOCH + weeks.div_euclid(52), weeks.rem_euclid(52) + 1),
        [b't', b'm', ..] => |months| dates::month(EPOCH, months),
        [b't', b'q', ..] => |quarters| dates::quarter(EPOCH, quarters),
        [b't', b'h', ..] => |halves| (EPOCH as f64 + halves as f64 / 2.0).to_string(),
        _ => return Field::labelled(values, labels.cloned().unwrap_or_default()),
    };

    let date = |value: f64| if value.is_nan() { String::new() } else { spell(value.floor() as i64) };
    Field::text(values.into_iter().map(date), Kind::Categories)
}

enum Column {
    Numbers(Vec<f64>),
    Text(TextBuilder),
    LongText(Vec<LongStringRef>),
}

impl Column {
    fn new(variable: &Variable) -> Self {
        match variable.variable_type() {
            VariableType::FixedString(_) => Self::Text(TextBuilder::default()),
            VariableType::LongString => Self::LongText(Vec::new()),
            _ => Self::Numbers(Vec::new()),
        }
    }

    fn push(&mut self, value: &Value<'_>) {
        match (self, value) {
            (Self::Text(cells), Value::String(text)) => cells.push(text.trim()),
            (Self::LongText(references), Value::LongStringRef(reference)) => references.push(*reference),
            (Self::Numbers(values), value) => values.push(number(value).unwrap_or(f64::NAN)),
            _ => {}
        }
    }
}

/// `None` for `.` and for `.a` to `.z`.
fn number(value: &Value<'_>) -> Option<f64> {
    match value {
        Value::Byte(byte) => byte.present().map(f64::from),
        Value::Int(int) => int.present().map(f64::from),
        Value::Long(long) => long.present().map(f64::from),
        Value::Double(double) => double.present(),
        Value::Float(float) => match float.present()? {
            whole if whole.fract() == 0.0 => Some(whole.into()),
            // Through its digits, a single-precision 0.1 stays 0.1.
            fraction => fraction.to_string().parse().ok(),
        },
        Value::String(_) | Value::LongStringRef(_) => None,
    }
}

struct Contents {
    variables: Vec<Variable>,
    columns: Vec<Column>,
    /// By the variable and the observation that first had each.
    long_strings: HashMap<(u32, u64), String>,
    label_sets: HashMap<String, ValueLabels>,
}

impl Contents {
    fn read(options: DtaReader, bytes: &[u8]) -> std::result::Result<Self, Damage> {
        let rest = Cell::new(bytes);
        let reader = options.from_reader(Unread(&rest)).read_header()?;
        let header = reader.header().clone();
        let lengths = Lengths { rest: &rest, header: &header };
        lengths
            .require(u64::from(header.variable_count()).saturating_mul(header.observation_count().max(1)))?;
        if header.variable_count() == 0 {
            return Err(Damage("it has no variables".to_owned()));
        }

        let mut reader = reader.read_schema()?;
        lengths.of_characteristic()?;
        while reader.read_characteristic()?.is_some() {
            lengths.of_characteristic()?;
        }

        let mut reader = reader.into_record_reader()?;
        let variables = reader.schema().variables().to_vec();
        let mut columns = Vec::from_iter(variables.iter().map(Column::new));
        while let Some(record) = reader.read_record()? {
            for (column, value) in columns.iter_mut().zip(record.values()) {
                column.push(value);
            }
        }

        let mut reader = reader.into_long_string_reader()?;
        let encoding = reader.encoding();
        let mut long_strings = HashMap::default();
        lengths.of_long_string()?;
        while let Some(string) = reader.read_long_string()? {
            // pandas writes long strings in UTF-8, whatever it writes the others in.
            let text =
                [UTF_8, encoding, WINDOWS_1252].into_iter().find_map(|encoding| string.data_str(encoding));
            let text = text.unwrap_or_default().into_owned();
            long_strings.insert((string.variable(), string.observation()), text);
            lengths.of_long_string()?;
        }

        let mut reader = reader.into_value_label_reader()?;
        let mut label_sets = HashMap::default();
        lengths.of_label_set()?;
        while let Some(set) = reader.read_value_label_set()? {
            let named = set.entries().iter().filter(|entry| !entry.label().trim().is_empty());
            let labels = named.map(|entry| (entry.value(), entry.label().trim().to_owned())).collect();
            label_sets.insert(set.name().to_owned(), labels);
            lengths.of_label_set()?;
        }
        Ok(Self { variables, columns, long_strings, label_sets })
    }
}
