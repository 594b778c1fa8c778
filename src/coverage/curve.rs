//! Coverable area as a function of the diameter.

use std::sync::atomic::{AtomicBool, Ordering};

use rayon::prelude::*;

use super::Reach;
use super::site::Walls;
use crate::geometry::tolerance::{FIT, PLAY};
use crate::part::{Level, Part};

/// Coverable area for every diameter from 0 up to a limit.
#[derive(Clone, Debug, Default)]
pub struct AreaCurve {
    /// Diameter and area, close enough together to join by lines. A jump, where a cutter stops
    /// entering a slot, a neck or a bore, has two at exactly that width.
    pub points: Vec<(f64, f64)>,
}

/// The diameter is found to within this before it is rounded to the fit tolerance.
pub(super) const NARROWED: f64 = FIT / 8.0;

impl AreaCurve {
    /// The curve of each slab of a part; `None` once `stop` is set.
    pub fn of(part: &Part, largest: f64, stop: &AtomicBool) -> Option<Vec<Self>> {
        let curve =
            |level: &Level| (!stop.load(Ordering::Relaxed)).then(|| Self::new(level, largest));
        part.levels.par_iter().map(curve).collect()
    }

    fn new(level: &Level, largest: f64) -> Self {
        const STEPS: u32 = 12;
        let walls = Walls::new(&level.void);
        let sample = |diameter: f64| (diameter, Reach::within(&walls, diameter).cover(level).area);
        // A bend or a jump smaller than this does not show on a chart.
        let visible = (1e-3 * level.area).clamp(0.05, 2.0);
        let mut curve = Self { points: vec![(0.0, level.area)] };
        // Uneven steps keep the halving off round sizes.
        let mut pending: Vec<_> = (1..=STEPS)
            .rev()
            .map(|i| sample(largest * (f64::from(i) / f64::from(STEPS)).powf(1.1)))
            .collect();
        while let (Some(&from), Some(&to)) = (curve.points.last(), pending.last()) {
            let (width, lost) = (to.0 - from.0, from.1 - to.1);
            if lost > visible && width > NARROWED {
                let middle = sample(from.0.midpoint(to.0));
                // Two jumps of one size, either side of the middle, would pass for a slope.
                let straight = |point: (f64, f64)| {
                    (from.1 - lost * (point.0 - from.0) / width - point.1).abs() < visible / 4.0
                };
                if !(straight(middle) && straight(sample(from.0 + 0.19 * width))) {
                    pending.push(middle);
                    continue;
                }
            } else if lost > visible {
                let diameter = rounded(from.0.midpoint(to.0) - 2.0 * PLAY);
                curve.points.retain(|point| point.0 < diameter);
                curve.points.extend([(diameter, from.1), (diameter, to.1)]);
            }
            curve.points.extend(pending.pop());
        }
        curve
    }

    /// The sum of curves, each times its count.
    pub fn sum<'a>(curves: impl Iterator<Item = (&'a Self, f64)>) -> Self {
        // At each diameter: the step in the area, and the change in its slope.
        let mut changes: Vec<(f64, f64, f64)> = Vec::new();
        let mut area = 0.0;
        for (curve, count) in curves {
            area += count * curve.area_at(0.0);
            for pair in curve.points.windows(2) {
                let (width, rise) = (pair[1].0 - pair[0].0, count * (pair[1].1 - pair[0].1));
                match width > 0.0 {
                    true => changes
                        .extend([(pair[0].0, 0.0, rise / width), (pair[1].0, 0.0, -rise / width)]),
                    false => changes.push((pair[0].0, rise, 0.0)),
                }
            }
        }
        changes.sort_by(|a, b| a.0.total_cmp(&b.0));
        let spacing = changes.last().map_or(0.0, |last| last.0 / 500.0);
        let (mut points, mut at, mut slope) = (vec![(0.0, area)], 0.0, 0.0);
        let mut groups = changes.chunk_by(|a, b| a.0 == b.0).peekable();
        while let Some(group) = groups.next() {
            area += slope * (group[0].0 - at);
            at = group[0].0;
            let step: f64 = group.iter().map(|change| change.1).sum();
            slope += group.iter().map(|change| change.2).sum::<f64>();
            if step != 0.0 || groups.peek().is_none() || at > points[points.len() - 1].0 + spacing {
                points.push((at, area));
                area += step;
                if step != 0.0 {
                    points.push((at, area));
                }
            }
        }
        Self { points }
    }

    /// The area at a diameter. At a jump it is the greater, since an exact fit fits.
    pub fn area_at(&self, diameter: f64) -> f64 {
        let after = self.points.partition_point(|point| point.0 < diameter);
        match (after.checked_sub(1).map(|i| self.points[i]), self.points.get(after)) {
            (Some(a), Some(b)) => a.1 + (b.1 - a.1) * (diameter - a.0) / (b.0 - a.0),
            (before, after) => before.or(after.copied()).map_or(0.0, |point| point.1),
        }
    }
}

pub(super) fn rounded(diameter: f64) -> f64 {
    (diameter / FIT).round() / FIT.recip()
}
