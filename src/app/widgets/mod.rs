//! Small pieces that several views use.

pub mod canvas;
pub mod columns;
pub mod field;
pub mod style;

use egui::{
    Align, Button, Color32, Layout, Painter, Rect, Response, RichText, Sense, TextureHandle, Ui,
    pos2, vec2,
};

use self::style::ACCENT;

/// Gives a widget the name by which a screen reader knows it.
pub fn set_accessible_name(response: &Response, name: &str) {
    response.ctx.accesskit_node_builder(response.id, |node| node.set_label(name));
}

/// A row of tabs. Returns the one that was clicked.
pub fn tabs_ui<T: Copy + PartialEq>(ui: &mut Ui, current: T, tabs: &[(T, &str)]) -> Option<T> {
    let mut clicked = None;
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing.x = 4.0;
        for &(tab, title) in tabs {
            let text = if current == tab {
                RichText::new(title).strong()
            } else {
                RichText::new(title).weak()
            };
            let response = ui.add(Button::new(text).frame_when_inactive(false));
            if current == tab {
                ui.painter().hline(
                    response.rect.x_range().shrink(4.0),
                    response.rect.bottom() + 1.0,
                    (2.0, ui.visuals().hyperlink_color),
                );
            }
            if response.clicked() {
                clicked = Some(tab);
            }
        }
    });
    ui.add_space(3.0);
    clicked
}

pub fn section_ui(ui: &mut Ui, title: &str) {
    ui.add_space(8.0);
    ui.label(RichText::new(title.to_uppercase()).small().weak().extra_letter_spacing(0.8));
}

pub fn hint_ui(ui: &mut Ui, text: &str) {
    ui.add_space(12.0);
    ui.vertical_centered(|ui| ui.weak(text));
}

pub fn warning_ui(ui: &mut Ui, text: &str) {
    ui.label(RichText::new(text).color(ui.visuals().warn_fg_color).size(12.5));
}

/// Text that must not be missed: white on red in both themes.
pub fn alarming(text: RichText) -> RichText {
    text.color(Color32::WHITE).background_color(Color32::from_rgb(0xB3, 0x26, 0x1E))
}

pub fn primary_button_ui(ui: &mut Ui, text: &str) -> Response {
    ui.add(Button::new(RichText::new(text).color(Color32::WHITE)).fill(ACCENT))
}

pub fn swatch_ui(ui: &mut Ui, colour: Color32) {
    let (rect, _) = ui.allocate_exact_size(vec2(11.0, 11.0), Sense::hover());
    ui.painter().rect_filled(rect, 2.0, colour);
}

/// A button that shows a colour and its name, and can be selected.
pub fn swatch_button_ui(ui: &mut Ui, colour: Color32, text: &str, is_selected: bool) -> Response {
    let indent = if text.is_empty() { "   " } else { "     " };
    let button = ui.add(Button::selectable(is_selected, format!("{indent}{text}")));
    let centre = button.rect.left_center() + vec2(ui.spacing().button_padding.x + 5.0, 0.0);
    ui.painter().rect_filled(Rect::from_center_size(centre, vec2(11.0, 11.0)), 2.0, colour);
    set_accessible_name(&button, text);
    button
}

/// A label on the left and its controls on the right.
pub fn labelled_ui<R>(ui: &mut Ui, label: &str, tip: &str, add: impl FnOnce(&mut Ui) -> R) -> R {
    ui.horizontal(|ui| {
        ui.label(label).on_hover_text(tip);
        ui.with_layout(Layout::right_to_left(Align::Center), add).inner
    })
    .inner
}

/// A panel of fixed width on the right of a view or a chart.
pub fn side_panel(name: &str, width: f32) -> egui::Panel {
    let frame = egui::Frame::new().inner_margin(egui::Margin { left: 10, ..Default::default() });
    egui::Panel::right(name)
        .resizable(false)
        .exact_size(width)
        .show_separator_line(false)
        .frame(frame)
}

/// Stretches a whole texture over a rectangle.
pub fn paint_texture(painter: &Painter, texture: &TextureHandle, rect: Rect) {
    let whole = Rect::from_min_max(pos2(0.0, 0.0), pos2(1.0, 1.0));
    painter.image(texture.id(), rect, whole, Color32::WHITE);
}

/// The greatest of 1, 2 or 5 times a power of ten that is no more than `most`.
pub fn round_number_below(max: f64) -> f64 {
    let decade = 10_f64.powf(max.log10().floor());
    [5.0, 2.0].map(|step| step * decade).into_iter().find(|&number| number <= max).unwrap_or(decade)
}
