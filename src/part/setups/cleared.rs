//! The air that a setup makes, as prisms along its spindle.

use std::ops::{ControlFlow, Range};
use std::sync::OnceLock;

use crate::geometry::tolerance::{FIT, SAME_HEIGHT};
use crate::geometry::{
    Bounds, BoundsIndex, Capsule, ContourTree, Element, Point3, Region, crossings,
};
use crate::part::Prism;
use crate::solid::{Frame, View};

/// The axes of a plan view, with z = 0 at the part's top.
pub fn axes_of(view: &View) -> Frame {
    Frame { origin: view.frame.world(Point3::Z * view.heights().1), ..view.frame }
}

pub struct Cleared {
    /// With z = 0 at the part's top.
    pub axes: Frame,
    pub prisms: Vec<Prism>,
    trees: Vec<OnceLock<ContourTree>>,
    index: BoundsIndex,
}

impl Cleared {
    pub fn new(axes: Frame, prisms: Vec<Prism>) -> Self {
        let index = BoundsIndex::new(prisms.iter().map(|prism| prism.section.bounds()));
        Self { axes, trees: prisms.iter().map(|_| OnceLock::new()).collect(), prisms, index }
    }

    /// The air around the stock.
    pub fn around(first: &View, stock: &Region) -> Self {
        let (bounds, thickness) = (stock.bounds(), first.thickness());
        let far = 2.0 * (bounds.size().length() + thickness);
        let all = Region::rectangle(bounds.grown(far));
        let beside = all.contours.iter().cloned().chain(stock.reversed()).collect();
        let prisms = [
            (-far, thickness + far, beside),
            (-far, 0.0, all.clone()),
            (thickness, thickness + far, all),
        ];
        Self::new(
            axes_of(first),
            prisms.map(|(top, floor, section)| Prism { top, floor, section }).into(),
        )
    }

    /// The same but for some blocks, which are left standing.
    pub fn without(&self, standing: &[Prism]) -> Self {
        let index = BoundsIndex::new(standing.iter().map(|block| block.section.bounds()));
        let mut prisms = Vec::new();
        for prism in &self.prisms {
            let mut blocks: Vec<_> = index
                .overlapping(prism.section.bounds())
                .into_iter()
                .map(|i| &standing[i])
                .collect();
            blocks.retain(|block| {
                block.top < prism.floor - SAME_HEIGHT && block.floor > prism.top + SAME_HEIGHT
            });
            let ends = blocks.iter().flat_map(|block| [block.top, block.floor]);
            let mut levels: Vec<_> = ends
                .map(|end| end.clamp(prism.top, prism.floor))
                .chain([prism.top, prism.floor])
                .collect();
            levels.sort_by(f64::total_cmp);
            levels.dedup_by(|a, b| *a - *b < SAME_HEIGHT);
            for pair in levels.windows(2) {
                let middle = pair[0].midpoint(pair[1]);
                let within =
                    blocks.iter().filter(|block| (block.top..block.floor).contains(&middle));
                let taken: Vec<_> = within.flat_map(|block| block.section.reversed()).collect();
                let section = match taken.is_empty() {
                    true => prism.section.clone(),
                    false => Region::pieces_of(prism.section.contours.iter().chain(&taken))
                        .into_iter()
                        .flat_map(|piece| piece.contours)
                        .collect(),
                };
                if !section.is_empty() {
                    prisms.push(Prism { top: pair[0], floor: pair[1], section });
                }
            }
        }
        Self::new(self.axes, prisms)
    }

    fn tree(&self, prism: usize) -> &ContourTree {
        self.trees[prism].get_or_init(|| ContourTree::new(&self.prisms[prism].section))
    }

    /// The point's depth, if it is in the air.
    pub fn depth_of(&self, point: Point3) -> Option<f64> {
        let local = self.axes.local(point);
        let holds = |&i: &usize| {
            (self.prisms[i].top - SAME_HEIGHT..self.prisms[i].floor + SAME_HEIGHT)
                .contains(&-local.z)
                && self.tree(i).winding(local.truncate()) > 0
        };
        self.index
            .overlapping(Bounds::around([local.truncate()]))
            .iter()
            .any(holds)
            .then_some(-local.z)
    }

    /// Adds the stretches of a line that are in the air, as shares of its length.
    pub fn add_spans(&self, ends: [Point3; 2], spans: &mut Vec<Range<f64>>) {
        let [from, to] = ends.map(|end| self.axes.local(end));
        let at = |share: f64| from.lerp(to, share).truncate();
        let mut stops = Vec::new();
        for i in self.index.overlapping(Bounds::around([at(0.0), at(1.0)])) {
            let Prism { top, floor, .. } = self.prisms[i];
            let (first, last) = if (from.z - to.z).abs() < FIT / 10.0 {
                if (top..=floor).contains(&-from.z) { (0.0, 1.0) } else { continue }
            } else {
                let [a, b] = [top, floor].map(|depth| (depth + from.z) / (from.z - to.z));
                (a.min(b).max(0.0), a.max(b).min(1.0))
            };
            if first >= last {
                continue;
            }
            let (tree, line) = (self.tree(i), Element::line(at(first), at(last)));
            stops.clear();
            stops.extend([first, last]);
            if line.chord().length() > FIT {
                let _ = tree.visit(Capsule::around(&line, FIT), 0, &mut |element, _| {
                    let found = crossings(&line, &tree.elements()[element], 0.0);
                    stops.extend(found.map(|(_, share, _)| first + share * (last - first)));
                    ControlFlow::Continue(())
                });
                stops.sort_by(f64::total_cmp);
            }
            let inside =
                stops.windows(2).filter(|pair| tree.winding(at(pair[0].midpoint(pair[1]))) > 0);
            spans.extend(inside.map(|pair| pair[0]..pair[1]));
        }
    }
}
