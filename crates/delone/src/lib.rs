//! Geometry that you can trust, from samples: certified manifolds in any dimension, exact weighted Delaunay
//! triangulations and power diagrams, Voronoi meshes that conform to a surface, and polytope membership and nearest
//! neighbours with guarantees.
//!
//! ```
//! # let folder = tempfile::tempdir()?;
//! # std::env::set_current_dir(&folder)?;
//! # delone::io::write_points("rotations.csv", &delone::sampling::shapes::Shape::rotations().sample(3000, 1))?;
//! let points = delone::io::read_points("rotations.csv")?;
//! let shape = delone::reconstruct::Options::default().run(&points)?;
//! println!("{} {:?}", shape.is_certified(), shape.complex().betti_numbers());
//! # assert!(shape.is_certified() && shape.complex().betti_numbers() == [1, 1, 1, 1]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Each module is a crate of its own, behind the feature of the same name. All are on by default, and a feature brings
//! the modules that its types come from. Parallel work runs in the current [rayon](https://docs.rs/rayon) pool, and
//! never depends on its size.

#[cfg(feature = "ann")]
pub use delone_ann as ann;
#[cfg(feature = "cocone")]
pub use delone_cocone as cocone;
#[cfg(feature = "complex")]
pub use delone_complex as complex;
#[cfg(feature = "delaunay")]
pub use delone_delaunay as delaunay;
pub use delone_geom as geom;
#[cfg(feature = "inspect")]
pub use delone_inspect as inspect;
#[cfg(feature = "io")]
pub use delone_io as io;
#[cfg(feature = "macbeath")]
pub use delone_macbeath as macbeath;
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
#[cfg(feature = "vorocrust")]
pub use delone_vorocrust as vorocrust;
#[cfg(feature = "witness")]
pub use delone_witness as witness;
