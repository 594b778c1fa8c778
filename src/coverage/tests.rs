use std::f64::consts::PI;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::*;
use crate::fixtures::terraces::{Outline, circle, rectangle, rounded, terrace};
use crate::fixtures::{assert_near, part, pockets, step_text};
use crate::geometry::{Bounds, Point};
use crate::part::Setup;

/// What a cutter of radius 1 leaves in a square corner.
const CORNER: f64 = 1.0 - PI / 4.0;

fn rest(walls: &Region, is_outside: bool, diameter: f64) -> Region {
    let reach = Reach::new(&Void::new(walls.clone(), is_outside), diameter);
    assert!(reach.is_sound);
    reach.rest
}

fn covered(pocket: &Region, diameter: f64) -> f64 {
    pocket.area() - rest(pocket, false, diameter).area()
}

/// The pocket as it is, turned, mirrored, and far from the origin.
fn placings(pocket: &Region) -> [Region; 4] {
    let turned = |angle: f64, shift: Point| {
        pocket.mapped(|point| Point::from_angle(angle).rotate(point) + shift)
    };
    [
        pocket.clone(),
        turned(0.83, Point::ZERO),
        pocket.mirrored(),
        turned(2.5, Point::new(4e4, -9e4)),
    ]
}

#[track_caller]
fn assert_covers(outlines: &[Outline], diameter: f64, expected: f64) {
    for pocket in placings(&pockets::region(outlines)) {
        assert_near(covered(&pocket, diameter), expected, 1e-5);
    }
}

/// Two chambers 30 square, joined by a neck of this length and width.
fn chambers(length: f64, width: f64) -> Outline {
    let (near, far, half) = (length / 2.0, length / 2.0 + 30.0, width / 2.0);
    let right = [
        [near, -half, 0.0],
        [near, -15.0, 0.0],
        [far, -15.0, 0.0],
        [far, 15.0, 0.0],
        [near, 15.0, 0.0],
        [near, half, 0.0],
    ];
    right.into_iter().chain(right.map(|[x, y, _]| [-x, -y, 0.0])).collect()
}

/// The part of a disc beyond a chord of this length.
fn cap(radius: f64, chord: f64) -> f64 {
    let angle = 2.0 * (chord / 2.0 / radius).asin();
    radius * radius * (angle - angle.sin()) / 2.0
}

#[test]
fn corners_keep_what_the_formula_says() {
    let pocket = |radius| [rectangle([0.0, 0.0], [60.0, 40.0], radius)];
    for radius in [1.0_f64, 5.0, 12.5, 20.0] {
        assert_covers(&pocket(0.0), 2.0 * radius, 2400.0 - 4.0 * CORNER * radius * radius);
        assert_covers(&pocket(5.0), 2.0 * radius, 2400.0 - 4.0 * CORNER * radius.max(5.0).powi(2));
    }
    assert_covers(&pocket(0.0), 40.01, 0.0);
}

#[test]
fn an_exact_fit_is_covered_and_a_hundredth_less_is_not() {
    for (outlines, width, area) in [
        (vec![rectangle([0.0, 0.0], [60.0, 10.0], 5.0)], 10.0, 500.0 + 25.0 * PI),
        (vec![circle(0.0, 0.0, 20.0)], 20.0, 100.0 * PI),
        (vec![circle(0.0, 0.0, 34.0), circle(0.0, 0.0, 26.0)], 4.0, 120.0 * PI),
        (vec![rectangle([0.0, 0.0], [20.0, 20.0], 0.0)], 20.0, 100.0 * PI),
    ] {
        assert_covers(&outlines, width, area);
        assert_covers(&outlines, width + 0.01, 0.0);
        // This one would cut just over a thousandth into each wall.
        assert_covers(&outlines, width + 0.0021, 0.0);
    }
}

#[test]
fn a_slot_narrow_by_rounding_still_fits() {
    let slot = pockets::region(&[rectangle([0.0, 0.0], [60.0, 9.9996], 4.9998)]);
    assert_near(covered(&slot, 10.0), slot.area(), 1e-6);
}

#[test]
fn a_neck_is_passed_or_only_entered() {
    let rooms = 1800.0 - 8.0 * CORNER * 25.0;
    assert_covers(&[chambers(20.0, 10.0)], 10.0, rooms + 200.0);
    assert_covers(&[chambers(20.0, 9.99)], 10.0, rooms + 2.0 * cap(5.0, 9.99));
    assert_covers(&[chambers(20.0, 6.0)], 10.0, rooms + 2.0 * cap(5.0, 6.0));
}

#[test]
fn cutters_from_both_ends_of_a_short_neck_overlap() {
    // Each disc has its centre 3 from the mouth of a neck 8 wide and 2 long, so 4 from its middle.
    let lens = 2.0 * cap(5.0, 6.0);
    assert_covers(
        &[chambers(2.0, 8.0)],
        10.0,
        1800.0 - 8.0 * CORNER * 25.0 + 2.0 * cap(5.0, 8.0) - lens,
    );
}

#[test]
fn a_gap_between_two_points_leaves_nothing() {
    let diamond =
        |x: f64| vec![[x + 5.0, 0.0, 0.0], [x, 1.0, 0.0], [x - 5.0, 0.0, 0.0], [x, -1.0, 0.0]];
    let pocket = [rectangle([-40.0, -30.0], [40.0, 30.0], 5.0), diamond(-9.9), diamond(9.9)];
    // The cutter rests on both tips at so steep an angle that it clears their flanks.
    assert_covers(&pocket, 10.0, pockets::region(&pocket).area());
}

#[test]
fn from_outside_only_inside_corners_stay() {
    let bracket = pockets::region(&[rounded(&[
        [0.0, 0.0, 0.0],
        [50.0, 0.0, 3.0],
        [50.0, 10.0, 0.0],
        [10.0, 10.0, 0.0],
        [10.0, 50.0, 0.0],
        [0.0, 50.0, 0.0],
    ])]);
    for placed in placings(&bracket) {
        assert_near(rest(&placed.reversed().collect(), true, 12.0).area(), 36.0 * CORNER, 1e-5);
    }
}

#[test]
fn a_finely_divided_wall_keeps_the_polygons_area() {
    // Each corner of a regular polygon keeps a kite less a sector.
    let (sides, radius) = (400.0_f64, 6.0);
    let corners: Vec<_> =
        (0..400).map(|i| Point::from_angle(2.0 * PI * f64::from(i) / sides) * 30.0).collect();
    let polygon = Region::from_iter([Contour::polygon(&corners)]);
    assert_near(
        rest(&polygon, false, 2.0 * radius).area(),
        radius * radius * (sides * (PI / sides).tan() - PI),
        1e-7,
    );
}

#[test]
fn an_exact_fit_leaves_a_line_or_a_point_of_centres() {
    for (outline, size) in [
        (rectangle([0.0, 0.0], [60.0, 10.0], 5.0), Point::new(50.0, 0.0)),
        (circle(0.0, 0.0, 10.0), Point::ZERO),
    ] {
        let void = Void::new(pockets::region(&[outline]), false);
        let centres: Region = Reach::new(&void, 10.0).centres(&void).into_iter().collect();
        assert_near(centres.bounds().size().distance(size), 0.0, 0.002);
    }
}

#[test]
fn the_curve_jumps_at_the_necks_width() {
    let outline = chambers(20.0, 6.35);
    let plate = [
        terrace(10.0, &rectangle([-50.0, -20.0], [50.0, 20.0], 0.0), &[&outline]),
        terrace(4.0, &outline, &[]),
    ];
    let part = part(&step_text::of_terraces(&plate), Setup::default());
    let curve = AreaCurve::of(&part, 32.0, &AtomicBool::new(false)).unwrap().remove(0);
    let jumps: Vec<_> = curve
        .points
        .windows(2)
        .filter(|pair| pair[0].0 == pair[1].0)
        .map(|pair| pair[0].0)
        .collect();
    assert_eq!(jumps, [6.35, 30.0]);
    let at_16 = 1800.0 - 8.0 * CORNER * 64.0 + 2.0 * cap(8.0, 6.35);
    assert_near(curve.area_at(16.0), at_16, 0.6);
    assert_near(
        AreaCurve::sum([(&curve, 2.0), (&curve, 1.0)].into_iter()).area_at(16.0),
        3.0 * at_16,
        1.8,
    );
    assert_eq!(part.features[0].largest_cutter(1800.0 + 127.0 - 8.0 * CORNER * 16.0), Some(6.35));
    assert_near(
        part.features[0].largest_cutter(1800.0 + 127.0 - 8.0 * CORNER * 4.0).unwrap(),
        4.0,
        0.002,
    );
}

/// Seeds, each with a pocket and a diameter that is sometimes a round number.
fn random_cases(count: u64) -> impl Iterator<Item = (u64, Region, f64)> {
    (0..count).map(|seed| {
        (
            seed,
            pockets::random(seed),
            1.0 + (seed * 7 % 23) as f64 * if seed % 2 == 0 { 0.5 } else { 0.613 },
        )
    })
}

#[test]
fn a_larger_cutter_never_covers_more() {
    for (seed, pocket, _) in random_cases(300) {
        let areas: Vec<_> = (1..40).map(|i| covered(&pocket, 0.5 * f64::from(i))).collect();
        assert!(
            areas.is_sorted_by(|small, large| *small >= large - 1e-4),
            "seed {seed}: {areas:?}"
        );
        assert!(areas[0] <= pocket.area() + 1e-9 && areas[38] >= -1e-9, "seed {seed}");
    }
}

#[test]
fn moving_turning_or_mirroring_changes_no_area() {
    for (_, pocket, diameter) in random_cases(600) {
        let areas = placings(&pocket).map(|placed| covered(&placed, diameter));
        areas.iter().for_each(|&area| assert_near(area, areas[0], 0.005));
    }
}

#[test]
fn what_is_covered_and_what_stays_make_up_the_target() {
    for (_, pocket, diameter) in random_cases(200) {
        let void = Arc::new(Void::new(pocket.clone(), false));
        let feature = Feature {
            side: 0,
            floor: 0,
            top_depth: 0.0,
            floor_depth: 1.0,
            area: pocket.area(),
            target: pocket,
            void: void.clone(),
            round: None,
        };
        let floor = crate::part::Floor { depth: 1.0, voids: vec![void] };
        let layers =
            Layers::new(&floor, &[&feature], diameter, feature.target.bounds().grown(20.0));
        let (covered, rest) = (&layers.covered[0], &layers.rest[0]);
        assert_near(covered.area() + rest.area(), feature.area, 0.005);
        assert_near(covered.intersection(rest).area(), 0.0, 0.005);
        assert_near(rest.minus(&feature.target).area(), 0.0, 0.005);
    }
}

/// Tries a grid of centres. A point is surely covered if it lies in an empty disc that is at
/// least as large as the cutter, and surely not if no cutter comes near it even with a cell's slack.
#[test]
fn a_grid_of_centres_agrees_point_by_point_and_in_area() {
    const CELL: f64 = 0.2;
    for (seed, pocket, diameter) in random_cases(40) {
        let is_outside = seed % 5 == 0;
        let walls =
            if is_outside { Region::from_iter([pocket.contours[0].reversed()]) } else { pocket };
        let (radius, slack, rest) =
            (diameter / 2.0, 0.71 * CELL, rest(&walls, is_outside, diameter));
        let polygon: Region = walls
            .contours
            .iter()
            .map(|contour| Contour::polygon(&contour.flattened(0.004)))
            .collect();
        let solid: Region = if is_outside { polygon.reversed().collect() } else { polygon.clone() };
        let is_free = |point: Point| solid.contains(point) != is_outside;
        let grid = |bounds: Bounds, step: f64| {
            let count = (bounds.size() / step).as_uvec2() + 1;
            (0..count.x * count.y).map(move |i| {
                bounds.min
                    + Point::new(f64::from(i % count.x) + 0.37, f64::from(i / count.x) + 0.41)
                        * step
            })
        };
        let clearance = |centre: Point| {
            walls.elements().map(|wall| wall.distance(centre)).fold(f64::MAX, f64::min)
        };
        let room = walls.bounds().grown(if is_outside { radius + 1.0 } else { 0.0 });
        let centres: Vec<_> = grid(room, CELL)
            .map(|centre| (centre, clearance(centre)))
            .filter(|&(centre, clear)| clear >= radius - slack && is_free(centre))
            .collect();

        let (mut sure, mut possible) = (0.0, 0.0);
        for point in
            grid(walls.bounds(), 0.7).filter(|&point| clearance(point) > 0.01 && is_free(point))
        {
            let is_covered = centres
                .iter()
                .any(|&(centre, clear)| clear >= radius && centre.distance(point) < clear);
            let may_be = is_covered
                || centres.iter().any(|&(centre, _)| centre.distance(point) <= radius + slack);
            assert!(
                if rest.contains(point) { !is_covered } else { may_be },
                "seed {seed} at {point}"
            );
            (sure, possible) =
                (sure + 0.49 * f64::from(!may_be), possible + 0.49 * f64::from(!is_covered));
        }
        let counting = 1.0 + 0.05 * rest.perimeter();
        assert!(
            (sure - counting..=possible + counting).contains(&rest.area()),
            "seed {seed}: {} is not in {sure}..{possible}",
            rest.area()
        );
    }
}

/// The paper's own method, on polygons, for a cutter a little larger and a little smaller.
#[test]
fn offsets_of_polygons_bracket_the_area() {
    for (seed, pocket, diameter) in random_cases(60) {
        let approximate =
            |radius: f64| crate::geometry::approximate::opened_area(&pocket, radius, 0.002);
        let (least, most, slack) = (
            approximate(diameter / 2.0 + 0.01),
            approximate(diameter / 2.0 - 0.01),
            0.004 * pocket.perimeter(),
        );
        let area = covered(&pocket, diameter);
        assert!(
            (least - slack..=most + slack).contains(&area),
            "seed {seed}: {area} is not in {least}..{most}"
        );
    }
}

/// Ties and near ties that the seeded pockets have found.
mod past_failures {
    use super::*;

    #[test]
    fn a_gap_that_fits_only_at_its_widest_holds_one_cutter() {
        let sliver = vec![[0.0, -8.0, 0.0], [0.0, 8.0, 0.25]];
        assert_covers(&[sliver], 2.0, PI);
    }

    #[test]
    fn a_cutter_that_fits_only_by_the_play_covers_its_own_disc() {
        let corner = |i: u8| {
            (Point::from_angle(f64::from(i) * 2.0 * PI / 3.0) * 2.0 * 4.9997).extend(0.0).to_array()
        };
        for triangle in placings(&pockets::region(&[(0..3).map(corner).collect()])) {
            assert_near(covered(&triangle, 10.0), PI * 4.9997 * 4.9997, 0.01);
        }
    }

    #[test]
    fn islands_that_touch_at_their_tips_act_as_one() {
        let wedge =
            |a: [f64; 2], b: [f64; 2]| vec![[0.0, 0.0, 0.0], [a[0], a[1], 0.0], [b[0], b[1], 0.0]];
        let pocket = [
            rectangle([-30.0, -30.0], [30.0, 30.0], 2.0),
            wedge([10.0, -3.0], [10.0, 0.0]),
            wedge([0.0, 10.0], [-3.0, 10.0]),
        ];
        assert_covers(&pocket, 4.0, pockets::region(&pocket).area() - 4.0 * CORNER);
    }
}
