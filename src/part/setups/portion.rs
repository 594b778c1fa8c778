//! The metal that a later setup finds in one piece of its target, measured along upright lines.

use std::ops::Range;

use super::stock::{SKIN, Standing};
use crate::geometry::{Bounds, Point, Point3, Region};

/// Less than this, in mm³, is a trace of the tolerances.
const LEAST_VOLUME: f64 = 0.1;

struct Column {
    place: Point,
    /// Its share of the piece's area.
    share: f64,
    metal: Vec<Range<f64>>,
}

/// A connected piece between two depths, with metal in it.
pub struct Portion {
    pub region: Region,
    pub depths: Range<f64>,
    columns: Vec<Column>,
}

impl Portion {
    /// All that has metal, of a region between two depths.
    pub fn all(standing: &Standing, region: &Region, depths: &Range<f64>) -> Vec<Self> {
        let measured = |region: Region| Self::new(standing, region, depths);
        let portions = standing.trimmed(region, depths).into_iter().filter_map(measured);
        if !standing.has_tilted {
            return portions.collect();
        }
        let narrowed = |portion: Self| match portion.box_of_metal() {
            Some(bounds) => {
                let within = portion.region.intersection(&Region::rectangle(bounds));
                Region::pieces_of(&within.contours).into_iter().filter_map(measured).collect()
            }
            None => vec![portion],
        };
        portions.flat_map(narrowed).collect()
    }

    fn new(standing: &Standing, region: Region, depths: &Range<f64>) -> Option<Self> {
        let lines = (region.area() * (depths.end - depths.start)).cbrt().clamp(4.0, 20.0);
        let column = |(place, share)| Column { place, share, metal: standing.metal(place, depths) };
        let columns = samples(&region, lines as u32).into_iter().map(column).collect();
        let portion = Self { region, depths: depths.clone(), columns };
        let volume = portion.volume();
        (volume > LEAST_VOLUME && volume > 2.0 * SKIN * portion.region.area()).then_some(portion)
    }

    /// Of the metal, in mm³.
    pub fn volume(&self) -> f64 {
        let length =
            |column: &Column| column.metal.iter().map(|span| span.end - span.start).sum::<f64>();
        self.region.area()
            * self.columns.iter().map(|column| column.share * length(column)).sum::<f64>()
    }

    /// Points in the metal.
    pub fn points(&self, standing: &Standing) -> impl Iterator<Item = Point3> {
        let spans = self
            .columns
            .iter()
            .flat_map(|column| column.metal.iter().map(|span| (column.place, span)));
        spans.flat_map(|(place, span)| {
            [0.1, 0.9]
                .map(|share| standing.point(place, span.start + share * (span.end - span.start)))
        })
    }

    /// A box that holds all columns with metal, with room for what lies between them. `None` if it
    /// holds all the others too.
    fn box_of_metal(&self) -> Option<Bounds> {
        let with_metal = self.columns.iter().filter(|column| !column.metal.is_empty());
        let spacing = self.region.bounds().size().length() / (self.columns.len() as f64).sqrt();
        let bounds = Bounds::around(with_metal.map(|column| column.place)).grown(2.0 * spacing);
        self.columns
            .iter()
            .any(|column| !bounds.overlaps(Bounds::around([column.place])))
            .then_some(bounds)
    }
}

/// The depths at which the metal of some portions begins or ends for many columns at once, as where
/// a window breaks into a pocket. The first and the last are the portions' own.
pub fn levels(portions: &[Portion]) -> Vec<f64> {
    /// A stretch is not set apart unless it is this long, in mm.
    const SHORTEST: f64 = 0.5;
    let Range { start: top, end: floor } = portions[0].depths;
    let area: f64 = portions.iter().map(|portion| portion.region.area()).sum();
    let mut spans = Vec::new();
    for portion in portions {
        for column in &portion.columns {
            spans.extend(
                column
                    .metal
                    .iter()
                    .map(|span| (span.clone(), column.share * portion.region.area() / area)),
            );
        }
    }
    let mut ends: Vec<_> =
        spans.iter().flat_map(|(span, share)| [(span.start, *share), (span.end, *share)]).collect();
    ends.sort_by(|a, b| a.0.total_cmp(&b.0));
    let is_common =
        |alike: &&[(f64, f64)]| alike.len() > 2 && alike.iter().map(|end| end.1).sum::<f64>() > 0.1;
    let mut found: Vec<_> =
        ends.chunk_by(|a, b| b.0 - a.0 < 1e-6).filter(is_common).map(|alike| alike[0].0).collect();

    // Where metal ends on a curve, the columns may fall short of its tip.
    spans.sort_by(|a, b| a.0.start.total_cmp(&b.0.start));
    let (common, mut reached) = (found.clone(), top);
    let is_known = |depth: f64| {
        depth <= top || depth >= floor || common.iter().any(|level| (level - depth).abs() < SKIN)
    };
    for span in spans.into_iter().map(|(span, _)| span).chain(std::iter::once(floor..floor)) {
        if span.start - reached > 8.0 * SHORTEST {
            for (end, room) in [(reached, 2.0 * SHORTEST), (span.start, -2.0 * SHORTEST)] {
                if !is_known(end) {
                    found.push(end + room);
                }
            }
        }
        reached = reached.max(span.end);
    }
    found.sort_by(f64::total_cmp);
    let mut levels = vec![top];
    for level in found {
        if level > levels[levels.len() - 1] + SHORTEST && level < floor - SHORTEST {
            levels.push(level);
        }
    }
    levels.push(floor);
    levels
}

/// About `lines` squared points spread over a region, each with its share of the area.
fn samples(region: &Region, lines: u32) -> Vec<(Point, f64)> {
    // The lines lie askew, so that none runs along a wall.
    let (skew, back) = (Point::from_angle(0.4), Point::from_angle(-0.4));
    let error = (0.05 * region.area() / region.perimeter()).min(0.01);
    let turned = |points: Vec<Point>| points.into_iter().map(|point| skew.rotate(point)).collect();
    let rings: Vec<Vec<Point>> =
        region.contours.iter().map(|contour| turned(contour.flattened(error))).collect();
    let (bounds, mut stretches) = (Bounds::around(rings.iter().flatten().copied()), Vec::new());
    for line in 0..lines {
        let y = bounds.min.y + bounds.size().y * (f64::from(line) + 0.5) / f64::from(lines);
        let edges = rings.iter().flat_map(|ring| ring.iter().zip(ring.iter().cycle().skip(1)));
        let across = edges.filter(|(a, b)| (a.y > y) != (b.y > y));
        let mut xs: Vec<_> =
            across.map(|(a, b)| a.x + (b.x - a.x) * (y - a.y) / (b.y - a.y)).collect();
        xs.sort_by(f64::total_cmp);
        stretches
            .extend(xs.chunks_exact(2).map(|pair| (Point::new(pair[0], y), pair[1] - pair[0])));
    }
    let whole: f64 = stretches.iter().map(|(_, length)| length).sum();
    let mut points = Vec::new();
    for (start, length) in stretches {
        let count = (length / whole * f64::from(lines * lines)).ceil();
        let at = |i: u32| back.rotate(start + Point::X * length * (f64::from(i) + 0.5) / count);
        points.extend((0..count as u32).map(|i| (at(i), length / whole / count)));
    }
    points
}
