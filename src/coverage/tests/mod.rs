//! Helpers for the tests of coverage.

mod closed_form;
mod properties;
mod ties;

use std::f64::consts::PI;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::*;
use crate::fixtures::terraces::{Outline, circle, rectangle, rounded, terrace};
use crate::fixtures::{assert_near, part, pockets, step_text};
use crate::geometry::{Bounds, Point};
use crate::part::Workholding;

/// The area that a cutter of radius 1 leaves in a square corner.
const CORNER: f64 = 1.0 - PI / 4.0;

fn rest(walls: &Region, is_outside: bool, diameter: f64) -> Region {
    let reach = VoidCoverage::new(&Void::new(walls.clone(), is_outside), diameter);
    assert!(reach.is_valid);
    reach.rest
}

fn covered(pocket: &Region, diameter: f64) -> f64 {
    pocket.area() - rest(pocket, false, diameter).area()
}

/// Returns the pocket unchanged, rotated, mirrored, and far from the origin.
fn placements(pocket: &Region) -> [Region; 4] {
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
    for pocket in placements(&pockets::region(outlines)) {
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

/// The area of a circular segment with a chord of this length.
fn cap(radius: f64, chord: f64) -> f64 {
    let angle = 2.0 * (chord / 2.0 / radius).asin();
    radius * radius * (angle - angle.sin()) / 2.0
}
