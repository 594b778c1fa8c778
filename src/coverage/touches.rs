//! The stretches of wall that a cutter can touch.
//!
//! The centres along them are the boundary of Ā, the permissible places of Lemmas 1 and 2. A is an
//! open set, so a cutter that only touches a wall is allowed.

use std::ops::ControlFlow;

use super::site::{Obstacle, Path, Walls, Zone};
use super::spans::{self, Spans};
use crate::geometry::{Capsule, Point};

/// A place on a site.
#[derive(Clone, Copy, Debug)]
pub struct Mark {
    pub site: usize,
    pub v: f64,
}

impl Mark {
    pub fn contact(self, walls: &Walls) -> Point {
        walls.sites[self.site].path.point(self.v)
    }

    pub fn centre(self, walls: &Walls, radius: f64) -> Point {
        walls.sites[self.site].path.offset(radius).point(self.v)
    }
}

/// A stretch of one site along which the cutter can slide.
#[derive(Clone, Copy, Debug)]
pub struct Touch {
    pub site: usize,
    pub from: f64,
    pub to: f64,
}

impl Touch {
    pub fn start(&self) -> Mark {
        Mark { site: self.site, v: self.from }
    }

    pub fn end(&self) -> Mark {
        Mark { site: self.site, v: self.to }
    }
}

/// Touches that follow on without a break.
#[derive(Debug)]
pub struct Run {
    pub contour: usize,
    pub touches: Vec<Touch>,
    /// Whether it goes all the way round, and so has no ends.
    pub is_loop: bool,
}

impl Run {
    pub fn first(&self) -> &Touch {
        &self.touches[0]
    }

    /// Roughly how far along the run a mark is. A run may begin and end on one site, so it matters
    /// which end the mark is near.
    pub fn length_to(&self, walls: &Walls, mark: Mark, is_near_end: bool, radius: f64) -> f64 {
        let scale = |site: usize| {
            walls.sites[site].path.half.max(walls.sites[site].path.offset(radius).half)
        };
        let holds = |touch: &Touch| touch.site == mark.site;
        let place = if is_near_end {
            self.touches.iter().rposition(holds)
        } else {
            self.touches.iter().position(holds)
        }
        .unwrap_or(0);
        let before: f64 = self.touches[..place]
            .iter()
            .map(|touch| (touch.to - touch.from) * scale(touch.site))
            .sum();
        before + (mark.v - self.touches[place].from) * scale(mark.site)
    }

    pub fn last(&self) -> &Touch {
        &self.touches[self.touches.len() - 1]
    }
}

/// Every run, by contour and in order along each.
pub fn runs(walls: &Walls, radius: f64) -> Vec<Run> {
    let mut runs = Vec::new();
    if !walls.void.is_outside && walls.void.bounds.size().min_element() < 2.0 * radius {
        return runs;
    }
    let mut free = Vec::new();
    for (contour, (sites, length)) in walls.contours.iter().enumerate() {
        let first = runs.len();
        for site in sites.clone() {
            free_spans(walls, site, radius, &mut free);
            for touch in free.iter().map(|&(from, to)| Touch { site, from, to }) {
                match runs[first..]
                    .last_mut()
                    .filter(|run: &&mut Run| follows(walls, run.last(), &touch, 0.0, radius))
                {
                    Some(run) => run.touches.push(touch),
                    None => runs.push(Run { contour, touches: vec![touch], is_loop: false }),
                }
            }
        }
        if runs.len() > first
            && follows(walls, runs[runs.len() - 1].last(), runs[first].first(), *length, radius)
        {
            if let [start, .., end] = &mut runs[first..] {
                end.touches.append(&mut start.touches);
            }
            runs[first].is_loop = true;
        }
    }
    runs.retain(|run| {
        !run.touches.is_empty() && walls.void.contains(run.first().start().centre(walls, radius))
    });
    runs
}

/// Whether the break between two touches is too small to be a corner. `lap` is the contour's
/// length if the break holds the contour's start.
fn follows(walls: &Walls, earlier: &Touch, later: &Touch, lap: f64, radius: f64) -> bool {
    let along = |mark: Mark| {
        walls.sites[mark.site].before + walls.sites[mark.site].path.half * (mark.v + 1.0)
    };
    // A kink too slight to put either wall in the way of the other leaves this much of a step.
    let step = 4.0 * (radius * walls.noise).sqrt();
    // What a cutter leaves between contacts this close is far below a millionth of a mm².
    along(later.start()) + lap - along(earlier.end()) < 1e-3 * radius + step
        && earlier.end().centre(walls, radius).distance(later.start().centre(walls, radius)) < step
}

/// The parameters at which a cutter on the site is clear of every wall.
fn free_spans(walls: &Walls, number: usize, radius: f64, free: &mut Vec<(f64, f64)>) {
    let site = &walls.sites[number];
    let centres = site.path.offset(radius);
    free.clear();
    if centres.half <= 0.0 {
        return;
    }
    free.push((-1.0, 1.0));
    let reach = radius - walls.noise;
    let swept = |(from, to)| Capsule::around(&centres.between(from, to), radius + walls.noise);
    let _ = walls.void.tree().visit(swept((-1.0, 1.0)), site.element, &mut |element, query| {
        if element == site.element && site.path.half > 0.0 {
            return ControlFlow::Continue(());
        }
        // Where walls touch at a corner, only the first rolls the cutter around it.
        if site.path.half == 0.0
            && element < site.element
            && walls.obstacles[element].start == walls.obstacles[site.element].start
        {
            free.clear();
            return ControlFlow::Break(());
        }
        let before = (free[0].0, free[free.len() - 1].1);
        for blocked in
            blocked(&centres, Spans::new(before.0, before.1), &walls.obstacles[element], reach)
                .iter()
                .flatten()
        {
            blocked.as_slice().iter().for_each(|&span| spans::remove(free, span));
        }
        let (Some(first), Some(last)) = (free.first(), free.last()) else {
            return ControlFlow::Break(());
        };
        if (first.0, last.1) != before {
            *query = swept((first.0, last.1));
        }
        ControlFlow::Continue(())
    });
}

/// Where the centres come within `reach` of the obstacle's start, and of its side. Its end is the
/// start of the next.
fn blocked(centres: &Path, all: Spans, obstacle: &Obstacle, reach: f64) -> [Option<Spans>; 2] {
    let within = |spans: Spans, zone: Zone| spans.where_negative(centres.within(zone));
    let strip = [
        obstacle.path.left_of_offset(reach).map(Zone::complement),
        Some(obstacle.beside[0]),
        Some(obstacle.beside[1]),
        obstacle.path.left_of_offset(-reach),
    ];
    [
        within(all, Zone::disc(obstacle.start, reach)),
        strip.into_iter().flatten().try_fold(all, within),
    ]
}
