//! A tool's cutting data, and the matching of a library's feed presets to a material.

use super::Material;
use super::value::{InvalidValue, RAMP_ANGLE_RANGE, positive, within};

/// The cutting data that a tool list states. A figure that is `None` comes from the material and the settings.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Feeds {
    /// In mm/min.
    pub feed: Option<f64>,
    /// In revolutions a minute.
    pub spindle_speed: Option<f64>,
    /// Feed for each flute and revolution, in mm.
    pub chip_load: Option<f64>,
    /// Depth of one pass, in mm.
    pub stepdown: Option<f64>,
    /// Width of one pass, in mm.
    pub stepover: Option<f64>,
    /// The feed straight down into stock, in mm/min.
    pub plunge_feed: Option<f64>,
    /// In degrees.
    pub ramp_angle: Option<f64>,
}

impl Feeds {
    /// Cutting data that states only a feed.
    #[cfg(any(test, feature = "bench"))]
    pub fn with_feed(feed: f64) -> Self {
        Self { feed: Some(feed), ..Self::default() }
    }

    pub(super) fn validate(&self) -> Result<(), InvalidValue> {
        positive("feed", self.feed)?;
        positive("spindle speed", self.spindle_speed)?;
        positive("chip load", self.chip_load)?;
        positive("stepdown", self.stepdown)?;
        positive("plunge feed", self.plunge_feed)?;
        within("ramp angle", self.ramp_angle, RAMP_ANGLE_RANGE)?;
        positive("stepover", self.stepover)
    }
}

/// Cutting data that a library keeps under a name, mostly that of a material.
#[derive(Clone, Debug, PartialEq)]
pub struct FeedPreset {
    pub name: String,
    pub feeds: Feeds,
}

/// Each line holds the words for one family of materials. The first line that matches counts, so
/// that stainless steel is not taken for mild steel. A word that ends in `*` matches as a prefix.
#[rustfmt::skip]
const MATERIAL_FAMILIES: &[&str] = &[
    "stainless* ss inox* edelstahl va 303 304 316 316l",
    "hardened tool d2 h13 4140 4340 high",
    "steel* stahl baustahl acier acero mild 1018 1045 a36 s235 s355 st37",
    "alu* al 2024 5052 5083 6061 6082 7075",
    "plastic* kunststoff* acryl* plexi* pom delrin acetal hdpe uhmw abs nylon polycarb* pmma pvc ptfe peek",
    "brass messing",
];

/// Words in a preset's name that name no material.
const NEUTRAL_WORDS: &str = "default* preset* standard* general generic all any new test rough* finish* \
    slot* adaptive pocket* contour* profil* ramp* facing fast slow safe light heavy conservative \
    aggressive schruppen schlichten vorgabe voreinstellung* mm in doc woc";

fn has_word(name: &str, patterns: &str) -> bool {
    let name = name.to_lowercase();
    name.split(|c: char| !c.is_alphanumeric()).any(|word| is_one_of(word, patterns))
}

fn is_one_of(word: &str, patterns: &str) -> bool {
    patterns.split_whitespace().any(|pattern| match pattern.strip_suffix('*') {
        Some(prefix) => word.starts_with(prefix),
        None => word == pattern,
    })
}

/// The index of the family of materials that a name refers to.
fn material_family(name: &str) -> Option<usize> {
    let is_steel = has_word(name, "steel* stahl");
    // Words such as "high" and "tool" mean hardened steel only if the name also says "steel".
    MATERIAL_FAMILIES
        .iter()
        .position(|words| has_word(name, words) && (is_steel || !words.contains("tool")))
}

impl FeedPreset {
    /// Whether the name states no material, as in "Default preset" and "Roughing".
    pub fn is_general(&self) -> bool {
        let name = self.name.to_lowercase();
        let mut words = name.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty());
        material_family(&name).is_none() && words.all(|word| is_one_of(word, NEUTRAL_WORDS))
    }

    /// Whether the preset names this material, or another of its family.
    pub(super) fn is_for(&self, material: &Material) -> bool {
        match material_family(&material.name) {
            Some(family) => material_family(&self.name) == Some(family),
            None => self.name.to_lowercase().contains(&material.name.to_lowercase()),
        }
    }

    /// The lowest rank is preferred. Pockets are cleared at roughing feeds, so roughing presets come
    /// first, then those that name no operation, then slotting, and finishing last.
    pub(super) fn rank(&self) -> usize {
        let ranks = ["rough* schrupp* pocket* adaptive", "", "slot*", "finish* schlicht*"];
        ranks.iter().position(|words| has_word(&self.name, words)).unwrap_or(1)
    }
}
