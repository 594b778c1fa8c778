//! Points spread evenly over a region or along its boundary.

use super::{Bounds, Contour, Point, Region};

/// The lines of samples are turned by this angle, in radians, so that none runs along a wall.
const SKEW: f64 = 0.4;

/// Arcs are flattened to within this, in mm, or to within a twentieth of the region's mean half width.
const MAX_CHORD_ERROR: f64 = 0.01;

impl Region {
    /// The number of lines for [`Self::area_samples`] that suits a prism of this height over the region.
    /// The samples are about a millimetre apart in a small one, and at most 400 in a large one.
    pub fn sample_lines(&self, height: f64) -> u32 {
        (self.area() * height).cbrt().clamp(4.0, 20.0) as u32
    }

    /// Returns about `lines` squared points, each with the area in mm² that it stands for, and the
    /// greatest distance between neighbouring points.
    pub fn area_samples(&self, lines: u32) -> (Vec<(Point, f64)>, f64) {
        let (skew, back) = (Point::from_angle(SKEW), Point::from_angle(-SKEW));
        let error = (0.05 * self.area() / self.perimeter()).clamp(f64::EPSILON, MAX_CHORD_ERROR);
        let mut rings: Vec<_> =
            self.contours.iter().map(|contour| contour.flattened(error)).collect();
        rings.iter_mut().flatten().for_each(|corner| *corner = skew.rotate(*corner));
        let bounds = Bounds::around(rings.iter().flatten().copied());
        let line_spacing = bounds.size().y / f64::from(lines);
        let heights = (0..lines).map(|line| bounds.min.y + line_spacing * (f64::from(line) + 0.5));
        let chords: Vec<_> = heights.flat_map(|y| chords_at(&rings, y)).collect();
        let total_length: f64 = chords.iter().map(|(_, length)| length).sum();
        let step = total_length / f64::from(lines * lines);
        let area_per_length = self.area() / total_length;
        let mut samples = Vec::new();
        for (start, length) in chords {
            let count = (length / step).ceil();
            for index in 0..count as u32 {
                let point = start + Point::X * length * (f64::from(index) + 0.5) / count;
                samples.push((back.rotate(point), area_per_length * length / count));
            }
        }
        (samples, line_spacing.max(step))
    }

    /// Points `step` mm apart along the boundary, moved inwards by `inset` mm. Where the region is
    /// narrower than that, they lie outside it.
    pub fn boundary_samples(&self, step: f64, inset: f64) -> Vec<Point> {
        let (mut samples, mut along) = (Vec::new(), step / 2.0);
        for element in self.elements() {
            let length = element.length();
            while along < length {
                let fraction = along / length;
                samples
                    .push(element.point_at(fraction) + element.heading_at(fraction).perp() * inset);
                along += step;
            }
            along -= length;
        }
        samples
    }
}

impl Contour {
    /// Points along the contour from its start, with at most `spacing` mm from each to the next.
    pub fn points_apart(&self, spacing: f64) -> impl Iterator<Item = Point> {
        let mut since_latest = f64::INFINITY;
        self.iter().flat_map(move |element| {
            // This is no less than the length of an arc.
            let length = element.chord().length() * (1.0 + element.bulge.powi(2));
            since_latest += length;
            let mut count = 0;
            if since_latest > spacing {
                count = (length / spacing) as u32 + 1;
                since_latest = length / f64::from(count);
            }
            (0..count).map(move |step| match step {
                0 => element.start,
                _ => element.point_at(f64::from(step) / f64::from(count)),
            })
        })
    }
}

/// The stretches of a horizontal line that lie inside some polygons, each as its start and its length.
fn chords_at(rings: &[Vec<Point>], y: f64) -> Vec<(Point, f64)> {
    let edges = rings.iter().flat_map(|ring| ring.iter().zip(ring.iter().cycle().skip(1)));
    let crossing = edges.filter(|(a, b)| (a.y > y) != (b.y > y));
    let mut xs: Vec<_> =
        crossing.map(|(a, b)| a.x + (b.x - a.x) * (y - a.y) / (b.y - a.y)).collect();
    xs.sort_by(f64::total_cmp);
    xs.chunks_exact(2).map(|pair| (Point::new(pair[0], y), pair[1] - pair[0])).collect()
}
