//! What the triplets round one ball look like, beside what the input has there.
//!
//! With no half-covered pair, the triplets with two free corners are the triangles of the α-complex, which has the shape
//! of the union of the balls (Edelsbrunner, "The union of balls and its dual shape"). If the triangles round each ball
//! fit together as the input's do round its centre, the complex is a surface with the input's creases and corners.

use delone_geom::Partition;
use smallvec::SmallVec;

use crate::balls::Balls;
use crate::strata::{Element, Stratum};

#[derive(Debug)]
pub(super) struct Star {
    /// The triplets with a free corner in which this ball is the first.
    pub(super) facets: SmallVec<[[u32; 3]; 4]>,
    /// Each triplet with a corner that is half covered or in doubt, and then the fourth ball.
    pub(super) slivers: SmallVec<[[u32; 4]; 1]>,
    /// Whether the other triplets fit together as they should.
    pub(super) is_sound: bool,
}

impl Star {
    pub(super) fn of(balls: &Balls, ball: u32) -> Self {
        let mut star = Self { facets: SmallVec::new(), slivers: SmallVec::new(), is_sound: true };
        let mut link = SmallVec::<[[u32; 2]; 12]>::new();
        balls.union.overlaps.triplets(ball, 0, |triplet| {
            let [a, b, c] = triplet.balls;
            star.facets.extend((a == ball && triplet.is_free.contains(&true)).then_some(triplet.balls));
            match triplet.fourth {
                Some(fourth) => star.slivers.push([a, b, c, fourth]),
                None => link.push([if a == ball { c } else { a }, if b == ball { c } else { b }]),
            }
            // Three balls on a crease would make a triangle that belongs to no patch.
            star.is_sound &= triplet.balls.iter().any(|&ball| balls.union.stratum(ball) == Stratum::Patch);
        });
        star.is_sound = star.is_sound && star.slivers.is_empty() && fits(balls, ball, &link);
        star
    }
}

/// Whether each edge at a ball has two triangles, or as many as its crease has, in as many fans as the input has.
fn fits(balls: &Balls, ball: u32, link: &[[u32; 2]]) -> bool {
    let mut ends = SmallVec::<[u32; 24]>::from_slice(link.as_flattened());
    ends.sort_unstable();
    let along = balls.along_creases(ball);
    let sheets = |index: u32| balls.strata.triangles_at(Element { stratum: Stratum::Crease, index }).len();
    let degree = |other: u32| along.iter().find(|next| next.0 == other).map_or(2, |next| sheets(next.1));
    let mut fans = ends.chunk_by(|a, b| a == b);
    if !fans.all(|run| run.len() == degree(run[0])) || along.iter().any(|next| ends.binary_search(&next.0).is_err()) {
        return false;
    }
    ends.dedup();
    let (mut parts, at) = (Partition::new(ends.len()), |other: u32| ends.partition_point(|&end| end < other) as u32);
    let joins = link.iter().filter(|&&[a, b]| parts.join(at(a), at(b))).count();
    ends.len() - joins == balls.strata.fans(balls.union.elements[ball as usize])
}
