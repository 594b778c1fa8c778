//! Holes that one setup sees aslant, and that a later one makes along their axis.
//!
//! Roughing them first would call for tiny cutters, and leave the drill a broken start.

use super::cleared::axes_of;
use super::faces::Sight;
use super::survey::{Survey, by_face};
use crate::geometry::{Bounds, Point};
use crate::part::setup::SlicedSetup;
use crate::part::slice::ProjectedFaces;
use crate::part::slice::VerticalWalls;
use crate::solid::{Frame, Surface};

/// Drops the cuts that begin in such a hole and have no wall of their own, with all under them.
pub fn spare(
    sweeping: &mut SlicedSetup,
    shadows: &ProjectedFaces,
    survey: &Survey,
    own: &Sight,
    later: &[Sight],
) {
    let mut bores = Vec::new();
    for (range, probes) in
        by_face(&survey.probes).filter(|(_, probes)| survey.is_hole(probes[0].face))
    {
        let sees_all = |sight: &Sight| sight.depths[range.clone()].iter().all(Option::is_some);
        let makes = |sight: &Sight| sees_all(sight) && survey.is_clean(probes, sight.up);
        let face = &survey.solid.faces[probes[0].face];
        if let Surface::Cylinder(frame, radius) = face.surface
            && !sees_all(own)
            && !survey.is_clean(probes, own.up)
            && later.iter().any(makes)
        {
            let rim = face.edges().flat_map(|edge| survey.solid.edges[edge].points());
            let along = Bounds::around(rim.map(|point| Point::new(frame.local(point).z, 0.0)))
                .with(Point::new(frame.local(probes[0].point).z, radius));
            // A terrace begins up to its own height from where the hole does.
            bores.push((frame, along.grown(sweeping.terrace_height)));
        }
    }
    if bores.is_empty() {
        return;
    }
    let (axes, walls, cuts) =
        (axes_of(shadows.view), VerticalWalls::new(shadows), &mut sweeping.sweep.levels);
    let mut places: Vec<Option<usize>> = Vec::new();
    for mut cut in std::mem::take(cuts) {
        let is_within = |(frame, profile): &(Frame, Bounds)| {
            let rim = cut.section.elements().flat_map(|element| [element.start, element.middle()]);
            let mut points = rim.map(|point| frame.local(axes.world(point.extend(-cut.top_depth))));
            points.all(|point| {
                profile.overlaps(Bounds::around([Point::new(point.z, point.truncate().length())]))
            })
        };
        let is_spared = cut.opening.is_none()
            && bores.iter().any(is_within)
            && !walls.sloped(&cut.section, cut.floor_depth).contains(&false);
        let is_dropped = is_spared || cut.parent.is_some_and(|parent| places[parent].is_none());
        places.push((!is_dropped).then_some(cuts.len()));
        if !is_dropped {
            cut.parent = cut.parent.and_then(|parent| places[parent]);
            cuts.push(cut);
        }
    }
}
