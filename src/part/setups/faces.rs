//! Which setup makes each face, and how well.

use super::survey::{Survey, by_face};
use crate::geometry::Point3;
use crate::solid::RaySample;

/// A slope is finished as a wall only this far down, in mm. Deeper it is left to a ball.
const SHORT_WALL: f64 = 30.0;
/// A smaller face than this, in mm², is an edge break, and no setup goes over it again.
const SMALL_FACE: f64 = 100.0;

/// What a list of setups does to one face.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Finish {
    /// It is the stock's own surface.
    Stock,
    /// This setup, or several from it on, make it as a floor, a wall or a hole.
    Clean(usize),
    /// It is a slope, and this setup sees most of it.
    Rough(usize),
    Hidden,
}

/// What one setup sees.
pub struct Sight {
    pub up: Point3,
    /// For each probe of the survey.
    pub depths: Vec<Option<f64>>,
}

impl Sight {
    pub fn new(survey: &Survey, up: Point3) -> Self {
        Self { up, depths: survey.depths(up, &survey.probes) }
    }
}

/// For each face of the solid.
pub fn finishes(survey: &Survey, sights: &[&Sight]) -> Vec<Finish> {
    let mut finishes = vec![Finish::Stock; survey.solid.faces.len()];
    for (own, probes) in by_face(&survey.probes) {
        let is_seen = |by: &[usize], share: f64| {
            let seen = own.clone().filter(|&i| by.iter().any(|&k| sights[k].depths[i].is_some()));
            seen.count() as f64 >= share * probes.len() as f64
        };
        let (mut all, mut clean) = (Vec::new(), Vec::new());
        for (k, sight) in sights.iter().enumerate().filter(|&(k, _)| is_seen(&[k], 0.01)) {
            let is_wanted = !is_seen(&all, 1.0)
                || is_worth_finishing(survey, probes, sight, &sight.depths[own.clone()]);
            if is_wanted && survey.is_clean(probes, sight.up) {
                clean.push(k);
            }
            all.push(k);
        }
        let unseen = |&k: &usize| own.clone().filter(|&i| sights[k].depths[i].is_none()).count();
        // The facets are coarse, so a probe or two may be wrong.
        finishes[probes[0].face] = match all.iter().copied().min_by_key(unseen) {
            _ if is_seen(&clean, 0.75) => {
                Finish::Clean(clean.iter().copied().min_by_key(unseen).unwrap_or(0))
            }
            Some(best) if is_seen(&all, 0.75) => Finish::Rough(best),
            _ => Finish::Hidden,
        };
    }
    finishes
}

/// For a face that earlier setups have roughed, and that is a floor or a wall in this one.
fn is_worth_finishing(
    survey: &Survey,
    probes: &[RaySample],
    sight: &Sight,
    depths: &[Option<f64>],
) -> bool {
    let (solid, face) = (survey.solid, &survey.solid.faces[probes[0].face]);
    if face.flat_normal().is_some_and(|normal| normal.dot(sight.up) > 0.5) {
        return true;
    }
    if survey.is_hole(probes[0].face) {
        return true;
    }
    let (area, edges) = (solid.face_area(face).abs(), face.edges().map(|edge| &solid.edges[edge]));
    let perimeter: f64 = edges.map(|edge| 2.0 * edge.start.distance(edge.middle())).sum();
    area > SMALL_FACE
        && area > 2.0 * perimeter
        && depths.iter().all(|depth| depth.is_some_and(|depth| depth < SHORT_WALL))
}
