//! The window. Views read the state and send commands, and `apply` carries those out.

mod apply;
mod charts;
mod dialogs;
mod panels;
mod state;
#[cfg(test)]
mod tests;
mod views;
mod widgets;

use std::path::PathBuf;

use egui::{CentralPanel, Frame, Panel, Ui};

use panels::{best_set, feature_table, help, menu, part_list, settings, status};
use state::pipeline;
use state::{Command, Detail, Show, State, View};
use widgets::style;

const PREFERENCES: &str = "preferences";

/// The window could not be opened.
#[derive(Debug, thiserror::Error)]
#[error("the window cannot open, as {0}. To plan without a display, run `cutset plan FILE...`")]
pub struct NoWindow(String);

/// Shows the window until it is closed. With no files it shows the samples.
pub fn open_window(files: Vec<PathBuf>) -> Result<(), NoWindow> {
    let is_set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    if cfg!(all(unix, not(target_os = "macos")))
        && !["DISPLAY", "WAYLAND_DISPLAY", "WAYLAND_SOCKET"].into_iter().any(is_set)
    {
        return Err(NoWindow("there is no display".into()));
    }
    let icon = eframe::icon_data::from_png_bytes(include_bytes!("../../assets/icon.png"))
        .unwrap_or_default();
    let viewport = egui::ViewportBuilder::default()
        .with_app_id("cutset")
        .with_icon(icon)
        .with_inner_size([1440.0, 880.0])
        .with_min_inner_size([1100.0, 620.0]);
    let options = eframe::NativeOptions { viewport, ..Default::default() };
    let create = |context: &eframe::CreationContext| {
        let mut app = App::new(&context.egui_ctx, files);
        app.dialogs.is_native = true;
        app.state.preferences = context
            .storage
            .and_then(|storage| eframe::get_value(storage, PREFERENCES))
            .unwrap_or_default();
        Ok(Box::new(app) as Box<dyn eframe::App>)
    };
    eframe::run_native("cutset", options, Box::new(create))
        .map_err(|error| NoWindow(format!("the display cannot be used ({error})")))
}

/// The whole window. Each view keeps what only it needs; what they share is the state.
pub struct App {
    state: State,
    pipeline: pipeline::Pipeline,
    dialogs: dialogs::Dialogs,
    part_list: part_list::PartList,
    plan_view: views::PlanView,
    coverage_view: views::CoverageView,
    solid_view: views::SolidView,
    path_view: views::PathView,
    feature_table: feature_table::FeatureTable,
    operation_table: panels::operation_table::OperationTable,
    charts: charts::Charts,
    title: String,
}

impl App {
    pub fn new(context: &egui::Context, files: Vec<PathBuf>) -> Self {
        style::install(context);
        let state = State::new(context);
        state.send(if files.is_empty() { Command::Samples } else { Command::Take(files) });
        Self {
            state,
            pipeline: Default::default(),
            dialogs: Default::default(),
            part_list: Default::default(),
            plan_view: Default::default(),
            coverage_view: Default::default(),
            solid_view: Default::default(),
            path_view: Default::default(),
            feature_table: Default::default(),
            operation_table: Default::default(),
            charts: Default::default(),
            title: String::new(),
        }
    }

    #[cfg(feature = "bench")]
    pub fn is_idle(&self) -> bool {
        self.state.workers.are_idle()
    }

    /// Draws one frame.
    pub fn window_ui(&mut self, ui: &mut Ui) {
        if !self.dialogs.is_open() {
            menu::shortcuts(ui, &self.state);
        }
        self.take_window_events(ui);
        self.apply_commands(ui);
        self.pipeline.advance(&mut self.state);

        let panel = Frame::side_top_panel(ui.style()).inner_margin(10);
        Panel::top("menu").show(ui, |ui| menu::bar_ui(ui, &self.state));
        Panel::bottom("status").show(ui, |ui| status::ui(ui, &self.state, &self.pipeline));
        Panel::left("parts")
            .frame(panel)
            .default_size(276.0)
            .size_range(260.0..=440.0)
            .show(ui, |ui| self.part_list.ui(ui, &self.state));
        Panel::right("plan").frame(panel).default_size(300.0).size_range(300.0..=440.0).show(
            ui,
            |ui| {
                egui::ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
                    best_set::ui(ui, &self.state);
                    settings::ui(ui, &self.state);
                });
            },
        );
        if !self.state.document.job.entries.is_empty() {
            let height = ui.available_height();
            Panel::bottom("details")
                .frame(panel)
                .resizable(true)
                .default_size(0.36 * height)
                .size_range(190.0..=(0.6 * height).max(190.0))
                .show(ui, |ui| self.details_ui(ui));
        }
        CentralPanel::default().frame(panel).show(ui, |ui| self.view_ui(ui));
        self.dialogs.ui(ui, &self.state);
        help::window_ui(ui, &self.state);

        self.apply_commands(ui);

        // A drag is one step to undo, so it is recorded only once the button is up.
        if !ui.input(|input| input.pointer.any_down()) {
            self.state.document.record();
        }
        self.pipeline.advance(&mut self.state);
        let title = self.state.document.title();
        if self.title != title {
            ui.ctx().send_viewport_cmd(egui::ViewportCommand::Title(title.clone()));
            self.title = title;
        }
    }

    fn view_ui(&mut self, ui: &mut Ui) {
        let state = &self.state;
        if let Some(view) = widgets::tabs_ui(ui, state.preferences.view, &View::ALL) {
            state.send(Show::View(view));
        }
        match (state.preferences.view, state.selected()) {
            (View::Cutters, _) => views::cutter_table::ui(ui, state),
            (_, None) => help::empty_ui(ui, state),
            (View::Plan, Some(part)) => self.plan_view.ui(ui, state, &part),
            (View::Coverage, Some(part)) => self.coverage_view.ui(ui, state, &part),
            (View::Paths, Some(part)) => self.path_view.ui(ui, state, &part),
            (View::Solid, Some(part)) => self.solid_view.ui(ui, state, &part),
        }
    }

    fn details_ui(&mut self, ui: &mut Ui) {
        let state = &self.state;
        ui.set_min_height(ui.available_height());
        let is_offered =
            |detail: &Detail| state.document.job.all_tools || !detail.needs_all_tools();
        let tabs: Vec<_> =
            Detail::ALL.into_iter().filter(|(detail, _)| is_offered(detail)).collect();
        let shown = Some(state.preferences.detail).filter(is_offered).unwrap_or(Detail::Features);
        if let Some(detail) = widgets::tabs_ui(ui, shown, &tabs) {
            state.send(Show::Detail(detail));
        }
        match (shown, state.selected(), state.answer()) {
            (Detail::Features, Some(part), _) => self.feature_table.ui(ui, state, &part),
            (Detail::Features, None, _) => {
                widgets::hint_ui(ui, "Choose a part that has been read to list its features.")
            }
            (Detail::Operations, _, Some(answer)) => self.operation_table.ui(ui, state, &answer),
            (detail, _, Some(answer)) => self.charts.ui(ui, state, detail, &answer),
            (_, _, None) => widgets::hint_ui(ui, "There is no plan to explain yet."),
        }
    }
}

impl eframe::App for App {
    fn ui(&mut self, ui: &mut Ui, _: &mut eframe::Frame) {
        self.window_ui(ui);
    }

    fn save(&mut self, storage: &mut dyn eframe::Storage) {
        eframe::set_value(storage, PREFERENCES, &self.state.preferences);
    }
}
