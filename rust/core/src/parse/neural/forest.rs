//! The best ways to bracket a sentence, found lazily and in order.

use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::decode::Chart;
use crate::{Result, interrupt};

/// Gains are in millionths of a nat, so that sums are exact and ties are settled alike everywhere.
pub type Gain = i64;
pub const UNIT: f64 = 1e6;

/// What is built over a span. Each tree has one derivation: a sequence is its first item and the
/// rest, never split any other way.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Kind {
    /// A phrase, or a word that is none.
    Item,
    /// Two or more items in a row, or one bare word.
    Children,
    /// One or more items in a row.
    Sequence,
}

type Node = (Kind, usize, usize);

/// One way to build a node: which edge, and the ranks of its two parts.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Way {
    pub gain: Gain,
    pub edge: std::cmp::Reverse<usize>,
    pub ranks: [usize; 2],
}

#[derive(Clone, Copy)]
pub enum Part {
    Node(Node),
    /// A span's chains, the likeliest first.
    Labels(usize, usize),
    Nothing,
}

/// Each node's best ways so far, and the candidates for its next (Huang and Chiang 2005).
#[derive(Default)]
struct Ranking {
    found: Vec<Way>,
    candidates: BinaryHeap<Way>,
    /// How many of `found` have had their successors made candidates.
    expanded: usize,
}

pub struct Forest<'a> {
    chart: &'a Chart<'a>,
    /// The best way of each node, by kind and span.
    best: [Vec<Option<Way>>; 3],
    rankings: FxHashMap<Node, Ranking>,
}

impl<'a> Forest<'a> {
    /// The best tree has no unlikely phrase, so unless `every` span is wanted, those are not labelled.
    pub fn new(chart: &'a Chart<'a>, every: bool) -> Result<Self> {
        let cells = vec![None; (chart.size + 1) * (chart.size + 1)];
        let mut forest = Self {
            chart,
            best: [cells.clone(), cells.clone(), cells],
            rankings: FxHashMap::default(),
        };
        for width in 1..=chart.size {
            interrupt::check()?;
            for (start, end) in (0..).zip(width..=chart.size) {
                let possible = every || width == chart.size || chart.odds(start, end) > 0.0;
                for kind in [Kind::Children, Kind::Item, Kind::Sequence] {
                    let node = (kind, start, end);
                    let edges = forest
                        .edges(node)
                        .filter(|&edge| possible || kind != Kind::Item || edge > 0);
                    let best = edges.filter_map(|edge| forest.first_way(node, edge)).max();
                    forest.best[kind as usize][start * (chart.size + 1) + end] = best;
                }
            }
        }
        Ok(forest)
    }

    fn edges(&self, (kind, start, end): Node) -> std::ops::Range<usize> {
        match kind {
            // The whole sentence is always a phrase.
            Kind::Item => 0..1 + usize::from(end == start + 1 && self.chart.size > 1),
            Kind::Children => 0..(end - start - 1).max(1),
            Kind::Sequence => 0..1 + usize::from(end > start + 1),
        }
    }

    pub fn parts(&self, (kind, start, end): Node, edge: usize) -> [Part; 2] {
        let split = start + 1 + edge;
        match (kind, edge) {
            (Kind::Item, 0) => [Part::Labels(start, end), Part::Node((Kind::Children, start, end))],
            (Kind::Children, _) if end > start + 1 => {
                [Part::Node((Kind::Item, start, split)), Part::Node((Kind::Sequence, split, end))]
            }
            (Kind::Item | Kind::Children, _) => [Part::Nothing; 2],
            (Kind::Sequence, 0) => [Part::Node((Kind::Item, start, end)), Part::Nothing],
            (Kind::Sequence, _) => [Part::Node((Kind::Children, start, end)), Part::Nothing],
        }
    }

    fn best(&self, (kind, start, end): Node) -> Option<Way> {
        self.best[kind as usize][start * (self.chart.size + 1) + end]
    }

    /// A part's gain at a rank that is known already, or is past its last.
    fn known_gain(&self, part: Part, rank: usize) -> Option<Gain> {
        match part {
            Part::Node(node) if rank == 0 => self.best(node).map(|way| way.gain),
            Part::Node(node) => self.rankings.get(&node)?.found.get(rank).map(|way| way.gain),
            Part::Labels(start, end) => self.chart.gain(start, end, rank),
            Part::Nothing => (rank == 0).then_some(0),
        }
    }

    fn way_with(&self, node: Node, edge: usize, ranks: [usize; 2]) -> Option<Way> {
        let [first, second] = self.parts(node, edge);
        let gain = self.known_gain(first, ranks[0])? + self.known_gain(second, ranks[1])?;
        Some(Way { gain, edge: std::cmp::Reverse(edge), ranks })
    }

    fn first_way(&self, node: Node, edge: usize) -> Option<Way> {
        self.way_with(node, edge, [0, 0])
    }

    /// Whether the node's way of this rank is found, or known not to exist.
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

    pub fn way(&mut self, node: Node, rank: usize) -> Result<Option<Way>> {
        let mut wanted = vec![(node, rank)];
        while let Some(&(node, rank)) = wanted.last() {
            if self.is_settled(node, rank) {
                wanted.pop();
                continue;
            }
            interrupt::check()?;
            let mut ranking = self.rankings.remove(&node).unwrap_or_else(|| {
                let mut candidates: BinaryHeap<_> =
                    self.edges(node).filter_map(|edge| self.first_way(node, edge)).collect();
                Ranking { found: candidates.pop().into_iter().collect(), candidates, expanded: 0 }
            });
            let before = wanted.len();
            if let Some(&Way { edge, ranks: [first, second], .. }) =
                ranking.found.get(ranking.expanded)
            {
                // Raising the first rank only while the second is 0 reaches each pair once.
                let successors =
                    [Some([first, second + 1]), (second == 0).then_some([first + 1, 0])];
                for ranks in successors.into_iter().flatten() {
                    for (part, rank) in self.parts(node, edge.0).into_iter().zip(ranks) {
                        if let Part::Node(part) = part
                            && !self.is_settled(part, rank)
                        {
                            wanted.push((part, rank));
                        }
                    }
                }
                if wanted.len() == before {
                    ranking.candidates.extend(
                        successors
                            .into_iter()
                            .flatten()
                            .filter_map(|ranks| self.way_with(node, edge.0, ranks)),
                    );
                    ranking.expanded += 1;
                }
            }
            if wanted.len() == before {
                ranking.found.extend(ranking.candidates.pop());
            }
            self.rankings.insert(node, ranking);
        }
        Ok(if rank == 0 { self.best(node) } else { self.rankings[&node].found.get(rank).copied() })
    }
}
