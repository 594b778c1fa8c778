//! A parsed file (the standard's "exchange structure"), stored as flat tables.

use std::num::NonZeroU32;
use std::ops::Range;
use std::sync::atomic::AtomicBool;

use rustc_hash::FxHashMap;

use crate::step::fault::Fault;
use crate::text::line_at;

/// A range of bytes in the text, or of rows in a table.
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

/// An 8-byte value that needs no padding after a 4-byte one. The tables are a quarter smaller for it.
#[derive(Clone, Copy, Debug)]
#[repr(C, packed(4))]
pub struct Packed<T: Copy>(pub T);

/// One attribute. A typed value such as `LENGTH_MEASURE(1.)` is kept without its type.
#[derive(Clone, Copy, Debug)]
pub enum Value {
    Unset,
    Number(Packed<f64>),
    /// The text of an infinite number or a NaN. This is an error only if the value is used.
    NotFinite(Span),
    Reference(Packed<u64>),
    Flag(bool),
    /// The text of a string, with its escapes not yet decoded.
    Text(Span),
    /// The text of an enumeration, without its dots.
    Word(Span),
    /// A span of [`Chunk::values`].
    List(Span),
}

/// One type of an entity, with its attributes.
#[derive(Clone, Copy)]
pub struct Record {
    /// An index into [`Chunk::kinds`].
    pub kind: u32,
    /// A span of [`Chunk::values`].
    pub values: Span,
}

impl Record {
    /// The kind of a record that stands for those of a complex entity. Its span is then of [`Chunk::records`].
    pub const COMPLEX: u32 = u32::MAX;
}

/// One entity as the file defines it.
#[derive(Clone, Copy)]
pub struct Definition {
    pub id: u64,
    /// The byte offset of the entity in the text.
    pub start: u32,
    /// The single record of a simple entity, stored inline to save a look-up.
    pub record: Record,
}

impl Definition {
    /// Its record, unless it is a complex entity.
    #[inline]
    pub fn only_record(&self) -> Option<&Record> {
        Some(&self.record).filter(|record| record.kind != Record::COMPLEX)
    }
}

/// The entities of one section of the text. Chunks are parsed in parallel.
#[derive(Default)]
pub struct Chunk {
    /// Entity type names, in capitals.
    pub kinds: Vec<String>,
    pub values: Vec<Value>,
    pub records: Vec<Record>,
    pub entities: Vec<Definition>,
    pub highest_id: u64,
    /// The numbers of the entities that were skipped because of syntax errors.
    pub skipped_ids: Vec<u64>,
}

impl Chunk {
    #[inline]
    pub fn records_of<'a>(&'a self, entity: &'a Definition) -> &'a [Record] {
        match entity.only_record() {
            Some(only) => std::slice::from_ref(only),
            None => &self.records[entity.record.values.range()],
        }
    }
}

/// An entity's chunk and its index in that chunk, packed into 32 bits so that a table of locations
/// stays in the CPU cache.
#[derive(Clone, Copy)]
struct Location(NonZeroU32);

/// The chunk takes 5 bits of a [`Location`]. The other 27 can count the entities of the largest file.
pub const MAX_CHUNKS: usize = 32;

/// The dense table of [`Locations`] has at most one slot for this many bytes of text. Entities are longer
/// than this on average, so consecutive entity numbers all fit.
const BYTES_PER_SLOT: usize = 16;

/// Maps entity numbers to locations.
///
/// Exporters count up from 1 and refer to nearby entities, so a dense table is several times faster
/// than hashing. Numbers that are too high for the table go in a hash map.
struct Locations {
    dense: Vec<Option<Location>>,
    sparse: FxHashMap<u64, Option<Location>>,
}

/// A parsed file.
pub struct Exchange<'a> {
    pub text: &'a str,
    pub chunks: Vec<Chunk>,
    locations: Locations,
    /// Set to cancel the reading.
    pub stop: &'a AtomicBool,
}

impl<'a> Exchange<'a> {
    pub fn new(text: &'a str, chunks: Vec<Chunk>, stop: &'a AtomicBool) -> Result<Self, Fault> {
        debug_assert!(chunks.len() <= MAX_CHUNKS);
        let highest_id = chunks.iter().map(|chunk| chunk.highest_id).max().unwrap_or(0);
        let last_slot = highest_id.min((text.len() / BYTES_PER_SLOT) as u64) as usize;
        let mut locations =
            Locations { dense: vec![None; last_slot + 1], sparse: FxHashMap::default() };
        for (chunk_index, chunk) in chunks.iter().enumerate() {
            for (index, &Definition { id, start, .. }) in chunk.entities.iter().enumerate() {
                let dense = usize::try_from(id).ok().and_then(|id| locations.dense.get_mut(id));
                let slot = dense.unwrap_or_else(|| locations.sparse.entry(id).or_default());
                if slot.is_some() {
                    return Err(Fault::DefinedTwice { line: line_at(text, start as usize), id });
                }
                *slot =
                    NonZeroU32::new((index * MAX_CHUNKS + chunk_index + 1) as u32).map(Location);
            }
        }
        Ok(Self { text, chunks, locations, stop })
    }

    /// Returns the entity with this number, and the chunk that holds it.
    pub fn get(&self, id: u64) -> Option<(&Chunk, &Definition)> {
        let dense = usize::try_from(id).ok().and_then(|id| self.locations.dense.get(id));
        let packed = (*dense.or_else(|| self.locations.sparse.get(&id))?)?.0.get() as usize - 1;
        let chunk = &self.chunks[packed % MAX_CHUNKS];
        Some((chunk, &chunk.entities[packed / MAX_CHUNKS]))
    }
}
