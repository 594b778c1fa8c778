//! The selected cutter in its holder, seen from the side, on the floor of the selected feature.

use egui::{Align2, Color32, FontId, Painter, Pos2, Rect, RichText, Sense, Shape, Ui, pos2, vec2};

use crate::app::state::task::{ByAddress, Lane, Task};
use crate::app::state::{Selected, State};
use crate::app::widgets::style::{self, Paint};
use crate::batch::Answer;
use crate::coverage::Collision;
use crate::cutter::{Cutter, Segment};
use crate::part::LevelId;
use crate::plan::{CutterId, PartId};
use crate::report::{palette, words, workings};

/// A cutter of unknown length is drawn at least this many diameters long.
const MIN_DRAWN_LENGTH_IN_DIAMETERS: f64 = 3.0;

#[derive(Clone, PartialEq)]
struct Key {
    answer: ByAddress<Answer>,
    cutter: CutterId,
    part: PartId,
    level: Option<LevelId>,
}

struct Clearance {
    hit: Option<Collision>,
    /// The stickout that all the cutter's work in the plan needs. `None` if it is not in the plan.
    least_stickout: Option<f64>,
}

impl Clearance {
    fn new(key: &Key) -> Option<Self> {
        let answer = &key.answer;
        let cutter = &answer.batch.cutters[key.cutter];
        let part = &answer.batch.part_at(key.part)?.sliced.part;
        Some(Self {
            hit: key.level.and_then(|level| part.collision(level, &cutter.profile())),
            least_stickout: answer.plan.tool_of(key.cutter).map(|tool| answer.least_stickout(tool)),
        })
    }
}

#[derive(Default)]
pub struct AssemblyPanel {
    clearance: Task<Key, Clearance>,
}

impl AssemblyPanel {
    /// Returns where the shank or holder would hit the part, if it would.
    pub fn ui(
        &mut self,
        ui: &mut Ui,
        state: &State,
        selected: &Selected,
        answer: ByAddress<Answer>,
    ) -> Option<Collision> {
        let id = state.cutter()?;
        let unit = state.unit();
        let key = Key {
            answer: answer.clone(),
            cutter: id,
            part: selected.part_id,
            level: selected.level,
        };
        self.clearance
            .request(&state.workers, Lane::Quick, key.clone(), |key, _| Clearance::new(key));
        let clearance = self.clearance.latest_if(|ready| {
            (ready.cutter, ready.part, ready.level) == (id, key.part, key.level)
        })?;
        let cutter = &answer.batch.cutters[id];
        let depth = selected.level().map_or(0.0, |level| level.floor_depth);
        let name = selected.level.map_or("the part".to_owned(), |level| selected.level_name(level));
        ui.strong(words::short_name(&answer.batch, id, unit));
        ui.label(verdict(ui, cutter, clearance.hit, &name, depth).size(12.5));
        if let Some(stickout) = clearance.least_stickout {
            let stickout = unit.length(workings::rounded_stickout(stickout));
            ui.label(RichText::new(format!("Least stickout: {stickout}")).size(12.5));
        }
        side_view_ui(ui, cutter, depth, clearance.hit);
        clearance.hit
    }
}

/// Says whether the assembly clears the part in the level with this name and depth.
fn verdict(ui: &Ui, cutter: &Cutter, hit: Option<Collision>, name: &str, depth: f64) -> RichText {
    match (&cutter.assembly, hit) {
        (Some(assembly), Some(hit)) => {
            let culprit = if hit.shoulder.height < assembly.stickout { "shank" } else { "holder" };
            RichText::new(format!("In {name}, its {culprit} would hit the part at the ring."))
                .color(ui.visuals().error_fg_color)
        }
        (Some(_), None) => {
            RichText::new(format!("In {name}, its shank and holder clear the part."))
        }
        (None, _) if cutter.reaches(depth) => {
            RichText::new("No holder is known, so only its reach counts.").weak()
        }
        (None, _) => RichText::new(format!("It is too short for {name}. No holder is known.")),
    }
}

fn side_view_ui(ui: &mut Ui, cutter: &Cutter, depth: f64, hit: Option<Collision>) {
    let (response, painter) =
        ui.allocate_painter(ui.available_size().max(vec2(40.0, 40.0)), Sense::hover());
    response.widget_info(|| {
        egui::WidgetInfo::labeled(egui::Role::Image, true, "The cutter in its holder")
    });
    let bare_length =
        cutter.depth_limit().unwrap_or(depth.max(MIN_DRAWN_LENGTH_IN_DIAMETERS * cutter.diameter));
    let bare = [Segment::cylinder(bare_length, cutter.diameter)];
    let (shank, holder, stickout) = match &cutter.assembly {
        Some(assembly) => (&assembly.shank[..], &assembly.holder[..], assembly.stickout),
        None => (&bare[..], &[][..], bare[0].height),
    };
    let top = stickout + holder.iter().map(|segment| segment.height).sum::<f64>();
    let widest = shank
        .iter()
        .chain(holder)
        .map(|segment| segment.lower_diameter.max(segment.upper_diameter))
        .fold(0.0, f64::max);
    let rect = response.rect.shrink2(vec2(4.0, 16.0));
    let scale = (f64::from(rect.height()) / top.max(depth)).min(f64::from(rect.width()) / widest);

    let view = SideView { painter, rect, scale, ink: Paint::Ink.in_theme(ui) };
    view.draw_segments(shank, 0.0, style::colour(palette::SKY));
    view.draw_segments(holder, stickout, Paint::Material.in_theme(ui));
    view.draw_height_line(ui, 0.0, "floor", Align2::LEFT_TOP);
    view.draw_height_line(ui, depth, "top of part", Align2::LEFT_BOTTOM);
    if let Some(Collision { shoulder, .. }) = hit {
        let radius = shoulder.radius.min(widest / 2.0);
        let collision =
            Rect::from_two_pos(view.at(-radius, shoulder.height), view.at(radius, depth));
        let colour = style::colour(palette::REST).gamma_multiply(0.7);
        view.painter.rect_filled(collision.expand(1.0), 0.0, colour);
    }
}

/// A drawing with the tool's tip at the middle of its bottom edge.
struct SideView {
    painter: Painter,
    rect: Rect,
    /// Screen points for each mm.
    scale: f64,
    ink: Color32,
}

impl SideView {
    /// The screen position of a point `x` mm from the axis and `height` mm above the tip.
    fn at(&self, x: f64, height: f64) -> Pos2 {
        pos2(
            self.rect.center().x + (x * self.scale) as f32,
            self.rect.bottom() - (height * self.scale) as f32,
        )
    }

    fn draw_segments(&self, segments: &[Segment], mut bottom: f64, colour: Color32) {
        for segment in segments {
            let lower = segment.lower_diameter / 2.0;
            let upper = segment.upper_diameter / 2.0;
            let top = bottom + segment.height;
            let corners = vec![
                self.at(-lower, bottom),
                self.at(-upper, top),
                self.at(upper, top),
                self.at(lower, bottom),
            ];
            self.painter.add(Shape::convex_polygon(corners, colour, (0.6, self.ink)));
            bottom = top;
        }
    }

    fn draw_height_line(&self, ui: &Ui, height: f64, name: &str, anchor: Align2) {
        let Self { painter, rect, ink, .. } = self;
        let y = self.at(0.0, height).y;
        let ends = [pos2(rect.left(), y), pos2(rect.right(), y)];
        painter.extend(Shape::dashed_line(&ends, (1.0, *ink), 4.0, 3.0));
        // A wide cutter may lie under the label, so the label gets a background.
        let label = painter.layout_no_wrap(name.to_owned(), FontId::proportional(11.0), *ink);
        let label_rect = anchor.anchor_size(ends[0], label.size() + vec2(3.0, 2.0));
        painter.rect_filled(label_rect.shrink2(vec2(0.0, 1.0)), 0.0, ui.visuals().panel_fill);
        painter.galley(label_rect.min + vec2(0.0, 1.0), label, *ink);
    }
}
