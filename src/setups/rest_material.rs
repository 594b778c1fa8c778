//! The rest material that a later setup finds in its levels, measured along vertical lines.

use std::cell::LazyCell;
use std::ops::Range;

use rustc_hash::FxHashSet;

use crate::geometry::{Bounds, Contour, ContourTree, Point, Point3, Region};
use crate::part::RawLevel;
use crate::stock::{MIN_THICKNESS, Probe, StockView};
use crate::tuning::setups::{
    MAX_NARROWED_FRACTION, MAX_SKIN_SAMPLES, MIN_LAYER_HEIGHT, MIN_REST_VOLUME, MIN_ROUGHED_VOLUME,
    SKIN_SAMPLE_STEP,
};
use crate::tuning::stock::COLLISION_TOLERANCE;

/// How often a piece is narrowed to the samples that have metal. Each time it is sampled more finely.
const NARROWING_ROUNDS: u32 = 2;

/// One vertical line through a piece.
struct Column {
    place: Point,
    /// The area that it stands for, in mm².
    area: f64,
    metal: Vec<Range<f64>>,
}

impl Column {
    fn volume(&self) -> f64 {
        self.area * self.metal.iter().map(|span| span.end - span.start).sum::<f64>()
    }
}

/// A connected piece of a level that has metal in it.
pub struct RestMaterial {
    pub region: Region,
    pub depths: Range<f64>,
    /// False if all its metal is an allowance that earlier setups have left on purpose.
    pub needs_roughing: bool,
    /// Those that look for a skin stand for no area, and are kept only where they have metal.
    columns: Vec<Column>,
    /// The greatest distance between neighbouring columns, in mm.
    spacing: f64,
}

impl RestMaterial {
    /// The pieces of a region that have metal between two depths. `peaks` are places over the part's highest
    /// faces. Reach is measured from there, so even a thin skin on them would be in a holder's way.
    pub fn all(
        stock: &StockView,
        region: &Region,
        depths: &Range<f64>,
        peaks: &[Point],
    ) -> Vec<Self> {
        let peaks = if depths.start < 0.0 { peaks } else { &[] };
        let mut pieces =
            Self::measure_all(stock, stock.pieces_with_metal(region, depths), depths, peaks);
        for _ in 0..NARROWING_ROUNDS {
            pieces = pieces.into_iter().flat_map(|piece| piece.narrowed(stock, peaks)).collect();
        }
        pieces
    }

    fn measure_all(
        stock: &StockView,
        regions: Vec<Region>,
        depths: &Range<f64>,
        peaks: &[Point],
    ) -> Vec<Self> {
        regions
            .into_iter()
            .filter_map(|region| Self::measure(stock, region, depths, peaks))
            .collect()
    }

    /// `None` if there is no metal but for traces of the tolerances.
    fn measure(
        stock: &StockView,
        region: Region,
        depths: &Range<f64>,
        peaks: &[Point],
    ) -> Option<Self> {
        let (samples, spacing) =
            region.area_samples(region.sample_lines(depths.end - depths.start));
        let mut metal = stock.metal_probe(region.bounds(), depths);
        let columns = samples.into_iter().map(|(place, area)| Column {
            place,
            area,
            metal: metal.outside(place, depths).to_vec(),
        });
        let mut piece = Self {
            columns: columns.collect(),
            region,
            depths: depths.clone(),
            needs_roughing: false,
            spacing,
        };
        let traces = 2.0 * MIN_THICKNESS * piece.region.area();
        let skin = piece.skin(&mut metal, peaks);
        if piece.volume() <= MIN_REST_VOLUME.max(traces) && skin.is_empty() {
            return None;
        }
        let (mut to_rough, mut probe) = (0.0, stock.roughing_probe(piece.region.bounds(), depths));
        piece.needs_roughing = piece.columns.iter().any(|column| {
            let lengths = column.metal.iter().map(|span| probe.length_outside(column.place, span));
            to_rough += column.area * lengths.sum::<f64>();
            to_rough > MIN_ROUGHED_VOLUME.max(traces)
        });
        piece.columns.extend(skin);
        Some(piece)
    }

    /// The columns along the boundary and on the peaks that have metal. A piece that is all metal needs none.
    fn skin(&self, metal: &mut Probe, peaks: &[Point]) -> Vec<Column> {
        let is_solid = |column: &Column| column.metal.first() == Some(&self.depths);
        if self.columns.iter().all(is_solid) {
            return Vec::new();
        }
        let bounds = self.region.bounds();
        let peaks = peaks.iter().copied().filter(|&peak| bounds.overlaps(Bounds::around([peak])));
        let places = skin_places(&self.region).into_iter().chain(peaks);
        let tree = LazyCell::new(|| ContourTree::new(&self.region));
        let columns = places.filter_map(|place| {
            let metal = metal.outside(place, &self.depths);
            let has_metal = metal.iter().any(|span| span.end - span.start > COLLISION_TOLERANCE);
            (has_metal && tree.winding(place) > 0).then(|| Column {
                place,
                area: 0.0,
                metal: metal.to_vec(),
            })
        });
        columns.collect()
    }

    /// In mm³.
    pub fn volume(&self) -> f64 {
        self.columns.iter().map(Column::volume).sum()
    }

    /// Points in the metal, in the solid's coordinates.
    pub fn points(&self, stock: &StockView) -> Vec<Point3> {
        let mut points = Vec::new();
        for Column { place, metal, .. } in &self.columns {
            for span in metal {
                points.extend([0.1, 0.9].map(|fraction| {
                    stock.point(*place, span.start + fraction * (span.end - span.start))
                }));
            }
        }
        points
    }

    /// The parts of this piece that are near its columns with metal. This finds what tilted setups have
    /// cleared, and what several setups have cleared together.
    fn narrowed(self, stock: &StockView, peaks: &[Point]) -> Vec<Self> {
        if self.columns.iter().all(|column| !column.metal.is_empty()) {
            return vec![self];
        }
        let mut squares = FxHashSet::default();
        for column in self.columns.iter().filter(|column| !column.metal.is_empty()) {
            let [x, y] = self.square_of(column.place);
            squares.extend((-1..=1).flat_map(|dx| (-1..=1).map(move |dy| [x + dx, y + dy])));
        }
        let kept =
            self.columns.iter().filter(|column| squares.contains(&self.square_of(column.place)));
        if kept.map(|column| column.area).sum::<f64>() > MAX_NARROWED_FRACTION * self.region.area()
        {
            return vec![self];
        }
        let mut squares: Vec<_> = squares.into_iter().collect();
        squares.sort_unstable();
        let strips = squares.chunk_by(|a, b| [a[0], a[1] + 1] == *b).map(|strip| {
            let corners = [strip[0], strip[strip.len() - 1].map(|index| index + 1)];
            Contour::polygon(
                &Bounds::around(
                    corners.map(|[x, y]| Point::new(x as f64, y as f64) * self.spacing),
                )
                .corners(),
            )
        });
        let near_metal =
            self.region.intersection(&Region::from_positive_winding(&strips.collect::<Vec<_>>()));
        Self::measure_all(stock, Region::pieces_of(&near_metal.contours), &self.depths, peaks)
    }

    fn square_of(&self, place: Point) -> [i64; 2] {
        (place / self.spacing).floor().as_i64vec2().to_array()
    }
}

/// Places just inside a region's boundary, where a skin on its walls would be.
fn skin_places(region: &Region) -> Vec<Point> {
    let step = SKIN_SAMPLE_STEP.max(region.perimeter() / MAX_SKIN_SAMPLES);
    region.boundary_samples(step, COLLISION_TOLERANCE)
}

/// Places over the part's highest faces, if the stock stands above them. These are the levels of one setup.
pub fn peaks(levels: &[RawLevel]) -> Vec<Point> {
    let Some(above) = levels.first().filter(|level| level.top_depth < 0.0) else {
        return Vec::new();
    };
    let below = levels.iter().filter(|level| level.parent == Some(0));
    let below: Vec<_> = below.map(|level| level.section.clone()).collect();
    above.section.pieces_without(&below).iter().flat_map(skin_places).collect()
}

/// The depths at which a level is divided into layers, from its top to its floor. A layer ends where
/// the metal begins or ends for many columns at once, as where a window breaks into a pocket.
pub fn layer_depths(pieces: &[RestMaterial]) -> Vec<f64> {
    let Range { start: top, end: floor } = pieces[0].depths;
    let columns = pieces.iter().flat_map(|piece| &piece.columns);
    let mut spans: Vec<_> = columns
        .flat_map(|column| column.metal.iter().map(|span| (span.clone(), column.area)))
        .collect();
    spans.sort_by(|a, b| a.0.start.total_cmp(&b.0.start));
    let mut found = common_ends(&spans, pieces.iter().map(|piece| piece.region.area()).sum());
    found.extend(ends_of_gaps(&spans, top..floor, &found));
    found.sort_by(f64::total_cmp);
    let mut depths = vec![top];
    for depth in found {
        if depth > depths[depths.len() - 1] + MIN_LAYER_HEIGHT && depth < floor - MIN_LAYER_HEIGHT {
            depths.push(depth);
        }
    }
    depths.push(floor);
    depths
}

/// The depths at which the spans of a good part of the whole area end. Each span comes with its area.
fn common_ends(spans: &[(Range<f64>, f64)], whole_area: f64) -> Vec<f64> {
    const MIN_AREA_FRACTION: f64 = 0.1;
    /// Ends that are this close lie on one flat face, in mm.
    const SAME_DEPTH: f64 = 1e-6;
    let mut ends: Vec<_> = spans
        .iter()
        .filter(|(_, area)| *area > 0.0)
        .flat_map(|(span, area)| [(span.start, *area), (span.end, *area)])
        .collect();
    ends.sort_by(|a, b| a.0.total_cmp(&b.0));
    let groups = ends.chunk_by(|a, b| b.0 - a.0 < SAME_DEPTH);
    groups
        .filter(|group| {
            group.len() > 2
                && group.iter().map(|end| end.1).sum::<f64>() > MIN_AREA_FRACTION * whole_area
        })
        .map(|group| group[0].0)
        .collect()
}

/// The ends of the long stretches in which no column has metal, unless they are among the `known` ones.
fn ends_of_gaps(sorted_spans: &[(Range<f64>, f64)], depths: Range<f64>, known: &[f64]) -> Vec<f64> {
    const MIN_GAP: f64 = 8.0 * MIN_LAYER_HEIGHT;
    /// Where metal ends on a curve, the columns may fall short of its tip by this much, in mm.
    const MARGIN: f64 = 2.0 * MIN_LAYER_HEIGHT;
    let (mut ends, mut reached) = (Vec::new(), depths.start);
    let spans = sorted_spans.iter().map(|(span, _)| span.clone());
    for span in spans.chain(std::iter::once(depths.end..depths.end)) {
        if span.start - reached > MIN_GAP {
            for (end, margin) in [(reached, MARGIN), (span.start, -MARGIN)] {
                let is_new = known.iter().all(|depth| (depth - end).abs() >= MIN_THICKNESS);
                if is_new && end > depths.start && end < depths.end {
                    ends.push(end + margin);
                }
            }
        }
        reached = reached.max(span.end);
    }
    ends
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solid::Frame;
    use crate::stock::{InProcessStock, Prism, Removal};

    fn rectangle(min: [f64; 2], max: [f64; 2]) -> Region {
        Region::rectangle(Bounds { min: min.into(), max: max.into() })
    }

    fn axes() -> Frame {
        Frame::new(Point3::ZERO, Point3::Z, Point3::X)
    }

    /// A block 100 square from 5 above Z0, from which an earlier setup in the same direction has cut all but one patch.
    fn stock_with(patch: &Region) -> InProcessStock {
        let mut stock = InProcessStock::blank(axes(), &rectangle([0.0; 2], [100.0; 2]), -5.0..30.0);
        let around = rectangle([-1.0; 2], [101.0; 2]).contours.into_iter();
        let section = around.chain(patch.reversed()).collect();
        stock.remove(Removal::new(axes(), vec![Prism { top: -6.0, floor: 31.0, section }]));
        stock
    }

    fn is_found(patch: &Region, depths: Range<f64>, peaks: &[Point]) -> bool {
        let (stock, level) = (stock_with(patch), rectangle([30.0; 2], [50.0; 2]));
        let pieces = RestMaterial::all(&stock.seen_from(axes()), &level, &depths, peaks);
        let found = pieces.iter().map(|piece| piece.region.intersection(patch).area());
        found.sum::<f64>() > 0.99 * patch.area()
    }

    #[test]
    fn a_thin_step_on_a_wall_is_found_wherever_it_stands() {
        for y in (0..30).map(|step| 31.0 + 0.57 * f64::from(step)) {
            assert!(is_found(&rectangle([30.0, y], [30.2, y + 0.8]), 0.0..30.0, &[]), "{y}");
        }
    }

    #[test]
    fn a_thin_ridge_on_the_top_of_the_part_is_found() {
        for x in (0..20).map(|step| 33.0 + 0.71 * f64::from(step)) {
            let top_face = rectangle([x, 35.0], [x + 0.1, 45.0]);
            let ridge = rectangle([x, 40.0], [x + 0.1, 40.8]);
            assert!(is_found(&ridge, -5.0..0.0, &skin_places(&top_face)), "{x}");
        }
    }
}
