//! Seeded random batches, with their times computed band by band from the definitions.

use fastrand::Rng;

use crate::cutter::*;
use crate::plan::*;

pub struct Case {
    pub cutters: ByCutter<Cutter>,
    pub demands: oxc_index::IndexVec<DemandId, Demand>,
    pub settings: Settings,
}

fn between(rng: &mut Rng, low: f64, high: f64) -> f64 {
    low + (high - low) * rng.f64()
}

fn sometimes(rng: &mut Rng, on: bool, low: f64, high: f64) -> Option<f64> {
    (on && rng.u8(..4) > 0).then(|| between(rng, low, high))
}

impl Case {
    /// Each of the low seven bits of the seed turns on one model or limit.
    pub fn new(seed: u64, cutters: usize, demands: usize) -> Self {
        let rng = &mut Rng::with_seed(seed);
        let [reach, feeds, own_feeds, wear, magazine, loading, forced] =
            std::array::from_fn(|bit| seed >> bit & 1 == 1);
        let cutter = |_| {
            let diameter = f64::from(rng.u32(1..=12)) * 2.0;
            let choices = [Choice::ForcedIn, Choice::ForcedOut];
            Cutter {
                reach: sometimes(rng, reach, 5.0, 15.0 + 2.0 * diameter),
                flute_length: sometimes(rng, reach, 4.0, 30.0),
                feeds: Feeds { feed: sometimes(rng, own_feeds, 200.0, 2000.0), ..Feeds::default() },
                tool_life: sometimes(rng, wear && own_feeds, 5.0, 100.0),
                loading_time: sometimes(rng, loading, 0.0, 20.0),
                loaded: loading && rng.u8(..4) == 0,
                choice: *choices.get(rng.usize(..7)).filter(|_| forced).unwrap_or(&Choice::Free),
                ..Cutter::new(diameter)
            }
        };
        let mut cutters: Vec<Cutter> = (0..cutters).map(cutter).collect();
        cutters.sort_by(|a, b| b.diameter.total_cmp(&a.diameter));
        let demands = (0..demands).map(|index| demand(rng, index % 3, &cutters)).collect();
        let settings = Settings {
            loading_time: [0.0, 0.5, 3.0, 10.0][rng.usize(..4)],
            finish_allowance: [0.0, 0.05, 0.05, 300.0][rng.usize(..4)],
            magazine: magazine.then(|| rng.usize(1..5)),
            model: if feeds { TimeModel::Feeds } else { TimeModel::Area },
            machining: Machining { tool_life: wear.then_some(20.0), ..Machining::default() },
            ..Settings::default()
        };
        Self { cutters: cutters.into(), demands, settings }
    }

    pub fn problem(&self) -> Problem<'_> {
        Problem { cutters: &self.cutters, demands: &self.demands, settings: &self.settings }
    }

    /// The total time of a set, or `None` if it breaks a limit or does not finish.
    pub fn time(&self, set: &[CutterId]) -> Option<f64> {
        let Self { cutters, demands, settings } = self;
        let obeys = cutters.iter_enumerated().all(|(j, cutter)| match cutter.choice {
            Choice::Free => true,
            choice => set.contains(&j) == (choice == Choice::ForcedIn),
        });
        if !obeys || settings.magazine.is_some_and(|slots| set.len() > slots) {
            return None;
        }
        let mut cutting = oxc_index::index_vec![0.0; cutters.len()];
        for demand in demands {
            let length = |j: CutterId| cutters[j].reach.or(cutters[j].flute_length).unwrap_or(1e9);
            let reaches = |j: CutterId| length(j) + 0.001 >= demand.floor_depth;
            let rate =
                |j: CutterId| rate_calculation(&cutters[j], settings, demand.cut_height()).rate();
            let (mut previous, mut rest) = (0.0, 0.0);
            for &area in &demand.coverable {
                let covers = |&j: &CutterId| reaches(j) && demand.coverable[j] >= area;
                let mut capable = cutters.indices().filter(covers);
                match set
                    .iter()
                    .copied()
                    .filter(covers)
                    .min_by(|&a, &b| rate(a).total_cmp(&rate(b)))
                {
                    Some(j) => {
                        cutting[j] += f64::from(demand.quantity) * (area - previous) * rate(j)
                    }
                    None if capable.any(|j| cutters[j].choice != Choice::ForcedOut) => {
                        rest += area - previous;
                    }
                    None => {}
                }
                previous = area;
            }
            if rest > settings.finish_allowance {
                return None;
            }
        }
        // A sharp floor needs a flat end mill that is small enough, or else one of the smallest size.
        for demand in demands.iter().filter(|demand| demand.floor_corner_radius == 0.0) {
            let works =
                |&j: &CutterId| cutters[j].is_available() && cutters[j].reaches(demand.floor_depth);
            let most = cutters.indices().rfind(works).map_or(0.0, |j| demand.coverable[j]);
            let flat =
                || cutters.indices().filter(works).filter(|&j| cutters[j].kind == ToolKind::Flat);
            let size = flat().next_back().map(|j| cutters[j].diameter);
            let finishes = |j: CutterId| {
                most - demand.coverable[j] <= settings.finish_allowance
                    || Some(cutters[j].diameter) == size
            };
            if most > settings.finish_allowance
                && size.is_some()
                && !flat().any(|j| set.contains(&j) && finishes(j))
            {
                return None;
            }
        }
        let time_of = |&j: &CutterId| {
            let life = cutters[j].tool_life.or(settings.machining.tool_life);
            let life = life.filter(|_| settings.model == TimeModel::Feeds).unwrap_or(f64::INFINITY);
            let copies = (cutting[j] / life).ceil().max(1.0) - f64::from(cutters[j].loaded);
            cutting[j] + copies * cutters[j].loading_time.unwrap_or(settings.loading_time)
        };
        Some(set.iter().map(time_of).sum())
    }

    /// The least time of all subsets.
    pub fn best_time(&self) -> Option<f64> {
        let count = self.cutters.len();
        let subset = |bits: u32| {
            self.cutters.indices().filter(|j| bits >> j.index() & 1 == 1).collect::<Vec<_>>()
        };
        (0..1 << count).filter_map(|bits| self.time(&subset(bits))).min_by(f64::total_cmp)
    }
}

fn demand(rng: &mut Rng, part: usize, cutters: &[Cutter]) -> Demand {
    let (mut area, mut diameter) = (0.0, f64::INFINITY);
    let mut coverable = Vec::new();
    for cutter in cutters {
        if cutter.diameter < diameter {
            area += [0.0, 0.0, 0.04, 200.0, 4000.0][rng.usize(..5)] * rng.f64();
        }
        diameter = cutter.diameter;
        coverable.push(area);
    }
    let floor_depth = f64::from(rng.u32(1..30));
    let top_depth = floor_depth * f64::from(rng.u32(0..3)) / 4.0;
    Demand::upright(part, rng.u32(1..8), [top_depth, floor_depth], coverable)
}
