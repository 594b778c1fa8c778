//! A square grid of sample points in the plan view of a setup.

use crate::geometry::{Bounds, Circle, Point, Point3, whole_numbers};
use crate::solid::Frame;

/// A skewed grid is turned by this angle, in radians, so that no row runs along a wall. A thin rib of
/// metal is then sampled wherever it lies.
const SKEW: f64 = 0.4;

/// The first sample lies this far inside the corner, in cells. It is no round number, so that samples
/// do not fall on faces.
const OFFSET: f64 = 0.4871;

/// A long, narrow grid has at most this many cells in a row for the square root of their number.
const MAX_ELONGATION: f64 = 3.0;

/// Samples lie at the whole coordinates of the grid, which are in cells.
#[derive(Clone, Copy, Debug)]
pub struct Grid {
    /// The axes and zero of the setup, in the solid's coordinates.
    pub axes: Frame,
    /// The distance between samples, in mm.
    pub spacing: f64,
    pub columns: usize,
    pub rows: usize,
    /// The first sample and the unit direction of the rows, in the plan view.
    origin: Point,
    heading: Point,
}

impl Grid {
    /// A grid that is turned against the axes, with about `count` samples over the box around some
    /// points of the solid.
    pub fn skewed(axes: Frame, points: &[Point3], count: f64) -> Self {
        let size = Bounds::around(points.iter().map(|&point| axes.project(point))).size();
        let spacing =
            (size.element_product().sqrt()).max(size.max_element() / MAX_ELONGATION) / count.sqrt();
        Self::new(axes, points, spacing, Point::from_angle(SKEW))
    }

    /// A grid along the axes, over some points of the solid.
    pub fn aligned(axes: Frame, points: &[Point3], spacing: f64) -> Self {
        Self::new(axes, points, spacing, Point::X)
    }

    fn new(axes: Frame, points: &[Point3], spacing: f64, heading: Point) -> Self {
        let mut grid = Self { axes, spacing, columns: 0, rows: 0, origin: Point::ZERO, heading };
        let bounds = Bounds::around(points.iter().map(|&point| grid.in_cells(axes.project(point))));
        grid.origin = grid.in_plan(bounds.min + OFFSET);
        [grid.columns, grid.rows] = bounds.size().to_array().map(|cells| cells as usize + 1);
        grid
    }

    pub fn cell_count(&self) -> usize {
        self.columns * self.rows
    }

    /// The area that one sample stands for, in mm².
    pub fn cell_area(&self) -> f64 {
        self.spacing * self.spacing
    }

    /// Converts a point of the plan view to the grid's coordinates.
    #[inline]
    pub fn in_cells(&self, point: Point) -> Point {
        let offset = point - self.origin;
        Point::new(offset.dot(self.heading), self.heading.perp_dot(offset)) / self.spacing
    }

    /// Converts the grid's coordinates to a point of the plan view.
    #[inline]
    pub fn in_plan(&self, cells: Point) -> Point {
        self.origin + self.heading.rotate(cells) * self.spacing
    }

    /// The sample with this index, in the plan view.
    pub fn place_of(&self, cell: usize) -> Point {
        self.in_plan(Point::new((cell % self.columns) as f64, (cell / self.columns) as f64))
    }

    /// The index of the sample that is nearest to a point of the plan view.
    pub fn nearest(&self, point: Point) -> usize {
        let Point { x, y } = self.in_cells(point) + 0.5;
        (y as usize).min(self.rows - 1) * self.columns + (x as usize).min(self.columns - 1)
    }

    /// Converts a point of the solid to its column, its row and its depth.
    #[inline]
    pub(super) fn sampled(&self, point: Point3) -> Point3 {
        let local = self.axes.local(point);
        self.in_cells(local.truncate()).extend(-local.z)
    }

    /// Converts a step in columns, rows and depth to the setup's axes, with z up.
    pub(super) fn step_in_setup(&self, step: Point3) -> Point3 {
        (self.heading.rotate(step.truncate()) * self.spacing).extend(-step.z)
    }

    /// Calls `visit` with the index and the grid coordinates of every sample that may lie within
    /// `radius` of a line, except those in the circle `skipped`. These are given in the plan view.
    #[inline]
    pub fn visit_near(
        &self,
        ends: [Point; 2],
        radius: f64,
        skipped: Option<Circle>,
        mut visit: impl FnMut(usize, Point),
    ) {
        let ([a, b], radius) = (ends.map(|end| self.in_cells(end)), radius / self.spacing);
        let (centre, gap) = skipped.map_or((a, 0.0), |circle| {
            (self.in_cells(circle.centre), circle.radius.max(0.0) / self.spacing)
        });
        let step = b - a;
        for row in whole_numbers(a.y.min(b.y) - radius, a.y.max(b.y) + radius, self.rows) {
            let y = row as f64;
            let [from, to] = match step.y.abs() > radius {
                true => [y - radius, y + radius]
                    .map(|y| a.x + step.x * ((y - a.y) / step.y).clamp(0.0, 1.0)),
                false => [a.x, b.x],
            };
            let beyond_ends = (a.y.min(b.y) - y).max(y - a.y.max(b.y)).max(0.0);
            let reach = (radius * radius - beyond_ends * beyond_ends).max(0.0).sqrt();
            let (low, high) = (from.min(to) - reach, from.max(to) + reach);
            let half_gap = (gap * gap - (y - centre.y).powi(2)).max(0.0).sqrt();
            let [left, right] = [centre.x - half_gap, centre.x + half_gap];
            for [low, high] in [[low, high.min(left)], [low.max(right), high]] {
                for column in whole_numbers(low, high, self.columns) {
                    visit(row * self.columns + column, Point::new(column as f64, y));
                }
            }
        }
    }
}
