//! A program as G-code, for back-plotting. Its axes are those of the DXF.

use std::fmt::Write;

use super::words;
use crate::batch::{Answer, BatchPart};
use crate::cutter::Cutter;
use crate::geometry::Point;
use crate::plan::{PlannedTool, Program};
use crate::text::format_number;
use crate::toolpath::{Motion, Move};

const CAUTION: [&str; 4] = [
    "For back-plotting and timing. Do not run this as it is.",
    "It knows nothing of clamps, tabs, or your machine's dialect.",
    "It has the end mills only: no drills, countersinks, chamfer mills or balls.",
    "Millimetres. Z0 is the top of the part; X and Y are those of the DXF.",
];

pub fn document(answer: &Answer, part: &BatchPart, title: &str, program: &Program) -> String {
    let mut text = comment(&format!("Part: {title}"));
    text.extend(CAUTION.map(comment));
    let sliced = &part.sliced.part;
    for &level in
        program.levels_without_paths.iter().filter(|&&level| sliced.feature(level).main == level)
    {
        text += &comment(&format!(
            "Not cut, for want of a path: {}",
            words::feature_name(sliced, level)
        ));
    }
    text += "G17 G21 G40 G90 G94\n";
    for (tool, moves) in &program.runs {
        let Some(first) = moves.first() else { continue };
        let PlannedTool { cutter, number, .. } = &answer.plan.tools[*tool];
        text += &comment(&format!("Tool: {} {}", size(cutter), cutter.name));
        let speed = answer.settings.rates(cutter).spindle_speed;
        let (start, height) = (first.path.start, length(-first.from_depth));
        text += &format!(
            "T{number} M6\nG43 H{number}\nS{speed:.0} M3\nG0 Z{height}\nG0 X{} Y{}\n",
            length(start.x),
            length(start.y)
        );
        let mut feed = 0.0;
        for one in moves {
            add_move(&mut text, one, &mut feed);
        }
        text += "M5\n";
    }
    text + "M2\n"
}

/// A back-plotter needs the corner of a bull nose as well as its diameter.
fn size(cutter: &Cutter) -> String {
    let (diameter, corner) = (length(cutter.diameter), cutter.tip().corner_radius);
    if corner > 0.0 { format!("D{diameter} R{}", length(corner)) } else { format!("D{diameter}") }
}

fn length(mm: f64) -> String {
    format_number(mm, 4)
}

/// Plain ASCII, with nothing that would end the comment or the program. Each begins with a word of
/// our own, since some controls obey comments that begin with theirs.
fn comment(text: &str) -> String {
    let plain = |c: char| match c {
        '(' => '[',
        ')' => ']',
        '%' => '_',
        ' '..='~' => c,
        _ => '?',
    };
    format!("({})\n", text.trim_end().chars().take(120).map(plain).collect::<String>())
}

fn add_move(text: &mut String, one: &Move, feed: &mut f64) {
    let rounded = |point: Point| (point * 1e4).round() / 1e4;
    let (start, end) = (rounded(one.path.start), rounded(one.path.end));
    // Rounding could turn a tiny arc into a whole circle, and controls refuse huge ones.
    let arc = one.path.circle().filter(|arc| one.path.sagitta() > 3e-4 && arc.radius > 0.005);
    let code = match arc {
        Some(_) if one.path.bulge > 0.0 => 3,
        Some(_) => 2,
        None => u8::from(one.motion != Motion::Rapid),
    };
    let mut words = Vec::new();
    if start != end {
        words.extend([('X', end.x), ('Y', end.y)]);
    }
    if one.to_depth != one.from_depth {
        words.push(('Z', -one.to_depth));
    }
    if words.is_empty() {
        return;
    }
    if let Some(arc) = arc {
        words.extend([('I', arc.centre.x - start.x), ('J', arc.centre.y - start.y)]);
    }
    if code > 0 && std::mem::replace(feed, one.feed) != one.feed {
        words.push(('F', ((one.feed * 10.0).round() / 10.0).max(0.1)));
    }
    // Writing to a string cannot fail.
    let _ = write!(text, "G{code}");
    for (letter, value) in words {
        let _ = write!(text, " {letter}{}", length(value));
    }
    text.push('\n');
}
