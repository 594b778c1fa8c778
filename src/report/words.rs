//! The wording that the table, the sheet and the window share.

use crate::geometry::Point3;
use crate::job::{Answer, Batch, BatchPart};
use crate::part::{Feature, Hole, Part, Stock, Up};
use crate::plan::{Cutter, Step, TimeModel, Times, working};
use crate::text::{Unit, format_number};

/// `Ø6`, or `Ø0.25"`.
pub fn size(diameter: f64, unit: Unit) -> String {
    match unit {
        Unit::Millimetre => format!("Ø{}", unit.number(diameter)),
        Unit::Inch => format!("Ø{}\"", format_number(unit.of_mm(diameter), 4)),
    }
}

/// A cutter by its size, with its number or place if another has that size too.
pub fn short_name(batch: &Batch, place: usize, unit: Unit) -> String {
    let cutter = &batch.cutters[place];
    let twins =
        |others: &[Cutter]| others.iter().filter(|other| other.diameter == cutter.diameter).count();
    match (twins(&batch.cutters), cutter.number) {
        (1, _) => size(cutter.diameter, unit),
        (_, Some(number)) => format!("{} T{number}", size(cutter.diameter, unit)),
        _ => format!("{} #{}", size(cutter.diameter, unit), twins(&batch.cutters[..=place])),
    }
}

/// What the shop calls a cutter: `T4 Rougher`. May be empty.
pub fn own_name(cutter: &Cutter) -> String {
    let number = cutter.number.map(|number| format!("T{number} ")).unwrap_or_default();
    (number + &cutter.name).trim().to_owned()
}

/// `Ø20, Ø8, Ø3`.
pub fn set(batch: &Batch, cutters: &[usize], unit: Unit) -> String {
    let names: Vec<_> = cutters.iter().map(|&place| short_name(batch, place, unit)).collect();
    if names.is_empty() { "none".to_owned() } else { names.join(", ") }
}

/// `12.3 min`.
pub fn minutes(time: f64) -> String {
    format!("{:.1} min", time + 0.0)
}

/// `(10, 20, -5)`.
pub fn place(point: Point3, unit: Unit) -> String {
    format!("({})", point.to_array().map(|x| unit.number((x * 100.0).round() / 100.0)).join(", "))
}

/// What a machinist would call the feature.
pub fn feature_kind(part: &Part, feature: &Feature) -> &'static str {
    let is_through = feature.floor + 1 == part.sides[feature.side].floors.len();
    match (feature.void.is_outside, feature.round.is_some(), is_through) {
        (true, _, true) => "outline",
        (true, _, false) => "open step",
        (_, true, _) => "bore",
        (_, _, true) => "window",
        _ => "pocket",
    }
}

/// `2 to 8 mm`.
pub fn depths(feature: &Feature, unit: Unit) -> String {
    let [top, floor] =
        [feature.top_depth, feature.floor_depth].map(|depth| format_number(unit.of_mm(depth), 3));
    format!("{top} to {floor} {}", unit.symbol())
}

/// `up +z, box stock, two sides`.
pub fn setup(part: &BatchPart, unit: Unit) -> String {
    let sides = &part.sliced.part.sides;
    let stock = match part.entry.setup.stock {
        Stock::Box { margin: 0.0 } => "box stock".to_owned(),
        Stock::Box { margin } => format!("box stock + {}", unit.length(margin)),
        Stock::Outline => "blank cut to outline".to_owned(),
    };
    format!(
        "up {}, {stock}{}",
        Up::Along(sides[0].up),
        if sides.len() > 1 { ", two sides" } else { "" }
    )
}

/// `4 × Ø6.6 through`, for the holes of one size.
pub fn holes(holes: &[(usize, Hole)], unit: Unit) -> String {
    let blind = holes.iter().filter(|(_, hole)| !hole.is_through);
    let depth = match (blind.clone().count(), blind.map(|(_, hole)| hole.depth).fold(0.0, f64::max))
    {
        (0, _) => "through".to_owned(),
        (count, deepest) if count == holes.len() => format!("down to {}", unit.length(deepest)),
        (count, deepest) => {
            format!("({} through, {count} down to {})", holes.len() - count, unit.length(deepest))
        }
    };
    format!(
        "{} × {} {depth}",
        holes.len(),
        size(holes.first().map_or(0.0, |(_, hole)| hole.diameter), unit)
    )
}

/// The three ways to machine the batch, each with its name.
pub fn ways(answer: &Answer) -> [(&'static str, Times); 3] {
    let comparison = &answer.comparison;
    [
        ("One shared set", comparison.shared),
        ("Own sets, each size loaded once", comparison.pooled),
        ("Own sets, loaded for each part", comparison.separate),
    ]
}

/// `12.0 min (8.5%)`: what the shared set saves against another way.
pub fn saving(answer: &Answer, against: Times) -> String {
    let (time, share) = answer.comparison.saving(against);
    let (time, share) = if time.abs() < 1e-9 { (0.0, 0.0) } else { (time, share) };
    format!("{} ({:.1}%)", minutes(time), 100.0 * share)
}

/// The time model and its figures, as a sentence.
pub fn model(answer: &Answer) -> String {
    let (settings, machining) = (&answer.settings, &answer.settings.machining);
    let loading = format!("{} min to load a cutter", format_number(settings.loading_time, 2));
    match settings.model {
        TimeModel::Area => {
            format!("Area model: k = {} min/mm, {loading}.", format_number(settings.k, 8))
        }
        TimeModel::Feeds => format!(
            "Feeds and speeds: {}, up to {:.0} rpm, stepover {:.0}% and stepdown {:.0}% of the diameter, {loading}.",
            machining.material.name,
            machining.spindle_limit,
            100.0 * machining.stepover,
            100.0 * machining.stepdown,
        ),
    }
}

/// How a step's cutting time is reached: one sentence for each rate at which it works.
pub fn workings(answer: &Answer, step: &Step, unit: Unit) -> Vec<String> {
    let (problem, cutter) = (answer.problem(), &answer.batch.cutters[step.cutter]);
    let mut rates: Vec<(crate::plan::Working, f64)> = Vec::new();
    for demand in problem.demands.iter().filter(|demand| demand.quantity > 0) {
        let Some(cut) = answer
            .plan
            .work_on(&problem, demand)
            .cuts
            .into_iter()
            .find(|cut| cut.cutter == step.cutter)
        else {
            continue;
        };
        let (working, area) = (
            working(cutter, &answer.settings, demand.height()),
            cut.area * f64::from(demand.quantity),
        );
        match rates.iter_mut().find(|rate| rate.0 == working) {
            Some(rate) => rate.1 += area,
            None => rates.push((working, area)),
        }
    }
    rates.sort_by(|a, b| a.0.rate().total_cmp(&b.0.rate()));
    let sentence = |(working, area): &(crate::plan::Working, f64)| {
        format!(
            "{} So {} take {} min.",
            working.sentence(unit),
            unit.area(*area),
            format_number(area * working.rate(), 2)
        )
    };
    let worn = (step.reloads > 0).then(|| {
        format!(
            "It wears out, which takes {}.",
            crate::text::counted(step.reloads as usize, "reload")
        )
    });
    rates.iter().filter(|rate| rate.1 > 0.005).map(sentence).chain(worn).collect()
}

/// The largest cutter that finishes a feature.
pub fn largest(diameter: Option<f64>, unit: Unit) -> String {
    match diameter {
        None => "–".to_owned(),
        Some(Feature::LARGEST_CUTTER) => format!("over {}", size(Feature::LARGEST_CUTTER, unit)),
        Some(diameter) => size(diameter, unit),
    }
}
