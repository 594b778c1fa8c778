//! What keeps a cutter out of a patch. That decides whether the patch asks for a smaller one.

use std::f64::consts::PI;

use super::corners::Corner;
use super::site::Walls;
use super::touches::Mark;
use crate::geometry::tolerance::FIT;
use crate::geometry::{BoundsIndex, Circle, Contour, Element, Region};
use crate::part::Void;

/// Why a patch stays.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    /// Two upright walls meet there in a sharp inside corner.
    SharpCorner,
    /// Upright walls stand too close: a rounded corner, a slot, a neck or a bore.
    Walls,
    /// The cutter is stopped by a slope, so the patch is left to a finishing tool. Or another setup
    /// makes the corner.
    Slope,
}

impl Cause {
    pub const ALL: [Self; 3] = [Self::SharpCorner, Self::Walls, Self::Slope];

    /// For one of a void's contours that the cutter touches nowhere.
    pub(super) fn of_untouched(void: &Void, contour: usize) -> Self {
        let mut elements = void.tree().contours()[contour].clone();
        if elements.all(|element| void.is_upright_at(element)) { Self::Walls } else { Self::Slope }
    }
}

/// Whether the cutter rests on upright faces at both its contacts.
pub(super) fn is_between_walls(walls: &Walls, corner: &Corner) -> bool {
    let is_upright = |mark: Mark| {
        let site = &walls.sites[mark.site];
        let contours = walls.void.tree().contours();
        let own = &contours[contours.partition_point(|run| run.end <= site.element)];
        let before = if site.element == own.start { own.end } else { site.element } - 1;
        // An outside corner belongs to the element before it as well.
        walls.void.is_upright_at(site.element)
            && (site.path.half > 0.0 || walls.void.is_upright_at(before))
    };
    walls.void.is_upright() || (is_upright(corner.ending.1) && is_upright(corner.starting.1))
}

/// Whether the wall behind a cutter's arc is a sharp corner, and neither a slot nor a drawn radius.
pub(super) fn is_sharp_corner(wall: &[Element], cutter: Circle) -> bool {
    /// Less than this, in radians, is a smooth joint.
    const KINK: f64 = 0.005;
    let long: Vec<_> = wall.iter().filter(|element| element.chord().length() > FIT).collect();
    let is_tight = |element: &&Element| {
        element.bulge > 0.0 && element.circle().is_some_and(|arc| arc.radius < cutter.radius - FIT)
    };
    let turn = |pair: &[&Element]| {
        let (arriving, leaving) = (pair[0].tangents().1, pair[1].tangents().0);
        // Where a wall doubles back, rounding decides which way it seems to turn.
        let turn = arriving.perp_dot(leaving).atan2(arriving.dot(leaving));
        if turn < -3.0 { PI } else { turn }
    };
    let turns: Vec<_> = long.windows(2).map(turn).filter(|&turn| turn > KINK).collect();
    // The end of a slot takes two corners and half a turn.
    let is_corner = turns.len() == 1 || (turns.len() > 1 && turns.iter().sum::<f64>() < 0.76 * PI);
    is_corner && !long.iter().any(is_tight)
}

/// Gives each outline and the holes in it one cause.
pub(super) fn agree_within_patches(contours: &mut [(Contour, Cause)]) {
    if contours.iter().all(|(_, cause)| *cause == contours[0].1) {
        return;
    }
    let (outlines, holes): (Vec<_>, Vec<_>) =
        (0..contours.len()).partition(|&i| contours[i].0.area() > 0.0);
    let index = BoundsIndex::new(outlines.iter().map(|&i| contours[i].0.bounds()));
    let owner = |&hole: &usize| {
        let own = &contours[hole].0;
        let mut around: Vec<_> =
            index.overlapping(own.bounds()).into_iter().map(|i| outlines[i]).collect();
        around.retain(|&i| contours[i].0.area() > -own.area());
        if around.len() > 1 {
            around
                .retain(|&i| Region::from_iter([contours[i].0.clone()]).contains(own[0].middle()));
        }
        let by_area =
            |&a: &usize, &b: &usize| contours[a].0.area().total_cmp(&contours[b].0.area());
        Some((hole, around.into_iter().min_by(by_area)?))
    };
    let pairs: Vec<_> = holes.iter().filter_map(owner).collect();
    for &(hole, outline) in &pairs {
        // An island in a corner makes a neck of it.
        if contours[outline].1 == Cause::SharpCorner {
            contours[outline].1 = Cause::Walls;
        }
        contours[hole].1 = contours[outline].1;
    }
}
