//! Every model and limit against a search of all subsets.

use super::random::Case;
use super::{assert_close, cutters_of, ranges, select};
use crate::cutter::*;
use crate::plan::work::WorkList;
use crate::plan::*;

#[test]
fn the_plan_is_the_best_subset() {
    for seed in 0..2560 {
        let case = Case::new(seed, 1 + seed as usize % 9, 1 + seed as usize % 7);
        match (select(&case.problem()), case.best_time()) {
            (Ok(plan), Some(best)) => {
                assert_eq!(plan.gap, None, "seed {seed}");
                assert_close(plan.time, best);
                assert_close(case.time(&plan.cutters).unwrap(), best);
            }
            (Err(NoPlan::AllAreForcedOut), _) => {
                assert!(case.cutters.iter().all(|cutter| cutter.choice == Choice::ForcedOut));
            }
            (Err(NoPlan::TooManyAreForcedIn { forced, slots }), None) => assert!(forced > slots),
            (Err(NoPlan::MagazineIsTooSmall { needed, .. }), None) => {
                let mut case = case;
                case.settings.magazine = Some(needed - 1);
                assert_eq!(case.best_time(), None, "seed {seed}");
                case.settings.magazine = Some(needed);
                assert!(case.best_time().is_some(), "seed {seed}");
            }
            other => panic!("seed {seed}: {other:?}"),
        }
    }
}

#[test]
fn cutters_that_are_forced_out_change_nothing_in_a_long_list() {
    for (seed, extra) in [(1, 70), (7, 70), (23, 300), (47, 300)] {
        let mut case = Case::new(seed, 8, 6);
        let best = case.best_time();
        let unused = Cutter { choice: Choice::ForcedOut, ..Cutter::new(99.0) };
        case.cutters.raw.splice(0..0, vec![unused; extra]);
        for demand in &mut case.demands {
            let coverable = [vec![0.0; extra], demand.coverable.raw.clone()].concat();
            let depths = [demand.top_depth, demand.floor_depth];
            *demand = Demand::upright(demand.part.index(), demand.quantity, depths, coverable);
        }
        let found = select(&case.problem()).map_or(-1.0, |plan| plan.time);
        assert_close(found, best.unwrap_or(-1.0));
    }
}

#[test]
fn the_shares_of_each_level_add_up_to_its_area_and_to_the_time() {
    for seed in 0..256 {
        let case = Case::new(seed, 8, 6);
        let Ok(plan) = select(&case.problem()) else { continue };
        let mut minutes = oxc_index::index_vec![0.0; case.cutters.len()];
        for demand in &case.demands {
            let left = case.problem().rest_area(&plan.cutters, demand);
            let mut removed = 0.0;
            for (cutter, area) in case.problem().cutter_sequence(&plan.cutters, demand) {
                let rate =
                    rate_calculation(&case.cutters[cutter], &case.settings, demand.cut_height());
                minutes[cutter] += area * f64::from(demand.quantity) * rate.rate();
                removed += area;
                assert_close(removed, demand.coverable[cutter]);
            }
            let stays = left.too_deep + left.forced_out + left.allowed;
            assert_close(removed + stays, *demand.coverable.last().unwrap());
        }
        let with_loading = |&id: &CutterId| {
            minutes[id] + case.settings.loading(&case.cutters[id]).total_loading(minutes[id])
        };
        assert_close(plan.cutters.iter().map(with_loading).sum(), plan.time);
    }
}

#[test]
fn each_span_is_best_from_end_to_end() {
    for seed in 0..256 {
        let mut case = Case::new(seed, 6, 5);
        let Ok(spans) = ranges(&case.problem(), 40.0) else { continue };
        assert_eq!((spans[0].from, spans[spans.len() - 1].to), (0.0, 40.0));
        assert!(spans.windows(2).all(|pair| pair[0].to == pair[1].from));
        for span in spans {
            assert!(span.is_proven && span.from < span.to, "seed {seed}");
            for at in [span.from, (span.from + span.to) / 2.0, span.to] {
                case.settings.loading_time = at;
                assert_close(span.total_time(at), case.best_time().unwrap());
                assert_close(span.total_time(at), case.time(&cutters_of(&span)).unwrap());
            }
        }
    }
}

#[test]
fn an_exact_graph_prices_the_plan() {
    let mut exact = 0;
    for seed in 0..128 {
        let case = Case::new(seed, 7, 5);
        let Ok(plan) = select(&case.problem()) else { continue };
        let graph = state_graph(&WorkList::of_demands(case.problem()), &case.settings);
        if graph.is_exact {
            let (mut from, mut sum) = (None, 0.0);
            for &to in &plan.cutters {
                sum += graph.edges.iter().find(|e| (e.from, e.to) == (from, to)).unwrap().cost;
                from = Some(to);
            }
            assert_close(sum, plan.time);
            exact += 1;
        }
    }
    assert!(exact > 20);
}

#[test]
fn with_bull_noses_the_plan_is_the_best_subset() {
    for seed in 0..1024 {
        let mut case = Case::new(seed, 3 + seed as usize % 6, 1 + seed as usize % 5);
        let mut random = fastrand::Rng::with_seed(!seed);
        for cutter in case.cutters.iter_mut().filter(|_| random.bool()) {
            cutter.kind = ToolKind::BullNose(0.5);
        }
        for demand in case.demands.iter_mut().filter(|_| random.bool()) {
            demand.floor_corner_radius = 0.0;
        }
        match (select(&case.problem()), case.best_time()) {
            (Ok(plan), Some(best)) => {
                assert_close(plan.time, best);
                assert_close(case.time(&plan.cutters).unwrap(), best);
            }
            (Err(NoPlan::AllAreForcedOut), _) | (Err(_), None) => {}
            other => panic!("seed {seed}: {other:?}"),
        }
    }
}

/// A shop's list has many cutters of each size, and slopes leave much that they need not cut.
#[test]
fn a_long_list_is_proven_also_where_the_set_does_more_than_it_must() {
    for seed in (7..400).step_by(128) {
        let mut case = Case::new(seed, 50, 40);
        case.settings.finish_allowance = 3000.0;
        case.settings.loading_time = 0.2;
        let plan = select(&case.problem()).unwrap();
        assert_eq!(plan.gap, None, "seed {seed}");
        assert_close(case.time(&plan.cutters).unwrap(), plan.time);
    }
}
