//! Slices each setup of a list as if it were the only one.

use std::sync::OnceLock;

use super::access::{Access, Accessibility};
use super::faces::{FaceState, face_states};
use super::roughing::Shop;
use super::{bores, halves, sheet};
use crate::geometry::tolerance::SAME_HEIGHT;
use crate::geometry::{Bounds, Point3, Region};
use crate::part::{
    BlankKind, FaceRole, FirstSetup, FurtherSetups, Hole, ProjectedFaces, RawLevel, SliceError,
    SlicedSetup, Surfacing, Up, frame_for,
};
use crate::solid::{Body, Frame, SAME_DIRECTION, View, is_parallel};
use crate::stock::{InProcessStock, Removal};

/// One setup with all that it could cut.
pub struct Slice<'a> {
    pub projected: &'a ProjectedFaces<'a>,
    pub sliced: SlicedSetup,
    pub access: Access,
    /// Whether it leaves the far halves of windows or holes to the opposite setup.
    pub stops_halfway: bool,
}

impl Slice<'_> {
    /// The space that is accessible in this setup.
    pub fn accessible_space(&self) -> Removal {
        let SlicedSetup { sweep, drilled, .. } = &self.sliced;
        let levels = sweep.levels.iter().map(RawLevel::prism);
        let steps = sweep.terrace_steps.iter().map(|step| step.prism.clone());
        let prisms = levels.chain(steps).chain(drilled.iter().map(Hole::cleared_space));
        Removal::new(self.projected.view.axes(), prisms.collect())
    }
}

/// Room for the views of the later setups. Their projected faces borrow them, so they cannot be in a
/// list that grows. A direction keeps its slot when the setups are sliced again.
pub struct ViewSlots<'a>(Vec<OnceLock<View<'a>>>);

/// The same for the projected faces.
pub struct FaceSlots<'a>(Vec<OnceLock<ProjectedFaces<'a>>>);

/// Each setup may bring its opposite with it.
const SLOT_COUNT: usize = 2 * FurtherSetups::MAX_SETUPS;

impl Default for ViewSlots<'_> {
    fn default() -> Self {
        Self((0..SLOT_COUNT).map(|_| OnceLock::new()).collect())
    }
}

impl Default for FaceSlots<'_> {
    fn default() -> Self {
        Self((0..SLOT_COUNT).map(|_| OnceLock::new()).collect())
    }
}

pub struct Slicer<'s, 'a> {
    pub shop: &'a Shop<'a>,
    pub first: &'a FirstSetup<'a>,
    pub accessibility: &'a Accessibility<'a>,
    pub blank: &'a InProcessStock,
    pub views: &'a ViewSlots<'a>,
    pub faces: &'s FaceSlots<'a>,
}

impl<'s, 'a> Slicer<'s, 'a> {
    /// Slices the setups with these up directions. If a window is too deep for one, the opposite setup
    /// is added after it, provided that `may_add` allows that direction.
    pub fn slice_all(
        &self,
        ups: &[Point3],
        may_add: impl Fn(Point3) -> bool,
    ) -> Result<Vec<Slice<'s>>, SliceError> {
        let end_mills = &self.shop.end_mills.raw;
        let mut later: Vec<_> = ups.iter().map(|&up| self.accessibility.access(up)).collect();
        let mut slices: Vec<Slice> = Vec::new();
        while !later.is_empty() && slices.len() < FurtherSetups::MAX_SETUPS {
            let mut slice = self.slice(later.remove(0), &slices)?;
            bores::leave_to_later_setups(
                &mut slice.sliced,
                slice.projected,
                self.accessibility,
                &slice.access,
                &later,
            );
            if let BlankKind::Sheet { max_cutter } = self.first.blank.kind {
                sheet::mark_cut_outs(
                    &mut slice.sliced,
                    self.first.work_area.bounds(),
                    max_cutter,
                    later.is_empty(),
                );
                slices.push(slice);
                continue;
            }
            let (up, levels) = (slice.access.up, &mut slice.sliced.sweep.levels);
            let mut all = slices.iter().map(|slice| &slice.access).chain(&later);
            let mut windows =
                levels.iter().filter(|level| slices.is_empty() || level.opening.is_none());
            if may_add(-up)
                && !all.any(|other| is_parallel(other.up, up))
                && windows.any(|level| halves::is_too_deep(level, end_mills))
            {
                later.insert(0, self.accessibility.access(-up));
            }
            if later.iter().any(|other| is_parallel(other.up, up))
                && slices.len() + later.len() < FurtherSetups::MAX_SETUPS
            {
                slice.stops_halfway = halves::stop_halfway(levels, end_mills);
                for hole in slice.sliced.drilled.iter_mut().filter(|hole| hole.is_long()) {
                    hole.end_at(hole.top_depth.midpoint(hole.depth));
                    slice.stops_halfway = true;
                }
            }
            slices.push(slice);
        }
        Ok(slices)
    }

    fn slice(&self, access: Access, earlier: &[Slice]) -> Result<Slice<'s>, SliceError> {
        let (projected, stock, stock_top) = if earlier.is_empty() {
            (&self.first.projected, self.first.blank.section.clone(), 0.0)
        } else {
            let projected = self.projected_from(access.up)?;
            let (stock, stock_top) = self.blank_seen_in(projected.view);
            (projected, stock, stock_top)
        };
        let accesses: Vec<_> = earlier.iter().map(|slice| &slice.access).collect();
        let states = face_states(self.accessibility, &accesses, &self.shop.end_mills.raw);
        let slicing = self.shop.slicing;
        let work_area = match self.first.blank.kind {
            BlankKind::Sheet { .. } if earlier.is_empty() => self.first.work_area.clone(),
            BlankKind::Sheet { .. } => self.first.work_area.mirrored(),
            _ => stock.clone(),
        };
        let sliced =
            SlicedSetup::new(projected, stock, &work_area, stock_top, slicing, |face, role| {
                match role {
                    _ if !role.needs_terraces() => role,
                    _ if !earlier.is_empty() && states[face] != FaceState::Inaccessible => {
                        FaceRole::EndsLevel
                    }
                    FaceRole::Slope
                        if slicing.has_other_tools
                            && Surfacing::takes_one_chamfer_pass(projected, face) =>
                    {
                        FaceRole::Chamfer
                    }
                    _ => role,
                }
            });
        Ok(Slice { projected, sliced, access, stops_halfway: false })
    }

    fn projected_from(&self, up: Point3) -> Result<&'s ProjectedFaces<'a>, SliceError> {
        let is_free_or_own = |slot: &OnceLock<View>| {
            slot.get().is_none_or(|view| view.frame.z.distance(up) < SAME_DIRECTION)
        };
        let slot = self.views.0.iter().position(is_free_or_own).unwrap_or(SLOT_COUNT - 1);
        let view = match self.views.0[slot].get() {
            Some(view) => view,
            None => {
                let (body, first) = (self.shop.body, &self.first.projected.view.frame);
                let view = self.shop.view(later_frame(body, first, up))?;
                self.views.0[slot].get_or_init(|| view)
            }
        };
        Ok(self.faces.0[slot].get_or_init(|| projected_faces(view)))
    }

    /// A section that holds the whole blank in a later setup's view, and the depth of the blank's top.
    fn blank_seen_in(&self, view: &View) -> (Region, f64) {
        if is_parallel(self.first.projected.view.frame.z, view.frame.z) {
            return (self.first.blank.section.mirrored(), 0.0);
        }
        let points: Vec<_> =
            self.blank.hull_points().into_iter().map(|point| view.axes().local(point)).collect();
        let top = -points.iter().map(|point| point.z).fold(0.0, f64::max);
        let section = Region::rectangle(Bounds::around(points.into_iter().map(Point3::truncate)));
        (section, if top < -SAME_HEIGHT { top } else { 0.0 })
    }
}

/// A side is seen with the first setup's up at the top of its plan view.
fn later_frame(body: &Body, first: &Frame, up: Point3) -> Frame {
    if is_parallel(up, first.z) {
        Frame { y: -first.y, z: -first.z, ..*first }
    } else if up.dot(first.z).abs() < SAME_DIRECTION {
        Frame::new(first.origin, up, first.z.cross(up))
    } else {
        frame_for(body, Up::Along(body.placement.world_direction(up)))
    }
}

fn projected_faces<'a>(view: &'a View<'a>) -> ProjectedFaces<'a> {
    // A later setup needs the volume over a face only for its countersinks.
    ProjectedFaces::new(view, |face| match view.solid.faces[face].surface.axis() {
        Some(axis) if is_parallel(axis.z, view.frame.z) => {
            let column = view.column(face);
            column.area * view.thickness() - column.volume
        }
        _ => 0.0,
    })
}
