//! Why a cutter leaves a patch of rest material. The cause decides whether a smaller cutter is
//! needed.

use std::f64::consts::PI;

use super::contacts::Contact;
use super::corners::Corner;
use super::site::{REVERSAL, Walls};
use crate::geometry::tolerance::FIT;
use crate::geometry::{BoundsIndex, Circle, Contour, Element, Point, Region};
use crate::part::Void;
use crate::tuning::part::MAX_SHARP_CORNER_TURN;

/// A joint at which the wall turns by no more than this is smooth, in radians.
const MAX_SMOOTH_TURN: f64 = 0.005;
/// A corner of the wall within this distance of one that another setup machines is that corner, in
/// mm.
const SAME_CORNER: f64 = 5.0 * FIT;

/// Why a patch of rest material is left.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    /// Two vertical walls meet in a sharp inside corner.
    SharpCorner,
    /// Vertical walls are too close together: a rounded corner, a slot, a neck or a bore.
    Walls,
    /// A slope stops the cutter, so the patch is left to a finishing tool. A corner that another
    /// setup machines also gets this cause, since it needs no smaller cutter either.
    Slope,
}

impl Cause {
    pub const ALL: [Self; 3] = [Self::SharpCorner, Self::Walls, Self::Slope];

    /// Returns the cause for a contour of the void that the cutter touches nowhere.
    pub(super) fn of_untouched(void: &Void, contour: usize) -> Self {
        let mut elements = void.tree().contours()[contour].clone();
        if elements.all(|element| void.is_vertical_at(element)) { Self::Walls } else { Self::Slope }
    }

    /// Returns the cause for a patch that is bounded by one arc of the cutter and by `wall`, where
    /// the cutter touches two vertical walls.
    pub(super) fn behind_arc(void: &Void, wall: &[Element], cutter: Circle) -> Self {
        if !is_sharp_corner(wall, cutter) {
            Self::Walls
        } else if void.other_setup_corners.iter().any(|&corner| has_joint_at(wall, corner)) {
            Self::Slope
        } else {
            Self::SharpCorner
        }
    }
}

fn has_joint_at(wall: &[Element], point: Point) -> bool {
    wall.iter().any(|element| element.end.distance(point) < SAME_CORNER)
}

/// Whether both of the cutter's contacts in a corner are on vertical faces.
pub(super) fn is_between_walls(walls: &Walls, corner: &Corner) -> bool {
    walls.void.has_only_vertical_walls()
        || (is_on_vertical_face(walls, corner.ending.contact)
            && is_on_vertical_face(walls, corner.starting.contact))
}

fn is_on_vertical_face(walls: &Walls, contact: Contact) -> bool {
    let site = &walls.sites[contact.site];
    let contours = walls.void.tree().contours();
    let contour = &contours[contours.partition_point(|elements| elements.end <= site.element)];
    let previous = if site.element == contour.start { contour.end } else { site.element } - 1;
    // An outside corner also belongs to the element before it.
    walls.void.is_vertical_at(site.element)
        && (!site.is_corner() || walls.void.is_vertical_at(previous))
}

/// Whether the wall behind a cutter's arc is a sharp corner, and neither a slot nor a drawn radius.
fn is_sharp_corner(wall: &[Element], cutter: Circle) -> bool {
    let elements: Vec<_> = wall.iter().filter(|element| element.chord().length() > FIT).collect();
    let kinks: Vec<_> = (elements.windows(2))
        .map(|pair| turn_between(pair[0], pair[1]))
        .filter(|&turn| turn > MAX_SMOOTH_TURN)
        .collect();
    let is_corner =
        kinks.len() == 1 || (kinks.len() > 1 && kinks.iter().sum::<f64>() < MAX_SHARP_CORNER_TURN);
    is_corner && !elements.iter().any(|element| is_tighter_than(element, cutter.radius))
}

/// Returns the angle by which the wall turns at a joint, in radians. An inside corner is positive.
fn turn_between(earlier: &Element, later: &Element) -> f64 {
    let arriving = earlier.tangents().1;
    let leaving = later.tangents().0;
    let turn = arriving.perp_dot(leaving).atan2(arriving.dot(leaving));
    if turn < -REVERSAL { PI } else { turn }
}

/// Whether an element is a concave arc with less than this radius.
fn is_tighter_than(element: &Element, radius: f64) -> bool {
    element.bulge > 0.0 && element.circle().is_some_and(|arc| arc.radius < radius - FIT)
}

/// Gives each outer contour and the holes in it the same cause.
pub(super) fn unify_within_patches(contours: &mut [(Contour, Cause)]) {
    if contours.iter().all(|(_, cause)| *cause == contours[0].1) {
        return;
    }
    let (outers, holes): (Vec<_>, Vec<_>) =
        (0..contours.len()).partition(|&i| contours[i].0.area() > 0.0);
    let index = BoundsIndex::new(outers.iter().map(|&i| contours[i].0.bounds()));
    for hole in holes {
        let Some(outer) = enclosing_contour(contours, hole, &outers, &index) else { continue };
        // With an island in it, a corner is a neck.
        if contours[outer].1 == Cause::SharpCorner {
            contours[outer].1 = Cause::Walls;
        }
        contours[hole].1 = contours[outer].1;
    }
}

/// Returns the smallest of the outer contours around a hole. `index` holds the bounds of `outers`.
fn enclosing_contour(
    contours: &[(Contour, Cause)],
    hole: usize,
    outers: &[usize],
    index: &BoundsIndex,
) -> Option<usize> {
    let hole = &contours[hole].0;
    let mut around: Vec<_> =
        index.overlapping(hole.bounds()).into_iter().map(|i| outers[i]).collect();
    around.retain(|&i| contours[i].0.area() > -hole.area());
    if around.len() > 1 {
        around.retain(|&i| Region::from_iter([contours[i].0.clone()]).contains(hole[0].middle()));
    }
    around.into_iter().min_by(|&a, &b| contours[a].0.area().total_cmp(&contours[b].0.area()))
}
