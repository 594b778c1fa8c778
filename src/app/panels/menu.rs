//! The menu bar and the keyboard.

use egui::{Button, Key, KeyboardShortcut, Modifiers, ThemePreference, Ui};

use crate::app::state::{Command, Edit, PathPurpose, Select, Show, State, View};
use crate::app::widgets;
use crate::report::Export;
use crate::text::Unit;

/// A menu item.
struct Item {
    name: &'static str,
    shortcut: Option<KeyboardShortcut>,
    command: Command,
    is_enabled: bool,
}

fn item(name: &'static str, command: impl Into<Command>) -> Item {
    Item { name, shortcut: None, command: command.into(), is_enabled: true }
}

impl Item {
    fn key(self, modifiers: Modifiers, key: Key) -> Self {
        Self { shortcut: Some(KeyboardShortcut::new(modifiers, key)), ..self }
    }

    fn when(self, is_enabled: bool) -> Self {
        Self { is_enabled, ..self }
    }
}

const CTRL: Modifiers = Modifiers::COMMAND;
const CTRL_SHIFT: Modifiers = Modifiers::COMMAND.plus(Modifiers::SHIFT);

fn export_item(name: &'static str, export: Export) -> Item {
    item(name, Command::AskForPath(PathPurpose::Export(export)))
}

/// The groups of the File menu.
fn file_items(state: &State) -> [Vec<Item>; 4] {
    let has_plan = state.answer().is_some() && state.batch.included().next().is_some();
    [
        vec![
            item("New job", Command::New).key(CTRL, Key::N),
            item("Open job…", Command::AskForPath(PathPurpose::OpenJob)).key(CTRL, Key::O),
            item("Open the samples", Command::Samples),
            item("Open the three-sided sample", Command::ThreeSetupSample),
            item("Save job", Command::Save(None)).key(CTRL, Key::S),
            item("Save job as…", Command::AskForPath(PathPurpose::SaveJob(None)))
                .key(CTRL_SHIFT, Key::S),
        ],
        vec![
            item("Add parts…", Command::AskForPath(PathPurpose::AddFiles)).key(CTRL, Key::I),
            item("Add a folder of parts…", Command::AskForPath(PathPurpose::AddFolder))
                .key(CTRL_SHIFT, Key::I),
            item("Import tool library…", Command::AskForPath(PathPurpose::ImportTools)),
        ],
        vec![
            export_item("Export setup sheet…", Export::Sheet).key(CTRL, Key::P).when(has_plan),
            export_item("Export plan as CSV…", Export::Csv).when(has_plan),
            export_item("Export regions as SVG…", Export::Svg).when(has_plan),
            export_item("Export regions as DXF…", Export::Dxf).when(has_plan),
            export_item("Export G-code for back-plotting…", Export::Gcode).when(has_plan),
            item("Export cutter list…", Command::AskForPath(PathPurpose::ExportTools)),
        ],
        vec![item("Quit", Command::Quit).key(CTRL, Key::Q)],
    ]
}

fn edit_items(state: &State) -> Vec<Item> {
    let entries = &state.document.job.entries;
    vec![
        item("Undo", Edit::Undo).key(CTRL, Key::Z).when(state.document.can_undo()),
        item("Redo", Edit::Redo).key(CTRL_SHIFT, Key::Z).when(state.document.can_redo()),
        item("Remove the selected part", Edit::Remove(state.selection.entry))
            .key(Modifiers::NONE, Key::Delete)
            .when(!entries.is_empty()),
        item(
            "Reload all parts",
            Command::Reload(entries.iter().map(|entry| entry.source.clone()).collect()),
        )
        .key(Modifiers::NONE, Key::F5)
        .when(!entries.is_empty()),
    ]
}

pub fn bar_ui(ui: &mut Ui, state: &State) {
    egui::MenuBar::new().ui(ui, |ui| {
        ui.menu_button("File", |ui| file_menu_ui(ui, state));
        ui.menu_button("Edit", |ui| items_ui(ui, state, edit_items(state)));
        ui.menu_button("View", |ui| view_menu_ui(ui, state));
        ui.menu_button("Help", |ui| {
            if ui.add(Button::new("Layers and keys").shortcut_text("F1")).clicked() {
                state.send(Show::Help(true));
            }
            ui.weak(concat!("cutset ", env!("CARGO_PKG_VERSION")));
        });
    });
}

fn file_menu_ui(ui: &mut Ui, state: &State) {
    for (i, group) in file_items(state).into_iter().enumerate() {
        if i > 0 {
            ui.separator();
        }
        items_ui(ui, state, group);
        if i == 0 {
            recent_ui(ui, state);
        }
    }
}

fn view_menu_ui(ui: &mut Ui, state: &State) {
    for (i, (view, name)) in View::ALL.into_iter().enumerate() {
        let button = Button::selectable(state.preferences.view == view, name);
        if ui.add(button.shortcut_text((i + 1).to_string())).clicked() {
            state.send(Show::View(view));
        }
    }
    ui.separator();
    for (unit, name) in [(Unit::Millimetre, "Millimetres"), (Unit::Inch, "Inches")] {
        if ui.radio(state.unit() == unit, name).clicked() {
            state.send(Show::Unit(unit));
        }
    }
    ui.separator();
    let mut theme = ui.options(|options| options.theme_preference);
    for (choice, name) in [
        (ThemePreference::Light, "Light theme"),
        (ThemePreference::Dark, "Dark theme"),
        (ThemePreference::System, "The system's theme"),
    ] {
        if ui.radio_value(&mut theme, choice, name).changed() {
            ui.ctx().set_theme(theme);
        }
    }
    ui.separator();
    egui::gui_zoom::zoom_menu_buttons(ui);
}

fn items_ui(ui: &mut Ui, state: &State, items: Vec<Item>) {
    for item in items {
        let keys =
            item.shortcut.map(|shortcut| ui.ctx().format_shortcut(&shortcut)).unwrap_or_default();
        let button = ui.add_enabled(item.is_enabled, Button::new(item.name).shortcut_text(keys));
        widgets::set_accessible_name(&button, item.name);
        if button.clicked() {
            state.send(item.command);
        }
    }
}

fn recent_ui(ui: &mut Ui, state: &State) {
    ui.add_enabled_ui(!state.preferences.recent_jobs.is_empty(), |ui| {
        ui.menu_button("Recent jobs", |ui| {
            for path in &state.preferences.recent_jobs {
                let name = path.file_name().unwrap_or_default().to_string_lossy();
                if ui.button(name).on_hover_text(path.display().to_string()).clicked() {
                    state.send(Command::Open(path.clone()));
                }
            }
        });
    });
}

pub fn shortcuts(ui: &Ui, state: &State) {
    if !ui.input(|input| input.events.iter().any(|event| matches!(event, egui::Event::Key { .. })))
    {
        return;
    }
    let is_typing = ui.ctx().text_edit_focused();
    menu_shortcuts(ui, state, is_typing);
    if !is_typing {
        navigation_keys(ui, state);
    }
}

/// While text is being typed, the Edit menu's keys are left to the text field.
fn menu_shortcuts(ui: &Ui, state: &State, is_typing: bool) {
    let mut items: Vec<_> = file_items(state).into_iter().flatten().collect();
    if !is_typing {
        items.extend(edit_items(state));
        items.push(item("Redo", Edit::Redo).key(CTRL, Key::Y));
    }
    // A shortcut also matches with Shift held, so those that need Shift go first.
    items.sort_by_key(|item| !item.shortcut.is_some_and(|shortcut| shortcut.modifiers.shift));
    for item in items {
        if item
            .shortcut
            .is_some_and(|shortcut| ui.input_mut(|input| input.consume_shortcut(&shortcut)))
            && item.is_enabled
        {
            state.send(item.command);
        }
    }
}

fn navigation_keys(ui: &Ui, state: &State) {
    if consume_any(ui, &[Key::F1]) {
        state.send(Show::Help(!state.shows_help));
    }
    for (key, (view, _)) in
        [Key::Num1, Key::Num2, Key::Num3, Key::Num4, Key::Num5].into_iter().zip(View::ALL)
    {
        if consume_any(ui, &[key]) {
            state.send(Show::View(view));
        }
    }
    // The list is largest first, so a larger cutter is a step back.
    let cutter_step =
        list_step(ui, &[Key::CloseBracket, Key::Period], &[Key::OpenBracket, Key::Comma]);
    if let Some(cutter) = state.cutter().filter(|_| cutter_step != 0) {
        state.send(Select::Cutter(cutter.index().saturating_add_signed(cutter_step).into()));
    }
    let feature_step = list_step(ui, &[Key::PageUp], &[Key::PageDown]);
    if let Some(selected) = state.selected().filter(|_| feature_step != 0) {
        let part = &selected.sliced.part;
        let row = selected.level.map_or(0, |level| part.feature_of[level].index());
        if let Some(feature) = part.features.raw.get(row.saturating_add_signed(feature_step)) {
            state.send(Select::Level(feature.main_level));
        }
    }
}

/// Consumes a press of one of the keys, and returns whether there was one.
fn consume_any(ui: &Ui, keys: &[Key]) -> bool {
    keys.iter().any(|&key| ui.input_mut(|input| input.consume_key(Modifiers::NONE, key)))
}

/// The step through a list that the keys ask for: -1, 0 or 1.
fn list_step(ui: &Ui, back: &[Key], forward: &[Key]) -> isize {
    isize::from(consume_any(ui, forward)) - isize::from(consume_any(ui, back))
}
