//! Names for the parts of a boundary.

use crate::Error;

/// A named group for each triangle or segment. The default has no names, and everything in group 0.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Groups {
    members: Vec<u32>,
    names: Vec<String>,
}

impl Groups {
    /// The group of each element, as an index into `names`.
    pub fn new(members: Vec<u32>, names: Vec<String>) -> Result<Self, Error> {
        match members.iter().position(|&group| group as usize >= names.len()) {
            Some(element) => Err(Error::MissingGroup { element, group: members[element], count: names.len() }),
            None => Ok(Self { members, names }),
        }
    }

    /// The group of an element.
    pub fn of(&self, element: u32) -> u32 {
        self.members.get(element as usize).copied().unwrap_or(0)
    }

    /// The name of each group.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    pub(crate) fn fit(&self, elements: usize) -> Result<(), Error> {
        if self.names.is_empty() || self.members.len() == elements {
            return Ok(());
        }
        Err(Error::WrongCount { what: "group numbers", expected: elements, found: self.members.len() })
    }
}
