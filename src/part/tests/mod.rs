//! Parts with known features, from STEP text to levels.

mod drilling;
mod properties;
mod terraces;

use std::f64::consts::{FRAC_PI_8, PI};

use super::*;
use crate::coverage::cover;
use crate::fixtures::step_text::{StepText, of_terraces};
use crate::fixtures::terraces::{Terrace, circle, rectangle, terrace};
use crate::fixtures::turned::Cavity;
use crate::fixtures::{assert_near, body, part};
use crate::geometry::Point;

/// A quarter of a turn, as the bulge of an arc.
fn quarter() -> f64 {
    FRAC_PI_8.tan()
}

/// A block 100 square and 20 high, with a cavity of this profile in its middle.
fn block_with(profile: &[[f64; 3]]) -> String {
    let block = [terrace(20.0, &rectangle([0.0, 0.0], [100.0, 100.0], 0.0), &[])];
    let cavity = Cavity { centre: Point::splat(50.0), profile: profile.to_vec() };
    StepText::default().single_part(|text| text.with_cavities(&block, &[cavity]))
}

fn terraces_of(part: &Part) -> Vec<&Level> {
    part.levels.iter().filter(|level| level.is_terrace()).collect()
}

fn up(direction: Point3) -> Workholding {
    Workholding { up: Up::along(direction).unwrap(), ..Workholding::default() }
}

/// A turned part whose stock is cut to its outline, so that only pockets and steps are features.
fn turned(profile: &[[f64; 3]], workholding: Workholding) -> Part {
    part(
        &StepText::default().single_part(|text| text.turned(profile)),
        Workholding { stock: Stock::Outline, ..workholding },
    )
}

/// Checks the levels that are not terraces. Each is given as its start depth, floor depth and area.
#[track_caller]
fn assert_features(part: &Part, expected: &[[f64; 3]], within: f64) {
    let found: Vec<_> = part
        .levels
        .iter()
        .filter(|level| !level.is_terrace())
        .map(|feature| [feature.start_depth, feature.floor_depth, feature.area])
        .collect();
    let near =
        found.iter().flatten().zip(expected.iter().flatten()).all(|(a, b)| (a - b).abs() <= within);
    assert!(near && found.len() == expected.len(), "found {found:?}, expected {expected:?}");
    assert!(part.warnings.iter().all(|warning| warning.kind != WarningKind::SelfCheckFailed));
}

fn warnings(part: &Part) -> Vec<(WarningKind, usize)> {
    part.warnings
        .iter()
        .filter(|warning| warning.kind != WarningKind::Turned)
        .map(|warning| (warning.kind, warning.positions.len()))
        .collect()
}

/// A ledge, a pocket in a pocket with an island, and a window that passes all their floors.
fn stepped_plate() -> Vec<Terrace> {
    let (outer, inner) =
        (rectangle([10.0, 10.0], [50.0, 40.0], 0.0), rectangle([15.0, 15.0], [30.0, 35.0], 0.0));
    let (island, window) = (circle(40.0, 25.0, 8.0), rectangle([60.0, 10.0], [70.0, 30.0], 0.0));
    vec![
        terrace(20.0, &rectangle([0.0, 0.0], [80.0, 50.0], 0.0), &[&outer, &window]),
        terrace(17.0, &rectangle([80.0, 0.0], [100.0, 50.0], 0.0), &[]),
        terrace(14.0, &outer, &[&inner, &island]),
        terrace(20.0, &island, &[]),
        terrace(9.0, &inner, &[]),
    ]
}

const STEPPED: [[f64; 3]; 4] =
    [[0.0, 3.0, 1000.0], [0.0, 6.0, 1200.0 - 16.0 * PI], [6.0, 11.0, 300.0], [0.0, 20.0, 200.0]];

#[test]
fn a_piece_that_stays_the_same_is_one_feature() {
    let part = part(&of_terraces(&stepped_plate()), Workholding::default());
    assert_features(&part, &STEPPED, 1e-8);
    assert!(part.warnings.is_empty());
    // The ledge is open, so a cutter far wider than it clears it.
    assert_near(cover(&part, &[80.0])[0].levels.raw[0].area, 1000.0, 1e-8);
}

#[test]
fn up_is_found_however_the_part_lies() {
    for z in [
        Point3::NEG_Z,
        Point3::Y,
        Point3::NEG_X,
        Point3::new(0.3, -0.5, 0.8).normalize(),
        Point3::new(0.0, 2e-4, -1.0).normalize(),
    ] {
        let frame = Frame::new(
            Point3::new(900.0, -4000.0, 70.0),
            z,
            if z.abs().max_element() == 1.0 {
                Point3::Z + Point3::X * z.z.abs()
            } else {
                Point3::ONE
            },
        );
        let text = StepText { frame, ..StepText::default() }
            .single_part(|text| text.terraces(&stepped_plate()));
        let part = part(&text, Workholding::default());
        assert_near(part.setups.raw[0].up.distance(z), 0.0, 1e-9);
        assert_features(&part, &STEPPED, 1e-5);
    }
}

#[test]
fn stock_may_have_a_margin_or_follow_the_outline() {
    let text = of_terraces(&[terrace(5.0, &rectangle([0.0, 0.0], [40.0, 30.0], 5.0), &[])]);
    let with = |stock| part(&text, Workholding { stock, ..Workholding::default() });
    let corner = 25.0 * (1.0 - PI / 4.0);
    assert_features(&with(Stock::default()), &[[0.0, 5.0, corner]; 4], 1e-8);
    assert_features(
        &with(Stock::Box { margin: 2.0 }),
        &[[0.0, 5.0, 44.0 * 34.0 - 1200.0 + 4.0 * corner]],
        1e-8,
    );
    assert_features(&with(Stock::Outline), &[], 0.0);
}

#[test]
fn fillets_chamfers_and_undercuts_are_never_cut_into() {
    let cup = |wall: &[[f64; 3]]| {
        turned(
            &[&[[0.0, 0.0, 0.0], [40.0, 0.0, 0.0], [40.0, 20.0, 0.0]], wall, &[[0.0, 8.0, 0.0]]]
                .concat(),
            up(Point3::Z),
        )
    };
    for (wall, radius, kind) in [
        (
            &[[20.0, 20.0, 0.0], [20.0, 11.0, -FRAC_PI_8.tan()], [17.0, 8.0, 0.0]][..],
            17.0,
            WarningKind::Fillet,
        ),
        (&[[22.0, 20.0, 0.0], [20.0, 18.0, 0.0], [20.0, 8.0, 0.0]], 20.0, WarningKind::Chamfer),
        (&[[21.0, 20.0, 0.0], [20.0, 8.0, 0.0]], 20.0, WarningKind::Draft),
        (
            &[[15.0, 20.0, 0.0], [15.0, 14.0, 0.0], [25.0, 14.0, 0.0], [25.0, 8.0, 0.0]],
            15.0,
            WarningKind::Undercut,
        ),
    ] {
        let part = cup(wall);
        assert_features(&part, &[[0.0, 12.0, PI * radius * radius]], 1e-6);
        assert_eq!(warnings(&part), [(kind, 1)]);
    }
}

#[test]
fn a_floor_cuts_through_a_cone_and_a_dome() {
    // A pocket 4 deep in the top of a cone that flares by 1 in 1.
    let cone = turned(
        &[
            [0.0, 0.0, 0.0],
            [30.0, 0.0, 0.0],
            [20.0, 10.0, 0.0],
            [10.0, 10.0, 0.0],
            [10.0, 6.0, 0.0],
            [0.0, 6.0, 0.0],
        ],
        up(Point3::Z),
    );
    assert_features(&cone, &[[0.0, 4.0, PI * 100.0]], 1e-4);
    assert_eq!(terraces_of(&cone).len(), 9);
    for terrace in terraces_of(&cone) {
        assert_near(terrace.area, PI * (900.0 - (20.0 + terrace.floor_depth).powi(2)), 1e-4);
    }
    // Half a sphere of radius 10 in a cup whose rim is 4 below its top, and 6 above its centre.
    let dome = turned(
        &[
            [0.0, 0.0, 0.0],
            [25.0, 0.0, 0.0],
            [25.0, 11.0, 0.0],
            [20.0, 11.0, 0.0],
            [20.0, 5.0, 0.0],
            [10.0, 5.0, FRAC_PI_8.tan()],
            [0.0, 15.0, 0.0],
        ],
        up(Point3::Z),
    );
    assert_features(&dome, &[[0.0, 4.0, PI * (625.0 - 64.0)], [4.0, 10.0, PI * 300.0]], 1e-4);
}

#[test]
fn curved_faces_project_to_their_silhouettes() {
    let silhouette =
        |profile: &[[f64; 3]], direction| turned(profile, up(direction)).setups.raw[0].stock.area();
    let (ball, ring) =
        ([[0.0, -10.0, 1.0], [0.0, 10.0, 0.0]], [[20.0, -4.0, 1.0], [20.0, 4.0, 1.0]]);
    let (rod, slant) = (
        [[0.0, 0.0, 0.0], [5.0, 0.0, 0.0], [5.0, 30.0, 0.0], [0.0, 30.0, 0.0]],
        Point3::new(0.6, 0.0, 0.8),
    );
    assert_near(silhouette(&ball, slant), 100.0 * PI, 0.01);
    assert_near(silhouette(&ring, Point3::Z), PI * 576.0, 0.01);
    assert_near(silhouette(&ring, Point3::X), 40.0 * 8.0 + 16.0 * PI, 0.01);
    assert_near(silhouette(&rod, Point3::X), 300.0, 0.01);
    assert_near(silhouette(&rod, slant), 300.0 * 0.6 + 25.0 * PI * 0.8, 0.01);
    assert_near(
        silhouette(&[[0.0, 0.0, 0.0], [8.0, 0.0, 0.0], [0.0, 20.0, 0.0]], Point3::Y),
        160.0,
        0.01,
    );
}

#[test]
fn a_hole_across_the_part_is_named_and_not_cut() {
    let plate = [terrace(
        10.0,
        &rectangle([0.0, 0.0], [40.0, 20.0], 0.0),
        &[&circle(10.0, 10.0, 6.0), &circle(30.0, 10.0, 6.0)],
    )];
    let part = part(&of_terraces(&plate), up(Point3::Y));
    assert_features(&part, &[], 0.0);
    assert_eq!(warnings(&part), [(WarningKind::SideHole, 2)]);
    assert_near(part.warnings[0].positions[0].distance(Point3::new(10.0, 10.0, 5.0)), 0.0, 1e-6);
}

#[test]
fn the_second_setup_counts_only_what_the_first_left() {
    let profile = [
        [15.0, 0.0, 0.0],
        [30.0, 0.0, 0.0],
        [30.0, 20.0, 0.0],
        [20.0, 20.0, 0.0],
        [20.0, 15.0, 0.0],
        [8.0, 15.0, 0.0],
        [8.0, 4.0, 0.0],
        [15.0, 4.0, 0.0],
    ];
    let first = [[0.0, 5.0, 400.0 * PI], [5.0, 20.0, 64.0 * PI]];
    let one_setup = turned(&profile, Workholding::default());
    assert_features(&one_setup, &first, 1e-6);
    assert_eq!(warnings(&one_setup), [(WarningKind::Underside, 1)]);
    assert!(one_setup.warnings.iter().any(|warning| warning.kind == WarningKind::Turned));

    let both = turned(&profile, Workholding { flip: true, ..Workholding::default() });
    assert_features(&both, &[first[0], first[1], [0.0, 4.0, (225.0 - 64.0) * PI]], 1e-6);
    assert_eq!(warnings(&both), []);
    // The cutter may cross the hole that the first setup made, though the ring is only 7 wide.
    assert_near(cover(&both, &[30.0])[0].levels.raw[2].area, (225.0 - 64.0) * PI, 1e-6);
}

#[test]
fn a_sculpted_part_is_called_freeform() {
    // Two large balls side by side share no axis.
    let text = StepText::default().single_part(|text| {
        let ball = text.turned(&[[0.0, -30.0, 1.0], [0.0, 30.0, 0.0]]);
        text.frame.origin = Point3::new(80.0, 0.0, 0.0);
        [ball, text.turned(&[[0.0, -30.0, 1.0], [0.0, 30.0, 0.0]])].concat()
    });
    assert_eq!(part(&text, Workholding::default()).warnings[0].kind, WarningKind::Freeform);
}
