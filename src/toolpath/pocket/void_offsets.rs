//! The offsets of one void's walls, from which rings are cut. Open levels at one depth share a void, and so its offsets.

use std::sync::{Arc, Mutex, OnceLock};

use rustc_hash::FxHashMap;

use crate::coverage::Offsets;
use crate::geometry::{Contour, Region};
use crate::part::{Contacts, Void};
use crate::sync::locked;
use crate::toolpath::Tool;
use crate::toolpath::stock::LevelStock;

pub struct VoidOffsets<'a> {
    void: &'a Void,
    offsets: OnceLock<Offsets<'a>>,
    by_spacing: Mutex<FxHashMap<Spacing, Arc<Mutex<Series>>>>,
}

/// The bits of the first ring's offset, of the stepover and of the tool's clean radius.
type Spacing = [u64; 3];

/// The offsets for one tool, from the walls inwards.
#[derive(Default)]
struct Series {
    rings: Vec<RingOffsets>,
    /// Those of the latest offset, which make the next one quicker to find.
    contacts: Option<Arc<Contacts>>,
}

#[derive(Clone)]
pub struct RingOffsets {
    /// The path of the tool's axis.
    pub contours: Vec<Contour>,
    /// How far the ring before it clears. It is empty unless the tool may leave cusps between the two.
    pub cleared_before: Vec<Contour>,
}

impl<'a> VoidOffsets<'a> {
    pub fn new(void: &'a Void) -> Self {
        Self { void, offsets: OnceLock::new(), by_spacing: Mutex::default() }
    }

    fn offsets(&self) -> &Offsets<'a> {
        self.offsets.get_or_init(|| Offsets::new(self.void))
    }

    /// The rest material that a cutter of this diameter leaves in the void.
    pub fn rest(&self, diameter: f64) -> Region {
        self.offsets().rest(diameter)
    }

    /// The offsets for the ring with this number. `None` if they cannot be computed.
    pub fn of_ring(&self, ring: usize, stock: &LevelStock, tool: &Tool) -> Option<RingOffsets> {
        let spacing = [stock.ring_offset(0, tool), tool.stepover, tool.clean_radius()];
        let series = locked(&self.by_spacing).entry(spacing.map(f64::to_bits)).or_default().clone();
        let Series { rings, contacts } = &mut *locked(&series);
        for next in rings.len()..=ring {
            let mut cleared_before = Vec::new();
            if next > 0 && tool.leaves_cusps() {
                let offset = stock.ring_offset(next - 1, tool) + tool.clean_radius();
                cleared_before = self.offsets().at(offset, contacts)?;
            }
            let contours = self.offsets().at(stock.ring_offset(next, tool), contacts)?;
            rings.push(RingOffsets { contours, cleared_before });
        }
        Some(rings[ring].clone())
    }
}
