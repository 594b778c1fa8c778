//! Which holes are drilled, and which a drill cannot make.

use super::*;

/// Returns each drilled hole's diameter, its depth, and whether it is a through hole.
fn drilled(part: &Part) -> Vec<(f64, f64, bool)> {
    let rounded = |length: f64| (length * 1e3).round() / 1e3;
    let holes = part.setups.iter().flat_map(|setup| &setup.drilled);
    holes.map(|hole| (rounded(hole.diameter), rounded(hole.depth), hole.is_through)).collect()
}

fn part_with_cavity(profile: &[[f64; 3]]) -> Part {
    part(&block_with(profile), up(Point3::Z))
}

const COUNTERSUNK: [[f64; 3]; 3] = [[9.0, 20.0, 0.0], [4.5, 15.5, 0.0], [4.5, 0.0, 0.0]];

#[test]
fn a_hole_with_its_countersink_or_point_needs_no_cutter() {
    let countersunk = part_with_cavity(&COUNTERSUNK);
    assert_eq!((drilled(&countersunk), countersunk.levels.len()), (vec![(9.0, 20.0, true)], 0));
    let volume = PI * (4.5 * 4.5 * 15.5 + 1.5 * (81.0 + 40.5 + 20.25));
    assert_near(countersunk.drilled_volume, volume, 1e-3);
    assert_near(countersunk.to_remove, volume, 1e-3);
    assert_eq!(warnings(&countersunk), [(WarningKind::Countersink, 1)]);

    let blind = part_with_cavity(&[[2.5, 20.0, 0.0], [2.5, 8.0, 0.0], [0.0, 6.5, 0.0]]);
    assert_eq!((drilled(&blind), blind.levels.len()), (vec![(5.0, 12.0, false)], 0));
    assert_near(blind.drilled_volume, PI * 6.25 * 12.5, 1e-6);
    assert_eq!(warnings(&blind), [(WarningKind::DrillPoint, 1)]);

    let spot = part_with_cavity(&[[3.0, 20.0, 0.0], [0.0, 17.0, 0.0]]);
    assert_eq!((drilled(&spot), spot.levels.len()), (vec![(6.0, 0.0, false)], 0));
    let drafted = part_with_cavity(&[[2.3, 20.0, 0.0], [2.0, 0.0, 0.0]]);
    assert_eq!((drilled(&drafted), drafted.levels.len()), (vec![(4.0, 20.0, true)], 0));
}

#[test]
fn a_hole_that_is_not_drilled_is_milled_with_its_countersink() {
    for drilling in [
        Drilling { max_diameter: 8.0, milled: vec![] },
        Drilling { max_diameter: 13.0, milled: vec![9.0] },
    ] {
        let slicing = Slicing { drilling, ..up(Point3::Z).into() };
        let part = Part::new(&body(&block_with(&COUNTERSUNK)), &slicing).unwrap();
        assert_features(&part, &[[0.0, 20.0, PI * 4.5 * 4.5]], 1e-6);
        assert_eq!((drilled(&part), terraces_of(&part).len()), (vec![], 4));
    }
}

#[test]
fn counterbores_and_shallow_recesses_are_milled() {
    let flat = |radius: f64, depth: f64| [[radius, 20.0, 0.0], [radius, 20.0 - depth, 0.0]];
    for depth in [6.5, 15.0] {
        let hole = [[3.3, 20.0 - depth, 0.0], [3.3, 0.0, 0.0]];
        let counterbore = part_with_cavity(&[flat(5.5, depth), hole].concat());
        assert_features(&counterbore, &[[0.0, depth, PI * 5.5 * 5.5]], 1e-6);
        assert_eq!(drilled(&counterbore), [(6.6, 20.0, true)]);
        assert_near(counterbore.drilled_volume, PI * 3.3 * 3.3 * (20.0 - depth), 1e-6);
    }
    let blind = |depth: f64| {
        part_with_cavity(&[&flat(4.0, depth)[..], &[[0.0, 20.0 - depth, 0.0]]].concat())
    };
    assert_features(&blind(8.0), &[[0.0, 8.0, PI * 16.0]], 1e-6);
    assert_eq!((drilled(&blind(8.0)), drilled(&blind(8.1))), (vec![], vec![(8.0, 8.1, false)]));
}

#[test]
fn a_hole_that_breaks_a_wall_is_drilled_and_not_milled_as_well() {
    let notch = -quarter();
    let high = [
        [0.0, 0.0, 0.0],
        [50.0, 0.0, 0.0],
        [50.0, 17.0, notch],
        [47.0, 20.0, notch],
        [50.0, 23.0, 0.0],
        [50.0, 40.0, 0.0],
        [0.0, 40.0, 0.0],
    ];
    let low = [
        [50.0, 0.0, 0.0],
        [90.0, 0.0, 0.0],
        [90.0, 40.0, 0.0],
        [50.0, 40.0, 0.0],
        [50.0, 23.0, notch],
        [53.0, 20.0, notch],
        [50.0, 17.0, 0.0],
    ];
    let text = of_terraces(&[terrace(20.0, &high.into(), &[]), terrace(15.0, &low.into(), &[])]);
    let part = part(&text, up(Point3::Z));
    assert_eq!(drilled(&part), [(6.0, 20.0, true)]);
    assert_features(&part, &[[0.0, 5.0, 1600.0 - 4.5 * PI]], 1e-6);
    assert_near(cover(&part, &[20.0])[0].levels.raw[0].rest_at_walls, 0.0, 1e-6);
    assert_near(part.drilled_volume + 5.0 * part.levels.raw[0].area, part.to_remove, 1e-6);
}

#[test]
fn the_ends_of_a_slot_are_no_holes() {
    let slot = rectangle([10.0, 10.0], [30.0, 16.0], 3.0);
    let text = of_terraces(&[terrace(10.0, &rectangle([0.0, 0.0], [40.0, 30.0], 0.0), &[&slot])]);
    assert_eq!(drilled(&part(&text, Workholding::default())), []);
}

#[test]
fn a_hole_is_drilled_in_one_setup_only() {
    let profile = [[3.0, 20.0, 0.0], [3.0, 2.0, 0.0], [5.0, 0.0, 0.0]];
    let part = part(&block_with(&profile), Workholding { flip: true, ..up(Point3::Z) });
    assert_eq!((drilled(&part), part.setups.len()), (vec![(6.0, 20.0, true)], 2));
    assert_near(part.drilled_volume, PI * (9.0 * 18.0 + 2.0 / 3.0 * (9.0 + 15.0 + 25.0)), 1e-3);
}

#[test]
fn a_drill_point_that_breaks_out_is_no_second_hole() {
    let part = part_with_cavity(&[[2.5, 20.0, 0.0], [2.5, 0.9, 0.0], [1.0, 0.0, 0.0]]);
    assert_eq!((drilled(&part), part.levels.len()), (vec![(5.0, 19.1, false)], 0));
    assert_near(part.drilled_volume, PI * (6.25 * 19.1 + 0.3 * (6.25 + 2.5 + 1.0)), 1e-6);
}
