//! Files that are damaged or past a limit.

use super::*;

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
        (with("CARTESIAN_POINT", "CARTESIAN_POINT('',(3.,7.,1.))"), "mm off its curve".into()),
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
    assert!(matches!(
        unpack::read_limited(std::io::repeat(b' '), 1000, &AtomicBool::new(false)),
        Err(Fault::TooLarge)
    ));
}

/// A damaged file must give either an error or a valid part, and never a panic.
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
                1 => {
                    bytes.drain(at..(at + random.usize(..80)).min(bytes.len() - 1));
                }
                2 => {
                    bytes.splice(
                        digit..digit,
                        ["-", "1E300", "0.", "E-300", "999999"][random.usize(..5)].bytes(),
                    );
                }
                3 => bytes[at..]
                    .iter_mut()
                    .filter(|byte| matches!(byte, b'T' | b'F'))
                    .take(1)
                    .for_each(|byte| *byte ^= b'T' ^ b'F'),
                _ => bytes[digit] = random.digit(10) as u8,
            }
        }
        let Ok(bodies) = read("part", &bytes) else { return true };
        for part in bodies
            .iter()
            .flatten()
            .filter_map(|body| Part::new(body, &Workholding::default().into()).ok())
        {
            let areas =
                crate::coverage::cover(&part, &[6.0]).remove(0).levels.into_iter().map(|c| c.area);
            assert!(
                part.levels
                    .iter()
                    .zip(areas)
                    .all(|(level, area)| (0.0..=level.area).contains(&area)),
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
