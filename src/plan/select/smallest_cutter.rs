//! Explains why a set needs its smallest cutter, and what a change to the parts would save.

use crate::cutter::Cutter;
use crate::plan::{CutterId, Demand, DemandId, Problem, Settings, WallRest};
use crate::tuning::selection::{
    MAX_CORNER_RADII_OFFERED, MAX_CORNER_RADII_TRIED, MIN_CORNER_RADIUS_SAVING,
};

/// A level that cannot be finished with cutters larger than the set's smallest.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LimitingLevel {
    pub demand: DemandId,
    /// The rest material that the larger cutters would leave on one piece, in mm².
    pub area: f64,
    /// No cutter of the next larger size reaches its floor, so widening it would not help.
    pub too_deep: bool,
}

/// Why a set has its smallest cutter.
#[derive(Clone, Debug, PartialEq)]
pub struct SmallestCutterReason {
    /// The smallest selected cutter.
    pub smallest: CutterId,
    /// The longest available cutter of the next larger size.
    pub next_larger: CutterId,
    /// The levels that require the smallest cutter, largest area first. Empty if the cutter is
    /// selected only because it is fast, loaded or forced in.
    pub limiting_levels: Vec<LimitingLevel>,
    /// The minutes saved if those levels were widened, so that the next size could finish them.
    pub saving: f64,
    /// The savings if sharp inside corners could keep a radius, smallest radius first.
    pub corner_radius_savings: Vec<CornerRadiusSaving>,
}

/// A radius that sharp inside corners could be allowed to keep, and the time that this would save.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CornerRadiusSaving {
    /// In mm.
    pub radius: f64,
    /// In minutes.
    pub saving: f64,
}

/// Explains the smallest cutter of a best set, which takes `total_time`. `best_time` gives the
/// minutes of the best plan for a changed problem.
///
/// Returns `None` if the set is empty, or no available cutter is larger.
pub fn explain_smallest_cutter(
    problem: &Problem,
    set: &[CutterId],
    total_time: f64,
    best_time: &dyn Fn(&Problem) -> Option<f64>,
) -> Option<SmallestCutterReason> {
    let cutters = problem.cutters;
    let smallest = *set.last()?;
    let is_larger =
        |cutter: &Cutter| cutter.is_available() && cutter.diameter > cutters[smallest].diameter;
    let next_diameter = cutters.iter().rfind(|cutter| is_larger(cutter))?.diameter;
    let next = longest_of_size(problem, next_diameter)?;
    let first_of_next_size = cutters.raw.partition_point(|cutter| cutter.diameter > next_diameter);

    let mut limiting = Vec::new();
    let mut widened = problem.demands.clone();
    for ((id, demand), size) in widened.iter_mut_enumerated().zip(problem.required_sizes()) {
        let Some(required_size) = size.filter(|_| demand.quantity > 0) else { continue };
        let mut small_enough = cutters.indices().filter(|&j| j >= required_size);
        if small_enough.any(|j| is_larger(&cutters[j]) && problem.reaches(j, demand)) {
            continue;
        }
        let removable = problem.removable_area(demand, Cutter::is_available);
        let area = removable - problem.removable_area(demand, is_larger);
        let too_deep = !problem.reaches(next, demand);
        limiting.push(LimitingLevel { demand: id, area, too_deep });
        if !too_deep {
            widen(demand, first_of_next_size, removable);
        }
    }
    limiting.sort_by(|a, b| b.area.total_cmp(&a.area));
    let saving = if limiting.iter().all(|level| level.too_deep) {
        0.0
    } else {
        total_time - best_time(&Problem { demands: &widened, ..*problem })?
    };
    Some(SmallestCutterReason {
        smallest,
        next_larger: next,
        limiting_levels: limiting,
        saving,
        corner_radius_savings: corner_radius_savings(problem, smallest, total_time, best_time),
    })
}

fn longest_of_size(problem: &Problem, diameter: f64) -> Option<CutterId> {
    let cutters = problem.cutters.iter_enumerated();
    cutters
        .filter(|(_, cutter)| cutter.diameter == diameter && cutter.is_available())
        .map(|(id, cutter)| (id, cutter.depth_limit().unwrap_or(f64::INFINITY)))
        .max_by(|a, b| a.1.total_cmp(&b.1))
        .map(|(id, _)| id)
}

/// Changes a demand so that every cutter from the index `first` on covers `area` and finishes it.
fn widen(demand: &mut Demand, first: usize, area: f64) {
    demand.coverable.raw[first..].fill(area);
    for rest in
        demand.wall_rest.iter_mut().skip(first).chain(demand.wall_rest_below.iter_mut().skip(first))
    {
        *rest = WallRest::default();
    }
}

/// The first few corner radii that save time, each more than the one before.
fn corner_radius_savings(
    problem: &Problem,
    smallest: CutterId,
    total_time: f64,
    best_time: &dyn Fn(&Problem) -> Option<f64>,
) -> Vec<CornerRadiusSaving> {
    let mut wall_rests = problem.demands.iter().flat_map(|demand| &demand.wall_rest);
    if !wall_rests.any(|rest| rest.in_corners > 0.0) {
        return Vec::new();
    }
    let current_radius = problem.cutters[smallest].radius().max(problem.settings.corner_radius);
    let available = problem.cutters.iter().rev().filter(|cutter| cutter.is_available());
    let mut radii: Vec<_> =
        available.map(Cutter::radius).filter(|&radius| radius > current_radius).collect();
    radii.dedup();
    let mut savings: Vec<CornerRadiusSaving> = Vec::new();
    for radius in radii.into_iter().take(MAX_CORNER_RADII_TRIED) {
        let settings = Settings { corner_radius: radius, ..problem.settings.clone() };
        let Some(time) = best_time(&Problem { settings: &settings, ..*problem }) else { continue };
        let saving = total_time - time;
        if saving > savings.last().map_or(0.0, |last| last.saving) + MIN_CORNER_RADIUS_SAVING {
            savings.push(CornerRadiusSaving { radius, saving });
        }
        if savings.len() == MAX_CORNER_RADII_OFFERED {
            break;
        }
    }
    savings
}
