//! The colours of cutters, the same on screen and on paper.

/// Red, green and blue.
pub type Rgb = [u8; 3];

// Okabe and Ito's colours, which colour-blind people can tell apart.
pub const BLUE: Rgb = [0x00, 0x72, 0xB2];
pub const ORANGE: Rgb = [0xE6, 0x9F, 0x00];
pub const GREEN: Rgb = [0x00, 0x9E, 0x73];
pub const PINK: Rgb = [0xCC, 0x79, 0xA7];
pub const YELLOW: Rgb = [0xF0, 0xE4, 0x42];
pub const SKY: Rgb = [0x56, 0xB4, 0xE9];

/// Sky blue comes last, because the paler blue of a shallow floor looks like it.
const SERIES: [Rgb; 9] = [
    BLUE,
    ORANGE,
    GREEN,
    PINK,
    YELLOW,
    [0x88, 0x22, 0x55],
    [0x99, 0x99, 0x33],
    [0x66, 0x55, 0xCC],
    SKY,
];

/// The colour of rest material. A ring always marks it as well.
pub const REST: Rgb = [0xD5, 0x5E, 0x00];

/// The colour of a plan's tool by its index, or of any other series.
pub fn series(index: usize) -> Rgb {
    SERIES[index % SERIES.len()]
}

/// As CSS writes it.
pub fn hex([red, green, blue]: Rgb) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}
