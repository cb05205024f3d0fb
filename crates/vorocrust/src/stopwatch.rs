//! Times the phases of a run, for the report alone: no result depends on the clock.

use std::time::{Duration, Instant};

pub(crate) struct Stopwatch {
    since: Instant,
    pub(crate) times: Vec<(&'static str, Duration)>,
}

impl Stopwatch {
    pub(crate) fn start() -> Self {
        Self { since: Instant::now(), times: Vec::new() }
    }

    /// Ends a phase.
    pub(crate) fn lap(&mut self, phase: &'static str) {
        self.times.push((phase, std::mem::replace(&mut self.since, Instant::now()).elapsed()));
    }

    /// Ends phases that were timed elsewhere.
    pub(crate) fn include(&mut self, times: &[(&'static str, Duration)]) {
        self.times.extend_from_slice(times);
        self.since = Instant::now();
    }
}
