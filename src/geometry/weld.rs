//! Makes elements meet only at shared vertices, so that flattening cannot change how they join.

use rustc_hash::FxHashMap;

use super::tolerance::WELD;
use super::{BoundsIndex, Element, Point, crossings};

/// An element that stands for all that lay on it.
#[derive(Clone, Copy)]
pub struct Strand {
    pub element: Element,
    /// The numbers of the vertices at its start and end.
    pub vertices: (u32, u32),
    /// How many elements ran this way, less those that ran the other way.
    pub count: i32,
}

/// Cuts the elements where they cross or touch, and cancels those that run both ways.
pub fn weld<'a>(elements: impl Iterator<Item = &'a Element>) -> Vec<Strand> {
    let mut vertices = Vertices::default();
    let strands: Vec<_> = elements
        .map(|element| {
            let ends = (vertices.number(element.start), vertices.number(element.end));
            vertices.strand(ends, element.bulge, 1)
        })
        .collect();
    let strands = merged(strands);
    merged(cut(&strands, &mut vertices))
}

#[derive(Default)]
struct Vertices {
    points: Vec<Point>,
    cells: FxHashMap<(i64, i64), Vec<u32>>,
}

impl Vertices {
    /// The number of the vertex at the point, new if there is none.
    fn number(&mut self, point: Point) -> u32 {
        // Cells are shifted so that round coordinates do not fall on their borders.
        let cell = |p: Point| (p / (64.0 * WELD) + 0.37).floor().as_i64vec2();
        let (low, high) = (cell(point - WELD), cell(point + WELD));
        let near = (low.x..=high.x)
            .flat_map(|x| (low.y..=high.y).map(move |y| (x, y)))
            .filter_map(|key| self.cells.get(&key))
            .flatten()
            .find(|&&i| self.points[i as usize].distance_squared(point) <= WELD * WELD);
        near.copied().unwrap_or_else(|| {
            let number = self.points.len() as u32;
            self.cells.entry(cell(point).into()).or_default().push(number);
            self.points.push(point);
            number
        })
    }

    /// A strand that runs from the lower vertex number to the higher.
    fn strand(&self, (from, to): (u32, u32), bulge: f64, count: i32) -> Strand {
        if from > to {
            return self.strand((to, from), -bulge, -count);
        }
        let element =
            Element { start: self.points[from as usize], end: self.points[to as usize], bulge };
        // An arc this flat has its centre too far away to compute with.
        let flat = element.sagitta() < WELD / 100.0;
        let element = Element { bulge: if flat { 0.0 } else { bulge }, ..element };
        Strand { element, vertices: (from, to), count }
    }
}

fn merged(mut strands: Vec<Strand>) -> Vec<Strand> {
    strands.retain(|strand| strand.vertices.0 != strand.vertices.1);
    strands.sort_by(|a, b| {
        a.vertices.cmp(&b.vertices).then_with(|| a.element.bulge.total_cmp(&b.element.bulge))
    });
    strands.dedup_by(|later, kept| {
        let same = later.vertices == kept.vertices
            && later.element.middle().distance(kept.element.middle()) <= 2.0 * WELD;
        kept.count += if same { later.count } else { 0 };
        same
    });
    strands.retain(|strand| strand.count != 0);
    strands
}

fn cut(strands: &[Strand], vertices: &mut Vertices) -> Vec<Strand> {
    let mut cuts: Vec<Vec<(f64, u32)>> = vec![Vec::new(); strands.len()];
    let mut add = |i: usize, share: f64, vertex: u32| {
        if vertex != strands[i].vertices.0 && vertex != strands[i].vertices.1 {
            cuts[i].push((share, vertex));
        }
    };
    let index = BoundsIndex::new(strands.iter().map(|s| s.element.bounds().grown(WELD)));
    for (i, j) in index.pairs() {
        for (this, other) in [(i, &strands[j]), (j, &strands[i])] {
            let Strand { element, vertices: own, .. } = &strands[this];
            let ends =
                [(other.vertices.0, other.element.start), (other.vertices.1, other.element.end)];
            for (vertex, point) in ends {
                if vertex != own.0 && vertex != own.1 && element.distance(point) <= WELD {
                    add(this, element.share_of(point), vertex);
                }
            }
        }
        for (point, first, second) in crossings(&strands[i].element, &strands[j].element, WELD) {
            let vertex = vertices.number(point);
            add(i, first, vertex);
            add(j, second, vertex);
        }
    }

    let mut pieces = Vec::with_capacity(strands.len());
    for (strand, mut cuts) in strands.iter().zip(cuts) {
        if cuts.is_empty() {
            pieces.push(*strand);
            continue;
        }
        cuts.sort_by(|a, b| a.0.total_cmp(&b.0));
        cuts.dedup_by_key(|cut| cut.1);
        let mut from = (0.0, strand.vertices.0);
        for to in cuts.into_iter().chain([(1.0, strand.vertices.1)]) {
            let bulge = (strand.element.sweep() * (to.0 - from.0) / 4.0).tan();
            pieces.push(vertices.strand((from.1, to.1), bulge, strand.count));
            from = to;
        }
    }
    pieces
}
