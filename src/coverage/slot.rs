//! What the slot of a cut-out removes, and the cores that it leaves.

use super::offsets::Offsets;
use crate::geometry::{Contour, Region};
use crate::part::{CutOut, Level};
use crate::stock::Prism;

/// The metal on the far side of a slot.
pub struct Cores {
    /// The frame of the sheet, and the cores that have a tab.
    pub held: Region,
    /// Those with no tab. They must be milled away, or they would come loose.
    pub loose: Region,
}

impl Level {
    /// The cores beyond a slot of this width. `None` if the level is no cut-out, or if the offset fails.
    pub fn cores(&self, width: f64) -> Option<Cores> {
        let cut_out = self.cut_out.as_ref()?;
        let mut contours = Offsets::new(&self.void).at(width, &mut None)?;
        let sheet = self.section.bounds().grown(
            4.0 * cut_out.max_cutter
                + width
                + cut_out.tabs.first().map_or(0.0, |tab| tab.axis.length()),
        );
        contours.extend(cut_out.is_outline.then(|| Contour::polygon(&sheet.corners())));
        let is_held = |core: &Region| cut_out.tabs.iter().any(|tab| core.contains(tab.axis.end));
        let (held, loose) = Region::pieces_of(&contours).into_iter().partition(is_held);
        let [held, loose] = [held, loose]
            .map(|cores: Vec<Region>| cores.into_iter().flat_map(|core| core.contours).collect());
        Some(Cores { held, loose })
    }

    /// The space that a cutter of this diameter is sure to clear, given the region that it covers. That is the whole
    /// region, unless the level is a cut-out.
    pub fn cleared_space(&self, covered: Region, diameter: f64) -> Vec<Prism> {
        let Some(cut_out) = &self.cut_out else { return vec![self.prism_of(covered)] };
        let Some(cores) = self.cores(diameter) else { return Vec::new() };
        let slot = covered.minus(&cores.held);
        let tabs = cut_out.tabs.iter().map(|tab| {
            // A round cutter leaves a tab wider at its ends.
            let (axis, heading) = (tab.axis, tab.axis.chord().normalize());
            let (aside, start) = (
                heading.perp() * (tab.width + cut_out.max_cutter) / 2.0,
                axis.start - heading * diameter,
            );
            Contour::polygon(&[start - aside, axis.end - aside, axis.end + aside, start + aside])
        });
        let between_tabs = slot.minus(&Region::from_positive_winding(&tabs.collect::<Vec<_>>()));
        let tab_top = CutOut::tab_top(self.top_depth, self.floor_depth);
        vec![
            Prism { top: self.top_depth, floor: tab_top, section: slot },
            Prism { top: tab_top, floor: self.floor_depth, section: between_tabs },
        ]
    }
}
