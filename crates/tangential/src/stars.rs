//! The stars of all vertices, stored flat.
//!
//! Invariant: a simplex lists its vertices in ascending order, padded with [`NO_VERTEX`], and a star lists its
//! simplices in ascending order.

/// The `N` of the tuned kernels is exactly the number of vertices. That of the general path leaves room to spare.
pub(crate) type Simplex<const N: usize> = [u32; N];

pub(crate) const NO_VERTEX: u32 = u32::MAX;

/// Vertices whose stars share an allocation. It is also the unit of parallel work.
pub(crate) const CHUNK: usize = 256;

/// The vertices of a simplex, without the padding.
#[inline(always)]
pub(crate) fn vertices<const N: usize>(simplex: &Simplex<N>) -> &[u32] {
    if N <= 5 { simplex } else { &simplex[..simplex.partition_point(|&vertex| vertex != NO_VERTEX)] }
}

/// Puts a star in order.
#[inline(always)]
pub(crate) fn sort_star<const N: usize>(star: &mut [Simplex<N>]) {
    if N <= 4 {
        // One wide comparison has no branch to mispredict.
        star.sort_unstable_by_key(|simplex| simplex.iter().fold(0u128, |key, &vertex| key << 32 | u128::from(vertex)));
    } else {
        star.sort_unstable();
    }
}

/// Sorts a few indices by exchanges that need no branch.
#[inline(always)]
pub(crate) fn sorted<const N: usize>(mut simplex: Simplex<N>) -> Simplex<N> {
    for i in 1..N {
        for j in (0..i).rev() {
            (simplex[j], simplex[j + 1]) = (simplex[j].min(simplex[j + 1]), simplex[j].max(simplex[j + 1]));
        }
    }
    simplex
}

#[derive(Debug, Default)]
pub(crate) struct Chunk<const N: usize> {
    simplices: Vec<Simplex<N>>,
    /// For each vertex, where its star starts and ends.
    spans: Vec<(u32, u32)>,
}

impl<const N: usize> Chunk<N> {
    pub(crate) fn push(&mut self, star: &[Simplex<N>]) {
        if self.spans.is_empty() {
            self.simplices.reserve(star.len().min(64) * CHUNK);
        }
        self.spans.push((self.simplices.len() as u32, (self.simplices.len() + star.len()) as u32));
        self.simplices.extend_from_slice(star);
    }

    pub(crate) fn shrink(&mut self) {
        self.simplices.shrink_to_fit();
    }
}

#[derive(Debug)]
pub(crate) struct Stars<const N: usize>(pub(crate) Vec<Chunk<N>>);

impl<const N: usize> Stars<N> {
    #[inline(always)]
    pub(crate) fn of(&self, vertex: u32) -> &[Simplex<N>] {
        let chunk = &self.0[vertex as usize / CHUNK];
        let (start, end) = chunk.spans[vertex as usize % CHUNK];
        &chunk.simplices[start as usize..end as usize]
    }

    /// Whether the star of `vertex` has this simplex.
    #[inline(always)]
    pub(crate) fn holds(&self, vertex: u32, simplex: &Simplex<N>) -> bool {
        let star = self.of(vertex);
        // Comparing with everything, without a branch, beats bisection on the stars of low dimension.
        if N <= 4 {
            star.iter()
                .fold(false, |found, other| found | ((0..N).fold(0, |bits, i| bits | other[i] ^ simplex[i]) == 0))
        } else {
            star.binary_search(simplex).is_ok()
        }
    }

    /// The number of stars that have this simplex.
    #[inline]
    pub(crate) fn holders(&self, simplex: &Simplex<N>) -> usize {
        vertices(simplex).iter().filter(|&&vertex| self.holds(vertex, simplex)).count()
    }

    pub(crate) fn replace(&mut self, vertex: u32, star: &[Simplex<N>]) {
        let chunk = &mut self.0[vertex as usize / CHUNK];
        let span = &mut chunk.spans[vertex as usize % CHUNK];
        if star.len() > (span.1 - span.0) as usize {
            span.0 = chunk.simplices.len() as u32;
            chunk.simplices.extend_from_slice(star);
        } else {
            chunk.simplices[span.0 as usize..][..star.len()].copy_from_slice(star);
        }
        span.1 = span.0 + star.len() as u32;
    }
}

/// Calls `visit` on each simplex that is in just one of two stars, with whether that is the second.
pub(crate) fn differences<const N: usize>(
    mut old: &[Simplex<N>],
    mut new: &[Simplex<N>],
    mut visit: impl FnMut(&Simplex<N>, bool),
) {
    while let (Some(a), Some(b)) = (old.first(), new.first()) {
        if a == b {
            (old, new) = (&old[1..], &new[1..]);
        } else if a < b {
            visit(a, false);
            old = &old[1..];
        } else {
            visit(b, true);
            new = &new[1..];
        }
    }
    old.iter().for_each(|simplex| visit(simplex, false));
    new.iter().for_each(|simplex| visit(simplex, true));
}
