//! Steady Darcy flow through two layers, with two-point fluxes.
//!
//! Every face is at right angles to the line between its two seeds, and halfway along it. The two-point flux is
//! therefore exact for a pressure that is linear in each material, however uneven the cells are.
//!
//! `cargo run --release --example darcy`

use std::error::Error;

use delone::geom::mesh::{Across, ConformingMesh};
use delone::geom::{Groups, Points, TriangleSurface, kernel};
use delone::vorocrust::Options;
use faer::linalg::solvers::Solve;
use faer::sparse::{SparseColMat, Triplet};
use faer::{Col, Side};

/// The heights of the bottom, the contact and the top of a block on the unit square.
const LEVELS: [f64; 3] = [0.0, 0.4, 1.0];
/// The permeability over the viscosity, in regions 1 and 2.
const MOBILITIES: [f64; 2] = [0.01, 1.0];

type Outcome<T> = Result<T, Box<dyn Error>>;

/// The lower layer's faces come first, which makes it region 1.
fn layers() -> Outcome<TriangleSurface> {
    let corners = LEVELS.map(|z| [[0.0, 0.0, z], [1.0, 0.0, z], [1.0, 1.0, z], [0.0, 1.0, z]]);
    let (mut triangles, mut groups) = (Vec::new(), Vec::new());
    let mut add = |[a, b, c, d]: [u32; 4], group: u32| {
        triangles.extend([[a, b, c], [a, c, d]]);
        groups.extend([group; 2]);
    };
    for level in 0..3 {
        add([0, 1, 2, 3].map(|corner| 4 * level + corner), level);
        for side in (0..4).filter(|_| level < 2) {
            let (from, to) = (4 * level + side, 4 * level + (side + 1) % 4);
            add([from, to, to + 4, from + 4], 3);
        }
    }
    let groups = Groups::new(groups, ["bottom", "contact", "top", "sides"].map(String::from).into())?;
    Ok(TriangleSurface::new(Points::from_rows(corners.as_flattened())?, triangles)?.with_groups(groups)?)
}

/// The pressure at each seed, if it is 1 on the bottom and 0 on the top, and nothing flows through the sides.
fn solve(mesh: &ConformingMesh) -> Outcome<Col<f64>> {
    let cells = mesh.cells();
    let (mut entries, mut sources) = (Vec::new(), Col::zeros(cells.len()));
    for (number, face) in (0..).zip(cells.faces()) {
        let (area, [own, beyond]) = (cells.face_area(number).ok_or("a face has no area")?, mesh.face_seeds(number));
        // That of the way from a cell's seed to the face.
        let resistance =
            |cell: usize| kernel::distance(own, beyond) / 2.0 / (area * MOBILITIES[mesh.regions()[cell] as usize - 1]);
        let a = face.owner as usize;
        match face.across {
            Across::Cell(b) => {
                let b = b as usize;
                let t = 1.0 / (resistance(a) + resistance(b));
                entries.extend([(a, a, t), (b, b, t), (a, b, -t), (b, a, -t)].map(|(i, j, x)| Triplet::new(i, j, x)));
            }
            Across::Boundary(patch) => {
                let pressure = match mesh.patch_names()[patch as usize].as_str() {
                    "bottom" => 1.0,
                    "top" => 0.0,
                    _ => continue,
                };
                entries.push(Triplet::new(a, a, 1.0 / resistance(a)));
                sources[a] += pressure / resistance(a);
            }
        }
    }
    let matrix = SparseColMat::<usize, f64>::try_new_from_triplets(cells.len(), cells.len(), &entries)?;
    Ok(matrix.sp_cholesky(Side::Lower)?.solve(sources))
}

/// The layers are resistances in series.
fn exact(z: f64) -> f64 {
    let up_to = |z: f64| (0..2).map(|i| (z.clamp(LEVELS[i], LEVELS[i + 1]) - LEVELS[i]) / MOBILITIES[i]).sum::<f64>();
    1.0 - up_to(z) / up_to(LEVELS[2])
}

fn largest_error(mesh: &ConformingMesh) -> Outcome<f64> {
    let pressures = solve(mesh)?;
    let errors = mesh.cells().seeds().iter().enumerate().map(|(cell, seed)| (pressures[cell] - exact(seed[2])).abs());
    Ok(errors.max_by(f64::total_cmp).ok_or("there are no cells")?)
}

fn main() -> Outcome<()> {
    let mesh = Options::default().with_size(0.1).run(&layers()?)?.into_mesh();
    println!("{} cells; the pressure is off by at most {:.1e}", mesh.cells().len(), largest_error(&mesh)?);
    Ok(())
}

#[cfg(test)]
mod tests {
    use delone::vorocrust::Interior;

    use super::*;

    #[test]
    fn the_piecewise_linear_pressure_is_reproduced() -> Outcome<()> {
        assert!((exact(0.4) - 0.6 / 40.6).abs() < 1e-15);
        for (seed, interior) in (0..).zip([Interior::Random, Interior::Lattice, Interior::Cvt, Interior::None]) {
            let meshing = Options::default().with_size(0.12).with_interior(interior).with_seed(seed).run(&layers()?)?;
            let error = largest_error(meshing.mesh())?;
            assert!(meshing.is_valid() && error < 1e-8, "{interior:?}: {error:e}");
        }
        Ok(())
    }
}
