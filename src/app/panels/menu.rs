//! The menu bar and the keyboard.

use egui::{Button, Key, KeyboardShortcut, Modifiers, Ui};

use crate::app::state::{Command, Edit, Purpose, Select, Show, State, View};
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

/// The groups of the File menu.
fn file_items(state: &State) -> [Vec<Item>; 4] {
    let export = |name, export| {
        item(name, Command::Ask(Purpose::Export(export)))
            .when(state.answer().is_some() && state.batch.included().next().is_some())
    };
    [
        vec![
            item("New job", Command::New).key(CTRL, Key::N),
            item("Open job…", Command::Ask(Purpose::OpenJob)).key(CTRL, Key::O),
            item("Open the samples", Command::Samples),
            item("Open the three-sided sample", Command::ThreeSidedSample),
            item("Save job", Command::Save(None)).key(CTRL, Key::S),
            item("Save job as…", Command::Ask(Purpose::SaveJob(None))).key(CTRL_SHIFT, Key::S),
        ],
        vec![
            item("Add parts…", Command::Ask(Purpose::AddFiles)).key(CTRL, Key::I),
            item("Add a folder of parts…", Command::Ask(Purpose::AddFolder))
                .key(CTRL_SHIFT, Key::I),
            item("Import tool library…", Command::Ask(Purpose::ImportTools)),
        ],
        vec![
            export("Export setup sheet…", Export::Sheet).key(CTRL, Key::P),
            export("Export plan as CSV…", Export::Csv),
            export("Export regions as SVG…", Export::Svg),
            export("Export regions as DXF…", Export::Dxf),
            export("Export G-code for back-plotting…", Export::Gcode),
            item("Export cutter list…", Command::Ask(Purpose::ExportTools)),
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
        ui.menu_button("File", |ui| {
            for (i, feature) in file_items(state).into_iter().enumerate() {
                if i > 0 {
                    ui.separator();
                }
                items_ui(ui, state, feature);
                if i == 0 {
                    recent_ui(ui, state);
                }
            }
        });
        ui.menu_button("Edit", |ui| items_ui(ui, state, edit_items(state)));
        ui.menu_button("View", |ui| {
            for (i, (view, name)) in View::ALL.into_iter().enumerate() {
                if ui
                    .add(
                        Button::selectable(state.preferences.view == view, name)
                            .shortcut_text((i + 1).to_string()),
                    )
                    .clicked()
                {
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
            use egui::ThemePreference::{Dark, Light, System};
            for (choice, name) in
                [(Light, "Light theme"), (Dark, "Dark theme"), (System, "The system's theme")]
            {
                if ui.radio_value(&mut theme, choice, name).changed() {
                    ui.ctx().set_theme(theme);
                }
            }
            ui.separator();
            egui::gui_zoom::zoom_menu_buttons(ui);
        });
        ui.menu_button("Help", |ui| {
            if ui.add(Button::new("Layers and keys").shortcut_text("F1")).clicked() {
                state.send(Show::Help(true));
            }
            ui.weak(concat!("cutset ", env!("CARGO_PKG_VERSION")));
        });
    });
}

fn items_ui(ui: &mut Ui, state: &State, items: Vec<Item>) {
    for item in items {
        let keys =
            item.shortcut.map(|shortcut| ui.ctx().format_shortcut(&shortcut)).unwrap_or_default();
        let button = ui.add_enabled(item.is_enabled, Button::new(item.name).shortcut_text(keys));
        crate::app::widgets::name(&button, item.name);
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

    let pressed = |key| !is_typing && ui.input_mut(|input| input.consume_key(Modifiers::NONE, key));
    if pressed(Key::F1) {
        state.send(Show::Help(!state.shows_help));
    }
    for (key, (view, _)) in
        [Key::Num1, Key::Num2, Key::Num3, Key::Num4, Key::Num5].into_iter().zip(View::ALL)
    {
        if pressed(key) {
            state.send(Show::View(view));
        }
    }
    let step = |less: &[Key], more: &[Key]| {
        isize::from(more.iter().any(|&key| pressed(key)))
            - isize::from(less.iter().any(|&key| pressed(key)))
    };
    // The list is largest first.
    let smaller = step(&[Key::CloseBracket, Key::Period], &[Key::OpenBracket, Key::Comma]);
    if let Some(cutter) = state.cutter().filter(|_| smaller != 0) {
        state.send(Select::Cutter(cutter.index().saturating_add_signed(smaller).into()));
    }
    let onward = step(&[Key::PageUp], &[Key::PageDown]);
    if let Some(part) = state.selected().filter(|_| onward != 0) {
        let (level, part) = (part.level, &part.sliced.part);
        let row = level.map_or(0, |level| part.feature_of[level].index());
        if let Some(feature) = part.features.raw.get(row.saturating_add_signed(onward)) {
            state.send(Select::Level(feature.main));
        }
    }
}
