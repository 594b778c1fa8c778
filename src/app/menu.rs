//! The menu bar and the keyboard.

use egui::{Button, Key, KeyboardShortcut, Modifiers, Ui};

use super::actions::Action;
use super::dialogs::Purpose;
use super::state::{State, View};
use crate::report::Export;
use crate::text::Unit;

/// A menu item.
struct Command {
    name: &'static str,
    shortcut: Option<KeyboardShortcut>,
    action: Action,
    is_enabled: bool,
}

fn command(name: &'static str, action: Action) -> Command {
    Command { name, shortcut: None, action, is_enabled: true }
}

impl Command {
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
fn file_commands(state: &State) -> [Vec<Command>; 4] {
    let export = |name, export| {
        command(name, Action::Ask(Purpose::Export(export)))
            .when(state.answer().is_some() && state.batch.included().next().is_some())
    };
    [
        vec![
            command("New job", Action::New).key(CTRL, Key::N),
            command("Open job…", Action::Ask(Purpose::OpenJob)).key(CTRL, Key::O),
            command("Open the samples", Action::Samples),
            command("Save job", Action::Save(None)).key(CTRL, Key::S),
            command("Save job as…", Action::Ask(Purpose::SaveJob(None))).key(CTRL_SHIFT, Key::S),
        ],
        vec![
            command("Add parts…", Action::Ask(Purpose::AddFiles)).key(CTRL, Key::I),
            command("Add a folder of parts…", Action::Ask(Purpose::AddFolder))
                .key(CTRL_SHIFT, Key::I),
            command("Import tool library…", Action::Ask(Purpose::ImportTools)),
        ],
        vec![
            export("Export setup sheet…", Export::Sheet).key(CTRL, Key::P),
            export("Export plan as CSV…", Export::Csv),
            export("Export regions as SVG…", Export::Svg),
            export("Export regions as DXF…", Export::Dxf),
            command("Export cutter list…", Action::Ask(Purpose::ExportTools)),
        ],
        vec![command("Quit", Action::Quit).key(CTRL, Key::Q)],
    ]
}

fn edit_commands(state: &State) -> Vec<Command> {
    let entries = &state.document.job.entries;
    vec![
        command("Undo", Action::Undo).key(CTRL, Key::Z).when(state.document.can_undo()),
        command("Redo", Action::Redo).key(CTRL_SHIFT, Key::Z).when(state.document.can_redo()),
        command("Remove the selected part", Action::Remove(state.selection.entry))
            .key(Modifiers::NONE, Key::Delete)
            .when(!entries.is_empty()),
        command(
            "Reload all parts",
            Action::Reload(entries.iter().map(|entry| entry.source.clone()).collect()),
        )
        .key(Modifiers::NONE, Key::F5)
        .when(!entries.is_empty()),
    ]
}

pub fn bar_ui(ui: &mut Ui, state: &mut State) {
    egui::MenuBar::new().ui(ui, |ui| {
        ui.menu_button("File", |ui| {
            for (i, group) in file_commands(state).into_iter().enumerate() {
                if i > 0 {
                    ui.separator();
                }
                commands_ui(ui, state, group);
                if i == 0 {
                    recent_ui(ui, state);
                }
            }
        });
        ui.menu_button("Edit", |ui| commands_ui(ui, state, edit_commands(state)));
        ui.menu_button("View", |ui| {
            for (i, (view, name)) in View::ALL.into_iter().enumerate() {
                if ui
                    .add(
                        Button::selectable(state.preferences.view == view, name)
                            .shortcut_text((i + 1).to_string()),
                    )
                    .clicked()
                {
                    state.preferences.view = view;
                }
            }
            ui.separator();
            ui.radio_value(&mut state.preferences.unit, Unit::Millimetre, "Millimetres");
            ui.radio_value(&mut state.preferences.unit, Unit::Inch, "Inches");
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
            state.shows_help |=
                ui.add(Button::new("Layers and keys").shortcut_text("F1")).clicked();
            ui.weak(concat!("cutset ", env!("CARGO_PKG_VERSION")));
        });
    });
}

fn commands_ui(ui: &mut Ui, state: &mut State, commands: Vec<Command>) {
    for command in commands {
        let keys = command
            .shortcut
            .map(|shortcut| ui.ctx().format_shortcut(&shortcut))
            .unwrap_or_default();
        let button =
            ui.add_enabled(command.is_enabled, Button::new(command.name).shortcut_text(keys));
        super::widgets::name(&button, command.name);
        if button.clicked() {
            state.actions.push(command.action);
        }
    }
}

fn recent_ui(ui: &mut Ui, state: &mut State) {
    ui.add_enabled_ui(!state.preferences.recent_jobs.is_empty(), |ui| {
        ui.menu_button("Recent jobs", |ui| {
            for path in &state.preferences.recent_jobs {
                let name = path.file_name().unwrap_or_default().to_string_lossy();
                if ui.button(name).on_hover_text(path.display().to_string()).clicked() {
                    state.actions.push(Action::Open(path.clone()));
                }
            }
        });
    });
}

pub fn shortcuts(ui: &Ui, state: &mut State) {
    if !ui.input(|input| input.events.iter().any(|event| matches!(event, egui::Event::Key { .. })))
    {
        return;
    }
    let is_typing = ui.ctx().text_edit_focused();
    let mut commands: Vec<_> = file_commands(state).into_iter().flatten().collect();
    if !is_typing {
        commands.extend(edit_commands(state));
        commands.push(command("Redo", Action::Redo).key(CTRL, Key::Y));
    }
    // A shortcut also matches with Shift held, so those that need Shift go first.
    commands
        .sort_by_key(|command| !command.shortcut.is_some_and(|shortcut| shortcut.modifiers.shift));
    for command in commands {
        if command
            .shortcut
            .is_some_and(|shortcut| ui.input_mut(|input| input.consume_shortcut(&shortcut)))
            && command.is_enabled
        {
            state.actions.push(command.action);
        }
    }

    let pressed = |key| !is_typing && ui.input_mut(|input| input.consume_key(Modifiers::NONE, key));
    state.shows_help ^= pressed(Key::F1);
    for (key, (view, _)) in [Key::Num1, Key::Num2, Key::Num3, Key::Num4].into_iter().zip(View::ALL)
    {
        if pressed(key) {
            state.preferences.view = view;
        }
    }
    let step = |less: &[Key], more: &[Key]| {
        isize::from(more.iter().any(|&key| pressed(key)))
            - isize::from(less.iter().any(|&key| pressed(key)))
    };
    // The list is largest first.
    let smaller = step(&[Key::CloseBracket, Key::Period], &[Key::OpenBracket, Key::Comma]);
    if smaller != 0 {
        state.selection.cutter = state.cutter().map(|cutter| cutter.saturating_add_signed(smaller));
    }
    let onward = step(&[Key::PageUp], &[Key::PageDown]);
    if let Some(part) = state.selected().filter(|_| onward != 0) {
        let (slab, part) = (part.slab, &part.sliced.part);
        let row = slab.map_or(0, |slab| part.group_of[slab]);
        if let Some(group) = part.groups.get(row.saturating_add_signed(onward)) {
            state.select_slab(group.main);
        }
    }
}
