//! The syntax of ISO 10303-21, read in one pass into flat tables.

use std::sync::atomic::AtomicBool;

use rustc_hash::FxHashMap;

use super::exchange::{Chunk, Definition, Packed, Record, Span, Value};
use crate::step::fault::{Fault, MAX_NESTING, check_cancelled};
use crate::text::line_at;

/// What to do with an entity that has a syntax error.
#[derive(Clone, Copy, PartialEq)]
pub enum OnFault {
    Refuse,
    /// Skip the entity, unless the assembly could lose a body or an instance without it.
    Skip,
}

/// For each byte, whether it may be part of a word.
const IN_WORD: [bool; 256] = {
    let (mut table, mut byte) = ([false; 256], 0_u8);
    while byte < 128 {
        table[byte as usize] = byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'-' | b'!');
        byte += 1;
    }
    table
};

/// Typical files have one value for every twelve bytes. Reserving a little more avoids regrowth.
const BYTES_PER_VALUE: usize = 10;
/// The length of a short entity, for reserving the table of entities.
const BYTES_PER_ENTITY: usize = 40;
/// How many bytes of the offending text a syntax error quotes.
const QUOTED_BYTES: usize = 20;
/// Entity numbers with fewer digits than this cannot overflow, so the fast path need not check them.
const UNCHECKED_DIGITS: usize = 18;

/// Parts of the type names that make up bodies, instances and units. Such entities are never skipped.
const ESSENTIAL_KINDS: [&str; 9] = [
    "REPRESENTATION(",
    "RELATIONSHIP",
    "USAGE",
    "BREP",
    "SURFACE_MODEL",
    "INVISIBILITY",
    "PRODUCT_DEFINITION",
    "UNIT",
    "MAPPED_ITEM",
];

/// A recursive-descent parser for one chunk of the text.
pub struct Parser<'a> {
    text: &'a str,
    /// The byte offset of the next character.
    offset: usize,
    chunk: Chunk,
    /// The values of the lists that are not yet closed.
    open_values: Vec<Value>,
    /// The index in [`Chunk::kinds`] of each type name met so far.
    kinds: FxHashMap<&'a str, u32>,
    on_fault: OnFault,
}

impl<'a> Parser<'a> {
    /// Creates a parser at `offset`, which is the start of the text or of an entity.
    pub fn new(text: &'a str, offset: usize, on_fault: OnFault) -> Self {
        Self {
            text,
            offset,
            chunk: Chunk::default(),
            open_values: Vec::new(),
            kinds: FxHashMap::default(),
            on_fault,
        }
    }

    /// Reads statements until it reaches or passes `end`, or the file ends. Returns the chunk, and the
    /// offset of the next statement if there is one.
    pub fn read_to(
        mut self,
        end: usize,
        stop: &AtomicBool,
    ) -> Result<(Chunk, Option<usize>), Fault> {
        if self.offset == 0 {
            if !self.word().eq_ignore_ascii_case("ISO-10303-21") {
                return Err(Fault::NotStep);
            }
            self.expect(b';', "a semicolon")?;
        }
        let length = end.min(self.text.len()).saturating_sub(self.offset);
        self.chunk.values.reserve(length / BYTES_PER_VALUE);
        self.chunk.entities.reserve(length / BYTES_PER_ENTITY);
        while self.statement()? {
            check_cancelled(stop)?;
            self.peek();
            if self.offset >= end {
                return Ok((self.chunk, Some(self.offset)));
            }
        }
        Ok((self.chunk, None))
    }

    #[inline]
    fn rest(&self) -> &'a [u8] {
        &self.text.as_bytes()[self.offset..]
    }

    /// Skips white space and comments, and returns the next byte without consuming it; 0 at the end.
    #[inline]
    fn peek(&mut self) -> u8 {
        match self.text.as_bytes().get(self.offset) {
            Some(&byte) if byte > b' ' && byte != b'/' && byte != b'\\' => byte,
            Some(b' ' | b'\n')
                if self.text.as_bytes().get(self.offset + 1).is_some_and(|&next| {
                    IN_WORD[usize::from(next)] || matches!(next, b'#' | b'=')
                }) =>
            {
                self.offset += 1;
                self.text.as_bytes()[self.offset]
            }
            _ => self.peek_past_blanks(),
        }
    }

    #[inline(never)]
    fn peek_past_blanks(&mut self) -> u8 {
        loop {
            match self.rest() {
                [0..=b' ', ..] => self.offset += 1,
                // The standard's print directives for a new line and a new page.
                [b'\\', b'N' | b'F', b'\\', ..] => self.offset += 3,
                [b'/', b'*', comment @ ..] => {
                    self.offset += 2 + memchr::memmem::find(comment, b"*/")
                        .map_or(comment.len(), |end| end + 2);
                }
                rest => return rest.first().copied().unwrap_or(0),
            }
        }
    }

    fn take_while(&mut self, keep: impl Fn(u8) -> bool) -> &'a str {
        let start = self.offset;
        self.offset += self.rest().iter().take_while(|&&byte| keep(byte)).count();
        &self.text[start..self.offset]
    }

    fn word(&mut self) -> &'a str {
        self.peek();
        self.take_while(|byte| IN_WORD[usize::from(byte)])
    }

    fn line(&self) -> usize {
        line_at(self.text, self.offset)
    }

    #[cold]
    fn unexpected(&self, expected: &'static str) -> Fault {
        if memchr::memchr(b';', self.rest()).is_none() {
            return Fault::Truncated { line: self.line() };
        }
        let rest = String::from_utf8_lossy(&self.rest()[..self.rest().len().min(QUOTED_BYTES)]);
        Fault::Syntax {
            line: self.line(),
            expected,
            found: rest.lines().next().unwrap_or("").to_owned(),
        }
    }

    #[inline]
    fn expect(&mut self, byte: u8, expected: &'static str) -> Result<(), Fault> {
        if self.peek() != byte {
            return Err(self.unexpected(expected));
        }
        self.offset += 1;
        Ok(())
    }

    /// Reads one statement with its semicolon. Returns false at the end of the file.
    fn statement(&mut self) -> Result<bool, Fault> {
        if self.peek() == b'#' {
            let start = self.offset;
            if let Err(fault) = self.entity(0) {
                self.skip_entity(start).ok_or(fault)?;
            }
        } else if self.peek() == b'@' {
            // A reference to a value in another file.
            self.take_while(|byte| byte != b'>');
            self.expect(b'>', "the end of an address")?;
        } else {
            let word = self.word();
            if word.eq_ignore_ascii_case("END-ISO-10303-21") {
                return Ok(false);
            } else if word.is_empty() {
                return Err(self.unexpected("an entity"));
            } else if ["ANCHOR", "SIGNATURE"].iter().any(|name| word.eq_ignore_ascii_case(name)) {
                self.offset +=
                    memchr::memmem::find(self.rest(), b"ENDSEC").unwrap_or(self.rest().len());
                return Ok(true);
            } else if self.peek() == b'(' {
                self.header_entry();
            }
        }
        self.expect(b';', "a semicolon")?;
        Ok(true)
    }

    /// Skips to the end of the faulty entity that begins at `start`. Returns `None` if the entity must
    /// not be skipped.
    fn skip_entity(&mut self, start: usize) -> Option<()> {
        let rest = self.text.get(start..).filter(|_| self.on_fault == OnFault::Skip)?;
        let end = memchr::memchr_iter(b';', rest.as_bytes())
            .find(|&semicolon| begins_entity_or_ends_section(&rest[semicolon + 1..]))?;
        let (id, entity) = rest[1..end].split_once('=')?;
        let entity = entity.to_ascii_uppercase().replace(char::is_whitespace, "");
        if entity.contains('=') || ESSENTIAL_KINDS.iter().any(|kind| entity.contains(kind)) {
            return None;
        }
        self.chunk.skipped_ids.push(id.trim().parse().ok()?);
        self.open_values.clear();
        self.offset = start + end;
        Some(())
    }

    /// Reads one header entry. Nothing in the header is used, so syntax errors there are ignored.
    fn header_entry(&mut self) {
        let start = self.offset;
        if self.list(0).is_err() || self.peek() != b';' {
            self.open_values.clear();
            self.offset = start;
            self.offset +=
                memchr::memmem::find(self.rest(), b");").map_or(self.rest().len(), |end| end + 1);
        }
    }

    #[inline]
    fn reference(&mut self) -> Result<u64, Fault> {
        self.offset += 1;
        let start = self.offset;
        let mut id = Some(0_u64);
        while let Some(digit @ b'0'..=b'9') = self.text.as_bytes().get(self.offset) {
            id = id.and_then(|id| id.checked_mul(10)?.checked_add(u64::from(digit - b'0')));
            self.offset += 1;
        }
        id.filter(|_| self.offset > start).ok_or_else(|| self.unexpected("an entity number"))
    }

    /// Reads `#id = ...` up to its semicolon. `depth` counts the scopes around the entity.
    fn entity(&mut self, depth: usize) -> Result<(), Fault> {
        let start = self.offset;
        let id = self.reference()?;
        self.expect(b'=', "an equals sign")?;
        if self.peek() == b'&' {
            self.scope(depth)?;
        }
        let first = self.chunk.records.len();
        let mut record = None;
        match self.peek() {
            // An entity that is defined in another file has no type in this one.
            b'<' => {
                self.value(0)?;
            }
            b'(' => {
                self.offset += 1;
                while self.chunk.records.len() == first || self.peek() != b')' {
                    let partial = self.record()?;
                    self.chunk.records.push(partial);
                }
                self.offset += 1;
            }
            _ => record = Some(self.record()?),
        }
        if self.peek() != b';' {
            return Err(self.unexpected("a semicolon"));
        }
        let values = Span::of(first..self.chunk.records.len());
        let record = record.unwrap_or(Record { kind: Record::COMPLEX, values });
        self.chunk.entities.push(Definition { id, start: start as u32, record });
        self.chunk.highest_id = self.chunk.highest_id.max(id);
        Ok(())
    }

    /// Reads a `&SCOPE ... ENDSCOPE` block. Its entities are numbered like any others, so the scope
    /// itself is not recorded.
    fn scope(&mut self, depth: usize) -> Result<(), Fault> {
        if depth > MAX_NESTING {
            return Err(Fault::ListsTooDeep { line: self.line() });
        }
        self.offset += 1;
        self.word();
        while self.peek() == b'#' {
            self.entity(depth + 1)?;
            self.offset += 1;
        }
        if !self.word().eq_ignore_ascii_case("ENDSCOPE") {
            return Err(self.unexpected("ENDSCOPE"));
        }
        if self.peek() == b'/' {
            self.offset += 1;
            self.take_while(|byte| byte != b'/');
            self.expect(b'/', "the end of the exported names")?;
        }
        Ok(())
    }

    fn record(&mut self) -> Result<Record, Fault> {
        let name = self.word();
        if name.is_empty() {
            return Err(self.unexpected("an entity type"));
        }
        let kind = *self.kinds.entry(name).or_insert_with(|| {
            self.chunk.kinds.push(name.to_ascii_uppercase());
            self.chunk.kinds.len() as u32 - 1
        });
        let values = self.list(0)?;
        Ok(Record { kind, values })
    }

    fn list(&mut self, depth: usize) -> Result<Span, Fault> {
        if depth > MAX_NESTING {
            return Err(Fault::ListsTooDeep { line: self.line() });
        }
        self.expect(b'(', "an opening bracket")?;
        let first = self.open_values.len();
        while self.peek() != b')' {
            if self.open_values.len() > first {
                self.expect(b',', "a comma or a closing bracket")?;
            }
            let value = match self.common_value() {
                Some(value) => value,
                None => self.value(depth)?,
            };
            self.open_values.push(value);
        }
        self.offset += 1;
        let start = self.chunk.values.len();
        self.chunk.values.extend_from_slice(&self.open_values[first..]);
        self.open_values.truncate(first);
        Ok(Span::of(start..self.chunk.values.len()))
    }

    /// A fast path for the kinds of value that make up nearly all of a file. Returns `None` for any
    /// other kind. [`Self::value`] is the complete parser.
    #[inline]
    fn common_value(&mut self) -> Option<Value> {
        let (value, length) = match self.rest() {
            [b'#', rest @ ..] => {
                let (mut id, mut digits) = (0, 0);
                while let Some(digit @ b'0'..=b'9') =
                    rest.get(digits).filter(|_| digits < UNCHECKED_DIGITS)
                {
                    id = 10 * id + u64::from(digit - b'0');
                    digits += 1;
                }
                (1..UNCHECKED_DIGITS)
                    .contains(&digits)
                    .then_some((Value::Reference(Packed(id)), 1 + digits))?
            }
            [b'\'', b'\'', b',', ..] => (Value::Text(Span::of(self.offset..self.offset)), 2),
            [b'*' | b'$', ..] => (Value::Unset, 1),
            [b'.', flag @ (b'T' | b'F'), b'.', ..] => (Value::Flag(*flag == b'T'), 3),
            rest @ [b'0'..=b'9' | b'-', ..] => {
                let (number, length): (f64, _) = fast_float2::parse_partial(rest).ok()?;
                (number.is_finite() && rest.get(length) != Some(&b'#'))
                    .then_some((Value::Number(Packed(number)), length))?
            }
            _ => return None,
        };
        self.offset += length;
        Some(value)
    }

    fn value(&mut self, depth: usize) -> Result<Value, Fault> {
        let first = self.peek();
        let start = self.offset;
        match first {
            b'#' if self.rest().get(1).is_some_and(u8::is_ascii_digit) => {
                self.reference().map(Packed).map(Value::Reference)
            }
            // Named constants and references to other files, from the standard's third edition.
            b'#' | b'@' => {
                self.offset += 1;
                if self.word().is_empty() {
                    Err(self.unexpected("an entity number"))
                } else {
                    Ok(Value::Unset)
                }
            }
            b'<' => {
                self.take_while(|byte| byte != b'>');
                self.expect(b'>', "the end of an address").map(|()| Value::Unset)
            }
            b'(' => self.list(depth + 1).map(Value::List),
            b',' | b')' => Ok(Value::Unset),
            b'$' | b'*' => {
                self.offset += 1;
                Ok(Value::Unset)
            }

            b'\'' | b'"' => self.string(first),
            b'.' if !self.rest().get(1).is_some_and(u8::is_ascii_digit) => {
                self.offset += 1;
                let word = self.word();
                self.expect(b'.', "a full stop")?;
                Ok(match word {
                    "T" | "t" | "TRUE" => Value::Flag(true),
                    "F" | "f" | "FALSE" => Value::Flag(false),
                    _ => Value::Word(Span::of(start + 1..self.offset - 1)),
                })
            }
            b'0'..=b'9' | b'+' | b'-' | b'.' => self.number(),
            _ => {
                if self.word().is_empty() || self.peek() != b'(' {
                    self.offset = start;
                    return self.number();
                }
                let inner = self.list(depth + 1)?;
                Ok(self.chunk.values[inner.range()].first().copied().unwrap_or(Value::Unset))
            }
        }
    }

    /// Reads a string, from its opening `quote`.
    fn string(&mut self, quote: u8) -> Result<Value, Fault> {
        let start = self.offset;
        loop {
            self.offset += 1;
            self.offset += memchr::memchr(quote, self.rest()).unwrap_or(self.rest().len());
            self.expect(quote, "a closing quote")?;
            // A quote after the escape \S\ is a character code. Some exporters double it anyway.
            let before = &self.text.as_bytes()[start..self.offset - 1];
            if before.ends_with(b"\\S\\") && !before.ends_with(b"\\\\S\\") {
                let is_doubled = matches!(self.rest(), [b'\'', next, ..] if !b",)".contains(next));
                self.offset -= usize::from(!is_doubled);
                continue;
            }
            // A doubled quote stands for one quote inside the string.
            if self.rest().first() == Some(&quote) {
                continue;
            }
            // Exporters leave quotes in names unescaped, so a quote only ends the string if a comma,
            // a closing bracket or a comment follows.
            if matches!(self.rest().trim_ascii_start(), [b',' | b')', ..] | [b'/', b'*', ..]) {
                return Ok(Value::Text(Span::of(start + 1..self.offset - 1)));
            }
            self.offset -= 1;
        }
    }

    fn number(&mut self) -> Result<Value, Fault> {
        let (number, length): (f64, _) =
            fast_float2::parse_partial(self.rest()).map_err(|_| self.unexpected("a value"))?;
        // Old Windows libraries write infinity as 1.#INF.
        if !number.is_finite() || self.rest().get(length) == Some(&b'#') {
            let start = self.offset;
            self.take_while(|byte| byte.is_ascii_graphic() && !b",)".contains(&byte));
            return Ok(Value::NotFinite(Span::of(start..self.offset)));
        }
        self.offset += length;
        Ok(Value::Number(Packed(number)))
    }
}

fn begins_entity_or_ends_section(text: &str) -> bool {
    let text = text.trim_start();
    text.starts_with('#') || text.starts_with("ENDSEC")
}
