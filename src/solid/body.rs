//! A solid as a part: its name, its number of instances and its placement.

use std::sync::Arc;

use super::{Frame, Solid};

/// One solid of a file.
#[derive(Debug)]
pub struct Body {
    /// The name, which is unique within the file.
    pub name: String,
    /// How many times the assembly uses the body.
    pub instances: u32,
    /// The solid's coordinate frame, in the file's coordinates.
    pub placement: Frame,
    /// The faces and edges.
    pub solid: Solid,
    /// Notes on what the reader assumed or skipped in this body.
    pub notes: Vec<String>,
    /// Sentences on the contents of the file that are not planned. All bodies of a file share them.
    pub file_notes: Arc<[String]>,
    /// Whether the body is hidden or in no product, and so is planned only if a job names it.
    pub is_excluded_by_default: bool,
    /// The name of the CAD model that the body comes from. Separate shells and mirror images of one
    /// model are separate bodies, and share this name.
    pub model: String,
    /// The fraction of that model's instances that are this body, from 0 to 1.
    pub fraction_of_model: f64,
}
