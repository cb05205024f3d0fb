//! The `MESH` file of TOUGH2: the blocks `ELEME` and `CONNE`, in fixed columns (Pruess, Oldenburg and Moridis, *TOUGH2
//! User's Guide*).

mod field;

use std::path::Path;

use delone_geom::mesh::{Across, ConformingMesh};
use delone_geom::{Points, kernel};
use field::push_field;

use super::connection::{Connection, admit, difference, in_space};
use super::names::Rules;
use crate::error::Fault;
use crate::write::Written;
use crate::write::destination::write_file;
use crate::write::text::write_each;
use crate::{Cause, Format};

/// The reserved names switch on features of the simulator.
const MATERIALS: Rules = Rules { format: Format::Tough2, longest: 5, reserved: &["seed", "refco", "qloss"] };

const SYMBOLS: &[u8; 36] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789";

/// A name is a letter, two symbols and a number from 10 to 99. Below 10, `07` and ` 7` would be one name spelled twice.
pub(crate) const ELEMENT_LIMIT: usize = 26 * 36 * 36 * 90;

fn element_name(cell: u32) -> [u8; 5] {
    let (prefix, number) = (cell as usize / 90, 10 + (cell % 90) as u8);
    [
        SYMBOLS[prefix / (36 * 36)],
        SYMBOLS[prefix / 36 % 36],
        SYMBOLS[prefix % 36],
        b'0' + number / 10,
        b'0' + number % 10,
    ]
}

pub(super) fn write(path: &Path, mesh: &ConformingMesh) -> Result<Written, Fault> {
    let (cells, mut written) = (mesh.cells(), admit(mesh, Format::Tough2)?);
    if cells.len() > ELEMENT_LIMIT {
        let what = format!("{} cells: its names of five characters run out at {ELEMENT_LIMIT}", cells.len());
        return Err(Cause::CannotHold { format: Format::Tough2, what }.into());
    }
    let materials = MATERIALS.apply(mesh.region_names().iter().map(String::as_str), &mut written)?;
    let materials: Vec<String> = materials.iter().map(|name| format!("{name:<5}")).collect();
    written.origin = near_origin(cells.seeds());
    write_file(path, |sink| {
        // Only the first five columns of a keyword's line are read.
        match written.origin {
            Some([x, y, z]) => writeln!(sink, "ELEME origin at {x:?} {y:?} {z:?}")?,
            None => writeln!(sink, "ELEME")?,
        }
        write_each(sink, cells.len(), 8, |line, cell| {
            line.extend_from_slice(&element_name(cell as u32));
            line.extend_from_slice(&[b' '; 10]);
            line.extend_from_slice(materials[mesh.regions()[cell] as usize - 1].as_bytes());
            push_field(line, cells.volumes()[cell]);
            line.extend_from_slice(&[b' '; 20]);
            let centre = difference(in_space(&cells.seeds()[cell]), written.origin.unwrap_or_default());
            centre.into_iter().for_each(|x| push_field(line, x));
            line.push(b'\n');
        })?;
        writeln!(sink, "\nCONNE")?;
        write_each(sink, cells.faces().len(), 7, |line, face| push_connection(line, mesh, face as u32))?;
        writeln!(sink)
    })?;
    Ok(written)
}

fn push_connection(line: &mut Vec<u8>, mesh: &ConformingMesh, face: u32) {
    let sides = mesh.cells().face(face);
    let Across::Cell(other) = sides.across else { return };
    let Connection { seeds: [first, second], area } = Connection::new(mesh, face);
    let (step, distance) = (difference(second, first), kernel::distance(&first, &second));
    let nearest_axis = (0..3).max_by(|&i, &j| step[i].abs().total_cmp(&step[j].abs())).unwrap_or(0);
    line.extend_from_slice([sides.owner, other].map(element_name).as_flattened());
    line.extend_from_slice(&[b' '; 19]);
    line.push(b'1' + nearest_axis as u8);
    // Gravity points down the z axis.
    let cosine = if distance > 0.0 { -step[2] / distance } else { 0.0 };
    [distance / 2.0, distance / 2.0, area, cosine].into_iter().for_each(|value| push_field(line, value));
    line.push(b'\n');
}

/// A round origin near the seeds, on each axis where their distance from 0 would use up digits.
fn near_origin(seeds: &Points<'_>) -> Option<[f64; 3]> {
    // Up to this many times the extent, at most one digit is lost.
    const NEAR: f64 = 10.0;
    let bounds = seeds.bounds()?;
    let (low, extent) = (in_space(bounds.min()), bounds.diagonal());
    let exponent = Some(extent).filter(|extent| extent.is_normal())?.log10().floor() as i32;
    // Read from its decimal form, the origin prints as briefly as it is meant.
    let round = |x: f64| format!("{}e{exponent}", (x / 10f64.powi(exponent)).floor()).parse().unwrap_or(x);
    Some(low.map(|x| if x.abs() > NEAR * extent { round(x) } else { 0.0 })).filter(|origin| *origin != [0.0; 3])
}
