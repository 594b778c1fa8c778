//! Properties that hold for seeded random plates with cavities.

use fastrand::Rng;

use super::*;
use crate::batch::tests::answer_for_text;
use crate::geometry::Element;
use crate::job::Job;
use crate::plan::{RestCause, level_regions};

/// A cavity within a radius of 18, in a plate 20 thick.
fn cavity(random: &mut Rng, index: usize) -> Cavity {
    let mut between = |low: f64, high: f64| low + (high - low) * random.f64();
    let (radius, floor, edge) = (between(8.0, 15.0), between(4.0, 12.0), between(0.5, 3.0));
    let corners = |corners: &[[f64; 2]]| corners.iter().map(|&[r, z]| [r, z, 0.0]).collect();
    let profile = match random.u8(..8) {
        0 => corners(&[[radius, 20.0], [radius, floor], [0.0, floor]]),
        1 => {
            corners(&[[radius + edge, 20.0], [radius, 20.0 - edge], [radius, floor], [0.0, floor]])
        }
        2 => corners(&[[radius + edge, 20.0], [radius, floor], [0.0, floor]]),
        3 => corners(&[[radius, 20.0], [radius, floor + edge], [0.0, floor]]),
        4 => corners(&[[2.0 + edge, 20.0], [2.0, 20.0 - edge], [2.0, floor], [0.0, floor - 1.2]]),
        5 => corners(&[[radius, 20.0], [radius, floor], [edge + 1.0, floor], [edge + 1.0, 0.0]]),
        6 => vec![[radius, 20.0, -quarter()], [0.0, 20.0 - radius, 0.0]],
        _ => vec![
            [radius, 20.0, 0.0],
            [radius, floor + edge, -quarter()],
            [radius - edge, floor, 0.0],
            [0.0, floor, 0.0],
        ],
    };
    Cavity { centre: Point::new(20.0 + 40.0 * index as f64, 22.0), profile }
}

fn cavities(seed: u64, count: usize) -> Vec<Cavity> {
    let mut random = Rng::with_seed(seed);
    (0..count).map(|index| cavity(&mut random, index)).collect()
}

/// The plate has a ledge 3.3 deep and 10 wide at its end.
fn plate(cavities: &[Cavity], frame: Frame) -> String {
    let terraces = [
        terrace(20.0, &rectangle([0.0, 0.0], [160.0, 46.0], 0.0), &[]),
        terrace(16.7, &rectangle([160.0, 0.0], [170.0, 46.0], 0.0), &[]),
    ];
    StepText { frame, ..StepText::default() }
        .single_part(|text| text.with_cavities(&terraces, cavities))
}

/// Integrates a cavity's volume as a stack of truncated cones.
fn volume(cavity: &Cavity) -> f64 {
    let mut volume = 0.0;
    for pair in cavity.profile.windows(2) {
        let [start, end] = [pair[0], pair[1]].map(|corner| Point::from_slice(&corner));
        let side = Element { start, end, bulge: pair[0][2] };
        for [a, b] in (0..500).map(|i| [i, i + 1].map(|i| side.point_at(f64::from(i) / 500.0))) {
            volume += PI / 3.0 * (a.y - b.y) * (a.x * a.x + a.x * b.x + b.x * b.x);
        }
    }
    volume
}

#[test]
fn a_separate_pocket_changes_no_other_feature_or_terrace() {
    for seed in 0..24 {
        let all = cavities(seed, 4);
        let others = |cavities: &[Cavity]| {
            let part = part(&plate(cavities, Frame::WORLD), up(Point3::Z));
            let covered = cover(&part, &[7.0]).remove(0).levels;
            let levels = part.levels.iter().zip(covered);
            let kept = levels
                .filter(|(level, _)| !(120.0..160.0).contains(&level.target.bounds().centre().x));
            let figures = |(level, cover): (&Level, crate::part::LevelCoverage)| {
                let kind = f64::from(level.is_terrace());
                [
                    kind,
                    level.start_depth,
                    level.top_depth,
                    level.floor_depth,
                    level.area,
                    level.pass_fraction,
                    cover.area,
                ]
            };
            kept.flat_map(figures).collect::<Vec<_>>()
        };
        let (before, after) = (others(&all[..3]), others(&all));
        assert_eq!(before.len(), after.len(), "seed {seed}");
        before.into_iter().zip(after).for_each(|(a, b)| assert_near(a, b, 1e-5));
    }
}

#[test]
fn milled_drilled_and_left_make_up_the_volume_to_remove() {
    for seed in 0..24 {
        let cavities = cavities(seed, 4);
        let whole = 3.3 * 460.0 + cavities.iter().map(volume).sum::<f64>();
        let answer = answer_for_text(&plate(&cavities, Frame::WORLD), Job::default());
        let account = &answer.accounts.raw[0];
        assert_near(account.to_remove, whole, 1e-4 * whole);
        assert_near(account.milled + account.drilled + account.left, whole, 1e-4 * whole);
        // The rest volume is found by subtraction. Its causes are measured, and must add up to it.
        let measured = account.rest.iter().filter(|(cause, _)| *cause != RestCause::OtherShapes);
        assert_near(measured.map(|(_, volume)| volume).sum(), account.left, 1e-3 * whole);
        let input = answer.batch.part_at(0.into()).unwrap().input();
        let levels = input.levels().zip(level_regions(input, &answer.plan));
        let carved = levels.flat_map(|((level, _), regions)| {
            regions.cuts.into_iter().map(|(_, region)| region.area() * level.height())
        });
        assert_near(carved.sum(), account.milled, 1e-4 * whole);
    }
}

#[test]
fn turning_a_part_changes_neither_its_up_nor_its_plan() {
    for seed in 0..16 {
        let mut random = Rng::with_seed(seed);
        let mut anywhere = || Point3::from_array([(); 3].map(|()| random.f64() - 0.5));
        let frame = Frame::new(300.0 * anywhere(), anywhere().normalize(), anywhere());
        let cavities = cavities(seed, 4);
        let [plain, turned] = [Frame::WORLD, frame]
            .map(|frame| answer_for_text(&plate(&cavities, frame), Job::default()));
        for (answer, up) in [(&plain, Point3::Z), (&turned, frame.z)] {
            let part = &answer.batch.part_at(0.into()).unwrap().sliced.part;
            assert_near(part.setups.raw[0].up.distance(up), 0.0, 1e-9);
        }
        assert_eq!(plain.plan.cutters(), turned.plan.cutters(), "seed {seed}");
        assert_near(plain.plan.total_time(), turned.plan.total_time(), 1e-3);
        assert_near(plain.accounts.raw[0].milled, turned.accounts.raw[0].milled, 1.0);
    }
}
