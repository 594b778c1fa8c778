//! Which points of a solid's surface a spindle sees, judged on its facets.

use super::{Facets, Frame, Solid, Surface};
use crate::geometry::{Bounds, BoundsIndex, Point, Point3};

/// A point just off a face, which stands for a share of it.
#[derive(Clone, Copy, Debug)]
pub struct Probe {
    /// Its place among the solid's faces.
    pub face: usize,
    pub point: Point3,
    /// Out of the metal.
    pub normal: Point3,
    /// In mm².
    pub area: f64,
}

impl Solid {
    /// A few for one face. On a flat face they lie by its edges, which are the first to be hidden.
    pub fn probes(&self, number: usize) -> Vec<Probe> {
        const MOST: usize = 12;
        let face = &self.faces[number];
        let (area, mut places) = (self.face_area(face).abs(), Vec::new());
        // They must stand clear of the chords that the facets have for curves.
        let lift = match face.surface {
            Surface::Plane(_) => 0.03,
            Surface::Cylinder(_, radius) => (0.03 + 0.012 * radius).min(0.6),
            _ => 0.1,
        };
        if let Some(normal) = face.flat_normal() {
            let chord =
                |edge: usize| 2.0 * self.edges[edge].start.distance(self.edges[edge].middle());
            let inset = (area / face.edges().map(chord).sum::<f64>()).min(0.3);
            for used in
                face.loops.iter().flatten().step_by(face.edges().count().div_ceil(MOST).max(1))
            {
                let edge = &self.edges[used.edge];
                let (middle, along) = edge.curve.evaluate(edge.from.midpoint(edge.to));
                let along = if (edge.to > edge.from) == used.forward { along } else { -along };
                places.push((middle + normal.cross(along).normalize_or_zero() * inset, normal));
            }
        } else if let Some(patch) = face.patch(&self.edges).filter(|patch| !patch.rings.is_empty())
        {
            let (tiles, sign) = (patch.tiles(), if face.outward { 1.0 } else { -1.0 });
            for uv in tiles.iter().step_by(tiles.len().div_ceil(MOST) | 1).map(|tile| tile.centre())
            {
                places.push((
                    patch.chart.point(&face.surface, uv),
                    sign * patch.chart.normal(&face.surface, uv),
                ));
            }
        }
        let area = area / places.len() as f64;
        let probe = |(on, normal): (Point3, Point3)| Probe {
            face: number,
            point: on + normal * lift,
            normal,
            area,
        };
        places.into_iter().map(probe).filter(|probe| probe.point.is_finite()).collect()
    }
}

impl Facets {
    /// The height of the highest point.
    pub fn top(&self, up: Point3) -> f64 {
        self.points.iter().map(|side| side[0].dot(up)).fold(f64::MIN, f64::max)
    }

    /// For each point in the air, whether nothing lies over it.
    pub fn in_sight(&self, up: Point3, points: &[Point3]) -> Vec<bool> {
        let frame = Frame::new(Point3::ZERO, up, Point3::X);
        let places: Vec<_> = points.iter().map(|&point| frame.plan(point)).collect();
        let mut is_seen = vec![true; points.len()];
        self.pierce(
            &frame,
            &places,
            |rise| rise < -0.02,
            |i, height, _| is_seen[i] &= height < points[i].dot(up),
        );
        is_seen
    }

    /// Points spread over the air that lies under the solid, each with the mm³ that it stands for.
    pub fn hidden_air(&self, frame: &Frame) -> Vec<(Point3, f64)> {
        const RAYS: u32 = 3000;
        let box_of = Bounds::around(self.points.iter().map(|side| frame.plan(side[0])));
        let bottom = -self.top(-frame.z) - frame.origin.dot(frame.z);
        // Multiples of these fractions fill a cube evenly.
        let spread = |i: u32| {
            (Point3::new(0.819_172_513, 0.671_043_607, 0.549_700_478) * f64::from(i + 1)).fract()
        };
        let places: Vec<_> =
            (0..RAYS).map(|i| box_of.min + spread(i).truncate() * box_of.size()).collect();
        let mut crossings = Vec::new();
        self.pierce(
            frame,
            &places,
            |rise| rise.abs() > 1e-6,
            |ray, height, rise| crossings.push((ray, height, rise)),
        );
        crossings.sort_by(|a, b| a.0.cmp(&b.0).then(b.1.total_cmp(&a.1)));
        let (mut air, cell) = (Vec::new(), box_of.size().element_product() / f64::from(RAYS));
        for (i, &(ray, ceiling, rise)) in crossings.iter().enumerate() {
            let next = crossings.get(i + 1).filter(|next| next.0 == ray);
            let floor = next.map_or(bottom, |next| next.1);
            if rise < 0.0 && next.is_none_or(|next| next.2 > 0.0) && ceiling - floor > 0.05 {
                let height = floor + (ceiling - floor) * spread(ray as u32).z;
                air.push((frame.world(places[ray].extend(height)), cell * (ceiling - floor)));
            }
        }
        air
    }

    /// Tells of each facet on the upright line through each place: the place's number, the height
    /// there, and the upward part of the facet's normal. Only those that are `wanted` count.
    fn pierce(
        &self,
        frame: &Frame,
        places: &[Point],
        wanted: impl Fn(f64) -> bool,
        mut found: impl FnMut(usize, f64, f64),
    ) {
        let index = BoundsIndex::new(places.iter().map(|&place| Bounds::around([place])));
        let mut sides = Vec::new();
        for facet in self.facets.iter().filter(|facet| !facet.sides.is_empty()) {
            let normal = frame.local_direction(facet.area.normalize_or_zero());
            if !wanted(normal.z) {
                continue;
            }
            sides.clear();
            sides.extend(
                self.points[facet.sides.clone()].iter().map(|side| side.map(|end| frame.plan(end))),
            );
            let known = frame.local(self.points[facet.sides.start][0]);
            for i in index.overlapping(Bounds::around(sides.iter().flatten().copied())) {
                let Point { x, y } = places[i];
                let is_across = |&&[a, b]: &&[Point; 2]| {
                    (a.y > y) != (b.y > y) && a.x + (y - a.y) * (b.x - a.x) / (b.y - a.y) > x
                };
                if sides.iter().filter(is_across).count() % 2 == 1 {
                    found(
                        i,
                        known.z - normal.truncate().dot(places[i] - known.truncate()) / normal.z,
                        normal.z,
                    );
                }
            }
        }
    }
}
