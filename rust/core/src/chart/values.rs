//! A chart's entries as a reader wants them: in the grammar's own symbols and rules.

use rustc_hash::FxHashSet;

use super::forest::{ForestGrammar, PackedForest};
use super::kbest::{Derivation, Derivations, Piece};
use super::semiring::{Best, Cardinality, Count, Semiring, Total};
use super::table::{Entry, Leaves, Weights, value};
use crate::error::quoted;
use crate::grammar::Binarized;
use crate::memory::Budget;
use crate::{Error, Result, interrupt};

#[derive(Clone, Copy, PartialEq)]
pub enum Values {
    Best,
    Inside,
    Outside,
    Posterior,
}

impl Values {
    pub fn named(name: &str) -> Result<Self> {
        match name {
            "best" => Ok(Self::Best),
            "inside" => Ok(Self::Inside),
            "outside" => Ok(Self::Outside),
            "posterior" => Ok(Self::Posterior),
            _ => Err(Error::usage(format!(
                "there are no values {}; use best, inside, outside or posterior",
                quoted(name)
            ))),
        }
    }
}

/// How many parses there are.
pub fn count(rules: &Binarized, leaves: &Leaves) -> Result<Count> {
    match value(rules, leaves)? {
        Cardinality::Infinite => Ok(Count::Infinite),
        _ => value(rules, leaves),
    }
}

/// The labelled entries whose value is not 0, with its logarithm.
pub fn entries(rules: &Binarized, leaves: &Leaves, values: Values) -> Result<Vec<(Entry, f64)>> {
    // A reader's copy of an entry, with its symbol's name, is many times the table's.
    const ENTRY_BYTES: usize = 400;
    let afford = |count: usize| Budget::for_chart().spend(count.saturating_mul(ENTRY_BYTES));
    let mut found: Vec<_> = if values == Values::Best {
        let table = Weights::<Best>::new(rules)?.inside(leaves)?;
        afford(table.entries().count())?;
        table.entries().map(|entry| (entry, table.get(entry).0)).collect()
    } else {
        let weights = Weights::<Total>::new(rules)?;
        let inside = weights.inside(leaves)?;
        afford(inside.entries().count())?;
        let outside = (values != Values::Inside)
            .then(|| weights.outside(&inside, rules.start))
            .transpose()?;
        let whole = inside.get(inside.whole(rules.start));
        let value = |entry| match &outside {
            None => inside.get(entry).0,
            Some(outside) if values == Values::Outside || whole.is_zero() => outside.get(entry).0,
            Some(outside) => inside.get(entry).times(&outside.get(entry)).0 - whole.0,
        };
        inside.entries().map(|entry| (entry, value(entry))).collect()
    };
    found.retain(|(entry, value)| {
        rules.labels[entry.symbol.index()].is_some() && *value != f64::NEG_INFINITY
    });
    if found.iter().any(|(_, value)| !value.is_finite()) {
        return Err(Error::grammar(
            "a cycle makes these sums infinite; give its rules probabilities below 1, as \
             `normalize` does",
        ));
    }
    Ok(found)
}

/// The best `most` back-pointers of each entry: one rule each, with the entries that it joins.
/// The entries that those lead to follow, each with its best one, so that every tree is whole.
pub fn back_pointers(
    rules: &Binarized,
    leaves: &Leaves,
    entries: &[Entry],
    most: usize,
) -> Result<Vec<(Entry, Vec<Derivation>)>> {
    let mut forest = PackedForest::new(&ForestGrammar::new(rules)?, leaves)?;
    let (mut queue, mut found) = (entries.to_vec(), Vec::new());
    let mut queued: FxHashSet<_> = entries.iter().copied().collect();
    while let Some(&entry) = queue.get(found.len()) {
        forest.forget_edges();
        let mut search = Derivations::new(&forest, entry, true);
        let derivations = std::iter::from_fn(|| search.next(&mut forest).transpose());
        let derivations: Vec<_> = derivations
            .take(if found.len() < entries.len() { most } else { 1 })
            .collect::<Result<_>>()?;
        for piece in derivations.iter().flat_map(|derivation| &derivation.pieces) {
            if let Piece::Child(child) = *piece
                && queued.insert(child)
            {
                queue.push(child);
            }
        }
        found.push((entry, derivations));
    }
    Ok(found)
}

/// How often CKY applies a rule to fill the whole table.
pub fn cky_steps(rules: &Binarized, leaves: &Leaves) -> Result<usize> {
    let forest = PackedForest::new(&ForestGrammar::new(rules)?, leaves)?;
    let steps = forest
        .table
        .entries()
        .map(|entry| interrupt::check().map(|()| forest.find_edges(entry).len()));
    steps.sum()
}
