//! Writes conforming Voronoi meshes, for viewers and for simulators.
//!
//! Invariant: the simulators' formats keep the order of the cells. VTU sorts them, and records each one's row.

mod connection;
mod interfaces;
mod names;
mod openfoam;
mod pflotran;
mod tough;

use std::path::Path;

use delone_geom::mesh::{ConformingMesh, Interface};
pub use interfaces::{check_interfaces_writable, write_interfaces};
pub(crate) use tough::ELEMENT_LIMIT;

use super::destination::write_file;
use super::text::{push_index, push_numbers, separator, write_each};
use super::{Written, cells, check_writable};
use crate::error::in_file;
use crate::{Cause, Error, Format};

/// Writes a mesh with its regions and patches.
///
/// | format | what is written |
/// |---|---|
/// | VTU, and SVG in the plane | the cells |
/// | PFLOTRAN | `path`, and beside it a file for each patch and each region |
/// | TOUGH2 | elements and connections |
/// | OpenFOAM | the mesh of the case in the folder `path` |
/// | OBJ, OFF, PLY | the faces on the input, as by [`write_interfaces`] |
///
/// Several files appear together or not at all. [`Written`] lists them, with each name that had to change.
///
/// ```
/// # use delone_geom::Points;
/// # use delone_geom::mesh::{Across, ConformingMesh, Faces, Interface, PolyhedralMesh};
/// # let folder = tempfile::tempdir()?;
/// # let mut faces = Faces::default();
/// # (0..4).for_each(|side| faces.push([side, (side + 1) % 4], 0, Across::Boundary(0)));
/// # let corners = Points::from_rows([[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]])?;
/// # let cells = PolyhedralMesh::new(corners, faces, Points::from_rows([[0.0, 0.0]])?, vec![4.0])?;
/// # let outer = Points::from_rows([[0.0, -2.0], [2.0, 0.0], [0.0, 2.0], [-2.0, 0.0]])?;
/// # let sides = (0..4).map(|side| Interface::new(side, 0, Some(side))).collect();
/// # let mesh = ConformingMesh::new(cells, vec![1], outer, sides, vec!["clay".into()], vec!["rim".into()])?;
/// let written = delone_io::write_mesh(folder.path().join("site.uge"), delone_io::Format::Pflotran, &mesh)?;
/// assert!(written.files.contains(&folder.path().join("site-rim.ex")));
///
/// delone_io::write_seeds(folder.path().join("seeds.csv"), &mesh)?;
/// assert!(std::fs::read_to_string(folder.path().join("seeds.csv"))?.starts_with("x,y,region\n0.0,0.0,1\n"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn write_mesh(path: impl AsRef<Path>, format: Format, mesh: &ConformingMesh) -> Result<Written, Error> {
    in_file(path, |path| {
        check_format(format, mesh.cells().dimension())?;
        match format {
            Format::Pflotran => pflotran::write(path, mesh),
            Format::Tough2 => tough::write(path, mesh),
            Format::OpenFoam => openfoam::write(path, mesh),
            Format::Obj | Format::Off | Format::Ply => interfaces::write(path, format, mesh),
            _ => cells::write(path, format, mesh.cells(), None, Some(mesh)),
        }
    })
}

/// Fails as [`write_mesh`] would for any mesh of this dimension, so that a caller can ask before computing one.
///
/// ```
/// use delone_io::{Format, check_mesh_writable};
///
/// # let folder = tempfile::tempdir()?;
/// assert!(check_mesh_writable(folder.path().join("case"), Format::OpenFoam, 3).is_ok());
/// assert!(check_mesh_writable(folder.path().join("mesh.svg"), Format::Svg, 3).is_err());
/// # Ok::<(), std::io::Error>(())
/// ```
pub fn check_mesh_writable(path: impl AsRef<Path>, format: Format, dimension: usize) -> Result<(), Error> {
    in_file(&path, |_| Ok(check_format(format, dimension)?))?;
    match format {
        Format::OpenFoam => in_file(path, openfoam::check),
        Format::Pflotran => in_file(path, pflotran::check),
        _ => check_writable(path),
    }
}

fn check_format(format: Format, dimension: usize) -> Result<(), Cause> {
    let what = match (format, dimension) {
        (Format::Simplices, _) => "polyhedra; use vtu".to_owned(),
        (Format::Svg, 3) => "a mesh in space; use vtu".to_owned(),
        (Format::OpenFoam, 2) => "a mesh in the plane; use vtu, svg, pflotran or tough2".to_owned(),
        (_, 2 | 3) => return Ok(()),
        _ => format!("a mesh of dimension {dimension}"),
    };
    Err(Cause::CannotHold { format, what })
}

/// Writes every seed with its region, under the header `x,y,z,region`: those of the cells in order, and then the outer
/// ones as region 0. Their Voronoi diagram is the mesh. In the plane there is no `z`, and `.tsv` has tabs for commas.
///
/// [`write_mesh`] has an example.
pub fn write_seeds(path: impl AsRef<Path>, mesh: &ConformingMesh) -> Result<(), Error> {
    in_file(path, |path| {
        let (seeds, gap) = (mesh.cells().seeds(), separator(path, b','));
        let axis = |axis: usize| ["x", "y", "z"].get(axis).map_or(format!("x{}", axis + 1), |&name| name.to_owned());
        Ok(write_file(path, |sink| {
            (0..seeds.dimension()).try_for_each(|at| write!(sink, "{}{}", axis(at), char::from(gap)))?;
            writeln!(sink, "region")?;
            [(seeds, mesh.regions()), (mesh.outer_seeds(), &[])].into_iter().try_for_each(|(seeds, regions)| {
                write_each(sink, seeds.len(), seeds.dimension(), |line, row| {
                    push_numbers(line, &seeds[row], gap, gap);
                    push_index(line, regions.get(row).copied().unwrap_or(0), b'\n');
                })
            })
        })?)
    })
}

/// The chosen interfaces, with their names. Patches of one name are one set.
fn patches(mesh: &ConformingMesh, is_chosen: impl Fn(&Interface) -> bool) -> Vec<(&str, Vec<u32>)> {
    let (mut names, mut sets) = (crate::labels::Labels::default(), Vec::new());
    let set_of: Vec<u32> = mesh.patch_names().iter().map(|name| names.of(name.as_str())).collect();
    sets.extend(names.keys.into_iter().map(|name| (name, Vec::new())));
    for interface in mesh.interfaces().iter().filter(|interface| is_chosen(interface)) {
        sets[set_of[interface.patch as usize] as usize].1.push(interface.face);
    }
    sets.retain(|set| !set.1.is_empty());
    sets
}

/// The cells of each region that has any, with its name.
fn regions(mesh: &ConformingMesh) -> Vec<(&str, Vec<u32>)> {
    let mut sets: Vec<_> = mesh.region_names().iter().map(|name| (name.as_str(), Vec::new())).collect();
    (0..).zip(mesh.regions()).for_each(|(cell, &region)| sets[region as usize - 1].1.push(cell));
    sets.retain(|set| !set.1.is_empty());
    sets
}

/// Numbers the vertices that are in use, in order. Returns those in use, and the number of each.
fn renumber<'a>(count: usize, used: impl Iterator<Item = &'a u32>) -> (Vec<u32>, Vec<u32>) {
    let mut numbers = vec![u32::MAX; count];
    used.for_each(|&vertex| numbers[vertex as usize] = 0);
    let kept: Vec<u32> = (0..count as u32).filter(|&vertex| numbers[vertex as usize] == 0).collect();
    (0..).zip(&kept).for_each(|(number, &vertex)| numbers[vertex as usize] = number);
    (kept, numbers)
}
