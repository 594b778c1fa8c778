//! Telling flat end mills from other tools by the words that describe them.

use super::{Library, description};
use crate::cutter::ToolKind;
use crate::text::Unit;

/// What a description says a tool is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    FlatEndMill,
    /// Something else, with its article: `a drill`.
    Other(&'static str),
    Unknown,
}

const BALL: &str = "a ball end mill";
const BULL_NOSE: &str = "a bull nose end mill";
const ROUNDED: &str = "having a corner radius";
const CHAMFER_MILL: &str = "a chamfer or engraving tool";
const COUNTERSINK: &str = "a countersink or counterbore";
const DRILL: &str = "a drill";

/// Patterns match whole words; a `*` lets the word go on at that end.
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

/// These count only when nothing says what is in them.
const HOLDERS: &[&str] = &["chuck", "holder", "collet", "arbor"];

#[rustfmt::skip]
const FLAT: &[&str] = &[
    "end mill*", "endmill*", "*endmill", "em", "flat*", "square", "straight", "cylindrical", "slotdrill*",
    "rough*", "upcut", "downcut", "up cut", "down cut", "compression", "router", "fishtail", "flute*",
    "fl", "flt", "fem", "mill", "фреза", "milling", "*fräser", "*fraeser", "fraise", "fresa",
];

/// "End mill" is said of ball noses too. These are not.
const SURELY_FLAT: &[&str] = &["flat*", "square"];

/// What a tool is made of, which some sheets give as its type.
const MAKES: &[&str] = &[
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
        } else if description::corner_radius(description).is_some() {
            Self::Other(ROUNDED)
        } else if description::point_angle(description).is_some() && !has_any(&words, SURELY_FLAT) {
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

/// The note for tools that were taken although nothing says what they are.
pub const UNKNOWN_WERE_TAKEN: &str = "Taken as flat end mills, though the file does not say so";

/// Judges a tool by its stated type, which may be empty, and by its description. Gives whether it
/// is known to be a flat end mill, and not only taken for one.
pub fn check(stated: &str, description: &str, library: &mut Library) -> Result<bool, String> {
    let described = Kind::of(description);
    match Kind::of(stated) {
        Kind::FlatEndMill if has_any(&words(stated), SURELY_FLAT) => {
            question(description, library);
            Ok(true)
        }
        Kind::FlatEndMill => check_description(description).map(|()| true),
        Kind::Unknown
            if stated.is_empty()
                || has_any(&words(stated), MAKES)
                || described == Kind::FlatEndMill =>
        {
            check_description(description).map(|()| described == Kind::FlatEndMill)
        }
        _ => Err(wrong_type(stated)),
    }
}

/// Notes it if a tool whose type is a flat end mill is described as something else.
pub fn question(description: &str, library: &mut Library) {
    if let Kind::Other(other) = Kind::of(description) {
        library.note(format!(
            "\"{description}\" is taken since its type is a flat end mill, but it is described as {other}."
        ));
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

/// What a file says of a tool's shape.
pub struct Described<'a> {
    /// Its type, which may be empty.
    pub stated: &'a str,
    pub description: &'a str,
    /// In mm.
    pub corner_radius: Option<f64>,
    /// Of the whole point.
    pub angle: Option<f64>,
    /// That of a radius in the description.
    pub unit: Unit,
}

impl Described<'_> {
    /// For a tool that is no flat end mill. `None` if it is of no kind that is planned.
    pub fn form(&self) -> Option<ToolKind> {
        let all = words(&format!("{} {}", self.stated, self.description));
        let kind = match (Kind::of(self.stated), Kind::of(self.description)) {
            (Kind::Other(kind), _) | (_, Kind::Other(kind)) => kind,
            _ => ROUNDED,
        };
        let radius = self
            .corner_radius
            .or_else(|| Some(self.unit.to_mm(description::corner_radius(self.description)?)));
        let angle = self.angle.or_else(|| description::point_angle(self.description));
        match kind {
            _ if has_any(
                &all,
                &[
                    "taper*",
                    "lollipop",
                    "counterbor*",
                    "counter bore",
                    "c bore",
                    "cbore",
                    "step",
                    "center*",
                    "centre*",
                    "zentrier*",
                ],
            ) && Kind::of(self.stated) != Kind::Other(BULL_NOSE) =>
            {
                None
            }
            BALL => Some(ToolKind::Ball),
            BULL_NOSE | ROUNDED => radius.map(ToolKind::BullNose),
            CHAMFER_MILL => angle.map(ToolKind::ChamferMill),
            COUNTERSINK => angle.map(ToolKind::Countersink),
            DRILL if has_any(&all, &["spot*", "*anbohrer"]) => angle.map(ToolKind::Countersink),
            DRILL => Some(ToolKind::Drill),
            _ => None,
        }
    }
}
