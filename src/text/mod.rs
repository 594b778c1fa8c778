//! Text input and output: encodings, units, typed numbers, and safe reading and writing of files.

mod encoding;
mod input;
mod lines;
mod number;
mod output;
mod spelling;
#[cfg(test)]
mod tests;
mod unit;
mod words;

pub use encoding::decode;
pub use input::{InputError, read_file, read_file_into, read_within};
pub use lines::line_at;
pub use number::{
    MIN_PLAUSIBLE_ACCELERATION, MIN_PLAUSIBLE_RPM, MIN_PLAUSIBLE_SPEED_OR_LIFE, is_inch_fraction,
    may_have_thousands_separator, parse_count, parse_feed, parse_length, parse_measure,
    parse_number, parse_ratio, parse_with_thousands, unambiguous_number,
};
pub use output::{
    counted, escape_for_spreadsheet, one_line, unescape_from_spreadsheet, write_atomically,
};
pub use spelling::{
    as_on_disk, composed, half_width, is_mac_metadata, is_same_name, path_identity, without_accents,
};
pub use unit::{Unit, format_gap, format_number};
pub use words::Words;
