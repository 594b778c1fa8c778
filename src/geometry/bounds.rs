//! Axis-aligned bounding boxes, and a spatial index over them.

use std::ops::ControlFlow;

use static_aabb2d_index::{StaticAABB2DIndex, StaticAABB2DIndexBuilder};

use super::Point;

/// An axis-aligned box in the plan view.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    /// The corner with the least coordinates.
    pub min: Point,
    /// The corner with the greatest coordinates.
    pub max: Point,
}

impl Bounds {
    /// The box that holds nothing and overlaps nothing.
    pub const EMPTY: Self = Self { min: Point::INFINITY, max: Point::NEG_INFINITY };

    /// The smallest box around the points.
    pub fn around(points: impl IntoIterator<Item = Point>) -> Self {
        points.into_iter().fold(Self::EMPTY, Self::with)
    }

    /// This box, stretched to hold the point.
    #[inline]
    pub fn with(self, point: Point) -> Self {
        Self { min: self.min.min(point), max: self.max.max(point) }
    }

    /// The smallest box around both.
    #[inline]
    pub fn union(self, other: Self) -> Self {
        Self { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    /// This box with a margin on every side.
    #[inline]
    pub fn grown(self, margin: f64) -> Self {
        Self { min: self.min - margin, max: self.max + margin }
    }

    /// Whether the boxes share a point.
    #[inline]
    pub fn overlaps(self, other: Self) -> bool {
        (self.min.x <= other.max.x)
            & (self.min.y <= other.max.y)
            & (other.min.x <= self.max.x)
            & (other.min.y <= self.max.y)
    }

    /// Whether the box holds no point.
    pub fn is_empty(self) -> bool {
        !self.min.cmple(self.max).all()
    }

    /// Width and height.
    pub fn size(self) -> Point {
        self.max - self.min
    }

    /// The middle.
    pub fn centre(self) -> Point {
        self.min.midpoint(self.max)
    }

    /// The corners, anticlockwise.
    pub fn corners(self) -> [Point; 4] {
        [self.min, self.min.with_x(self.max.x), self.max, self.min.with_y(self.max.y)]
    }
}

/// Finds the boxes of a fixed list that overlap a given one.
pub struct BoundsIndex {
    boxes: Vec<Bounds>,
    tree: Option<StaticAABB2DIndex<f64>>,
}

impl BoundsIndex {
    /// Up to this many boxes, a scan is quicker than building a tree.
    const FEW: usize = 32;

    /// Builds the index. Queries name the boxes by their position in this list.
    pub fn new(boxes: impl IntoIterator<Item = Bounds>) -> Self {
        let boxes: Vec<_> = boxes.into_iter().collect();
        let needs_tree =
            boxes.len() > Self::FEW && boxes.iter().all(|b| b.size().is_finite() && !b.is_empty());
        let tree = needs_tree.then(|| {
            let mut builder = StaticAABB2DIndexBuilder::new(boxes.len());
            for b in &boxes {
                builder.add(b.min.x, b.min.y, b.max.x, b.max.y);
            }
            builder.build().ok()
        });
        Self { boxes, tree: tree.flatten() }
    }

    /// The box with this index.
    pub fn bounds(&self, index: usize) -> Bounds {
        self.boxes[index]
    }

    /// The indices of the boxes that overlap `query`, in no particular order.
    pub fn overlapping(&self, query: Bounds) -> Vec<usize> {
        let mut found = Vec::new();
        let _ = self.visit(query, |index| {
            found.push(index);
            ControlFlow::Continue(())
        });
        found
    }

    /// Calls `visit` with the index of each box that overlaps `query`. It allocates nothing, which matters in tight loops.
    pub fn visit(
        &self,
        query: Bounds,
        mut visit: impl FnMut(usize) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        match &self.tree {
            Some(tree) => {
                let root = tree.all_boxes().len() - 1;
                visit_children(tree, root, tree.level_bounds().len() - 1, query, &mut visit)
            }
            None => {
                (0..self.boxes.len()).filter(|&i| self.boxes[i].overlaps(query)).try_for_each(visit)
            }
        }
    }

    /// Whether any box overlaps `query`.
    pub fn overlaps_any(&self, query: Bounds) -> bool {
        self.visit(query, |_| ControlFlow::Break(())).is_break()
    }
}

/// The indices of each pair of overlapping boxes, once, with the lower index first.
pub fn overlapping_pairs(boxes: &[Bounds]) -> Vec<(usize, usize)> {
    /// Up to this many boxes, a sweep from left to right is quicker than building a tree.
    const MAX_SWEPT: usize = 1500;
    let mut pairs = Vec::with_capacity(4 * boxes.len());
    if boxes.len() > MAX_SWEPT {
        let index = BoundsIndex::new(boxes.iter().copied());
        for (i, &bounds) in boxes.iter().enumerate() {
            let _ = index.visit(bounds, |j| {
                pairs.extend((j > i).then_some((i, j)));
                ControlFlow::Continue(())
            });
        }
        return pairs;
    }
    let mut order: Vec<_> = boxes.iter().map(|bounds| bounds.min.x).zip(0..).collect();
    order.sort_by(|a, b| a.0.total_cmp(&b.0));
    // Whether two boxes overlap is hard to predict, so each is written down, and then kept or overwritten.
    let mut others = vec![0; boxes.len()];
    for (rank, &(_, i)) in order.iter().enumerate() {
        let (Bounds { min, max }, mut count) = (boxes[i], 0);
        for &(_, j) in order[rank + 1..].iter().take_while(|(left, _)| *left <= max.x) {
            others[count] = j;
            count += usize::from((boxes[j].min.y <= max.y) & (min.y <= boxes[j].max.y));
        }
        pairs.extend(others[..count].iter().map(|&j| (usize::min(i, j), usize::max(i, j))));
    }
    pairs
}

/// Visits the boxes under one node of a tree. `level` counts from the leaves.
fn visit_children(
    tree: &StaticAABB2DIndex<f64>,
    node: usize,
    level: usize,
    Bounds { min, max }: Bounds,
    visit: &mut impl FnMut(usize) -> ControlFlow<()>,
) -> ControlFlow<()> {
    let first = tree.all_box_indices()[node];
    let children = first..tree.level_bounds()[level - 1].min(first + tree.node_size());
    for (child, b) in children.clone().zip(&tree.all_boxes()[children]) {
        if (b.min_x <= max.x) & (b.min_y <= max.y) & (b.max_x >= min.x) & (b.max_y >= min.y) {
            match level {
                1 => visit(tree.all_box_indices()[child])?,
                _ => visit_children(tree, child, level - 1, Bounds { min, max }, visit)?,
            }
        }
    }
    ControlFlow::Continue(())
}
