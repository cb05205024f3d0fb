//! What a command has to say, as a summary for people or as JSON for programs.

use std::fmt::{Display, Write as _};
use std::io::{ErrorKind, Write};
use std::path::Path;
use std::process::ExitCode;
use std::time::Duration;

use delone::io::Note;
use serde_json::{Map, Value};

use crate::common::Common;
use crate::failure::{Failure, with_flags};

/// Rows that a summary names before it leaves the rest to the JSON.
const SHOWN_ROWS: usize = 8;

#[derive(Debug, Default)]
pub(crate) struct Report {
    lines: Vec<(&'static str, String)>,
    /// `None` unless JSON was asked for, since some values are as long as the input.
    json: Option<Map<String, Value>>,
    /// Printed as it is, before the lines.
    text: String,
    remarks: Vec<String>,
    /// The line that comes after the remarks too.
    last: Option<(&'static str, String)>,
    warnings: Vec<String>,
    faults: Vec<String>,
}

impl Report {
    pub(crate) fn new(common: &Common) -> Self {
        Self { json: common.json.then(Map::new), ..Self::default() }
    }

    pub(crate) fn verbatim(text: String) -> Self {
        Self { text, ..Self::default() }
    }

    pub(crate) fn line(&mut self, label: &'static str, text: impl Display) {
        self.lines.push((label, text.to_string()));
    }

    pub(crate) fn close_with(&mut self, label: &'static str, text: impl Display) {
        self.last = Some((label, text.to_string()));
    }

    /// A line that counts rows and names the first few, unless there are none.
    pub(crate) fn rows(&mut self, label: &'static str, rows: &[u32]) {
        if !rows.is_empty() {
            self.line(label, some_rows(rows));
        }
    }

    pub(crate) fn times(&mut self, stages: &[(&'static str, Duration)]) {
        let total: Duration = stages.iter().map(|stage| stage.1).sum();
        let each = stages.iter().map(|(name, time)| format!("{name} {:.3}", time.as_secs_f64()));
        self.line("time", format!("{:.3} s ({})", total.as_secs_f64(), joined(each, ", ")));
        let seconds = stages.iter().map(|(name, time)| (name.to_string(), time.as_secs_f64().into())).collect();
        self.keys(|| serde_json::json!({ "seconds": Value::Object(seconds) }));
    }

    /// Adds the members of an object to the JSON.
    pub(crate) fn keys(&mut self, object: impl FnOnce() -> Value) {
        if let Some(json) = &mut self.json
            && let Value::Object(members) = object()
        {
            json.extend(members);
        }
    }

    pub(crate) fn notes(&mut self, notes: Vec<Note>) {
        for note in notes {
            if note.is_warning() { &mut self.warnings } else { &mut self.remarks }.push(with_flags(&note.to_string()));
        }
    }

    pub(crate) fn remark(&mut self, text: impl Display) {
        self.remarks.push(text.to_string());
    }

    pub(crate) fn warn(&mut self, text: String) {
        self.warnings.push(text);
    }

    pub(crate) fn wrote(&mut self, path: &Path, notes: Vec<Note>) {
        self.line("wrote", path.display());
        self.notes(notes);
    }

    /// A reason why the result is not certified.
    pub(crate) fn fault(&mut self, text: String) {
        self.faults.push(text);
    }

    pub(crate) fn print(self, common: &Common) -> Result<ExitCode, Failure> {
        let (warnings, remarks) = (self.warnings, self.remarks);
        let (mut text, mut alerts) = (self.text, String::new());
        if let Some(mut json) = self.json {
            json.insert("notes".into(), remarks.into());
            json.insert("warnings".into(), warnings.clone().into());
            text = format!("{}\n", Value::Object(json));
        } else if !common.quiet {
            let lines = self.lines.into_iter().chain(remarks.into_iter().map(|note| ("note", note)));
            lines.chain(self.last).for_each(|(label, line)| _ = writeln!(text, "{label:<14} {line}"));
        }
        warnings.iter().for_each(|warning| _ = writeln!(alerts, "warning: {warning}"));
        self.faults.iter().for_each(|fault| _ = writeln!(alerts, "not certified: {fault}"));

        if common.writes_to_standard_output() {
            alerts.insert_str(0, &std::mem::take(&mut text));
        }
        let printed = std::io::stdout().write_all(text.as_bytes()).and_then(|()| std::io::stdout().flush());
        let _ = std::io::stderr().write_all(alerts.as_bytes());
        match printed {
            // A reader that has seen enough, such as `head`, is no failure.
            Err(error) if error.kind() != ErrorKind::BrokenPipe => {
                Err(Failure::Input(format!("standard output: {error}")))
            }
            _ => Ok(ExitCode::from(if self.faults.is_empty() { 0 } else { 3 })),
        }
    }
}

pub(crate) fn joined(items: impl IntoIterator<Item = impl Display>, between: &str) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(between)
}

pub(crate) fn some_rows(rows: &[u32]) -> String {
    let (noun, more) =
        (if rows.len() == 1 { "row" } else { "rows" }, if rows.len() > SHOWN_ROWS { ", ..." } else { "" });
    format!("{} {noun} (from 0: {}{more})", rows.len(), joined(rows.iter().take(SHOWN_ROWS), ", "))
}
