//! Chooses the directions of the setups by the minutes of a plan, and by the metal that it leaves.

use super::access::Accessibility;
use super::directions::{self, other_sides};
use super::roughing::{CoveredPart, Shop};
use super::sequence::{Outcome, Sequence};
use super::sheet;
use super::slices::{FaceSlots, Slicer, ViewSlots};
use crate::geometry::Point3;
use crate::part::{
    BlankKind, FirstSetup, FurtherSetups, Part, RawStock, SetupId, SliceError, Slicing, Stock,
    StockForm, Up, frame_for, frame_with_facets,
};
use crate::plan::{Account, RestCause, best_plan};
use crate::solid::{Body, Frame, SAME_DIRECTION, View, is_parallel};
use crate::stock::InProcessStock;
use crate::tuning::quote::MAX_SHEET_THICKNESS;
use crate::tuning::setups::{
    CURVED_FACE_EFFORT, IDLE_SETUP_MINUTES, MAX_HEIGHT_TO_WIDTH, MAX_SEARCH_EFFORT,
    MAX_SEARCH_TRIALS, MIN_SEARCH_GAIN, NEGLIGIBLE_REST_SHARE, SETUP_MINUTES,
    UNMACHINED_SURFACE_MINUTES, minutes_worth,
};

/// Sets a body up in all its setups.
pub fn set_up(body: &Body, slicing: &Slicing) -> Result<CoveredPart, SliceError> {
    if !slicing.depends_on_tools() {
        return Ok(CoveredPart { part: Part::new(body, slicing)?, coverage: Vec::new() });
    }
    if let Stock::Raw(raw @ RawStock { form: StockForm::Auto, .. }) = slicing.workholding.stock
        && let Some(covered) = from_sheet_if_it_suits(body, slicing, raw)
    {
        return Ok(covered);
    }
    let shop = Shop::new(body, slicing);
    let proposed = in_setups(
        &shop,
        frame_with_facets(body, slicing.workholding.up, Some(&shop.facets)),
        None,
    )?;
    let is_sheet = matches!(proposed.part.blank.kind, BlankKind::Sheet { .. });
    Ok(if slicing.further_setups == FurtherSetups::Auto && !is_sheet {
        improved(&shop, without_idle_start(&shop, proposed))
    } else {
        proposed
    })
}

/// `None` if the part is better cut from a bar.
fn from_sheet_if_it_suits(body: &Body, slicing: &Slicing, raw: RawStock) -> Option<CoveredPart> {
    let mut slicing = slicing.clone();
    slicing.workholding.stock = Stock::Raw(RawStock { form: StockForm::Sheet, ..raw });
    let frame = frame_for(body, slicing.workholding.up);
    let view = View::new(&body.solid, frame)
        .ok()
        .filter(|view| view.thickness() <= MAX_SHEET_THICKNESS)?;
    let shop = Shop::new(body, &slicing);
    let has_listed_sides = matches!(&slicing.further_setups, FurtherSetups::Listed(ups) if ups.iter().any(|&up| !is_parallel(up, body.placement.world_direction(frame.z))));
    if has_listed_sides
        || !sheet::is_flat_part(&shop, &FirstSetup::new(body, &view, &slicing).ok()?)
    {
        return None;
    }
    in_setups(&shop, frame, None).ok().filter(|covered| sheet::has_sound_outline(&covered.part))
}

/// Plans the setups for one first direction. `later` are the up directions of the others, if they are
/// not to come from the planner's settings.
fn in_setups(
    shop: &Shop,
    frame: Frame,
    later: Option<&[Point3]>,
) -> Result<CoveredPart, SliceError> {
    let view = shop.view(frame)?;
    let mut first = FirstSetup::new(shop.body, &view, shop.slicing)?;
    sheet::limit_work_area(&mut first);
    let accessibility = Accessibility::new(&view, &first.blank.section, &shop.facets);
    // Each end of the stock is faced before any other work there, so the setups are planned on the faced stock.
    let blank = InProcessStock::blank(view.axes(), &first.blank.section, 0.0..view.thickness());
    let mut ups = up_directions(shop, &accessibility, &first, later);
    let views = ViewSlots::default();
    let faces = FaceSlots::default();
    let slicer = Slicer {
        shop,
        first: &first,
        accessibility: &accessibility,
        blank: &blank,
        views: &views,
        faces: &faces,
    };
    let mut dropped = Vec::new();
    loop {
        let may_add =
            |up| shop.slicing.further_setups == FurtherSetups::Auto && !has_direction(&dropped, up);
        let slices = slicer.slice_all(&ups, may_add)?;
        match Sequence::new(shop, &first, &accessibility, blank.clone(), slices).run() {
            Outcome::Done(covered) => return Ok(*covered),
            Outcome::Drop(up) => dropped.push(up),
        }
        ups.retain(|&up| !has_direction(&dropped, up));
    }
}

/// The up direction of each setup in the solid's coordinates, each once.
fn up_directions(
    shop: &Shop,
    accessibility: &Accessibility,
    first: &FirstSetup,
    later: Option<&[Point3]>,
) -> Vec<Point3> {
    let (blank, first) = (&first.blank, &first.projected.view.frame);
    let file = shop.body.placement.inverse();
    let later = match (later, &shop.slicing.further_setups) {
        (Some(later), _) => later.to_vec(),
        (None, FurtherSetups::None) => Vec::new(),
        (None, FurtherSetups::Auto) => directions::propose(accessibility, first, shop.reach()),
        (None, FurtherSetups::Listed(listed)) => {
            listed.iter().map(|&up| file.world_direction(up)).collect()
        }
    };
    let mut ups = vec![first.z];
    let is_flipped = shop.slicing.workholding.flip || blank.grip > 0.0;
    for up in is_flipped.then_some(-first.z).into_iter().chain(later) {
        // A sheet is only turned over.
        let is_possible =
            !matches!(blank.kind, BlankKind::Sheet { .. }) || is_parallel(up, first.z);
        if is_possible && !has_direction(&ups, up) && ups.len() < FurtherSetups::MAX_SETUPS {
            ups.push(up);
        }
    }
    ups
}

fn has_direction(ups: &[Point3], up: Point3) -> bool {
    ups.iter().any(|other| other.distance(up) < SAME_DIRECTION)
}

/// If the first setup has no work, starts with the next that is square to the blank. A tilted one cannot come first,
/// since the first setup defines the blank.
fn without_idle_start(shop: &Shop, covered: CoveredPart) -> CoveredPart {
    let part = &covered.part;
    if !starts_idle(part) || !is_first_direction_open(shop) {
        return covered;
    }
    let sides = other_sides(&part.first_setup().frame);
    let mut later: Vec<_> = part.setups.iter().skip(1).map(|setup| setup.frame.z).collect();
    let square =
        later.iter().position(|&up| has_direction(&sides, up)).map(|index| later.remove(index));
    let first = square.and_then(|up| first_frame(shop, up));
    first.and_then(|first| in_setups(shop, first, Some(&later)).ok()).unwrap_or(covered)
}

/// Whether the first of several setups has nothing to make.
fn starts_idle(part: &Part) -> bool {
    part.setups.len() > 1
        && part.blank.kind != BlankKind::Bar
        && part.first_setup().drilled.is_empty()
        && part.levels.iter().all(|level| level.setup != SetupId::FIRST)
        && part.surfacing.iter().all(|face| face.setup != SetupId::FIRST)
}

/// Whether the planner has left the first direction open, and the blank does not depend on it.
fn is_first_direction_open(shop: &Shop) -> bool {
    let workholding = shop.slicing.workholding;
    workholding.up == Up::Auto && !workholding.flip && workholding.stock != Stock::Outline
}

/// `up` is in the solid's coordinates.
fn first_frame(shop: &Shop, up: Point3) -> Option<Frame> {
    Some(frame_for(shop.body, Up::along(shop.body.placement.world_direction(up))?))
}

/// Another choice of directions.
struct Trial {
    first: Frame,
    /// `None` if the later setups are to be proposed for that first one.
    later: Option<Vec<Point3>>,
}

/// How well one piece is made in some setups.
struct Score {
    /// The plan's minutes, plus those for the setups and for what stays unmachined.
    minutes: f64,
    /// The fraction of the metal that stays.
    rest_share: f64,
}

/// Tries other directions, as many as the size of the part allows, and returns the best.
fn improved(shop: &Shop, proposed: CoveredPart) -> CoveredPart {
    let trial_count = (MAX_SEARCH_EFFORT / effort(shop, &proposed.part)).min(MAX_SEARCH_TRIALS);
    let Some(score) = (trial_count > 0).then(|| Score::of(shop, &proposed)).flatten() else {
        return proposed;
    };
    let leaves_metal = score.rest_share > NEGLIGIBLE_REST_SHARE;
    let fewest_setups = 1 + usize::from(proposed.part.blank.grip > 0.0);
    if proposed.part.setups.len() == fewest_setups && !leaves_metal {
        return proposed;
    }
    let mut trials = with_other_first_directions(shop, &proposed.part);
    trials.splice(0..0, with_other_sides(shop, &proposed.part, leaves_metal));
    // A trial with more setups must also remove more metal.
    let (setup_count, to_undercut) =
        (proposed.part.setups.len(), score.rest_share - NEGLIGIBLE_REST_SHARE);
    let (mut best, mut to_beat) = (proposed, (1.0 - MIN_SEARCH_GAIN) * score.minutes);
    for Trial { first, later } in trials.into_iter().take(trial_count) {
        if let Ok(tried) = in_setups(shop, first, later.as_deref())
            && let tried = without_idle_start(shop, tried)
            && let Some(score) = Score::of(shop, &tried)
            && score.minutes < to_beat
            && (tried.part.setups.len() <= setup_count || score.rest_share < to_undercut)
        {
            // Ties go to the earlier trial, so that rounding decides nothing.
            (best, to_beat) = (tried, (1.0 - MIN_SEARCH_GAIN / 10.0) * score.minutes);
        }
    }
    best
}

/// A measure of the work of planning a part's setups: the faces in all views, and the edges of all levels.
fn effort(shop: &Shop, part: &Part) -> usize {
    let edges: usize = part.levels.iter().map(|level| level.section.elements().count()).sum();
    let faces = shop.body.solid.faces.iter();
    let faces: usize =
        faces.map(|face| if face.flat_normal().is_some() { 1 } else { CURVED_FACE_EFFORT }).sum();
    1 + edges + part.setups.len() * faces
}

/// The same first setup with one of the sides replaced by another, or with the underside added.
fn with_other_sides(shop: &Shop, part: &Part, leaves_metal: bool) -> Vec<Trial> {
    let first = part.first_setup().frame;
    let later: Vec<_> = part.setups.iter().skip(1).map(|setup| setup.frame.z).collect();
    let sides = other_sides(&first);
    let mut lists = Vec::new();
    if leaves_metal && !has_direction(&later, -first.z) {
        lists.push([&[-first.z], &later[..]].concat());
    }
    // The setup that faces off the grip of a bar cannot be replaced.
    let fixed = usize::from(part.blank.grip > 0.0);
    for (index, &old) in
        later.iter().enumerate().skip(fixed).filter(|(_, up)| has_direction(&sides, **up))
    {
        for &new in sides.iter().filter(|&&side| !has_direction(&later, side)) {
            let mut list = later.clone();
            list[index] = new;
            if sees_as_much(shop, part, old, new) {
                lists.push(list);
            }
        }
    }
    lists.into_iter().map(|later| Trial { first, later: Some(later) }).collect()
}

/// Whether a new direction sees all faces that the setup with an old one is needed for.
fn sees_as_much(shop: &Shop, part: &Part, old: Point3, new: Point3) -> bool {
    let faces = (0..part.setup_of_face.len()).filter(|&face| {
        part.setup_of_face[face].is_some_and(|setup| part.setups[setup].frame.z == old)
    });
    let samples: Vec<_> = faces.flat_map(|face| shop.body.solid.ray_samples(face)).collect();
    let accessibility = Accessibility { solid: &shop.body.solid, facets: &shop.facets, samples };
    let [old, new] =
        [old, new].map(|up| accessibility.access(up).depths.into_iter().flatten().count());
    new >= old
}

/// The other sides of the block as the first setup, if the planner has left that open. The sides that
/// are among the setups already come first. The block does not stand on a narrow edge.
fn with_other_first_directions(shop: &Shop, part: &Part) -> Vec<Trial> {
    let setup = part.first_setup();
    if !is_first_direction_open(shop) {
        return Vec::new();
    }
    let size = setup.stock.bounds().size().extend(setup.thickness);
    let mut ups = other_sides(&setup.frame).to_vec();
    ups.retain(|&up| {
        is_parallel(up, setup.frame.z)
            || setup.frame.local_direction(up).abs().dot(size)
                <= MAX_HEIGHT_TO_WIDTH * size.min_element()
    });
    let used: Vec<_> = part.setups.iter().map(|setup| setup.frame.z).collect();
    ups.sort_by_key(|&up| !has_direction(&used, up));
    ups.into_iter()
        .filter_map(|up| Some(Trial { first: first_frame(shop, up)?, later: None }))
        .collect()
}

impl Score {
    /// `None` if there is no plan.
    fn of(shop: &Shop, covered: &CoveredPart) -> Option<Self> {
        let (minutes, account, is_first_idle) = shop.with_batch(covered, |input| {
            let (prepared, plan) = best_plan(input, &shop.settings).ok()?;
            let problem = prepared.problem.problem(input.demands);
            let is_first_idle = covered.part.setups.len() > 1
                && covered.part.first_setup().drilled.is_empty()
                && plan.operations.iter().all(|operation| operation.setup != SetupId::FIRST);
            Some((
                plan.total_time(),
                Account::estimate(input.parts[0], &problem, &plan),
                is_first_idle,
            ))
        })?;
        let solid = &shop.body.solid;
        let area_of = |face: usize| solid.face_area(&solid.faces[face]).abs();
        let unmachined: f64 = account
            .unmachined
            .iter()
            .flat_map(|warning| &warning.faces)
            .map(|&face| area_of(face))
            .sum();
        // Metal with no known cause, on a part whose faces are all machined, is the error of the samples.
        let rest = account
            .rest
            .iter()
            .filter(|(cause, _)| *cause != RestCause::OtherShapes || unmachined > 0.0);
        let left: f64 = rest.map(|(_, volume)| volume).sum();
        let minutes = minutes
            + if is_first_idle { IDLE_SETUP_MINUTES } else { 0.0 }
            + SETUP_MINUTES * covered.part.setups.len() as f64
            + minutes_worth(left, account.to_remove)
            + UNMACHINED_SURFACE_MINUTES * unmachined / shop.surface_area;
        Some(Self { minutes, rest_share: left / account.to_remove.max(1.0) })
    }
}
