//! The offset rings that clear a level: offsets of its walls, one stepover apart.

use super::rest::trim_to_stock;
use crate::coverage::Offsets;
use crate::geometry::Contour;
use crate::geometry::tolerance::FIT;
use crate::toolpath::Tool;
use crate::toolpath::chain::Chain;
use crate::toolpath::stock::LevelStock;

/// More rings than this mean a stepover that is far too fine for the level.
const MAX_RINGS: usize = 5000;

/// A ring gouges if the cutter on it cuts this far into a wall, in mm. An exact fit stays below it.
const GOUGE_DEPTH: f64 = 2.0 * FIT;

/// The rings that clear all of the stock, from the walls inwards. Returns `None` if the offsets
/// cannot be computed, gouge a wall, or are too many.
pub fn offset_rings(stock: &LevelStock, tool: &Tool) -> Option<Vec<Chain>> {
    let offsets = Offsets::new(stock.void);
    let mut chains = Vec::new();
    let mut rings_in_air = 0;
    for ring in 0..MAX_RINGS {
        let offset = tool.tip.radius + ring as f64 * tool.stepover;
        let contours = offsets.at(offset)?;
        if ring == 0 && contours.iter().any(|contour| gouges(contour, stock, tool)) {
            return None;
        }
        let earlier_chains = chains.len();
        for contour in &contours {
            trim_to_stock(&Chain::around(contour, ring), stock, tool, &mut chains);
        }
        // Around the outside of a part the offsets never run out, so they stop with the stock.
        rings_in_air = if chains.len() == earlier_chains { rings_in_air + 1 } else { 0 };
        if contours.is_empty()
            || (rings_in_air > 1 && is_all_near_walls(stock, offset + tool.tip.radius))
        {
            return Some(chains);
        }
    }
    None
}

fn gouges(contour: &Contour, stock: &LevelStock, tool: &Tool) -> bool {
    let min_distance = tool.tip.radius - GOUGE_DEPTH;
    contour.iter().any(|element| stock.void.tree().is_within(element.middle(), min_distance))
}

/// Whether the whole boundary of the stock lies within `distance` of the walls.
fn is_all_near_walls(stock: &LevelStock, distance: f64) -> bool {
    let mut points = stock.regions.iter().flat_map(|region| region.boundary_points());
    points.all(|point| stock.void.tree().is_within(point, distance))
}
