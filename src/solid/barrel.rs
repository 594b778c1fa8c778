//! The commonest curved face: a cylinder between two circles. Its measures need no patch.

use super::{Curve, Face, Solid, Surface};
use crate::geometry::tolerance::WELD;

pub struct Barrel {
    /// The angle through which it goes about its axis.
    pub turn: f64,
    pub area: f64,
}

impl Solid {
    pub(super) fn as_barrel(&self, face: &Face) -> Option<Barrel> {
        let Surface::Cylinder(frame, radius) = &face.surface else { return None };
        // The height of each rim, and how far it goes round.
        let mut rims: [Option<(f64, f64)>; 2] = [None; 2];
        for edge in face.edges().map(|edge| &self.edges[edge]) {
            match &edge.curve {
                Curve::Line { .. }
                    if frame.plan(edge.start).distance(frame.plan(edge.end)) < WELD => {}
                Curve::Ellipse { x, y, .. }
                    if x.dot(frame.z).abs() + y.dot(frame.z).abs() < 1e-6 =>
                {
                    let height = frame.local(edge.start).z;
                    let rim = rims
                        .iter_mut()
                        .find(|rim| rim.is_none_or(|(known, _)| (known - height).abs() < WELD))?;
                    rim.get_or_insert((height, 0.0)).1 += (edge.to - edge.from).abs();
                }
                _ => return None,
            }
        }
        let ((first, turn), (second, other_turn)) = (rims[0]?, rims[1]?);
        ((turn - other_turn).abs() < 1e-4)
            .then(|| Barrel { turn, area: turn * radius * (first - second).abs() })
    }
}
