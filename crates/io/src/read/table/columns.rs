//! Decides which columns of a table are coordinates, and notes each one that is not.

use super::fields::count_from;
use super::number::{is_digits, is_word};
use super::{CONVINCING_ROWS, Column, Purpose, Row, Separator, usual_width};
use crate::Note;
use crate::error::excerpt;

/// What data frames, databases and people call a column that numbers the rows.
const INDEX_NAMES: [&str; 12] =
    ["", "unnamed: 0", "id", "idx", "index", "row", "rowid", "fid", "no", "no.", "nr", "nr."];

/// The role of each column, from the line above the rows (`names`, perhaps empty) and the first `rows`.
pub(super) fn classify(
    names: &[&str],
    rows: &[Row<'_>],
    separator: Separator,
    purpose: Purpose,
    notes: &mut Vec<Note>,
) -> Vec<Column> {
    let width = usual_width(rows);
    let column = |at: usize| rows.iter().filter(move |row| row.fields.len() == width).map(move |row| row.fields[at]);
    let mut columns = vec![Column::Value; width];

    let counts_rows = width > 1 && (count_from(0, column(0)) || count_from(1, column(0)));
    let is_named_index = names.len() == width && INDEX_NAMES.iter().any(|name| names[0].eq_ignore_ascii_case(name));
    // R gives the column no name at all and quotes its entries; with tabs, an empty name is lost in splitting.
    let is_indented = separator == Separator::Tab && counts_rows;
    let is_quoted = |row: &Row<'_>| row.line.text.starts_with('"') && !row.line.text.ends_with('"');
    let is_nameless = names.len() + 1 == width
        && (is_indented || counts_rows && rows.len() >= CONVINCING_ROWS || rows.iter().all(is_quoted));
    if width > 1 && (is_named_index || is_nameless) && column(0).all(is_digits) {
        columns[0] = Column::LeftOut;
        notes.push(Note::remark("left out column 1 as row numbers"));
    } else if counts_rows && rows.len() >= CONVINCING_ROWS {
        notes.push(Note::warning(
            "column 1 counts like row numbers but was read as a coordinate; to leave it out, name it id or choose the columns",
        ));
    }

    for at in 0..width {
        if column(at).all(str::is_empty) && names.get(at).is_none_or(|name| name.is_empty()) {
            columns[at] = Column::Empty;
        } else if rows.len() > 1
            && column(at).any(is_word)
            && column(at).all(|field| field.is_empty() || is_word(field))
        {
            columns[at] = Column::LeftOut;
            let example = excerpt(column(at).find(|field| is_word(field)).unwrap_or_default());
            notes.push(Note::warning(format!("left out column {}, which holds text such as {example:?}", at + 1)));
        }
    }
    let named = |axis: &str| names.iter().position(|name| name.eq_ignore_ascii_case(axis));
    let axes: Vec<usize> = ["x", "y", "z"].into_iter().filter_map(named).collect();
    if !axes.is_sorted() {
        notes.push(Note::warning(
            "the header has x, y and z in another order; they were read as they stand, unless you choose the columns",
        ));
    }
    if purpose == Purpose::Scan {
        keep_first(3, &mut columns, notes);
    }
    // Spaces split a name of several words, so with them the count says nothing.
    if names.len() > 1 && names.len() != width && !is_nameless && separator != Separator::Space {
        notes.push(Note::warning(format!("the line above the rows has {} fields, but they have {width}", names.len())));
    }
    columns
}

/// The names of the `chosen` columns, or else of those that hold values. `None` unless each has one.
pub(super) fn kept_names(names: &[&str], columns: &[Column], chosen: Option<&[usize]>) -> Option<Vec<String>> {
    // A first column of row numbers may lack a name.
    let unnamed = columns.len().checked_sub(names.len()).filter(|&unnamed| unnamed <= 1)?;
    let name = |at: usize| Some(names[at.checked_sub(unnamed)?].to_owned());
    match chosen {
        Some(chosen) => chosen.iter().copied().map(name).collect(),
        None => (0..columns.len()).filter(|&at| columns[at] == Column::Value).map(name).collect(),
    }
}

/// A warning if x, y and z are among the `names` of the coordinates, with others that are no fourth axis.
pub(super) fn beside_axes(names: &[String]) -> Option<Note> {
    let is_axis = |name: &&String| ["x", "y", "z", "w"].iter().any(|axis| name.eq_ignore_ascii_case(axis));
    let has_all = ["x", "y", "z"].iter().all(|axis| names.iter().any(|name| name.eq_ignore_ascii_case(axis)));
    let others = Vec::from_iter(names.iter().filter(|name| has_all && !is_axis(name)).map(String::as_str));
    (!others.is_empty()).then(|| {
        let others = excerpt(&others.join(", "));
        Note::warning(format!("read {others:?} as coordinates too; to take x,y,z alone, choose the columns"))
    })
}

/// Leaves out the values after the first `count`.
pub(in crate::read) fn keep_first(count: usize, columns: &mut [Column], notes: &mut Vec<Note>) {
    if let Some(from) = (0..columns.len()).filter(|&at| columns[at] == Column::Value).nth(count) {
        columns[from..].fill(Column::LeftOut);
        let (first, last) = (from + 1, columns.len());
        let which = if first == last { format!("column {first}") } else { format!("columns {first} to {last}") };
        notes.push(Note::remark(format!("left out {which} as normals or colours")));
    }
}
