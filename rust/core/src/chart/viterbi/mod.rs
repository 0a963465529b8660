//! Exact Viterbi parsing, fast. `docs/explanation/kernel.md` explains the method.
//!
//! Costs are negative log probabilities. A vector pass over a compiled [`circuit`] fills a chart
//! with 16-bit costs that are rounded down, so each is a lower bound. A top-down [`search`] then
//! finds the best tree in full precision, and opens only what those bounds cannot rule out.

mod acyclic;
mod circuit;
mod kernel;
mod plan;
mod search;

use std::cell::RefCell;

use kernel::{BoundsChart, Lane};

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

#[derive(Default)]
struct Scratch {
    plan: plan::Plan,
    chart: BoundsChart<u16>,
    search: search::Memory,
}

thread_local! {
    static SCRATCH: RefCell<Scratch> = RefCell::default();
}

/// The first guess at a sentence's cost, beyond that of its words' likeliest symbols.
const EXPECTED_COST_PER_WORD: usize = 6;
const EXPECTED_COST: usize = 40;
/// Rounding adds up with the length. Past this one, or once the search has had to solve this many
/// goals for each word, a chart of 32 bits is the faster way.
const NARROW_WORDS: usize = 250;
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
        if words.is_empty() || self.rules.labels.is_empty() {
            return self.rules.empty_tree().filter(|_| words.is_empty()).transpose();
        }
        // Every tree pays for each word's cheapest symbol, so the chart need not count that.
        let best =
            |word: &Vec<(SymbolId, f64)>| word.iter().map(|leaf| leaf.1).fold(f64::MIN, f64::max);
        let shared: f64 = leaves.iter().map(best).sum();
        let costs = leaves.iter().map(|word| {
            let (best, possible) = (best(word), word.iter().filter(|leaf| leaf.1.is_finite()));
            possible.map(|&(symbol, logprob)| (self.rules.own(symbol), best - logprob)).collect()
        });
        let costs: Vec<Vec<_>> = costs.collect();
        SCRATCH.with_borrow_mut(|scratch| {
            let found = self.best(scratch, instructions, words, &costs);
            scratch.chart.release_if_large();
            Ok(found?.map(|(tree, cost)| (tree, shared - cost)))
        })
    }

    fn best(
        &self,
        Scratch { plan, chart, search }: &mut Scratch,
        instructions: Instructions,
        words: &[Text],
        leaves: &[Vec<(usize, f64)>],
    ) -> Result<Option<(Tree, f64)>> {
        if !plan.select(&self.circuit, leaves) {
            return Ok(None);
        }
        let narrow_scale =
            usize::from(u16::MAX) / (EXPECTED_COST_PER_WORD * words.len() + EXPECTED_COST);
        // A scale is the chart's units to a nat. At 0 nothing overflows: the chart is a recogniser.
        if words.len() <= NARROW_WORDS {
            if self.fill(plan, chart, instructions, leaves, narrow_scale as u32)? {
                let most_goals = NARROW_GOALS_PER_WORD * words.len();
                if let Some(best) = self.search(plan, chart, search, words, leaves, most_goals)? {
                    return Ok(Some(best));
                }
            } else if !self.fill(plan, chart, instructions, leaves, 0)? {
                return Ok(None);
            }
            chart.release_if_large();
        }
        let mut wide = BoundsChart::<u32>::default();
        for scale in [WIDE_SCALE, 0] {
            if self.fill(plan, &mut wide, instructions, leaves, scale)?
                && let Some(best) = self.search(plan, &wide, search, words, leaves, usize::MAX)?
            {
                return Ok(Some(best));
            }
        }
        Ok(None)
    }

    /// Whether the start symbol covers the sentence at a cost that the chart can hold.
    fn fill<L: Lane>(
        &self,
        plan: &mut plan::Plan,
        chart: &mut BoundsChart<L>,
        instructions: Instructions,
        leaves: &[Vec<(usize, f64)>],
        scale: u32,
    ) -> Result<bool> {
        plan.compile(&self.circuit, leaves, scale, L::DEAD.into());
        chart.fill(plan, instructions)?;
        let start = plan.bound(&self.circuit, self.rules.start);
        Ok(start.is_some_and(|(slot, _)| chart.cost(slot, 0, leaves.len()).is_some()))
    }

    fn search<L: Lane>(
        &self,
        plan: &plan::Plan,
        chart: &BoundsChart<L>,
        memory: &mut search::Memory,
        words: &[Text],
        leaves: &[Vec<(usize, f64)>],
        most_goals: usize,
    ) -> Result<Option<(Tree, f64)>> {
        let mut search = search::BranchAndBound::new(self, plan, chart, leaves, memory);
        // A tree that costs less than the chart can hold has no part that saturated.
        let fits = |cost: &f64| cost * f64::from(plan.scale) < f64::from(L::DEAD.into());
        search
            .solve(most_goals)?
            .filter(fits)
            .map(|cost| Ok((search.tree(words)?, cost)))
            .transpose()
    }
}
