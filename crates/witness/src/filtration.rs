//! The relaxed witness filtration (de Silva and Carlsson, "Topological estimation using witness complexes").
//!
//! A witness vouches for a simplex at the relaxation α² if, in squared distance, no vertex is more than α² farther from
//! it than the nearest landmark outside the simplex. A simplex enters when it and all its faces have a witness.

use delone_geom::Control;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::Error;
use crate::key::Key;
use crate::landmarks::Landmarks;
use crate::witnesses::{Cell, Near};

/// The most simplices that one witness may vouch for.
const MOST_SIMPLICES: f64 = 1e5;

type Values = FxHashMap<Key, f64>;

/// Simplices on rows of the witnesses, each with the least relaxation at which it is in the complex.
#[derive(Debug, Clone, PartialEq)]
pub struct Filtration {
    simplices: Vec<(Vec<u32>, f64)>,
}

impl Filtration {
    /// The simplices by relaxation and then by dimension, so that faces come first. Their vertices ascend.
    pub fn simplices(&self) -> impl ExactSizeIterator<Item = (&[u32], f64)> {
        self.simplices.iter().map(|(vertices, value)| (&vertices[..], *value))
    }

    /// `relaxation` is in the units of the landmarks' index.
    pub(crate) fn new(
        cells: &[Cell],
        landmarks: &Landmarks<'_>,
        (dimension, relaxation): (usize, f64),
        control: &Control,
    ) -> Result<Self, Error> {
        let stage = control.stage("filtration", cells.len());
        let tallies = cells.par_iter().map(|cell| {
            let (mut values, mut sorted) = (Values::default(), Vec::new());
            for (near, &row) in cell.witnesses().zip(&cell.rows) {
                if (0..=dimension).map(|j| (near.len() - j) as f64 / (j + 1) as f64).product::<f64>() > MOST_SIMPLICES {
                    return Err(Error::Crowded { row: row as usize, count: near.len() });
                }
                near.clone_into(&mut sorted);
                sorted.sort_unstable_by(|a, b| a.power.total_cmp(&b.power));
                extend(Key::EMPTY, &sorted, f64::INFINITY, (dimension, relaxation), &mut values);
                control.check()?;
            }
            stage.advance(1)?;
            Ok(values)
        });
        let mut values = Values::default();
        for tally in tallies.collect::<Vec<_>>() {
            tally?.into_iter().for_each(|(key, value)| lower(&mut values, key, value));
        }
        let mut keys: Vec<Key> = values.keys().copied().collect();
        keys.sort_unstable_by_key(Key::len);
        let (index, mut simplices) = (&landmarks.index, Vec::new());
        for key in keys {
            let of_faces = key.facets().map(|face| values.get(&face).copied().unwrap_or(f64::INFINITY));
            let value = of_faces.fold(values[&key], f64::max);
            values.insert(key, value);
            let mut rows: Vec<u32> = key.vertices().iter().map(|&vertex| index.items()[vertex as usize]).collect();
            rows.sort_unstable();
            simplices.extend(value.is_finite().then_some((rows, value / index.scale() / index.scale())));
        }
        simplices.sort_by(|a, b| a.1.total_cmp(&b.1).then((a.0.len(), &a.0).cmp(&(b.0.len(), &b.0))));
        Ok(Self { simplices })
    }
}

fn lower(values: &mut Values, key: Key, value: f64) {
    values.entry(key).and_modify(|known| *known = known.min(value)).or_insert(value);
}

/// Adds to `face` each of the landmarks in `rest`, which ascend. `skipped` is the nearest one that it has left out.
fn extend(face: Key, rest: &[Near], mut skipped: f64, limits: (usize, f64), values: &mut Values) {
    for (at, next) in rest.iter().enumerate() {
        if next.power - skipped > limits.1 {
            return;
        }
        let key = face.with(next.landmark);
        lower(values, key, (next.power - skipped).max(0.0));
        if key.len() <= limits.0 {
            extend(key, &rest[at + 1..], skipped, limits, values);
        }
        skipped = skipped.min(next.power);
    }
}
