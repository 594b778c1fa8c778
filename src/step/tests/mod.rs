//! Fixtures and helpers for the tests of the STEP reader.

mod assemblies;
mod formats;
mod refusals;
mod shapes;
mod tolerance;

use std::f64::consts::{FRAC_PI_8, PI};
use std::io::Write;

use rayon::prelude::*;

use super::*;
use crate::fixtures::step_text::{StepText, of_terraces};
use crate::fixtures::terraces::{Terrace, rectangle, terrace};
use crate::fixtures::{assert_near, body, feature_areas, part};
use crate::geometry::Point3;
use crate::job::SAMPLES;
use crate::part::{Part, Stock, Up, Workholding};

fn read(name: &str, bytes: &[u8]) -> Result<Bodies, Fault> {
    super::read(name, bytes, &AtomicBool::new(false))
}

fn slotted() -> [Terrace; 2] {
    let slot = rectangle([10.0, 10.0], [50.0, 20.0], 5.0);
    [terrace(10.0, &rectangle([0.0, 0.0], [60.0, 30.0], 0.0), &[&slot]), terrace(4.0, &slot, &[])]
}

/// The area of the slot in [`slotted`], in mm².
const SLOT: f64 = 300.0 + 25.0 * PI;

fn target_area(bytes: &[u8]) -> f64 {
    let body = read("part", bytes).unwrap().remove(0).unwrap();
    Part::new(&body, &Workholding::default().into())
        .unwrap()
        .levels
        .iter()
        .map(|level| level.area)
        .sum()
}

/// The message for a file that is refused, or for its first refused body.
fn refusal(text: &str) -> String {
    match read("part", text.as_bytes()) {
        Err(fault) => fault.to_string(),
        Ok(bodies) => bodies
            .into_iter()
            .find_map(Result::err)
            .expect("something is refused")
            .fault
            .to_string(),
    }
}

/// The text with `change` made to every line that holds `kind`.
fn changed(text: &str, kind: &str, change: impl Fn(&str) -> String) -> String {
    text.lines()
        .map(|line| if line.contains(kind) { change(line) } else { line.to_owned() } + "\n")
        .collect()
}

fn flipped(line: &str) -> String {
    if line.ends_with(".T.);") {
        line.replace(".T.);", ".F.);")
    } else {
        line.replace(".F.);", ".T.);")
    }
}

/// A cup with a chamfered rim and a filleted floor, whose pocket is Ø34 at that floor.
fn cup(text: StepText) -> String {
    let profile = [
        [0.0, 0.0, 0.0],
        [40.0, 0.0, 0.0],
        [40.0, 20.0, 0.0],
        [23.0, 20.0, 0.0],
        [20.0, 18.0, 0.0],
        [20.0, 11.0, -FRAC_PI_8.tan()],
        [17.0, 8.0, 0.0],
        [0.0, 8.0, 0.0],
    ];
    text.single_part(|text| text.turned(&profile))
}

#[track_caller]
fn assert_is_the_cup(text: &str) {
    let part =
        part(text, Workholding { up: Up::Along(Point3::Z), stock: Stock::Outline, flip: false });
    assert_eq!(feature_areas(&part).len(), 1);
    assert_near(feature_areas(&part)[0], 289.0 * PI, 1e-6);
}

/// A chain of assemblies, each of which uses the next `copies` times. The last use is turned over.
fn assembly(depth: usize, copies: usize, is_circular: bool) -> String {
    let mut text = StepText::default();
    let faces = text.terraces(&slotted());
    let solid = text.solid(&faces);
    let leaf = text.product("bracket", &[solid]);
    let (mut child, mut first) = (leaf, None);
    for _ in 0..depth {
        let parent = text.product("assembly", &[]);
        for _ in 0..copies {
            let usage = text.add(format!(
                "NEXT_ASSEMBLY_USAGE_OCCURRENCE('','','',{},{},$)",
                parent.0, child.0
            ));
            let [from, to] = [Point3::Z, if first.is_none() { Point3::Y } else { Point3::Z }]
                .map(|z| text.placement(Point3::ZERO, z));
            let transform = text.add(format!("ITEM_DEFINED_TRANSFORMATION('','',{from},{to})"));
            let relation = text.add(format!("(REPRESENTATION_RELATIONSHIP('','',{},{}) REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION({transform}) SHAPE_REPRESENTATION_RELATIONSHIP())", child.1, parent.1));
            let property = text.add(format!("PRODUCT_DEFINITION_SHAPE('','',{usage})"));
            text.add(format!("CONTEXT_DEPENDENT_SHAPE_REPRESENTATION({relation},{property})"));
        }
        first.get_or_insert(parent.0.clone());
        child = parent;
    }
    if let Some(first) = first.filter(|_| is_circular) {
        text.add(format!("NEXT_ASSEMBLY_USAGE_OCCURRENCE('','','',{first},{},$)", child.0));
    }
    text.finish()
}
