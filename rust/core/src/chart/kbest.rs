//! A forest's derivations, the best first, each found only when it is asked for.
//!
//! A derivation is the best one but for a few sidetracks, at each of which an entry takes an edge
//! other than its best (Eppstein 1998). The table gives the exact price of each sidetrack, so the
//! search never looks at a derivation that it will not return, and cycles need no special care.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::forest::{Children, Forest, ForestGrammar, PackedForest};
use super::table::Entry;
use crate::error::Kind;
use crate::memory::Budget;
use crate::sentence::Parse;
use crate::sentence::{Builder, Tree, label};
use crate::{Error, Result, Text, interrupt};

/// Nested empty rules can double a tree's size at each level.
const MOST_NODES: usize = 4_000_000;
/// How many derivations in a row may repeat trees that were already found.
const MOST_REPEATS: usize = 200_000;

/// What a derivation leaves behind: three sidetracks in the queue, and its tree's fingerprint.
const DERIVATION_BYTES: usize = 3 * size_of::<(Sidetrack, i64, usize)>() + 2 * size_of::<u128>();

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

/// A derivation: an earlier one with one more sidetrack, which comes after all of that one's.
#[derive(Clone, Copy)]
struct Sidetrack {
    earlier: Option<usize>,
    /// Which of the derivation's entries, in pre-order.
    at: usize,
    /// Which of that entry's edges. It is 0 only for the best derivation.
    rank: usize,
    /// How much worse the whole derivation is than the best.
    loss: i64,
}

pub struct Derivations {
    top: Entry,
    shallow: bool,
    sidetracks: Vec<Sidetrack>,
    queue: BinaryHeap<Reverse<(i64, usize)>>,
    budget: Budget,
}

impl Derivations {
    /// A `shallow` search lists the ways to build `top` with one rule of the original grammar.
    pub fn new(forest: &impl Forest, top: Entry, shallow: bool) -> Self {
        let budget = Budget::new("the search for more trees", "ask for fewer");
        let mut search =
            Self { top, shallow, sidetracks: Vec::new(), queue: BinaryHeap::new(), budget };
        if forest.derives(top) {
            search.offer(None, 0, 0, 0);
        }
        search
    }

    fn offer(&mut self, earlier: Option<usize>, at: usize, rank: usize, price: i64) {
        let loss = earlier.map_or(0, |earlier| self.sidetracks[earlier].loss).saturating_add(price);
        self.queue.push(Reverse((loss, self.sidetracks.len())));
        self.sidetracks.push(Sidetrack { earlier, at, rank, loss });
    }

    /// The derivation, and its entries in pre-order.
    fn follow(&self, forest: &mut impl Forest, id: usize) -> Result<(Derivation, Vec<Entry>)> {
        let chain = std::iter::successors(Some(self.sidetracks[id]), |sidetrack| {
            Some(self.sidetracks[sidetrack.earlier?])
        });
        let mut ahead: Vec<_> = chain.filter(|sidetrack| sidetrack.rank > 0).collect();
        let (mut derivation, mut entries) = (Derivation::default(), Vec::new());
        let mut pending = vec![Some(self.top)];
        while let Some(step) = pending.pop() {
            let Some(entry @ Entry { start, end, .. }) = step else {
                derivation.pieces.push(Piece::Close);
                continue;
            };
            if forest.grammar().labels[entry.symbol.index()].is_some() {
                if self.shallow && !entries.is_empty() {
                    derivation.pieces.push(Piece::Child(entry));
                    continue;
                }
                derivation.pieces.push(Piece::Open(entry));
                pending.push(None);
            }
            let rank = ahead.pop_if(|next| next.at == entries.len()).map_or(0, |next| next.rank);
            let edge = forest.edges(entry)?[rank];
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

    /// Offers the cheapest sidetrack that can be added to a derivation, of those dearer than `after`.
    /// Offering them one at a time keeps the queue to three entries for each derivation returned.
    fn offer_cheapest(
        &mut self,
        forest: &mut impl Forest,
        id: usize,
        entries: &[Entry],
        after: Option<(i64, usize)>,
    ) -> Result<()> {
        let Sidetrack { at, rank, .. } = self.sidetracks[id];
        let free = if rank == 0 { 0 } else { at + 1 };
        let mut cheapest = None;
        for (at, &entry) in entries.iter().enumerate().skip(free) {
            let option = price(forest, entry, 1)?.map(|price| (price, at));
            if option > after && (cheapest.is_none() || option < cheapest) {
                cheapest = option;
            }
        }
        if let Some((price, at)) = cheapest {
            self.offer(Some(id), at, 1, price);
        }
        Ok(())
    }

    /// How much worse than the best derivation the next one is.
    pub fn next_loss(&self) -> Option<i64> {
        self.queue.peek().map(|next| next.0.0)
    }

    pub fn next(&mut self, forest: &mut impl Forest) -> Result<Option<Derivation>> {
        interrupt::check()?;
        let Some(Reverse((_, id))) = self.queue.pop() else { return Ok(None) };
        let (derivation, entries) = self.follow(forest, id)?;
        self.budget.spend(DERIVATION_BYTES + forest.take_unpaid())?;
        if let Sidetrack { earlier: Some(earlier), at, rank, .. } = self.sidetracks[id] {
            if let Some(price) = price(forest, entries[at], rank + 1)? {
                self.offer(Some(earlier), at, rank + 1, price);
            }
            if rank == 1 {
                let after = price(forest, entries[at], 1)?.map(|price| (price, at));
                let (_, entries) = self.follow(forest, earlier)?;
                self.offer_cheapest(forest, earlier, &entries, after)?;
            }
        }
        self.offer_cheapest(forest, id, &entries, None)?;
        Ok(Some(derivation))
    }
}

fn price(forest: &mut impl Forest, entry: Entry, rank: usize) -> Result<Option<i64>> {
    let edges = forest.edges(entry)?;
    Ok(edges.get(rank).map(|edge| edge.cost.0 - edges[0].cost.0))
}

/// Gives a sentence's derivations, the best first.
pub trait Ranking {
    fn next(&mut self) -> Result<Option<Derivation>>;
}

/// The ranking of a whole forest.
pub struct Exhaustive {
    forest: PackedForest,
    search: Derivations,
}

impl Exhaustive {
    pub fn new(forest: PackedForest) -> Self {
        Self { search: Derivations::new(&forest, forest.top(), false), forest }
    }
}

impl Ranking for Exhaustive {
    fn next(&mut self) -> Result<Option<Derivation>> {
        self.search.next(&mut self.forest)
    }
}

/// Adds a piece to a tree. `word` gives the word at a position.
pub fn build(
    builder: &mut Builder,
    grammar: &ForestGrammar,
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

/// Remembers trees by fingerprints of 128 bits, so that they need not be kept.
#[derive(Default)]
pub struct SeenTrees(FxHashSet<u128>);

impl SeenTrees {
    /// Whether the tree is new.
    pub fn insert(&mut self, tree: &Tree) -> bool {
        let mut hasher = DefaultHasher::new();
        tree.hash(&mut hasher);
        let first = hasher.finish();
        hasher.write_u64(first);
        self.0.insert(u128::from(first) << u64::BITS | u128::from(hasher.finish()))
    }
}

/// A sentence's parses, the best first. With cycles there may be no end of them.
pub struct Parses<R = Exhaustive> {
    grammar: Arc<ForestGrammar>,
    ranking: R,
    words: Vec<Text>,
    /// Present if several derivations can give the same tree.
    seen: Option<SeenTrees>,
    last: f64,
}

impl Parses {
    /// Set `shared_labels` unless every derivation has a tree of its own, as in a user's grammar.
    pub fn new(forest: PackedForest, words: &[Text], shared_labels: bool) -> Self {
        Self::ranked(forest.grammar.clone(), Exhaustive::new(forest), words, shared_labels)
    }
}

impl<R: Ranking> Parses<R> {
    pub fn ranked(
        grammar: Arc<ForestGrammar>,
        ranking: R,
        words: &[Text],
        shared_labels: bool,
    ) -> Self {
        let seen = shared_labels.then(SeenTrees::default);
        Self { grammar, ranking, words: words.into(), seen, last: f64::INFINITY }
    }

    fn advance(&mut self) -> Result<Option<Parse>> {
        for _ in 0..MOST_REPEATS {
            let Some(derivation) = self.ranking.next()? else { return Ok(None) };
            let mut builder = Builder::with_capacity(derivation.pieces.len());
            for piece in derivation.pieces {
                build(&mut builder, &self.grammar, piece, |at| self.words[at].clone());
            }
            let tree = builder.finish()?;
            if self.seen.as_mut().is_none_or(|seen| seen.insert(&tree)) {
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

impl<R: Ranking> Iterator for Parses<R> {
    type Item = Result<Parse>;

    fn next(&mut self) -> Option<Result<Parse>> {
        self.advance().transpose()
    }
}
