//! A program laid out in time, and the stock as it stands at any moment of it.

use egui::{Color32, ColorImage};
use rustc_hash::FxHashSet;

use crate::batch::Answer;
use crate::geometry::{Bounds, Point, Region};
use crate::part::SetupId;
use crate::plan::{CutterId, PartId};
use crate::report::palette;
use crate::toolpath::{Motion, durations};

/// The stock is carved on a grid of this many cells along its longer side.
const CELLS: f64 = 800.0;

/// A straight piece of a move.
pub struct Stroke {
    /// The place of its cutter in the plan.
    pub step: usize,
    pub motion: Motion,
    pub ends: [Point; 2],
    pub depths: [f64; 2],
    /// When it begins and ends, in minutes.
    pub times: [f64; 2],
    /// Whether an earlier stroke of its cutter looks the same from above.
    pub is_repeat: bool,
}

pub struct Film {
    pub strokes: Vec<Stroke>,
    /// Each cutter of the plan, with its radius.
    pub cutters: Vec<(CutterId, f64)>,
    pub bounds: Bounds,
    thickness: f64,
    uncut: Stock,
}

/// The depth of each cell, with the place in the plan of the cutter that took it there.
#[derive(Clone)]
pub struct Stock {
    size: [usize; 2],
    cell: f64,
    /// Infinite where there is no stock.
    depths: Vec<f32>,
    steps: Vec<u8>,
    /// How many strokes have been carved whole.
    done: usize,
    time: f64,
}

impl Film {
    pub fn new(answer: &Answer, id: PartId, setup: SetupId) -> Option<Self> {
        let (part, program) = (&answer.batch.part_at(id)?.sliced.part, answer.program(id, setup)?);
        let uncut = Stock::new(&part.setups[setup].stock);
        let (mut strokes, mut time, mut seen) = (Vec::new(), 0.0, FxHashSet::default());
        for (step, (_, moves)) in program.runs.iter().enumerate() {
            for (one, minutes) in moves.iter().zip(durations(moves, &answer.settings.machine)) {
                let points: Vec<_> =
                    one.path.flattened(uncut.cell / 6.0).chain([one.path.end]).collect();
                let count = (points.len() - 1) as f64;
                for (i, pair) in points.windows(2).enumerate() {
                    let (shares, ends) = ([i, i + 1].map(|i| i as f64 / count), [pair[0], pair[1]]);
                    strokes.push(Stroke {
                        step,
                        motion: one.motion,
                        ends,
                        depths: shares
                            .map(|share| one.from_depth + share * (one.to_depth - one.from_depth)),
                        times: shares.map(|share| time + share * minutes),
                        is_repeat: !seen.insert((
                            step,
                            one.motion,
                            ends.map(|end| (end * 1e3).as_i64vec2()),
                        )),
                    });
                }
                time += minutes;
            }
        }
        let cutters =
            answer.plan.end_mills().map(|(id, tool)| (id, tool.cutter.radius())).collect();
        let min = part.setups[setup].stock.bounds().min;
        let bounds = Bounds {
            min,
            max: min + Point::from(uncut.size.map(|cells| cells as f64)) * uncut.cell,
        };
        Some(Self { strokes, cutters, bounds, thickness: part.setups[setup].thickness, uncut })
    }

    pub fn minutes(&self) -> f64 {
        self.strokes.last().map_or(0.0, |stroke| stroke.times[1])
    }

    /// The stroke that is under way, and the share of it that is done.
    pub fn at(&self, time: f64) -> Option<(&Stroke, f64)> {
        let stroke = self
            .strokes
            .get(self.strokes.partition_point(|stroke| stroke.times[1] < time))
            .or(self.strokes.last())?;
        Some((
            stroke,
            ((time - stroke.times[0]) / (stroke.times[1] - stroke.times[0])).clamp(0.0, 1.0),
        ))
    }

    /// The stock at a time. It goes on from `earlier` if it can.
    pub fn stock_at(&self, time: f64, earlier: Option<&Stock>) -> Stock {
        let mut stock = earlier.filter(|stock| stock.time <= time).unwrap_or(&self.uncut).clone();
        while let Some(stroke) =
            self.strokes.get(stock.done).filter(|stroke| stroke.times[1] <= time)
        {
            self.carve(&mut stock, stroke, 1.0);
            stock.done += 1;
        }
        if let Some((stroke, share)) = self.at(time) {
            self.carve(&mut stock, stroke, share);
        }
        stock.time = time;
        stock
    }

    fn carve(&self, stock: &mut Stock, stroke: &Stroke, share: f64) {
        let depth = (stroke.depths[0] + share * (stroke.depths[1] - stroke.depths[0])) as f32;
        if depth <= 0.0 || stroke.motion == Motion::Rapid {
            return;
        }
        let [from, to] = [0.0, share].map(|share| {
            (stroke.ends[0].lerp(stroke.ends[1], share) - self.bounds.min) / stock.cell - 0.5
        });
        let (radius, along) = (self.cutters[stroke.step].1 / stock.cell, to - from);
        let cells = |axis: usize| {
            let (low, high) =
                (from[axis].min(to[axis]) - radius, from[axis].max(to[axis]) + radius);
            low.ceil().max(0.0) as usize..((high + 1.0).max(0.0) as usize).min(stock.size[axis])
        };
        let columns = cells(0);
        for row in cells(1) {
            for column in columns.clone() {
                let place = row * stock.size[0] + column;
                if stock.depths[place] < depth {
                    let away = Point::new(column as f64, row as f64) - from;
                    let nearest = along
                        * (away.dot(along) / along.length_squared().max(1e-12)).clamp(0.0, 1.0);
                    if away.distance_squared(nearest) <= radius * radius {
                        (stock.depths[place], stock.steps[place]) = (depth, stroke.step as u8);
                    }
                }
            }
        }
    }

    /// Uncut stock in grey, and the rest in its cutter's colour: the deeper, the darker.
    pub fn picture(&self, stock: &Stock, grey: Color32) -> ColorImage {
        let colour = |place: usize| match f64::from(stock.depths[place]) {
            0.0 => grey,
            depth if depth > self.thickness - 1e-3 => Color32::TRANSPARENT,
            depth => {
                let [red, green, blue] = palette::series(usize::from(stock.steps[place]));
                Color32::from_rgb(red, green, blue)
                    .lerp_to_gamma(Color32::BLACK, (0.25 + 0.5 * depth / self.thickness) as f32)
            }
        };
        let [width, height] = stock.size;
        let pixels = (0..height).rev().flat_map(|row| row * width..(row + 1) * width).map(colour);
        ColorImage::new(stock.size, pixels.collect())
    }
}

impl Stock {
    fn new(outline: &Region) -> Self {
        let bounds = outline.bounds();
        let cell = bounds.size().max_element() / CELLS;
        let size = (bounds.size() / cell).to_array().map(|cells| (cells.round() as usize).max(1));
        let rings: Vec<_> =
            outline.contours.iter().map(|contour| contour.flattened(cell / 4.0)).collect();
        let mut depths = Vec::with_capacity(size[0] * size[1]);
        for row in 0..size[1] {
            let y = bounds.min.y + (row as f64 + 0.5) * cell;
            let edges = rings.iter().flat_map(|ring| ring.iter().zip(ring.iter().cycle().skip(1)));
            let across = edges.filter(|(a, b)| (a.y > y) != (b.y > y));
            let crossings: Vec<_> =
                across.map(|(a, b)| a.x + (b.x - a.x) * (y - a.y) / (b.y - a.y)).collect();
            for column in 0..size[0] {
                let x = bounds.min.x + (column as f64 + 0.5) * cell;
                let is_stock = crossings.iter().filter(|&&crossing| crossing > x).count() % 2 == 1;
                depths.push(if is_stock { 0.0 } else { f32::INFINITY });
            }
        }
        Self { size, cell, steps: vec![0; depths.len()], depths, done: 0, time: 0.0 }
    }
}
