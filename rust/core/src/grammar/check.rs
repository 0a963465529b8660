//! What can be wrong with a grammar.

use super::{Grammar, Item, SymbolId};

/// How far from 1 a symbol's probabilities may sum. It is NLTK's tolerance.
const TOLERANCE: f64 = 0.01;

/// The first few of the items, and how many more there are, for a message.
pub fn listed(items: impl ExactSizeIterator<Item = String>) -> String {
    const SHOWN: usize = 8;
    let more = items.len().saturating_sub(SHOWN);
    let shown = items.take(SHOWN).collect::<Vec<_>>().join(", ");
    if more > 0 { format!("{shown} and {more} more") } else { shown }
}

impl Grammar {
    pub fn symbol_ids(&self) -> impl Iterator<Item = SymbolId> + use<> {
        (0..self.symbols.all().len() as u32).map(SymbolId)
    }

    /// For each symbol that has rules, the sum of their probabilities.
    fn sums(&self) -> Vec<Option<f64>> {
        let mut sums = vec![None; self.symbols.all().len()];
        for rule in &self.rules {
            *sums[rule.parent.index()].get_or_insert(0.0) += rule.probability;
        }
        sums
    }

    /// The symbols whose rules' probabilities do not sum to 1, with their sums.
    pub fn improper(&self) -> Vec<(SymbolId, f64)> {
        let sums = self.symbol_ids().zip(self.sums()).filter_map(|(id, sum)| Some((id, sum?)));
        sums.filter(|(_, sum)| self.probabilistic && (sum - 1.0).abs() > TOLERANCE + 1e-12)
            .collect()
    }

    /// The symbols that are used on a right side and have no rules.
    pub fn undefined(&self) -> Vec<SymbolId> {
        let sums = self.sums();
        let mut used = vec![false; sums.len()];
        for child in self.rules.iter().flat_map(|rule| &rule.children) {
            if let Item::Symbol(symbol) = child {
                used[symbol.index()] = true;
            }
        }
        self.symbol_ids().filter(|id| used[id.index()] && sums[id.index()].is_none()).collect()
    }
}
