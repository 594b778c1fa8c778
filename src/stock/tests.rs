//! The three forms of the stock, against formulas and a point test of their own.

use std::f64::consts::PI;

use super::*;
use crate::cutter::{Tip, ToolKind};
use crate::fixtures::assert_near;
use crate::geometry::{Bounds, Circle, Element, Point, Point3, Region};
use crate::solid::Frame;

/// The blank is a cube of this side about the origin.
const SIDE: f64 = 40.0;

fn axes(up: Point3) -> Frame {
    Frame::new(up * SIDE / 2.0, up, Point3::new(1.0, 0.0, 0.0))
}

fn square(half: f64) -> Region {
    Region::rectangle(Bounds { min: Point::splat(-half), max: Point::splat(half) })
}

fn cube() -> InProcessStock {
    InProcessStock::blank(axes(Point3::Z), &square(SIDE / 2.0), 0.0..SIDE)
}

/// The lower half of a pocket is this much narrower, as a terrace would be.
const LOWER_HALF_SCALE: f64 = 0.7;

/// A round or square pocket that is open towards its own up direction.
struct Pocket {
    axes: Frame,
    centre: Point,
    radius: f64,
    depth: f64,
    is_round: bool,
}

impl Pocket {
    fn random(random: &mut fastrand::Rng) -> Self {
        Self {
            axes: axes(random_up(random)),
            centre: Point::new(random.f64(), random.f64()) * 20.0 - 10.0,
            radius: 3.0 + 7.0 * random.f64(),
            depth: 5.0 + 30.0 * random.f64(),
            is_round: random.bool(),
        }
    }

    fn contains(&self, point: Point3) -> bool {
        let local = self.axes.local(point);
        let scale = if -local.z < self.depth / 2.0 { 1.0 } else { LOWER_HALF_SCALE };
        let offset = (local.truncate() - self.centre) / scale;
        -local.z < self.depth
            && (if self.is_round { offset.length() } else { offset.abs().max_element() })
                < self.radius
    }

    fn removal(&self) -> Removal {
        let section = match self.is_round {
            true => {
                Prism::cylinder(Circle { centre: self.centre, radius: self.radius }, 0.0, 1.0)
                    .section
            }
            false => square(self.radius).mapped(|point| point + self.centre),
        };
        let lower = section.mapped(|point| self.centre.lerp(point, LOWER_HALF_SCALE));
        let upper = Prism { top: -SIDE, floor: self.depth / 2.0, section };
        let lower = Prism { top: self.depth / 2.0, floor: self.depth, section: lower };
        Removal::new(self.axes, vec![upper, lower])
    }
}

/// One of the six sides, or any direction.
fn random_up(random: &mut fastrand::Rng) -> Point3 {
    let tilted = (Point3::new(random.f64(), random.f64(), random.f64()) - 0.5).normalize();
    let side = Point3::AXES[random.usize(..3)] * if random.bool() { 1.0 } else { -1.0 };
    if random.u8(..3) == 0 { tilted } else { side }
}

fn pocketed(random: &mut fastrand::Rng) -> (InProcessStock, impl Fn(Point3) -> bool + use<>) {
    let pockets: Vec<_> = (0..4).map(|_| Pocket::random(random)).collect();
    let mut stock = cube();
    pockets.iter().for_each(|pocket| stock.remove(pocket.removal()));
    let is_metal = move |point: Point3| {
        point.abs().max_element() < SIDE / 2.0
            && !pockets.iter().any(|pocket| pocket.contains(point))
    };
    (stock, is_metal)
}

#[test]
fn lines_and_dexels_from_any_direction_agree_with_the_pockets_point_by_point() {
    for seed in 0..30 {
        let random = &mut fastrand::Rng::with_seed(seed);
        let (stock, is_metal) = pocketed(random);
        let axes = axes(random_up(random));
        let (view, dexels) =
            (stock.seen_from(axes), stock.dexels(Grid::skewed(axes, &stock.hull_points(), 400.0)));
        let (mut wrong_on_lines, mut wrong_in_dexels) = (0, 0);
        for cell in 0..dexels.grid().cell_count() {
            let (place, depth) = (dexels.grid().place_of(cell), 80.0 * random.f64() - 20.0);
            let expected = is_metal(view.point(place, depth));
            let on_line =
                view.metal(place, &(-20.0..60.0)).iter().any(|span| span.contains(&depth));
            let in_dexel = dexels
                .spans(cell)
                .iter()
                .any(|span| (span.top..span.bottom).contains(&(depth as f32)));
            wrong_on_lines += usize::from(on_line != expected);
            wrong_in_dexels += usize::from(in_dexel != expected);
        }
        // A dexel may fall between an arc and its chord.
        assert!(
            wrong_on_lines == 0 && wrong_in_dexels <= 1,
            "seed {seed}: {wrong_on_lines}, {wrong_in_dexels}"
        );
    }
}

#[test]
fn the_ends_of_a_dexel_have_the_normals_of_the_faces_that_they_lie_on() {
    for seed in 0..10 {
        let axes = axes(random_up(&mut fastrand::Rng::with_seed(seed)));
        let dexels = cube().dexels(Grid::skewed(axes, &cube().hull_points(), 100.0));
        assert_near(dexels.volume(), SIDE.powi(3), 0.05 * SIDE.powi(3));
        for cell in 0..dexels.grid().cell_count() {
            for span in dexels.spans(cell) {
                for (depth, normal) in [span.top, span.bottom].into_iter().zip(span.normals()) {
                    let end = axes.world(dexels.grid().place_of(cell).extend(-f64::from(depth)));
                    assert_near(end.dot(axes.world_direction(normal)), SIDE / 2.0, 0.5);
                }
            }
        }
    }
}

#[test]
fn no_metal_lies_outside_the_pieces_that_may_have_some() {
    let mut trimmed = 0;
    for seed in 0..60 {
        let random = &mut fastrand::Rng::with_seed(seed);
        let (stock, is_metal) = pocketed(random);
        let view = stock.seen_from(axes(random_up(random)));
        let top = 35.0 * random.f64();
        let pieces = view.pieces_with_metal(&square(15.0), &(top..top + 3.0));
        for _ in 0..300 {
            let place = Point::new(random.f64(), random.f64()) * 30.0 - 15.0;
            if !pieces.iter().any(|piece| piece.contains(place)) {
                // The pieces are smaller than the metal by a few microns.
                let around =
                    [Point::X, Point::Y, -Point::X, -Point::Y].map(|step| place + step * 0.02);
                let depth = top + 3.0 * random.f64();
                assert!(
                    !around.iter().all(|&place| is_metal(view.point(place, depth))),
                    "seed {seed}"
                );
                trimmed += 1;
            }
        }
    }
    assert!(trimmed > 1000, "{trimmed}");
}

#[test]
fn a_level_loses_the_steps_of_a_side_pocket_that_span_its_depths() {
    let (radius, depth) = (8.0, 20.0);
    let upper_half = 2.0 * radius * depth / 2.0;
    let cases = [
        (19.0..21.0, upper_half * (1.0 + LOWER_HALF_SCALE)),
        (13.0..21.0, upper_half),
        (11.0..21.0, 0.0),
    ];
    for up in [Point3::X, Point3::Y, -Point3::X, -Point3::Y] {
        let pocket = Pocket { axes: axes(up), centre: Point::ZERO, radius, depth, is_round: false };
        let mut stock = cube();
        stock.remove(pocket.removal());
        let view = stock.seen_from(axes(Point3::Z));
        for (depths, cleared) in &cases {
            let pieces = view.pieces_with_metal(&square(SIDE / 2.0), depths);
            let [piece] = pieces.as_slice() else { panic!("{} pieces", pieces.len()) };
            assert_near(piece.area(), SIDE.powi(2) - cleared, MIN_THICKNESS * piece.perimeter());
        }
    }
}

#[test]
fn a_move_cuts_the_volume_of_its_formula() {
    let slot = [Point3::new(-10.0, 0.0, 4.0), Point3::new(10.0, 0.0, 4.0)];
    let ramp = [slot[0].with_z(0.0), slot[1]];
    let ball = 20.0 * PI * 16.0 / 2.0 + 2.0 / 3.0 * PI * 64.0;
    for (kind, [from, to], bulge, volume) in [
        (ToolKind::Flat, slot, 0.0, 4.0 * (20.0 * 8.0 + PI * 16.0)),
        (ToolKind::Flat, ramp, 0.0, 4.0 * (20.0 * 8.0 / 2.0 + PI * 16.0)),
        (ToolKind::Flat, [slot[0].with_z(-1.0), slot[0]], 0.0, 4.0 * PI * 16.0),
        (ToolKind::Ball, slot, 0.0, ball),
        (ToolKind::Flat, slot, 1.0, 4.0 * (PI * 10.0 * 8.0 + PI * 16.0)),
        (ToolKind::Flat, slot, -1.0, 4.0 * (PI * 10.0 * 8.0 + PI * 16.0)),
    ] {
        let mut dexels =
            cube().dexels(Grid::skewed(axes(Point3::Z), &cube().hull_points(), 100_000.0));
        let before = dexels.volume();
        assert_near(before, SIDE.powi(3), 60.0);
        let path = Element { start: from.truncate(), end: to.truncate(), bulge };
        let sweep = Sweep::new(Tip::new(kind, 8.0), path, [from.z, to.z]);
        dexels.cut(&sweep, None);
        assert_near(before - dexels.volume(), volume, 0.01 * volume);
        assert!(dexels.cut(&sweep, None).place.is_none());
    }
}

#[test]
fn clearing_the_pieces_beside_a_pocket_of_another_setup_leaves_no_film() {
    for seed in 0..20 {
        let depth = 5.0 + 20.0 * fastrand::Rng::with_seed(seed).f64();
        let side = Frame::new(Point3::Y * SIDE / 2.0, Point3::Y, Point3::X);
        let mut stock = cube();
        stock.remove(Removal::new(
            side,
            vec![Prism { top: -SIDE, floor: depth, section: square(SIDE) }],
        ));
        let pieces =
            stock.seen_from(axes(Point3::Z)).pieces_with_metal(&square(SIDE), &(0.0..SIDE));
        // The cutter starts from where the pocket of the other setup ends.
        let prisms = pieces.into_iter().map(|section| Prism { top: -SIDE, floor: SIDE, section });
        stock.remove(Removal::new(axes(Point3::Z), prisms.collect()));
        let dexels = stock.dexels(Grid::skewed(side, &cube().hull_points(), 400.0));
        assert_eq!(dexels.volume(), 0.0, "seed {seed}");
    }
}
