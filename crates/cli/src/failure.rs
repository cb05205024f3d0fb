//! Why a command gave no result.

use std::fmt::Display;
use std::io::Write;
use std::path::Path;
use std::process::ExitCode;

use delone::io::{Cause, Place};

use crate::common::Common;

#[derive(Debug)]
pub(crate) enum Failure {
    /// Bad input or I/O.
    Input(String),
    /// Arguments that do not go together.
    Usage(String),
    /// Input that is in order, on which the method did not come to an end.
    Unfinished(String),
}

impl Failure {
    /// An error of the library about what was read from `file`.
    pub(crate) fn about(file: &Path, error: impl Display) -> Self {
        Self::Input(format!("{}: {error}", file.display()))
    }

    pub(crate) fn print(self, common: &Common) -> ExitCode {
        let (status, message) = match self {
            Self::Input(message) => (1, message),
            Self::Usage(message) => (2, message),
            Self::Unfinished(message) => (3, message),
        };
        // If the streams are closed too, the exit status is all that is left to tell.
        let _ = writeln!(std::io::stderr(), "error: {message}");
        if common.json {
            let _ = writeln!(std::io::stdout(), "{}", serde_json::json!({ "error": message }));
        }
        ExitCode::from(status)
    }
}

impl From<delone::io::Error> for Failure {
    fn from(error: delone::io::Error) -> Self {
        let is_in_a_column = matches!(error.place(), Some(Place::Field(..) | Place::Entry(..)))
            && matches!(error.cause(), Cause::NotANumber(_) | Cause::Stray(_));
        let hint = if is_in_a_column { "; if that column is no coordinate, choose the columns" } else { "" };
        Self::Input(with_flags(&format!("{error}{hint}")))
    }
}

/// A reader's advice, with the flags that follow it.
pub(crate) fn with_flags(text: &str) -> String {
    let flags = [
        ("choose the columns", "--columns"),
        ("give the decimal mark", "--decimal"),
        ("how many lines to skip", "--skip"),
    ];
    flags
        .iter()
        .find(|(words, _)| text.ends_with(words))
        .map_or_else(|| text.to_owned(), |(_, flag)| format!("{text} ({flag})"))
}
