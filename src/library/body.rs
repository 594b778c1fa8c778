//! Derives a cutter's reach and assembly from the neck, shank and holder above its flutes.

use super::Library;
use crate::cutter::{Assembly, Cutter, REGRIND_ALLOWANCE, Segment};
use crate::text::{Unit, parse_length};

/// The part of a tool above its flutes, in mm. Lengths are measured from the tip.
#[derive(Debug, Default)]
pub struct ToolBody {
    /// Where the neck ends.
    pub shoulder_length: Option<f64>,
    /// The diameter of the neck; the cutting diameter if not given.
    pub shoulder_diameter: Option<f64>,
    /// The segments of the shaft above the neck, from the bottom up.
    pub segments: Vec<Segment>,
    /// The diameter above the last segment.
    pub shank_diameter: Option<f64>,
    /// Where the holder begins.
    pub stickout: Option<f64>,
    /// The segments of the holder, from its face up.
    pub holder: Vec<Segment>,
}

impl ToolBody {
    /// Returns how deep the cutter can work: to the holder, or to where the body first becomes wider
    /// than the flutes and would hit the wall.
    pub fn reach(&self, cutter: &Cutter, library: &mut Library) -> Option<f64> {
        let narrow = self.narrow_length(cutter);
        let Some(stickout) = self.stickout else {
            return narrow
                .or(self.shoulder_length)
                .filter(|&reach| Some(reach) > cutter.flute_length);
        };
        match narrow {
            Some(narrow) if narrow < stickout => {
                library
                    .note("Where the shank is wider than the cutter, the reach ends at the shank.");
                Some(narrow)
            }
            _ => Some(stickout),
        }
    }

    /// Returns the tool in its holder, or `None` unless both the holder and the stickout are known.
    pub fn assembly(&self, cutter: &Cutter) -> Option<Assembly> {
        let stickout = self.stickout.filter(|_| !self.holder.is_empty())?;
        let flutes = cutter.flute_length.or(self.shoulder_length).unwrap_or(stickout);
        let neck = self.shoulder_length.unwrap_or(0.0) - flutes;
        let mut shank = vec![Segment::cylinder(flutes, cutter.diameter)];
        if neck > 0.0 {
            shank.push(Segment::cylinder(neck, self.shoulder_diameter.unwrap_or(cutter.diameter)));
        }
        shank.extend(&self.segments);
        let rest = stickout - shank.iter().map(|segment| segment.height).sum::<f64>();
        if rest > 0.0 {
            shank.push(Segment::cylinder(rest, self.shank_diameter.unwrap_or(cutter.diameter)));
        }
        Some(Assembly { stickout, shank, holder: self.holder.clone() })
    }

    /// Returns the length from the tip that is no wider than the flutes. Returns `None` if nothing is
    /// wider, or if it is not known where the wider part begins.
    fn narrow_length(&self, cutter: &Cutter) -> Option<f64> {
        let widest = cutter.diameter + REGRIND_ALLOWANCE;
        let neck_end =
            self.shoulder_length.into_iter().chain(cutter.flute_length).reduce(f64::max)?;
        let flutes = cutter.flute_length.unwrap_or(neck_end);
        if neck_end > flutes && self.shoulder_diameter.is_some_and(|neck| neck > widest) {
            return Some(flutes);
        }
        let mut length = neck_end;
        for &Segment { height, lower_diameter: lower, upper_diameter: upper } in &self.segments {
            if lower > widest {
                return Some(length);
            } else if upper > widest {
                return Some(
                    length + height * ((cutter.diameter - lower) / (upper - lower)).max(0.0),
                );
            }
            length += height;
        }
        self.shank_diameter.filter(|&shank| shank > widest).map(|_| length)
    }
}

/// Parses text such as `H3 U6 L4; H5.8 U6 L6`: each segment's height, upper and lower diameter.
pub fn parse_segments(text: &str, unit: Unit) -> Result<Vec<Segment>, String> {
    let pieces = text.split(';').filter(|piece| !piece.trim().is_empty());
    let segments: Option<_> = pieces.map(|piece| parse_segment(piece, unit)).collect();
    segments.ok_or_else(|| format!("\"{text}\" does not read like \"H10 U30 L20; H5 U30 L30\""))
}

fn parse_segment(text: &str, unit: Unit) -> Option<Segment> {
    Some(Segment {
        height: length_after(text, 'H', unit)?,
        lower_diameter: length_after(text, 'L', unit)?,
        upper_diameter: length_after(text, 'U', unit)?,
    })
}

fn length_after(text: &str, letter: char, unit: Unit) -> Option<f64> {
    let word = text.split_whitespace().find_map(|word| word.strip_prefix(letter))?;
    parse_length(word, unit).ok()
}

/// Formats segments in mm, as [`parse_segments`] reads them.
pub fn segments_text(segments: &[Segment]) -> String {
    segments.iter().map(segment_text).collect::<Vec<_>>().join("; ")
}

fn segment_text(segment: &Segment) -> String {
    format!("H{} U{} L{}", segment.height, segment.upper_diameter, segment.lower_diameter)
}
