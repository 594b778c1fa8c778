//! One side of a part with its regions by cutter: what the SVG, the DXF and the sheet draw.

use oxc_index::IndexVec;

use super::palette::{self, Rgb};
use crate::batch::{Answer, BatchPart};
use crate::geometry::{Circle, Contour, Region};
use crate::part::{Level, Setup, SetupId};
use crate::plan::{OperationKind, level_regions};

/// A region of one feature or terrace.
pub struct Patch {
    /// Its cutter's place in [`Drawing::cutters`]; `None` for what stays.
    pub cutter: Option<usize>,
    pub colour: Rgb,
    pub floor_depth: f64,
    pub region: Region,
    /// The share of a pass over it that it costs.
    pub share: f64,
    pub is_terrace: bool,
}

impl Patch {
    /// Whether it is material that stays on a flat floor or beside a wall, and so is pointed out.
    pub fn is_marked(&self) -> bool {
        self.cutter.is_none() && !self.is_terrace
    }
}

#[derive(Clone)]
pub struct NamedCutter {
    pub diameter: f64,
    pub name: String,
}

pub struct Drawing<'a> {
    pub title: String,
    pub setup: &'a Setup,
    /// The plan's, in order.
    pub cutters: Vec<NamedCutter>,
    /// From the highest floor down.
    pub patches: Vec<Patch>,
    /// The side's features and terraces.
    pub levels: Vec<&'a Level>,
    pub drilled: Vec<Circle>,
}

impl<'a> Drawing<'a> {
    /// One for each side of the part.
    pub fn all(answer: &Answer, part: &'a BatchPart) -> IndexVec<SetupId, Self> {
        let (sliced, plan) = (&part.sliced.part, answer.plan_to_draw(part));
        let cutters: Vec<_> = plan
            .end_mills()
            .map(|(_, tool)| NamedCutter {
                diameter: tool.cutter.diameter,
                name: super::words::own_name(&tool.cutter),
            })
            .collect();
        let blank = |(i, setup): (SetupId, _)| Self {
            title: super::words::setup_title(part, i),
            setup,
            cutters: cutters.clone(),
            patches: Vec::new(),
            levels: Vec::new(),
            drilled: Vec::new(),
        };
        let mut drawings: IndexVec<SetupId, _> =
            sliced.setups.iter_enumerated().map(blank).collect();
        let deepest = sliced.levels.iter().map(|level| level.floor_depth).fold(0.0, f64::max);
        for (level, regions) in sliced.levels.iter().zip(level_regions(part.input(), &plan)) {
            drawings[level.setup].levels.push(level);
            let cuts = regions
                .cuts
                .into_iter()
                .map(|(id, region)| (Some(plan.operations[id].tool.index()), region));
            let all = cuts.chain([(None, regions.rest)]).filter(|(_, region)| !region.is_empty());
            drawings[level.setup].patches.extend(all.map(|(cutter, region)| Patch {
                cutter,
                colour: shaded(cutter, level.floor_depth / deepest),
                floor_depth: level.floor_depth,
                region,
                share: level.share * level.fill,
                is_terrace: level.is_terrace(),
            }));
        }
        for found in answer.drilled(part).into_iter().flatten() {
            drawings[found.setup].drilled.push(found.hole.circle());
        }
        for operation in plan
            .operations_on(part.id)
            .filter(|operation| operation.kind == OperationKind::MillHole)
        {
            let cutter = Some(operation.tool.index());
            drawings[operation.setup].patches.extend(operation.holes(sliced).iter().map(|hole| {
                Patch {
                    cutter,
                    colour: shaded(cutter, 1.0),
                    floor_depth: hole.depth,
                    region: Region::from_iter([Contour::circle(hole.circle())]),
                    share: 1.0,
                    is_terrace: false,
                }
            }));
        }
        drawings
    }
}

/// Shallow floors are paler, so that islands and steps of one colour stand apart.
fn shaded(cutter: Option<usize>, share_of_deepest: f64) -> Rgb {
    let paler =
        |channel: u8| channel + (f64::from(255 - channel) * 0.36 * (1.0 - share_of_deepest)) as u8;
    cutter.map_or(palette::REST, |place| palette::series(place).map(paler))
}
