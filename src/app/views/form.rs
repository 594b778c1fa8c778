//! A tool's kind, and its corner radius or angle: two cells of the cutter list.

use egui::{ComboBox, Ui};

use crate::app::widgets;
use crate::app::widgets::field::{Field, Measure};
use crate::cutter::{Cutter, ToolKind};
use crate::text::Unit;

pub fn ui(ui: &mut Ui, row: usize, cutter: &mut Cutter, unit: Unit) {
    let (radius, form) = (cutter.radius(), &mut cutter.form);
    let short = |form: ToolKind| form.name().trim_end_matches(" mill").trim_end_matches(" end");
    let list = ComboBox::from_id_salt(("form", row))
        .width(98.0)
        .selected_text(short(*form))
        .show_ui(ui, |ui| {
            let corner = (radius / 4.0).min(0.5);
            for other in [
                ToolKind::Flat,
                ToolKind::BullNose(corner),
                ToolKind::Ball,
                ToolKind::Drill,
                ToolKind::Countersink(90.0),
                ToolKind::ChamferMill(90.0),
            ] {
                if ui.selectable_label(other.name() == form.name(), short(other)).clicked()
                    && other.name() != form.name()
                {
                    *form = other;
                }
            }
        });
    widgets::name(&list.response, &format!("Kind of cutter {row}"));
    match form {
        ToolKind::BullNose(corner) => {
            // A smaller diameter must not leave a tool that cannot be saved.
            *corner = if *corner < radius { *corner } else { radius / 2.0 };
            Field {
                width: 40.0,
                most: 0.999 * radius,
                ..Field::new(&format!("Corner radius of cutter {row}"), Measure::Length(unit))
            }
            .ui(ui, corner);
        }
        ToolKind::Countersink(angle) | ToolKind::ChamferMill(angle) => {
            Field {
                width: 40.0,
                least: 1.0,
                most: 179.0,
                ..Field::new(&format!("Angle of cutter {row}"), Measure::Number)
            }
            .ui(ui, angle);
        }
        ToolKind::Flat | ToolKind::Ball | ToolKind::Drill => {
            ui.label("");
        }
    }
}
