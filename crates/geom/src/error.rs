//! What can be wrong with the values that this crate's types are built from.

use crate::MatrixLayout;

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
    /// A distance is negative or not finite.
    #[error("row {row}, column {column} (counted from 0): a distance must be finite and not negative, but is {value}")]
    BadDistance {
        /// One item.
        row: usize,
        /// The other.
        column: usize,
        /// What was given for them.
        value: f64,
    },
    /// No number of items has this many distances.
    #[error("{entries} numbers make no {} matrix", if *layout == MatrixLayout::Square { "square" } else { "triangular" })]
    NotAMatrix {
        /// The number of entries.
        entries: usize,
        /// The layout that they should have.
        layout: MatrixLayout,
    },
    /// An item is not at distance zero from itself.
    #[error("row {row}, column {row} (counted from 0): the diagonal must be zero, but is {value}{}",
        if *is_largest { "; these look like similarities, so turn each s into a distance, such as sqrt(2 - 2s)" }
        else if *row == 0 { "; if these are coordinates, read them as points" } else { "" })]
    NonZeroDiagonal {
        /// The item.
        row: usize,
        /// What was given for it.
        value: f64,
        /// Whether every diagonal entry is at least its neighbour, as in a matrix of similarities.
        is_largest: bool,
    },
    /// The distance between two items depends on their order.
    #[error(
        "row {row}, column {column} (counted from 0): the matrix must be symmetric, but has {value} here and \
        {mirrored} in row {column}, column {row}"
    )]
    Asymmetric {
        /// One item.
        row: usize,
        /// The other.
        column: usize,
        /// The entry in that row and column.
        value: f64,
        /// The entry across the diagonal from it.
        mirrored: f64,
    },
    /// Vectors that should span a flat are linearly dependent.
    #[error("vector {row} lies in the span of those before it")]
    Dependent {
        /// The first vector that adds nothing.
        row: usize,
    },
}
