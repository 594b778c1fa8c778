//! Makes elements meet only at shared vertices, so that flattening cannot change how they join.

use std::cmp::Ordering;
use std::f64::consts::FRAC_PI_2;

use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::geometry::tolerance::{MIN_SAGITTA, WELD};
use crate::geometry::{Bounds, Contour, Element, Point, crossings, overlapping_pairs};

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

/// Splits the elements where they cross or touch, and cancels those that run both ways. Each contour comes with a count:
/// 1 if it is added, and −1 if it is subtracted.
pub fn weld(contours: &[(&Contour, i32)]) -> Vec<GraphEdge> {
    let element_count = contours.iter().map(|(contour, _)| contour.len()).sum();
    let mut vertices = Vertices::for_elements(element_count);
    let mut edges = Vec::with_capacity(element_count);
    for &(contour, count) in contours {
        let Some(first) = contour.first() else { continue };
        let first_vertex = vertices.find_or_add(first.start);
        let (mut latest_end, mut to) = (first.start, first_vertex);
        for &Element { start, end, bulge } in contour.iter() {
            let from = if start == latest_end { to } else { vertices.find_or_add(start) };
            to = if end == first.start { first_vertex } else { vertices.find_or_add(end) };
            latest_end = end;
            edges.push(vertices.edge(from, to, bulge, count));
        }
    }
    let edges = merge_coincident(edges);
    let splits = find_splits(&edges, &mut vertices);
    if splits.is_empty() { edges } else { merge_coincident(split(&edges, &splits, &vertices)) }
}

/// The graph's vertices, with a spatial hash to find them.
struct Vertices {
    points: Vec<Point>,
    /// The latest vertex in each cell, by the cell's [`key_of`].
    cells: FxHashMap<u64, u32>,
    /// For each vertex, the one before it in its cell.
    earlier: Vec<Option<u32>>,
}

/// The cell of the spatial hash that holds the point.
fn cell_of(point: Point) -> (i64, i64) {
    /// In mm. It is well over [`WELD`], so that most searches look in only one cell.
    const CELL_SIZE: f64 = 64.0 * WELD;
    grid_cell(point, CELL_SIZE)
}

/// Cells that are far apart may share a key. That does no harm, since vertices are then told apart by their distance.
fn key_of((column, row): (i64, i64)) -> u64 {
    column.cast_unsigned().rotate_left(32) ^ row.cast_unsigned()
}

/// The column and row of a point in a grid of this cell size. Rounding errors seldom change them.
#[inline]
pub fn grid_cell(point: Point, size: f64) -> (i64, i64) {
    /// In cells. It keeps round coordinates off the cells' borders.
    const SHIFT: f64 = 0.37;
    (point * size.recip() + SHIFT).as_i64vec2().into()
}

impl Vertices {
    /// There is room for the crossings too, in most booleans.
    fn for_elements(count: usize) -> Self {
        let count = count + count / 2;
        Self {
            points: Vec::with_capacity(count),
            cells: FxHashMap::with_capacity_and_hasher(count, FxBuildHasher),
            earlier: Vec::with_capacity(count),
        }
    }

    /// Returns the index of a vertex within [`WELD`] of the point, and adds one if there is none.
    fn find_or_add(&mut self, point: Point) -> u32 {
        let (low, high) = (cell_of(point - WELD), cell_of(point + WELD));
        let own = if low == high { low } else { cell_of(point) };
        let index = self.points.len() as u32;
        let find_from = |latest: u32| {
            let in_cell = std::iter::successors(Some(latest), |&i| self.earlier[i as usize]);
            in_cell
                .filter(|&i| self.points[i as usize].distance_squared(point) <= WELD * WELD)
                .last()
        };
        if low != high {
            let cells = (low.0..=high.0).flat_map(|x| (low.1..=high.1).map(move |y| (x, y)));
            let mut others = cells.filter(|&cell| cell != own);
            if let Some(found) = others.find_map(|cell| find_from(*self.cells.get(&key_of(cell))?))
            {
                return found;
            }
        }
        let latest = self.cells.entry(key_of(own)).or_insert(index);
        let earlier = Some(*latest).filter(|&latest| latest != index);
        if let Some(found) = earlier.and_then(find_from) {
            return found;
        }
        *latest = index;
        self.earlier.push(earlier);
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
        if element.chord().length_squared() * bulge * bulge < (2.0 * MIN_SAGITTA).powi(2) {
            element.bulge = 0.0;
        }
        GraphEdge { element, vertices: (from, to), count }
    }
}

/// Merges coincident edges by adding their counts, and drops those with no length or no count left.
fn merge_coincident(mut edges: Vec<GraphEdge>) -> Vec<GraphEdge> {
    edges.retain(|edge| edge.vertices.0 != edge.vertices.1);
    debug_assert!(edges.iter().all(|edge| edge.vertices.0 < edge.vertices.1));
    let mut edges = sorted(
        &edges,
        |edge| edge.vertices.0 as usize,
        |a, b| {
            a.vertices.cmp(&b.vertices).then_with(|| a.element.bulge.total_cmp(&b.element.bulge))
        },
    );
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

/// A stable sort by an index, and then by `compare`. Few items share an index, so counting them is quicker than comparing.
fn sorted<T: Copy>(
    items: &[T],
    index: impl Fn(&T) -> usize,
    compare: impl Fn(&T, &T) -> Ordering,
) -> Vec<T> {
    let mut places = vec![0_u32; items.iter().map(&index).max().map_or(0, |last| last + 1)];
    items.iter().for_each(|item| places[index(item)] += 1);
    let mut total = 0;
    for count in &mut places {
        total += std::mem::replace(count, total);
    }
    let mut sorted = items.to_vec();
    for item in items {
        let place = &mut places[index(item)];
        sorted[*place as usize] = *item;
        *place += 1;
    }
    for group in sorted.chunk_by_mut(|a, b| index(a) == index(b)) {
        if !group.is_sorted_by(|a, b| compare(a, b).is_le()) {
            group.sort_by(&compare);
        }
    }
    sorted
}

/// A vertex at which an edge must be split.
#[derive(Clone, Copy)]
struct Split {
    /// The index of the edge.
    edge: usize,
    /// The position along the edge, from 0 to 1.
    fraction: f64,
    vertex: u32,
}

impl GraphEdge {
    /// A box around all points that touch the edge.
    pub fn bounds(&self) -> Bounds {
        self.element.bounds().grown(WELD)
    }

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

    /// Whether this edge stays well clear of the band along the other's chord in which that one lies. The boxes of slanting
    /// edges often overlap although the edges are far apart.
    fn lies_to_one_side_of(&self, other: &Self) -> bool {
        let (own, other) = (&self.element, &other.element);
        let chord = other.chord();
        let [a, b] = [own.start, own.end].map(|end| chord.perp_dot(end - other.start));
        let reach = own.max_sagitta() + other.max_sagitta() + 4.0 * WELD;
        a * b > 0.0 && a.abs().min(b.abs()).powi(2) > reach * reach * chord.length_squared()
    }

    /// Adds a split for each end of `other` that lies between the ends of this edge, which has the index `edge`.
    fn split_at_ends_of(&self, edge: usize, other: &Self, splits: &mut Vec<Split>) {
        for (vertex, point) in
            [(other.vertices.0, other.element.start), (other.vertices.1, other.element.end)]
        {
            if !self.ends_at(vertex) && self.element.is_within(point, WELD.next_up()) {
                splits.push(Split { edge, fraction: self.element.fraction_at(point), vertex });
            }
        }
    }
}

/// The points at which an edge is crossed or touched by another, in the order of the edges and then along each.
fn find_splits(edges: &[GraphEdge], vertices: &mut Vertices) -> Vec<Split> {
    let mut splits = Vec::with_capacity(edges.len());
    let boxes: Vec<_> = edges.iter().map(GraphEdge::bounds).collect();
    for (i, j) in overlapping_pairs(&boxes) {
        if edges[i].leads_away_from(&edges[j])
            || edges[i].lies_to_one_side_of(&edges[j])
            || edges[j].lies_to_one_side_of(&edges[i])
        {
            continue;
        }
        edges[i].split_at_ends_of(i, &edges[j], &mut splits);
        edges[j].split_at_ends_of(j, &edges[i], &mut splits);
        for (point, along_i, along_j) in crossings(&edges[i].element, &edges[j].element, WELD) {
            let vertex = vertices.find_or_add(point);
            for (edge, fraction) in [(i, along_i), (j, along_j)] {
                if !edges[edge].ends_at(vertex) {
                    splits.push(Split { edge, fraction, vertex });
                }
            }
        }
    }
    let mut splits = sorted(&splits, |split| split.edge, |a, b| a.fraction.total_cmp(&b.fraction));
    splits.dedup_by_key(|split| (split.edge, split.vertex));
    splits
}

/// The pieces into which the splits divide the edges.
fn split(edges: &[GraphEdge], splits: &[Split], vertices: &Vertices) -> Vec<GraphEdge> {
    let mut pieces = Vec::with_capacity(edges.len() + splits.len());
    let mut next = 0;
    for splits in splits.chunk_by(|a, b| a.edge == b.edge) {
        let index = splits[0].edge;
        pieces.extend_from_slice(&edges[next..index]);
        next = index + 1;
        let (edge, sweep) = (&edges[index], edges[index].element.sweep());
        let (mut from, mut start) = (0.0, edge.vertices.0);
        let ends = splits.iter().map(|split| (split.fraction, split.vertex));
        for (to, end) in ends.chain([(1.0, edge.vertices.1)]) {
            let bulge = if sweep == 0.0 { 0.0 } else { (sweep * (to - from) / 4.0).tan() };
            pieces.push(vertices.edge(start, end, bulge, edge.count));
            (from, start) = (to, end);
        }
    }
    pieces.extend_from_slice(&edges[next..]);
    pieces
}
