//! Where output goes.
//!
//! Invariant: a regular file is replaced whole or not at all. It is written under a temporary name in its own folder
//! and then renamed. Devices and pipes cannot be replaced, and are written in place.

use std::fs::{self, File, Permissions};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};

use tempfile::{Builder, NamedTempFile};

use crate::Error;
use crate::error::in_file;

pub(super) type Sink<'a> = dyn Write + Send + 'a;

#[derive(Debug)]
pub(super) enum Destination {
    /// A regular file with its symbolic links followed, and its permissions if it exists.
    File(PathBuf, Option<Permissions>),
    /// Opening this again by name would give it a second position, and what is printed later would overwrite ours.
    StandardOutput,
    Stream,
}

/// Fails if a writer would not be able to create or replace this file. It leaves nothing behind and changes nothing,
/// so it can be called before a long computation.
///
/// ```
/// # let folder = tempfile::tempdir()?;
/// assert!(delone_io::check_writable(folder.path().join("out.vtu")).is_ok());
/// assert!(delone_io::check_writable(folder.path().join("no such folder/out.vtu")).is_err());
/// # Ok::<(), std::io::Error>(())
/// ```
pub fn check_writable(path: impl AsRef<Path>) -> Result<(), Error> {
    in_file(path, |path| {
        // A pipe is not tried: opening it waits for a reader, and closing it tells that reader that we have finished.
        if let Destination::File(target, _) = Destination::of(path)? {
            temporary_beside(&target)?;
        }
        Ok(())
    })
}

pub(super) fn write_file(path: &Path, write: impl FnOnce(&mut Sink<'_>) -> io::Result<()>) -> io::Result<()> {
    match Destination::of(path)? {
        Destination::StandardOutput => fill(&mut io::stdout(), write),
        Destination::Stream => fill(&mut File::options().append(true).open(path)?, write),
        Destination::File(target, permissions) => Ok(stage(&target, permissions, write)?.persist(target).map(drop)?),
    }
}

/// Writes a temporary file in the folder of `target`.
pub(super) fn stage(
    target: &Path,
    permissions: Option<Permissions>,
    write: impl FnOnce(&mut Sink<'_>) -> io::Result<()>,
) -> io::Result<NamedTempFile> {
    let mut temporary = temporary_beside(target)?;
    if let Some(permissions) = permissions {
        // Some file systems have no permissions to set, and the file is as good without.
        temporary.as_file().set_permissions(permissions).ok();
    }
    fill(temporary.as_file_mut(), write)?;
    Ok(temporary)
}

fn fill(sink: &mut Sink<'_>, write: impl FnOnce(&mut Sink<'_>) -> io::Result<()>) -> io::Result<()> {
    let mut buffered = BufWriter::with_capacity(1 << 16, sink);
    write(&mut buffered)?;
    buffered.flush()
}

impl Destination {
    /// The parts of [`Self::File`], for one file of several.
    pub(super) fn regular(path: &Path) -> io::Result<(PathBuf, Option<Permissions>)> {
        match Self::of(path)? {
            Self::File(target, permissions) => Ok((target, permissions)),
            _ => Err(io::Error::other("a format of several files cannot go to a pipe or a device")),
        }
    }

    fn of(path: &Path) -> io::Result<Self> {
        let existing = match fs::metadata(path) {
            Ok(about) => Some(about),
            Err(error) if error.kind() == ErrorKind::NotFound => None,
            Err(error) => return Err(error),
        };
        let has_name = path.file_name().is_some() && !path.to_string_lossy().ends_with(std::path::is_separator);
        if !has_name || existing.as_ref().is_some_and(fs::Metadata::is_dir) {
            return Err(io::Error::new(ErrorKind::IsADirectory, "this names a folder, not a file"));
        }
        // The links end, or asking for the metadata would have failed.
        let mut target = path.to_owned();
        loop {
            if ["/dev/stdout", "/dev/fd/1", "/proc/self/fd/1"].iter().any(|name| target == Path::new(name)) {
                return Ok(Self::StandardOutput);
            }
            if existing.is_some() && (target.starts_with("/dev/fd") || target.starts_with("/proc")) {
                return Ok(Self::Stream);
            }
            let Ok(link) = fs::read_link(&target) else { break };
            target = folder_of(&target).join(link);
        }
        match existing {
            Some(about) if !about.is_file() => Ok(Self::Stream),
            Some(about) => {
                // A rename would replace a read-only file without asking.
                File::options().write(true).open(&target)?;
                Ok(Self::File(target, Some(about.permissions())))
            }
            None => Ok(Self::File(target, None)),
        }
    }
}

pub(super) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// A new file with the permissions that any new file gets. It is removed when dropped.
pub(super) fn temporary_beside(target: &Path) -> io::Result<NamedTempFile> {
    let folder = folder_of(target);
    let made = Builder::new().prefix(".delone-").suffix(".tmp").make_in(folder, |name| File::create_new(name));
    made.map_err(|error| {
        io::Error::new(error.kind(), format!("cannot create a file in the folder {}: {error}", folder.display()))
    })
}
