//! What one cutter reaches on one floor, in the paper's layers.

use std::sync::Arc;

use egui::{Align, ComboBox, Layout, Slider, Ui, vec2};

use super::coverage_scene::{Key, scene};
use super::setups;
use crate::app::state::layers::Layer;
use crate::app::state::task::{ByAddress, Lane, Task};
use crate::app::state::{Select, Selected, Show, State};
use crate::app::widgets;
use crate::app::widgets::canvas::{Canvas, DrawnCanvas, Scene};
use crate::batch::SlicedPart;
use crate::geometry::Bounds;
use crate::part::{CrossSection, LevelId, SetupId};
use crate::plan::CutterId;
use crate::report::words;

/// Zooming in on a point shows this many cutter diameters to each side of it.
const ZOOM_RADIUS_IN_DIAMETERS: f64 = 2.0;

#[derive(Default)]
pub struct CoverageView {
    canvas: Canvas,
    /// The key is a part, a setup and a depth.
    floor: Task<(ByAddress<SlicedPart>, SetupId, f64), CrossSection>,
    scene: Task<Key, Scene>,
}

impl CoverageView {
    pub fn ui(&mut self, ui: &mut Ui, state: &State, selected: &Selected) {
        let Some(cutter) = state.cutter() else {
            return widgets::hint_ui(ui, "The cutter list is empty.");
        };
        let part = &selected.sliced.part;
        let setup = selected.setup();
        let whole_floor = state.preferences.whole_floor;
        let level_depth =
            selected.level().map_or(part.setups[setup].thickness, |level| level.floor_depth);
        let depth = state.selection.floor.filter(|_| whole_floor).unwrap_or(level_depth);
        self.toolbar_ui(ui, state, selected, depth, cutter);
        widgets::side_panel("legend", 170.0).show(ui, |ui| legend_ui(ui, state));

        let levels: Vec<_> = match whole_floor {
            true => part.levels_at(setup, depth).collect(),
            false => selected.level.into_iter().collect(),
        };
        let diameter = state.batch.cutters[cutter].diameter;
        let summary = summary(state, selected, &levels, cutter, depth);
        let floor = self.request_scene(state, selected, depth, levels, diameter);

        let subject = selected
            .level()
            .filter(|_| !whole_floor)
            .map_or(&part.setups[setup].stock, |level| &level.target)
            .bounds();
        if let Some(point) = state.selection.zoom_to {
            state.send(Select::ZoomTo(None));
            self.canvas.look_at(
                subject,
                Bounds::around([point]).grown(ZOOM_RADIUS_IN_DIAMETERS * diameter),
                ui.available_rect_before_wrap(),
            );
        }
        let scene = self.scene.latest_if(|key| key.sliced == selected.sliced && key.setup == setup);
        let layers = state.preferences.layers.iter().map(|&layer| 1 << layer as u32).sum();
        let drawn = self.canvas.ui(ui, &state.workers, scene, subject, layers);
        if let Some(level) = selected.level().filter(|level| {
            whole_floor && level.floor_depth == depth && state.selection.level.is_some()
        }) {
            drawn.highlight(ui, &level.target);
        }
        let remark = floor.map_or("", |floor| cutter_at_pointer_ui(ui, &drawn, &floor, diameter));
        drawn.caption_ui(ui, summary);
        drawn.rulers_ui(ui, state.unit(), remark);
        let clicked = drawn.pointer.filter(|_| drawn.response.clicked());
        if let Some(level) = clicked
            .and_then(|point| selected.level_at(setup, point, |level| level.top_depth < depth))
        {
            state.send(Select::Level(level));
            state.send(Select::Floor(depth));
        }
    }

    /// Requests the floor at `depth`, and then its scene. Returns the floor once it is ready.
    fn request_scene(
        &mut self,
        state: &State,
        selected: &Selected,
        depth: f64,
        levels: Vec<LevelId>,
        diameter: f64,
    ) -> Option<Arc<CrossSection>> {
        let setup = selected.setup();
        let floor_key = (selected.sliced.clone(), setup, depth);
        self.floor.request(
            &state.workers,
            Lane::Quick,
            floor_key.clone(),
            |(sliced, setup, depth), _| Some(sliced.part.cross_section_at(*setup, *depth)),
        );
        let floor = self.floor.latest_if(|ready| *ready == floor_key)?;
        let key = Key {
            sliced: selected.sliced.clone(),
            setup,
            floor: ByAddress(floor.clone()),
            levels,
            diameter,
        };
        self.scene.request(&state.workers, Lane::Quick, key, |key, _| Some(scene(key)));
        Some(floor)
    }

    fn toolbar_ui(
        &mut self,
        ui: &mut Ui,
        state: &State,
        selected: &Selected,
        depth: f64,
        cutter: CutterId,
    ) {
        ui.horizontal(|ui| {
            for (is_whole, name, tip) in [
                (true, "Floor", "Show every feature of one floor"),
                (false, "Feature", "Show the selected feature alone"),
            ] {
                let button = ui.selectable_label(state.preferences.whole_floor == is_whole, name);
                if button.on_hover_text(tip).clicked() {
                    state.send(Show::WholeFloor(is_whole));
                }
            }
            levels_ui(ui, state, selected, depth);
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                if ui.button("Fit").on_hover_text("Fit to the view (F)").clicked() {
                    self.canvas.fit();
                }
                setups::ui(ui, state, selected);
                cutter_slider_ui(ui, state, cutter);
            });
        });
    }
}

/// The slider that steps through the cutters, for a layout that runs from right to left.
fn cutter_slider_ui(ui: &mut Ui, state: &State, cutter: CutterId) {
    let name = egui::RichText::new(words::short_name(&state.batch, cutter, state.unit())).strong();
    ui.add_sized([74.0, 20.0], egui::Label::new(name).truncate());
    // Sizes grow to the right, and the list is largest first.
    let last = state.batch.cutters.len() - 1;
    let mut size = last - cutter.index();
    ui.spacing_mut().slider_width = (ui.available_width() - 60.0).clamp(40.0, 260.0);
    let slider = ui
        .add(Slider::new(&mut size, 0..=last).show_value(false))
        .on_hover_text("Step through the cutters, also with [ and ]");
    widgets::set_accessible_name(&slider, "Cutter size");
    if slider.changed() {
        state.send(Select::Cutter(CutterId::new(last - size)));
    }
    ui.weak("Cutter");
}

/// Chooses among the setup's floors, and the terraces of the selected feature.
fn levels_ui(ui: &mut Ui, state: &State, selected: &Selected, depth: f64) {
    let part = &selected.sliced.part;
    let whole_floor = state.preferences.whole_floor;
    let feature_levels = selected.level.map_or(&[][..], |level| &part.feature(level).levels);
    if !whole_floor {
        ui.label(selected.level.map_or("none".into(), |level| words::feature_name(part, level)));
        if feature_levels.len() < 2 {
            return;
        }
    }
    let list =
        ComboBox::from_id_salt("floor").width(116.0).selected_text(depth_label(state, depth));
    let list = list.show_ui(ui, |ui| {
        for (listed_depth, level) in listed_depths(selected, feature_levels, whole_floor) {
            let is_terrace = level.is_some_and(|level| part.levels[level].is_terrace());
            let text = depth_label(state, listed_depth) + if is_terrace { ", terrace" } else { "" };
            if ui.selectable_label(listed_depth == depth, text).clicked() {
                state.send(level.map_or(Select::Floor(listed_depth), Select::Level));
            }
        }
    });
    widgets::set_accessible_name(&list.response, "Floor shown");
}

fn depth_label(state: &State, depth: f64) -> String {
    format!("{} deep", state.unit().length(depth))
}

/// The depths to choose from, shallowest first. Each has its level, or `None` for a whole floor.
fn listed_depths(
    selected: &Selected,
    feature_levels: &[LevelId],
    whole_floor: bool,
) -> Vec<(f64, Option<LevelId>)> {
    let part = &selected.sliced.part;
    let floors = if whole_floor { part.floor_depths(selected.setup()) } else { Vec::new() };
    let mut depths: Vec<_> = floors.into_iter().map(|depth| (depth, None)).collect();
    for &id in feature_levels {
        if !whole_floor || part.levels[id].is_terrace() {
            depths.push((part.levels[id].floor_depth, Some(id)));
        }
    }
    depths.sort_by(|a, b| a.0.total_cmp(&b.0));
    depths
}

fn legend_ui(ui: &mut Ui, state: &State) {
    egui::ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        for layer in Layer::ALL {
            ui.horizontal(|ui| {
                ui.spacing_mut().item_spacing.x = 5.0;
                widgets::swatch_ui(ui, layer.paint().in_theme(ui));
                let mut is_shown = state.preferences.layers.contains(&layer);
                if ui.checkbox(&mut is_shown, layer.name()).on_hover_text(layer.meaning()).changed()
                {
                    state.send(Show::Layer(layer, is_shown));
                }
            });
        }
        if ui.link("What are these?").clicked() {
            state.send(Show::Help(true));
        }
    });
}

/// Says how much of the levels' area the cutter covers, and whether it can get down to them.
fn summary(
    state: &State,
    selected: &Selected,
    levels: &[LevelId],
    cutter: CutterId,
    depth: f64,
) -> String {
    let unit = state.unit();
    let batch = &state.batch;
    let Some(part) = selected.part() else { return String::new() };
    let mut target = 0.0;
    let mut covered = 0.0;
    let mut reached_levels = 0;
    for &level in levels {
        let demand = &batch.demands[part.demand_of(level)];
        target += selected.sliced.part.levels[level].area;
        covered += demand.coverable[cutter];
        reached_levels += usize::from(demand.is_reached_by(cutter, &batch.cutters[cutter]));
    }
    let reach_note = match reached_levels {
        _ if batch.cutters[cutter].reaches(depth) => "",
        0 => ", but is too short for this floor",
        count if count < levels.len() => ", but its holder keeps it from some of this floor",
        _ => "",
    };
    format!(
        "{} covers {} and leaves {}{reach_note}",
        words::short_name(batch, cutter, unit),
        unit.area(covered),
        unit.area(target - covered)
    )
}

/// Draws the cutter at the pointer, and returns a remark on whether it would cut the part there.
fn cutter_at_pointer_ui(
    ui: &Ui,
    drawn: &DrawnCanvas,
    floor: &CrossSection,
    diameter: f64,
) -> &'static str {
    let Some(point) = drawn.pointer.filter(|_| !drawn.response.dragged()) else { return "" };
    let is_allowed = floor.voids.iter().any(|void| void.fits_cutter_at(point, diameter / 2.0));
    let centre = drawn.camera.screen_from_world(point);
    let radius = (diameter / 2.0 * drawn.camera.scale) as f32;
    let colour = if is_allowed {
        ui.visuals().strong_text_color()
    } else {
        Layer::Rest.paint().in_theme(ui)
    };
    let rim = (0..180)
        .map(|i| centre + egui::Vec2::angled(i as f32 * std::f32::consts::TAU / 180.0) * radius);
    drawn.painter.add(egui::Shape::convex_polygon(
        rim.collect(),
        colour.gamma_multiply(0.18),
        (2.0, colour),
    ));
    if is_allowed {
        return "allowed here      ";
    }
    // Crossed out, so that colour is not the only sign.
    for diagonal in [vec2(1.0, 1.0), vec2(1.0, -1.0)] {
        let arm = diagonal * radius * std::f32::consts::FRAC_1_SQRT_2;
        drawn.painter.line_segment([centre - arm, centre + arm], (1.5, colour));
    }
    "would cut the part      "
}
