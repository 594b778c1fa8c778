//! The wording for drills, finishing tools, the magazine and what to buy.

use super::words;
use crate::batch::{Answer, MilledSize, OtherStep, Purchase, Run};
use crate::cutter::{Cutter, ToolKind};
use crate::text::{Unit, counted, format_number};

/// `drill Ø5`, `chamfer mill Ø6 90°`.
pub fn name(tool: &Cutter, unit: Unit) -> String {
    let angle =
        tool.form.angle().map(|angle| format!(" {}°", format_number(angle, 1))).unwrap_or_default();
    let kind = match tool.form {
        ToolKind::Ball => "ball",
        ToolKind::ChamferMill(_) => "chamfer",
        form => form.name(),
    };
    format!("{kind} {}{angle}", unit.diameter(tool.diameter))
}

/// For a tool as a run numbers it.
pub fn name_at(answer: &Answer, tool: usize, unit: Unit) -> String {
    match answer.plan.steps.get(tool) {
        Some(step) => words::short_name(&answer.batch, step.cutter, unit),
        None => name(&answer.tools.others[tool - answer.plan.steps.len()].tool, unit),
    }
}

/// What the shop calls it, or that it has none.
pub fn own_name(step: &OtherStep) -> String {
    if step.is_listed { words::own_name(&step.tool) } else { "not in the list".to_owned() }
}

/// `12 holes`.
pub fn work(step: &OtherStep) -> String {
    counted(step.count as usize, if step.tool.form == ToolKind::Drill { "hole" } else { "face" })
}

/// Whether its time comes from length and area alone.
pub fn is_rough(step: &OtherStep) -> bool {
    step.tool.form != ToolKind::Drill
}

/// `0.4 min`, or `rough 0.4 min`.
pub fn cutting_time(step: &OtherStep) -> String {
    format!("{}{}", if is_rough(step) { "rough " } else { "" }, words::minutes(step.cutting_time))
}

/// `4 cutters`, or `9 tools`.
pub fn count(answer: &Answer) -> String {
    let (end_mills, others) = (answer.plan.steps.len(), answer.tools.others.len());
    counted(end_mills + others, if others == 0 { "cutter" } else { "tool" })
}

pub fn milled(answer: &Answer, size: &MilledSize, unit: Unit) -> String {
    format!(
        "{} mills {} of {} in {}. A drill would take {}, with its loading.",
        words::short_name(&answer.batch, size.cutter, unit),
        counted(size.count as usize, "hole"),
        unit.diameter(size.diameter),
        words::minutes(size.split.total()),
        words::minutes(size.drill_time)
    )
}

/// Names the tools that the plan counts on and the list lacks; `None` if there are none.
pub fn missing(answer: &Answer, unit: Unit) -> Option<String> {
    let is_too_short = |tool: &Cutter| {
        let mut listed = answer.batch.other_tools.iter().flatten();
        listed.any(|own| {
            own.form == tool.form
                && own.is_available()
                && (own.diameter - tool.diameter).abs() < 0.03
        })
    };
    let named = |step: &OtherStep| {
        format!(
            "{}{}",
            if is_too_short(&step.tool) { "a longer " } else { "" },
            name(&step.tool, unit)
        )
    };
    let names: Vec<_> =
        answer.tools.others.iter().filter(|step| !step.is_listed).map(named).collect();
    (!names.is_empty()).then(|| {
        format!(
            "Missing from the tool list, and planned with typical figures: {}.",
            names.join(", ")
        )
    })
}

pub fn loadings(run: &Run) -> String {
    let (loadings, slots) =
        (run.schedule.loadings(), run.schedule.turns.first().map_or(0, |turn| turn.slots.len()));
    let proof = match run.schedule.bound {
        bound if bound >= loadings => "No order takes fewer.".to_owned(),
        bound => format!("No order takes fewer than {bound}."),
    };
    format!(
        "In {}, this order takes {}. {proof}",
        counted(slots, "slot"),
        counted(loadings, "loading")
    )
}

/// For each turn: its setup, what to unload before it, and what to load.
pub fn turns(answer: &Answer, run: &Run, unit: Unit) -> Vec<[String; 3]> {
    let names = |tools: &[usize]| match tools {
        [] => "–".to_owned(),
        _ => tools.iter().map(|&tool| name_at(answer, tool, unit)).collect::<Vec<_>>().join(", "),
    };
    let row = |turn: &crate::plan::magazine::Turn| {
        let (id, setup) = run.places[turn.setup];
        let title = answer.batch.part_at(id).map(|part| words::setup_title(part, setup));
        [title.unwrap_or_default(), names(&turn.unload), names(&turn.load)]
    };
    run.schedule.turns.iter().map(row).collect()
}

pub fn purchase(purchase: &Purchase, unit: Unit) -> String {
    let Purchase { cutter, saving, volume } = purchase;
    let tool = format!(
        "{} with {} of reach",
        unit.diameter(cutter.diameter),
        unit.length(cutter.reach.unwrap_or(0.0))
    );
    let more = format!("remove {} that no cutter of the list can", unit.volume(*volume));
    match (*saving > 0.05, *volume > 1.0) {
        (true, true) => format!("{tool} would save {}, and {more}.", words::minutes(*saving)),
        (true, false) => format!("{tool} would save {}.", words::minutes(*saving)),
        (false, _) => {
            format!("{tool} would {more}, in {} more.", words::minutes((-saving).max(0.0)))
        }
    }
}
