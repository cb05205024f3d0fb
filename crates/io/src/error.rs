//! What can go wrong with a file: always the file, the place where there is one, and the cause.

use std::path::{Path, PathBuf};
use std::{fmt, io};

use crate::Format;

/// A file could not be read or written.
///
/// It prints as one line, such as `scan.csv: line 4, column 1: "nan" is not a finite number`.
#[derive(Debug, thiserror::Error)]
#[error("{}: {}{cause}", path.display(), place.map(|place| format!("{place}: ")).unwrap_or_default())]
pub struct Error {
    path: PathBuf,
    place: Option<Place>,
    cause: Cause,
}

impl Error {
    /// The file, as the caller named it.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Where in the file, unless the whole file is at fault.
    pub fn place(&self) -> Option<Place> {
        self.place
    }

    /// What is wrong.
    pub fn cause(&self) -> &Cause {
        &self.cause
    }
}

/// A place in a file.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Place {
    /// A line of text, counted from 1.
    Line(usize),
    /// A line of text and a field on it, both counted from 1 as an editor or a spreadsheet does.
    Field(usize, usize),
    /// A row and a column of an array, both counted from 0 as NumPy does.
    Entry(usize, usize),
    /// A record of a binary file, such as a vertex or a face, counted from 0.
    Record(&'static str, usize),
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Line(line) => write!(f, "line {line}"),
            Self::Field(line, column) => write!(f, "line {line}, column {column}"),
            Self::Entry(row, column) => write!(f, "row {row}, column {column} (counted from 0)"),
            Self::Record(kind, record) => write!(f, "{kind} {record} (counted from 0)"),
        }
    }
}

/// Why a file could not be read or written. Text quoted from the file is cut short.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Cause {
    /// The operating system refused, or memory ran out.
    #[error("{0}")]
    Io(#[source] io::Error),
    /// The caller cancelled the read.
    #[error(transparent)]
    Cancelled(#[from] delone_geom::Cancelled),
    /// A line, a stream or an archive is past its limit.
    #[error("{what} may have at most {} MiB{}", limit >> 20, if what.contains("archive") { "; unpack it first" } else { "" })]
    TooLarge {
        /// What is too large.
        what: &'static str,
        /// The most bytes that it may have.
        limit: u64,
    },
    /// There is nothing in the file, or it lists no rows.
    #[error("the file is empty: it holds no rows")]
    Empty,
    /// There is text, but no row of numbers.
    #[error("the table is empty: no line is a row of numbers")]
    NoNumbers,
    /// The file is of the named kind, which is not read.
    #[error("this is {0}; the formats that can be read are tables, npy, OFF, OBJ, PLY, STL, poly and ine")]
    Unsupported(&'static str),
    /// A field that should be a number.
    #[error("{0:?} is not a number")]
    NotANumber(String),
    /// NaN, an infinity, or a number too large for `f64`.
    #[error("{0:?} is not a finite number")]
    NotFinite(String),
    /// An empty field where the other rows have a number.
    #[error("a value is missing")]
    Missing,
    /// Something in a column that is empty in the first rows.
    #[error("{0:?} stands in a column that is empty in the first rows")]
    Stray(String),
    /// A number whose comma or point can be read in two ways.
    #[error("cannot tell whether {0:?} has a decimal mark or groups thousands; give the decimal mark")]
    AmbiguousNumber(String),
    /// A row of another length than the rest.
    #[error("this row has {found} {}, but {expected} {} expected",
        if *found == 1 { "value" } else { "values" }, if *expected == 1 { "was" } else { "were" })]
    Ragged {
        /// The length of the other rows.
        expected: usize,
        /// The length of this one.
        found: usize,
    },
    /// A header that cannot be understood, with the reason.
    #[error("{0}")]
    BadHeader(String),
    /// A header's count disagrees with the rest of the file.
    #[error("the header declares {declared} {what}, but the file holds {found}")]
    WrongCount {
        /// What is counted.
        what: &'static str,
        /// The header's count.
        declared: u64,
        /// How many there are.
        found: u64,
    },
    /// A word that the format does not allow here.
    #[error("expected {expected}, found {found:?}")]
    Unexpected {
        /// What it allows.
        expected: &'static str,
        /// The word.
        found: String,
    },
    /// The file ends before the named part.
    #[error("the file ends before {0}")]
    EndsEarly(&'static str),
    /// The file has none of what was asked for.
    #[error("the file holds no {0}")]
    Lacks(&'static str),
    /// A field that should be a count or an index.
    #[error("{0:?} is not a whole number")]
    NotWhole(String),
    /// A count below zero.
    #[error("a count cannot be {0}")]
    NegativeCount(i64),
    /// A face or a segment names a vertex that the file does not have.
    #[error("there is no vertex {index}: there are {count}, counted from {first}")]
    NoSuchVertex {
        /// The index, as the file has it.
        index: i64,
        /// The number of vertices.
        count: usize,
        /// The index of the first.
        first: i64,
    },
    /// Two vertices have this number.
    #[error("an earlier vertex has the number {0} too")]
    RepeatedNumber(i64),
    /// A facet of an STL file has only this many vertices.
    #[error("a facet needs three vertices, but this one has {0}")]
    TooFewCorners(usize),
    /// The vertices of a surface have this many coordinates.
    #[error("a surface needs three coordinates a vertex, but the file has {0}")]
    NotInSpace(usize),
    /// The vertices of an outline agree in none of their three coordinates.
    #[error("the segments do not lie in a plane of constant x, y or z")]
    NotInAPlane,
    /// Another file that belongs with this one is at fault.
    #[error("{0}")]
    InOtherFile(Box<Error>),
    /// Weights that are neither one column nor one row.
    #[error("weights must be one column or one row, but there are {rows} rows of {columns}")]
    NotAList {
        /// The number of rows.
        rows: usize,
        /// The number of columns.
        columns: usize,
    },
    /// A table that should be a matrix of distances.
    #[error("there are {rows} rows of {columns}, which is neither a square nor a triangle of distances{}",
        if rows.abs_diff(*columns) > 2 { "; these look like coordinates" } else { "" })]
    NotSquare {
        /// The number of rows.
        rows: usize,
        /// The number of columns.
        columns: usize,
    },
    /// A file in the named format, where points were asked for.
    #[error("this is a file in the {0} format, which holds no points")]
    NoCoordinates(&'static str),
    /// A column was chosen that the rows do not have.
    #[error("there is no column {column:?} among the {count}, which {}", naming(names))]
    NoSuchColumn {
        /// Its name or its number.
        column: String,
        /// The number of columns.
        count: usize,
        /// Their names, if the file gives any.
        names: Vec<String>,
    },
    /// A row of a polytope that makes it empty or unbounded by itself.
    #[error("{0}")]
    BadPolytope(&'static str),
    /// A file of points or of a surface, where distances were asked for.
    #[error("this file holds coordinates, not a matrix of distances")]
    HoldsCoordinates,
    /// A field that should be the index of a row.
    #[error("{0:?} is not a row index: a whole number from 0 to 2147483646")]
    NotAnIndex(String),
    /// A simplex lists this vertex more than once.
    #[error("the simplex lists vertex {0} twice")]
    RepeatedVertex(u32),
    /// A simplex to be written names a row that the points do not have.
    #[error("the complex names row {vertex}, but there are only {count} points")]
    MissingVertex {
        /// The index in the complex.
        vertex: u32,
        /// The number of points.
        count: usize,
    },
    /// The format has no way to express what was to be written.
    #[error("the {format} format cannot hold {what}")]
    CannotHold {
        /// The format asked for.
        format: Format,
        /// What was to be written, and what to use instead.
        what: String,
    },
    /// The numbers do not make valid points, or a valid matrix of distances.
    #[error("{0}")]
    Points(#[from] delone_geom::Error),
    /// The indices do not make a valid complex.
    #[error("{0}")]
    Complex(#[from] delone_complex::Error),
}

impl From<io::Error> for Cause {
    /// A cause that had to pass through a reader comes back as itself.
    fn from(error: io::Error) -> Self {
        error.downcast().unwrap_or_else(Self::Io)
    }
}

/// An [`Error`] that does not know its file yet.
#[derive(Debug)]
pub(crate) struct Fault {
    place: Option<Place>,
    cause: Cause,
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.place.iter().try_for_each(|place| write!(f, "{place}: "))?;
        self.cause.fmt(f)
    }
}

impl Cause {
    pub(crate) fn at(self, place: Place) -> Fault {
        Fault { place: Some(place), cause: self }
    }
}

impl<C> From<C> for Fault
where
    Cause: From<C>,
{
    fn from(cause: C) -> Self {
        Self { place: None, cause: cause.into() }
    }
}

/// Does some work on a file, and names the file in its error.
pub(crate) fn in_file<T>(path: impl AsRef<Path>, work: impl FnOnce(&Path) -> Result<T, Fault>) -> Result<T, Error> {
    let path = path.as_ref();
    work(path).map_err(|Fault { place, cause }| Error { path: path.to_owned(), place, cause })
}

/// As much of a file's text as fits in a one-line message.
pub(crate) fn excerpt(text: &str) -> String {
    const LONGEST: usize = 60;
    match text.char_indices().nth(LONGEST) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text.to_owned(),
    }
}

fn naming(names: &[String]) -> String {
    if names.is_empty() { "have no names".to_owned() } else { format!("are named {:?}", excerpt(&names.join(","))) }
}
