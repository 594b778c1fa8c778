//! The paths of parts, as a job file holds them: from the job's own folder.

use std::io;
use std::path::{Component, Path, PathBuf};

/// With links resolved, so that `..` in a part's path means what it says.
pub fn folder_of(file: &Path) -> io::Result<PathBuf> {
    let file = file.canonicalize().or_else(|_| std::path::absolute(file))?;
    file.parent().unwrap_or(&file).canonicalize()
}

/// A part's path as the file holds it: from the job's folder, with forward slashes.
pub fn relative(part: &Path, folder: &Path) -> io::Result<String> {
    let resolved = |name| Some(part.parent()?.join(".").canonicalize().ok()?.join(name));
    let part = part.file_name().and_then(resolved).map_or_else(|| std::path::absolute(part), Ok)?;
    let path = pathdiff::diff_paths(&part, folder).unwrap_or(part);
    let text = path.to_str().ok_or_else(|| {
        io::Error::other(format!("the path {} is not valid text", path.display()))
    })?;
    Ok(text.replace(std::path::MAIN_SEPARATOR, "/"))
}

/// The other way round.
pub fn resolved(path: &str, folder: &Path) -> PathBuf {
    let mut components = Path::new(path).components().peekable();
    let mut base = folder.to_owned();
    while components.next_if_eq(&Component::ParentDir).is_some() {
        base.pop();
    }
    base.join(components.collect::<PathBuf>())
}
