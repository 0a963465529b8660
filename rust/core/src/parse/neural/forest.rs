//! A packed forest, and its derivations in order, found lazily (Huang and Chiang 2005).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::{Result, interrupt};

/// Gains are in millionths of a nat, so that sums are exact and ties are settled alike everywhere.
pub type Gain = i64;
pub const UNIT: f64 = 1e6;

pub fn gain(score: f32) -> Gain {
    (f64::from(score) * UNIT) as Gain
}

pub type Node = u32;
/// The node that stands for a missing part. Its one derivation gains nothing.
pub const NOTHING: Node = 0;

#[derive(Clone, Copy)]
struct Edge {
    gain: Gain,
    parts: [Node; 2],
}

/// One derivation of a node: which edge, and the ranks of its two parts' derivations.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Derivation {
    pub gain: Gain,
    edge: Reverse<usize>,
    ranks: [usize; 2],
}

struct Entry {
    edges: SmallVec<[Edge; 1]>,
    best: Derivation,
}

/// A node's best derivations so far, and the candidates for its next.
#[derive(Default)]
struct Ranking {
    found: Vec<Derivation>,
    candidates: BinaryHeap<Derivation>,
    /// How many of `found` have had their successors made candidates.
    expanded: usize,
}

pub struct Forest {
    entries: Vec<Entry>,
    /// Otherwise a node keeps only its best edge.
    keeps_all: bool,
    rankings: FxHashMap<Node, Ranking>,
}

impl Forest {
    pub fn new(keeps_all: bool) -> Self {
        let best = Derivation { gain: 0, edge: Reverse(0), ranks: [0; 2] };
        let entries = vec![Entry { edges: SmallVec::new(), best }];
        let nothing = Ranking { found: vec![best], expanded: 1, ..Ranking::default() };
        Self { entries, keeps_all, rankings: [(NOTHING, nothing)].into_iter().collect() }
    }

    /// Adds an edge to a node, or to a new one. The parts must have all their edges already.
    pub fn add(&mut self, node: Option<Node>, gain: Gain, parts: [Node; 2]) -> Node {
        let [first, second] = parts.map(|part| self.best(part));
        let derivation =
            Derivation { gain: gain + first + second, edge: Reverse(0), ranks: [0; 2] };
        let node = node.unwrap_or_else(|| {
            self.entries.push(Entry { edges: SmallVec::new(), best: derivation });
            self.entries.len() as Node - 1
        });
        let entry = &mut self.entries[node as usize];
        if derivation.gain > entry.best.gain {
            if !self.keeps_all {
                entry.edges.clear();
            }
            entry.best = Derivation { edge: Reverse(entry.edges.len()), ..derivation };
        }
        if self.keeps_all || entry.edges.is_empty() {
            entry.edges.push(Edge { gain, parts });
        }
        node
    }

    pub fn best(&self, node: Node) -> Gain {
        self.entries[node as usize].best.gain
    }

    /// The parts of a node's derivation, each with the rank of its own.
    pub fn parts(
        &self,
        node: Node,
        derivation: Derivation,
    ) -> impl DoubleEndedIterator<Item = (Node, usize)> {
        let parts = self.entries[node as usize].edges[derivation.edge.0].parts;
        parts.into_iter().zip(derivation.ranks).filter(|(part, _)| *part != NOTHING)
    }

    /// A derivation of a rank that is settled.
    fn known(&self, node: Node, rank: usize) -> Option<Derivation> {
        match rank {
            0 => Some(self.entries[node as usize].best),
            _ => self.rankings.get(&node)?.found.get(rank).copied(),
        }
    }

    fn derivation_with(&self, node: Node, edge: usize, ranks: [usize; 2]) -> Option<Derivation> {
        let Edge { gain, parts } = self.entries[node as usize].edges[edge];
        let gain =
            gain + self.known(parts[0], ranks[0])?.gain + self.known(parts[1], ranks[1])?.gain;
        Some(Derivation { gain, edge: Reverse(edge), ranks })
    }

    /// Whether the node's derivation of this rank is found, or known not to exist.
    fn is_settled(&self, node: Node, rank: usize) -> bool {
        let exhausted = |ranking: &Ranking| {
            ranking.expanded == ranking.found.len() && ranking.candidates.is_empty()
        };
        rank == 0
            || self
                .rankings
                .get(&node)
                .is_some_and(|ranking| rank < ranking.found.len() || exhausted(ranking))
    }

    pub fn derivation(&mut self, node: Node, rank: usize) -> Result<Option<Derivation>> {
        let mut wanted = vec![(node, rank)];
        while let Some(&(node, rank)) = wanted.last() {
            if self.is_settled(node, rank) {
                wanted.pop();
                continue;
            }
            interrupt::check()?;
            let mut ranking = self.rankings.remove(&node).unwrap_or_else(|| {
                let edges = 0..self.entries[node as usize].edges.len();
                let mut candidates: BinaryHeap<_> =
                    edges.filter_map(|edge| self.derivation_with(node, edge, [0, 0])).collect();
                Ranking { found: candidates.pop().into_iter().collect(), candidates, expanded: 0 }
            });
            let before = wanted.len();
            if let Some(&derivation) = ranking.found.get(ranking.expanded) {
                // Raising the first rank only while the second is 0 reaches each pair once.
                let [first, second] = derivation.ranks;
                let successors =
                    [Some([first, second + 1]), (second == 0).then_some([first + 1, 0])];
                for ranks in successors.into_iter().flatten() {
                    let parts = self.parts(node, Derivation { ranks, ..derivation });
                    wanted.extend(parts.filter(|&(part, rank)| !self.is_settled(part, rank)));
                }
                if wanted.len() == before {
                    let successors = successors.into_iter().flatten();
                    ranking.candidates.extend(
                        successors.filter_map(|ranks| {
                            self.derivation_with(node, derivation.edge.0, ranks)
                        }),
                    );
                    ranking.expanded += 1;
                }
            }
            if wanted.len() == before {
                ranking.found.extend(ranking.candidates.pop());
            }
            self.rankings.insert(node, ranking);
        }
        Ok(self.known(node, rank))
    }
}
