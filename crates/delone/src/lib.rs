//! Certified manifolds, exact Delaunay triangulations and power diagrams from samples.

#[cfg(feature = "complex")]
pub use delone_complex as complex;
#[cfg(feature = "delaunay")]
pub use delone_delaunay as delaunay;
pub use delone_geom as geom;
#[cfg(feature = "io")]
pub use delone_io as io;
#[cfg(feature = "predicates")]
pub use delone_predicates as predicates;
#[cfg(feature = "reconstruct")]
pub use delone_reconstruct as reconstruct;
#[cfg(feature = "sampling")]
pub use delone_sampling as sampling;
#[cfg(feature = "spatial")]
pub use delone_spatial as spatial;
#[cfg(feature = "tangential")]
pub use delone_tangential as tangential;
