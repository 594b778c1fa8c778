//! Entries whose type, unit or values cannot be taken at face value.

use serde_json::json;

use super::{diameters, import_bytes, sheet};

#[test]
fn other_tools_are_known_by_shop_shorthand() {
    for name in
        ["6mm BN", "V-Mill 90", "T-cutter", "EM R0.5", ".015CR endmill", "60° cutter", "chmf"]
    {
        let library = sheet(&format!("Name,Type,Dia (mm)\n{name},End mill,6\nplain,End mill,8\n"));
        assert_eq!((diameters(&library), library.skipped.len()), (vec![8.0], 1), "{name}");
    }
    for name in ["EM in R8 collet", "45° helix end mill", "3FL in ER20 holder"] {
        assert_eq!(diameters(&sheet(&format!("Name,Dia (mm)\n{name},6\n"))), [6.0], "{name}");
    }
}

#[test]
fn a_type_or_unit_column_may_hold_something_else() {
    let library = sheet("Name,Type,Unit,Dia\nEnd mill,Carbide,ea,6\nBall nose,Carbide,pcs,8\n");
    assert_eq!(diameters(&library), [6.0]);
}

#[test]
fn wear_offsets_are_no_diameters() {
    let table = "T1 P1 D0.002 ;6mm end mill\nT2 P2 D-0.001 ;end mill\nT3 P3 D0.001 ;1/2 end mill\n";
    let library = import_bytes("a.tbl", table, None).unwrap();
    assert_eq!(diameters(&library), [12.7, 6.0]);
    assert!(library.skipped[0].reason.contains("wear offset"));
}

#[test]
fn a_name_that_gives_the_size_settles_or_questions_the_unit() {
    assert_eq!(
        diameters(&sheet("Name,Dia\n1/2 EM,0.5\n1/4 EM,0.25\n6mm EM,6\n")),
        [12.7, 6.35, 6.0]
    );
    let stated = sheet("Name,Dia (in)\n1/2 EM,0.5\n6mm EM,6\n");
    assert!(stated.skipped[0].reason.contains("152.4 mm, but its name says 6 mm"));
}

#[test]
fn a_stepover_wider_than_the_cutter_is_a_percentage() {
    let library = sheet("Dia (mm),Stepover\n8,25\n");
    assert_eq!(library.cutters[0].feeds.stepover, Some(2.0));
    assert!(library.notes.iter().any(|note| note.contains("25% of its diameter")));
}

#[test]
fn a_custom_shape_with_only_an_end_mills_sizes_is_one() {
    let parameter = json!({"Diameter": "5 mm", "CuttingEdgeHeight": "1\" + 1/2\""});
    let mut bit = json!({"name": "Five", "shape": "mine.fcstd", "parameter": parameter});
    let library = import_bytes("a.fctb", bit.to_string(), None).unwrap();
    assert_eq!(library.cutters[0].flute_length, Some(38.1));
    assert!(library.notes[0].contains("custom shape"));
    bit["parameter"]["TipAngle"] = "118 °".into();
    assert!(import_bytes("a.fctb", bit.to_string(), None).is_err());
}
