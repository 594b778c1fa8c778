//! Telling flat end mills from other tools by the words that describe them.

/// What a description says a tool is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    FlatEndMill,
    /// Something else, with its article: `a drill`.
    Other(&'static str),
    Unknown,
}

/// Patterns match whole words; a `*` lets the word go on at that end.
#[rustfmt::skip]
const OTHERS: &[(&str, &[&str])] = &[
    ("a ball end mill", &["ball*", "bn", "bem", "round nose", "lollipop", "kugel*", "*radiusfräser"]),
    ("a bull nose end mill", &["bull*", "torus*", "toroid*", "corner rad*", "eckradius"]),
    ("a chamfer or engraving tool", &[
        "chamfer*", "v bit*", "vbit*", "v groov*", "v carv*", "v cutter", "engrav*", "*gravier*",
        "*stichel", "*fasen*", "*fasfräser", "deburr*", "entgrat*",
    ]),
    ("a countersink or counterbore", &["countersink*", "counter sink", "csk", "counterbor*", "*senker"]),
    ("a drill", &["drill", "drills", "drillbit", "spot*", "centerdrill", "*bohrer", "foret", "broca"]),
    ("a tap or thread mill", &["tap", "taps", "tapping", "thread*", "gewinde*", "taraud"]),
    ("a reamer or boring tool", &["ream*", "boring", "reibahle"]),
    ("a face mill", &[
        "face", "facer", "facing", "facemill", "shell", "fly", "flycut*", "surfacing", "*messerkopf",
        "planfräser",
    ]),
    ("a form cutter", &[
        "dovetail*", "taper*", "conical", "t slot", "tslot*", "slot mill", "woodruff", "keyseat",
        "roundover", "round over", "corner round*", "radius mill", "form", "ogee",
    ]),
    ("a saw", &["saw", "slitting*", "*säge*"]),
    ("a burr", &["burr", "burrs", "corn", "corncut*"]),
    ("a probe", &["probe", "*taster", "edge finder", "edgefinder", "haimer", "indicator"]),
    ("a lathe tool", &["lathe", "turning", "parting"]),
    ("a tool that does not mill", &["pen", "marker", "sharpie", "laser", "knife", "plasma"]),
    ("an empty place", &["empty", "no tool", "leer"]),
];

/// These count only when nothing says what is in them.
const HOLDERS: &[&str] = &["chuck", "holder", "collet", "arbor"];

#[rustfmt::skip]
const FLAT: &[&str] = &[
    "end mill*", "endmill*", "*endmill", "em", "flat*", "square", "straight", "cylindrical", "slotdrill*",
    "rough*", "upcut", "downcut", "up cut", "down cut", "compression", "router", "fishtail", "flute*",
    "fl", "mill", "milling", "*fräser", "*fraeser", "fraise", "fresa",
];

/// The runs of letters in lower case, each with a space on both sides.
fn words(text: &str) -> String {
    let lower = text.to_lowercase();
    let words: Vec<&str> =
        lower.split(|c: char| !c.is_alphabetic()).filter(|w| !w.is_empty()).collect();
    format!(" {} ", words.join(" "))
}

fn has_any(words: &str, patterns: &[&str]) -> bool {
    patterns.iter().any(|p| words.contains(&format!(" {p} ").replace(" *", "").replace("* ", "")))
}

impl Kind {
    /// A word for another tool outweighs "end mill", as in "ball end mill".
    pub fn of(description: &str) -> Self {
        // A slot drill is the British name for a two-flute end mill.
        let words = words(description).replace(" slot drill", " end mill");
        if let Some((other, _)) = OTHERS.iter().find(|(_, patterns)| has_any(&words, patterns)) {
            Self::Other(other)
        } else if has_any(&words, FLAT) {
            Self::FlatEndMill
        } else if has_any(&words, HOLDERS) {
            Self::Other("a holder")
        } else {
            Self::Unknown
        }
    }
}

/// The note for tools that were taken although nothing says what they are.
pub const UNKNOWN_WERE_TAKEN: &str = "Taken as flat end mills, though the file does not say so";

/// Passes a stated type only if it is known to mean a flat end mill.
pub fn check_type(stated: &str) -> Result<(), String> {
    match Kind::of(stated) {
        Kind::FlatEndMill => Ok(()),
        _ => Err(wrong_type(stated)),
    }
}

/// The reason for skipping a tool of this type.
pub fn wrong_type(stated: &str) -> String {
    match stated {
        "" => "it has no type".to_owned(),
        _ => format!("its type is \"{stated}\", not a flat end mill"),
    }
}

/// Passes a description unless it names another tool.
pub fn check_description(description: &str) -> Result<(), String> {
    match Kind::of(description) {
        Kind::Other(other) => Err(format!("it is described as {other}")),
        _ => Ok(()),
    }
}

/// The count in "3 flute", "2fl", "single flute" or "4-Schneider".
pub fn flutes_in(description: &str) -> Option<u32> {
    let lower = description.to_lowercase();
    let tokens: Vec<&str> = lower.split([' ', '-', ',', '_']).filter(|t| !t.is_empty()).collect();
    let means_flutes = |word: &str| {
        matches!(word, "fl" | "flute" | "flutes" | "schneider" | "schneiden" | "schneidig")
    };
    tokens.iter().enumerate().find_map(|(index, token)| {
        let rest = token.trim_start_matches(|c: char| c.is_ascii_digit());
        let next = tokens.get(index + 1).copied().unwrap_or("");
        let count =
            if *token == "single" { 1 } else { token[..token.len() - rest.len()].parse().ok()? };
        let word = if rest.is_empty() || rest == "single" { next } else { rest };
        (means_flutes(word) && (1..=12).contains(&count)).then_some(count)
    })
}
