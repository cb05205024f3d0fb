//! Medial balls from tangent frames.
//!
//! The smallest ball that is tangent at p and passes through q has the radius |q - p|² / (2 h), with h the height of q
//! over the tangent space. The least of those over q is a medial ball, and the least over p too is the reach (Federer,
//! "Curvature measures"; Aamari, Kim, Chazal, Michel, Rinaldo and Wasserman, "Estimating the reach of a manifold").
//!
//! Only a few q are tried at each scale: the neighbours of p in ever thinner subsamples, and then the neighbours of the
//! best of those in ever denser ones.

use delone_geom::Points;
use delone_geom::kernel::{add_scaled, dot, orthonormalise, with_simd};
use delone_spatial::{Index, Neighbour, Search};

use super::Balls;
use crate::Error;
use crate::survey::{Survey, chord};
use crate::tangent::Frames;

/// A frame fitted within a distance h on a ball of radius r may be tilted by h/r. That adds as much to the slope of a
/// chord as 2h more length would, and near p it would pass for sharp curvature. So q is chosen as if each chord were
/// longer by this many times h, the radius of the nearer half of the neighbours, which is about that of the fit.
const PADDING: f64 = 2.5;

/// The sine of a slope that is put down to rounding.
const FLAT: f64 = 1e-6;

/// The best ball so far that is tangent at `p`, and the point `q` that it passes through.
struct Ball<'a> {
    p: &'a [f64],
    frame: &'a [f64],
    padding: f64,
    q: &'a [f64],
    radius: f64,
    padded_diameter: f64,
}

impl<'a> Ball<'a> {
    /// Tries some points for q, and tells whether one was better. `vector` is scratch space.
    fn shrink(&mut self, points: &'a Points<'_>, candidates: &[Neighbour], vector: &mut [f64]) -> bool {
        let before = self.padded_diameter;
        with_simd(
            #[inline(always)]
            || {
                for q in candidates.iter().map(|candidate| &points[candidate.row as usize]) {
                    let squared = chord(self.p, q, vector);
                    let along: f64 = self.frame.chunks_exact(q.len()).map(|axis| dot(axis, vector).powi(2)).sum();
                    // For p itself this is NaN, which `max` turns into 0.
                    let (length, slope) = (squared.sqrt(), (1.0 - along / squared).max(0.0).sqrt());
                    if slope > FLAT && length + self.padding < slope * self.padded_diameter {
                        (self.q, self.radius) = (q, length / (2.0 * slope));
                        self.padded_diameter = (length + self.padding) / slope;
                    }
                }
            },
        );
        self.padded_diameter < before
    }
}

pub(super) fn find(survey: &Survey<'_>, frames: &Frames) -> Result<Balls, Error> {
    let (points, k) = (survey.points(), survey.dimension);
    // Each subsample doubles the spacing, or more in low dimension, where neighbours are cheap.
    let (thinning, neighbours) = (1 << k.max(3), 8 << k.max(2));
    let strides =
        std::iter::successors(Some(1), |&stride| (stride * neighbours < points.len()).then(|| stride * thinning));
    let subsample = |stride: usize| points.select(&(0..points.len() as u32).step_by(stride).collect::<Vec<_>>());
    let subsamples: Vec<Points<'_>> = strides.skip(1).map(subsample).collect();
    let coarser: Vec<_> = subsamples.iter().map(Index::new).collect();
    let levels: Vec<&Index<'_>> = std::iter::once(survey.sites.index()).chain(&coarser).collect();

    let scratch =
        || (levels.iter().map(|index| index.search()).collect::<Vec<Search<'_>>>(), vec![0.0; points.dimension()]);
    let balls = survey.map_sites("medial balls", scratch, |(searches, vector), site| {
        let p = &points[site];
        let padding =
            PADDING * searches[0].start(p).nearest(neighbours).iter().take(neighbours / 2).fold(0.0, |_, n| n.distance);
        let (radius, padded_diameter) = (f64::INFINITY, f64::INFINITY);
        let mut ball = Ball { p, frame: frames.frame(site), padding, q: p, radius, padded_diameter };
        let mut best_level = 0;
        for (level, (index, search)) in levels.iter().zip(&mut *searches).enumerate() {
            let found = if level == 0 { search.nearest(neighbours) } else { search.start(p).nearest(neighbours) };
            if ball.shrink(index.points(), found, vector) {
                best_level = level;
            }
            // No point beyond that diameter can give a smaller one.
            if found.last().is_some_and(|last| last.distance + padding >= ball.padded_diameter) {
                break;
            }
        }
        for level in (0..best_level).rev() {
            ball.shrink(levels[level].points(), searches[level].start(ball.q).nearest(neighbours / 2), vector);
        }
        (ball.radius, ball.q)
    })?;

    let (mut centres, mut normal) = (Vec::new(), vec![0.0; points.dimension()]);
    for (site, &(radius, q)) in balls.iter().enumerate().filter(|(_, ball)| ball.0.is_finite()) {
        chord(&points[site], q, &mut normal);
        orthonormalise(&mut normal, frames.frame(site));
        let start = centres.len();
        centres.extend_from_slice(&points[site]);
        add_scaled(&mut centres[start..], radius, &normal);
    }
    Ok(Balls { centres, radii: balls.into_iter().map(|(radius, _)| radius).collect() })
}
