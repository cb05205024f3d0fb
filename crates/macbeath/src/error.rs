//! What can go wrong in making a polytope, building an index or asking it.

use delone_geom::Cancelled;

/// Why a call failed. Rows and coordinates count from 0.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The half-spaces have no point in common.
    #[error("the polytope is empty: the half-spaces of rows {rows:?} (counted from 0) have no point in common")]
    Empty {
        /// At most d + 1 half-spaces that contradict each other.
        rows: Vec<u32>,
    },
    /// The body holds a ray.
    #[error("the polytope is unbounded in the direction {}: add a half-space that closes it", tuple(.direction))]
    Unbounded {
        /// A unit vector along which it has no end.
        direction: Vec<f64>,
    },
    /// The body has no interior, or none that rounding leaves.
    #[error(
        "the polytope is flat: all of it satisfies {} · x = {offset}, to within rounding; \
         give it in coordinates of that hyperplane",
        tuple(.normal)
    )]
    Flat {
        /// The unit normal of a hyperplane that holds it.
        normal: Vec<f64>,
        /// The product of the normal with each of its points.
        offset: f64,
    },
    /// There is no half-space, and so no dimension either.
    #[error("there are no half-spaces, so the polytope is unbounded in every direction")]
    NoHalfSpaces,
    /// There is no point to take the hull of.
    #[error("there are no points, so their hull is empty")]
    NoPoints,
    /// There is no function to take the envelope of.
    #[error("an envelope needs at least one function")]
    NoFunctions,
    /// A half-space differs in dimension from the first.
    #[error("the half-space of row {row} has {found} coordinates, but the first has {expected}")]
    Ragged {
        /// The half-space at fault.
        row: usize,
        /// The dimension of the first.
        expected: usize,
        /// Its own.
        found: usize,
    },
    /// A point or a direction differs in dimension from the polytope.
    #[error("{what} has {found} coordinates, but the polytope has {expected}")]
    WrongDimension {
        /// The argument at fault.
        what: &'static str,
        /// The dimension of the polytope.
        expected: usize,
        /// That of the argument.
        found: usize,
    },
    /// The values of an envelope do not match its gradients.
    #[error("there are {values} values for {gradients} gradients: each function needs one of each")]
    ValueCount {
        /// The number of values.
        values: usize,
        /// The number of gradients.
        gradients: usize,
    },
    /// A number is NaN or infinite.
    #[error("entry {index} of {what} is {value}, which is not a finite number")]
    NotFinite {
        /// The argument at fault.
        what: &'static str,
        /// The place in it.
        index: usize,
        /// What stands there.
        value: f64,
    },
    /// A parameter is outside its range.
    #[error("{what} is {value}, but must be {range}")]
    OutOfRange {
        /// The parameter.
        what: &'static str,
        /// Its value.
        value: f64,
        /// The values that it may take.
        range: &'static str,
    },
    /// A point that must be inside the polytope is not.
    #[error("{what} is not inside the half-space of row {row}")]
    NotInside {
        /// The argument at fault.
        what: &'static str,
        /// A half-space that it violates, or on whose boundary it lies.
        row: u32,
    },
    /// The dimension is beyond a limit.
    #[error("the dimension is {dimension}, and {what} takes at most {limit}")]
    TooManyDimensions {
        /// What has the limit.
        what: &'static str,
        /// The dimension given.
        dimension: usize,
        /// The highest that is taken.
        limit: usize,
    },
    /// Rounding errors would be as large as the error that is allowed.
    #[error("an error of {asked:e} is too small to guarantee in double precision: ask for {least:.1e} or more")]
    TooFine {
        /// The ε or the tolerance given.
        asked: f64,
        /// One that can be guaranteed.
        least: f64,
    },
    /// The hierarchy exceeds its limit, or is forecast to.
    #[error("the hierarchy would have some {nodes} nodes or more, and the limit is {limit}: {}", advice(.fitting))]
    TooLarge {
        /// The forecast, made before or during the construction.
        nodes: usize,
        /// The limit in force.
        limit: usize,
        /// An ε, or for an envelope a tolerance, that is expected to fit, if there is one.
        fitting: Option<f64>,
    },
    /// Double precision does not suffice for the body.
    #[error("the half-spaces are too ill-conditioned for double precision: move the body to the origin and rescale it")]
    IllConditioned,
    /// The convex hull could not be computed.
    #[error("the convex hull failed: {0}")]
    Hull(#[source] delone_delaunay::Error),
    /// The call was stopped through its [`Control`](delone_geom::Control).
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
}

fn tuple(vector: &[f64]) -> String {
    // Adding zero drops the sign of -0.
    let entries: Vec<String> = vector.iter().map(|x| ((x * 1e6).round() / 1e6 + 0.0).to_string()).collect();
    format!("({})", entries.join(", "))
}

fn advice(fitting: &Option<f64>) -> String {
    fitting.map_or("use the scan".into(), |eps| format!("try an eps of {eps:.1e} or more, or use the scan"))
}
