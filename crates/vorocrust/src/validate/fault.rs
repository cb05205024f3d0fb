//! What can be wrong with a mesh.

use std::fmt;

use crate::Place;

/// The counts by which two boundaries are compared.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Topology {
    /// Vertices, less edges, plus faces.
    pub euler_characteristic: i64,
    /// The number of connected pieces.
    pub components: usize,
}

impl fmt::Display for Topology {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let pieces = if self.components == 1 { "piece" } else { "pieces" };
        write!(f, "Euler characteristic {} in {} {pieces}", self.euler_characteristic, self.components)
    }
}

/// The cells, faces or vertices that fail one check.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Offenders {
    /// How many there are.
    pub count: usize,
    /// The number of the first, from 0.
    pub first: u32,
    /// Where that is.
    pub place: Place,
}

impl fmt::Display for Offenders {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}, of which the first is number {}, at {}", self.count, self.first, self.place)
    }
}

/// A check that a mesh fails. In the plane, read areas for volumes.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Fault {
    /// The faces of these cells do not run along each of their edges once each way.
    #[error("cells that are not closed: {0}")]
    OpenCells(Offenders),
    /// These cells have a face that is turned toward the seed, or no volume.
    #[error("cells with a face turned inwards, or without volume: {0}")]
    InvertedCells(Offenders),
    /// The volumes that the mesh states for these cells are not those that their faces enclose.
    #[error("cells whose stated volume is not that of their faces: {0}")]
    MisstatedVolumes(Offenders),
    /// These faces have a vertex that is not as far from one of their two seeds as from the other.
    #[error("faces that are off the bisector of their seeds: {0}")]
    OffBisector(Offenders),
    /// These vertices are nearer to some other seed than to that of one of their cells.
    #[error("vertices that are nearer to another seed than to their cell's: {0}")]
    NearerSeed(Offenders),
    /// The mesh and the input have different numbers of regions.
    #[error("the mesh has {found} regions, but the input has {expected}")]
    #[non_exhaustive]
    RegionCount {
        /// In the mesh.
        found: usize,
        /// In the input.
        expected: usize,
    },
    /// The interfaces, or the boundary of one region, do not have the topology of the input's.
    #[error(
        "{} has {found}, but the input's has {expected}",
        region.map_or("the boundary".to_owned(), |region| format!("the boundary of region {region}"))
    )]
    #[non_exhaustive]
    Topology {
        /// The region, or `None` for all the interfaces together.
        region: Option<u32>,
        /// In the mesh.
        found: Topology,
        /// In the input.
        expected: Topology,
    },
    /// The interfaces and the input are farther apart than the tolerance.
    #[error(
        "the boundary and the input are {distance:.2e} of the diagonal apart at {place}, and the tolerance is {tolerance:e}"
    )]
    #[non_exhaustive]
    TooFar {
        /// As a share of the diagonal.
        distance: f64,
        /// The share allowed.
        tolerance: f64,
        /// A point of one that is this far from the other.
        place: Place,
    },
    /// A sample has a gap in which, for all that its feature size tells, the surface may be beyond the tolerance.
    #[error(
        "the sample is so thin at {place} that its surface may be {distance:.2e} of the diagonal from the boundary, and \
         the tolerance is {tolerance:e}"
    )]
    #[non_exhaustive]
    ThinSample {
        /// An estimate, as a share of the diagonal.
        distance: f64,
        /// The share allowed.
        tolerance: f64,
        /// A point of the boundary in that gap.
        place: Place,
    },
    /// A region's volume differs from the input's by more than three times the tolerance.
    #[error("the volume of region {region}, which reaches {place}, is off by {error:+.2e} of the input's")]
    #[non_exhaustive]
    RegionVolume {
        /// The region, from 1.
        region: u32,
        /// The excess, as a share of the input's volume.
        error: f64,
        /// A point on its boundary.
        place: Place,
    },
}

impl Fault {
    /// Where to look, for a fault that has a place.
    pub fn place(&self) -> Option<Place> {
        match self {
            Self::OpenCells(offenders)
            | Self::InvertedCells(offenders)
            | Self::MisstatedVolumes(offenders)
            | Self::OffBisector(offenders)
            | Self::NearerSeed(offenders) => Some(offenders.place),
            Self::TooFar { place, .. } | Self::ThinSample { place, .. } | Self::RegionVolume { place, .. } => {
                Some(*place)
            }
            Self::RegionCount { .. } | Self::Topology { .. } => None,
        }
    }
}
