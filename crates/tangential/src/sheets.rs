//! Which points see each other where sheets cross.

use delone_sampling::tangent::Frames;

#[derive(Debug)]
pub(crate) struct Sheets<'a> {
    frames: &'a Frames,
    is_near_crossing: Vec<bool>,
    /// The squared sine of the angle that parts two sheets.
    apart: f64,
}

impl<'a> Sheets<'a> {
    pub(crate) fn new(frames: &'a Frames, crossing: &[u32], angle: f64) -> Self {
        let mut is_near_crossing = vec![false; frames.len()];
        for &vertex in crossing.iter().filter(|&&vertex| (vertex as usize) < frames.len()) {
            is_near_crossing[vertex as usize] = true;
        }
        Self { frames, is_near_crossing, apart: angle.sin().powi(2) }
    }

    /// Whether two vertices ignore each other. Their order does not matter.
    #[cold]
    pub(crate) fn are_apart(&self, a: u32, b: u32) -> bool {
        let (a, b) = (a.min(b) as usize, a.max(b) as usize);
        (self.is_near_crossing[a] || self.is_near_crossing[b]) && self.frames.squared_sine(a, b) > self.apart
    }
}
