//! What a reader or a writer left out, changed or had to assume.

use std::fmt;

/// Something that a user should be told about a file that was read or written. It prints as one line.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Note {
    text: String,
    warning: bool,
}

impl Note {
    /// For what the file or the format makes plain.
    pub(crate) fn remark(text: impl Into<String>) -> Self {
        Self { text: text.into(), warning: false }
    }

    /// For a file that is faulty, or could have been meant otherwise.
    pub(crate) fn warning(text: impl Into<String>) -> Self {
        Self { text: text.into(), warning: true }
    }

    /// Whether the file is faulty or could have been meant otherwise. Other notes are routine, like a skipped header.
    pub fn is_warning(&self) -> bool {
        self.warning
    }
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}
