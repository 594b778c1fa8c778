//! Finds where the vertical lines of a grid enter and leave solids, by scanline filling of their faces.

use std::ops::Range;

use super::grid::{Grid, whole_numbers};
use super::{Prism, Removal};
use crate::geometry::{Bounds, Point, Point3};
use crate::solid::SAME_DIRECTION;

/// Arcs are flattened to within this, in mm. It is well under what counts as a collision.
const CHORD_ERROR: f64 = 0.004;

/// A point at which the vertical line of a sample passes through a face.
#[derive(Clone, Copy, Default)]
pub struct Crossing {
    pub cell: u32,
    pub depth: f32,
    /// On the way down, positive where the line enters the solid and negative where it leaves.
    pub sign: i8,
    /// Whether the solid is a space that has been cleared.
    pub is_air: bool,
    /// The solid's outward normal in the setup's axes, scaled to the range of its type.
    pub normal: [i8; 3],
}

/// A point at which the boundary of a face crosses a row of samples.
struct RowCrossing {
    row: usize,
    column: f64,
    depth: f64,
    /// The change of the winding number along the row.
    sign: i8,
}

pub struct Rasteriser<'a> {
    grid: &'a Grid,
    pub crossings: Vec<Crossing>,
    /// Those of the face that is being filled.
    on_rows: Vec<RowCrossing>,
}

impl<'a> Rasteriser<'a> {
    pub fn new(grid: &'a Grid) -> Self {
        Self { grid, crossings: Vec::with_capacity(4 * grid.cell_count()), on_rows: Vec::new() }
    }

    pub fn add_prisms(&mut self, prisms: &Removal) {
        if prisms.axes.z.cross(self.grid.axes.z).length() <= SAME_DIRECTION {
            return self.add_vertical_prisms(prisms);
        }
        for prism in &prisms.prisms {
            self.add_prism(prisms, prism);
        }
    }

    /// Terraces lie on top of each other, and the faces between them would make most of the crossings. So the stretches
    /// of each sample are joined where they touch.
    fn add_vertical_prisms(&mut self, Removal { axes, prisms, .. }: &Removal) {
        /// Rounding may part two stretches by this much, in mm.
        const MAX_GAP: f32 = 1e-4;
        let grid = self.grid;
        let mut stretches: Vec<Option<[f32; 2]>> = vec![None; grid.cell_count()];
        for prism in prisms {
            let at = |corner: Point, depth: f64| grid.sampled(axes.world(corner.extend(-depth)));
            for contour in &prism.section.contours {
                self.add_boundary(
                    contour.flattened(CHORD_ERROR).into_iter().map(|corner| at(corner, prism.top)),
                );
            }
            let corner = prism.section.contours[0][0].start;
            let [a, b] = [prism.top, prism.floor].map(|depth| at(corner, depth).z as f32);
            let (top, floor) = (a.min(b), a.max(b));
            // A section that is seen from below has negative winding numbers.
            let inside = axes.z.dot(grid.axes.z).signum() as i8;
            for (from, to, _) in spans_of(&mut self.on_rows).filter(|span| span.2 * inside > 0) {
                for cell in cells_between(grid, from, to) {
                    match &mut stretches[cell] {
                        Some([high, low]) if top <= *low + MAX_GAP && *high <= floor + MAX_GAP => {
                            (*high, *low) = (high.min(top), low.max(floor));
                        }
                        other => {
                            let earlier = other.replace([top, floor]);
                            self.crossings
                                .extend(earlier.into_iter().flat_map(|ends| ends_of(cell, ends)));
                        }
                    }
                }
            }
            self.on_rows.clear();
        }
        for (cell, stretch) in stretches.into_iter().enumerate() {
            if let Some(ends) = stretch {
                self.crossings.extend(ends_of(cell, ends));
            }
        }
    }

    /// Adds a triangle of the solid's coordinates, which is anticlockwise as seen from outside.
    pub fn add_triangle(&mut self, corners: [Point3; 3]) {
        self.add_boundary(corners.map(|corner| self.grid.sampled(corner)).into_iter());
        self.fill(|| (corners[1] - corners[0]).cross(corners[2] - corners[0]));
    }

    fn add_prism(&mut self, Removal { axes, .. }: &Removal, prism: &Prism) {
        let grid = self.grid;
        let at = |corner: Point, depth: f64| grid.sampled(axes.world(corner.extend(-depth)));
        let rings: Vec<_> =
            prism.section.contours.iter().map(|contour| contour.flattened(CHORD_ERROR)).collect();
        // Faces that are seen edge on have no crossings, and are skipped to save time.
        if axes.z.dot(grid.axes.z).abs() > SAME_DIRECTION {
            for ring in &rings {
                self.add_boundary(ring.iter().map(|&corner| at(corner, prism.top)));
            }
            self.fill(|| axes.z);
            for ring in &rings {
                self.add_boundary(ring.iter().rev().map(|&corner| at(corner, prism.floor)));
            }
            self.fill(|| -axes.z);
        }
        for ring in &rings {
            let posts: Vec<_> = ring
                .iter()
                .map(|&corner| [at(corner, prism.top), at(corner, prism.floor)])
                .collect();
            for index in 0..ring.len() {
                let next = (index + 1) % ring.len();
                let wall = [posts[index][1], posts[next][1], posts[next][0], posts[index][0]];
                // Most walls of a terrace are so small that they fall between the samples.
                let Bounds { min, max } = Bounds::around(wall.map(Point3::truncate));
                if whole_numbers(min.x, max.x, grid.columns).is_empty()
                    | whole_numbers(min.y, max.y, grid.rows).is_empty()
                {
                    continue;
                }
                self.add_boundary(wall.into_iter());
                self.fill(|| axes.world_direction((ring[index] - ring[next]).perp().extend(0.0)));
            }
        }
    }

    /// Adds a closed loop to the face that is filled next. Corners are in the grid's coordinates.
    fn add_boundary(&mut self, mut corners: impl Iterator<Item = Point3>) {
        let Some(first) = corners.next() else { return };
        let mut start = first;
        for end in corners.chain([first]) {
            // The two faces at an edge compute its crossings alike, so that they leave no crack.
            let (low, high, sign) =
                if start.y < end.y { (start, end, -1) } else { (end, start, 1) };
            for row in whole_numbers(low.y, high.y, self.grid.rows) {
                let point = low.lerp(high, (row as f64 - low.y) / (high.y - low.y));
                self.on_rows.push(RowCrossing { row, column: point.x, depth: point.z, sign });
            }
            start = end;
        }
    }

    /// Fills the face whose boundary has been added. Its `normal` is in the solid's coordinates.
    fn fill(&mut self, normal: impl FnOnce() -> Point3) {
        if self.on_rows.is_empty() {
            return;
        }
        let normal = self.grid.axes.local_direction(normal()).normalize_or_zero();
        let normal = normal.to_array().map(|x| (x * f64::from(i8::MAX)) as i8);
        for (from, to, sign) in spans_of(&mut self.on_rows) {
            let slope = (to.depth - from.depth) / (to.column - from.column);
            for cell in cells_between(self.grid, from, to) {
                let column = cell - from.row * self.grid.columns;
                let depth = (from.depth + slope * (column as f64 - from.column)) as f32;
                self.crossings.push(Crossing {
                    cell: cell as u32,
                    depth,
                    sign,
                    normal,
                    is_air: false,
                });
            }
        }
        self.on_rows.clear();
    }
}

/// The stretches of the rows that lie in a face, each with its winding number.
fn spans_of(on_rows: &mut [RowCrossing]) -> impl Iterator<Item = (&RowCrossing, &RowCrossing, i8)> {
    on_rows.sort_unstable_by(|a, b| a.row.cmp(&b.row).then(a.column.total_cmp(&b.column)));
    let mut sign = 0;
    on_rows.windows(2).filter_map(move |pair| {
        sign += pair[0].sign;
        (sign != 0 && pair[0].row == pair[1].row).then_some((&pair[0], &pair[1], sign))
    })
}

fn cells_between(grid: &Grid, from: &RowCrossing, to: &RowCrossing) -> Range<usize> {
    let (first, columns) =
        (from.row * grid.columns, whole_numbers(from.column, to.column, grid.columns));
    first + columns.start..first + columns.end
}

/// The crossings at the flat top and the flat floor of a stretch of one sample.
fn ends_of(cell: usize, [top, floor]: [f32; 2]) -> [Crossing; 2] {
    [(top, 1), (floor, -1)].map(|(depth, sign)| Crossing {
        cell: cell as u32,
        depth,
        sign,
        is_air: false,
        normal: [0, 0, sign * i8::MAX],
    })
}

/// Crossings, grouped by their samples.
pub struct ByCell {
    crossings: Vec<Crossing>,
    /// For each sample, where its crossings end.
    ends: Vec<usize>,
}

impl ByCell {
    pub fn new(rasteriser: Rasteriser) -> Self {
        let mut ends = vec![0; rasteriser.grid.cell_count()];
        for crossing in &rasteriser.crossings {
            ends[crossing.cell as usize] += 1;
        }
        let mut total = 0;
        for count in &mut ends {
            total += std::mem::replace(count, total);
        }
        let mut crossings = vec![Crossing::default(); total];
        for crossing in rasteriser.crossings {
            let end = &mut ends[crossing.cell as usize];
            crossings[*end] = crossing;
            *end += 1;
        }
        Self { crossings, ends }
    }

    /// The crossings of one sample, in no particular order.
    pub fn of(&mut self, cell: usize) -> &mut [Crossing] {
        &mut self.crossings
            [cell.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[cell]]
    }
}
