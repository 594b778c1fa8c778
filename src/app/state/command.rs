//! All that a view can ask for. `app::apply` carries it out.

use std::path::PathBuf;

use super::layers::Layer;
use super::preferences::{Detail, View};
use super::selection::SelectedOperation;
use crate::cutter::Choice;
use crate::geometry::{Point, Point3};
use crate::job::{CutterList, CutterRow, Entry, EntryId, Source};
use crate::part::{LevelId, SetupId, Up};
use crate::plan::{CutterId, Settings};
use crate::report::Export;
use crate::text::Unit;
use crate::toolpath::Machine;

#[derive(Clone, Debug, PartialEq)]
pub enum Command {
    New,
    Samples,
    ThreeSidedSample,
    Open(PathBuf),
    Quit,
    /// One of the five above, with leave to lose what is unsaved.
    Confirmed(Box<Command>),
    /// Saves, asking where if need be, and then does the other command.
    Save(Option<Box<Command>>),
    /// Has the planner choose paths.
    Ask(Purpose),
    Chosen(Purpose, Vec<PathBuf>),
    /// Parts, folders or a job, from the command line or dropped on the window.
    Take(Vec<PathBuf>),
    /// A new cutter list, and the files of the library that went into it.
    TakeLibrary(CutterList, Vec<PathBuf>),
    Reload(Vec<Source>),
    CancelWork,
    Edit(Edit),
    Select(Select),
    Show(Show),
}

/// A change to the job.
#[derive(Clone, Debug, PartialEq)]
pub enum Edit {
    Entry(EntryId, Entry),
    Up(EntryId, Up),
    /// The up of each setup, in their order.
    Setups(EntryId, Vec<Point3>),
    Remove(EntryId),
    Cutters(CutterList),
    Force(CutterRow, Choice),
    FreeAllCutters,
    Settings(Settings),
    LoadingTime(f64),
    CornerRadius(f64),
    Terrace(f64),
    DrillUpTo(f64),
    AllTools(bool),
    /// Whether holes of this size are drilled even if a cutter would mill them sooner.
    DrillAnyway(f64, bool),
    Undo,
    Redo,
}

/// A change to the selection.
#[derive(Clone, Debug, PartialEq)]
pub enum Select {
    Entry(EntryId),
    Level(LevelId),
    Setup(SetupId),
    Cutter(CutterId),
    Operation(Box<SelectedOperation>),
    /// The level at this depth.
    Floor(f64),
    /// A spot to zoom in on, or none once the view is there.
    Spot(Option<Point>),
}

/// A change to what the window shows.
#[derive(Clone, Debug, PartialEq)]
pub enum Show {
    View(View),
    Detail(Detail),
    Unit(Unit),
    Layer(Layer, bool),
    WholeFloor(bool),
    Stock(bool),
    Help(bool),
    /// What the next face that is clicked in the 3D view is for.
    Picking(Option<Pick>),
    /// Among those to choose from, in place of any of the same name.
    Machine(Machine),
    Status(String),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Pick {
    /// It is to be on top in the first setup.
    Top,
    /// It is to be on top in a further one.
    Setup,
}

/// What a path is wanted for.
#[derive(Clone, Debug, PartialEq)]
pub enum Purpose {
    AddFiles,
    AddFolder,
    OpenJob,
    /// With what to do once it is saved.
    SaveJob(Option<Box<Command>>),
    /// The new place of a file that has moved.
    Locate(Source),
    ImportTools,
    ExportTools,
    Export(Export),
}

impl From<Edit> for Command {
    fn from(edit: Edit) -> Self {
        Self::Edit(edit)
    }
}

impl From<Select> for Command {
    fn from(select: Select) -> Self {
        Self::Select(select)
    }
}

impl From<Show> for Command {
    fn from(show: Show) -> Self {
        Self::Show(show)
    }
}
