//! How deep a cutter can go, and its assembly, from the shape of what is above its flutes.

use super::Library;
use crate::cutter::{Assembly, Cutter, REGROUND, Segment};
use crate::text::{Unit, parse_length};

/// From the flutes up, in mm. Lengths are from the tip.
#[derive(Debug, Default)]
pub struct Shape {
    /// Where the neck ends.
    pub shoulder_length: Option<f64>,
    /// The neck's, which is otherwise the cutter's.
    pub shoulder_diameter: Option<f64>,
    /// Above the neck.
    pub segments: Vec<Segment>,
    /// Above the segments.
    pub shank_diameter: Option<f64>,
    /// Where the holder begins.
    pub stickout: Option<f64>,
    /// From its face up.
    pub holder: Vec<Segment>,
}

impl Shape {
    /// Down to the first place that is wider than the cutter, since that would hit the wall.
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

    /// `None` unless the holder and the stickout are known.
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

    /// `None` if nothing is wider, or it is not known where that begins.
    fn narrow_length(&self, cutter: &Cutter) -> Option<f64> {
        let is_wider = |diameter: f64| diameter > cutter.diameter + REGROUND;
        let neck_end =
            self.shoulder_length.into_iter().chain(cutter.flute_length).reduce(f64::max)?;
        let flutes = cutter.flute_length.unwrap_or(neck_end);
        if neck_end > flutes && self.shoulder_diameter.is_some_and(is_wider) {
            return Some(flutes);
        }
        let mut length = neck_end;
        for &Segment { height, lower_diameter: lower, upper_diameter: upper } in &self.segments {
            if is_wider(lower) {
                return Some(length);
            } else if is_wider(upper) {
                return Some(
                    length + height * ((cutter.diameter - lower) / (upper - lower)).max(0.0),
                );
            }
            length += height;
        }
        self.shank_diameter.filter(|&shank| is_wider(shank)).map(|_| length)
    }
}

/// `H3 U6 L4; H5.8 U6 L6`: each segment's height, and its upper and lower diameter.
pub fn parse_segments(text: &str, unit: Unit) -> Result<Vec<Segment>, String> {
    let segment = |text: &str| {
        let size = |letter: char| {
            let word = text.split_whitespace().find_map(|word| word.strip_prefix(letter))?;
            parse_length(word, unit).ok()
        };
        Some(Segment { height: size('H')?, lower_diameter: size('L')?, upper_diameter: size('U')? })
    };
    let segments: Option<_> =
        text.split(';').filter(|text| !text.trim().is_empty()).map(segment).collect();
    segments.ok_or_else(|| format!("\"{text}\" does not read like \"H10 U30 L20; H5 U30 L30\""))
}

/// The other way round, in mm.
pub fn segments_text(segments: &[Segment]) -> String {
    let text =
        |one: &Segment| format!("H{} U{} L{}", one.height, one.upper_diameter, one.lower_diameter);
    segments.iter().map(text).collect::<Vec<_>>().join("; ")
}
