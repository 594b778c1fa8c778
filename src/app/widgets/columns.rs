//! Tables whose columns share the width.

use egui::{Color32, Rect, Response, RichText, Sense, Ui, WidgetText, vec2};

/// Columns of text that share the width.
pub struct Columns<'a> {
    /// The relative width of each column. A column with 0 is hidden.
    pub weights: &'a [f32],
    /// This many columns are aligned left, and the rest right.
    pub left_aligned: usize,
}

impl Columns<'_> {
    pub const ROW_HEIGHT: f32 = 21.0;

    pub fn header_ui(&self, ui: &mut Ui, cells: &[&str]) {
        let (rect, _) = ui.allocate_exact_size(vec2(ui.available_width(), 16.0), Sense::hover());
        self.cells_ui(
            ui,
            rect,
            cells.iter().map(|&cell| RichText::new(cell).small().weak().into()),
        );
    }

    /// A row that can be clicked. Its accessible name is its cells, joined by commas.
    pub fn row_ui(
        &self,
        ui: &mut Ui,
        is_selected: bool,
        swatch: Option<Color32>,
        cells: Vec<String>,
    ) -> Response {
        let (rect, response) =
            ui.allocate_exact_size(vec2(ui.available_width(), Self::ROW_HEIGHT), Sense::click());
        response.widget_info(|| {
            egui::WidgetInfo::selected(egui::Role::Button, true, is_selected, cells.join(", "))
        });
        if is_selected || response.hovered() || response.has_focus() {
            let visuals = ui.visuals();
            let fill = if is_selected { visuals.selection.bg_fill } else { visuals.faint_bg_color };
            ui.painter().rect_filled(rect, 3.0, fill);
        }
        let indent = swatch.map_or("", |colour| {
            ui.painter().rect_filled(
                Rect::from_center_size(rect.left_center() + vec2(10.0, 0.0), vec2(11.0, 11.0)),
                2.0,
                colour,
            );
            "     "
        });
        self.cells_ui(
            ui,
            rect,
            cells.into_iter().enumerate().map(|(i, cell)| {
                if i == 0 { format!("{indent}{cell}").into() } else { cell.into() }
            }),
        );
        response
    }

    fn cells_ui(&self, ui: &Ui, row: Rect, cells: impl Iterator<Item = WidgetText>) {
        let row = row.shrink2(vec2(4.0, 0.0));
        let width_per_weight = row.width() / self.weights.iter().sum::<f32>();
        let mut x = row.left();
        for (i, (cell, &weight)) in cells.zip(self.weights).enumerate() {
            if weight <= 0.0 {
                continue;
            }
            let width = weight * width_per_weight;
            let is_left_aligned = i < self.left_aligned;
            let gap = if is_left_aligned { 7.0 } else { 2.0 };
            let galley = cell.into_galley(
                ui,
                Some(egui::TextWrapMode::Truncate),
                width - gap,
                egui::TextStyle::Body,
            );
            let start = if is_left_aligned { x } else { x + width - galley.size().x };
            let position = egui::pos2(start, row.center().y - galley.size().y / 2.0);
            ui.painter().galley(position, galley, ui.visuals().text_color());
            x += width;
        }
    }

    /// A fixed header over rows that scroll. Only the rows in view are drawn.
    pub fn table_ui(
        &self,
        ui: &mut Ui,
        header: &[&str],
        count: usize,
        centre_on: Option<usize>,
        mut row: impl FnMut(&mut Ui, usize),
    ) {
        ui.spacing_mut().item_spacing.y = 0.0;
        ui.scope(|ui| {
            ui.set_width(ui.available_width() - ui.spacing().scroll.allocated_width());
            self.header_ui(ui, header);
        });
        let visibility = egui::scroll_area::ScrollBarVisibility::AlwaysVisible;
        let mut scroll = egui::ScrollArea::vertical()
            .id_salt(header[0])
            .auto_shrink(false)
            .min_scrolled_height(0.0)
            .scroll_bar_visibility(visibility);
        if let Some(centre) = centre_on {
            scroll = scroll.vertical_scroll_offset(
                (Self::ROW_HEIGHT * centre as f32 - ui.available_height() / 2.0).max(0.0),
            );
        }
        scroll.show_rows(ui, Self::ROW_HEIGHT, count, |ui, rows| rows.for_each(|i| row(ui, i)));
    }
}
