//! A plan-view drawing to pan and zoom.

mod camera;
mod scene;
mod tessellation;

use std::sync::{Arc, Weak};

use egui::{
    Align2, Color32, FontId, Painter, Rect, Response, Sense, Shape, Stroke, Ui, pos2, vec2,
};

pub use camera::{Camera, wants_fit, wheel_zoom};
pub use scene::{Item, Mark, Scene};

use super::round_number_below;
use super::style::Paint;
use crate::app::state::task::{ByAddress, Lane, Task, Workers};
use crate::geometry::{Bounds, Point, Region};
use crate::text::{Unit, format_number};
use camera::Resolution;
use tessellation::Tessellation;

#[derive(Default)]
pub struct Canvas {
    /// `None` keeps the subject fitted to the view.
    camera: Option<Camera>,
    /// The bounds of what is shown. The view is fitted again when they change.
    subject: Option<Bounds>,
    tessellation: Task<(ByAddress<Scene>, Resolution), Tessellation>,
    mesh: Option<CachedMesh>,
}

/// The last frame's mesh, which is reused while nothing moves.
struct CachedMesh {
    tessellation: Weak<Tessellation>,
    /// The camera, the groups shown, and whether the theme is dark.
    key: (Camera, u32, bool),
    mesh: Arc<egui::Mesh>,
}

/// A canvas as drawn this frame, to draw more on and to ask about the pointer.
pub struct DrawnCanvas {
    pub response: Response,
    pub painter: Painter,
    pub camera: Camera,
    pub pointer: Option<Point>,
}

impl Canvas {
    pub fn fit(&mut self) {
        self.camera = None;
    }

    /// Zooms in on `detail`, a part of the subject.
    pub fn look_at(&mut self, subject: Bounds, detail: Bounds, rect: Rect) {
        self.subject = Some(subject);
        self.camera = Some(Camera::fitting(detail, rect));
    }

    /// Draws the scene in the remaining space. `groups` has a bit set for each group to show.
    pub fn ui(
        &mut self,
        ui: &mut Ui,
        workers: &Workers,
        scene: Option<Arc<Scene>>,
        subject: Bounds,
        groups: u32,
    ) -> DrawnCanvas {
        let (response, painter) = ui.allocate_painter(ui.available_size(), Sense::click_and_drag());
        response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Canvas, true, "Drawing"));
        let rect = response.rect;
        if self.subject.replace(subject) != Some(subject) || wants_fit(ui, &response) {
            self.fit();
        }
        let fitted = Camera::fitting(subject, rect);
        let before = self.camera.map_or(fitted, |camera| camera.within(rect));
        let camera = before.moved_by(ui, &response, fitted);
        if camera != before {
            self.camera = Some(camera);
        }

        painter.rect_filled(rect, 4.0, Paint::Paper.in_theme(ui));
        if let Some(mesh) = scene.and_then(|scene| self.mesh(ui, workers, scene, camera, groups)) {
            // Shapes with the same clip rectangle share a buffer, and growing that would copy the
            // mesh again. So the mesh gets a slightly different one.
            painter.with_clip_rect(painter.clip_rect().shrink(0.01)).add(mesh);
        }
        let pointer = response.hover_pos().map(|position| camera.world_from_screen(position));
        DrawnCanvas { response, painter, camera, pointer }
    }

    /// The scene's mesh for this frame. `None` until the scene, or one like it, is tessellated.
    fn mesh(
        &mut self,
        ui: &Ui,
        workers: &Workers,
        scene: Arc<Scene>,
        camera: Camera,
        groups: u32,
    ) -> Option<Arc<egui::Mesh>> {
        let wanted = (ByAddress(scene.clone()), camera.resolution());
        self.tessellation.request(workers, Lane::Quick, wanted, |(scene, resolution), _| {
            Some(Tessellation::new(scene, *resolution))
        });
        let tessellation =
            self.tessellation.latest_if(|(ready, _)| ready.backdrop == scene.backdrop)?;
        let key = (camera, groups, ui.visuals().dark_mode);
        let cached = self.mesh.take().filter(|cached| {
            cached.tessellation.as_ptr() == Arc::as_ptr(&tessellation) && cached.key == key
        });
        let mesh = match cached {
            Some(cached) => cached.mesh,
            None => Arc::new(tessellation.mesh(ui, &camera, groups)),
        };
        self.mesh = Some(CachedMesh {
            tessellation: Arc::downgrade(&tessellation),
            key,
            mesh: mesh.clone(),
        });
        Some(mesh)
    }
}

impl DrawnCanvas {
    /// Outlines a region so that it stands out on any colour.
    pub fn highlight(&self, ui: &Ui, region: &Region) {
        let visible = self.camera.visible();
        for contour in region.contours.overlapping(visible) {
            let polygon = self.camera.resolution().flattened(contour);
            let points: Vec<_> =
                polygon.into_iter().map(|point| self.camera.screen_from_world(point)).collect();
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

    /// Text in the top left corner.
    pub fn caption_ui(&self, ui: &Ui, text: String) {
        self.label(ui, self.response.rect.left_top() + vec2(8.0, 7.0), Align2::LEFT_TOP, text, 0.0);
    }

    /// The scale bar, and the pointer's coordinates with a remark.
    pub fn rulers_ui(&self, ui: &Ui, unit: Unit, remark: &str) {
        let rect = self.response.rect.shrink(8.0);
        let length = round_number_below(unit.of_mm(110.0 / self.camera.scale));
        let width = (unit.to_mm(length) * self.camera.scale) as f32;
        let ink = ui.visuals().text_color();
        let text = self.label(
            ui,
            rect.left_bottom() + vec2(width + 12.0, 0.0),
            Align2::LEFT_BOTTOM,
            format!("{} {}", format_number(length, 6), unit.symbol()),
            width + 9.0,
        );
        let left = rect.left() + 4.0;
        let y = text.center().y + 2.0;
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
        let accessible = ui.interact(rect, self.response.id.with(anchor), Sense::hover());
        accessible
            .widget_info(|| egui::WidgetInfo::labeled(egui::Role::Label, true, galley.text()));
        self.painter.rect_filled(
            rect.expand(3.0).with_min_x(rect.left() - 3.0 - extra),
            3.0,
            Paint::Paper.in_theme(ui).gamma_multiply(0.85),
        );
        self.painter.galley(rect.min, galley, ui.visuals().text_color());
        rect
    }
}
