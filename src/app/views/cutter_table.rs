//! The list of cutters to choose from, as a table to edit.

use egui::{ComboBox, Grid, RichText, ScrollArea, TextEdit, Ui};

use super::tool_kind;
use crate::app::state::{Command, Edit, PathPurpose, Select, State};
use crate::app::widgets;
use crate::app::widgets::field::{Field, Measure};
use crate::app::widgets::style;
use crate::cutter::{Catalogue, Choice, Cutter, Material, ToolKind};
use crate::job::{CutterList, CutterRow};
use crate::plan::CutterId;
use crate::text::{MIN_PLAUSIBLE_RPM, MIN_PLAUSIBLE_SPEED_OR_LIFE, Unit, format_number};

const CHOICES: [(Choice, &str); 3] =
    [(Choice::Free, "free"), (Choice::ForcedIn, "in"), (Choice::ForcedOut, "out")];

/// Which columns the table shows.
#[derive(Clone, Copy, Debug, Hash)]
struct Shown {
    /// Feeds and speeds, in place of the sizes.
    feeds: bool,
    /// The kind of tool, with its corner radius or angle.
    kinds: bool,
}

pub fn ui(ui: &mut Ui, state: &State) {
    let job = &state.document.job;
    let mut cutters = job.cutters.clone();
    let feeds_id = ui.scope_id().with("feeds");
    let mut feeds = ui.data(|data| data.get_temp(feeds_id)).unwrap_or(false);
    let added = ui.horizontal_wrapped(|ui| toolbar_ui(ui, state, &mut cutters, &mut feeds)).inner;
    ui.data_mut(|data| data.insert_temp(feeds_id, feeds));
    if let Some(diameter) = added {
        let row = cutters.raw.partition_point(|cutter| cutter.diameter >= diameter);
        cutters.insert(row.into(), Cutter::new(diameter));
    }

    let kinds =
        !feeds && (job.all_tools || cutters.iter().any(|cutter| cutter.kind != ToolKind::Flat));
    let shown = Shown { feeds, kinds };
    ScrollArea::both().auto_shrink(false).show(ui, |ui| {
        let grid =
            Grid::new(("cutters", shown)).striped(true).min_col_width(0.0).spacing([6.0, 4.0]);
        grid.show(ui, |ui| {
            header_ui(ui, state.unit(), shown);
            rows_ui(ui, state, &mut cutters, shown);
        });
    });
    if cutters != job.cutters {
        state.send(Edit::Cutters(cutters));
    }
}

/// Returns the diameter of a cutter to add, if one was entered.
fn toolbar_ui(
    ui: &mut Ui,
    state: &State,
    cutters: &mut CutterList,
    shows_feeds: &mut bool,
) -> Option<f64> {
    let mut added = None;
    Field {
        hint: "add a size",
        width: 72.0,
        ..Field::new("Diameter to add", Measure::Length(state.unit()))
    }
    .optional_ui(ui, &mut added);
    ui.menu_button("Presets", |ui| {
        for preset in Catalogue::ALL {
            if ui.button(preset.name()).clicked() {
                *cutters = preset.cutters().into();
            }
        }
    });
    for (text, purpose) in
        [("Import library…", PathPurpose::ImportTools), ("Export CSV…", PathPurpose::ExportTools)]
    {
        if ui.button(text).clicked() {
            state.send(Command::AskForPath(purpose));
        }
    }
    ui.separator();
    ui.selectable_value(shows_feeds, false, "Sizes");
    ui.selectable_value(shows_feeds, true, "Feeds");
    added
}

fn header_ui(ui: &mut Ui, unit: Unit, shown: Shown) {
    let length = unit.symbol();
    ui.label("");
    heading_ui(ui, "Diameter", length, "Type 6,35 or 1/4\" as you like");
    if shown.kinds {
        heading_ui(ui, "Kind", "", "All but flat end mills count only while all tools are planned");
        heading_ui(
            ui,
            "Corner\nor angle",
            "",
            "A bull nose's corner radius, or a point's included angle",
        );
    }
    if shown.feeds {
        let per_minute = format!("{length}/min");
        heading_ui(ui, "Flutes", "", "Cutting edges");
        heading_ui(ui, "Speed", "rpm", "This cutter's spindle speed");
        heading_ui(ui, "Feed", &per_minute, "This cutter's feed, which overrides any other figure");
        heading_ui(ui, "Chip\nload", length, "Feed per tooth");
        heading_ui(ui, "Step\ndown", length, "The depth of one pass");
        heading_ui(ui, "Step\nover", length, "The width of one pass");
        heading_ui(ui, "Life", "min", "Minutes of cutting until it is worn");
        heading_ui(ui, "Preset", "", "The tool library's feeds for a material");
    } else {
        let flute_tip = "The length that cuts. It limits the depth if no reach is given.";
        heading_ui(ui, "No.", "", "The tool number on the machine");
        heading_ui(ui, "Name", "", "What the shop calls it");
        heading_ui(ui, "Flute\nlength", length, flute_tip);
        heading_ui(ui, "Reach", length, "How far below a part's top it can work");
        heading_ui(
            ui,
            "Own\nloading",
            "min",
            "This cutter's loading time, in place of the batch's",
        );
        heading_ui(ui, "Loaded", "", "Already in the machine, so free to load");
        heading_ui(ui, "Forced", "", "Always in the plan, or never");
    }
    ui.end_row();
}

/// A column's title with its unit, on two lines at most.
fn heading_ui(ui: &mut Ui, title: &str, symbol: &str, tip: &str) {
    let separator = if title.contains('\n') { ", " } else { "\n" };
    let text =
        if symbol.is_empty() { title.to_owned() } else { format!("{title}{separator}{symbol}") };
    ui.label(RichText::new(text).small().weak()).on_hover_text(tip);
}

fn rows_ui(ui: &mut Ui, state: &State, cutters: &mut CutterList, shown: Shown) {
    let unit = state.unit();
    let material = &state.document.job.settings.machining.material;
    let planned = state.answer().map(|answer| answer.plan.cutters()).unwrap_or_default();
    let mut removed = None;
    for (row, cutter) in cutters.iter_mut_enumerated() {
        let number = row.index() + 1;
        select_button_ui(ui, state, row, &planned);
        Field::new(&cell_name("Diameter", number), Measure::Length(unit))
            .ui(ui, &mut cutter.diameter);
        if shown.kinds {
            tool_kind::ui(ui, number, cutter, unit);
        }
        if shown.feeds {
            feeds_ui(ui, number, cutter, unit, material);
        } else {
            sizes_ui(ui, number, cutter, unit);
        }
        let remove = ui.small_button("×");
        widgets::set_accessible_name(&remove, &format!("Remove cutter {number}"));
        if remove.on_hover_text("Remove this cutter").clicked() {
            removed = Some(row);
        }
        ui.end_row();
    }
    if let Some(row) = removed {
        cutters.remove(row);
    }
}

/// A swatch that selects the row's cutter. It is grey unless the cutter is among the `planned`.
fn select_button_ui(ui: &mut Ui, state: &State, row: CutterRow, planned: &[CutterId]) {
    let id = state.batch.cutter_rows.position(|&other| other == row);
    let tool_index = planned.iter().position(|&cutter| Some(cutter) == id);
    let colour = tool_index.map_or(egui::Color32::GRAY.gamma_multiply(0.25), style::series);
    let button = widgets::swatch_button_ui(ui, colour, "", id.is_some() && id == state.cutter());
    widgets::set_accessible_name(&button, &format!("Select cutter {}", row.index() + 1));
    let tip = if tool_index.is_some() {
        "In the best set. Click to select it."
    } else {
        "Click to select it."
    };
    if button.on_hover_text(tip).clicked()
        && let Some(id) = id
    {
        state.send(Select::Cutter(id));
    }
}

/// The accessible name of a cell in the row with this number.
fn cell_name(column: &str, number: usize) -> String {
    format!("{column} of cutter {number}")
}

fn feeds_ui(ui: &mut Ui, number: usize, cutter: &mut Cutter, unit: Unit, material: &Material) {
    Field { width: 32.0, ..Field::new(&cell_name("Flutes", number), Measure::Count) }
        .count_ui(ui, &mut cutter.flutes);
    // An empty field shows the preset's value as its hint, since that value then applies.
    let preset = cutter.preset_for(material).map(|preset| preset.feeds).unwrap_or_default();
    let length = Measure::Length(unit);
    let feeds = &mut cutter.feeds;
    for (column, measure, value, fallback) in [
        (
            "Speed",
            Measure::Large(MIN_PLAUSIBLE_RPM),
            &mut feeds.spindle_speed,
            preset.spindle_speed,
        ),
        ("Feed", Measure::Feed(unit), &mut feeds.feed, preset.feed),
        ("Chip load", length, &mut feeds.chip_load, preset.chip_load),
        ("Stepdown", length, &mut feeds.stepdown, preset.stepdown),
        ("Stepover", length, &mut feeds.stepover, preset.stepover),
        ("Life", Measure::Large(MIN_PLAUSIBLE_SPEED_OR_LIFE), &mut cutter.tool_life, None),
    ] {
        let hint = match (fallback, measure) {
            (None, _) => String::new(),
            (Some(rpm), Measure::Large(_)) => format_number(rpm.round(), 4),
            (Some(mm), _) => format_number(unit.of_mm(mm), 4),
        };
        Field { hint: &hint, width: 62.0, ..Field::new(&cell_name(column, number), measure) }
            .optional_ui(ui, value);
    }
    preset_ui(ui, number, cutter, material);
}

fn sizes_ui(ui: &mut Ui, number: usize, cutter: &mut Cutter, unit: Unit) {
    Field { width: 32.0, ..Field::new(&cell_name("Number", number), Measure::Count).or_zero() }
        .count_ui(ui, &mut cutter.number);
    let name = ui.add_sized([130.0, 20.0], TextEdit::singleline(&mut cutter.name));
    widgets::set_accessible_name(&name, &cell_name("Name", number));
    for (column, value) in
        [("Flute length", &mut cutter.flute_length), ("Reach", &mut cutter.reach)]
    {
        Field { width: 50.0, ..Field::new(&cell_name(column, number), Measure::Length(unit)) }
            .optional_ui(ui, value);
    }
    Field {
        width: 50.0,
        ..Field::new(&cell_name("Loading time", number), Measure::Number).or_zero()
    }
    .optional_ui(ui, &mut cutter.loading_time);
    widgets::set_accessible_name(
        &ui.checkbox(&mut cutter.loaded, ""),
        &cell_name("Loaded state", number),
    );

    let shown =
        CHOICES.into_iter().find(|choice| choice.0 == cutter.choice).map_or("", |choice| choice.1);
    let list = ComboBox::from_id_salt(("choice", number)).width(56.0).selected_text(shown);
    let list = list.show_ui(ui, |ui| {
        for (choice, name) in CHOICES {
            ui.selectable_value(&mut cutter.choice, choice, name);
        }
    });
    widgets::set_accessible_name(&list.response, &cell_name("Forcing", number));
}

fn preset_ui(ui: &mut Ui, number: usize, cutter: &mut Cutter, material: &Material) {
    if cutter.presets.is_empty() {
        ui.label("");
        return;
    }
    let shown = cutter.preset_for(material).map_or("none suits", |preset| &preset.name).to_owned();
    let list =
        ComboBox::from_id_salt(("preset", number)).width(130.0).truncate().selected_text(shown);
    let list = list.show_ui(ui, |ui| {
        ui.selectable_value(&mut cutter.chosen_preset, None, "The one for the material");
        for preset in &cutter.presets {
            ui.selectable_value(&mut cutter.chosen_preset, Some(preset.name.clone()), &preset.name);
        }
    });
    widgets::set_accessible_name(&list.response, &cell_name("Preset", number));
}
