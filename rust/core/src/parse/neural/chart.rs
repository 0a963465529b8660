//! CKY over span scores, tag scores and the rules' scores together.
//!
//! The network alone prunes the chart: it holds only the spans, labels and tags that are within a
//! beam of the network's own choices. A phrase's children are read from left to right by the rules'
//! automaton, so each tree has one derivation.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::forest::{Forest, Gain, NOTHING, Node, UNIT, gain};
use super::rules::{Automaton, State, Symbol};
use super::spans::{CERTAIN, Spans};
use crate::parse::Parse;
use crate::sentence::{Builder, label};
use crate::{Result, Text, interrupt};

/// How far below the network's own choice, in nats, a phrase may be and still enter the chart.
const BEAM: f32 = 5.0;
/// A given phrase rules others out, so those that the network did not favour get more room.
const CONSTRAINED_BEAM: f32 = 9.0;
/// For more trees than the best, the beam is doubled until it is wide enough, or this wide.
const WIDEST_BEAM: f32 = 160.0;
/// A larger chart may hold better trees than the best, and at most so many of those are looked at.
const PASSED_OVER: usize = 1000;
/// However unsure the network is, the chart holds no more than so many spans for each word and
/// chains for each span, and one more of each for each tree that is asked for.
const SPANS: usize = 6;
pub const CHAINS: usize = 4;

/// One of the tags that a word may get.
#[derive(Clone, Copy)]
pub struct Tag<'a> {
    pub name: &'a Text,
    pub probability: f32,
    /// What it adds to a tree's score: 0 for the likeliest tag, and less for the others.
    pub score: f32,
}

/// What the rules make of a chain of labels over one span.
struct Chain {
    top: Symbol,
    /// Where the children of its lowest phrase start.
    start: State,
    score: f32,
}

pub struct Decoder {
    automaton: Automaton,
    chains: Vec<Chain>,
}

/// A word with its tag, or a phrase with its chain: what can be a child.
#[derive(Clone, Copy)]
struct Item {
    end: usize,
    symbol: Symbol,
    node: Node,
}

/// Some first children of a phrase.
#[derive(Clone, Copy)]
struct Prefix {
    start: State,
    /// The end of the longest phrase that it can become.
    limit: usize,
    state: State,
    node: Node,
}

enum Shown<'a> {
    Word(usize, Tag<'a>),
    /// A span, and its chain's rank.
    Phrase(usize, usize, usize),
}

struct Chart<'a> {
    forest: Forest,
    shown: FxHashMap<Node, Shown<'a>>,
    top: Node,
}

impl Decoder {
    pub fn new(automaton: Automaton, chains: &[Text]) -> Self {
        let chain = |chain: &Text| {
            let symbols: Vec<_> = chain.split(' ').map(|name| automaton.symbol(name)).collect();
            Chain {
                top: symbols[0],
                start: automaton.start(symbols[symbols.len() - 1]),
                score: symbols.windows(2).map(|pair| automaton.unary(pair[0], pair[1])).sum(),
            }
        };
        Self { chains: chains.iter().map(chain).collect(), automaton }
    }

    pub fn has_rules(&self) -> bool {
        !self.automaton.is_empty()
    }

    /// The `k` best trees, all with the best one's tags. Each node has its probability.
    /// Unless the beam `widens`, they are only the best of those that it holds at first.
    pub fn kbest(
        &self,
        spans: &Spans,
        words: &[Text],
        tags: &[Vec<Tag>],
        k: usize,
        widens: bool,
    ) -> Result<Vec<Parse>> {
        let mut beam = if spans.is_constrained() { CONSTRAINED_BEAM } else { BEAM };
        let mut chart = self.chart(spans, tags, beam, 1, false)?;
        let (best, top_gain, tags) = chart.read(spans, words, 0)?.expect("a flat tree is in it");
        let tags: Vec<_> = tags.into_iter().map(|tag| vec![tag]).collect();
        let (mut parses, room) = (vec![best], if widens { k } else { 1 });
        while k > 1 && beam <= WIDEST_BEAM {
            let (mut chart, mut worst) = (self.chart(spans, &tags, beam, room, true)?, top_gain);
            parses.truncate(1);
            for rank in 0..k.saturating_add(PASSED_OVER) {
                let Some((parse, gain, _)) = chart.read(spans, words, rank)? else { break };
                if top_gain - gain > self::gain(CERTAIN / 2.0) {
                    break;
                }
                // The list starts with the tree that `parse` gives, whatever a wider beam finds.
                if gain < top_gain || (gain == top_gain && parse.tree != parses[0].tree) {
                    parses.push(parse);
                    worst = gain;
                }
                if parses.len() == k {
                    break;
                }
            }
            if !widens || (parses.len() == k && top_gain - worst <= gain(beam)) {
                break;
            }
            beam *= 2.0;
        }
        Ok(parses)
    }

    fn chart<'a>(
        &self,
        spans: &Spans,
        tags: &[Vec<Tag<'a>>],
        beam: f32,
        k: usize,
        keeps_all: bool,
    ) -> Result<Chart<'a>> {
        let (size, rules) = (spans.size, &self.automaton);
        let likely = spans.likely(beam, k.saturating_add(SPANS * size));
        let (mut forest, mut shown) = (Forest::new(keeps_all), FxHashMap::default());
        let mut items = vec![Vec::<Item>::new(); size + 1];
        let mut prefixes = vec![Vec::<Prefix>::new(); size + 1];
        let (mut merged, mut top) = (FxHashMap::<(usize, State), Node>::default(), None);
        for start in (0..size).rev() {
            interrupt::check()?;
            // The phrases that may start here, by their ends, and the last end for each label.
            let (mut phrases, mut limits) = (Vec::new(), Vec::<(State, usize)>::new());
            for &end in &likely[start] {
                let labels = spans.labels(start, end);
                let doubt = if end - start < size { spans.odds(start, end).min(0.0) } else { 0.0 };
                let slack = beam + doubt;
                let near = labels.iter().take_while(|(_, score)| *score >= labels[0].1 - slack);
                for (rank, &(chain, score)) in near.take(k.saturating_add(CHAINS)).enumerate() {
                    let chain = &self.chains[chain];
                    phrases.push((end, rank, chain, spans.odds(start, end) + score + chain.score));
                    limits.retain(|(state, _)| *state != chain.start);
                    limits.push((chain.start, end));
                }
            }
            // A first child's prefixes are nodes of their own: a phrase must not be its own child.
            let open = |forest: &mut Forest, item: Item, prefixes: &mut Vec<Prefix>| {
                for &(start, limit) in limits.iter().filter(|(_, limit)| *limit >= item.end) {
                    let (score, state) = rules.step(start, item.symbol);
                    let node = forest.add(None, gain(score), [item.node, NOTHING]);
                    prefixes.push(Prefix { start, limit, state, node });
                }
            };
            for &tag in &tags[start] {
                let node = forest.add(None, gain(tag.score), [NOTHING; 2]);
                shown.insert(node, Shown::Word(start, tag));
                let item = Item { end: start + 1, symbol: rules.symbol(tag.name), node };
                items[start].push(item);
                open(&mut forest, item, &mut prefixes[start + 1]);
            }
            let mut phrases = phrases.into_iter().peekable();
            merged.clear();
            for end in start + 1..=likely[start].last().copied().unwrap_or(0) {
                let mut here = std::mem::take(&mut prefixes[end]);
                let whole = here.len();
                while let Some((_, rank, chain, score)) = phrases.next_if(|own| own.0 == end) {
                    let mut node = None;
                    for prefix in here[..whole].iter().filter(|own| own.start == chain.start) {
                        let gain = gain(score) + gain(rules.end(prefix.state));
                        node = Some(forest.add(node, gain, [prefix.node, NOTHING]));
                    }
                    let Some(node) = node else { continue };
                    shown.insert(node, Shown::Phrase(start, end, rank));
                    let item = Item { end, symbol: chain.top, node };
                    items[start].push(item);
                    open(&mut forest, item, &mut here);
                    if end - start == size {
                        let score = rules.unary(rules.symbol(label::ROOT), chain.top);
                        top = Some(forest.add(top, gain(score), [node, NOTHING]));
                    }
                }
                // Prefixes of one label differ only in what the rules will make of their next child.
                here.sort_by_key(|own| (own.start, Reverse(forest.best(own.node))));
                let mut leader = None;
                for prefix in here {
                    let own = forest.best(prefix.node);
                    let best = leader.filter(|(start, _)| *start == prefix.start);
                    let (_, best) = *leader.insert(best.unwrap_or((prefix.start, own)));
                    if own < best - gain(beam) {
                        continue;
                    }
                    for item in items[end].iter().filter(|item| item.end <= prefix.limit) {
                        let (score, state) = rules.step(prefix.state, item.symbol);
                        let known = merged.get(&(item.end, state)).copied();
                        let node = forest.add(known, gain(score), [prefix.node, item.node]);
                        if known.is_none() {
                            merged.insert((item.end, state), node);
                            prefixes[item.end].push(Prefix { state, node, ..prefix });
                        }
                    }
                }
            }
        }
        Ok(Chart { forest, shown, top: top.expect("the whole sentence is always a phrase") })
    }
}

impl<'a> Chart<'a> {
    /// The tree of this rank, with its gain and its tags.
    fn read(
        &mut self,
        spans: &Spans,
        words: &[Text],
        rank: usize,
    ) -> Result<Option<(Parse, Gain, Vec<Tag<'a>>)>> {
        let Some(whole) = self.forest.derivation(self.top, rank)? else { return Ok(None) };
        let (mut builder, mut confidences, mut tags) = (Builder::default(), vec![1.0], Vec::new());
        builder.open(label::ROOT);
        // `None` closes a bracket.
        let mut pending = vec![None, Some((self.top, rank))];
        while let Some(task) = pending.pop() {
            let Some((node, rank)) = task else {
                builder.close();
                continue;
            };
            match self.shown.get(&node) {
                Some(&Shown::Word(at, tag)) => {
                    builder.tagged(tag.name.clone(), words[at].clone());
                    confidences.extend([tag.probability, 1.0]);
                    tags.push(tag);
                }
                Some(&Shown::Phrase(start, end, rank)) => {
                    for (name, confidence) in spans.phrases(start, end, rank) {
                        builder.open(name);
                        confidences.push(confidence);
                        pending.push(None);
                    }
                }
                None => {}
            }
            if let Some(derivation) = self.forest.derivation(node, rank)? {
                pending.extend(self.forest.parts(node, derivation).rev().map(Some));
            }
        }
        let logprob = (spans.baseline + whole.gain as f64 / UNIT).min(0.0);
        let parse =
            Parse { confidences: Some(confidences), ..Parse::new(builder.finish()?, logprob) };
        Ok(Some((parse, whole.gain, tags)))
    }
}
