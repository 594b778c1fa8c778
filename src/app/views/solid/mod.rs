//! The part in 3D, with the selected feature's two slicing planes, or the stock as the plan
//! leaves it.

mod model;
mod raster;
mod stock;

use std::sync::Arc;

use egui::{Align, Color32, ColorImage, Layout, Rect, Sense, TextureHandle, Ui, pos2};
use glam::Vec2;

use super::highlight::{Highlight, Highlighter};
use crate::app::state::task::{Lane, Same, Task};
use crate::app::state::{Edit, Pick, Select, Selected, Show, State};
use crate::app::widgets;
use crate::app::widgets::canvas::wheel_zoom;
use crate::app::widgets::style;
use crate::app::widgets::style::Paint;
use crate::batch::SlicedPart;
use crate::geometry::Point3;
use crate::part::{LevelId, SetupId, Up};

use crate::report::palette;
pub use model::setup_colour;
use model::{FLOOR_PLANE, Model, Overlay, TOP_PLANE};
use raster::{Orbit, Picture};
use stock::Stock;

#[derive(Clone, PartialEq)]
struct Key {
    model: Same<Model>,
    level: Option<LevelId>,
    stock: Option<Same<Stock>>,
    highlight: Option<Same<Highlight>>,
    orbit: Orbit,
    size: [usize; 2],
    /// Pixels drawn for each one shown, along each axis.
    oversampling: usize,
}

#[derive(Default)]
pub struct SolidView {
    model: Task<(Same<SlicedPart>, SetupId), Model>,
    /// For a model, and the smallest diameter that works on each slab.
    stock: Task<(Same<Model>, Vec<Option<f64>>), Stock>,
    highlighter: Highlighter,
    picture: Task<Key, Picture>,
    texture: Option<(Same<Picture>, TextureHandle)>,
    orbit: Orbit,
}

/// A small picture of a part as it is set up.
pub fn thumbnail(sliced: &Same<SlicedPart>, size: usize) -> ColorImage {
    Arc::unwrap_or_clone(
        Model::new(sliced.0.clone(), SetupId::FIRST)
            .picture(Overlay::None, Orbit::default(), [size, size], 2, false)
            .image,
    )
}

/// The direction that a click on a face stands for: a flat face's normal, or the axis of a hole
/// towards its nearer end.
fn axis_at(selected: &Selected, face: usize, point: glam::Vec3) -> Option<Point3> {
    let face = &selected.sliced.body.solid.faces[face];
    face.flat_normal().or_else(|| {
        let axis = face.surface.axis().filter(|_| !face.outward)?.z;
        let outward =
            selected.sliced.part.setups[selected.setup()].frame.world_direction(point.as_dvec3());
        Some(if axis.dot(outward) < 0.0 { -axis } else { axis })
    })
}

impl SolidView {
    pub fn ui(&mut self, ui: &mut Ui, state: &State, selected: &Selected) {
        self.toolbar_ui(ui, state, selected);
        let (response, painter) = ui.allocate_painter(ui.available_size(), Sense::click_and_drag());
        response
            .widget_info(|| egui::WidgetInfo::labeled(egui::Role::Canvas, true, "The part in 3D"));
        let rect = response.rect;
        painter.rect_filled(rect, 4.0, Paint::Paper.in_theme(ui));
        let before = self.orbit;
        self.steer(ui, &response);

        let subject = (selected.sliced.clone(), selected.setup());
        self.model.want(&state.workers, Lane::Slow, subject.clone(), |(sliced, setup), _| {
            Some(Model::new(sliced.0.clone(), *setup))
        });
        let Some(model) = self.model.latest_if(|known| *known == subject) else { return };
        let size = (rect.size() * ui.pixels_per_point()).round();
        let is_moving = response.dragged() || before != self.orbit;
        let key = Key {
            model: Same(model.clone()),
            level: selected.level,
            stock: self.stock(state, selected, &model),
            highlight: self.highlighter.current(state),
            orbit: self.orbit,
            size: [size.x, size.y].map(|x| x.clamp(1.0, 4096.0) as usize),
            oversampling: if is_moving || size.x > 2000.0 { 1 } else { 2 },
        };
        self.picture.want(&state.workers, Lane::Quick, key, |key, _| {
            let overlay = match (&key.stock, &key.highlight, key.level) {
                (Some(stock), ..) => Overlay::Stock(stock),
                (None, Some(highlight), _) => Overlay::Operation(highlight),
                (None, None, Some(level)) => Overlay::Planes(level),
                (None, None, None) => Overlay::None,
            };
            Some(key.model.picture(overlay, key.orbit, key.size, key.oversampling, true))
        });
        let Some(picture) = self.picture.latest_if(|key| key.model == Same(model.clone())) else {
            return;
        };

        let texture = self
            .texture
            .take()
            .filter(|(known, _)| *known == Same(picture.clone()))
            .map(|(_, texture)| texture);
        let texture = texture.unwrap_or_else(|| {
            ui.ctx().load_texture("solid", picture.image.clone(), Default::default())
        });
        painter.image(
            texture.id(),
            rect,
            Rect::from_min_max(pos2(0.0, 0.0), pos2(1.0, 1.0)),
            Color32::WHITE,
        );
        self.texture = Some((Same(picture.clone()), texture));

        let share = response.hover_pos().map(|position| (position - rect.min) / rect.size());
        let Some((face, point)) = share.and_then(|share| picture.pick(Vec2::new(share.x, share.y)))
        else {
            return;
        };
        let flat = axis_at(selected, face, point);
        if state.picking.is_some() {
            ui.ctx().set_cursor_icon(if flat.is_some() {
                egui::CursorIcon::PointingHand
            } else {
                egui::CursorIcon::NotAllowed
            });
        }
        if !response.clicked() {
            return;
        }
        if state.picking.is_none() {
            if let Some(level) = model.level_at(selected, point) {
                state.send(Select::Level(level));
            }
        } else if let Some(up) = flat
            .and_then(|normal| Up::along(selected.sliced.body.placement.world_direction(normal)))
        {
            let (entry, setups) = (state.selection.entry, &selected.sliced.part.setups);
            if state.picking == Some(Pick::Top) {
                state.send(Edit::Up(entry, up));
                state.send(Select::Setup(SetupId::FIRST));
            } else if let Some(up) = up.direction() {
                let known = setups.position(|setup| setup.up.distance(up) < 1e-4);
                if known.is_none() {
                    state.send(Edit::Setups(
                        entry,
                        setups.iter().map(|setup| setup.up).chain([up]).collect(),
                    ));
                }
                state.send(Select::Setup(known.unwrap_or(setups.next_idx())));
            }
            state.send(Show::Picking(None));
            self.orbit = Orbit::default();
        }
    }

    /// The stock as the plan leaves it, once it is wanted and ready.
    fn stock(
        &mut self,
        state: &State,
        selected: &Selected,
        model: &Arc<Model>,
    ) -> Option<Same<Stock>> {
        let answer = state.answer().filter(|_| state.preferences.shows_stock)?;
        let part = selected.part()?;
        let plan = answer.plan_to_draw(part);
        let mut diameters = vec![None; part.sliced.part.levels.len()];
        // The operations are in running order, so the last to cut a level has the smallest cutter.
        for operation in plan.operations_on(part.id) {
            for cut in operation.cuts() {
                diameters[cut.level.index()] = Some(plan.tools[operation.tool].cutter.diameter);
            }
        }
        let key = (Same(model.clone()), diameters);
        self.stock.want(&state.workers, Lane::Slow, key, |(model, diameters), _| {
            Some(model.stock(diameters))
        });
        self.stock.latest_if(|known| Arc::ptr_eq(&known.0.0, model)).map(Same)
    }

    fn toolbar_ui(&mut self, ui: &mut Ui, state: &State, selected: &Selected) {
        ui.horizontal(|ui| {
            let unit = state.unit();
            if state.picking.is_some() {
                ui.label("Click a flat face or a hole, to turn it to the spindle.");
            } else if state.preferences.shows_stock {
                widgets::swatch_ui(ui, style::colour(palette::REST));
                ui.label("stays after this plan");
            } else if let Some(highlight) = self.highlighter.current(state) {
                widgets::swatch_ui(ui, style::colour(highlight.colour));
                ui.label("cut by the selected operation");
            } else if let Some(level) = selected.level() {
                for (colour, name, depth) in [
                    (TOP_PLANE, "top", level.start_depth),
                    (FLOOR_PLANE, "floor", level.floor_depth),
                ] {
                    widgets::swatch_ui(ui, style::colour(colour));
                    ui.label(format!("{name} at {}", unit.length(depth)));
                }
            }
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                if ui.button("Fit").on_hover_text("Back to the first view (F)").clicked() {
                    self.orbit = Orbit::default();
                }
                let is_picking = state.picking.is_some();
                let button = ui.add(egui::Button::new("Pick the top face").selected(is_picking));
                if button
                    .on_hover_text("Then click a flat face to turn it to the spindle")
                    .clicked()
                {
                    state.send(Show::Picking(if is_picking { None } else { Some(Pick::Top) }));
                }
                let mut shows_stock = state.preferences.shows_stock;
                let toggle = ui.toggle_value(&mut shows_stock, "What stays");
                if toggle.on_hover_text("Show the stock as the plan leaves it").changed() {
                    state.send(Show::Stock(shows_stock));
                }
                super::setups::ui(ui, state, selected);
            });
        });
    }

    fn steer(&mut self, ui: &Ui, response: &egui::Response) {
        let (orbit, drag) = (&mut self.orbit, response.drag_delta());
        let size = response.rect.size().min_elem().max(1.0);
        if response.dragged_by(egui::PointerButton::Primary)
            && !ui.input(|input| input.modifiers.shift)
        {
            orbit.turn += drag.x * 0.008;
            orbit.tilt = (orbit.tilt - drag.y * 0.008).clamp(0.0, std::f32::consts::PI);
        } else {
            orbit.pan += Vec2::new(drag.x, drag.y) / size;
        }
        let factor = wheel_zoom(ui) as f32;
        if let Some(position) = response.hover_pos().filter(|_| factor != 1.0) {
            let (zoom, anchor) = (
                (orbit.zoom * factor).clamp(0.2, 200.0),
                (position - response.rect.center()) / size,
            );
            let anchor = Vec2::new(anchor.x, anchor.y);
            (orbit.pan, orbit.zoom) = (anchor + (orbit.pan - anchor) * zoom / orbit.zoom, zoom);
        }
        if response.double_clicked()
            || (!ui.ctx().text_edit_focused() && ui.input(|input| input.key_pressed(egui::Key::F)))
        {
            *orbit = Orbit::default();
        }
    }
}
