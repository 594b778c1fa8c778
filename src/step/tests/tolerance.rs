//! Files with errors that can be ignored or repaired.

use super::*;

#[test]
fn errors_in_unused_entities_are_ignored() {
    let text = of_terraces(&slotted());
    let with = |entities: &str| text.replace("DATA;", &format!("DATA;\n{entities}"));
    for variant in [
        with("#9001=VALUE_REPRESENTATION_ITEM('',1.E999);"),
        with("#9001=COLOUR_RGB('',0.5 0.5,0.5);"),
        with("#9001=&SCOPE #9002=COLOUR(''); ENDSCOPE /#9002/ COLOUR('');"),
        with("#9001=COLOUR('\\S\\'');"),
        text.replace("DATA;", "ANCHOR;<a>=#1;ENDSEC;REFERENCE;#9001=<b.stp#c>;@1=<d>;ENDSEC;DATA;"),
    ] {
        assert_near(target_area(variant.as_bytes()), SLOT, 1e-8);
    }
    assert_eq!(syntax::strings::unescaped("\\PE\\\\S\\?\\S\\[\\PA\\\\S\\D"), "ПлÄ");
}

#[test]
fn a_face_is_judged_by_its_surface_and_not_by_scattered_vertices() {
    let text = of_terraces(&slotted());
    // Each vertex is written right after its point.
    let lines: Vec<_> = text.lines().collect();
    let points = lines.windows(2).filter(|pair| pair[1].contains("VERTEX_POINT"));
    let on_floor: Vec<_> =
        points.map(|pair| pair[0]).filter(|line| line.contains(",4.0000")).collect();
    for height in [",4.0020", ",3.9900"] {
        let scattered = text.replace(on_floor[0], &on_floor[0].replace(",4.0000", height));
        let part = part(&scattered, Workholding::default());
        assert_eq!((part.levels.len(), part.warnings.len()), (1, 0));
        assert_near(part.levels.raw[0].area, SLOT, 1e-6);
    }
}

#[test]
fn a_wrong_sense_flag_and_a_misplaced_line_are_mended() {
    let text = of_terraces(&slotted());
    for line in text.lines().filter(|line| line.contains("ORIENTED_EDGE")).step_by(5) {
        assert_near(target_area(text.replace(line, &flipped(line)).as_bytes()), SLOT, 1e-8);
    }
    let moved = changed(&text, "= LINE(", |line| {
        format!("{}('',#1,{}", line.split('(').next().unwrap(), line.rsplit(',').next().unwrap())
    });
    assert_near(target_area(moved.as_bytes()), SLOT, 1e-8);
}
