//! Which part of the plan view is on the screen.

use egui::{Pos2, Rect, Response, Ui, vec2};

use crate::geometry::{Bounds, Contour, Point};

/// The closest zoom, in points for each mm: a micrometre is two points wide.
const CLOSEST: f64 = 2000.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Camera {
    centre: Point,
    /// Screen points for each mm.
    pub scale: f64,
    rect: Rect,
}

/// How finely arcs are cut, and where. It changes in coarse steps, so that most frames reuse the
/// triangles of the last.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Detail {
    error: f64,
    window: Bounds,
}

impl Camera {
    pub fn fitting(subject: Bounds, rect: Rect) -> Self {
        let room = (rect.size() - vec2(36.0, 60.0)).max(vec2(20.0, 20.0));
        let scale = (Point::new(room.x.into(), room.y.into()) / subject.size()).min_element();
        Self { centre: subject.centre(), scale: scale.min(CLOSEST), rect }
    }

    pub fn within(self, rect: Rect) -> Self {
        Self { rect, ..self }
    }

    pub fn screen_from_world(&self, point: Point) -> Pos2 {
        let offset = (point - self.centre) * self.scale;
        self.rect.center() + vec2(offset.x as f32, -offset.y as f32)
    }

    pub fn world_from_screen(&self, position: Pos2) -> Point {
        let offset = position - self.rect.center();
        self.centre + Point::new(offset.x.into(), (-offset.y).into()) / self.scale
    }

    pub fn visible(&self) -> Bounds {
        Bounds::around([self.rect.min, self.rect.max].map(|corner| self.world_from_screen(corner)))
    }

    /// After this frame's drag and wheel. It zooms out to a fraction of `fitted` at most.
    pub fn moved_by(mut self, ui: &Ui, response: &Response, fitted: Self) -> Self {
        let drag = response.drag_delta();
        self.centre -= Point::new(drag.x.into(), (-drag.y).into()) / self.scale;
        let zoom = wheel_zoom(ui);
        if let Some(position) = response.hover_pos().filter(|_| zoom != 1.0) {
            let anchor = self.world_from_screen(position);
            self.scale = (self.scale * zoom).max(fitted.scale / 50.0).min(CLOSEST);
            self.centre += anchor - self.world_from_screen(position);
        }
        self
    }

    pub fn detail(&self) -> Detail {
        let scale = 2_f64.powf(self.scale.log2().ceil());
        let cell = f64::from(self.rect.size().max_elem().max(1.0)).log2().ceil().exp2() / scale;
        let centre = (self.centre / cell).round() * cell;
        Detail { error: 0.4 / scale, window: Bounds::around([centre]).grown(2.0 * cell) }
    }
}

/// The factor by which the wheel or a pinch zooms this frame.
pub fn wheel_zoom(ui: &Ui) -> f64 {
    ui.input(|input| f64::from(input.zoom_delta() * (input.smooth_scroll_delta.y / 220.0).exp()))
}

impl Detail {
    /// The contour as a polygon: fine in and near the view, and coarse far from it.
    pub fn flattened(&self, contour: &Contour) -> Vec<Point> {
        let error = |bounds: Bounds| {
            if bounds.overlaps(self.window) { self.error } else { self.error.max(0.2) }
        };
        let mut points: Vec<_> =
            contour.iter().flat_map(|element| element.flattened(error(element.bounds()))).collect();
        // Points within a pixel of each other add nothing, and a line drawn through both thins out.
        let coincide = |a: Point, b: Point| a.distance(b) < 3.0 * self.error;
        points.dedup_by(|a, b| coincide(*a, *b));
        while matches!(points[..], [first, _, _, .., last] if coincide(first, last)) {
            points.pop();
        }
        points
    }
}
