//! Terraces, and the rest material that they leave.

use super::*;

fn part_with_cavity(profile: &[[f64; 3]], terrace: f64) -> Part {
    Part::new(
        &body(&block_with(profile)),
        &Slicing { terrace_height: terrace, ..up(Point3::Z).into() },
    )
    .unwrap()
}

#[test]
fn a_bowl_is_cut_at_every_step() {
    let bowl = [[15.0, 20.0, -quarter()], [0.0, 5.0, 0.0]];
    for (step, count) in [(1.0, 14), (2.5, 5)] {
        let part = part_with_cavity(&bowl, step);
        assert_eq!(
            (part.levels.len(), terraces_of(&part).len(), part.features.len()),
            (count, count, 1)
        );
        let mut cut = 0.0;
        for (i, terrace) in (1..).zip(&part.levels) {
            let depth = step * f64::from(i);
            assert_near(terrace.floor_depth, depth, 1e-6);
            assert_near(terrace.area, PI * (225.0 - depth * depth), 0.01);
            cut += step * PI * (225.0 - depth * depth);
        }
        let whole = 2.0 / 3.0 * PI * 15_f64.powi(3);
        assert_near(part.to_remove, whole, 1e-4 * whole);
        assert_near(part.warnings[0].volume.unwrap(), whole - cut, 1e-4 * whole);
    }
}

#[test]
fn terraces_cost_only_what_they_add() {
    let drafted = part_with_cavity(&[[30.0, 20.0, 0.0], [20.0, 10.0, 0.0], [0.0, 10.0, 0.0]], 1.0);
    let sum = |area: fn(&Level) -> f64| drafted.levels.iter().map(area).sum::<f64>();
    // The highest terrace is 1 deep.
    assert_near(sum(|level| level.pass_fraction * level.area), PI * 29.0 * 29.0, 0.01);
    assert_near(sum(|level| level.added_area), PI * 29.0 * 29.0, 0.01);
    assert_eq!(drafted.features.iter().map(|feature| feature.main_level).collect::<Vec<_>>(), [9]);
}

#[test]
fn there_is_a_level_where_upright_walls_end() {
    let filleted = [[20.0, 20.0, 0.0], [20.0, 10.7, -quarter()], [18.0, 8.7, 0.0], [0.0, 8.7, 0.0]];
    let part = part_with_cavity(&filleted, 1.0);
    let depths: Vec<_> =
        part.levels.iter().map(|level| (level.floor_depth * 1e3).round()).collect();
    assert_eq!(depths, [9300.0, 10_300.0, 11_300.0]);
    let upright: Vec<_> =
        part.levels.iter().map(|level| level.void.has_only_vertical_walls()).collect();
    assert_eq!(upright, [true, false, false]);
    assert_near(part.levels.raw[0].wall_height, 9.3, 1e-6);

    let nearly_flat =
        part_with_cavity(&[[20.0, 20.0, 0.0], [20.0, 10.0, 0.0], [0.0, 9.997, 0.0]], 1.0);
    assert_eq!(nearly_flat.levels.len(), 1);
    assert_near(
        nearly_flat.levels.raw[0].area * nearly_flat.levels.raw[0].height(),
        4000.0 * PI,
        1e-3,
    );
}

#[test]
fn too_many_terraces_are_coarsened() {
    let part = part_with_cavity(&[[30.0, 20.0, 0.0], [20.0, 10.0, 0.0], [0.0, 10.0, 0.0]], 0.02);
    assert_eq!((part.setups.raw[0].terrace_height, part.levels.len()), (0.08, 125));
}

#[test]
fn inaccessible_material_has_a_rest_volume() {
    let from_below = [[8.0, 20.0, 0.0], [8.0, 6.0, 0.0], [12.0, 6.0, 0.0], [12.0, 0.0, 0.0]];
    let part = part_with_cavity(&from_below, 1.0);
    assert_eq!(warnings(&part), [(WarningKind::Underside, 1)]);
    assert_near(part.warnings[0].volume.unwrap(), PI * (144.0 - 64.0) * 6.0, 1e-6);

    let across =
        crate::fixtures::part(&block_with(&[[4.0, 20.0, 0.0], [4.0, 0.0, 0.0]]), up(Point3::X));
    assert_eq!(warnings(&across), [(WarningKind::SideHole, 1)]);
    assert_near(across.warnings[0].volume.unwrap(), PI * 16.0 * 20.0, 0.1);
}

#[test]
fn a_sliver_is_no_feature() {
    let nicked = vec![
        [0.0, 0.0, 0.0],
        [40.0, 0.0, 0.0],
        [40.0, 29.95, 0.0],
        [39.95, 30.0, 0.0],
        [0.0, 30.0, 0.0],
    ];
    assert_features(
        &part(&of_terraces(&[terrace(5.0, &nicked, &[])]), Workholding::default()),
        &[],
        0.0,
    );
}

#[test]
fn a_frame_lies_with_its_window_upright_though_it_is_chamfered() {
    let frame = [terrace(40.0, &rectangle([0.0, 0.0], [50.0, 50.0], 0.0), &[])];
    let profile = vec![[21.0, 40.0, 0.0], [20.0, 39.0, 0.0], [20.0, 0.0, 0.0]];
    let window = Cavity { centre: Point::splat(25.0), profile };
    let text = StepText::default().single_part(|text| text.with_cavities(&frame, &[window]));
    assert_eq!(part(&text, Workholding::default()).setups.raw[0].up, Point3::Z);
}
