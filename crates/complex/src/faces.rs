//! The distinct faces of one dimension, in lexicographic order.

use rayon::prelude::*;

use crate::incidence::Incidence;
use crate::key::{Key, with_key};
use crate::with_width;

#[derive(Debug, Clone)]
pub(crate) struct Faces {
    width: usize,
    rows: Vec<u32>,
    /// The first face whose least vertex is this one or a later one.
    starts: Vec<usize>,
}

impl Faces {
    pub(crate) fn new(incidence: &Incidence, dimension: usize) -> Self {
        let blocks = incidence.vertex_blocks().map(|block| match dimension {
            1 => list_edges(incidence, block),
            _ => with_key!(dimension, list(incidence, block, dimension)),
        });
        let (rows, width) = (blocks.collect::<Vec<_>>().concat(), dimension + 1);
        let mut starts = vec![0; incidence.vertex_count() + 1];
        rows.iter().step_by(width).for_each(|&least| starts[least as usize + 1] += 1);
        (1..starts.len()).for_each(|vertex| starts[vertex] += starts[vertex - 1]);
        Self { width, rows, starts }
    }

    pub(crate) fn len(&self) -> usize {
        self.rows.len() / self.width
    }

    pub(crate) fn iter(&self) -> std::slice::ChunksExact<'_, u32> {
        self.rows.chunks_exact(self.width)
    }

    /// The number of a face, which must be one of these.
    #[inline]
    pub(crate) fn find(&self, face: &[u32]) -> usize {
        let least = face[0] as usize;
        let (mut low, mut size) = (self.starts[least], self.starts[least + 1] - self.starts[least]);
        while size > 1 {
            let middle = low + size / 2;
            let row = &self.rows[middle * self.width..][..self.width];
            let beyond = if self.width == 2 { row[1] > face[1] } else { row > face };
            low = std::hint::select_unpredictable(beyond, low, middle);
            size -= size / 2;
        }
        low
    }
}

/// The faces whose least vertex is in a range.
fn list<K: Key>(incidence: &Incidence, vertices: std::ops::Range<u32>, dimension: usize) -> Vec<u32> {
    let (mut rows, mut tails) = (Vec::new(), Vec::new());
    for vertex in vertices {
        tails.clear();
        for corner in incidence.star(vertex) {
            push_subsets(K::EMPTY, &incidence.row(corner.simplex())[corner.position() + 1..], dimension, &mut tails);
        }
        tails.sort_unstable();
        tails.dedup();
        for mut tail in tails.iter().copied() {
            let start = rows.len();
            rows.resize(start + dimension + 1, vertex);
            rows[start + 1..].iter_mut().rev().for_each(|word| (tail, *word) = tail.pop());
        }
    }
    rows
}

/// As [`list`]. An edge is met in many simplices, and a memo of the ends seen lately keeps most repeats from the sort.
fn list_edges(incidence: &Incidence, vertices: std::ops::Range<u32>) -> Vec<u32> {
    let (mut rows, mut ends, width) = (Vec::new(), Vec::new(), incidence.width);
    for vertex in vertices {
        let (star, mut memo, mut count) = (incidence.star(vertex), [vertex; 64], 0);
        ends.resize(ends.len().max(width * star.len()), 0);
        with_width!(width = width => for corner in star {
            for &end in &incidence.rows[corner.simplex() * width..][1..width] {
                ends[count] = end;
                count += usize::from((std::mem::replace(&mut memo[end as usize % 64], end) != end) & (end > vertex));
            }
        });
        ends[..count].sort_unstable();
        rows.extend(ends[..count].chunk_by(u32::eq).flat_map(|equal| [vertex, equal[0]]));
    }
    rows
}

/// Lists `prefix` followed by each choice of `count` of the vertices.
fn push_subsets<K: Key>(prefix: K, vertices: &[u32], count: usize, subsets: &mut Vec<K>) {
    match count {
        0 => subsets.push(prefix),
        1 => subsets.extend(vertices.iter().map(|&vertex| prefix.push(vertex))),
        _ => (0..(vertices.len() + 1).saturating_sub(count))
            .for_each(|i| push_subsets(prefix.push(vertices[i]), &vertices[i + 1..], count - 1, subsets)),
    }
}
