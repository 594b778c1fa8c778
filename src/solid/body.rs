//! A solid as a part: its name, its count and its place.

use std::sync::Arc;

use super::{Frame, Solid};

/// One solid of a file.
#[derive(Debug)]
pub struct Body {
    /// Its name, unlike that of any other body in the file.
    pub name: String,
    /// How often the assembly uses it.
    pub instances: u32,
    /// Where the solid's own axes stand in the file's.
    pub placement: Frame,
    /// Its faces and edges.
    pub solid: Solid,
    /// What was assumed or passed over in reading it.
    pub notes: Vec<String>,
    /// What its file holds that is not planned, as sentences. They are the same for all its bodies.
    pub file_notes: Arc<[String]>,
    /// Whether it is hidden or in no product, and so is planned only if a job names it.
    pub is_set_aside: bool,
    /// The name that it would have if the shells and mirror images of its model were one body.
    pub model: String,
    /// Its share of that model's instances.
    pub share_of_model: f64,
}
