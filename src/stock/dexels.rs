//! Dexels: the exact stretches of metal along the vertical lines of a grid. Tool moves can cut them.

use std::collections::BTreeMap;
use std::ops::Range;

use petgraph::unionfind::UnionFind;

use super::grid::Grid;
use super::height_map::HeightMap;
use super::raster::{Crossings, Entry, Rasteriser};
use super::sweep::Sweep;
use super::{InProcessStock, MIN_THICKNESS, Removal};
use crate::geometry::{Circle, Point3};
use crate::solid::Frame;
use crate::tuning::stock::{CLEARANCE_SAMPLES, COLLISION_TOLERANCE};

/// One stretch of metal on a vertical line.
#[derive(Clone, Copy, Debug)]
pub struct Span {
    /// The depths of its ends.
    pub top: f32,
    pub bottom: f32,
    /// The outward normals at its top and its bottom before any cut, scaled to the range of their type.
    normals: [[i8; 3]; 2],
}

impl Span {
    /// The unit normals at its top and at its bottom, in the setup's axes with z up.
    pub fn normals(&self) -> [Point3; 2] {
        self.normals.map(|normal| Point3::from(normal.map(f64::from)).normalize_or_zero())
    }
}

/// The metal that one move of a tool cuts, without what it only grazes.
#[derive(Clone, Copy, Debug, Default)]
pub struct Contact {
    /// In mm³.
    pub volume: f64,
    /// How far above the tip the highest of that metal meets the tool, in mm.
    pub height: f64,
    /// Where that is. `None` if the tool cuts nothing.
    pub place: Option<Point3>,
}

pub struct Dexels {
    pub height_map: HeightMap,
    spans: Vec<Span>,
    /// For each sample, those of its spans that are left, from the top down.
    cells: Vec<Range<usize>>,
}

impl InProcessStock {
    /// A depth in a setup above which there is no metal, if the samples have missed no thin spike.
    pub fn top(&self, axes: Frame) -> f64 {
        /// The metal may rise this many times the spacing above the highest sample.
        const MARGIN: f64 = 2.0;
        let dexels = self.dexels(Grid::skewed(axes, &self.hull_points(), CLEARANCE_SAMPLES));
        match dexels.height_map.highest() {
            highest if highest < -MIN_THICKNESS => highest - MARGIN * dexels.grid().spacing,
            _ => 0.0,
        }
    }

    pub fn dexels(&self, grid: Grid) -> Dexels {
        let mut faces = Crossings::new(&grid);
        Rasteriser::new(&grid, |cell, at| faces.add(cell, at, false)).add_prisms(&self.blank);
        let mut air = Rasteriser::new(&grid, |cell, at| faces.add(cell, at, true));
        self.removals().for_each(|removal| air.add_prisms(removal));
        Dexels::between(grid, faces)
    }
}

impl Dexels {
    /// Samples a closed mesh. Its triangles are anticlockwise as seen from outside.
    pub fn of_mesh(grid: Grid, triangles: impl Iterator<Item = [Point3; 3]>) -> Self {
        let mut faces = Crossings::new(&grid);
        let mut solid = Rasteriser::new(&grid, |cell, at| faces.add(cell, at, false));
        triangles.for_each(|corners| solid.add_triangle(corners));
        Self::between(grid, faces)
    }

    /// The spans that are inside the solid and outside the air.
    fn between(grid: Grid, faces: Crossings) -> Self {
        let count = grid.cell_count();
        let (mut spans, mut cells, mut tops) =
            (Vec::with_capacity(count), Vec::with_capacity(count), Vec::with_capacity(count));
        faces.for_each_sample(|entries| {
            let start = spans.len();
            add_spans(entries, &mut spans);
            cells.push(start..spans.len());
            tops.push(spans.get(start).map_or(f32::INFINITY, |span| span.top));
        });
        Self { height_map: HeightMap::new(grid, tops), spans, cells }
    }

    pub fn grid(&self) -> &Grid {
        &self.height_map.grid
    }

    /// The metal under one sample, from the top down.
    pub fn spans(&self, cell: usize) -> &[Span] {
        &self.spans[self.cells[cell].clone()]
    }

    /// In mm³.
    pub fn volume(&self) -> f64 {
        let spans = (0..self.cells.len()).flat_map(|cell| self.spans(cell));
        self.grid().cell_area() * spans.map(|span| f64::from(span.bottom - span.top)).sum::<f64>()
    }

    /// Removes all metal of one sample above a depth, and returns its length in mm. No film is left by rounding.
    fn cut_down_to(&mut self, cell: usize, depth: f32) -> f32 {
        let left = &mut self.cells[cell];
        let mut length = 0.0;
        self.height_map.tops[cell] = f32::INFINITY;
        for span in &mut self.spans[left.clone()] {
            if span.bottom > depth + MIN_THICKNESS as f32 {
                length += (depth - span.top).max(0.0);
                span.top = span.top.max(depth);
                self.height_map.tops[cell] = span.top;
                break;
            }
            length += span.bottom - span.top;
            left.start += 1;
        }
        length
    }

    /// Removes what is in or above some prisms that are vertical in this setup. Returns its volume in mm³.
    pub fn remove(&mut self, removal: &Removal) -> f64 {
        let grid = *self.grid();
        let mut length = 0.0;
        let mut floors = Rasteriser::new(&grid, |cell, crossing| {
            if crossing.sign < 0 {
                length += f64::from(self.cut_down_to(cell, crossing.depth));
            }
        });
        floors.add_prisms(removal);
        grid.cell_area() * length
    }

    /// Removes what lies above the end of a moving tool. It leaves the circle `skipped` to another move.
    pub fn cut(&mut self, sweep: &Sweep, skipped: Option<Circle>) -> Contact {
        let grid = *self.grid();
        let deepest = (sweep.deepest() - MIN_THICKNESS) as f32;
        let mut contact = Contact { height: f64::MIN, ..Contact::default() };
        sweep.visit_samples(&grid, 0.0, skipped, |cell, sample| {
            let top = self.height_map.tops[cell];
            if top >= deepest {
                return;
            }
            let (place, top) = (grid.in_plan(sample), f64::from(top));
            let Some(pass) = sweep.over(place).filter(|pass| pass.depth > top) else { return };
            let length = f64::from(self.cut_down_to(cell, pass.depth as f32));
            if pass.overlap(top) > COLLISION_TOLERANCE {
                contact.volume += length * grid.cell_area();
                if pass.first_tip_depth - top > contact.height {
                    contact.height = pass.first_tip_depth - top;
                    contact.place = Some(place.extend(top));
                }
            }
        });
        contact
    }

    /// The connected pieces of metal, if there are several. Returns the cell and the span of each member of each piece.
    pub fn separate_pieces(&self) -> Vec<Vec<(usize, Span)>> {
        let (mut sets, mut count) = (UnionFind::<usize>::new(self.spans.len()), 0);
        let columns = self.grid().columns;
        let mut row_above: &[Range<usize>] = &[];
        for row in self.cells.chunks(columns) {
            for (column, spans) in row.iter().enumerate() {
                let earlier = [row.get(column.wrapping_sub(1)), row_above.get(column)];
                for own in spans.clone() {
                    count += 1;
                    for neighbour in earlier.into_iter().flatten() {
                        for other in neighbour.clone() {
                            let [a, b] = [own, other].map(|index| self.spans[index]);
                            if a.top < b.bottom && b.top < a.bottom && sets.union(own, other) {
                                count -= 1;
                            }
                        }
                    }
                }
            }
            row_above = row;
        }
        let mut pieces: BTreeMap<usize, Vec<_>> = BTreeMap::new();
        for (cell, spans) in self.cells.iter().enumerate().take_while(|_| count > 1) {
            for index in spans.clone() {
                pieces.entry(sets.find_mut(index)).or_default().push((cell, self.spans[index]));
            }
        }
        pieces.into_values().collect()
    }
}

/// Adds the spans of one sample. Its entries are from the top down.
fn add_spans(entries: &[Entry], spans: &mut Vec<Span>) {
    let (mut in_solid, mut in_air) = (0, 0);
    let mut start = None;
    let normal_of = |at: &Entry| {
        let [x, y, z] = at.crossing.normal;
        if at.is_air { [-x, -y, -z] } else { [x, y, z] }
    };
    for entry in entries {
        let Entry { crossing, is_air } = *entry;
        in_air += i32::from(crossing.sign) * i32::from(is_air);
        in_solid += i32::from(crossing.sign) * i32::from(!is_air);
        if in_solid > 0 && in_air <= 0 {
            start.get_or_insert(entry);
        } else if let Some(top) = start.take()
            && f64::from(crossing.depth - top.crossing.depth) > MIN_THICKNESS
        {
            let normals = [normal_of(top), normal_of(entry)];
            spans.push(Span { top: top.crossing.depth, bottom: crossing.depth, normals });
        }
    }
}
