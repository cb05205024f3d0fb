//! A progress bar on standard error, if that is a terminal.

use std::io::IsTerminal;

use delone::geom::Control;
use indicatif::{ProgressBar, ProgressStyle};

/// The bar is cleared when this is dropped.
#[derive(Debug)]
pub(crate) struct Display(Option<ProgressBar>);

impl Display {
    pub(crate) fn new(quiet: bool) -> Self {
        let style = || ProgressStyle::with_template("{msg:22} {wide_bar} {percent:>3}% {elapsed}").ok();
        let shown = !quiet && std::io::stderr().is_terminal();
        Self(shown.then(style).flatten().map(|style| ProgressBar::new(1).with_style(style)))
    }

    pub(crate) fn control(&self) -> Control {
        let Some(bar) = self.0.clone() else { return Control::default() };
        Control::default().with_progress(move |progress| {
            if progress.done == 0 {
                bar.set_position(0);
                bar.set_length(progress.total);
                bar.set_message(progress.stage);
            }
            bar.set_position(progress.done);
        })
    }
}

impl Drop for Display {
    fn drop(&mut self) {
        self.0.iter().for_each(ProgressBar::finish_and_clear);
    }
}
