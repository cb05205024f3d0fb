//! Progress reports and cancellation for long calls.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

type Listener = dyn Fn(Progress) + Send + Sync;

/// Lets a caller watch a long call and stop it. Clones share one cancellation flag.
///
/// ```
/// use delone_geom::Control;
///
/// let control = Control::default().with_progress(|p| eprintln!("{}: {} of {}", p.stage, p.done, p.total));
/// let handle = control.clone();
/// handle.cancel();
/// assert!(control.check().is_err());
/// ```
#[derive(Clone, Default)]
pub struct Control {
    cancelled: Arc<AtomicBool>,
    listener: Option<Arc<Listener>>,
}

/// How far a stage has come.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The name of the stage, for display.
    pub stage: &'static str,
    /// Units of work finished.
    pub done: u64,
    /// Units of work at most; a stage may end early.
    pub total: u64,
}

/// The call was stopped through [`Control::cancel`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("cancelled")]
pub struct Cancelled;

/// One stage of a long call. Threads may share it.
#[derive(Debug)]
pub struct Stage<'a> {
    control: &'a Control,
    name: &'static str,
    done: AtomicU64,
    total: u64,
}

impl Control {
    /// Calls `listener` as work advances, from whichever thread did the work.
    #[must_use]
    pub fn with_progress(mut self, listener: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        self.listener = Some(Arc::new(listener));
        self
    }

    /// Makes every call that holds this control, or a clone of it, return [`Cancelled`] soon.
    pub fn cancel(&self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }

    /// Fails once [`cancel`](Self::cancel) has been called.
    pub fn check(&self) -> Result<(), Cancelled> {
        if self.cancelled.load(Ordering::Relaxed) { Err(Cancelled) } else { Ok(()) }
    }

    /// Announces a stage of `total` units of work.
    pub fn stage(&self, name: &'static str, total: usize) -> Stage<'_> {
        let stage = Stage { control: self, name, done: AtomicU64::new(0), total: total as u64 };
        stage.report(0);
        stage
    }
}

impl Stage<'_> {
    /// Records finished work, and fails if the call was cancelled. Meant for batches, not single items.
    pub fn advance(&self, units: usize) -> Result<(), Cancelled> {
        self.report(self.done.fetch_add(units as u64, Ordering::Relaxed) + units as u64);
        self.control.check()
    }

    fn report(&self, done: u64) {
        if let Some(listener) = &self.control.listener {
            listener(Progress { stage: self.name, done: done.min(self.total), total: self.total });
        }
    }
}

impl fmt::Debug for Control {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Control").field("cancelled", &self.cancelled).finish_non_exhaustive()
    }
}
