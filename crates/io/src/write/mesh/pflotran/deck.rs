//! The `REGION` cards that name the files beside a grid, and the record of which files those are.
//!
//! Invariant: no file of an earlier export to the same grid keeps its name, and a file is destroyed only if that export
//! wrote it and it has not changed since. Any other that is in the way is renamed.

use std::ffi::OsString;
use std::fmt::Write as _;
use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use crate::error::Fault;
use crate::write::Written;
use crate::write::batch::Batch;
use crate::write::destination::Sink;

/// What stands before the checksum of a file. The last such line has that of the text above it.
const MARK: &str = "# checksum ";

#[derive(Debug)]
pub(super) struct Deck<'a> {
    grid: &'a Path,
    cards: String,
    files: Vec<PathBuf>,
    record: String,
}

pub(super) fn path_beside(grid: &Path) -> PathBuf {
    companion(grid, "regions.in")
}

fn companion(grid: &Path, ending: &str) -> PathBuf {
    let mut name = grid.file_stem().map(OsString::from).unwrap_or_default();
    name.push(format!("-{ending}"));
    grid.with_file_name(name)
}

/// Fowler, Noll and Vo's hash FNV-1a.
fn checksum(bytes: &[u8]) -> String {
    let step = |hash: u64, &byte: &u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    format!("{:016x}", bytes.iter().fold(0xcbf2_9ce4_8422_2325, step))
}

impl<'a> Deck<'a> {
    pub(super) fn beside(grid: &'a Path) -> Self {
        Self { grid, cards: String::new(), files: Vec::new(), record: String::new() }
    }

    /// Adds the file of one region, which is small beside the grid and so is made in memory.
    pub(super) fn add(
        &mut self,
        batch: &mut Batch,
        name: &str,
        extension: &str,
        write: impl FnOnce(&mut Sink<'_>) -> io::Result<()>,
    ) -> Result<(), Fault> {
        let (ending, mut bytes) = (format!("{name}.{extension}"), Vec::new());
        let path = companion(self.grid, &ending);
        write(&mut bytes)?;
        batch.add(&path, |sink| sink.write_all(&bytes))?;
        _ = writeln!(self.cards, "REGION {name}\n  FILE {}\nEND\n", path.file_name().unwrap_or_default().display());
        _ = writeln!(self.record, "{MARK}{} {ending}", checksum(&bytes));
        self.files.push(path);
        Ok(())
    }

    /// Adds the cards, and clears away what an earlier export left.
    pub(super) fn finish(mut self, batch: &mut Batch, written: &mut Written) -> Result<(), Fault> {
        let path = path_beside(self.grid);
        let text =
            format!("{}# By these, the next export knows which files it may replace.\n{}", self.cards, self.record);
        batch.add(&path, |sink| writeln!(sink, "{text}{MARK}{}", checksum(text.as_bytes())))?;
        self.files.push(path);

        let mut old: FxHashMap<PathBuf, bool> = earlier_files(self.grid).into_iter().collect();
        let mut in_the_way = Vec::new();
        for path in self.files {
            if old.remove(&path) != Some(true) && path.is_file() {
                in_the_way.push(path);
            }
        }
        let mut stale: Vec<(PathBuf, bool)> = old.into_iter().collect();
        stale.sort_unstable();
        for (path, is_unchanged) in stale {
            if is_unchanged {
                written.removed.push(path.clone());
                batch.remove(path);
            } else {
                in_the_way.push(path);
            }
        }
        for path in in_the_way {
            let free = |name: &PathBuf| name.symlink_metadata().is_err();
            let kept = (1u64..).map(|number| path.with_added_extension(format!("{number}.bak"))).find(free);
            let kept = kept.expect("a folder holds fewer files than there are numbers");
            written.set_aside.push(kept.clone());
            // A link stays, since the new file is written through it.
            batch.rename(if path.is_symlink() { path.canonicalize()? } else { path }, kept);
        }
        Ok(())
    }
}

/// The files of an earlier export that are still there, and whether each is as it was written.
fn earlier_files(grid: &Path) -> Vec<(PathBuf, bool)> {
    let path = path_beside(grid);
    let Ok(bytes) = fs::read(&path) else { return Vec::new() };
    let text = String::from_utf8_lossy(&bytes);
    let is_unchanged = text.rsplit_once(MARK).is_some_and(|(above, sum)| checksum(above.as_bytes()) == sum.trim_end());
    let listed = text.lines().filter_map(|line| {
        let (sum, ending) = line.strip_prefix(MARK)?.split_once(' ')?;
        let file = Some(companion(grid, ending)).filter(|file| file.parent() == path.parent() && file.is_file())?;
        let is_unchanged = fs::read(&file).is_ok_and(|bytes| checksum(&bytes) == sum);
        Some((file, is_unchanged))
    });
    listed.chain([(path.clone(), is_unchanged)]).collect()
}
