//! The list of cutters to choose from, as a table to edit.

use egui::{ComboBox, Grid, RichText, ScrollArea, TextEdit, Ui};

use crate::app::state::{Command, Edit, Purpose, Select, State};
use crate::app::widgets;
use crate::app::widgets::field::{Field, Measure};
use crate::app::widgets::style;
use crate::cutter::{Choice, Cutter, Material, Preset, ToolKind};
use crate::text::{LEAST_RPM, LEAST_SPEED_OR_LIFE, Unit, format_number};

const CHOICES: [(Choice, &str); 3] =
    [(Choice::Free, "free"), (Choice::ForcedIn, "in"), (Choice::ForcedOut, "out")];

pub fn ui(ui: &mut Ui, state: &State) {
    let (unit, batch, selected) = (state.unit(), state.batch.clone(), state.cutter());
    let planned = state.answer().map(|answer| answer.plan.cutters()).unwrap_or_default();
    let material = &state.document.job.settings.machining.material;
    let mut cutters = state.document.job.cutters.clone();
    let shows_feeds = ui.scope_id().with("feeds");
    let mut feeds = ui.data(|data| data.get_temp(shows_feeds)).unwrap_or(false);
    let mut added = None;
    ui.horizontal_wrapped(|ui| {
        Field {
            hint: "add a size",
            width: 72.0,
            ..Field::new("Diameter to add", Measure::Length(unit))
        }
        .optional_ui(ui, &mut added);
        ui.menu_button("Presets", |ui| {
            for preset in Preset::ALL {
                if ui.button(preset.name()).clicked() {
                    cutters = preset.cutters().into();
                }
            }
        });
        for (text, purpose) in
            [("Import library…", Purpose::ImportTools), ("Export CSV…", Purpose::ExportTools)]
        {
            if ui.button(text).clicked() {
                state.send(Command::Ask(purpose));
            }
        }
        ui.separator();
        ui.selectable_value(&mut feeds, false, "Sizes");
        ui.selectable_value(&mut feeds, true, "Feeds");
    });
    ui.data_mut(|data| data.insert_temp(shows_feeds, feeds));
    if let Some(diameter) = added {
        let row = cutters.raw.partition_point(|cutter| cutter.diameter >= diameter);
        cutters.insert(row.into(), Cutter::new(diameter));
    }

    let has_forms = !feeds
        && (state.document.job.all_tools
            || cutters.iter().any(|cutter| cutter.form != ToolKind::Flat));
    let mut removed = None;
    ScrollArea::both().auto_shrink(false).show(ui, |ui| {
        Grid::new(("cutters", feeds, has_forms))
            .striped(true)
            .min_col_width(0.0)
            .spacing([6.0, 4.0])
            .show(ui, |ui| {
                header_ui(ui, unit, feeds, has_forms);
                for (row, cutter) in cutters.iter_mut_enumerated() {
                    let number = row.index() + 1;
                    let place = batch.cutter_rows.position(|&known| known == row);
                    let step = planned.iter().position(|&cutter| Some(cutter) == place);
                    let colour =
                        step.map_or(egui::Color32::GRAY.gamma_multiply(0.25), style::series);
                    let pick = widgets::swatch_button_ui(
                        ui,
                        colour,
                        "",
                        place.is_some() && place == selected,
                    );
                    widgets::name(&pick, &format!("Select cutter {number}"));
                    if pick
                        .on_hover_text(if step.is_some() {
                            "In the best set. Click to select it."
                        } else {
                            "Click to select it."
                        })
                        .clicked()
                        && let Some(place) = place
                    {
                        state.send(Select::Cutter(place));
                    }
                    Field::new(&format!("Diameter of cutter {number}"), Measure::Length(unit))
                        .ui(ui, &mut cutter.diameter);
                    if has_forms {
                        super::form::ui(ui, number, cutter, unit);
                    }
                    row_ui(ui, number, cutter, unit, material, feeds);
                    let remove = ui.small_button("×");
                    widgets::name(&remove, &format!("Remove cutter {number}"));
                    if remove.on_hover_text("Remove this cutter").clicked() {
                        removed = Some(row);
                    }
                    ui.end_row();
                }
            });
    });
    if let Some(row) = removed {
        cutters.remove(row);
    }
    if cutters != state.document.job.cutters {
        state.send(Edit::Cutters(cutters));
    }
}

fn header_ui(ui: &mut Ui, unit: Unit, feeds: bool, has_forms: bool) {
    let length = unit.symbol();
    let sizes = [
        ("No.", "", "Its tool number on the machine"),
        ("Name", "", "What the shop calls it"),
        (
            "Flute\nlength",
            length,
            "The length that cuts. It limits the depth if no reach is given.",
        ),
        ("Reach", length, "How far below a part's top it can work"),
        ("Own\nloading", "min", "Its own loading time, in place of the batch's"),
        ("Loaded", "", "Already in the machine, so free to load"),
        ("Forced", "", "Always in the plan, or never"),
    ];
    let per_minute = format!("{length}/min");
    let rates = [
        ("Flutes", "", "Cutting edges"),
        ("Speed", "rpm", "Its own spindle speed"),
        ("Feed", &per_minute, "Its own feed, which comes before any other figure"),
        ("Chip\nload", length, "Feed for each flute and turn"),
        ("Step\ndown", length, "The depth of one pass"),
        ("Step\nover", length, "The width of one pass"),
        ("Life", "min", "Minutes of cutting until it is worn"),
    ];
    ui.label("");
    for (title, symbol, tip) in [("Diameter", length, "Type 6,35 or 1/4\" as you like")]
        .into_iter()
        .chain(
            [
                ("Kind", "", "All but flat end mills count only while all tools are planned"),
                (
                    "Corner\nor angle",
                    "",
                    "A bull nose's corner radius, or the angle of a whole point",
                ),
            ]
            .into_iter()
            .filter(|_| has_forms),
        )
        .chain(if feeds { rates } else { sizes })
    {
        let joint = if title.contains('\n') { ", " } else { "\n" };
        let text =
            if symbol.is_empty() { title.to_owned() } else { format!("{title}{joint}{symbol}") };
        ui.label(RichText::new(text).small().weak()).on_hover_text(tip);
    }
    if feeds {
        ui.label(RichText::new("Preset").small().weak())
            .on_hover_text("Its library's figures for a material");
    }
    ui.end_row();
}

fn row_ui(
    ui: &mut Ui,
    row: usize,
    cutter: &mut Cutter,
    unit: Unit,
    material: &Material,
    feeds: bool,
) {
    let named = |what: &str| format!("{what} of cutter {row}");
    let length = Measure::Length(unit);
    let optional = |ui: &mut Ui, what: &str, field: Field, value: &mut Option<f64>| {
        Field { name: &named(what), width: if feeds { 62.0 } else { 50.0 }, ..field }
            .optional_ui(ui, value)
    };
    let field = |measure| Field::new("", measure);

    if feeds {
        Field { width: 32.0, ..Field::new(&named("Flutes"), Measure::Count) }
            .count_ui(ui, &mut cutter.flutes);
        // A field that is empty shows the preset's figure, which is the one that holds.
        let preset = cutter.preset_for(material).map(|preset| preset.feeds).unwrap_or_default();
        let own = &mut cutter.feeds;
        for (what, measure, value, fallback) in [
            (
                "Speed",
                Measure::Large(LEAST_RPM),
                &mut own.spindle_speed,
                preset.spindle_speed.map(f64::round),
            ),
            ("Feed", Measure::Feed(unit), &mut own.feed, preset.feed.map(|feed| unit.of_mm(feed))),
            (
                "Chip load",
                length,
                &mut own.chip_load,
                preset.chip_load.map(|chip| unit.of_mm(chip)),
            ),
            ("Stepdown", length, &mut own.stepdown, preset.stepdown.map(|step| unit.of_mm(step))),
            ("Stepover", length, &mut own.stepover, preset.stepover.map(|step| unit.of_mm(step))),
        ] {
            let hint = fallback.map(|figure| format_number(figure, 4)).unwrap_or_default();
            optional(ui, what, Field { hint: &hint, ..Field::new("", measure) }, value);
        }
        optional(ui, "Life", field(Measure::Large(LEAST_SPEED_OR_LIFE)), &mut cutter.tool_life);
        preset_ui(ui, row, cutter, material);
        return;
    }
    Field { width: 32.0, ..Field::new(&named("Number"), Measure::Count).or_zero() }
        .count_ui(ui, &mut cutter.number);
    widgets::name(
        &ui.add_sized([130.0, 20.0], TextEdit::singleline(&mut cutter.name)),
        &named("Name"),
    );
    optional(ui, "Flute length", field(length), &mut cutter.flute_length);
    optional(ui, "Reach", field(length), &mut cutter.reach);
    optional(ui, "Loading time", field(Measure::Number).or_zero(), &mut cutter.loading_time);
    widgets::name(&ui.checkbox(&mut cutter.loaded, ""), &named("Loaded state"));
    let shown =
        CHOICES.into_iter().find(|choice| choice.0 == cutter.choice).map_or("", |choice| choice.1);
    let list = ComboBox::from_id_salt(("choice", row)).width(56.0).selected_text(shown).show_ui(
        ui,
        |ui| {
            for (choice, name) in CHOICES {
                ui.selectable_value(&mut cutter.choice, choice, name);
            }
        },
    );
    widgets::name(&list.response, &named("Forcing"));
}

fn preset_ui(ui: &mut Ui, row: usize, cutter: &mut Cutter, material: &Material) {
    if cutter.presets.is_empty() {
        ui.label("");
        return;
    }
    let shown = cutter.preset_for(material).map_or("none suits", |preset| &preset.name).to_owned();
    let list = ComboBox::from_id_salt(("preset", row)).width(130.0).truncate().selected_text(shown);
    let list = list.show_ui(ui, |ui| {
        ui.selectable_value(&mut cutter.chosen_preset, None, "The one for the material");
        for preset in &cutter.presets {
            ui.selectable_value(&mut cutter.chosen_preset, Some(preset.name.clone()), &preset.name);
        }
    });
    widgets::name(&list.response, &format!("Preset of cutter {row}"));
}
