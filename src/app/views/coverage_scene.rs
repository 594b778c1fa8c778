//! The layers of the coverage view as a scene. Each layer is one group of the canvas.

use egui::Color32;

use crate::app::state::layers::Layer;
use crate::app::state::task::ByAddress;
use crate::app::widgets::canvas::{Item, Mark, Scene};
use crate::app::widgets::style::Paint;
use crate::batch::SlicedPart;
use crate::coverage::Layers;
use crate::geometry::Region;
use crate::part::{CrossSection, LevelId, SetupId};

/// The inputs of the scene.
#[derive(Clone, PartialEq)]
pub struct Key {
    pub sliced: ByAddress<SlicedPart>,
    pub setup: SetupId,
    pub floor: ByAddress<CrossSection>,
    pub levels: Vec<LevelId>,
    pub diameter: f64,
}

/// The paper's sets are computed this many cutter diameters beyond the stock.
const MARGIN_IN_DIAMETERS: f64 = 0.75;
/// A dot marks a piece of Ā's boundary that is too short to see. Its size is overstated by this
/// factor, so that it is hidden at a lower zoom than a ring would be.
const DOT_SIZE_FACTOR: f64 = 8.0;

pub fn scene(key: &Key) -> Scene {
    let part = &key.sliced.part;
    let stock = &part.setups[key.setup].stock;
    let floor = &*key.floor;
    let backdrop = stock.bounds();
    let levels: Vec<_> = key.levels.iter().map(|&id| &part.levels[id]).collect();
    let sets = Layers::new(
        floor,
        &levels,
        key.diameter,
        backdrop.grown(MARGIN_IN_DIAMETERS * key.diameter),
    );

    let mut marks: Vec<_> =
        sets.rest.iter().flat_map(|rest| Mark::rings(Layer::Rest as usize, rest)).collect();
    marks.extend(sets.allowed_edges.iter().map(|edge| edge.bounds()).map(|bounds| Mark {
        group: Layer::Allowed as usize,
        at: bounds.centre(),
        paint: Layer::Allowed.paint(),
        is_dot: true,
        size: DOT_SIZE_FACTOR * bounds.size().max_element(),
    }));
    let walls = Paint::Colour(Color32::from_black_alpha(150));
    let mut items = vec![Item {
        line: Some((walls, 1.0)),
        ..filled(Layer::Obstruction, floor.obstruction.clone(), 1.0)
    }];
    items.extend(sets.covered.into_iter().map(|region| filled(Layer::Covered, region, 0.95)));
    items.extend(levels.iter().map(|level| filled(Layer::Target, level.target.clone(), 0.6)));
    items.extend(sets.swept.into_iter().map(|region| filled(Layer::Swept, region, 0.4)));
    items.push(filled(Layer::Forbidden, sets.forbidden, 0.4));
    items.push(filled(Layer::Allowed, sets.allowed, 0.13));
    items.extend(sets.rest.into_iter().map(|region| filled(Layer::Rest, region, 1.0)));
    items.push(outlined(Layer::Material, floor.obstruction.clone(), 1.5));
    items.push(outlined(Layer::Stock, stock.clone(), 1.0));
    items.push(outlined(Layer::Allowed, sets.allowed_edges.into_iter().collect(), 1.6));
    Scene { backdrop, items, marks }
}

fn filled(layer: Layer, region: Region, opacity: f32) -> Item {
    Item::filled(layer as usize, region, layer.paint(), opacity)
}

fn outlined(layer: Layer, region: Region, width: f32) -> Item {
    Item::lined(layer as usize, region, layer.paint(), width)
}
