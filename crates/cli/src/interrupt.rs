//! Ctrl-C, and a request to terminate.
//!
//! Invariant: the process never ends while a file is half written, unless it is interrupted twice.

use std::io::Write;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// What a shell reports for a process that was interrupted.
const STATUS: i32 = 130;

static WRITING: Mutex<()> = Mutex::new(());

/// Until this is dropped, an interrupt waits.
pub(crate) fn hold_off() -> MutexGuard<'static, ()> {
    WRITING.lock().unwrap_or_else(PoisonError::into_inner)
}

pub(crate) fn listen() {
    let mut is_second = false;
    // Without a handler the system ends the process, which leaves an earlier output whole too.
    let _ = ctrlc::set_handler(move || {
        if std::mem::replace(&mut is_second, true) {
            std::process::exit(STATUS);
        }
        std::thread::spawn(|| {
            let _turn = hold_off();
            let _ = writeln!(std::io::stderr(), "\ninterrupted");
            std::process::exit(STATUS);
        });
    });
}
