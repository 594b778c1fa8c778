//! What the best plan would gain or lose with one tool more or less, against formulas.

use super::tool_list::{hole, job, plate, pocket, tool};
use super::*;
use crate::cutter::{Choice, ToolKind};
use crate::plan::{Alternative, Candidate, ReassignedWork};
use crate::report::why;
use crate::text::Unit;

const K: f64 = 0.005;

fn find(answer: &Answer, kind: ToolKind, diameter: f64) -> &Candidate {
    let mut tools = answer.candidates().iter();
    tools.find(|tool| (tool.cutter.kind, tool.cutter.diameter) == (kind, diameter)).unwrap()
}

fn alternative(answer: &Answer, kind: ToolKind, diameter: f64) -> Alternative {
    answer.why(find(answer, kind, diameter)).alternative.unwrap()
}

fn diameters(tools: &[Candidate]) -> Vec<f64> {
    tools.iter().map(|tool| tool.cutter.diameter).collect()
}

/// Ten round pockets of Ø40, which Ø20, Ø10 and Ø4 can each make alone.
fn round_pockets(change: impl FnOnce(&mut Job)) -> Answer {
    let mut job = job(&[20.0, 10.0, 4.0].map(Cutter::new));
    change(&mut job);
    answer_for_entry(&plate(&[pocket(0.0)]), job, |entry| entry.quantity = 10)
}

#[test]
fn without_a_cutter_its_work_moves_to_the_next_best() {
    let other = alternative(&round_pockets(|_| {}), ToolKind::Flat, 20.0);
    assert_near(other.extra_time, 10.0 * K * 400.0 * PI * (1.0 / 5.0 - 1.0 / 10.0), 1e-6);
    assert_eq!((diameters(&other.added), other.reassignments.len()), (vec![10.0], 1));
    assert_eq!(
        [diameters(&other.reassignments[0].from), diameters(&other.reassignments[0].to)],
        [[20.0], [10.0]]
    );
}

#[test]
fn a_cutter_that_is_out_would_replace_another_or_stay_idle() {
    let answer = round_pockets(|_| {});
    assert_eq!(diameters(&alternative(&answer, ToolKind::Flat, 10.0).dropped), [20.0]);
    // Ø4 alone would take 25 minutes longer than Ø20, which is more than a loading.
    let idle = answer.why(find(&answer, ToolKind::Flat, 4.0));
    assert_eq!(
        why::sentences(&answer, &idle, Unit::Millimetre),
        ["With Ø4, the best plan takes 26.3 min, which is 10 min more.", "It would get no work."]
    );
}

#[test]
fn a_cutter_that_is_forced_out_shows_what_it_would_gain() {
    let answer = round_pockets(|job| job.cutters.raw[0].choice = Choice::ForcedOut);
    let other = alternative(&answer, ToolKind::Flat, 20.0);
    assert_near(other.extra_time, -10.0 * K * 400.0 * PI * (1.0 / 5.0 - 1.0 / 10.0), 1e-6);
}

#[test]
fn a_typical_drill_is_explained_in_the_set_and_out_of_it() {
    let answer =
        answer_for_text(&plate(&[pocket(0.0), hole(8.0), hole(3.0)]), job(&[Cutter::new(6.0)]));
    let with_drill = alternative(&answer, ToolKind::Drill, 8.0);
    let milled = &answer.plan.milled_sizes[0];
    assert_near(
        with_drill.extra_time,
        milled.drill_time - answer.plan.usage_for(milled).minutes(),
        1e-9,
    );
    assert_eq!(with_drill.reassignments[0].work, ReassignedWork::Holes { count: 1, diameter: 8.0 });

    let needed = answer.why(find(&answer, ToolKind::Drill, 3.0));
    assert!(
        why::sentences(&answer, &needed, Unit::Millimetre)[0]
            .ends_with("but leaves some work undone.")
    );
    let moved = &needed.alternative.as_ref().unwrap().reassignments[0];
    assert_eq!(
        why::cells(&answer, moved, Unit::Millimetre),
        ["plate", "1 × Ø3", "drill Ø3", "no tool"]
    );
}

#[test]
fn without_its_bull_nose_a_fillet_goes_to_a_ball() {
    let list = [Cutter::new(12.0), tool(ToolKind::BullNose(2.0), 12.0)];
    let other = alternative(
        &answer_for_text(&plate(&[pocket(2.0)]), job(&list)),
        ToolKind::BullNose(2.0),
        12.0,
    );
    let fillet =
        other.reassignments.iter().find(|moved| moved.work == ReassignedWork::Faces(1)).unwrap();
    assert_eq!(
        [fillet.from[0].cutter.kind, fillet.to[0].cutter.kind],
        [ToolKind::BullNose(2.0), ToolKind::Ball]
    );
    assert!(other.extra_time > 10.0);
}
