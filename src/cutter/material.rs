//! Cutting data for the materials that parts are made of.

/// Cutting data for one material.
#[derive(Clone, Debug, PartialEq)]
pub struct Material {
    /// The name that is shown to the planner.
    pub name: String,
    /// Surface speed, in m/min.
    pub surface_speed: f64,
    /// Chip load as a fraction of the diameter.
    pub chip_load_ratio: f64,
    /// The number of flutes that is assumed for a cutter that states none.
    pub flutes: u32,
}

impl Material {
    /// Starting values for uncoated carbide. The first is the default.
    pub fn presets() -> [Self; 4] {
        [
            Self::new("Aluminium", 270.0, 0.008, 3),
            Self::new("Mild steel", 70.0, 0.006, 4),
            Self::new("Stainless steel", 45.0, 0.003, 4),
            Self::new("Plastic", 120.0, 0.012, 2),
        ]
    }

    fn new(name: &str, speed: f64, chip_load_ratio: f64, flutes: u32) -> Self {
        Self { name: name.to_owned(), surface_speed: speed, chip_load_ratio, flutes }
    }
}
