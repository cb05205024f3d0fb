//! One convex cell, such as a single power cell, cut out by half-spaces one at a time.
//!
//! The cell is kept in dual form: each vertex is the k planes that meet in it, and there are no edges or facets to
//! maintain (Ray, Sokolov, Lefebvre and Lévy, "Meshless Voronoi on the GPU"). For the power cell of a site, those k
//! planes and the site are a simplex of the weighted Delaunay triangulation.
//!
//! Invariant: the vertices are exactly those of the intersection of the half-spaces as given, with each offset relaxed
//! symbolically by its key. So every vertex is on exactly k planes, and the order of the cuts does not matter. Each
//! position carries an error bound; a test that the bound does not settle goes to an exact predicate.

mod horizon;
mod meet;

use delone_predicates::vertex_violates;

use horizon::Horizon;
use meet::{Plane, Position};

/// The largest dimension with a kernel of its own.
const TUNED: usize = 4;

/// Vertices are stored in blocks of one SIMD vector for each coordinate.
const BLOCK: usize = 8;

/// A convex cell in up to `K` dimensions. Reuse one value to avoid allocation.
///
/// `K` from 1 to 4 gives a kernel tuned for just that dimension; a larger `K` serves every dimension up to `K`, and
/// ignores the coordinates beyond. Call it within [`with_simd`](delone_geom::kernel::with_simd) for full speed.
///
/// ```
/// use delone_delaunay::cell::ConvexCell;
///
/// // The power cell of the origin, among sites q of weight 0, is bounded by 2 q · x ≤ |q|².
/// let mut cell = ConvexCell::<2>::new(2, 1e6);
/// for (key, q) in (0..).zip([[2.0, 0.0], [0.0, 2.0], [-2.0, -2.0], [9.0, 9.0]]) {
///     cell.clip(q.map(|x| 2.0 * x), q[0] * q[0] + q[1] * q[1], key);
/// }
/// assert_eq!(cell.vertex_count(), 3);
/// assert!((0..3).all(|vertex| cell.keys(vertex).is_some()));
/// ```
#[derive(Debug, Clone)]
pub struct ConvexCell<const K: usize> {
    dimension: usize,
    /// The walls of the starting simplex, then each half-space that has cut the cell.
    planes: Vec<Plane<K>>,
    /// For each vertex its planes, ascending.
    corners: Vec<[u32; K]>,
    blocks: Vec<Block<K>>,
    squared_radius: f64,
    cut_off: Vec<u32>,
    horizon: Horizon<K>,
}

#[derive(Debug, Clone, Copy)]
struct Block<const K: usize> {
    coordinates: [[f64; BLOCK]; K],
    errors: [f64; BLOCK],
    /// Zero where there is no vertex.
    squared_norms: [f64; BLOCK],
}

impl<const K: usize> ConvexCell<K> {
    /// The keys from here up name the walls of the starting simplex.
    pub const FIRST_WALL_KEY: u32 = u32::MAX - K as u32;

    /// A simplex that holds the cube of half-width `extent` about the origin.
    ///
    /// # Panics
    /// If `K` does not serve `dimension`, or as [`reset`](Self::reset).
    pub fn new(dimension: usize, extent: f64) -> Self {
        assert!(dimension == K && K > 0 || (1..K).contains(&dimension) && K > TUNED, "no kernel for this dimension");
        let mut cell = Self {
            dimension,
            planes: Vec::new(),
            corners: Vec::new(),
            blocks: Vec::new(),
            squared_radius: 0.0,
            cut_off: Vec::new(),
            horizon: Horizon::new(),
        };
        cell.reset(extent);
        cell
    }

    /// The number of coordinates in use.
    #[inline(always)]
    pub fn dimension(&self) -> usize {
        if K <= TUNED { K } else { self.dimension }
    }

    /// Starts again from a simplex that holds the cube of half-width `extent` about the origin.
    ///
    /// # Panics
    /// Unless `extent` is positive and below 1e300.
    #[inline(always)]
    pub fn reset(&mut self, extent: f64) {
        assert!(extent > 0.0 && extent < 1e300, "a cell needs a positive, finite extent");
        let k = self.dimension();
        self.planes.clear();
        self.corners.clear();
        self.blocks.clear();
        for wall in 0..=k {
            let normal = std::array::from_fn(|c| if wall == k { 1.0 } else { -f64::from(c == wall) });
            let offset = if wall == k { k as f64 * extent } else { extent };
            self.planes.push(Plane::new(normal, offset, Self::FIRST_WALL_KEY + wall as u32, k));
        }
        for opposite in 0..=k {
            let far = (2 * k - 1) as f64 * extent;
            let at = std::array::from_fn(|c| if c == opposite { far } else { -extent });
            let corner = std::array::from_fn(|i| if i < k { (i + usize::from(i >= opposite)) as u32 } else { 0 });
            self.place(opposite, corner, Position { at, error: 4.0 * (k + 2).pow(2) as f64 * f64::EPSILON * far });
        }
        self.measure();
    }

    /// Keeps the part where normal · x ≤ offset, and says whether that cut anything off.
    ///
    /// The numbers must be finite, and the keys distinct and below [`FIRST_WALL_KEY`](Self::FIRST_WALL_KEY). Where
    /// more than k planes meet, those of lower key give way.
    #[inline(always)]
    pub fn clip(&mut self, normal: [f64; K], offset: f64, key: u32) -> bool {
        let k = self.dimension();
        let plane = Plane::new(normal, offset, key, k);
        self.find_cut_off(&plane);
        if self.cut_off.is_empty() {
            return false;
        }
        let cut_off = self.cut_off.iter().map(|&vertex| &self.corners[vertex as usize]);
        let fresh = self.horizon.find(cut_off, self.planes.len() as u32, k);
        self.planes.push(plane);

        for i in 0..fresh {
            let corner = self.horizon.corner(i);
            let position = meet::meet(std::array::from_fn(|j| &self.planes[corner[j] as usize]), k);
            self.place(self.cut_off.get(i).map_or(self.corners.len(), |&vertex| vertex as usize), corner, position);
        }
        // From the highest down, so that the vertex that fills a gap is never one to be removed.
        for i in (fresh..self.cut_off.len()).rev() {
            let last = self.corners.len() - 1;
            self.place(self.cut_off[i] as usize, self.corners[last], self.stored(last));
            self.blocks[last / BLOCK].squared_norms[last % BLOCK] = 0.0;
            self.corners.pop();
        }
        self.blocks.truncate(self.corners.len().div_ceil(BLOCK));
        self.measure();
        true
    }

    /// The number of vertices; 0 if nothing is left.
    #[inline]
    pub fn vertex_count(&self) -> usize {
        self.corners.len()
    }

    /// The keys of the half-spaces that meet in a vertex, padded with `u32::MAX`.
    ///
    /// `None` for a vertex on the starting simplex: there the half-spaces leave the cell open, or very large.
    #[inline(always)]
    pub fn keys(&self, vertex: usize) -> Option<[u32; K]> {
        let (corner, k) = (&self.corners[vertex], self.dimension());
        let key = |i: usize| if i < k { self.planes[corner[i] as usize].key } else { u32::MAX };
        (corner[0] as usize > k).then(|| std::array::from_fn(key))
    }

    /// The number of walls of the starting simplex that a vertex is on. With one, it ends an edge that the half-spaces
    /// leave unbounded, or very long.
    #[inline]
    pub fn wall_count(&self, vertex: usize) -> usize {
        let k = self.dimension();
        self.corners[vertex][..k].partition_point(|&plane| plane as usize <= k)
    }

    /// Where a vertex is, and a bound on the error in each coordinate, which is infinite for nearly parallel planes.
    #[inline]
    pub fn position(&self, vertex: usize) -> ([f64; K], f64) {
        let Position { at, error } = self.stored(vertex);
        (at, error)
    }

    /// A bound on the squared distance of any point of the cell from the origin.
    #[inline]
    pub fn squared_radius(&self) -> f64 {
        self.squared_radius
    }

    #[inline(always)]
    fn find_cut_off(&mut self, plane: &Plane<K>) {
        let k = self.dimension();
        self.cut_off.clear();
        for index in 0..self.blocks.len() {
            let block = &self.blocks[index];
            let mut beyond = [-plane.offset; BLOCK];
            for c in 0..k {
                beyond = std::array::from_fn(|i| beyond[i] + plane.normal[c] * block.coordinates[c][i]);
            }
            let margins = block.errors.map(|error| error * plane.norm);
            let mut inside = 0u32;
            for i in 0..BLOCK {
                inside |= u32::from(beyond[i] < -margins[i]) << i;
            }
            let mut suspects = !inside & ((1 << BLOCK.min(self.corners.len() - index * BLOCK)) - 1);
            while suspects != 0 {
                let i = suspects.trailing_zeros() as usize % BLOCK;
                suspects &= suspects - 1;
                if beyond[i] > margins[i] || self.violates_exactly(index * BLOCK + i, plane) {
                    self.cut_off.push((index * BLOCK + i) as u32);
                }
            }
        }
    }

    #[cold]
    fn violates_exactly(&self, vertex: usize, plane: &Plane<K>) -> bool {
        let k = self.dimension();
        let (mut rows, mut keys) = (smallvec::SmallVec::<[f64; 25]>::new(), smallvec::SmallVec::<[u32; 5]>::new());
        for plane in self.corners[vertex][..k].iter().map(|&at| &self.planes[at as usize]).chain([plane]) {
            rows.extend_from_slice(&plane.given.0[..k]);
            rows.push(plane.given.1);
            keys.push(plane.key);
        }
        vertex_violates(&rows, &keys)
    }

    /// Overwrites a vertex, or appends one.
    #[inline(always)]
    fn place(&mut self, vertex: usize, corner: [u32; K], Position { at, error }: Position<K>) {
        if vertex < self.corners.len() {
            self.corners[vertex] = corner;
        } else {
            self.corners.push(corner);
            if vertex.is_multiple_of(BLOCK) {
                let zeros = [0.0; BLOCK];
                self.blocks.push(Block { coordinates: [zeros; K], errors: zeros, squared_norms: zeros });
            }
        }
        let k = self.dimension();
        let (block, i) = (&mut self.blocks[vertex / BLOCK], vertex % BLOCK);
        (0..k).for_each(|c| block.coordinates[c][i] = at[c]);
        block.errors[i] = error;
        block.squared_norms[i] = at[..k].iter().map(|x| (x.abs() + error) * (x.abs() + error)).sum();
    }

    #[inline(always)]
    fn stored(&self, vertex: usize) -> Position<K> {
        let (block, i) = (&self.blocks[vertex / BLOCK], vertex % BLOCK);
        Position { at: std::array::from_fn(|c| block.coordinates[c][i]), error: block.errors[i] }
    }

    #[inline(always)]
    fn measure(&mut self) {
        let bits = self.blocks.iter().map(|block| block.squared_norms.iter().fold(0, |most, x| most.max(x.to_bits())));
        self.squared_radius = f64::from_bits(bits.fold(0, u64::max));
    }
}
