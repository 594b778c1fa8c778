//! The run as a chart: a row for each slot, and a column for each setup in its turn.

use egui::{Align2, Color32, FontId, Rect, ScrollArea, Sense, Ui, vec2};

use super::caption_ui;
use crate::app::state::{Edit, Select, State};
use crate::app::widgets::field::{Field, Measure};
use crate::app::widgets::style;
use crate::batch::Answer;
use crate::plan::Settings;
use crate::plan::magazine::MagazineRun;
use crate::report::{tool_list, words};

const ROW: f32 = 19.0;
const LABELS: f32 = 44.0;

pub fn ui(ui: &mut Ui, state: &State, answer: &Answer) {
    ui.horizontal(|ui| {
        let settings = &state.document.job.settings;
        let mut slots = settings.magazine.map(|slots| slots as u32);
        ui.label("Slots");
        Field { hint: "any", width: 36.0, ..Field::new("Slots in the magazine", Measure::Count) }
            .count_ui(ui, &mut slots);
        let magazine = slots.map(|slots| slots as usize);
        if magazine != settings.magazine {
            state.send(Edit::Settings(Settings { magazine, ..settings.clone() }));
        }
        caption_ui(
            ui,
            &match (&answer.plan.magazine, answer.settings.magazine) {
                (Some(run), _) => {
                    format!("{} A tool is pale where it only waits.", tool_list::loadings(run))
                }
                (None, Some(_)) => {
                    "All tools fit in the magazine at once, so any order will do.".to_owned()
                }
                (None, None) => "Give their number, to see what to swap between parts.".to_owned(),
            },
        );
    });
    if let Some(run) = &answer.plan.magazine {
        chart_ui(ui, state, answer, run);
    }
}

/// Parts of one job often differ only at the end of their names.
fn tail(name: &str, width: f32) -> String {
    let (count, most) = (name.chars().count(), (width / 6.4) as usize);
    if count <= most {
        name.to_owned()
    } else {
        std::iter::once('…').chain(name.chars().skip(count + 2 - most)).collect()
    }
}

fn chart_ui(ui: &mut Ui, state: &State, answer: &Answer, run: &MagazineRun) {
    let (turns, unit, font) = (&run.loads, state.unit(), FontId::proportional(11.5));
    let slots = turns.first().map_or(0, |turn| turn.slots.len());
    let width = ((ui.available_width() - LABELS - 12.0) / turns.len() as f32).clamp(104.0, 170.0);
    ScrollArea::both().auto_shrink(false).show(ui, |ui| {
        let size = vec2(LABELS + width * turns.len() as f32, ROW * (slots + 2) as f32);
        let (response, painter) = ui.allocate_painter(size, Sense::click());
        response.widget_info(|| {
            egui::WidgetInfo::labeled(egui::Role::Canvas, true, "Slots against setups")
        });
        let corner = response.rect.min + vec2(LABELS, 0.0);
        let cell = |column: usize, row: usize| {
            Rect::from_min_size(
                corner + vec2(width * column as f32, ROW * row as f32),
                vec2(width, ROW),
            )
        };
        let write = |rect: Rect, text: &str, colour: Color32| {
            let inner = rect.shrink2(vec2(4.0, 0.0));
            painter.with_clip_rect(inner.intersect(ui.clip_rect())).text(
                inner.left_center(),
                Align2::LEFT_CENTER,
                text,
                font.clone(),
                colour,
            );
        };
        let (ink, faint) = (ui.visuals().strong_text_color(), ui.visuals().weak_text_color());
        for slot in 0..slots {
            write(
                cell(0, slot + 2).translate(vec2(-LABELS - 4.0, 0.0)),
                &format!("slot {}", slot + 1),
                faint,
            );
        }
        for (column, turn) in turns
            .iter()
            .enumerate()
            .filter(|(column, _)| cell(*column, 0).x_range().intersects(ui.clip_rect().x_range()))
        {
            let (id, setup) = (turn.part, turn.setup);
            write(
                cell(column, 0),
                &tail(answer.batch.part_at(id).map_or("", |part| &part.name), width),
                ink,
            );
            write(cell(column, 1), &words::later_setup(setup), faint);
            for (slot, tool) in
                turn.slots.iter().enumerate().filter_map(|(slot, tool)| Some((slot, (*tool)?)))
            {
                let (is_used, is_new) = (turn.used.contains(&tool), turn.load.contains(&tool));
                let mut bar = cell(column, slot + 2).shrink2(vec2(0.0, 1.5));
                bar.min.x += if is_new { 4.0 } else { 0.0 };
                painter.rect_filled(
                    bar,
                    0.0,
                    style::series(tool.index()).gamma_multiply(if is_used { 0.55 } else { 0.15 }),
                );
                if is_used || column == 0 {
                    write(
                        bar,
                        &format!(
                            "{}{}",
                            if is_new { "+ " } else { "" },
                            tool_list::name_at(answer, tool, unit)
                        ),
                        ink,
                    );
                }
            }
        }
        let column = response
            .hover_pos()
            .filter(|at| at.x > corner.x)
            .map(|at| ((at.x - corner.x) / width) as usize);
        let Some(column) = column.filter(|&column| column < turns.len()) else { return };
        if response.clicked() {
            let (id, setup) = (turns[column].part, turns[column].setup);
            state.send_select_part(id);
            state.send(Select::Setup(setup));
        }
        response.on_hover_ui_at_pointer(|ui| {
            let [title, unload, load] = tool_list::magazine_load(answer, &turns[column], unit);
            ui.strong(title);
            ui.label(format!("Unload: {unload}\nLoad: {load}"));
        });
    });
}
