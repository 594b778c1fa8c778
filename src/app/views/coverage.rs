//! What one cutter reaches on one floor, in the paper's layers.

use egui::{Align, Align2, ComboBox, Layout, Slider, Ui, vec2};

use super::coverage_scene::{Key, scene};
use super::setups;
use crate::app::state::layers::Layer;
use crate::app::state::task::{Lane, Same, Task};
use crate::app::state::{Select, Selected, Show, State};
use crate::app::widgets;
use crate::app::widgets::canvas::{Canvas, Drawn, Scene};
use crate::batch::SlicedPart;
use crate::geometry::Bounds;
use crate::part::{Floor, LevelId, SetupId};
use crate::plan::CutterId;
use crate::report::words;

#[derive(Default)]
pub struct CoverageView {
    canvas: Canvas,
    /// For a part, a side and a depth.
    floor: Task<(Same<SlicedPart>, SetupId, f64), Floor>,
    scene: Task<Key, Scene>,
}

impl CoverageView {
    pub fn ui(&mut self, ui: &mut Ui, state: &State, selected: &Selected) {
        let Some(cutter) = state.cutter() else {
            return widgets::hint_ui(ui, "The cutter list is empty.");
        };
        let (part, setup) = (&selected.sliced.part, selected.setup());
        let whole = state.preferences.whole_floor;
        let own = selected.level().map_or(part.setups[setup].thickness, |level| level.floor_depth);
        let depth = state.selection.floor.filter(|_| whole).unwrap_or(own);
        self.toolbar_ui(ui, state, selected, depth, cutter);
        egui::Panel::right("legend")
            .resizable(false)
            .exact_size(170.0)
            .show_separator_line(false)
            .frame(egui::Frame::new().inner_margin(egui::Margin { left: 10, ..Default::default() }))
            .show(ui, |ui| legend_ui(ui, state));

        let levels: Vec<_> = match whole {
            true => part.levels_at(setup, depth).collect(),
            false => selected.level.into_iter().collect(),
        };
        let diameter = state.batch.cutters[cutter].diameter;
        let summary = summary(state, selected, &levels, cutter, depth);
        let shown_depth = (selected.sliced.clone(), setup, depth);
        self.floor.want(
            &state.workers,
            Lane::Quick,
            shown_depth.clone(),
            |(sliced, setup, depth), _| Some(sliced.part.floor_at(*setup, *depth)),
        );
        let floor = self.floor.latest_if(|known| *known == shown_depth);
        if let Some(floor) = floor.clone().map(Same) {
            let key = Key { sliced: selected.sliced.clone(), setup, floor, levels, diameter };
            self.scene.want(&state.workers, Lane::Quick, key, |key, _| Some(scene(key)));
        }

        let subject = selected
            .level()
            .filter(|_| !whole)
            .map_or(&part.setups[setup].stock, |level| &level.target)
            .bounds();
        if let Some(spot) = state.selection.go_to {
            state.send(Select::Spot(None));
            self.canvas.look_at(
                subject,
                Bounds::around([spot]).grown(2.0 * diameter),
                ui.available_rect_before_wrap(),
            );
        }
        let scene = self.scene.latest_if(|key| key.sliced == selected.sliced && key.setup == setup);
        let layers = state.preferences.layers.iter().map(|&layer| 1 << layer as u32).sum();
        let drawn = self.canvas.ui(ui, &state.workers, scene, subject, layers);
        if let Some(level) = selected
            .level()
            .filter(|level| whole && level.floor_depth == depth && state.selection.level.is_some())
        {
            drawn.highlight(ui, &level.target);
        }
        let remark = floor.map_or("", |floor| cutter_at_pointer_ui(ui, &drawn, &floor, diameter));
        drawn.label(
            ui,
            drawn.response.rect.left_top() + vec2(8.0, 7.0),
            Align2::LEFT_TOP,
            summary,
            0.0,
        );
        drawn.rulers_ui(ui, state.unit(), remark);
        let clicked = drawn.pointer.filter(|_| drawn.response.clicked());
        if let Some(level) = clicked
            .and_then(|point| selected.level_at(setup, point, |level| level.top_depth < depth))
        {
            state.send(Select::Level(level));
            state.send(Select::Floor(depth));
        }
    }

    fn toolbar_ui(
        &mut self,
        ui: &mut Ui,
        state: &State,
        selected: &Selected,
        depth: f64,
        cutter: CutterId,
    ) {
        let (unit, batch) = (state.unit(), state.batch.clone());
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
                ui.add_sized(
                    [74.0, 20.0],
                    egui::Label::new(
                        egui::RichText::new(words::short_name(&batch, cutter, unit)).strong(),
                    )
                    .truncate(),
                );
                // Sizes grow to the right, and the list is largest first.
                let last = batch.cutters.len() - 1;
                let mut size = last - cutter.index();
                ui.spacing_mut().slider_width = (ui.available_width() - 60.0).clamp(40.0, 260.0);
                let slider = ui
                    .add(Slider::new(&mut size, 0..=last).show_value(false))
                    .on_hover_text("Step through the cutters, also with [ and ]");
                widgets::name(&slider, "Cutter size");
                if slider.changed() {
                    state.send(Select::Cutter(CutterId::new(last - size)));
                }
                ui.weak("Cutter");
            });
        });
    }
}

/// Chooses among the side's floors, and the terraces of the selected feature.
fn levels_ui(ui: &mut Ui, state: &State, selected: &Selected, depth: f64) {
    let (unit, part, whole) = (state.unit(), &selected.sliced.part, state.preferences.whole_floor);
    let own = selected.level.map_or(&[][..], |level| &part.feature(level).levels);
    if !whole {
        ui.label(selected.level.map_or("none".into(), |level| words::feature_name(part, level)));
        if own.len() < 2 {
            return;
        }
    }
    let name = |depth: f64| format!("{} deep", unit.length(depth));
    let list = ComboBox::from_id_salt("floor").width(116.0).selected_text(name(depth));
    let list = list.show_ui(ui, |ui| {
        let floors = if whole { part.floor_depths(selected.setup()) } else { Vec::new() };
        let mut depths: Vec<_> = floors.into_iter().map(|depth| (depth, None)).collect();
        let is_listed = |&&level: &&LevelId| !whole || part.levels[level].is_terrace();
        depths.extend(own.iter().filter(is_listed).map(|&i| (part.levels[i].floor_depth, Some(i))));
        depths.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (shown_depth, level) in depths {
            let is_terrace = level.is_some_and(|level| part.levels[level].is_terrace());
            let text = name(shown_depth) + if is_terrace { ", terrace" } else { "" };
            if ui.selectable_label(shown_depth == depth, text).clicked() {
                match level {
                    Some(level) => state.send(Select::Level(level)),
                    None => state.send(Select::Floor(shown_depth)),
                }
            }
        }
    });
    widgets::name(&list.response, "Floor shown");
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

fn summary(
    state: &State,
    selected: &Selected,
    levels: &[LevelId],
    cutter: CutterId,
    depth: f64,
) -> String {
    let (unit, batch) = (state.unit(), &state.batch);
    let Some(part) = selected.part() else { return String::new() };
    let (mut target, mut covered) = (0.0, 0.0);
    for &level in levels {
        target += selected.sliced.part.levels[level].area;
        covered += batch.demands[part.demand_of(level)].coverable[cutter];
    }
    let is_reached = |level: &&LevelId| {
        batch.demands[part.demand_of(**level)].is_reached_by(cutter, &batch.cutters[cutter])
    };
    let short = match levels.iter().filter(is_reached).count() {
        _ if batch.cutters[cutter].reaches(depth) => "",
        0 => ", but is too short for this floor",
        count if count < levels.len() => ", but its holder keeps it from some of this floor",
        _ => "",
    };
    format!(
        "{} covers {} and leaves {}{short}",
        words::short_name(batch, cutter, unit),
        unit.area(covered),
        unit.area(target - covered)
    )
}

/// Draws the cutter where the pointer is, and says whether it may stand there.
fn cutter_at_pointer_ui(ui: &Ui, drawn: &Drawn, floor: &Floor, diameter: f64) -> &'static str {
    let Some(point) = drawn.pointer.filter(|_| !drawn.response.dragged()) else { return "" };
    let is_allowed = floor.voids.iter().any(|void| void.allows(point, diameter / 2.0));
    let (centre, radius) =
        (drawn.camera.screen_from_world(point), (diameter / 2.0 * drawn.camera.scale) as f32);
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
    for arm in
        [vec2(1.0, 1.0), vec2(1.0, -1.0)].map(|way| way * radius * std::f32::consts::FRAC_1_SQRT_2)
    {
        drawn.painter.line_segment([centre - arm, centre + arm], (1.5, colour));
    }
    "would cut the part      "
}
