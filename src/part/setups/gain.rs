//! What further setups would remove, as rays through the facets estimate it.

use crate::geometry::Point3;
use crate::solid::{Facets, Frame};

/// Up to three of the six sides, each with the mm³ that it would add to those before it.
pub fn of_more_sides(facets: &Facets, first: &Frame, others: &[Point3]) -> Vec<(Point3, f64)> {
    const LEAST: f64 = 10.0;
    let (points, mut volumes): (Vec<_>, Vec<_>) =
        facets.undercut_samples(first).into_iter().unzip();
    let take = |volumes: &mut [f64], seen: &[bool]| {
        for (volume, _) in volumes.iter_mut().zip(seen).filter(|(_, is_seen)| **is_seen) {
            *volume = 0.0;
        }
    };
    for &up in others {
        take(&mut volumes, &facets.accessible_from(up, &points));
    }
    let sides = [-first.z, first.x, -first.x, first.y, -first.y]
        .map(|up| (up, facets.accessible_from(up, &points)));
    let mut gains = Vec::new();
    while gains.len() < 3 {
        let gain = |seen: &[bool]| {
            volumes
                .iter()
                .zip(seen)
                .filter(|(_, is_seen)| **is_seen)
                .map(|(volume, _)| volume)
                .sum::<f64>()
        };
        let all = sides.iter().map(|(up, seen)| (*up, seen, gain(seen)));
        let best = all.reduce(|best, other| if other.2 > 1.05 * best.2 { other } else { best });
        let Some((up, seen, gain)) = best.filter(|best| best.2 > LEAST) else { break };
        gains.push((up, gain));
        take(&mut volumes, seen);
    }
    gains
}
