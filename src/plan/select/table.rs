//! The problem reduced to what selection needs: features that every cutter treats alike are summed.

use rustc_hash::FxHashMap;

use crate::cutter::{Choice, Cutter};
use crate::plan::problem::share_out;
use crate::plan::{CutterId, NoPlan, PartId, Problem, Settings, TimeModel};
use crate::toolpath::{Edges, Task, TimeBreakdown};

/// Features on which each cutter has one rate.
pub(super) struct Group {
    /// Minutes for each mm², by cutter; infinite where the cutter may not work.
    pub rates: Vec<f64>,
    /// Coverable area of all pieces, by cutter.
    pub areas: Vec<f64>,
    /// To finish, a plan needs a cutter at this index or later that may work here.
    pub finisher: Option<usize>,
}

impl Group {
    pub fn is_finished_by(&self, set: &[usize]) -> bool {
        self.finisher.is_none_or(|first| set.iter().any(|&j| j >= first && self.allows(j)))
    }

    pub fn allows(&self, cutter: usize) -> bool {
        self.rates[cutter].is_finite()
    }

    /// The area that this cutter covers and the one before it does not.
    pub fn band(&self, cutter: usize) -> f64 {
        self.areas[cutter] - cutter.checked_sub(1).map_or(0.0, |before| self.areas[before])
    }
}

/// The paths of some slabs of one group, on one side of a part.
pub(super) struct Leg<'a> {
    pub group: usize,
    pub part: PartId,
    pub pieces: f64,
    pub edges: &'a Edges,
}

impl Leg<'_> {
    pub fn split(&self, tool: usize, before: Option<usize>) -> TimeBreakdown {
        self.edges.time(Task { tool, before }).total * self.pieces
    }
}

/// A checked problem. Here and in the search a cutter is the bare index of its [`CutterId`], since
/// sets of them become bits. A set is always in rising order.
pub(super) struct Table<'a> {
    pub cutters: &'a [Cutter],
    pub settings: &'a Settings,
    pub groups: Vec<Group>,
    /// Side by side. Empty but in the paths model.
    pub legs: Vec<Leg<'a>>,
    /// A set must have a cutter from each, since not all have the right corner.
    pub needs: Vec<Vec<usize>>,
}

impl<'a> Table<'a> {
    pub fn new(problem: &Problem<'a>) -> Result<Self, NoPlan> {
        problem.validate()?;
        let Problem { cutters, demands, settings } = *problem;
        let mut groups: Vec<Group> = Vec::new();
        let mut legs = Vec::new();
        let mut by_depths = FxHashMap::default();
        let mut by_rates = FxHashMap::default();
        let has_limits = cutters.iter().any(|cutter| cutter.depth_limit().is_some());
        for (demand, finisher) in demands.iter().zip(problem.finishers()) {
            let paths = demand.paths.as_deref().filter(|_| settings.model == TimeModel::Paths);
            if demand.quantity == 0
                || (paths.is_none() && problem.removable(demand, Cutter::is_available) == 0.0)
            {
                continue;
            }
            let depths = (
                has_limits.then_some(demand.floor_depth.to_bits()),
                (settings.model == TimeModel::Feeds).then_some(demand.height().to_bits()),
                &demand.clears.raw,
            );
            let index = *by_depths.entry(depths).or_insert_with(|| {
                let rates: Vec<f64> = cutters.indices().map(|j| problem.rate(j, demand)).collect();
                let key: Vec<u64> = rates.iter().map(|rate| rate.to_bits()).collect();
                *by_rates.entry(key).or_insert_with(|| {
                    groups.push(Group { rates, areas: vec![0.0; cutters.len()], finisher: None });
                    groups.len() - 1
                })
            });
            if let Some(edges) = paths {
                legs.push(Leg {
                    group: index,
                    part: demand.part,
                    pieces: f64::from(demand.quantity),
                    edges,
                });
            }
            let group = &mut groups[index];
            for (sum, area) in group.areas.iter_mut().zip(&demand.coverable) {
                *sum += demand.weight() * area;
            }
            group.finisher = group.finisher.max(finisher.map(CutterId::index));
        }
        Ok(Self { cutters: &cutters.raw, settings, groups, legs, needs: problem.needs() })
    }

    pub fn with_choice(&self, choice: Choice) -> impl Iterator<Item = usize> {
        (0..self.cutters.len()).filter(move |&j| self.cutters[j].choice == choice)
    }

    /// The first need that the set does not meet.
    pub fn unmet(&self, set: &[usize]) -> Option<&Vec<usize>> {
        self.needs.iter().find(|need| !set.iter().any(|j| need.contains(j)))
    }

    pub fn slots(&self) -> usize {
        self.settings.magazine.unwrap_or(usize::MAX).min(self.cutters.len())
    }

    /// The time of a cutter's paths, given the cutter before it in each group.
    pub fn split(&self, cutter: usize, before: impl Fn(usize) -> Option<usize>) -> TimeBreakdown {
        let mut sum = TimeBreakdown::default();
        for setup in self.legs.chunk_by(|a, b| (a.part, a.edges.setup) == (b.part, b.edges.setup)) {
            let mut own = TimeBreakdown::default();
            for leg in setup.iter().filter(|leg| self.groups[leg.group].allows(cutter)) {
                own += leg.split(cutter, before(leg.group));
            }
            if own.total() > 0.0 {
                own.changing = setup[0].pieces * self.settings.machine.tool_change / 60.0;
            }
            sum += own;
        }
        sum
    }

    /// The same for a cutter of a set. `None` in the other models.
    pub fn split_in(&self, set: &[usize], cutter: usize) -> Option<TimeBreakdown> {
        let before = |group: usize| {
            set.iter().copied().rfind(|&j| j < cutter && self.groups[group].allows(j))
        };
        (self.settings.model == TimeModel::Paths).then(|| self.split(cutter, before))
    }

    /// The area and the cutting time of each cutter of the set.
    pub fn workload(&self, set: &[usize]) -> Vec<(f64, f64)> {
        let mut work = vec![(0.0, 0.0); set.len()];
        for Group { rates, areas, .. } in &self.groups {
            let add = |position: usize, area: f64| {
                work[position].0 += area;
                work[position].1 += area * rates[set[position]];
            };
            share_out(set, |j| rates[j], areas, add);
        }
        for (&cutter, (_, time)) in set.iter().zip(&mut work) {
            *time = self.split_in(set, cutter).map_or(*time, |split| split.total());
        }
        work
    }

    /// Loading and cutting time together; infinite if the set does not fit or does not finish.
    pub fn total_time(&self, set: &[usize]) -> f64 {
        if set.len() > self.slots()
            || self.unmet(set).is_some()
            || !self.groups.iter().all(|group| group.is_finished_by(set))
        {
            return f64::INFINITY;
        }
        let work = set.iter().zip(self.workload(set));
        work.map(|(&j, (_, time))| time + self.settings.total_loading(&self.cutters[j], time)).sum()
    }

    /// A smallest set that finishes, or the limit that rules out every set.
    ///
    /// The group that needs the smallest cutter goes first and takes the longest that will do. That
    /// cutter is small enough for every later group, so no other choice could finish more of them.
    pub fn fewest_cutters(&self) -> Result<Vec<usize>, NoPlan> {
        let mut set: Vec<usize> = self.with_choice(Choice::ForcedIn).collect();
        let (forced, slots) = (set.len(), self.slots());
        if forced > slots {
            return Err(NoPlan::TooManyAreForcedIn { forced, slots });
        }
        let length = |j: usize| self.cutters[j].depth_limit().unwrap_or(f64::INFINITY);
        while let Some(first) =
            self.groups.iter().filter(|g| !g.is_finished_by(&set)).filter_map(|g| g.finisher).max()
        {
            let small_enough = self.with_choice(Choice::Free).filter(|&j| j >= first);
            // A holder may let a short cutter do what a longer one cannot.
            let finishes = |j: usize| {
                self.groups
                    .iter()
                    .filter(|g| !g.is_finished_by(&set) && g.is_finished_by(&[j]))
                    .count()
            };
            let longest = small_enough.max_by(|&a, &b| {
                finishes(a).cmp(&finishes(b)).then(length(a).total_cmp(&length(b)))
            });
            set.push(longest.ok_or(NoPlan::NoCutters)?);
        }
        if !self.needs.is_empty() {
            set = self.fewest_for_needs(set);
        }
        if set.len() > slots {
            return Err(NoPlan::MagazineIsTooSmall { slots, needed: set.len(), forced });
        }
        set.sort_unstable();
        Ok(set)
    }

    /// Adds to a set that finishes all groups until it meets the needs too. If that overfills the
    /// magazine, a short search looks for a smaller one.
    fn fewest_for_needs(&self, mut set: Vec<usize>) -> Vec<usize> {
        while let Some(need) = self.unmet(&set) {
            set.extend(
                need.iter()
                    .max_by_key(|j| self.needs.iter().filter(|other| other.contains(j)).count()),
            );
        }
        let mut tries = 20_000;
        let forced: Vec<_> = self.with_choice(Choice::ForcedIn).collect();
        let mut sizes = (forced.len()..set.len()).filter(|_| set.len() > self.slots());
        sizes.find_map(|size| self.completed(&forced, size, &mut tries)).unwrap_or(set)
    }

    fn completed(&self, set: &[usize], size: usize, tries: &mut usize) -> Option<Vec<usize>> {
        let open = self
            .groups
            .iter()
            .filter(|group| !group.is_finished_by(set))
            .max_by_key(|group| group.finisher);
        let finishers = |group: &Group| {
            (0..self.cutters.len()).filter(|&j| group.is_finished_by(&[j])).collect()
        };
        let Some(choices) = self.unmet(set).cloned().or_else(|| open.map(finishers)) else {
            return Some(set.to_vec());
        };
        *tries = tries.checked_sub(1).filter(|_| set.len() < size)?;
        choices.into_iter().rev().find_map(|j| self.completed(&[set, &[j]].concat(), size, tries))
    }
}
