//! A job's parts with their geometry done, ready to be planned for any settings.

use std::fmt;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::cache::Contents;
use super::{Bodies, Entry, Job, Sliced, Source};
use crate::coverage::{Cover, Coverage};
use crate::geometry::{Point, Point3};
use crate::part::{Drilling, Hole, Slab};
use crate::plan::{Cutter, Demand, Kept};
use crate::step::Fault;
use crate::text::{Unit, counted};

/// Why a part has no geometry.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Cause {
    #[error("there is no such file")]
    Missing,
    #[error("{0}")]
    Fault(String),
    #[error("the file no longer holds this body")]
    BodyIsGone,
    #[error("the file now holds {0} bodies; add it again")]
    SeveralBodies(usize),
    #[error("reading was cancelled")]
    Cancelled,
    #[error("a fault in cutset stopped the work on it; please report it with the file")]
    Bug,
}

impl From<Fault> for Cause {
    fn from(fault: Fault) -> Self {
        match fault {
            Fault::Unreadable(error) if error.kind() == std::io::ErrorKind::NotFound => {
                Self::Missing
            }
            other => Self::Fault(other.to_string()),
        }
    }
}

/// An entry that cannot be planned.
#[derive(Clone, Debug, PartialEq)]
pub struct PartError {
    pub entry: Entry,
    cause: Cause,
}

impl PartError {
    /// Whether the file may only have moved.
    pub fn is_missing(&self) -> bool {
        self.cause == Cause::Missing
    }

    /// The cause alone.
    pub fn cause(&self) -> String {
        self.cause.to_string()
    }
}

impl fmt::Display for PartError {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match &self.entry.bodies {
            Bodies::Named(name) => {
                write!(out, "{}: body \"{name}\": {}", self.entry.source, self.cause)
            }
            _ => write!(out, "{}: {}", self.entry.source, self.cause),
        }
    }
}

/// An entry with its geometry.
#[derive(Debug)]
pub struct BatchPart {
    pub entry: Entry,
    /// Unlike that of any other part of the batch.
    pub name: String,
    pub sliced: Arc<Sliced>,
    /// The place of its first slab among the batch's demands. The others follow.
    pub first_demand: usize,
    unsound: usize,
}

/// The holes of one size in one part, each with its side.
pub type HoleSize<'a> = Vec<(usize, &'a Hole)>;

impl BatchPart {
    /// The features and terraces, each with its place among the batch's demands.
    pub fn slabs(&self) -> impl Iterator<Item = (&Slab, usize)> {
        self.sliced.part.slabs.iter().zip(self.first_demand..)
    }

    /// A point of a slab's floor, in the file's coordinates.
    pub fn in_file(&self, slab: &Slab, point: Point) -> Point3 {
        let side = &self.sliced.part.sides[slab.side];
        self.sliced
            .body
            .placement
            .world(side.frame.world(point.extend(side.top - slab.floor_depth)))
    }

    /// The holes that are small enough to drill, by size.
    pub fn hole_sizes(&self) -> Vec<HoleSize<'_>> {
        let mut holes = Vec::new();
        for (i, side) in self.sliced.part.sides.iter().enumerate() {
            holes.extend(side.drilled.iter().chain(&side.undrilled).map(|hole| (i, hole)));
        }
        holes.retain(|(_, hole)| self.sliced.slicing.drilling.suits(hole.diameter));
        holes.sort_by(|a, b| a.1.diameter.total_cmp(&b.1.diameter));
        holes
            .chunk_by(|a, b| Drilling::is_same_size(a.1.diameter, b.1.diameter))
            .map(<[_]>::to_vec)
            .collect()
    }

    /// The holes that are drilled, by size.
    pub fn drilled(&self) -> Vec<HoleSize<'_>> {
        let mut sizes = self.hole_sizes();
        for size in &mut sizes {
            size.retain(|(_, hole)| self.sliced.slicing.drilling.drills(hole.diameter));
        }
        sizes.retain(|size| !size.is_empty());
        sizes
    }

    /// Doubts about the part as a whole, as sentences.
    pub fn notes(&self) -> impl Iterator<Item = String> {
        let unsound = (self.unsound > 0).then(|| {
            format!("The coverage of {} could not be found for some cutters, and is counted as that of the next larger one.", counted(self.unsound, "level"))
        });
        let wanted = self.sliced.slicing.terrace;
        let used = self.sliced.part.sides.iter().map(|side| side.terrace).fold(wanted, f64::max);
        let coarsened = (used > wanted).then(|| {
            let [wanted, used] = [wanted, used].map(|height| Unit::Millimetre.length(height));
            format!("Terraces of {wanted} would be too many, so they are up to {used} high.")
        });
        unsound.into_iter().chain(coarsened).chain(self.sliced.body.notes.iter().cloned())
    }

    /// How many sentences [`Self::warnings`] gives.
    pub fn warning_count(&self) -> usize {
        self.notes().count() + self.sliced.part.warnings.len()
    }

    /// All that its planner should be told, as sentences.
    pub fn warnings(&self, unit: Unit) -> Vec<String> {
        self.notes()
            .chain(self.sliced.part.warnings.iter().map(|warning| warning.sentence(unit)))
            .collect()
    }
}

/// A job's parts with their geometry done.
#[derive(Debug, Default)]
pub struct Batch {
    /// One for each entry of the job, once its bodies are listed.
    pub parts: Vec<Result<BatchPart, PartError>>,
    /// Largest first.
    pub cutters: Vec<Cutter>,
    /// The place of each cutter in the job's list.
    pub cutter_rows: Vec<usize>,
    /// One for each feature and terrace. `part` is a place in `parts`.
    pub demands: Vec<Demand>,
    pub(super) contents: FxHashMap<Source, Arc<Contents>>,
    pub(super) stamps: FxHashMap<Source, Option<std::time::SystemTime>>,
}

type Measured = Result<(Vec<Arc<Coverage>>, Arc<Sliced>), Cause>;

impl Batch {
    pub(super) fn new(
        job: &Job,
        cutter_rows: Vec<usize>,
        measured: impl Iterator<Item = (Entry, Measured)>,
    ) -> Self {
        let cutters = cutter_rows.iter().map(|&i| job.cutters[i].clone()).collect();
        let mut batch = Self { cutters, cutter_rows, ..Self::default() };
        let mut names = rustc_hash::FxHashSet::default();
        for (entry, measured) in measured {
            let part = match measured {
                Err(cause) => Err(PartError { entry, cause }),
                Ok((coverage, sliced)) => {
                    let own = entry.name();
                    let mut choices =
                        std::iter::once(own.clone()).chain((2..).map(|n| format!("{own} ({n})")));
                    let name = choices.find(|name| names.insert(name.clone())).unwrap_or_default();
                    Ok(batch.part(entry, name, sliced, &coverage))
                }
            };
            batch.parts.push(part);
        }
        batch
    }

    fn part(
        &mut self,
        entry: Entry,
        name: String,
        sliced: Arc<Sliced>,
        coverage: &[Arc<Coverage>],
    ) -> BatchPart {
        let (slabs, first_demand) = (&sliced.part.slabs, self.demands.len());
        let mut has_slopes = vec![false; slabs.len()];
        for slab in slabs {
            has_slopes[slab.hollow] |= slab.is_terrace() || !slab.void.is_upright();
        }
        for (i, slab) in slabs.iter().enumerate() {
            let covers = || coverage.iter().map(|cutter| cutter.covers[i]);
            // A smaller cutter never covers less, though rounding may say so.
            let most_so_far = |most: &mut f64, cover: Cover| {
                *most = most.max(cover.area);
                Some(*most)
            };
            let kept = |Cover { at_walls, in_corners, .. }| Kept { at_walls, in_corners };
            self.demands.push(Demand {
                part: self.parts.len(),
                quantity: if entry.is_included { entry.quantity } else { 0 },
                top_depth: slab.top_depth,
                floor_depth: slab.floor_depth,
                share: slab.share,
                coverable: covers().scan(0.0, most_so_far).collect(),
                kept: covers().map(kept).collect(),
                kept_below: Vec::new(),
                is_upright: slab.void.is_upright(),
                hollow: has_slopes[slab.hollow].then_some(first_demand + slab.hollow),
            });
            if let Some(terrace) = slab.parent.filter(|&parent| slabs[parent].is_terrace()) {
                let below = &mut self.demands[first_demand + terrace].kept_below;
                below.resize(coverage.len(), Kept::default());
                for (sum, cover) in below.iter_mut().zip(covers()) {
                    sum.at_walls += cover.at_walls;
                    sum.in_corners += cover.in_corners;
                }
            }
        }
        let unsound = coverage.iter().flat_map(|cutter| &cutter.unsound);
        let unsound = unsound.collect::<rustc_hash::FxHashSet<_>>().len();
        BatchPart { entry, name, sliced, first_demand, unsound }
    }

    /// The parts that are planned, each with its place in `parts`.
    pub fn included(&self) -> impl Iterator<Item = (usize, &BatchPart)> {
        let parts =
            self.parts.iter().enumerate().filter_map(|(i, part)| Some((i, part.as_ref().ok()?)));
        parts.filter(|(_, part)| part.entry.is_included && part.entry.quantity > 0)
    }

    /// The entries that should be planned and cannot be.
    pub fn errors(&self) -> impl Iterator<Item = &PartError> {
        self.parts
            .iter()
            .filter_map(|part| part.as_ref().err())
            .filter(|error| error.entry.is_included)
    }

    /// What the files of the planned parts hold that is not planned, once for each file.
    pub fn file_notes(&self) -> impl Iterator<Item = (&Source, &String)> {
        let mut seen = rustc_hash::FxHashSet::default();
        let parts =
            self.included().map(|(_, part)| (&part.entry.source, &part.sliced.body.file_notes));
        let files = parts.filter(move |(source, _)| seen.insert(*source));
        files.flat_map(|(source, notes)| notes.iter().map(move |note| (source, note)))
    }

    /// The files that have been written since they were read.
    pub fn changed_files(&self) -> Vec<Source> {
        self.stamps
            .iter()
            .filter(|(source, stamp)| source.modified() != **stamp)
            .map(|(source, _)| source.clone())
            .collect()
    }

    /// The part at a place in `parts`, if it has geometry.
    pub fn part_at(&self, place: usize) -> Option<&BatchPart> {
        self.parts.get(place)?.as_ref().ok()
    }
}
