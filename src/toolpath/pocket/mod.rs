//! Pocket clearing: the roughing paths of the end mills, and their finish passes along the walls.
//!
//! A level is cleared along offset [`rings`] of its walls, which are trimmed to the [`rest`]
//! material. The stretches that remain are ordered and joined into one [`pass`], and [`roughing`]
//! repeats that pass at each stepdown. A cutter for deep, light cuts may clear it with [`constant_engagement`]
//! instead. The [`Planner`] does this for all levels of a part.

mod allowance;
mod circles;
mod clearing;
mod constant_engagement;
mod cusps;
mod finishing;
mod floor_corner;
mod geometry;
mod identical;
mod least_time;
mod level;
mod part_times;
mod pass;
mod planner;
mod precedence;
mod rest;
mod ring_order;
mod ring_piece;
mod rings;
mod roughing;
mod run;
mod schedule;
mod section;
mod slots;
mod spiral;
mod strategy;
mod task;
mod times;
mod void_offsets;
mod way_down;

pub use geometry::PathGeometry;
pub use part_times::{CavityTimes, PartTimes, WayDown, ZoneTimes};
pub use planner::Planner;
pub use task::{Task, ToolCoverage, Tooling, has_work};
