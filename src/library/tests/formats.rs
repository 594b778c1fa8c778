//! A small library in each format.

use serde_json::json;

use super::{diameters, import_bytes, zipped};
use crate::cutter::{Cutter, Feeds};
use crate::library::import;
use crate::text::Unit;

pub fn fusion_json() -> String {
    json!({"data": [
        {"type": "flat end mill", "unit": "millimeters", "description": "necked",
         "geometry": {"DC": 3, "LCF": 8, "LB": 30, "SFDM": 6, "shoulder-length": 12},
         "start-values": {"*": {"v_f": 400}}},
        {"type": "flat end mill", "unit": "inches", "description": "half", "post-process": {"number": 7},
         "geometry": {"DC": 0.5, "LCF": 1, "LB": 2, "NOF": 3, "SFDM": 0.5},
         "start-values": {"presets": [{"v_f": 50, "n": 9000, "stepdown": 0.25, "use-stepdown": true,
                                       "stepover": 0.1, "use-stepover": false}]}},
        {"type": "flat end mill", "unit": "inches", "geometry": {"DC": 1, "LCF": 0, "LB": 0}},
        {"type": "ball end mill", "unit": "millimeters", "geometry": {"DC": 6}},
        17,
    ]})
    .to_string()
}

pub const FUSION_XML: &str = r#"<?xml version="1.0" encoding="UTF-16"?><tool-library>
    <tool type="flat end mill" unit="inches"><description>A &amp; B</description><nc number="2"/>
      <body diameter="0.25" flute-length="0.5" body-length="1"/>
      <holder><description>ER20</description></holder><motion cutting-feedrate="10"/></tool>
    <tool type="drill" unit="millimeters"><body diameter="5"/></tool></tool-library>"#;

#[test]
fn fusion_tools_are_read_each_in_its_own_unit() {
    let library = import_bytes("a.json", fusion_json(), None).unwrap();
    let half = Cutter {
        name: "half".to_owned(),
        number: Some(7),
        flute_length: Some(25.4),
        reach: Some(50.8),
        flutes: Some(3),
        feeds: Feeds {
            spindle_speed: Some(9000.0),
            stepdown: Some(6.35),
            ..Feeds::with_feed(1270.0)
        },
        ..Cutter::new(12.7)
    };
    assert_eq!(library.cutters[0], half);
    assert_eq!(
        (library.cutters[1].reach, library.cutters[1].feeds.feed),
        (Some(12.0), Some(400.0))
    );
    assert_eq!((library.cutters.len(), library.skipped.len()), (2, 3));
    let archive = zipped(&[("tools.json", &fusion_json())]);
    assert_eq!(import_bytes("a.tools", archive, None).unwrap().cutters, library.cutters);
}

#[test]
fn fusion_xml_is_read() {
    let bytes: Vec<u8> = FUSION_XML.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let library = import_bytes("a.hsmlib", bytes, None).unwrap();
    let expected = Cutter {
        name: "A & B".to_owned(),
        number: Some(2),
        flute_length: Some(12.7),
        reach: Some(25.4),
        feeds: Feeds::with_feed(254.0),
        ..Cutter::new(6.35)
    };
    assert_eq!((library.cutters, library.skipped.len()), (vec![expected], 1));
}

#[test]
fn freecad_bits_are_found_and_missing_ones_listed() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, value: serde_json::Value| {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, value.to_string()).unwrap();
    };
    let parameter = json!({"Diameter": "4,5 mm", "Chipload": "0,0 mm", "Flutes": "2"});
    let attribute = json!({"btl-stickout": "2 cm"});
    write(
        "Bit/a.fctb",
        json!({"shape": "endmill.fcstd", "parameter": parameter, "attribute": attribute}),
    );
    write("Bit/b.fctb", json!({"shape-type": "Ballend", "parameter": parameter}));
    let tools =
        json!([{"nr": 3, "path": "C:\\old\\a.fctb"}, {"path": "b.fctb"}, {"path": "c.fctb"}]);
    write("Library/shop.fctl", json!({ "tools": tools }));
    let library = import(&folder.path().join("Library/shop.fctl"), &Default::default()).unwrap();
    let expected =
        Cutter { number: Some(3), reach: Some(20.0), flutes: Some(2), ..Cutter::new(4.5) };
    assert_eq!(library.cutters, [expected]);
    assert!(library.skipped[0].reason.contains("Ballend"));
    assert_eq!(library.skipped[1].name, "c.fctb");
}

#[test]
fn camotics_tools_keep_their_unit_inside_a_project() {
    let tools = json!({
        "1": {"units": "imperial", "shape": "cylindrical", "diameter": 0.25, "length": 1},
        "2": {"units": "metric", "shape": "cylindrical", "diameter": 5, "description": "Drill"},
        "3": {"units": "metric", "shape": "conical", "diameter": 6},
    });
    for root in [json!({"units": "metric", "tools": tools}), tools] {
        let library = import_bytes("a.camotics", root.to_string(), None).unwrap();
        assert_eq!((diameters(&library), library.skipped.len()), (vec![6.35], 2));
    }
}

#[test]
fn a_tool_table_is_judged_by_its_comments() {
    let table = "T1 P1 D8 Z+1.5 ;3fl end mill in ER20 collet\nt2 p2 d6 ;slot drill\nT3 P3 D5\n\
                 T4 P4 D4 ;Spiralbohrer\nT5 P5 D3 ;ball end mill\nT6 P6 ;end mill\nT7 P7 Dx\n";
    let library = import_bytes("tool.txt", table, None).unwrap();
    assert_eq!((diameters(&library), library.skipped.len()), (vec![8.0, 6.0, 5.0], 4));
    assert_eq!(
        (library.cutters[0].flutes, library.unit_assumed),
        (Some(3), Some(Unit::Millimetre))
    );
    assert!(library.notes.iter().any(|note| note.ends_with("does not say so: T3.")));
}

#[test]
fn a_guessed_unit_is_reported_and_a_given_one_obeyed() {
    let table = "POC FMS LEN DIAM COMMENT\n\n1 1 +0.5 0.250 end mill\n2 2 0 0.125 end mill\n";
    let guessed = import_bytes("a.tbl", table, None).unwrap();
    assert_eq!((diameters(&guessed), guessed.unit_assumed), (vec![6.35, 3.175], Some(Unit::Inch)));
    let given = import_bytes("a.tbl", table, Some(Unit::Millimetre)).unwrap();
    assert_eq!((diameters(&given), given.unit_assumed), (vec![0.25, 0.125], None));
}

#[test]
fn a_refusal_names_the_file_and_the_cause() {
    let refusals: [(Vec<u8>, &str); 12] = [
        (b" \n".into(), "empty"),
        (b"{\"data\": [".into(), "JSON is damaged"),
        (b"{\"a\": 1}".into(), "not a Fusion"),
        (b"<svg/>".into(), "not a Fusion"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR".into(), "not a Fusion"),
        (b"Name,Dia\nA,6\nB,\x008\nC,10".into(), "line 3 holds a zero byte"),
        (b"Name,Dia\r\nA,6\r\nB,\x008\r\nC,10".into(), "line 3 holds a zero byte"),
        (b"Name,Dia\rA,6\rB,\x008\rC,10".into(), "line 3 holds a zero byte"),
        (b"Name,Price\nA,3".into(), "diameter column"),
        (b"Type,Dia\ndrill,3".into(), "row 2: its type is \"drill\""),
        (zipped(&[("xl/workbook.xml", "")]), "save it as CSV"),
        (zipped(&[("tools.json", &" ".repeat(65 << 20))]), "more than 64 MB"),
    ];
    for (bytes, cause) in refusals {
        let message = import_bytes("shop.dat", bytes, None).unwrap_err().to_string();
        assert!(message.contains("shop.dat") && message.contains(cause), "{message}");
    }
}

#[test]
fn a_file_that_is_cut_off_is_refused() {
    let archive = zipped(&[("tools.json", &fusion_json())]);
    for whole in [fusion_json().as_bytes(), FUSION_XML.as_bytes(), &archive] {
        for end in (0..whole.len() - 2).step_by(7) {
            assert!(import_bytes("a", &whole[..end], None).is_err(), "{end}");
        }
    }
}
