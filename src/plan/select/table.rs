//! The problem reduced to what the search needs. Levels on which every cutter has the same rate are
//! summed into one group.

use rustc_hash::FxHashMap;

use crate::cutter::{Choice, Cutter};
use crate::plan::problem::assign_bands;
use crate::plan::{CutterId, Demand, NoPlan, PartId, Problem, Settings, TimeModel};
use crate::toolpath::{Task, TimeBreakdown, ToolPairTimes};

/// Levels on which each cutter has one rate.
pub(super) struct RateGroup {
    /// Minutes for each mm², by cutter. Infinite where the cutter may not work.
    pub rates: Vec<f64>,
    /// The coverable area of all pieces in mm², by cutter.
    pub areas: Vec<f64>,
    /// To finish the group, a set needs a cutter at this index or later that may work here.
    pub required_size: Option<usize>,
}

impl RateGroup {
    pub fn is_finished_by(&self, set: &[usize]) -> bool {
        self.required_size.is_none_or(|first| set.iter().any(|&j| j >= first && self.allows(j)))
    }

    /// Whether the cutter may work on these levels.
    pub fn allows(&self, cutter: usize) -> bool {
        self.rates[cutter].is_finite()
    }

    /// The area that this cutter covers and the next larger cutter of the list does not.
    pub fn band(&self, cutter: usize) -> f64 {
        self.areas[cutter] - cutter.checked_sub(1).map_or(0.0, |larger| self.areas[larger])
    }
}

/// The path times for the levels of one group in one setup of a part.
pub(super) struct GroupPaths<'a> {
    pub group: usize,
    part: PartId,
    quantity: f64,
    times: &'a ToolPairTimes,
}

impl GroupPaths<'_> {
    /// The time of a cutter on all pieces, after the `previous` cutter.
    pub fn time(&self, cutter: usize, previous: Option<usize>) -> TimeBreakdown {
        self.times.time(Task { tool: cutter, previous }).total * self.quantity
    }
}

/// The work of one cutter of a set, on all pieces.
#[derive(Clone, Copy, Default)]
pub(super) struct Workload {
    /// In mm².
    pub area: f64,
    /// In minutes.
    pub cutting_time: f64,
}

/// A validated problem. Here and in the searches, a cutter is the bare index of its [`CutterId`],
/// since sets of them become bits. A set is always sorted, so its largest cutter comes first.
pub(super) struct Table<'a> {
    pub cutters: &'a [Cutter],
    pub settings: &'a Settings,
    pub groups: Vec<RateGroup>,
    /// In order of part and setup. Empty except in the paths model.
    pub paths: Vec<GroupPaths<'a>>,
    /// To finish the floor corners, a set must have a cutter from each of these lists.
    pub corner_requirements: Vec<Vec<usize>>,
}

impl<'a> Table<'a> {
    pub fn new(problem: &Problem<'a>) -> Result<Self, NoPlan> {
        problem.validate()?;
        let Problem { cutters, demands, settings } = *problem;
        let mut grouping = Grouping::new(*problem);
        let mut paths = Vec::new();
        for (demand, required_size) in demands.iter().zip(problem.required_sizes()) {
            let times = demand.path_times.as_deref().filter(|_| settings.model == TimeModel::Paths);
            if demand.quantity == 0
                || (times.is_none() && problem.removable_area(demand, Cutter::is_available) == 0.0)
            {
                continue;
            }
            let group = grouping.add(demand, required_size);
            if let Some(times) = times {
                let quantity = f64::from(demand.quantity);
                paths.push(GroupPaths { group, part: demand.part, quantity, times });
            }
        }
        Ok(Self {
            cutters: &cutters.raw,
            settings,
            groups: grouping.groups,
            paths,
            corner_requirements: problem.corner_requirements(),
        })
    }

    /// The cutters that are free, forced in or forced out.
    pub fn with_choice(&self, choice: Choice) -> impl Iterator<Item = usize> {
        (0..self.cutters.len()).filter(move |&j| self.cutters[j].choice == choice)
    }

    /// The corner requirements of which the set has no cutter.
    pub fn unmet_requirements<'t>(&'t self, set: &[usize]) -> impl Iterator<Item = &'t Vec<usize>> {
        self.corner_requirements.iter().filter(|cutters| !set.iter().any(|j| cutters.contains(j)))
    }

    /// The most cutters that a set may have.
    pub fn slots(&self) -> usize {
        self.settings.magazine.unwrap_or(usize::MAX).min(self.cutters.len())
    }

    /// The minutes of a cutter's paths and tool changes. `previous_in` gives the previous cutter in
    /// each group. Zero except in the paths model.
    pub fn path_time(&self, cutter: usize, previous_in: impl Fn(usize) -> Option<usize>) -> f64 {
        let mut sum = TimeBreakdown::default();
        for setup in self.paths.chunk_by(|a, b| (a.part, a.times.setup) == (b.part, b.times.setup))
        {
            let mut in_setup = TimeBreakdown::default();
            for paths in setup.iter().filter(|paths| self.groups[paths.group].allows(cutter)) {
                in_setup += paths.time(cutter, previous_in(paths.group));
            }
            if in_setup.total() > 0.0 {
                in_setup.tool_changes =
                    setup[0].quantity * self.settings.machine.tool_change / 60.0;
            }
            sum += in_setup;
        }
        sum.total()
    }

    /// The work of each cutter of the set.
    pub fn workloads(&self, set: &[usize]) -> Vec<Workload> {
        debug_assert!(set.is_sorted());
        let mut workloads = vec![Workload::default(); set.len()];
        for RateGroup { rates, areas, .. } in &self.groups {
            assign_bands(
                set,
                |j| rates[j],
                areas,
                |position, area| {
                    workloads[position].area += area;
                    workloads[position].cutting_time += area * rates[set[position]];
                },
            );
        }
        if self.settings.model == TimeModel::Paths {
            for (&cutter, workload) in set.iter().zip(&mut workloads) {
                workload.cutting_time =
                    self.path_time(cutter, |group| self.previous_cutter(set, cutter, group));
            }
        }
        workloads
    }

    /// The last cutter of the set that works on a group before this cutter does.
    fn previous_cutter(&self, set: &[usize], cutter: usize, group: usize) -> Option<usize> {
        set.iter().copied().rfind(|&j| j < cutter && self.groups[group].allows(j))
    }

    /// A cutter's cutting time plus the minutes of all its loadings.
    pub fn time_with_loading(&self, cutter: usize, cutting_time: f64) -> f64 {
        cutting_time + self.settings.total_loading(&self.cutters[cutter], cutting_time)
    }

    /// The minutes of loading and cutting. Infinite if the set overfills the magazine or does not
    /// finish the batch.
    pub fn total_time(&self, set: &[usize]) -> f64 {
        if set.len() > self.slots()
            || self.unmet_requirements(set).next().is_some()
            || !self.groups.iter().all(|group| group.is_finished_by(set))
        {
            return f64::INFINITY;
        }
        let workloads = set.iter().zip(self.workloads(set));
        workloads.map(|(&j, workload)| self.time_with_loading(j, workload.cutting_time)).sum()
    }
}

/// All that a demand's rates depend on: its floor depth and its height as bits, each only where it
/// matters, and which holders clear it.
type RateInputs<'a> = (Option<u64>, Option<u64>, &'a [bool]);

/// Sums demands into groups with the same rates.
struct Grouping<'a> {
    problem: Problem<'a>,
    has_depth_limits: bool,
    groups: Vec<RateGroup>,
    /// Saves computing the rates of every demand.
    by_inputs: FxHashMap<RateInputs<'a>, usize>,
    /// The key is the rate of each cutter, as bits.
    by_rates: FxHashMap<Vec<u64>, usize>,
}

impl<'a> Grouping<'a> {
    fn new(problem: Problem<'a>) -> Self {
        Self {
            problem,
            has_depth_limits: problem.cutters.iter().any(|cutter| cutter.depth_limit().is_some()),
            groups: Vec::new(),
            by_inputs: FxHashMap::default(),
            by_rates: FxHashMap::default(),
        }
    }

    /// Adds a demand to its group, and returns the index of that group.
    fn add(&mut self, demand: &'a Demand, required_size: Option<CutterId>) -> usize {
        let index = self.group_of(demand);
        let group = &mut self.groups[index];
        for (sum, area) in group.areas.iter_mut().zip(&demand.coverable) {
            *sum += demand.weight() * area;
        }
        group.required_size = group.required_size.max(required_size.map(CutterId::index));
        index
    }

    fn group_of(&mut self, demand: &'a Demand) -> usize {
        let problem = self.problem;
        let inputs = (
            self.has_depth_limits.then_some(demand.floor_depth.to_bits()),
            (problem.settings.model == TimeModel::Feeds).then_some(demand.cut_height().to_bits()),
            &demand.holder_clears.raw[..],
        );
        if let Some(&index) = self.by_inputs.get(&inputs) {
            return index;
        }
        let rates: Vec<f64> = problem.cutters.indices().map(|j| problem.rate(j, demand)).collect();
        let bits = rates.iter().map(|rate| rate.to_bits()).collect();
        let index = *self.by_rates.entry(bits).or_insert(self.groups.len());
        if index == self.groups.len() {
            let areas = vec![0.0; rates.len()];
            self.groups.push(RateGroup { rates, areas, required_size: None });
        }
        self.by_inputs.insert(inputs, index);
        index
    }
}
