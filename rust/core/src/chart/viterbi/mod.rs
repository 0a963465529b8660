//! Exact Viterbi parsing, fast. `docs/kernel.md` explains the method.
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

use crate::grammar::{Binarized, SymbolId};
use crate::simd::Instructions;
use crate::tree::Tree;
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
    chart: kernel::Chart,
    search: search::Memory,
}

thread_local! {
    static SCRATCH: RefCell<Scratch> = RefCell::default();
}

/// The first guess at a sentence's cost, beyond that of its words' likeliest symbols.
const EXPECTED_COST_PER_WORD: usize = 5;
const EXPECTED_COST: usize = 40;

impl Viterbi {
    pub fn new(grammar: &Binarized) -> Self {
        let rules = acyclic::Rules::new(grammar);
        Self { circuit: circuit::Circuit::new(&rules), rules }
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
        let start = self.rules.start;
        let fill = |plan: &mut plan::Plan, chart: &mut kernel::Chart, scale| -> Result<bool> {
            plan.compile(&self.circuit, leaves, scale);
            chart.fill(plan, instructions)?;
            Ok(plan
                .bound(&self.circuit, start)
                .is_some_and(|(slot, _)| chart.cost(slot, 0, words.len()).is_some()))
        };
        // The scale is the chart's units to a nat. If the best tree's cost overflows 16 bits,
        // try coarser ones. At 0 nothing overflows, and the chart is a plain recogniser.
        let range = usize::from(kernel::DEAD);
        let mut scale = (range / (EXPECTED_COST_PER_WORD * words.len() + EXPECTED_COST)) as u32;
        let mut has_parse = false;
        loop {
            if fill(plan, chart, scale)? {
                has_parse = true;
                let mut search = search::Search::new(self, plan, chart, leaves, search);
                let cost = search.solve()?;
                if cost * f64::from(scale) < range as f64 {
                    return search.tree(words).map(|tree| Some((tree, cost)));
                }
            }
            if scale == 0 || !(has_parse || fill(plan, chart, 0)?) {
                return Ok(None);
            }
            (has_parse, scale) = (true, scale / 3);
        }
    }
}
