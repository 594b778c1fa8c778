//! A block with work on three sides: a pocket on top, a recess in one end, and holes in the front.

use std::error::Error;

use truck_modeling::{InnerSpace, Point3, Shell, Solid, Vector3, Wire, builder};

use crate::terraces::{Outline, circle, rectangle};

pub fn solid() -> Result<Solid, Box<dyn Error>> {
    let (x, y, z) = (Vector3::unit_x(), Vector3::unit_y(), Vector3::unit_z());
    let origin = Point3::new(0.0, 0.0, 0.0);
    let block = prism(&rectangle([0.0, 0.0], [110.0, 70.0], 0.0), origin, [x, y], 36.0)?.0;
    let mut shell = block.into_boundaries().remove(0);
    sink(&mut shell, &rectangle([20.0, 10.0], [60.0, 80.0], 6.0), origin + z * 36.0, [y, x], 24.0)?;
    sink(&mut shell, &rectangle([8.0, 15.0], [28.0, 55.0], 4.0), origin + x * 110.0, [z, y], 14.0)?;
    for along in [20.0, 45.0, 70.0] {
        sink(&mut shell, &circle(18.0, along, 6.0), origin, [z, x], 14.0)?;
    }
    Ok(Solid::try_new(vec![shell])?)
}

/// An outline in the plane of two axes, swept along their normal. Also gives its first rim.
fn prism(
    outline: &Outline,
    origin: Point3,
    [u, v]: [Vector3; 2],
    length: f64,
) -> Result<(Solid, Wire), Box<dyn Error>> {
    let vertices: Vec<_> =
        outline.iter().map(|&[a, b, _]| builder::vertex(origin + u * a + v * b)).collect();
    let side = |(i, &[.., bulge]): (usize, &[f64; 3])| {
        let (start, end) = (&vertices[i], &vertices[(i + 1) % vertices.len()]);
        let chord = end.point() - start.point();
        let middle = start.point() + (chord + chord.cross(u.cross(v)) * bulge) / 2.0;
        if bulge == 0.0 {
            builder::line(start, end)
        } else {
            builder::circle_arc(start, end, middle)
        }
    };
    let rim: Wire = outline.iter().enumerate().map(side).collect();
    let face = builder::try_attach_plane(std::slice::from_ref(&rim))?;
    Ok((builder::tsweep(&face, u.cross(v) * length), rim))
}

/// Cuts such a prism into the face that lies in its plane.
fn sink(
    shell: &mut Shell,
    outline: &Outline,
    origin: Point3,
    axes: [Vector3; 2],
    depth: f64,
) -> Result<(), Box<dyn Error>> {
    let (cavity, rim) = prism(outline, origin, axes, depth)?;
    let is_in_plane = |point: Point3| (point - origin).dot(axes[0].cross(axes[1])).abs() < 1e-9;
    let host =
        shell.iter_mut().find(|face| face.vertex_iter().all(|vertex| is_in_plane(vertex.point())));
    host.ok_or("no face lies in the plane")?.try_add_boundary(rim)?;
    shell.extend(cavity.face_iter().skip(1).map(|face| face.inverse()));
    Ok(())
}
