//! How fast a cutter clears area, and how that figure is reached.

use std::f64::consts::PI;

use super::{Machining, Settings, TimeModel};
use crate::cutter::{Cutter, DEPTH_TOLERANCE};
use crate::text::{Unit, format_number};

/// Where a feed comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FeedSource {
    /// The cutter's own feed.
    Cutter,
    /// The cutter's own feed, slowed with the spindle to keep its chip load.
    CutterSlowed,
    /// Spindle speed × flutes × the cutter's own chip load.
    ChipLoad,
    /// Spindle speed × flutes × the material's chip load.
    Material,
}

/// The steps from a cutter's figures to its rate on a feature of some height.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Working {
    /// The paper's model, from its section 2.
    Area {
        /// In min/mm.
        k: f64,
        /// In mm.
        radius: f64,
    },
    /// The model from feeds and speeds.
    Feeds {
        /// In revolutions a minute.
        spindle_speed: f64,
        /// Whether the machine's limit holds the spindle back.
        capped: bool,
        /// The cutter's, else the material's.
        flutes: u32,
        /// In mm/min.
        feed: f64,
        /// Where the feed comes from.
        source: FeedSource,
        /// In mm, at most the diameter.
        stepover: f64,
        /// In mm, at most the flute length.
        stepdown: f64,
        /// Passes to cut the whole height.
        passes: u32,
    },
}

/// How the cutter's rate on a feature of this height is reached, in the chosen time model.
pub fn working(cutter: &Cutter, settings: &Settings, height: f64) -> Working {
    match settings.model {
        TimeModel::Area => Working::Area { k: settings.k, radius: cutter.radius() },
        TimeModel::Feeds => from_feeds(cutter, &settings.machining, height),
    }
}

fn from_feeds(cutter: &Cutter, machining: &Machining, height: f64) -> Working {
    let (diameter, material) = (cutter.diameter, &machining.material);
    let own = cutter.feeds_in(material);
    let wanted = own.spindle_speed.unwrap_or(1000.0 * material.speed / (PI * diameter));
    let capped = wanted > machining.spindle_limit;
    let spindle_speed = wanted.min(machining.spindle_limit);
    let flutes = cutter.flutes.unwrap_or(material.flutes);
    let chips = spindle_speed * f64::from(flutes);
    let (feed, source) = match (own.feed, own.chip_load) {
        (Some(feed), _) if capped && own.spindle_speed.is_some() => {
            (feed * spindle_speed / wanted, FeedSource::CutterSlowed)
        }
        (Some(feed), _) => (feed, FeedSource::Cutter),
        (None, Some(chip_load)) => (chips * chip_load, FeedSource::ChipLoad),
        (None, None) => (chips * material.chip_load_ratio * diameter, FeedSource::Material),
    };
    let stepover = own.stepover.unwrap_or(machining.stepover * diameter).min(diameter);
    let stepdown = own.stepdown.unwrap_or(machining.stepdown * diameter);
    let stepdown = cutter.flute_length.map_or(stepdown, |length| stepdown.min(length));
    let passes = ((height - DEPTH_TOLERANCE) / stepdown).ceil().max(1.0) as u32;
    Working::Feeds { spindle_speed, capped, flutes, feed, source, stepover, stepdown, passes }
}

impl Working {
    /// Minutes to clear one mm² through the whole height.
    pub fn rate(&self) -> f64 {
        match *self {
            Self::Area { k, radius } => k / radius,
            Self::Feeds { feed, stepover, passes, .. } => f64::from(passes) / (stepover * feed),
        }
    }

    /// The same steps in plain words.
    pub fn sentence(&self, unit: Unit) -> String {
        let clears = match 1.0 / self.rate() {
            area if area.is_finite() => format!("clears {} a minute", unit.area(area)),
            _ => "takes no time to cut".to_owned(),
        };
        match *self {
            Self::Area { k, radius } => format!(
                "With k = {} min/mm and a radius of {}, it {clears}.",
                format_number(k, 8),
                unit.length(radius)
            ),
            Self::Feeds {
                spindle_speed,
                capped,
                flutes,
                feed,
                source,
                stepover,
                stepdown,
                passes,
            } => {
                let limit = if capped { " (the spindle's limit)" } else { "" };
                let chips = spindle_speed * f64::from(flutes);
                let chip = format!("{flutes} × {}", unit.length(feed / chips));
                let source = match source {
                    FeedSource::Cutter => "its own feed".to_owned(),
                    FeedSource::CutterSlowed => "its own feed, slowed with the spindle".to_owned(),
                    FeedSource::ChipLoad => format!("{chip} a turn, its own chip load"),
                    FeedSource::Material => format!("{chip} a turn, the material's chip load"),
                };
                format!(
                    "At {spindle_speed:.0} rpm{limit} it feeds at {} {}/min ({source}). \
                     In {passes} {} up to {} deep and {} wide, it {clears}.",
                    format_number(unit.of_mm(feed), 1),
                    unit.symbol(),
                    if passes == 1 { "pass" } else { "passes" },
                    unit.length(stepdown),
                    unit.length(stepover),
                )
            }
        }
    }
}
