//! Takes the setups in their order, and gives each the work that those before it have left.

use rustc_hash::{FxHashMap, FxHashSet};

use super::access::{Access, Accessibility};
use super::allocate::Allocator;
use super::corners::Corners;
use super::faces::{FaceState, face_states, warning_kind};
use super::roughing::{CoveredPart, Roughing, Shop};
use super::slices::Slice;
use super::surfacing::{finishable_area, surfacing};
use super::{completion, holes, sheet};
use crate::geometry::{ContourTree, Point3, Region};
use crate::part::{
    BlankKind, Diagnostics, FirstSetup, FurtherSetups, Hole, Part, RawLevel, SetupId, SlicedSetup,
    ToolClearance, VerticalWalls, Vise, suggested_setups,
};
use crate::plan::CutterId;
use crate::solid::{Facing, View, is_parallel};
use crate::stock::{InProcessStock, Obstacles, Removal};
use crate::tuning::setups::{
    MIN_FEATURE_FRACTION, MIN_FEATURE_VOLUME, SETUP_MINUTES, UNMACHINED_SURFACE_MINUTES,
    minutes_worth,
};
use crate::tuning::stock::ASSUMED_HOLDER_OVERHANG;

/// The outcome of taking the setups in order.
pub enum Outcome {
    Done(Box<CoveredPart>),
    /// The setup with this up direction does not pay, but earlier ones have left work to it. They must
    /// be planned again without it.
    Drop(Point3),
}

pub struct Sequence<'a> {
    shop: &'a Shop<'a>,
    first: &'a FirstSetup<'a>,
    accessibility: &'a Accessibility<'a>,
    slices: Vec<Slice<'a>>,
    /// For each slice, the space that is accessible in it, and whether work has been left to it.
    accessible: Vec<Removal>,
    is_relied_on: Vec<bool>,
    /// The states of the faces if all slices are kept.
    states: Vec<FaceState>,
    /// The rest describes the setups that have been kept so far.
    kept: Vec<usize>,
    covered: CoveredPart,
    stock: InProcessStock,
    diagnostics: Diagnostics,
    /// The setup that drills each face of a hole.
    drilled_faces: FxHashMap<usize, usize>,
    required_cutters: FxHashSet<CutterId>,
}

impl<'a> Sequence<'a> {
    pub fn new(
        shop: &'a Shop<'a>,
        first: &'a FirstSetup<'a>,
        accessibility: &'a Accessibility<'a>,
        blank: InProcessStock,
        slices: Vec<Slice<'a>>,
    ) -> Self {
        let accesses: Vec<_> = slices.iter().map(|slice| &slice.access).collect();
        let is_relied_on = accesses.iter().map(|access| {
            slices
                .iter()
                .any(|other| other.stops_halfway && is_parallel(other.access.up, access.up))
        });
        Self {
            shop,
            first,
            accessibility,
            accessible: slices.iter().map(Slice::accessible_space).collect(),
            is_relied_on: is_relied_on.collect(),
            states: face_states(accessibility, &accesses, &shop.end_mills.raw),
            slices,
            kept: Vec::new(),
            covered: CoveredPart::default(),
            stock: blank,
            diagnostics: Diagnostics::new(first.projected.view),
            drilled_faces: FxHashMap::default(),
            required_cutters: FxHashSet::default(),
        }
    }

    pub fn run(mut self) -> Outcome {
        for index in 0..self.slices.len() {
            if !self.add_setup(index) && self.is_relied_on[index] {
                return Outcome::Drop(self.slices[index].access.up);
            }
        }
        Outcome::Done(Box::new(self.finish()))
    }

    /// Adds the setup of one slice. Returns false if it is not worth a setup.
    fn add_setup(&mut self, index: usize) -> bool {
        let (shop, projected) = (self.shop, self.slices[index].projected);
        let mut sliced = std::mem::take(&mut self.slices[index].sliced);
        let (failures, walls) =
            rayon::join(|| sliced.self_check(projected), || VerticalWalls::new(projected));
        let (drilled_volume, mut left_to) = self.keep_own_work(index, &mut sliced);
        left_to.extend(self.hand_over_corners(index, &mut sliced, &walls));
        if index == 0 {
            sliced.vise = self.vise_on_grip();
        }
        let mut roughing = Roughing::new(shop, projected, &walls, &mut sliced);
        let mut stock = self.stock_after(index, &sliced, &mut roughing);
        let is_chosen =
            index > 0 && !matches!(shop.slicing.further_setups, FurtherSetups::Listed(_));
        if is_chosen && !has_features(&roughing) {
            let has_holes = !sliced.drilled.is_empty() || !sliced.countersunk.is_empty();
            if !self.roughing_pays(index, &roughing, has_holes || self.faced_height(index) > 0.0) {
                if !has_holes && self.faced_height(index) == 0.0 {
                    return false;
                }
                self.keep_only_holes(index, &mut sliced);
                roughing = Roughing::new(shop, projected, &walls, &mut sliced);
                stock = self.stock_after(index, &sliced, &mut roughing);
            }
        }
        for later in left_to {
            self.is_relied_on[index + 1 + later] = true;
        }
        self.diagnostics.self_check_failures.extend(failures);
        // With more setups, what stays over a face cannot be told from one of them.
        if self.slices.len() == 1 {
            self.diagnostics.rest_volumes.add_setup(
                projected,
                sliced.sweep.slope_sections,
                &sliced.drilled,
            );
        }
        for &face in sliced.drilled.iter().flat_map(|hole| &hole.faces) {
            self.drilled_faces.entry(face).or_insert(self.kept.len());
        }
        self.required_cutters.extend(roughing.cuts.iter().filter_map(|cut| cut.cutter));
        roughing.setup.part.setups[SetupId::FIRST].faced_height = self.faced_height(index);
        roughing.setup.part.drilled_volume = drilled_volume;
        self.covered.append(roughing.setup);
        self.stock = stock;
        self.kept.push(index);
        true
    }

    /// The height that a slice's setup faces off, in mm. The underside of a bar is always its second setup.
    fn faced_height(&self, index: usize) -> f64 {
        [self.first.blank.skin, self.first.blank.grip].get(index).copied().unwrap_or(0.0)
    }

    fn vise_on_grip(&self) -> Option<Vise> {
        let FirstSetup { blank, projected, .. } = self.first;
        (blank.kind == BlankKind::Bar)
            .then(|| Vise::on_grip(blank, projected.view.thickness()))
            .flatten()
    }

    /// Narrows a slice to the metal that is left for it. Returns the volume of its holes in mm³, and
    /// the later setups that it leaves metal to, counted from the next one.
    fn keep_own_work(&self, index: usize, sliced: &mut SlicedSetup) -> (f64, Vec<usize>) {
        let axes = self.accessible[index].axes;
        if self.shop.slicing.has_other_tools {
            holes::protect_thin_floors(&mut sliced.drilled, &self.shop.facets, &axes);
        }
        if index == 0 {
            return (
                sliced.drilled.iter().map(|hole| hole.volume + hole.countersink.volume).sum(),
                Vec::new(),
            );
        }
        let stock = self.stock.seen_from(axes);
        let volume = holes::keep_unfinished(sliced, &stock, |wall| {
            self.states[wall] == FaceState::Finished(index)
                && self.accessibility.is_bore_wall(wall)
                && !self.drilled_faces.contains_key(&wall)
        });
        sheet::end_with_their_metal(&mut sliced.sweep.levels, &stock);
        let allocator = Allocator {
            stock: &stock,
            later: &self.accessible[index + 1..],
            holes: &sliced.drilled,
            stock_top: sliced.stock_top,
            tool_room: ASSUMED_HOLDER_OVERHANG,
        };
        let allocation = allocator.allocate(&sliced.sweep.levels);
        sliced.accessible_space = sliced.sweep.levels.iter().map(RawLevel::prism).collect();
        sliced.sweep.levels = allocation.levels;
        if sliced.stock_top < 0.0 {
            let tops = sliced.sweep.levels.iter().map(|level| level.top_depth);
            sliced.stock_top =
                tops.fold(self.stock.top(axes).clamp(sliced.stock_top, 0.0), f64::min);
        }
        (volume, allocation.left_to)
    }

    /// Returns the later setups that corners are left to, counted from the next one.
    fn hand_over_corners(
        &self,
        index: usize,
        sliced: &mut SlicedSetup,
        walls: &VerticalWalls,
    ) -> Vec<usize> {
        if self.slices.len() == 1 {
            return Vec::new();
        }
        let corners = Corners {
            axes: self.accessible[index].axes,
            walls,
            stock_outline: ContourTree::new(&sliced.stock),
            earlier: self.stock.removals().collect(),
            later: &self.accessible[index + 1..],
            reach: self.shop.reach(),
        };
        sliced.sweep.levels.iter_mut().flat_map(|level| corners.hand_over(level)).collect()
    }

    /// The stock after a setup. Its drills and finishing tools are fitted to the stock that its roughing
    /// leaves.
    fn stock_after(
        &self,
        index: usize,
        sliced: &SlicedSetup,
        roughing: &mut Roughing,
    ) -> InProcessStock {
        let (axes, projected) = (self.accessible[index].axes, self.slices[index].projected);
        let (cleared, mut allowances) = roughing.prisms(self.shop);
        let mut stock = self.stock.clone();
        stock.remove(Removal::new(axes, cleared));
        let Part { setups, levels, .. } = &mut roughing.setup.part;
        let setup = &mut setups[SetupId::FIRST];
        holes::find_entries(&mut setup.drilled, levels, &stock.seen_from(axes), setup.stock_top);
        if self.shop.slicing.has_other_tools {
            let floors = projected
                .all
                .iter()
                .filter(|face| face.is_floor)
                .map(|face| (face.top, &face.region));
            // No tool goes below the top of the jaws.
            let jaws = setup.vise.map(|vise| {
                (vise.top, Region::rectangle(setup.stock.bounds().grown(ASSUMED_HOLDER_OVERHANG)))
            });
            let obstacles = Obstacles::new(
                self.shop.wireframe.clone(),
                floors.chain(jaws.iter().map(|(top, region)| (*top, region))).collect(),
                stock.clone(),
                axes,
                setup.stock_top,
            );
            setup.terrace_steps = sliced.sweep.terrace_steps.clone();
            setup.clearance = Some(ToolClearance::new(obstacles));
        }
        stock.remove(Removal::new(axes, setup.drilled.iter().map(Hole::cleared_space).collect()));

        // The steps on a slope are a finishing tool's work, unless a later setup has it as a floor or a wall.
        let is_finished_later = |&face: &usize| matches!(self.states[face], FaceState::Finished(setup) if setup > index);
        let steps = sliced
            .sweep
            .terrace_steps
            .iter()
            .filter(|step| !step.faces.iter().any(is_finished_later));
        allowances.extend(steps.map(|step| step.prism.clone()));
        allowances
            .extend(setup.drilled.iter().chain(&setup.countersunk).flat_map(holes::allowances_of));
        stock.allow(Removal::new(axes, allowances));
        stock
    }

    /// Whether the slopes that a setup roughs and finishes are worth the further end mills that they call for,
    /// and the setup itself unless that `is_needed` anyway. Work of which most is out of reach never is.
    fn roughing_pays(&self, index: usize, roughing: &Roughing, is_needed: bool) -> bool {
        let own = || roughing.levels().filter(|(level, _)| !level.is_only_in_the_way);
        let volume: f64 = own().map(|(level, cut)| cut.area * level.material_height()).sum();
        let cutters: FxHashSet<_> = own().filter_map(|(_, cut)| cut.cutter).collect();
        let further_cutters = cutters.difference(&self.required_cutters).count();
        let (view, setup) = (self.slices[index].projected.view, roughing.setup.part.first_setup());
        let accesses: Vec<_> = self.slices.iter().map(|slice| &slice.access).collect();
        let area = finishable_area(
            self.accessibility,
            &accesses,
            &self.states,
            index,
            (view, setup),
            &self.shop.other_tools,
        );
        // A chamfer or a fillet is small, but the part is not made without it.
        if area > 0.0 && further_cutters <= 1 {
            return true;
        }
        let cost = further_cutters as f64 * self.shop.settings.loading_time
            + if is_needed { 0.0 } else { SETUP_MINUTES };
        let worth = minutes_worth(volume, self.first.to_remove())
            + UNMACHINED_SURFACE_MINUTES * area / self.shop.surface_area;
        let assigned: f64 = own().map(|(level, _)| level.area * level.material_height()).sum();
        volume > MIN_FEATURE_VOLUME.max(MIN_FEATURE_FRACTION * assigned) && worth > cost
    }

    /// Takes the roughing from a setup, and with it all faces but those of its holes.
    fn keep_only_holes(&mut self, index: usize, sliced: &mut SlicedSetup) {
        sliced.sweep.levels.clear();
        sliced.sweep.terrace_steps.clear();
        let axes = self.accessible[index].axes;
        let holes = sliced.drilled.iter().chain(&sliced.countersunk);
        let spaces = holes
            .flat_map(|hole| holes::allowances_of(hole).into_iter().chain([hole.cleared_space()]));
        let in_holes = Removal::new(axes, spaces.collect());
        for (depth, sample) in
            self.slices[index].access.depths.iter_mut().zip(&self.accessibility.samples)
        {
            *depth = depth.filter(|_| in_holes.depth_of(sample.point).is_some());
        }
        let accesses: Vec<_> = self.slices.iter().map(|slice| &slice.access).collect();
        self.states = face_states(self.accessibility, &accesses, &self.shop.end_mills.raw);
    }

    /// Assigns the faces to the setups that were kept, and completes the part.
    fn finish(self) -> CoveredPart {
        let Self { shop, first, mut covered, .. } = self;
        let accesses: Vec<&Access> =
            self.kept.iter().map(|&index| &self.slices[index].access).collect();
        let views: Vec<&View> =
            self.kept.iter().map(|&index| self.slices[index].projected.view).collect();
        let mut states = face_states(self.accessibility, &accesses, &shop.end_mills.raw);
        for (&face, &setup) in &self.drilled_faces {
            if states[face] != FaceState::Stock {
                states[face] = FaceState::Finished(setup);
            }
        }
        let part = &mut covered.part;
        if shop.slicing.further_setups != FurtherSetups::Auto
            && states.contains(&FaceState::Inaccessible)
        {
            let others: Vec<_> = views[1..].iter().map(|view| view.frame.z).collect();
            part.suggested_setups = suggested_setups(&shop.facets, views[0], &others);
        }
        part.has_underside = views[0].faces.iter().zip(&states).any(|(face, state)| {
            matches!(face.facing, Facing::Ceiling | Facing::Down)
                && *state == FaceState::Inaccessible
        });
        part.setup_of_face = states
            .iter()
            .map(|state| match *state {
                FaceState::Finished(setup) | FaceState::Roughed(setup) => Some(SetupId::new(setup)),
                FaceState::Stock | FaceState::Inaccessible => None,
            })
            .collect();
        let kinds: Vec<_> = states
            .iter()
            .enumerate()
            .map(|(face, &state)| warning_kind(&views, face, state))
            .collect();
        if shop.slicing.has_other_tools {
            part.surfacing =
                surfacing(self.accessibility, &accesses, &states, &kinds, part, &views);
        }
        let projected: Vec<_> =
            self.kept.iter().map(|&index| self.slices[index].projected).collect();
        if first.blank.kind == BlankKind::Bar {
            completion::add_later_vises(part, &views);
        }
        if shop.slicing.finds_sharp_edges {
            completion::add_sharp_edges(part, &projected);
        }
        part.finish(shop.body, first, &kinds, self.diagnostics);
        covered
    }
}

/// Whether a setup mills most of a pocket, a step or a window. The part is not made without that.
fn has_features(roughing: &Roughing) -> bool {
    let features = roughing.levels().filter(|(level, cut)| {
        (!level.is_terrace() || !level.is_open || level.void.has_only_vertical_walls())
            && !level.is_only_in_the_way
            && level.material_fraction > MIN_FEATURE_FRACTION
            && cut.area > MIN_FEATURE_FRACTION * level.area
    });
    features.map(|(level, cut)| cut.area * level.material_height()).sum::<f64>()
        > MIN_FEATURE_VOLUME
}
