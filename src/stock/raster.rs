//! Finds where the vertical lines of a grid enter and leave solids, by scanline filling of their faces.

use super::grid::Grid;
use super::{Prism, Removal};
use crate::geometry::{Bounds, Contour, FaceFill, Point3, whole_numbers};
use crate::solid::{SAME_DIRECTION, is_parallel};

/// Arcs are flattened to within this, in mm. It is well under what counts as a collision.
const CHORD_ERROR: f64 = 0.004;

impl Prism {
    /// The most by which its sampled volume differs from the true one because its arcs are flattened, in mm³.
    pub fn flattening_error(&self) -> f64 {
        let arcs = self.section.elements().filter(|element| element.bulge != 0.0);
        CHORD_ERROR * arcs.map(|arc| arc.length()).sum::<f64>() * (self.floor - self.top)
    }
}

/// A point at which the vertical line of a sample passes through a face.
#[derive(Clone, Copy, Default)]
pub struct Crossing {
    pub depth: f32,
    /// On the way down, positive where the line enters the solid and negative where it leaves.
    pub sign: i16,
    /// The solid's outward normal in the setup's axes, scaled to the range of its type.
    pub normal: [i8; 3],
}

/// Passes each crossing to `visit`, with the index of its sample.
pub struct Rasteriser<'a, F> {
    grid: &'a Grid,
    face: FaceFill,
    visit: F,
}

/// The corners of a prism's contours at depth zero, in the grid's coordinates.
type Loops = Vec<Vec<Point3>>;

impl<'a, F: FnMut(usize, Crossing)> Rasteriser<'a, F> {
    pub fn new(grid: &'a Grid, visit: F) -> Self {
        Self { grid, face: FaceFill::new(grid.columns, grid.rows), visit }
    }

    /// Adds a triangle of the solid's coordinates, which is anticlockwise as seen from outside.
    pub fn add_triangle(&mut self, corners: [Point3; 3]) {
        self.face.add_loop(corners.map(|corner| self.grid.sampled(corner)).into_iter());
        let normal = (corners[1] - corners[0]).cross(corners[2] - corners[0]);
        self.fill(self.grid.axes.local_direction(normal));
    }

    pub fn add_prisms(&mut self, removal: &Removal) {
        let (grid, axes) = (self.grid, &removal.axes);
        let loop_of = |contour: &Contour| {
            let corners = contour.flattened(CHORD_ERROR).into_iter();
            corners.map(|corner| grid.sampled(axes.world(corner.extend(0.0)))).collect()
        };
        let sections = removal.prisms.iter().map(|prism| &prism.section.contours);
        let loops: Vec<Loops> =
            sections.map(|contours| contours.iter().map(loop_of).collect()).collect();
        let down = grid.sampled(axes.origin - axes.z) - grid.sampled(axes.origin);
        // Faces that are seen edge on have no crossings, and are skipped to save time.
        if is_parallel(axes.z, grid.axes.z) {
            return self.add_tops_and_floors(removal, &loops, Point3::Z * down.z);
        }
        if down.z.abs() > SAME_DIRECTION {
            self.add_tops_and_floors(removal, &loops, down);
        }
        for (prism, loops) in removal.prisms.iter().zip(&loops) {
            for corners in loops {
                self.add_walls(corners, [prism.top, prism.floor].map(|depth| down * depth));
            }
        }
    }

    /// Terraces lie on top of each other, and the faces between them would make most of the crossings. So all faces at one
    /// depth are filled as one, in which a floor cancels the top under it. `down` is 1 mm of depth in the grid's coordinates.
    fn add_tops_and_floors(&mut self, removal: &Removal, loops: &[Loops], down: Point3) {
        let prisms = removal.prisms.iter().zip(loops);
        let mut faces: Vec<_> = prisms
            .flat_map(|(prism, loops)| [(prism.top, true, loops), (prism.floor, false, loops)])
            .collect();
        faces.sort_by(|a, b| a.0.total_cmp(&b.0));
        for at_depth in faces.chunk_by(|a, b| a.0 == b.0) {
            for &(depth, is_top, loops) in at_depth {
                for corners in loops {
                    let corners = corners.iter().map(|corner| corner + down * depth);
                    if is_top {
                        self.face.add_loop(corners)
                    } else {
                        self.face.add_loop(corners.rev())
                    }
                }
            }
            self.fill(self.grid.axes.local_direction(removal.axes.z));
        }
    }

    /// Adds the walls of one loop, whose corners are moved by `top` and by `floor`.
    fn add_walls(&mut self, corners: &[Point3], [top, floor]: [Point3; 2]) {
        for (start, end) in corners.iter().zip(corners.iter().cycle().skip(1)) {
            let wall = [start + floor, end + floor, end + top, start + top];
            // Most walls of a terrace are so small that they fall between the samples.
            let Bounds { min, max } = Bounds::around(wall.map(Point3::truncate));
            if whole_numbers(min.x, max.x, self.grid.columns).is_empty()
                | whole_numbers(min.y, max.y, self.grid.rows).is_empty()
            {
                continue;
            }
            self.face.add_loop(wall.into_iter());
            let [along, up] = [end - start, top - floor].map(|step| self.grid.step_in_setup(step));
            self.fill(along.cross(up));
        }
    }

    /// Fills the face whose edges have been added. Its `normal` is in the setup's axes, and may point either way.
    fn fill(&mut self, normal: Point3) {
        let up = normal.normalize_or_zero() * f64::from(i8::MAX).copysign(normal.z);
        let [up, down] = [up, -up].map(|normal| normal.to_array().map(|x| x as i8));
        self.face.fill(|cell, depth, winding| {
            let normal = if winding > 0 { up } else { down };
            (self.visit)(cell, Crossing { depth: depth as f32, sign: winding as i16, normal });
        });
    }
}

/// The crossings of all samples, with the solid and with the spaces that have been cleared.
pub struct Crossings {
    /// Each with the index of its sample.
    entries: Vec<(u32, Entry)>,
    /// The number of them for each sample.
    counts: Vec<u32>,
}

#[derive(Clone, Copy, Default)]
pub struct Entry {
    pub crossing: Crossing,
    /// Whether the crossing is with a space that has been cleared.
    pub is_air: bool,
}

impl Crossings {
    pub fn new(grid: &Grid) -> Self {
        let count = grid.cell_count();
        Self { counts: vec![0; count], entries: Vec::with_capacity(4 * count) }
    }

    #[inline]
    pub fn add(&mut self, cell: usize, crossing: Crossing, is_air: bool) {
        self.counts[cell] += 1;
        self.entries.push((cell as u32, Entry { crossing, is_air }));
    }

    /// Calls `visit` for each sample in turn, with its entries from the top down.
    #[inline]
    pub fn for_each_sample(self, mut visit: impl FnMut(&[Entry])) {
        let (mut places, mut total) = (self.counts, 0);
        for count in &mut places {
            total += std::mem::replace(count, total);
        }
        let mut by_cell = vec![Entry::default(); self.entries.len()];
        for (cell, entry) in self.entries {
            let place = &mut places[cell as usize];
            by_cell[*place as usize] = entry;
            *place += 1;
        }
        let mut start = 0;
        for end in places {
            let entries = &mut by_cell[std::mem::replace(&mut start, end) as usize..end as usize];
            entries.sort_unstable_by(|a, b| a.crossing.depth.total_cmp(&b.crossing.depth));
            visit(entries);
        }
    }
}
