//! A text field for a number.

use egui::{Key, Response, RichText, TextEdit, Ui, vec2};

use super::set_accessible_name;
use crate::text::{
    Unit, format_number, parse_feed, parse_length, parse_number, parse_with_thousands,
};

/// What a typed number measures, which decides how it is parsed and shown.
#[derive(Clone, Copy)]
pub enum Measure {
    Length(Unit),
    /// A length per minute.
    Feed(Unit),
    Number,
    /// A number that is never less than this, so that `12,000` is read as thousands and not as 12.
    Large(f64),
    Count,
    /// A fraction, shown in percent.
    Percent,
}

/// The text of a field while it has the focus.
#[derive(Clone)]
struct Draft {
    is_edited: bool,
    text: String,
}

/// A text field for a number. What is typed takes effect when the field loses focus, if it is valid.
pub struct Field<'a> {
    pub name: &'a str,
    pub measure: Measure,
    pub may_be_zero: bool,
    pub min: f64,
    pub max: f64,
    pub width: f32,
    /// Shown while an optional value is empty.
    pub hint: &'a str,
}

impl<'a> Field<'a> {
    pub fn new(name: &'a str, measure: Measure) -> Self {
        Self { name, measure, may_be_zero: false, min: 0.0, max: 1e9, width: 64.0, hint: "" }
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
            Measure::Large(min) => parse_with_thousands(text, min),
            Measure::Count => parse_with_thousands(text, f64::INFINITY),
        };
        match value.map_err(|error| error.to_string())? {
            value if value < 0.0 => Err("it must not be negative".into()),
            0.0 if !self.may_be_zero => Err("it must be above zero".into()),
            value if value < self.min => Err("it is too small".into()),
            value if value > self.max => Err("it is too large".into()),
            value if matches!(self.measure, Measure::Count) && value.fract() != 0.0 => {
                Err("it must be a whole number".into())
            }
            value => Ok(value),
        }
    }

    fn formatted(&self, value: f64) -> String {
        match self.measure {
            Measure::Length(unit) | Measure::Feed(unit) => unit.number(value),
            Measure::Percent => format_number(100.0 * value, 4),
            Measure::Number | Measure::Large(_) | Measure::Count => format_number(value, 6),
        }
    }

    /// Draws the field, and returns the value as it is after this frame.
    fn edited(self, ui: &mut Ui, value: Option<f64>, is_optional: bool) -> Option<f64> {
        let shown = value.map_or(String::new(), |value| self.formatted(value));
        let id = ui.scope_id().with(self.name);
        let draft = ui.data(|data| data.get_temp::<Draft>(id));
        let had_focus = draft.is_some();
        let edited_draft = draft.filter(|draft| draft.is_edited);
        let was_edited = edited_draft.is_some();
        let mut text = edited_draft.map_or_else(|| shown.clone(), |draft| draft.text);
        let edit = TextEdit::singleline(&mut text)
            .id(id.with("edit"))
            .desired_width(self.width)
            .min_size(vec2(self.width, 0.0))
            .align(egui::Align2::RIGHT_CENTER)
            .hint_text(self.hint);
        let mut output = edit.show(ui);
        set_accessible_name(&output.response, self.name);
        let typed = match text.trim() {
            // The shown text is rounded, so a value that was only looked at must not be parsed back.
            _ if text == shown => Ok(value),
            "" if is_optional => Ok(None),
            text => self.parsed(text).map(Some),
        };
        let is_refused = typed.is_err()
            && output.response.lost_focus()
            && ui.input(|input| input.key_pressed(Key::Enter));
        if output.response.has_focus() || is_refused {
            if !had_focus {
                let all = egui::text::CCursorRange::select_all(&output.galley);
                output.state.cursor.set_char_range(Some(all));
                output.state.store(ui.ctx(), output.response.id);
            }
            if let Err(error) = &typed {
                self.error_ui(ui, &output.response, error);
            }
            let draft = Draft { is_edited: was_edited || text != shown, text };
            ui.data_mut(|data| data.insert_temp(id, draft));
            return value;
        }
        ui.data_mut(|data| data.remove::<Draft>(id));
        if ui.input(|input| input.key_pressed(Key::Escape)) {
            value
        } else {
            typed.unwrap_or(value)
        }
    }

    /// Outlines the field, says what is wrong with its text, and keeps the focus in it.
    fn error_ui(&self, ui: &Ui, field: &Response, error: &str) {
        let colour = ui.visuals().error_fg_color;
        field.request_focus();
        ui.painter().rect_stroke(field.rect, 3.0, (1.5, colour), egui::StrokeKind::Outside);
        field.show_tooltip_text(RichText::new(format!("{}: {error}", self.name)).color(colour));
    }
}
