//! A plan-view drawing to pan and zoom.

mod camera;
mod flat;
mod scene;

use std::sync::{Arc, Weak};

use egui::{
    Align2, Color32, FontId, Painter, Rect, Response, Sense, Shape, Stroke, Ui, pos2, vec2,
};

pub use camera::{Camera, wheel_zoom};
pub use scene::{Item, Mark, Scene};

use super::style::Paint;
use crate::app::state::task::{Lane, Same, Task, Workers};
use crate::geometry::{Bounds, Point, Region};
use crate::text::{Unit, format_number};

#[derive(Default)]
pub struct Canvas {
    /// Without one, the subject is fitted to the view.
    camera: Option<Camera>,
    subject: Option<Bounds>,
    flat: Task<(Same<Scene>, camera::Detail), flat::Flat>,
    mesh: Option<LastMesh>,
}

/// The last frame's mesh, which serves again while nothing moves.
struct LastMesh {
    flat: Weak<flat::Flat>,
    /// The camera, the groups shown, and whether the theme is dark.
    look: (Camera, u32, bool),
    mesh: Arc<egui::Mesh>,
}

/// A canvas as drawn this frame, to draw more on and to ask about the pointer.
pub struct Drawn {
    pub response: Response,
    pub painter: Painter,
    pub camera: Camera,
    pub pointer: Option<Point>,
}

impl Canvas {
    pub fn fit(&mut self) {
        self.camera = None;
    }

    /// Zooms in on a part of the subject.
    pub fn look_at(&mut self, subject: Bounds, closely: Bounds, rect: Rect) {
        (self.subject, self.camera) = (Some(subject), Some(Camera::fitting(closely, rect)));
    }

    /// Fills the space left with the scene's groups whose bit is set.
    pub fn ui(
        &mut self,
        ui: &mut Ui,
        workers: &Workers,
        scene: Option<Arc<Scene>>,
        subject: Bounds,
        features: u32,
    ) -> Drawn {
        let (response, painter) = ui.allocate_painter(ui.available_size(), Sense::click_and_drag());
        response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Canvas, true, "Drawing"));
        let rect = response.rect;
        let wants_fit = response.double_clicked()
            || (!ui.ctx().text_edit_focused() && ui.input(|input| input.key_pressed(egui::Key::F)));
        if self.subject.replace(subject) != Some(subject) || wants_fit {
            self.fit();
        }
        let fitted = Camera::fitting(subject, rect);
        let before = self.camera.map_or(fitted, |camera| camera.within(rect));
        let camera = before.moved_by(ui, &response, fitted);
        if camera != before {
            self.camera = Some(camera);
        }

        painter.rect_filled(rect, 4.0, Paint::Paper.in_theme(ui));
        if let Some(scene) = scene {
            self.flat.want(
                workers,
                Lane::Quick,
                (Same(scene.clone()), camera.detail()),
                |(scene, detail), _| Some(flat::Flat::new(scene, *detail)),
            );
            if let Some(flat) = self.flat.latest_if(|(known, _)| known.backdrop == scene.backdrop) {
                let look = (camera, features, ui.visuals().dark_mode);
                let known = self.mesh.take().filter(|known| {
                    known.flat.as_ptr() == Arc::as_ptr(&flat) && known.look == look
                });
                let mesh = known
                    .map_or_else(|| Arc::new(flat.mesh(ui, &camera, features)), |known| known.mesh);
                // Shapes with one clip share a buffer, and growing that would copy the mesh again.
                painter.with_clip_rect(painter.clip_rect().shrink(0.01)).add(mesh.clone());
                self.mesh = Some(LastMesh { flat: Arc::downgrade(&flat), look, mesh });
            }
        }
        let pointer = response.hover_pos().map(|position| camera.world_from_screen(position));
        Drawn { response, painter, camera, pointer }
    }
}

impl Drawn {
    /// Lines a region so that it stands out on any colour.
    pub fn highlight(&self, ui: &Ui, region: &Region) {
        let visible = self.camera.visible();
        for contour in region.contours.iter().filter(|contour| contour.bounds().overlaps(visible)) {
            let points = self
                .camera
                .detail()
                .flattened(contour)
                .into_iter()
                .map(|point| self.camera.screen_from_world(point));
            let points: Vec<_> = points.collect();
            self.painter.add(Shape::closed_line(
                points.clone(),
                Stroke::new(4.0, Paint::Paper.in_theme(ui)),
            ));
            self.painter.add(Shape::closed_line(
                points,
                Stroke::new(2.0, ui.visuals().strong_text_color()),
            ));
        }
    }

    /// The scale bar, and the pointer's coordinates with a remark.
    pub fn rulers_ui(&self, ui: &Ui, unit: Unit, remark: &str) {
        let rect = self.response.rect.shrink(8.0);
        let length = crate::app::widgets::round_number_below(unit.of_mm(110.0 / self.camera.scale));
        let width = (unit.to_mm(length) * self.camera.scale) as f32;
        let ink = ui.visuals().text_color();
        let text = self.label(
            ui,
            rect.left_bottom() + vec2(width + 12.0, 0.0),
            Align2::LEFT_BOTTOM,
            format!("{} {}", format_number(length, 6), unit.symbol()),
            width + 9.0,
        );
        let (left, y) = (rect.left() + 4.0, text.center().y + 2.0);
        self.painter.line(
            vec![
                pos2(left, y - 5.0),
                pos2(left, y),
                pos2(left + width, y),
                pos2(left + width, y - 5.0),
            ],
            (1.5, ink),
        );
        if let Some(point) = self.pointer {
            let digits = if unit == Unit::Inch { 4 } else { 2 };
            let text = format!(
                "{remark}x {:.digits$}   y {:.digits$} {}",
                unit.of_mm(point.x),
                unit.of_mm(point.y),
                unit.symbol()
            );
            self.label(ui, rect.right_bottom(), Align2::RIGHT_BOTTOM, text, 0.0);
        }
    }

    /// Text on a patch of background, which reaches `extra` further to the left.
    pub fn label(&self, ui: &Ui, at: egui::Pos2, anchor: Align2, text: String, extra: f32) -> Rect {
        let galley = self.painter.layout(
            text,
            FontId::proportional(12.5),
            Color32::PLACEHOLDER,
            self.response.rect.width() - 24.0,
        );
        let rect = anchor.anchor_size(at, galley.size());
        let spoken = ui.interact(rect, self.response.id.with(anchor), Sense::hover());
        spoken.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Label, true, galley.text()));
        self.painter.rect_filled(
            rect.expand(3.0).with_min_x(rect.left() - 3.0 - extra),
            3.0,
            Paint::Paper.in_theme(ui).gamma_multiply(0.85),
        );
        self.painter.galley(rect.min, galley, ui.visuals().text_color());
        rect
    }
}
