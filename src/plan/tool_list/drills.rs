//! A drill for each size of hole, unless an end mill that is loaded anyway makes it sooner.

use std::f64::consts::PI;
use std::ops::Range;

use crate::cutter::{Cutter, ToolKind};
use crate::part::{Drilling, Hole, SetupId};
use crate::plan::operations::Draft;
use crate::plan::{
    Input, InputPart, MilledSize, Operation, OperationKind, Settings, Target, ToolId, Usage,
};
use crate::toolpath::{TimeBreakdown, drill};
use crate::tuning::tools::{MAX_HELIX_CUTTER_RATIO, SAME_DRILL, USUAL_REACH};

/// The holes of one size in one setup.
struct Pattern<'a> {
    part: InputPart<'a>,
    setup: SetupId,
    /// Among the setup's drilled holes.
    range: Range<usize>,
}

impl<'a> Pattern<'a> {
    fn holes(&self) -> &'a [Hole] {
        &self.part.sliced.setups[self.setup].drilled[self.range.clone()]
    }

    fn diameter(&self) -> f64 {
        self.holes()[0].diameter
    }
}

/// Adds an operation for each size of hole in each setup, and the drills that these need.
pub fn add(draft: &mut Draft) {
    let patterns = patterns(draft.input);
    for size in patterns.chunk_by(|a, b| Drilling::is_same_size(a.diameter(), b.diameter())) {
        add_size(draft, size);
    }
}

/// Smallest first.
fn patterns<'a>(input: &Input<'a>) -> Vec<Pattern<'a>> {
    let mut patterns = Vec::new();
    for &part in &input.parts {
        for (id, setup) in part.sliced.setups.iter_enumerated() {
            let mut start = 0;
            for size in
                setup.drilled.chunk_by(|a, b| Drilling::is_same_size(a.diameter, b.diameter))
            {
                patterns.push(Pattern { part, setup: id, range: start..start + size.len() });
                start += size.len();
            }
        }
    }
    patterns.sort_by(|a, b| a.diameter().total_cmp(&b.diameter()));
    patterns
}

fn add_size(draft: &mut Draft, size: &[Pattern]) {
    let (settings, diameter) = (draft.problem.settings, size[0].diameter());
    let listed = listed_drill(draft.input, settings, size);
    let drill = listed
        .cloned()
        .unwrap_or_else(|| Cutter { kind: ToolKind::Drill, ..Cutter::new(usual_size(diameter)) });
    // Sizes a hair apart share a drill, which is then loaded anyway.
    let loaded = draft.last_tool_if(&drill);
    let tool = loaded.unwrap_or(draft.next_tool());
    let drilling = operations(size, OperationKind::Drill, tool, &drill, settings);
    let mut drill_time = Usage::of(&drilling).minutes();
    if loaded.is_none() {
        drill_time += settings.total_loading(&drill, drill_time);
    }
    match quickest_milling(draft, size) {
        Some(milling) if Usage::of(&milling).minutes() < drill_time => {
            let cutter = draft.end_mills[milling[0].tool.index()];
            draft.milled_sizes.push(MilledSize { diameter, cutter, drill_time });
            draft.operations.extend(milling);
        }
        _ => {
            if loaded.is_none() {
                draft.add_tool(drill, listed.is_some());
            }
            draft.operations.extend(drilling);
        }
    }
}

/// The drill of the tool list that is nearest in size and quickest to load, if one is long enough.
fn listed_drill<'a>(
    input: &Input<'a>,
    settings: &Settings,
    size: &[Pattern],
) -> Option<&'a Cutter> {
    let diameter = size[0].diameter();
    let holes = size.iter().flat_map(Pattern::holes);
    let length = holes.map(|hole| hole.depth - hole.countersink.depth).fold(0.0, f64::max);
    let suitable = input.listed_others().filter(|tool| {
        tool.kind == ToolKind::Drill
            && tool.is_available()
            && (tool.diameter - diameter).abs() <= SAME_DRILL
            && tool.reaches(length)
    });
    let ranked = suitable
        .map(|tool| (tool, (tool.diameter - diameter).abs() + settings.total_loading(tool, 0.0)));
    ranked.min_by(|a, b| a.1.total_cmp(&b.1)).map(|(tool, _)| tool)
}

/// The operations of the end mill that makes a size soonest. `None` if none of the plan can, or the
/// planner wants it drilled.
fn quickest_milling(draft: &Draft, size: &[Pattern]) -> Option<Vec<Operation>> {
    let settings = draft.problem.settings;
    if settings
        .drilled_sizes
        .iter()
        .any(|drilled| (drilled - size[0].diameter()).abs() <= SAME_DRILL)
    {
        return None;
    }
    let mut ways = Vec::new();
    for (index, &id) in draft.end_mills.iter().enumerate() {
        let cutter = &draft.problem.cutters[id];
        if size.iter().flat_map(Pattern::holes).all(|hole| can_mill(cutter, hole)) {
            ways.push(operations(
                size,
                OperationKind::MillHole,
                ToolId::new(index),
                cutter,
                settings,
            ));
        }
    }
    ways.into_iter().min_by(|a, b| Usage::of(a).minutes().total_cmp(&Usage::of(b).minutes()))
}

/// One operation for each pattern, timed from its moves.
fn operations(
    size: &[Pattern],
    kind: OperationKind,
    tool: ToolId,
    cutter: &Cutter,
    settings: &Settings,
) -> Vec<Operation> {
    let (machine, tip) = (&settings.machine, cutter.tip());
    let mut operations = Vec::new();
    for pattern in size {
        let park = pattern.part.sliced.setups[pattern.setup].stock.bounds().centre();
        let moves = match kind {
            OperationKind::Drill => {
                drill::drilling(pattern.holes(), tip, feed(cutter, settings), park, machine)
            }
            _ => drill::milling(pattern.holes(), &settings.tool(cutter), park, machine),
        };
        let target = Target::Holes { diameter: size[0].diameter(), holes: pattern.range.clone() };
        operations.push(Operation {
            depth: pattern
                .holes()
                .iter()
                .map(|hole| drill::tip_depth(hole, tip))
                .fold(0.0, f64::max),
            time: TimeBreakdown::of(&moves, machine) * f64::from(pattern.part.quantity),
            ..Operation::new(pattern.part, pattern.setup, tool, kind, target)
        });
    }
    operations
}

/// A hole drawn as 3.01 or 4.98 is made by the drill of the nearest tenth. An inch size stays.
fn usual_size(diameter: f64) -> f64 {
    let tenth = (diameter * 10.0).round() / 10.0;
    let is_inch_size = (diameter * 64.0 / 25.4 - (diameter * 64.0 / 25.4).round()).abs() < 0.005;
    if tenth > 0.0 && (tenth - diameter).abs() < 0.021 && !is_inch_size { tenth } else { diameter }
}

/// An end mill needs room for a helix and enough reach. A blind hole also needs a sharp corner.
fn can_mill(cutter: &Cutter, hole: &Hole) -> bool {
    let depth = drill::tip_depth(hole, cutter.tip());
    hole.is_millable()
        && cutter.diameter <= MAX_HELIX_CUTTER_RATIO * hole.diameter
        && (hole.is_through || cutter.tip().height() == 0.0)
        && cutter
            .depth_limit()
            .map_or(depth <= USUAL_REACH * cutter.diameter, |_| cutter.reaches(depth))
}

/// Down into metal, in mm/min. With no figures of its own, a drill or a countersink runs at two
/// fifths of an end mill's surface speed, on two lips.
pub fn feed(tool: &Cutter, settings: &Settings) -> f64 {
    let (material, limit) = (&settings.machining.material, settings.machining.spindle_limit);
    let own = tool.feeds_in(material);
    let wanted = own.spindle_speed.unwrap_or(400.0 * material.surface_speed / (PI * tool.diameter));
    let per_turn = match own.plunge_feed.or(own.feed) {
        Some(feed) => feed / own.spindle_speed.unwrap_or(wanted.min(limit)),
        None => 2.0 * own.chip_load.unwrap_or(material.chip_load_ratio * tool.diameter),
    };
    per_turn * wanted.min(limit)
}
