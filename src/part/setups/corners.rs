//! Inside corners that are sharp from above, and that another setup makes between a floor and a wall.

use std::f64::consts::FRAC_PI_2;

use super::cleared::Cleared;
use super::survey::PARALLEL;
use crate::geometry::tolerance::FIT;
use crate::geometry::{Contour, ContourTree, Element, Point, Region};
use crate::part::Prism;
use crate::part::slice::RawLevel;
use crate::part::slice::VerticalWalls;

/// A later setup is given what a cutter of up to this radius leaves of a corner, in mm.
const HANDED_RADIUS: f64 = 5.0;

/// One setup among the others.
pub struct Corners<'a> {
    /// What each would clear on its own.
    pub setups: &'a [&'a Cleared],
    pub own: usize,
    pub walls: &'a VerticalWalls,
    pub stock_edge: ContourTree,
    /// Of the longest cutter.
    pub reach: f64,
}

impl Corners<'_> {
    /// Marks such corners of a cut. Gives the blocks that it then leaves, each with its later setup.
    pub fn hand_over(&self, cut: &mut RawLevel) -> Vec<(usize, Prism)> {
        let mut patches = Vec::new();
        for contour in &cut.section.contours {
            for (arriving, leaving) in contour.iter().zip(contour.iter().cycle().skip(1)) {
                let Some(maker) = self.maker(cut, arriving, leaving) else { continue };
                cut.other_setup_corners.push(leaving.start);
                if maker > self.own {
                    let radius =
                        HANDED_RADIUS.min(arriving.length() / 2.0).min(leaving.length() / 2.0);
                    let corner = leaving.start;
                    let [from, to] = [-arriving.tangents().1, leaving.tangents().0]
                        .map(|way| corner + way * radius);
                    let edges = vec![
                        Element::line(from, corner),
                        Element::line(corner, to),
                        Element::arc(to, from, -FRAC_PI_2),
                    ];
                    patches.push((maker, Region::from_iter([Contour::new(edges)])));
                }
            }
        }
        if patches.is_empty() {
            return Vec::new();
        }
        let taken: Vec<_> = patches.iter().flat_map(|(_, patch)| patch.reversed()).collect();
        let rest = Region::pieces_of(cut.target().contours.iter().chain(&taken));
        if rest.is_empty() {
            return Vec::new();
        }
        cut.trimmed = Some(rest.into_iter().flat_map(|piece| piece.contours).collect());
        patches
            .into_iter()
            .map(|(maker, section)| {
                (maker, Prism { top: cut.top_depth, floor: cut.floor_depth, section })
            })
            .collect()
    }

    /// The first other setup that has one of the two walls as a floor, and clears the corner.
    fn maker(&self, cut: &RawLevel, arriving: &Element, leaving: &Element) -> Option<usize> {
        let ways = [arriving.tangents().1, leaving.tangents().0];
        let is_wall = |edge: &Element| {
            edge.bulge == 0.0
                && edge.length() > 0.2
                && !self.stock_edge.is_within(edge.middle(), FIT)
                && self.walls.has_wall_at(edge.middle(), cut.floor_depth)
        };
        if ways[0].perp_dot(ways[1]) < 1.0 - 1e-6 || !(is_wall(arriving) && is_wall(leaving)) {
            return None;
        }
        let (axes, inside) =
            (&self.setups[self.own].axes, leaving.start + (ways[1] - ways[0]) * 0.05);
        let points = [0.05, 0.5, 0.95].map(|share| {
            axes.world(inside.extend(-cut.top_depth - share * (cut.floor_depth - cut.top_depth)))
        });
        self.setups.iter().position(|other| {
            let is_floor = |way: &Point| {
                axes.world_direction(way.perp().extend(0.0)).distance(other.axes.z) < PARALLEL
            };
            ways.iter().any(is_floor)
                && points
                    .iter()
                    .all(|&point| other.depth_of(point).is_some_and(|depth| depth <= self.reach))
        })
    }
}
