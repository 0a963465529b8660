//! What is left of a chart after pruning: items, and the edges that build them.

use super::Rule;
use crate::parse::treebank::Symbol;
use crate::sentence::{Builder, Tree};
use crate::{Result, Text};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Backpointer {
    /// The word at a place, with P(word | tag).
    Word {
        at: u32,
        probability: f32,
    },
    /// The same symbol over the same words, with no unary chain above it.
    Same(u32),
    Rule {
        rule: u32,
        left: Option<u32>,
        right: u32,
    },
}

#[derive(Clone, Copy, Debug)]
pub struct Edge {
    pub parent: u32,
    pub backpointer: Backpointer,
}

impl Edge {
    pub fn children(&self) -> impl Iterator<Item = usize> + use<> {
        let children = match self.backpointer {
            Backpointer::Word { .. } => [None, None],
            Backpointer::Same(child) => [None, Some(child)],
            Backpointer::Rule { left, right, .. } => [left, Some(right)],
        };
        children.into_iter().flatten().map(|child| child as usize)
    }
}

/// Item 0 is the top, and every item has an edge.
#[derive(Clone, Debug, Default)]
pub struct PrunedForest {
    /// Each item's symbol.
    pub symbols: Vec<u32>,
    /// From the top down. An item's edges are together, and among them those of each rule.
    pub edges: Vec<Edge>,
}

impl PrunedForest {
    /// Each item's edges, the top's first.
    pub fn items(&self) -> impl DoubleEndedIterator<Item = &[Edge]> {
        self.edges.chunk_by(|a, b| a.parent == b.parent)
    }

    /// The forest without the edges whose posterior is below `least`. An item keeps its best.
    pub fn pruned(&self, posteriors: &[f32], least: f32) -> Self {
        let mut kept = Self { symbols: vec![self.symbols[0]], edges: Vec::new() };
        let mut numbers = vec![None; self.symbols.len()];
        numbers[0] = Some(0);
        let mut done = 0;
        for edges in self.items() {
            let posteriors = &posteriors[done..][..edges.len()];
            done += edges.len();
            let Some(parent) = numbers[edges[0].parent as usize] else { continue };
            let best = crate::learn::argmax(posteriors);
            for (at, edge) in edges.iter().enumerate() {
                let mut number = |item: u32| {
                    *numbers[item as usize].get_or_insert_with(|| {
                        kept.symbols.push(self.symbols[item as usize]);
                        kept.symbols.len() as u32 - 1
                    })
                };
                let backpointer = match edge.backpointer {
                    _ if at != best && posteriors[at] < least => continue,
                    Backpointer::Word { .. } => edge.backpointer,
                    Backpointer::Same(child) => Backpointer::Same(number(child)),
                    Backpointer::Rule { rule, left, right } => Backpointer::Rule {
                        rule,
                        left: left.map(&mut number),
                        right: number(right),
                    },
                };
                kept.edges.push(Edge { parent, backpointer });
            }
        }
        kept
    }

    /// The forest of the one tree whose edges' scores have the greatest sum.
    pub fn best(&self, scores: &[f32]) -> Self {
        let mut best = vec![f32::MIN; self.symbols.len()];
        let mut totals = scores.to_vec();
        for (edge, total) in self.edges.iter().zip(&mut totals).rev() {
            *total += edge.children().map(|child| best[child]).sum::<f32>();
            best[edge.parent as usize] = best[edge.parent as usize].max(*total);
        }
        self.pruned(&totals, f32::INFINITY)
    }

    /// The tree of each item's first edge.
    pub fn tree(&self, rules: &[Rule], symbols: &[Symbol], words: &[Text]) -> Result<Tree> {
        let mut backpointers = vec![Backpointer::Same(0); self.symbols.len()];
        self.items()
            .for_each(|edges| backpointers[edges[0].parent as usize] = edges[0].backpointer);
        let mut builder = Builder::with_capacity(4 * words.len());
        let mut pending = vec![Some(0)];
        while let Some(step) = pending.pop() {
            let Some(item) = step else {
                builder.close();
                continue;
            };
            let mut open = |symbol: u32| {
                if let Some(label) = symbols[symbol as usize].shown() {
                    builder.open(label.clone());
                    pending.push(None);
                }
            };
            match backpointers[item as usize] {
                Backpointer::Same(child) => pending.push(Some(child)),
                Backpointer::Word { at, .. } => {
                    open(self.symbols[item as usize]);
                    builder.leaf(words[at as usize].clone());
                }
                Backpointer::Rule { rule, left, right } => {
                    let rule = &rules[rule as usize];
                    [rule.parent].iter().chain(&rule.between).copied().for_each(open);
                    pending.extend([right].into_iter().chain(left).map(Some));
                }
            }
        }
        builder.finish()
    }
}
