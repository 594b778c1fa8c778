//! Finds the parts of the walls that a cutter can touch.
//!
//! The cutter's centres along them are the boundary of Ā, the allowed positions of Lemmas 1 and 2.
//! The forbidden set A is open, so a cutter that only touches a wall is allowed.

use std::sync::Arc;

use super::blocking::find_free_intervals;
use super::site::Walls;
use crate::geometry::Point;
use crate::part::{ContactSpan, Contacts, Touched};

/// A gap between two contacts is no corner if it is shorter than this many cutter radii. The area
/// left in such a gap is far below a millionth of a mm².
const MAX_GAP_RADII: f64 = 1e-3;
/// A kink that is too slight for either wall to block the other still makes the cutter's centre
/// jump, by up to this multiple of √(radius × rounding noise).
const KINK_JUMP_FACTOR: f64 = 4.0;

/// A point at which the cutter touches a site.
#[derive(Clone, Copy, Debug)]
pub struct Contact {
    pub site: usize,
    /// The parameter along the site.
    pub v: f64,
}

impl Contact {
    /// Returns the point on the wall.
    pub fn point(self, walls: &Walls) -> Point {
        walls.sites[self.site].arc.point(self.v)
    }

    /// Returns the centre of a cutter of this radius that touches there.
    pub fn centre(self, walls: &Walls, radius: f64) -> Point {
        walls.sites[self.site].arc.offset(radius).point(self.v)
    }

    /// Returns the approximate length of wall from the start of the contour, in mm.
    fn distance_along_contour(self, walls: &Walls) -> f64 {
        let site = &walls.sites[self.site];
        site.length_before + site.arc.half_length * (self.v + 1.0)
    }
}

impl ContactSpan {
    pub fn start(&self) -> Contact {
        Contact { site: self.site, v: self.from }
    }

    pub fn end(&self) -> Contact {
        Contact { site: self.site, v: self.to }
    }
}

/// Consecutive spans along which the cutter slides without leaving the wall.
#[derive(Debug)]
pub struct ContactRun {
    pub contour: usize,
    pub spans: Vec<ContactSpan>,
    /// Whether the run goes all the way round its contour, and so has no ends.
    pub is_loop: bool,
}

impl ContactRun {
    pub fn first(&self) -> &ContactSpan {
        &self.spans[0]
    }

    pub fn last(&self) -> &ContactSpan {
        &self.spans[self.spans.len() - 1]
    }

    /// Returns the approximate distance from the run's start to a contact, in mm. A run may begin
    /// and end on the same site, so `is_near_end` says which of the two is meant.
    pub fn length_to(
        &self,
        walls: &Walls,
        contact: Contact,
        is_near_end: bool,
        radius: f64,
    ) -> f64 {
        let index = if is_near_end {
            self.spans.iter().rposition(|span| span.site == contact.site)
        } else {
            self.spans.iter().position(|span| span.site == contact.site)
        };
        let index = index.unwrap_or(0);
        let before: f64 = (self.spans[..index].iter())
            .map(|span| (span.to - span.from) * walls.sites[span.site].arc.speed(radius))
            .sum();
        before + (contact.v - self.spans[index].from) * walls.sites[contact.site].arc.speed(radius)
    }
}

/// Finds the contacts of a cutter. Those of a `smaller` and a `larger` one save most of the work: at any point of the walls,
/// a cutter lies inside a larger one.
pub fn find_contacts(
    walls: &Walls,
    radius: f64,
    [smaller, larger]: [Option<&Arc<Contacts>>; 2],
) -> Arc<Contacts> {
    if let Some(same) = smaller.filter(|smaller| smaller.radius == radius) {
        return same.clone();
    }
    let may_fit = walls.void.is_outside || walls.void.bounds.size().min_element() >= 2.0 * radius;
    let (mut free, mut partial_spans) = (Vec::new(), Vec::new());
    let sites = (0..walls.sites.len()).map(|site| {
        // A contact that is a single point may pass to a neighbour through rounding.
        let around = site.saturating_sub(1)..walls.sites.len().min(site + 2);
        let is_blocked = |smaller: &Arc<Contacts>| {
            smaller.sites[around].iter().all(|&touched| touched == Touched::Nowhere)
        };
        if !may_fit || smaller.is_some_and(is_blocked) {
            return Touched::Nowhere;
        }
        if larger.is_some_and(|larger| larger.sites[site] == Touched::Wholly) {
            return Touched::Wholly;
        }
        find_free_intervals(walls, site, radius, &mut free);
        match free[..] {
            [] => Touched::Nowhere,
            [(-1.0, 1.0)] => Touched::Wholly,
            _ => {
                partial_spans.extend(free.iter().map(|&(from, to)| ContactSpan { site, from, to }));
                Touched::Partly
            }
        }
    });
    Arc::new(Contacts { radius, sites: sites.collect(), partial_spans: partial_spans[..].into() })
}

/// Returns every run of a cutter's contacts, sorted by contour and then along the contour.
pub fn find_runs(walls: &Walls, contacts: &Contacts) -> Vec<ContactRun> {
    let (radius, mut partial_spans) = (contacts.radius, contacts.partial_spans.iter().peekable());
    let mut runs: Vec<ContactRun> = Vec::new();
    for (contour, wall) in walls.contours.iter().enumerate() {
        let first = runs.len();
        for site in wall.sites.clone() {
            let mut whole = (contacts.sites[site] == Touched::Wholly).then_some(ContactSpan {
                site,
                from: -1.0,
                to: 1.0,
            });
            while let Some(span) =
                whole.take().or_else(|| partial_spans.next_if(|span| span.site == site).copied())
            {
                match runs[first..].last_mut() {
                    Some(run) if is_continuous(walls, run.last(), &span, 0.0, radius) => {
                        run.spans.push(span);
                    }
                    _ => runs.push(ContactRun { contour, spans: vec![span], is_loop: false }),
                }
            }
        }
        if let Some(last) = runs[first..].last()
            && is_continuous(walls, last.last(), runs[first].first(), wall.length, radius)
        {
            // The last run continues across the contour's start. If the first is another run, it is
            // emptied here and dropped below.
            if let [start, .., end] = &mut runs[first..] {
                end.spans.append(&mut start.spans);
            }
            runs[first].is_loop = true;
        }
    }
    runs.retain(|run| {
        !run.spans.is_empty() && walls.void.contains(run.first().start().centre(walls, radius))
    });
    runs
}

/// Whether the gap between two spans is too small to be a corner. `wrap` is the contour's length if
/// the gap includes the contour's start, and otherwise 0.
fn is_continuous(
    walls: &Walls,
    earlier: &ContactSpan,
    later: &ContactSpan,
    wrap: f64,
    radius: f64,
) -> bool {
    let end = earlier.end();
    let start = later.start();
    let max_jump = KINK_JUMP_FACTOR * (radius * walls.noise).sqrt();
    let gap = start.distance_along_contour(walls) + wrap - end.distance_along_contour(walls);
    gap < MAX_GAP_RADII * radius + max_jump
        && end.centre(walls, radius).distance(start.centre(walls, radius)) < max_jump
}
