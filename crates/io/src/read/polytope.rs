//! Polytopes in the format of Fukuda's cdd: free text, `begin`, the sizes and the kind of number, the rows, and `end`.
//!
//! In an H-representation the row `b -a` stands for b - a·x ≥ 0. In a V-representation the row `1 x` is a vertex.

use std::path::Path;

use delone_geom::{HalfSpace, Points};

use super::ReadOptions;
use super::kind::{self, Kind};
use super::source::Source;
use super::table::{Mark, Purpose};
use super::text::{self, Line, lines};
use crate::error::{Fault, excerpt};
use crate::{Cause, Error, Note, Place};

/// A convex body, as a file gives it.
#[derive(Debug, Clone, PartialEq)]
pub enum Polytope {
    /// The intersection of these: the rows in order, and then the opposite of each row that is an equality.
    HalfSpaces(Vec<HalfSpace>),
    /// The convex hull of these.
    Points(Points<'static>),
}

/// Reads a polytope from cdd's `.ine` or `.ext`, or any file of points as their hull.
///
/// ```
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("interval.ine");
/// std::fs::write(&path, "begin\n2 2 rational\n0 1\n1/4 -1\nend\n")?;
/// let delone_io::Polytope::HalfSpaces(sides) = delone_io::read_polytope(&path)? else { panic!() };
/// assert_eq!((sides[1].normal(), sides[1].offset()), (&[1.0][..], 0.25));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn read_polytope(path: impl AsRef<Path>) -> Result<Polytope, Error> {
    Ok(ReadOptions::default().polytope(path)?.0)
}

impl ReadOptions {
    /// As [`read_polytope`].
    pub fn polytope(&self, path: impl AsRef<Path>) -> Result<(Polytope, Vec<Note>), Error> {
        self.read(path, |mut source, path, found| {
            if source.binary_kind()?.is_some() {
                return Ok(Polytope::Points(
                    self.listing(source, path, Purpose::Points, found)?.into_points(&mut found.notes),
                ));
            }
            let extension = source.extension.clone();
            let text = text::read(source)?.text;
            if kind::of_text(&text, &extension) == Ok(Kind::Cdd) {
                return parse(&text, &mut found.notes);
            }
            let listing = self.listing(Source::of_bytes(text.as_bytes(), &extension)?, path, Purpose::Points, found)?;
            found
                .notes
                .push(Note::remark("the file has no `begin`, so it was read as points, whose hull is the polytope"));
            Ok(Polytope::Points(listing.into_points(&mut found.notes)))
        })
    }
}

fn starts_with(line: &Line<'_>, keywords: &[&str]) -> bool {
    line.text
        .split_whitespace()
        .next()
        .is_some_and(|first| keywords.iter().any(|word| first.eq_ignore_ascii_case(word)))
}

/// Words, each with its line.
struct Words<'a, I> {
    text: &'a str,
    words: I,
}

impl<'a, I: Iterator<Item = (Line<'a>, &'a str)>> Words<'a, I> {
    fn next<T>(
        &mut self,
        what: &'static str,
        read: impl FnOnce(&str) -> Result<T, Cause>,
    ) -> Result<(T, Line<'a>), Fault> {
        let (line, word) = self.words.next().ok_or(Cause::EndsEarly(what))?;
        Ok((read(word).map_err(|cause| cause.at(Place::Line(line.number(self.text))))?, line))
    }
}

fn count(word: &str) -> Result<usize, Cause> {
    word.parse().map_err(|_| Cause::NotWhole(excerpt(word)))
}

fn number(word: &str) -> Result<f64, Cause> {
    let mark = if word.contains(',') { Mark::Comma } else { Mark::Point };
    let Some((above, below)) = word.split_once('/') else { return mark.finite(word) };
    Some(mark.finite(above)? / mark.finite(below)?)
        .filter(|value| value.is_finite())
        .ok_or_else(|| Cause::NotFinite(excerpt(word)))
}

pub(super) fn parse(text: &str, notes: &mut Vec<Note>) -> Result<Polytope, Fault> {
    // A star starts a comment. But lrs writes stars for the number of rows, which it does not know beforehand.
    let all = || lines(text, 0).filter(|line| !line.text.starts_with('*') || line.text.starts_with("***** "));
    let begin = all().find(|line| starts_with(line, &["begin"])).ok_or(Cause::Lacks("line that says `begin`"))?;
    let body = all().skip_while(|line| line.start < begin.start);
    let words = body.flat_map(|line| line.text.split_whitespace().map(move |word| (line, word))).skip(1);
    let (mut words, place) = (Words { text, words }, |line: Line<'_>| Place::Line(line.number(text)));

    let (declared, sizes) =
        words.next("the number of rows", |word| (word != "*****").then(|| count(word)).transpose())?;
    let (width, _) = words.next("the number of columns", count)?;
    words.next("the kind of number", |word| {
        let is_known = ["real", "integer", "rational"].iter().any(|kind| word.eq_ignore_ascii_case(kind));
        is_known
            .then_some(())
            .ok_or_else(|| Cause::Unexpected { expected: "real, integer or rational", found: excerpt(word) })
    })?;
    if width < 2 {
        return Err(Cause::Points(delone_geom::Error::ZeroDimension).at(place(sizes)));
    }
    let (mut values, mut starts, mut last) = (Vec::new(), Vec::new(), sizes);
    // Rows may wrap, but one that ends within a line shows a number missing or too many.
    let mut misfit = None;
    while let (Some(value), line) =
        words.next("`end`", |word| (!word.eq_ignore_ascii_case("end")).then(|| number(word)).transpose())?
    {
        if values.len().is_multiple_of(width) {
            misfit = misfit.or(starts.last().copied().filter(|_| line.start == last.start));
            starts.push(line);
        }
        values.push(value);
        last = line;
    }
    if !values.len().is_multiple_of(width) {
        let line = misfit.or(starts.last().copied()).unwrap_or(sizes);
        return Err(Cause::Ragged { expected: width, found: line.text.split_whitespace().count() }.at(place(line)));
    }
    if let Some(declared) = declared.filter(|&declared| declared != starts.len()) {
        return Err(
            Cause::WrongCount { what: "rows", declared: declared as u64, found: starts.len() as u64 }.at(place(sizes))
        );
    }
    let mut equalities = Vec::new();
    for line in all().filter(|line| starts_with(line, &["linearity", "equality", "partial_enum"])) {
        let listed: Result<Vec<usize>, _> = line.text.split_whitespace().skip(1).map(count).collect();
        match listed.map_err(|cause| cause.at(place(line)))?.split_first() {
            Some((&declared, rows))
                if declared == rows.len() && rows.iter().all(|row| (1..=starts.len()).contains(row)) =>
            {
                equalities.extend(rows.iter().map(|row| row - 1));
            }
            _ => {
                return Err(Cause::Unexpected { expected: "a count and that many rows", found: excerpt(line.text) }
                    .at(place(line)));
            }
        }
    }

    let row = |at: usize| &values[at * width..][..width];
    if all().take_while(|line| line.start < begin.start).any(|line| starts_with(&line, &["V-representation"])) {
        if let Some(ray) = (0..starts.len()).find(|&at| row(at)[0] <= 0.0 || equalities.contains(&at)) {
            return Err(
                Cause::BadPolytope("this row is a ray or a line, so the polytope is unbounded").at(place(starts[ray]))
            );
        }
        let coordinates = values.chunks_exact(width).flat_map(|row| row[1..].iter().map(|x| x / row[0]));
        return Ok(Polytope::Points(Points::from_vec(coordinates.collect(), width - 1)?));
    }
    let mut sides = Vec::new();
    for (at, sign) in (0..starts.len()).map(|at| (at, 1.0)).chain(equalities.into_iter().map(|at| (at, -1.0))) {
        match HalfSpace::new(Vec::from_iter(row(at)[1..].iter().map(|x| 0.0 - sign * x)), sign * row(at)[0]) {
            Ok(side) => sides.push(side),
            Err(_) if sign * row(at)[0] < 0.0 => {
                return Err(
                    Cause::BadPolytope("no point satisfies this row, so the polytope is empty").at(place(starts[at]))
                );
            }
            Err(_) if notes.is_empty() => notes.push(Note::remark("left out the rows that every point satisfies")),
            Err(_) => {}
        }
    }
    if sides.is_empty() {
        return Err(Cause::BadPolytope("no row limits the polytope, so it is unbounded").at(place(sizes)));
    }
    Ok(Polytope::HalfSpaces(sides))
}
