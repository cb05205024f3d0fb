//! Curves from candidate edges. Invariant: no site has more than two edges.

use delone_geom::kernel::squared_distance;

use crate::Cells;

/// The sites of the edges that are kept, one edge after another.
pub(crate) fn extract<'a>(cells: &Cells, candidates: impl Iterator<Item = &'a [u32]>) -> Vec<u32> {
    let points = cells.sites.points();
    let squared = |a: u32, b: u32| squared_distance(&points[a as usize], &points[b as usize]);
    let on_curves = candidates.filter(|edge| edge.iter().all(|&site| cells.dimensions[site as usize] == 1));
    let mut edges: Vec<(u64, u32, u32)> =
        on_curves.map(|edge| (squared(edge[0], edge[1]).to_bits(), edge[0], edge[1])).collect();
    edges.sort_unstable();

    // A site takes its nearest neighbour, then the nearest that makes an obtuse angle with it.
    let mut taken: Vec<[Option<u32>; 2]> = vec![[None; 2]; points.len()];
    for (site, other) in edges.iter().flat_map(|&(_, a, b)| [(a, b), (b, a)]) {
        let is_obtuse = |first: u32| squared(first, other) > squared(site, first) + squared(site, other);
        match &mut taken[site as usize] {
            [first @ None, _] => *first = Some(other),
            [Some(first), second @ None] if is_obtuse(*first) => *second = Some(other),
            _ => {}
        }
    }
    let took = |site: u32, other: u32| taken[site as usize].contains(&Some(other));
    edges.into_iter().filter(|&(_, a, b)| took(a, b) && took(b, a)).flat_map(|(_, a, b)| [a, b]).collect()
}
