//! Lets equal levels share their coverage. A setup is planned again if a later one is dropped, or if a level is divided,
//! and most of its levels are then the same as before.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::geometry::Region;
use crate::part::{KnownRest, Level, Void};

/// Equal regions have the same key, and others seldom do.
type Key = [u64; 3];

fn key_of(region: &Region) -> Key {
    let corner = region.bounds().min;
    [corner.x, corner.y, region.area()].map(f64::to_bits)
}

#[derive(Default)]
pub struct KnownLevels {
    voids: FxHashMap<Key, Vec<Arc<Void>>>,
    by_target: FxHashMap<Key, Vec<KnownLevel>>,
}

struct KnownLevel {
    void: Arc<Void>,
    target: Region,
    is_closed: bool,
    rest: KnownRest,
}

impl KnownLevels {
    /// Gives a level the void and the rest material of an equal one that came before, or else remembers its own.
    pub fn share(&mut self, level: &mut Level) {
        let voids = self.voids.entry(key_of(&level.void.walls)).or_default();
        match voids.iter().find(|void| void.is_same_as(&level.void)) {
            Some(void) => level.void = void.clone(),
            None => voids.push(level.void.clone()),
        }
        let levels = self.by_target.entry(key_of(&level.target)).or_default();
        let is_same = |known: &&KnownLevel| {
            Arc::ptr_eq(&known.void, &level.void)
                && known.is_closed == level.is_closed
                && known.target == level.target
        };
        match levels.iter().find(is_same) {
            Some(known) => level.known_rest = known.rest.clone(),
            None => levels.push(KnownLevel {
                void: level.void.clone(),
                target: level.target.clone(),
                is_closed: level.is_closed,
                rest: level.known_rest.clone(),
            }),
        }
    }
}
