//! Degenerate and nearly degenerate cases, where geometric methods tend to fail.

use super::*;

#[test]
fn a_gap_that_fits_only_at_its_widest_holds_one_cutter() {
    let sliver = vec![[0.0, -8.0, 0.0], [0.0, 8.0, 0.25]];
    assert_covers(&[sliver], 2.0, PI);
}

#[test]
fn a_cutter_that_fits_only_within_the_tolerance_covers_its_own_disc() {
    let corner = |i: u8| {
        (Point::from_angle(f64::from(i) * 2.0 * PI / 3.0) * 2.0 * 4.9997).extend(0.0).to_array()
    };
    for triangle in placements(&pockets::region(&[(0..3).map(corner).collect()])) {
        assert_near(covered(&triangle, 10.0), PI * 4.9997 * 4.9997, 0.01);
    }
}

#[test]
fn islands_that_touch_at_their_tips_act_as_one() {
    let wedge =
        |a: [f64; 2], b: [f64; 2]| vec![[0.0, 0.0, 0.0], [a[0], a[1], 0.0], [b[0], b[1], 0.0]];
    let pocket = [
        rectangle([-30.0, -30.0], [30.0, 30.0], 2.0),
        wedge([10.0, -3.0], [10.0, 0.0]),
        wedge([0.0, 10.0], [-3.0, 10.0]),
    ];
    assert_covers(&pocket, 4.0, pockets::region(&pocket).area() - 4.0 * CORNER);
}
