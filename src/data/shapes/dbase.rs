//! The dBASE table that holds a shapefile's attributes.
//!
//! The `dbase` crate will not do: it reads ArcGIS's doubles in single precision, rounds long ids,
//! and skips deleted records without saying which, so that rows and shapes fall out of step.

use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};

use super::layer::{Attribute, Value};
use crate::data::file::{File, quoted};
use crate::error::{Error, Result};
use crate::text::count;

/// The size of the header, and of the description of each field.
const BLOCK: usize = 32;
const END_OF_FIELDS: u8 = 0x0d;
const DELETED: u8 = b'*';

pub struct Records {
    /// Of the records that are not deleted.
    pub attributes: Vec<Attribute>,
    /// For every record.
    pub deleted: Vec<bool>,
}

struct Field<'a> {
    name: &'a [u8],
    kind: u8,
    /// Where it lies in a record.
    bytes: std::ops::Range<usize>,
}

/// `stated` is the study's `encoding`.
pub fn read(file: &File, bytes: &[u8], stated: Option<&str>, notes: &mut Vec<String>) -> Result<Records> {
    let damaged = |cause: &str| file.error(format!("this dBASE table is damaged: {cause}"));
    let header = bytes.get(..BLOCK).ok_or_else(|| damaged("it has no header"))?;
    let records = u32::from_le_bytes([header[4], header[5], header[6], header[7]]) as usize;
    let header_size = usize::from(u16::from_le_bytes([header[8], header[9]]));
    let record_size = usize::from(u16::from_le_bytes([header[10], header[11]]));

    let fields = fields(bytes.get(BLOCK..header_size).ok_or_else(|| damaged("its header is cut short"))?);
    let used = fields.last().map_or(1, |field| field.bytes.end);
    if used > record_size || fields.iter().any(|field| field.bytes.is_empty()) {
        return Err(damaged("its fields do not fit its records"));
    }
    let body = bytes[header_size..]
        .get(..records * record_size)
        .ok_or_else(|| damaged(&format!("it ends before its {} do", count(records, "record"))))?;
    file.require_memory((records * fields.len() * size_of::<Value>()) as f64, "reading this table")?;

    let deleted = Vec::from_iter(body.chunks(record_size).map(|record| record[0] == DELETED));
    let kept = Vec::from_iter(body.chunks(record_size).filter(|record| record[0] != DELETED));
    let encoding = match declared_encoding(file, stated, header[29])? {
        Some(encoding) => encoding,
        None => guessed_encoding(file, &fields, &kept, notes),
    };

    let mut attributes = Vec::new();
    for field in &fields {
        let name = decoded(field.name, encoding);
        if !b"CNFLD".contains(&field.kind) {
            notes.push(format!("Not read: {} in {}, a memo or binary field.", quoted(&name), file.name));
            continue;
        }
        let value = |(record, row): (&&[u8], usize)| {
            let text = decoded(&record[field.bytes.clone()], encoding);
            parse(field.kind, &text).ok_or_else(|| {
                file.error_at(
                    row,
                    format!("{} holds {}, which is not a number", quoted(&name), quoted(&text)),
                )
            })
        };
        let values = kept.iter().zip(1..).map(value).collect::<Result<_>>()?;
        attributes.push(Attribute { name, values });
    }
    Ok(Records { attributes, deleted })
}

fn fields(descriptions: &[u8]) -> Vec<Field<'_>> {
    // A record starts with its mark of deletion.
    let mut start = 1;
    let mut fields = Vec::new();
    for block in descriptions.chunks_exact(BLOCK).take_while(|block| block[0] != END_OF_FIELDS) {
        let end = start + usize::from(block[16]);
        fields.push(Field { name: &block[..11], kind: block[11], bytes: start..end });
        start = end;
    }
    fields
}

fn before_padding(bytes: &[u8]) -> &[u8] {
    bytes.split(|&byte| byte == 0).next().unwrap_or_default()
}

fn decoded(bytes: &[u8], encoding: &'static Encoding) -> String {
    encoding.decode_without_bom_handling(before_padding(bytes)).0.trim().to_owned()
}

fn parse(kind: u8, text: &str) -> Option<Value> {
    let value = match kind {
        _ if text.is_empty() => Value::Missing,
        b'N' | b'F' if text.starts_with('*') => Value::Missing,
        b'N' | b'F' => match text.parse() {
            Ok(integer) => Value::Integer(integer),
            Err(_) => Value::Number(text.replace(',', ".").parse().ok()?),
        },
        b'L' if text.starts_with(['T', 't', 'Y', 'y']) => Value::Logical(true),
        b'L' if text.starts_with(['F', 'f', 'N', 'n']) => Value::Logical(false),
        b'L' => Value::Missing,
        b'D' if text == "00000000" => Value::Missing,
        b'D' if text.len() == 8 && text.is_ascii() => {
            Value::Text(format!("{}-{}-{}", &text[..4], &text[4..6], &text[6..]))
        }
        _ => Value::Text(text.to_owned()),
    };
    Some(value)
}

/// From the study, else from the `.cpg` file, else from the header's language driver.
fn declared_encoding(file: &File, stated: Option<&str>, driver: u8) -> Result<Option<&'static Encoding>> {
    if let Some(label) = stated {
        let unknown = || Error::setting("encoding", format!("names no known encoding: `{label}`"));
        return named_encoding(label).map(Some).ok_or_else(unknown);
    }
    if let Some(code_page) = file.beside("cpg")? {
        let label = String::from_utf8_lossy(&code_page.bytes()?).into_owned();
        if let Some(encoding) = named_encoding(&label) {
            return Ok(Some(encoding));
        }
    }

    // The Western drivers are left out: many programs write them whatever the text is.
    let code_page = match driver {
        0x13 | 0x7b => "932",
        0x4d | 0x7a => "936",
        0x4e | 0x79 => "949",
        0x4f | 0x78 => "950",
        0x26 | 0x65 => "866",
        0xc8 => "1250",
        0xc9 => "1251",
        0xca => "1254",
        0xcb => "1253",
        _ => return Ok(None),
    };
    Ok(named_encoding(code_page))
}

/// Besides the usual names, ArcGIS writes bare code pages such as `1252` and `88591`.
fn named_encoding(label: &str) -> Option<&'static Encoding> {
    let label = label.trim().to_lowercase();
    let code_page = label.trim_start_matches("ansi ").trim_start_matches("cp");
    let name = match code_page {
        "65001" => "utf-8".to_owned(),
        "932" => "shift_jis".to_owned(),
        "936" => "gbk".to_owned(),
        "949" => "euc-kr".to_owned(),
        "950" => "big5".to_owned(),
        "874" => "windows-874".to_owned(),
        _ if code_page.starts_with("8859") => format!("iso-8859-{}", code_page[4..].trim_start_matches('-')),
        _ if code_page.parse::<u16>().is_ok() => format!("cp{code_page}"),
        _ => label.replace('_', "-"),
    };
    Encoding::for_label_no_replacement(name.as_bytes()).filter(|encoding| encoding.is_ascii_compatible())
}

fn guessed_encoding(
    file: &File,
    fields: &[Field<'_>],
    records: &[&[u8]],
    notes: &mut Vec<String>,
) -> &'static Encoding {
    let is_unicode = |bytes: &[u8]| str::from_utf8(before_padding(bytes)).is_ok();
    let is_unicode_field = |field: &Field<'_>| {
        let mut cells = records.iter().map(|record| &record[field.bytes.clone()]);
        is_unicode(field.name) && (field.kind != b'C' || cells.all(is_unicode))
    };
    if fields.iter().all(is_unicode_field) {
        return UTF_8;
    }
    notes.push(format!("{} is not UTF-8, and was read as Windows-1252, as no `encoding` is set.", file.name));
    WINDOWS_1252
}
