//! The preset sizes that the list lacks, and that would help this batch most.

use std::sync::Arc;

use rayon::prelude::*;

use super::Answer;
use crate::cutter::{Cutter, Preset, ToolKind};
use crate::plan::{Settings, TimeModel};
use crate::text::Unit;

/// What one more end mill would do, on its own.
#[derive(Clone, Debug)]
pub struct Purchase {
    pub cutter: Cutter,
    /// In minutes. Negative if it is for the metal that it adds.
    pub saving: f64,
    /// The mm³ of all pieces that could be removed with it, and cannot be now.
    pub volume: f64,
}

impl Purchase {
    /// A few that save time, and then a few that remove more. Paths would take too long, so the
    /// feeds model stands in for them.
    pub fn best(answer: &Answer) -> Vec<Self> {
        const MOST: usize = 3;
        let model = if answer.settings.model == TimeModel::Area {
            TimeModel::Area
        } else {
            TimeModel::Feeds
        };
        let settings = Settings { model, magazine: None, ..answer.settings.clone() };
        let Ok(now) = Answer::new(answer.batch.clone(), settings.clone()) else {
            return Vec::new();
        };
        let left = |answer: &Answer| -> f64 {
            answer
                .batch
                .included()
                .map(|(id, part)| f64::from(part.entry.quantity) * answer.accounts[id].unmade())
                .sum()
        };
        let tried = |cutter: Cutter| {
            let with =
                Answer::new(Arc::new(answer.batch.with_cutter(cutter.clone())), settings.clone())
                    .ok()?;
            let is_it = |own: &Cutter| *own == cutter;
            let is_used = with.plan.cutters().into_iter().any(|id| is_it(&with.batch.cutters[id]));
            is_used.then(|| Self {
                saving: now.tools.whole.total_time - with.tools.whole.total_time,
                volume: left(&now) - left(&with),
                cutter,
            })
        };
        let all: Vec<_> =
            lacking(&answer.batch.cutters.raw).into_par_iter().filter_map(tried).collect();
        let (mut quicker, mut fuller): (Vec<_>, Vec<_>) =
            all.into_iter().partition(|one| one.saving > 0.005 * now.tools.whole.total_time);
        quicker.sort_by(|a, b| b.saving.total_cmp(&a.saving));
        fuller.retain(|one| one.volume > (0.05 * left(&now)).max(1.0));
        fuller.sort_by(|a, b| b.volume.total_cmp(&a.volume));
        quicker.into_iter().take(MOST).chain(fuller.into_iter().take(MOST - 1)).collect()
    }
}

/// From the preset in the list's own unit: those for which it has no flat end mill as long.
fn lacking(cutters: &[Cutter]) -> Vec<Cutter> {
    let is_whole = |count: f64| (count - count.round()).abs() < 0.01;
    let inch_sizes =
        cutters.iter().filter(|cutter| is_whole(Unit::Inch.of_mm(cutter.diameter) * 32.0)).count();
    let mut preset =
        if 2 * inch_sizes > cutters.len() { Preset::Inch } else { Preset::Metric }.cutters();
    preset.retain(|new| {
        let is_as_good = |own: &Cutter| {
            own.form == ToolKind::Flat
                && (own.diameter / new.diameter - 1.0).abs() < 0.02
                && own.reaches(new.reach.unwrap_or(0.0))
        };
        !cutters.iter().any(is_as_good)
    });
    preset
}
