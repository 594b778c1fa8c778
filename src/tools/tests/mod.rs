mod formats;
mod sheets;

use super::{ImportError, Library, import};
use crate::text::Unit;

fn import_bytes(
    name: &str,
    bytes: impl AsRef<[u8]>,
    unit: Option<Unit>,
) -> Result<Library, ImportError> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(name);
    std::fs::write(&path, bytes).unwrap();
    import(&path, unit)
}

fn diameters(library: &Library) -> Vec<f64> {
    library.cutters.iter().map(|cutter| cutter.diameter).collect()
}
