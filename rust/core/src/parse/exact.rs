//! Exact parsing with a user's grammar, in the grammar's own symbols.

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

use super::{Grammatical, Parse, Parser, Sink, best, made_once};
use crate::chart::failure::why_no_parse;
use crate::chart::forest::ForestGrammar;
use crate::chart::kbest::Parses;
use crate::chart::table::Leaves;
use crate::chart::viterbi::near::Widening;
use crate::chart::viterbi::{Best, Bounds, Viterbi};
use crate::error::Kind;
use crate::grammar::{Binarized, Grammar, SymbolId, WordId};
use crate::sentence::{Builder, Edit, NodeId, Step, Tree};
use crate::sentence::{Language, Sentence};
use crate::simd::Instructions;
use crate::{Error, Result, Text, memory};

pub struct ExactParser {
    grammar: Arc<Grammar>,
    rules: Binarized,
    /// A grammar that is too large for this can still be asked for counts and sums.
    viterbi: Result<Viterbi>,
    /// Built when more than the best tree is first asked for.
    ranked: OnceLock<Arc<ForestGrammar>>,
    /// The words by their lower case, if case is ignored.
    folded: FxHashMap<Text, Vec<WordId>>,
    /// For each symbol, whether it may be given as a tag: it has a word, or no rules at all.
    is_tag: Vec<bool>,
}

impl ExactParser {
    pub fn new(grammar: Arc<Grammar>, ignore_case: bool) -> Self {
        let rules = Binarized::new(&grammar);
        let mut folded = FxHashMap::<_, Vec<_>>::default();
        for (id, word) in (0..).zip(grammar.words.all()).filter(|_| ignore_case) {
            folded.entry(word.to_lowercase()).or_default().push(WordId(id));
        }
        let mut is_tag = vec![true; rules.labels.len()];
        grammar.rules.iter().for_each(|rule| is_tag[rule.parent.index()] = false);
        rules.lexicon.iter().flatten().for_each(|(symbol, _)| is_tag[symbol.index()] = true);
        let viterbi = Viterbi::new(&rules);
        Self { grammar, rules, viterbi, ranked: OnceLock::new(), folded, is_tag }
    }

    /// If a symbol has the word in several spellings, the exact one counts, or else the first.
    fn symbols_over(&self, word: &Text) -> Vec<(SymbolId, f64)> {
        let exact = self.grammar.words.id(word);
        let mut found = exact.map_or_else(Vec::new, |id| self.rules.lexicon[id as usize].clone());
        if !self.folded.is_empty() {
            let spellings = self.folded.get(&word.to_lowercase()).into_iter().flatten();
            for &leaf in spellings.flat_map(|id| &self.rules.lexicon[id.index()]) {
                if found.iter().all(|known| known.0 != leaf.0) {
                    found.push(leaf);
                }
            }
        }
        found
    }

    fn tag_symbol(&self, tag: &str) -> Option<SymbolId> {
        self.grammar.symbols.id(tag).map(SymbolId).filter(|symbol| self.is_tag[symbol.index()])
    }

    /// A grammar with no lexicon, such as `NP -> DT NN` alone, has the tags as its words.
    fn tag_as_word<'a>(&self, sentence: &'a Sentence, at: usize) -> Option<&'a Text> {
        sentence
            .given_tag(at)
            .filter(|tag| self.tag_symbol(tag).is_none() && self.grammar.words.id(tag).is_some())
    }

    fn best(&self, sentence: &Sentence, leaves: &Leaves) -> Result<(Parse, Option<Bounds<'_>>)> {
        let known = leaves.iter().all(|leaf| !leaf.is_empty());
        let viterbi = self.viterbi.as_ref().map_err(Error::clone)?;
        let best = known.then(|| viterbi.best(Instructions::chosen(), &sentence.words, leaves));
        match best.transpose()?.flatten() {
            Some(Best { tree, logprob, bounds }) => {
                Ok((Parse::new(self.finish(sentence, tree)?, logprob), bounds))
            }
            None => Err(Error::new(
                Kind::NoParse,
                why_no_parse(&self.grammar, &self.rules, sentence, leaves)?,
            )),
        }
    }
}

impl Grammatical for ExactParser {
    fn grammar(&self) -> &Arc<Grammar> {
        &self.grammar
    }

    fn rules(&self) -> &Binarized {
        &self.rules
    }

    /// A given tag is believed: if the grammar lacks its rule for the word, that has probability 1.
    fn leaves(&self, sentence: &Sentence) -> Result<Vec<Vec<(SymbolId, f64)>>> {
        let leaf = |(at, word)| {
            let mut found = self.symbols_over(self.tag_as_word(sentence, at).unwrap_or(word));
            if let Some(tag) =
                sentence.given_tag(at).filter(|_| self.tag_as_word(sentence, at).is_none())
            {
                let tag = self.tag_symbol(tag);
                // A word that stands in a longer rule has no tag to disagree with.
                found.retain(|&(symbol, _)| {
                    Some(symbol) == tag || self.rules.labels[symbol.index()].is_none()
                });
                let missing = tag.filter(|&tag| found.iter().all(|leaf| leaf.0 != tag));
                found.extend(missing.map(|tag| (tag, 0.0)));
            }
            found
        };
        Ok(sentence.words.iter().enumerate().map(leaf).collect())
    }

    fn derivation(&self, tree: &Tree) -> Result<Vec<(String, f64)>> {
        let respell = |node| {
            let word = Text::from(tree.text(node));
            let spellings = self
                .folded
                .get(&word.to_lowercase())
                .filter(|_| tree.is_leaf(node) && !tree.is_trace(node));
            let tag = tree.tag(node).and_then(|tag| self.tag_symbol(tag));
            let fits = |id: &&WordId| {
                self.rules.lexicon[id.index()].iter().any(|leaf| match tree.tag(node) {
                    Some(_) => Some(leaf.0) == tag,
                    None => self.rules.labels[leaf.0.index()].is_none(),
                })
            };
            let names =
                spellings.into_iter().flatten().filter(fits).map(|&id| self.grammar.word_name(id));
            names
                .min_by_key(|&name| name != word)
                .map_or(Edit::Keep, |name| Edit::Rename(name.into()))
        };
        let uses = self.grammar.uses_in(&tree.edit(NodeId::TOP, respell)?)?;
        let probability =
            |rule: Option<usize>| rule.map_or(0.0, |at| self.grammar.rules[at].probability);
        Ok(uses.into_iter().map(|found| (found.text, probability(found.rule).ln())).collect())
    }

    fn finish(&self, sentence: &Sentence, tree: Tree) -> Result<Tree> {
        if sentence.tags.is_none() {
            return Ok(tree);
        }
        let mut builder = Builder::default();
        for step in tree.walk(NodeId::TOP) {
            match step {
                Step::Open(node) => builder.open(tree.text(node)),
                Step::Close(_) => builder.close(),
                Step::Leaf(node) => match self.tag_as_word(sentence, tree.span(node).start.index())
                {
                    Some(tag) if !tree.is_trace(node) => {
                        builder.tagged(tag.clone(), tree.text(node))
                    }
                    _ => builder.leaf(tree.text(node)),
                },
            }
        }
        builder.finish()
    }
}

impl Parser for ExactParser {
    fn parse(&self, sentence: &Sentence) -> Result<Parse> {
        Ok(self.best(sentence, &self.leaves(sentence)?)?.0)
    }

    fn takes_empty(&self) -> bool {
        true
    }

    fn is_literal(&self) -> bool {
        true
    }

    fn kbest(&self, sentence: &Sentence, k: usize) -> Result<Vec<Parse>> {
        best::listed(self, sentence, k)
    }

    fn each_best(&self, sentence: &Sentence, k: usize, take: Sink) -> Result<()> {
        let leaves = self.leaves(sentence)?;
        // Among equally good trees, the first must be the one that `parse` gives.
        let (first, bounds) = self.best(sentence, &leaves)?;
        let take = &mut |parse| memory::idle(|| take(parse));
        if k <= 1 {
            return take(first);
        }
        best::check_count(&self.rules, &leaves, k)?;
        let ranked = made_once(&self.ranked, || ForestGrammar::new(&self.rules))?;
        let ranking = Widening::new(ranked, bounds, &leaves);
        let parses = Parses::ranked(ranked.clone(), ranking, &sentence.words, false);
        take(first.clone())?;
        let mut given = 1;
        for parse in parses.take(k) {
            let Parse { tree, logprob, .. } = parse?;
            let tree = self.finish(sentence, tree)?;
            if tree != first.tree && given < k {
                given += 1;
                take(Parse::new(tree, logprob.min(first.logprob)))?;
            }
        }
        Ok(())
    }

    fn grammatical(&self) -> Option<&dyn Grammatical> {
        Some(self)
    }

    fn language(&self, given: Option<&str>) -> Language {
        crate::lang::language_of_grammar(self.grammar.words.all(), given)
    }
}
