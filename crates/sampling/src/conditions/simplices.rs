//! Conditions on the simplices of a complex, whose labels are rows of the points.

use delone_complex::Complex;
use delone_geom::kernel::dot;
use delone_geom::{Points, Simplex};
use delone_spatial::Index;
use rayon::prelude::*;

use super::{Worst, neighbours};
use crate::Error;
use crate::error::{require, require_at_least, require_count, require_each};
use crate::survey::chord;

/// A scale for the shape of a simplex, on which 0 is flat.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum SliverMeasure {
    /// [`Simplex::fatness`], to be compared with Θ₀ of Boissonnat and Ghosh's definition 2.7.
    Fatness,
    /// The j-th root of [`Simplex::thickness`] in dimension j, to be compared with Γ₀ of Boissonnat, Dyer, Ghosh and
    /// Oudot's definition 4.
    Thickness,
}

/// The badly shaped faces of a complex. Each is given by its rows in ascending order.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Slivers {
    /// The least measure of any face: the largest threshold at which there is no sliver.
    pub least: f64,
    /// The face that has it; empty below dimension 2, where every face has the measure 1.
    pub worst: Vec<u32>,
    /// The faces below the threshold whose own faces are not, by dimension and then in lexicographic order.
    pub faces: Vec<Vec<u32>>,
}

/// Finds the slivers of every dimension: the faces that are below a threshold, though none of their own faces is.
pub fn slivers(
    points: &Points<'_>,
    complex: &Complex,
    measure: SliverMeasure,
    threshold: f64,
) -> Result<Slivers, Error> {
    require((0.0..=1.0).contains(&threshold), "the threshold", threshold, "from 0 to 1")?;
    check_rows(points, complex)?;
    let mut slivers = Slivers { least: 1.0, worst: Vec::new(), faces: Vec::new() };
    // The faces of the dimension below that are slivers or have one, in order.
    let mut spoilt: Vec<Vec<u32>> = Vec::new();
    for dimension in 2..=complex.dimension() {
        let faces = complex.faces(dimension);
        let values = faces.par_iter().with_min_len(1024).map_init(Simplex::default, |simplex, face| {
            simplex.set(face.iter().map(|&row| &points[row as usize]));
            match measure {
                SliverMeasure::Fatness => simplex.fatness(),
                SliverMeasure::Thickness => simplex.thickness().powf(1.0 / dimension as f64),
            }
        });
        let values: Vec<f64> = values.collect();
        let worst = Worst::least_of(&values);
        if worst.value < slivers.least {
            (slivers.least, slivers.worst) = (worst.value, faces[worst.row as usize].clone());
        }
        let below = std::mem::take(&mut spoilt);
        for (face, value) in faces.into_iter().zip(values) {
            let is_spoilt = |gap: usize| below.binary_search(&[&face[..gap], &face[gap + 1..]].concat()).is_ok();
            if !below.is_empty() && (0..face.len()).any(is_spoilt) {
                spoilt.push(face);
            } else if value < threshold {
                slivers.faces.push(face.clone());
                spoilt.push(face);
            }
        }
    }
    Ok(slivers)
}

/// The largest δ for which every simplex is δ²-power protected: at its weighted circumcentre, the power distance to
/// any other point exceeds that to its vertices by δ² (Boissonnat, Dyer, Ghosh and Oudot, section 3).
///
/// The result names the simplex and that other point. It is a length, and negative, -√|δ²|, if a point is nearer than
/// the vertices; a flat simplex gives -∞. For a simplex of lower dimension than the space the centre is the one in its
/// own flat, so the value is a lower bound on the protection at the best point of its Voronoi face.
pub fn power_protection(points: &Points<'_>, weights: Option<&[f64]>, complex: &Complex) -> Result<Worst, Error> {
    check_rows(points, complex)?;
    require_at_least("simplices", 1, complex.len())?;
    if let Some(weights) = weights {
        require_count("weights", points.len(), weights.len())?;
        require_each(weights, f64::is_finite, "weight", "finite")?;
    }
    let ((points, scale), d) = (points.well_scaled(), points.dimension());
    let weight = |row: u32| weights.map_or(0.0, |weights| weights[row as usize] * scale * scale);
    let heaviest = (0..points.len() as u32).map(weight).fold(f64::NEG_INFINITY, f64::max);
    let index = Index::new(&points);

    let scratch = || (index.search(), Simplex::default(), vec![0.0; (complex.dimension() + 1) * d], vec![0.0; d]);
    let simplices = complex.as_flat().par_chunks_exact(complex.dimension() + 1).with_min_len(1024).enumerate();
    let each = simplices.map_init(scratch, |(search, simplex, edges, vector), (number, rows)| {
        // Everything is relative to the first vertex, so that a far origin costs no digits.
        let (first, mut worst) = (&points[rows[0] as usize], Worst { row: number as u32, ..Worst::UNBOUNDED });
        edges.chunks_exact_mut(d).zip(rows).for_each(|(edge, &row)| _ = chord(first, &points[row as usize], edge));
        simplex.set(edges.chunks_exact(d));
        let sphere = simplex.orthosphere(&rows.iter().map(|&row| weight(row)).collect::<Vec<_>>());
        let Some(sphere) = sphere.filter(|sphere| sphere.squared_radius.is_finite()) else {
            return Worst { value: f64::NEG_INFINITY, ..worst };
        };
        (0..d).for_each(|axis| vector[axis] = first[axis] + sphere.centre[axis]);
        for near in neighbours(search.start(vector)).filter(|near| !rows.contains(&near.row)) {
            let lift = chord(first, &points[near.row as usize], vector) - 2.0 * dot(vector, &sphere.centre);
            worst = worst.lesser(Worst::between(lift + (weight(rows[0]) - weight(near.row)), worst.row, near.row));
            // No farther point can do worse than this one would with the heaviest weight.
            if lift + (weight(rows[0]) - heaviest) >= worst.value {
                break;
            }
        }
        worst
    });
    let worst = each.reduce(|| Worst::UNBOUNDED, Worst::lesser);
    Ok(Worst { value: worst.value.abs().sqrt().copysign(worst.value) / scale, ..worst })
}

fn check_rows(points: &Points<'_>, complex: &Complex) -> Result<(), Error> {
    match complex.vertices().last().map(|&row| row as usize) {
        Some(row) if row >= points.len() => Err(Error::MissingRow { row, count: points.len() }),
        _ => Ok(()),
    }
}
