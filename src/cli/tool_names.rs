//! The tools that a flag names by tool number or by diameter.

use super::Failure;
use crate::batch::Answer;
use crate::cutter::Cutter;
use crate::geometry::tolerance::FIT;
use crate::plan::Candidate;
use crate::text::{Unit, parse_length};

/// The tool number in a name such as `T4`.
pub fn tool_number(name: &str) -> Option<u32> {
    name.trim().strip_prefix(['T', 't'])?.parse().ok()
}

/// Whether a name is a tool's number or its diameter.
pub fn is_name_of(name: &str, tool: &Cutter) -> bool {
    match tool_number(name) {
        Some(number) => tool.number == Some(number),
        None => parse_length(name, Unit::Millimetre)
            .is_ok_and(|size| (tool.diameter - size).abs() < FIT),
    }
}

/// The tools that `--why` asks about, of any kind. A tool number is the one in the tool list, or else
/// the one that the plan has given.
pub fn candidates<'a>(answer: &'a Answer, names: &[String]) -> Result<Vec<&'a Candidate>, Failure> {
    let mut asked = Vec::new();
    for name in names {
        let in_plan = answer.plan.tools.iter().find(|tool| Some(tool.number) == tool_number(name));
        let is_named = |tool: &&Candidate| {
            name.trim().eq_ignore_ascii_case("all")
                || is_name_of(name, &tool.cutter)
                || in_plan.is_some_and(|planned| planned.is(tool))
        };
        let mut named: Vec<_> = answer.candidates().iter().filter(is_named).collect();
        if named.is_empty() {
            return Err(Failure::Usage(format!("--why: the list has no tool {name}")));
        }
        named.retain(|tool| !asked.contains(tool));
        asked.extend(named);
    }
    Ok(asked)
}
