//! Writes the sample parts: `cargo run --example make_samples`.

mod junction_block;
mod parts;
#[path = "../../src/fixtures/terraces.rs"]
mod terraces;

use std::error::Error;

use terraces::Boundary;
use truck_modeling::{Edge, Face, InnerSpace, Plane, Point3, Solid, Vector3, Wire, builder};
use truck_stepio::out::{CompleteStepDisplay, StepHeaderDescriptor, StepModel};

fn main() -> Result<(), Box<dyn Error>> {
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("sample_parts");
    let mut solids = vec![("junction_block", junction_block::solid()?)];
    for (name, terraces) in parts::all() {
        solids.push((name, solid(&Boundary::of(&terraces))?));
    }
    for (name, solid) in solids {
        let solid = solid.compress();
        let header = StepHeaderDescriptor {
            file_name: format!("{name}.step"),
            // Without a date, the same part always gives the same file.
            time_stamp: String::new(),
            organization_system: "cutset make_samples".to_owned(),
            ..Default::default()
        };
        let text = CompleteStepDisplay::new(StepModel::from(&solid), header).to_string();
        std::fs::write(folder.join(format!("{name}.step")), text)?;
    }
    Ok(())
}

fn solid(boundary: &Boundary) -> Result<Solid, Box<dyn Error>> {
    let vertices: Vec<_> =
        boundary.vertices.iter().map(|&point| builder::vertex(point.into())).collect();
    let edge = |edge: &terraces::Edge| {
        let [start, end] = edge.ends.map(|i| &vertices[i]);
        let chord = end.point() - start.point();
        let middle = start.point() + (chord + chord.cross(Vector3::unit_z()) * edge.bulge) / 2.0;
        if edge.bulge == 0.0 {
            builder::line(start, end)
        } else {
            builder::circle_arc(start, end, middle)
        }
    };
    let edges: Vec<Edge> = boundary.edges.iter().map(edge).collect();
    let wire = |uses: &Vec<(usize, bool)>| -> Wire {
        uses.iter()
            .map(|&(i, forward)| if forward { edges[i].clone() } else { edges[i].inverse() })
            .collect()
    };
    let face = |face: &terraces::Face| {
        let wires: Vec<_> = face.loops.iter().map(wire).collect();
        let first = &wires[0][0];
        let origin: Point3 = first.front().point();
        let plane = |x: Vector3, y: Vector3| Plane::new(origin, origin + x, origin + y).into();
        let surface = if face.rise != 0.0 {
            plane(Vector3::unit_x(), Vector3::unit_y() * face.rise)
        } else if boundary.edges[face.loops[0][0].0].bulge == 0.0 {
            plane((first.back().point() - origin).normalize(), Vector3::unit_z())
        } else {
            let top = wires[0].vertex_iter().map(|vertex| vertex.point().z).fold(0.0, f64::max);
            builder::tsweep(first, Vector3::unit_z() * (top - origin.z)).oriented_surface()
        };
        Face::try_new(wires, surface)
    };
    Ok(Solid::try_new(vec![boundary.faces.iter().map(face).collect::<Result<_, _>>()?])?)
}
