//! The rank of a sparse boundary matrix over a prime field.
//!
//! Rows are faces and columns are the cells that they bound. A row with one entry is a free face, and pivoting on it
//! is an elementary collapse, which needs no arithmetic. What survives the collapses is eliminated shortest row first,
//! on its sparsest column (Markowitz, "The elimination form of the inverse and its application to linear
//! programming"). Most of those rows have two entries: they merge two cells, the smaller into the larger, and cause no
//! fill.

use smallvec::SmallVec;

use crate::field::Field;

/// A column and the value in it.
type Entry = (u32, u32);

/// Entries in ascending order of column, none of them zero.
pub(crate) type Row = SmallVec<[Entry; 4]>;

/// Marks as many independent rows as the rank, for cells given by their `width` faces, whose signs alternate.
/// Also tells whether collapses sufficed, in which case the field made no difference.
pub(crate) fn boundary_pivots(cells: &[u32], width: usize, face_count: usize, field: Field) -> (Vec<bool>, bool) {
    let faces_of = |cell: u32| &cells[cell as usize * width..][..width];
    let cell_count = (cells.len() / width) as u32;
    // For each face, the number of cells on it and the exclusive or of their numbers, which names the last one left.
    let mut cofaces = vec![(0u32, 0u32); face_count];
    for cell in 0..cell_count {
        for &face in faces_of(cell) {
            let (count, sum) = &mut cofaces[face as usize];
            (*count, *sum) = (*count + 1, *sum ^ cell);
        }
    }

    let (mut pivots, mut collapsed) = (vec![false; face_count], vec![false; cell_count as usize]);
    let mut free: Vec<u32> = (0..face_count as u32).filter(|&face| cofaces[face as usize].0 == 1).collect();
    while let Some(face) = free.pop() {
        let (1, cell) = cofaces[face as usize] else { continue };
        (pivots[face as usize], collapsed[cell as usize]) = (true, true);
        for &face in faces_of(cell) {
            let (count, sum) = &mut cofaces[face as usize];
            (*count, *sum) = (*count - 1, *sum ^ cell);
            if *count == 1 {
                free.push(face);
            }
        }
    }

    let core: Vec<usize> = (0..face_count).filter(|&face| cofaces[face].0 > 0).collect();
    if core.is_empty() {
        return (pivots, true);
    }
    let mut row_of = vec![0; face_count];
    core.iter().enumerate().for_each(|(row, &face)| row_of[face] = row as u32);
    let (mut rows, mut columns) = (vec![Row::new(); core.len()], 0);
    for cell in (0..cell_count).filter(|&cell| !collapsed[cell as usize]) {
        for (position, &face) in faces_of(cell).iter().enumerate() {
            rows[row_of[face as usize] as usize].push((columns, field.sign(position % 2 == 1)));
        }
        columns += 1;
    }
    pivot_rows(rows, columns as usize, field).into_iter().for_each(|row| pivots[core[row as usize]] = true);
    (pivots, false)
}

/// As many independent rows as the rank.
pub(crate) fn pivot_rows(mut rows: Vec<Row>, column_count: usize, field: Field) -> Vec<u32> {
    // Every row with an entry in a column is on the column's list. Rows stay on it when their entry cancels.
    let mut columns = vec![SmallVec::<[u32; 6]>::new(); column_count];
    let mut queue = ShortestFirst::default();
    for (index, row) in rows.iter().enumerate() {
        row.iter().for_each(|&(column, _)| columns[column as usize].push(index as u32));
        queue.push(index as u32, row.len());
    }
    let mut pivots = Vec::new();
    while let Some((index, length)) = queue.pop() {
        if rows[index as usize].len() != length {
            continue;
        }
        let pivot = std::mem::take(&mut rows[index as usize]);
        let Some(&(column, value)) = pivot.iter().min_by_key(|entry| columns[entry.0 as usize].len()) else { continue };
        pivots.push(index);
        let inverse = field.negated_inverse(value);
        for other in std::mem::take(&mut columns[column as usize]) {
            let row = &mut rows[other as usize];
            let Ok(at) = row.binary_search_by_key(&column, |entry| entry.0) else { continue };
            let (factor, before) = (field.multiply_add(row[at].1, inverse, 0), row.len());
            add_multiple(row, factor, &pivot, field, |column| columns[column as usize].push(other));
            if row.len() != before {
                queue.push(other, row.len());
            }
        }
    }
    pivots
}

/// Adds `factor` times `other` to `row`, and tells `filled` each column in which the row had no entry.
fn add_multiple(row: &mut Row, factor: u32, other: &[Entry], field: Field, mut filled: impl FnMut(u32)) {
    let (mut sum, mut rest) = (Row::new(), &row[..]);
    for &(column, value) in other {
        let (before, after) = rest.split_at(rest.iter().take_while(|entry| entry.0 < column).count());
        sum.extend_from_slice(before);
        let present = after.first().filter(|entry| entry.0 == column);
        rest = &after[usize::from(present.is_some())..];
        if present.is_none() {
            filled(column);
        }
        match field.multiply_add(factor, value, present.map_or(0, |entry| entry.1)) {
            0 => {}
            value => sum.push((column, value)),
        }
    }
    sum.extend_from_slice(rest);
    *row = sum;
}

/// Rows by their length when they were pushed. Empty rows are not kept.
#[derive(Default)]
struct ShortestFirst {
    buckets: Vec<Vec<u32>>,
    shortest: usize,
}

impl ShortestFirst {
    fn push(&mut self, row: u32, length: usize) {
        if length > 0 {
            self.buckets.resize_with(self.buckets.len().max(length + 1), Vec::new);
            self.buckets[length].push(row);
            self.shortest = self.shortest.min(length);
        }
    }

    fn pop(&mut self) -> Option<(u32, usize)> {
        loop {
            match self.buckets.get_mut(self.shortest)?.pop() {
                Some(row) => return Some((row, self.shortest)),
                None => self.shortest += 1,
            }
        }
    }
}
