//! A forest's derivations, the best first, each found only when it is asked for.
//!
//! A derivation is the best one but for a few detours, at each of which an entry takes an edge
//! other than its best (Eppstein 1998). The table gives the exact price of each detour, so the
//! search never looks at a derivation that it will not return, and cycles need no special care.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;

use super::forest::{Children, Forest, Ranked};
use super::semiring::Semiring;
use super::table::Entry;
use crate::error::Kind;
use crate::sentence::Parse;
use crate::sentence::{Builder, label};
use crate::{Error, Result, Text, interrupt};

/// Nested empty rules can double a tree's size at each level.
const MOST_NODES: usize = 4_000_000;
/// How many derivations in a row may repeat trees that were already found.
const MOST_REPEATS: usize = 200_000;

/// One step through a derivation, as its brackets are written. Helper symbols do not show.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Piece {
    Open(Entry),
    Close,
    Word(usize),
    /// The right side of an empty rule.
    Nothing,
    /// A child that a shallow search does not enter.
    Child(Entry),
}

#[derive(Clone, Debug, Default)]
pub struct Derivation {
    pub pieces: Vec<Piece>,
    /// Of the rules that it enters.
    pub logprob: f64,
}

/// A derivation: an earlier one with one more detour, which comes after all of that one's.
#[derive(Clone, Copy)]
struct Detour {
    earlier: Option<usize>,
    /// Which of the derivation's entries, in pre-order.
    at: usize,
    /// Which of that entry's edges. It is 0 only for the best derivation.
    rank: usize,
    /// How much worse the whole derivation is than the best.
    loss: i64,
}

pub struct Search {
    top: Entry,
    shallow: bool,
    detours: Vec<Detour>,
    queue: BinaryHeap<Reverse<(i64, usize)>>,
}

impl Search {
    /// A `shallow` search lists the ways to build `top` with one rule of the original grammar.
    pub fn new(forest: &Forest, top: Entry, shallow: bool) -> Self {
        let mut search = Self { top, shallow, detours: Vec::new(), queue: BinaryHeap::new() };
        if !forest.table.get(top).is_zero() {
            search.offer(None, 0, 0, 0);
        }
        search
    }

    fn offer(&mut self, earlier: Option<usize>, at: usize, rank: usize, price: i64) {
        let loss = earlier.map_or(0, |earlier| self.detours[earlier].loss).saturating_add(price);
        self.queue.push(Reverse((loss, self.detours.len())));
        self.detours.push(Detour { earlier, at, rank, loss });
    }

    /// The derivation, and its entries in pre-order.
    fn follow(&self, forest: &mut Forest, id: usize) -> Result<(Derivation, Vec<Entry>)> {
        let chain = std::iter::successors(Some(self.detours[id]), |detour| {
            Some(self.detours[detour.earlier?])
        });
        let mut ahead: Vec<_> = chain.filter(|detour| detour.rank > 0).collect();
        let (mut derivation, mut entries) = (Derivation::default(), Vec::new());
        let mut pending = vec![Some(self.top)];
        while let Some(step) = pending.pop() {
            let Some(entry @ Entry { start, end, .. }) = step else {
                derivation.pieces.push(Piece::Close);
                continue;
            };
            if forest.label(entry.symbol).is_some() {
                if self.shallow && !entries.is_empty() {
                    derivation.pieces.push(Piece::Child(entry));
                    continue;
                }
                derivation.pieces.push(Piece::Open(entry));
                pending.push(None);
            }
            let rank = ahead.pop_if(|next| next.at == entries.len()).map_or(0, |next| next.rank);
            let edge = forest.edges(entry)[rank];
            entries.push(entry);
            if entries.len() > MOST_NODES {
                let cause =
                    format!("a tree has more than {MOST_NODES} nodes; simplify the empty rules");
                return Err(Error::new(Kind::Limit, cause));
            }
            derivation.logprob += edge.logprob;
            match edge.children {
                Children::Nothing => derivation.pieces.push(Piece::Nothing),
                Children::Word => derivation.pieces.push(Piece::Word(start)),
                Children::One(symbol) => pending.push(Some(Entry { symbol, start, end })),
                Children::Two(left, split, right) => pending.extend([
                    Some(Entry { symbol: right, start: split, end }),
                    Some(Entry { symbol: left, start, end: split }),
                ]),
            }
        }
        Ok((derivation, entries))
    }

    /// Offers the cheapest detour that can be added to a derivation, of those dearer than `after`.
    /// Offering them one at a time keeps the queue to three entries for each derivation returned.
    fn offer_cheapest(
        &mut self,
        forest: &mut Forest,
        id: usize,
        entries: &[Entry],
        after: Option<(i64, usize)>,
    ) {
        let Detour { at, rank, .. } = self.detours[id];
        let free = if rank == 0 { 0 } else { at + 1 };
        let prices =
            (free..entries.len()).filter_map(|at| Some((price(forest, entries[at], 1)?, at)));
        if let Some((price, at)) = prices.filter(|&option| Some(option) > after).min() {
            self.offer(Some(id), at, 1, price);
        }
    }

    pub fn next(&mut self, forest: &mut Forest) -> Result<Option<Derivation>> {
        interrupt::check()?;
        let Some(Reverse((_, id))) = self.queue.pop() else { return Ok(None) };
        let (derivation, entries) = self.follow(forest, id)?;
        if let Detour { earlier: Some(earlier), at, rank, .. } = self.detours[id] {
            if let Some(price) = price(forest, entries[at], rank + 1) {
                self.offer(Some(earlier), at, rank + 1, price);
            }
            if rank == 1 {
                let after = price(forest, entries[at], 1).map(|price| (price, at));
                let (_, entries) = self.follow(forest, earlier)?;
                self.offer_cheapest(forest, earlier, &entries, after);
            }
        }
        self.offer_cheapest(forest, id, &entries, None);
        Ok(Some(derivation))
    }
}

fn price(forest: &mut Forest, entry: Entry, rank: usize) -> Option<i64> {
    let edges = forest.edges(entry);
    Some(edges.get(rank)?.cost.0 - edges[0].cost.0)
}

/// Adds a piece to a tree. `word` gives the word at a position.
pub fn build(
    builder: &mut Builder,
    grammar: &Ranked,
    piece: Piece,
    word: impl FnOnce(usize) -> Text,
) {
    match piece {
        Piece::Open(entry) => {
            builder.open(grammar.labels[entry.symbol.index()].clone().unwrap_or_default())
        }
        Piece::Close => builder.close(),
        Piece::Word(position) => builder.leaf(word(position)),
        Piece::Nothing | Piece::Child(_) => builder.tagged(label::TRACE, "*"),
    }
}

/// A sentence's parses, the best first. With cycles there may be no end of them.
pub struct Parses {
    forest: Forest,
    search: Search,
    words: Vec<Text>,
    /// The trees so far, if several derivations can give the same one.
    seen: Option<FxHashSet<crate::sentence::Tree>>,
    last: f64,
}

impl Parses {
    /// Set `shared_labels` unless every derivation has a tree of its own, as in a user's grammar.
    pub fn new(forest: Forest, words: &[Text], shared_labels: bool) -> Self {
        let search = Search::new(&forest, forest.top(), false);
        let seen = shared_labels.then(FxHashSet::default);
        Self { forest, search, words: words.into(), seen, last: f64::INFINITY }
    }

    fn advance(&mut self) -> Result<Option<Parse>> {
        for _ in 0..MOST_REPEATS {
            let Some(derivation) = self.search.next(&mut self.forest)? else { return Ok(None) };
            let mut builder = Builder::with_capacity(derivation.pieces.len());
            for piece in derivation.pieces {
                build(&mut builder, &self.forest.grammar, piece, |at| self.words[at].clone());
            }
            let tree = builder.finish()?;
            if self.seen.as_mut().is_none_or(|seen| seen.insert(tree.clone())) {
                // Equal sums differ in their last bit when they are added in another order.
                self.last = self.last.min(derivation.logprob);
                return Ok(Some(Parse::new(tree, self.last)));
            }
        }
        let cause =
            format!("{MOST_REPEATS} derivations in a row gave no new tree; ask for fewer trees");
        Err(Error::new(Kind::Limit, cause))
    }
}

impl Iterator for Parses {
    type Item = Result<Parse>;

    fn next(&mut self) -> Option<Result<Parse>> {
        self.advance().transpose()
    }
}
