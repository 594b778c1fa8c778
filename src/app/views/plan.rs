//! The part from above, each region in the colour of the cutter that removes it.

use egui::{Align, Layout, Ui};

use super::highlight::{Highlight, Highlighter};
use super::milling::Milling;
use super::setups;
use crate::app::state::task::{ByAddress, Lane, Task};
use crate::app::state::{Select, Selected, State};
use crate::app::widgets;
use crate::app::widgets::canvas::{Canvas, Item, Mark, Scene};
use crate::app::widgets::style;
use crate::app::widgets::style::Paint;
use crate::batch::{Answer, Batch, SlicedPart};
use crate::geometry::{Contour, Element, Region};
use crate::part::SetupId;
use crate::plan::PartId;
use crate::report::{Drawing, palette, words};

/// The inputs of the drawing. A slider that leaves the set of cutters as it is changes none of them.
#[derive(Clone, PartialEq)]
struct Key {
    batch: ByAddress<Batch>,
    part: PartId,
    setup: SetupId,
    milling: Milling,
    highlight: Option<ByAddress<Highlight>>,
}

impl Key {
    fn scene(&self, answer: &Answer) -> Option<Scene> {
        let part = answer.batch.part_at(self.part)?;
        let mut scene = scene(Drawing::all(answer, part).swap_remove(self.setup));
        if let Some(highlight) = &self.highlight {
            add_highlight(&mut scene, highlight, &part.sliced, self.setup);
        }
        Some(scene)
    }

    /// Whether the drawing is of the selected part and setup, though perhaps for an older plan.
    fn shows(&self, selected: &Selected) -> bool {
        self.setup == selected.setup()
            && self
                .batch
                .part_at(self.part)
                .is_some_and(|part| ByAddress(part.sliced.clone()) == selected.sliced)
    }
}

#[derive(Default)]
pub struct PlanView {
    canvas: Canvas,
    scene: Task<Key, Scene>,
    highlighter: Highlighter,
}

impl PlanView {
    pub fn ui(&mut self, ui: &mut Ui, state: &State, selected: &Selected) {
        let Some(answer) = state.answer() else {
            return widgets::hint_ui(
                ui,
                "There is no plan to draw. The coverage view works without one.",
            );
        };
        let unit = state.unit();
        let setup = selected.setup();
        self.toolbar_ui(ui, state, selected, &answer);

        let key = Key {
            batch: ByAddress(answer.batch.clone()),
            part: selected.part_id,
            setup,
            milling: Milling::of(&answer),
            highlight: self.highlighter.current(state),
        };
        let is_highlighted = key.highlight.is_some();
        self.scene.request(&state.workers, Lane::Quick, key, move |key, _| key.scene(&answer));
        let scene = self.scene.latest_if(|key| key.shows(selected));
        let stock = selected.sliced.part.setups[setup].stock.bounds();
        let drawn = self.canvas.ui(ui, &state.workers, scene, stock, u32::MAX);

        if let Some(level) =
            selected.level().filter(|_| state.selection.level.is_some() && !is_highlighted)
        {
            drawn.highlight(ui, &level.target);
        }
        let hovered = drawn.pointer.and_then(|point| selected.level_at(setup, point, |_| true));
        let remark = hovered.map(|level| {
            let depth = unit.length(selected.sliced.part.levels[level].floor_depth);
            format!("{}, {depth} deep      ", selected.level_name(level))
        });
        drawn.rulers_ui(ui, unit, &remark.unwrap_or_default());
        if selected.part().is_some_and(|part| !part.entry.is_included) {
            drawn.label(
                ui,
                drawn.response.rect.left_top() + egui::vec2(8.0, 8.0),
                egui::Align2::LEFT_TOP,
                "This part is left out. The set was chosen without it.".into(),
                0.0,
            );
        }
        if let Some(level) = hovered.filter(|_| drawn.response.clicked()) {
            state.send(Select::Level(level));
        }
    }

    fn toolbar_ui(&mut self, ui: &mut Ui, state: &State, selected: &Selected, answer: &Answer) {
        ui.horizontal(|ui| {
            ui.with_layout(Layout::right_to_left(Align::Min), |ui| {
                if ui.button("Fit").on_hover_text("Fit the part to the view (F)").clicked() {
                    self.canvas.fit();
                }
                setups::ui(ui, state, selected);
                let wrapping = Layout::left_to_right(Align::Min).with_main_wrap(true);
                ui.with_layout(wrapping, |ui| legend_ui(ui, state, answer));
            });
        });
    }
}

fn legend_ui(ui: &mut Ui, state: &State, answer: &Answer) {
    ui.spacing_mut().item_spacing.x = 2.0;
    for (i, (cutter, _)) in answer.plan.end_mills().enumerate() {
        let name = words::short_name(&answer.batch, cutter, state.unit());
        let button =
            widgets::swatch_button_ui(ui, style::series(i), &name, state.cutter() == Some(cutter));
        if button.on_hover_text("What this cutter removes. Shallow floors are paler.").clicked() {
            state.send(Select::Cutter(cutter));
        }
    }
    widgets::swatch_button_ui(ui, style::colour(palette::REST), "stays", false)
        .on_hover_text("What no cutter of the set removes. A ring marks each small patch.");
    widgets::swatch_button_ui(ui, Paint::Material.in_theme(ui), "not milled", false);
}

/// Fades the scene, and draws what the selected operation cuts on top of it.
fn add_highlight(scene: &mut Scene, highlight: &Highlight, sliced: &SlicedPart, setup: SetupId) {
    const FADE: f32 = 0.72;
    let solid = &sliced.body.solid;
    let setup = &sliced.part.setups[setup];
    let paint = Paint::Colour(style::colour(highlight.colour));
    scene.marks.clear();
    scene.items.push(Item::filled(0, setup.stock.clone(), Paint::Paper, FADE));
    for (region, _) in &highlight.regions {
        // Small holes and the rest material in corners are hard to see without rings.
        let centre =
            region.contours.iter().next().and_then(Contour::as_circle).map(|hole| hole.centre);
        let rings = Mark::rings(0, region);
        scene.marks.extend(rings.map(|ring| Mark { paint, at: centre.unwrap_or(ring.at), ..ring }));
        scene.items.push(Item {
            line: Some((Paint::Ink, 1.0)),
            ..Item::filled(0, region.clone(), paint, 1.0)
        });
    }
    for edge in highlight.faces.iter().flat_map(|&face| solid.faces[face].edges()) {
        let points: Vec<_> = solid.edges[edge]
            .points()
            .into_iter()
            .map(|point| setup.frame.local(point).truncate())
            .collect();
        // The canvas draws closed contours only, so the edge is followed out and back.
        let out_and_back: Contour = points
            .windows(2)
            .map(|pair| Element::line(pair[0], pair[1]))
            .chain(points.windows(2).rev().map(|pair| Element::line(pair[1], pair[0])))
            .collect();
        scene.items.push(Item::lined(0, Region::from_iter([out_and_back]), paint, 2.5));
    }
}

fn scene(drawing: Drawing) -> Scene {
    let stock = &drawing.setup.stock;
    let mut scene = Scene {
        backdrop: stock.bounds(),
        items: vec![Item::filled(0, stock.clone(), Paint::Material, 1.0)],
        marks: Vec::new(),
    };
    let edge = Paint::Colour(egui::Color32::from_black_alpha(170));
    for patch in drawing.patches {
        scene.marks.extend(Mark::rings(0, &patch.region).filter(|_| patch.is_marked()));
        let paint = Paint::Colour(style::colour(patch.colour));
        scene.items.push(Item::filled(0, patch.region, paint, 1.0));
    }
    let contour_line = Paint::Colour(egui::Color32::from_black_alpha(70));
    for level in drawing.levels {
        let paint = if level.is_terrace() && !level.void.has_only_vertical_walls() {
            contour_line
        } else {
            edge
        };
        scene.items.push(Item::lined(0, level.target.clone(), paint, 1.0));
    }
    for hole in drawing.drilled.into_iter().rev() {
        scene.items.push(Item {
            line: Some((edge, 1.0)),
            ..Item::filled(0, Region::from_iter([Contour::circle(hole)]), Paint::Paper, 1.0)
        });
    }
    scene.items.push(Item::lined(0, stock.clone(), Paint::Ink, 1.0));
    scene
}
