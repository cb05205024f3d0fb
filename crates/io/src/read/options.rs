//! What a caller can say about a file, where it could be read in two ways.

use std::fmt;
use std::str::FromStr;

use delone_geom::Control;

use super::table::Mark;
use crate::Cause;

/// How to read files. By default everything is told from the file itself.
///
/// Each reader also gives [`Note`](crate::Note)s on all that it left out or assumed. The path `-` is standard input, and
/// a file that is packed by gzip is unpacked on the way.
///
/// ```
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("wells.csv");
/// std::fs::write(&path, "well,north,east,depth\nA7,20,10,n/a\n")?;
/// let (points, _notes) = delone_io::ReadOptions::default().with_columns("east,north".parse()?).points(&path)?;
/// assert_eq!(points.as_flat(), [10.0, 20.0]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct ReadOptions {
    pub(super) columns: Option<Columns>,
    pub(super) mark: Option<Mark>,
    pub(super) skipped: Option<usize>,
    pub(super) control: Control,
    /// Whether a row that is not finite is listed and left out, and not refused.
    pub(super) is_lenient: bool,
}

impl ReadOptions {
    /// Takes these columns, in this order, as the coordinates of points. The others may hold anything.
    #[must_use]
    pub fn with_columns(mut self, columns: Columns) -> Self {
        self.columns = Some(columns);
        self
    }

    /// Reads `1.234` in a table as a little over one.
    #[must_use]
    pub fn with_decimal_point(mut self) -> Self {
        self.mark = Some(Mark::Point);
        self
    }

    /// Reads `1,234` in a table as a little over one.
    #[must_use]
    pub fn with_decimal_comma(mut self) -> Self {
        self.mark = Some(Mark::Comma);
        self
    }

    /// The rows of a table start after exactly this many lines, of which the last may name the columns.
    #[must_use]
    pub fn with_skipped_lines(mut self, lines: usize) -> Self {
        self.skipped = Some(lines);
        self
    }

    /// Reports progress to `control`, and stops when it is cancelled.
    #[must_use]
    pub fn with_control(mut self, control: Control) -> Self {
        self.control = control;
        self
    }
}

/// A choice of columns, parsed from a list with commas of names, numbers from 1, and ranges: `x,y`, `2-4` or `5,1-2`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Columns(Vec<Choice>);

#[derive(Debug, Clone, PartialEq, Eq)]
enum Choice {
    Named(String),
    /// The first and the last, counted from 1.
    Range(usize, usize),
}

/// Text that is no list of [`Columns`].
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{0:?} is no column: give names, numbers from 1, or ranges such as 2-4, with commas between them")]
pub struct BadColumns(String);

impl FromStr for Columns {
    type Err = BadColumns;

    fn from_str(list: &str) -> Result<Self, BadColumns> {
        let choice = |text: &str| {
            let (first, last) = text.split_once('-').unwrap_or((text, text));
            match (first.parse(), last.parse()) {
                (Ok(first), Ok(last)) if 0 < first && first <= last => Ok(Choice::Range(first, last)),
                (Err(_), _) | (_, Err(_)) if !text.is_empty() => Ok(Choice::Named(text.to_owned())),
                _ => Err(BadColumns(text.to_owned())),
            }
        };
        list.split(',').map(str::trim).map(choice).collect::<Result<_, _>>().map(Self)
    }
}

impl fmt::Display for Choice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Named(name) => f.write_str(name),
            Self::Range(first, last) if first == last => write!(f, "{last}"),
            Self::Range(first, last) => write!(f, "{first}-{last}"),
        }
    }
}

impl fmt::Display for Columns {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&Vec::from_iter(self.0.iter().map(Choice::to_string)).join(","))
    }
}

impl Columns {
    /// The chosen ones, counted from 0, of `width` columns whose last ones have these `names`.
    pub(super) fn among(&self, names: &[&str], width: usize) -> Result<Vec<usize>, Cause> {
        let mut chosen = Vec::new();
        for choice in &self.0 {
            let find = |is_it: &dyn Fn(&str) -> bool| names.iter().position(|name| is_it(name));
            let range = match choice {
                Choice::Range(first, last) => Some(first - 1..*last),
                Choice::Named(wanted) => find(&|name| name == wanted)
                    .or_else(|| find(&|name| name.to_lowercase() == wanted.to_lowercase()))
                    // R leaves the column of row numbers without a name, and without a field for one.
                    .map(|at| at + usize::from(names.len() + 1 == width))
                    .map(|at| at..at + 1),
            };
            let given = || names.iter().filter(|name| !name.is_empty()).map(|&name| name.to_owned()).collect();
            let missing = || Cause::NoSuchColumn { column: choice.to_string(), count: width, names: given() };
            chosen.extend(range.filter(|range| range.end <= width).ok_or_else(missing)?);
        }
        Ok(chosen)
    }
}

/// Rows of `width` values, with only the `chosen` ones of each.
pub(super) fn picked(values: &[f64], width: usize, chosen: &[usize]) -> Vec<f64> {
    values.chunks_exact(width).flat_map(|row| chosen.iter().map(|&at| row[at])).collect()
}
