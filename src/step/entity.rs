//! Checked access to the entities of a parsed file. Every error names the entity.

use super::exchange::{Exchange, Value};
use super::fault::Fault;
use super::strings::unescaped;

/// One numbered entity.
#[derive(Clone, Copy)]
pub struct Entity<'a> {
    file: &'a Exchange<'a>,
    place: usize,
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
        let wanted: Vec<_> = self.kinds.iter().map(|kind| wanted(kind)).collect();
        let all = self.entities.iter().enumerate();
        all.filter(move |(_, (_, records))| {
            self.records[records.range()].iter().any(|r| wanted[r.0 as usize])
        })
        .map(|(place, _)| Entity { file: self, place })
    }
}

impl<'a> Entity<'a> {
    pub fn id(self) -> u64 {
        self.file.entities[self.place].0
    }

    /// Each type that the entity has, with that type's attributes.
    pub fn records(self) -> impl Iterator<Item = (&'a str, Fields<'a>)> {
        let file = self.file;
        file.records[file.entities[self.place].1.range()].iter().map(move |(kind, values)| {
            (
                file.kinds[*kind as usize].as_str(),
                Fields { owner: self, values: &file.values[values.range()] },
            )
        })
    }

    /// The type and attributes of a simple entity. A complex one gives its fullest record.
    pub fn main(self) -> (&'a str, Fields<'a>) {
        self.records()
            .max_by_key(|(_, fields)| fields.len())
            .unwrap_or(("", Fields { owner: self, values: &[] }))
    }

    pub fn record(self, kind: &str) -> Option<Fields<'a>> {
        self.records().find(|record| record.0 == kind).map(|record| record.1)
    }

    /// The attributes, if the entity has one of these types.
    pub fn expect_one_of(self, kinds: &[&str], wanted: &'static str) -> Result<Fields<'a>, Fault> {
        kinds.iter().find_map(|kind| self.record(kind)).ok_or_else(|| self.wrong_kind(wanted))
    }

    pub fn wrong_kind(self, wanted: &'static str) -> Fault {
        Fault::WrongKind { id: self.id(), kind: self.main().0.to_owned(), wanted }
    }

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

    fn not(self, at: usize, wanted: &str) -> Fault {
        self.owner.malformed(format!("value {} should be {wanted}", at + 1))
    }

    pub fn number(self, at: usize) -> Result<f64, Fault> {
        match self.values.get(at) {
            Some(Value::Number(number)) => Ok(*number),
            Some(Value::NotFinite(span)) => {
                let (file, span) = (self.owner.file, span.range());
                let line = file.line_at(span.start);
                Err(Fault::NumberIsNotFinite { line, found: file.text[span].to_owned() })
            }
            _ => Err(self.not(at, "a number")),
        }
    }

    pub fn list(self, at: usize) -> Result<Self, Fault> {
        match self.values.get(at) {
            Some(Value::List(span)) => {
                Ok(Self { values: &self.owner.file.values[span.range()], ..self })
            }
            _ => Err(self.not(at, "a list")),
        }
    }

    pub fn optional(self, at: usize) -> Result<Option<Entity<'a>>, Fault> {
        match self.values.get(at) {
            None | Some(Value::Unset) => Ok(None),
            _ => self.entity(at).map(Some),
        }
    }

    pub fn entity(self, at: usize) -> Result<Entity<'a>, Fault> {
        let Some(Value::Reference(id)) = self.values.get(at) else {
            return Err(self.not(at, "a reference"));
        };
        match self.owner.file.places.get(*id) {
            Some(place) => Ok(Entity { place, ..self.owner }),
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
