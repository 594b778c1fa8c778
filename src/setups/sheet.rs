//! Parts that are cut from sheet: the room around the outline, and the levels that are cut as slots.

use super::access::Accessibility;
use super::directions;
use super::roughing::Shop;
use crate::coverage::Offsets;
use crate::geometry::tolerance::SAME_HEIGHT;
use crate::geometry::{Bounds, Region};
use crate::part::{BlankKind, CutOut, FirstSetup, LevelEnd, Part, RawLevel, SlicedSetup, Void};
use crate::solid::is_parallel;
use crate::stock::StockView;
use crate::tuning::quote::{MAX_FINISH_PASS, MAX_SHEET_THICKNESS, MIN_SHEET_WIDTH_RATIO};

/// The metal along a wall is sampled this far from it, in mm.
const WALL_DISTANCE: f64 = 0.5;
const WALL_SAMPLES: usize = 25;

/// Limits the work on a sheet to the part's outline and the room for a slot around it.
pub fn limit_work_area(first: &mut FirstSetup) {
    let BlankKind::Sheet { max_cutter } = first.blank.kind else { return };
    let (outline, room) = (first.projected.outline(), max_cutter + MAX_FINISH_PASS);
    let air = Void::new(outline.reversed().collect(), true);
    let offset = Offsets::new(&air).at(room, &mut None).unwrap_or_default();
    let around: Region = offset
        .iter()
        .filter(|contour| contour.area() < 0.0)
        .map(|contour| contour.reversed())
        .collect();
    first.work_area = if around.is_empty() { outline.smallest_rectangle(room) } else { around };
}

/// Whether a part is thin for its size, and needs no setup but its top and its underside.
pub fn is_flat_part(shop: &Shop, first: &FirstSetup) -> bool {
    let view = first.projected.view;
    let thickness = view.thickness();
    thickness <= MAX_SHEET_THICKNESS
        && first.projected.bounds().size().min_element() >= MIN_SHEET_WIDTH_RATIO * thickness
        && {
            let accessibility = Accessibility::new(view, &first.blank.section, &shop.facets);
            directions::propose(&accessibility, &view.frame, shop.reach())
                .iter()
                .all(|&up| is_parallel(up, view.frame.z))
        }
}

/// Whether the outline of a part is upright over half its thickness. Tabs on a rounded or a thin rim hold badly.
pub fn has_sound_outline(part: &Part) -> bool {
    part.levels.iter().any(|level| {
        level.cut_out.as_ref().is_some_and(|cut_out| cut_out.is_outline && !cut_out.tabs.is_empty())
            && level.height() > part.first_setup().thickness / 2.0 - SAME_HEIGHT
    })
}

/// Marks the outline and the large windows as cut-outs. They are dropped unless this `is_last_setup`, so that the part
/// stays firm in the sheet until then.
pub fn mark_cut_outs(
    sliced: &mut SlicedSetup,
    work_area: Bounds,
    max_cutter: f64,
    is_last_setup: bool,
) {
    let mut levels: Vec<RawLevel> = Vec::new();
    let mut new_indices = Vec::new();
    for mut level in std::mem::take(&mut sliced.sweep.levels) {
        new_indices.push(levels.len());
        level.parent = level.parent.map(|parent| new_indices[parent]);
        if level.end == LevelEnd::Bottom {
            let is_outline = level.section.contours.len() > 1
                && level.section.bounds().size().x > work_area.size().x - max_cutter;
            level.cut_out = CutOut::new(&level.section, is_outline, max_cutter, &sliced.stock);
        }
        // The top of the core is a floor, so the levels above are not roughed together with the slot.
        if let Some(parent) = level.parent.filter(|_| level.cut_out.is_some()) {
            levels[parent].end = LevelEnd::Floor;
        }
        // A level that goes through the part has none under it, so no parent is dropped.
        if is_last_setup || level.cut_out.is_none() {
            levels.push(level);
        }
    }
    sliced.sweep.levels = levels;
}

/// Ends each cut-out where its metal does, since the first setup may have cut a step into the rim. Its tabs stand there.
pub fn end_with_their_metal(levels: &mut [RawLevel], stock: &StockView) {
    for level in levels {
        let Some(cut_out) = &level.cut_out else { continue };
        let depths = level.top_depth..level.floor_depth;
        let places =
            cut_out.tabs.iter().map(|tab| tab.axis.point_at(WALL_DISTANCE / tab.axis.length()));
        let ends = places
            .take(WALL_SAMPLES)
            .filter_map(|place| Some(stock.metal(place, &depths).last()?.end));
        match ends.reduce(f64::min) {
            Some(end) => level.floor_depth = end,
            None => level.cut_out = None,
        }
    }
}
