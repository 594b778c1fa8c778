//! Names the faces that are neither floor, wall nor bottom.

use std::collections::BTreeMap;
use std::f64::consts::PI;

use rayon::prelude::*;

use super::shadows::Shadows;
use super::{Warning, WarningKind};
use crate::geometry::tolerance::{LEVEL, SLIVER};
use crate::geometry::{Point3, Region};
use crate::solid::{Face, FaceView, Facing, Frame, Solid, Surface, View};

/// The sine of the steepest lean that is called a draft: 10°.
const DRAFT: f64 = 0.174;
/// The widest bevel that is called a chamfer, and the largest radius called a fillet, in mm.
const EDGE_BREAK: f64 = 10.0;

/// Each face's kind of warning. `below` is the part turned over, if anything hangs clear of the table.
pub fn kinds(view: &View, below: Option<&Shadows>, is_flipped: bool) -> Vec<Option<WarningKind>> {
    let solid = view.solid;
    let bottom = view.heights().0;
    let kind = |(number, (face, seen)): (usize, (&Face, &FaceView))| match seen.facing {
        Facing::Floor | Facing::Wall => None,
        Facing::Ceiling if seen.bottom < bottom + LEVEL => None,
        Facing::Ceiling => {
            let (below, floor) = below.and_then(|below| Some((below, below.of_face(number)?)))?;
            let seen: f64 = below.seen_of(floor).iter().map(Region::area).sum();
            if floor.region.area() - seen > SLIVER * floor.region.perimeter() {
                Some(WarningKind::Undercut)
            } else {
                (!is_flipped).then_some(WarningKind::Underside)
            }
        }
        _ => sloped_kind(view, face, seen),
    };
    solid.faces.par_iter().zip(&view.faces).enumerate().map(kind).collect()
}

/// A warning for each kind.
pub fn warnings(solid: &Solid, kinds: &[Option<WarningKind>]) -> Vec<Warning> {
    let mut warnings: BTreeMap<WarningKind, Warning> = BTreeMap::new();
    for (mut kind, faces) in features(solid, kinds) {
        if kind == WarningKind::SideHole && !goes_round(solid, &faces) {
            kind = WarningKind::Fillet;
        }
        let points = faces
            .iter()
            .flat_map(|&face| solid.faces[face].edges())
            .flat_map(|edge| solid.edges[edge].points());
        let warning = warnings.entry(kind).or_insert(Warning {
            kind,
            places: Vec::new(),
            faces: Vec::new(),
            face_counts: Vec::new(),
            volume: None,
        });
        warning.places.push(place(points.collect(), kind));
        warning.face_counts.push(faces.len());
        warning.faces.extend(faces);
    }
    let whole =
        whole_part_kind(solid, kinds).and_then(|kind| Warning::at(kind, vec![Point3::ZERO]));
    whole.into_iter().chain(warnings.into_values()).collect()
}

/// The middle of a round thing; else its point nearest the middle, since it may circle the part.
fn place(points: Vec<Point3>, kind: WarningKind) -> Point3 {
    let (low, high) =
        points.iter().fold((Point3::MAX, Point3::MIN), |(low, high), &p| (low.min(p), high.max(p)));
    let middle = low.midpoint(high);
    let round =
        matches!(kind, WarningKind::SideHole | WarningKind::Countersink | WarningKind::DrillPoint);
    let nearest =
        points.into_iter().min_by(|a, b| a.distance(middle).total_cmp(&b.distance(middle)));
    nearest.filter(|_| !round).unwrap_or(middle)
}

pub fn sloped_kind(view: &View, face: &Face, seen: &FaceView) -> Option<WarningKind> {
    let upright = |frame: &Frame| frame.z.cross(view.frame.z).length() < 1e-3;
    let is_concave = !face.outward;
    let bevel = |rise: f64, width: f64| match seen.facing {
        _ if rise > DRAFT && width < EDGE_BREAK => WarningKind::Chamfer,
        Facing::Down if rise <= DRAFT => WarningKind::Undercut,
        _ if rise <= DRAFT => WarningKind::Draft,
        _ => WarningKind::Slope,
    };
    Some(match &face.surface {
        Surface::Plane(frame) => {
            let rise = frame.z.dot(view.frame.z).abs();
            // Its lesser extent: down the slope, or across it.
            let down = (seen.top - seen.bottom) / (1.0 - rise * rise).sqrt().max(1e-9);
            bevel(rise, down.min(view.solid.face_area(face) / down))
        }
        Surface::Cone(frame, flare) if upright(frame) => {
            let tip = view.frame.local(frame.origin).z;
            let (near, far) = (
                (seen.top - tip).abs().min((seen.bottom - tip).abs()),
                (seen.top - tip).abs().max((seen.bottom - tip).abs()),
            );
            let rise = flare / flare.hypot(1.0);
            match is_concave && rise > DRAFT {
                true if near < 10.0 * LEVEL => WarningKind::DrillPoint,
                true if near * flare < EDGE_BREAK && view.solid.turn_of(face) > 0.9 * PI => {
                    WarningKind::Countersink
                }
                _ => bevel(rise, (far - near) * flare.hypot(1.0)),
            }
        }
        Surface::Cylinder(frame, _) if frame.z.cross(view.frame.z).length() < DRAFT => {
            bevel(0.0, 0.0)
        }
        Surface::Cylinder(_, radius)
            if is_concave && (*radius <= EDGE_BREAK || view.solid.turn_of(face) > 0.9 * PI) =>
        {
            WarningKind::SideHole
        }
        Surface::Cone(..) if is_concave && view.solid.turn_of(face) > 0.9 * PI => {
            WarningKind::SideHole
        }
        Surface::Cone(..) => WarningKind::Chamfer,
        Surface::Cylinder(_, radius) | Surface::Torus(_, _, radius) if *radius <= EDGE_BREAK => {
            WarningKind::Fillet
        }
        _ => WarningKind::Curved,
    })
}

/// Whether hollow faces close round an axis, as a hole does and a fillet does not.
fn goes_round(solid: &Solid, faces: &[usize]) -> bool {
    faces.iter().map(|&i| &solid.faces[i]).any(|one| {
        let coaxial = faces
            .iter()
            .map(|&i| &solid.faces[i])
            .filter(|other| same_axis(one.surface.axis(), other.surface.axis()));
        coaxial.map(|face| solid.turn_of(face)).sum::<f64>() > 0.9 * PI
    })
}

fn same_axis(a: Option<&Frame>, b: Option<&Frame>) -> bool {
    a.zip(b).is_some_and(|(a, b)| {
        a.z.cross(b.z).length() < 1e-4 && a.plan(b.origin).length() < 10.0 * LEVEL
    })
}

/// Faces of one kind that touch count as one thing. So do the faces of one side hole.
fn features(solid: &Solid, kinds: &[Option<WarningKind>]) -> Vec<(WarningKind, Vec<usize>)> {
    let mut sharing = vec![Vec::new(); solid.edges.len()];
    for (i, face) in solid.faces.iter().enumerate().filter(|(i, _)| kinds[*i].is_some()) {
        face.edges().for_each(|edge| sharing[edge].push(i));
    }
    let mut waiting = kinds.to_vec();
    let mut features = Vec::new();
    for first in 0..kinds.len() {
        let Some(kind) = waiting[first].take() else { continue };
        let mut faces = vec![first];
        let mut next = 0;
        while let Some(&face) = faces.get(next) {
            for &other in solid.faces[face].edges().flat_map(|edge| &sharing[edge]) {
                let belongs = kind != WarningKind::SideHole
                    || same_axis(
                        solid.faces[face].surface.axis(),
                        solid.faces[other].surface.axis(),
                    );
                if belongs && waiting[other] == Some(kind) {
                    waiting[other] = None;
                    faces.push(other);
                }
            }
            next += 1;
        }
        features.push((kind, faces));
    }
    features
}

/// Turned if nearly all of it is round about one axis; freeform if much of it is sculpted.
fn whole_part_kind(solid: &Solid, kinds: &[Option<WarningKind>]) -> Option<WarningKind> {
    let is_round = |face: &&Face| {
        face.outward && face.surface.axis().is_some() && solid.turn_of(face) > 0.9 * PI
    };
    let curved = kinds.contains(&Some(WarningKind::Curved));
    if !curved && !solid.faces.iter().any(|face| is_round(&face)) {
        return None;
    }
    let areas: Vec<_> = solid.faces.par_iter().map(|face| solid.face_area(face).abs()).collect();
    let share = |wanted: &dyn Fn(usize) -> bool| {
        (0..areas.len()).filter(|&i| wanted(i)).map(|i| areas[i]).sum::<f64>()
            / areas.iter().sum::<f64>()
    };
    let largest = (0..areas.len())
        .filter(|&i| is_round(&&solid.faces[i]))
        .max_by(|&a, &b| areas[a].total_cmp(&areas[b]));
    if let Some(axis) = largest.and_then(|i| solid.faces[i].surface.axis()) {
        let coaxial = |i: usize| same_axis(Some(axis), solid.faces[i].surface.axis());
        let faced = |i: usize| {
            solid.faces[i].flat_normal().is_some_and(|normal| normal.cross(axis.z).length() < 1e-4)
        };
        let (round, ends) = (share(&coaxial), share(&faced));
        // The round faces must be the outside of the part, not a boss on a plate.
        let reach = |edges: &mut dyn Iterator<Item = usize>| {
            edges.map(|i| axis.plan(solid.edges[i].middle()).length()).fold(0.0, f64::max)
        };
        let outside = reach(
            &mut (0..areas.len()).filter(|&i| coaxial(i)).flat_map(|i| solid.faces[i].edges()),
        );
        if round + ends > 0.85
            && round > 0.15
            && outside > 0.99 * reach(&mut (0..solid.edges.len()))
        {
            return Some(WarningKind::Turned);
        }
    }
    (share(&|i| kinds[i] == Some(WarningKind::Curved)) > 0.25).then_some(WarningKind::Freeform)
}
