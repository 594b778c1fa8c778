//! Colours and spacing, for both themes.

use egui::{Color32, CornerRadius, FontId, Stroke, Style, TextStyle, Theme, Ui, Visuals, vec2};

use crate::report::palette::{self, Rgb};

pub const ACCENT: Color32 = Color32::from_rgb(0x00, 0x6E, 0xB8);

pub fn colour([red, green, blue]: Rgb) -> Color32 {
    Color32::from_rgb(red, green, blue)
}

/// The colour of the tool, part or curve with this index.
pub fn series(index: usize) -> Color32 {
    colour(palette::series(index))
}

/// A colour for a drawing's fills and lines. The theme decides the greys.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Paint {
    Colour(Color32),
    /// The part, seen from above.
    Material,
    /// The lines of a drawing.
    Ink,
    /// Empty space.
    Paper,
}

impl Paint {
    pub fn in_theme(self, ui: &Ui) -> Color32 {
        let is_dark = ui.visuals().dark_mode;
        match self {
            Self::Colour(colour) => colour,
            Self::Material => themed(is_dark, 0x59616C, 0xC3C8CF),
            Self::Ink => themed(is_dark, 0xD7DBE1, 0x30353C),
            Self::Paper => ui.visuals().extreme_bg_color,
        }
    }
}

/// One of two colours, each written as `0xRRGGBB`.
fn themed(is_dark: bool, dark: u32, light: u32) -> Color32 {
    let [_, red, green, blue] = if is_dark { dark } else { light }.to_be_bytes();
    Color32::from_rgb(red, green, blue)
}

pub fn install(context: &egui::Context) {
    for theme in [Theme::Dark, Theme::Light] {
        context.style_mut_of(theme, |style| {
            set_sizes(style);
            set_colours(&mut style.visuals, theme == Theme::Dark);
            style.interaction.selectable_labels = false;
        });
    }
}

fn set_sizes(style: &mut Style) {
    for (kind, size) in [
        (TextStyle::Body, 13.5),
        (TextStyle::Button, 13.5),
        (TextStyle::Small, 11.5),
        (TextStyle::Heading, 18.0),
    ] {
        style.text_styles.insert(kind, FontId::proportional(size));
    }
    style.spacing.item_spacing = vec2(7.0, 5.0);
    style.spacing.button_padding = vec2(7.0, 2.5);
    style.spacing.interact_size.y = 20.0;
    style.spacing.scroll =
        egui::style::ScrollStyle { bar_width: 7.0, ..egui::style::ScrollStyle::solid() };
    let widgets = &mut style.visuals.widgets;
    for state in
        [&mut widgets.inactive, &mut widgets.hovered, &mut widgets.active, &mut widgets.open]
    {
        state.corner_radius = CornerRadius::same(4);
    }
}

fn set_colours(visuals: &mut Visuals, is_dark: bool) {
    visuals.panel_fill = themed(is_dark, 0x20242B, 0xF4F5F7);
    visuals.window_fill = themed(is_dark, 0x272C34, 0xFFFFFF);
    visuals.extreme_bg_color = themed(is_dark, 0x14171B, 0xFFFFFF);
    visuals.text_edit_bg_color = Some(themed(is_dark, 0x14171B, 0xE4E7EB));
    visuals.faint_bg_color = themed(is_dark, 0x282D35, 0xEDEFF2);
    visuals.weak_text_color = Some(themed(is_dark, 0x9AA3AF, 0x5B6470));
    visuals.warn_fg_color = themed(is_dark, 0xF0B429, 0x9A5B00);
    visuals.error_fg_color = themed(is_dark, 0xFF8A65, 0xB83200);
    visuals.hyperlink_color = themed(is_dark, 0x6CBDF2, 0x005FA3);
    visuals.selection.bg_fill = themed(is_dark, 0x1B4E75, 0xC5E1F7);
    visuals.selection.stroke = Stroke::new(1.0, themed(is_dark, 0xEAF5FF, 0x003D6B));
    visuals.slider_trailing_fill = true;
    let widgets = &mut visuals.widgets;
    widgets.noninteractive.fg_stroke.color = themed(is_dark, 0xD7DBE1, 0x1E2228);
    widgets.noninteractive.bg_stroke.color = themed(is_dark, 0x39404A, 0xD0D4DA);
    widgets.inactive.fg_stroke.color = themed(is_dark, 0xDFE3E8, 0x1E2228);
    widgets.inactive.bg_fill = themed(is_dark, 0x3D4550, 0xD5D9DF);
    widgets.inactive.weak_bg_fill = themed(is_dark, 0x353C46, 0xDFE2E7);
}
