//! The tool paths of one side, and their playback on the stock.

mod assembly;
mod film;

use std::sync::Arc;

use egui::{
    Align, Align2, Color32, ColorImage, Layout, Mesh, Rect, Slider, TextureHandle, Ui, pos2,
};

use super::milling::Milling;
use super::setups;
use crate::app::state::task::{Lane, Same, Task};
use crate::app::state::{Selected, State};
use crate::app::widgets;
use crate::app::widgets::canvas::{Canvas, Drawn};
use crate::app::widgets::style::{self, Paint};
use crate::batch::{Answer, Batch};
use crate::part::SetupId;
use crate::plan::PartId;
use crate::report::{palette, words};
use crate::toolpath::{Machine, Motion};
use film::{Film, Stock};

/// Playback takes this many seconds, however long the program is.
const PLAYING_TIME: f64 = 30.0;

/// All that the moves depend on.
#[derive(Clone, PartialEq)]
struct Key {
    batch: Same<Batch>,
    part: PartId,
    setup: SetupId,
    milling: Milling,
    machine: Machine,
}

struct Frame {
    stock: Stock,
    image: Arc<ColorImage>,
}

#[derive(Default)]
pub struct PathView {
    canvas: Canvas,
    film: Task<Key, Film>,
    /// For a film, a time and the colour of uncut stock.
    frame: Task<(Same<Film>, f64, Color32), Frame>,
    texture: Option<(Same<Frame>, TextureHandle)>,
    assembly: assembly::AssemblyPanel,
    /// The share of the time that has been played. Without one the part is finished.
    played: Option<f64>,
    is_playing: bool,
}

fn colour(ui: &Ui, motion: Motion) -> Color32 {
    match motion {
        Motion::Cut => ui.visuals().strong_text_color(),
        Motion::Slot => style::colour(palette::YELLOW),
        Motion::Entry => Color32::from_rgb(0x3D, 0xDC, 0x97),
        Motion::Rapid => style::colour(palette::REST),
    }
}

impl PathView {
    pub fn ui(&mut self, ui: &mut Ui, state: &State, selected: &Selected) {
        let Some(answer) = state.answer() else {
            return widgets::hint_ui(ui, "There is no plan to make paths for.");
        };
        let key = Key {
            batch: Same(answer.batch.clone()),
            part: selected.place,
            setup: selected.setup(),
            milling: Milling::of(&answer),
            machine: answer.settings.machine.clone(),
        };
        let source = answer.clone();
        self.film.want(&state.workers, Lane::Slow, key.clone(), move |key, _| {
            Film::new(&source, key.part, key.setup)
        });
        let Some(film) = self.film.latest_if(|known| *known == key) else {
            return widgets::hint_ui(ui, "Making tool paths…");
        };

        self.toolbar_ui(ui, state, selected, &film);
        let frame =
            egui::Frame::new().inner_margin(egui::Margin { left: 10, ..Default::default() });
        let panel = egui::Panel::right("assembly")
            .resizable(false)
            .exact_size(170.0)
            .show_separator_line(false)
            .frame(frame);
        let hit = panel.show(ui, |ui| {
            legend_ui(ui);
            self.assembly.ui(ui, state, selected, Same(answer.clone()))
        });

        let overrun = film.cutters.first().map_or(0.0, |&(_, radius)| radius);
        let drawn = self.canvas.ui(ui, &state.workers, None, film.bounds.grown(overrun), 0);
        let time = self.played.unwrap_or(1.0) * film.minutes();
        self.stock_ui(ui, state, &drawn, &film, time);
        let now = film.at(time).filter(|_| self.played.is_some());
        let chosen = film.cutters.iter().position(|&(id, _)| Some(id) == state.cutter());
        let step = now.map(|(stroke, _)| stroke.step).or(chosen);
        strokes_ui(ui, &drawn, &film, step, time);
        if let Some((stroke, share)) = now {
            let centre = drawn.camera.screen_from_world(stroke.ends[0].lerp(stroke.ends[1], share));
            let (radius, rim) = (
                (film.cutters[stroke.step].1 * drawn.camera.scale) as f32,
                colour(ui, stroke.motion),
            );
            drawn.painter.circle(centre, radius, rim.gamma_multiply(0.3), (2.0, rim));
        }
        if let Some(hit) = hit.inner {
            drawn.painter.circle_stroke(
                drawn.camera.screen_from_world(hit.at),
                10.0,
                (3.0, ui.visuals().error_fg_color),
            );
        }
        let depth = now.map(|(stroke, share)| {
            stroke.depths[0] + share * (stroke.depths[1] - stroke.depths[0])
        });
        let corner = drawn.response.rect.left_top() + egui::vec2(8.0, 7.0);
        drawn.label(ui, corner, Align2::LEFT_TOP, caption(state, &answer, &film, step, depth), 0.0);
        drawn.rulers_ui(ui, state.unit(), "");
    }

    fn toolbar_ui(&mut self, ui: &mut Ui, state: &State, selected: &Selected, film: &Film) {
        if self.is_playing {
            let played = self.played.unwrap_or(0.0)
                + f64::from(ui.input(|input| input.stable_dt).min(0.1)) / PLAYING_TIME;
            (self.is_playing, self.played) =
                (played < 1.0, Some(played).filter(|&played| played < 1.0));
            ui.ctx().request_repaint();
        }
        ui.horizontal(|ui| {
            if ui
                .add_sized(
                    [56.0, 20.0],
                    egui::Button::new(if self.is_playing { "Pause" } else { "Play" }),
                )
                .clicked()
            {
                self.is_playing ^= true;
                ui.ctx().request_repaint();
            }
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                if ui.button("Fit").on_hover_text("Fit the part to the view (F)").clicked() {
                    self.canvas.fit();
                }
                setups::ui(ui, state, selected);
                let mut played = self.played.unwrap_or(1.0);
                ui.add_sized(
                    [130.0, 20.0],
                    egui::Label::new(format!(
                        "{:.1} of {}",
                        played * film.minutes(),
                        words::minutes(film.minutes())
                    )),
                );
                ui.spacing_mut().slider_width = (ui.available_width() - 10.0).max(40.0);
                let slider =
                    ui.add(Slider::new(&mut played, 0.0..=1.0).show_value(false).smart_aim(false));
                widgets::name(&slider, "Time played");
                if slider.changed() {
                    (self.played, self.is_playing) =
                        (Some(played).filter(|&played| played < 1.0), false);
                }
            });
        });
    }

    fn stock_ui(&mut self, ui: &Ui, state: &State, drawn: &Drawn, film: &Arc<Film>, time: f64) {
        let is_this = |(known, ..): &(Same<Film>, f64, Color32)| Arc::ptr_eq(&known.0, film);
        let (earlier, key) = (
            self.frame.latest_if(is_this),
            (Same(film.clone()), time, Paint::Material.in_theme(ui)),
        );
        self.frame.want(&state.workers, Lane::Quick, key, move |(film, time, grey), _| {
            let stock = film.stock_at(*time, earlier.as_ref().map(|frame| &frame.stock));
            Some(Frame { image: Arc::new(film.picture(&stock, *grey)), stock })
        });
        let Some(frame) = self.frame.latest_if(is_this).map(Same) else { return };
        let texture = match self.texture.take() {
            Some((known, texture)) if known == frame => texture,
            _ => ui.ctx().load_texture("stock", frame.image.clone(), Default::default()),
        };
        let [min, max] =
            [film.bounds.min, film.bounds.max].map(|corner| drawn.camera.screen_from_world(corner));
        drawn.painter.image(
            texture.id(),
            Rect::from_two_pos(min, max),
            Rect::from_min_max(pos2(0.0, 0.0), pos2(1.0, 1.0)),
            Color32::WHITE,
        );
        self.texture = Some((frame, texture));
    }
}

fn caption(
    state: &State,
    answer: &Answer,
    film: &Film,
    step: Option<usize>,
    depth: Option<f64>,
) -> String {
    let Some(step) = step else {
        return "This cutter is not in the set. Choose one under Best set.".to_owned();
    };
    let (unit, own) = (state.unit(), film.strokes.iter().filter(|stroke| stroke.step == step));
    let name = words::short_name(&answer.batch, film.cutters[step].0, unit);
    match (depth, own.map(|stroke| stroke.times[1] - stroke.times[0]).sum::<f64>()) {
        (Some(depth), _) => format!("{name} at z {}", unit.length(-(depth * 10.0).round() / 10.0)),
        (None, 0.0) => format!("{name} has no work on this side"),
        (None, minutes) => format!("{name} moves for {minutes:.2} min on one piece"),
    }
}

fn legend_ui(ui: &mut Ui) {
    for row in [
        [(Motion::Cut, "feed"), (Motion::Slot, "slot")],
        [(Motion::Entry, "entry"), (Motion::Rapid, "rapid")],
    ] {
        ui.horizontal(|ui| {
            for (motion, name) in row {
                widgets::swatch_ui(ui, colour(ui, motion));
                ui.label(name);
            }
        });
    }
    ui.separator();
}

/// The strokes of one cutter up to a time. Rapids are thin, and an entry straight down is a dot.
fn strokes_ui(ui: &Ui, drawn: &Drawn, film: &Film, step: Option<usize>, time: f64) {
    let (mut mesh, view) = (Mesh::default(), drawn.response.rect);
    let begun = film.strokes.iter().take_while(|stroke| stroke.times[1] <= time);
    let mut pen = None;
    for stroke in begun.filter(|stroke| Some(stroke.step) == step && !stroke.is_repeat) {
        let [from, to] = stroke.ends.map(|end| drawn.camera.screen_from_world(end));
        // Strokes of under a point are gathered into one.
        let from = pen.filter(|&pen: &egui::Pos2| pen.distance(from) < 2.0).unwrap_or(from);
        let is_dot = stroke.ends[0] == stroke.ends[1] && stroke.motion == Motion::Entry;
        if is_dot {
            mesh.add_colored_rect(
                Rect::from_center_size(to, egui::vec2(4.0, 4.0)),
                colour(ui, stroke.motion),
            );
        } else if from.distance(to) < 2.0 {
            pen = Some(from);
            continue;
        } else if view.intersects(Rect::from_two_pos(from, to)) {
            let across = (to - from).normalized().rot90()
                * if stroke.motion == Motion::Rapid { 0.5 } else { 0.7 };
            let first = mesh.vertices.len() as u32;
            for corner in [from - across, from + across, to + across, to - across] {
                mesh.colored_vertex(corner, colour(ui, stroke.motion));
            }
            mesh.indices.extend([0, 1, 2, 0, 2, 3].map(|corner| first + corner));
        }
        pen = None;
    }
    drawn.painter.add(mesh);
}
