//! A treebank PCFG: maximum-likelihood rules over annotated symbols, parsed by exact Viterbi.

mod estimate;
mod workbench;

use std::sync::{Arc, OnceLock};

pub use estimate::Counts;

use super::lexicon::with_given_tags;
use super::treebank::Role;
use super::{Grammatical, Parse, Parser, Sink, best, made_once};
use crate::chart::forest::ForestGrammar;
use crate::chart::kbest::{Parses, SeenTrees};
use crate::chart::viterbi::near::Widening;
use crate::chart::viterbi::{Best, Bounds, Viterbi};
use crate::grammar::{Binarized, Binary, Grammar, Item, Rule, SymbolId, Unary, WordId};
use crate::sentence::{Language, Sentence};
use crate::simd::Instructions;
use crate::{Error, Result, memory};

/// In [`Pcfg::grammar`], the word that stands for all which the treebank lacks.
pub const UNKNOWN: &str = "<unk>";
/// What each fragment costs beyond its label's rarity, in nats, so that there are few.
const FRAGMENT_COST: f64 = 10.0;
/// For each tree that is asked for, so many may be looked at, since given tags make some alike.
const TRIES_PER_TREE: usize = 1000;

pub struct Pcfg {
    pub counts: Counts,
    binarized: Binarized,
    viterbi: OnceLock<Viterbi>,
    /// For the same rules, with a start symbol that derives any row of phrases and tags.
    fragments: OnceLock<Viterbi>,
    ranked: OnceLock<Arc<ForestGrammar>>,
    written: OnceLock<Arc<Grammar>>,
}

impl Pcfg {
    pub fn new(counts: Counts) -> Self {
        let totals = counts.totals();
        let logprob = |parent: u32, count: u32| (f64::from(count) / totals[parent as usize]).ln();
        let binary = counts.binary.iter().map(|&(symbols, count)| {
            let [parent, left, right] = symbols.map(SymbolId);
            Binary { parent, left, right, logprob: logprob(parent.0, count) }
        });
        let unary = counts.unary.iter().map(|&(symbols, count)| {
            let [parent, child] = symbols.map(SymbolId);
            Unary { parent, child, logprob: logprob(parent.0, count) }
        });
        let binarized = Binarized {
            labels: counts.symbols.iter().map(|symbol| symbol.shown().cloned()).collect(),
            start: SymbolId(counts.start),
            binary: binary.collect(),
            unary: unary.collect(),
            ..Binarized::default()
        };
        let (viterbi, fragments, ranked, written) = Default::default();
        Self { counts, binarized, viterbi, fragments, ranked, written }
    }

    /// The rules without the lexicon. Symbols are numbered as in [`Self::grammar`], and labelled
    /// as in parses.
    pub fn binarized(&self) -> &Binarized {
        &self.binarized
    }

    /// The model as a proper grammar in its annotated symbols. Its words are those of the
    /// treebank in their plain spelling, and [`UNKNOWN`].
    pub fn grammar(&self) -> Grammar {
        let Binarized { start, binary, unary, .. } = &self.binarized;
        let mut grammar = Grammar { start: *start, probabilistic: true, ..Grammar::default() };
        for symbol in &self.counts.symbols {
            let mut name = if symbol.name.is_empty() { "_".into() } else { symbol.name.clone() };
            while grammar.symbols.id(&name).is_some() {
                name.push('_');
            }
            grammar.symbols.add(&name);
        }
        let mut add = |parent, children, probability| {
            grammar.rules.push(Rule { parent, children, probability });
        };
        for rule in binary {
            add(rule.parent, [rule.left, rule.right].map(Item::Symbol).into(), rule.logprob.exp());
        }
        for rule in unary {
            add(rule.parent, vec![Item::Symbol(rule.child)], rule.logprob.exp());
        }
        let lexicon = &self.counts.lexicon;
        let known = lexicon.words().map(|word| {
            (word.as_str(), self.counts.leaves(&lexicon.token(word, false, None, false), false))
        });
        let mut unknown = UNKNOWN.to_owned();
        while lexicon.form(&unknown).is_some() {
            unknown.push('>');
        }
        for (word, leaves) in known.chain([(&unknown[..], self.counts.unknown_leaves().collect())])
        {
            let word = Item::Word(WordId(grammar.words.add(word)));
            leaves.into_iter().for_each(|(tag, share)| add(SymbolId(tag), vec![word], share));
        }
        // Shares are stored in single precision, so their sums are only nearly 1.
        let mut totals = vec![0.0; self.counts.symbols.len()];
        grammar.rules.iter().for_each(|rule| totals[rule.parent.index()] += rule.probability);
        grammar.rules.iter_mut().for_each(|rule| rule.probability /= totals[rule.parent.index()]);
        grammar.rules.sort_by_key(|rule| (rule.parent != *start, rule.parent));
        grammar
    }

    /// For each word, known or not, the symbols that derive it, with their log probabilities.
    pub fn leaves(&self, sentence: &Sentence) -> Vec<Vec<(SymbolId, f64)>> {
        self.leaves_within(sentence, false)
    }

    fn leaves_within(&self, sentence: &Sentence, wide: bool) -> Vec<Vec<(SymbolId, f64)>> {
        let tokens = self.counts.lexicon.tokens(sentence, wide);
        let leaves = tokens.iter().map(|token| {
            let leaves = self.counts.leaves(token, wide || token.tags.is_empty()).into_iter();
            leaves.map(|(symbol, probability)| (SymbolId(symbol), probability.ln())).collect()
        });
        leaves.collect()
    }

    /// The best tree, whether words needed unlikely tags for it, and its chart.
    fn best(&self, sentence: &Sentence) -> Result<Option<(Parse, bool, Option<Bounds<'_>>)>> {
        let viterbi = made_once(&self.viterbi, || Viterbi::new(&self.binarized))?;
        for wide in [false, true] {
            let leaves = self.leaves_within(sentence, wide);
            let best = viterbi.best(Instructions::chosen(), &sentence.words, &leaves)?;
            if let Some(Best { tree, logprob, bounds }) = best {
                let parse = Parse::new(with_given_tags(tree, sentence)?, logprob);
                return Ok(Some((parse, wide, bounds)));
            }
        }
        Ok(None)
    }

    fn with_fragments(&self) -> Binarized {
        let mut grammar = self.binarized.clone();
        let [top, row] = [0, 1].map(|more| SymbolId(grammar.labels.len() as u32 + more));
        grammar.labels.extend([grammar.labels[grammar.start.index()].clone(), None]);
        grammar.unary.push(Unary { parent: top, child: row, logprob: 0.0 });
        let totals = self.counts.totals();
        let all = totals.iter().sum::<f64>() + 1.0;
        for ((id, symbol), total) in (0..).map(SymbolId).zip(&self.counts.symbols).zip(totals) {
            if symbol.role != Role::Part && id != grammar.start {
                let logprob = ((total + 1.0) / all).ln() - FRAGMENT_COST;
                grammar.unary.push(Unary { parent: row, child: id, logprob });
                grammar.binary.push(Binary { parent: row, left: id, right: row, logprob });
            }
        }
        Binarized { start: top, ..grammar }
    }

    /// The likeliest row of phrases that covers the words, under one top.
    pub fn join_fragments(&self, sentence: &Sentence) -> Result<Parse> {
        let viterbi = made_once(&self.fragments, || Viterbi::new(&self.with_fragments()))?;
        let best = viterbi.parse(&sentence.words, &self.leaves_within(sentence, true))?;
        let (tree, logprob) = best.ok_or_else(|| Error::usage("a sentence must have a word"))?;
        Ok(Parse { fallback: true, ..Parse::new(with_given_tags(tree, sentence)?, logprob) })
    }
}

impl Parser for Pcfg {
    fn parse(&self, sentence: &Sentence) -> Result<Parse> {
        self.best(sentence)?.map_or_else(|| self.join_fragments(sentence), |best| Ok(best.0))
    }

    fn kbest(&self, sentence: &Sentence, k: usize) -> Result<Vec<Parse>> {
        best::listed(self, sentence, k)
    }

    /// Each tree has the log probability of its best derivation.
    fn each_best(&self, sentence: &Sentence, k: usize, take: Sink) -> Result<()> {
        let take = &mut |parse| memory::idle(|| take(parse));
        let Some((first, wide, bounds)) = self.best(sentence)? else {
            return take(self.join_fragments(sentence)?);
        };
        if k <= 1 {
            return take(first);
        }
        let leaves = self.leaves_within(sentence, wide);
        best::check_count(&self.binarized, &leaves, k)?;
        let ranked = made_once(&self.ranked, || ForestGrammar::new(&self.binarized))?;
        let ranking = Widening::new(ranked, bounds, &leaves);
        let parses = Parses::ranked(ranked.clone(), ranking, &sentence.words, true);
        // The first tree comes again, and renaming tags can make two others one.
        let (mut seen, highest, mut given) = (SeenTrees::default(), first.logprob, 1);
        seen.insert(&first.tree);
        take(first)?;
        for parse in parses.take(k.saturating_mul(TRIES_PER_TREE)) {
            let Parse { tree, logprob, .. } = parse?;
            let tree = with_given_tags(tree, sentence)?;
            if seen.insert(&tree) {
                given += 1;
                take(Parse::new(tree, logprob.min(highest)))?;
            }
            if given == k {
                break;
            }
        }
        Ok(())
    }

    fn grammatical(&self) -> Option<&dyn Grammatical> {
        Some(self)
    }

    fn language(&self, given: Option<&str>) -> Language {
        crate::lang::language_of_tag_set(&self.counts.lexicon.tags, given)
    }
}
