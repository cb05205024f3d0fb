//! Why there is no mesh.

use std::fmt;

use delone_geom::Cancelled;

/// A position in the coordinates of the input.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Place {
    coordinates: [f64; 3],
    dimension: usize,
}

impl Place {
    pub(crate) fn new(point: &[f64]) -> Self {
        let coordinates = std::array::from_fn(|axis| point.get(axis).copied().unwrap_or(0.0));
        Self { coordinates, dimension: point.len().min(3) }
    }

    /// Two in the plane, and three in space.
    pub fn coordinates(&self) -> &[f64] {
        &self.coordinates[..self.dimension]
    }
}

impl fmt::Display for Place {
    /// Ten digits of the largest coordinate, which tell millimetres apart on a map.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let largest = delone_geom::kernel::largest_magnitude(self.coordinates());
        let texts = self.coordinates().iter().map(|&x| {
            let x = if x.abs() < 1e-10 * largest { 0.0 } else { x };
            format!("{:?}", format!("{x:.9e}").parse().unwrap_or(x))
        });
        write!(f, "({})", texts.collect::<Vec<_>>().join(", "))
    }
}

/// How two faces meet that should not.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Contact {
    /// Each passes through the other.
    Cross,
    /// They lie in one plane, or segments in one line, and cover a part of each other.
    Overlap,
    /// One ends on the other, where that has no vertex or edge.
    Touch,
}

fn describe_crossing([a, b]: &[u32; 2], contact: &Contact, on_sheet: &bool, place: &Place) -> String {
    let (faces, joints) =
        if place.dimension == 2 { ("segments", "a vertex") } else { ("faces", "a vertex or an edge") };
    let what = match contact {
        Contact::Cross => format!("cross at {place}"),
        Contact::Overlap => format!("overlap at {place}"),
        Contact::Touch => format!("touch at {place} without sharing {joints} there"),
    };
    let advice = if *on_sheet { "; a sheet may meet other faces only along shared edges" } else { "" };
    format!("the input intersects itself: {faces} {a} and {b} {what}{advice}")
}

fn describe_boundary(count: &usize, place: &Place) -> String {
    let what = if place.dimension == 2 { "free end" } else { "boundary edge" };
    match count {
        0 => format!("no {what}s, near {place}"),
        1 => format!("1 {what}, at {place}"),
        _ => format!("{count} {what}s, one of them at {place}"),
    }
}

fn describe_count(estimate: f64) -> String {
    if estimate.is_finite() { format!("about {estimate:.2e}") } else { "countless".to_owned() }
}

/// The input cannot be meshed as asked. Faces, segments and rows count from 0.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An option is out of its range.
    #[error("{name} is {value:?}, but must be {range}")]
    #[non_exhaustive]
    BadOption {
        /// The option.
        name: &'static str,
        /// Its value.
        value: f64,
        /// What it may be.
        range: &'static str,
    },
    /// The size function gave a value that is not a positive length.
    #[error("the size at {place} is {value:?}, but must be positive")]
    #[non_exhaustive]
    BadSize {
        /// Where it was asked.
        place: Place,
        /// What it gave.
        value: f64,
    },
    /// Something has the wrong number of coordinates.
    #[error("{what} has dimension {found}, but {expected} is needed")]
    #[non_exhaustive]
    WrongDimension {
        /// The value at fault.
        what: &'static str,
        /// The dimension needed.
        expected: usize,
        /// The dimension given.
        found: usize,
    },
    /// There are no faces, or none with any extent.
    #[error("the input has no face with an area, or segment with a length")]
    NoFaces,
    /// Two faces, or segments, meet elsewhere than in a vertex or an edge that they share.
    #[error("{}", describe_crossing(faces, contact, on_sheet, place))]
    #[non_exhaustive]
    Crossing {
        /// Their numbers.
        faces: [u32; 2],
        /// How they meet.
        contact: Contact,
        /// Whether one is on a sheet with free edges.
        on_sheet: bool,
        /// A point of both.
        place: Place,
    },
    /// The input does not cross itself, but would once it was smoothed.
    #[error(
        "smoothing makes the input cross itself at {place}, where {} {} and {} were; mesh it without smoothing",
        if place.dimension == 2 { "segments" } else { "faces" },
        faces[0],
        faces[1]
    )]
    #[non_exhaustive]
    SmoothingCrosses {
        /// The faces, or segments, that the crossing parts came from.
        faces: [u32; 2],
        /// A point of both parts.
        place: Place,
    },
    /// The input is open, and has no inside.
    #[error(
        "the input encloses nothing: it has {}; close it, or mesh it within an enclosing box",
        describe_boundary(boundary_edges, place)
    )]
    #[non_exhaustive]
    NotEnclosed {
        /// The number of edges with one face; in the plane, of vertices with one segment.
        boundary_edges: usize,
        /// The middle of one.
        place: Place,
    },
    /// A sheet or a leaky shell lies outside every region, where no cell would show it.
    #[error(
        "the part of the input with {} {face} lies outside every region: it has {}; close it, remove it, or mesh it \
         within an enclosing box",
        if place.dimension == 2 { "segment" } else { "face" },
        describe_boundary(boundary_edges, place)
    )]
    #[non_exhaustive]
    StrayFaces {
        /// One of its faces or segments.
        face: u32,
        /// The number of edges with one face, or of free ends, on all such parts.
        boundary_edges: usize,
        /// A point of that face, on such an edge if there is one.
        place: Place,
    },
    /// Every area that an outline encloses is marked as a hole.
    #[error("every enclosed area is marked as a hole")]
    OnlyHoles,
    /// A size was given for a region that the input does not have.
    #[error("there is a size for region {region}, but the regions are 1 to {count}")]
    #[non_exhaustive]
    NoSuchRegion {
        /// The region asked for.
        region: u32,
        /// The number of regions.
        count: usize,
    },
    /// An option was set that has no meaning for a sample.
    #[error("{option} needs an input with faces, but this one has only points")]
    #[non_exhaustive]
    NeedsFaces {
        /// The option.
        option: &'static str,
    },
    /// A sample is too small to enclose anything.
    #[error("the sample has {found} distinct points, but at least {needed} are needed")]
    #[non_exhaustive]
    TooFewPoints {
        /// The least number.
        needed: usize,
        /// The number given, repeats apart.
        found: usize,
    },
    /// There is not one feature size for each point.
    #[error("there are {found} feature sizes for {expected} points")]
    #[non_exhaustive]
    FeatureSizeCount {
        /// The number of points.
        expected: usize,
        /// The number of feature sizes.
        found: usize,
    },
    /// A feature size is one that no closed surface in the sample's box has.
    #[error("row {row}: the feature size is {value:?}, but must be positive and at most the diagonal, {largest:.3e}")]
    #[non_exhaustive]
    BadFeatureSize {
        /// The row at fault.
        row: usize,
        /// Its feature size.
        value: f64,
        /// The diagonal of the sample's box.
        largest: f64,
    },
    /// The balls on a sample leave no room inside them.
    #[error(
        "the sample encloses nothing: it is open, too thin, or not of a surface; its widest gap, for the features \
         there, is beside {place}"
    )]
    #[non_exhaustive]
    OpenSample {
        /// A point at an open edge, or else where the sampling rate is worst.
        place: Place,
    },
    /// The size is less than the radius that a ball needs to cover the gaps of a sample.
    #[error(
        "the size at {place} is {size:.3e}, but the sample gives a ball of radius {radius:.3e} there; use a larger \
         size or a denser sample"
    )]
    #[non_exhaustive]
    SampleTooThin {
        /// The centre of the ball.
        place: Place,
        /// The size that was asked for.
        size: f64,
        /// The radius of the ball.
        radius: f64,
    },
    /// The mesh would have more cells than the limit. This is known before they are made.
    #[error("{cause} needs {} cells, more than the limit of {limit}", describe_count(*estimate))]
    #[non_exhaustive]
    TooManyCells {
        /// What calls for them.
        cause: &'static str,
        /// Roughly how many.
        estimate: f64,
        /// The limit.
        limit: usize,
    },
    /// The boundary alone has reached the limit of cells, which no estimate foresaw. A thin gap or a flat fold does that.
    #[error("the boundary alone has reached the limit of {limit} cells, near {place}")]
    #[non_exhaustive]
    CellLimit {
        /// Where cells were being added.
        place: Place,
        /// The limit.
        limit: usize,
    },
    /// Refinement used up its budget before the input was covered.
    #[error("refinement did not end near {place}: {cause}")]
    #[non_exhaustive]
    OutOfBudget {
        /// Where it was at work.
        place: Place,
        /// What ran out.
        cause: &'static str,
    },
    /// The seeds do not give a mesh.
    #[error("the cells cannot be made near {place}: {cause}")]
    #[non_exhaustive]
    NoCells {
        /// The seed at fault, or any seed if none is.
        place: Place,
        /// What is wrong.
        cause: String,
    },
    /// The call was cancelled.
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
}
