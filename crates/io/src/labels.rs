//! Numbers for names.

use std::hash::Hash;

use rustc_hash::FxHashMap;

/// Numbers the distinct keys in order of appearance.
#[derive(Debug, Default)]
pub(crate) struct Labels<K> {
    numbers: FxHashMap<K, u32>,
    pub(crate) keys: Vec<K>,
}

impl<K: Hash + Eq + Clone> Labels<K> {
    pub(crate) fn of(&mut self, key: K) -> u32 {
        *self.numbers.entry(key).or_insert_with_key(|key| {
            self.keys.push(key.clone());
            self.keys.len() as u32 - 1
        })
    }
}
