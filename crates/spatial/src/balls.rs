//! Nested balls about items, built from distances alone.
//!
//! Invariant: the tree is complete and stored in preorder. The first child of a ball over n items has the first n / 2
//! of them, and each ball holds all its items.

/// The items of a ball among which its ends and its centre are sought.
const SCOUTS: usize = 48;

/// Halves with fewer items are left to one thread.
const PARALLEL: usize = 1 << 14;

/// A ball tree over items that are numbered from 0.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct BallTree {
    /// The items, in the order of the leaves.
    pub order: Vec<u32>,
    /// The item at the centre of each ball and its radius, in preorder. A tree of one leaf leaves both at 0.
    pub balls: Vec<(u32, f64)>,
}

impl BallTree {
    /// Halves the items until at most `leaf` are left, in three distances for each item and level.
    ///
    /// `proceed` is called at each ball. The error is that of the first ball, in preorder, that has one.
    pub fn new<E: Send>(
        count: usize,
        leaf: usize,
        distance: &(impl Fn(u32, u32) -> Result<f64, E> + Sync),
        proceed: &(impl Fn() -> Result<(), E> + Sync),
    ) -> Result<Self, E> {
        let mut items: Vec<(u32, f64)> = (0..count as u32).map(|item| (item, 0.0)).collect();
        let mut balls = vec![(0, 0.0); 2 * count.div_ceil(leaf.max(2)).next_power_of_two() - 1];
        if balls.len() > 1 {
            build(&mut balls, &mut items, distance, proceed)?;
        }
        Ok(Self { order: items.into_iter().map(|item| item.0).collect(), balls })
    }
}

/// Finds two items that are far apart, centres the ball between them, and splits by the plane across them.
fn build<E: Send>(
    balls: &mut [(u32, f64)],
    items: &mut [(u32, f64)],
    distance: &(impl Fn(u32, u32) -> Result<f64, E> + Sync),
    proceed: &(impl Fn() -> Result<(), E> + Sync),
) -> Result<(), E> {
    proceed()?;
    let best = |score: &dyn Fn(u32) -> Result<f64, E>| {
        let mut best = (items[0].0, f64::NEG_INFINITY);
        for &(scout, _) in items.iter().step_by(items.len().div_ceil(SCOUTS)) {
            let score = score(scout)?;
            best = if score > best.1 { (scout, score) } else { best };
        }
        Ok(best)
    };
    let (a, _) = best(&|scout| distance(items[0].0, scout))?;
    let (b, length) = best(&|scout| distance(a, scout))?;
    let (centre, _) = best(&|scout| Ok(-distance(a, scout)?.max(distance(b, scout)?)))?;

    let ((ball, below), mut radius) = (balls.split_at_mut(1), 0.0f64);
    for (item, position) in items.iter_mut() {
        radius = radius.max(distance(centre, *item)?);
        if !below.is_empty() && length > 0.0 {
            // The position along the line from a to b, by the law of cosines.
            let (from_a, from_b) = (distance(a, *item)?, distance(b, *item)?);
            *position = (from_a - from_b) / length * (from_a / 2.0 + from_b / 2.0);
        }
    }
    ball[0] = (centre, radius);
    if below.is_empty() {
        return Ok(());
    }
    let half = items.len() / 2;
    items.select_nth_unstable_by(half, |x, y| x.1.total_cmp(&y.1));
    let (balls, items) = (below.split_at_mut(below.len() / 2), items.split_at_mut(half));
    let mut first = || build(balls.0, items.0, distance, proceed);
    let mut second = || build(balls.1, items.1, distance, proceed);
    let (first, second) = if half < PARALLEL { (Ok(first()?), second()) } else { rayon::join(first, second) };
    first.and(second)
}
