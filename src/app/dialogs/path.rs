//! Asks for a path: by the system's dialog, and by a field that serves where none opens.

use std::path::PathBuf;
use std::sync::mpsc::Receiver;
use std::time::{Duration, Instant};

use egui::{TextEdit, Ui};

use crate::app::state::task::Lane;
use crate::app::state::{Command, Purpose, State};
use crate::app::widgets;
use crate::job::{JOB_EXTENSION, is_job_file};
use crate::report::Export;

/// A missing dialog answers as a cancelled one does, but sooner than a person could.
const TOO_SOON: Duration = Duration::from_millis(700);

#[derive(Clone, Copy, PartialEq)]
enum Wanted {
    Files,
    File,
    Folder,
    NewFile,
    /// A folder to write into.
    NewFolder,
}

impl Purpose {
    /// The dialog's title, what it picks, and the endings that it offers.
    fn form(&self) -> (&'static str, Wanted, &'static [&'static str]) {
        const STEP: &[&str] = &["step", "stp", "stpz", "gz", "STEP", "STP", "stpZ", "STPZ"];
        match self {
            Self::AddFiles => ("Add STEP files", Wanted::Files, STEP),
            Self::AddFolder => ("Add a folder of STEP files", Wanted::Folder, &[]),
            Self::OpenJob => ("Open a job", Wanted::File, &[JOB_EXTENSION]),
            Self::SaveJob(_) => ("Save the job", Wanted::NewFile, &[JOB_EXTENSION]),
            Self::Locate(_) => ("Find the moved part", Wanted::File, STEP),
            Self::ImportTools => ("Import a tool library", Wanted::File, &[]),
            Self::ExportTools => ("Export the cutter list", Wanted::NewFile, &["csv"]),
            Self::Export(Export::Sheet) => ("Export the setup sheet", Wanted::NewFile, &["html"]),
            Self::Export(Export::Csv) => ("Export the plan", Wanted::NewFile, &["csv"]),
            Self::Export(Export::Gcode) => ("Export G-code into a folder", Wanted::NewFolder, &[]),
            Self::Export(Export::Svg | Export::Dxf) => {
                ("Export drawings into a folder", Wanted::NewFolder, &[])
            }
        }
    }
}

/// The path in typed or pasted text, which may be quoted or begin with `~`.
pub fn typed_path(text: &str) -> Option<PathBuf> {
    let text = text.trim().trim_matches(['"', '\'']);
    let in_home = text.strip_prefix("~/").and_then(|rest| Some(std::env::home_dir()?.join(rest)));
    in_home.or_else(|| (!text.is_empty()).then(|| text.into()))
}

pub struct PathDialog {
    purpose: Purpose,
    typed: String,
    /// The system dialog's answer, and whether it came too soon to be a person's.
    native: Option<Receiver<(Vec<PathBuf>, bool)>>,
    is_new: bool,
}

impl PathDialog {
    pub fn new(purpose: Purpose, state: &State, is_native: bool) -> Self {
        let (title, wanted, endings) = purpose.form();
        let folder =
            state.document.path.as_ref().and_then(|path| path.parent()).map(ToOwned::to_owned);
        let folder = folder.or_else(|| std::env::current_dir().ok()).unwrap_or_default();
        let stem = if purpose == Purpose::ExportTools {
            "cutters".to_owned()
        } else {
            state.document.name()
        };
        let name = match wanted {
            Wanted::NewFile => format!("{stem}.{}", endings[0]),
            Wanted::NewFolder => format!("{stem} drawings"),
            _ => String::new(),
        };
        let typed =
            if name.is_empty() { String::new() } else { folder.join(&name).display().to_string() };
        let pick = move || {
            let since = Instant::now();
            let mut dialog = rfd::FileDialog::new().set_title(title);
            if !endings.is_empty() {
                dialog = dialog
                    .add_filter(endings[0].to_uppercase(), endings)
                    .add_filter("All files", &["*"]);
            }
            let paths = match wanted {
                Wanted::Files => dialog.pick_files().unwrap_or_default(),
                Wanted::File => Vec::from_iter(dialog.pick_file()),
                Wanted::Folder | Wanted::NewFolder => Vec::from_iter(dialog.pick_folder()),
                Wanted::NewFile => {
                    Vec::from_iter(dialog.set_directory(folder).set_file_name(name).save_file())
                }
            };
            (paths, since.elapsed() < TOO_SOON)
        };
        Self {
            purpose,
            typed,
            native: is_native.then(|| state.workers.spawn(Lane::Slow, pick)),
            is_new: true,
        }
    }

    /// Says whether the dialog is done.
    pub fn ui(&mut self, ui: &mut Ui, state: &State) -> bool {
        match self.native.as_ref().map(Receiver::try_recv) {
            Some(Ok((paths, too_soon))) if paths.is_empty() && too_soon => self.native = None,
            Some(Ok((paths, _))) => {
                state.send(Command::Chosen(self.purpose.clone(), paths));
                return true;
            }
            _ => {}
        }
        let (title, wanted, _) = self.purpose.form();
        ui.heading(title);
        ui.label(if self.native.is_some() {
            "Choose in the file dialog, or type the path here."
        } else {
            "No file dialog could be opened. Type or paste the path."
        });
        let field = ui.add(TextEdit::singleline(&mut self.typed).desired_width(f32::INFINITY));
        widgets::name(&field, "Path");
        if std::mem::take(&mut self.is_new) {
            field.request_focus();
        }
        let lacks_ending =
            |path: &PathBuf| matches!(self.purpose, Purpose::SaveJob(_)) && !is_job_file(path);
        let path = typed_path(&self.typed).map(|path| {
            if lacks_ending(&path) { path.with_added_extension(JOB_EXTENSION) } else { path }
        });
        let replaces = wanted == Wanted::NewFile && path.as_ref().is_some_and(|path| path.exists());
        if replaces {
            ui.colored_label(ui.visuals().warn_fg_color, "A file of this name exists.");
        }
        let entered = !replaces
            && field.lost_focus()
            && ui.input(|input| input.key_pressed(egui::Key::Enter));
        ui.horizontal(|ui| {
            let agreed = widgets::primary_button_ui(ui, if replaces { "Replace" } else { "OK" })
                .clicked()
                || entered;
            let chosen = path
                .filter(|_| agreed)
                .map(|path| Command::Chosen(self.purpose.clone(), vec![path]));
            let is_done = ui.button("Cancel").clicked() || chosen.is_some();
            if let Some(command) = chosen {
                state.send(command);
            }
            is_done
        })
        .inner
    }
}
