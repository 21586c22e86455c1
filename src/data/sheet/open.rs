//! From a file's bytes to a sheet.

use super::delimited::{Delimited, Origin};
use super::rows::{Content, Sheet};
use crate::data::file::File;
use crate::data::formats::{self, Decoded};
use crate::data::names::IsHeader;
use crate::error::Result;

impl Sheet {
    pub fn open(file: File, is_header: IsHeader<'_>, notes: &mut Vec<String>) -> Result<Self> {
        let bytes = file.bytes()?;
        Self::from_bytes(file, bytes, is_header, notes)
    }

    pub fn from_bytes(
        file: File,
        bytes: Vec<u8>,
        is_header: IsHeader<'_>,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        match formats::read(&file, bytes, is_header, notes)? {
            Decoded::Text(text) => Self::from_text(file, text, is_header, notes),
            Decoded::Worksheet(worksheet) => {
                let sheet = Self::lay_out(file, worksheet.text, Origin::Workbook, is_header, notes)?;
                Ok(Self { warning: worksheet.warning, ..sheet })
            }
            Decoded::Typed(frame) => Ok(Self::from_frame(*frame)),
        }
    }

    pub fn from_text(
        file: File,
        text: String,
        is_header: IsHeader<'_>,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        Self::lay_out(file, text, Origin::TextFile, is_header, notes)
    }

    fn lay_out(
        file: File,
        text: String,
        origin: Origin,
        is_header: IsHeader<'_>,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let (delimited, header) = Delimited::lay_out(&file, text, origin, is_header, notes)?;
        Ok(Self { file, header, warning: None, content: Content::Delimited(delimited) })
    }
}
