//! The list of contours of a region.
//!
//! A pocket with a thousand islands may have as many levels, each with one island more than the level above. So that no
//! level has to copy or scan them all, neighbouring holes are kept in groups, and the levels share each group that is the same.

use std::ops::Index;
use std::slice;
use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashSet;

use super::{Bounds, Contour};

/// A group of more holes than this is split in two. A list of no more than this many has no groups.
const MAX_GROUP: usize = 32;

/// A list that knows its totals. It never changes, and its clones share it.
#[derive(Clone, Debug, Default)]
pub struct Contours(Option<Arc<List>>);

#[derive(Debug, Default)]
struct List {
    /// The contours that are in no group. They come first, and include every outline.
    single: Vec<Contour>,
    /// Each has only single contours, and all of them are holes.
    groups: Vec<Contours>,
    len: usize,
    bounds: OnceLock<Bounds>,
    area: OnceLock<f64>,
    length: OnceLock<f64>,
}

impl Contours {
    fn new(single: Vec<Contour>, mut groups: Vec<Self>) -> Self {
        groups.retain(|group| !group.is_empty());
        let len = single.len() + groups.iter().map(Self::len).sum::<usize>();
        Self((len > 0).then(|| Arc::new(List { single, groups, len, ..List::default() })))
    }

    fn single(&self) -> &[Contour] {
        self.0.as_ref().map_or(&[], |list| &list.single)
    }

    fn groups(&self) -> &[Self] {
        self.0.as_ref().map_or(&[], |list| &list.groups)
    }

    pub fn len(&self) -> usize {
        self.0.as_ref().map_or(0, |list| list.len)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    pub fn iter(&self) -> Iter<'_> {
        Iter { current: self.single().iter(), groups: self.groups().iter() }
    }

    /// The contours whose boxes overlap `window`.
    pub fn overlapping(&self, window: Bounds) -> impl Iterator<Item = &Contour> {
        let groups = self.groups().iter().filter(move |group| group.bounds().overlaps(window));
        let candidates = self.single().iter().chain(groups.flat_map(Self::single));
        candidates.filter(move |contour| contour.bounds().overlaps(window))
    }

    /// The contours that are not holes.
    pub fn outlines(&self) -> impl Iterator<Item = &Contour> {
        self.single().iter().filter(|contour| contour.area() > 0.0)
    }

    /// The list without its outlines.
    pub fn holes(&self) -> Self {
        let single = self.single().iter().filter(|contour| contour.area() <= 0.0);
        Self::new(single.cloned().collect(), self.groups().to_vec())
    }

    pub(super) fn bounds(&self) -> Bounds {
        let union = || self.total(Contour::bounds, Self::bounds).fold(Bounds::EMPTY, Bounds::union);
        self.0.as_ref().map_or(Bounds::EMPTY, |list| *list.bounds.get_or_init(union))
    }

    pub(super) fn area(&self) -> f64 {
        let sum = || self.total(Contour::area, Self::area).sum();
        self.0.as_ref().map_or(0.0, |list| *list.area.get_or_init(sum))
    }

    pub(super) fn length(&self) -> f64 {
        let sum = || self.total(Contour::length, Self::length).sum();
        self.0.as_ref().map_or(0.0, |list| *list.length.get_or_init(sum))
    }

    /// The terms of a total: one for each single contour, and one for each group.
    fn total<T>(
        &self,
        of_contour: impl Fn(&Contour) -> T,
        of_group: impl Fn(&Self) -> T,
    ) -> impl Iterator<Item = T> {
        self.single().iter().map(of_contour).chain(self.groups().iter().map(of_group))
    }

    /// The list without some of its contours, which are known by their [`Contour::identity`].
    pub(super) fn without(&self, removed: &[&Contour]) -> Self {
        if removed.len() == self.len() {
            return Self::default();
        }
        let identities: FxHashSet<_> = removed.iter().map(|contour| contour.identity()).collect();
        let stays = |contour: &&Contour| !identities.contains(&contour.identity());
        let holes = removed.iter().filter(|contour| contour.area() <= 0.0);
        let window = holes.map(|hole| hole.bounds()).fold(Bounds::EMPTY, Bounds::union);
        let groups = self.groups().iter().map(|group| {
            match group.bounds().overlaps(window) && !group.iter().all(|hole| stays(&hole)) {
                true => Self::from(Vec::from_iter(group.iter().filter(stays).cloned())),
                false => group.clone(),
            }
        });
        Self::new(self.single().iter().filter(stays).cloned().collect(), groups.collect())
    }

    /// A list of holes with all of them in groups, unless there are only few.
    pub(super) fn grouped(&self) -> Self {
        if self.single().is_empty() || (self.len() <= MAX_GROUP && self.groups().is_empty()) {
            return self.clone();
        }
        let mut groups = self.groups().to_vec();
        if self.single().len() > MAX_GROUP {
            push_in_groups(&mut groups, &mut self.single().to_vec());
        } else {
            self.single().iter().for_each(|hole| add_to_nearest(&mut groups, hole));
        }
        Self::new(Vec::new(), groups)
    }

    /// The contours of both lists.
    pub(super) fn joined(&self, other: &Self) -> Self {
        Self::new(
            [self.single(), other.single()].concat(),
            [self.groups(), other.groups()].concat(),
        )
    }

    /// The contours that the other list does not have, by [`Contour::identity`].
    pub(super) fn not_in<'a>(&'a self, other: &Self) -> impl Iterator<Item = &'a Contour> {
        let others: FxHashSet<_> = other.unshared_with(self).map(Contour::identity).collect();
        self.unshared_with(other).filter(move |contour| !others.contains(&contour.identity()))
    }

    /// The contours outside the groups that both lists have.
    fn unshared_with<'a>(&'a self, other: &Self) -> impl Iterator<Item = &'a Contour> + use<'a> {
        let address = |group: &Self| group.single().as_ptr().addr();
        let others: FxHashSet<_> = other.groups().iter().map(address).collect();
        let groups = self.groups().iter().filter(move |group| !others.contains(&address(group)));
        self.single().iter().chain(groups.flat_map(Self::single))
    }
}

/// Adds a hole to the group whose box it stretches least.
fn add_to_nearest(groups: &mut Vec<Contours>, hole: &Contour) {
    let area = |bounds: Bounds| bounds.size().element_product();
    let stretch =
        |group: &Contours| area(group.bounds().union(hole.bounds())) - area(group.bounds());
    let by_group = groups.iter().map(stretch).enumerate();
    let mut holes = vec![hole.clone()];
    if let Some((nearest, _)) = by_group.min_by(|a, b| a.1.total_cmp(&b.1)) {
        holes.extend_from_slice(groups.swap_remove(nearest).single());
    }
    push_in_groups(groups, &mut holes);
}

/// Halves the holes across their longer side until each half makes a group.
fn push_in_groups(groups: &mut Vec<Contours>, holes: &mut [Contour]) {
    if holes.len() <= MAX_GROUP {
        groups.push(Contours::from(holes.to_vec()));
        return;
    }
    let centre = |hole: &Contour| hole.bounds().centre();
    let axis = Bounds::around(holes.iter().map(centre)).size().max_position();
    holes.sort_by(|a, b| centre(a)[axis].total_cmp(&centre(b)[axis]));
    let (first, second) = holes.split_at_mut(holes.len() / 2);
    push_in_groups(groups, first);
    push_in_groups(groups, second);
}

/// Goes through the single contours of a list, and then through its groups.
#[derive(Clone)]
pub struct Iter<'a> {
    current: slice::Iter<'a, Contour>,
    groups: slice::Iter<'a, Contours>,
}

impl<'a> Iterator for Iter<'a> {
    type Item = &'a Contour;

    #[inline]
    fn next(&mut self) -> Option<&'a Contour> {
        self.nth(0)
    }

    #[inline]
    fn nth(&mut self, mut skipped: usize) -> Option<&'a Contour> {
        while skipped >= self.current.len() {
            skipped -= std::mem::take(&mut self.current).len();
            self.current = self.groups.next()?.single().iter();
        }
        self.current.nth(skipped)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.current.len(), None)
    }
}

impl Index<usize> for Contours {
    type Output = Contour;

    fn index(&self, index: usize) -> &Contour {
        // An index past the end fails as it does in a slice.
        self.iter().nth(index).unwrap_or_else(|| &self.single()[index])
    }
}

impl From<Vec<Contour>> for Contours {
    fn from(contours: Vec<Contour>) -> Self {
        Self::new(contours, Vec::new())
    }
}

impl PartialEq for Contours {
    fn eq(&self, other: &Self) -> bool {
        self.len() == other.len() && self.iter().eq(other)
    }
}

impl IntoIterator for Contours {
    type Item = Contour;
    type IntoIter = std::vec::IntoIter<Contour>;

    fn into_iter(mut self) -> Self::IntoIter {
        match self.0.as_mut().and_then(Arc::get_mut) {
            Some(list) if list.groups.is_empty() => std::mem::take(&mut list.single).into_iter(),
            _ => Vec::from_iter(self.iter().cloned()).into_iter(),
        }
    }
}

impl<'a> IntoIterator for &'a Contours {
    type Item = &'a Contour;
    type IntoIter = Iter<'a>;

    fn into_iter(self) -> Iter<'a> {
        self.iter()
    }
}
