//! Estimates the rest volume for a spindle direction, by casting a grid of rays through the facets.
//!
//! The estimate only ranks directions. No figure of a plan comes from it.

use glam::DAffine3;

use super::Facets;
use super::facets::Facet;
use crate::geometry::{Bounds, FaceFill, Point3};
use crate::solid::Frame;

/// About this many rays are cast in each direction.
const RAYS: f64 = 12_000.0;

/// The grid is rotated by this angle, in radians, so that no row of rays runs along a wall.
const GRID_ANGLE: f64 = 0.4;

/// The grid is shifted by this fraction of a cell, so that no ray runs along the box's corner.
const GRID_SHIFT: f64 = 0.37;

/// A facet whose unit normal has less than this along the rays is parallel to them.
const PARALLEL: f64 = 1e-9;

/// A facet whose unit normal has at least this along the rays is horizontal (within 0.08°).
const HORIZONTAL: f64 = 0.999_999;

/// The result of casting rays along one axis.
#[derive(Clone, Copy, Debug, Default)]
pub struct RestEstimate {
    /// The rest volume in mm³, with the spindle on the axis's positive side and on its negative side.
    pub rest_volume: [f64; 2],
    /// The size of the solid's bounding box along the frame's axes, in mm.
    pub size: Point3,
}

impl Facets {
    /// Casts rays along the frame's z axis. The rest volume is the empty space that the solid hides
    /// from the spindle, plus a layer of up to `on_slopes` mm that roughing leaves on each slope.
    pub fn estimate_rest_volume(&self, frame: &Frame, on_slopes: f64) -> RestEstimate {
        let (mut low, mut high) = (Point3::MAX, Point3::MIN);
        for point in self.vertices().map(|point| frame.local(point)) {
            low = low.min(point);
            high = high.max(point);
        }
        let size = high - low;
        if !(size.is_finite() && size.min_element() > 0.0) {
            return RestEstimate::default();
        }
        let mut grid = RayGrid::new(frame, low, high);
        self.for_each(|facet| {
            let normal_z = facet.area.normalize_or_zero().dot(frame.z);
            if normal_z.abs() >= PARALLEL {
                grid.rasterise(facet, normal_z);
            }
        });

        let mut rest_length = [0.0; 2];
        for ray in grid.rays.iter().filter(|ray| ray.balance == 0 && ray.in_material > 0.0) {
            let (top, bottom) = (ray.top.height, ray.bottom.height);
            rest_length[0] += top - ray.in_material + ray.top.rest_layer(size.z - top, on_slopes);
            rest_length[1] +=
                size.z - bottom - ray.in_material + ray.bottom.rest_layer(bottom, on_slopes);
        }
        RestEstimate {
            rest_volume: rest_length.map(|length| length * size.x * size.y / RAYS),
            size,
        }
    }
}

/// A point at which a ray passes through a facet.
#[derive(Clone, Copy)]
struct Hit {
    /// Above the solid's lowest point, in mm.
    height: f64,
    is_sloped: bool,
}

impl Hit {
    /// The thickness of the rest material over a hit that is `depth` below the top of the stock.
    fn rest_layer(self, depth: f64, on_slopes: f64) -> f64 {
        if self.is_sloped { depth.min(on_slopes) } else { 0.0 }
    }
}

/// A summary of the hits of one ray.
#[derive(Clone, Copy)]
struct Ray {
    top: Hit,
    bottom: Hit,
    /// The length of the ray inside the solid, in mm.
    in_material: f64,
    /// Exits less entries: 0 unless the ray slipped through a crack between two faces.
    balance: i32,
}

impl Ray {
    const NO_HITS: Self = Self {
        top: Hit { height: f64::MIN, is_sloped: false },
        bottom: Hit { height: f64::MAX, is_sloped: false },
        in_material: 0.0,
        balance: 0,
    };

    fn add_hit(&mut self, height: f64, normal_z: f64) {
        let hit = Hit { height, is_sloped: normal_z.abs() < HORIZONTAL };
        if height > self.top.height {
            self.top = hit;
        }
        if height < self.bottom.height {
            self.bottom = hit;
        }
        self.in_material += height * normal_z.signum();
        self.balance += normal_z.signum() as i32;
    }
}

/// Vertical rays at the whole coordinates of a grid over the solid's bounding box.
struct RayGrid {
    /// Gives the column and the row of a point of the solid, and its height above the lowest point.
    to_grid: DAffine3,
    /// Row by row.
    rays: Vec<Ray>,
    facet: FaceFill,
}

impl RayGrid {
    /// `low` and `high` are the corners of the bounding box, in the frame's coordinates.
    fn new(frame: &Frame, low: Point3, high: Point3) -> Self {
        let scale = (RAYS.sqrt() / (high - low).truncate()).extend(1.0);
        let from_box = DAffine3::from_rotation_z(GRID_ANGLE)
            * DAffine3::from_scale(scale)
            * DAffine3::from_translation(-low);
        let corners = [low, high, low.with_x(high.x), low.with_y(high.y)];
        let bounds = Bounds::around(corners.map(|at| from_box.transform_point3(at).truncate()));
        let [columns, rows] = bounds.size().to_array().map(|length| length as usize + 3);
        let to_grid = DAffine3::from_translation((GRID_SHIFT - bounds.min).extend(0.0))
            * from_box
            * DAffine3::from_cols(frame.x, frame.y, frame.z, frame.origin).inverse();
        Self {
            to_grid,
            rays: vec![Ray::NO_HITS; columns * rows],
            facet: FaceFill::new(columns, rows),
        }
    }

    /// Adds a hit to every ray that passes through the facet, by scanline filling.
    fn rasterise(&mut self, facet: Facet, normal_z: f64) {
        for [a, b] in facet.converted(|corner| self.to_grid.transform_point3(corner)) {
            self.facet.add_edge(a, b);
        }
        // The segments may run either way, so only an odd winding number tells.
        self.facet.fill(|ray, height, winding| {
            if winding % 2 != 0 {
                self.rays[ray].add_hit(height, normal_z);
            }
        });
    }
}
