//! The syntax of ISO 10303-21, read in one pass into flat tables.

use std::sync::atomic::AtomicBool;

use rustc_hash::FxHashMap;

use super::exchange::{Chunk, Definition, Record, Span, Value, line_at};
use super::fault::{Fault, MOST_NESTING, unless_stopped};

/// What to do about an entity whose syntax is faulty.
#[derive(Clone, Copy, PartialEq)]
pub enum OnFault {
    Refuse,
    /// Unless the assembly could lose a body or an instance by that.
    PassOver,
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

/// Reads one chunk.
pub struct Parser<'a> {
    text: &'a str,
    at: usize,
    chunk: Chunk,
    /// The values of the lists that are not yet closed.
    open: Vec<Value>,
    kinds: FxHashMap<&'a str, u32>,
    on_fault: OnFault,
}

impl<'a> Parser<'a> {
    /// One that begins at the start of the text, or at an entity.
    pub fn new(text: &'a str, at: usize, on_fault: OnFault) -> Self {
        Self {
            text,
            at,
            chunk: Chunk::default(),
            open: Vec::new(),
            kinds: FxHashMap::default(),
            on_fault,
        }
    }

    /// Reads statements up to `end` or past it, or to the end of the file. Also gives where the
    /// next one begins, if there is one.
    pub fn read_to(
        mut self,
        end: usize,
        stop: &AtomicBool,
    ) -> Result<(Chunk, Option<usize>), Fault> {
        if self.at == 0 {
            if !self.word().eq_ignore_ascii_case("ISO-10303-21") {
                return Err(Fault::NotStep);
            }
            self.expect(b';', "a semicolon")?;
        }
        // Typical files have a value for every twelve bytes.
        let length = end.min(self.text.len()).saturating_sub(self.at);
        self.chunk.values.reserve(length / 10);

        self.chunk.entities.reserve(length / 40);
        while self.statement()? {
            unless_stopped(stop)?;
            self.peek();
            if self.at >= end {
                return Ok((self.chunk, Some(self.at)));
            }
        }
        Ok((self.chunk, None))
    }

    #[inline]
    fn rest(&self) -> &'a [u8] {
        &self.text.as_bytes()[self.at..]
    }

    /// The next byte that is neither space nor comment; 0 at the end.
    #[inline]
    fn peek(&mut self) -> u8 {
        match self.text.as_bytes().get(self.at) {
            Some(&byte) if byte > b' ' && byte != b'/' && byte != b'\\' => byte,
            Some(b' ' | b'\n')
                if self.text.as_bytes().get(self.at + 1).is_some_and(|&next| {
                    IN_WORD[usize::from(next)] || matches!(next, b'#' | b'=')
                }) =>
            {
                self.at += 1;
                self.text.as_bytes()[self.at]
            }
            _ => self.peek_past_gap(),
        }
    }

    #[inline(never)]
    fn peek_past_gap(&mut self) -> u8 {
        loop {
            match self.rest() {
                [0..=b' ', ..] => self.at += 1,
                // Directives for a printer.
                [b'\\', b'N' | b'F', b'\\', ..] => self.at += 3,
                [b'/', b'*', comment @ ..] => {
                    self.at += 2 + memchr::memmem::find(comment, b"*/")
                        .map_or(comment.len(), |end| end + 2);
                }
                rest => return rest.first().copied().unwrap_or(0),
            }
        }
    }

    fn take_while(&mut self, keep: impl Fn(u8) -> bool) -> &'a str {
        let start = self.at;
        self.at += self.rest().iter().take_while(|&&byte| keep(byte)).count();
        &self.text[start..self.at]
    }

    fn word(&mut self) -> &'a str {
        self.peek();
        self.take_while(|byte| IN_WORD[usize::from(byte)])
    }

    fn line(&self) -> usize {
        line_at(self.text, self.at)
    }

    #[cold]
    fn unexpected(&self, expected: &'static str) -> Fault {
        if memchr::memchr(b';', self.rest()).is_none() {
            return Fault::Truncated { line: self.line() };
        }
        let rest = String::from_utf8_lossy(&self.rest()[..self.rest().len().min(20)]);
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
        self.at += 1;
        Ok(())
    }

    /// Reads up to the next semicolon. False at the end of the file.
    fn statement(&mut self) -> Result<bool, Fault> {
        if self.peek() == b'#' {
            let start = self.at;
            if let Err(fault) = self.entity(0) {
                self.pass_over(start).ok_or(fault)?;
            }
        } else if self.peek() == b'@' {
            // A value that another file holds.
            self.take_while(|byte| byte != b'>');
            self.expect(b'>', "the end of an address")?;
        } else {
            let word = self.word();
            if word.eq_ignore_ascii_case("END-ISO-10303-21") {
                return Ok(false);
            } else if word.is_empty() {
                return Err(self.unexpected("an entity"));
            } else if ["ANCHOR", "SIGNATURE"].iter().any(|name| word.eq_ignore_ascii_case(name)) {
                self.at +=
                    memchr::memmem::find(self.rest(), b"ENDSEC").unwrap_or(self.rest().len());
                return Ok(true);
            } else if self.peek() == b'(' {
                self.header_entry();
            }
        }
        self.expect(b';', "a semicolon")?;
        Ok(true)
    }

    /// Goes to the end of the faulty entity that begins here; `None` if it may not be missed.
    fn pass_over(&mut self, start: usize) -> Option<()> {
        const NEEDED: [&str; 9] = [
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
        let rest = self.text.get(start..).filter(|_| self.on_fault == OnFault::PassOver)?;
        let is_end = |&at: &usize| {
            let next = rest[at + 1..].trim_start();
            next.starts_with('#') || next.starts_with("ENDSEC")
        };
        let end = memchr::memchr_iter(b';', rest.as_bytes()).find(is_end)?;
        let (id, entity) = rest[1..end].split_once('=')?;
        let entity = entity.to_ascii_uppercase().replace(char::is_whitespace, "");
        if entity.contains('=') || NEEDED.iter().any(|kind| entity.contains(kind)) {
            return None;
        }
        self.chunk.passed_over.push(id.trim().parse().ok()?);
        self.open.clear();
        self.at = start + end;
        Some(())
    }

    /// Nothing in the header is needed, so a fault in it is passed over.
    fn header_entry(&mut self) {
        let start = self.at;
        if self.list(0).is_err() || self.peek() != b';' {
            self.open.clear();
            self.at = start;
            self.at +=
                memchr::memmem::find(self.rest(), b");").map_or(self.rest().len(), |end| end + 1);
        }
    }

    #[inline]
    fn reference(&mut self) -> Result<u64, Fault> {
        self.at += 1;
        let (start, mut id) = (self.at, Some(0_u64));
        while let Some(digit @ b'0'..=b'9') = self.text.as_bytes().get(self.at) {
            id = id.and_then(|id| id.checked_mul(10)?.checked_add(u64::from(digit - b'0')));
            self.at += 1;
        }
        id.filter(|_| self.at > start).ok_or_else(|| self.unexpected("an entity number"))
    }

    fn entity(&mut self, depth: usize) -> Result<(), Fault> {
        let (start, id) = (self.at, self.reference()?);
        self.expect(b'=', "an equals sign")?;
        if self.peek() == b'&' {
            self.scope(depth)?;
        }
        let (first, mut record) = (self.chunk.records.len(), None);
        match self.peek() {
            // One that another file holds has no type here.
            b'<' => {
                self.value(0)?;
            }
            b'(' => {
                self.at += 1;
                while self.chunk.records.len() == first || self.peek() != b')' {
                    let one = self.record()?;
                    self.chunk.records.push(one);
                }
                self.at += 1;
            }
            _ => record = Some(self.record()?),
        }
        if self.peek() != b';' {
            return Err(self.unexpected("a semicolon"));
        }
        let records = Span::of(first..self.chunk.records.len());
        self.chunk.entities.push(Definition { id, start: start as u32, record, records });
        Ok(())
    }

    /// The entities of a scope have numbers like any others, so they are simply read.
    fn scope(&mut self, depth: usize) -> Result<(), Fault> {
        if depth > MOST_NESTING {
            return Err(Fault::ListsTooDeep { line: self.line() });
        }
        self.at += 1;
        self.word();
        while self.peek() == b'#' {
            self.entity(depth + 1)?;
            self.at += 1;
        }
        if !self.word().eq_ignore_ascii_case("ENDSCOPE") {
            return Err(self.unexpected("ENDSCOPE"));
        }
        if self.peek() == b'/' {
            self.at += 1;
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
        if depth > MOST_NESTING {
            return Err(Fault::ListsTooDeep { line: self.line() });
        }
        self.expect(b'(', "an opening bracket")?;
        let first = self.open.len();
        while self.peek() != b')' {
            if self.open.len() > first {
                self.expect(b',', "a comma or a closing bracket")?;
            }
            let value = match self.common_value() {
                Some(value) => value,
                None => self.value(depth)?,
            };
            self.open.push(value);
        }
        self.at += 1;
        let start = self.chunk.values.len();
        self.chunk.values.extend_from_slice(&self.open[first..]);
        self.open.truncate(first);
        Ok(Span::of(start..self.chunk.values.len()))
    }

    /// A short cut for the forms that make up nearly all of a file. [`Self::value`] reads them too.
    #[inline]
    fn common_value(&mut self) -> Option<Value> {
        let (value, length) = match self.rest() {
            [b'#', rest @ ..] => {
                let (mut id, mut digits) = (0, 0);
                while let Some(digit @ b'0'..=b'9') = rest.get(digits).filter(|_| digits < 18) {
                    (id, digits) = (10 * id + u64::from(digit - b'0'), digits + 1);
                }
                (1..18).contains(&digits).then_some((Value::Reference(id), 1 + digits))?
            }
            [b'\'', b'\'', b',', ..] => (Value::Text(Span::of(self.at..self.at)), 2),
            [b'*' | b'$', ..] => (Value::Unset, 1),
            [b'.', flag @ (b'T' | b'F'), b'.', ..] => (Value::Flag(*flag == b'T'), 3),
            rest @ [b'0'..=b'9' | b'-', ..] => {
                let (number, length): (f64, _) = fast_float2::parse_partial(rest).ok()?;
                (number.is_finite() && rest.get(length) != Some(&b'#'))
                    .then_some((Value::Number(number), length))?
            }
            _ => return None,
        };
        self.at += length;
        Some(value)
    }

    fn value(&mut self, depth: usize) -> Result<Value, Fault> {
        let first = self.peek();
        let start = self.at;
        match first {
            b'#' if self.rest().get(1).is_some_and(u8::is_ascii_digit) => {
                self.reference().map(Value::Reference)
            }
            // The third edition's constants, and values that other files hold.
            b'#' | b'@' => {
                self.at += 1;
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
                self.at += 1;
                Ok(Value::Unset)
            }

            b'\'' | b'"' => loop {
                self.at += 1;
                self.at += memchr::memchr(first, self.rest()).unwrap_or(self.rest().len());
                self.expect(first, "a closing quote")?;
                // After \S\ a quote is the code of a character. It may have been doubled all the same.
                let before = &self.text.as_bytes()[start..self.at - 1];
                if before.ends_with(b"\\S\\") && !before.ends_with(b"\\\\S\\") {
                    let is_doubled =
                        matches!(self.rest(), [b'\'', next, ..] if !b",)".contains(next));
                    self.at -= usize::from(!is_doubled);
                    continue;
                }
                // Exporters leave quotes in names unescaped, so one ends a string only if the list goes on.
                let is_doubled = self.rest().first() == Some(&first);
                if !is_doubled
                    && !matches!(
                        self.rest().trim_ascii_start(),
                        [b',' | b')', ..] | [b'/', b'*', ..]
                    )
                {
                    self.at -= 1;
                } else if !is_doubled {
                    return Ok(Value::Text(Span::of(start + 1..self.at - 1)));
                }
            },
            b'.' if !self.rest().get(1).is_some_and(u8::is_ascii_digit) => {
                self.at += 1;
                let word = self.word();
                self.expect(b'.', "a full stop")?;
                Ok(match word {
                    "T" | "t" | "TRUE" => Value::Flag(true),
                    "F" | "f" | "FALSE" => Value::Flag(false),
                    _ => Value::Word(Span::of(start + 1..self.at - 1)),
                })
            }
            b'0'..=b'9' | b'+' | b'-' | b'.' => self.number(),
            _ => {
                if self.word().is_empty() || self.peek() != b'(' {
                    self.at = start;
                    return self.number();
                }
                let inner = self.list(depth + 1)?;
                Ok(self.chunk.values[inner.range()].first().copied().unwrap_or(Value::Unset))
            }
        }
    }

    fn number(&mut self) -> Result<Value, Fault> {
        let (number, length): (f64, _) =
            fast_float2::parse_partial(self.rest()).map_err(|_| self.unexpected("a value"))?;
        // Old Windows libraries write infinity as 1.#INF.
        if !number.is_finite() || self.rest().get(length) == Some(&b'#') {
            let start = self.at;
            self.take_while(|byte| byte.is_ascii_graphic() && !b",)".contains(&byte));
            return Ok(Value::NotFinite(Span::of(start..self.at)));
        }
        self.at += length;
        Ok(Value::Number(number))
    }
}
