//! Why a reconstruction is not certified, where, and what to try.

use std::fmt;

/// A reason why a reconstruction is not certified.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FaultKind {
    /// At no scale do the neighbourhoods have a dimension that can be reconstructed. Nothing was built.
    NoDimension,
    /// Even from close by, the distances are not those of points in any Euclidean space.
    NotEuclidean,
    /// The witness complex has holes, with too few witnesses for each landmark.
    FewWitnesses,
    /// The witness complex is no manifold although witnesses abound: the landmarks may be too far apart.
    FewLandmarks,
    /// The points fill their space, as no closed manifold does.
    Solid,
    /// Most neighbourhoods are far from flat: the sample is too thin, or noisy, or of another dimension.
    NotFlat,
    /// The sample has a rim or a gap: stars do not surround their vertices, or an edge spans the unknown.
    Open,
    /// Some stars disagree.
    Inconsistent,
    /// Two sheets cross, or come closer than their own points are.
    SheetsMeet,
    /// The complex has holes, pinches or fins.
    NotManifold,
    /// More than 5% of the rows are far from the complex.
    Uncovered,
}

impl FaultKind {
    /// A name that never changes, for reports that programs read.
    pub fn name(self) -> &'static str {
        match self {
            Self::NoDimension => "no-dimension",
            Self::NotEuclidean => "not-euclidean",
            Self::FewWitnesses => "few-witnesses",
            Self::FewLandmarks => "few-landmarks",
            Self::Solid => "solid",
            Self::NotFlat => "not-flat",
            Self::Open => "open",
            Self::Inconsistent => "inconsistent",
            Self::SheetsMeet => "sheets-meet",
            Self::NotManifold => "not-manifold",
            Self::Uncovered => "uncovered",
        }
    }

    /// What a user can try.
    pub fn advice(self) -> &'static str {
        match self {
            Self::NoDimension => "use more points or less noisy ones, or give the dimension",
            Self::NotEuclidean => {
                "if they are squared distances or 1 - cosine, take their roots; if they are rounded or noisy, use fewer landmarks"
            }
            Self::FewWitnesses => {
                "use fewer landmarks or more points, or use the tangential method, which needs no witnesses"
            }
            Self::FewLandmarks => {
                "use more landmarks, or use the tangential method to see whether the shape is a closed manifold"
            }
            Self::Solid => {
                "if they sample a surface, give a lower dimension or use more points; for a solid, allow a boundary"
            }
            Self::NotFlat => "use more points, give a scale to smooth at, or check the dimension",
            Self::Open => "if the shape ends there, allow a boundary; if not, add points or check the dimension",
            Self::Inconsistent => {
                "look there for a crossing, noise or too few points; if few rows are at fault, try another seed or more effort"
            }
            Self::SheetsMeet => "if the sheets are apart, add points there; if they cross, use the parts one by one",
            Self::NotManifold => "look at those rows in a picture of the sound part",
            Self::Uncovered => "remove the stray points, or add points to the parts that they sample",
        }
    }
}

impl fmt::Display for FaultKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::NoDimension => "the points show no dimension that can be reconstructed",
            Self::NotEuclidean => "the distances fit no Euclidean space, even from close by",
            Self::FewWitnesses => "there are too few witnesses for each landmark",
            Self::FewLandmarks => "the landmarks are too far apart to follow the shape, or it is no closed manifold",
            Self::Solid => "the points fill their space, which no closed manifold does",
            Self::NotFlat => "the sample is too thin or too noisy: most neighbourhoods are far from flat",
            Self::Open => "the sample has a rim or a gap",
            Self::Inconsistent => "neighbouring stars disagree",
            Self::SheetsMeet => "two sheets cross, or come closer than the spacing of the points",
            Self::NotManifold => "the sound part has holes or pinches",
            Self::Uncovered => "more than 5% of the points are far from the sound part",
        })
    }
}

/// One reason why a reconstruction is not certified, and its places.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fault {
    /// What is wrong.
    pub kind: FaultKind,
    /// The input rows at fault, ascending. Empty if the fault lies with the sample as a whole.
    pub rows: Vec<u32>,
}

impl Fault {
    pub(crate) fn new(kind: FaultKind, rows: impl IntoIterator<Item = u32>) -> Self {
        let mut rows: Vec<u32> = rows.into_iter().collect();
        rows.sort_unstable();
        rows.dedup();
        Self { kind, rows }
    }
}
