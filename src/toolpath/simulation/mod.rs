//! Runs a tool's moves against the stock and the part, and finds where it would hit them.

mod pieces;
#[cfg(test)]
mod tests;

use pieces::{DeepestMoves, goes_on_down, left_to_other_pieces, pieces_of};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::{Motion, Move, Tool};
use crate::cutter::{Cutter, Shoulder};
use crate::geometry::{Circle, Point3};
use crate::solid::Solid;
use crate::stock::{Contact, Dexels, Grid, Sweep};
use crate::tuning::stock::{
    COLLISION_TOLERANCE, GOUGE_TOLERANCE, MAX_PLUNGE_VOLUME, MIN_LOOSE_CELLS, MIN_LOOSE_VOLUME,
};

/// The height map is brought up to date after this many checks of a holder, to keep them quick.
const CHECKS_PER_UPDATE: usize = 256;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Collision {
    /// The tool cuts into the finished part.
    Gouge,
    /// A rapid goes through metal.
    Rapid,
    /// The tool goes straight down into metal at its cutting feed.
    Plunge,
    /// The tool meets metal above its flutes.
    Shank,
    /// The holder, or a part of the shank that is wider than the cutter, meets metal.
    Holder,
    /// A piece of stock is cut free, and may fall against the cutter.
    LoosePiece,
}

impl Collision {
    /// Its name in the JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Gouge => "gouge",
            Self::Rapid => "rapid",
            Self::Plunge => "plunge",
            Self::Shank => "shank",
            Self::Holder => "holder",
            Self::LoosePiece => "loose piece",
        }
    }
}

/// Where the part's surface is tested: along its edges, and at some points of each face. They come from the
/// solid, and not from its levels, so they also check the slicing.
pub struct SurfacePoints(Vec<[Point3; 2]>);

impl SurfacePoints {
    pub fn new(solid: &Solid) -> Self {
        let flat = (0..solid.faces.len())
            .into_par_iter()
            .filter(|&face| solid.faces[face].flat_normal().is_some());
        let mut segments = solid.wireframe();
        segments.par_extend(
            flat.flat_map_iter(|face| solid.points_near_edges(face)).map(|point| [point; 2]),
        );
        Self(segments)
    }

    /// Points about one cell apart, with the depth as their z, by the cell that each is nearest to.
    fn on_grid(&self, grid: &Grid) -> Vec<Vec<Point3>> {
        let mut cells = vec![Vec::new(); grid.cell_count()];
        for segment in &self.0 {
            let [from, to] = segment.map(|end| grid.axes.local(end) * Point3::new(1.0, 1.0, -1.0));
            let count = ((to - from).truncate().length() / grid.spacing).ceil().max(1.0);
            for step in 0..count as u32 {
                let point = from.lerp(to, f64::from(step) / count);
                let near: &mut Vec<Point3> = &mut cells[grid.nearest(point.truncate())];
                if near.iter().all(|other| other.distance_squared(point) > grid.cell_area() / 4.0) {
                    near.push(point);
                }
            }
        }
        for near in &mut cells {
            near.sort_by(|a, b| a.z.total_cmp(&b.z));
        }
        cells
    }
}

/// One setup while its tools run.
pub struct Simulation {
    pub stock: Dexels,
    /// For each cell, the points of the part's surface from the top down.
    surface: Vec<Vec<Point3>>,
    /// For each cell, the depth of the first of those points.
    surface_tops: Vec<f32>,
    /// For the running tool, the greatest depth at which its holder has been checked over each cell.
    holder_checks: FxHashMap<usize, f64>,
    holder_check_count: usize,
}

impl Simulation {
    pub fn new(stock: Dexels, surface: &SurfacePoints) -> Self {
        let surface = surface.on_grid(stock.grid());
        let tops = surface
            .iter()
            .map(|points| points.first().map_or(f32::INFINITY, |point| point.z as f32));
        Self {
            surface_tops: tops.collect(),
            surface,
            stock,
            holder_checks: FxHashMap::default(),
            holder_check_count: 0,
        }
    }

    /// Cuts the stock with the moves of one tool. Returns each collision with the index of its move, and
    /// with its place in the coordinates of the G-code.
    pub fn run(
        &mut self,
        cutter: &Cutter,
        tool: &Tool,
        moves: &[Move],
    ) -> Vec<(usize, Collision, Point3)> {
        let (shoulders, top) = (cutter.shoulders_to_clear(), self.stock.height_map.highest());
        // Metal up to this far above the tip meets only the flutes.
        let fluted_length = (shoulders.iter().map(|shoulder| shoulder.height))
            .fold(cutter.flute_length.unwrap_or(f64::INFINITY), f64::min);
        self.holder_checks.clear();
        let deepest = DeepestMoves::new(moves);
        let mut found = Vec::new();
        // No metal above this depth has been left under the tool for a later piece to cut.
        let mut cleared_depth = top;
        for (index, step) in
            moves.iter().enumerate().filter(|(_, step)| step.from_depth.max(step.to_depth) > top)
        {
            let may_gouge = !deepest.has_one_below(index);
            let mut pieces = pieces_of(step, self.stock.grid().spacing).peekable();
            while let Some((path, depths)) = pieces.next() {
                let next = pieces.peek().map(|_| step).or(moves.get(index + 1));
                let is_ramping_on = next.is_some_and(|next| {
                    goes_on_down(step, next) && next.to_depth - cleared_depth < fluted_length
                });
                if !is_ramping_on {
                    cleared_depth = depths[1];
                }
                let skipped = left_to_other_pieces(tool.tip, &path, depths, is_ramping_on);
                let sweep = Sweep::new(tool.tip, path, depths);
                let contact = self.stock.cut(&sweep, skipped);
                let gouge = may_gouge.then(|| self.gouge(&sweep, skipped)).flatten();
                let holder_hit = self.holder_hit(&shoulders, &sweep, top);
                let hits = [
                    collision_with_stock(step, &contact, cutter, tool).zip(contact.place),
                    gouge.map(|place| (Collision::Gouge, place)),
                    holder_hit.map(|place| (Collision::Holder, place)),
                ];
                found.extend(
                    hits.into_iter()
                        .flatten()
                        .map(|(collision, place)| (index, collision, place.with_z(-place.z))),
                );
            }
        }
        found
    }

    /// A point of the part's surface that the tool cuts away. Those in the circle `skipped` are not tested.
    fn gouge(&self, sweep: &Sweep, skipped: Option<Circle>) -> Option<Point3> {
        /// A point lies at most this far from the sample of its cell, in cells.
        const HALF_DIAGONAL: f64 = 0.71;
        let (grid, deepest) = (self.stock.grid(), sweep.deepest() - COLLISION_TOLERANCE);
        let mut found = None;
        let skipped = skipped.map(|circle| Circle {
            radius: circle.radius - GOUGE_TOLERANCE - HALF_DIAGONAL * grid.spacing,
            ..circle
        });
        sweep.visit_samples(grid, HALF_DIAGONAL * grid.spacing, skipped, |cell, _| {
            if f64::from(self.surface_tops[cell]) < deepest {
                let mut above = self.surface[cell].iter().take_while(|point| point.z < deepest);
                let is_cut = |point: &&Point3| {
                    sweep
                        .over(point.truncate())
                        .is_some_and(|pass| pass.overlap(point.z) > GOUGE_TOLERANCE)
                };
                found = found.or(above.find(is_cut).copied());
            }
        });
        found
    }

    /// Metal that a shoulder meets during a move. There is none above the depth `top`.
    fn holder_hit(&mut self, shoulders: &[Shoulder], sweep: &Sweep, top: f64) -> Option<Point3> {
        if shoulders
            .first()
            .is_none_or(|lowest| sweep.deepest() - lowest.height - COLLISION_TOLERANCE <= top)
        {
            return None;
        }
        let grid = *self.stock.grid();
        let count = (sweep.path_length() / grid.spacing).ceil().max(1.0);
        for step in 1..=count as u32 {
            let tip = sweep.tip_at(f64::from(step) / count);
            let checked =
                self.holder_checks.entry(grid.nearest(tip.truncate())).or_insert(f64::MIN);
            if tip.z <= *checked {
                continue;
            }
            *checked = tip.z;
            self.holder_check_count += 1;
            if self.holder_check_count.is_multiple_of(CHECKS_PER_UPDATE) {
                self.stock.height_map.update_blocks();
            }
            for Shoulder { height, radius } in shoulders {
                let (radius, depth) =
                    (radius - COLLISION_TOLERANCE, tip.z - height - COLLISION_TOLERANCE);
                if depth > top
                    && let Some(place) =
                        self.stock.height_map.metal_above(tip.truncate(), radius, depth)
                {
                    return Some(place);
                }
            }
        }
        None
    }

    /// A point of a piece of stock that no longer touches the part, in the coordinates of the G-code.
    pub fn loose_piece(&self) -> Option<Point3> {
        let grid = self.stock.grid();
        let min_volume = MIN_LOOSE_VOLUME.max(MIN_LOOSE_CELLS * grid.spacing.powi(3));
        let pieces = self.stock.separate_pieces();
        let loose = pieces.iter().find(|piece| {
            let length: f32 = piece.iter().map(|(_, span)| span.bottom - span.top).sum();
            f64::from(length) * grid.cell_area() > min_volume
                && !piece.iter().any(|(cell, span)| {
                    self.has_surface_near(*cell, [span.top, span.bottom].map(f64::from))
                })
        })?;
        let (cell, span) = loose[loose.len() / 2];
        Some(grid.place_of(cell).extend(-f64::from(span.top)))
    }

    fn has_surface_near(&self, cell: usize, [top, bottom]: [f64; 2]) -> bool {
        let depths = top - COLLISION_TOLERANCE..bottom + COLLISION_TOLERANCE;
        self.surface[cell].iter().any(|point| depths.contains(&point.z))
    }
}

/// How a move that cuts some stock is at fault, if it is.
fn collision_with_stock(
    step: &Move,
    contact: &Contact,
    cutter: &Cutter,
    tool: &Tool,
) -> Option<Collision> {
    let is_plunge = step.path.start == step.path.end && step.feed > tool.plunge_feed;
    if step.motion == Motion::Rapid {
        Some(Collision::Rapid)
    } else if cutter
        .flute_length
        .is_some_and(|flutes| contact.height > flutes + COLLISION_TOLERANCE)
    {
        Some(Collision::Shank)
    } else {
        (is_plunge && contact.volume > MAX_PLUNGE_VOLUME * cutter.diameter.powi(2))
            .then_some(Collision::Plunge)
    }
}
