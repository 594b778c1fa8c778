//! The parts that the benchmark times.

use std::f64::consts::TAU;

use crate::fixtures::pockets;
use crate::fixtures::step_text::{StepText, of_terraces};
use crate::fixtures::terraces::{Outline, Terrace, circle, rectangle, rounded, terrace};
use crate::fixtures::turned::Cavity;
use crate::geometry::Point;

/// A plate 12 thick with pockets of three kinds and three depths: rounded with a round island,
/// L-shaped, and two chambers with a neck.
pub fn plate(count: usize) -> Vec<Terrace> {
    plate_from(0, count)
}

/// The same, where the pockets begin with the one that has this number.
pub fn plate_from(first: usize, count: usize) -> Vec<Terrace> {
    let columns = (count as f64).sqrt().ceil() as usize;
    let size = [columns, count.div_ceil(columns)].map(|cells| 70.0 * cells as f64 + 10.0);
    let mut terraces = vec![terrace(12.0, &rectangle([0.0, 0.0], size, 0.0), &[])];
    for (cell, i) in (first..first + count).enumerate() {
        let x = 70.0 * (cell % columns) as f64 + 10.0;
        let y = 70.0 * (cell / columns) as f64 + 10.0;
        let stretch = (i * 37 % 101) as f64 / 10.0;
        let wide = 48.0 + stretch;
        let neck = 23.0 + stretch;
        let outline = match i % 3 {
            0 => rectangle([x, y], [x + wide, y + 44.0], 3.0),
            1 => rounded_at(
                x,
                y,
                &[
                    [0.0, 0.0, 2.0],
                    [wide, 0.0, 2.0],
                    [wide, neck, 4.0],
                    [20.0, neck, 0.0],
                    [20.0, 55.0, 4.0],
                    [0.0, 55.0, 2.0],
                ],
            ),
            _ => rounded_at(
                x,
                y,
                &[
                    [0.0, 0.0, 4.0],
                    [22.0, 0.0, 4.0],
                    [22.0, 18.0, 0.0],
                    [36.0, 18.0, 0.0],
                    [36.0, 0.0, 4.0],
                    [60.0, 0.0, 4.0],
                    [60.0, 50.0, 4.0],
                    [36.0, 50.0, 4.0],
                    [36.0, neck, 0.0],
                    [22.0, neck, 0.0],
                    [22.0, 50.0, 4.0],
                    [0.0, 50.0, 4.0],
                ],
            ),
        };
        let island = (i % 3 == 0).then(|| circle(x + 18.0, y + 20.0, 8.0 + stretch));
        terraces[0].openings.push(outline.clone());
        terraces.extend(island.iter().map(|island| terrace(12.0, island, &[])));
        terraces.push(Terrace {
            height: [9.0, 6.0, 3.0][i / 3 % 3],
            outline,
            openings: Vec::from_iter(island),
        });
    }
    terraces
}

/// An outline from corners, each given as its offset from (x, y) and its radius.
fn rounded_at(x: f64, y: f64, corners: &[[f64; 3]]) -> Outline {
    rounded(&corners.iter().map(|&[dx, dy, radius]| [x + dx, y + dy, radius]).collect::<Vec<_>>())
}

/// A plate 10 thick with one pocket of this outline, 6 deep.
pub fn pocket(outline: &Outline) -> String {
    let around = pockets::region(std::slice::from_ref(outline)).bounds().grown(5.0);
    of_terraces(&[
        terrace(10.0, &rectangle(around.min.into(), around.max.into(), 0.0), &[outline]),
        terrace(4.0, outline, &[]),
    ])
}

/// A flower about 100 across with seven petals, in this many straight sides.
pub fn flower(sides: usize) -> Outline {
    (0..sides)
        .map(|i| TAU * i as f64 / sides as f64)
        .map(|angle| Point::from_angle(angle) * (40.0 + 9.0 * (7.0 * angle).cos()))
        .map(|corner| corner.extend(0.0).to_array())
        .collect()
}

/// A ring of scallops, each the same size whatever their number.
pub fn scallops(sides: usize) -> Outline {
    let mut outline = Outline::new();
    for i in 0..sides {
        let corner = Point::from_angle(TAU * i as f64 / sides as f64) * (0.6 * sides as f64);
        let bulge = if i.is_multiple_of(2) { 0.5 } else { -0.3 };
        outline.push([corner.x, corner.y, bulge]);
    }
    outline
}

/// The corners of `count` square cells, and the plate that holds them.
fn cells(count: usize, size: f64) -> (Vec<Point>, Outline) {
    let columns = (count as f64).sqrt().ceil() as usize;
    let corners =
        (0..count).map(|i| (Point::new((i % columns) as f64, (i / columns) as f64) + 0.5) * size);
    (corners.collect(), rectangle([0.0, 0.0], [(columns + 1) as f64 * size; 2], 0.0))
}

/// A height from 2 to 10 that differs for each `i` below `count`.
fn height(i: usize, count: usize) -> f64 {
    2.0 + 8.0 * (i * 37 % count) as f64 / count as f64
}

/// Bosses of many heights on a plate, each with a bore.
pub fn boss_bores(count: usize) -> String {
    let (corners, plate) = cells(count, 40.0);
    let mut terraces = vec![terrace(4.0, &plate, &[])];
    for (i, corner) in corners.into_iter().enumerate() {
        let [boss, bore] = [26.0, 16.0].map(|size| circle(corner.x + 20.0, corner.y + 20.0, size));
        terraces.push(terrace(4.0 + height(i, count), &boss, &[&bore]));
        terraces[0].openings.push(boss);
    }
    of_terraces(&terraces)
}

/// One pocket with islands of many heights.
pub fn island_heights(count: usize) -> String {
    let (corners, pocket) = cells(count, 20.0);
    let plate = rectangle([-5.0, -5.0], [pocket[2][0] + 5.0, pocket[2][1] + 5.0], 0.0);
    let mut terraces = vec![terrace(12.0, &plate, &[&pocket]), terrace(1.0, &pocket, &[])];
    for (i, corner) in corners.into_iter().enumerate() {
        let island = circle(corner.x + 10.0, corner.y + 10.0, 8.0);
        terraces.push(terrace(height(i, count), &island, &[]));
        terraces[1].openings.push(island);
    }
    of_terraces(&terraces)
}

/// Pockets of many depths.
pub fn pocket_depths(count: usize) -> String {
    let (corners, plate) = cells(count, 20.0);
    let mut terraces = vec![terrace(30.0, &plate, &[])];
    for (i, corner) in corners.into_iter().enumerate() {
        let pocket = rectangle(corner.into(), (corner + 15.0).into(), 0.0);
        terraces.push(terrace(2.5 * height(i, count), &pocket, &[]));
        terraces[0].openings.push(pocket);
    }
    of_terraces(&terraces)
}

/// A plate 12 thick with round cavities of this profile.
fn cavities(count: usize, cell: f64, profile: &[[f64; 3]]) -> String {
    let (corners, plate) = cells(count, cell);
    let cavities: Vec<_> = corners
        .into_iter()
        .map(|corner| Cavity { centre: corner + cell / 2.0, profile: profile.to_vec() })
        .collect();
    StepText::default()
        .single_part(|text| text.with_cavities(&[terrace(12.0, &plate, &[])], &cavities))
}

/// Blind holes with drill points.
pub fn drill_points(count: usize) -> String {
    cavities(count, 10.0, &[[2.5, 12.0, 0.0], [2.5, 4.0, 0.0], [0.0, 2.5, 0.0]])
}

/// Round pockets with a chamfer and a floor fillet, which are roughed in terraces.
pub fn terraced_pockets(count: usize) -> String {
    let round = -(TAU / 16.0).tan();
    cavities(
        count,
        70.0,
        &[
            [30.0, 12.0, 0.0],
            [27.0, 9.0, 0.0],
            [27.0, 6.0, round],
            [24.0, 3.0, 0.0],
            [0.0, 3.0, 0.0],
        ],
    )
}
