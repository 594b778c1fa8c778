//! A drawing as SVG, full size in mm, with true arcs.

use std::borrow::Cow;

use super::drawing::Drawing;
use super::palette;
use crate::geometry::{Circle, Point, Region};
use crate::plan::RestPatch;
use crate::text::{Unit, format_number, one_line};

/// Text that stays text inside an element or an attribute.
pub fn escaped(text: &str) -> String {
    let text = one_line(text).replace(['\u{fffe}', '\u{ffff}'], " ");
    Cow::into_owned(quick_xml::escape::escape(text))
}

/// A file of its own.
pub fn document(drawing: &Drawing, unit: Unit) -> String {
    format!("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n{}", element(drawing, unit, false))
}

/// The `svg` element. `marked` puts a ring around each place where material stays.
pub fn element(drawing: &Drawing, unit: Unit, marked: bool) -> String {
    let stock = drawing.setup.stock.bounds();
    let span = stock.size().max_element();
    let view = stock.grown(0.03 * span);
    let (width, height, line) =
        (number(view.size().x), number(view.size().y), number(span / 700.0));
    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}mm\" height=\"{height}mm\" viewBox=\"{} {width} {height}\" stroke-width=\"{line}\" stroke-linejoin=\"round\">\n<title>{}</title>\n",
        pair(view.min.with_y(view.max.y)),
        escaped(&drawing.title),
    );
    svg += &format!(
        "<path class=\"stock\" fill=\"#e3e5e8\" stroke=\"#333\" d=\"{}\"/>\n",
        path(&drawing.setup.stock)
    );
    for patch in &drawing.patches {
        let (class, name) = match patch.cutter {
            Some(place) => (
                format!("cutter-{}", place + 1),
                format!(
                    "{} {}",
                    unit.diameter(drawing.cutters[place].diameter),
                    drawing.cutters[place].name
                ),
            ),
            None => ("rest".to_owned(), "Stays".to_owned()),
        };
        let (kind, edge) = if patch.is_terrace { (" terrace", 0.25) } else { ("", 0.55) };
        svg += &format!(
            "<path class=\"{class}{kind}\" data-floor-depth=\"{}\" fill=\"{}\" stroke=\"#222\" stroke-opacity=\"{edge}\" d=\"{}\"><title>{}, down to {}</title></path>\n",
            number(patch.floor_depth),
            palette::hex(patch.colour),
            path(&patch.region),
            escaped(name.trim()),
            unit.length(patch.floor_depth),
        );
    }
    let circle = |Circle { centre, radius }: Circle, style: &str| {
        format!(
            "<circle {style} cx=\"{}\" cy=\"{}\" r=\"{}\"/>\n",
            number(centre.x),
            number(-centre.y),
            number(radius)
        )
    };
    svg.extend(
        drawing
            .drilled
            .iter()
            .rev()
            .map(|&hole| circle(hole, "class=\"drilled\" fill=\"#fff\" stroke=\"#222\"")),
    );
    let rests = drawing.patches.iter().filter(|patch| marked && patch.is_marked());
    let ring = format!(
        "fill=\"none\" stroke=\"{}\" stroke-width=\"{}\"",
        palette::hex(palette::REST),
        number(span / 300.0)
    );
    svg.extend(
        rests
            .flat_map(|patch| RestPatch::all(&patch.region))
            .map(|spot| circle(Circle { centre: spot.at, radius: span / 70.0 }, &ring)),
    );
    svg + "</svg>\n"
}

fn number(value: f64) -> String {
    format_number(value, 6)
}

/// SVG's y runs down.
fn pair(point: Point) -> String {
    format!("{} {}", number(point.x), number(-point.y))
}

fn path(region: &Region) -> String {
    let mut path = String::new();
    for contour in &region.contours {
        path += &format!("M{}", pair(contour[0].start));
        for element in contour.iter() {
            let Some(circle) = element.circle() else {
                path += &format!("L{}", pair(element.end));
                continue;
            };
            // From its ends and radius, the centre of a half circle is lost to rounding.
            let stops = if element.bulge.abs() > 0.5 {
                vec![element.middle(), element.end]
            } else {
                vec![element.end]
            };
            let (radius, clockwise) = (number(circle.radius), u8::from(element.bulge < 0.0));
            path.extend(
                stops
                    .into_iter()
                    .map(|stop| format!("A{radius} {radius} 0 0 {clockwise} {}", pair(stop))),
            );
        }
        path.push('Z');
    }
    path
}
