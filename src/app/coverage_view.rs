//! What one cutter reaches on one floor, in the paper's layers.

use egui::{Align, Align2, ComboBox, Layout, Slider, Ui, vec2};

use super::canvas::{Canvas, Drawn, Scene};
use super::coverage_scene::{Key, scene};
use super::layers::Layer;
use super::state::{Selected, State};
use super::task::{Lane, Task};
use super::{plan_view, widgets};
use crate::geometry::Bounds;
use crate::part::Floor;
use crate::report::words;

#[derive(Default)]
pub struct CoverageView {
    canvas: Canvas,
    scene: Task<Key, Scene>,
}

impl CoverageView {
    pub fn ui(&mut self, ui: &mut Ui, state: &mut State, selected: &Selected) {
        let Some(cutter) = state.cutter() else {
            return widgets::hint_ui(ui, "The cutter list is empty.");
        };
        let (part, side) = (&selected.sliced.part, selected.side());
        let floors = &part.sides[side].floors;
        let whole = state.preferences.whole_floor;
        let own = selected.feature().map_or(floors.len() - 1, |feature| feature.floor);
        let floor =
            state.selection.floor.filter(|&floor| whole && floor < floors.len()).unwrap_or(own);
        self.toolbar_ui(ui, state, selected, floor, cutter);
        egui::Panel::right("legend")
            .resizable(false)
            .exact_size(170.0)
            .show_separator_line(false)
            .frame(egui::Frame::new().inner_margin(egui::Margin { left: 10, ..Default::default() }))
            .show(ui, |ui| legend_ui(ui, state));

        let depth = floors[floor].depth;
        let is_shown = |&i: &usize| match whole {
            true => {
                part.features[i].side == side
                    && part.features[i].top_depth < depth
                    && depth <= part.features[i].floor_depth
            }
            false => Some(i) == selected.feature,
        };
        let features: Vec<_> = selected.milled().iter().copied().filter(is_shown).collect();
        let diameter = state.batch.cutters[cutter].diameter;
        let summary = summary(state, selected, &features, cutter, depth);
        let key = Key { sliced: selected.sliced.clone(), side, floor, features, diameter };
        self.scene.want(&state.workers, Lane::Quick, key, |key, _| Some(scene(key)));

        let subject = selected
            .feature()
            .filter(|_| !whole)
            .map_or(&part.sides[side].stock, |feature| &feature.target)
            .bounds();
        if let Some(spot) = state.selection.go_to.take() {
            self.canvas.look_at(
                subject,
                Bounds::around([spot]).grown(2.0 * diameter),
                ui.available_rect_before_wrap(),
            );
        }
        let scene = self.scene.latest_if(|key| key.sliced == selected.sliced && key.side == side);
        let layers = state.preferences.layers.iter().map(|&layer| 1 << layer as u32).sum();
        let drawn = self.canvas.ui(ui, &state.workers, scene, subject, layers);
        if let Some(feature) = selected
            .feature()
            .filter(|feature| whole && feature.floor == floor && state.selection.feature.is_some())
        {
            drawn.highlight(ui, &feature.target);
        }
        let remark = cutter_at_pointer_ui(ui, &drawn, &floors[floor], diameter);
        drawn.label(
            ui,
            drawn.response.rect.left_top() + vec2(8.0, 7.0),
            Align2::LEFT_TOP,
            summary,
            0.0,
        );
        drawn.rulers_ui(ui, state.unit(), remark);
        let clicked = drawn.pointer.filter(|_| drawn.response.clicked());
        if let Some(feature) = clicked
            .and_then(|point| selected.feature_at(side, point, |feature| feature.top_depth < depth))
        {
            state.select_feature(feature);
            state.selection.floor = Some(floor);
        }
    }

    fn toolbar_ui(
        &mut self,
        ui: &mut Ui,
        state: &mut State,
        selected: &Selected,
        mut floor: usize,
        cutter: usize,
    ) {
        let (unit, batch) = (state.unit(), state.batch.clone());
        let floors = &selected.sliced.part.sides[selected.side()].floors;
        ui.horizontal(|ui| {
            ui.selectable_value(&mut state.preferences.whole_floor, true, "Floor")
                .on_hover_text("Show every feature of one floor");
            ui.selectable_value(&mut state.preferences.whole_floor, false, "Feature")
                .on_hover_text("Show the selected feature alone");
            if state.preferences.whole_floor {
                let name = |floor: &Floor| format!("{} deep", unit.length(floor.depth));
                let list = ComboBox::from_id_salt("floor")
                    .width(116.0)
                    .selected_text(name(&floors[floor]))
                    .show_ui(ui, |ui| {
                        for (i, one) in floors.iter().enumerate() {
                            if ui.selectable_value(&mut floor, i, name(one)).clicked() {
                                state.selection.floor = Some(i);
                            }
                        }
                    });
                widgets::name(&list.response, "Floor shown");
            } else {
                ui.label(
                    selected
                        .feature
                        .map_or("none".into(), |feature| selected.feature_name(feature)),
                );
            }
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                if ui.button("Fit").on_hover_text("Fit to the view (F)").clicked() {
                    self.canvas.fit();
                }
                plan_view::sides_ui(ui, state, selected);
                ui.add_sized(
                    [74.0, 20.0],
                    egui::Label::new(
                        egui::RichText::new(words::short_name(&batch, cutter, unit)).strong(),
                    )
                    .truncate(),
                );
                // Sizes grow to the right, and the list is largest first.
                let last = batch.cutters.len() - 1;
                let mut size = last - cutter;
                ui.spacing_mut().slider_width = (ui.available_width() - 60.0).clamp(40.0, 260.0);
                let slider = ui
                    .add(Slider::new(&mut size, 0..=last).show_value(false))
                    .on_hover_text("Step through the cutters, also with [ and ]");
                widgets::name(&slider, "Cutter size");
                if slider.changed() {
                    state.selection.cutter = Some(last - size);
                }
                ui.weak("Cutter");
            });
        });
    }
}

fn legend_ui(ui: &mut Ui, state: &mut State) {
    egui::ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        for layer in Layer::ALL {
            ui.horizontal(|ui| {
                ui.spacing_mut().item_spacing.x = 5.0;
                widgets::swatch_ui(ui, layer.paint().in_theme(ui));
                let layers = &mut state.preferences.layers;
                if ui
                    .checkbox(&mut layers.contains(&layer), layer.name())
                    .on_hover_text(layer.meaning())
                    .changed()
                    && !layers.remove(&layer)
                {
                    layers.insert(layer);
                }
            });
        }
        state.shows_help |= ui.link("What are these?").clicked();
    });
}

fn summary(
    state: &State,
    selected: &Selected,
    features: &[usize],
    cutter: usize,
    depth: f64,
) -> String {
    let (unit, batch) = (state.unit(), &state.batch);
    let shown = selected
        .part()
        .into_iter()
        .flat_map(|part| part.milled.iter().zip(part.features()))
        .filter(|(i, _)| features.binary_search(i).is_ok());
    let (target, covered) = shown.fold((0.0, 0.0), |sums, (_, (feature, demand))| {
        (sums.0 + feature.area, sums.1 + batch.demands[demand].coverable[cutter])
    });
    let short =
        if batch.cutters[cutter].reaches(depth) { "" } else { ", but is too short for this floor" };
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
