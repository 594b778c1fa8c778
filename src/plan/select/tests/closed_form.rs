//! Small cases whose answers follow from the formulas.

use std::f64::consts::PI;

use oxc_index::index_vec;

use super::random::Case;
use super::{Selection, assert_close, cutters_of, ranges, select};
use crate::cutter::*;
use crate::plan::*;
use crate::text::Unit;

const K: f64 = 0.005;

/// Ø20 and Ø4 on a wide pocket with tight corners (part 0) and a plain one (part 1).
fn two_parts() -> Case {
    let demand =
        |part, coverable: [f64; 2]| Demand::upright(part, 1, [0.0, 10.0], coverable.into());
    Case {
        cutters: index_vec![Cutter::new(20.0), Cutter::new(4.0)],
        demands: index_vec![demand(0, [9000.0, 9100.0]), demand(1, [3000.0, 3000.0])],
        settings: Settings::default(),
    }
}

#[test]
fn the_large_cutter_pays_until_loading_costs_what_it_saves() {
    let case = two_parts();
    let plan = select(&case.problem()).unwrap();
    assert_close(plan.time, 20.0 + K * (12_000.0 / 10.0 + 100.0 / 2.0));
    let spans = ranges(&case.problem(), 60.0).unwrap();
    assert_eq!(spans.iter().map(cutters_of).collect::<Vec<_>>(), [vec![0, 1], vec![1]]);
    assert_close(spans[0].to, K * 12_000.0 * (1.0 / 2.0 - 1.0 / 10.0));
}

#[test]
fn tight_corners_force_the_small_cutter() {
    let case = two_parts();
    let best = select(&case.problem()).unwrap();
    let found = explain_smallest_cutter(&case.problem(), &best.cutters, best.time, &|changed| {
        Some(select(changed).ok()?.time)
    })
    .unwrap();
    assert_eq!([found.smallest, found.next_larger], [1, 0]);
    assert_eq!(
        found.limiting_levels,
        [LimitingLevel { demand: 0.into(), area: 100.0, too_deep: false }]
    );
    assert_close(found.saving, 10.0 + K * 100.0 * (1.0 / 2.0 - 1.0 / 10.0));
}

#[test]
fn a_short_cutter_leaves_deep_corners_and_an_exact_reach_does_not() {
    let mut case = two_parts();
    case.demands.raw[0].quantity = 3;
    case.cutters.raw[1].flute_length = Some(9.9);
    let plan = select(&case.problem()).unwrap();
    let rest = case.problem().rest_area(&plan.cutters, &case.demands.raw[0]);
    assert_eq!((plan.cutters, rest.too_deep), (vec![0.into()], 100.0));
    case.cutters.raw[1].reach = Some(10.0);
    let set = select(&case.problem()).unwrap().cutters;
    assert_eq!(case.problem().rest_area(&set, &case.demands.raw[0]), RestArea::default());
}

#[test]
fn nothing_to_cut_takes_no_cutter() {
    let case = Case { demands: index_vec![], ..two_parts() };
    assert_eq!(select(&case.problem()), Ok(Selection::default()));
}

#[test]
fn feeds_follow_from_the_material_and_the_spindle() {
    let settings = Settings { model: TimeModel::Feeds, ..Settings::default() };
    let rate = |cutter: Cutter, height| rate_calculation(&cutter, &settings, height).rate();
    let feed = 270_000.0 / (PI * 10.0) * 3.0 * 0.08;
    assert_close(1.0 / rate(Cutter::new(10.0), 10.0), 4.0 * feed / 2.0);
    assert_close(1.0 / rate(Cutter::new(10.0), 10.1), 4.0 * feed / 3.0);
    assert_close(1.0 / rate(Cutter::new(2.0), 1.0), 0.8 * 12_000.0 * 3.0 * 0.016);
    let feeds = Feeds { feed: Some(1000.0), spindle_speed: Some(24_000.0), ..Feeds::default() };
    let with_feeds = Cutter { feeds, ..Cutter::new(10.0) };
    assert_close(1.0 / rate(with_feeds.clone(), 1.0), 4.0 * 500.0);
    assert!(
        rate_calculation(&with_feeds, &settings, 1.0)
            .sentence(Unit::Millimetre)
            .contains("500 mm/min")
    );
}

#[test]
fn each_worn_cutter_is_reloaded_but_not_the_last() {
    let mut case = two_parts();
    case.settings.model = TimeModel::Feeds;
    case.demands.raw.remove(0);
    case.cutters.raw[0] =
        Cutter { feeds: Feeds::with_feed(12.5), loaded: true, ..Cutter::new(20.0) };
    case.cutters.raw[1].choice = Choice::ForcedOut;
    let minutes = 3000.0 / (8.0 * 12.5);
    for (life, reloads) in [(minutes, 0), (minutes / 3.0, 2), (minutes / 3.1, 3)] {
        case.cutters.raw[0].tool_life = Some(life);
        let plan = select(&case.problem()).unwrap();
        assert_close(plan.time, minutes + 10.0 * f64::from(reloads));
    }
}

#[test]
fn bad_input_is_named() {
    type Spoil = fn(&mut Case);
    let faults: [(Spoil, &str); 7] = [
        (|case| case.settings.loading_time = -1.0, "loading time must be zero or more"),
        (|case| case.settings.k = f64::NAN, "factor k"),
        (|case| case.settings.k = 1e308, "factor k must be from 0 to"),
        (|case| case.cutters.raw[1].diameter = 0.0, "cutter 2 of the list: the diameter"),
        (|case| case.cutters.reverse(), "largest first"),
        (|case| case.demands.raw[0].coverable.reverse(), "feature 1"),
        (|case| case.settings.magazine = Some(0), "magazine"),
    ];
    for (spoil, words) in faults {
        let mut case = two_parts();
        spoil(&mut case);
        assert!(select(&case.problem()).unwrap_err().to_string().contains(words), "{words}");
    }
}

#[test]
fn presets_are_sorted_and_named() {
    for preset in Catalogue::ALL {
        assert!(preset.cutters().is_sorted_by(|a, b| a.diameter > b.diameter));
    }
    assert!(Catalogue::Inch.cutters().iter().any(|c| c.name == "3/8\"" && c.diameter == 9.525));
    assert_eq!(Catalogue::Paper.cutters()[9].radius(), 2.5);
}

#[test]
fn roughing_leaves_a_fifth_of_a_small_cavity_with_slopes_and_five_cubic_centimetres_of_a_large_one()
{
    // The cavities are 10 deep. Ø4 covers all of the area, and Ø20 leaves some.
    for (area, left, needs_small_cutter) in [
        (1000.0, 190.0, false),
        (1000.0, 210.0, true),
        (9000.0, 490.0, false),
        (9000.0, 510.0, true),
    ] {
        let mut case = two_parts();
        case.demands = index_vec![Demand {
            is_upright: false,
            cavity: Some(0.into()),
            wall_rest: index_vec![WallRest::default(); 2],
            ..Demand::upright(0, 1, [0.0, 10.0], vec![area - left, area])
        }];
        let cutters = select(&case.problem()).unwrap().cutters;
        assert_eq!(cutters.contains(&CutterId::new(1)), needs_small_cutter, "{left} of {area}");
    }
}
