//! The corners of Ā: places where the cutter touches two walls and can go no further.

use super::site::Walls;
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
            let (last, first) = (runs[ending].last(), runs[starting].first());
            let loosely = (last.end(), first.start(), Circle { centre: at, radius: loose });
            let (end, start, cutter) =
                tightened(walls, last, first, radius, radius - loose).unwrap_or(loosely);
            corners.push(Corner { ending: (ending, end), starting: (starting, start), cutter });
            false
        });
    }
    ends.is_empty().then_some(corners)
}

/// The corner for the true radius, if the cutter still rests on the same two stretches.
fn tightened(
    walls: &Walls,
    last: &Touch,
    first: &Touch,
    radius: f64,
    play: f64,
) -> Option<(Mark, Mark, Circle)> {
    let (ending, starting) = (walls.sites[last.site].path, walls.sites[first.site].path);
    let (along_ending, along_starting) = (ending.offset(radius), starting.offset(radius));
    if along_ending.half <= 0.0 || last.site == first.site {
        return None;
    }
    let (low, high) = along_ending.within(starting.left_of_offset(radius)?).roots()?;
    let end = if (low - last.to).abs() < (high - last.to).abs() { low } else { high };
    let centre = along_ending.point(end);
    let start = along_starting.parameter(centre);
    // A contact right at a joint may slide a hair past it.
    let stays = |touch: &Touch, v: f64, half: f64| {
        (v - v.clamp(touch.from, touch.to)).abs() * half <= 3.0 * play
    };
    let mark = |touch: &Touch, v: f64| Mark { site: touch.site, v: v.clamp(-1.0, 1.0) };
    (stays(last, end, along_ending.half.max(ending.half))
        && stays(first, start, along_starting.half.max(starting.half)))
    .then(|| (mark(last, end), mark(first, start), Circle { centre, radius }))
}

/// The paths of the cutter's centre, joined at the corners into contours.
pub fn outline(walls: &Walls, runs: &[Run], corners: &[Corner], radius: f64) -> Vec<Contour> {
    let mut next: Vec<_> = (0..runs.len()).map(Some).collect();
    corners.iter().for_each(|corner| next[corner.ending.0] = Some(corner.starting.0));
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
        contours.extend(Some(Contour::closing(&chain)).filter(|contour| !contour.0.is_empty()));
    }
    contours
}
