//! The walk round the faces against the polygon library, and against closed forms.

use std::f64::consts::PI;

use super::operations::with_signs;
use super::weld::{GraphEdge, weld};
use super::{faces, flattened, pieces};
use crate::fixtures::{assert_near, pockets};
use crate::geometry::{Bounds, Circle, Contour, Element, Point, Region};

fn circle(centre: [f64; 2], radius: f64) -> Contour {
    Contour::circle(Circle { centre: centre.into(), radius })
}

fn walked(edges: &[GraphEdge]) -> Option<Vec<Region>> {
    faces::positive_boundary(edges).and_then(pieces::from_chains)
}

/// Squares and circles on a coarse grid, so that many share an edge, a corner or a tangent.
fn touching_shapes(random: &mut fastrand::Rng) -> Vec<Contour> {
    let turn = Point::from_angle(if random.bool() { 0.0 } else { random.f64() });
    let shapes = (0..random.usize(2..9)).map(|_| {
        let [x, y, size] = [0..6, 0..6, 1..4].map(|range| f64::from(random.u32(range)));
        let shape = match random.bool() {
            true => circle([x, y], size),
            false => Contour::polygon(&Bounds::around([Point::new(x, y)]).grown(size).corners()),
        };
        let shape: Contour = shape.iter().map(|edge| edge.mapped(|at| turn.rotate(at))).collect();
        if random.u32(..3) == 0 { shape.reversed() } else { shape }
    });
    shapes.collect()
}

#[test]
fn walking_round_the_faces_agrees_with_the_polygon_library() {
    const CASES: u64 = 600;
    let mut answered = 0;
    for seed in 0..CASES {
        let contours: Vec<_> = match seed % 3 {
            0 => {
                pockets::random(seed + 1).reversed().chain(pockets::random(seed).contours).collect()
            }
            _ => touching_shapes(&mut fastrand::Rng::with_seed(seed)),
        };
        let edges = weld(&with_signs(&contours, []));
        let Some(found) = walked(&edges) else { continue };
        answered += 1;
        let [found, expected] = [found, flattened::positive_pieces(&edges)].map(|pieces| {
            let mut areas: Vec<_> = pieces.iter().map(Region::area).collect();
            areas.sort_by(f64::total_cmp);
            areas
        });
        assert_eq!(found.len(), expected.len(), "seed {seed}");
        for (found, expected) in found.into_iter().zip(expected) {
            assert_near(found, expected, 1e-6);
        }
    }
    assert!(answered > CASES * 9 / 10, "{answered}");
}

#[test]
fn each_hole_goes_to_the_nearest_outline_round_it() {
    let rings = (1..=6).map(|radius| {
        let contour = circle([0.0; 2], f64::from(radius));
        if radius % 2 == 0 { contour } else { contour.reversed() }
    });
    let pieces = walked(&weld(&with_signs(&Vec::from_iter(rings), []))).unwrap();
    assert_eq!(pieces.len(), 3);
    for (piece, radius) in pieces.iter().zip([6.0_f64, 4.0, 2.0]) {
        assert_near(piece.area(), PI * (radius.powi(2) - (radius - 1.0).powi(2)), 1e-9);
    }
}

#[test]
fn overlapping_strips_divide_a_square_into_the_pieces_beside_them() {
    let strip = |from: f64, to: f64| {
        let bounds = Bounds { min: Point::new(from, -20.0), max: Point::new(to, 20.0) };
        Contour::polygon(&bounds.corners())
    };
    let square = Contour::polygon(&Bounds::around([Point::ZERO]).grown(10.0).corners());
    let pieces = Region::pieces_of_difference([&square], &[strip(-3.0, 1.0), strip(0.0, 5.0)]);
    let mut areas: Vec<_> = pieces.iter().map(Region::area).collect();
    areas.sort_by(f64::total_cmp);
    assert_eq!(areas.len(), 2);
    assert_near(areas[0], 5.0 * 20.0, 1e-9);
    assert_near(areas[1], 7.0 * 20.0, 1e-9);
}

#[test]
fn edges_that_cross_without_a_vertex_get_no_answer_from_the_walk() {
    // A square with both its diagonals. The counts of each vertex add up, so only the crossing is at fault.
    let corners = Bounds::around([Point::ZERO]).grown(1.0).corners();
    let edges = [(0, 1, 2), (1, 2, 1), (2, 3, 2), (0, 3, -3), (0, 2, 1), (1, 3, 1)];
    let edges = edges.map(|(from, to, count): (u32, u32, i32)| GraphEdge {
        element: Element::line(corners[from as usize], corners[to as usize]),
        vertices: (from, to),
        count,
    });
    assert!(faces::positive_boundary(&edges).is_none());
}
