//! R's data frames and matrices as typed columns.

use std::rc::Rc;

use super::object::{NA_INTEGER, Object, Value};
use super::unserialise::objects;
use crate::data::file::{File, quoted};
use crate::data::formats::dates::{self, Zone};
use crate::data::frame::{Field, Kind};
use crate::data::names::{IsHeader, listed};
use crate::error::{Error, Result};

type Columns = Vec<(String, Field)>;
type Named = (Rc<str>, Object);

pub fn read(file: &File, bytes: &[u8], is_header: IsHeader<'_>, notes: &mut Vec<String>) -> Result<Columns> {
    let objects = objects(file, bytes)?;
    let (name, object) = choose(file, &objects, is_header)?;
    if objects.len() > 1 {
        let others = listed(objects.iter().map(|(other, _)| other).filter(|&other| other != name));
        notes.push(format!("The object {} of {} was read, and not {others}.", quoted(name), file.name));
    }

    match (&object.value, dimensions(object)) {
        (Value::List(columns), _) if object.inherits("data.frame") => {
            data_frame(file, object, columns, notes)
        }
        (_, Some(size)) => matrix(file, object, size),
        _ => Err(not_a_table(file, object)),
    }
}

/// The object that the study names, or the only table, or the only one with a known header.
fn choose<'a>(file: &File, objects: &'a [Named], is_header: IsHeader<'_>) -> Result<&'a Named> {
    if let Some(wanted) = &file.spelling.sheet {
        let names = objects.iter().map(|(name, _)| name).filter(|name| !name.is_empty());
        let unknown = || file.error(format!("there is no object {}", quoted(wanted))).suggest(wanted, names);
        return objects.iter().find(|(name, _)| **name == **wanted).ok_or_else(unknown);
    }

    let is_table = |(_, object): &&Named| object.inherits("data.frame") || dimensions(object).is_some();
    let tables = Vec::from_iter(objects.iter().filter(is_table));
    let known = Vec::from_iter(tables.iter().filter(|(_, table)| is_header(table.strings_of("names"))));
    match (&tables[..], &known[..]) {
        ([only], _) | (_, &[only]) => Ok(*only),
        ([], _) => objects.first().ok_or_else(|| file.error("this R file holds nothing")),
        _ => {
            let error = file.error("this file holds several tables, so `sheet` must name one");
            Err(error.suggest("", tables.iter().map(|(name, _)| name)))
        }
    }
}

fn not_a_table(file: &File, object: &Object) -> Error {
    let class = object.strings_of("class").first();
    let hint = match class.map(String::as_str) {
        Some("nb") => "write it with `spdep::write.nb.gal`",
        Some("listw") => "save `spdep::listw2mat` of it",
        Some("igraph") => "write it with `igraph::write_graph(format = \"graphml\")`",
        Some(class) if class.ends_with("Matrix") => "write it with `Matrix::writeMM`",
        None if matches!(object.value, Value::List(_)) => {
            "save each data frame or matrix of this list on its own"
        }
        _ => "save `as.data.frame` or `as.matrix` of it",
    };
    let what =
        class.map_or("R object".to_owned(), |class| format!("R object, of the class {},", quoted(class)));
    file.error(format!("this {what} is neither a data frame nor a matrix")).hint(hint)
}

fn data_frame(file: &File, frame: &Object, columns: &[Object], notes: &mut Vec<String>) -> Result<Columns> {
    let mut fields = Vec::from_iter(row_names(frame).map(|names| (String::new(), names)));
    let mut unread = Vec::new();
    for (name, column) in frame.strings_of("names").iter().zip(columns) {
        // `scale` gives a matrix of one column.
        let is_flat =
            dimensions(column).is_none_or(|size| size.columns == 1) && !column.inherits("data.frame");
        match field(file, column)?.filter(|_| is_flat) {
            Some(field) => fields.push((name.clone(), field)),
            None => unread.push(name),
        }
    }

    if !unread.is_empty() {
        notes.push(format!(
            "Not read from {}, being neither numbers, text nor dates: {}.",
            file.name,
            listed(unread)
        ));
    }
    Ok(fields)
}

/// `None` if they just count the rows, which R stores as NA and their number.
fn row_names(frame: &Object) -> Option<Field> {
    let names = frame.attribute("row.names")?;
    match &names.value {
        Value::Strings(names) => Some(Field::text(names, Kind::Categories)),
        Value::Integers(numbers) if numbers.first() == Some(&NA_INTEGER) => None,
        _ => {
            let numbers = names.numbers()?;
            let counts_rows = numbers.iter().zip(1..).all(|(&name, row)| name == f64::from(row));
            (!counts_rows).then(|| Field::numbers(numbers))
        }
    }
}

/// `None` for a list, such as a column of geometries.
fn field(file: &File, column: &Object) -> Result<Option<Field>> {
    if let Value::Strings(strings) = &column.value {
        return Ok(Some(Field::text(strings, Kind::Text)));
    }
    let Some(numbers) = column.numbers() else { return Ok(None) };
    let spelled = |spell: &dyn Fn(f64) -> String| {
        let cell = |&number: &f64| if number.is_finite() { spell(number) } else { String::new() };
        Field::text(numbers.iter().map(cell), Kind::Categories)
    };

    Ok(Some(if column.inherits("factor") {
        let levels = column.strings_of("levels");
        let level = |&code: &f64| levels.get((code as usize).wrapping_sub(1)).map_or("", String::as_str);
        let size = numbers.iter().map(|code| level(code).len()).sum();
        file.require_expansion(4 * numbers.len(), size)?;
        Field::text(numbers.iter().map(level), Kind::Categories)
    } else if column.inherits("Date") {
        spelled(&|days| dates::day(days.floor() as i64))
    } else if column.inherits("POSIXct") {
        let name = column.strings_of("tzone").first().map_or("", String::as_str);
        let zone = Zone::named(name)
            .ok_or_else(|| file.error(format!("the time zone {} is not known", quoted(name))))?;
        spelled(&|seconds| zone.time(seconds.floor() as i64))
    } else if column.inherits("integer64") {
        // bit64 keeps each integer in the bits of a float.
        let integer =
            |number: &f64| Some(number.to_bits() as i64).filter(|&bits| bits != i64::MIN).map(i128::from);
        Field::integers(&Vec::from_iter(numbers.iter().map(integer)))
    } else {
        labelled(numbers, column)
    }))
}

/// haven keeps Stata's and SPSS's value labels as a named vector, and SPSS's missing values beside it.
fn labelled(mut numbers: Vec<f64>, column: &Object) -> Field {
    let attribute = |name| column.attribute(name).and_then(Object::numbers).unwrap_or_default();
    let missing_codes = attribute("na_values");
    let missing_range = attribute("na_range");
    for number in &mut numbers {
        let is_in_range = matches!(missing_range[..], [low, high] if (low..=high).contains(number));
        if is_in_range || missing_codes.contains(number) {
            *number = f64::NAN;
        }
    }

    let names = column.attribute("labels").map_or(&[][..], |labels| labels.strings_of("names"));
    let labels = attribute("labels").into_iter().zip(names).filter(|(code, _)| code.fract() == 0.0);
    Field::labelled(numbers, labels.map(|(code, name)| (code as i32, name.clone())).collect())
}

#[derive(Clone, Copy)]
struct Size {
    rows: usize,
    columns: usize,
}

fn dimensions(object: &Object) -> Option<Size> {
    match object.attribute("dim")?.numbers()?[..] {
        [rows, columns] => Some(Size { rows: rows as usize, columns: columns as usize }),
        _ => None,
    }
}

/// The index of a `zoo` or `xts` series. That of `xts` counts seconds, and has no class to say so.
fn times(file: &File, matrix: &Object) -> Result<Option<Field>> {
    let Some(index) = matrix.attribute("index").filter(|_| matrix.inherits("zoo")) else { return Ok(None) };
    let mut index = index.clone();
    if matrix.inherits("xts") {
        index.attributes.push(("class".into(), Value::Strings(vec!["POSIXct".to_owned()]).into()));
    }
    field(file, &index)
}

/// Its row names come first. Without names, its columns are called as `as.data.frame` calls them.
fn matrix(file: &File, matrix: &Object, size: Size) -> Result<Columns> {
    let fields: Vec<Field> = match &matrix.value {
        _ if size.rows == 0 => Vec::new(),
        Value::Strings(cells) => {
            cells.chunks(size.rows).map(|column| Field::text(column, Kind::Text)).collect()
        }
        _ => {
            let cells = matrix.numbers().ok_or_else(|| not_a_table(file, matrix))?;
            cells.chunks(size.rows).map(|column| Field::numbers(column.to_vec())).collect()
        }
    };
    if fields.len() != size.columns {
        return Err(file.error("this matrix is empty, or is not of the size that it claims"));
    }

    let names_along = |side: usize| match matrix.attribute("dimnames").map(|names| &names.value) {
        Some(Value::List(sides)) => sides.get(side).map_or(&[][..], Object::strings),
        _ => &[],
    };
    let mut columns = Vec::new();
    if let Some(times) = times(file, matrix)? {
        columns.push(("time".to_owned(), times));
    } else if !names_along(0).is_empty() {
        columns.push((String::new(), Field::text(names_along(0), Kind::Categories)));
    }
    for (position, field) in fields.into_iter().enumerate() {
        let name = names_along(1).get(position).cloned();
        columns.push((name.unwrap_or_else(|| format!("V{}", position + 1)), field));
    }
    Ok(columns)
}
