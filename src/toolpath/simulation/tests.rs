//! Each kind of collision, on moves that are written by hand.

use std::f64::consts::PI;

use super::{Collision, Simulation, SurfacePoints};
use crate::cutter::{Assembly, Cutter, Segment};
use crate::fixtures::terraces::{rectangle, terrace};
use crate::fixtures::{assert_near, body, step_text};
use crate::geometry::{Element, Point, Point3};
use crate::part::{Part, Up, Workholding};
use crate::plan::Settings;
use crate::stock::Grid;
use crate::toolpath::link::PathBuilder;
use crate::toolpath::{Motion, Tool};

/// A motion, its end as x, y and depth, and its feed as a fraction of the cutting feed.
type Step = (Motion, [f64; 3], f64);

/// Returns the collisions, and a point of any loose piece.
fn run(cutter: &Cutter, steps: &[Step]) -> (Vec<Collision>, Option<Point3>) {
    let (found, simulation) = simulate(cutter, |path, tool| {
        for &(motion, [x, y, depth], feed) in steps {
            path.move_xy(Point::new(x, y), motion, feed * tool.feed);
            path.move_z(depth, motion, feed * tool.feed);
        }
    });
    (found, simulation.loose_piece())
}

/// A plate 80 by 60 and 20 thick, with a window from (10, 10) to (70, 50). The stock is uncut.
fn simulate(
    cutter: &Cutter,
    add_moves: impl FnOnce(&mut PathBuilder, &Tool),
) -> (Vec<Collision>, Simulation) {
    let window = rectangle([10.0, 10.0], [70.0, 50.0], 4.0);
    let body = body(&step_text::of_terraces(&[terrace(
        20.0,
        &rectangle([0.0, 0.0], [80.0, 60.0], 0.0),
        &[&window],
    )]));
    let part = Part::new(
        &body,
        &Workholding { up: Up::Along(Point3::Z), ..Workholding::default() }.into(),
    )
    .unwrap();
    let (settings, stock) = (Settings::default(), part.uncut_stock());
    let tool = settings.tool(cutter);
    let mut path = PathBuilder::above(part.first_setup(), &settings.machine);
    add_moves(&mut path, &tool);
    let grid = Grid::skewed(part.first_setup().axes(), &stock.hull_points(), 16_000.0);
    let mut simulation = Simulation::new(stock.dexels(grid), &SurfacePoints::new(&body.solid));
    let mut found: Vec<_> = simulation
        .run(cutter, &tool, &path.moves)
        .into_iter()
        .map(|(_, collision, _)| collision)
        .collect();
    found.dedup();
    (found, simulation)
}

fn down_to(depth: f64) -> Step {
    (Motion::Entry, [40.0, 30.0, depth], 0.3)
}

#[test]
fn each_collision_is_found_and_a_sound_cut_has_none() {
    let cutter = Cutter { flute_length: Some(10.0), reach: Some(25.0), ..Cutter::new(8.0) };
    let to_wall = |x: f64, depth: f64| (Motion::Cut, [x, 30.0, depth], 1.0);
    for (steps, expected) in [
        (vec![down_to(4.0), to_wall(66.0, 4.0)], vec![]),
        (vec![down_to(4.0), to_wall(66.3, 4.0)], vec![Collision::Gouge]),
        (vec![(Motion::Rapid, [40.0, 30.0, 1.0], 1.0)], vec![Collision::Rapid]),
        (vec![(Motion::Entry, [40.0, 30.0, 1.0], 1.0)], vec![Collision::Plunge]),
        (vec![down_to(9.9), to_wall(60.0, 9.9)], vec![]),
        (vec![down_to(10.2), to_wall(60.0, 10.2)], vec![Collision::Shank]),
    ] {
        assert_eq!(run(&cutter, &steps), (expected, None), "{steps:?}");
    }
}

#[test]
fn a_helix_clears_its_bore_and_is_checked_all_the_way_down() {
    let cutter = Cutter { flute_length: Some(6.0), reach: Some(25.0), ..Cutter::new(12.0) };
    // Half turns of radius 3, down to 14 and then once round at that depth.
    let helix = |x: f64, pitch: f64| {
        simulate(&cutter, |path, tool| {
            let ends = [x - 3.0, x + 3.0].map(|x| Point::new(x, 30.0));
            path.move_xy(ends[0], Motion::Rapid, tool.feed);
            path.move_z(0.0, Motion::Entry, tool.feed);
            for half in 0..(28.0 / pitch) as usize + 2 {
                let depth = (pitch * (half + 1) as f64 / 2.0).min(14.0);
                let arc = Element::arc(ends[half % 2], ends[1 - half % 2], PI);
                path.follow(arc, depth, Motion::Entry, tool.feed);
            }
        })
    };
    let (found, simulation) = helix(40.0, 4.0);
    assert_eq!(found, []);
    let bore = PI * 81.0 * 14.0;
    assert_near(80.0 * 60.0 * 20.0 - simulation.stock.volume(), bore, 0.02 * bore);
    assert_eq!(helix(40.0, 14.0).0, [Collision::Shank]);
    assert_eq!(helix(60.9, 4.0).0, []);
    assert_eq!(helix(61.5, 4.0).0, [Collision::Gouge]);
}

#[test]
fn a_ramp_of_many_short_moves_clears_its_slot_and_is_checked_all_the_way_down() {
    let cutter = Cutter { flute_length: Some(3.0), reach: Some(25.0), ..Cutter::new(12.0) };
    // Six times along 10 mm and back in moves of 1 mm, and then once more along it at the last depth.
    let zigzag = |x: f64, descent: f64| {
        simulate(&cutter, |path, tool| {
            let place = |step: i32| Point::new(x + f64::from((step % 20 - 10).abs()), 30.0);
            path.move_xy(place(0), Motion::Rapid, tool.feed);
            path.move_z(0.0, Motion::Entry, tool.feed);
            for step in 1..=130 {
                let line = Element::line(place(step - 1), place(step));
                path.follow(line, descent * f64::from(step.min(120)), Motion::Entry, tool.feed);
            }
        })
    };
    let (found, simulation) = zigzag(30.0, 0.1);
    assert_eq!(found, []);
    let slot = 12.0 * (10.0 * 12.0 + PI * 36.0);
    assert_near(80.0 * 60.0 * 20.0 - simulation.stock.volume(), slot, 0.03 * slot);
    // At each end the cutter meets the descent of a whole round trip, which is now 3.2 mm.
    assert_eq!(zigzag(30.0, 0.16).0, [Collision::Shank]);
    assert_eq!(zigzag(53.9, 0.1).0, []);
    assert_eq!(zigzag(54.3, 0.1).0, [Collision::Gouge]);
}

#[test]
fn an_arc_that_is_repeated_at_each_stepdown_gouges_where_it_swings_into_a_wall() {
    // Half circles of radius 10, out and back. The cutter's side comes to x + 14, and the wall is at 70.
    let swing = |x: f64| {
        let moves = |path: &mut PathBuilder, tool: &Tool| {
            let arc = Element::arc(Point::new(x, 20.0), Point::new(x, 40.0), PI);
            path.move_xy(arc.start, Motion::Rapid, tool.feed);
            for depth in [2.0, 4.0, 6.0] {
                path.move_z(depth, Motion::Entry, tool.plunge_feed);
                path.follow(arc, depth, Motion::Cut, tool.feed);
                path.follow(arc.reversed(), depth, Motion::Cut, tool.feed);
            }
        };
        simulate(&Cutter::new(8.0), moves)
    };
    let (found, simulation) = swing(56.0);
    assert_eq!(found, []);
    let slot = 6.0 * (PI * 10.0 * 8.0 + PI * 16.0);
    assert_near(80.0 * 60.0 * 20.0 - simulation.stock.volume(), slot, 0.03 * slot);
    assert_eq!(swing(56.2).0, [Collision::Gouge]);
}

#[test]
fn a_holder_hits_the_stock_beside_the_cutter() {
    let assembly = Assembly {
        stickout: 12.0,
        shank: vec![Segment::cylinder(12.0, 8.0)],
        holder: vec![Segment::cylinder(40.0, 20.0)],
    };
    let held = Cutter { assembly: Some(assembly), ..Cutter::new(8.0) };
    let short = Cutter { reach: Some(12.0), ..Cutter::new(8.0) };
    for cutter in [held, short] {
        assert_eq!(run(&cutter, &[down_to(12.0)]).0, []);
        assert_eq!(run(&cutter, &[down_to(12.2)]).0, [Collision::Holder]);
    }
}

#[test]
fn the_core_of_a_window_comes_loose_if_it_is_only_cut_around() {
    let around = |depth: f64| {
        let corners = [[14.0, 46.0], [66.0, 46.0], [66.0, 14.0], [14.0, 14.0]];
        let steps = corners.map(|[x, y]| (Motion::Cut, [x, y, depth], 1.0));
        [&[(Motion::Entry, [14.0, 14.0, depth], 0.3)], &steps[..]].concat()
    };
    assert_eq!(run(&Cutter::new(8.0), &around(19.5)), (vec![], None));
    let core = run(&Cutter::new(8.0), &around(20.0)).1.unwrap();
    assert!((18.0..62.0).contains(&core.x) && (18.0..42.0).contains(&core.y), "{core}");
    // A film as thin as rounding leaves is no metal, and holds nothing.
    assert!(run(&Cutter::new(8.0), &around(20.0 - 1e-4)).1.is_some());
}
