//! Random trees from a grammar.

use super::{Grammar, Item, SymbolId};
use crate::error::Kind;
use crate::sentence::{Builder, Tree, label};
use crate::{Error, Result, interrupt};

/// How many derivations may grow too long before one tree is given up on.
const ATTEMPTS: usize = 100_000;
/// Cycles add nodes and no words, so nodes need a bound too. This many rules may be used for each word.
const RULES_A_WORD: usize = 1000;
/// The bound on the rules used in all attempts at one tree.
const EFFORT: usize = 50_000_000;
/// The bound on one tree, whatever its length may be.
const MOST_NODES: usize = 4_000_000;

/// Draws derivations, and starts again when one cannot end within the length. So the trees follow
/// the grammar's own distribution, given that length.
pub struct Sampler {
    /// For each symbol: its rules, each with the sum of the probabilities up to it.
    choices: Vec<Vec<(f64, usize)>>,
    shortest: Vec<Option<usize>>,
    random: fastrand::Rng,
    most_words: usize,
}

impl Sampler {
    pub fn new(grammar: &Grammar, seed: u64, most_words: usize) -> Result<Self> {
        let shortest = grammar.shortest();
        match shortest[grammar.start.index()] {
            None => {
                return Err(Error::grammar(
                    "this grammar derives no sentence; `treebridge grammar check` shows why",
                ));
            }
            Some(length) if length > most_words => {
                let cause = format!(
                    "the shortest sentence has {length} words, and the limit is {most_words}; raise `max_words`"
                );
                return Err(Error::new(Kind::Limit, cause));
            }
            Some(_) => {}
        }
        let mut choices = vec![Vec::<(f64, usize)>::new(); shortest.len()];
        for (at, rule) in
            grammar.rules.iter().enumerate().filter(|(_, rule)| rule.probability > 0.0)
        {
            let own = &mut choices[rule.parent.index()];
            own.push((own.last().map_or(0.0, |last| last.0) + rule.probability, at));
        }
        Ok(Self { choices, shortest, random: fastrand::Rng::with_seed(seed), most_words })
    }

    fn choose(&mut self, symbol: SymbolId) -> Option<usize> {
        let own = &self.choices[symbol.index()];
        let point = self.random.f64() * own.last()?.0;
        own.get(own.partition_point(|&(sum, _)| sum <= point)).map(|&(_, rule)| rule)
    }

    fn attempt(&mut self, grammar: &Grammar, effort: &mut usize) -> Option<(Builder, f64)> {
        let (mut builder, mut logprob, mut nodes) = (Builder::default(), 0.0, 0);
        let mut pending = vec![Some(Item::Symbol(grammar.start))];
        let mut length = self.shortest[grammar.start.index()]?;
        let allowed = self.most_words.saturating_add(1).saturating_mul(RULES_A_WORD);
        let limit = effort.saturating_add(allowed).min(EFFORT);
        while let Some(step) = pending.pop() {
            match step {
                None => builder.close(),
                Some(Item::Word(word)) => builder.leaf(grammar.word_name(word)),
                Some(Item::Symbol(symbol)) => {
                    let rule = &grammar.rules[self.choose(symbol)?];
                    length -= self.shortest[symbol.index()]?;
                    for child in &rule.children {
                        length = length.checked_add(match child {
                            Item::Symbol(child) => self.shortest[child.index()]?,
                            Item::Word(_) => 1,
                        })?;
                    }
                    *effort += 1;
                    nodes += rule.children.len().max(2);
                    if length > self.most_words || *effort > limit || nodes > MOST_NODES {
                        return None;
                    }
                    logprob += rule.probability.ln();
                    builder.open(grammar.symbol_name(symbol));
                    if rule.children.is_empty() {
                        builder.tagged(label::TRACE, "*");
                    }
                    pending.push(None);
                    pending.extend(rule.children.iter().rev().copied().map(Some));
                }
            }
        }
        Some((builder, logprob))
    }

    /// The next tree and its log probability. `grammar` is the one that the sampler was made for.
    pub fn next(&mut self, grammar: &Grammar) -> Result<(Tree, f64)> {
        let mut effort = 0;
        for _ in 0..ATTEMPTS {
            interrupt::check()?;
            if let Some((builder, logprob)) = self.attempt(grammar, &mut effort) {
                return Ok((builder.finish()?, logprob));
            }
        }
        let cause = format!(
            "none of {ATTEMPTS} derivations ended within {} words; raise `max_words`, or make \
             the recursive rules less likely",
            self.most_words
        );
        Err(Error::new(Kind::Limit, cause))
    }
}
