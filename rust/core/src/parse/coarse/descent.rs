//! A pass down the dense chart from the top, which keeps the likely edges.

use std::ops::Range;

use super::chart::DenseChart;
use super::grammar::{DenseGrammar, Group, Indexed};
use super::{Backpointer, Edge, NOTHING, PrunedForest, power_of_two};
use crate::learn::argmax;
use crate::{Result, interrupt};

/// A group's sum is rounded otherwise than its parts, so it is held to a slightly lower threshold.
const SLACK: f32 = 0.999;

/// The places of a cell that some kept edge needs, each with its item.
type Wanted = Vec<(u16, u32)>;

/// One way to cut a span in two.
#[derive(Clone, Copy)]
struct Split {
    cells: [usize; 2],
    scale: f32,
    ends_in_word: bool,
}

struct Descent<'a> {
    chart: DenseChart<'a>,
    least: f32,
    forest: PrunedForest,
    /// Of each item: the sum of the posteriors of the kept edges that need it.
    posteriors: Vec<f32>,
    wanted: Vec<Wanted>,
    /// Those of the present span.
    splits: Vec<Split>,
    /// The splits at which a left child is not too weak, each scaled by that child's value. They
    /// are listed when they are first needed, and `listed` says where, by the child's place.
    strong: Vec<Split>,
    listed: Vec<Option<Range<usize>>>,
    /// Of the present group: the splits at which an edge can be likely enough.
    likely: Vec<Split>,
    /// Of the present item: the sum of each group's edges.
    sums: Vec<f32>,
}

impl Descent<'_> {
    fn want(&mut self, wanted: &mut Wanted, place: u16, posterior: f32) -> u32 {
        let known = wanted.iter().find(|entry| entry.0 == place).map(|entry| entry.1);
        let item = known.unwrap_or_else(|| {
            wanted.push((place, self.posteriors.len() as u32));
            self.forest.symbols.push(self.chart.grammar.symbols[place as usize]);
            self.posteriors.push(0.0);
            self.posteriors.len() as u32 - 1
        });
        self.posteriors[item as usize] += posterior;
        item
    }

    fn want_in(&mut self, cell: usize, place: u16, posterior: f32) -> u32 {
        let mut wanted = std::mem::take(&mut self.wanted[cell]);
        let item = self.want(&mut wanted, place, posterior);
        self.wanted[cell] = wanted;
        item
    }

    /// Adds the edges from a cell's top to its bottom, and gives the items there.
    fn chains(&mut self, cell: usize, width: usize) -> Wanted {
        let grammar = self.chart.grammar;
        let (mut bottoms, mut backpointers) = (Wanted::new(), Vec::new());
        for (place, parent) in std::mem::take(&mut self.wanted[cell]) {
            let chains = &grammar.chains_by_parent[place as usize];
            if chains.is_empty() && bottoms.iter().all(|entry| entry.0 != place) {
                bottoms.push((place, parent));
                continue;
            }
            let chains = chains.iter().filter(|chain| width == 1 || grammar.is_phrase(chain.right));
            backpointers.clear();
            backpointers.push((self.chart.bottom(place, cell), None, place));
            backpointers.extend(chains.map(|chain| {
                let value = chain.probability * self.chart.bottom(chain.right, cell);
                (value, Some(chain.rule), chain.right)
            }));
            let share = self.posteriors[parent as usize] / self.chart.top(place, cell);
            let best = backpointers.iter().map(|backpointer| backpointer.0).fold(0.0, f32::max);
            for &(value, rule, child) in &backpointers {
                if value > 0.0 && (value == best || value * share >= self.least) {
                    let right = self.want(&mut bottoms, child, value * share);
                    let backpointer = rule.map_or(Backpointer::Same(right), |rule| {
                        Backpointer::Rule { rule, left: None, right }
                    });
                    self.forest.edges.push(Edge { parent, backpointer });
                }
            }
        }
        bottoms
    }

    fn join(&mut self, parent: u32, rule: &Indexed, split: Split, posterior: f32) {
        let left = Some(self.want_in(split.cells[0], rule.left, posterior));
        let right = self.want_in(split.cells[1], rule.right, posterior);
        self.forest
            .edges
            .push(Edge { parent, backpointer: Backpointer::Rule { rule: rule.rule, left, right } });
    }

    /// Lists a span's splits, and gives the exponent to which they are scaled.
    fn split(&mut self, start: usize, end: usize) -> i32 {
        let chart = &self.chart;
        let cells =
            (start + 1..end).map(|split| [chart.cell(start, split), chart.cell(split, end)]);
        let of = |[left, right]: [usize; 2]| chart.exponents[left] + chart.exponents[right];
        let exponent = cells.clone().map(of).fold(NOTHING, i32::max);
        self.listed.fill(None);
        self.strong.clear();
        self.splits.clear();
        self.splits.extend(cells.map(|cells| {
            let scale = power_of_two(of(cells) - exponent);
            Split { cells, scale, ends_in_word: cells[1] < chart.words }
        }));
        exponent
    }

    /// Adds the binary edges of an item whose inside value is `total`, at the scale of the splits,
    /// which must be those of its span.
    fn joins(&mut self, (place, parent): (u16, u32), total: f32) {
        let (grammar, before) = (self.chart.grammar, self.forest.edges.len());
        let share = self.posteriors[parent as usize] / total;
        let least = (self.least / share).max(f32::MIN_POSITIVE);
        let groups = &grammar.by_parent[place as usize];
        self.sums.clear();
        for group in groups {
            let (strong, mut sum) = (self.strong_splits(group), 0.0);
            self.likely.clear();
            for &split in &self.strong[strong] {
                let all = match group.hook {
                    Some(row) => split.scale * self.chart.get(row, split.cells[1]),
                    None => group.rules.iter().map(|rule| self.value(rule, split)).sum(),
                };
                sum += all;
                if all >= least * SLACK {
                    self.likely.push(split);
                }
            }
            self.sums.push(sum);
            for rule in if self.likely.is_empty() { &[] } else { &group.rules[..] } {
                for at in 0..self.likely.len() {
                    let value = self.value(rule, self.likely[at]);
                    if value >= least {
                        self.join(parent, rule, self.likely[at], value * share);
                    }
                }
            }
        }
        if self.forest.edges.len() == before
            && let Some((rule, split)) = self.best_edge(groups)
        {
            self.join(parent, rule, split, self.value(rule, split) * share);
        }
    }

    /// The rule with the greatest sum over its splits, and the best of those. `sums` are spent.
    fn best_edge<'g>(&mut self, groups: &'g [Group]) -> Option<(&'g Indexed, Split)> {
        let (mut greatest, mut best) = (0.0, None);
        while !self.sums.is_empty() {
            let next = argmax(&self.sums);
            if std::mem::take(&mut self.sums[next]) <= greatest {
                break;
            }
            let strong = self.strong_splits(&groups[next]);
            for rule in &groups[next].rules {
                let values = self.strong[strong.clone()].iter().map(|&at| self.value(rule, at));
                let sum: f32 = values.sum();
                if sum > greatest {
                    (greatest, best) = (sum, Some((rule, strong.clone())));
                }
            }
        }
        let (rule, strong) = best?;
        let order =
            |a: &&Split, b: &&Split| self.value(rule, **a).total_cmp(&self.value(rule, **b));
        Some((rule, *self.strong[strong].iter().max_by(order)?))
    }

    /// An edge's inside value, at one of its left child's strong splits.
    #[inline(always)]
    fn value(&self, rule: &Indexed, split: Split) -> f32 {
        if split.ends_in_word || self.chart.grammar.is_phrase(rule.right) {
            split.scale * self.chart.top(rule.right, split.cells[1]) * rule.probability
        } else {
            0.0
        }
    }

    /// Where `strong` has the splits that a group can use.
    #[inline(always)]
    fn strong_splits(&mut self, group: &Group) -> Range<usize> {
        let (chart, left) = (&self.chart, group.rules[0].left);
        let all = self.listed[usize::from(left)].get_or_insert_with(|| {
            // Only the first split has one word on its left, and only the last on its right.
            let splits = if group.hook.is_some() { &self.splits[..] } else { &self.splits[..1] };
            let start = self.strong.len();
            for &split in splits {
                let scale = chart.top(left, split.cells[0]) * split.scale;
                if scale > chart.weak {
                    self.strong.push(Split { scale, ..split });
                }
            }
            start..self.strong.len()
        });
        if group.hook.is_none_or(|row| chart.grammar.is_wide(row)) {
            return all.clone();
        }
        let ends_in_word = self.strong[all.clone()].last().is_some_and(|last| last.ends_in_word);
        all.end - usize::from(ends_in_word)..all.end
    }

    fn run(mut self, leaves: &[Vec<(u32, f64)>]) -> Result<Option<PrunedForest>> {
        let words = self.chart.words;
        self.want_in(self.chart.cell(0, words), self.chart.grammar.start, 1.0);
        for width in (1..=words).rev() {
            interrupt::check()?;
            for (start, leaves) in leaves[..=words - width].iter().enumerate() {
                let cell = self.chart.cell(start, start + width);
                let bottoms = self.chains(cell, width);
                if width > 1 && !bottoms.is_empty() {
                    let exponent = self.split(start, start + width);
                    let scale = power_of_two(self.chart.exponents[cell] - exponent);
                    for item in bottoms {
                        self.joins(item, self.chart.bottom(item.0, cell) * scale);
                    }
                    continue;
                }
                for (_, parent) in bottoms {
                    let symbol = self.forest.symbols[parent as usize];
                    let leaf = leaves.iter().find(|leaf| leaf.0 == symbol);
                    let backpointer = leaf.map(|leaf| Backpointer::Word {
                        at: start as u32,
                        probability: leaf.1 as f32,
                    });
                    self.forest
                        .edges
                        .extend(backpointer.map(|backpointer| Edge { parent, backpointer }));
                }
            }
        }
        // Only underflow can leave an item without an edge.
        let complete = self.forest.items().count() == self.forest.symbols.len();
        Ok(complete.then_some(self.forest))
    }
}

/// `leaves` has each word's tags with P(word | tag). Each item keeps its best edge, so with `wide`
/// there is a forest whenever the grammar has a tree.
pub fn forest(
    grammar: &DenseGrammar,
    leaves: &[Vec<(u32, f64)>],
    least: f32,
    wide: bool,
) -> Result<Option<PrunedForest>> {
    if leaves.is_empty() {
        return Ok(None);
    }
    let chart = DenseChart::new(grammar, leaves, wide)?;
    let whole = chart.cell(0, leaves.len());
    let fits = leaves.len() == 1 || grammar.is_phrase(grammar.start);
    if !fits || chart.top(grammar.start, whole) <= 0.0 {
        return Ok(None);
    }
    let (forest, posteriors, splits, strong, likely, sums) = Default::default();
    let listed = vec![None; grammar.symbols.len()];
    let wanted = vec![Wanted::new(); whole + 1];
    Descent { chart, least, forest, posteriors, wanted, splits, strong, listed, likely, sums }
        .run(leaves)
}
