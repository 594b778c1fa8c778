//! Explains why a set has its smallest cutter, and what doing without it would save.

use crate::cutter::Cutter;
use crate::plan::{CutterId, DemandId, Kept, Problem, Settings, select};

/// A feature that cannot be finished with cutters larger than the plan's smallest.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Forcer {
    pub demand: DemandId,
    /// The area in mm² that one piece would keep.
    pub area: f64,
    /// No cutter of the next size reaches its floor, so opening it up would not help.
    pub too_deep: bool,
}

/// Why the plan's smallest cutter is there.
#[derive(Clone, Debug, PartialEq)]
pub struct Forcing {
    /// The smallest selected cutter.
    pub smallest: CutterId,
    /// The longest available cutter of the next larger size.
    pub next: CutterId,
    /// Largest area first. Empty if the cutter is there only because it is fast, loaded or forced in.
    pub demands: Vec<Forcer>,
    /// Minutes saved if the next size could remove all that those features need removed.
    pub saving: f64,
    /// What letting sharp corners keep a radius would save, from the least radius up.
    pub roundings: Vec<Rounding>,
}

/// A radius for sharp inside corners to keep.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rounding {
    /// In mm.
    pub radius: f64,
    /// In minutes.
    pub saving: f64,
}

/// Explains the smallest cutter of a best set, which takes `total_time` to load and to rough.
/// `None` if it has none, or no size is larger.
pub fn forcing(problem: &Problem, set: &[CutterId], total_time: f64) -> Option<Forcing> {
    let cutters = problem.cutters;
    let smallest = *set.last()?;
    let is_larger = |c: &Cutter| c.is_available() && c.diameter > cutters[smallest].diameter;
    let size = cutters.iter().rfind(|cutter| is_larger(cutter))?.diameter;
    let length = |j: CutterId| cutters[j].depth_limit().unwrap_or(f64::INFINITY);
    let next = cutters
        .indices()
        .filter(|&j| cutters[j].diameter == size && cutters[j].is_available())
        .max_by(|&a, &b| length(a).total_cmp(&length(b)))?;
    let first_of_size = cutters.raw.partition_point(|cutter| cutter.diameter > size);

    let mut demands = Vec::new();
    let mut opened = problem.demands.clone();
    for ((index, demand), finisher) in opened.iter_mut_enumerated().zip(problem.finishers()) {
        let Some(finisher) = finisher.filter(|_| demand.quantity > 0) else { continue };
        if cutters
            .indices()
            .any(|j| j >= finisher && is_larger(&cutters[j]) && problem.reaches(j, demand))
        {
            continue;
        }
        let removable = problem.removable(demand, Cutter::is_available);
        let area = removable - problem.removable(demand, is_larger);
        let too_deep = !problem.reaches(next, demand);
        demands.push(Forcer { demand: index, area, too_deep });
        if !too_deep {
            demand.coverable.raw[first_of_size..].fill(removable);
            for kept in [&mut demand.kept, &mut demand.kept_below] {
                kept.iter_mut().skip(first_of_size).for_each(|kept| *kept = Kept::default());
            }
        }
    }
    demands.sort_by(|a, b| b.area.total_cmp(&a.area));
    let saving = if demands.iter().all(|forcer| forcer.too_deep) {
        0.0
    } else {
        total_time - select(&Problem { demands: &opened, ..*problem }).ok()?.total_time()
    };
    Some(Forcing {
        smallest,
        next,
        demands,
        saving,
        roundings: roundings(problem, smallest, total_time),
    })
}

/// The first few corner radii that save time, each more than the one before.
fn roundings(problem: &Problem, smallest: CutterId, total_time: f64) -> Vec<Rounding> {
    const MOST: usize = 3;
    const MOST_TRIED: usize = 8;
    let has_corners =
        problem.demands.iter().flat_map(|d| &d.kept).any(|kept| kept.in_corners > 0.0);
    if !has_corners {
        return Vec::new();
    }
    let floor = problem.cutters[smallest].radius().max(problem.settings.corner_radius);
    let available = problem.cutters.iter().rev().filter(|cutter| cutter.is_available());
    let mut radii: Vec<_> =
        available.map(Cutter::radius).filter(|&radius| radius > floor).collect();
    radii.dedup();
    let mut found: Vec<Rounding> = Vec::new();
    for radius in radii.into_iter().take(MOST_TRIED) {
        let settings = Settings { corner_radius: radius, ..problem.settings.clone() };
        let Ok(rounded) = select(&Problem { settings: &settings, ..*problem }) else { continue };
        let saving = total_time - rounded.total_time();
        if saving > found.last().map_or(0.0, |before| before.saving) + 0.05 {
            found.push(Rounding { radius, saving });
        }
        if found.len() == MOST {
            break;
        }
    }
    found
}
