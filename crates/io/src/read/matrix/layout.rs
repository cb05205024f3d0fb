//! Tells the layout of a matrix from the lengths of its rows and, for one run of numbers, from the numbers.

use delone_geom::{DistanceMatrix, MatrixEntries, MatrixLayout};

use crate::error::Fault;
use crate::{Cause, Note, Place};

/// The triples of items on which a run of numbers is tested for the triangle inequality.
const TRIPLES: usize = 4000;

/// The share of the next entry below which one may be a zero that rounding has spoilt.
const NOTHING: f64 = 0.01;

/// The lengths of the rows, with equal ones together: a column of a billion numbers takes no room.
#[derive(Debug, Default)]
pub(super) struct Rows(Vec<(usize, usize)>);

impl Rows {
    pub(super) fn even(rows: usize, entries: usize) -> Self {
        Self(vec![(entries / rows, rows)])
    }

    pub(super) fn push(&mut self, length: usize) {
        match self.0.last_mut() {
            Some((last, times)) if *last == length => *times += 1,
            _ => self.0.push((length, 1)),
        }
    }

    fn lengths(&self) -> impl Iterator<Item = usize> {
        self.0.iter().flat_map(|&(length, times)| std::iter::repeat_n(length, times))
    }

    pub(super) fn arrange<T>(&self, mut values: Vec<T>, notes: &mut Vec<Note>) -> Result<DistanceMatrix<'static>, Fault>
    where
        T: Copy + Into<f64>,
        Vec<T>: Into<MatrixEntries<'static>>,
    {
        let rows: usize = self.0.iter().map(|run| run.1).sum();
        let counts = |start: usize, stride: usize, count: usize| {
            let first = values[start].into();
            (first == 0.0 || first == 1.0)
                && (0..count).all(|at| values[start + at * stride].into() == first + at as f64)
        };
        let layout = match self.0[..] {
            [] => return Err(Cause::NoNumbers.into()),
            [(1, _)] | [(_, 1)] => of_run(&values, notes)?,
            [(columns, _)] if columns == rows => MatrixLayout::Square,
            // Data frames number the columns, the rows, or both.
            [(columns, _)] if columns + 1 == rows && counts(0, 1, columns) => {
                unnumbered(&mut values, columns, 0, columns, notes)
            }
            [(columns, _)] if columns == rows + 1 && counts(0, columns, rows) => {
                unnumbered(&mut values, 0, 1, rows, notes)
            }
            [(side, 1), (columns, below)] if side == below && columns == side + 1 && side > 1 => {
                unnumbered(&mut values, side, 1, side, notes)
            }
            [(columns, _)] => return Err(Cause::NotSquare { rows, columns }.into()),
            _ => self.of_triangle(&values, rows)?,
        };
        Ok(DistanceMatrix::new(values, layout)?)
    }

    /// Rows of several lengths. A fault is laid to the layout that explains most of them.
    fn of_triangle<T: Copy + Into<f64>>(&self, values: &[T], rows: usize) -> Result<MatrixLayout, Fault> {
        let usual = self.0.iter().max_by_key(|run| run.1).map_or(rows, |run| run.0);
        let patterns: [&dyn Fn(usize) -> usize; 3] = [&|row| row + 1, &|row| rows - row, &|_| usual];
        let misfits =
            |pattern: usize| self.lengths().enumerate().filter(move |&(row, found)| found != patterns[pattern](row));
        // A row that is missing shifts all the later ones, so steps between rows are what is counted.
        let steps = || self.lengths().zip(self.lengths().skip(1));
        let votes = [1, -1, 0].map(|step| steps().filter(|&(a, b)| b as isize - a as isize == step).count());
        let pattern = (0..3).max_by_key(|&pattern| votes[pattern]).unwrap_or(0);
        if let Some((row, found)) = misfits(pattern).next() {
            return Err(Cause::Ragged { expected: patterns[pattern](row), found }.at(Place::Record("row", row)));
        }
        let (with, without) = [
            (MatrixLayout::LowerWithDiagonal, MatrixLayout::Lower),
            (MatrixLayout::UpperWithDiagonal, MatrixLayout::Upper),
        ][pattern.min(1)];
        Ok(if has_diagonal(values, with) { with } else { without })
    }
}

/// Removes a heading of `above` numbers, and `before` numbers from each row of a square.
fn unnumbered<T: Copy>(
    values: &mut Vec<T>,
    above: usize,
    before: usize,
    side: usize,
    notes: &mut Vec<Note>,
) -> MatrixLayout {
    for row in 0..side {
        let start = above + row * (side + before) + before;
        values.copy_within(start..start + side, row * side);
    }
    values.truncate(side * side);
    notes.push(Note::remark("left out the numbers that name the rows or columns"));
    MatrixLayout::Square
}

/// Whether most places of the diagonal hold next to nothing beside their neighbours, or all hold the 1 of similarities.
fn has_diagonal<T: Copy + Into<f64>>(values: &[T], layout: MatrixLayout) -> bool {
    let Some(count) = layout.count_for(values.len()).filter(|&count| count > 1) else { return false };
    let at = |a: usize, b: usize| values[layout.position(count, a, b)].into();
    let zeros = (0..count).filter(|&row| at(row, row).abs() <= NOTHING * at(row, (row + 1) % count)).count();
    let is_similarity = |row: usize| at(row, row) == 1.0 && at(row, (row + 1) % count) < 1.0;
    2 * zeros > count || count > 2 && (0..count).all(is_similarity)
}

/// Ripser's order and SciPy's have the same length. In the wrong one, the triangle inequality fails.
fn of_run<T: Copy + Into<f64>>(values: &[T], notes: &mut Vec<Note>) -> Result<MatrixLayout, Fault> {
    let with_diagonal = [MatrixLayout::Square, MatrixLayout::LowerWithDiagonal, MatrixLayout::UpperWithDiagonal];
    if let Some(layout) = with_diagonal.into_iter().find(|&layout| has_diagonal(values, layout)) {
        return Ok(layout);
    }
    let Some(count) = MatrixLayout::Lower.count_for(values.len()) else {
        return Err(Cause::NotSquare { rows: values.len(), columns: 1 }.into());
    };
    let failures = |layout: MatrixLayout| {
        let at = |a: usize, b: usize| if a == b { 0.0 } else { values[layout.position(count, a, b)].into() };
        // Multiples of unrelated irrationals spread evenly over all triples.
        let item = |i: usize, square: f64| ((i as f64 * square.sqrt()).fract() * count as f64) as usize;
        let triples = (0..TRIPLES).map(|i| [2.0, 3.0, 5.0].map(|square| item(i, square)));
        triples.filter(|&[a, b, c]| at(a, c) > 1.05 * (at(a, b) + at(b, c))).count()
    };
    let (lower, upper) = (failures(MatrixLayout::Lower), failures(MatrixLayout::Upper));
    let (layout, name) = if 2 * upper < lower {
        (MatrixLayout::Upper, "upper triangle, as SciPy writes it")
    } else {
        (MatrixLayout::Lower, "lower triangle, as Ripser writes it")
    };
    let text = format!("read the run of {} numbers as the {name}", values.len());
    let is_plain = count <= 3 || 2 * lower.min(upper) < lower.max(upper);
    notes.push(if is_plain { Note::remark(text) } else { Note::warning(text + "; save a square to leave no doubt") });
    Ok(layout)
}
