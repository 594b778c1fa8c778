//! The selected cutter in its holder, seen from the side, on the floor of the selected feature.

use egui::{Align2, FontId, Rect, RichText, Sense, Shape, Ui, pos2, vec2};

use crate::app::state::task::{Lane, Same, Task};
use crate::app::state::{Selected, State};
use crate::app::widgets::style::{self, Paint};
use crate::batch::Answer;
use crate::coverage::Hit;
use crate::cutter::{Cutter, Segment};
use crate::part::LevelId;
use crate::plan::{CutterId, PartId};
use crate::report::{palette, words};

#[derive(Clone, PartialEq)]
struct Key {
    answer: Same<Answer>,
    cutter: CutterId,
    part: PartId,
    level: Option<LevelId>,
}

struct Found {
    hit: Option<Hit>,
    /// For all its work in the plan, if it is in the plan.
    least_stickout: Option<f64>,
}

#[derive(Default)]
pub struct AssemblyPanel {
    found: Task<Key, Found>,
}

fn find(Key { answer, cutter, part, level }: &Key) -> Option<Found> {
    let (own, part) = (&answer.batch.cutters[*cutter], &answer.batch.part_at(*part)?.sliced.part);
    let hit = level.and_then(|level| part.hit(level, &own.profile()));
    let least_stickout = answer.plan.tool_of(*cutter).map(|tool| answer.least_stickout(tool));
    Some(Found { hit, least_stickout })
}

impl AssemblyPanel {
    /// Gives the place where the assembly would hit the part, if it would.
    pub fn ui(
        &mut self,
        ui: &mut Ui,
        state: &State,
        selected: &Selected,
        answer: Same<Answer>,
    ) -> Option<Hit> {
        let (id, unit) = (state.cutter()?, state.unit());
        let key =
            Key { answer: answer.clone(), cutter: id, part: selected.place, level: selected.level };
        self.found.want(&state.workers, Lane::Quick, key.clone(), |key, _| find(key));
        let found = self.found.latest_if(|known| {
            (known.cutter, known.part, known.level) == (id, key.part, key.level)
        })?;
        let (cutter, depth) =
            (&answer.batch.cutters[id], selected.level().map_or(0.0, |level| level.floor_depth));
        let name = selected.level.map_or("the part".to_owned(), |level| selected.level_name(level));
        ui.strong(words::short_name(&answer.batch, id, unit));
        let verdict = match (&cutter.assembly, found.hit) {
            (Some(assembly), Some(hit)) => {
                let culprit =
                    if hit.shoulder.height < assembly.stickout { "shank" } else { "holder" };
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
        };
        ui.label(verdict.size(12.5));
        if let Some(least) = found.least_stickout {
            ui.label(
                RichText::new(format!(
                    "Least stickout: {}",
                    unit.length(crate::report::workings::rounded_stickout(least))
                ))
                .size(12.5),
            );
        }
        side_view_ui(ui, cutter, depth, found.hit);
        found.hit
    }
}

fn side_view_ui(ui: &mut Ui, cutter: &Cutter, depth: f64, hit: Option<Hit>) {
    let (response, painter) =
        ui.allocate_painter(ui.available_size().max(vec2(40.0, 40.0)), Sense::hover());
    response.widget_info(|| {
        egui::WidgetInfo::labeled(egui::Role::Image, true, "The cutter in its holder")
    });
    let bare = [Segment::cylinder(
        cutter.depth_limit().unwrap_or(depth.max(3.0 * cutter.diameter)),
        cutter.diameter,
    )];
    let (shank, holder, stickout) = match &cutter.assembly {
        Some(own) => (&own.shank[..], &own.holder[..], own.stickout),
        None => (&bare[..], &[][..], bare[0].height),
    };
    let top = stickout + holder.iter().map(|segment| segment.height).sum::<f64>();
    let widest = shank
        .iter()
        .chain(holder)
        .map(|one| one.lower_diameter.max(one.upper_diameter))
        .fold(0.0, f64::max);
    let rect = response.rect.shrink2(vec2(4.0, 16.0));
    let scale = (f64::from(rect.height()) / top.max(depth)).min(f64::from(rect.width()) / widest);
    let at = |x: f64, height: f64| {
        pos2(rect.center().x + (x * scale) as f32, rect.bottom() - (height * scale) as f32)
    };
    let ink = Paint::Ink.in_theme(ui);
    for (segments, mut height, colour) in [
        (shank, 0.0, style::colour(palette::SKY)),
        (holder, stickout, Paint::Material.in_theme(ui)),
    ] {
        for one in segments {
            let (lower, upper, end) =
                (one.lower_diameter / 2.0, one.upper_diameter / 2.0, height + one.height);
            painter.add(Shape::convex_polygon(
                vec![at(-lower, height), at(-upper, end), at(upper, end), at(lower, height)],
                colour,
                (0.6, ink),
            ));
            height = end;
        }
    }
    for (height, name, anchor) in
        [(0.0, "floor", Align2::LEFT_TOP), (depth, "top of part", Align2::LEFT_BOTTOM)]
    {
        let y = at(0.0, height).y;
        painter.extend(Shape::dashed_line(
            &[pos2(rect.left(), y), pos2(rect.right(), y)],
            (1.0, ink),
            4.0,
            3.0,
        ));
        // A wide cutter lies under the words, so they get a ground of their own.
        let words = painter.layout_no_wrap(name.to_owned(), FontId::proportional(11.0), ink);
        let place = anchor.anchor_size(pos2(rect.left(), y), words.size() + vec2(3.0, 2.0));
        painter.rect_filled(place.shrink2(vec2(0.0, 1.0)), 0.0, ui.visuals().panel_fill);
        painter.galley(place.min + vec2(0.0, 1.0), words, ink);
    }
    if let Some(Hit { shoulder, .. }) = hit {
        let half = shoulder.radius.min(widest / 2.0);
        let band = Rect::from_two_pos(at(-half, shoulder.height), at(half, depth));
        painter.rect_filled(
            band.expand(1.0),
            0.0,
            style::colour(palette::REST).gamma_multiply(0.7),
        );
    }
}
