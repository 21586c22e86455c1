//! R's binary serialisation, versions 2 and 3.

use std::rc::Rc;

use encoding_rs::{Encoding, WINDOWS_1252};

use super::object::{Object, Value};
use crate::data::file::{File, most_expanded};
use crate::error::{Error, Result};
use crate::text::significant;

const DEEPEST: usize = 200;

const SYMBOL: u8 = 1;
const PAIRLIST: u8 = 2;
const CLOSURE: u8 = 3;
const ENVIRONMENT: u8 = 4;
const PROMISE: u8 = 5;
const CALL: u8 = 6;
const SPECIAL: u8 = 7;
const BUILTIN: u8 = 8;
const STRING: u8 = 9;
const LOGICALS: u8 = 10;
const INTEGERS: u8 = 13;
const REALS: u8 = 14;
const COMPLEX: u8 = 15;
const STRINGS: u8 = 16;
const DOTS: u8 = 17;
const LIST: u8 = 19;
const EXPRESSIONS: u8 = 20;
const BYTECODE: u8 = 21;
const POINTER: u8 = 22;
const WEAK_REFERENCE: u8 = 23;
const RAW: u8 = 24;
const S4: u8 = 25;
const COMPACT: u8 = 238;
const CODE_PAIRLIST_WITH_ATTRIBUTES: u8 = 239;
const CODE_CALL_WITH_ATTRIBUTES: u8 = 240;
const CODE_REFERENCE: u8 = 243;
const CODE_DEFINITION: u8 = 244;
const REFERENCE: u8 = 255;
/// Namespaces, packages and the like, which are stored by name.
const NAMED_ENVIRONMENTS: [u8; 3] = [247, 248, 249];
/// NULL, the global environment and the like, which have no content.
const CONSTANTS: [u8; 7] = [241, 242, 250, 251, 252, 253, 254];

pub fn is_r(bytes: &[u8]) -> bool {
    matches!(without_workspace_mark(bytes), [b'X', b'\n', 0, 0, 0, 2 | 3, ..])
}

fn without_workspace_mark(bytes: &[u8]) -> &[u8] {
    bytes.strip_prefix(b"RDX2\n").or(bytes.strip_prefix(b"RDX3\n")).unwrap_or(bytes)
}

/// The objects of an rda file by name, or the one of an rds file without.
pub fn objects(file: &File, bytes: &[u8]) -> Result<Vec<(Rc<str>, Object)>> {
    let rest = without_workspace_mark(bytes);
    let is_workspace = rest.len() < bytes.len();
    let mut reader = Reader {
        file,
        rest,
        encoding: file.stated_encoding()?,
        references: Vec::new(),
        depth: 0,
        room: most_expanded(bytes.len()),
    };

    reader.header()?;
    let object = reader.object()?;
    Ok(if is_workspace { object.into_pairs() } else { vec![("".into(), object)] })
}

/// The number that starts each item.
#[derive(Clone, Copy)]
struct Flags(i32);

impl Flags {
    fn kind(self) -> u8 {
        self.0 as u8
    }

    fn has_attributes(self) -> bool {
        self.0 & (1 << 9) != 0
    }

    fn has_name(self) -> bool {
        self.0 & (1 << 10) != 0
    }

    fn is_latin_1(self) -> bool {
        self.0 & (1 << 14) != 0
    }

    fn is_pair(self) -> bool {
        matches!(self.kind(), PAIRLIST | CLOSURE | PROMISE | CALL | DOTS)
    }
}

struct Reader<'a> {
    file: &'a File,
    rest: &'a [u8],
    /// Of text that is not UTF-8.
    encoding: Option<&'static Encoding>,
    /// The symbols and environments met so far, which later items refer to by number.
    references: Vec<Value>,
    depth: usize,
    /// The bytes that compact sequences may still expand to.
    room: usize,
}

impl<'a> Reader<'a> {
    fn damaged(&self, cause: &str) -> Error {
        self.file.error(format!("this R file cannot be read: {cause}"))
    }

    fn bytes(&mut self, length: usize) -> Result<&'a [u8]> {
        self.rest.split_off(..length).ok_or_else(|| self.damaged("it is cut short"))
    }

    fn integer(&mut self) -> Result<i32> {
        Ok(i32::from_be_bytes(self.bytes(4)?.as_chunks().0[0]))
    }

    fn length(&mut self) -> Result<usize> {
        let length = usize::try_from(self.integer()?).ok().filter(|&length| length <= self.rest.len());
        length.ok_or_else(|| self.damaged("it is cut short, or a part claims more than the file holds"))
    }

    /// The bytes of a vector whose items have this size.
    fn vector(&mut self, size: usize) -> Result<&'a [u8]> {
        let length = self.length()?;
        self.bytes(length * size)
    }

    fn header(&mut self) -> Result<()> {
        self.bytes(2)?;
        let version = self.integer()?;
        // The releases of R that wrote it, and that can read it.
        self.bytes(8)?;
        if version == 3 {
            let native = Encoding::for_label(self.vector(1)?).filter(|&native| native != encoding_rs::UTF_8);
            self.encoding = self.encoding.or(native);
        }
        Ok(())
    }

    fn deeper<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.depth == DEEPEST {
            return Err(self.damaged(&format!("its objects are nested more than {DEEPEST} deep")));
        }
        self.depth += 1;
        let result = read(self);
        self.depth -= 1;
        result
    }

    fn object(&mut self) -> Result<Object> {
        let flags = Flags(self.integer()?);
        self.deeper(|reader| reader.object_after(flags))
    }

    fn skip_objects(&mut self, count: usize) -> Result<()> {
        (0..count).try_for_each(|_| self.object().map(drop))
    }

    fn object_after(&mut self, flags: Flags) -> Result<Object> {
        match flags.kind() {
            _ if flags.is_pair() => return self.pairs(flags),
            REFERENCE => return self.reference(flags),
            COMPACT => return self.compact(),
            _ => {}
        }

        let mut object = Object::from(self.value(flags)?);
        if flags.has_attributes() {
            object.attributes = self.object()?.into_pairs();
        }
        Ok(object)
    }

    fn value(&mut self, flags: Flags) -> Result<Value> {
        Ok(match flags.kind() {
            SYMBOL => {
                let symbol = Value::Symbol(self.string()?.into());
                self.references.push(symbol.clone());
                symbol
            }
            LOGICALS | INTEGERS => Value::Integers(
                self.vector(4)?.as_chunks().0.iter().map(|&n| i32::from_be_bytes(n)).collect(),
            ),
            REALS => {
                Value::Reals(self.vector(8)?.as_chunks().0.iter().map(|&n| f64::from_be_bytes(n)).collect())
            }
            STRINGS => Value::Strings((0..self.length()?).map(|_| self.string()).collect::<Result<_>>()?),
            LIST | EXPRESSIONS => {
                Value::List((0..self.length()?).map(|_| self.object()).collect::<Result<_>>()?)
            }
            other => {
                self.skip(other)?;
                Value::Null
            }
        })
    }

    fn string(&mut self) -> Result<String> {
        let flags = Flags(self.integer()?);
        if flags.kind() != STRING {
            return Err(self.damaged("a string is expected"));
        }
        let Ok(length) = usize::try_from(self.integer()?) else { return Ok(String::new()) };

        let bytes = self.bytes(length)?;
        let encoding = match str::from_utf8(bytes) {
            _ if flags.is_latin_1() => WINDOWS_1252,
            Ok(text) => return Ok(text.to_owned()),
            Err(_) => self.encoding.unwrap_or(WINDOWS_1252),
        };
        Ok(encoding.decode_without_bom_handling(bytes).0.into_owned())
    }

    /// Each pair holds a value and the next pair. A loop keeps a long list off the stack.
    fn pairs(&mut self, mut flags: Flags) -> Result<Object> {
        let mut pairs = Vec::new();
        while flags.is_pair() {
            self.skip_objects(usize::from(flags.has_attributes()))?;
            let tag = if flags.has_name() { self.object()?.value } else { Value::Null };
            let name = if let Value::Symbol(name) = tag { name } else { "".into() };
            pairs.push((name, self.object()?));
            flags = Flags(self.integer()?);
        }

        self.deeper(|reader| reader.object_after(flags))?;
        Ok(Value::Pairs(pairs).into())
    }

    fn reference(&mut self, flags: Flags) -> Result<Object> {
        let packed = flags.0 >> 8;
        let number = if packed == 0 { self.integer()? } else { packed };
        let known = self.references.get((number as usize).wrapping_sub(1));
        known.cloned().map(Object::from).ok_or_else(|| self.damaged("it refers to an object that it lacks"))
    }

    /// A vector that R keeps as a recipe (ALTREP): a sequence, numbers to be made text, or a wrapper.
    fn compact(&mut self) -> Result<Object> {
        let class = match self.object()?.into_pairs().into_iter().next() {
            Some((_, Object { value: Value::Symbol(class), .. })) => class,
            _ => return Err(self.damaged("a compact vector has no class")),
        };
        let state = self.object()?;
        let attributes = self.object()?.into_pairs();

        let first_part = |state: Object| match state.value {
            Value::Pairs(parts) => parts.into_iter().next().map(|(_, part)| part),
            Value::List(parts) => parts.into_iter().next(),
            _ => None,
        };
        let value = match &*class {
            "compact_intseq" | "compact_realseq" => self.sequence(&state)?,
            "deferred_string" => {
                let numbers = first_part(state).and_then(|part| part.numbers()).unwrap_or_default();
                let spell =
                    |number: f64| if number.is_nan() { String::new() } else { significant(number, 15) };
                Value::Strings(numbers.into_iter().map(spell).collect())
            }
            _ if class.starts_with("wrap_") => first_part(state).unwrap_or_default().value,
            _ => return Err(self.damaged(&format!("it has a vector of the class `{class}`, from a package"))),
        };
        Ok(Object { value, attributes })
    }

    fn sequence(&mut self, state: &Object) -> Result<Value> {
        let Some(&[length, first, step]) = state.numbers().as_deref() else {
            return Err(self.damaged("a sequence is malformed"));
        };
        let length = length as usize;
        let room = self.room.checked_sub(length.saturating_mul(8));
        self.room =
            room.ok_or_else(|| self.damaged("a sequence expands past the limit for the file's size"))?;
        Ok(Value::Reals((0..length).map(|index| first + step * index as f64).collect()))
    }

    /// Passes over what a workspace may hold beside its tables.
    fn skip(&mut self, kind: u8) -> Result<()> {
        let is_named_environment = NAMED_ENVIRONMENTS.contains(&kind);
        if is_named_environment || matches!(kind, ENVIRONMENT | POINTER | WEAK_REFERENCE) {
            self.references.push(Value::Null);
        }

        match kind {
            _ if CONSTANTS.contains(&kind) => Ok(()),
            _ if is_named_environment => {
                self.integer()?;
                (0..self.length()?).try_for_each(|_| self.string().map(drop))
            }
            S4 | WEAK_REFERENCE => Ok(()),
            ENVIRONMENT => self.integer().and_then(|_| self.skip_objects(4)),
            POINTER => self.skip_objects(2),
            SPECIAL | BUILTIN | RAW => self.vector(1).map(drop),
            COMPLEX => self.vector(16).map(drop),
            BYTECODE => self.integer().and_then(|_| self.skip_bytecode()),
            _ => Err(self.damaged(&format!("it has an object of the unknown type {kind}"))),
        }
    }

    fn skip_bytecode(&mut self) -> Result<()> {
        self.object()?;
        for _ in 0..self.length()? {
            match self.integer()? as u8 {
                BYTECODE => self.deeper(Self::skip_bytecode)?,
                kind => self.skip_code(kind)?,
            }
        }
        Ok(())
    }

    /// A constant of compiled code, in which calls have a form of their own.
    fn skip_code(&mut self, mut kind: u8) -> Result<()> {
        loop {
            if kind == CODE_DEFINITION {
                self.integer()?;
                kind = self.integer()? as u8;
            }
            match kind {
                CODE_REFERENCE => return self.integer().map(drop),
                CODE_PAIRLIST_WITH_ATTRIBUTES | CODE_CALL_WITH_ATTRIBUTES => self.skip_objects(2)?,
                PAIRLIST | CALL => self.skip_objects(1)?,
                _ => return self.skip_objects(1),
            }

            let head = self.integer()? as u8;
            self.deeper(|reader| reader.skip_code(head))?;
            kind = self.integer()? as u8;
        }
    }
}
