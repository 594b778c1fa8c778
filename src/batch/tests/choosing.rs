//! The cutters that a machinist would pick, from file to plan.

use std::f64::consts::FRAC_PI_8;

use super::*;
use crate::cutter::Catalogue;
use crate::fixtures::step_text::StepText;
use crate::fixtures::terraces::Outline;
use crate::fixtures::turned::Cavity;
use crate::geometry::Point;
use crate::plan::{Demand, Problem, solve_demands};
use crate::text::Unit;

fn sizes(answer: &Answer) -> Vec<f64> {
    answer.plan.end_mills().map(|(_, tool)| tool.cutter.diameter).collect()
}

fn block() -> Outline {
    rectangle([0.0, 0.0], [100.0, 80.0], 0.0)
}

fn with_cavity(profile: &[[f64; 3]]) -> String {
    let cavity = Cavity { centre: Point::new(50.0, 40.0), profile: profile.to_vec() };
    StepText::default()
        .single_part(|text| text.with_cavities(&[terrace(40.0, &block(), &[])], &[cavity]))
}

/// In a block 40 high.
fn with_pocket(pocket: &Outline, depth: f64) -> String {
    step_text::of_terraces(&[
        terrace(40.0, &block(), &[pocket]),
        terrace(40.0 - depth, pocket, &[]),
    ])
}

fn sharp() -> Outline {
    rectangle([10.0, 10.0], [70.0, 50.0], 0.0)
}

fn largest(answer: &Answer) -> Vec<Option<f64>> {
    answer.finishing_diameters().raw.remove(0).raw
}

#[test]
fn the_walls_choose_the_cutter_and_not_the_flat_between_fillets() {
    // A groove 6 wide with R2 in its bottom, which leaves a flat of 2, about a boss.
    let round = -FRAC_PI_8.tan();
    let groove = [
        [26.0, 40.0, 0.0],
        [26.0, 30.0, round],
        [24.0, 28.0, 0.0],
        [22.0, 28.0, round],
        [20.0, 30.0, 0.0],
        [20.0, 40.0, 0.0],
        [0.0, 40.0, 0.0],
    ];
    let answer = answer_for_text(&with_cavity(&groove), Job::default());
    assert_eq!((sizes(&answer), largest(&answer)), (vec![6.0], vec![Some(6.0)]));
}

#[test]
fn roughing_stops_at_four_fifths() {
    // Sections of Ø28, Ø26, … Ø2, each 1 high: π × (14² + 13² + … + 1²) = 1015π in all.
    let cone = with_cavity(&[[15.0, 40.0, 0.0], [0.0, 25.0, 0.0]]);
    let answer = answer_for_text(&cone, Job::default());
    // Ø20 would take 730π, and Ø16 takes 875π.
    assert_eq!((sizes(&answer), largest(&answer)), (vec![16.0], vec![None]));
    assert_near(answer.accounts.raw[0].milled, 875.0 * PI, 0.1);
    assert!(answer.accounts.raw[0].is_low());
}

#[test]
fn a_floor_tilted_by_a_hair_costs_what_the_level_one_does() {
    for model in [TimeModel::Area, TimeModel::Feeds] {
        let [level, tilted] = [0.0, 0.004].map(|fall| {
            let job = Job { settings: Settings { model, ..Settings::default() }, ..Job::default() };
            let profile = [[30.0, 40.0, 0.0], [30.0, 20.0, 0.0], [0.0, 20.0 - fall, 0.0]];
            answer_for_text(&with_cavity(&profile), job).plan.total_time()
        });
        assert_near(tilted, level, 1e-6);
    }
}

#[test]
fn sharp_corners_may_keep_a_radius_but_slots_still_count() {
    let with_radius = |pocket: &Outline, corner_radius: f64| {
        let settings = Settings { corner_radius, ..Settings::default() };
        answer_for_text(&with_pocket(pocket, 5.0), Job { settings, ..Job::default() })
    };
    let (tight, rounded) = (with_radius(&sharp(), 0.0), with_radius(&sharp(), 3.0));
    assert_eq!((sizes(&tight), sizes(&rounded)), (vec![25.0, 2.0], vec![6.0]));
    assert_eq!((largest(&tight), largest(&rounded)), (vec![Some(2.0)], vec![Some(6.0)]));
    let offer = tight.smallest_cutter_reason().unwrap().corner_radius_savings[0];
    let covered = |radius: f64| 2400.0 - (4.0 - PI) * radius * radius;
    let with_rougher = 20.0 + 0.005 * (covered(12.5) / 12.5 + covered(1.0) - covered(12.5));
    assert_eq!(offer.radius, 1.5);
    assert_near(offer.saving, with_rougher - (10.0 + 0.005 * covered(1.5) / 1.5), 1e-6);

    let mut slotted = sharp();
    slotted
        .splice(2..2, [[70.0, 28.0, 0.0], [90.0, 28.0, 0.0], [90.0, 32.0, 0.0], [70.0, 32.0, 0.0]]);
    assert_eq!(sizes(&with_radius(&slotted, 3.0)), [4.0]);
    assert_eq!(sizes(&with_radius(&rectangle([10.0, 10.0], [70.0, 50.0], 2.0), 3.0)), [4.0]);
}

#[test]
fn the_largest_finisher_is_the_size_that_the_corners_were_drawn_for() {
    for radius in [6.0, 3.175, 7.3] {
        let pocket = rectangle([10.0, 10.0], [70.0, 50.0], radius);
        let answer = answer_for_text(&with_pocket(&pocket, 5.0), Job::default());
        assert_eq!(largest(&answer), [Some(2.0 * radius)]);
    }
}

#[test]
fn a_cutter_that_may_be_too_short_is_pointed_out() {
    let warnings = |depth: f64, preset: Catalogue| {
        let job = Job { cutters: preset.cutters().into(), ..Job::default() };
        answer_for_text(&with_pocket(&sharp(), depth), job).warnings(Unit::Millimetre).join(" ")
    };
    assert_eq!([warnings(12.0, Catalogue::Plain), warnings(6.0, Catalogue::Metric)], ["", ""]);
    assert!(
        warnings(30.0, Catalogue::Plain)
            .starts_with("Ø2 goes 30 mm deep in plate, which is 15 diameters")
    );
    assert!(
        warnings(8.0, Catalogue::Metric)
            .starts_with("Ø2 works along a wall 8 mm tall in plate, with flutes of 6 mm")
    );
    // Ø6 is the smallest of the preset that reaches 30 mm.
    let stays = format!("{:.2} mm² stays uncut", (4.0 - PI) * (9.0 - 1.0));
    assert!(warnings(30.0, Catalogue::Metric).starts_with(&stays));
}

#[test]
fn one_corner_beside_a_slope_asks_for_one_cutter_and_not_one_for_each_depth() {
    // A pocket 28 deep with sharp corners, as terraces every 4 mm would give it.
    let job = Job { cutters: Catalogue::Metric.cutters().into(), ..Job::default() };
    let whole = answer_for_text(&with_pocket(&sharp(), 28.0), job);
    let pocket = &whole.batch.demands.raw[0];
    let terrace = |level: u32| Demand {
        top_depth: f64::from(4 * level),
        floor_depth: f64::from(4 * level + 4),
        pass_fraction: 1.0 / 7.0,
        wall_rest_below: if level < 6 { pocket.wall_rest.clone() } else { Default::default() },
        cavity: Some(0.into()),
        ..pocket.clone()
    };
    let demands = (0..7).map(terrace).collect();
    let plan = solve_demands(&Problem { demands: &demands, ..whole.problem() }).unwrap();
    assert_eq!(
        plan.set.into_iter().map(|i| whole.batch.cutters.raw[i].diameter).collect::<Vec<_>>(),
        [6.0]
    );
}
