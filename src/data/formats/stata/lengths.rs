//! Checking the lengths that a dta file claims for its parts.

use std::cell::Cell;
use std::io::{self, BufRead, Read};

use dta::stata::dta::byte_order::ByteOrder;
use dta::stata::dta::dta_error::DtaError;
use dta::stata::dta::header::Header;
use dta::stata::dta::release::Release;

pub struct Damage(pub String);

impl From<DtaError> for Damage {
    fn from(error: DtaError) -> Self {
        Self(error.to_string())
    }
}

/// The rest of a file, which we can look at while the library reads it.
pub struct Unread<'a, 'b>(pub &'a Cell<&'b [u8]>);

impl Read for Unread<'_, '_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.0.get().read(buffer)?;
        self.consume(length);
        Ok(length)
    }
}

impl BufRead for Unread<'_, '_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        Ok(self.0.get())
    }

    fn consume(&mut self, length: usize) {
        self.0.set(&self.0.get()[length..]);
    }
}

/// The library allocates whatever length a part claims, so each is checked before it is read.
pub struct Lengths<'a, 'b> {
    pub rest: &'a Cell<&'b [u8]>,
    pub header: &'a Header,
}

impl Lengths<'_, '_> {
    pub fn require(&self, length: u64) -> Result<(), Damage> {
        if length > self.rest.get().len() as u64 {
            return Err(Damage("it is cut short, or a part claims more than the file holds".to_owned()));
        }
        Ok(())
    }

    /// The length is `offset` bytes past `tag`, before which the section may open.
    fn require_after(&self, section: &str, tag: &str, offset: usize) -> Result<(), Damage> {
        let rest = self.rest.get();
        let part = rest.strip_prefix(section.as_bytes()).unwrap_or(rest).strip_prefix(tag.as_bytes());
        let Some(&length) = part.and_then(|part| part.get(offset..)?.first_chunk()) else { return Ok(()) };

        self.require(u64::from(match self.header.byte_order() {
            ByteOrder::BigEndian => u32::from_be_bytes(length),
            ByteOrder::LittleEndian => u32::from_le_bytes(length),
        }))
    }

    pub fn of_characteristic(&self) -> Result<(), Damage> {
        match self.header.release() {
            release if release.is_xml_like() => self.require_after("<characteristics>", "<ch>", 0),
            release if release >= Release::V110 => self.require_after("", "", 1),
            _ => Ok(()),
        }
    }

    pub fn of_long_string(&self) -> Result<(), Damage> {
        let offset = if self.header.release() >= Release::V118 { 13 } else { 9 };
        self.require_after("<strls>", "GSO", offset)
    }

    pub fn of_label_set(&self) -> Result<(), Damage> {
        match self.header.release() {
            release if release.is_xml_like() => self.require_after("<value_labels>", "<lbl>", 0),
            release if release >= Release::V108 => self.require_after("", "", 0),
            _ => Ok(()),
        }
    }
}
