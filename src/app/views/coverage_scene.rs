//! The layers of the coverage view as a scene. Each layer is a group.

use egui::Color32;

use crate::app::state::layers::Layer;
use crate::app::state::task::Same;
use crate::app::widgets::canvas::{Item, Mark, Scene};
use crate::app::widgets::style::Paint;
use crate::batch::SlicedPart;
use crate::coverage::Layers;
use crate::geometry::Region;
use crate::part::{Floor, LevelId, SetupId};

/// All that the scene depends on.
#[derive(Clone, PartialEq)]
pub struct Key {
    pub sliced: Same<SlicedPart>,
    pub setup: SetupId,
    pub floor: Same<Floor>,
    pub levels: Vec<LevelId>,
    pub diameter: f64,
}

pub fn scene(key: &Key) -> Scene {
    let (part, setup) = (&key.sliced.part, &key.sliced.part.setups[key.setup]);
    let (floor, backdrop) = (&*key.floor, setup.stock.bounds());
    let levels: Vec<_> = key.levels.iter().map(|&i| &part.levels[i]).collect();
    let sets = Layers::new(floor, &levels, key.diameter, backdrop.grown(0.75 * key.diameter));
    let fill = |layer: Layer, opacity| {
        move |region: Region| Item::filled(layer as usize, region, layer.paint(), opacity)
    };
    let line = |layer: Layer, width| {
        move |region: Region| Item::lined(layer as usize, region, layer.paint(), width)
    };

    let mut marks: Vec<_> =
        sets.rest.iter().flat_map(|rest| Mark::rings(Layer::Rest as usize, rest)).collect();
    marks.extend(sets.allowed_edges.iter().map(|edge| edge.bounds()).map(|bounds| Mark {
        group: Layer::Allowed as usize,
        at: bounds.centre(),
        paint: Layer::Allowed.paint(),
        is_dot: true,
        size: 8.0 * bounds.size().max_element(),
    }));
    let walls = Paint::Colour(Color32::from_black_alpha(150));
    let mut items = vec![Item {
        line: Some((walls, 1.0)),
        ..fill(Layer::Obstruction, 1.0)(floor.obstruction.clone())
    }];
    items.extend(sets.covered.into_iter().map(fill(Layer::Covered, 0.95)));
    items.extend(levels.iter().map(|level| level.target.clone()).map(fill(Layer::Target, 0.6)));
    items.extend(sets.swept.into_iter().map(fill(Layer::Swept, 0.4)));
    items.extend([
        fill(Layer::Forbidden, 0.4)(sets.forbidden),
        fill(Layer::Allowed, 0.13)(sets.allowed),
    ]);
    items.extend(sets.rest.into_iter().map(fill(Layer::Rest, 1.0)));
    items.extend([
        line(Layer::Material, 1.5)(floor.obstruction.clone()),
        line(Layer::Stock, 1.0)(setup.stock.clone()),
    ]);
    items.push(line(Layer::Allowed, 1.6)(sets.allowed_edges.into_iter().collect()));
    Scene { backdrop, items, marks }
}
