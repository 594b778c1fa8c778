//! Outlines the part of a (u, v) rectangle in which a function is positive, by marching squares.

use crate::geometry::Point;
use crate::geometry::polygon::Segment;

/// The outline reaches this fraction of a cell beyond the grid, so that it does not run along the
/// face's own edges.
const BORDER: f64 = 0.01;

/// The most times that the zero curve within one cell is halved.
const MAX_HALVINGS: u32 = 8;

/// The distances from a chord, as fractions of its length, at which the zero curve is looked for.
const SEARCH_OFFSETS: [f64; 4] = [0.02, 0.15, 0.5, 1.0];

/// The region in which a smooth function of (u, v) is positive.
pub struct ImplicitRegion<'a> {
    pub value: &'a dyn Fn(Point) -> f64,
    /// Whether a chord follows the zero curve closely enough, given the curve's point beside the chord's middle.
    pub is_close: &'a dyn Fn([Point; 2], Point) -> bool,
    /// The source to give to the outline's segments.
    pub source: u32,
}

impl ImplicitRegion<'_> {
    /// Returns the segments around the region, in any order. `grid` holds the grid's u and v values, and `values`
    /// the function's at its [`nodes`].
    pub fn outline(&self, grid: &[Vec<f64>; 2], values: Vec<f64>) -> Vec<Segment> {
        let field = SampledField::new(self, grid, values);
        let mut segments = Vec::new();
        for i in 1..field.us.len() {
            for j in (1..field.vs.len()).filter(|&j| field.has_zero_curve(i, j)) {
                field.outline_cell(i, j, &mut segments);
            }
        }
        for side in field.sides() {
            field.outline_side(&side, &mut segments);
        }
        segments
    }
}

/// The nodes of a grid, column after column.
pub fn nodes([us, vs]: &[Vec<f64>; 2]) -> impl Iterator<Item = Point> {
    us.iter().flat_map(move |&u| vs.iter().map(move |&v| Point::new(u, v)))
}

/// The column and row of a grid node.
type Node = (usize, usize);

/// A point in (u, v), and the function's value there.
type Sample = (Point, f64);

/// A point at which the zero curve crosses a cell's border.
struct Crossing {
    point: Point,
    /// Whether an anticlockwise walk around the cell leaves the positive region here.
    leaves: bool,
}

/// The function's values on a grid that has an extra ring of nodes. That ring repeats the values at
/// the original grid's border.
struct SampledField<'a> {
    region: &'a ImplicitRegion<'a>,
    us: Vec<f64>,
    vs: Vec<f64>,
    /// The corners of the original grid.
    low: Point,
    high: Point,
    /// At all nodes, column after column.
    values: Vec<f64>,
}

impl<'a> SampledField<'a> {
    fn new(region: &'a ImplicitRegion<'a>, grid: &[Vec<f64>; 2], values: Vec<f64>) -> Self {
        let [us, vs] = grid.each_ref().map(|lines| with_border(lines));
        let low = Point::new(us[1], vs[1]);
        let high = Point::new(us[us.len() - 2], vs[vs.len() - 2]);
        let (columns, rows) = (us.len() - 2, vs.len() - 2);
        let mut all = Vec::with_capacity(us.len() * vs.len());
        for column in 0..us.len() {
            let inner = &values[(column.clamp(1, columns) - 1) * rows..][..rows];
            all.push(inner[0]);
            all.extend_from_slice(inner);
            all.push(inner[rows - 1]);
        }
        Self { region, us, vs, low, high, values: all }
    }

    fn value_at(&self, (column, row): Node) -> f64 {
        self.values[column * self.vs.len() + row]
    }

    fn value(&self, uv: Point) -> f64 {
        (self.region.value)(uv.max(self.low).min(self.high))
    }

    fn position(&self, node: Node) -> Point {
        Point::new(self.us[node.0], self.vs[node.1])
    }

    fn is_positive(&self, node: Node) -> bool {
        self.value_at(node) > 0.0
    }

    fn at_node(&self, node: Node) -> Sample {
        (self.position(node), self.value_at(node))
    }

    /// The nodes along each side of the extra ring, anticlockwise.
    fn sides(&self) -> [Vec<Node>; 4] {
        let (right, top) = (self.us.len() - 1, self.vs.len() - 1);
        [
            (0..=right).map(|column| (column, 0)).collect(),
            (0..=top).map(|row| (right, row)).collect(),
            (0..=right).rev().map(|column| (column, top)).collect(),
            (0..=top).rev().map(|row| (0, row)).collect(),
        ]
    }

    /// Adds one segment for each positive stretch of a side.
    fn outline_side(&self, nodes: &[Node], segments: &mut Vec<Segment>) {
        let source = self.region.source;
        let mut start = self.position(nodes[0]);
        for &[a, b] in nodes.array_windows() {
            match (self.is_positive(a), self.is_positive(b)) {
                (false, true) => start = self.root(self.at_node(b), self.at_node(a)),
                (true, false) => {
                    let end = self.root(self.at_node(a), self.at_node(b));
                    segments.push(Segment { start, end, source });
                }
                _ => {}
            }
        }
        if let Some(&last) = nodes.last().filter(|&&last| self.is_positive(last)) {
            segments.push(Segment { start, end: self.position(last), source });
        }
    }

    /// Whether the corners of a cell differ in sign. Its highest corner is node (i, j).
    fn has_zero_curve(&self, i: usize, j: usize) -> bool {
        let signs = cell_corners(i, j).map(|node| self.is_positive(node));
        signs != [signs[0]; 4]
    }

    /// Adds the zero curve within the cell whose highest corner is node (i, j).
    fn outline_cell(&self, i: usize, j: usize, segments: &mut Vec<Segment>) {
        let corners = cell_corners(i, j);
        let mut crossings = Vec::new();
        for k in 0..4 {
            let (a, b) = (corners[k], corners[(k + 1) % 4]);
            let leaves = self.is_positive(a);
            if leaves != self.is_positive(b) {
                let [inside, outside] = if leaves { [a, b] } else { [b, a] };
                let point = self.root(self.at_node(inside), self.at_node(outside));
                crossings.push(Crossing { point, leaves });
            }
        }
        debug_assert!(crossings.len() % 2 == 0, "the walk ends on the side on which it began");
        let cell = self.position((i, j)) - self.position((i - 1, j - 1));
        // Four crossings make a saddle. The centre tells whether the positive corners are connected.
        let is_connected =
            crossings.len() < 4 || self.value(self.position((i, j)) - cell / 2.0) > 0.0;
        let to_partner = if is_connected { 1 } else { 3 };
        for (k, crossing) in crossings.iter().enumerate().filter(|(_, crossing)| crossing.leaves) {
            let partner = &crossings[(k + to_partner) % crossings.len()];
            self.follow_zero_curve(crossing.point, partner.point, cell, 0, segments);
        }
    }

    /// Adds segments along the zero curve between two of its points.
    fn follow_zero_curve(
        &self,
        start: Point,
        end: Point,
        cell: Point,
        halvings: u32,
        segments: &mut Vec<Segment>,
    ) {
        let middle = start.midpoint(end);
        let at_middle = (middle, self.value(middle));
        let is_inside = at_middle.1 > 0.0;
        // The positive region is on the left.
        let across = ((end - start) / cell).perp() * cell * if is_inside { -1.0 } else { 1.0 };
        let zero = SEARCH_OFFSETS
            .into_iter()
            .map(|fraction| middle + across * fraction)
            .map(|uv| (uv, self.value(uv)))
            .find(|(_, value)| (*value > 0.0) != is_inside)
            .map(
                |far| if is_inside { self.root(at_middle, far) } else { self.root(far, at_middle) },
            );
        match zero
            .filter(|&zero| halvings < MAX_HALVINGS && !(self.region.is_close)([start, end], zero))
        {
            Some(zero) => {
                self.follow_zero_curve(start, zero, cell, halvings + 1, segments);
                self.follow_zero_curve(zero, end, cell, halvings + 1, segments);
            }
            None => segments.push(Segment { start, end, source: self.region.source }),
        }
    }

    /// Finds the zero between a point with a positive value and one without, by the Illinois method.
    fn root(&self, (inside, at_inside): Sample, (outside, at_outside): Sample) -> Point {
        const MAX_ITERATIONS: usize = 40;
        /// The search ends at steps under this fraction of the distance between the points.
        const CONVERGED: f64 = 1e-11;
        // The two ends of the bracket, each as (fraction of the way to `outside`, value).
        let mut kept = (0.0, at_inside);
        let mut latest = (1.0, at_outside);
        for _ in 0..MAX_ITERATIONS {
            let fraction: f64 = (kept.0 * latest.1 - latest.0 * kept.1) / (latest.1 - kept.1);
            if !fraction.is_finite() || (fraction - latest.0).abs() < CONVERGED {
                break;
            }
            let found = self.value(inside.lerp(outside, fraction));
            kept = if (found > 0.0) == (latest.1 > 0.0) { (kept.0, kept.1 / 2.0) } else { latest };
            latest = (fraction, found);
        }
        inside.lerp(outside, latest.0)
    }
}

/// The grid lines with one more just outside each end.
fn with_border(lines: &[f64]) -> Vec<f64> {
    let last = lines.len() - 1;
    let before = lines[0] - BORDER * (lines[1] - lines[0]);
    let after = lines[last] + BORDER * (lines[last] - lines[last - 1]);
    [&[before], lines, &[after]].concat()
}

/// The corners of the cell whose highest corner is node (i, j), anticlockwise.
fn cell_corners(i: usize, j: usize) -> [Node; 4] {
    [(i - 1, j - 1), (i, j - 1), (i, j), (i - 1, j)]
}
