//! Tells the title and the header of a table from its rows.
//!
//! A line that may be a damaged row counts as a row, so that it is reported and not skipped.

use super::fields::count_from;
use super::number::{is_digits, is_missing, is_number, is_word};
use super::{CONVINCING_ROWS, Row, usual_width};

impl Row<'_> {
    pub(super) fn numbers(&self) -> usize {
        self.fields.iter().filter(|field| is_number(field)).count()
    }

    /// Whether the line is one whole number, as in formats that start with the number of rows.
    pub(super) fn is_count(&self) -> bool {
        matches!(self.fields[..], [field] if is_digits(field))
    }
}

/// Where the rows of numbers begin.
pub(super) fn first_row(all: &[Row<'_>]) -> Option<usize> {
    let width = usual_width(all);
    let most_numbers =
        all.iter().filter(|row| row.fields.len() == width).map(Row::numbers).max().filter(|&most| most > 0)?;
    let is_header = |row: &Row<'_>| row.fields.len() == width && row.fields.iter().all(|field| is_word(field));
    let is_row = |row: &Row<'_>| {
        let values = row.numbers() + row.fields.iter().filter(|field| is_missing(field)).count();
        let is_nearly_whole = row.fields.len() == width && values + 1 >= most_numbers;
        if values > 0 {
            is_nearly_whole || !row.fields.iter().any(|field| is_word(field))
        } else {
            row.line.text.contains(char::is_numeric) && !row.line.text.contains(char::is_alphabetic)
        }
    };
    let mut first = usize::from(width > 1 && all[0].is_count());
    first += all[first..].iter().position(is_row)?;

    // A title with a number in it can look like a row, but no row stands above the header, and no title below it.
    let titles = all[first..].iter().take_while(|row| row.numbers() < row.fields.len() && !is_header(row)).count();
    if titles > 0 && titles < CONVINCING_ROWS && all.get(first + titles).is_some_and(is_header) {
        first += titles + 1;
    } else if first >= 2 && is_header(&all[first - 2]) && all[first - 1].numbers() > 0 {
        first -= 1;
    }
    first += usize::from(all.get(first).is_some_and(|row| is_numbered_header(row, &all[first + 1..])));
    (first < all.len()).then_some(first)
}

/// The names in a comment that ends `above`, as NumPy and CloudCompare write a header.
///
/// Words with only spaces between them may be a sentence. They count if x and y are among them, or if `are_wanted`.
pub(super) fn commented_names(above: &str, width: usize, are_wanted: bool) -> Option<Vec<&str>> {
    const MARKS: [char; 3] = ['#', '%', '/'];
    const SIGNS: [char; 4] = [',', ';', '|', '\t'];
    let line = above.trim_end().rsplit('\n').next()?.trim_start();
    let comment = line.strip_prefix(MARKS)?.trim_start_matches(MARKS).trim();
    let is_spaced = !comment.contains(SIGNS);
    let names: Vec<&str> = match is_spaced {
        true => comment.split_whitespace().collect(),
        false => comment.split(SIGNS).map(|name| name.trim().trim_matches('"')).collect(),
    };
    let has = |axis: &str| names.iter().any(|name| name.eq_ignore_ascii_case(axis));
    let is_list = !is_spaced || are_wanted || has("x") && has("y");
    (is_list && names.len() == width && names.iter().all(|name| is_word(name))).then_some(names)
}

/// Whether a line is the `0,1,2` with which pandas heads unnamed columns, and not a point.
fn is_numbered_header(row: &Row<'_>, below: &[Row<'_>]) -> bool {
    let is_fraction = |field: &&str| !is_digits(field.trim_start_matches('-'));
    match &row.fields[..] {
        ["", names @ ..] => count_from(0, names.iter().copied()) && below.iter().all(|row| !row.fields[0].is_empty()),
        names @ [_, _, ..] if count_from(0, names.iter().copied()) && below.len() >= CONVINCING_ROWS => {
            // With tabs or spaces, the empty name above the row numbers does not show.
            let is_indexed = below.iter().all(|row| row.fields.len() == names.len() + 1 && is_digits(row.fields[0]));
            is_indexed || below.iter().all(|row| row.fields.iter().all(is_fraction))
        }
        _ => false,
    }
}
