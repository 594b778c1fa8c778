//! Text input and output: encodings, units, typed numbers, and safe reading and writing of files.

mod encoding;
mod input;
mod number;
mod output;
#[cfg(test)]
mod tests;
mod unit;

pub use encoding::decode;
pub use input::{InputError, read_file, read_within};
pub use number::{
    LEAST_ACCELERATION, LEAST_RPM, LEAST_SPEED_OR_LIFE, is_fraction, may_be_thousands, parse_count,
    parse_feed, parse_large, parse_length, parse_measure, parse_number, parse_share,
};
pub use output::{counted, one_line, plain_text, spreadsheet_text, write_atomically};
pub use unit::{Unit, format_number};
