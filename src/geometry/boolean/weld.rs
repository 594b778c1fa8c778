//! Makes elements meet only at shared vertices, so that flattening cannot change how they join.

use std::f64::consts::FRAC_PI_2;

use rustc_hash::FxHashMap;

use crate::geometry::tolerance::{MIN_SAGITTA, WELD};
use crate::geometry::{Element, Point, crossings, overlapping_pairs};

/// Edges between the same vertices coincide if their middles are within this, in mm.
const SAME_MIDDLE: f64 = 2.0 * WELD;

/// An edge of the planar graph that the input makes. It stands for all elements that coincide with it.
#[derive(Clone, Copy)]
pub struct GraphEdge {
    pub element: Element,
    /// The indices of the vertices at the start and the end, the lower first.
    pub vertices: (u32, u32),
    /// How many elements ran this way, less those that ran the other way.
    pub count: i32,
}

/// Splits the elements where they cross or touch, and cancels those that run both ways.
pub fn weld<'a>(elements: impl Iterator<Item = &'a Element>) -> Vec<GraphEdge> {
    let elements: Vec<_> = elements.collect();
    let mut vertices = Vertices::default();
    vertices.cells.reserve(elements.len());
    let mut edges = Vec::with_capacity(elements.len());
    let (mut latest_end, mut to) = (Point::NAN, 0);
    for element in elements {
        let from =
            if element.start == latest_end { to } else { vertices.find_or_add(element.start) };
        (latest_end, to) = (element.end, vertices.find_or_add(element.end));
        edges.push(vertices.edge(from, to, element.bulge, 1));
    }
    let edges = merge_coincident(edges);
    let pieces = split_at_crossings(&edges, &mut vertices);
    if pieces.len() == edges.len() { edges } else { merge_coincident(pieces) }
}

/// The graph's vertices, with a spatial hash to find them.
#[derive(Default)]
struct Vertices {
    points: Vec<Point>,
    /// The latest vertex in each cell.
    cells: FxHashMap<(i64, i64), u32>,
    /// For each vertex, the one before it in its cell.
    earlier: Vec<Option<u32>>,
}

/// The cell of the spatial hash that holds the point.
fn cell_of(point: Point) -> (i64, i64) {
    /// In mm. It is well over [`WELD`], so that most searches look in only one cell.
    const CELL_SIZE: f64 = 64.0 * WELD;
    /// In cells. It keeps round coordinates off the cells' borders.
    const SHIFT: f64 = 0.37;
    (point / CELL_SIZE + SHIFT).as_i64vec2().into()
}

impl Vertices {
    /// Returns the index of a vertex within [`WELD`] of the point, and adds one if there is none.
    fn find_or_add(&mut self, point: Point) -> u32 {
        let (low, high) = (cell_of(point - WELD), cell_of(point + WELD));
        let existing =
            (low.0..=high.0).flat_map(|x| (low.1..=high.1).map(move |y| (x, y))).find_map(|cell| {
                let in_cell = std::iter::successors(self.cells.get(&cell).copied(), |&i| {
                    self.earlier[i as usize]
                });
                in_cell
                    .filter(|&i| self.points[i as usize].distance_squared(point) <= WELD * WELD)
                    .last()
            });
        if let Some(index) = existing {
            return index;
        }
        let index = self.points.len() as u32;
        self.earlier.push(self.cells.insert(cell_of(point), index));
        self.points.push(point);
        index
    }

    /// Makes an edge between two vertices, reversed if need be to start at the lower index.
    fn edge(&self, from: u32, to: u32, bulge: f64, count: i32) -> GraphEdge {
        if from > to {
            return self.edge(to, from, -bulge, -count);
        }
        let mut element =
            Element { start: self.points[from as usize], end: self.points[to as usize], bulge };
        if element.sagitta() < MIN_SAGITTA {
            element.bulge = 0.0;
        }
        GraphEdge { element, vertices: (from, to), count }
    }
}

/// Merges coincident edges by adding their counts, and drops those with no length or no count left.
fn merge_coincident(mut edges: Vec<GraphEdge>) -> Vec<GraphEdge> {
    edges.retain(|edge| edge.vertices.0 != edge.vertices.1);
    debug_assert!(edges.iter().all(|edge| edge.vertices.0 < edge.vertices.1));
    // Long runs of the edges are in order already, which a stable sort makes use of.
    edges.sort_by(|a, b| {
        a.vertices.cmp(&b.vertices).then_with(|| a.element.bulge.total_cmp(&b.element.bulge))
    });
    edges.dedup_by(|later, kept| {
        let coincide = later.vertices == kept.vertices
            && later.element.middle().distance(kept.element.middle()) <= SAME_MIDDLE;
        if coincide {
            kept.count += later.count;
        }
        coincide
    });
    edges.retain(|edge| edge.count != 0);
    edges
}

/// A vertex at which an edge must be split.
#[derive(Clone, Copy)]
struct Split {
    /// The position along the edge, from 0 to 1.
    fraction: f64,
    vertex: u32,
}

impl GraphEdge {
    fn ends_at(&self, vertex: u32) -> bool {
        vertex == self.vertices.0 || vertex == self.vertices.1
    }

    /// Whether two edges lead apart from a shared vertex, and so meet nowhere else. Most neighbours on a contour do.
    fn leads_away_from(&self, other: &Self) -> bool {
        /// The least angle between the two, in radians.
        const MIN_ANGLE: f64 = 0.5;
        /// Shorter edges may come within [`WELD`] of each other's far ends, in mm.
        const MIN_LENGTH: f64 = 4.0 * WELD;
        let (own, others) = (self.vertices, other.vertices);
        let (a, b) = (self.element.chord(), other.element.chord());
        let dot = if own.0 == others.0 || own.1 == others.1 {
            a.dot(b)
        } else if own.0 == others.1 || own.1 == others.0 {
            -a.dot(b)
        } else {
            return false;
        };
        // Seen from its end, an arc strays from its chord by less than twice its bulge, in radians.
        let angle = MIN_ANGLE + 2.0 * (self.element.bulge.abs() + other.element.bulge.abs());
        let max_cosine = (FRAC_PI_2 - angle).min(0.0);
        dot <= max_cosine * (a.length_squared() * b.length_squared()).sqrt()
            && a.length_squared().min(b.length_squared()) > MIN_LENGTH * MIN_LENGTH
    }

    /// Adds a split for each end of `other` that lies on this edge between its ends.
    fn split_at_ends_of(&self, other: &Self, splits: &mut Vec<Split>) {
        for (vertex, point) in
            [(other.vertices.0, other.element.start), (other.vertices.1, other.element.end)]
        {
            if !self.ends_at(vertex) && self.element.is_within(point, WELD.next_up()) {
                splits.push(Split { fraction: self.element.fraction_at(point), vertex });
            }
        }
    }
}

/// For each edge, the points at which another edge crosses or touches it, in any order.
fn find_splits(edges: &[GraphEdge], vertices: &mut Vertices) -> Vec<Vec<Split>> {
    let mut splits = vec![Vec::new(); edges.len()];
    let boxes: Vec<_> = edges.iter().map(|edge| edge.element.bounds().grown(WELD)).collect();
    for (i, j) in overlapping_pairs(&boxes) {
        if edges[i].leads_away_from(&edges[j]) {
            continue;
        }
        edges[i].split_at_ends_of(&edges[j], &mut splits[i]);
        edges[j].split_at_ends_of(&edges[i], &mut splits[j]);
        for (point, along_i, along_j) in crossings(&edges[i].element, &edges[j].element, WELD) {
            let vertex = vertices.find_or_add(point);
            for (k, fraction) in [(i, along_i), (j, along_j)] {
                if !edges[k].ends_at(vertex) {
                    splits[k].push(Split { fraction, vertex });
                }
            }
        }
    }
    splits
}

fn split_at_crossings(edges: &[GraphEdge], vertices: &mut Vertices) -> Vec<GraphEdge> {
    let splits = find_splits(edges, vertices);
    let mut pieces = Vec::with_capacity(edges.len());
    for (edge, mut splits) in edges.iter().zip(splits) {
        if splits.is_empty() {
            pieces.push(*edge);
            continue;
        }
        splits.sort_by(|a, b| a.fraction.total_cmp(&b.fraction));
        splits.dedup_by_key(|split| split.vertex);
        let mut from = Split { fraction: 0.0, vertex: edge.vertices.0 };
        for to in splits.into_iter().chain([Split { fraction: 1.0, vertex: edge.vertices.1 }]) {
            let bulge = (edge.element.sweep() * (to.fraction - from.fraction) / 4.0).tan();
            pieces.push(vertices.edge(from.vertex, to.vertex, bulge, edge.count));
            from = to;
        }
    }
    pieces
}
