//! Where cutters touch the walls of a void. Coverage finds that, and the tool paths use it again.

use std::sync::Arc;

/// How much of a site a cutter can touch. A site is a wall element or an outside corner.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Touched {
    Nowhere,
    Partly,
    Wholly,
}

/// An interval of one site's parameter along which the cutter can slide.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ContactSpan {
    pub site: usize,
    pub from: f64,
    pub to: f64,
}

/// The contacts of one cutter.
#[derive(Debug, PartialEq)]
pub struct Contacts {
    /// In mm.
    pub radius: f64,
    pub sites: Box<[Touched]>,
    /// The spans of the sites that are partly touched, in order.
    pub partial_spans: Box<[ContactSpan]>,
}

/// The contacts of several cutters with the same walls.
#[derive(Clone, Default)]
pub struct KnownContacts(Vec<Arc<Contacts>>);

impl KnownContacts {
    pub fn insert(&mut self, contacts: Arc<Contacts>) {
        self.0.insert(self.0.partition_point(|known| known.radius < contacts.radius), contacts);
    }

    /// Those of the largest cutter of up to this radius, and of the smallest cutter above it.
    pub fn around(&self, radius: f64) -> [Option<&Arc<Contacts>>; 2] {
        let (smaller, larger) = self.0.split_at(self.0.partition_point(|c| c.radius <= radius));
        [smaller.last(), larger.first()]
    }
}
