//! Cutting data for the materials that parts are made of.

/// Cutting data for one material.
#[derive(Clone, Debug, PartialEq)]
pub struct Material {
    /// Its name for people.
    pub name: String,
    /// Surface speed, in m/min.
    pub speed: f64,
    /// Chip load as a fraction of the diameter.
    pub chip_load_ratio: f64,
    /// Flutes of a cutter that does not state its own.
    pub flutes: u32,
}

impl Material {
    /// Starting values for uncoated carbide. The first is the default.
    pub fn presets() -> [Self; 4] {
        [
            ("Aluminium", 270.0, 0.008, 3),
            ("Mild steel", 70.0, 0.006, 4),
            ("Stainless steel", 45.0, 0.003, 4),
            ("Plastic", 120.0, 0.012, 2),
        ]
        .map(|(name, speed, chip_load_ratio, flutes)| Self {
            name: name.to_owned(),
            speed,
            chip_load_ratio,
            flutes,
        })
    }
}
