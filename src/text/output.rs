//! Writing text and files without doing harm.

use std::io::{self, Write};
use std::path::Path;

/// The text on one line, with an apostrophe before whatever a spreadsheet would run as a formula.
/// That may follow a semicolon too, since many spreadsheets split there whatever the quotes say.
pub fn spreadsheet_text(text: &str) -> String {
    let guarded = |cell: &str| format!("{}{cell}", if is_formula(cell) { "'" } else { "" });
    one_line(text).split(';').map(guarded).collect::<Vec<_>>().join(";")
}

/// Takes out the apostrophes of [`spreadsheet_text`].
pub fn plain_text(text: &str) -> String {
    let cells = text.split(';');
    let plain =
        cells.map(|cell| cell.strip_prefix('\'').filter(|rest| is_formula(rest)).unwrap_or(cell));
    plain.collect::<Vec<_>>().join(";")
}

/// Looks past apostrophes, so that text which only seems guarded also comes back unchanged.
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
    // Made by hand because a temporary file is otherwise readable by its owner alone.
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

/// The text without the characters that would break a line, steer a terminal or turn the text
/// around it back to front.
pub fn one_line(text: &str) -> String {
    let is_direction = |c: char| matches!(c, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    let is_break = |c: char| c.is_control() || matches!(c, '\u{2028}' | '\u{2029}');
    text.replace(is_direction, "").replace(is_break, " ")
}
