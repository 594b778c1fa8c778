//! How fast a cutter clears area, and how that figure is reached.

use std::f64::consts::PI;

use super::{Machining, Settings, TimeModel};
use crate::cutter::{Cutter, DEPTH_TOLERANCE};
use crate::text::{Unit, format_number};
use crate::toolpath::Tool;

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

/// How a cutter is run.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rates {
    /// In revolutions a minute.
    pub spindle_speed: f64,
    /// Whether the machine's limit holds the spindle back.
    pub capped: bool,
    /// The cutter's, else the material's.
    pub flutes: u32,
    /// In mm/min.
    pub feed: f64,
    /// Where the feed comes from.
    pub source: FeedSource,
    /// In mm, at most the diameter.
    pub stepover: f64,
    /// In mm, at most the flute length.
    pub stepdown: f64,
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
        rates: Rates,
        /// Passes to cut the whole height.
        passes: u32,
    },
}

/// How the cutter's rate on a feature of this height is reached, in the chosen time model.
pub fn working(cutter: &Cutter, settings: &Settings, height: f64) -> Working {
    match settings.model {
        TimeModel::Area => Working::Area { k: settings.k, radius: cutter.radius() },
        TimeModel::Feeds | TimeModel::Paths => from_feeds(cutter, &settings.machining, height),
    }
}

impl Settings {
    /// The cutter with the figures that its paths are made for.
    pub fn tool(&self, cutter: &Cutter) -> Tool {
        let Rates { feed, stepover, stepdown, .. } = rates(cutter, &self.machining);
        let own = cutter.feeds_in(&self.machining.material);
        let angle = own.ramp_angle.unwrap_or(self.machine.ramp_angle).min(89.0);
        Tool {
            tip: cutter.tip(),
            feed,
            plunge_feed: own.plunge_feed.unwrap_or(feed / 3.0).min(feed),
            ramp_slope: angle.to_radians().tan(),
            stepover: stepover.min(cutter.tip().flat_radius().max(0.05 * cutter.radius())),
            stepdown,
        }
    }

    /// The cutter's figures in the job's material, whatever the time model.
    pub fn rates(&self, cutter: &Cutter) -> Rates {
        rates(cutter, &self.machining)
    }
}

fn from_feeds(cutter: &Cutter, machining: &Machining, height: f64) -> Working {
    let rates = rates(cutter, machining);
    let passes = ((height - DEPTH_TOLERANCE) / rates.stepdown).ceil().max(1.0) as u32;
    Working::Feeds { rates, passes }
}

fn rates(cutter: &Cutter, machining: &Machining) -> Rates {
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
    Rates { spindle_speed, capped, flutes, feed, source, stepover, stepdown }
}

impl Working {
    /// Minutes to clear one mm² through the whole height.
    pub fn rate(&self) -> f64 {
        match *self {
            Self::Area { k, radius } => k / radius,
            Self::Feeds { rates, passes } => f64::from(passes) / (rates.stepover * rates.feed),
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
            Self::Feeds { rates, passes } => {
                let Rates { spindle_speed, capped, flutes, feed, source, stepover, stepdown } =
                    rates;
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
