//! Makes the names of patches and regions safe for a format.
//!
//! Invariant: the names that come out start with a letter, hold only ASCII letters, digits, `_` and `-`, fit the limit,
//! and differ even where case is ignored, as some file systems do. A name that is already so stays as it is.

use rustc_hash::FxHashSet;

use crate::write::Written;
use crate::{Cause, Format};

/// What a format asks of a name.
#[derive(Debug)]
pub(super) struct Rules {
    pub(super) format: Format,
    pub(super) longest: usize,
    /// Names with a meaning of their own, in lower case.
    pub(super) reserved: &'static [&'static str],
}

impl Rules {
    /// A safe name for each. One that is too long or is taken ends in a number instead, and every change is recorded.
    pub(super) fn apply<'a>(
        &self,
        names: impl IntoIterator<Item = &'a str>,
        written: &mut Written,
    ) -> Result<Vec<String>, Cause> {
        let names: Vec<&str> = names.into_iter().collect();
        let mut taken: FxHashSet<String> = self.reserved.iter().map(|&name| name.to_owned()).collect();
        let mut claim = |name: &str| name.len() <= self.longest && taken.insert(name.to_ascii_lowercase());
        let earlier = FxHashSet::from_iter(written.renamed.iter().cloned());
        let mut safe: Vec<String> = names.iter().map(|name| spelled(name)).collect();
        let is_kept: Vec<bool> = safe.iter().zip(&names).map(|(safe, name)| safe == name && claim(safe)).collect();
        for at in (0..names.len()).filter(|&at| !is_kept[at]) {
            if !claim(&safe[at]) {
                let numbered = (at + 1..).map_while(|number| self.numbered(&safe[at], number)).find(|name| claim(name));
                let what = || format!("{} distinct names of {} characters", names.len(), self.longest);
                safe[at] = numbered.ok_or_else(|| Cause::CannotHold { format: self.format, what: what() })?;
            }
            let change = (names[at].to_owned(), safe[at].clone());
            written.renamed.extend((!earlier.contains(&change)).then_some(change));
        }
        Ok(safe)
    }

    /// As much of the name as leaves room for the number, unless that is nothing.
    fn numbered(&self, name: &str, number: usize) -> Option<String> {
        let number = number.to_string();
        let room = self.longest.checked_sub(number.len()).filter(|&room| room > 0)?;
        Some(if name.len() < room { format!("{name}_{number}") } else { format!("{}{number}", &name[..room]) })
    }
}

/// Other letters are transliterated, and each run of other characters becomes one underscore.
fn spelled(name: &str) -> String {
    let latin = |c: char| if c.is_alphanumeric() { deunicode::deunicode_char(c).unwrap_or(" ") } else { " " };
    let name = String::from_iter(name.chars().map(|c| if c.is_ascii() { c.to_string() } else { latin(c).to_owned() }));
    let words = name.split(|c: char| !c.is_ascii_alphanumeric() && c != '_' && c != '-');
    let joined = words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join("_");
    if joined.starts_with(|c: char| c.is_ascii_alphabetic()) { joined } else { format!("n{joined}") }
}
