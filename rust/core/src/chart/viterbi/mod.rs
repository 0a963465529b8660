//! Exact Viterbi parsing, fast. `docs/explanation/kernel.md` explains the method.
//!
//! Costs are negative log probabilities. A vector pass over a compiled [`circuit`] fills a chart
//! with whole-number costs that are rounded down, so each is a lower bound. A top-down [`search`]
//! then finds the best tree in full precision, and opens only what those [`bounds`] cannot rule
//! out. The same bounds let [`near`] find the next best trees.

mod acyclic;
mod archive;
mod bounds;
mod circuit;
mod kernel;
mod narrow;
pub mod near;
mod plan;
mod search;
mod wide;

use std::cell::RefCell;

pub use bounds::Bounds;
use kernel::Precision;

use crate::grammar::{Binarized, SymbolId};
use crate::sentence::Tree;
use crate::simd::Instructions;
use crate::{Result, Text};

/// A grammar compiled for parsing. It is immutable; each thread keeps and reuses its own chart.
pub struct Viterbi {
    rules: acyclic::Rules,
    circuit: circuit::Circuit,
}

/// For each word, the symbols that derive it in one step, with their log probabilities. They
/// must be symbols of the grammar's lexicon, or symbols that have no rules.
pub type Leaves = [Vec<(SymbolId, f64)>];

/// A sentence's best tree.
pub struct Best<'a> {
    pub tree: Tree,
    pub logprob: f64,
    /// The chart in which it was found. A sentence without words has none.
    pub bounds: Option<Bounds<'a>>,
}

thread_local! {
    static SEARCH: RefCell<search::Memory> = RefCell::default();
}

/// The first guess at a sentence's cost, beyond that of its words' likeliest symbols.
const EXPECTED_COST_PER_WORD: usize = 6;
const EXPECTED_COST: usize = 40;
/// Rounding adds up with the length. Past this one, or once the search has had to solve this many
/// goals for each word, a chart of 32 bits is the faster way.
const NARROW_WORDS: usize = 100;
const NARROW_GOALS_PER_WORD: usize = 400;
/// The wide chart's units to a nat.
const WIDE_SCALE: u32 = 1 << 13;

impl Viterbi {
    pub fn new(grammar: &Binarized) -> Result<Self> {
        let rules = acyclic::Rules::new(grammar)?;
        Ok(Self { circuit: circuit::Circuit::new(&rules)?, rules })
    }

    /// The best tree and its log probability, or `None` if the grammar has none for the words.
    /// Among equally good ways to build a phrase, the earlier rule wins, then the earlier split.
    pub fn parse(&self, words: &[Text], leaves: &Leaves) -> Result<Option<(Tree, f64)>> {
        self.parse_with(Instructions::chosen(), words, leaves)
    }

    pub fn parse_with(
        &self,
        instructions: Instructions,
        words: &[Text],
        leaves: &Leaves,
    ) -> Result<Option<(Tree, f64)>> {
        Ok(self.best(instructions, words, leaves)?.map(|best| (best.tree, best.logprob)))
    }

    /// What [`Self::parse`] gives, with the chart.
    pub fn best(
        &self,
        instructions: Instructions,
        words: &[Text],
        leaves: &Leaves,
    ) -> Result<Option<Best<'_>>> {
        if words.is_empty() || self.rules.labels.is_empty() {
            let empty = self.rules.empty_tree().filter(|_| words.is_empty()).transpose()?;
            return Ok(empty.map(|(tree, logprob)| Best { tree, logprob, bounds: None }));
        }
        let shared: f64 = leaves.iter().map(|word| likeliest(word)).sum();
        let costs = leaves.iter().map(|word| {
            let (best, possible) = (likeliest(word), word.iter().filter(|leaf| leaf.1.is_finite()));
            possible.map(|&(symbol, logprob)| (self.rules.own(symbol), best - logprob)).collect()
        });
        let costs: Vec<Vec<_>> = costs.collect();
        let Some(mut bounds) = Bounds::plan(self, instructions, &costs) else { return Ok(None) };
        let found = fill_and_search(&mut bounds, words, &costs)?;
        Ok(found.map(|(tree, cost)| Best { tree, logprob: shared - cost, bounds: Some(bounds) }))
    }
}

/// Every tree pays for each word's likeliest symbol, so the chart does not count that.
fn likeliest(word: &[(SymbolId, f64)]) -> f64 {
    word.iter().map(|leaf| leaf.1).fold(f64::MIN, f64::max)
}

fn fill_and_search(
    bounds: &mut Bounds,
    words: &[Text],
    leaves: &[Vec<(usize, f64)>],
) -> Result<Option<(Tree, f64)>> {
    // A scale is the chart's units to a nat. At 0 nothing overflows: the chart is a recogniser.
    if words.len() <= NARROW_WORDS {
        let scale = usize::from(u16::MAX) / (EXPECTED_COST_PER_WORD * words.len() + EXPECTED_COST);
        if bounds.fill(Precision::Narrow, scale as u32, leaves)? {
            if let Some(best) = search(bounds, words, leaves, NARROW_GOALS_PER_WORD * words.len())?
            {
                return Ok(Some(best));
            }
        } else if !bounds.fill(Precision::Narrow, 0, leaves)? {
            return Ok(None);
        }
    }
    for scale in [WIDE_SCALE, 0] {
        if bounds.fill(Precision::Wide, scale, leaves)?
            && let Some(best) = search(bounds, words, leaves, usize::MAX)?
        {
            return Ok(Some(best));
        }
    }
    Ok(None)
}

fn search(
    bounds: &Bounds,
    words: &[Text],
    leaves: &[Vec<(usize, f64)>],
    most_goals: usize,
) -> Result<Option<(Tree, f64)>> {
    SEARCH.with_borrow_mut(|memory| {
        let mut search = search::BranchAndBound::new(bounds, leaves, memory);
        let cost = search.solve(most_goals)?.filter(|&cost| bounds.can_hold(cost));
        cost.map(|cost| Ok((search.tree(words)?, cost))).transpose()
    })
}
