//! Takes the setups in their order, and gives each the work that those before it have left.

use super::cleared::Cleared;
use super::corners::Corners;
use super::faces::Finish;
use super::run::Run;
use super::share::{self, HoleWork};
use super::stock::Standing;
use super::survey::{Survey, is_along};
use crate::geometry::ContourTree;
use crate::part::setup::Diagnostics;
use crate::part::slice::VerticalWalls;
use crate::part::slice::{LevelEnd, RawLevel};
use crate::part::{FurtherSetups, Hole, Part, Slicing};
use crate::solid::Body;

/// Gives each setup its own work, and adds it to the part. Gives the places of those that it adds.
pub fn share_out(
    part: &mut Part,
    body: &Body,
    runs: &mut [Run],
    (survey, finishes): (&Survey, &[Finish]),
    slicing: &Slicing,
    traces: &mut Diagnostics,
) -> Vec<usize> {
    let alone: Vec<_> =
        runs.iter().enumerate().map(|(place, run)| run.cleared(place, finishes)).collect();
    let mut earlier = vec![Cleared::around(runs[0].shadows.view, &runs[0].sweeping.stock)];
    let (mut kept, mut is_relied_on) = (Vec::new(), vec![false; runs.len()]);
    for (place, run) in runs.iter_mut().enumerate() {
        let (axes, mut sweeping) = (alone[place].axes, std::mem::take(&mut run.sweeping));
        let (mut left, mut drilled) = (Vec::new(), 0.0);
        let strays = sweeping.self_check(run.shadows);
        if place == 0 {
            drilled =
                sweeping.drilled.iter().map(|hole| hole.volume + hole.countersink.volume).sum();
        } else {
            let standing = Standing::new(axes, &earlier);
            let makes_hole =
                |face: usize| finishes[face] == Finish::Clean(place) && survey.is_hole(face);
            for mut hole in std::mem::take(&mut sweeping.drilled) {
                let is_own = hole.faces.first().is_some_and(|&wall| makes_hole(wall));
                match share::hole(&mut hole, &standing, &earlier, axes.z) {
                    // Its wall is still to be made, though the earlier setups have taken its metal.
                    HoleWork::None if is_own => sweeping.drilled.push(hole),
                    HoleWork::None => {}
                    HoleWork::Mouth(volume) => {
                        drilled += volume;
                        sweeping.countersunk.push(hole);
                    }
                    HoleWork::Whole(volume) => {
                        drilled += volume;
                        sweeping.drilled.push(hole);
                    }
                }
            }
            let has_metal = |hole: &Hole| {
                !standing.metal(hole.centre, &(hole.top_depth..hole.depth)).is_empty()
            };
            sweeping.undrilled.retain(has_metal);
            let later: Vec<_> =
                alone[place + 1..].iter().filter(|other| !is_along(other.axes.z, axes.z)).collect();
            sweeping.accessible_space = sweeping.sweep.levels.iter().map(RawLevel::prism).collect();
            (sweeping.sweep.levels, left) =
                share::cuts(&sweeping.sweep.levels, &standing, &later, &sweeping.drilled);
            let is_finishing = slicing.has_other_tools && finishes.contains(&Finish::Rough(place));
            let is_needed = is_relied_on[place]
                || is_finishing
                || drilled > 0.01
                || (0..finishes.len()).any(makes_hole)
                || is_worth_a_setup(&sweeping.sweep.levels, part.to_remove);
            if !(is_needed || matches!(slicing.further_setups, FurtherSetups::Listed(_))) {
                continue;
            }
        }

        let walls = VerticalWalls::new(run.shadows);
        let present: Vec<_> = kept.iter().copied().chain(place..alone.len()).collect();
        let corners = Corners {
            setups: &present.iter().map(|&k| &alone[k]).collect::<Vec<_>>(),
            own: kept.len(),
            walls: &walls,
            stock_edge: ContourTree::new(&sweeping.stock),
            reach: slicing
                .depth_limits
                .iter()
                .map(|one| one.max_depth)
                .reduce(f64::max)
                .unwrap_or(f64::INFINITY),
        };
        for cut in sweeping.sweep.levels.iter_mut().filter(|_| present.len() > 1) {
            for (maker, block) in corners.hand_over(cut) {
                is_relied_on[present[maker]] = true;
                left.push(block);
            }
        }
        earlier.push(alone[place].without(&left));
        part.drilled_volume += drilled;
        traces.self_check_failures.extend(strays);
        // With more setups, what stays over a face cannot be told from one of them.
        if alone.len() == 1 {
            traces.rest_volumes.add_setup(
                run.shadows,
                std::mem::take(&mut sweeping.sweep.slope_sections),
                &sweeping.drilled,
            );
        }
        part.add_setup(body, run.shadows, sweeping, &walls);
        kept.push(place);
    }
    kept
}

/// A pocket or window always is. Other work has to be a fair share.
fn is_worth_a_setup(cuts: &[RawLevel], to_remove: f64) -> bool {
    let volume = |cut: &RawLevel| {
        cut.target().area() * (cut.floor_depth - cut.top_depth) * cut.material_fraction
    };
    let features = cuts.iter().filter(|cut| {
        (cut.end != LevelEnd::Terrace || cut.opening.is_none()) && cut.material_fraction > 0.5
    });
    features.map(volume).sum::<f64>() > 3.0
        || cuts.iter().map(volume).sum::<f64>() > (0.002 * to_remove).clamp(10.0, 1000.0)
}
