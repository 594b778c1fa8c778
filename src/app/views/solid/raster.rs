//! Draws triangles into an image with a depth buffer.
//!
//! egui has no depth buffer. Drawing here needs nothing of the graphics driver, runs off the
//! window's thread, and tells exactly which face is under each pixel.

use std::sync::Arc;

use egui::{Color32, ColorImage};
use glam::{Affine3A, Mat3, Vec2, Vec3};

use crate::report::palette::Rgb;

/// A corner of a triangle: where it is, and the surface's normal there.
pub type Corner = (Vec3, Vec3);

const NO_FACE: u32 = u32::MAX;

/// Where the eye is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Orbit {
    /// About the up axis, in radians.
    pub turn: f32,
    /// From straight above, in radians.
    pub tilt: f32,
    pub zoom: f32,
    /// In shares of the picture's shorter side.
    pub pan: Vec2,
}

impl Default for Orbit {
    fn default() -> Self {
        Self { turn: -0.5, tilt: 0.9, zoom: 1.0, pan: Vec2::ZERO }
    }
}

impl Orbit {
    fn eye_from_model(self) -> Mat3 {
        Mat3::from_rotation_x(-self.tilt) * Mat3::from_rotation_z(self.turn)
    }
}

/// Pixels being drawn. z grows towards the eye, in pixels like x and y.
pub struct Raster {
    size: [usize; 2],
    oversampling: usize,
    eye_from_model: Mat3,
    pixel_from_model: Affine3A,
    colours: Vec<Color32>,
    depths: Vec<f32>,
    faces: Vec<u32>,
}

/// A finished image, which knows what each pixel shows.
pub struct Picture {
    pub image: Arc<ColorImage>,
    raster: Raster,
}

impl Raster {
    /// An empty image in which a box of this half size about the origin fits at the first orbit.
    pub fn new(orbit: Orbit, half_size: Vec3, shown: [usize; 2], oversampling: usize) -> Self {
        let size = shown.map(|length| length * oversampling);
        let (room, eye_from_model) =
            (Vec2::new(size[0] as f32, size[1] as f32), orbit.eye_from_model());
        let extent = (Orbit::default().eye_from_model().abs() * half_size).truncate();
        let scale = 0.43 * (room / extent).min_element() * orbit.zoom;
        let middle = (room / 2.0 + orbit.pan * room.min_element()).extend(0.0);
        let pixel_from_model = Affine3A::from_mat3_translation(
            Mat3::from_diagonal(Vec3::new(scale, -scale, scale)) * eye_from_model,
            middle,
        );
        let count = size[0] * size[1];
        Self {
            size,
            oversampling,
            eye_from_model,
            pixel_from_model,
            colours: vec![Color32::TRANSPARENT; count],
            depths: vec![f32::MIN; count],
            faces: vec![NO_FACE; count],
        }
    }

    /// Calls `pixel` with the place, depth and corner weights of each pixel of the triangle that
    /// nothing hides.
    fn fill(&mut self, [a, b, c]: [Vec3; 3], mut pixel: impl FnMut(&mut Self, usize, f32, Vec3)) {
        let area = (b - a).truncate().perp_dot((c - a).truncate());
        if area.abs() < 1e-6 {
            return;
        }
        let (along_x, along_y) = (
            Vec3::new(b.y - c.y, c.y - a.y, a.y - b.y) / area,
            Vec3::new(c.x - b.x, a.x - c.x, b.x - a.x) / area,
        );
        let pixels = |low: f32, high: f32, count: usize| {
            (low - 0.5).ceil().max(0.0) as usize..((high - 0.5).ceil().max(0.0) as usize).min(count)
        };
        for y in pixels(a.y.min(b.y).min(c.y), a.y.max(b.y).max(c.y), self.size[1]) {
            let level = y as f32 + 0.5;
            // Both triangles at an edge compute its crossing alike, so no pixel is missed or hit twice.
            let edges =
                [(a, b), (b, c), (c, a)].map(|(p, q)| if p.y < q.y { (p, q) } else { (q, p) });
            let crossings = edges
                .into_iter()
                .filter(|(p, q)| p.y <= level && level < q.y)
                .map(|(p, q)| p.x + (q.x - p.x) * (level - p.y) / (q.y - p.y));
            let (left, right) = crossings
                .fold((f32::MAX, f32::MIN), |(left, right), x| (left.min(x), right.max(x)));
            for x in pixels(left, right, self.size[0]) {
                let weights =
                    (Vec3::X + along_x * (x as f32 + 0.5 - a.x) + along_y * (level - a.y))
                        .clamp(Vec3::ZERO, Vec3::ONE);
                let (place, depth) = (y * self.size[0] + x, weights.dot(Vec3::new(a.z, b.z, c.z)));
                if depth > self.depths[place] {
                    pixel(self, place, depth, weights);
                }
            }
        }
    }

    fn brightness(&self, normal: Vec3) -> f32 {
        0.42 + 0.62 * (self.eye_from_model * normal).dot(Vec3::new(-0.35, 0.55, 0.76)).max(0.0)
    }

    /// A flat, lit triangle that belongs to no face, and shows only where it stands more than
    /// `sink` clear of what is drawn already.
    pub fn cover(&mut self, corners: [Vec3; 3], normal: Vec3, colour: Rgb, sink: f32) {
        let facing = (self.eye_from_model * normal).z;
        if facing <= 0.0 {
            return;
        }
        let behind = sink * self.pixel_from_model.matrix3.x_axis.length() / facing.max(0.05);
        let brightness = self.brightness(normal);
        let [red, green, blue] = colour.map(|channel| (f32::from(channel) * brightness) as u8);
        let corners = corners.map(|p| self.pixel_from_model.transform_point3(p) - Vec3::Z * behind);
        self.fill(corners, |raster, place, depth, _| {
            (raster.colours[place], raster.depths[place], raster.faces[place]) =
                (Color32::from_rgb(red, green, blue), depth, NO_FACE);
        });
    }

    /// A solid, lit face.
    pub fn shade(&mut self, face: usize, colour: Rgb, corners: &[Corner], indices: &[u32]) {
        let lit = |&(point, normal): &Corner| {
            (self.pixel_from_model.transform_point3(point), self.brightness(normal))
        };
        let corners: Vec<_> = corners.iter().map(lit).collect();
        for triangle in indices.chunks_exact(3) {
            let [a, b, c] = [0, 1, 2].map(|i| corners[triangle[i] as usize]);
            self.fill([a.0, b.0, c.0], |raster, place, depth, weights| {
                let brightness = weights.dot(Vec3::new(a.1, b.1, c.1));
                let [red, green, blue] =
                    colour.map(|channel| (f32::from(channel) * brightness) as u8);
                (raster.colours[place], raster.depths[place], raster.faces[place]) =
                    (Color32::from_rgb(red, green, blue), depth, face as u32);
            });
        }
    }

    /// A see-through sheet, which hides nothing.
    pub fn tint(
        &mut self,
        points: &[Vec3],
        indices: &[u32],
        [red, green, blue]: Rgb,
        opacity: f32,
    ) {
        let colour = Color32::from_rgb(red, green, blue).gamma_multiply(opacity);
        for triangle in indices.chunks_exact(3) {
            let corners = [0, 1, 2]
                .map(|i| self.pixel_from_model.transform_point3(points[triangle[i] as usize]));
            self.fill(corners, |raster, place, _, _| {
                raster.colours[place] = raster.colours[place].blend(colour)
            });
        }
    }

    /// A line about one shown pixel wide.
    pub fn polyline(&mut self, points: &[Vec3], [red, green, blue]: Rgb) {
        let half = 0.55 * self.oversampling as f32;
        for pair in points.windows(2) {
            // Nearer by a little, so that the faces that meet there do not hide it.
            let [a, b] = [pair[0], pair[1]]
                .map(|point| self.pixel_from_model.transform_point3(point) + Vec3::Z * 4.0 * half);
            let edge = ((b - a).truncate().normalize_or_zero().perp() * half).extend(0.0);
            for triangle in [[a - edge, a + edge, b + edge], [a - edge, b + edge, b - edge]] {
                self.fill(triangle, |raster, place, _, _| {
                    raster.colours[place] = Color32::from_rgb(red, green, blue)
                });
            }
        }
    }

    pub fn finish(mut self) -> Picture {
        let (colours, step) = (std::mem::take(&mut self.colours), self.oversampling);
        let shown = self.size.map(|length| length / step);
        let average = |place: usize| {
            let first = place / shown[0] * step * self.size[0] + place % shown[0] * step;
            let block = (0..step).flat_map(|row| &colours[first + row * self.size[0]..][..step]);
            let sums = block.fold([0; 4], |sums: [usize; 4], colour| {
                std::array::from_fn(|i| sums[i] + usize::from(colour[i]))
            });
            let [red, green, blue, alpha] = sums.map(|sum| (sum / (step * step)) as u8);
            Color32::from_rgba_premultiplied(red, green, blue, alpha)
        };
        let pixels =
            if step == 1 { colours } else { (0..shown[0] * shown[1]).map(average).collect() };
        Picture { image: Arc::new(ColorImage::new(shown, pixels)), raster: self }
    }
}

impl Picture {
    /// The face and the point of the model at a place given in shares of the picture.
    pub fn pick(&self, share: Vec2) -> Option<(usize, Vec3)> {
        let Raster { size: [width, height], faces, depths, pixel_from_model, .. } = &self.raster;
        let pixel = (share * Vec2::new(*width as f32, *height as f32)).floor();
        let place = (pixel.y as usize).min(height - 1) * width + (pixel.x as usize).min(width - 1);
        (faces[place] != NO_FACE).then(|| {
            (
                faces[place] as usize,
                pixel_from_model.inverse().transform_point3((pixel + 0.5).extend(depths[place])),
            )
        })
    }
}
