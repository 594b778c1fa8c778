//! Properties that hold for every seeded random pocket.

use super::*;

/// Returns seeds, each with a pocket and a diameter that is sometimes a round number.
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
        let areas = placements(&pocket).map(|placed| covered(&placed, diameter));
        for &area in areas.iter() {
            assert_near(area, areas[0], 0.005);
        }
    }
}

#[test]
fn covered_and_rest_material_make_up_the_target() {
    for (_, pocket, diameter) in random_cases(200) {
        let void = Arc::new(Void::new(pocket.clone(), false));
        let feature = Level {
            setup: 0.into(),
            end: crate::part::LevelEnd::Floor,
            parent: None,
            cut_out: None,
            is_only_in_the_way: false,
            start_depth: 0.0,
            top_depth: 0.0,
            floor_depth: 1.0,
            section: pocket.clone(),
            area: pocket.area(),
            added_area: pocket.area(),
            pass_fraction: 1.0,
            known_rest: Default::default(),
            material_fraction: 1.0,
            floor_corner: Default::default(),
            precleared_below: f64::INFINITY,
            target: pocket.clone(),
            void,
            is_open: false,
            is_closed: true,
            wall_height: 1.0,
            stepped_cavity: Default::default(),
            cavity: 0.into(),
        };
        let voids = vec![Void::new(pocket.clone(), false)];
        let floor = crate::part::CrossSection { obstruction: pocket.reversed().collect(), voids };
        let layers =
            Layers::new(&floor, &[&feature], diameter, feature.target.bounds().grown(20.0));
        let (covered, rest) = (&layers.covered[0], &layers.rest[0]);
        assert_near(covered.area() + rest.area(), feature.area, 0.005);
        assert_near(covered.intersection(rest).area(), 0.0, 0.005);
        assert_near(rest.minus(&feature.target).area(), 0.0, 0.005);
    }
}

/// Tries a grid of centres. A point is surely covered if it lies in an empty disc that is at
/// least as large as the cutter, and surely not if no cutter comes near it even with a cell's
/// slack.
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

#[test]
fn remembered_neighbours_give_the_same_rest_material_as_a_search() {
    let mut with_many_walls = 0;
    for seed in 0..60 {
        // Three pockets that overlap make one of many walls.
        let shifted = |i: u64| {
            pockets::random(3 * seed + i).mapped(|point| point + Point::new(18.0, 6.0) * i as f64)
        };
        let contours: Vec<_> = (0..3).flat_map(|i| shifted(i).contours).collect();
        let void = Void::new(Region::from_positive_winding(&contours), false);
        let walls = Walls::for_many_radii(&void);
        with_many_walls += usize::from(
            (0..walls.sites.len()).any(|site| blocking::neighbours_of(&walls, site, 1.0).is_some()),
        );
        for diameter in [0.5, 2.0, 4.0, 7.9, 8.0, 12.0, 20.0, 33.0] {
            let remembered = VoidCoverage::from_walls(&walls, diameter);
            assert_near(
                remembered.rest.area(),
                VoidCoverage::new(&void, diameter).rest.area(),
                1e-9,
            );
        }
    }
    assert!(with_many_walls > 20, "{with_many_walls}");
}

#[test]
fn the_contacts_of_other_cutters_do_not_change_those_that_are_found() {
    for seed in 0..60 {
        let void = Void::new(pockets::random(seed), false);
        let walls = Walls::new(&void);
        let alone = [0.3, 1.0, 2.0, 3.5, 6.0, 11.0]
            .map(|radius| contacts::find_contacts(&walls, radius, [None; 2]));
        for [smaller, own, larger] in alone.array_windows() {
            let helped = contacts::find_contacts(&walls, own.radius, [Some(smaller), Some(larger)]);
            assert_eq!(helped, *own, "seed {seed}");
        }
    }
}
