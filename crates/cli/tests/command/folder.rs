//! A scratch folder in which to run the command.

use std::collections::BTreeMap;
use std::fs;
use std::path::PathBuf;
use std::process::Command;

use delone::geom::Points;
use serde_json::Value;
use tempfile::TempDir;

pub(crate) struct Folder(TempDir);

pub(crate) struct Run {
    pub(crate) status: i32,
    pub(crate) out: String,
    pub(crate) err: String,
}

impl Folder {
    pub(crate) fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    /// With the points in `in.csv`.
    pub(crate) fn with(points: &Points) -> Self {
        let folder = Self::new();
        delone::io::write_points(folder.path("in.csv"), points).unwrap();
        folder
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, text: &str) {
        fs::write(self.path(name), text).unwrap();
    }

    pub(crate) fn read(&self, name: &str) -> String {
        String::from_utf8_lossy(&fs::read(self.path(name)).unwrap()).into_owned()
    }

    /// Everything in the folder, at any depth. A folder has no content.
    pub(crate) fn contents(&self) -> BTreeMap<PathBuf, Option<Vec<u8>>> {
        let (mut found, mut folders) = (BTreeMap::new(), vec![self.0.path().to_owned()]);
        while let Some(folder) = folders.pop() {
            for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
                found.insert(path.strip_prefix(&self.0).unwrap().to_owned(), fs::read(&path).ok());
                folders.extend(path.is_dir().then_some(path));
            }
        }
        found
    }

    pub(crate) fn run(&self, line: &str) -> Run {
        self.output(Command::new(env!("CARGO_BIN_EXE_delone")).args(line.split(' ')))
    }

    /// Runs as if the disk were full once a file has so many blocks of 512 bytes.
    #[cfg(unix)]
    pub(crate) fn run_with_file_limit(&self, line: &str, blocks: usize) -> Run {
        let script = format!("trap '' XFSZ; ulimit -f {blocks}; exec \"$0\" {line}");
        self.output(Command::new("sh").args(["-c", &script, env!("CARGO_BIN_EXE_delone")]))
    }

    fn output(&self, command: &mut Command) -> Run {
        let output = command.current_dir(&self.0).output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Run { status: output.status.code().unwrap(), out: text(output.stdout), err: text(output.stderr) }
    }

    #[track_caller]
    pub(crate) fn json(&self, line: &str, status: i32) -> Value {
        let run = self.run(&format!("{line} --json"));
        assert_eq!(run.status, status, "{}", run.err);
        serde_json::from_str(&run.out).unwrap()
    }
}
