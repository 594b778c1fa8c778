//! A drawing as DXF R12, which every CAM system reads: closed polylines with true arcs, in mm.

use std::fmt::Display;

use super::Drawing;
use crate::geometry::Region;
use crate::text::format_number;

/// The text of a DXF file: group codes, each followed by its value.
#[derive(Default)]
struct Groups(String);

impl Groups {
    fn add(&mut self, code: u16, value: impl Display) -> &mut Self {
        self.0 += &format!("{code:>3}\r\n{value}\r\n");
        self
    }

    fn point(&mut self, x: f64, y: f64, z: f64) -> &mut Self {
        self.add(10, format_number(x, 9)).add(20, format_number(y, 9)).add(30, format_number(z, 9))
    }

    fn polylines(&mut self, layer: &str, region: &Region, z: f64) {
        for contour in &region.contours {
            self.add(0, "POLYLINE").add(8, layer).add(66, 1).point(0.0, 0.0, z).add(70, 1);
            for element in contour.iter() {
                self.add(0, "VERTEX").add(8, layer).point(element.start.x, element.start.y, z);
                if element.bulge != 0.0 {
                    self.add(42, format_number(element.bulge, 12));
                }
            }
            self.add(0, "SEQEND").add(8, layer);
        }
    }
}

/// Standard colour numbers that are near the colours of the palette.
const CUTTER_COLOURS: [u8; 6] = [150, 40, 122, 221, 2, 234];

/// z is 0 at the part's top, and each region lies at the height of its floor. No text from a user's
/// file goes in, so none can be taken for a group code.
pub fn document(drawing: &Drawing) -> String {
    let mut cutters = Vec::new();
    for (index, cutter) in drawing.cutters.iter().enumerate() {
        let diameter = format_number(cutter.diameter, 3).replace('.', "_");
        cutters.push(format!("CUTTER_{}_D{diameter}", index + 1));
    }
    let fixed = [("STOCK", 8), ("REST", 1), ("DRILLED", 7)];
    let layers = fixed
        .into_iter()
        .chain(cutters.iter().map(String::as_str).zip(CUTTER_COLOURS.into_iter().cycle()));

    let mut dxf = Groups::default();
    dxf.add(0, "SECTION").add(2, "HEADER").add(9, "$ACADVER").add(1, "AC1009");
    dxf.add(9, "$INSUNITS").add(70, 4).add(0, "ENDSEC");
    dxf.add(0, "SECTION").add(2, "TABLES").add(0, "TABLE").add(2, "LTYPE").add(70, 1);
    dxf.add(0, "LTYPE")
        .add(2, "CONTINUOUS")
        .add(70, 0)
        .add(3, "Solid line")
        .add(72, 65)
        .add(73, 0)
        .add(40, 0)
        .add(0, "ENDTAB");
    dxf.add(0, "TABLE").add(2, "LAYER").add(70, fixed.len() + cutters.len());
    for (layer, colour) in layers {
        dxf.add(0, "LAYER").add(2, layer).add(70, 0).add(62, colour).add(6, "CONTINUOUS");
    }
    dxf.add(0, "ENDTAB").add(0, "ENDSEC").add(0, "SECTION").add(2, "ENTITIES");
    dxf.polylines("STOCK", &drawing.setup.stock, 0.0);
    for patch in &drawing.patches {
        dxf.polylines(
            patch.cutter.map_or("REST", |index| &cutters[index]),
            &patch.region,
            -patch.floor_depth,
        );
    }
    for hole in &drawing.drilled {
        dxf.add(0, "CIRCLE")
            .add(8, "DRILLED")
            .point(hole.centre.x, hole.centre.y, 0.0)
            .add(40, format_number(hole.radius, 9));
    }
    dxf.add(0, "ENDSEC").add(0, "EOF");
    dxf.0
}
