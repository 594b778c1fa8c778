//! Checked access to the entities of a parsed file. Every error names the entity.

use std::sync::atomic::AtomicBool;

use super::exchange::{Chunk, Definition, Exchange, Record, Value, line_at};
use super::fault::Fault;
use super::strings::unescaped;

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
    /// Every entity with a type for which `wanted` holds, in the file's order.
    pub fn find(&self, wanted: impl Fn(&str) -> bool) -> impl Iterator<Item = Entity<'_>> {
        self.chunks.iter().flat_map(move |chunk| {
            let wanted: Vec<_> = chunk.kinds.iter().map(|kind| wanted(kind)).collect();
            let entities = if wanted.contains(&true) { &chunk.entities[..] } else { &[] };
            let is_wanted = move |entity: &&Definition| {
                chunk.records_of(entity).iter().any(|record| wanted[record.kind as usize])
            };
            entities.iter().filter(is_wanted).map(move |definition| Entity {
                file: self,
                chunk,
                definition,
            })
        })
    }
}

impl<'a> Entity<'a> {
    pub fn id(self) -> u64 {
        self.definition.id
    }

    /// Each type that the entity has, with that type's attributes.
    pub fn records(self) -> impl Iterator<Item = (&'a str, Fields<'a>)> {
        self.chunk.records_of(self.definition).iter().map(move |record| self.opened(record))
    }

    #[inline]
    fn opened(self, record: &Record) -> (&'a str, Fields<'a>) {
        let fields = Fields { owner: self, values: &self.chunk.values[record.values.range()] };
        (&self.chunk.kinds[record.kind as usize], fields)
    }

    /// Set once nobody wants the file any more.
    pub fn stop(self) -> &'a AtomicBool {
        self.file.stop
    }

    /// The type and attributes of a simple entity. A complex one gives its fullest record.
    #[inline]
    pub fn main(self) -> (&'a str, Fields<'a>) {
        if let Some(only) = &self.definition.record {
            return self.opened(only);
        }
        self.records()
            .max_by_key(|(_, fields)| fields.len())
            .unwrap_or(("", Fields { owner: self, values: &[] }))
    }

    #[inline]
    pub fn record(self, kind: &str) -> Option<Fields<'a>> {
        self.records().find(|record| record.0 == kind).map(|record| record.1)
    }

    /// The attributes, if the entity has one of these types.
    #[inline]
    pub fn expect_one_of(self, kinds: &[&str], wanted: &'static str) -> Result<Fields<'a>, Fault> {
        kinds.iter().find_map(|kind| self.record(kind)).ok_or_else(|| self.wrong_kind(wanted))
    }

    #[cold]
    pub fn wrong_kind(self, wanted: &'static str) -> Fault {
        Fault::WrongKind { id: self.id(), kind: self.main().0.to_owned(), wanted }
    }

    #[cold]
    pub fn malformed(self, problem: impl Into<String>) -> Fault {
        Fault::Malformed { id: self.id(), kind: self.main().0.to_owned(), problem: problem.into() }
    }
}

impl<'a> Fields<'a> {
    pub fn len(self) -> usize {
        self.values.len()
    }

    /// The attributes from this one on.
    pub fn from(self, first: usize) -> Self {
        Self { values: self.values.get(first..).unwrap_or_default(), ..self }
    }

    #[cold]
    fn not(self, at: usize, wanted: &str) -> Fault {
        self.owner.malformed(format!("value {} should be {wanted}", at + 1))
    }

    #[inline]
    pub fn number(self, at: usize) -> Result<f64, Fault> {
        match self.values.get(at) {
            Some(Value::Number(number)) => Ok(*number),
            Some(Value::NotFinite(span)) => {
                let (file, span) = (self.owner.file, span.range());
                let line = line_at(file.text, span.start);
                Err(Fault::NumberIsNotFinite { line, found: file.text[span].to_owned() })
            }
            _ => Err(self.not(at, "a number")),
        }
    }

    #[inline]
    pub fn list(self, at: usize) -> Result<Self, Fault> {
        match self.values.get(at) {
            Some(Value::List(span)) => {
                Ok(Self { values: &self.owner.chunk.values[span.range()], ..self })
            }
            _ => Err(self.not(at, "a list")),
        }
    }

    #[inline]
    pub fn optional(self, at: usize) -> Result<Option<Entity<'a>>, Fault> {
        match self.values.get(at) {
            None | Some(Value::Unset) => Ok(None),
            _ => self.entity(at).map(Some),
        }
    }

    #[inline]
    pub fn entity(self, at: usize) -> Result<Entity<'a>, Fault> {
        let Some(Value::Reference(id)) = self.values.get(at) else {
            return Err(self.not(at, "a reference"));
        };
        match self.owner.file.get(*id) {
            Some((chunk, definition)) => Ok(Entity { chunk, definition, ..self.owner }),
            None => Err(Fault::ReferenceIsMissing { id: self.owner.id(), missing: *id }),
        }
    }

    /// Every member, read with one of the methods above.
    pub fn each<T>(self, read: impl Fn(Self, usize) -> Result<T, Fault>) -> Result<Vec<T>, Fault> {
        (0..self.len()).map(|at| read(self, at)).collect()
    }

    /// The entities of a list attribute.
    pub fn entities(self, at: usize) -> Result<Vec<Entity<'a>>, Fault> {
        self.list(at)?.each(Self::entity)
    }

    /// An enumeration in capitals, or nothing if it is unset.
    pub fn word(self, at: usize) -> String {
        match self.values.get(at) {
            Some(Value::Word(span)) => {
                self.owner.file.text[span.range()].trim().to_ascii_uppercase()
            }
            _ => String::new(),
        }
    }

    #[inline]
    pub fn flag(self, at: usize) -> Result<bool, Fault> {
        match self.values.get(at) {
            Some(Value::Flag(flag)) => Ok(*flag),
            _ => Err(self.not(at, ".T. or .F.")),
        }
    }

    /// A string, or nothing if it is unset.
    pub fn text(self, at: usize) -> String {
        match self.values.get(at) {
            Some(Value::Text(span)) => unescaped(&self.owner.file.text[span.range()]),
            _ => String::new(),
        }
    }
}
