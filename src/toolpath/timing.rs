//! How long moves take on a machine that has to accelerate, and looks ahead.

use std::ops::{AddAssign, Mul};

use super::{Machine, Motion, Move};
use crate::geometry::Point3;

/// Where a cutter's minutes go.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct TimeBreakdown {
    /// At the full feed.
    pub cutting: f64,
    pub slotting: f64,
    pub entering: f64,
    pub rapids: f64,
    /// What speeding up and slowing down add to those four.
    pub accelerating: f64,
    pub changing: f64,
}

impl TimeBreakdown {
    pub fn of(moves: &[Move], machine: &Machine) -> Self {
        let mut sum = Self::default();
        for one in Self::of_each(moves, machine) {
            sum += one;
        }
        sum
    }

    /// The minutes of each move.
    pub fn of_each(moves: &[Move], machine: &Machine) -> impl Iterator<Item = Self> {
        moves.iter().zip(with_speeds(moves, machine)).map(|(one, run)| {
            let steady = run.length / one.feed;
            let mut time = Self { accelerating: run.minutes(machine) - steady, ..Self::default() };
            match one.motion {
                Motion::Cut => time.cutting = steady,
                Motion::Slot => time.slotting = steady,
                Motion::Entry => time.entering = steady,
                Motion::Rapid => time.rapids = steady,
            }
            time
        })
    }

    pub fn total(&self) -> f64 {
        self.cutting
            + self.slotting
            + self.entering
            + self.rapids
            + self.accelerating
            + self.changing
    }
}

impl AddAssign for TimeBreakdown {
    fn add_assign(&mut self, other: Self) {
        self.cutting += other.cutting;
        self.slotting += other.slotting;
        self.entering += other.entering;
        self.rapids += other.rapids;
        self.accelerating += other.accelerating;
        self.changing += other.changing;
    }
}

impl Mul<f64> for TimeBreakdown {
    type Output = Self;

    fn mul(self, times: f64) -> Self {
        Self {
            cutting: times * self.cutting,
            slotting: times * self.slotting,
            entering: times * self.entering,
            rapids: times * self.rapids,
            accelerating: times * self.accelerating,
            changing: times * self.changing,
        }
    }
}

/// The minutes of each move.
pub fn durations(moves: &[Move], machine: &Machine) -> Vec<f64> {
    with_speeds(moves, machine).iter().map(|run| run.minutes(machine)).collect()
}

/// One move. Speeds are in mm/s and squared, since squares change evenly with distance.
#[derive(Clone, Copy)]
struct Run {
    length: f64,
    first: f64,
    most: f64,
    last: f64,
}

impl Run {
    fn minutes(&self, machine: &Machine) -> f64 {
        let (rate, Self { length, first, most, last }) = (machine.acceleration, *self);
        let peak = most.min(rate * length + (first + last) / 2.0);
        let changing = (2.0 * peak.sqrt() - first.sqrt() - last.sqrt()) / rate;
        let steady = (length - (2.0 * peak - first - last) / (2.0 * rate)).max(0.0) / peak.sqrt();
        (changing + steady) / 60.0
    }
}

fn with_speeds(moves: &[Move], machine: &Machine) -> Vec<Run> {
    /// A control rounds tighter arcs than this as it rounds corners, in mm.
    const TIGHTEST: f64 = 0.5;
    let rate = machine.acceleration;
    let mut runs: Vec<Run> = Vec::with_capacity(moves.len());
    let mut heading = Point3::ZERO;
    for one in moves {
        let (flat, drop) = (one.path.length(), one.to_depth - one.from_depth);
        let length = (flat * flat + drop * drop).sqrt();
        let (leaving, arriving) = one.path.tangents();
        let [leaving, arriving] = [leaving, arriving].map(|way| (way * flat).extend(drop) / length);
        let bend = one.path.circle().map_or(f64::INFINITY, |arc| rate * arc.radius.max(TIGHTEST));
        let most = (one.feed / 60.0).powi(2).min(bend);
        // The corner is taken on the arc that strays from it by the tolerance.
        let cosine = ((1.0 + heading.dot(leaving)) / 2.0).clamp(0.0, 1.0 - 1e-12).sqrt();
        let corner = rate * machine.corner_tolerance.max(1e-6) * cosine / (1.0 - cosine);
        let first = runs.last().map_or(0.0, |before| {
            corner.min(most).min(before.most).min(before.first + 2.0 * rate * before.length)
        });
        runs.push(Run { length, first, most, last: 0.0 });
        heading = arriving;
    }
    let mut next = 0.0;
    for run in runs.iter_mut().rev() {
        run.last = next;
        run.first = run.first.min(next + 2.0 * rate * run.length);
        next = run.first;
    }
    runs
}
