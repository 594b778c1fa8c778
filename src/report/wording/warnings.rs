//! The warnings that go with a plan wherever it is shown.

use super::{tool_list, words};
use crate::batch::Answer;
use crate::text::Unit;

pub fn all(answer: &Answer, unit: Unit) -> Vec<String> {
    words::low_share_warning(answer)
        .into_iter()
        .chain(words::without_paths(answer))
        .chain(tool_list::missing(answer, unit))
        .chain(answer.warnings(unit))
        .collect()
}
