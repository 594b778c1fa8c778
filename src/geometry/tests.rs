//! Elements and booleans against closed forms.

use std::f64::consts::{PI, TAU};

use super::tolerance::CURVE;
use super::*;
use crate::fixtures::terraces::{circle, rectangle};
use crate::fixtures::{assert_near, pockets};

fn disc(x: f64, y: f64, radius: f64) -> Region {
    pockets::region(&[circle(x, y, 2.0 * radius)])
}

#[test]
fn an_arc_has_its_circles_measures() {
    for sweep in [0.01, -0.19, 0.21, 0.3, -1.0, PI, -PI] {
        let on_circle = |angle: f64| Point::new(3.0, 4.0) + Point::from_angle(0.7 + angle) * 5.0;
        let arc = Element::arc(on_circle(0.0), on_circle(sweep), sweep);
        assert_near(arc.length(), 5.0 * sweep.abs(), 1e-12);
        assert_near(arc.area_from(Point::new(3.0, 4.0)), 12.5 * sweep, 1e-12);
        assert_near(arc.point_at(0.25).distance(on_circle(sweep / 4.0)), 0.0, 1e-12);
        assert_near(arc.fraction_at(on_circle(0.9 * sweep)), 0.9, 1e-12);
        assert_near(
            arc.distance(Point::new(3.0, 4.0).lerp(on_circle(0.3 * sweep), 1.4)),
            2.0,
            1e-12,
        );
        let sampled = Bounds::around((0..=4000).map(|i| on_circle(sweep * f64::from(i) / 4000.0)));
        assert_near(
            arc.bounds().min.distance(sampled.min) + arc.bounds().max.distance(sampled.max),
            0.0,
            1e-5,
        );
    }
}

#[test]
fn a_nearly_flat_arc_acts_as_its_chord() {
    let arc = Element { start: Point::ZERO, end: Point::new(10.0, 0.0), bulge: 1e-17 };
    assert_near(arc.distance(Point::new(4.0, 0.7)), 0.7, 1e-12);
    assert_near(arc.fraction_at(Point::new(4.0, 0.7)), 0.4, 1e-12);
    assert_near(arc.bounds().size().distance(Point::new(10.0, 0.0)), 0.0, 1e-12);
}

#[test]
fn an_s_bend_is_not_joined_into_a_line() {
    let wave = pockets::region(&[vec![
        [0.0, 0.0, 0.25],
        [3.0, 1.0, -0.25 + 1e-12],
        [6.0, 2.0, 0.0],
        [6.0, 9.0, 0.0],
        [0.0, 9.0, 0.0],
    ]]);
    assert_eq!(
        Region::from_positive_winding(&wave.contours)
            .elements()
            .filter(|element| element.bulge.abs() > 0.2)
            .count(),
        2
    );
}

#[test]
fn two_discs_overlap_in_the_exact_lens() {
    let (radius, apart) = (10.0_f64, 7.0_f64);
    let lens = 2.0 * radius * radius * (apart / 2.0 / radius).acos()
        - apart / 2.0 * (4.0 * radius * radius - apart * apart).sqrt();
    let (a, b) = (disc(0.0, 0.0, radius), disc(0.6 * apart, 0.8 * apart, radius));
    assert_near(a.intersection(&b).area(), lens, 1e-9);
    assert_near(a.minus(&b).area(), PI * radius * radius - lens, 1e-9);
}

#[test]
fn one_circle_cut_at_other_places_cancels() {
    let turned = disc(0.0, 0.0, 8.0).mapped(|point| Point::from_angle(0.4).rotate(point));
    assert!(disc(0.0, 0.0, 8.0).minus(&turned).is_empty());
}

#[test]
fn a_disc_that_touches_its_square_leaves_four_pieces() {
    let square = pockets::region(&[rectangle([-5.0, -5.0], [5.0, 5.0], 0.0)]);
    let turned = disc(0.0, 0.0, 5.0).mapped(|point| Point::from_angle(0.4).rotate(point));
    let pieces = Region::pieces_of(&square.minus(&turned).contours);
    assert_eq!(pieces.len(), 4);
    for piece in pieces.iter() {
        assert_near(piece.area(), 25.0 * (1.0 - PI / 4.0), 1e-9);
    }
}

#[test]
fn a_ring_thinner_than_the_flattening_keeps_its_area() {
    let inner = disc(0.0, 0.0, 19.995).mapped(|point| Point::from_angle(0.1).rotate(point));
    assert_near(disc(0.0, 0.0, 20.0).minus(&inner).area(), PI * (400.0 - 19.995_f64.powi(2)), 1e-8);
}

#[test]
fn a_hairline_into_a_pocket_is_removed_and_a_thin_rib_is_not() {
    let pocket = |width: f64| {
        let rib = [
            [4.0, 0.0, 0.0],
            [4.0, 2.0, 0.0],
            [4.0, 3.0, 0.0],
            [4.0 + width, 3.0, 0.0],
            [4.0 + width, 0.0, 0.0],
        ];
        let outline =
            [&rib[..], &[[10.0, 0.0, 0.0], [10.0, 10.0, 0.0], [0.0, 10.0, 0.0], [0.0, 0.0, 0.0]]]
                .concat();
        Region::pieces_of(&pockets::region(&[outline]).contours).remove(0)
    };
    assert_near(pocket(4e-4).perimeter(), 40.0, 0.002);
    assert_near(pocket(0.01).perimeter(), 46.0, 1e-9);
}

#[test]
fn intersection_and_difference_partition_a_region() {
    for seed in 0..150 {
        let (a, b) = (pockets::random(seed), pockets::random(seed + 1000));
        let (both, rest) = (a.intersection(&b), a.minus(&b));
        assert_near(both.area() + rest.area(), a.area(), 2e-3);
        let tree = ContourTree::new(&a);
        for point in (0..60).map(|i| Point::from_angle(f64::from(i)) * (0.37 * f64::from(i) + 0.1))
        {
            let (in_a, in_b) = (a.contains(point), b.contains(point));
            assert_eq!(
                (both.contains(point), rest.contains(point)),
                (in_a && in_b, in_a && !in_b),
                "seed {seed}"
            );
            assert_eq!(tree.winding(point), i32::from(in_a), "seed {seed}");
        }
    }
}

#[test]
fn arcs_follow_an_ellipse_and_find_a_circle() {
    let fitted = |a: f64, b: f64| {
        let mut fitted = Vec::new();
        fit::fit(&|t| Point::from_angle(t) * Point::new(a, b), 0.0, TAU, &[], &mut fitted);
        Contour::closing_gaps(&fitted.iter().map(|piece| piece.element).collect::<Vec<_>>())
    };
    let ellipse = fitted(30.0, 8.0);
    for point in (0..2000).map(|i| Point::from_angle(f64::from(i)) * Point::new(30.0, 8.0)) {
        assert!(ellipse.iter().any(|element| element.distance(point) <= CURVE));
    }
    assert_near(ellipse.area(), PI * 240.0, 0.005);
    assert_near(fitted(9.0, 9.0).area(), PI * 81.0, 1e-9);
}

#[test]
fn the_smallest_rectangle_follows_a_turned_plate() {
    let plate = pockets::region(&[rectangle([0.0, 0.0], [50.0, 20.0], 4.0)])
        .mapped(|point| Point::from_angle(0.6).rotate(point));
    assert_near(plate.smallest_rectangle(0.0).area(), 1000.0, 1e-9);
    assert_near(plate.smallest_rectangle(2.0).area(), 54.0 * 24.0, 1e-9);
}

#[test]
fn a_plate_with_many_openings_leaves_each_as_a_piece() {
    // Thirty discs in a row, of which the section holds 25 and halves one. The first has an island.
    let mut outlines = vec![rectangle([-10.0, -10.0], [310.0, 10.0], 0.0)];
    outlines.extend((0..30).map(|i| circle(10.0 * f64::from(i), 0.0, 8.0)));
    let section = pockets::region(&[rectangle([-8.0, -8.0], [250.0, 8.0], 0.0)]);
    let pieces = section.pieces_without(&[pockets::region(&outlines), disc(0.0, 0.0, 1.0)]);
    assert_eq!(pieces.len(), 26);
    assert_near(pieces.iter().map(Region::area).sum(), PI * (25.5 * 16.0 - 1.0), 1e-8);
}

#[test]
fn the_distance_to_a_line_is_that_of_the_nearest_sampled_point() {
    let mut random = fastrand::Rng::with_seed(1);
    for i in 0..300 {
        let [a, b, c, d] = [(); 4].map(|()| Point::new(random.f64(), random.f64()) * 10.0);
        let element = Element {
            start: a,
            end: b,
            bulge: if i % 3 == 0 { 0.0 } else { 2.0 * random.f64() - 1.0 },
        };
        let sampled = (0..=4000)
            .map(|k| element.distance(c.lerp(d, f64::from(k) / 4000.0)))
            .fold(f64::MAX, f64::min);
        let line = Element::line(c, d);
        assert_near(element.distance_to_line(&line), sampled, 0.002);
        assert!(element.is_near_line(&line, sampled + 0.002));
        assert!(!element.is_near_line(&line, sampled - 0.002));
    }
}

#[test]
fn scanlines_agree_with_the_angles_that_a_region_subtends() {
    let random = &mut fastrand::Rng::with_seed(1);
    for seed in 0..60 {
        let region = pockets::random(seed);
        let Bounds { min, max } = region.bounds().grown(2.0);
        // Half of the directions run along walls, and touch arcs at their ends.
        let direction =
            if seed % 2 == 0 { Point::X } else { Point::from_angle(TAU * random.f64()) };
        let lines = Scanlines::new(&region, direction);
        for length in [0.0, 3.0, 60.0].repeat(10) {
            let start = min + (max - min) * Point::new(random.f64(), random.f64());
            let mut inside = Vec::new();
            lines.visit_inside(start, length, &mut Vec::new(), |part| inside.push(part));
            for fraction in (0..20).map(|step| (f64::from(step) + 0.5) / 20.0) {
                let is_inside = inside.iter().any(|part| part.contains(&fraction));
                let point = start + direction * length * fraction;
                assert_eq!(is_inside, region.contains(point), "seed {seed} at {point}");
            }
        }
    }
}

#[test]
fn overlapping_boxes_are_paired_once_whatever_their_number() {
    let random = &mut fastrand::Rng::with_seed(2);
    for count in [0, 1, 40, 1600] {
        let mut corner =
            |size: u32| Point::new(random.u32(..size).into(), random.u32(..size).into());
        let boxes: Vec<_> = (0..count)
            .map(|_| (corner(99), corner(9)))
            .map(|(min, size)| Bounds { min, max: min + size })
            .collect();
        let all = (0..count).flat_map(|i| (i + 1..count).map(move |j| (i, j)));
        let expected: Vec<_> = all.filter(|&(i, j)| boxes[i].overlaps(boxes[j])).collect();
        let mut found = overlapping_pairs(&boxes);
        found.sort_unstable();
        assert_eq!(found, expected);
    }
}

#[test]
fn a_changed_region_is_measured_again_and_its_copy_is_not_changed() {
    let original = disc(0.0, 0.0, 5.0);
    assert_near(
        original.area() + original.perimeter() + original.bounds().size().x,
        35.0 * PI + 10.0,
        1e-9,
    );
    let mut copy = original.clone();
    copy.contours = copy.contours.joined(&disc(20.0, 0.0, 1.0).contours);
    assert_near(copy.area() + copy.perimeter() + copy.bounds().size().x, 38.0 * PI + 26.0, 1e-9);
    assert_near(original.area(), 25.0 * PI, 1e-9);
}

#[test]
fn a_point_is_within_any_distance_above_its_own() {
    let random = &mut fastrand::Rng::with_seed(3);
    for i in 0..3000 {
        let [start, end, point] = [(); 3].map(|()| Point::new(random.f64(), random.f64()) * 10.0);
        let bulge = (2.0 * random.f64() - 1.0) * [0.0, 1e-9, 0.01, 1.0, 1.0][i % 5];
        let element = Element { start, end, bulge };
        let distance = element.distance(point);
        assert!(!element.is_within(point, distance - 1e-6), "{element:?} {point}");
        for more in [1e-6, 1.0, 20.0] {
            assert!(element.is_within(point, distance + more), "{element:?} {point}");
        }
    }
}

#[test]
fn points_along_a_contour_leave_no_gap_above_their_spacing() {
    for (seed, spacing) in (0..40).zip([0.3, 2.0, 15.0].into_iter().cycle()) {
        for contour in &pockets::random(seed).contours {
            let points: Vec<_> = contour.points_apart(spacing).collect();
            for on_contour in
                contour.iter().flat_map(|edge| [0.0, 0.3, 0.5].map(|f| edge.point_at(f)))
            {
                assert!(points.iter().any(|at| at.distance(on_contour) <= spacing / 2.0 + 1e-9));
            }
        }
    }
}

/// A square pocket from which 200 islands of radius 1 are taken one by one, in a random order. Returns each island's
/// centre, and the pocket after it.
fn pockets_with_more_and_more_islands(seed: u64) -> Vec<(Point, Region)> {
    let mut centres: Vec<_> =
        (0..200).map(|i| Point::new(f64::from(i % 20), f64::from(i / 20)) * 5.0 + 5.0).collect();
    fastrand::Rng::with_seed(seed).shuffle(&mut centres);
    let mut pocket = Region::rectangle(Bounds { min: Point::ZERO, max: Point::splat(110.0) });
    let steps = centres.into_iter().map(|centre| {
        pocket = pocket.pieces_without(&[disc(centre.x, centre.y, 1.0)]).remove(0);
        (centre, pocket.clone())
    });
    steps.collect()
}

#[test]
fn a_pocket_keeps_every_island_and_knows_the_latest() {
    let steps = pockets_with_more_and_more_islands(1);
    for (count, [(_, above), (centre, pocket)]) in (2_u8..).zip(steps.array_windows()) {
        assert_near(pocket.area(), 110.0 * 110.0 - PI * f64::from(count), 1e-8);
        assert_near(pocket.perimeter(), 440.0 + TAU * f64::from(count), 1e-8);
        let Bounds { min, max } = pocket.changed_bounds(above);
        assert!(min.distance(centre - 1.0) + max.distance(centre + 1.0) < 1e-9, "{count}");
        assert_eq!(pocket.holes().contours.len(), usize::from(count));
    }
    let (_, pocket) = &steps[steps.len() - 1];
    for (index, contour) in pocket.contours.iter().enumerate() {
        assert_eq!(pocket.contours[index].identity(), contour.identity());
    }
    for (centre, _) in &steps {
        assert_eq!([*centre, centre + 2.0].map(|point| pocket.winding(point)), [0, 1]);
        assert_eq!(pocket.near(Bounds::around([*centre]).grown(2.0)).contours.len(), 2);
    }
}

#[test]
fn a_wall_across_a_pocket_leaves_each_island_on_its_own_side() {
    let (_, pocket) = pockets_with_more_and_more_islands(2).remove(199);
    // The wall takes in the sixth of the twenty columns of islands.
    let wall = Bounds { min: Point::new(28.0, -1.0), max: Point::new(32.0, 111.0) };
    let pieces = pocket.pieces_without(&[Region::rectangle(wall)]);
    assert_eq!(Vec::from_iter(pieces.iter().map(|piece| piece.contours.len())), [51, 141]);
    assert_near(pieces[0].area(), 28.0 * 110.0 - 50.0 * PI, 1e-8);
    assert_near(pieces[1].area(), 78.0 * 110.0 - 140.0 * PI, 1e-8);
}

#[test]
fn only_a_gap_that_is_more_than_rounding_gets_a_line() {
    let corners = Bounds { min: Point::ZERO, max: Point::ONE }.corners();
    for (gap, count) in [(1e-9, 4), (1e-4, 8)] {
        let sides = [0, 1, 2, 3].map(|i| Element::line(corners[i], corners[(i + 1) % 4] + gap));
        let contour = Contour::closing_gaps(&sides);
        assert_eq!(contour.len(), count);
        assert!((0..count).all(|i| contour[i].end == contour[(i + 1) % count].start));
    }
}
