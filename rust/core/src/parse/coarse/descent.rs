//! A pass down the dense chart from the top, which keeps the likely edges.

use super::chart::DenseChart;
use super::grammar::{DenseGrammar, Group, Indexed};
use super::{Backpointer, Edge, NOTHING, PrunedForest, power_of_two};
use crate::{Result, interrupt};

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
    /// The splits at which one left child is not too weak, each scaled by that child's value.
    strong: Vec<Split>,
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
        // The rule with the greatest sum over its splits, and the best of those, with its value.
        let (mut greatest, mut best) = (0.0, None);
        let mut strong = std::mem::take(&mut self.strong);
        for group in &grammar.by_parent[place as usize] {
            let all = self.strong_splits(group, &mut strong);
            if all < least && (all <= greatest || self.forest.edges.len() > before) {
                continue;
            }
            for rule in &group.rules {
                let splits = match strong.last() {
                    _ if grammar.is_phrase(rule.right) => &strong[..],
                    Some(last) if last.ends_in_word => std::slice::from_ref(last),
                    _ => continue,
                };
                let (mut sum, mut highest) = (0.0, (0.0, splits[0]));
                for &split in splits {
                    let right = self.chart.top(rule.right, split.cells[1]);
                    let value = split.scale * right * rule.probability;
                    sum += value;
                    if value >= highest.0 {
                        highest = (value, split);
                    }
                    if value >= least {
                        self.join(parent, rule, split, value * share);
                    }
                }
                if sum > greatest {
                    (greatest, best) = (sum, Some((rule, highest)));
                }
            }
        }
        self.strong = strong;
        if let Some((rule, (value, split))) = best.filter(|_| self.forest.edges.len() == before) {
            self.join(parent, rule, split, value * share);
        }
    }

    /// Lists the splits for a group's left child. Gives no less than the sum of all its edges,
    /// which is 0 if there are none.
    fn strong_splits(&self, group: &Group, strong: &mut Vec<Split>) -> f32 {
        let (chart, left) = (&self.chart, group.rules[0].left);
        strong.clear();
        // Only the first split has one word on its left, and only the last on its right.
        let splits = match group.hook {
            None => &self.splits[..1],
            Some(hook) if chart.grammar.is_wide(hook) => &self.splits[..],
            Some(_) => &self.splits[self.splits.len() - 1..],
        };
        let mut sum = 0.0;
        for &split in splits {
            let scale = chart.top(left, split.cells[0]) * split.scale;
            if scale > chart.weak {
                strong.push(Split { scale, ..split });
                sum +=
                    group.hook.map_or(f32::INFINITY, |row| scale * chart.get(row, split.cells[1]));
            }
        }
        sum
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
    let (forest, posteriors, splits, strong) = Default::default();
    let wanted = vec![Wanted::new(); whole + 1];
    Descent { chart, least, forest, posteriors, wanted, splits, strong }.run(leaves)
}
