//! Scores a parse against a gold one: PARSEVAL for trees, attachment scores for arcs.

mod arcs;
mod bootstrap;
mod brackets;

pub use arcs::ArcTally;
pub use bootstrap::{Interval, paired_bootstrap};
pub use brackets::{BracketCounts, BracketTally, Parameters, phrases};

use std::collections::BTreeMap;

use crate::Text;

/// For each label: how often it is in the gold file, in the test file, and in both at one place.
#[derive(Clone, Debug, Default)]
pub struct ByLabel(pub BTreeMap<Text, [usize; 3]>);

impl ByLabel {
    const GOLD: usize = 0;
    const TEST: usize = 1;
    const BOTH: usize = 2;

    fn count(&mut self, label: &str, column: usize) {
        self.0.entry(label.into()).or_default()[column] += 1;
    }
}

/// Why two sentences cannot be laid word against word.
fn unequal_lengths(gold: &[&str], test: &[&str]) -> String {
    let counts = format!("it has {} words and gold has {}", test.len(), gold.len());
    match gold.iter().zip(test).find(|(a, b)| a != b) {
        Some((a, b)) => format!("{counts}, from {}", other_word(a, b)),
        None => counts,
    }
}

fn other_word(gold: &str, test: &str) -> String {
    format!("{} where gold has {}", crate::error::quoted(test), crate::error::quoted(gold))
}
