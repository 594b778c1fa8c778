//! Which part of the plan view is on the screen.

use egui::{Pos2, Rect, Response, Ui, vec2};

use crate::geometry::{Bounds, Contour, Point};

/// The closest zoom, in points for each mm: a micrometre is two points wide.
const MAX_SCALE: f64 = 2000.0;
/// The view zooms out until the subject is this many times smaller than when it is fitted.
const MAX_ZOOM_OUT: f64 = 50.0;
/// How far a chord may stray from its arc in and near the view, in screen points.
const CHORD_ERROR_POINTS: f64 = 0.4;
/// The least chord error far from the view, in mm.
const COARSE_CHORD_ERROR: f64 = 0.2;
/// Corners of a polygon closer than this many chord errors, about one screen point, are merged.
const MERGE_DISTANCE: f64 = 3.0;
/// Scrolling by this many points zooms by a factor of e.
const SCROLL_PER_ZOOM: f32 = 220.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Camera {
    centre: Point,
    /// Screen points for each mm.
    pub scale: f64,
    rect: Rect,
}

/// How finely arcs are flattened, and where. It changes in coarse steps, so that most frames reuse
/// the triangles of the last.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Resolution {
    /// In mm.
    chord_error: f64,
    /// The area in which that error holds.
    window: Bounds,
}

impl Camera {
    pub fn fitting(subject: Bounds, rect: Rect) -> Self {
        let room = (rect.size() - vec2(36.0, 60.0)).max(vec2(20.0, 20.0));
        let scale = (Point::new(room.x.into(), room.y.into()) / subject.size()).min_element();
        Self { centre: subject.centre(), scale: scale.min(MAX_SCALE), rect }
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

    /// The camera after this frame's drag and wheel. `fitted` sets the limit for zooming out.
    pub fn moved_by(mut self, ui: &Ui, response: &Response, fitted: Self) -> Self {
        let drag = response.drag_delta();
        self.centre -= Point::new(drag.x.into(), (-drag.y).into()) / self.scale;
        let zoom = wheel_zoom(ui);
        if let Some(position) = response.hover_pos().filter(|_| zoom != 1.0) {
            let anchor = self.world_from_screen(position);
            self.scale = (self.scale * zoom).max(fitted.scale / MAX_ZOOM_OUT).min(MAX_SCALE);
            self.centre += anchor - self.world_from_screen(position);
        }
        self
    }

    pub fn resolution(&self) -> Resolution {
        let scale = 2_f64.powf(self.scale.log2().ceil());
        let cell = f64::from(self.rect.size().max_elem().max(1.0)).log2().ceil().exp2() / scale;
        let centre = (self.centre / cell).round() * cell;
        Resolution {
            chord_error: CHORD_ERROR_POINTS / scale,
            window: Bounds::around([centre]).grown(2.0 * cell),
        }
    }
}

/// The factor by which the wheel or a pinch zooms this frame.
pub fn wheel_zoom(ui: &Ui) -> f64 {
    ui.input(|input| {
        f64::from(input.zoom_delta() * (input.smooth_scroll_delta.y / SCROLL_PER_ZOOM).exp())
    })
}

/// Whether a double click or the F key asks to fit the drawing to the view.
pub fn wants_fit(ui: &Ui, response: &Response) -> bool {
    response.double_clicked()
        || (!ui.ctx().text_edit_focused() && ui.input(|input| input.key_pressed(egui::Key::F)))
}

impl Resolution {
    /// The contour as a polygon: fine in and near the view, and coarse far from it.
    pub fn flattened(&self, contour: &Contour) -> Vec<Point> {
        let mut points: Vec<_> = contour
            .iter()
            .flat_map(|element| element.flattened(self.chord_error_in(element.bounds())))
            .collect();
        // Points within a pixel of each other add nothing, and a line drawn through both thins out.
        points.dedup_by(|a, b| self.coincide(*a, *b));
        while matches!(points[..], [first, _, _, .., last] if self.coincide(first, last)) {
            points.pop();
        }
        points
    }

    fn chord_error_in(&self, bounds: Bounds) -> f64 {
        if bounds.overlaps(self.window) {
            self.chord_error
        } else {
            self.chord_error.max(COARSE_CHORD_ERROR)
        }
    }

    fn coincide(&self, a: Point, b: Point) -> bool {
        a.distance(b) < MERGE_DISTANCE * self.chord_error
    }
}
