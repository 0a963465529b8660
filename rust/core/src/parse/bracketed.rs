//! Exact parsing with a grammar, around phrases that are given.
//!
//! Each given phrase is written into the sentence as two more words, its brackets, and the grammar
//! gains a rule `X -> [X X ]` for each phrase symbol. Brackets can pair up in only one way, so the
//! new grammar's trees are exactly the old one's that have those phrases, with the same
//! probabilities, and the usual chart finds them.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Grammatical, Parse};
use crate::chart::forest::ForestGrammar;
use crate::chart::kbest::{Parses, SeenTrees};
use crate::chart::viterbi::near::Widening;
use crate::chart::viterbi::{Best, Viterbi};
use crate::error::Kind;
use crate::grammar::{Binarized, Binary, SymbolId};
use crate::sentence::{Bracket, Constraints, Edit, NodeId, Sentence, Tree};
use crate::simd::Instructions;
use crate::{Error, Result, Text};

/// The label of the brackets' own symbols, and their word. No grammar can have it.
const MARK: &str = "\0";
/// A bracket without a label can stand at each level of a chain, so one tree may come many times.
const TRIES_PER_TREE: usize = 100;

pub struct Bracketed {
    viterbi: Viterbi,
    ranked: Arc<ForestGrammar>,
    /// The symbol of each label's opening bracket, and that of the closing one.
    opening: FxHashMap<Text, SymbolId>,
    closing: SymbolId,
}

impl Bracketed {
    pub fn new(rules: &Binarized) -> Result<Self> {
        let mut grammar = rules.clone();
        let mut add = |label: Option<&str>| {
            grammar.labels.push(label.map(Text::from));
            SymbolId(grammar.labels.len() as u32 - 1)
        };
        let binary = rules.binary.iter().map(|rule| rule.parent);
        let mut phrases: Vec<_> =
            binary.chain(rules.unary.iter().map(|rule| rule.parent)).collect();
        phrases.sort_unstable();
        phrases.dedup();
        let (closing, mut opening, mut added) = (add(Some(MARK)), FxHashMap::default(), Vec::new());
        for parent in phrases {
            let Some(label) = &rules.labels[parent.index()] else { continue };
            let (left, right) =
                (*opening.entry(label.clone()).or_insert_with(|| add(Some(MARK))), add(None));
            added.push(Binary { parent, left, right, logprob: 0.0 });
            added.push(Binary { parent: right, left: parent, right: closing, logprob: 0.0 });
        }
        grammar.binary.extend(added);
        Ok(Self {
            viterbi: Viterbi::new(&grammar)?,
            ranked: ForestGrammar::new(&grammar)?,
            opening,
            closing,
        })
    }

    /// At least one and at most `k` trees that have the sentence's phrases, the best first.
    pub fn kbest(
        &self,
        grammar: &dyn Grammatical,
        sentence: &Sentence,
        k: usize,
    ) -> Result<Vec<Parse>> {
        let (brackets, words) = (&sentence.constraints.brackets, &sentence.words);
        let trees = |brackets: &[Bracket], k: usize| {
            let usual = self.trees(grammar, sentence, grammar.leaves(sentence)?, brackets, k)?;
            match grammar.all_leaves(sentence) {
                Some(leaves) if usual.is_empty() => {
                    self.trees(grammar, sentence, leaves, brackets, k)
                }
                _ => Ok(usual),
            }
        };
        let found = trees(brackets, k)?;
        if !found.is_empty() {
            return Ok(found);
        }
        for (at, bracket) in brackets.iter().enumerate() {
            if trees(std::slice::from_ref(bracket), 1)?.is_empty() {
                let cause =
                    format!("no parse: the grammar has no tree with {}", bracket.shown(words));
                return Err(Error::new(Kind::NoParse, cause));
            }
            for other in &brackets[..at] {
                if trees(&[other.clone(), bracket.clone()], 1)?.is_empty() {
                    return Err(Constraints::conflict(&other.shown(words), &bracket.shown(words)));
                }
            }
        }
        Err(Error::new(Kind::NoParse, "no parse: the grammar has no tree with all these phrases"))
    }

    fn trees(
        &self,
        grammar: &dyn Grammatical,
        sentence: &Sentence,
        own_leaves: Vec<Vec<(SymbolId, f64)>>,
        brackets: &[Bracket],
        k: usize,
    ) -> Result<Vec<Parse>> {
        let mut brackets: Vec<_> = brackets.iter().collect();
        brackets.sort_by_key(|bracket| (bracket.words.start, std::cmp::Reverse(bracket.words.end)));
        brackets.dedup();
        let (mut words, mut leaves) = (Vec::new(), Vec::new());
        for (at, (word, own)) in sentence.words.iter().zip(own_leaves).enumerate() {
            for Bracket { label, .. } in brackets.iter().filter(|own| own.words.start == at) {
                let fitting =
                    self.opening.iter().filter(|own| label.as_ref().is_none_or(|l| l == own.0));
                leaves.push(fitting.map(|(_, &symbol)| (symbol, 0.0)).collect::<Vec<_>>());
            }
            words.resize(leaves.len(), Text::from(MARK));
            words.push(word.clone());
            leaves.push(own);
            let ending = brackets.iter().filter(|own| own.words.end == at + 1);
            leaves.extend(ending.map(|_| vec![(self.closing, 0.0)]));
        }
        words.resize(leaves.len(), Text::from(MARK));
        let is_known = leaves.iter().all(|own| !own.is_empty());
        let best = is_known.then(|| self.viterbi.best(Instructions::chosen(), &words, &leaves));
        let Some(Best { tree, logprob, bounds }) = best.transpose()?.flatten() else {
            return Ok(Vec::new());
        };
        let finished = |tree: &Tree| grammar.finish(sentence, without_brackets(tree)?);
        let (mut found, mut seen) =
            (vec![Parse::new(finished(&tree)?, logprob)], SeenTrees::default());
        if k > 1 {
            seen.insert(&found[0].tree);
            let ranking = Widening::new(&self.ranked, bounds, &leaves);
            let parses = Parses::ranked(self.ranked.clone(), ranking, &words, true);
            for parse in parses.take(k.saturating_mul(TRIES_PER_TREE)) {
                let parse = parse?;
                let tree = finished(&parse.tree)?;
                if seen.insert(&tree) {
                    found.push(Parse::new(tree, parse.logprob.min(logprob)));
                }
                if found.len() == k {
                    break;
                }
            }
        }
        Ok(found)
    }
}

/// Removes the brackets, and the copy of its label that each given phrase has inside them.
fn without_brackets(tree: &Tree) -> Result<Tree> {
    let is_mark = |node: NodeId| !tree.is_leaf(node) && tree.text(node) == MARK;
    tree.edit(NodeId::TOP, |node| match tree.parent(node) {
        _ if is_mark(node) => Edit::Drop,
        Some(parent) if is_mark(tree.first_child(parent)) => Edit::Splice,
        _ => Edit::Keep,
    })
}
