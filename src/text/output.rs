//! Escapes untrusted text for terminals and spreadsheets, and writes files atomically.

use std::io::{self, Write};
use std::path::Path;

/// Puts the text on one line, with an apostrophe before whatever a spreadsheet would run as a formula.
/// Text after a semicolon is escaped too, since many spreadsheets split there even within quotes.
pub fn escape_for_spreadsheet(text: &str) -> String {
    one_line(text).split(';').map(escape_formula).collect::<Vec<_>>().join(";")
}

fn escape_formula(cell: &str) -> String {
    format!("{}{cell}", if is_formula(cell) { "'" } else { "" })
}

/// Removes the apostrophes that [`escape_for_spreadsheet`] adds.
pub fn unescape_from_spreadsheet(text: &str) -> String {
    let cells = text.split(';');
    let plain =
        cells.map(|cell| cell.strip_prefix('\'').filter(|rest| is_formula(rest)).unwrap_or(cell));
    plain.collect::<Vec<_>>().join(";")
}

/// Whether a spreadsheet could run the text as a formula. Leading apostrophes are skipped, so that
/// text which already has one also survives escaping and unescaping.
fn is_formula(text: &str) -> bool {
    let text = text.trim_start_matches(|c: char| c == '\'' || c == '"' || c.is_whitespace());
    text.starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠'])
}

/// Replaces the file in one step, so that a crash or a full disk leaves the old content whole.
///
/// An existing file keeps its permissions, and a link is followed. A device or pipe is written directly.
pub fn write_atomically(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let old = std::fs::metadata(path).ok();
    match &old {
        Some(old) if !old.is_file() => return std::fs::write(path, bytes),
        Some(old) if old.permissions().readonly() => {
            return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"));
        }
        _ => {}
    }
    let path = std::fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
    // Created explicitly, because by default a temporary file is readable only by its owner.
    let mut file = tempfile::Builder::new()
        .make_in(folder.unwrap_or(Path::new(".")), |path| std::fs::File::create_new(path))?;
    if let Some(old) = old {
        file.as_file().set_permissions(old.permissions())?;
    }
    file.write_all(bytes)?;
    file.as_file().sync_all()?;
    file.persist(path)?;
    Ok(())
}

/// A count with its noun: `1 chamfer`, `3 chamfers`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Replaces line breaks and control characters, which could steer a terminal, by spaces. Removes
/// the bidirectional controls, which could reverse the surrounding text.
pub fn one_line(text: &str) -> String {
    let kept = text.chars().filter(|&c| !is_bidi_control(c));
    kept.map(|c| if is_break_or_control(c) { ' ' } else { c }).collect()
}

fn is_bidi_control(c: char) -> bool {
    matches!(c, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

fn is_break_or_control(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}' | '\u{2029}')
}
