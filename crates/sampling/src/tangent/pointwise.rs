//! A dimension for each point, from the spectra of its neighbourhoods at several scales.
//!
//! The smallest neighbourhood with a clear gap decides. A gap after which nothing at all is left only says that the
//! points fill a flat, as noise does from close by, so larger neighbourhoods may overrule it. Those are drawn from
//! nested random subsamples, and each serves all the points near its centre: the cost stays linear. Last, each point
//! takes the commonest verdict among its neighbours.

use delone_geom::{Cancelled, Control, DistanceSource};
use delone_spatial::{Around, Cloud};
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use super::dimension::POINTS_PER_DIMENSION;
use super::spectrum;

/// The sizes that are tried in the whole sample, and in each subsample.
const FINE_SIZES: [usize; 3] = [12, 20, 32];
const COARSE_SIZE: usize = 32;

/// The size at which a sample that shows no gap at all is searched for a high dimension.
const WIDE_SIZE: usize = 96;

/// Each subsample keeps one point in this many of the one before, and there are at most this many subsamples.
const THINNING: usize = 4;
const LEVELS: u32 = 3;

/// A gap is a ratio of successive eigenvalues below this. Half a ball, as on a rim, has 0.28.
const GAP: f64 = 0.18;

/// Of m random points, two equal eigenvalues come out in a ratio below r with a probability of about
/// (4r / (1 + r)²)^(m/2). A gap must make the logarithm of that lower than minus this.
const EVIDENCE: f64 = 5.5;

/// An eigenvalue below this share of the first is rounding, of single precision or of six digits.
const NOTHING: f64 = 1e-7;

/// The neighbours that vote, the point among them, and the share of them that makes a verdict sure.
const VOTERS: usize = 16;
const MAJORITY: f64 = 0.6;

const BATCH: usize = 512;

/// The dimension of a sample about one of its points.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct PointDimension {
    /// The dimension, which is 0 only for a point that is alone.
    pub dimension: usize,
    /// Whether most of its neighbours found a clear gap there. If not, it is a guess.
    pub is_sure: bool,
    /// Whether its own nearest 32 points or fewer lie close to a flat of that dimension, as they do without noise.
    pub is_flat: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Evidence {
    /// No gap: the dimension is the participation ratio of the spectrum.
    None,
    /// The points fill a flat.
    Full,
    Gap,
}

#[derive(Debug, Clone, Copy)]
struct Verdict {
    dimension: u32,
    evidence: Evidence,
    is_fine: bool,
}

/// The dimension at each indexed point. The points should be distinct, and it is quickest on [a sorted index](delone_spatial::Index::sorted).
///
/// ```
/// use delone_sampling::{shapes::Shape, tangent::dimension_at_each_point};
///
/// let points = Shape::klein_bottle().lift(30, 1)?.sample(2000, 1);
/// let found = dimension_at_each_point(&delone_spatial::Index::new(&points), &Default::default())?;
/// assert!(found.iter().all(|point| point.dimension == 2));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn dimension_at_each_point<'a>(
    cloud: impl Into<Cloud<'a>>,
    control: &Control,
) -> Result<Vec<PointDimension>, Cancelled> {
    at_each_point(cloud.into(), control)
}

fn at_each_point(cloud: Cloud<'_>, control: &Control) -> Result<Vec<PointDimension>, Cancelled> {
    let count = cloud.count();
    let voters = VOTERS.min(count);
    let stage = control.stage("local spectra", count);
    let batches = (0..count).into_par_iter().step_by(BATCH).map(|start| {
        let (mut search, mut vectors) = (cloud.around(), Vec::new());
        let (mut verdicts, mut near) = (Vec::new(), Vec::new());
        for row in start..count.min(start + BATCH) {
            near.extend(search.start(row).nearest(voters).iter().map(|neighbour| neighbour.row));
            verdicts.push(finest(cloud, &mut search, &mut vectors));
        }
        stage.advance(verdicts.len()).map(|()| (verdicts, near))
    });
    let (verdicts, near): (Vec<_>, Vec<_>) = batches.collect::<Result<Vec<_>, _>>()?.into_iter().unzip();
    let (mut verdicts, near) = (verdicts.concat(), near.concat());

    let mut shuffled: Vec<u32> = (0..count as u32).collect();
    shuffled.shuffle(&mut ChaCha8Rng::seed_from_u64(0));
    for level in 1..=LEVELS {
        let kept = &shuffled[..count / THINNING.pow(level)];
        // A larger share of the sample would show the shape of the whole.
        if kept.len() >= 4 * COARSE_SIZE {
            look_wider(cloud, kept, COARSE_SIZE, Evidence::Full, &mut verdicts);
            control.check()?;
        }
    }
    if count >= 4 * WIDE_SIZE * THINNING {
        look_wider(cloud, &shuffled[..count / THINNING], WIDE_SIZE, Evidence::None, &mut verdicts);
    }
    let neighbourhoods = near.par_chunks_exact(voters.max(1)).zip(&verdicts).with_min_len(BATCH);
    Ok(neighbourhoods.map(|(near, own)| vote(*own, near.iter().map(|&row| verdicts[row as usize]))).collect())
}

fn finest(cloud: Cloud<'_>, search: &mut Around<'_>, vectors: &mut Vec<f64>) -> Verdict {
    let mut verdict = judge(cloud, search, FINE_SIZES[0], vectors);
    if cloud.count() < 2 * FINE_SIZES[0] {
        verdict.evidence = Evidence::None;
    }
    for size in FINE_SIZES[1..].iter().copied().filter(|&size| cloud.count() >= 2 * size) {
        if verdict.evidence != Evidence::Gap {
            verdict = judge(cloud, search, size, vectors);
        }
    }
    Verdict { is_fine: verdict.evidence != Evidence::None, ..verdict }
}

/// Gives each point with no more than `open` evidence the verdict of the nearest of `kept`, if that is a better one.
fn look_wider(cloud: Cloud<'_>, kept: &[u32], size: usize, open: Evidence, verdicts: &mut [Verdict]) {
    let is_open = |verdict: &Verdict| verdict.evidence == Evidence::None || verdict.evidence == open;
    if !verdicts.iter().any(is_open) {
        return;
    }
    let coarse = vec![std::sync::OnceLock::new(); kept.len()];
    let waiting = verdicts.par_iter_mut().enumerate().with_min_len(BATCH).filter(|(_, verdict)| is_open(verdict));
    cloud.with_subset(kept, |thinned, _| {
        waiting.for_each_init(
            || (thinned.around(), thinned.around(), Vec::new()),
            |(nearest, around, vectors), (row, verdict)| {
                let centre = nearest.start_from(cloud, row).nearest(1)[0].row as usize;
                let wider: &Verdict =
                    coarse[centre].get_or_init(|| judge(thinned, around.start(centre), size, vectors));
                let is_lower = wider.evidence == Evidence::Gap && wider.dimension < verdict.dimension;
                let is_first = verdict.evidence == Evidence::None;
                if is_lower || is_first && (wider.evidence != Evidence::None || size > COARSE_SIZE) {
                    *verdict = *wider;
                }
            },
        );
    });
}

fn judge(cloud: Cloud<'_>, search: &mut Around<'_>, size: usize, vectors: &mut Vec<f64>) -> Verdict {
    let near = search.nearest(size);
    let spectrum = spectrum(cloud, near, 1, vectors);
    let verdict = |dimension: usize, evidence| Verdict { dimension: dimension as u32, evidence, is_fine: false };
    if spectrum[0] == 0.0 {
        return verdict(0, Evidence::None);
    }
    for dimension in 1..=spectrum.len().min(near.len() / POINTS_PER_DIMENSION) {
        let after = spectrum.get(dimension).copied().unwrap_or(0.0);
        let ratio = after / spectrum[dimension - 1];
        let surprise = -0.5 * (near.len() - dimension - 1) as f64 * (4.0 * ratio / (1.0 + ratio).powi(2)).ln();
        if ratio < GAP && surprise > EVIDENCE {
            let is_full = dimension > 1 && after <= NOTHING * spectrum[0];
            return verdict(dimension, if is_full { Evidence::Full } else { Evidence::Gap });
        }
    }
    let shares = spectrum.iter().map(|value| value / spectrum[0]);
    let participation = shares.clone().sum::<f64>().powi(2) / shares.map(|share| share * share).sum::<f64>();
    verdict(participation.round() as usize, Evidence::None)
}

fn vote(own: Verdict, near: impl ExactSizeIterator<Item = Verdict> + Clone) -> PointDimension {
    let support = |dimension: u32| {
        let agreeing = near.clone().filter(|other| other.dimension == dimension);
        (agreeing.clone().filter(|other| other.evidence != Evidence::None).count(), agreeing.count())
    };
    let rivals = near.clone().map(|other| other.dimension).filter(|&dimension| dimension != own.dimension);
    let ((sure, _), dimension) = rivals
        .map(|rival| (support(rival), rival))
        .fold((support(own.dimension), own.dimension), |best, rival| if rival.0 > best.0 { rival } else { best });
    PointDimension {
        dimension: dimension as usize,
        is_sure: sure as f64 >= MAJORITY * near.len() as f64,
        is_flat: own.is_fine && own.dimension == dimension,
    }
}
