//! Mends what exporters get wrong: scattered vertices, wrong face orientations, and simple surfaces
//! written in a general form.

mod orientation;
mod simplify;
mod vertices;
