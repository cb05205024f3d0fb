//! The faces of a mesh that lie on its input, as a surface or an outline of their own.

use std::io;
use std::path::Path;

use delone_geom::Points;
use delone_geom::mesh::{Across, ConformingMesh};
use rustc_hash::FxHashSet;

use super::renumber;
use crate::error::{Fault, in_file};
use crate::write::destination::{Sink, write_file};
use crate::write::surface::{self, Patches};
use crate::write::text::{write_index_rows, write_numbers};
use crate::write::{Simplices, Written, check_writable, vtu};
use crate::{Cause, Error, Format};

/// Writes the faces that lie on the input: the outer boundary, the walls between regions, and sheets within them.
///
/// They are written as triangles, or as segments for a mesh in the plane, and turn away from the region with the higher
/// number, the outside being region 0. Patches become groups in OBJ, and a property `patch` in PLY. VTU has the cell
/// arrays `patch`, `region` and `region_across`. OFF has no place for them.
///
/// ```
/// # use delone_geom::Points;
/// # use delone_geom::mesh::{Across, ConformingMesh, Faces, Interface, PolyhedralMesh};
/// # let folder = tempfile::tempdir()?;
/// # let mut faces = Faces::default();
/// # faces.push([0, 1], 0, Across::Boundary(0));
/// # let [ends, seed, outer] = [&[0.0, 0.0, 1.0, 0.0][..], &[0.5, 1.0], &[0.5, -1.0]].map(|x| Points::from_slice(x, 2));
/// # let cells = PolyhedralMesh::new(ends?, faces, seed?, vec![1.0])?;
/// # let side = vec![Interface::new(0, 0, Some(0))];
/// # let mesh = ConformingMesh::new(cells, vec![1], outer?, side, vec!["clay".into()], vec!["rim".into()])?;
/// let path = folder.path().join("boundary.obj");
/// delone_io::write_interfaces(&path, delone_io::Format::Obj, &mesh)?;
/// assert_eq!(delone_io::read_outline(&path)?.groups().names(), mesh.patch_names());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn write_interfaces(path: impl AsRef<Path>, format: Format, mesh: &ConformingMesh) -> Result<Written, Error> {
    in_file(path, |path| {
        check_format(format)?;
        super::check_format(format, mesh.cells().dimension())?;
        write(path, format, mesh)
    })
}

/// Fails as [`write_interfaces`] would, so that a caller can ask before computing a mesh.
pub fn check_interfaces_writable(path: impl AsRef<Path>, format: Format) -> Result<(), Error> {
    in_file(&path, |_| Ok(check_format(format)?))?;
    check_writable(path)
}

fn check_format(format: Format) -> Result<(), Cause> {
    match format {
        Format::Obj | Format::Off | Format::Ply | Format::Vtu => Ok(()),
        _ => Err(Cause::CannotHold { format, what: "a boundary alone; use obj, off, ply or vtu".into() }),
    }
}

pub(super) fn write(path: &Path, format: Format, mesh: &ConformingMesh) -> Result<Written, Fault> {
    let (cells, mut interfaces) = (mesh.cells(), mesh.interfaces().to_vec());
    interfaces.sort_by_key(|interface| interface.patch);
    let (width, mut corners, mut labels) = (cells.dimension(), Vec::new(), [const { Vec::new() }; 3]);
    let region = |cell: u32| mesh.regions()[cell as usize];
    for interface in interfaces {
        let face = cells.face(interface.face);
        let (behind, across) = match face.across {
            Across::Cell(other) if region(other) > region(face.owner) => (other, region(face.owner)),
            Across::Cell(other) => (face.owner, region(other)),
            Across::Boundary(_) => (face.owner, 0),
        };
        let ring: Vec<u32> = face.vertices_from(behind).collect();
        // A face is convex, so a fan fills it.
        for rim in ring.get(1..).unwrap_or_default().windows(width - 1) {
            corners.extend([&ring[..1], rim].into_iter().flatten());
            labels.iter_mut().zip([interface.patch, region(behind), across]).for_each(|(list, label)| list.push(label));
        }
    }
    let (kept, numbers) = renumber(cells.vertices().len(), corners.iter());
    corners.iter_mut().for_each(|corner: &mut u32| *corner = numbers[*corner as usize]);

    let (mut written, vertices) = (Written::default(), cells.vertices().select(&kept));
    let (points, simplices) = (written.fit_points(&vertices, format)?, Simplices::new(width - 1, &corners));
    let names: Vec<String> = single_words(mesh.patch_names());
    if matches!(format, Format::Obj | Format::Ply) {
        let pairs = mesh.patch_names().iter().cloned().zip(names.iter().cloned());
        written.renamed = pairs.filter(|(old, new)| old != new).collect();
    }
    let patches = Patches { members: &labels[0], names: &names };
    let layers = std::slice::from_ref(&simplices);
    write_file(path, |sink| match format {
        Format::Obj => write_groups(sink, &simplices, &points, patches),
        Format::Ply => surface::write_ply(sink, layers, &points, Some(patches), None),
        Format::Off => surface::write_off(sink, layers, &points),
        _ => {
            let arrays = [("patch", &labels[0][..]), ("region", &labels[1]), ("region_across", &labels[2])];
            vtu::write_simplices(sink, layers, &points, &arrays, None)
        }
    })?;
    Ok(written)
}

/// In OBJ a space separates groups, `#` starts a comment and a backslash continues a line. Names stay distinct.
fn single_words(names: &[String]) -> Vec<String> {
    let mut taken = FxHashSet::from_iter(names.iter().cloned());
    let single = |(name, number): (&String, usize)| {
        let mut word = name.replace(|c: char| c.is_whitespace() || c.is_control() || c == '#' || c == '\\', "_");
        while word != *name && !taken.insert(word.clone()) {
            word = format!("{word}_{number}");
        }
        word
    };
    names.iter().zip(1..).map(single).collect()
}

fn write_groups(
    sink: &mut Sink<'_>,
    simplices: &Simplices<'_>,
    points: &Points<'_>,
    patches: Patches<'_>,
) -> io::Result<()> {
    write_numbers(sink, points.as_flat(), 3, "v ", b' ')?;
    let (width, mut rest) = (simplices.dimension() + 1, simplices.as_flat());
    patches.members.chunk_by(|a, b| a == b).try_for_each(|run| {
        writeln!(sink, "g {}", patches.names[run[0] as usize])?;
        let group = rest.split_off(..width * run.len()).unwrap_or_default();
        write_index_rows(sink, group, width, surface::OBJ_KEYWORDS[width - 1], 1)
    })
}
