//! PFLOTRAN's explicit unstructured grid: cells and connections in a `.uge` file, and a file for each region of a deck.
//!
//! PFLOTRAN takes directions and distances from the points that it is given. A cell's point is therefore its seed, and
//! a face's is the midpoint of its two seeds, which makes the two-point flux of a linear pressure exact.

mod deck;

use std::io;
use std::path::Path;

use deck::Deck;
use delone_geom::mesh::{Across, ConformingMesh, Interface};
use rustc_hash::FxHashSet;

use super::connection::{Connection, admit, in_space};
use super::names::Rules;
use super::{patches, regions};
use crate::Format;
use crate::error::Fault;
use crate::write::Written;
use crate::write::batch::{self, Batch};
use crate::write::destination::{Destination, Sink, temporary_beside};
use crate::write::text::{push_index, push_numbers, write_each, write_index_rows};

/// A word of a deck has 32 characters. A dot is not safe either: `.ex` or `.ss` anywhere in a file's name picks a reader.
const NAMES: Rules = Rules { format: Format::Pflotran, longest: 32, reserved: &[] };

pub(super) fn check(path: &Path) -> Result<(), Fault> {
    temporary_beside(&Destination::regular(path)?.0)?;
    batch::check(&deck::path_beside(path))
}

pub(super) fn write(path: &Path, mesh: &ConformingMesh) -> Result<Written, Fault> {
    check(path)?;
    let mut written = admit(mesh, Format::Pflotran)?;
    let boundaries = patches(mesh, |interface| interface.outer_seed.is_some());
    let (regions, sheets) = (regions(mesh), cells_on_sheets(mesh));
    // A deck has one set of names for all three kinds, and a group often names both a region and its wall.
    let taken: FxHashSet<&str> = regions.iter().map(|set| set.0).collect();
    let mut wanted = Vec::new();
    for (sets, ending) in [(&boundaries, "_boundary"), (&regions, ""), (&sheets, "_sheet")] {
        wanted.extend(sets.iter().map(|set| format!("{}{}", set.0, if taken.contains(set.0) { ending } else { "" })));
    }
    let names = NAMES.apply(wanted.iter().map(String::as_str), &mut Written::default())?;
    let pairs = boundaries.iter().chain(&regions).chain(&sheets).map(|set| set.0.to_owned()).zip(names.iter().cloned());
    written.renamed = pairs.filter(|(old, new)| old != new).collect();

    let (mut batch, mut deck) = (Batch::default(), Deck::beside(path));
    batch.add(path, |sink| write_grid(sink, mesh))?;
    for (name, (_, faces)) in names.iter().zip(&boundaries) {
        deck.add(&mut batch, name, "ex", |sink| {
            writeln!(sink, "CONNECTIONS {}", faces.len())?;
            write_each(sink, faces.len(), 5, |line, at| push_connection(line, mesh, faces[at]))
        })?;
    }
    for (name, (_, cells)) in names[boundaries.len()..].iter().zip(regions.iter().chain(&sheets)) {
        deck.add(&mut batch, name, "cells", |sink| write_index_rows(sink, cells, 1, "", 1))?;
    }
    deck.finish(&mut batch, &mut written)?;
    written.files = batch.commit()?;
    Ok(written)
}

/// The cells on either side of each sheet that lies within a region. A deck has no way to name the faces themselves.
fn cells_on_sheets(mesh: &ConformingMesh) -> Vec<(&str, Vec<u32>)> {
    let sides = |face: u32| {
        let face = mesh.cells().face(face);
        if let Across::Cell(other) = face.across { Some([face.owner, other]) } else { None }
    };
    let is_sheet = |interface: &Interface| {
        sides(interface.face).is_some_and(|[a, b]| mesh.regions()[a as usize] == mesh.regions()[b as usize])
    };
    let mut sheets = patches(mesh, is_sheet);
    for (_, members) in &mut sheets {
        *members = members.iter().copied().filter_map(sides).flatten().collect();
        members.sort_unstable();
        members.dedup();
    }
    sheets
}

fn write_grid(sink: &mut Sink<'_>, mesh: &ConformingMesh) -> io::Result<()> {
    let cells = mesh.cells();
    writeln!(sink, "CELLS {}", cells.len())?;
    write_each(sink, cells.len(), 5, |line, cell| {
        let [x, y, z] = in_space(&cells.seeds()[cell]);
        push_index(line, cell as u32 + 1, b' ');
        push_numbers(line, &[x, y, z, cells.volumes()[cell]], b' ', b'\n');
    })?;
    let is_inner = |face: u32| matches!(cells.face(face).across, Across::Cell(_));
    writeln!(sink, "CONNECTIONS {}", (0..cells.faces().len() as u32).filter(|&face| is_inner(face)).count())?;
    write_each(sink, cells.faces().len(), 6, |line, face| {
        if is_inner(face as u32) {
            push_connection(line, mesh, face as u32);
        }
    })
}

/// The one or two cells of a face, its point and its area.
fn push_connection(line: &mut Vec<u8>, mesh: &ConformingMesh, face: u32) {
    let (sides, connection) = (mesh.cells().face(face), Connection::new(mesh, face));
    push_index(line, sides.owner + 1, b' ');
    if let Across::Cell(other) = sides.across {
        push_index(line, other + 1, b' ');
    }
    let [x, y, z] = connection.midpoint();
    push_numbers(line, &[x, y, z, connection.area], b' ', b'\n');
}
