//! The answer: the best set, its times, and what forcing a cutter costs.

use egui::{RichText, Ui};

use crate::app::state::{Detail, Edit, Select, Show, State};
use crate::app::widgets;
use crate::app::widgets::columns::Columns;
use crate::app::widgets::style;
use crate::batch::Answer;
use crate::cutter::Choice;
use crate::plan::{PathCheck, PlannedTool, Settings, TimeModel, ToolId, ToolSource};
use crate::report::{tool_list, words, workings};
use crate::text::{counted, format_number};

pub fn ui(ui: &mut Ui, state: &State) {
    ui.heading("Best set");
    match state.outcome.clone() {
        _ if state.is_behind => {
            ui.weak("Working…");
        }
        Some(Err(why)) => {
            ui.colored_label(ui.visuals().error_fg_color, format!("There is no plan: {why}."));
        }
        Some(Ok(answer)) if answer.batch.included().next().is_some() => {
            answer_ui(ui, state, &answer)
        }
        _ => {
            ui.weak("Add a part to get a plan.");
        }
    }
    if !state.document.job.entries.is_empty() {
        forcing_ui(ui, state);
    }
}

fn answer_ui(ui: &mut Ui, state: &State, answer: &Answer) {
    let (unit, plan, batch) = (state.unit(), &answer.plan, &answer.batch);
    ui.horizontal(|ui| {
        let total = ui.label(RichText::new(words::minutes(plan.total_time())).size(27.0).strong());
        widgets::name(
            &total.on_hover_text("Loading and cutting, for the whole batch"),
            "Total time",
        );
        ui.weak(format!("with {}", tool_list::count(answer)));
    });
    let share = format!("for {} of the metal", words::percent(answer.planned_share()));
    match words::low_shares(answer) {
        None => {
            ui.label(RichText::new(share).size(12.0).weak());
        }
        Some(low) => {
            let is_low = answer.planned_share() < crate::tuning::operations::LOW_PLANNED_SHARE;
            let share = RichText::new(format!(" {share} ")).size(14.0);
            ui.label(if is_low { widgets::alarming(share) } else { share });
            ui.label(RichText::new(low).color(ui.visuals().error_fg_color).size(12.5));
        }
    }
    if batch.included().count() > 1 {
        ui.label(
            RichText::new(format!(
                "{} {} against a set for each part",
                if batch.other_tools.is_some() { "Roughing saves" } else { "Saves" },
                words::saving(answer, answer.comparison.separate)
            ))
            .size(12.0)
            .weak(),
        );
    }

    ui.scope(|ui| {
        ui.spacing_mut().item_spacing.y = 1.0;
        let columns = Columns { shares: &[6.4, 4.4, 3.7, 4.3], left: 1 };
        columns.header_ui(
            ui,
            &["Cutter", &format!("Area, {}²", unit.symbol()), "Cut, min", "Load, min"],
        );
        let area = |area: f64| match unit.of_mm2(area) {
            small @ ..100.0 => format_number(small, 2),
            large @ 1e6.. => format!("{:.2} M", large / 1e6),
            other => format_number(other, 0),
        };
        for (i, (cutter, tool)) in plan.end_mills().enumerate() {
            let cells = vec![
                words::short_name(batch, cutter, unit),
                area(tool.usage.area),
                format!("{:.1}", tool.cutting_time()),
                format!("{:.1}", tool.loading_time),
            ];
            let row = columns
                .row_ui(ui, state.cutter() == Some(cutter), Some(style::series(i)), cells)
                .on_hover_ui(|ui| {
                    ui.strong(format!(
                        "{} {}",
                        unit.diameter(batch.cutters[cutter].diameter),
                        words::own_name(&batch.cutters[cutter])
                    ));
                    for sentence in workings::sentences(answer, ToolId::new(i), unit).iter().take(6)
                    {
                        ui.label(sentence);
                    }
                });
            if row.clicked() {
                state.send(Select::Cutter(cutter));
            }
        }
        others_ui(ui, state, answer, &columns);
        ui.separator();
        let all = plan.tools.iter().map(|tool| tool.usage.area).sum();
        columns.row_ui(
            ui,
            false,
            None,
            vec![
                "Total".into(),
                area(all),
                format!("{:.1}", plan.times().cutting),
                format!("{:.1}", plan.times().loading),
            ],
        );
    });

    if let Some(handling) = words::handling(answer) {
        ui.label(RichText::new(handling).size(12.5));
    }
    let unreachable = answer.unreachable_area();
    if unreachable >= 0.01 {
        let text = format!(
            "No cutter of the list can remove {}. The plan view rings each place.",
            unit.area(unreachable)
        );
        ui.label(RichText::new(text).size(12.5).weak());
    }
    let missing = batch.errors().count();
    if missing > 0 {
        let text = format!("This plan lacks {} that cannot be used.", counted(missing, "part"));
        ui.label(RichText::new(text).color(ui.visuals().error_fg_color).size(12.5));
    }
    if !plan.milled_sizes.is_empty() {
        let sizes: Vec<_> =
            plan.milled_sizes.iter().map(|size| unit.diameter(size.diameter)).collect();
        ui.label(
            RichText::new(format!("Holes of {} are milled sooner than drilled.", sizes.join(", ")))
                .size(12.5)
                .weak(),
        );
    }
    let lacking = plan.tools.iter().filter(|tool| tool.source == ToolSource::Typical).count();
    if lacking > 0
        && ui
            .link(RichText::new(format!("The list lacks {}", counted(lacking, "tool"))).size(12.5))
            .clicked()
    {
        state.send(Show::Detail(Detail::Tools));
    }
    for warning in words::without_paths(answer).into_iter().chain(answer.plan_warnings(unit)) {
        widgets::warning_ui(ui, &warning);
    }
    if let Some(path_check) =
        state.path_check.as_deref().filter(|path_check| path_check.favours_another())
    {
        path_check_ui(ui, state, answer, path_check);
    }
}

/// One row for the drills and one for the finishing tools, so that the end mills stay in front.
fn others_ui(ui: &mut Ui, state: &State, answer: &Answer, columns: &Columns) {
    for (is_estimated, name) in [(false, "drill"), (true, "finisher")] {
        let steps: Vec<_> = answer
            .plan
            .other_tools()
            .iter()
            .filter(|step| tool_list::is_estimated(step) == is_estimated)
            .collect();
        if steps.is_empty() {
            continue;
        }
        let sum = |time: fn(&PlannedTool) -> f64| {
            format!("{:.1}", steps.iter().copied().map(time).sum::<f64>())
        };
        let cells = vec![
            counted(steps.len(), name),
            if is_estimated { "about" } else { "" }.to_owned(),
            sum(PlannedTool::cutting_time),
            sum(|step| step.loading_time),
        ];
        if columns.row_ui(ui, false, None, cells).clicked() {
            state.send(Show::Detail(Detail::Tools));
        }
    }
}

fn path_check_ui(ui: &mut Ui, state: &State, answer: &Answer, path_check: &PathCheck) {
    ui.label(
        RichText::new(workings::path_check(answer, path_check, state.unit())).size(12.5).weak(),
    );
    ui.horizontal(|ui| {
        let (settings, k) = (&state.document.job.settings, workings::fitted_k(path_check));
        if ui.small_button("Choose by paths").clicked() {
            state.send(Edit::Settings(Settings { model: TimeModel::Paths, ..settings.clone() }));
        }
        if settings.model == TimeModel::Area
            && settings.k != k
            && ui
                .small_button(format!("Fit k: {k}"))
                .on_hover_text("The k that gives the cutting time of these paths")
                .clicked()
        {
            state.send(Edit::Settings(Settings { k, ..settings.clone() }));
        }
    });
}

fn forcing_ui(ui: &mut Ui, state: &State) {
    let (unit, batch) = (state.unit(), state.batch.clone());
    let Some(cutter) = state.cutter() else { return };
    widgets::section_ui(ui, "Try a cutter");
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 3.0;
        let list = egui::ComboBox::from_id_salt("cutter")
            .width(74.0)
            .truncate()
            .selected_text(words::short_name(&batch, cutter, unit))
            .show_ui(ui, |ui| {
                for place in batch.cutters.indices() {
                    if ui
                        .selectable_label(cutter == place, words::short_name(&batch, place, unit))
                        .clicked()
                    {
                        state.send(Select::Cutter(place));
                    }
                }
            });
        widgets::name(&list.response, "Selected cutter");
        let row = batch.cutter_rows[cutter];
        let Some(own) = state.document.job.cutters.get(row) else {
            return;
        };
        for (choice, name, tip) in [
            (Choice::Free, "Free", "Used if that saves time"),
            (Choice::ForcedIn, "Force in", "Loaded whatever it costs"),
            (Choice::ForcedOut, "Force out", "Never used"),
        ] {
            if ui.selectable_label(own.choice == choice, name).on_hover_text(tip).clicked() {
                state.send(Edit::Force(row, choice));
                state.send(Select::Cutter(cutter));
            }
        }
    });
    let Some(insights) = state.insights.clone().filter(|_| state.answer().is_some()) else {
        return;
    };
    match &insights.unforced {
        Ok(None) => {}
        Ok(Some(unforced)) => {
            let plan = &insights.answer.plan;
            let extra_time = plan.total_time() - unforced.total_time();
            let change = if extra_time < -0.05 {
                format!("saves {}", words::minutes(-extra_time))
            } else {
                format!("costs {}", words::minutes(extra_time.max(0.0)))
            };
            let uncut = if plan.rest.forced_out >= 0.01 {
                format!(" and leaves {} uncut", unit.area(plan.rest.forced_out))
            } else {
                String::new()
            };
            ui.label(format!(
                "Forcing {change}{uncut}, against {}.",
                words::set(&batch, &unforced.cutters(), unit)
            ));
        }
        Err(why) => widgets::warning_ui(ui, &format!("Without forcing there is no plan: {why}.")),
    }
    let cutters = &state.document.job.cutters;
    if cutters.iter().any(|cutter| cutter.choice != Choice::Free)
        && ui.button("Free all cutters").clicked()
    {
        state.send(Edit::FreeAllCutters);
    }
}
