//! The top of the metal at each sample of a grid, for clearance checks.

use super::grid::Grid;
use crate::geometry::{Point, Point3, whole_numbers};

/// Samples are grouped in square blocks of this side, so that a check skips most of them.
const BLOCK: usize = 8;

pub struct HeightMap {
    pub grid: Grid,
    /// The depth of the metal's top at each sample. Infinite where there is none.
    pub(super) tops: Vec<f32>,
    /// For each block, a depth above which it has no metal.
    block_tops: Vec<f32>,
}

impl HeightMap {
    pub(super) fn new(grid: Grid, tops: Vec<f32>) -> Self {
        let mut map = Self { grid, tops, block_tops: Vec::new() };
        map.update_blocks();
        map
    }

    /// Makes checks quick again after metal has been cut. They are right without it.
    pub fn update_blocks(&mut self) {
        let blocks_across = self.grid.columns.div_ceil(BLOCK);
        self.block_tops = vec![f32::INFINITY; blocks_across * self.grid.rows.div_ceil(BLOCK)];
        for (row, tops) in self.tops.chunks(self.grid.columns).enumerate() {
            let blocks = &mut self.block_tops[row / BLOCK * blocks_across..];
            for (block, tops) in blocks.iter_mut().zip(tops.chunks(BLOCK)) {
                *block = tops.iter().copied().fold(*block, f32::min);
            }
        }
    }

    /// A depth above which there is no metal. Infinite if there is none at all.
    pub fn highest(&self) -> f64 {
        f64::from(self.block_tops.iter().copied().fold(f32::INFINITY, f32::min))
    }

    /// The top of some metal that is above a depth and within a radius of a place, if there is any.
    pub fn metal_above(&self, centre: Point, radius: f64, depth: f64) -> Option<Point3> {
        let Grid { columns, rows, spacing, .. } = self.grid;
        let (centre, radius) =
            (self.grid.in_cells(centre), (radius / spacing).min((columns + rows) as f64));
        let near_columns = whole_numbers(centre.x - radius, centre.x + radius, columns);
        let near_rows = whole_numbers(centre.y - radius, centre.y + radius, rows);
        for block_row in near_rows.start / BLOCK..near_rows.end.div_ceil(BLOCK) {
            for block_column in near_columns.start / BLOCK..near_columns.end.div_ceil(BLOCK) {
                let block_top = self.block_tops[block_row * columns.div_ceil(BLOCK) + block_column];
                if f64::from(block_top) < depth
                    && let Some(found) =
                        self.in_block([block_column, block_row], centre, radius, depth)
                {
                    return Some(found);
                }
            }
        }
        None
    }

    /// The same within one block. The centre and the radius are in the grid's coordinates.
    fn in_block(
        &self,
        block: [usize; 2],
        centre: Point,
        radius: f64,
        depth: f64,
    ) -> Option<Point3> {
        let [first_column, first_row] = block.map(|index| index * BLOCK);
        let corner = Point::new(first_column as f64, first_row as f64);
        if centre.distance_squared(centre.clamp(corner, corner + (BLOCK - 1) as f64))
            >= radius * radius
        {
            return None;
        }
        for row in first_row..self.grid.rows.min(first_row + BLOCK) {
            for column in first_column..self.grid.columns.min(first_column + BLOCK) {
                let top = f64::from(self.tops[row * self.grid.columns + column]);
                let sample = Point::new(column as f64, row as f64);
                if top < depth && sample.distance_squared(centre) < radius * radius {
                    return Some(self.grid.in_plan(sample).extend(top));
                }
            }
        }
        None
    }
}
