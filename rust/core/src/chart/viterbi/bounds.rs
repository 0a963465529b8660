//! One sentence's chart, read as lower bounds on the costs of symbols and rules.
//!
//! The chart keeps only some gates for every span. The cost of any other is worked out again from
//! those when it is asked for, which the circuit promises to take few steps.

use std::cell::Cell;
use std::ops::Range;

use super::Viterbi;
use super::acyclic::Rules;
use super::archive::Archive;
use super::circuit::{FIXED_UNITS, Join};
use super::kernel::{Lane, Precision, Tables};
use super::plan::Plan;
use crate::Result;
use crate::memory::{SharedBudget, TRIFLE};
use crate::simd::Instructions;

/// How many of the chart's units rounding usually hides: in a phrase, and for each of its words.
const ROUNDING: usize = 4;
const NARROW_ROUNDING_PER_WORD: usize = 2;
const WIDE_ROUNDING_PER_WORD: usize = 12;

#[derive(Default)]
struct Chart {
    plan: Plan,
    archive: Archive,
    narrow: Tables<u16>,
    wide: Tables<u32>,
}

thread_local! {
    /// The last sentence's chart, if it was small, for its memory.
    static SPARE: Cell<Option<Chart>> = const { Cell::new(None) };
}

pub struct Bounds<'a> {
    grammar: &'a Viterbi,
    instructions: Instructions,
    chart: Chart,
    precision: Precision,
    /// Nats to a unit of the chart.
    unit: f64,
    /// The most bytes that the chart has needed, and its share of all threads' memory.
    bytes: usize,
    budget: SharedBudget,
}

impl Drop for Bounds<'_> {
    fn drop(&mut self) {
        if self.bytes <= TRIFLE {
            SPARE.set(Some(std::mem::take(&mut self.chart)));
        }
    }
}

impl<'a> Bounds<'a> {
    /// A chart that is yet to be filled, or `None` if the sentence can have no parse.
    pub(super) fn plan(
        grammar: &'a Viterbi,
        instructions: Instructions,
        leaves: &[Vec<(usize, f64)>],
    ) -> Option<Self> {
        let (chart, budget) = (SPARE.take().unwrap_or_default(), SharedBudget::for_chart());
        let precision = Precision::Narrow;
        let mut bounds =
            Self { grammar, instructions, chart, precision, unit: 1.0, bytes: 0, budget };
        bounds.chart.plan.select(&grammar.circuit, leaves).then_some(bounds)
    }

    /// Fills the chart with `scale` units to a nat. Says whether the start symbol covers the
    /// sentence at a cost that the chart can hold.
    pub(super) fn fill(
        &mut self,
        precision: Precision,
        scale: u32,
        leaves: &[Vec<(usize, f64)>],
    ) -> Result<bool> {
        let Chart { plan, archive, narrow, wide } = &mut self.chart;
        let is_wide = precision == Precision::Wide;
        let dead = if is_wide { u32::DEAD } else { u16::DEAD.into() };
        plan.compile(&self.grammar.circuit, leaves, scale, dead);
        let bytes = if is_wide { Tables::<u32>::bytes(plan) } else { Tables::<u16>::bytes(plan) };
        self.budget.spend(bytes.saturating_sub(self.bytes))?;
        self.bytes = self.bytes.max(bytes);
        (self.precision, self.unit) = (precision, 1.0 / f64::from(scale.max(1)));
        match precision {
            Precision::Narrow => narrow.fill(plan, archive, self.instructions)?,
            Precision::Wide => wide.fill(plan, archive, self.instructions)?,
        }
        Ok(self.whole().is_some())
    }

    pub(super) fn rules(&self) -> &'a Rules {
        &self.grammar.rules
    }

    /// A tree that costs less than the chart can hold has no part that saturated.
    pub(super) fn can_hold(&self, cost: f64) -> bool {
        cost * f64::from(self.chart.plan.scale) < f64::from(self.chart.plan.dead)
    }

    /// How far below the true cost the bound of so many words usually is, at most.
    pub(super) fn rounding(&self, words: usize) -> f64 {
        let per_word = match self.precision {
            Precision::Narrow => NARROW_ROUNDING_PER_WORD,
            Precision::Wide => WIDE_ROUNDING_PER_WORD,
        };
        (per_word * words + ROUNDING) as f64 * self.unit
    }

    pub(super) fn whole(&self) -> Option<f64> {
        self.of(self.rules().start, 0, self.chart.plan.words)
    }

    /// Whether the chart has costs for the symbol. It has for every symbol that a parse can use,
    /// except those that it can only pass within a unary cycle.
    pub(super) fn covers(&self, symbol: usize) -> bool {
        let term = self.grammar.circuit.symbols[symbol];
        term.is_some_and(|term| self.chart.plan.slot_of[term.gate as usize] != 0)
    }

    /// The bound on a symbol's cost over some words, unless it cannot derive them.
    #[inline]
    pub(super) fn of(&self, symbol: usize, start: usize, end: usize) -> Option<f64> {
        let term = self.grammar.circuit.symbols[symbol]?;
        let units = self.units(term.gate, start, end);
        (units < self.chart.plan.dead)
            .then(|| f64::from(units) * self.unit + f64::from(term.cost) / FIXED_UNITS)
    }

    /// A gate's cost in the chart's units, at most the plan's `dead`.
    #[inline(always)]
    fn units(&self, gate: u32, start: usize, end: usize) -> u32 {
        let Chart { plan, archive, narrow, wide } = &self.chart;
        let (slot, place) = (plan.slot_of[gate as usize], plan.place_of[gate as usize]);
        match self.precision {
            _ if slot == 0 => plan.dead,
            Precision::Narrow if end == start + 1 => narrow.of_word(slot, start),
            Precision::Wide if end == start + 1 => wide.of_word(slot, start),
            _ if place != 0 => archive.cost(place, start, end),
            _ if self.grammar.circuit.widths[gate as usize].1 <= 1 => plan.dead,
            _ => self.worked_out(gate, start, end),
        }
    }

    fn worked_out(&self, gate: u32, start: usize, end: usize) -> u32 {
        let (circuit, plan) = (&self.grammar.circuit, &self.chart.plan);
        let mut best = plan.dead;
        match (gate as usize).checked_sub(circuit.leaves + circuit.joins.len()) {
            None => self.each_split(gate, start, end, |_, units| best = best.min(units)),
            Some(choice) => {
                for term in circuit.terms_of(choice) {
                    best = best.min(self.units(term.gate, start, end) + plan.scaled(term.cost));
                }
            }
        }
        best
    }

    /// Gives a join's splits of two or more words, each with its cost, which may be past `dead`.
    #[inline(always)]
    fn each_split(&self, gate: u32, start: usize, end: usize, mut take: impl FnMut(usize, u32)) {
        let (circuit, Chart { plan, archive, .. }) = (&self.grammar.circuit, &self.chart);
        let Join { left, right, .. } = circuit.joins[gate as usize - circuit.leaves];
        if gate as usize - circuit.leaves >= circuit.word_joins {
            let [left, right] = [left, right].map(|gate| plan.place_of[gate as usize]);
            for split in start + 1..end {
                take(split, archive.cost(left, start, split) + archive.cost(right, split, end));
            }
        } else if circuit.widths[left as usize].1 <= 1 {
            let word = self.units(left, start, start + 1);
            if word < plan.dead {
                take(start + 1, word + self.units(right, start + 1, end));
            }
        } else {
            let word = self.units(right, end - 1, end);
            if word < plan.dead {
                take(end - 1, word + self.units(left, start, end - 1));
            }
        }
    }

    /// Gives every use of one of a symbol's binary rules that may cost no more than the horizon:
    /// the rule's place among the symbol's, the split, and the bounds of the two children.
    pub(super) fn each_binary(
        &self,
        symbol: usize,
        Range { start, end }: Range<usize>,
        horizon: f64,
        mut take: impl FnMut(u32, usize, [f64; 2]),
    ) {
        let (plan, rules) = (&self.chart.plan, &self.rules().binary[symbol]);
        let hooks = if end > start + 1 { &self.grammar.circuit.hooks[symbol][..] } else { &[] };
        for hook in hooks.iter().filter(|hook| plan.slot_of[hook.join.gate as usize] != 0) {
            let room = (horizon - f64::from(hook.join.cost) / FIXED_UNITS) / self.unit;
            // The extra unit allows for the rounding of that division.
            let most = ((room + 1.0) as u32).min(plan.dead - 1);
            self.each_split(hook.join.gate, start, end, |split, units| {
                for &place in if units <= most { &hook.rules[..] } else { &[] } {
                    let rule = &rules[place as usize];
                    if let Some(left) = self.of(rule.left, start, split)
                        && rule.cost + left <= horizon
                        && let Some(right) = self.of(rule.right, split, end)
                        && rule.cost + left + right <= horizon
                    {
                        take(place, split, [left, right]);
                    }
                }
            });
        }
    }
}
