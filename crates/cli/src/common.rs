//! The options that every command takes.

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use delone::geom::Control;
use delone::io::{self, Columns, Format, ReadOptions};

use crate::failure::Failure;

#[derive(Debug, Args)]
#[command(next_help_heading = "Common options")]
pub(crate) struct Common {
    /// Write the result here, or to standard output for -; without it, only the summary is printed
    #[arg(short, long, global = true, value_name = "FILE")]
    pub(crate) output: Option<PathBuf>,

    /// The output's format, if not that of its name: simplices, off, ply, obj, vtu, svg, pflotran, tough2 or openfoam
    #[arg(long, global = true, value_name = "NAME")]
    pub(crate) format: Option<Format>,

    /// Print the report as one JSON object
    #[arg(long, global = true)]
    pub(crate) json: bool,

    /// The number of threads, which never changes the result [default: all cores]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub(crate) threads: Option<u16>,

    /// The seed of all random choices
    #[arg(long, global = true, value_name = "N", default_value_t = 0)]
    pub(crate) seed: u64,

    /// Print no progress and no summary, only warnings and faults
    #[arg(short, long, global = true)]
    pub(crate) quiet: bool,

    /// The columns that hold the coordinates, by name or counted from 1: x,y,z or 2-4
    #[arg(long, global = true, value_name = "LIST", help_heading = READING)]
    columns: Option<Columns>,

    /// The decimal mark of tables [default: told from the numbers]
    #[arg(long, global = true, value_name = "MARK", value_enum, help_heading = READING)]
    decimal: Option<Decimal>,

    /// The number of lines above the first row [default: titles and headers are told from rows]
    #[arg(long, global = true, value_name = "N", help_heading = READING)]
    skip: Option<usize>,
}

const READING: &str = "Reading (a file may be packed by gzip, or - for standard input)";

#[derive(Debug, Clone, Copy, ValueEnum)]
enum Decimal {
    Point,
    Comma,
}

impl Common {
    /// How to read the files of points.
    pub(crate) fn reading(&self, control: &Control) -> ReadOptions {
        let mut options = self.reading_lists().with_control(control.clone());
        if let Some(columns) = &self.columns {
            options = options.with_columns(columns.clone());
        }
        self.skip.into_iter().fold(options, ReadOptions::with_skipped_lines)
    }

    /// The same, as it would be typed again.
    pub(crate) fn reading_flags(&self) -> String {
        let mark = self.decimal.and_then(|mark| mark.to_possible_value()).map(|mark| mark.get_name().to_owned());
        let flags = [
            ("columns", self.columns.as_ref().map(Columns::to_string)),
            ("decimal", mark),
            ("skip", self.skip.map(|lines| lines.to_string())),
        ];
        flags.into_iter().filter_map(|(flag, value)| Some(format!(" --{flag} {}", quoted(&value?)))).collect()
    }

    /// How to read the files that go with them, such as weights.
    pub(crate) fn reading_lists(&self) -> ReadOptions {
        match self.decimal {
            Some(Decimal::Point) => ReadOptions::default().with_decimal_point(),
            Some(Decimal::Comma) => ReadOptions::default().with_decimal_comma(),
            None => ReadOptions::default(),
        }
    }

    fn output(&self) -> Result<Option<&Path>, Failure> {
        if self.output.is_none() && self.format.is_some() {
            return Err(Failure::Usage("--format needs a file to write: add -o FILE".into()));
        }
        if self.json && self.writes_to_standard_output() {
            return Err(Failure::Usage("--json takes standard output for itself: give -o a file".into()));
        }
        Ok(self.output.as_deref())
    }

    /// The output and its format, if there is one. Whether it can be written depends on the format.
    pub(crate) fn formatted_output(&self) -> Result<Option<(&Path, Format)>, Failure> {
        let by_name =
            |path| Format::from_path(path).map_err(|error| Failure::Usage(format!("{error}; or give --format")));
        self.output()?.map(|path| Ok((path, self.format.map_or_else(|| by_name(path), Ok)?))).transpose()
    }

    /// The output file, if there is one, checked before any work is done.
    pub(crate) fn destination(&self, inputs: &[&Path]) -> Result<Option<&Path>, Failure> {
        self.output()?.map(|path| check_destination(path, inputs).map(|()| path)).transpose()
    }

    /// As [`destination`](Self::destination), with the format to write simplices in.
    pub(crate) fn formatted_destination(&self, inputs: &[&Path]) -> Result<Option<(&Path, Format)>, Failure> {
        let output = self.formatted_output()?;
        if let Some((_, format @ (Format::Pflotran | Format::Tough2 | Format::OpenFoam))) = output {
            return Err(Failure::Usage(format!("the {format} format holds Voronoi cells, which `delone mesh` makes")));
        }
        self.destination(inputs).map(|_| output)
    }

    /// As [`destination`](Self::destination), for a command that writes `only` one kind of text.
    pub(crate) fn text_destination(&self, only: &str, inputs: &[&Path]) -> Result<Option<&Path>, Failure> {
        let misleads =
            |path: &PathBuf| Format::from_path(path).is_ok() || path.extension().is_some_and(|end| end == "npy");
        if self.format.is_some() || self.output.as_ref().is_some_and(misleads) {
            return Err(Failure::Usage(format!("{only}, in no other format: try -o result.txt")));
        }
        self.destination(inputs)
    }

    pub(crate) fn writes_to_standard_output(&self) -> bool {
        self.output.as_deref().is_some_and(is_standard_output)
    }
}

/// A word as a shell takes it for text.
pub(crate) fn quoted(word: &str) -> String {
    let is_plain = word.chars().all(|c| c.is_alphanumeric() || "/._-,".contains(c));
    if is_plain { word.to_owned() } else { format!("'{}'", word.replace('\'', "'\\''")) }
}

pub(crate) fn is_standard_output(path: &Path) -> bool {
    path == Path::new("/dev/stdout") || path == Path::new("/dev/fd/1")
}

/// Fails if `path` cannot be written, or if writing it would replace one of `others`.
pub(crate) fn check_destination(path: &Path, others: &[&Path]) -> Result<(), Failure> {
    check_distinct(path, others)?;
    Ok(io::check_writable(path)?)
}

/// Fails if writing `path` would replace one of `others`.
pub(crate) fn check_distinct(path: &Path, others: &[&Path]) -> Result<(), Failure> {
    let resolved = |path: &Path| {
        // The shell may have opened a file as standard input.
        let path = if path == Path::new("-") { Path::new("/dev/stdin") } else { path };
        path.canonicalize().or_else(|_| std::path::absolute(path)).ok()
    };
    let is_device = path.metadata().is_ok_and(|metadata| !metadata.is_file());
    if !is_device && others.iter().any(|other| resolved(other) == resolved(path)) {
        return Err(Failure::Usage(format!("{} is named twice, and would be overwritten", path.display())));
    }
    Ok(())
}
