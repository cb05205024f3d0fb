//! Distances that are stored, in the layout and the precision that they came in.
//!
//! Invariant: every entry off the diagonal is finite and not negative. The diagonal is zero and a square is symmetric,
//! both to within rounding, and only the lower triangle of a square is read afterwards.

use std::borrow::Cow;
use std::fmt;

use rayon::prelude::*;

use super::{DistanceSource, checked};
use crate::Error;

/// Two entries that should be equal may differ by this share of the first item's largest distance: a unit in the fourth
/// digit, or what single precision leaves of a zero that was computed as the root of a difference of squares.
const ROUNDING: f64 = 1e-3;

/// The side of the blocks in which a square is compared with its transpose. Two of them fit in the cache.
const TILE: usize = 64;

/// Which entries of a symmetric matrix are stored, row after row.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum MatrixLayout {
    /// All of them.
    Square,
    /// Those below the diagonal, as Ripser and GUDHI write them.
    Lower,
    /// Those on and below the diagonal.
    LowerWithDiagonal,
    /// Those above the diagonal, as SciPy's `pdist` gives them.
    Upper,
    /// Those on and above the diagonal.
    UpperWithDiagonal,
}

impl MatrixLayout {
    /// The number of items that have this many entries, if any has.
    pub fn count_for(self, entries: usize) -> Option<usize> {
        let side = (2 * entries).isqrt();
        let triangle = (side * (side + 1) == 2 * entries).then_some(side);
        match self {
            Self::Square => Some(entries.isqrt()).filter(|side| side * side == entries),
            Self::Lower | Self::Upper => triangle.map(|side| side + 1),
            Self::LowerWithDiagonal | Self::UpperWithDiagonal => triangle,
        }
    }

    /// Where the entry for two of `count` items is stored. They must differ, unless the layout has a diagonal.
    #[inline]
    pub fn position(self, count: usize, a: usize, b: usize) -> usize {
        let (low, high) = (a.min(b), a.max(b));
        match self {
            Self::Square => high * count + low,
            Self::Lower => high * high.saturating_sub(1) / 2 + low,
            Self::LowerWithDiagonal => high * (high + 1) / 2 + low,
            Self::Upper => (low * (2 * count - low - 3) / 2 + high).saturating_sub(1),
            Self::UpperWithDiagonal => low * (2 * count - low - 1) / 2 + high,
        }
    }

    /// The first column of a row that is stored, its position, and how many follow it.
    fn row(self, count: usize, row: usize) -> (usize, usize, usize) {
        match self {
            Self::Square => (0, row * count, count),
            Self::Lower => (0, self.position(count, row, 0), row),
            Self::LowerWithDiagonal => (0, self.position(count, row, 0), row + 1),
            Self::Upper => (row + 1, row * (2 * count - row - 1) / 2, count - row - 1),
            Self::UpperWithDiagonal => (row, self.position(count, row, row), count - row),
        }
    }
}

/// A vector or a slice of `f32` or `f64`, which a [`DistanceMatrix`] takes over or borrows. Use `into`.
#[derive(Clone, PartialEq)]
pub struct MatrixEntries<'a>(Precision<'a>);

#[derive(Clone, PartialEq)]
enum Precision<'a> {
    Single(Cow<'a, [f32]>),
    Double(Cow<'a, [f64]>),
}

macro_rules! entries_from {
    ($($given:ty => $precision:ident),*) => {$(
        impl<'a> From<$given> for MatrixEntries<'a> {
            fn from(values: $given) -> Self {
                Self(Precision::$precision(values.into()))
            }
        }
    )*};
}
entries_from!(Vec<f32> => Single, &'a [f32] => Single, Vec<f64> => Double, &'a [f64] => Double);

impl fmt::Debug for MatrixEntries<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Precision::Single(values) => write!(f, "[f32; {}]", values.len()),
            Precision::Double(values) => write!(f, "[f64; {}]", values.len()),
        }
    }
}

/// A square or triangular matrix of distances. The entries are never copied.
///
/// ```
/// use delone_geom::{DistanceMatrix, DistanceSource, MatrixLayout};
///
/// let triangle = DistanceMatrix::new(vec![3.0f32, 4.0, 5.0], MatrixLayout::Lower)?;
/// assert_eq!((triangle.count(), triangle.distance(1, 2)), (3, 5.0));
/// assert!(DistanceMatrix::new(&[0.0, 1.0, 2.0, 0.0][..], MatrixLayout::Square).is_err());
/// # Ok::<(), delone_geom::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct DistanceMatrix<'a> {
    entries: MatrixEntries<'a>,
    layout: MatrixLayout,
    count: usize,
}

impl<'a> DistanceMatrix<'a> {
    /// Checks every entry. The diagonal may differ from zero, and a square from its transpose, by a thousandth of the
    /// first item's largest distance.
    pub fn new(entries: impl Into<MatrixEntries<'a>>, layout: MatrixLayout) -> Result<Self, Error> {
        let entries = entries.into();
        let count = match &entries.0 {
            Precision::Single(values) => validate(values, layout),
            Precision::Double(values) => validate(values, layout),
        }?;
        Ok(Self { entries, layout, count })
    }

    /// Which entries are stored.
    pub fn layout(&self) -> MatrixLayout {
        self.layout
    }
}

impl DistanceSource for DistanceMatrix<'_> {
    fn count(&self) -> usize {
        self.count
    }

    /// # Panics
    /// If an item is out of range, as indexing does.
    #[inline]
    fn distance(&self, a: usize, b: usize) -> f64 {
        assert!(a.max(b) < self.count, "a distance was asked of an item that the matrix does not have");
        match &self.entries.0 {
            _ if a == b => 0.0,
            Precision::Single(values) => values[self.layout.position(self.count, a, b)].into(),
            Precision::Double(values) => values[self.layout.position(self.count, a, b)],
        }
    }
}

/// The number of items, or the first fault: on the diagonal, and else in the order of the rows.
fn validate<T: Copy + Into<f64> + Sync>(values: &[T], layout: MatrixLayout) -> Result<usize, Error> {
    let count = layout.count_for(values.len()).ok_or(Error::NotAMatrix { entries: values.len(), layout })?;
    let at = |a: usize, b: usize| values[layout.position(count, a, b)].into();
    let largest = (1..count).map(|other| at(0, other)).filter(|value| value.is_finite()).fold(0.0, f64::max);
    let tolerance = ROUNDING * largest;

    let has_diagonal = !matches!(layout, MatrixLayout::Lower | MatrixLayout::Upper);
    let is_zero = |row: usize| at(row, row).abs() <= tolerance;
    if let Some(row) = (0..count).find(|&row| has_diagonal && !is_zero(row)) {
        let is_peak = |row: usize| at(row, row) > 0.0 && at(row, row) >= at(row, (row + 1) % count);
        return Err(Error::NonZeroDiagonal { row, value: at(row, row), is_largest: (0..count).all(is_peak) });
    }

    let is_distance = |value: f64| (0.0..f64::INFINITY).contains(&value);
    let check_row = |row: usize| {
        let (first, start, length) = layout.row(count, row);
        let others = (first..).zip(&values[start..][..length]).filter(|(column, _)| *column != row);
        others.into_iter().try_for_each(|(column, &value)| {
            let value = checked(row, column, value.into())?;
            let mirrored = at(row, column);
            if is_distance(mirrored) && (value - mirrored).abs() > tolerance {
                return Err(Error::Asymmetric { row, column, value, mirrored });
            }
            Ok(())
        })
    };
    // The fault is looked for one entry at a time only once a quick pass has shown that there is one.
    let is_sound = if layout == MatrixLayout::Square {
        let tiles = (0..count).into_par_iter().step_by(TILE).with_max_len(1);
        tiles.all(|top| (0..=top).step_by(TILE).all(|left| is_symmetric(values, count, [top, left], tolerance)))
    } else {
        values.par_chunks(1 << 16).all(|some| some.iter().fold(true, |all, &value| all & is_distance(value.into())))
    };
    if !is_sound {
        (0..count).into_par_iter().map(check_row).find_first(Result::is_err).transpose()?;
    }
    Ok(count)
}

/// Whether the block with this corner and its mirror image hold distances that agree.
fn is_symmetric<T: Copy + Into<f64>>(values: &[T], count: usize, [top, left]: [usize; 2], tolerance: f64) -> bool {
    let (rows, columns) = (TILE.min(count - top), TILE.min(count - left));
    let mut mirror = [[0.0; TILE]; TILE];
    for column in 0..columns {
        let run = &values[(left + column) * count + top..][..rows];
        run.iter().zip(&mut mirror).for_each(|(&value, to)| to[column] = value.into());
    }
    (0..rows).all(|row| {
        let pairs = values[(top + row) * count + left..][..columns].iter().zip(&mirror[row]);
        pairs.fold(true, |all, (&a, &b)| all & (a.into() >= 0.0) & (b >= 0.0) & ((a.into() - b).abs() <= tolerance))
    })
}
