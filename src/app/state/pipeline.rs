//! Keeps the batch and its plan in step with the job, off the window's thread.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use super::State;
use super::task::{Lane, Same, Task};
use crate::batch::{Answer, Batch, Cache, Progress};
use crate::job::{Job, Source};
use crate::plan::{CutterId, Forcing, NoPlan, PathCheck, Plan, Settings, TimeModel, forcing};

/// Work shorter than this is over before a progress bar could be read.
pub const NOTICEABLE: Duration = Duration::from_millis(120);

/// What takes further searches to find out about an answer.
pub struct Insights {
    pub answer: Arc<Answer>,
    pub forcing: Option<Forcing>,
    /// The plan with no tool forced in or out, if any is forced.
    pub unforced: Result<Option<Plan>, NoPlan>,
}

/// Measuring that has begun, and when.
type Underway = (Arc<Progress>, Instant);
type Outcome = (Arc<Batch>, Result<Arc<Answer>, NoPlan>);

#[derive(Default)]
pub struct Pipeline {
    cache: Arc<Mutex<Cache>>,
    to_reload: Arc<Mutex<Vec<Source>>>,
    /// How often a reload has been asked for.
    reloads: u64,
    /// The job without its settings, which no geometry depends on.
    measured: Option<Same<Job>>,
    progress: Arc<Mutex<Option<Underway>>>,
    batch: Task<(Same<Job>, u64), Batch>,
    outcome: Task<(Same<Batch>, Settings), Outcome>,
    insights: Task<Same<Answer>, Insights>,
    path_check: Task<Same<Answer>, PathCheck>,
    /// Since when the plan has been under way.
    planning_since: Option<Instant>,
}

fn locked<T>(mutex: &Mutex<T>) -> std::sync::MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Pipeline {
    pub fn reload(&mut self, sources: Vec<Source>) {
        locked(&self.to_reload).extend(sources);
        self.reloads += 1;
    }

    /// Takes the results that are ready, and starts the work that the job now calls for.
    pub fn advance(&mut self, state: &mut State) {
        let job = &state.document.job;
        let is_current = |known: &Same<Job>| {
            (&known.entries, &known.cutters, known.drill_up_to, known.terrace, known.all_tools)
                == (&job.entries, &job.cutters, job.drill_up_to, job.terrace, job.all_tools)
        };
        let measured =
            self.measured.take().filter(is_current).unwrap_or_else(|| Same(Arc::new(job.clone())));
        self.measured = Some(measured.clone());

        let (cache, reloads, shown) =
            (self.cache.clone(), self.to_reload.clone(), self.progress.clone());
        self.batch.want(
            &state.workers,
            Lane::Slow,
            (measured, self.reloads),
            move |(job, _), _| {
                let (mut cache, progress) = (locked(&cache), Arc::new(Progress::default()));
                for source in locked(&reloads).drain(..) {
                    cache.forget(&source);
                }
                *locked(&shown) = Some((progress.clone(), Instant::now()));
                let batch = cache.measure(job, &progress);
                *locked(&shown) = None;
                Some(batch)
            },
        );
        state.is_behind = self.batch.is_running() && self.noticeable_progress().is_some();
        let Some(batch) = self.batch.latest() else { return };

        self.outcome.want(
            &state.workers,
            // Paths need all the threads.
            if job.settings.model == TimeModel::Paths { Lane::Slow } else { Lane::Answer },
            (Same(batch), job.settings.clone()),
            |(batch, settings), _| {
                Some((
                    batch.0.clone(),
                    Answer::new(batch.0.clone(), settings.clone()).map(Arc::new),
                ))
            },
        );
        self.planning_since =
            self.outcome.is_running().then(|| self.planning_since.unwrap_or_else(Instant::now));
        state.is_behind |= self.is_making_paths(state);
        let Some(outcome) = self.outcome.latest() else { return };
        if !Arc::ptr_eq(&state.batch, &outcome.0) {
            adopt(state, outcome.0.clone());
        }
        state.outcome = Some(outcome.1.clone());

        if let Ok(answer) = &outcome.1 {
            self.insights.want(&state.workers, Lane::Slow, Same(answer.clone()), |answer, _| {
                let problem = answer.problem();
                Some(Insights {
                    answer: answer.0.clone(),
                    forcing: forcing(
                        &problem,
                        &answer.plan.cutters(),
                        answer.comparison.shared.total(),
                    ),
                    unforced: answer.unforced_plan(),
                })
            });
        }
        state.path_check = state
            .answer()
            .filter(|answer| answer.settings.model != TimeModel::Paths)
            .and_then(|answer| {
                self.path_check.want(
                    &state.workers,
                    Lane::Idle,
                    Same(answer.clone()),
                    |answer, _| answer.path_check(),
                );
                // It stays up while a slider moves, as long as it is about the same set.
                self.path_check.latest_if(|known| {
                    Arc::ptr_eq(&known.batch, &answer.batch)
                        && known.plan.cutters() == answer.plan.cutters()
                })
            });
        state.insights = self.insights.latest_if(|answer| Arc::ptr_eq(&answer.batch, &state.batch));
    }

    pub fn is_working(&self) -> bool {
        self.batch.is_running() || self.outcome.is_running()
    }

    /// Whether the plan that is shown is not yet by the paths that the job asks for.
    pub fn is_making_paths(&self, state: &State) -> bool {
        let wanted = &state.document.job.settings;
        let is_alike = |answer: Arc<Answer>| {
            let known = &answer.settings;
            (known.model, &known.machining, &known.machine)
                == (wanted.model, &wanted.machining, &wanted.machine)
        };
        let is_late = self.planning_since.is_some_and(|since| since.elapsed() > NOTICEABLE);
        let has_batch = self.batch.latest().is_some_and(|batch| Arc::ptr_eq(&batch, &state.batch));
        wanted.model == TimeModel::Paths
            && is_late
            && !(has_batch && state.answer().is_some_and(is_alike))
    }

    pub fn cancel(&self) {
        if let Some(progress) = self.noticeable_progress() {
            progress.stop.store(true, Relaxed);
        }
    }

    /// That of work that has gone on long enough to be shown.
    pub fn noticeable_progress(&self) -> Option<Arc<Progress>> {
        locked(&self.progress)
            .as_ref()
            .filter(|(_, since)| since.elapsed() > NOTICEABLE)
            .map(|(progress, _)| progress.clone())
    }
}

/// Makes a new batch the one shown, keeping the selection where it still means the same.
fn adopt(state: &mut State, batch: Arc<Batch>) {
    let (part, diameter) = (
        state.selected().map(|part| part.sliced),
        state.selection.cutter.and_then(|i| state.batch.cutters.get(i)).map(|c| c.diameter),
    );
    state.document.list_bodies(&batch);
    state.batch = batch;
    state.changed_files = state.batch.changed_files();
    if state.selected().map(|part| part.sliced) != part {
        (state.selection.level, state.selection.floor) = (None, None);
        state.selection.operation = None;
    }
    let same_size =
        |i: &CutterId| state.batch.cutters.get(*i).map(|cutter| cutter.diameter) == diameter;
    state.selection.cutter = diameter.and_then(|_| {
        state.selection.cutter.into_iter().chain(state.batch.cutters.indices()).find(same_size)
    });
}
