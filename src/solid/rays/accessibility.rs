//! Finds which points a spindle direction can reach, by casting vertical rays through the facets.

use std::ops::ControlFlow;

use super::Facets;
use super::facets::Facet;
use crate::geometry::{Bounds, BoundsIndex, Point, Point3};
use crate::solid::Frame;

/// A point at which a vertical ray passes through a facet.
#[derive(Clone, Copy)]
struct Hit {
    /// The ray's index.
    ray: usize,
    height: f64,
    /// The upward component of the facet's unit normal.
    normal_z: f64,
}

impl Facets {
    /// For each point outside the solid, whether it is accessible: no material lies above it.
    pub fn accessible_from(&self, up: Point3, points: &[Point3]) -> Vec<bool> {
        /// A facet overhangs if its unit normal points down by more than this (about 1°).
        const MIN_OVERHANG: f64 = 0.02;
        let frame = Frame::new(Point3::ZERO, up, Point3::X);
        let rays: Vec<_> = points.iter().map(|&point| frame.project(point)).collect();
        let mut is_accessible = vec![true; points.len()];
        self.cast_rays(
            &frame,
            &rays,
            |normal_z| normal_z < -MIN_OVERHANG,
            |hit| hit.height >= points[hit.ray].dot(up),
            |hit| is_accessible[hit.ray] = false,
        );
        is_accessible
    }

    /// Samples the undercuts: the empty space that lies under material, seen down the frame's z axis.
    /// Returns each point with the volume that it stands for, in mm³. `bottom` is the height of the stock's
    /// bottom.
    pub fn undercut_samples(&self, frame: &Frame, bottom: f64) -> Vec<(Point3, f64)> {
        const RAYS: u32 = 3000;
        /// A facet whose unit normal has no more than this along the rays is parallel to them.
        const PARALLEL: f64 = 1e-6;
        /// A gap under a ceiling counts only if it is higher than this, in mm.
        const MIN_GAP: f64 = 0.05;
        let bounds = Bounds::around(self.vertices().map(|point| frame.project(point)));
        let rays: Vec<_> =
            (0..RAYS).map(|i| bounds.min + quasi_random(i).truncate() * bounds.size()).collect();
        let mut hits = Vec::new();
        self.cast_rays(
            frame,
            &rays,
            |normal_z| normal_z.abs() > PARALLEL,
            |_| true,
            |hit| hits.push(hit),
        );
        hits.sort_by(|a, b| a.ray.cmp(&b.ray).then(b.height.total_cmp(&a.height)));

        let area_per_ray = bounds.size().element_product() / f64::from(RAYS);
        let mut samples = Vec::new();
        for (i, hit) in hits.iter().enumerate() {
            let below = hits.get(i + 1).filter(|next| next.ray == hit.ray);
            let floor = below.map_or(bottom, |below| below.height);
            let gap = hit.height - floor;
            if hit.normal_z < 0.0 && below.is_none_or(|below| below.normal_z > 0.0) && gap > MIN_GAP
            {
                let height = floor + gap * quasi_random(hit.ray as u32).z;
                samples.push((frame.world(rays[hit.ray].extend(height)), area_per_ray * gap));
            }
        }
        samples
    }

    /// For each point on an upward face, given in the frame's coordinates, the thickness of the material
    /// straight under it, in mm.
    pub fn thickness_under(&self, frame: &Frame, points: &[Point3]) -> Vec<f64> {
        /// A facet whose unit normal has no more than this along the rays is parallel to them.
        const PARALLEL: f64 = 1e-6;
        let mut thicknesses = vec![f64::INFINITY; points.len()];
        if !points.is_empty() {
            let rays: Vec<_> = points.iter().map(|point| point.truncate()).collect();
            self.cast_rays(
                frame,
                &rays,
                |normal_z| normal_z < -PARALLEL,
                |hit| hit.height < points[hit.ray].z,
                |hit| {
                    thicknesses[hit.ray] = thicknesses[hit.ray].min(points[hit.ray].z - hit.height);
                },
            );
        }
        thicknesses
    }

    /// Casts a vertical line through each of the plan-view points `rays`, and reports every hit that `matters`.
    /// `accepts` selects the facets by the upward component of their unit normal.
    fn cast_rays(
        &self,
        frame: &Frame,
        rays: &[Point],
        accepts: impl Fn(f64) -> bool,
        matters: impl Fn(Hit) -> bool,
        mut report: impl FnMut(Hit),
    ) {
        let index = BoundsIndex::new(rays.iter().map(|&ray| Bounds::around([ray])));
        let mut outline = Vec::new();
        self.for_each(|facet @ Facet { boundary, area }| {
            let normal_z = area.dot(frame.z) / area.length().max(f64::MIN_POSITIVE);
            if boundary.is_empty() || !accepts(normal_z) {
                return;
            }
            outline.clear();
            outline.extend(facet.converted(|corner| frame.project(corner)));
            let _ = index.visit(Bounds::around(outline.iter().flatten().copied()), |ray| {
                let (vertex, normal) = (frame.local(boundary[0][0]), frame.local_direction(area));
                let height =
                    vertex.z - normal.truncate().dot(rays[ray] - vertex.truncate()) / normal.z;
                let hit = Hit { ray, height, normal_z };
                if matters(hit) && surrounds(&outline, rays[ray]) {
                    report(hit);
                }
                ControlFlow::Continue(())
            });
        });
    }
}

/// Whether the point is inside the segments, by the even-odd rule.
pub(super) fn surrounds(outline: &[[Point; 2]], point: Point) -> bool {
    let Point { x, y } = point;
    let mut is_inside = false;
    for [a, b] in outline {
        is_inside ^= (a.y > y) != (b.y > y) && a.x + (y - a.y) * (b.x - a.x) / (b.y - a.y) > x;
    }
    is_inside
}

/// A point of a low-discrepancy sequence, which fills the unit cube evenly.
pub(super) fn quasi_random(index: u32) -> Point3 {
    (Point3::new(0.819_172_513, 0.671_043_607, 0.549_700_478) * f64::from(index + 1)).fract()
}
