//! A drawing as SVG, full size in mm, with true arcs.

use std::borrow::Cow;

use super::{Drawing, Patch};
use crate::geometry::{Circle, Point, Region};
use crate::plan::RestPatch;
use crate::report::palette;
use crate::text::{Unit, format_number, one_line};

/// An arc with a larger bulge, which is over about 106°, is written in two halves. SVG finds an
/// arc's centre from its ends and radius, and near a half circle rounding moves that centre far.
const MAX_BULGE: f64 = 0.5;

/// Escapes text for an element or an attribute, so that it cannot become markup.
pub fn escaped(text: &str) -> String {
    let text = one_line(text).replace(['\u{fffe}', '\u{ffff}'], " ");
    Cow::into_owned(quick_xml::escape::escape(text))
}

/// A whole SVG file.
pub fn document(drawing: &Drawing, unit: Unit) -> String {
    format!("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n{}", element(drawing, unit, false))
}

/// The `svg` element. With `has_rings`, each patch of rest material gets a ring around it.
pub fn element(drawing: &Drawing, unit: Unit, has_rings: bool) -> String {
    let stock = drawing.setup.stock.bounds();
    // The margin, the lines and the rings are fractions of this, so every drawing looks alike.
    let span = stock.size().max_element();
    let view = stock.grown(0.03 * span);
    let [width, height, line] = [view.size().x, view.size().y, span / 700.0].map(number);
    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}mm\" height=\"{height}mm\" viewBox=\"{} {width} {height}\" stroke-width=\"{line}\" stroke-linejoin=\"round\">\n<title>{}</title>\n",
        coordinates(view.min.with_y(view.max.y)),
        escaped(&drawing.title),
    );
    svg += &format!(
        "<path class=\"stock\" fill=\"#e3e5e8\" stroke=\"#333\" d=\"{}\"/>\n",
        path_data(&drawing.setup.stock)
    );
    for patch in &drawing.patches {
        svg += &patch_element(drawing, patch, unit);
    }
    for &hole in drawing.drilled.iter().rev() {
        svg += &circle(hole, "class=\"drilled\" fill=\"#fff\" stroke=\"#222\"");
    }
    let ring = format!(
        "fill=\"none\" stroke=\"{}\" stroke-width=\"{}\"",
        palette::hex(palette::REST),
        number(span / 300.0)
    );
    for patch in drawing.patches.iter().filter(|patch| has_rings && patch.is_marked()) {
        for rest in RestPatch::all(&patch.region) {
            svg += &circle(Circle { centre: rest.at, radius: span / 70.0 }, &ring);
        }
    }
    svg + "</svg>\n"
}

fn patch_element(drawing: &Drawing, patch: &Patch, unit: Unit) -> String {
    let (class, name) = match patch.cutter {
        Some(index) => {
            let cutter = &drawing.cutters[index];
            (
                format!("cutter-{}", index + 1),
                format!("{} {}", unit.diameter(cutter.diameter), cutter.name),
            )
        }
        None => ("rest".to_owned(), "Stays".to_owned()),
    };
    let (kind, opacity) = if patch.is_terrace { (" terrace", 0.25) } else { ("", 0.55) };
    format!(
        "<path class=\"{class}{kind}\" data-floor-depth=\"{}\" fill=\"{}\" stroke=\"#222\" stroke-opacity=\"{opacity}\" d=\"{}\"><title>{}, down to {}</title></path>\n",
        number(patch.floor_depth),
        palette::hex(patch.colour),
        path_data(&patch.region),
        escaped(name.trim()),
        unit.length(patch.floor_depth),
    )
}

fn circle(circle: Circle, style: &str) -> String {
    let [x, y, radius] = [circle.centre.x, -circle.centre.y, circle.radius].map(number);
    format!("<circle {style} cx=\"{x}\" cy=\"{y}\" r=\"{radius}\"/>\n")
}

fn number(value: f64) -> String {
    format_number(value, 6)
}

/// SVG's y runs down.
fn coordinates(point: Point) -> String {
    format!("{} {}", number(point.x), number(-point.y))
}

fn path_data(region: &Region) -> String {
    let mut path = String::new();
    for contour in &region.contours {
        path += &format!("M{}", coordinates(contour[0].start));
        for element in contour.iter() {
            let Some(circle) = element.circle() else {
                path += &format!("L{}", coordinates(element.end));
                continue;
            };
            let halfway = (element.bulge.abs() > MAX_BULGE).then(|| element.middle());
            let (radius, clockwise) = (number(circle.radius), u8::from(element.bulge < 0.0));
            for end in halfway.into_iter().chain([element.end]) {
                path += &format!("A{radius} {radius} 0 0 {clockwise} {}", coordinates(end));
            }
        }
        path.push('Z');
    }
    path
}
