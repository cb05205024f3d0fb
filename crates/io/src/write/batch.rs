//! Several files that change together.
//!
//! Invariant: nothing that can be seen changes until every file has been written in full under a temporary name, and
//! if one of the renames then fails, those before it are undone.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use super::destination::{Destination, Sink, folder_of, stage, temporary_beside};
use crate::Cause;
use crate::error::{Fault, in_file};

#[derive(Debug, Default)]
pub(super) struct Batch {
    /// Files to go first, each with the name to keep it under, if any.
    retired: Vec<(PathBuf, Option<PathBuf>)>,
    /// Each file's name, the file that its links lead to, and its new content.
    staged: Vec<(PathBuf, PathBuf, TempPath)>,
}

/// What has been done so far. It is undone when this is dropped.
#[derive(Debug, Default)]
struct Journal {
    folders: Vec<PathBuf>,
    renames: Vec<[PathBuf; 2]>,
    /// The places of old files, and of new ones until they are renamed.
    temporaries: Vec<TempPath>,
}

impl Batch {
    /// Writes a file, whose folders need not exist yet.
    pub(super) fn add(
        &mut self,
        path: &Path,
        write: impl FnOnce(&mut Sink<'_>) -> io::Result<()>,
    ) -> Result<(), Fault> {
        about(path, || {
            let (target, permissions) = Destination::regular(path)?;
            let content = stage(first_missing(&target), permissions, write)?;
            self.staged.push((path.to_owned(), target, content.into_temp_path()));
            Ok(())
        })
    }

    pub(super) fn remove(&mut self, path: PathBuf) {
        self.retired.push((path, None));
    }

    pub(super) fn rename(&mut self, path: PathBuf, new_name: PathBuf) {
        self.retired.push((path, Some(new_name)));
    }

    /// Makes every change or none, and returns the files written.
    pub(super) fn commit(self) -> Result<Vec<PathBuf>, Fault> {
        let (mut journal, mut files) = (Journal::default(), Vec::new());
        for (path, new_name) in self.retired {
            about(&path, || match &new_name {
                Some(new_name) => journal.rename(&path, new_name),
                None => journal.set_aside(&path),
            })?;
        }
        for (path, target, content) in self.staged {
            about(&path, || journal.replace(&target, content))?;
            files.push(path);
        }
        journal.renames.clear();
        journal.folders.clear();
        Ok(files)
    }
}

/// Fails as [`Batch::add`] would, and leaves nothing behind.
pub(super) fn check(path: &Path) -> Result<(), Fault> {
    about(path, || temporary_beside(first_missing(&Destination::regular(path)?.0)).map(drop))
}

fn about(path: &Path, work: impl FnOnce() -> io::Result<()>) -> Result<(), Fault> {
    in_file(path, |_| Ok(work()?)).map_err(|error| Cause::InOtherFile(Box::new(error)).into())
}

/// The file, or the outermost of its folders that does not exist.
fn first_missing(path: &Path) -> &Path {
    path.ancestors().find(|part| folder_of(part).exists()).unwrap_or(path)
}

impl Journal {
    fn rename(&mut self, from: &Path, to: &Path) -> io::Result<()> {
        fs::rename(from, to)?;
        self.renames.push([from, to].map(Path::to_owned));
        Ok(())
    }

    fn set_aside(&mut self, path: &Path) -> io::Result<()> {
        let aside = temporary_beside(path)?.into_temp_path();
        self.rename(path, &aside)?;
        self.temporaries.push(aside);
        Ok(())
    }

    fn replace(&mut self, target: &Path, content: TempPath) -> io::Result<()> {
        while first_missing(target) != target {
            let folder = first_missing(target);
            fs::create_dir(folder)?;
            self.folders.push(folder.to_owned());
        }
        if target.is_file() {
            self.set_aside(target)?;
        }
        self.rename(&content, target)?;
        self.temporaries.push(content);
        Ok(())
    }
}

impl Drop for Journal {
    fn drop(&mut self) {
        let mut is_undone = true;
        for [from, to] in self.renames.iter().rev() {
            is_undone &= fs::rename(to, from).is_ok();
        }
        // An old file that cannot be put back is better left under its temporary name than lost.
        self.temporaries.iter_mut().for_each(|temporary| temporary.disable_cleanup(!is_undone));
        self.temporaries.clear();
        self.folders.iter().rev().for_each(|folder| _ = fs::remove_dir(folder));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rename_that_fails_undoes_the_others() {
        let folder = tempfile::tempdir().unwrap();
        let [old, stale, deep, blocked] = ["old", "stale", "a/b/new", "blocked"].map(|name| folder.path().join(name));
        let mut batch = Batch::default();
        [&old, &stale].into_iter().for_each(|path| fs::write(path, "before").unwrap());
        [&old, &deep, &blocked].into_iter().for_each(|path| batch.add(path, |sink| write!(sink, "after")).unwrap());
        batch.remove(stale.clone());
        fs::create_dir(&blocked).unwrap();

        assert!(batch.commit().unwrap_err().to_string().contains("blocked"));
        assert_eq!([old, stale].map(|path| fs::read_to_string(path).unwrap()), ["before"; 2]);
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 3);
    }
}
