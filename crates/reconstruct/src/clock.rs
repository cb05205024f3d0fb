//! The time that each stage takes.

use std::time::{Duration, Instant};

use delone_geom::Control;

use crate::Error;

/// Adds up the time of each stage, and is the place between stages where a cancelled run ends.
pub(crate) struct Clock<'a> {
    control: &'a Control,
    pub(crate) times: Vec<(&'static str, Duration)>,
}

impl<'a> Clock<'a> {
    pub(crate) fn start(control: &'a Control) -> Self {
        Self { control, times: Vec::new() }
    }

    pub(crate) fn time<T>(&mut self, name: &'static str, work: impl FnOnce() -> T) -> Result<T, Error> {
        let (stage, start) = (self.control.stage(name, 1), Instant::now());
        let value = work();
        self.add(name, start.elapsed());
        stage.advance(1)?;
        Ok(value)
    }

    pub(crate) fn add(&mut self, name: &'static str, time: Duration) {
        match self.times.iter_mut().find(|stage| stage.0 == name) {
            Some(stage) => stage.1 += time,
            None => self.times.push((name, time)),
        }
    }
}
