//! The solver against a search of all subsets, on seeded models and on seeded batches of parts.

mod all_subsets;
mod batches;
mod random;

use super::*;
use all_subsets::{best_time, best_with_swaps};

/// Whether a solution is proven, after checking it against the `best` time of all subsets.
#[track_caller]
fn check(
    model: &Model,
    found: &Result<Solution, Unsolvable>,
    best: Option<f64>,
    label: &str,
) -> bool {
    match (found, best) {
        (Ok(solution), Some(best)) => {
            let (time, slack) = (solution.time, 1e-7 * (1.0 + best));
            let least = time - solution.gap.unwrap_or(0.0);
            assert!(
                least <= best + slack && best <= time + slack,
                "{label}: {best} is not from {least} to {time}"
            );
            let cutting: f64 = solution.ways.iter().map(|ways| ways.minutes).sum();
            let loadings = solution
                .set
                .iter()
                .map(|&tool| solution.loadings(model, tool) * model.tools[tool].loading_time);
            assert!(
                (cutting + loadings.sum::<f64>() - time).abs() <= slack,
                "{label}: the ways take another time"
            );
            solution.gap.is_none()
        }
        (&Err(Unsolvable::MagazineIsTooSmall { needed }), None) => {
            let with =
                |slots| best_time(&Model { magazine: Magazine::Fixed(slots), ..model.clone() });
            assert!(with(needed - 1).is_none() && with(needed).is_some(), "{label}");
            true
        }
        (Err(_), None) => true,
        (found, best) => panic!("{label}: {found:?}, but the best is {best:?}"),
    }
}

/// The order is chosen by the number of loadings, so it is proven only if they all take as long.
fn must_be_proven(model: &Model) -> bool {
    !matches!(model.magazine, Magazine::Swapped(_))
        || model.tools.iter().all(|tool| tool.loading_time == model.tools[0].loading_time)
}

#[test]
fn the_solution_is_the_best_of_all_subsets() {
    let (mut solved, mut swapped) = (0, 0);
    for seed in 0..1536 {
        let model = random::model(seed, Setup::as_given);
        let found = solve(&random::model(seed, Setup::new));
        assert!(
            check(&model, &found, best_time(&model), &format!("seed {seed}"))
                || !must_be_proven(&model),
            "seed {seed}"
        );
        solved += usize::from(found.is_ok());
        swapped += usize::from(found.is_ok_and(|solution| solution.running_order.is_some()));
    }
    assert!(solved > 900 && swapped > 100, "{solved} and {swapped}");
}

#[test]
fn a_search_that_is_cut_short_states_a_true_gap() {
    let mut cut_short = 0;
    for seed in 0..384 {
        let model = random::model(seed, Setup::new);
        let found =
            solve_within(&model, Limits { first_effort: 0, last_effort: 0, resolution: 0.0 });
        // It may not agree with the full search on whether the best set fits the magazine.
        let has_swaps = found.as_ref().map_or(true, |solution| solution.running_order.is_some());
        let best = match model.magazine {
            Magazine::Swapped(slots) if has_swaps => best_with_swaps(&model, slots),
            Magazine::Swapped(_) => {
                best_time(&Model { magazine: Magazine::Unlimited, ..model.clone() })
            }
            _ => best_time(&model),
        };
        cut_short += usize::from(!check(&model, &found, best, &format!("seed {seed}")));
    }
    assert!(cut_short > 30, "{cut_short}");
}

/// Five drills take 5 × (10 + 0.1) minutes, and one end mill for all five holes 10 + 5 × 1.
#[test]
fn one_slow_tool_for_everything_beats_a_quick_one_for_each() {
    let hole = |drill| Work::new(Zone::alternatives([(0, 1.0), (drill, 0.1)]));
    let model = Model {
        tools: vec![Tool { loading_time: 10.0, ..Tool::default() }; 6],
        setups: vec![Setup::new((1..6).map(hole).collect(), 0.0, false)],
        magazine: Magazine::Swapped(3),
    };
    let solution = solve(&model).unwrap();
    assert_eq!((solution.set, solution.time, solution.gap), (vec![0], 15.0, None));
}

/// Two slots, and three setups that each need a different pair of three tools. The best order loads
/// four times. Tool 0 can stand in for tool 2 in the last setup, for less than that loading takes.
#[test]
fn a_setup_takes_a_slower_tool_to_save_a_swap() {
    let needs = |tool| Work::new(Zone::any_of(&[tool]));
    let either = Work::new(Zone::alternatives([(0, 4.0), (2, 1.0)]));
    let setups = [vec![needs(0), needs(1)], vec![needs(1), needs(2)], vec![needs(0), either]];
    let model = Model {
        tools: vec![Tool { loading_time: 10.0, ..Tool::default() }; 3],
        setups: setups.into_iter().map(|work| Setup::new(work, 0.0, false)).collect(),
        magazine: Magazine::Swapped(2),
    };
    let solution = solve(&model).unwrap();
    assert_eq!((solution.time, solution.gap), (3.0 * 10.0 + 4.0, None));
}
