//! The parts that the benchmark times.

use std::f64::consts::TAU;

use crate::fixtures::terraces::{Outline, Terrace, circle, rectangle, rounded, terrace};
use crate::geometry::Point;

/// A plate 12 thick with pockets of three kinds and three depths: rounded with a round island,
/// L-shaped, and two chambers with a neck.
pub fn plate(count: usize) -> Vec<Terrace> {
    let columns = (count as f64).sqrt().ceil() as usize;
    let size = [columns, count.div_ceil(columns)].map(|cells| 70.0 * cells as f64 + 10.0);
    let mut terraces = vec![terrace(12.0, &rectangle([0.0, 0.0], size, 0.0), &[])];
    for i in 0..count {
        let (x, y, stretch) = (
            70.0 * (i % columns) as f64 + 10.0,
            70.0 * (i / columns) as f64 + 10.0,
            (i * 37 % 101) as f64 / 10.0,
        );
        let moved = |corners: &[[f64; 3]]| {
            rounded(&corners.iter().map(|&[dx, dy, r]| [x + dx, y + dy, r]).collect::<Vec<_>>())
        };
        let (wide, neck) = (48.0 + stretch, 23.0 + stretch);
        let outline = match i % 3 {
            0 => rectangle([x, y], [x + wide, y + 44.0], 3.0),
            1 => moved(&[
                [0.0, 0.0, 2.0],
                [wide, 0.0, 2.0],
                [wide, neck, 4.0],
                [20.0, neck, 0.0],
                [20.0, 55.0, 4.0],
                [0.0, 55.0, 2.0],
            ]),
            _ => moved(&[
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
            ]),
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

/// A flower about 100 across with seven petals, in this many straight sides.
pub fn flower(sides: usize) -> Outline {
    let corner = |i: usize| {
        let angle = TAU * i as f64 / sides as f64;
        (Point::from_angle(angle) * (40.0 + 9.0 * (7.0 * angle).cos())).extend(0.0).to_array()
    };
    (0..sides).map(corner).collect()
}

/// A ring of scallops, each the same size whatever their number.
pub fn scallops(sides: usize) -> Outline {
    let corner = |i: usize| {
        (Point::from_angle(TAU * i as f64 / sides as f64) * (0.6 * sides as f64))
            .extend(if i.is_multiple_of(2) { 0.5 } else { -0.3 })
            .to_array()
    };
    (0..sides).map(corner).collect()
}
