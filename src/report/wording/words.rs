//! The wording for cutters, parts, features, holes and times.

use crate::batch::{Answer, Batch, BatchPart, SetupHole};
use crate::cutter::{Cutter, ToolKind};
use crate::geometry::Point3;
use crate::library::Library;
use crate::part::{
    Feature, FurtherSetups, Level, LevelEnd, LevelId, Part, SetupId, Stock, Up, WarningKind,
};
use crate::plan::{Account, CutterId, RestCause, TimeModel, Times};
use crate::text::{Unit, counted, format_number, one_line};
use crate::tuning::operations::LOW_PLANNED_SHARE;

/// An end mill by its size. If the list has several alike, its tool number or its rank among them
/// follows: `Ø6 T4`, `Ø6 #2`.
pub fn short_name(batch: &Batch, id: CutterId, unit: Unit) -> String {
    let cutter = &batch.cutters[id];
    match (count_alike(&batch.cutters.raw, cutter), cutter.number) {
        (1, _) => size(cutter, unit),
        (_, Some(number)) => format!("{} T{number}", size(cutter, unit)),
        _ => format!("{} #{}", size(cutter, unit), count_alike(&batch.cutters[..=id].raw, cutter)),
    }
}

fn count_alike(list: &[Cutter], cutter: &Cutter) -> usize {
    list.iter()
        .filter(|other| (other.diameter, other.kind) == (cutter.diameter, cutter.kind))
        .count()
}

/// `Ø10`, or `Ø10 R1` for a bull nose.
pub fn size(cutter: &Cutter, unit: Unit) -> String {
    match cutter.kind {
        ToolKind::BullNose(radius) => {
            format!("{} R{}", unit.diameter(cutter.diameter), unit.number(radius))
        }
        ToolKind::FaceMill => format!("{} face", unit.diameter(cutter.diameter)),
        _ => unit.diameter(cutter.diameter),
    }
}

/// `12 flat end mills`, and how many other tools.
pub fn library_contents(library: &Library) -> String {
    let flat = library.cutters.iter().filter(|cutter| cutter.kind == ToolKind::Flat).count();
    match library.cutters.len() - flat {
        0 => counted(flat, "flat end mill"),
        others => {
            format!("{} and {}", counted(flat, "flat end mill"), counted(others, "other tool"))
        }
    }
}

/// What the shop calls a cutter: `T4 Rougher`. May be empty.
pub fn shop_name(cutter: &Cutter) -> String {
    let number = cutter.number.map(|number| format!("T{number} ")).unwrap_or_default();
    one_line(&(number + &cutter.name)).trim().to_owned()
}

/// `Ø20, Ø8, Ø3`.
pub fn set(batch: &Batch, cutters: &[CutterId], unit: Unit) -> String {
    let names: Vec<_> = cutters.iter().map(|&id| short_name(batch, id, unit)).collect();
    if names.is_empty() { "none".to_owned() } else { names.join(", ") }
}

/// `12.3 min`.
pub fn minutes(time: f64) -> String {
    // Adding zero turns a negative zero into a plain one.
    format!("{:.1} min", time + 0.0)
}

/// `(10, 20, -5)`.
pub fn position(point: Point3, unit: Unit) -> String {
    format!("({})", point.to_array().map(|x| unit.number((x * 100.0).round() / 100.0)).join(", "))
}

/// What a machinist would call the feature whose main level this is.
pub fn feature_kind(level: &Level) -> &'static str {
    let is_round =
        level.section.contours.len() == 1 && level.section.contours[0].as_circle().is_some();
    match (level.void.is_outside, level.end) {
        (true, LevelEnd::Bottom) => "outline",
        (true, LevelEnd::Floor) => "open step",
        (true, LevelEnd::Terrace) => "open slope",
        (false, end)
            if (end != LevelEnd::Terrace || level.void.has_only_vertical_walls()) && is_round =>
        {
            "bore"
        }
        (false, LevelEnd::Bottom) => "window",
        (false, LevelEnd::Floor) => "pocket",
        (false, LevelEnd::Terrace) => "sloped pocket",
    }
}

/// `pocket 3`, for any level of that feature.
pub fn feature_name(part: &Part, level: LevelId) -> String {
    format!(
        "{} {}",
        feature_kind(&part.levels[part.feature(level).main_level]),
        part.feature_of[level].number()
    )
}

/// `pocket 3`, or `terrace of pocket 3`.
pub fn level_name(part: &Part, level: LevelId) -> String {
    let is_one_of_many = part.levels[level].is_terrace() && part.feature(level).levels.len() > 1;
    format!("{}{}", if is_one_of_many { "terrace of " } else { "" }, feature_name(part, level))
}

/// `3 terraces`; empty if the feature has none.
pub fn terraces(part: &Part, feature: &Feature) -> String {
    match part.terrace_count(feature) {
        0 => String::new(),
        count => counted(count, "terrace"),
    }
}

/// `2 to 8 mm`.
pub fn depths(part: &Part, feature: &Feature, unit: Unit) -> String {
    let deepest =
        feature.levels.iter().map(|&level| part.levels[level].floor_depth).fold(0.0, f64::max);
    let [top, floor] = [part.levels[feature.main_level].start_depth, deepest]
        .map(|depth| format_number(unit.of_mm(depth), 3));
    format!("{top} to {floor} {}", unit.symbol())
}

/// `87%`. It has a decimal where rounding would give 0%, 100%, or the limit of the warning about a
/// low planned share.
pub fn percent(share: f64) -> String {
    let percent = 100.0 * share;
    let limit = 100.0 * LOW_PLANNED_SHARE;
    let is_close = !(1.0..99.0).contains(&percent) || (limit - 0.5..limit).contains(&percent);
    format!("{}%", format_number(percent, usize::from(is_close)))
}

/// Why metal stays, worded to follow its amount: `at fillets`.
pub fn rest_cause(reason: RestCause, part: &Part) -> String {
    match reason {
        RestCause::TooTight => "too tight for any cutter of the list".to_owned(),
        RestCause::TooDeep => "too deep for the cutters that fit".to_owned(),
        RestCause::ForcedOut => "for cutters that are forced out".to_owned(),
        RestCause::Allowed => "left by roughing and in allowed corners".to_owned(),
        RestCause::Missed => "that the tool paths miss".to_owned(),
        RestCause::Shape(WarningKind::Underside) => "on the underside".to_owned(),
        RestCause::Shape(WarningKind::SideHole) => "in side holes".to_owned(),
        RestCause::Shape(kind) => format!("at {}s", kind.name()),
        RestCause::OtherShapes => {
            let unmeasured = part
                .warnings
                .iter()
                .filter(|warning| warning.volume.is_none() && !warning.faces.is_empty());
            let kinds: Vec<_> =
                unmeasured.map(|warning| format!("{}s", warning.kind.name())).collect();
            match kinds.split_last() {
                None => "out of the spindle's sight".to_owned(),
                Some((last, [])) => format!("at {last}"),
                Some((last, others)) => format!("at {} and {last}", others.join(", ")),
            }
        }
    }
}

/// `9% on the underside`, for each cause of rest material that would not be printed as 0%.
pub fn rest(account: &Account, part: &Part) -> Vec<String> {
    const MIN_PRINTED_FRACTION: f64 = 0.0005;
    let mut phrases = Vec::new();
    for &(cause, volume) in &account.rest {
        let fraction = volume / account.to_remove;
        if fraction >= MIN_PRINTED_FRACTION {
            phrases.push(format!("{} {}", percent(fraction), rest_cause(cause, part)));
        }
    }
    phrases
}

/// How much of a part's metal the plan removes, and why the rest stays.
pub fn account(account: &Account, part: &Part, unit: Unit) -> String {
    if !account.has_metal_to_remove() {
        return "The stock is the part, so there is no metal to remove.".to_owned();
    }
    let rest = rest(account, part);
    format!(
        "Planned: {} of the {} to remove.{}",
        percent(account.planned_share()),
        unit.volume(account.to_remove),
        if rest.is_empty() { String::new() } else { format!(" Left: {}.", rest.join("; ")) }
    )
}

/// Names the parts of which the plan removes too little; `None` if there are none.
pub fn low_share_warning(answer: &Answer) -> Option<String> {
    const MAX_NAMED: usize = 3;
    let parts = answer.batch.included().map(|(id, part)| (part, &answer.accounts[id]));
    let mut low: Vec<_> = parts.filter(|(_, account)| account.is_low()).collect();
    low.sort_by(|a, b| a.1.planned_share().total_cmp(&b.1.planned_share()));

    let names: Vec<_> = low
        .iter()
        .take(MAX_NAMED)
        .map(|(part, account)| format!("{} of {}", percent(account.planned_share()), part.name))
        .collect();
    let more = match low.len().saturating_sub(MAX_NAMED) {
        0 => String::new(),
        more => {
            format!(", and under {} of {}", percent(LOW_PLANNED_SHARE), counted(more, "other part"))
        }
    };
    (!low.is_empty()).then(|| format!("The plan removes only {}{more}.", names.join(", ")))
}

/// A sentence for each part with features whose paths could not be made.
pub fn without_paths(answer: &Answer) -> Vec<String> {
    let mut sentences = Vec::new();
    for (id, part) in answer.batch.included() {
        let mut names: Vec<_> = answer
            .levels_without_paths(id)
            .iter()
            .map(|&level| feature_name(&part.sliced.part, level))
            .collect();
        names.sort();
        names.dedup();
        if !names.is_empty() {
            sentences.push(format!("{}: no sound path was found for {}. That time is an estimate, and the G-code leaves it out.", part.name, names.join(", ")));
        }
    }
    sentences
}

/// `up +z, box stock, two setups`.
pub fn workholding(part: &BatchPart, unit: Unit) -> String {
    let setups = &part.sliced.part.setups;
    let stock = match part.entry.workholding.stock {
        Stock::Box { margin: 0.0 } => "box stock".to_owned(),
        Stock::Box { margin } => format!("box stock + {}", unit.length(margin)),
        Stock::Outline => "blank cut to outline".to_owned(),
        Stock::Raw(_) => raw_stock(&part.sliced.part, unit).unwrap_or_default(),
    };
    let first = Up::Along(setups[SetupId::FIRST].up);
    match (setups.len(), &part.entry.further_setups) {
        (1, _) => format!("up {first}, {stock}"),
        (_, FurtherSetups::None) => format!("up {first}, {stock}, two setups"),
        (count, _) => {
            let ups: Vec<_> = setups.iter().map(|setup| Up::Along(setup.up).to_string()).collect();
            format!("{count} setups: up {}; {stock}", ups.join(" then "))
        }
    }
}

/// `bar 104 × 64 × 24.5 mm`. `None` unless the stock is a bar or a sheet.
pub fn raw_stock(part: &Part, unit: Unit) -> Option<String> {
    let size = part
        .blank
        .size(part.first_setup().thickness)?
        .map(|mm| unit.number((mm * 100.0).round() / 100.0));
    Some(format!("{} {} {}", part.blank.kind.name(), size.join(" × "), unit.symbol()))
}

/// `setup 2`; empty for the first.
pub fn later_setup(setup: SetupId) -> String {
    if setup == SetupId::FIRST { String::new() } else { format!("setup {}", setup.number()) }
}

/// `Handling adds 12.0 min.`; `None` if it takes no time.
pub fn handling(answer: &Answer) -> Option<String> {
    let each = format_number(answer.settings.handling_time, 2);
    (answer.handling_time() > 0.0).then(|| {
        format!(
            "Handling adds {}, at {each} min for each piece and setup.",
            minutes(answer.handling_time())
        )
    })
}

/// `4 × Ø6.6 through`, for the holes of one size.
pub fn holes(holes: &[SetupHole], unit: Unit) -> String {
    let blind = holes.iter().filter(|SetupHole { hole, .. }| !hole.is_through);
    let depth = match (
        blind.clone().count(),
        blind.map(|SetupHole { hole, .. }| hole.depth).fold(0.0, f64::max),
    ) {
        (0, _) => "through".to_owned(),
        (count, deepest) if count == holes.len() => format!("down to {}", unit.length(deepest)),
        (count, deepest) => {
            format!("({} through, {count} down to {})", holes.len() - count, unit.length(deepest))
        }
    };
    let mut setups: Vec<_> = holes.iter().map(|hole| hole.setup.number()).collect();
    setups.sort_unstable();
    setups.dedup();
    let numbers: Vec<_> = setups.iter().map(usize::to_string).collect();
    let setups = match setups[..] {
        [] | [1] => String::new(),
        [_] => format!(", setup {}", numbers[0]),
        _ => format!(", setups {}", numbers.join(", ")),
    };
    format!(
        "{} × {} {depth}{setups}",
        holes.len(),
        unit.diameter(holes.first().map_or(0.0, |SetupHole { hole, .. }| hole.diameter))
    )
}

/// The three ways to machine the batch, each with its name.
pub fn compared_plans(answer: &Answer) -> [(&'static str, Times); 3] {
    let comparison = &answer.comparison;
    [
        ("One shared set", comparison.shared),
        ("Own sets, each tool loaded once", comparison.pooled),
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
        TimeModel::Paths => format!(
            "Tool paths: {}, up to {:.0} rpm; {} with rapids of {} m/min, {} mm/s² and {} s to change tools; {loading}.",
            machining.material.name,
            machining.spindle_limit,
            settings.machine.name,
            format_number(settings.machine.rapid / 1000.0, 1),
            format_number(settings.machine.acceleration, 0),
            format_number(settings.machine.tool_change, 1)
        ),
        TimeModel::Feeds => format!(
            "Feeds and speeds: {}, up to {:.0} rpm, stepover {:.0}% and stepdown {:.0}% of the diameter, {loading}.",
            machining.material.name,
            machining.spindle_limit,
            100.0 * machining.stepover,
            100.0 * machining.stepdown,
        ),
    }
}

/// The largest diameter that finishes a feature, or a dash if it has none.
pub fn finishing_diameter(diameter: Option<f64>, unit: Unit) -> String {
    match diameter {
        None => "–".to_owned(),
        Some(Level::LARGEST_CUTTER) => format!("over {}", unit.diameter(Level::LARGEST_CUTTER)),
        Some(diameter) => unit.diameter(diameter),
    }
}

/// `lid`, or `lid (setup 2)` if the part has several setups.
pub fn setup_title(part: &BatchPart, setup: SetupId) -> String {
    if part.sliced.part.setups.len() == 1 {
        part.name.clone()
    } else {
        format!("{} (setup {})", part.name, setup.number())
    }
}
