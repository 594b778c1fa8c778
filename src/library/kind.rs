//! Classifies tools by the words in their type and description.

use super::{Library, description};
use crate::cutter::ToolKind;
use crate::text::Unit;

/// What a description says a tool is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    FlatEndMill,
    /// Another tool, as a phrase that follows "described as": `a drill`.
    Other(&'static str),
    Unknown,
}

const BALL: &str = "a ball end mill";
const BULL_NOSE: &str = "a bull nose end mill";
const ROUNDED: &str = "having a corner radius";
const CHAMFER_MILL: &str = "a chamfer or engraving tool";
const COUNTERSINK: &str = "a countersink or counterbore";
const DRILL: &str = "a drill";

/// The words for each kind of other tool. The first kind that matches wins. Patterns match whole words,
/// and a `*` allows more letters at that end.
#[rustfmt::skip]
const OTHERS: &[(&str, &[&str])] = &[
    (BALL, &["ball*", "bn", "bem", "bnem", "b n", "round nose", "lollipop", "kugel*", "*radiusfräser", "boule", "hémisph*", "esféric*", "сфер*", "*球*", "*ボール*"]),
    (BULL_NOSE, &["bull*", "torus*", "toroid*", "corner rad*", "radiused", "eckradius", "eckenradius", "torique"]),
    (CHAMFER_MILL, &[
        "chamfer*", "v bit*", "vbit*", "v groov*", "v carv*", "v cutter", "v mill*", "vmill*", "vee*", "v nut*", "cham", "chamf", "chmf*", "chanfrein*", "фаск*", "гравер*", "*倒角*", "engrav*", "*gravier*",
        "*stichel", "*fasen*", "*fasfräser", "*fasefräser", "fase", "deburr*", "entgrat*",
    ]),
    (COUNTERSINK, &["countersink*", "counter sink", "csk", "c sink", "csink", "c bore", "cbore", "counter bore", "counterbor*", "*senker"]),
    (DRILL, &["drill", "drills", "drillbit", "spot*", "centerdrill", "drl", "сверло", "*钻*", "*ドリル*", "*bohrer", "foret", "broca"]),
    ("a tap or thread mill", &["tap", "taps", "tapping", "thread*", "gewinde*", "taraud"]),
    ("a reamer or boring tool", &["ream*", "boring", "reibahle"]),
    ("a face mill", &[
        "face", "facer", "facing", "facemill", "shell", "fly", "flycut*", "surfacing", "*messerkopf",
        "planfräser",
    ]),
    ("a form cutter", &[
        "dovetail*", "taper*", "conical", "t slot*", "tslot*", "t cutter", "t mill", "t nut*", "tee", "key cutter", "keycutter", "keyway cutter", "schwalbenschwanz*", "slot mill", "woodruff", "keyseat",
        "roundover", "round over", "corner round*", "radius mill", "form", "ogee",
    ]),
    ("a saw", &["saw", "slitting*", "*säge*"]),
    ("a burr", &["burr", "burrs", "corn", "corncut*"]),
    ("a probe", &["probe", "*taster", "edge finder", "edgefinder", "haimer", "indicator"]),
    ("a lathe tool", &["lathe", "turning", "parting"]),
    ("a tool that does not mill", &["pen", "marker", "sharpie", "laser", "knife", "plasma"]),
    ("an empty place", &["empty", "no tool", "leer"]),
];

/// Words for tool holders. They only count if the description names no tool.
const HOLDERS: &[&str] = &["chuck", "holder", "collet", "arbor"];

/// Words for an end mill, which is taken to be flat unless a word of [`OTHERS`] is present too.
#[rustfmt::skip]
const FLAT: &[&str] = &[
    "end mill*", "endmill*", "*endmill", "em", "flat*", "square", "straight", "cylindrical", "slotdrill*",
    "rough*", "upcut", "downcut", "up cut", "down cut", "compression", "router", "fishtail", "flute*",
    "fl", "flt", "fem", "mill", "фреза", "milling", "*fräser", "*fraeser", "fraise", "fresa",
];

/// Words that are only used for flat end mills. "End mill" is also used for ball noses.
const ONLY_FLAT: &[&str] = &["flat*", "square"];

/// Words for tool materials and coatings, which some sheets put in the type column.
const TOOL_MATERIALS: &[&str] = &[
    "carbide",
    "hss*",
    "vhm",
    "hm",
    "hartmetall",
    "cobalt",
    "steel",
    "solid",
    "coated",
    "uncoated",
    "tin",
    "tialn",
    "altin",
    "insert*",
    "indexable",
];

/// Words for variants of planned tools that have a different profile, and so cannot be planned.
#[rustfmt::skip]
const UNSUPPORTED_VARIANTS: &[&str] = &[
    "taper*", "lollipop", "counterbor*", "counter bore", "c bore", "cbore", "step", "center*", "centre*", "zentrier*",
];

/// Reduces text to its words in lower case, each with a space on both sides, for [`has_any`].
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
    /// Classifies a description. A word for another tool outweighs "end mill", as in "ball end mill".
    pub fn of(description: &str) -> Self {
        // A slot drill is the British name for a two-flute end mill.
        let words = words(description).replace(" slot drill", " end mill");
        if let Some((other, _)) = OTHERS.iter().find(|(_, patterns)| has_any(&words, patterns)) {
            Self::Other(other)
        } else if description::corner_radius(description).is_some() {
            Self::Other(ROUNDED)
        } else if description::point_angle(description).is_some() && !has_any(&words, ONLY_FLAT) {
            Self::Other("having a point angle")
        } else if has_any(&words, FLAT) {
            Self::FlatEndMill
        } else if has_any(&words, HOLDERS) {
            Self::Other("a holder")
        } else {
            Self::Unknown
        }
    }
}

/// The heading of the note on tools that were imported although nothing says what they are.
pub const ASSUMED_FLAT_NOTE: &str = "Taken as flat end mills, though the file does not say so";

/// Checks that a tool may be a flat end mill, from its stated type, which may be empty, and its
/// description. Returns true if the file says so, and false if that is only assumed.
pub fn check(stated: &str, description: &str, library: &mut Library) -> Result<bool, String> {
    let described = Kind::of(description);
    match Kind::of(stated) {
        Kind::FlatEndMill if has_any(&words(stated), ONLY_FLAT) => {
            note_if_contradicted(description, library);
            Ok(true)
        }
        Kind::FlatEndMill => check_description(description).map(|()| true),
        Kind::Unknown
            if stated.is_empty()
                || has_any(&words(stated), TOOL_MATERIALS)
                || described == Kind::FlatEndMill =>
        {
            check_description(description).map(|()| described == Kind::FlatEndMill)
        }
        _ => Err(wrong_type(stated)),
    }
}

/// Adds a note if a tool whose type is a flat end mill is described as something else.
pub fn note_if_contradicted(description: &str, library: &mut Library) {
    if let Kind::Other(other) = Kind::of(description) {
        library.note(format!(
            "\"{description}\" is taken since its type is a flat end mill, but it is described as {other}."
        ));
    }
}

/// Returns the reason for skipping a tool of this type.
pub fn wrong_type(stated: &str) -> String {
    match stated {
        "" => "it has no type".to_owned(),
        _ => format!("its type is \"{stated}\", not a flat end mill"),
    }
}

/// Fails if the description names a tool other than a flat end mill.
pub fn check_description(description: &str) -> Result<(), String> {
    match Kind::of(description) {
        Kind::Other(other) => Err(format!("it is described as {other}")),
        _ => Ok(()),
    }
}

/// What a file says about a tool's shape.
pub struct StatedShape<'a> {
    /// The tool's type, which may be empty.
    pub stated_type: &'a str,
    pub description: &'a str,
    /// The corner radius in mm.
    pub corner_radius: Option<f64>,
    /// The included angle of the point, in degrees.
    pub angle: Option<f64>,
    /// The unit of any corner radius in the description.
    pub unit: Unit,
}

impl StatedShape<'_> {
    /// Returns the kind of a tool that is not a flat end mill. Returns `None` if that kind is not
    /// planned, or if its radius or angle is not known.
    pub fn form(&self) -> Option<ToolKind> {
        let all_words = words(&format!("{} {}", self.stated_type, self.description));
        if has_any(&all_words, UNSUPPORTED_VARIANTS)
            && Kind::of(self.stated_type) != Kind::Other(BULL_NOSE)
        {
            return None;
        }
        let kind = match (Kind::of(self.stated_type), Kind::of(self.description)) {
            (Kind::Other(kind), _) | (_, Kind::Other(kind)) => kind,
            _ => ROUNDED,
        };
        let radius = self
            .corner_radius
            .or_else(|| Some(self.unit.to_mm(description::corner_radius(self.description)?)));
        let angle = self.angle.or_else(|| description::point_angle(self.description));
        match kind {
            BALL => Some(ToolKind::Ball),
            BULL_NOSE | ROUNDED => radius.map(ToolKind::BullNose),
            CHAMFER_MILL => angle.map(ToolKind::ChamferMill),
            COUNTERSINK => angle.map(ToolKind::Countersink),
            DRILL if has_any(&all_words, &["spot*", "*anbohrer"]) => {
                angle.map(ToolKind::Countersink)
            }
            DRILL => Some(ToolKind::Drill),
            _ => None,
        }
    }
}
