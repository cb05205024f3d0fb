//! The size of the neighbourhood that a flat is fitted to.
//!
//! A usual size is tried first, and nearly always kept. Where it fits badly, smaller ones are tried, which suit high
//! curvature, and larger ones, which suit noise and stretched grids; the best fit wins.

/// A misfit below this ends the search: the sample leaves the flat by about a quarter of its spread along it.
const GOOD: f64 = 0.08;

/// A neighbourhood whose least spread is below this share of its greatest may lie along one line of a stretched grid,
/// where the bend of the line would pass for a second direction.
const EVEN: f64 = 0.12;

/// The size that is tried first, for each dimension.
pub(super) const USUAL: usize = 7;

/// The largest neighbourhood, as a multiple of the usual one.
const LARGEST: usize = 16;

/// How well a frame fits the sample.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct FrameFit {
    /// The size of the neighbourhood that was used, the point itself included.
    pub neighbours: usize,
    /// The variance off the frame over the least variance along it. Near 0 on a smooth, dense sample, about 1 where
    /// there is no tangent space, and infinite if the neighbours span too few dimensions.
    pub misfit: f64,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Attempt {
    fit: FrameFit,
    even: bool,
    /// The misfit, corrected for the freedom that a small neighbourhood has and for unevenness.
    score: f64,
}

impl Attempt {
    /// From the spreads along up to `k` axes, and what is left off them.
    #[inline]
    pub(super) fn new(k: usize, neighbours: usize, spreads: &[f64], residual: f64) -> Self {
        let (least, most) = spreads.iter().fold((f64::INFINITY, 0.0), |(a, b), &s| (s.min(a), s.max(b)));
        if spreads.len() < k || least <= 0.0 {
            return Self { fit: FrameFit { neighbours, misfit: f64::INFINITY }, even: false, score: f64::INFINITY };
        }
        let (misfit, evenness) = (residual / least, least / most);
        // A flat passes through any k + 1 points, so only the others test it.
        let freedom = neighbours as f64 / neighbours.saturating_sub(k + 1).max(1) as f64;
        let score = misfit * freedom + (1.0 - evenness / EVEN).max(0.0);
        Self { fit: FrameFit { neighbours, misfit }, even: evenness >= EVEN, score }
    }
}

/// Tries sizes of up to `count` points. `keep` is called after each attempt that is the best so far.
#[inline]
pub(super) fn best_fit<S>(
    [k, count]: [usize; 2],
    scratch: &mut S,
    mut attempt: impl FnMut(&mut S, usize) -> Attempt,
    mut keep: impl FnMut(&mut S),
) -> FrameFit {
    let usual = USUAL * k;
    let mut best = attempt(scratch, usual);
    keep(scratch);
    if best.score < GOOD {
        return best.fit;
    }
    let mut previous = best;
    let mut consider = |size: usize, best: &mut Attempt| {
        let attempt = attempt(scratch, size);
        if attempt.score < best.score {
            *best = attempt;
            keep(scratch);
        }
        attempt
    };
    if previous.even {
        consider(5 * k, &mut best);
        if best.score >= GOOD {
            consider(3 * k + 1, &mut best);
        }
    }
    while best.score >= GOOD && previous.fit.neighbours < count.min(LARGEST * usual) {
        let attempt = consider(previous.fit.neighbours.max(usual) * 3 / 2, &mut best);
        // Once the fit worsens with size, curvature has taken over.
        if previous.even && attempt.score > previous.score || attempt.fit.neighbours == previous.fit.neighbours {
            break;
        }
        previous = attempt;
    }
    best.fit
}

/// The misfit at the usual size, or the first larger one that is even. Unlike the best of several, it is unbiased.
pub(super) fn usual_misfit([k, count]: [usize; 2], mut attempt: impl FnMut(usize) -> Attempt) -> f64 {
    let mut size = USUAL * k;
    loop {
        let attempt = attempt(size);
        if attempt.even || size >= count.min(LARGEST * USUAL * k) {
            return attempt.fit.misfit;
        }
        size = size * 3 / 2;
    }
}
