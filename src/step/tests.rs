use std::f64::consts::{FRAC_PI_8, PI};
use std::io::Write;

use super::*;
use crate::fixtures::step_text::{StepText, of_terraces};
use crate::fixtures::terraces::{Terrace, rectangle, terrace};
use crate::fixtures::{assert_near, body, part};
use crate::geometry::Point3;
use crate::job::SAMPLES;
use crate::part::{Part, Setup, Stock, Up};

fn slotted() -> [Terrace; 2] {
    let slot = rectangle([10.0, 10.0], [50.0, 20.0], 5.0);
    [terrace(10.0, &rectangle([0.0, 0.0], [60.0, 30.0], 0.0), &[&slot]), terrace(4.0, &slot, &[])]
}

const SLOT: f64 = 300.0 + 25.0 * PI;

fn target_area(bytes: &[u8]) -> f64 {
    let body = read("part", bytes).unwrap().remove(0).unwrap();
    Part::new(&body, &Setup::default()).unwrap().features.iter().map(|feature| feature.area).sum()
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

#[test]
fn every_encoding_and_layout_reads_alike() {
    let text =
        of_terraces(&slotted()).replace("PRODUCT('part'", "PRODUCT('Gehäuse; it''s #1 /* ('");
    let utf16 = |bytes: fn(u16) -> [u8; 2]| {
        "\u{feff}".encode_utf16().chain(text.encode_utf16()).flat_map(bytes).collect::<Vec<_>>()
    };
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    gzip.write_all(text.as_bytes()).unwrap();
    let one_line: Vec<char> = text.replace('\n', "").chars().collect();
    for bytes in [
        format!("\u{feff}{text}").into_bytes(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
        text.chars().map(|c| c as u8).collect(),
        gzip.finish().unwrap(),
        text.replace('\n', "\r").into_bytes(),
        text.replace('\n', "\r\n").into_bytes(),
        text.replace(" = ", "/* = ; */=").into_bytes(),
        text.to_lowercase().into_bytes(),
        text.replace('#', "#90000000000").into_bytes(),
        text.replace("HEADER;", "HEADER;FILE_NAME('O'Brien');").into_bytes(),
        one_line
            .chunks(61)
            .map(|line| String::from_iter(line) + "\n")
            .collect::<String>()
            .into_bytes(),
    ] {
        assert_near(target_area(&bytes), SLOT, 1e-8);
    }
    for name in ["a.STEP", "a.Stp", "a.stpZ", "a.step.gz"] {
        assert_eq!(
            (has_step_name(Path::new(name)), part_name(Path::new(name))),
            (true, "a".to_owned())
        );
    }
}

#[test]
fn escapes_in_names_are_decoded() {
    assert_eq!(
        strings::unescaped(
            "it''s \\X\\E4\\X2\\00D803A9\\X0\\ a\\\\b \\S\\D\n!\\X4\\0001F527\\X0\\ c:\\d"
        ),
        "it's äØΩ a\\b Ä!🔧 c:\\d"
    );
}

#[test]
fn each_body_has_its_own_units() {
    let mut text = StepText::default();
    for (name, unit) in [("inch", 25.4), ("cm", 10.0), ("metre", 1000.0)] {
        text.unit = unit;
        let faces = text.terraces(&slotted());
        let solid = text.solid(&faces);
        text.product(name, &[solid]);
    }
    let bodies = read("file", text.finish().as_bytes()).unwrap();
    assert_eq!(
        bodies.iter().flatten().map(|body| body.name.as_str()).collect::<Vec<_>>(),
        ["inch", "cm", "metre"]
    );
    for body in bodies.iter().flatten() {
        assert_near(Part::new(body, &Setup::default()).unwrap().features[0].area, SLOT, 1e-4);
    }
    let metres = of_terraces(&slotted()).replace(".MILLI.", "$");
    assert_near(target_area(metres.as_bytes()), SLOT * 1e6, 0.01);
    let unstated = body(&of_terraces(&slotted()).replace("GLOBAL_UNIT_ASSIGNED_CONTEXT", "OTHER"));
    assert!(unstated.notes[0].contains("millimetres are assumed"));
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
    text.with(|text| text.turned(&profile))
}

#[track_caller]
fn assert_is_the_cup(text: &str) {
    let part = part(text, Setup { up: Up::Along(Point3::Z), stock: Stock::Outline, flip: false });
    assert_eq!(part.features.len(), 1);
    assert_near(part.features[0].area, 289.0 * PI, 1e-6);
}

#[test]
fn angles_may_be_in_degrees() {
    assert_is_the_cup(&cup(StepText { angles_in_degrees: true, ..StepText::default() }));
}

#[test]
fn wrong_flags_and_loops_are_mended() {
    let text = cup(StepText::default());
    let lines: Vec<_> = text.lines().collect();
    // A face is written right after its two bounds, of three lines each.
    let places: Vec<_> = (0..lines.len()).filter(|&i| lines[i].contains("ADVANCED_FACE")).collect();
    let with_flipped = |flip: &[usize]| {
        lines
            .iter()
            .enumerate()
            .map(|(i, line)| if flip.contains(&i) { flipped(line) } else { (*line).to_owned() })
            .collect::<String>()
    };
    let (cone, torus) = (places[3], places[5]);
    assert_is_the_cup(&with_flipped(&[cone]));
    assert_is_the_cup(&with_flipped(&[places[2]]));
    assert_is_the_cup(&with_flipped(&[torus - 1, torus - 4]));
    assert_is_the_cup(&changed(&text, "FACE_BOUND", flipped));
    assert_is_the_cup(&changed(&changed(&text, "FACE_BOUND", flipped), "ADVANCED_FACE", flipped));
}

#[test]
fn a_seam_shows_which_part_of_a_ring_is_meant() {
    // Half a ring, closed below by a flat face. Its flag names the lower half.
    let text = StepText::default().with(|text| {
        let [outer, inner] = [24.0, 16.0].map(|radius| {
            (
                text.vertex(Point3::X * radius),
                text.placed("CIRCLE", Point3::ZERO, Point3::Z, &[radius]),
            )
        });
        let arch = text.placed("CIRCLE", Point3::X * 20.0, Point3::NEG_Y, &[4.0]);
        let [outer_rim, inner_rim, seam] = [
            (&outer.0, &outer.0, &outer.1),
            (&inner.0, &inner.0, &inner.1),
            (&outer.0, &inner.0, &arch),
        ]
        .map(|(start, end, curve)| text.add(format!("EDGE_CURVE('',{start},{end},{curve},.T.)")));
        let round =
            [text.bound(&[(&outer_rim, true), (&seam, true), (&inner_rim, false), (&seam, false)])];
        let flat = [text.bound(&[(&outer_rim, false)]), text.bound(&[(&inner_rim, true)])];
        let (torus, plane) = (
            text.placed("TOROIDAL_SURFACE", Point3::ZERO, Point3::Z, &[20.0, 4.0]),
            text.placed("PLANE", Point3::ZERO, Point3::NEG_Z, &[]),
        );
        vec![text.face(&round, &torus, false), text.face(&flat, &plane, true)]
    });
    let part = part(&text, Setup { up: Up::Along(Point3::Z), stock: Stock::Outline, flip: false });
    assert_near(part.sides[0].top, 4.0, 1e-6);
    assert_near(part.features[0].area, 256.0 * PI, 1e-6);
}

#[test]
fn arcs_written_as_splines_still_fit_exactly() {
    let manifold = part(std::str::from_utf8(SAMPLES[2].step).unwrap(), Setup::default());
    assert!(
        String::from_utf8_lossy(SAMPLES[2].step).contains("RATIONAL_B_SPLINE_SURFACE")
            && manifold.warnings.is_empty()
    );
    // The seal groove is 4 wide, and its centre line a rectangle of 132 by 72 rounded by 16.
    let areas = crate::coverage::cover(&manifold, &[4.0, 4.01]);
    assert_near(areas[0].areas[0], 4.0 * (2.0 * (100.0 + 40.0) + 32.0 * PI), 1e-6);
    assert_near(areas[1].areas[0], 0.0, 1e-9);
}

/// A disc of radius 20 and height 5, whose rims are the curves that `rim` writes for each height.
fn disc_with(
    end: Point3,
    rim: impl Fn(&mut StepText, f64) -> String,
    wall: impl Fn(&mut StepText, &str) -> String,
) -> String {
    StepText::default().with(|text| {
        let [(low, profile), (high, _)] = [0.0, 5.0].map(|z| {
            let ([start, end], curve) =
                ([Point3::X * 20.0, end].map(|at| text.vertex(at.with_z(z))), rim(text, z));
            (text.add(format!("EDGE_CURVE('',{start},{end},{curve},.T.)")), curve)
        });
        let bounds = [(&low, false), (&high, true), (&low, true), (&high, false)]
            .map(|used| text.bound(&[used]));
        let [bottom, top] = [0.0, 5.0].map(|z| text.placed("PLANE", Point3::Z * z, Point3::Z, &[]));
        let wall = wall(text, &profile);
        vec![
            text.face(&bounds[..1], &bottom, false),
            text.face(&bounds[1..2], &top, true),
            text.face(&bounds[2..], &wall, true),
        ]
    })
}

fn extruded(text: &mut StepText, profile: &str) -> String {
    let up = text.direction(Point3::Z);
    let up = text.add(format!("VECTOR('',{up},1.)"));
    text.add(format!("SURFACE_OF_LINEAR_EXTRUSION('',{profile},{up})"))
}

fn outline_area(text: &str) -> f64 {
    part(text, Setup { stock: Stock::Outline, ..Setup::default() }).sides[0].stock.area()
}

#[test]
fn a_closed_edge_may_have_two_vertices() {
    let circle = |text: &mut StepText, z| text.placed("CIRCLE", Point3::Z * z, Point3::Z, &[20.0]);
    for miss in [2e-5, -2e-5] {
        assert_near(
            outline_area(&disc_with(Point3::new(20.0, miss, 0.0), circle, extruded)),
            400.0 * PI,
            0.01,
        );
    }
}

#[test]
fn ellipses_and_the_small_details_of_splines_are_followed() {
    let ellipse =
        |text: &mut StepText, z| text.placed("ELLIPSE", Point3::Z * z, Point3::Z, &[20.0, 7.0]);
    assert_near(outline_area(&disc_with(Point3::X * 20.0, ellipse, extruded)), 140.0 * PI, 0.01);

    // A triangle with a notch 1 by 1 that takes up a ten-thousandth of the parameter.
    let notched = |text: &mut StepText, z| {
        let corners = [
            [20.0, 0.0],
            [0.0, 20.0],
            [0.0, 0.0],
            [7.0, 0.0],
            [7.0, 1.0],
            [8.0, 1.0],
            [8.0, 0.0],
            [20.0, 0.0],
        ];
        let points = corners.map(|[x, y]| text.point(Point3::new(x, y, z))).join(",");
        text.add(format!("B_SPLINE_CURVE_WITH_KNOTS('',1,({points}),.U.,.T.,.F.,(2,1,1,1,1,1,1,2),(0.,1.,2.,2.7,2.7001,2.7002,2.7003,4.),.U.)"))
    };
    assert_near(outline_area(&disc_with(Point3::X * 20.0, notched, extruded)), 199.0, 0.01);
}

#[test]
fn voids_surface_models_and_facets_are_bodies() {
    let mut text = StepText::default();
    let outer = text.terraces(&slotted());
    text.frame.origin = Point3::new(4.0, 4.0, 5.0);
    let inner = text.turned(&[[0.0, -2.0, 1.0], [0.0, 2.0, 0.0]]);
    let [outer, inner] = [outer, inner].map(|faces| text.shell(&faces));
    let void = text.add(format!("ORIENTED_CLOSED_SHELL('',*,{inner},.F.)"));
    let solid = text.add(format!("BREP_WITH_VOIDS('',{outer},({void}))"));
    text.product("hollow", &[solid]);
    assert_near(target_area(text.finish().as_bytes()), SLOT, 1e-8);

    let sheet = changed(&of_terraces(&slotted()), "MANIFOLD", |line| {
        line.replace("MANIFOLD_SOLID_BREP('',", "SHELL_BASED_SURFACE_MODEL('',(")
            .replace(");", "));")
    });
    assert_near(target_area(sheet.replace("CLOSED_SHELL", "OPEN_SHELL").as_bytes()), SLOT, 1e-8);

    let wedge = StepText::default().with(|text| {
        let corners = [Point3::ZERO, Point3::X * 20.0, Point3::Y * 10.0, Point3::Z * 2.0]
            .map(|corner| text.point(corner));
        let facet = |[a, b, c]: [usize; 3]| {
            let outline =
                text.add(format!("POLY_LOOP('',({},{},{}))", corners[a], corners[b], corners[c]));
            let bound = text.add(format!("FACE_OUTER_BOUND('',{outline},.T.)"));
            text.add(format!("FACE('',({bound}))"))
        };
        [[0, 2, 1], [0, 1, 3], [1, 2, 3], [2, 0, 3]].map(facet).into()
    });
    assert_near(
        part(&wedge, Setup { up: Up::Along(Point3::Z), ..Setup::default() }).features[0].area,
        100.0,
        1e-8,
    );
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

#[test]
fn instances_multiply_and_a_lone_one_keeps_its_place() {
    assert_eq!(body(&assembly(3, 4, false)).instances, 64);
    assert_eq!(part(&assembly(3, 1, false), Setup::default()).sides[0].up, Point3::Y);
}

#[test]
fn bad_files_are_refused_with_cause_and_place() {
    let text = of_terraces(&slotted());
    let first = |kind: &str| text.lines().find(|line| line.contains(kind)).unwrap();
    let id = |kind: &str| first(kind).split(' ').next().unwrap();
    let with =
        |kind: &str, entity: &str| text.replace(first(kind), &format!("{} = {entity};", id(kind)));
    let mut pointer = StepText::default();
    pointer.product("frame", &[]);
    pointer.add("DOCUMENT_FILE('frame.stp','',$,$,'',$)");
    let open = text.replace(&format!("(\'\',({},", id("ADVANCED_FACE")), "('',(");
    for (bad, expected) in [
        (String::new(), "it is empty".to_owned()),
        ("solid cube\nendsolid".into(), "not a STEP file".into()),
        (text.lines().take(40).collect::<Vec<_>>().join("\n"), "ends on line 40".into()),
        (
            with("CARTESIAN_POINT", "CARTESIAN_POINT('',(1.E999,0.,0.))"),
            "line 6: 1.E999 is not a finite".into(),
        ),
        (
            with("CARTESIAN_POINT", "CARTESIAN_POINT('',(NaN,0.,0.))"),
            "line 6: NaN is not a finite".into(),
        ),
        (with("CARTESIAN_POINT", "CARTESIAN_POINT('',(3.,7.,1.))"), "off its curve".into()),
        (
            with("CARTESIAN_POINT", &format!("X({})", "(".repeat(100_000))),
            "line 6: lists are nested".into(),
        ),
        (
            text.replace(first("CIRCLE"), ""),
            format!("refers to {}, which is missing", id("CIRCLE")),
        ),
        (
            with("CIRCLE", &format!("SURFACE_CURVE('',{},(),.CURVE_3D.)", id("CIRCLE"))),
            "circular".into(),
        ),
        (with("CIRCLE", "CLOTHOID('')"), "is a CLOTHOID".into()),
        (
            with(
                "CIRCLE",
                "B_SPLINE_CURVE_WITH_KNOTS('',1,(#1,#3),.U.,.F.,.F.,(2,99999999999),(1.,0.),.U.)",
            ),
            "knots do not suit".into(),
        ),
        (text.replace("#2 =", "#1 ="), "line 7: #1 is defined twice".into()),
        (open.clone(), "does not close: edge #".into()),
        (
            changed(&open, "MANIFOLD", |line| {
                line.replace("MANIFOLD_SOLID_BREP('',", "SHELL_BASED_SURFACE_MODEL('',(")
                    .replace(");", "));")
            }),
            "only surfaces".into(),
        ),
        (pointer.finish(), "points at other files (frame.stp; #".into()),
        (assembly(3, 1, true), "circular".into()),
        (assembly(100, 1, false), "limit of 64".into()),
        (assembly(40, 2, false), "limit of 1000000".into()),
    ] {
        assert!(
            refusal(&bad).contains(&expected),
            "expected {expected:?}, found {:?}",
            refusal(&bad)
        );
    }
    assert!(matches!(unpack::within(std::io::repeat(b' '), 1000), Err(Fault::TooLarge)));
}

/// Whatever a damaged file gives must be a refusal or a part, and must come without a panic.
#[test]
fn mutated_files_never_panic() {
    let seeds = [
        cup(StepText::default()),
        of_terraces(&slotted()),
        assembly(2, 2, false),
        String::from_utf8_lossy(SAMPLES[1].step).into_owned(),
    ];
    let refused = (0..1600_u64).into_par_iter().filter(|&seed| {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut bytes = seeds[[0, 0, 0, 1, 1, 2, 2, 3][seed as usize % 8]].clone().into_bytes();
        for _ in 0..random.usize(1..4) {
            let at = random.usize(..bytes.len());
            let digit = at + bytes[at..].iter().position(u8::is_ascii_digit).unwrap_or(0);
            match random.u8(..8) {
                0 => bytes[at] = random.u8(..),
                1 => drop(bytes.drain(at..(at + random.usize(..80)).min(bytes.len() - 1))),
                2 => drop(bytes.splice(
                    digit..digit,
                    ["-", "1E300", "0.", "E-300", "999999"][random.usize(..5)].bytes(),
                )),
                3 => bytes[at..]
                    .iter_mut()
                    .filter(|byte| matches!(byte, b'T' | b'F'))
                    .take(1)
                    .for_each(|byte| *byte ^= b'T' ^ b'F'),
                _ => bytes[digit] = random.digit(10) as u8,
            }
        }
        let Ok(bodies) = read("part", &bytes) else { return true };
        for part in
            bodies.iter().flatten().filter_map(|body| Part::new(body, &Setup::default()).ok())
        {
            let areas = crate::coverage::cover(&part, &[6.0]).remove(0).areas;
            assert!(
                part.features
                    .iter()
                    .zip(areas)
                    .all(|(feature, area)| (0.0..=feature.area).contains(&area)),
                "seed {seed}"
            );
        }
        bodies.iter().any(Result::is_err)
    });
    assert!(
        (400..1550).contains(&refused.count()),
        "the mutations should neither all pass nor all fail"
    );
}
