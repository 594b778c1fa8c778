//! A field for a typed figure.

use egui::{RichText, TextEdit, Ui, vec2};

use super::name;
use crate::text::{Unit, format_number, parse_feed, parse_large, parse_length, parse_number};

/// What a typed figure measures.
#[derive(Clone, Copy)]
pub enum Measure {
    Length(Unit),
    /// A length for each minute.
    Feed(Unit),
    Number,
    /// A number that is never under this, so that 12,000 is no twelve.
    Large(f64),
    Count,
    /// A fraction, shown in percent.
    Percent,
}

/// A field for a figure. What is typed counts once the field is left, and only if it is sound.
pub struct Field<'a> {
    pub name: &'a str,
    pub measure: Measure,
    pub may_be_zero: bool,
    pub least: f64,
    pub most: f64,
    pub width: f32,
    /// Shown while an optional figure is empty.
    pub hint: &'a str,
}

impl<'a> Field<'a> {
    pub fn new(name: &'a str, measure: Measure) -> Self {
        Self { name, measure, may_be_zero: false, least: 0.0, most: 1e9, width: 64.0, hint: "" }
    }

    pub fn or_zero(self) -> Self {
        Self { may_be_zero: true, ..self }
    }

    pub fn ui(self, ui: &mut Ui, value: &mut f64) {
        *value = self.edited(ui, Some(*value), false).unwrap_or(*value);
    }

    pub fn optional_ui(self, ui: &mut Ui, value: &mut Option<f64>) {
        *value = self.edited(ui, *value, true);
    }

    pub fn count_ui(self, ui: &mut Ui, value: &mut Option<u32>) {
        *value = self.edited(ui, value.map(f64::from), true).map(|count| count as u32);
    }

    fn parsed(&self, text: &str) -> Result<f64, String> {
        let value = match self.measure {
            Measure::Length(unit) => parse_length(text, unit),
            Measure::Percent => {
                parse_number(text.trim().trim_end_matches('%')).map(|percent| percent / 100.0)
            }
            Measure::Feed(unit) => parse_feed(text, unit),
            Measure::Number => parse_number(text),
            Measure::Large(least) => parse_large(text, least),
            Measure::Count => parse_large(text, f64::INFINITY),
        };
        match value.map_err(|error| error.to_string())? {
            value if value < 0.0 => Err("it must not be negative".into()),
            0.0 if !self.may_be_zero => Err("it must be above zero".into()),
            value if value < self.least => Err("it is too small".into()),
            value if value > self.most => Err("it is too large".into()),
            value if matches!(self.measure, Measure::Count) && value.fract() != 0.0 => {
                Err("it must be a whole number".into())
            }
            value => Ok(value),
        }
    }

    fn edited(self, ui: &mut Ui, value: Option<f64>, is_optional: bool) -> Option<f64> {
        let shown = value.map_or(String::new(), |value| match self.measure {
            Measure::Length(unit) | Measure::Feed(unit) => unit.number(value),
            Measure::Percent => format_number(100.0 * value, 4),
            Measure::Number | Measure::Large(_) | Measure::Count => format_number(value, 6),
        });
        let id = ui.scope_id().with(self.name);
        // While the field has the focus: whether it has been typed in, and its text.
        let draft = ui.data(|data| data.get_temp::<(bool, String)>(id));
        let (had_focus, was_typed_in) =
            (draft.is_some(), draft.as_ref().is_some_and(|draft| draft.0));
        let mut text =
            draft.filter(|_| was_typed_in).map_or_else(|| shown.clone(), |draft| draft.1);
        let edit = TextEdit::singleline(&mut text)
            .id(id.with("edit"))
            .desired_width(self.width)
            .min_size(vec2(self.width, 0.0))
            .align(egui::Align2::RIGHT_CENTER)
            .hint_text(self.hint);
        let mut output = edit.show(ui);
        name(&output.response, self.name);
        let typed = match text.trim() {
            // Showing rounds, so a figure that was only looked at must stay as it is.
            _ if text == shown => Ok(value),
            "" if is_optional => Ok(None),
            text => self.parsed(text).map(Some),
        };
        if output.response.has_focus()
            || (typed.is_err()
                && output.response.lost_focus()
                && ui.input(|input| input.key_pressed(egui::Key::Enter)))
        {
            if !had_focus {
                output
                    .state
                    .cursor
                    .set_char_range(Some(egui::text::CCursorRange::select_all(&output.galley)));
                output.state.store(ui.ctx(), output.response.id);
            }
            if let Err(error) = &typed {
                let colour = ui.visuals().error_fg_color;
                output.response.request_focus();
                ui.painter().rect_stroke(
                    output.response.rect,
                    3.0,
                    (1.5, colour),
                    egui::StrokeKind::Outside,
                );
                output.response.show_tooltip_text(
                    RichText::new(format!("{}: {error}", self.name)).color(colour),
                );
            }
            ui.data_mut(|data| data.insert_temp(id, (was_typed_in || text != shown, text)));
            return value;
        }
        ui.data_mut(|data| data.remove::<(bool, String)>(id));
        if ui.input(|input| input.key_pressed(egui::Key::Escape)) {
            value
        } else {
            typed.unwrap_or(value)
        }
    }
}
