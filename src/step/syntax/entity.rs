//! Checked access to the entities of a parsed file. Every error names the entity.

use std::sync::atomic::AtomicBool;

use super::exchange::{Chunk, Definition, Exchange, Packed, Record, Value};
use super::strings::unescaped;
use crate::step::fault::Fault;
use crate::text::line_at;

/// One numbered entity.
#[derive(Clone, Copy)]
pub struct Entity<'a> {
    file: &'a Exchange<'a>,
    chunk: &'a Chunk,
    definition: &'a Definition,
}

/// The attributes of a record, or the members of a list.
#[derive(Clone, Copy)]
pub struct Fields<'a> {
    owner: Entity<'a>,
    values: &'a [Value],
}

impl Exchange<'_> {
    /// Iterates, in file order, over the entities that have a type for which `is_wanted` is true.
    pub fn find(&self, is_wanted: impl Fn(&str) -> bool) -> impl Iterator<Item = Entity<'_>> {
        self.chunks.iter().flat_map(move |chunk| {
            let wanted_kinds = chunk.kinds.iter().map(|kind| is_wanted(kind)).collect();
            self.find_in_chunk(chunk, wanted_kinds)
        })
    }

    /// `wanted_kinds` has one flag for each of the chunk's type names.
    fn find_in_chunk<'s>(
        &'s self,
        chunk: &'s Chunk,
        wanted_kinds: Vec<bool>,
    ) -> impl Iterator<Item = Entity<'s>> {
        debug_assert_eq!(wanted_kinds.len(), chunk.kinds.len());
        let definitions = if wanted_kinds.contains(&true) { &chunk.entities[..] } else { &[] };
        definitions
            .iter()
            .filter(move |definition| {
                chunk.records_of(definition).iter().any(|record| wanted_kinds[record.kind as usize])
            })
            .map(move |definition| Entity { file: self, chunk, definition })
    }
}

impl<'a> Entity<'a> {
    pub fn id(self) -> u64 {
        self.definition.id
    }

    /// Iterates over the entity's types, each with its attributes. A complex entity has several.
    pub fn records(self) -> impl Iterator<Item = (&'a str, Fields<'a>)> {
        self.chunk.records_of(self.definition).iter().map(move |record| self.resolve(record))
    }

    #[inline]
    fn resolve(self, record: &Record) -> (&'a str, Fields<'a>) {
        let fields = Fields { owner: self, values: &self.chunk.values[record.values.range()] };
        (&self.chunk.kinds[record.kind as usize], fields)
    }

    /// The flag that cancels the reading of the file.
    pub fn stop(self) -> &'a AtomicBool {
        self.file.stop
    }

    /// Returns the type and attributes of a simple entity, or the record with the most attributes of a
    /// complex one.
    #[inline]
    pub fn main_record(self) -> (&'a str, Fields<'a>) {
        if let Some(only) = self.definition.only_record() {
            return self.resolve(only);
        }
        self.records()
            .max_by_key(|(_, fields)| fields.len())
            .unwrap_or(("", Fields { owner: self, values: &[] }))
    }

    /// Returns the type of the main record.
    #[inline]
    pub fn kind(self) -> &'a str {
        self.main_record().0
    }

    /// Returns the attributes of the main record.
    #[inline]
    pub fn fields(self) -> Fields<'a> {
        self.main_record().1
    }

    /// Returns the attributes of the record of this type, if the entity has one.
    #[inline]
    pub fn record(self, kind: &str) -> Option<Fields<'a>> {
        self.records().find(|record| record.0 == kind).map(|record| record.1)
    }

    /// Returns the attributes that `supertype` declares. A complex entity has a separate record for
    /// them, and a simple entity lists them first.
    pub fn fields_as(self, supertype: &str) -> Fields<'a> {
        self.record(supertype).unwrap_or(self.fields())
    }

    /// Returns the attributes of the first of `kinds` that the entity has. `wanted` goes in the error.
    #[inline]
    pub fn expect_one_of(self, kinds: &[&str], wanted: &'static str) -> Result<Fields<'a>, Fault> {
        kinds.iter().find_map(|kind| self.record(kind)).ok_or_else(|| self.wrong_kind(wanted))
    }

    #[cold]
    pub fn wrong_kind(self, wanted: &'static str) -> Fault {
        Fault::WrongKind { id: self.id(), kind: self.kind().to_owned(), wanted }
    }

    #[cold]
    pub fn malformed(self, problem: impl Into<String>) -> Fault {
        Fault::Malformed { id: self.id(), kind: self.kind().to_owned(), problem: problem.into() }
    }
}

impl<'a> Fields<'a> {
    pub fn len(self) -> usize {
        self.values.len()
    }

    /// Returns the index of the last value, or 0 if there is none.
    pub fn last_index(self) -> usize {
        self.len().saturating_sub(1)
    }

    /// Returns the values after the first `count`.
    pub fn skip(self, count: usize) -> Self {
        Self { values: self.values.get(count..).unwrap_or_default(), ..self }
    }

    /// Returns the last `count` values. A type's own attributes come last in both simple and complex
    /// entities, so this finds them in either.
    pub fn last(self, count: usize) -> Self {
        self.skip(self.len().saturating_sub(count))
    }

    #[cold]
    fn wrong_value(self, index: usize, wanted: &str) -> Fault {
        self.owner.malformed(format!("value {} should be {wanted}", index + 1))
    }

    #[inline]
    pub fn number(self, index: usize) -> Result<f64, Fault> {
        match self.values.get(index) {
            Some(Value::Number(number)) => Ok(number.0),
            Some(Value::NotFinite(span)) => {
                let file = self.owner.file;
                let span = span.range();
                let line = line_at(file.text, span.start);
                Err(Fault::NumberIsNotFinite { line, found: file.text[span].to_owned() })
            }
            _ => Err(self.wrong_value(index, "a number")),
        }
    }

    #[inline]
    pub fn list(self, index: usize) -> Result<Self, Fault> {
        match self.values.get(index) {
            Some(Value::List(span)) => {
                Ok(Self { values: &self.owner.chunk.values[span.range()], ..self })
            }
            _ => Err(self.wrong_value(index, "a list")),
        }
    }

    /// Follows a reference that may be unset or absent.
    #[inline]
    pub fn optional(self, index: usize) -> Result<Option<Entity<'a>>, Fault> {
        match self.values.get(index) {
            None | Some(Value::Unset) => Ok(None),
            _ => self.entity(index).map(Some),
        }
    }

    #[inline]
    pub fn entity(self, index: usize) -> Result<Entity<'a>, Fault> {
        let Some(&Value::Reference(Packed(id))) = self.values.get(index) else {
            return Err(self.wrong_value(index, "a reference"));
        };
        match self.owner.file.get(id) {
            Some((chunk, definition)) => Ok(Entity { chunk, definition, ..self.owner }),
            None => Err(Fault::ReferenceIsMissing { id: self.owner.id(), missing: id }),
        }
    }

    /// Reads every value with `read`, which is usually one of the methods above.
    pub fn each<T>(self, read: impl Fn(Self, usize) -> Result<T, Fault>) -> Result<Vec<T>, Fault> {
        (0..self.len()).map(|index| read(self, index)).collect()
    }

    /// Follows every reference in a list attribute.
    pub fn entities(self, index: usize) -> Result<Vec<Entity<'a>>, Fault> {
        self.list(index)?.each(Self::entity)
    }

    /// Returns an enumeration in capitals, or an empty string if it is unset.
    pub fn word(self, index: usize) -> String {
        match self.values.get(index) {
            Some(Value::Word(span)) => {
                self.owner.file.text[span.range()].trim().to_ascii_uppercase()
            }
            _ => String::new(),
        }
    }

    #[inline]
    pub fn flag(self, index: usize) -> Result<bool, Fault> {
        match self.values.get(index) {
            Some(Value::Flag(flag)) => Ok(*flag),
            _ => Err(self.wrong_value(index, ".T. or .F.")),
        }
    }

    /// Returns a decoded string, or an empty one if it is unset.
    pub fn text(self, index: usize) -> String {
        match self.values.get(index) {
            Some(Value::Text(span)) => unescaped(&self.owner.file.text[span.range()]),
            _ => String::new(),
        }
    }
}
