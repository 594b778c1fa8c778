//! The offset rings that clear a level: offsets of its walls, one stepover apart.
//!
//! Rest material and the steps of terraces lie near the walls, and need only the first few rings. So
//! each ring is made when it is first asked for.

use std::sync::{Arc, Mutex};

use super::cusps;
use super::rest::trim_to_stock;
use super::void_offsets::{RingOffsets, VoidOffsets};
use crate::geometry::tolerance::FIT;
use crate::geometry::{Contour, Point};
use crate::sync::locked;
use crate::toolpath::Tool;
use crate::toolpath::chain::Chain;
use crate::toolpath::stock::{LevelStock, StockRegion};

/// More rings than this mean a stepover that is far too fine for the level.
const MAX_RINGS: usize = 5000;

/// A ring gouges if the cutter on it cuts this far into a wall, in mm. An exact fit stays below it.
const GOUGE_DEPTH: f64 = 2.0 * FIT;

/// The offsets cannot be computed, gouge a wall, or are too many.
pub struct RingsFailed;

/// The rings of one tool on one level, from the walls inwards.
#[derive(Default)]
pub struct Rings(Mutex<Made>);

#[derive(Default)]
struct Made {
    /// For each ring so far, its stretches that cut stock.
    rings: Vec<Arc<[Chain]>>,
    /// A point of the stock that lies beyond the latest ring. It often lies beyond the next one too.
    far_point: Option<Point>,
    is_complete: bool,
}

impl Rings {
    /// The ring with this number, or `None` past the last. `stock` is the untouched level or its terrace step, and
    /// `offsets` are those of its walls.
    pub fn get(
        &self,
        ring: usize,
        offsets: &VoidOffsets,
        stock: &LevelStock,
        tool: &Tool,
    ) -> Result<Option<Arc<[Chain]>>, RingsFailed> {
        let mut made = locked(&self.0);
        while made.rings.len() <= ring && !made.is_complete {
            made.add_ring(offsets, stock, tool)?;
        }
        Ok(made.rings.get(ring).cloned())
    }
}

impl Made {
    fn add_ring(
        &mut self,
        offsets: &VoidOffsets,
        stock: &LevelStock,
        tool: &Tool,
    ) -> Result<(), RingsFailed> {
        let ring = self.rings.len();
        let RingOffsets { contours, cleared_before } =
            offsets.of_ring(ring, stock, tool).ok_or(RingsFailed)?;
        let mut chains = Vec::new();
        for contour in &cleared_before {
            for chain in cusps::borders(contour, ring, stock, tool) {
                trim_to_stock(&chain, stock, tool, &mut chains);
            }
        }
        for contour in &contours {
            trim_to_stock(&Chain::around(contour, ring), stock, tool, &mut chains);
        }
        if ring == MAX_RINGS || (ring == 0 && chains.iter().any(|chain| gouges(chain, stock, tool)))
        {
            return Err(RingsFailed);
        }
        // Around the outside of a part the offsets never run out, so they stop with the stock.
        let is_past_stock = |region: &&StockRegion| {
            is_cleared_up_to(ring, &contours, region, stock, tool, &mut self.far_point)
                || (chains.is_empty() && is_past(ring, region, stock, tool))
        };
        self.is_complete = contours.is_empty() || stock.regions.iter().any(is_past_stock);
        self.rings.push(chains.into());
        Ok(())
    }
}

fn gouges(chain: &Chain, stock: &LevelStock, tool: &Tool) -> bool {
    let min_distance = tool.tip.radius - GOUGE_DEPTH;
    chain.elements.iter().any(|element| stock.void.tree().is_within(element.middle(), min_distance))
}

/// Whether all of a region lies in the strips that a ring and those before it clear, as a narrow terrace step does. That saves
/// making the next ring. `contours` are those of the ring. `far_point` is tested first, and is kept up to date.
fn is_cleared_up_to(
    ring: usize,
    contours: &[Contour],
    region: &StockRegion,
    stock: &LevelStock,
    tool: &Tool,
    far_point: &mut Option<Point>,
) -> bool {
    let spacing = tool.stepover.min(tool.tip.radius);
    // Each point of the boundary is within half the spacing of a sample.
    let max_distance = ring as f64 * tool.stepover + spacing / 2.0;
    let samples = region.region().contours.iter().flat_map(|edges| edges.points_apart(spacing));
    *far_point =
        stock.void.tree().first_beyond(far_point.take().into_iter().chain(samples), max_distance);
    // If the boundary lies between the walls and the ring, the region reaches beyond it only by holding a whole contour.
    far_point.is_none()
        && !contours.iter().any(|contour| contour.first().is_none_or(|e| region.contains(e.start)))
}

/// Given that a ring cuts nothing of a region, whether no ring further from the walls does either. The
/// region would have some of its boundary beyond the strip that this ring clears.
fn is_past(ring: usize, region: &StockRegion, stock: &LevelStock, tool: &Tool) -> bool {
    let strip_end = (ring + 1) as f64 * tool.stepover;
    stock.void.tree().first_beyond(region.boundary_points(), strip_end).is_none()
}
