//! Algorithm 1: a weight for each landmark in turn, outside the intervals that its candidate slivers forbid.
//!
//! A sliver is a thin simplex whose faces are all thick. It can be in the Delaunay complex only if the weight of each
//! vertex nearly puts that vertex on the orthosphere of the others (equations 9 to 11, and Lemma 20).

use delone_geom::{Cancelled, DistanceSource, Simplex};
use delone_spatial::Cloud;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::Options;
use crate::landmarks::Landmarks;

/// A set of neighbours is a word of bits, with the landmark itself in the lowest.
type Set = u64;

/// Simplices that are measured at one landmark, at most. In dimension 3 there are a few thousand.
const MOST_MEASURED: usize = 20_000;

/// Landmarks whose slivers are found together. It bounds the memory.
const BATCH: usize = 64;

/// A candidate sliver, with the landmark that it is a candidate of as its last vertex.
struct Sliver {
    shape: Simplex,
    others: Vec<u32>,
}

/// What the first round found.
#[derive(Debug, Default)]
pub(crate) struct Assignment {
    pub(crate) weights: Vec<f64>,
    pub(crate) slivers: usize,
    /// The landmarks at which every weight was forbidden.
    pub(crate) cornered: usize,
}

pub(crate) fn assign(landmarks: &Landmarks<'_>, options: &Options) -> Result<Assignment, Cancelled> {
    let mut found = Assignment { weights: vec![0.0; landmarks.len()], ..Assignment::default() };
    let half = 0.5 * options.width * landmarks.spacing.powi(2);
    let stage = options.control.stage("weights", landmarks.len());
    for batch in landmarks.of_net.chunks(BATCH) {
        let slivers: Vec<Vec<Sliver>> = batch.par_iter().map(|&at| candidates(landmarks, at, options)).collect();
        for (&landmark, slivers) in batch.iter().zip(slivers) {
            let middles = slivers.iter().filter_map(|sliver| {
                let theirs: Vec<f64> = sliver.others.iter().map(|&other| found.weights[other as usize]).collect();
                sliver.shape.orthogonal_weight(&theirs)
            });
            let forbidden: Vec<[f64; 2]> = middles.map(|middle| [middle - half, middle + half]).collect();
            let (weight, covers) = least_forbidden(&forbidden, landmarks.caps[landmark as usize]);
            found.weights[landmark as usize] = weight;
            found.slivers += slivers.len();
            found.cornered += usize::from(covers > 0);
        }
        stage.advance(batch.len())?;
    }
    Ok(found)
}

/// The middle of the widest stretch of [0, `cap`] that is in the fewest intervals, and their number. 0 if it is free.
fn least_forbidden(intervals: &[[f64; 2]], cap: f64) -> (f64, i32) {
    let inside = intervals.iter().filter(|[from, to]| *to > 0.0 && *from < cap);
    let mut events: Vec<(f64, i32)> = inside.flat_map(|[from, to]| [(from.max(0.0), 1), (to.min(cap), -1)]).collect();
    if events.iter().all(|event| event.0 > 0.0) {
        return (0.0, 0);
    }
    events.push((cap, 0));
    events.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (mut start, mut covers, mut best) = (0.0, 0, (i32::MAX, 0.0, 0.0));
    for (end, step) in events {
        if end > start && (covers, start - end) < (best.0, best.1) {
            best = (covers, start - end, 0.5 * (start + end));
        }
        (start, covers) = (end, covers + step);
    }
    (best.2, best.0)
}

/// The slivers at a landmark, up to one dimension above the manifold's, whose edges are all within the reach.
fn candidates(landmarks: &Landmarks<'_>, landmark: u32, options: &Options) -> Vec<Sliver> {
    let (index, reach) = (&landmarks.index, options.reach * landmarks.spacing);
    let mut around = Cloud::from(index).around();
    let others = around.start(landmark as usize).within(reach).iter().filter(|other| other.row != landmark);
    let near: Vec<u32> = [landmark].into_iter().chain(others.map(|other| other.row)).take(Set::BITS as usize).collect();
    let lengths =
        near.iter().map(|&a| near.iter().map(|&b| index.distance(a as usize, b as usize)).collect()).collect();
    let mut neighbourhood = Neighbourhood { lengths, thickness: options.thickness, verdicts: FxHashMap::default() };

    let (mut thick, mut slivers): (Vec<Set>, _) = (vec![1], Vec::new());
    for _ in 0..=options.dimension {
        for face in std::mem::take(&mut thick) {
            for next in (Set::BITS - face.leading_zeros()) as usize..near.len() {
                let (set, is_close) =
                    (face | 1 << next, members(face).all(|at| neighbourhood.lengths[at][next] <= reach));
                if !is_close || neighbourhood.verdicts.len() > MOST_MEASURED || !neighbourhood.has_thick_faces(set) {
                    continue;
                }
                if neighbourhood.is_thick(set) {
                    thick.push(set);
                } else {
                    let others = members(set & !1).map(|at| near[at]).collect();
                    slivers.push(Sliver { shape: neighbourhood.shape(set), others });
                }
            }
        }
    }
    slivers
}

/// From the highest down, so that the landmark itself comes last.
fn members(set: Set) -> impl Iterator<Item = usize> {
    let highest = |set: &Set| set.checked_ilog2().map(|at| at as usize);
    std::iter::successors(highest(&set), move |&at| highest(&(set & ((1 << at) - 1))))
}

struct Neighbourhood {
    lengths: Vec<Vec<f64>>,
    thickness: f64,
    verdicts: FxHashMap<Set, bool>,
}

impl Neighbourhood {
    fn shape(&self, set: Set) -> Simplex {
        let vertices: Vec<usize> = members(set).collect();
        Simplex::from_edge_lengths(vertices.len(), |a, b| self.lengths[vertices[a]][vertices[b]])
    }

    fn has_thick_faces(&mut self, set: Set) -> bool {
        members(set).all(|at| self.is_thick(set & !(1 << at)))
    }

    /// Whether each face of dimension j, the simplex too, is at least as thick as the j-th power of the bound.
    fn is_thick(&mut self, set: Set) -> bool {
        if set.count_ones() <= 2 {
            return true;
        }
        self.verdicts.get(&set).copied().unwrap_or_else(|| {
            let bound = self.thickness.powi(set.count_ones() as i32 - 1);
            let verdict = self.has_thick_faces(set) && self.shape(set).thickness() >= bound;
            self.verdicts.insert(set, verdict);
            verdict
        })
    }
}

#[cfg(test)]
mod tests {
    use super::least_forbidden;

    #[test]
    fn a_weight_is_zero_or_else_free_or_else_least_forbidden() {
        assert_eq!(least_forbidden(&[[0.5, 0.75], [-2.0, -1.0]], 1.0), (0.0, 0));
        assert_eq!(least_forbidden(&[[-0.25, 0.25], [0.375, 0.5]], 1.0), (0.75, 0));
        assert_eq!(least_forbidden(&[[-1.0, 0.5], [0.25, 2.0], [0.75, 1.5], [-1.0, 0.125]], 1.0), (0.625, 1));
    }
}
