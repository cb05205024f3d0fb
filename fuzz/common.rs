//! What the targets share.
#![allow(dead_code, reason = "each target uses a part")]

use std::path::PathBuf;
use std::sync::LazyLock;

use delone::geom::Points;
use tempfile::TempDir;

/// Coverage is counted without locks, so everything runs on the fuzzer's own thread.
pub fn use_one_thread() {
    rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global().unwrap();
}

/// A scratch file with this content.
pub fn file(name: &str, bytes: &[u8]) -> PathBuf {
    static FOLDER: LazyLock<TempDir> = LazyLock::new(|| TempDir::new().unwrap());
    let path = FOLDER.path().join(name);
    std::fs::write(&path, bytes).unwrap();
    path
}

/// Up to `most` points on a grid with this many lines and this step. Small integers provoke ties, and tenths near-ties.
pub fn grid_points(bytes: &[u8], dimension: usize, (lines, step): (u8, f64), most: usize) -> Points<'static> {
    let rows = bytes.chunks_exact(dimension).take(most);
    Points::from_vec(rows.flatten().map(|byte| f64::from(byte % lines) * step).collect(), dimension).unwrap()
}

pub fn step(choice: u8) -> f64 {
    [1.0, 0.1, 1e-150, 3e120][usize::from(choice % 4)]
}
