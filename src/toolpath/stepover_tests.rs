//! Stepovers above the radius, and constant-engagement clearing at a light one.

use std::f64::consts::TAU;

use rayon::prelude::*;

use super::tests::{
    assert_carves_what_is_planned, by_paths_with, cut_length, moves, plate, random_part,
    with_pocket,
};
use super::{Motion, Move};
use crate::batch::Answer;
use crate::fixtures::step_text::of_terraces;
use crate::fixtures::terraces::{circle, rectangle, terrace};
use crate::geometry::Point;
use crate::plan::Machining;

/// The stepover and the stepdown are in diameters.
fn with_steps(text: &str, diameters: &[f64], stepover: f64, stepdown: f64) -> Answer {
    by_paths_with(text, diameters, Machining { stepover, stepdown, ..Machining::default() })
}

#[test]
fn a_wide_stepover_leaves_no_cusps_in_random_pockets_and_around_bosses() {
    (0..36_u64).into_par_iter().for_each(|seed| {
        let diameters = [[12.0, 3.0], [8.0, 4.0], [6.0, 5.0]][seed as usize / 2 % 3];
        let stepover = [0.6, 0.8, 1.0][seed as usize / 6 % 3];
        let answer = with_steps(&random_part(seed), &diameters, stepover, 0.5);
        assert_carves_what_is_planned(&answer, &format!("seed {seed}"));
    });
}

#[test]
fn a_wide_stepover_is_used_and_each_cusp_takes_a_short_detour() {
    let answer = with_steps(
        &with_pocket(&rectangle([-35.0, -35.0], [35.0, 35.0], 0.0), 2.0),
        &[10.0],
        0.9,
        0.5,
    );
    assert_carves_what_is_planned(&answer, "square");
    // Squares of 60, 42, 24 and 6 mm, with links of 9 mm. Each of the 12 cusps may add one diameter.
    let rings = 4.0 * (60.0 + 42.0 + 24.0 + 6.0) + 3.0 * 9.0;
    let length = cut_length(&moves(&answer)[0]);
    assert!((rings..rings + 12.0 * 10.0).contains(&length), "{length}");
}

/// The greatest angle of the cutter's edge that is in metal, in degrees, on the moves at one depth.
fn greatest_engagement(run: &[Move], depth: f64, radius: f64) -> f64 {
    let at_depth = run.iter().filter(|step| step.from_depth == depth && step.to_depth == depth);
    let path: Vec<_> = at_depth.map(|step| step.path).collect();
    // The first two half circles only flatten the floor of the helix.
    let angles = (2..path.len()).into_par_iter().map(|index| {
        let before: Vec<_> =
            path[..index].iter().copied().chain([path[index].between(0.0, 0.5)]).collect();
        let edge = (0..180).map(|step| {
            path[index].middle() + Point::from_angle(TAU * f64::from(step) / 180.0) * radius
        });
        let in_metal = edge.filter(|&point| {
            !before.iter().rev().any(|element| element.is_within(point, radius - 1e-6))
        });
        let ahead = path[index].chord();
        2.0 * in_metal.filter(|&point| (point - path[index].middle()).dot(ahead) > 0.0).count()
            as f64
    });
    angles.reduce(|| 0.0, f64::max)
}

/// Clears a pocket 18 deep with Ø4 at a stepover of 0.6, and asserts that this takes one stepdown and no slot.
/// Returns the greatest engagement and that of a straight cut, in degrees.
fn engagement_in_one_stepdown(text: &str, name: &str) -> (f64, f64) {
    let answer = with_steps(text, &[4.0], 0.15, 4.5);
    assert_carves_what_is_planned(&answer, name);
    let run = moves(&answer).remove(0);
    let mut cuts = run.iter().filter(|step| matches!(step.motion, Motion::Cut | Motion::Slot));
    assert!(cuts.all(|step| step.motion == Motion::Cut && step.to_depth == 18.0));
    // On a straight cut, a stepover s engages acos(1 - s / r) of the edge.
    let straight = (1.0 - 0.6 / 2.0_f64).acos().to_degrees();
    (greatest_engagement(&run, 18.0, 2.0), straight)
}

#[test]
fn a_deep_pocket_is_cleared_at_the_whole_stepdown_with_constant_engagement() {
    let pocket = rectangle([-18.0, -15.0], [18.0, 15.0], 6.0);
    let (greatest, straight) = engagement_in_one_stepdown(&with_pocket(&pocket, 18.0), "pocket");
    assert!((0.8 * straight..straight + 4.0).contains(&greatest), "{greatest} and {straight}");
}

#[test]
fn constant_engagement_goes_round_an_island() {
    let (pocket, island) = (rectangle([-18.0, -15.0], [18.0, 15.0], 6.0), circle(2.0, 0.0, 8.0));
    let text = of_terraces(&[
        terrace(20.0, &plate(), &[&pocket]),
        terrace(2.0, &pocket, &[&island]),
        terrace(20.0, &island, &[]),
    ]);
    let (greatest, straight) = engagement_in_one_stepdown(&text, "island");
    assert!(greatest < straight + 4.0, "{greatest} and {straight}");
}

#[test]
fn a_cutter_for_light_cuts_takes_no_slot_deeper_than_its_diameter() {
    let answer = with_steps(
        &with_pocket(&rectangle([-35.0, -3.0], [35.0, 3.0], 3.0), 18.0),
        &[6.0],
        0.15,
        3.0,
    );
    assert_carves_what_is_planned(&answer, "slot");
    // The cutter passes the middle of the slot at least once for each 6 mm of depth.
    let run = moves(&answer).remove(0);
    let mut depth = 0.0;
    for step in run
        .iter()
        .filter(|step| step.motion != Motion::Rapid && step.path.is_within(Point::ZERO, 0.01))
    {
        let reached = step.from_depth
            + (step.to_depth - step.from_depth) * step.path.fraction_at(Point::ZERO);
        assert!(reached - depth < 6.001, "{reached} after {depth}");
        depth = reached;
    }
    assert_eq!(depth, 18.0);
}

#[test]
fn a_cutter_for_light_cuts_takes_an_outside_wall_at_its_whole_stepdown() {
    let boss = circle(0.0, 0.0, 70.0);
    let text = of_terraces(&[terrace(2.0, &plate(), &[&boss]), terrace(20.0, &boss, &[])]);
    let answer = with_steps(&text, &[6.0], 0.15, 3.0);
    assert_carves_what_is_planned(&answer, "boss");
    let run = moves(&answer).remove(0);
    assert!(run.iter().filter(|step| step.motion == Motion::Cut).all(|step| step.to_depth == 18.0));
}

#[test]
fn random_pockets_are_cleared_at_a_light_stepover_with_no_gouge() {
    (0..12_u64).into_par_iter().for_each(|seed| {
        let answer = with_steps(&random_part(2 * seed), &[1.5], 0.25, 5.0);
        assert_carves_what_is_planned(&answer, &format!("seed {seed}"));
    });
}
