//! A drill for each size of hole, unless an end mill that is loaded anyway makes it sooner.

use std::f64::consts::PI;

use super::{OtherStep, Place};
use crate::batch::Batch;
use crate::cutter::{Cutter, ToolKind};
use crate::part::{Drilling, Hole, Setup};
use crate::plan::{CutterId, Plan, Problem, Settings};
use crate::toolpath::{Move, TimeBreakdown, holes};

/// A drill suits a hole that differs from it by this much, in mm. That is a listed size's rounding.
const SAME_DRILL: f64 = 0.03;
/// An end mill with no stated length is not sent deeper into a hole than this many diameters.
const USUAL_REACH: f64 = 6.0;

/// The holes of one size, which an end mill makes on a helix.
#[derive(Clone, Debug)]
pub struct MilledSize {
    pub diameter: f64,
    pub cutter: CutterId,
    /// On all pieces.
    pub count: u64,
    pub split: TimeBreakdown,
    /// The minutes that a drill would take, with its loading.
    pub drill_time: f64,
    pub(super) places: Vec<Place>,
}

impl MilledSize {
    pub(in crate::batch) fn moves(&self, setup: &Setup, problem: &Problem) -> Vec<Move> {
        let own: Vec<_> = setup
            .drilled
            .iter()
            .filter(|hole| Drilling::is_same_size(hole.diameter, self.diameter))
            .collect();
        let tool = problem.settings.tool(&problem.cutters[self.cutter]);
        holes::milling(&own, &tool, setup.stock.bounds().centre(), &problem.settings.machine)
    }
}

/// The holes of one size in one setup.
struct Pattern<'a> {
    place: Place,
    pieces: u32,
    setup: &'a Setup,
    holes: Vec<&'a Hole>,
}

pub fn plan(batch: &Batch, problem: &Problem, plan: &Plan) -> (Vec<OtherStep>, Vec<MilledSize>) {
    let mut patterns = Vec::new();
    for (id, part) in batch.included() {
        for (setup_id, setup) in part.sliced.part.setups.iter_enumerated() {
            for size in
                setup.drilled.chunk_by(|a, b| Drilling::is_same_size(a.diameter, b.diameter))
            {
                patterns.push(Pattern {
                    place: (id, setup_id),
                    pieces: part.entry.quantity,
                    setup,
                    holes: size.iter().collect(),
                });
            }
        }
    }
    let size = |pattern: &Pattern| pattern.holes[0].diameter;
    patterns.sort_by(|a, b| size(a).total_cmp(&size(b)));

    let (mut drills, mut milled, settings) =
        (Vec::<OtherStep>::new(), Vec::new(), problem.settings);
    for alike in patterns.chunk_by(|a, b| Drilling::is_same_size(size(a), size(b))) {
        let (diameter, holes) =
            (size(&alike[0]), || alike.iter().flat_map(|pattern| &pattern.holes));
        let length = holes().map(|hole| hole.depth - hole.mouth.depth).fold(0.0, f64::max);
        let suits = |tool: &&Cutter| {
            tool.form == ToolKind::Drill
                && tool.is_available()
                && (tool.diameter - diameter).abs() <= SAME_DRILL
                && tool.reaches(length)
        };
        let cost =
            |tool: &Cutter| (tool.diameter - diameter).abs() + settings.total_loading(tool, 0.0);
        let listed = batch
            .other_tools
            .iter()
            .flatten()
            .filter(suits)
            .min_by(|a, b| cost(a).total_cmp(&cost(b)));
        let tool = listed.cloned().unwrap_or_else(|| Cutter {
            form: ToolKind::Drill,
            ..Cutter::new(usual_size(diameter))
        });
        let split_of = |moves: &dyn Fn(&Pattern) -> Vec<Move>| {
            let mut sum = TimeBreakdown::default();
            for pattern in alike {
                sum += TimeBreakdown::of(&moves(pattern), &settings.machine)
                    * f64::from(pattern.pieces);
            }
            sum
        };
        let feed = feed(&tool, settings);
        let cutting_time = split_of(&|one| {
            holes::drilling(
                &one.holes,
                tool.tip(),
                feed,
                one.setup.stock.bounds().centre(),
                &settings.machine,
            )
        })
        .total();
        let count = alike.iter().map(|one| one.holes.len() as u64 * u64::from(one.pieces)).sum();
        let places: Vec<_> = alike.iter().map(|one| one.place).collect();

        // Sizes a hair apart share a drill, which is then loaded anyway.
        let known = drills.last_mut().filter(|known| known.tool == tool);
        let drill_time = cutting_time
            + if known.is_some() { 0.0 } else { settings.total_loading(&tool, cutting_time) };
        let is_overruled =
            settings.drilled_sizes.iter().any(|&own| (own - diameter).abs() <= SAME_DRILL);
        let able = plan.cutters().into_iter().filter(|&id| {
            !is_overruled && holes().all(|hole| can_mill(&problem.cutters[id], hole))
        });
        let by_cutter = able.map(|cutter| {
            let mut size = MilledSize {
                diameter,
                cutter,
                count,
                split: TimeBreakdown::default(),
                drill_time,
                places: places.clone(),
            };
            size.split = split_of(&|one| size.moves(one.setup, problem));
            size
        });
        match (by_cutter.min_by(|a, b| a.split.total().total_cmp(&b.split.total())), known) {
            (Some(size), _) if size.split.total() < drill_time => milled.push(size),
            (_, Some(known)) => {
                (known.count, known.cutting_time) =
                    (known.count + count, known.cutting_time + cutting_time);
                known.places.extend(places);
            }
            _ => drills.push(OtherStep {
                tool,
                is_listed: listed.is_some(),
                count,
                cutting_time,
                loading_time: 0.0,
                places,
            }),
        }
    }
    (drills, milled)
}

/// A hole drawn as 3.01 or 4.98 is made by the drill of the nearest tenth. An inch size stays.
fn usual_size(diameter: f64) -> f64 {
    let tenth = (diameter * 10.0).round() / 10.0;
    let is_inch_size = (diameter * 64.0 / 25.4 - (diameter * 64.0 / 25.4).round()).abs() < 0.005;
    if tenth > 0.0 && (tenth - diameter).abs() < 0.021 && !is_inch_size { tenth } else { diameter }
}

/// It needs room for a helix.
fn can_mill(cutter: &Cutter, hole: &Hole) -> bool {
    let depth = hole.depth + cutter.tip().corner_radius;
    hole.is_plain()
        && cutter.diameter <= 0.9 * hole.diameter
        && (hole.is_through || cutter.form == ToolKind::Flat)
        && cutter
            .depth_limit()
            .map_or(depth <= USUAL_REACH * cutter.diameter, |_| cutter.reaches(depth))
}

/// Down into metal, in mm/min. With no figures of its own, a drill or a countersink runs at two
/// fifths of an end mill's surface speed, on two lips.
pub fn feed(tool: &Cutter, settings: &Settings) -> f64 {
    let (material, limit) = (&settings.machining.material, settings.machining.spindle_limit);
    let own = tool.feeds_in(material);
    let wanted = own.spindle_speed.unwrap_or(400.0 * material.speed / (PI * tool.diameter));
    let per_turn = match own.plunge_feed.or(own.feed) {
        Some(feed) => feed / own.spindle_speed.unwrap_or(wanted.min(limit)),
        None => 2.0 * own.chip_load.unwrap_or(material.chip_load_ratio * tool.diameter),
    };
    per_turn * wanted.min(limit)
}
