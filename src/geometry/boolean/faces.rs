//! Walks round the faces into which welded edges divide the plane, and finds the winding number of each.
//!
//! This needs no flattening, but relies on the order of the edges round each vertex. Where edges run too close together to
//! tell that order, the faces do not fit together, and no answer is given.

use std::ops::Range;

use super::weld::GraphEdge;
use crate::geometry::winding::crossings_of;
use crate::geometry::{Bounds, BoundsIndex, Element, Point};

/// One direction of an edge: twice the edge's index, plus one if it runs backwards. Its face is on its left.
type HalfEdge = usize;

fn opposite(half: HalfEdge) -> HalfEdge {
    half ^ 1
}

/// The closed chains that have a positive winding number on their left, and none on their right. Regions that only touch at a
/// point get a chain each. `None` if the faces do not fit together.
pub fn positive_boundary(edges: &[GraphEdge]) -> Option<Vec<Vec<Element>>> {
    let graph = Graph::new(edges);
    let mut faces = Faces::new(&graph);
    let groups = faces.group(&graph)?;
    faces.nest(&graph, &groups);

    let is_inside = |half: HalfEdge| faces.all[faces.of_half[half]].winding > 0;
    let mut is_pending: Vec<_> =
        graph.halves().map(|half| is_inside(half) && !is_inside(opposite(half))).collect();
    let (mut chains, mut chain) = (Vec::new(), Vec::with_capacity(edges.len()));
    for mut half in graph.halves() {
        while std::mem::take(&mut is_pending[half]) {
            chain.push(graph.element(half));
            half = graph.next(half);
            while is_inside(opposite(half)) {
                half = graph.clockwise[half];
            }
        }
        if !chain.is_empty() {
            chains.push(chain.clone());
            chain.clear();
        }
    }
    Some(chains)
}

struct Graph<'a> {
    edges: &'a [GraphEdge],
    /// For each half edge, the next one clockwise that leaves the same vertex.
    clockwise: Vec<HalfEdge>,
    /// Of the vertices that have edges.
    vertex_count: usize,
}

impl<'a> Graph<'a> {
    fn new(edges: &'a [GraphEdge]) -> Self {
        let mut graph = Self { edges, clockwise: (0..2 * edges.len()).collect(), vertex_count: 0 };
        let last_vertex = edges.iter().map(|edge| edge.vertices.1).max().unwrap_or(0);
        let mut first_leaving = vec![None; last_vertex as usize + 1];
        for half in graph.halves() {
            let (start, end) = edges[half / 2].vertices;
            let vertex = if half % 2 == 0 { start } else { end };
            graph.clockwise.swap(half, *first_leaving[vertex as usize].get_or_insert(half));
        }
        let mut leaving = Vec::new();
        for first in first_leaving.into_iter().flatten() {
            graph.vertex_count += 1;
            if graph.clockwise[graph.clockwise[first]] != first {
                graph.sort_round_vertex(first, &mut leaving);
            }
        }
        graph
    }

    /// Orders the half edges that leave one vertex. Arcs often leave along the same tangent, so they are compared where they
    /// cross a circle round the vertex. `leaving` saves an allocation.
    fn sort_round_vertex(&mut self, first: HalfEdge, leaving: &mut Vec<(f64, HalfEdge)>) {
        let others = |&half: &HalfEdge| Some(self.clockwise[half]).filter(|&next| next != first);
        let halves = || std::iter::successors(Some(first), others);
        let chords = halves().map(|half| self.edges[half / 2].element.chord().length_squared());
        let radius = chords.fold(f64::INFINITY, f64::min).sqrt() / 2.0;
        leaving.clear();
        leaving.extend(halves().map(|half| (bearing(&self.element(half), radius), half)));
        leaving.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let mut previous = leaving[leaving.len() - 1].1;
        for &(_, half) in leaving.iter() {
            self.clockwise[half] = std::mem::replace(&mut previous, half);
        }
    }

    fn halves(&self) -> Range<HalfEdge> {
        0..self.clockwise.len()
    }

    /// The half edge that follows this one round its face.
    fn next(&self, half: HalfEdge) -> HalfEdge {
        self.clockwise[opposite(half)]
    }

    fn element(&self, half: HalfEdge) -> Element {
        let element = &self.edges[half / 2].element;
        if half.is_multiple_of(2) { *element } else { element.reversed() }
    }

    /// The winding number on the left of a half edge, less that on its right.
    fn count(&self, half: HalfEdge) -> i32 {
        self.edges[half / 2].count * if half.is_multiple_of(2) { 1 } else { -1 }
    }
}

/// A number that grows anticlockwise with the direction from an element's start to its point at this distance.
fn bearing(element: &Element, distance: f64) -> f64 {
    let mut direction = element.chord();
    if element.bulge != 0.0 {
        let sine_of_half_sweep = 2.0 * element.bulge / (1.0 + element.bulge.powi(2));
        let sine = sine_of_half_sweep * distance / direction.length();
        direction = Point::new((1.0 - sine * sine).sqrt(), sine).rotate(element.tangents().0);
    }
    let rise = direction.y / direction.abs().element_sum();
    if direction.x >= 0.0 { rise } else { 2.0 - rise }
}

struct Face {
    /// Its part of [`Faces::halves`].
    halves: Range<usize>,
    /// Whether it is the outside of its group.
    is_outside: bool,
    winding: i32,
}

struct Faces {
    all: Vec<Face>,
    /// The half edges, face after face.
    halves: Vec<HalfEdge>,
    /// For each half edge, the index of its face.
    of_half: Vec<usize>,
}

/// The indices of the faces of edges that are connected to each other. The outside comes first.
type Group = Vec<usize>;

impl Faces {
    fn new(graph: &Graph) -> Self {
        const UNKNOWN: usize = usize::MAX;
        let count = graph.halves().len();
        let (mut all, mut halves) = (Vec::with_capacity(count / 8), Vec::with_capacity(count));
        let mut of_half = vec![UNKNOWN; count];
        for mut half in graph.halves() {
            if of_half[half] != UNKNOWN {
                continue;
            }
            let (first, origin, mut area) = (halves.len(), graph.element(half).start, 0.0);
            while of_half[half] == UNKNOWN {
                of_half[half] = all.len();
                halves.push(half);
                area += graph.element(half).area_from(origin);
                half = graph.next(half);
            }
            all.push(Face { halves: first..halves.len(), is_outside: area < 0.0, winding: 0 });
        }
        Self { all, halves, of_half }
    }

    fn halves_of(&self, face: usize) -> &[HalfEdge] {
        &self.halves[self.all[face].halves.clone()]
    }

    /// Finds the groups, and gives each face the winding number that its own group makes. `None` unless each group has one
    /// outside, can be drawn without crossings, and gives each face the same number by every route.
    fn group(&mut self, graph: &Graph) -> Option<Vec<Group>> {
        let mut is_reached = vec![false; self.all.len()];
        let mut groups = Vec::new();
        for outside in 0..self.all.len() {
            if !self.all[outside].is_outside {
                continue;
            }
            if std::mem::replace(&mut is_reached[outside], true) {
                return None;
            }
            let (mut group, mut next) = (vec![outside], 0);
            while let Some(&face) = group.get(next) {
                for &half in &self.halves[self.all[face].halves.clone()] {
                    let neighbour = self.of_half[opposite(half)];
                    let winding = self.all[face].winding - graph.count(half);
                    if !std::mem::replace(&mut is_reached[neighbour], true) {
                        self.all[neighbour].winding = winding;
                        group.push(neighbour);
                    } else if self.all[neighbour].winding != winding {
                        return None;
                    }
                }
                next += 1;
            }
            groups.push(group);
        }
        // Euler's formula: vertices − edges + faces = 2 for each group that has no crossings, and less for any other.
        let is_planar = graph.vertex_count + self.all.len() == graph.edges.len() + 2 * groups.len();
        (is_planar && !is_reached.contains(&false)).then_some(groups)
    }

    /// Adds to the faces of each group the winding number that the other groups make round it.
    fn nest(&mut self, graph: &Graph, groups: &[Group]) {
        if groups.len() < 2 {
            return;
        }
        let places: Vec<_> =
            groups.iter().map(|group| graph.element(self.halves_of(group[0])[0]).start).collect();
        let index = BoundsIndex::new(places.iter().map(|&place| Bounds::around([place])));
        let mut windings = vec![0; groups.len()];
        for (own, group) in groups.iter().enumerate() {
            let outline = self.halves_of(group[0]).iter();
            let boxes = outline.map(|&half| graph.edges[half / 2].bounds());
            let mut others = index.overlapping(boxes.fold(Bounds::EMPTY, Bounds::union));
            others.retain(|&other| other != own);
            if others.is_empty() {
                continue;
            }
            others.sort_unstable_by(|&a, &b| places[a].y.total_cmp(&places[b].y));
            let halves = group.iter().flat_map(|&face| self.halves_of(face));
            for edge in halves.filter(|&half| half % 2 == 0).map(|half| &graph.edges[half / 2]) {
                let Bounds { min, max } = edge.bounds();
                let above = &others[others.partition_point(|&other| places[other].y < min.y)..];
                for &other in above.iter().take_while(|&&other| places[other].y <= max.y) {
                    windings[other] +=
                        edge.count * crossings_of(&edge.element, edge.element.end, places[other]);
                }
            }
        }
        for (group, winding) in groups.iter().zip(windings) {
            group.iter().for_each(|&face| self.all[face].winding += winding);
        }
    }
}
