//! A bounding hierarchy over boxes in space, for searches among triangles, segments and the like.
//!
//! Invariant: a node's box holds those of all the items below it, and a parent comes before its children.

/// A node with no more items than this is a leaf.
const LEAF: usize = 4;

/// A closed box in three dimensions.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Bounds {
    /// The lower corner.
    pub min: [f64; 3],
    /// The upper corner.
    pub max: [f64; 3],
}

impl Bounds {
    /// The box that holds nothing.
    pub const EMPTY: Self = Self { min: [f64::INFINITY; 3], max: [f64::NEG_INFINITY; 3] };

    /// The least box that holds the points.
    #[inline]
    pub fn around(points: impl IntoIterator<Item = impl Into<[f64; 3]>>) -> Self {
        let boxes = points.into_iter().map(Into::into).map(|point| Self { min: point, max: point });
        boxes.fold(Self::EMPTY, |all, one| all.join(&one))
    }

    /// The least box that holds both.
    #[inline]
    #[must_use]
    pub fn join(&self, other: &Self) -> Self {
        Self {
            min: std::array::from_fn(|i| if other.min[i] < self.min[i] { other.min[i] } else { self.min[i] }),
            max: std::array::from_fn(|i| larger(other.max[i], self.max[i])),
        }
    }

    /// The box with each side moved out by `margin`.
    #[inline]
    #[must_use]
    pub fn grown(&self, margin: f64) -> Self {
        Self { min: self.min.map(|x| x - margin), max: self.max.map(|x| x + margin) }
    }

    /// Whether the boxes share a point.
    #[inline]
    pub fn meets(&self, other: &Self) -> bool {
        (0..3).fold(true, |meets, i| meets & (self.min[i] <= other.max[i]) & (other.min[i] <= self.max[i]))
    }

    /// The squared distance to a point, which is 0 inside.
    #[inline]
    pub fn squared_distance(&self, point: [f64; 3]) -> f64 {
        (0..3).map(|i| larger(larger(self.min[i] - point[i], point[i] - self.max[i]), 0.0).powi(2)).sum()
    }

    /// The axis along which the box is longest.
    pub fn longest_axis(&self) -> usize {
        let side = |axis: usize| self.max[axis] - self.min[axis];
        (1..3).fold(0, |longest, axis| if side(axis) > side(longest) { axis } else { longest })
    }
}

/// `f64::max` without its care for NaN, which costs three instructions.
#[inline]
fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

/// A binary tree over numbered items, each known by its box.
///
/// ```
/// use delone_spatial::{Bounds, Hierarchy};
///
/// let boxes: Vec<Bounds> = (0..9).map(|i| Bounds::around([[f64::from(i), 0.0, 0.0]]).grown(0.25)).collect();
/// let (tree, query) = (Hierarchy::new(&boxes), [6.5625, 0.0, 0.0]);
/// let nearest = tree.nearest(query, f64::INFINITY, |_, _| true, |item| boxes[item as usize].squared_distance(query));
/// assert_eq!(nearest, Some((7, 0.1875 * 0.1875)));
/// ```
#[derive(Debug, Clone)]
pub struct Hierarchy {
    nodes: Vec<Node>,
    items: Vec<u32>,
}

#[derive(Debug, Clone)]
struct Node {
    bounds: Bounds,
    /// For a leaf, where its items start; otherwise the first of its two children.
    first: u32,
    /// The number of items of a leaf, and otherwise 0.
    count: u32,
}

impl Hierarchy {
    /// Splits the items at the median, over and over. Item `i` has the box `boxes[i]`.
    pub fn new(boxes: &[Bounds]) -> Self {
        let centre = |bounds: &Bounds| std::array::from_fn(|i| bounds.min[i] / 2.0 + bounds.max[i] / 2.0);
        let mut items: Vec<([f64; 3], u32)> = boxes.iter().map(centre).zip(0..).collect();
        let leaf =
            |first: usize, count: usize| Node { bounds: Bounds::EMPTY, first: first as u32, count: count as u32 };
        let mut nodes = Vec::from_iter((!items.is_empty()).then(|| leaf(0, items.len())));
        let mut pending = Vec::from_iter(0..nodes.len());
        while let Some(at) = pending.pop() {
            let (first, count, child) = (nodes[at].first as usize, nodes[at].count as usize, nodes.len());
            if count > LEAF {
                let below = &mut items[first..first + count];
                let axis = Bounds::around(below.iter().map(|item| item.0)).longest_axis();
                below.select_nth_unstable_by(count / 2, |a, b| a.0[axis].total_cmp(&b.0[axis]).then(a.1.cmp(&b.1)));
                nodes[at] = leaf(child, 0);
                nodes.extend([leaf(first, count / 2), leaf(first + count / 2, count - count / 2)]);
                pending.extend([child + 1, child]);
            }
        }
        let mut tree = Self { nodes, items: items.into_iter().map(|item| item.1).collect() };
        let bounds = tree.summarise(|item| boxes[item as usize], |a, b| a.join(&b));
        tree.nodes.iter_mut().zip(bounds).for_each(|(node, bounds)| node.bounds = bounds);
        tree
    }

    /// The box round all the items.
    pub fn bounds(&self) -> Bounds {
        self.nodes.first().map_or(Bounds::EMPTY, |root| root.bounds)
    }

    /// A value for each node, by the number that [`nearest`](Self::nearest) gives it, joined from those of its items.
    pub fn summarise<T: Copy>(&self, of: impl Fn(u32) -> T, join: impl Fn(T, T) -> T) -> Vec<T> {
        let mut values = Vec::from_iter(self.items.first().map(|&item| of(item))).repeat(self.nodes.len());
        for (at, node) in self.nodes.iter().enumerate().rev() {
            let of_leaf = self.leaf(node).iter().map(|&item| of(item)).reduce(&join);
            values[at] = of_leaf.unwrap_or_else(|| join(values[node.first as usize], values[node.first as usize + 1]));
        }
        values
    }

    #[inline]
    fn leaf(&self, node: &Node) -> &[u32] {
        if node.count == 0 { &[] } else { &self.items[node.first as usize..][..node.count as usize] }
    }

    /// The item for which `measure` is least and below `limit`, with that value.
    ///
    /// `measure` must give at least the squared distance from `query` to the item's box. A node is searched only if
    /// `enters` holds for its number and box.
    #[inline]
    pub fn nearest(
        &self,
        query: [f64; 3],
        mut limit: f64,
        mut enters: impl FnMut(usize, &Bounds) -> bool,
        mut measure: impl FnMut(u32) -> f64,
    ) -> Option<(u32, f64)> {
        // Halving leaves at most 32 levels, with one node waiting on each.
        let (mut stack, mut height, mut best) = ([(0, 0.0); 34], self.nodes.len().min(1), None);
        while height > 0 {
            height -= 1;
            let (at, distance) = stack[height];
            let node = &self.nodes[at];
            if distance >= limit || !enters(at, &node.bounds) {
                continue;
            }
            if node.count == 0 {
                let child = |at: usize| (at, self.nodes[at].bounds.squared_distance(query));
                let (a, b) = (child(node.first as usize), child(node.first as usize + 1));
                (stack[height], stack[height + 1]) = if a.1 < b.1 { (b, a) } else { (a, b) };
                height += 2;
            }
            for &item in self.leaf(node) {
                let value = measure(item);
                if value < limit {
                    (limit, best) = (value, Some(item));
                }
            }
        }
        best.map(|item| (item, limit))
    }

    /// Calls `visit` with the items of each leaf that is reached through boxes for which `enters` holds.
    #[inline]
    pub fn visit(&self, mut enters: impl FnMut(&Bounds) -> bool, mut visit: impl FnMut(u32)) {
        let (mut stack, mut height) = ([0; 34], self.nodes.len().min(1));
        while height > 0 {
            height -= 1;
            let node = &self.nodes[stack[height] as usize];
            if enters(&node.bounds) {
                if node.count == 0 {
                    (stack[height], stack[height + 1]) = (node.first + 1, node.first);
                    height += 2;
                }
                self.leaf(node).iter().copied().for_each(&mut visit);
            }
        }
    }
}
