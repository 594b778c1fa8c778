//! Encodings, units and assemblies.

use super::*;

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
        text.replace("PRODUCT_DEFINITION('','',", "PRODUCT_DEFINITION('O'Brien 2' wide',,").into_bytes(),
        text.replace("ENDSEC;\nEND", "#9001=SHAPE_REPRESENTATION('',($),$);#9002=SHAPE_DEFINITION_REPRESENTATION($,#9001);ENDSEC;END").into_bytes(),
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
        syntax::strings::unescaped(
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
        assert_near(
            Part::new(body, &Workholding::default().into()).unwrap().levels.raw[0].area,
            SLOT,
            1e-4,
        );
    }
    let metres = of_terraces(&slotted()).replace(".MILLI.", "$");
    assert_near(target_area(metres.as_bytes()), SLOT * 1e6, 0.01);
    let unstated = body(&of_terraces(&slotted()).replace("GLOBAL_UNIT_ASSIGNED_CONTEXT", "OTHER"));
    assert!(unstated.notes[0].contains("millimetres are assumed"));
}

#[test]
fn angles_may_be_in_degrees() {
    assert_is_the_cup(&cup(StepText { angles_in_degrees: true, ..StepText::default() }));
}

#[test]
fn instances_multiply_and_a_lone_one_keeps_its_place() {
    assert_eq!(body(&assembly(3, 4, false)).instances, 64);
    assert_eq!(part(&assembly(3, 1, false), Workholding::default()).setups.raw[0].up, Point3::Y);
}

#[test]
fn mapped_items_are_instances_too() {
    let mut text = StepText::default();
    let faces = text.terraces(&slotted());
    let solid = text.solid(&faces);
    let (_, shape) = text.product("bracket", &[solid]);
    let origin = text.placement(Point3::ZERO, Point3::Z);
    let map = text.add(format!("REPRESENTATION_MAP({origin},{shape})"));
    let copies = [0; 3].map(|_| text.add(format!("MAPPED_ITEM('',{map},{origin})")));
    text.product("frame", &copies);
    // A drawing that shows the part adds no instance.
    text.add(format!("DRAUGHTING_MODEL('',({}),$)", copies[0]));
    assert_eq!(body(&text.finish()).instances, 3);
}

#[test]
fn a_long_file_reads_alike_wherever_it_is_split() {
    let text = of_terraces(&slotted());
    let filler = |entity: &str| -> String {
        (9000..19_000).map(|id| format!("#{id}={entity};\n")).collect()
    };
    let in_comment = format!("/*{}*/", filler("MANIFOLD_SOLID_BREP('',#1)"));
    for extra in [filler("COLOUR('red')"), filler("COLOUR('a;#1=B();#2=C()')"), in_comment] {
        let long = text.replace("#50 =", &format!("{extra}#50 ="));
        assert_near(target_area(long.as_bytes()), SLOT, 1e-8);
    }
    let twice =
        text.replace("ENDSEC;\nEND", &format!("{}#1=A();ENDSEC;END", filler("COLOUR('red')")));
    assert!(refusal(&twice).contains("#1 is defined twice"));
}

#[test]
fn reading_gives_up_once_it_is_cancelled() {
    let (text, stop) = (of_terraces(&slotted()), AtomicBool::new(false));
    let file = Exchange::parse(&text, OnFault::Refuse, &stop).unwrap();
    stop.store(true, std::sync::atomic::Ordering::Relaxed);
    assert!(matches!(bodies::read("part", &file), Err(Fault::Cancelled)));
    assert!(matches!(crate::step::read("part", text.as_bytes(), &stop), Err(Fault::Cancelled)));
    // Cancelling also stops the decompression of an endless archive.
    assert!(matches!(
        unpack::read_limited(std::io::repeat(0), u64::MAX - 1, &stop),
        Err(Fault::Cancelled)
    ));
}
