//! Readers and writers for points, surfaces, complexes, diagrams and the meshes of simulators.
//!
//! Readers take files as people save them, say what they left out in [`Note`]s, and name the file, the place and the
//! cause in an [`Error`]. Writers replace a file whole or not at all.
//!
//! ```
//! use delone_complex::Complex;
//! use delone_io::{Format, read_points, write_complex};
//!
//! # let folder = tempfile::tempdir()?;
//! # let (input, output) = (folder.path().join("in.csv"), folder.path().join("out.obj"));
//! std::fs::write(&input, "x,y\n0,0\n1,0\n0,1\n")?;
//! let points = read_points(&input)?;
//! write_complex(&output, Format::Obj, &Complex::new(2, vec![0, 1, 2])?, &points)?;
//! assert!(std::fs::read_to_string(&output)?.ends_with("f 1 2 3\n"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod error;
mod format;
mod labels;
mod note;
mod read;
mod write;

pub use error::{Cause, Error, Place};
pub use format::{Format, UnknownFormat};
pub use note::Note;
pub use read::{
    BadColumns, Columns, Content, Contents, Polytope, ReadOptions, Shape, read_distances, read_outline, read_points,
    read_polytope, read_simplices, read_surface, read_weights,
};
pub use write::{
    PointLabels, Simplices, Written, check_cells_writable, check_interfaces_writable, check_mesh_writable,
    check_writable, draw_cells_and_complex, write_cells, write_complex, write_complexes, write_indices,
    write_interfaces, write_mesh, write_neighbours, write_points, write_seeds,
};
