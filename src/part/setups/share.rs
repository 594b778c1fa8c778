//! What is one setup's own of all that it sees: not gone before it, and not better left to a later one.

use std::f64::consts::PI;

use rayon::prelude::*;

use super::cleared::Cleared;
use super::directions::is_far_deeper;
use super::portion::{self, Portion};
use super::stock::{SKIN, Standing};
use super::survey::is_along;
use crate::geometry::tolerance::SAME_HEIGHT;
use crate::geometry::{Bounds, Point, Point3, Region};
use crate::part::slice::RawLevel;
use crate::part::{Hole, Prism};

/// The cuts that have metal, and the blocks that are left for `later` setups.
pub fn cuts(
    seen: &[RawLevel],
    standing: &Standing,
    later: &[&Cleared],
    holes: &[Hole],
) -> (Vec<RawLevel>, Vec<Prism>) {
    let in_cut =
        |cut: &RawLevel| Portion::all(standing, cut.target(), &(cut.top_depth..cut.floor_depth));
    let mut portions: Vec<_> = seen.par_iter().map(in_cut).collect();

    // From the bottom up, since nothing may be left standing over work that is done.
    let (mut left, mut under) = (Vec::new(), vec![Vec::<Bounds>::new(); seen.len()]);
    for (i, cut) in seen.iter().enumerate().rev() {
        let mut work = std::mem::take(&mut under[i]);
        for portion in std::mem::take(&mut portions[i]) {
            let bounds = portion.region.bounds().grown(-2.0 * SKIN);
            let deeper = holes.iter().filter(|hole| hole.depth > cut.top_depth).map(Hole::bounds);
            let is_shallow_for = |other: &&Cleared| {
                let mut depths = portion.points(standing).map(|point| other.depth_of(point));
                depths.all(|depth| depth.is_some_and(|depth| is_far_deeper(cut.floor_depth, depth)))
            };
            if later.iter().any(is_shallow_for)
                && !work.iter().copied().chain(deeper).any(|own| own.overlaps(bounds))
            {
                left.push(Prism {
                    top: cut.top_depth,
                    floor: cut.floor_depth,
                    section: portion.region,
                });
            } else {
                portions[i].push(portion);
            }
        }
        if let Some(parent) = cut.parent {
            work.extend(portions[i].iter().map(|portion| portion.region.bounds()));
            under[parent].extend(work);
        }
    }

    let split = |portions: Vec<Portion>| layers(portions, standing);
    let layers: Vec<_> = portions.into_par_iter().map(split).collect();
    let (mut own, mut lowest) = (Vec::<RawLevel>::new(), Vec::<Option<usize>>::new());
    for (cut, layers) in seen.iter().zip(layers) {
        let mut parent = cut.parent.and_then(|parent| lowest[parent]);
        for layer in layers {
            own.push(narrowed(cut, layer, parent.map(|parent| (parent, &own[parent]))));
            parent = Some(own.len() - 1);
        }
        lowest.push(parent);
    }
    (own, left)
}

/// The portions of one cut, from the top down, parted where air lies across them.
fn layers(portions: Vec<Portion>, standing: &Standing) -> Vec<Vec<Portion>> {
    if portions.is_empty() {
        return Vec::new();
    }
    let levels = portion::levels(&portions);
    if levels.len() == 2 {
        return vec![portions];
    }
    let region: Region = portions.into_iter().flat_map(|portion| portion.region.contours).collect();
    let layers = levels.windows(2).map(|pair| Portion::all(standing, &region, &(pair[0]..pair[1])));
    layers.filter(|layer| !layer.is_empty()).collect()
}

fn narrowed(cut: &RawLevel, layer: Vec<Portion>, parent: Option<(usize, &RawLevel)>) -> RawLevel {
    let (depths, volume) =
        (layer[0].depths.clone(), layer.iter().map(Portion::volume).sum::<f64>());
    let target: Region = layer.into_iter().flat_map(|portion| portion.region.contours).collect();
    let is_trimmed = cut.target().area() - target.area() > 2.0 * SKIN * target.perimeter();
    let target = if is_trimmed { Some(target) } else { cut.trimmed.clone() };
    let area = target.as_ref().unwrap_or(&cut.section).area();
    let fill = volume / area / (depths.end - depths.start);
    let (above, known) =
        parent.map_or((0.0, f64::INFINITY), |(_, cut)| (cut.floor_depth, cut.precleared_below));
    let meets_air = is_trimmed || depths.start > above + SAME_HEIGHT;
    RawLevel {
        parent: parent.map(|(place, _)| place),
        top_depth: depths.start,
        floor_depth: depths.end,
        trimmed: target,
        material_fraction: if fill > 0.999 { 1.0 } else { fill },
        precleared_below: if meets_air { known.min(above) } else { known },
        ..cut.clone()
    }
}

/// What is left to do of a hole.
pub enum HoleWork {
    None,
    /// Only its countersink, which removes so many mm³.
    Mouth(f64),
    /// So many mm³, its countersink included.
    Whole(f64),
}

/// A hole that has been begun from its far end is shortened to meet that.
pub fn hole(hole: &mut Hole, standing: &Standing, earlier: &[Cleared], up: Point3) -> HoleWork {
    let around = |radius: f64| {
        (0..6).map(move |i| Point::from_angle(0.3 + f64::from(i) * PI / 3.0) * radius)
    };
    let (radius, centre) = (hole.diameter / 2.0, hole.centre);
    let mean = |radius: f64, depths: std::ops::Range<f64>| {
        let spans = around(radius).flat_map(|way| standing.metal(centre + way, &depths));
        spans.map(|span| span.end - span.start).sum::<f64>() / 6.0
    };
    let (section, sunk) = (PI * radius * radius, hole.top_depth - hole.countersink.depth);
    let ring = (hole.countersink.volume - section * sunk).max(0.0);
    let rim = hole.countersink.depth..hole.countersink.depth + sunk / 4.0;
    let is_unsunk =
        sunk > 4.0 * SKIN && mean(radius.midpoint(hole.countersink.radius), rim) > sunk / 8.0;
    let ring = if is_unsunk { ring } else { 0.0 };

    let point = (hole.volume - section * (hole.depth - hole.top_depth)).max(0.0);
    let length = mean(0.7 * radius, hole.countersink.depth..hole.depth + 20.0 * SKIN);
    if length < 10.0 * SKIN {
        return if is_unsunk { HoleWork::Mouth(ring) } else { HoleWork::None };
    }
    let is_begun = earlier[1..].iter().any(|cleared| is_along(cleared.axes.z, up));
    if is_begun
        && hole.is_long()
        && let Some(last) = standing.metal(centre, &(hole.top_depth..hole.depth)).last()
        && last.end < 0.75 * hole.depth
    {
        hole.end_at(last.end);
    }
    HoleWork::Whole(section * length.min(hole.depth - hole.countersink.depth) + point + ring)
}
