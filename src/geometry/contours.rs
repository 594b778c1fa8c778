//! The list of contours of a region.

use std::ops::{Deref, DerefMut};
use std::sync::{Arc, OnceLock};

use super::{Bounds, Contour};

/// A list that knows its totals. Clones share it until one of them changes, since a pocket with a thousand islands has as many
/// levels, and each is copied and measured several times.
#[derive(Clone, Debug, Default)]
pub struct Contours(Option<Arc<List>>);

#[derive(Clone, Debug, Default)]
struct List {
    contours: Vec<Contour>,
    bounds: OnceLock<Bounds>,
    area: OnceLock<f64>,
    length: OnceLock<f64>,
}

impl Contours {
    pub(super) fn bounds(&self) -> Bounds {
        let union = || self.iter().map(Contour::bounds).fold(Bounds::EMPTY, Bounds::union);
        self.0.as_ref().map_or(Bounds::EMPTY, |list| *list.bounds.get_or_init(union))
    }

    pub(super) fn area(&self) -> f64 {
        // An empty sum would be minus zero, which prints as such.
        let sum = || self.iter().map(Contour::area).fold(0.0, |sum, area| sum + area);
        self.0.as_ref().map_or(0.0, |list| *list.area.get_or_init(sum))
    }

    pub(super) fn length(&self) -> f64 {
        let sum = || self.iter().map(Contour::length).sum();
        self.0.as_ref().map_or(0.0, |list| *list.length.get_or_init(sum))
    }

    /// Adds some of the holes of another list, which lie within these contours. `others` are the contours of that list that
    /// are not among them. The totals follow from those of that list, so the many holes are not measured again.
    pub(super) fn add_holes_of(
        &mut self,
        source: &Self,
        holes: Vec<&Contour>,
        others: &[&Contour],
    ) {
        debug_assert_eq!(holes.len() + others.len(), source.len());
        let area = source.area() - others.iter().map(|other| other.area()).sum::<f64>();
        let length = source.length() - others.iter().map(|other| other.length()).sum::<f64>();
        *self = Self(Some(Arc::new(List {
            bounds: self.bounds().into(),
            area: (self.area() + area).into(),
            length: (self.length() + length).into(),
            contours: self.iter().chain(holes).cloned().collect(),
        })));
    }
}

impl Deref for Contours {
    type Target = Vec<Contour>;

    fn deref(&self) -> &Vec<Contour> {
        static EMPTY: Vec<Contour> = Vec::new();
        self.0.as_ref().map_or(&EMPTY, |list| &list.contours)
    }
}

impl DerefMut for Contours {
    fn deref_mut(&mut self) -> &mut Vec<Contour> {
        let list = Arc::make_mut(self.0.get_or_insert_default());
        (list.bounds, list.area, list.length) = Default::default();
        &mut list.contours
    }
}

impl From<Vec<Contour>> for Contours {
    fn from(contours: Vec<Contour>) -> Self {
        Self((!contours.is_empty()).then(|| Arc::new(List { contours, ..List::default() })))
    }
}

impl PartialEq for Contours {
    fn eq(&self, other: &Self) -> bool {
        **self == **other
    }
}

impl IntoIterator for Contours {
    type Item = Contour;
    type IntoIter = std::vec::IntoIter<Contour>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.map(Arc::unwrap_or_clone).unwrap_or_default().contours.into_iter()
    }
}

impl<'a> IntoIterator for &'a Contours {
    type Item = &'a Contour;
    type IntoIter = std::slice::Iter<'a, Contour>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl<'a> IntoIterator for &'a mut Contours {
    type Item = &'a mut Contour;
    type IntoIter = std::slice::IterMut<'a, Contour>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter_mut()
    }
}
