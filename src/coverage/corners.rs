//! The corners of Ā: places where the cutter touches two walls and can go no further.

use super::site::{Path, Walls};
use super::touches::{Mark, Run, Touch};
use crate::geometry::tolerance::FIT;
use crate::geometry::{Circle, Contour, Point};

/// Where one run ends and another starts.
#[derive(Clone, Copy, Debug)]
pub struct Corner {
    /// The run that ends here, and its last contact.
    pub ending: (usize, Mark),
    /// The run that starts here, and its first contact.
    pub starting: (usize, Mark),
    /// The cutter as it sits there.
    pub cutter: Circle,
}

/// Pairs each run's end with a start. The runs are for radius `loose`; each corner is then moved
/// to where the true `radius` sits. `None` if the ends do not pair up.
pub fn of(walls: &Walls, runs: &[Run], loose: f64, radius: f64) -> Option<Vec<Corner>> {
    // No wall is likely to run square to this, so points in a row still sort apart.
    const SKEW: Point = Point::new(0.814_723_686_393_179, 0.579_849_389_789_473);
    let open = || runs.iter().enumerate().filter(|(_, run)| !run.is_loop);
    let mut starts: Vec<_> =
        open().map(|(i, run)| (run.first().start().centre(walls, loose), Some(i))).collect();
    starts.sort_by(|a, b| a.0.dot(SKEW).total_cmp(&b.0.dot(SKEW)));
    let mut ends: Vec<_> =
        open().map(|(i, run)| (run.last().end().centre(walls, loose), i)).collect();

    let mut corners = Vec::with_capacity(ends.len());
    // Clear pairs go first, so that a rough one cannot take another's partner.
    for within in [1e-4, 1e-2, 0.3, 3.0, 30.0].map(|share| share * FIT) {
        ends.retain(|&(at, ending)| {
            let first = starts.partition_point(|start| start.0.dot(SKEW) < at.dot(SKEW) - within);
            let near = starts[first..]
                .iter_mut()
                .take_while(|start| start.0.dot(SKEW) <= at.dot(SKEW) + within);
            let free = near.filter(|start| start.1.is_some() && start.0.distance(at) <= within);
            let nearest =
                free.min_by(|a, b| a.0.distance_squared(at).total_cmp(&b.0.distance_squared(at)));
            let Some(starting) = nearest.and_then(|start| start.1.take()) else { return true };
            let (end, start) = (runs[ending].last().end(), runs[starting].first().start());
            let cutter = Circle { centre: at, radius: loose };
            corners.push(Corner { ending: (ending, end), starting: (starting, start), cutter });
            false
        });
    }
    ends.is_empty().then(|| all_tightened(walls, runs, corners, radius))
}

/// A run that has no length left at the true radius is touched only thanks to the play. Its
/// corners stay loose, since tight ones would have passed each other.
fn all_tightened(walls: &Walls, runs: &[Run], loose: Vec<Corner>, radius: f64) -> Vec<Corner> {
    let tight = |corner: &Corner| {
        let (ending, starting) = (corner.ending.0, corner.starting.0);
        let (end, start, cutter) = tightened(
            walls,
            &runs[ending],
            &runs[starting],
            radius,
            radius - corner.cutter.radius,
        )?;
        Some(Corner { ending: (ending, end), starting: (starting, start), cutter })
    };
    let tight: Vec<_> = loose.iter().map(|corner| tight(corner).unwrap_or(*corner)).collect();
    let mut left = vec![0.0; runs.len()];
    for Corner { ending, starting, .. } in &tight {
        left[ending.0] += runs[ending.0].length_to(walls, ending.1, true, radius);
        left[starting.0] -= runs[starting.0].length_to(walls, starting.1, false, radius);
    }
    let has_room =
        |corner: &Corner| left[corner.ending.0].min(left[corner.starting.0]) > -FIT / 100.0;
    tight
        .into_iter()
        .zip(loose)
        .map(|(tight, loose)| if has_room(&tight) { tight } else { loose })
        .collect()
}

/// The corner for the true radius, if the cutter still rests on the same two runs.
fn tightened(
    walls: &Walls,
    ending: &Run,
    starting: &Run,
    radius: f64,
    play: f64,
) -> Option<(Mark, Mark, Circle)> {
    // In a narrow taper the play lets the cutter in a long way, past several joints in the walls.
    const MOST_JOINTS: usize = 16;
    let (mut lasts, mut firsts) = (ending.touches.iter().rev(), starting.touches.iter());
    let (mut last, mut first) = (lasts.next()?, firsts.next()?);
    for _ in 0..MOST_JOINTS {
        let paths = [last, first].map(|touch| walls.sites[touch.site].path);
        let [along_last, along_first] = paths.map(|path| path.offset(radius));
        // A cutter that fills an arc of the wall rests on all of it, so no contact can be solved for.
        let is_filled = |path: Path, along: Path| along.half <= 1e-7 * path.half;
        if is_filled(paths[0], along_last) || is_filled(paths[1], along_first) {
            return None;
        }
        let end = along_last.within(paths[1].left_of_offset(radius)?).rising_root()?;
        let centre = along_last.point(end);
        let start = along_first.parameter(centre);
        // How far each contact has slid back beyond its touch, and on beyond it.
        let beyond = |touch: &Touch, v: f64, half: f64| {
            (v - v.clamp(touch.from, touch.to)) * half / (3.0 * play)
        };
        let (back, on) = (
            beyond(last, end, along_last.half.max(paths[0].half)),
            beyond(first, start, along_first.half.max(paths[1].half)),
        );
        if back.abs() <= 1.0 && on.abs() <= 1.0 {
            let mark = |touch: &Touch, v: f64| Mark { site: touch.site, v: v.clamp(-1.0, 1.0) };
            let rests = (paths[1].point(start).distance(centre) - radius).abs() <= 3.0 * play;
            return rests.then(|| (mark(last, end), mark(first, start), Circle { centre, radius }));
        } else if back < -1.0 && -back >= on {
            last = lasts.next()?;
        } else if on > 1.0 {
            first = firsts.next()?;
        } else {
            return None;
        }
    }
    None
}

/// The paths of the cutter's centre, joined at the corners into contours.
pub fn outline(walls: &Walls, runs: &[Run], corners: &[Corner], radius: f64) -> Vec<Contour> {
    let mut next: Vec<_> = (0..runs.len()).map(Some).collect();
    for corner in corners.iter() {
        next[corner.ending.0] = Some(corner.starting.0);
    }
    let mut contours = Vec::new();
    for mut run in 0..runs.len() {
        let mut chain = Vec::new();
        while let Some(following) = next[run].take() {
            chain.extend(
                runs[run]
                    .touches
                    .iter()
                    .map(|t| walls.sites[t.site].path.offset(radius).between(t.from, t.to)),
            );
            run = following;
        }
        contours.extend(Some(Contour::closing(&chain)).filter(|contour| !contour.is_empty()));
    }
    contours
}
