//! A sentence's packed forest. An entry's edges are worked out from the table when first asked for.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::semiring::{Cost, Semiring};
use super::table::{Entry, Leaves, Table, Weights};
use crate::grammar::{Binarized, SymbolId};
use crate::{Result, Text};

/// A grammar, indexed for building forests. It serves any number of sentences.
pub struct ForestGrammar {
    pub labels: Vec<Option<Text>>,
    pub start: SymbolId,
    weights: Weights<Cost>,
    /// For each parent, its rules' children and log probabilities.
    by_parent: Vec<Vec<([Option<SymbolId>; 2], f64)>>,
    /// Whether it has no empty rule, and every rule has a probability above 0 and up to 1.
    pub is_plain: bool,
}

impl ForestGrammar {
    pub fn new(grammar: &Binarized) -> Result<Arc<Self>> {
        let mut by_parent = vec![Vec::new(); grammar.labels.len()];
        for &(parent, logprob) in &grammar.empty {
            by_parent[parent.index()].push(([None, None], logprob));
        }
        for rule in &grammar.unary {
            by_parent[rule.parent.index()].push(([Some(rule.child), None], rule.logprob));
        }
        for rule in &grammar.binary {
            by_parent[rule.parent.index()]
                .push(([Some(rule.left), Some(rule.right)], rule.logprob));
        }
        let (labels, weights) = (grammar.labels.clone(), Weights::new(grammar)?);
        let is_plain = grammar.empty.is_empty()
            && by_parent.iter().flatten().all(|rule| (f64::MIN..=0.0).contains(&rule.1));
        Ok(Arc::new(Self { labels, start: grammar.start, weights, by_parent, is_plain }))
    }

    /// The child and log probability of each unary rule of a parent, in the grammar's order.
    pub fn unary(&self, parent: SymbolId) -> impl Iterator<Item = (SymbolId, f64)> {
        let short = self.by_parent[parent.index()].iter().take_while(|rule| rule.0[1].is_none());
        short.filter_map(|&(children, logprob)| Some((children[0]?, logprob)))
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Children {
    Nothing,
    Word,
    One(SymbolId),
    /// The left child, the position where it ends, and the right child.
    Two(SymbolId, usize, SymbolId),
}

/// One way to build an entry.
#[derive(Clone, Copy, Debug)]
pub struct Edge {
    pub children: Children,
    /// The rule's own.
    pub logprob: f64,
    /// That of the best derivation that starts with this edge.
    pub cost: Cost,
}

/// The edges that a forest has worked out, and their bytes that no budget has paid for yet.
#[derive(Default)]
pub struct SortedEdges {
    pub edges: FxHashMap<Entry, Vec<Edge>>,
    pub unpaid: usize,
}

pub struct PackedForest {
    pub grammar: Arc<ForestGrammar>,
    pub table: Table<Cost>,
    leaves: Vec<Vec<(SymbolId, f64)>>,
    sorted: SortedEdges,
}

/// What a search for the best derivations needs of a forest.
pub trait Forest {
    fn grammar(&self) -> &ForestGrammar;

    fn derives(&self, entry: Entry) -> bool;

    /// The ways to build the entry, in the grammar's order.
    fn find(&mut self, entry: Entry) -> Result<Vec<Edge>>;

    fn sorted(&mut self) -> &mut SortedEdges;

    /// The same, the best first, and equally good ones in the grammar's order.
    fn edges(&mut self, entry: Entry) -> Result<&[Edge]> {
        if !self.sorted().edges.contains_key(&entry) {
            let mut edges = self.find(entry)?;
            edges.sort_by_key(|edge| edge.cost);
            let sorted = self.sorted();
            sorted.unpaid += size_of::<(Entry, Vec<Edge>)>() + edges.capacity() * size_of::<Edge>();
            sorted.edges.insert(entry, edges);
        }
        Ok(&self.sorted().edges[&entry])
    }

    /// The bytes of the edges that were found since this was last asked.
    fn take_unpaid(&mut self) -> usize {
        std::mem::take(&mut self.sorted().unpaid)
    }
}

impl PackedForest {
    pub fn new(grammar: &Arc<ForestGrammar>, leaves: &Leaves) -> Result<Self> {
        let table = grammar.weights.inside(leaves)?;
        Ok(Self {
            grammar: grammar.clone(),
            table,
            leaves: leaves.into(),
            sorted: SortedEdges::default(),
        })
    }

    /// The start symbol over all the words.
    pub fn top(&self) -> Entry {
        self.table.whole(self.grammar.start)
    }

    pub fn label(&self, symbol: SymbolId) -> Option<&Text> {
        self.grammar.labels[symbol.index()].as_ref()
    }

    /// All ways to build the entry, in the grammar's order.
    pub fn find_edges(&self, Entry { symbol, start, end }: Entry) -> Vec<Edge> {
        let mut edges = Vec::new();
        let mut add = |children, logprob, below: Cost| {
            if !below.is_zero() {
                edges.push(Edge { children, logprob, cost: Cost::rule(logprob).times(&below) });
            }
        };
        let best = |symbol, start, end| self.table.get(Entry { symbol, start, end });
        if end == start + 1 {
            let own =
                self.leaves[start].iter().filter(|leaf| leaf.0 == symbol && leaf.1.is_finite());
            own.for_each(|&(_, logprob)| add(Children::Word, logprob, Cost(0)));
        }
        for &(children, logprob) in &self.grammar.by_parent[symbol.index()] {
            match children {
                [Some(left), Some(right)] => {
                    for split in start..=end {
                        let first = best(left, start, split);
                        if !first.is_zero() {
                            let below = first.times(&best(right, split, end));
                            add(Children::Two(left, split, right), logprob, below);
                        }
                    }
                }
                [Some(child), None] => add(Children::One(child), logprob, best(child, start, end)),
                _ if start == end => add(Children::Nothing, logprob, Cost(0)),
                _ => {}
            }
        }
        edges
    }

    /// Frees the edges found so far.
    pub fn forget_edges(&mut self) {
        self.sorted.edges.clear();
    }
}

impl Forest for PackedForest {
    fn grammar(&self) -> &ForestGrammar {
        &self.grammar
    }

    fn derives(&self, entry: Entry) -> bool {
        !self.table.get(entry).is_zero()
    }

    fn find(&mut self, entry: Entry) -> Result<Vec<Edge>> {
        Ok(self.find_edges(entry))
    }

    fn sorted(&mut self) -> &mut SortedEdges {
        &mut self.sorted
    }
}
