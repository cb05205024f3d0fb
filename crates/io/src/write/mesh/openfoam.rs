//! The mesh of an OpenFOAM case, as text.
//!
//! Invariant: inner faces come first, sorted by owner and then by neighbour, with the owner the lower cell; the rest
//! follow patch by patch; every face turns away from its owner; and every point is in use.

use std::io::{self, ErrorKind};
use std::path::Path;

use delone_geom::mesh::{Across, ConformingMesh, PolyhedralMesh};
use rayon::prelude::*;

use super::connection::admit;
use super::names::Rules;
use super::{patches, regions, renumber};
use crate::error::Fault;
use crate::write::Written;
use crate::write::batch::{self, Batch};
use crate::write::destination::{Sink, folder_of};
use crate::write::text::{push_index, push_numbers, write_each, write_index_rows};
use crate::{Cause, Format};

/// A patch's name also names files, when results are sampled on it.
const NAMES: Rules = Rules { format: Format::OpenFoam, longest: 200, reserved: &["foamfile"] };

const MESH: &str = "constant/polyMesh";
const MESH_FILES: [&str; 7] = ["points", "faces", "owner", "neighbour", "boundary", "cellZones", "faceZones"];

/// The least that OpenFOAM's utilities start on. A case that has its own keeps them.
const SETTINGS: [(&str, &str); 3] = [
    (
        "controlDict",
        "startFrom startTime;\nstartTime 0;\nstopAt endTime;\nendTime 1;\ndeltaT 1;\nwriteControl timeStep;\n\
         writeInterval 1;\nwritePrecision 17;",
    ),
    (
        "fvSchemes",
        "ddtSchemes {}\ngradSchemes {}\ndivSchemes {}\nlaplacianSchemes {}\ninterpolationSchemes {}\nsnGradSchemes {}",
    ),
    ("fvSolution", "solvers {}"),
];

pub(super) fn check(case: &Path) -> Result<(), Fault> {
    if case.exists() && !case.is_dir() {
        return Err(io::Error::new(ErrorKind::NotADirectory, "a case is a folder, and this is not one").into());
    }
    if !folder_of(case).exists() {
        let missing = format!("there is no folder {}", folder_of(case).display());
        return Err(io::Error::new(ErrorKind::NotFound, missing).into());
    }
    let settings = SETTINGS.iter().map(|(name, _)| case.join("system").join(name)).filter(|path| !path.exists());
    MESH_FILES.iter().map(|name| case.join(MESH).join(name)).chain(settings).try_for_each(|path| batch::check(&path))
}

pub(super) fn write(case: &Path, mesh: &ConformingMesh) -> Result<Written, Fault> {
    check(case)?;
    let (cells, mut written) = (mesh.cells(), admit(mesh, Format::OpenFoam)?);
    if i32::try_from(cells.faces().len()).is_err() {
        let what = format!("{} faces: its labels end at {}", cells.faces().len(), i32::MAX);
        return Err(Cause::CannotHold { format: Format::OpenFoam, what }.into());
    }
    let [boundaries, mut walls] = [true, false].map(|is_outer| patches(mesh, |at| at.outer_seed.is_some() == is_outer));
    let inner = inner_faces(cells);
    for (_, faces) in &mut walls {
        *faces =
            faces.iter().map(|&face| inner.partition_point(|&at| key(cells, at) < key(cells, face)) as u32).collect();
        faces.sort_unstable();
    }
    let inner_count = inner.len();
    let mut order = inner;
    order.extend(boundaries.iter().flat_map(|set| &set.1));
    let (points, numbers) = renumber(cells.vertices().len(), cells.faces().flat_map(|face| face.vertices));

    let mut batch = Batch::default();
    let mut list = |name: &str, class: &str, count: usize, rows: &mut dyn FnMut(&mut Sink<'_>) -> io::Result<()>| {
        batch.add(&case.join(MESH).join(name), |sink| {
            writeln!(sink, "{}\n{count}\n(", header(class, name))?;
            rows(sink)?;
            writeln!(sink, ")")
        })
    };
    list("points", "vectorField", points.len(), &mut |sink| {
        write_each(sink, points.len(), 3, |line, at| {
            line.push(b'(');
            push_numbers(line, &cells.vertices()[points[at] as usize], b' ', b')');
            line.push(b'\n');
        })
    })?;
    list("faces", "faceList", order.len(), &mut |sink| {
        write_each(sink, order.len(), 6, |line, at| {
            let corners = cells.face(order[at]).vertices_from(key(cells, order[at])[0]);
            push_index(line, corners.len() as u32, b'(');
            corners.for_each(|vertex| push_index(line, numbers[vertex as usize], b' '));
            line.pop_if(|last| *last == b' ');
            line.extend_from_slice(b")\n");
        })
    })?;
    for (side, name, count) in [(0, "owner", order.len()), (1, "neighbour", inner_count)] {
        list(name, "labelList", count, &mut |sink| {
            write_each(sink, count, 1, |line, at| push_index(line, key(cells, order[at])[side], b'\n'))
        })?;
    }
    let (names, mut start) = (NAMES.apply(boundaries.iter().map(|set| set.0), &mut written)?, inner_count);
    list("boundary", "polyBoundaryMesh", boundaries.len(), &mut |sink| {
        names.iter().zip(&boundaries).try_for_each(|(name, (_, faces))| {
            writeln!(sink, "{name}\n{{\n    type patch;\n    nFaces {};\n    startFace {start};\n}}", faces.len())?;
            start += faces.len();
            Ok(())
        })
    })?;
    for (kind, zones) in [("cell", regions(mesh)), ("face", walls)] {
        let names = NAMES.apply(zones.iter().map(|set| set.0), &mut written)?;
        list(&format!("{kind}Zones"), "regIOobject", zones.len(), &mut |sink| {
            names.iter().zip(&zones).try_for_each(|(name, (_, members))| {
                let count = members.len();
                writeln!(sink, "{name}\n{{\n    type {kind}Zone;\n    {kind}Labels List<label>\n{count}\n(")?;
                write_index_rows(sink, members, 1, "", 0)?;
                writeln!(sink, ");")?;
                if kind == "face" {
                    writeln!(sink, "    flipMap List<bool>\n{count}\n(")?;
                    members
                        .iter()
                        .try_for_each(|&at| writeln!(sink, "{}", u8::from(is_flipped(mesh, order[at as usize]))))?;
                    writeln!(sink, ");")?;
                }
                writeln!(sink, "}}")
            })
        })?;
    }
    for (name, body) in SETTINGS {
        let path = case.join("system").join(name);
        if !path.exists() {
            batch.add(&path, |sink| writeln!(sink, "{}\n{body}", header("dictionary", name)))?;
        }
    }
    written.files = batch.commit()?;
    let others = std::fs::read_dir(case.join(MESH)).into_iter().flatten().flatten();
    written.outdated = others.map(|entry| entry.path()).filter(|path| !written.files.contains(path)).collect();
    written.outdated.sort_unstable();
    Ok(written)
}

fn header(class: &str, object: &str) -> String {
    format!("FoamFile\n{{\n    version 2.0;\n    format ascii;\n    class {class};\n    object {object};\n}}\n")
}

/// The owner and the neighbour of a face as OpenFOAM has them, and then its number. An outer face has one cell twice.
#[inline]
fn key(cells: &PolyhedralMesh, face: u32) -> [u32; 3] {
    let sides = cells.face(face);
    let other = if let Across::Cell(other) = sides.across { other } else { sides.owner };
    [sides.owner.min(other), sides.owner.max(other), face]
}

/// The inner faces, in the order of their keys.
fn inner_faces(cells: &PolyhedralMesh) -> Vec<u32> {
    let owned = |cell: u32| {
        let keys = cells.cell_faces(cell).iter().map(|&face| key(cells, face));
        let mut owned: Vec<[u32; 3]> = keys.filter(|key| key[1] > cell).collect();
        owned.sort_unstable();
        owned.into_iter().map(|key| key[2])
    };
    (0..cells.len() as u32).into_par_iter().flat_map_iter(owned).collect()
}

/// Whether an inner face must be flipped for its zone to turn away from the region with the higher number.
fn is_flipped(mesh: &ConformingMesh, face: u32) -> bool {
    let [owner, neighbour, _] = key(mesh.cells(), face);
    let [behind, ahead] = [owner, neighbour].map(|cell| mesh.regions()[cell as usize]);
    behind < ahead
}
