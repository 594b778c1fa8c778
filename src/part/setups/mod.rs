//! A part in as many setups as it needs, each of which finds the stock that the earlier ones left.
//!
//! The directions are chosen by what they see ([`directions`]). Each is swept on its own ([`run`]),
//! and then keeps only the cuts and holes that still have metal in them ([`share`]).

mod cleared;
mod corners;
mod directions;
mod faces;
pub mod gain;
mod halves;
mod portion;
mod run;
mod share;
mod stock;
mod survey;

use std::sync::OnceLock;

use super::remains::Traces;
use super::shadows::Shadows;
use super::side::Sweeping;
use super::sweep::{Cut, End, Role};
use super::walls::Walls;
use super::{Further, Part, SideId, SliceError, Slicing, WarningKind, leftovers, up};
use crate::geometry::{Bounds, ContourTree, Point3, Region};
use crate::solid::{Body, Facing, Frame, View};
use cleared::Cleared;
use corners::Corners;
use faces::{Finish, Sight};
use run::Run;
use share::HoleWork;
use stock::Standing;
use survey::{Survey, is_along};

/// A setup's view, and then its shadows, which borrow that.
type Slots<T> = [OnceLock<T>; Further::MOST];

/// Adds all the setups to a part that has none yet. Gives each face's kind of warning.
pub fn add_all(
    part: &mut Part,
    body: &Body,
    first: &Shadows,
    stock: &Region,
    slicing: &Slicing,
    traces: &mut Traces,
) -> Result<Vec<Option<WarningKind>>, SliceError> {
    let survey = Survey::new(first.view, stock);
    let frame = first.view.frame;
    let mut ups = vec![frame.z];
    let file = body.placement.inverse();
    if slicing.setup.flip {
        ups.push(-frame.z);
    }
    match &slicing.further {
        Further::None => {}
        Further::Auto => ups.extend(directions::choose(&survey, &frame)),
        Further::Listed(listed) => ups.extend(listed.iter().map(|&up| file.world_direction(up))),
    }
    let mut known: Vec<Point3> = Vec::new();
    ups.retain(|&up| {
        let is_new = known.iter().all(|other| other.distance(up) > survey::PARALLEL);
        known.push(up);
        is_new
    });

    let views: Slots<View> = Default::default();
    let shadows: Slots<Shadows> = Default::default();
    let mut sights: Vec<_> = ups.iter().map(|&up| Sight::new(&survey, up)).collect();
    let mut runs: Vec<Run> = Vec::new();
    while !sights.is_empty() && runs.len() < Further::MOST {
        let (place, sight) = (runs.len(), sights.remove(0));
        let (shadows, stock) = match runs.first() {
            None => (first, stock.clone()),
            Some(first) => {
                let view = View::new(&body.solid, later_frame(body, &frame, sight.up))
                    .map_err(SliceError::FaceIsAstray)?;
                let view = views[place].get_or_init(|| view);
                (shadows[place].get_or_init(|| shadows_of(view)), later_stock(first, view))
            }
        };
        let so_far: Vec<_> = runs.iter().map(|run| &run.sight).collect();
        let before = faces::finishes(&survey, &so_far);
        let is_made = |face: usize| place > 0 && before[face] != Finish::Hidden;
        let role = |face: usize, role: Role| {
            if matches!(role, Role::Slope | Role::SlopeUnderWall) && is_made(face) {
                Role::Made
            } else {
                role
            }
        };
        let mut sweeping = Sweeping::new(shadows, stock, slicing, role);

        let is_opposite = |other: &Sight| is_along(other.up, sight.up);
        let is_too_deep = |cut: &Cut| {
            halves::is_too_deep(cut, &slicing.lengths) && (place == 0 || cut.opening.is_none())
        };
        let may_add =
            slicing.further == Further::Auto && !so_far.iter().any(|other| is_opposite(other));
        if may_add && !sights.iter().any(is_opposite) && sweeping.swept.cuts.iter().any(is_too_deep)
        {
            sights.insert(0, Sight::new(&survey, -sight.up));
        }
        let mut far_halves = Vec::new();
        if sights.iter().any(is_opposite) && runs.len() + sights.len() < Further::MOST {
            far_halves = halves::stop_halfway(&mut sweeping.swept.cuts, &slicing.lengths);
            for hole in sweeping.drilled.iter_mut().filter(|hole| hole.is_long()) {
                hole.end_at(hole.top_depth.midpoint(hole.depth));
            }
        }
        runs.push(Run { shadows, sweeping, sight, far_halves });
    }

    let finishes = faces::finishes(&survey, &runs.iter().map(|run| &run.sight).collect::<Vec<_>>());
    let kept = share_out(part, body, &mut runs, &finishes, slicing, traces);
    let finishes =
        faces::finishes(&survey, &kept.iter().map(|&k| &runs[k].sight).collect::<Vec<_>>());
    let views: Vec<_> = kept.iter().map(|&k| runs[k].shadows.view).collect();
    if slicing.further != Further::Auto && finishes.contains(&Finish::Hidden) {
        let others: Vec<_> = views[1..].iter().map(|view| view.frame.z).collect();
        part.gains = gain::of_more_sides(&survey.facets, &frame, &others);
    }
    part.makers = finishes
        .iter()
        .map(|finish| match finish {
            Finish::Clean(side) | Finish::Rough(side) => Some(SideId::new(*side)),
            Finish::Stock | Finish::Hidden => None,
        })
        .collect();
    part.has_underside = first.view.faces.iter().zip(&finishes).any(|(seen, finish)| {
        matches!(seen.facing, Facing::Ceiling | Facing::Down) && *finish == Finish::Hidden
    });
    let kinds: Vec<_> = finishes
        .into_iter()
        .enumerate()
        .map(|(face, finish)| warning_kind(&views, face, finish))
        .collect();
    if slicing.has_other_tools {
        part.add_work_for_other_tools(&views, &kinds);
    }
    Ok(kinds)
}

/// A side is seen with the first setup's up at the top of its plan view.
fn later_frame(body: &Body, first: &Frame, up: Point3) -> Frame {
    if is_along(up, first.z) {
        Frame { y: -first.y, z: -first.z, ..*first }
    } else if up.dot(first.z).abs() < survey::PARALLEL {
        Frame::new(first.origin, up, first.z.cross(up))
    } else {
        up::frame(body, super::Up::Along(body.placement.world_direction(up)))
    }
}

fn shadows_of<'a>(view: &'a View<'a>) -> Shadows<'a> {
    // Only a countersink's volume is asked for.
    Shadows::new(view, |face| match view.solid.faces[face].surface.axis() {
        Some(axis) if is_along(axis.z, view.frame.z) => {
            let column = view.column(face);
            column.area * view.thickness() - column.volume
        }
        _ => 0.0,
    })
}

/// A section that holds all that may still stand.
fn later_stock(first: &Run, view: &View) -> Region {
    let (own, stock) = (first.shadows.view, &first.sweeping.stock);
    if is_along(own.frame.z, view.frame.z) {
        let is_cut_through = first.far_halves.is_empty();
        return if is_cut_through {
            first.shadows.silhouette().mirrored()
        } else {
            stock.mirrored()
        };
    }
    let (bottom, top) = own.heights();
    let corners = stock.contours.iter().flat_map(|contour| contour.flattened(1e-4));
    let corners = corners
        .flat_map(|corner| [bottom, top].map(|height| own.frame.world(corner.extend(height))));
    Region::rectangle(Bounds::around(corners.map(|corner| view.frame.plan(corner))))
}

/// Gives each setup its own work, and adds it to the part. Gives the places of those that it adds.
fn share_out(
    part: &mut Part,
    body: &Body,
    runs: &mut [Run],
    finishes: &[Finish],
    slicing: &Slicing,
    traces: &mut Traces,
) -> Vec<usize> {
    let alone: Vec<_> =
        runs.iter().enumerate().map(|(place, run)| run.cleared(place, finishes)).collect();
    let mut earlier = vec![Cleared::around(runs[0].shadows.view, &runs[0].sweeping.stock)];
    let (mut kept, mut is_relied_on) = (Vec::new(), vec![false; runs.len()]);
    for (place, run) in runs.iter_mut().enumerate() {
        let (axes, mut sweeping) = (alone[place].axes, std::mem::take(&mut run.sweeping));
        let (mut left, mut drilled) = (Vec::new(), 0.0);
        let strays = sweeping.strays(run.shadows);
        if place == 0 {
            drilled = sweeping.drilled.iter().map(|hole| hole.volume + hole.mouth.volume).sum();
        } else {
            let standing = Standing::new(axes, &earlier);
            for mut hole in std::mem::take(&mut sweeping.drilled) {
                match share::hole(&mut hole, &standing, &earlier, axes.z) {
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
            let has_metal = |hole: &super::Hole| {
                !standing.metal(hole.centre, &(hole.top_depth..hole.depth)).is_empty()
            };
            sweeping.undrilled.retain(has_metal);
            let later: Vec<_> =
                alone[place + 1..].iter().filter(|other| !is_along(other.axes.z, axes.z)).collect();
            sweeping.rooms = sweeping.swept.cuts.iter().map(Cut::prism).collect();
            (sweeping.swept.cuts, left) =
                share::cuts(&sweeping.swept.cuts, &standing, &later, &sweeping.drilled);
            let is_finishing = slicing.has_other_tools && finishes.contains(&Finish::Rough(place));
            let is_needed = is_relied_on[place]
                || is_finishing
                || drilled > 0.01
                || is_worth_a_setup(&sweeping.swept.cuts, part.to_remove);
            if !(is_needed || matches!(slicing.further, Further::Listed(_))) {
                continue;
            }
        }

        let walls = Walls::new(run.shadows);
        let present: Vec<_> = kept.iter().copied().chain(place..alone.len()).collect();
        let corners = Corners {
            setups: &present.iter().map(|&k| &alone[k]).collect::<Vec<_>>(),
            own: kept.len(),
            walls: &walls,
            stock_edge: ContourTree::new(&sweeping.stock),
            reach: slicing
                .lengths
                .iter()
                .map(|one| one.reach)
                .reduce(f64::max)
                .unwrap_or(f64::INFINITY),
        };
        for cut in sweeping.swept.cuts.iter_mut().filter(|_| present.len() > 1) {
            for (maker, block) in corners.hand_over(cut) {
                is_relied_on[present[maker]] = true;
                left.push(block);
            }
        }
        earlier.push(alone[place].without(&left));
        part.drilled += drilled;
        traces.strays.extend(strays);
        // With more setups, what stays over a face cannot be told from one of them.
        if alone.len() == 1 {
            traces.remains.add_side(
                run.shadows,
                std::mem::take(&mut sweeping.swept.crossings),
                &sweeping.drilled,
            );
        }
        part.add_side(body, run.shadows, sweeping, &walls);
        kept.push(place);
    }
    kept
}

/// A pocket or window always is. Other work has to be a fair share.
fn is_worth_a_setup(cuts: &[Cut], to_remove: f64) -> bool {
    let volume = |cut: &Cut| cut.target().area() * (cut.floor_depth - cut.top_depth) * cut.fill;
    let features = cuts
        .iter()
        .filter(|cut| (cut.end != End::Terrace || cut.opening.is_none()) && cut.fill > 0.5);
    features.map(volume).sum::<f64>() > 3.0
        || cuts.iter().map(volume).sum::<f64>() > (0.002 * to_remove).clamp(10.0, 1000.0)
}

fn warning_kind(views: &[&View], face: usize, finish: Finish) -> Option<WarningKind> {
    let as_slope = |view: &View| match view.faces[face].facing {
        Facing::Floor | Facing::Wall | Facing::Ceiling => None,
        _ => leftovers::sloped_kind(view, &view.solid.faces[face], &view.faces[face]),
    };
    match finish {
        Finish::Stock => None,
        Finish::Clean(side) => as_slope(views[side]),
        Finish::Rough(side) => {
            as_slope(views[side]).or_else(|| views.iter().find_map(|view| as_slope(view)))
        }
        Finish::Hidden => match (views[0].faces[face].facing, as_slope(views[0])) {
            (Facing::Ceiling, _) if views.len() == 1 => Some(WarningKind::Underside),
            (_, Some(WarningKind::SideHole)) => Some(WarningKind::SideHole),
            (_, Some(kind)) if views.len() == 1 => Some(kind),
            _ => Some(WarningKind::Undercut),
        },
    }
}
