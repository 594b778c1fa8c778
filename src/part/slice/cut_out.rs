//! A level of a sheet that is cut as a slot along its walls, and the tabs that hold what is on the other side.

use super::void::Void;
use crate::geometry::{Contour, Element, Point, Region};
use crate::tuning::quote::{
    MAX_FINISH_PASS, MIN_CORE_REACH, MIN_TABS, TAB_HEIGHT, TAB_SPACING, TAB_WIDTH,
    TAB_WIDTH_FRACTION,
};

/// The number of places on a wall that are tried for each tab.
const PLACES_PER_TAB: usize = 12;

/// A bridge of metal across the bottom of a slot.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tab {
    /// From the part's wall to a point of the core that no slot reaches.
    pub axis: Element,
    /// In mm.
    pub width: f64,
}

#[derive(Clone, Debug, PartialEq)]
pub struct CutOut {
    /// Whether the slot runs around the part, and not around a window.
    pub is_outline: bool,
    /// The diameter of the widest cutter that there is room for, in mm.
    pub max_cutter: f64,
    pub tabs: Vec<Tab>,
}

impl CutOut {
    /// `None` for a window that is too small to leave a core worth holding. `sheet` is the stock's section.
    pub fn new(
        section: &Region,
        is_outline: bool,
        max_cutter: f64,
        sheet: &Region,
    ) -> Option<Self> {
        let void = Void::new(Self::walls(section, is_outline), is_outline);
        let reach = (max_cutter + 2.0 * MAX_FINISH_PASS).max(MIN_CORE_REACH);
        let width = TAB_WIDTH.max(TAB_WIDTH_FRACTION * sheet.area().sqrt());
        let tabs: Vec<_> = void
            .walls
            .contours
            .iter()
            .flat_map(|wall| tabs_along(wall, &void, reach, width))
            .collect();
        (is_outline || tabs.len() >= MIN_TABS - 1).then_some(Self { is_outline, max_cutter, tabs })
    }

    /// The part's own walls among the contours of a level's section.
    pub(super) fn walls(section: &Region, is_outline: bool) -> Region {
        if is_outline { section.holes() } else { section.clone() }
    }

    /// The depth of the top of the tabs, in a slot between these depths.
    pub fn tab_top(top: f64, floor: f64) -> f64 {
        floor - TAB_HEIGHT.min((floor - top) / 2.0)
    }
}

/// Divides a wall into equal stretches, and puts a tab near the middle of each. It stands where the void is at least
/// twice its `reach` wide, which is away from inside corners and notches.
fn tabs_along(wall: &Contour, void: &Void, reach: f64, width: f64) -> Vec<Tab> {
    let count = MIN_TABS.max((wall.length() / TAB_SPACING).round() as usize);
    let places = places_along(wall, count * PLACES_PER_TAB);
    let tabs = places.chunks(PLACES_PER_TAB).filter_map(|stretch| {
        let mut order: Vec<_> = (0..stretch.len()).collect();
        order.sort_by_key(|index| index.abs_diff(PLACES_PER_TAB / 2));
        let mut axes = order.into_iter().map(|index| {
            let (place, heading) = stretch[index];
            Element::line(place, place + heading.perp() * reach)
        });
        axes.find(|axis| void.fits_cutter_at(axis.end, reach))
    });
    tabs.map(|axis| Tab { axis, width }).collect()
}

/// Evenly spaced points of a contour, each with the direction there.
fn places_along(contour: &Contour, count: usize) -> Vec<(Point, Point)> {
    let spacing = contour.length() / count as f64;
    let (mut places, mut distance) = (Vec::new(), spacing / 2.0);
    for element in contour.iter() {
        let length = element.length();
        while distance < length {
            let onward = element.between(distance / length, 1.0);
            places.push((onward.start, onward.tangents().0));
            distance += spacing;
        }
        distance -= length;
    }
    places
}
