//! What can be wrong with the values that this crate's types are built from.

/// Input that does not describe what it should. Rows, columns and axes count from 0.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Points need at least one coordinate.
    #[error("points need at least one coordinate")]
    ZeroDimension,
    /// A row is longer or shorter than the first.
    #[error("row {row} has {found} coordinates, but {expected} were expected")]
    Ragged {
        /// The row at fault.
        row: usize,
        /// The dimension of the points.
        expected: usize,
        /// The length of this row.
        found: usize,
    },
    /// A coordinate is NaN or infinite.
    #[error("row {row}, column {column}: {value} is not a finite number")]
    NotFinite {
        /// The row at fault.
        row: usize,
        /// The column at fault.
        column: usize,
        /// What stands there.
        value: f64,
    },
    /// More rows than 32-bit indices can name.
    #[error("{count} points are more than the limit of {limit}")]
    TooManyPoints {
        /// The number of rows given.
        count: usize,
        /// [`Points::MAX_LEN`](crate::Points::MAX_LEN).
        limit: usize,
    },
    /// Two things that must live in one space do not.
    #[error("{what} has dimension {found}, but {expected} is needed")]
    WrongDimension {
        /// The value at fault.
        what: &'static str,
        /// The dimension needed.
        expected: usize,
        /// The dimension given.
        found: usize,
    },
    /// A box whose bounds are not finite, or not in order.
    #[error("the box runs from {min} to {max} on axis {axis}: the bounds must be finite and in order")]
    BadBox {
        /// The axis at fault.
        axis: usize,
        /// The lower bound.
        min: f64,
        /// The upper bound.
        max: f64,
    },
    /// A half-space with a zero normal, or a number that is not finite.
    #[error("a half-space needs a finite offset and a finite normal that is not zero")]
    BadHalfSpace,
    /// A triangle names a vertex that the surface does not have.
    #[error("triangle {triangle} names vertex {vertex}, but there are only {count} vertices")]
    MissingVertex {
        /// The triangle at fault.
        triangle: usize,
        /// The index it holds.
        vertex: u32,
        /// The number of vertices.
        count: usize,
    },
    /// A segment names a vertex that the outline does not have.
    #[error("segment {segment} names vertex {vertex}, but there are only {count} vertices")]
    MissingEnd {
        /// The segment at fault.
        segment: usize,
        /// The index it holds.
        vertex: u32,
        /// The number of vertices.
        count: usize,
    },
    /// A triangle or segment is in a group that has no name.
    #[error("element {element} is in group {group}, but there are only {count} names")]
    MissingGroup {
        /// The triangle or segment at fault.
        element: usize,
        /// Its group.
        group: u32,
        /// The number of names.
        count: usize,
    },
    /// A list that should have one entry for each element does not.
    #[error("there are {found} {what}, but {expected} are needed")]
    WrongCount {
        /// The list at fault.
        what: &'static str,
        /// The number of elements.
        expected: usize,
        /// The length of the list.
        found: usize,
    },
    /// Vectors that should span a flat are linearly dependent.
    #[error("vector {row} lies in the span of those before it")]
    Dependent {
        /// The first vector that adds nothing.
        row: usize,
    },
}
