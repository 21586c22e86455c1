//! Bytes to text with `\n` line ends.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::error::{Error, Result};

pub struct Decoded {
    pub text: String,
    /// Nothing said what the encoding was, and it was not Unicode.
    pub guessed: bool,
}

#[derive(Debug)]
pub struct Undecodable {
    pub line: usize,
    pub cause: String,
    /// Another encoding might read it.
    pub is_text: bool,
}

pub fn named(label: &str) -> Result<&'static Encoding> {
    let label = label.to_lowercase();
    let label = match label.as_str() {
        "utf-8-sig" | "utf-8-bom" => "utf-8",
        "cp932" => "shift_jis",
        "cp936" => "gbk",
        "cp949" => "euc-kr",
        "cp950" => "big5",
        "macroman" | "mac-roman" | "mac_roman" => "macintosh",
        other => other,
    };
    let spellings = [label.to_owned(), label.replace('_', "-"), label.replace(['-', '_'], "")];
    spellings.iter().find_map(|label| Encoding::for_label_no_replacement(label.as_bytes())).ok_or_else(|| {
        Error::setting("encoding", format!("names no known encoding: `{label}`")).suggest(
            label,
            ["utf-8", "utf-16", "windows-1252", "windows-1251", "gb18030", "big5", "shift_jis"],
        )
    })
}

/// A byte-order mark overrules the `stated` encoding.
pub fn decode(
    bytes: Vec<u8>,
    stated: Option<&'static Encoding>,
) -> std::result::Result<Decoded, Undecodable> {
    let marked = Encoding::for_bom(&bytes).map(|(encoding, _)| encoding);
    let known = marked.or(stated).or_else(|| unmarked_utf16(&bytes)).or_else(|| declared_in_xml(&bytes));
    let unicode = match known {
        Some(encoding) if encoding != UTF_8 => Err(bytes),
        _ => String::from_utf8(bytes).map_err(|fault| fault.into_bytes()),
    };
    let guessed = known.is_none() && unicode.is_err();
    let text = match unicode {
        Ok(text) => text,
        Err(bytes) => transcode(&bytes, known)?,
    };
    if text.as_bytes().contains(&0) {
        return Err(not_text());
    }
    Ok(Decoded { text: tidy(text), guessed })
}

fn not_text() -> Undecodable {
    Undecodable {
        line: 1,
        cause: "this is not text in UTF-8, UTF-16 or a code page".to_owned(),
        is_text: false,
    }
}

fn transcode(bytes: &[u8], known: Option<&'static Encoding>) -> std::result::Result<String, Undecodable> {
    if known.is_none() && bytes.contains(&0) {
        return Err(not_text());
    }
    let encoding = known.unwrap_or_else(|| if looks_western(bytes) { WINDOWS_1252 } else { UTF_8 });
    let (text, damaged) = encoding.decode_without_bom_handling(bytes);
    if damaged {
        let line = text.split('\u{fffd}').next().unwrap_or_default().matches('\n').count() + 1;
        return Err(Undecodable {
            line,
            cause: format!("this line is not {}", encoding.name()),
            is_text: true,
        });
    }
    Ok(text.into_owned())
}

/// Mostly ASCII in UTF-16 has a zero in every other byte.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let start = &bytes[..bytes.len().min(400)];
    let zeros = |offset| start.iter().skip(offset).step_by(2).filter(|&&byte| byte == 0).count();
    let (even, odd) = (zeros(0), zeros(1));
    (4 * even.abs_diff(odd) > start.len()).then_some(if odd > even { UTF_16LE } else { UTF_16BE })
}

fn declared_in_xml(bytes: &[u8]) -> Option<&'static Encoding> {
    let declaration = str::from_utf8(bytes.strip_prefix(b"<?xml")?.split(|&c| c == b'>').next()?).ok()?;
    let label = declaration.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
    // Having been read as ASCII, it is not UTF-16, whatever it says.
    Encoding::for_label_no_replacement(label.as_bytes()).map(Encoding::output_encoding)
}

/// Western text has its accents among ASCII letters. Chinese or Cyrillic has runs of high bytes, and
/// damaged UTF-8 has some characters that are whole.
fn looks_western(bytes: &[u8]) -> bool {
    let (mut alone, mut in_runs, mut whole) = (0, 0, 0);
    for run in bytes.split(u8::is_ascii).filter(|run| !run.is_empty()) {
        whole += usize::from(str::from_utf8(run).is_ok());
        *(if run.len() > 2 { &mut in_runs } else { &mut alone }) += run.len();
    }
    in_runs < alone && 20 * whole < alone
}

fn tidy(mut text: String) -> String {
    // Files joined end to end keep their marks, and DOS ended text with Ctrl-Z.
    if memchr::memmem::find(text.as_bytes(), "\u{feff}".as_bytes()).is_some() {
        text = text.replace('\u{feff}', "");
    }
    text.truncate(text.trim_end_matches('\u{1a}').len());
    if memchr::memchr(b'\r', text.as_bytes()).is_none() {
        return text;
    }
    let mut tidied = String::with_capacity(text.len());
    let mut pieces = text.split('\r');
    tidied.extend(pieces.next());
    for piece in pieces {
        tidied.push('\n');
        tidied.push_str(piece.strip_prefix('\n').unwrap_or(piece));
    }
    tidied
}

#[cfg(test)]
mod tests {
    use encoding_rs::GB18030;

    use super::*;

    fn text(bytes: impl Into<Vec<u8>>) -> String {
        decode(bytes.into(), None).unwrap().text
    }

    #[test]
    fn unicode_needs_no_setting() {
        let units = |text: &str| Vec::from_iter(text.encode_utf16());
        for written in ["id,x\r\nZürich,1\r", "\u{feff}id,x\nZürich,1\n"] {
            let little = Vec::from_iter(units(written).into_iter().flat_map(u16::to_le_bytes));
            let big = Vec::from_iter(units(written).into_iter().flat_map(u16::to_be_bytes));
            for bytes in [written.as_bytes().to_vec(), little, big] {
                assert_eq!(text(bytes), "id,x\nZürich,1\n");
            }
        }
    }

    #[test]
    fn only_western_text_is_guessed() {
        assert_eq!(text(b"Z\xfcrich, S\xe3o Jo\xe3o"), "Zürich, São João");
        let chinese = GB18030.encode("id\n北京\n上海").0.into_owned();
        assert_eq!(decode(chinese.clone(), None).err().unwrap().line, 2);
        assert_eq!(decode(chinese, Some(named("GB18030").unwrap())).unwrap().text, "id\n北京\n上海");
        assert_eq!(decode(b"Z\xc3\xbcrich\nZ\xfcrich".to_vec(), None).err().unwrap().line, 2);
    }
}
