//! Cases whose areas have a closed form.

use super::*;

#[test]
fn rest_area_in_corners_matches_the_formula() {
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
    // Each disc has its centre 3 from the entrance of a neck 8 wide and 2 long, so 4 from its
    // middle.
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
    for placed in placements(&bracket) {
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
        let centres: Region =
            VoidCoverage::new(&void, 10.0).centre_contours(&void).into_iter().collect();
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
    let part = part(&step_text::of_terraces(&plate), Workholding::default());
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
    let largest =
        |most: f64| part.levels.raw[0].largest_cutter((1.0, 200.0), most, |c, _| c.rest_at_walls);
    assert_eq!(largest(8.0 * CORNER * 16.0), 6.35);
    assert_near(largest(8.0 * CORNER * 4.0), 4.0, 0.002);
}

#[test]
fn a_sharp_corner_is_distinguished_from_a_slot_and_from_a_drawn_radius() {
    let in_corners = |outline: Outline| {
        placements(&pockets::region(&[outline])).map(|pocket| {
            let void = Void::new(pocket.clone(), false);
            VoidCoverage::new(&void, 6.0)
                .cover_target(&RestClipper::new(&pocket, &void, true))
                .0
                .rest_in_corners
        })
    };
    let assert_in_corners = |outline: Outline, corners: f64| {
        in_corners(outline)
            .into_iter()
            .for_each(|area| assert_near(area, corners * 9.0 * CORNER, 1e-5))
    };
    assert_in_corners(rectangle([0.0, 0.0], [40.0, 30.0], 0.0), 4.0);
    assert_in_corners(rectangle([0.0, 0.0], [40.0, 30.0], 1.0), 0.0);
    assert_in_corners(chambers(20.0, 4.0), 8.0);
    let with_slot = [[0, 0], [40, 0], [40, 13], [60, 13], [60, 17], [40, 17], [40, 30], [0, 30]];
    assert_in_corners(with_slot.map(|[x, y]| [f64::from(x), f64::from(y), 0.0]).into(), 4.0);
}

#[test]
fn among_many_islands_each_level_is_covered_as_if_alone() {
    let pocket = rectangle([5.0, 5.0], [165.0, 125.0], 0.0);
    let mut terraces = vec![
        terrace(30.0, &rectangle([0.0, 0.0], [170.0, 130.0], 0.0), &[&pocket]),
        terrace(5.0, &pocket, &[]),
    ];
    for i in 0..48 {
        let (x, y) = (15.0 + 20.0 * f64::from(i % 8), 15.0 + 20.0 * f64::from(i / 8));
        let island = circle(x, y, 5.0 + f64::from(i % 7));
        terraces[1].openings.push(island.clone());
        terraces.push(terrace(29.0 - 0.4 * f64::from(i * 7 % 48), &island, &[]));
    }
    let part = part(&step_text::of_terraces(&terraces), Workholding::default());
    assert_eq!(part.levels.len(), 49);
    let diameters = [20.0, 12.0, 8.0, 3.0];
    for (coverage, diameter) in cover(&part, &diameters).into_iter().zip(diameters) {
        for (level, cover) in part.levels.iter().zip(coverage.levels) {
            assert_near(cover.area, covered(&level.target, diameter), 1e-4);
        }
    }
}
