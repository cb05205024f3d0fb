//! Reads bytes through a temporary file.

use delone_io::{Error, Note, ReadOptions};

pub(crate) fn with_file<T>(name: &str, bytes: impl AsRef<[u8]>, read: impl FnOnce(&std::path::Path) -> T) -> T {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(name);
    std::fs::write(&path, bytes).unwrap();
    read(&path)
}

pub(crate) fn read(name: &str, bytes: impl AsRef<[u8]>) -> Result<(Vec<Vec<f64>>, Vec<Note>), Error> {
    let (points, notes) = with_file(name, bytes, |path| ReadOptions::default().points(path))?;
    Ok((points.iter().map(<[f64]>::to_vec).collect(), notes))
}
