//! A parsed file, as flat tables.

use std::num::NonZeroU32;
use std::ops::Range;
use std::sync::atomic::AtomicBool;

use rustc_hash::FxHashMap;

use super::fault::Fault;

/// A stretch of the text or of a table.
#[derive(Clone, Copy, Debug)]
pub struct Span(u32, u32);

impl Span {
    pub fn of(range: Range<usize>) -> Self {
        Self(range.start as u32, range.end as u32)
    }

    pub fn range(self) -> Range<usize> {
        self.0 as usize..self.1 as usize
    }
}

/// One attribute. A typed value such as `LENGTH_MEASURE(1.)` is kept without its type.
#[derive(Clone, Copy, Debug)]
pub enum Value {
    Unset,
    Number(f64),
    /// Too large, or not a number at all, as a span of the text. It is a fault only if it is used.
    NotFinite(Span),
    Reference(u64),
    Flag(bool),
    /// Still escaped, as a span of the text.
    Text(Span),
    /// An enumeration without its dots, as a span of the text.
    Word(Span),
    /// A span of [`Chunk::values`].
    List(Span),
}

/// One type of an entity, with its attributes.
#[derive(Clone, Copy)]
pub struct Record {
    /// A place in [`Chunk::kinds`].
    pub kind: u32,
    /// A span of [`Chunk::values`].
    pub values: Span,
}

/// One entity as the file defines it.
#[derive(Clone, Copy)]
pub struct Definition {
    pub id: u64,
    /// Where in the text it begins.
    pub start: u32,
    /// The only one of a simple entity. Having it here saves a look elsewhere.
    pub record: Option<Record>,
    /// A span of [`Chunk::records`], for a complex entity.
    pub records: Span,
}

/// The entities of one stretch of the text. Stretches are parsed side by side.
#[derive(Default)]
pub struct Chunk {
    /// Entity type names, in capitals.
    pub kinds: Vec<String>,
    pub values: Vec<Value>,
    pub records: Vec<Record>,
    pub entities: Vec<Definition>,
    /// The entities whose syntax is faulty and that were passed over.
    pub passed_over: Vec<u64>,
}

impl Chunk {
    #[inline]
    pub fn records_of<'a>(&'a self, entity: &'a Definition) -> &'a [Record] {
        match &entity.record {
            Some(only) => std::slice::from_ref(only),
            None => &self.records[entity.records.range()],
        }
    }
}

/// A chunk and a place among its entities, packed so that a table of them stays in the cache.
#[derive(Clone, Copy)]
struct Place(NonZeroU32);

/// The largest file holds fewer entities than the other bits can count.
pub const MOST_CHUNKS: usize = 32;

/// Each entity's place, by its number.
///
/// Exporters count up from 1 and refer to what is near, so a plain table is several times faster
/// than hashing. Numbers too high for the file's length go in a map.
struct Places {
    low: Vec<Option<Place>>,
    high: FxHashMap<u64, Option<Place>>,
}

/// A parsed file.
pub struct Exchange<'a> {
    pub text: &'a str,
    pub chunks: Vec<Chunk>,
    places: Places,
    /// Set once nobody wants the result any more.
    pub stop: &'a AtomicBool,
}

impl<'a> Exchange<'a> {
    pub fn new(text: &'a str, chunks: Vec<Chunk>, stop: &'a AtomicBool) -> Result<Self, Fault> {
        let mut places = Places { low: vec![None; text.len() / 16], high: FxHashMap::default() };
        for (number, chunk) in chunks.iter().enumerate() {
            for (index, &Definition { id, start, .. }) in chunk.entities.iter().enumerate() {
                let low = usize::try_from(id).ok().and_then(|id| places.low.get_mut(id));
                let slot = low.unwrap_or_else(|| places.high.entry(id).or_default());
                if slot.is_some() {
                    return Err(Fault::DefinedTwice { line: line_at(text, start as usize), id });
                }
                *slot = NonZeroU32::new((index * MOST_CHUNKS + number + 1) as u32).map(Place);
            }
        }
        Ok(Self { text, chunks, places, stop })
    }

    /// The entity of this number, and the chunk that holds it.
    pub fn get(&self, id: u64) -> Option<(&Chunk, &Definition)> {
        let low = usize::try_from(id).ok().and_then(|id| self.places.low.get(id));
        let packed = (*low.or_else(|| self.places.high.get(&id))?)?.0.get() as usize - 1;
        let chunk = &self.chunks[packed % MOST_CHUNKS];
        Some((chunk, &chunk.entities[packed / MOST_CHUNKS]))
    }
}

/// The number of the line that holds this place of the text.
pub fn line_at(text: &str, place: usize) -> usize {
    let count = |end| memchr::memchr_iter(end, &text.as_bytes()[..place]).count();
    1 + count(b'\n').max(count(b'\r'))
}
