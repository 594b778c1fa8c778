//! The status line, with the progress of long work.

use std::sync::atomic::Ordering::Relaxed;

use egui::{Label, ProgressBar, RichText, Ui};

use crate::app::state::pipeline::{PROGRESS_DELAY, Pipeline};
use crate::app::state::{Command, State};

pub fn ui(ui: &mut Ui, state: &State, pipeline: &Pipeline) {
    if pipeline.is_working() {
        ui.ctx().request_repaint_after(PROGRESS_DELAY);
    }
    ui.horizontal(|ui| match pipeline.noticeable_progress() {
        Some(progress) if progress.is_stopped() => {
            ui.label("Cancelling, after the parts that are being sliced…");
        }
        Some(progress) => {
            let fraction =
                progress.done.load(Relaxed) as f32 / progress.total.load(Relaxed).max(1) as f32;
            let bar = ui.add(ProgressBar::new(fraction).desired_width(200.0).desired_height(8.0));
            bar.labelled_by(ui.label("Reading and slicing parts…").id);
            if ui.small_button("Cancel").clicked() {
                state.send(Command::CancelWork);
            }
        }
        None if pipeline.is_making_paths(state) => {
            ui.spinner();
            ui.label("Making tool paths…");
        }
        None => {
            ui.add(Label::new(RichText::new(&state.status).weak()).truncate());
        }
    });
}
