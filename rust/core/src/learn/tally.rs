//! Counts of names, for what is learned by taking the commonest.

use std::collections::BTreeMap;

use crate::Text;

#[derive(Clone, Debug, Default)]
pub struct Tally(BTreeMap<Text, usize>);

impl Tally {
    pub fn add(&mut self, name: &str) {
        *self.0.entry(name.into()).or_default() += 1;
    }

    pub fn count(&self, name: &str) -> usize {
        self.0.get(name).copied().unwrap_or(0)
    }

    /// In a tie, the last in the alphabet.
    pub fn commonest(&self) -> Option<&str> {
        self.0.iter().max_by_key(|(_, count)| **count).map(|(name, _)| name.as_str())
    }
}
