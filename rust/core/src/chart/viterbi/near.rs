//! The next best derivations, from the chart in which the best was found.
//!
//! The edges that are nearly as good as their entry's best are few, and the chart's bounds say
//! where they can be. So a [`NearForest`] has only the edges within a window of the best. Their
//! costs and order are those of the [`PackedForest`], so it ranks the derivations within that
//! window exactly as the whole forest would. [`Widening`] opens the window as more are asked for.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::acyclic::Binary;
use super::{Bounds, Leaves, likeliest};
use crate::chart::forest::{Children, Edge, Forest, ForestGrammar, PackedForest, SortedEdges};
use crate::chart::kbest::{Derivation, Derivations, Exhaustive, Ranking};
use crate::chart::semiring::{Cost, Semiring};
use crate::chart::table::Entry;
use crate::error::Kind;
use crate::grammar::SymbolId;
use crate::{Error, Result, interrupt};

/// The first window in nats, and the factor by which it grows.
const FIRST_WINDOW: f64 = 2.0;
const WIDENING: f64 = 3.0;
/// Past this, the sentence has few parses or none left, which only the whole forest can tell.
const WIDEST_WINDOW: f64 = 60.0;
/// Many ties make the whole forest the faster way. These limit the edges that are looked at first.
const STEPS_PER_WORD: usize = 2000;
const STEPS_PER_SPAN: usize = 20;
/// More than the error of turning a [`Cost`] into nats.
const MARGIN: f64 = 1e-6;

/// Some unary rules and then a binary one.
#[derive(Clone, Copy)]
struct Candidate {
    bound: f64,
    rules: Cost,
    /// With their bounds.
    children: [(Entry, f64); 2],
}

/// An entry that is being solved, with its untried candidates, the best last.
struct Frame {
    entry: Entry,
    horizon: f64,
    best: Cost,
    candidates: Vec<Candidate>,
}

struct NearForest<'a> {
    grammar: &'a ForestGrammar,
    bounds: Bounds<'a>,
    leaves: &'a Leaves,
    /// For each position, what the words before it cost that the chart does not count.
    uncounted: Vec<f64>,
    window: f64,
    solved: FxHashMap<Entry, Cost>,
    sorted: SortedEdges,
    /// The cheapest chain of unary rules to each symbol, from the last `descend`.
    chains: FxHashMap<SymbolId, Cost>,
    steps_left: usize,
}

fn nats(cost: Cost) -> f64 {
    if cost.is_zero() { f64::INFINITY } else { -cost.logprob() }
}

fn children(entry: Entry, rule: &Binary, split: usize) -> [Entry; 2] {
    let [left, right] = [rule.left, rule.right].map(|symbol| SymbolId(symbol as u32));
    [Entry { symbol: left, end: split, ..entry }, Entry { symbol: right, start: split, ..entry }]
}

impl<'a> NearForest<'a> {
    fn new(grammar: &'a ForestGrammar, bounds: Bounds<'a>, leaves: &'a Leaves) -> Self {
        let (mut uncounted, words) = (vec![0.0], leaves.len());
        for (at, word) in leaves.iter().enumerate() {
            uncounted.push(uncounted[at] - likeliest(word));
        }
        Self {
            grammar,
            bounds,
            leaves,
            uncounted,
            window: FIRST_WINDOW,
            solved: FxHashMap::default(),
            sorted: SortedEdges::default(),
            chains: FxHashMap::default(),
            steps_left: words * (STEPS_PER_WORD + STEPS_PER_SPAN * words / 2),
        }
    }

    fn top(&self) -> Entry {
        Entry { symbol: self.grammar.start, start: 0, end: self.leaves.len() }
    }

    /// An entry's cost as the chart counts it, or a little more.
    fn in_chart(&self, entry: Entry, cost: Cost) -> f64 {
        nats(cost) - (self.uncounted[entry.end] - self.uncounted[entry.start]) + MARGIN
    }

    fn step(&mut self, steps: usize) -> Result<()> {
        let left = self.steps_left.checked_sub(steps);
        self.steps_left =
            left.ok_or_else(|| Error::new(Kind::Limit, "too many trees are alike"))?;
        interrupt::check()
    }

    /// The log probabilities of the rules that make the entry from its one word.
    fn as_word(&self, entry: Entry) -> impl Iterator<Item = f64> + use<'a> {
        let leaves = if entry.end == entry.start + 1 { &self.leaves[entry.start][..] } else { &[] };
        let own = leaves.iter().filter(move |leaf| leaf.0 == entry.symbol && leaf.1.is_finite());
        own.map(|leaf| leaf.1)
    }

    /// Whether the chart has no bound for a symbol that a unary cycle may still pass.
    fn is_hidden(&self, symbol: SymbolId) -> bool {
        self.bounds.rules().own(symbol) != symbol.index() && !self.bounds.covers(symbol.index())
    }

    /// The symbols to which chains of unary rules, or none, may lead within the horizon, each with
    /// the cost of its cheapest chain.
    fn descend(&mut self, entry: Entry, horizon: f64) -> Result<Vec<(SymbolId, Cost)>> {
        let (grammar, mut found, mut done) = (self.grammar, vec![(entry.symbol, Cost(0))], 0);
        self.chains.clear();
        self.chains.insert(entry.symbol, Cost(0));
        while let Some(&(symbol, above)) = found.get(done) {
            self.step(1)?;
            done += 1;
            for (child, logprob) in grammar.unary(symbol) {
                let chain = above.times(&Cost::rule(logprob));
                let below = match self.is_hidden(child) {
                    true => Some(0.0),
                    false => self.bounds.of(child.index(), entry.start, entry.end),
                };
                if below.is_some_and(|below| nats(chain) + below <= horizon)
                    && self.chains.get(&child).is_none_or(|&known| chain < known)
                {
                    self.chains.insert(child, chain);
                    found.push((child, chain));
                }
            }
        }
        found.retain(|(symbol, chain)| self.chains[symbol] == *chain);
        Ok(found)
    }

    /// A lower bound on the entry's cost, if that may be within the horizon.
    fn bound(
        &mut self,
        entry @ Entry { start, end, .. }: Entry,
        horizon: f64,
    ) -> Result<Option<f64>> {
        let bound = if self.is_hidden(entry.symbol) {
            let bounds = self.descend(entry, horizon)?.into_iter().filter_map(|(symbol, chain)| {
                Some(nats(chain) + self.bounds.of(self.bounds.rules().own(symbol), start, end)?)
            });
            bounds.min_by(f64::total_cmp)
        } else {
            self.bounds.of(entry.symbol.index(), start, end)
        };
        Ok(bound.filter(|&bound| bound <= horizon))
    }

    fn open(&mut self, entry: Entry, horizon: f64) -> Result<Frame> {
        let mut frame = Frame { entry, horizon, best: Cost::ZERO, candidates: Vec::new() };
        let rules = self.bounds.rules();
        for (symbol, chain) in self.descend(entry, horizon)? {
            for logprob in self.as_word(Entry { symbol, ..entry }) {
                frame.best.add(&chain.times(&Cost::rule(logprob)));
            }
            let (own, span) = (rules.own(symbol), entry.start..entry.end);
            self.bounds.each_binary(own, span, horizon - nats(chain), |rule, split, bounds| {
                let rule = &rules.binary[own][rule as usize];
                let [left, right] = children(entry, rule, split);
                frame.candidates.push(Candidate {
                    bound: nats(chain) + rule.cost + bounds[0] + bounds[1],
                    rules: chain.times(&Cost::rule(-rule.cost)),
                    children: [(left, bounds[0]), (right, bounds[1])],
                });
            });
        }
        self.step(frame.candidates.len())?;
        frame.candidates.sort_unstable_by(|a, b| b.bound.total_cmp(&a.bound));
        Ok(frame)
    }

    /// The cost of the best derivation of an entry with this bound, by branch and bound.
    fn solve(&mut self, entry: Entry, bound: f64) -> Result<Cost> {
        let (mut frames, mut wanted) = (Vec::new(), Some((entry, bound)));
        while !self.solved.contains_key(&entry) {
            if let Some((entry, bound)) = wanted.take() {
                let horizon = bound + self.bounds.rounding(entry.end - entry.start);
                frames.push(self.open(entry, horizon)?);
            }
            let Some(frame) = frames.last_mut() else { break };
            let best = self.in_chart(frame.entry, frame.best);
            if let Some(next) = frame.candidates.last().filter(|next| next.bound <= best) {
                wanted =
                    next.children.into_iter().find(|child| !self.solved.contains_key(&child.0));
                if wanted.is_none() {
                    let [left, right] = next.children.map(|child| self.solved[&child.0]);
                    frame.best.add(&next.rules.times(&left).times(&right));
                    frame.candidates.pop();
                }
            } else if best > frame.horizon {
                *frame = self.open(frame.entry, best)?;
            } else {
                self.solved.insert(frame.entry, frame.best);
                self.sorted.unpaid += 2 * size_of::<(Entry, Cost)>();
                frames.pop();
            }
        }
        Ok(self.solved[&entry])
    }

    /// The edges of a solved entry that are within the window of its best, in the grammar's order.
    fn find_edges(&mut self, entry: Entry) -> Result<Vec<Edge>> {
        let most = self.solved[&entry].times(&Cost::rule(-self.window));
        let (horizon, grammar) = (self.in_chart(entry, most), self.grammar);
        let mut edges = Vec::new();
        let mut add = |children, logprob, below: Cost| {
            let cost = Cost::rule(logprob).times(&below);
            edges.extend((cost <= most).then_some(Edge { children, logprob, cost }));
        };
        self.as_word(entry).for_each(|logprob| add(Children::Word, logprob, Cost(0)));
        for (symbol, logprob) in grammar.unary(entry.symbol) {
            let child = Entry { symbol, ..entry };
            if let Some(bound) = self.bound(child, horizon + logprob)? {
                add(Children::One(symbol), logprob, self.solve(child, bound)?);
            }
        }
        let (rules, mut uses) = (self.bounds.rules(), Vec::new());
        let own = rules.own(entry.symbol);
        self.bounds.each_binary(own, entry.start..entry.end, horizon, |rule, split, bounds| {
            uses.push((&rules.binary[own][rule as usize], split, bounds));
        });
        self.step(uses.len())?;
        uses.sort_unstable_by_key(|&(rule, split, _)| (rule.order, split));
        for (rule, split, bounds) in uses {
            let [left, right] = children(entry, rule, split);
            let below = self.solve(left, bounds[0])?.times(&self.solve(right, bounds[1])?);
            add(Children::Two(left.symbol, split, right.symbol), -rule.cost, below);
        }
        Ok(edges)
    }

    /// Begins a search within a window, unless the chart cannot vouch for one so wide.
    fn search(&mut self, window: f64) -> Result<Option<Derivations>> {
        let Some(bound) = self.bounds.whole() else { return Ok(None) };
        let best = self.solve(self.top(), bound)?;
        self.window = window;
        self.sorted.edges.clear();
        let fits = self.bounds.can_hold(self.in_chart(self.top(), best) + window);
        Ok((fits && window <= WIDEST_WINDOW).then(|| Derivations::new(self, self.top(), false)))
    }

    /// The search's next derivation, if it is within the window.
    fn next(&mut self, search: &mut Derivations) -> Result<Option<Derivation>> {
        match search.next_loss() {
            Some(loss) if loss <= Cost::rule(-self.window).0 => search.next(self),
            _ => Ok(None),
        }
    }
}

impl Forest for NearForest<'_> {
    fn grammar(&self) -> &ForestGrammar {
        self.grammar
    }

    fn derives(&self, entry: Entry) -> bool {
        self.solved.get(&entry).is_some_and(|cost| !cost.is_zero())
    }

    fn find(&mut self, entry: Entry) -> Result<Vec<Edge>> {
        self.find_edges(entry)
    }

    fn sorted(&mut self) -> &mut SortedEdges {
        &mut self.sorted
    }
}

/// Ranks a sentence's derivations in ever wider windows, and at last in the whole forest. Each new
/// search begins with the same derivations as the one before, and those are skipped.
pub struct Widening<'a> {
    grammar: &'a Arc<ForestGrammar>,
    leaves: &'a Leaves,
    near: Option<NearForest<'a>>,
    search: Option<Derivations>,
    whole: Option<Exhaustive>,
    /// How many derivations were given, and how many the present search has found.
    given: usize,
    found: usize,
}

impl<'a> Widening<'a> {
    /// The `bounds` must be those of the same rules and leaves.
    pub fn new(
        grammar: &'a Arc<ForestGrammar>,
        bounds: Option<Bounds<'a>>,
        leaves: &'a Leaves,
    ) -> Self {
        let bounds = bounds.filter(|_| grammar.is_plain);
        let near = bounds.map(|bounds| NearForest::new(grammar, bounds, leaves));
        Self { grammar, leaves, near, search: None, whole: None, given: 0, found: 0 }
    }

    /// Whether it has had to build the whole forest.
    pub fn is_exhaustive(&self) -> bool {
        self.whole.is_some()
    }

    /// The next derivation of the present window or a wider one, if the near forest can find it.
    fn next_near(&mut self) -> Result<Option<Derivation>> {
        let Some(near) = &mut self.near else { return Ok(None) };
        loop {
            let window = match &mut self.search {
                None => FIRST_WINDOW,
                Some(search) => match near.next(search)? {
                    None => near.window * WIDENING,
                    found => return Ok(found),
                },
            };
            (self.search, self.found) = (near.search(window)?, 0);
            if self.search.is_none() {
                return Ok(None);
            }
        }
    }

    fn next_found(&mut self) -> Result<Option<Derivation>> {
        if let Some(whole) = &mut self.whole {
            return whole.next();
        }
        match self.next_near() {
            Ok(None) => {}
            Err(error) if error.kind == Kind::Limit => {}
            found => return found,
        }
        (self.near, self.search, self.found) = (None, None, 0);
        self.whole.insert(Exhaustive::new(PackedForest::new(self.grammar, self.leaves)?)).next()
    }
}

impl Ranking for Widening<'_> {
    fn next(&mut self) -> Result<Option<Derivation>> {
        while let Some(derivation) = self.next_found()? {
            self.found += 1;
            if self.found > self.given {
                self.given += 1;
                return Ok(Some(derivation));
            }
        }
        Ok(None)
    }
}
