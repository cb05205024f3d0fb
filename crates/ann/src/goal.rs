//! What a search keeps of the sites that it meets.

use std::collections::BinaryHeap;

/// A site, and how far it is from a query.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Neighbour {
    /// The row of the site.
    pub row: u32,
    /// The distance or divergence, which may be infinite.
    pub distance: f64,
}

/// The best sites so far. Among equals the lowest row wins.
pub(crate) trait Goal {
    /// Returns whether the limit may have changed.
    fn offer(&mut self, row: u32, distance: f64) -> bool;

    /// No site beyond this is of interest.
    fn limit(&self) -> f64;
}

/// Starts from row 0 at infinity, which is the answer if every site is infinitely far.
pub(crate) struct Nearest(pub(crate) Neighbour);

impl Default for Nearest {
    fn default() -> Self {
        Self(Neighbour { row: 0, distance: f64::INFINITY })
    }
}

impl Goal for Nearest {
    #[inline]
    fn offer(&mut self, row: u32, distance: f64) -> bool {
        let is_better = (distance, row) < (self.0.distance, self.0.row);
        if is_better {
            self.0 = Neighbour { row, distance };
        }
        is_better
    }

    #[inline]
    fn limit(&self) -> f64 {
        self.0.distance
    }
}

/// The `count` nearest sites within a finite radius.
pub(crate) struct Several {
    count: usize,
    radius: f64,
    /// Distances are not negative, so they are ordered as their bits are.
    heap: BinaryHeap<(u64, u32)>,
}

impl Several {
    pub(crate) fn new(count: usize, radius: f64) -> Self {
        Self { count, radius: radius.min(f64::MAX), heap: BinaryHeap::new() }
    }

    pub(crate) fn into_sorted(self) -> Vec<Neighbour> {
        let sorted = self.heap.into_sorted_vec().into_iter();
        sorted.map(|(bits, row)| Neighbour { row, distance: f64::from_bits(bits) }).collect()
    }
}

impl Goal for Several {
    fn offer(&mut self, row: u32, distance: f64) -> bool {
        if distance <= self.limit().min(self.radius) {
            self.heap.push((distance.abs().to_bits(), row));
            if self.heap.len() > self.count {
                self.heap.pop();
            }
        }
        self.heap.len() == self.count
    }

    fn limit(&self) -> f64 {
        match self.heap.peek() {
            Some(&(bits, _)) if self.heap.len() == self.count => f64::from_bits(bits),
            _ if self.radius == f64::MAX => f64::INFINITY,
            _ => self.radius,
        }
    }
}
