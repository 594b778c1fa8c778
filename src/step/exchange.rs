//! A parsed file, as flat tables.

use std::num::NonZeroU32;
use std::ops::Range;

use rustc_hash::FxHashMap;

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
    /// A span of [`Exchange::values`].
    List(Span),
}

/// Each entity's place in [`Exchange::entities`], by its number.
///
/// Exporters count up from 1 and refer to what is near, so a plain table is several times faster
/// than hashing. Numbers too high for the file's length go in a map.
#[derive(Default)]
pub struct Places {
    low: Vec<Option<NonZeroU32>>,
    high: FxHashMap<u64, Option<NonZeroU32>>,
}

impl Places {
    /// An empty table for a text of this length.
    pub fn for_text(length: usize) -> Self {
        Self { low: vec![None; length / 16], ..Self::default() }
    }

    pub fn get(&self, id: u64) -> Option<usize> {
        let slot =
            usize::try_from(id).ok().and_then(|id| self.low.get(id)).or_else(|| self.high.get(&id));
        slot?.map(|place| place.get() as usize - 1)
    }

    /// False if the number is taken.
    pub fn insert(&mut self, id: u64, place: usize) -> bool {
        let slot = usize::try_from(id)
            .ok()
            .and_then(|id| self.low.get_mut(id))
            .unwrap_or_else(|| self.high.entry(id).or_default());
        std::mem::replace(slot, NonZeroU32::new(place as u32 + 1)).is_none()
    }
}

/// A parsed file.
#[derive(Default)]
pub struct Exchange<'a> {
    pub text: &'a str,
    /// Entity type names, in capitals.
    pub kinds: Vec<String>,
    pub values: Vec<Value>,
    /// A place in `kinds` and a span of `values`.
    pub records: Vec<(u32, Span)>,
    /// An entity's number and its span of `records`: several if the entity is complex.
    pub entities: Vec<(u64, Span)>,
    pub places: Places,
    /// The entities whose syntax is faulty and that were passed over.
    pub passed_over: Vec<u64>,
}

impl Exchange<'_> {
    /// The number of the line that holds this place of the text.
    pub fn line_at(&self, place: usize) -> usize {
        let before = &self.text.as_bytes()[..place];
        let count = |end| memchr::memchr_iter(end, before).count();
        1 + count(b'\n').max(count(b'\r'))
    }
}
