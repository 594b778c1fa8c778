//! Warns where roughing needs more length than a cutter is known to have.

use std::collections::BTreeMap;

use crate::cutter::Cutter;
use crate::geometry::tolerance::FIT;
use crate::part::Level;
use crate::plan::{Input, Plan, ToolId};
use crate::text::{Unit, format_number};
use crate::tuning::operations::MIN_REPORTED_AREA;
use crate::tuning::tools::USUAL_REACH;

/// The worst case for one cutter.
///
/// With a flute length, the cutter works along a wall that is taller than its flutes. With no
/// length at all, it goes deeper than most end mills of its size reach.
#[derive(Clone, Debug)]
pub struct LengthWarning {
    diameter: f64,
    flute_length: Option<f64>,
    /// The name of the part where it happens.
    part: String,
    /// The height of the wall, or the depth, in mm.
    length: f64,
}

impl LengthWarning {
    /// At most one for each end mill of the plan, in the plan's order.
    pub fn all(input: &Input, plan: &Plan) -> Vec<Self> {
        let mut worst: BTreeMap<ToolId, Self> = BTreeMap::new();
        for operation in &plan.operations {
            let Some(part) = input.part(operation.part) else { continue };
            let cutter = &plan.tools[operation.tool].cutter;
            for cut in operation.cuts().iter().filter(|cut| cut.area > MIN_REPORTED_AREA) {
                if let Some(length) = excessive_length(cutter, &part.sliced.levels[cut.level])
                    && worst.get(&operation.tool).is_none_or(|worst| length > worst.length)
                {
                    let Cutter { diameter, flute_length, .. } = *cutter;
                    let part = part.name.to_owned();
                    worst.insert(operation.tool, Self { diameter, flute_length, part, length });
                }
            }
        }
        worst.into_values().collect()
    }

    /// One sentence for the cutters with no length, and one for those with short flutes.
    pub fn sentences(warnings: &[Self], unit: Unit) -> Vec<String> {
        let (no_length, short_flutes): (Vec<_>, Vec<_>) =
            warnings.iter().partition(|warning| warning.flute_length.is_none());
        [no_length, short_flutes].iter().filter_map(|alike| Self::sentence(alike, unit)).collect()
    }

    /// Describes the worst of these cases, and names the cutters of the others.
    fn sentence(alike: &[&Self], unit: Unit) -> Option<String> {
        let worst = *alike.iter().max_by(|a, b| a.ratio().total_cmp(&b.ratio()))?;
        let others = alike.iter().filter(|&&other| !std::ptr::eq(other, worst));
        let others: Vec<_> = others.map(|other| unit.diameter(other.diameter)).collect();
        let also = match others.is_empty() {
            true => String::new(),
            false => format!(" The same goes for {}.", others.join(", ")),
        };
        let (size, part) = (unit.diameter(worst.diameter), &worst.part);
        let length = unit.length((worst.length * 100.0).round() / 100.0);
        Some(match worst.flute_length {
            None => format!(
                "{size} goes {length} deep in {part}, which is {} diameters. It has no stated reach: check that you have one so long.{also}",
                format_number(worst.ratio(), 1)
            ),
            Some(flutes) => format!(
                "{size} works along a wall {length} tall in {part}, with flutes of {}. It needs a relieved neck, or its shank will rub.{also}",
                unit.length(flutes)
            ),
        })
    }

    /// The length in flute lengths, or else in diameters.
    fn ratio(&self) -> f64 {
        self.length / self.flute_length.unwrap_or(self.diameter)
    }
}

/// The height of the level's wall or the depth of its floor, if that is too much for the cutter.
fn excessive_length(cutter: &Cutter, level: &Level) -> Option<f64> {
    let (length, limit) = match (cutter.flute_length, cutter.reach) {
        (None, None) => (level.floor_depth, USUAL_REACH * cutter.diameter),
        (Some(flute_length), _) => (level.wall_height, flute_length),
        (None, Some(_)) => return None,
    };
    (length > limit + FIT).then_some(length)
}
