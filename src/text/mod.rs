mod encoding;
mod input;
mod number;
mod output;
#[cfg(test)]
mod tests;
mod unit;

pub use encoding::decode;
pub use input::{InputError, read_file, read_within};
pub use number::{parse_length, parse_measure, parse_number};
pub use output::{counted, one_line, plain_text, spreadsheet_text, write_atomically};
pub use unit::{Unit, format_number};
