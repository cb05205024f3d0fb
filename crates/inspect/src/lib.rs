//! What a file holds, what is wrong with it, and what can be done with it next.
//!
//! ```
//! use delone_inspect::{Details, Job, Options};
//!
//! # let folder = tempfile::tempdir()?;
//! # let path = folder.path().join("tent.obj");
//! std::fs::write(&path, "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nf 1 2 4\nf 2 3 4\nf 3 1 4\n")?;
//! let found = Options::default().run(&path)?;
//! assert!(matches!(found.details, Details::Surface { examination, .. } if examination.boundary_edges == 3));
//! assert_eq!(found.next, Some(Job::MeshEnclosed));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod inspection;
mod options;
mod spread;

pub use inspection::{Details, Inspection, Job};
pub use options::{Error, Options};
pub use spread::{Spacing, Spread};
