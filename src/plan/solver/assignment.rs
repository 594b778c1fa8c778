//! Which tool does what, and the small things that all parts of the solver share.

use std::cell::Cell;

/// Times that differ by less than this fraction are equal, since the difference may be rounding.
const TIME_TOLERANCE: f64 = 1e-10;

/// Whether one time is less than another by more than rounding.
pub fn is_less(time: f64, other: f64) -> bool {
    time < other * (1.0 - TIME_TOLERANCE)
}

/// One tool's part in one piece of work.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Step {
    /// The index of the work in its setup.
    pub work: usize,
    pub tool: usize,
    pub minutes: f64,
}

/// The ways in which some work is done.
#[derive(Clone, Debug, Default)]
pub struct Assignment {
    /// Those of one piece of work are together, and in running order.
    pub steps: Vec<Step>,
    /// The minutes of each tool's changes. Empty where there are none to count.
    pub changes: Vec<(usize, f64)>,
    /// The sum over the steps and the changes. Infinite if the tools cannot finish the work.
    pub minutes: f64,
    /// No ways with the same tools are quicker than this. It is less than `minutes` only if a
    /// search was cut short.
    pub least_minutes: f64,
}

impl Assignment {
    pub const IMPOSSIBLE: Self = Self {
        steps: Vec::new(),
        changes: Vec::new(),
        minutes: f64::INFINITY,
        least_minutes: f64::INFINITY,
    };

    /// Steps that are known to be the quickest.
    pub fn proven(steps: Vec<Step>) -> Self {
        let minutes = steps.iter().fold(0.0, |sum, step| sum + step.minutes);
        Self { steps, changes: Vec::new(), minutes, least_minutes: minutes }
    }

    pub fn append(&mut self, other: &Self) {
        self.steps.extend_from_slice(&other.steps);
        self.changes.extend_from_slice(&other.changes);
        self.minutes += other.minutes;
        self.least_minutes += other.least_minutes;
    }

    /// Each step and each tool change, as its tool and its minutes.
    pub fn tool_minutes(&self) -> impl Iterator<Item = (usize, f64)> {
        self.steps.iter().map(|step| (step.tool, step.minutes)).chain(self.changes.iter().copied())
    }

    /// Each tool that has a step, in rising order.
    pub fn tools(&self) -> Vec<usize> {
        sorted_once(self.steps.iter().map(|step| step.tool))
    }
}

pub fn sorted_once(tools: impl IntoIterator<Item = usize>) -> Vec<usize> {
    let mut tools: Vec<_> = tools.into_iter().collect();
    tools.sort_unstable();
    tools.dedup();
    tools
}

/// For each of so many tools, whether it is one of these.
pub fn as_flags(count: usize, tools: impl IntoIterator<Item = usize>) -> Vec<bool> {
    let mut flags = vec![false; count];
    for tool in tools {
        flags[tool] = true;
    }
    flags
}

/// Counts the computing that has been done, roughly in visits to one edge of a graph. Searches are
/// limited by this count and not by the clock, so that a job gives the same plan on every computer.
#[derive(Default)]
pub struct Effort(Cell<usize>);

impl Effort {
    pub fn spend(&self, amount: usize) {
        self.0.set(self.0.get().saturating_add(amount));
    }

    pub fn spent(&self) -> usize {
        self.0.get()
    }
}
