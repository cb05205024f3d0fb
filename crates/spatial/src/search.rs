//! Queries: the nearest points, those within a radius, and the next nearest.
//!
//! Each is a range search. The range is guessed from the query before, widened if it holds too few points, and
//! narrowed on the way if it holds far too many. Invariant: `found` is a prefix of all the points in order of
//! distance and row. The guess thus decides how long an answer takes, and never what it is.

use delone_geom::kernel::{distance, squared_distance, with_simd};

use crate::candidates::{Candidate, Candidates};
use crate::tree::{FAN, LEAF};
use crate::{Index, Neighbour};

/// Scratch space for queries on an [`Index`], one for each thread.
///
/// As an iterator it yields the next nearest point to the current query, until none is left.
///
/// ```
/// # use delone_geom::Points;
/// # use delone_spatial::Index;
/// let points = Points::from_rows((0..100).map(|i| [f64::from(i)]))?;
/// let index = Index::new(&points);
/// let mut search = index.search();
/// let multiple_of_seven = search.start(&[45.2]).find(|n| n.row % 7 == 0);
/// assert_eq!(multiple_of_seven.map(|n| n.row), Some(42));
/// # Ok::<(), delone_geom::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Search<'a> {
    index: &'a Index<'a>,
    /// The query at the scale of the tree.
    query: Vec<f64>,
    /// Its projection, and the rounding that this can add to a distance.
    projected: Vec<f64>,
    slack: f64,
    offset: Vec<f64>,
    found: Vec<Neighbour>,
    /// The squared range of the last search for this query.
    range: Option<f64>,
    yielded: usize,
    /// The squared range that suited recent queries, and the number of points that they asked for.
    guess: (f64, usize),
    candidates: Candidates,
    stack: Vec<Visit>,
}

/// A node that is waiting to be opened.
#[derive(Debug, Clone, Copy, Default)]
struct Visit {
    /// The distance of its box and its least row: no point under it comes before this.
    nearest: Candidate,
    height: u32,
    node: u32,
}

impl<'a> Search<'a> {
    pub(crate) fn new(index: &'a Index<'a>) -> Self {
        Self {
            index,
            query: Vec::new(),
            projected: vec![0.0; index.projection.as_ref().map_or(0, |projection| projection.axis_count())],
            slack: 0.0,
            offset: Vec::new(),
            found: Vec::new(),
            range: None,
            yielded: 0,
            guess: (f64::INFINITY, 0),
            candidates: Candidates::default(),
            stack: vec![Visit::default(); FAN * (index.tree.height() as usize + 1)],
        }
    }

    /// Makes `query` the current query. Before the first call, and for a query that is not finite, nothing is found.
    ///
    /// # Panics
    /// If `query` does not have the dimension of the indexed points.
    pub fn start(&mut self, query: &[f64]) -> &mut Self {
        assert_eq!(query.len(), self.index.points().dimension(), "a query must have the dimension of the points");
        self.query.clear();
        if query.iter().fold(true, |finite, x| finite & x.is_finite()) {
            self.query.extend(query.iter().map(|x| x * self.index.scale));
            if let Some(projection) = &self.index.projection {
                self.slack = projection.slack(projection.project(&self.query, &mut self.offset, &mut self.projected));
                if !self.slack.is_finite() {
                    self.projected.fill(0.0);
                }
            }
        }
        self.found.clear();
        (self.range, self.yielded) = (None, 0);
        self
    }

    /// The `count` points nearest to the current query, nearest first; all of them if there are fewer.
    #[inline]
    pub fn nearest(&mut self, count: usize) -> &[Neighbour] {
        let found = self.at_least(count);
        &found[..count.min(found.len())]
    }

    /// As [`nearest`](Self::nearest), followed by the further neighbours that happen to be known.
    ///
    /// How many those are varies with earlier queries, so a result should not depend on it.
    #[inline]
    pub fn at_least(&mut self, count: usize) -> &[Neighbour] {
        if self.found.len() < count {
            self.fetch(count.min(self.index.points().len()));
        }
        &self.found
    }

    /// The points no farther than `radius` from the current query, nearest first.
    pub fn within(&mut self, radius: f64) -> &[Neighbour] {
        let known = self.found.last().is_some_and(|last| last.distance > radius);
        if !known && radius >= 0.0 && !self.query.is_empty() {
            // A little more, so that the rounded distance decides and not its square.
            self.gather((radius * self.index.scale).powi(2) * (1.0 + 8.0 * f64::EPSILON), usize::MAX);
        }
        &self.found[..self.found.partition_point(|neighbour| neighbour.distance <= radius)]
    }

    fn fetch(&mut self, count: usize) {
        if self.found.len() >= count || self.query.is_empty() {
            return;
        }
        let first = self.range.is_none();
        // Aim past the count by about its Poisson spread, so that a second search is the exception.
        let aim = (count + count.isqrt() + 2).max(3 * self.found.len() / 2);
        for attempt in 0.. {
            let range = match self.range {
                None if self.guess.1 == count => self.guess.0,
                Some(range) if attempt < 3 && range > 0.0 => {
                    range * (aim as f64 / self.found.len().max(1) as f64).clamp(1.25, 4.0)
                }
                _ => f64::INFINITY,
            };
            self.gather(range, aim);
            if self.found.len() >= count {
                break;
            }
        }
        if first {
            let found = self.candidates.as_slice();
            let held = found.len().min(aim);
            let suited = found[held - 1].squared * (aim as f64 / held as f64).min(1.25);
            // Averaging steadies the guess where the density is even.
            let steady = self.guess.1 == count && (0.5 * suited..2.0 * suited).contains(&self.guess.0);
            self.guess = (if steady { 0.5 * (suited + self.guess.0) } else { suited }, count);
        }
    }

    /// Sets `found` to the points within the squared `range`, or to the nearest `enough` if those are far fewer.
    fn gather(&mut self, range: f64, enough: usize) {
        with_simd(
            #[inline(always)]
            || {
                let last = self.traverse(range, enough);
                self.candidates.sort(last.squared);
                if last.row != u32::MAX {
                    self.candidates.truncate(enough);
                }
                self.range = Some(last.squared);
                let unit = 1.0 / self.index.scale;
                let neighbour = |c: &Candidate| Neighbour { row: c.row, distance: c.squared.sqrt() * unit };
                self.found.clear();
                self.found.extend(self.candidates.as_slice().iter().map(neighbour));
            },
        );
        // From so far away that squares overflow, all points are equally distant to the last bit.
        for neighbour in self.found.iter_mut().rev().take_while(|neighbour| neighbour.distance.is_infinite()) {
            let point = &self.index.scaled_points()[neighbour.row as usize];
            neighbour.distance = distance(&self.query, point) / self.index.scale;
        }
    }

    /// Collects candidates, and returns the place in the order up to which none is missing.
    #[inline(always)]
    fn traverse(&mut self, range: f64, enough: usize) -> Candidate {
        let Self { index, query, projected, slack, candidates, stack, .. } = self;
        let is_projected = index.projection.is_some();
        let position = if is_projected { &projected[..] } else { &query[..] };
        let in_tree = |squared: f64| if is_projected { (squared.sqrt() + *slack).powi(2) } else { squared };
        let mut last = Candidate { squared: range, row: u32::MAX };
        let mut bound = in_tree(range);
        // Under a loose bound it pays to open near nodes first and to narrow it early.
        let mut loose = range == f64::INFINITY;
        let mut crowd = if loose { enough } else { enough.saturating_mul(2).saturating_add(LEAF) };

        candidates.truncate(0);
        stack[0] = Visit { nearest: Candidate::default(), height: index.tree.height(), node: 0 };
        let mut waiting = 1;
        while waiting > 0 {
            waiting -= 1;
            let Visit { nearest, height, node } = stack[waiting];
            if loose {
                // The rows settle a tie, so that a heap of repeated points is not read to its end.
                let no_nearer = last.squared == 0.0 || !is_projected && nearest.squared == last.squared;
                if nearest.squared > bound || no_nearer && nearest.row > last.row {
                    continue;
                }
            }
            if height > 0 {
                let (squared, first_rows) = index.tree.children(height, node as usize, position);
                let (room, mut kept) = (&mut stack[waiting..][..FAN], 0);
                for ((&squared, &row), node) in squared.iter().zip(first_rows).zip(node * FAN as u32..) {
                    room[kept % FAN] = Visit { nearest: Candidate { squared, row }, height: height - 1, node };
                    kept += usize::from(squared <= bound);
                }
                if loose {
                    room[..kept].sort_unstable_by(|a, b| b.nearest.order(&a.nearest));
                }
                waiting += kept;
                continue;
            }
            let (before, (squared, rows)) = (candidates.len(), index.tree.leaf(node as usize, position));
            candidates.add(&squared, rows, bound);
            if is_projected {
                let points = index.scaled_points();
                candidates.remeasure(before, last.squared, |row| squared_distance(query, &points[row as usize]));
            }
            if candidates.len() >= crowd {
                last = candidates.keep_nearest(enough);
                (bound, loose, crowd) = (in_tree(last.squared), true, enough + enough.div_ceil(2));
            }
        }
        last
    }
}

impl Iterator for Search<'_> {
    type Item = Neighbour;

    #[inline]
    fn next(&mut self) -> Option<Neighbour> {
        let at = self.yielded;
        let next = *self.at_least(at + 1).get(at)?;
        self.yielded += 1;
        Some(next)
    }
}
