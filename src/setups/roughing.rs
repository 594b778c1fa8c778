//! What the end mills are sure to cut in one setup, whichever set is chosen.
//!
//! Every set must finish each level as well as its required size does. So the coverage of that size is
//! gone in every plan, and later setups can rely on it before any tool is chosen.

use std::sync::{Arc, Mutex};

use oxc_index::IndexVec;
use rayon::prelude::*;

use super::known_levels::KnownLevels;
use crate::coverage::{Coverage, cover};
use crate::cutter::Cutter;
use crate::geometry::tolerance::SAME_HEIGHT;
use crate::geometry::{Point3, Region};
use crate::part::{
    Level, LevelEnd, LevelId, Part, ProjectedFaces, RawLevel, SliceError, SlicedSetup, Slicing,
    VerticalWalls,
};
use crate::plan::{
    ByCutter, CutterId, Demand, DemandId, Input, InputPart, PartId, PreparedProblem, Problem,
    Settings, TimeModel, demands_of,
};
use crate::progress::Progress;
use crate::solid::{Body, FaceSamples, Facets, Frame, View};
use crate::stock::Prism;
use crate::sync::locked;
use crate::toolpath::PathCache;
use crate::tuning::selection::ROUGHED_FRACTION;
use crate::tuning::setups::{MAX_CORNER_ALLOWANCE_AREA, MIN_LAYER_HEIGHT};

/// A part, the tools that the planner allows for it, and what is derived from them once.
pub struct Shop<'a> {
    pub body: &'a Body,
    pub slicing: &'a Slicing,
    /// Largest first.
    pub end_mills: ByCutter<Cutter>,
    /// The drills and finishing tools of the list.
    pub other_tools: Vec<Cutter>,
    /// Setups are judged by a plan with these settings.
    pub settings: Settings,
    pub facets: Facets,
    face_samples: FaceSamples,
    /// That of the whole part, in mm².
    pub surface_area: f64,
    /// Empty unless tools other than end mills are planned.
    pub wireframe: Arc<[[Point3; 2]]>,
    known_levels: Mutex<KnownLevels>,
}

impl<'a> Shop<'a> {
    pub fn new(body: &'a Body, slicing: &'a Slicing) -> Self {
        let (mut end_mills, other_tools): (Vec<_>, _) =
            slicing.tools.iter().cloned().partition(|tool| tool.kind.roughs_pockets());
        end_mills.sort_by(Cutter::larger_first);
        let Slicing { finish_allowance, corner_radius, .. } = *slicing;
        Self {
            body,
            slicing,
            end_mills: end_mills.into(),
            other_tools,
            settings: Settings {
                finish_allowance,
                corner_radius,
                model: TimeModel::Feeds,
                ..Settings::default()
            },
            facets: Facets::new(&body.solid),
            face_samples: FaceSamples::new(&body.solid),
            surface_area: body
                .solid
                .faces
                .iter()
                .map(|face| body.solid.face_area(face).abs())
                .sum(),
            wireframe: if slicing.has_other_tools {
                body.solid.wireframe().into()
            } else {
                Arc::default()
            },
            known_levels: Mutex::default(),
        }
    }

    /// The part seen down the z axis of a frame.
    pub fn view(&self, frame: Frame) -> Result<View<'a>, SliceError> {
        View::with_samples(&self.body.solid, &self.face_samples, frame)
            .map_err(SliceError::EdgesAreOffSurface)
    }

    /// The greatest depth that any end mill can work at, in mm.
    pub fn reach(&self) -> f64 {
        let limits =
            self.end_mills.iter().map(|cutter| cutter.depth_limit().unwrap_or(f64::INFINITY));
        limits.reduce(f64::max).unwrap_or(f64::INFINITY)
    }

    /// Calls `use_input` with a batch that has one piece of a part.
    pub fn with_batch<T>(&self, covered: &CoveredPart, use_input: impl FnOnce(&Input) -> T) -> T {
        let paths = PathCache::default();
        let (id, first_demand) = (PartId::new(0), DemandId::new(0));
        let part = InputPart {
            id,
            name: "",
            quantity: 1,
            sliced: &covered.part,
            paths: &paths,
            first_demand,
        };
        let coverage: Vec<_> =
            covered.coverage.iter().map(|(_, coverage)| coverage.clone()).collect();
        use_input(&Input {
            parts: vec![part],
            cutters: &self.end_mills,
            other_tools: self.slicing.has_other_tools.then_some(&self.other_tools),
            demands: &demands_of(part, &self.end_mills, &coverage).into(),
            trial: None,
            progress: Progress::unwatched(),
        })
    }
}

/// A part with the coverage that has been computed for it.
#[derive(Default)]
pub struct CoveredPart {
    pub part: Part,
    /// By diameter.
    pub coverage: Vec<(f64, Arc<Coverage>)>,
}

impl CoveredPart {
    fn new(part: Part, end_mills: &ByCutter<Cutter>) -> Self {
        let mut sizes: Vec<_> = end_mills.iter().map(|cutter| cutter.diameter).collect();
        sizes.dedup();
        let by_size: Vec<_> = cover(&part, &sizes).into_iter().map(Arc::new).collect();
        let coverage = end_mills.iter().map(|cutter| {
            (
                cutter.diameter,
                by_size[sizes.partition_point(|&size| size > cutter.diameter)].clone(),
            )
        });
        Self { coverage: coverage.collect(), part }
    }

    /// Adds the setups of another part, which has the coverage of the same end mills.
    pub fn append(&mut self, other: Self) {
        if self.part.setups.is_empty() {
            self.coverage = other.coverage;
        } else {
            for ((_, own), (_, added)) in self.coverage.iter_mut().zip(other.coverage) {
                Arc::make_mut(own).append(&added);
            }
        }
        self.part.append(other.part);
    }
}

/// What is sure to be cut on one level.
#[derive(Clone, Copy, Default)]
pub struct AssuredCut {
    /// `None` if a plan may leave the level uncut.
    pub cutter: Option<CutterId>,
    /// In mm².
    pub area: f64,
    /// A depth down to which a shorter cutter would remove much more, in mm.
    shorter_reach: Option<f64>,
}

/// The roughing of one setup.
pub struct Roughing {
    /// A part that has only this setup.
    pub setup: CoveredPart,
    pub cuts: IndexVec<LevelId, AssuredCut>,
}

impl Roughing {
    /// A level that is too deep for the cutters that fit is divided, so that they cut its upper part.
    pub fn new(
        shop: &Shop,
        projected: &ProjectedFaces,
        walls: &VerticalWalls,
        sliced: &mut SlicedSetup,
    ) -> Self {
        let roughing = Self::undivided(shop, projected, walls, sliced);
        let levels = roughing.setup.part.levels.iter().zip(&roughing.cuts);
        let divisions: Vec<_> = levels
            .filter(|(level, _)| level.cut_out.is_none())
            .filter_map(|(level, cut)| Some((level, cut.shorter_reach?)))
            .collect();
        if divisions.is_empty() {
            return roughing;
        }
        divide(&mut sliced.sweep.levels, &divisions);
        Self::undivided(shop, projected, walls, sliced)
    }

    fn undivided(
        shop: &Shop,
        projected: &ProjectedFaces,
        walls: &VerticalWalls,
        sliced: &SlicedSetup,
    ) -> Self {
        let mut part = Part::of_setup(shop.body, projected, sliced, walls);
        for level in &mut part.levels {
            locked(&shop.known_levels).share(level);
        }
        if shop.slicing.has_other_tools {
            part.find_floor_corners(projected.view);
        }
        let setup = CoveredPart::new(part, &shop.end_mills);
        let cuts = shop.with_batch(&setup, |input| {
            match PreparedProblem::new(input, shop.settings.clone()) {
                Ok(prepared) => assured_cuts(&setup.part, &prepared.problem(input.demands)),
                // The tool list or a setting is faulty. The planner is told when the batch is planned.
                Err(_) => input.demands.iter().map(|_| AssuredCut::default()).collect(),
            }
        });
        Self { setup, cuts }
    }

    /// Each level with its cut.
    pub fn levels(&self) -> impl Iterator<Item = (&Level, &AssuredCut)> {
        self.setup.part.levels.iter().zip(&self.cuts)
    }

    /// The space that is cleared, and the small corners that stay beside it. No setup follows the slots of a sheet, so they
    /// are left out.
    pub fn prisms(&self, shop: &Shop) -> (Vec<Prism>, Vec<Prism>) {
        let levels = self.setup.part.levels.raw.par_iter().zip(&self.cuts.raw);
        let prisms =
            levels.filter(|(level, _)| level.cut_out.is_none()).filter_map(|(level, cut)| {
                let (cleared, rest) =
                    level.cleared_and_rest(shop.end_mills[cut.cutter?].diameter, cut.area);
                let is_small = |area: f64| area > 0.0 && area < MAX_CORNER_ALLOWANCE_AREA;
                let corners: Region =
                    rest.contours.into_iter().filter(|patch| is_small(patch.area())).collect();
                Some((level.prism_of(cleared), level.prism_of(corners)))
            });
        prisms.unzip()
    }
}

/// `problem` has one demand for each level of the part.
fn assured_cuts(part: &Part, problem: &Problem) -> IndexVec<LevelId, AssuredCut> {
    let mut sizes = problem.required_sizes().raw;
    // A cutter passes through the terraces above its work, and cuts them on the way.
    for (id, level) in part.levels.iter_enumerated().rev() {
        if let Some(terrace) = level.parent.filter(|&parent| part.levels[parent].is_terrace()) {
            sizes[terrace.index()] = sizes[terrace.index()].max(sizes[id.index()]);
        }
    }
    let cuts = problem.demands.iter().zip(sizes).map(|(demand, size)| {
        let cutter = size.and_then(|size| {
            problem.cutters.indices().find(|&id| id >= size && problem.may_work_on(id, demand))
        });
        let area = cutter.map_or(0.0, |cutter| demand.coverable[cutter]);
        AssuredCut {
            cutter: cutter.filter(|_| area > 0.0),
            area,
            shorter_reach: shorter_reach(problem, demand),
        }
    });
    cuts.collect()
}

/// The reach of the cutter that would remove most of what is too deep in a level. `None` if the level
/// counts as roughed without it.
fn shorter_reach(problem: &Problem, demand: &Demand) -> Option<f64> {
    let reaching = problem.cutters.indices().rfind(|&id| problem.reaches(id, demand));
    let covered = reaching.map_or(0.0, |id| demand.coverable[id]);
    let gains = problem.cutters.iter().zip(&demand.coverable).filter_map(|(cutter, area)| {
        let reach =
            cutter.depth_limit().filter(|&reach| reach < demand.floor_depth - SAME_HEIGHT)?;
        (reach > demand.top_depth + MIN_LAYER_HEIGHT)
            .then_some((reach, (area - covered) * (reach - demand.top_depth)))
    });
    let (reach, gain) = gains.max_by(|a, b| a.1.total_cmp(&b.1))?;
    let removed = covered * demand.thickness();
    (!demand.is_only_in_the_way && removed < ROUGHED_FRACTION * (removed + gain)).then_some(reach)
}

/// Divides each of some levels at a depth, into a terrace and the level under it.
fn divide(raw_levels: &mut Vec<RawLevel>, divisions: &[(&Level, f64)]) {
    let mut new_indices: Vec<usize> = Vec::new();
    for mut raw in std::mem::take(raw_levels) {
        raw.parent = raw.parent.map(|parent| new_indices[parent]);
        let division = divisions.iter().find(|(level, _)| {
            level.top_depth == raw.top_depth
                && level.section.contours[0].identity() == raw.section.contours[0].identity()
        });
        if let Some(&(_, depth)) = division {
            raw_levels.push(RawLevel { floor_depth: depth, end: LevelEnd::Terrace, ..raw.clone() });
            (raw.top_depth, raw.parent) = (depth, Some(raw_levels.len() - 1));
        }
        new_indices.push(raw_levels.len());
        raw_levels.push(raw);
    }
}
