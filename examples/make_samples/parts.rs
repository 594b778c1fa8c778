//! The shapes of the sample parts, in mm.

use crate::terraces::{Outline, Terrace, circle, rectangle, rounded, terrace};

pub fn all() -> [(&'static str, Vec<Terrace>); 4] {
    [
        ("pump_cover", pump_cover()),
        ("motor_bracket", motor_bracket()),
        ("valve_manifold", valve_manifold()),
        ("sensor_housing", sensor_housing()),
    ]
}

fn holes(xs: [f64; 2], ys: [f64; 2], diameter: f64) -> Vec<Outline> {
    xs.into_iter().flat_map(|x| ys.map(|y| circle(x, y, diameter))).collect()
}

/// A wide cavity with two bearing bosses as islands, and a sump at a second depth.
fn pump_cover() -> Vec<Terrace> {
    let cavity = rectangle([22.0, 16.0], [198.0, 124.0], 14.0);
    let bosses = [circle(78.0, 70.0, 46.0), circle(136.0, 70.0, 46.0)];
    let seats = [circle(78.0, 70.0, 28.0), circle(136.0, 70.0, 28.0)];
    let sump = rectangle([170.0, 42.0], [190.0, 98.0], 6.0);
    let mut top = terrace(24.0, &rectangle([0.0, 0.0], [220.0, 140.0], 12.0), &[&cavity]);
    top.openings.extend(holes([12.0, 208.0], [12.0, 128.0], 9.0));
    let mut terraces = vec![
        top,
        terrace(12.0, &cavity, &[&bosses[0], &bosses[1], &sump]),
        terrace(5.0, &sump, &[]),
    ];
    for (boss, seat) in bosses.iter().zip(&seats) {
        terraces.extend([terrace(20.0, boss, &[seat]), terrace(8.0, seat, &[])]);
    }
    terraces
}

/// Two feet that are open on three sides, adjusting slots, and a motor recess with a window.
fn motor_bracket() -> Vec<Terrace> {
    let left =
        rounded(&[[0.0, 0.0, 10.0], [36.0, 0.0, 0.0], [36.0, 100.0, 0.0], [0.0, 100.0, 10.0]]);
    let right = rounded(&[
        [134.0, 0.0, 0.0],
        [170.0, 0.0, 10.0],
        [170.0, 100.0, 10.0],
        [134.0, 100.0, 0.0],
    ]);
    let slot = |x: f64| rectangle([x - 4.5, 24.0], [x + 4.5, 76.0], 4.5);
    let recess = rectangle([47.0, 12.0], [123.0, 88.0], 8.0);
    let mut floor = terrace(16.0, &recess, &[&circle(85.0, 50.0, 42.0)]);
    floor.openings.extend(holes([61.5, 108.5], [26.5, 73.5], 5.5));
    vec![
        terrace(10.0, &left, &[&slot(18.0)]),
        terrace(10.0, &right, &[&slot(152.0)]),
        terrace(22.0, &rectangle([36.0, 0.0], [134.0, 100.0], 0.0), &[&recess]),
        floor,
    ]
}

/// Two chambers joined by a neck exactly 8 mm wide, and a seal groove exactly 4 mm wide.
fn valve_manifold() -> Vec<Terrace> {
    let chambers = rounded(&[
        [22.0, 22.0, 10.0],
        [66.0, 22.0, 10.0],
        [66.0, 46.0, 3.0],
        [94.0, 46.0, 3.0],
        [94.0, 22.0, 10.0],
        [138.0, 22.0, 10.0],
        [138.0, 78.0, 10.0],
        [94.0, 78.0, 10.0],
        [94.0, 54.0, 3.0],
        [66.0, 54.0, 3.0],
        [66.0, 78.0, 10.0],
        [22.0, 78.0, 10.0],
    ]);
    let (groove, land) = (
        rectangle([12.0, 12.0], [148.0, 88.0], 18.0),
        rectangle([16.0, 16.0], [144.0, 84.0], 14.0),
    );
    let ports = [circle(44.0, 50.0, 20.0), circle(116.0, 50.0, 20.0)];
    let mut top = terrace(30.0, &rectangle([0.0, 0.0], [160.0, 100.0], 0.0), &[&groove]);
    top.openings.extend(holes([8.0, 152.0], [8.0, 92.0], 6.6));
    vec![
        top,
        terrace(27.5, &groove, &[&land]),
        terrace(30.0, &land, &[&chambers]),
        terrace(14.0, &chambers, &[&ports[0], &ports[1]]),
    ]
}

/// A lid recess, a cavity with board posts, and a window with corners that no cutter can make.
fn sensor_housing() -> Vec<Terrace> {
    let recess = rectangle([4.0, 4.0], [116.0, 76.0], 6.0);
    let cavity = rounded(&[
        [20.0, 8.0, 3.0],
        [100.0, 8.0, 3.0],
        [100.0, 20.0, 5.0],
        [112.0, 20.0, 3.0],
        [112.0, 60.0, 3.0],
        [100.0, 60.0, 5.0],
        [100.0, 72.0, 3.0],
        [20.0, 72.0, 3.0],
        [20.0, 60.0, 5.0],
        [8.0, 60.0, 3.0],
        [8.0, 20.0, 3.0],
        [20.0, 20.0, 5.0],
    ]);
    let mut ledge = terrace(23.0, &recess, &[&cavity]);
    ledge.openings.extend(holes([12.0, 108.0], [12.0, 68.0], 3.3));
    let posts = holes([36.0, 84.0], [24.0, 56.0], 9.0);
    let mut floor = terrace(4.0, &cavity, &[&rectangle([48.0, 33.0], [72.0, 47.0], 0.0)]);
    floor.openings.extend(posts.clone());
    let mut terraces =
        vec![terrace(26.0, &rectangle([0.0, 0.0], [120.0, 80.0], 10.0), &[&recess]), ledge, floor];
    terraces.extend(posts.iter().map(|post| terrace(9.0, post, &[])));
    terraces
}
