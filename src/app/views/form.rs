//! A tool's kind, and its corner radius or angle: two cells of the cutter list.

use egui::{ComboBox, Ui};

use crate::app::widgets;
use crate::app::widgets::field::{Field, Measure};
use crate::cutter::{Cutter, Form};
use crate::text::Unit;

pub fn ui(ui: &mut Ui, row: usize, cutter: &mut Cutter, unit: Unit) {
    let (radius, form) = (cutter.radius(), &mut cutter.form);
    let short = |form: Form| form.name().trim_end_matches(" mill").trim_end_matches(" end");
    let list = ComboBox::from_id_salt(("form", row))
        .width(98.0)
        .selected_text(short(*form))
        .show_ui(ui, |ui| {
            let corner = (radius / 4.0).min(0.5);
            for other in [
                Form::Flat,
                Form::BullNose(corner),
                Form::Ball,
                Form::Drill,
                Form::Countersink(90.0),
                Form::ChamferMill(90.0),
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
        Form::BullNose(corner) => {
            // A smaller diameter must not leave a tool that cannot be saved.
            *corner = if *corner < radius { *corner } else { radius / 2.0 };
            Field {
                width: 40.0,
                most: 0.999 * radius,
                ..Field::new(&format!("Corner radius of cutter {row}"), Measure::Length(unit))
            }
            .ui(ui, corner);
        }
        Form::Countersink(angle) | Form::ChamferMill(angle) => {
            Field {
                width: 40.0,
                least: 1.0,
                most: 179.0,
                ..Field::new(&format!("Angle of cutter {row}"), Measure::Number)
            }
            .ui(ui, angle);
        }
        Form::Flat | Form::Ball | Form::Drill => {
            ui.label("");
        }
    }
}
