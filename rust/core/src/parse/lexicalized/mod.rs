//! Collins's Model 1 (1997, 2003): every phrase has a head word, on which its children depend.

mod estimates;
mod events;
mod explain;
mod search;

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

use super::annotation::{Annotation, Mark};
use super::coarse::{Backbone, Coarse};
use super::lexicon::{Token, with_given_tags};
use super::treebank::{Role, Symbol};
use super::{Parse, Parser};
use crate::heads::HeadRules;
use crate::sentence::Tree;
use crate::sentence::{Language, Sentence};
use crate::store::Section;
use crate::{Result, interrupt};
use estimates::{Choice, Estimates};
use events::{Event, Head, UNSEEN, events};

/// The least posterior with which an edge survives the coarse pass.
const LEAST: f32 = 1e-4;

/// Stored models count events over these symbols.
fn annotation(heads: Arc<HeadRules>) -> Annotation {
    let marks = vec![Mark::Base, Mark::Gap];
    Annotation { horizontal: Some(0), toward_head: true, marks, ..Annotation::none(heads) }
}

/// The model as it is stored.
#[derive(Serialize, Deserialize)]
pub struct Statistics {
    backbone: Backbone,
    head_rules: String,
    /// With their counts. A given word is one of the lexicon's forms, a chosen one of its words.
    events: Vec<(Event<u32>, u32)>,
}

impl Section for Statistics {
    const NAME: &'static str = "lexicalized";
    const VERSION: u32 = 1;

    /// The numbers in events are only hashed, so any will do.
    fn is_sound(&self) -> bool {
        self.backbone.is_sound()
            && HeadRules::from_text(&self.head_rules).is_ok()
            && self.events.iter().all(|&(_, count)| count > 0)
    }
}

impl Statistics {
    pub fn new(trees: &[Tree], heads: Arc<HeadRules>) -> Result<Self> {
        let head_rules = heads.text().into();
        let treebank = annotation(heads).binarize(trees)?;
        let backbone = Backbone::new(&treebank)?;
        let (lexicon, mut counts) = (&backbone.pcfg.lexicon, BTreeMap::new());
        for tree in &treebank.trees {
            interrupt::check()?;
            let form = |at: usize| lexicon.form(&tree.words[at]).unwrap_or(UNSEEN);
            let word = |at: usize| lexicon.word(&tree.words[at]).unwrap_or(UNSEEN);
            for (_, event) in events(tree, &treebank.symbols, |symbol| symbol) {
                *counts.entry(event.with_words(form, word)).or_insert(0) += 1;
            }
        }
        Ok(Self { events: counts.into_iter().collect(), backbone, head_rules })
    }
}

pub struct Lexicalized {
    coarse: Coarse,
    annotation: Annotation,
    estimates: Estimates,
    ids: FxHashMap<Symbol, u32>,
    /// For each symbol: itself, or the phrase of which it is a part.
    phrases: Vec<u32>,
    /// For each symbol, whether it is a part that a right modifier follows.
    has_no_left: Vec<bool>,
    /// For each symbol that is a tag, its number in the lexicon.
    tags: Vec<Option<u32>>,
    /// The phrases and head children that were seen together.
    heads: FxHashSet<(u32, u32)>,
}

impl Lexicalized {
    pub fn new(Statistics { backbone, head_rules, events }: Statistics) -> Result<Self> {
        let coarse = Coarse::new(backbone);
        let symbols = coarse.symbols();
        let mut phrases: Vec<_> = (0..symbols.len() as u32).collect();
        let mut has_no_left = vec![false; symbols.len()];
        // A part is at most two rules below its phrase: the left side's, then the right side's.
        for rule in coarse.rules.iter().chain(&coarse.rules) {
            for child in rule.left.into_iter().chain([rule.right]) {
                let (child, phrase) = (child as usize, phrases[rule.parent as usize]);
                if symbols[child].role == Role::Part
                    && symbols[phrase as usize].role == Role::Phrase
                {
                    phrases[child] = phrase;
                    has_no_left[child] |= rule.left == Some(child as u32);
                }
            }
        }
        let heads = events.iter().filter_map(|(event, _)| match *event {
            Event::Child { parent, child, .. } => Some((parent, child)),
            _ => None,
        });
        let lexicon = &coarse.pcfg.counts.lexicon;
        Ok(Self {
            annotation: annotation(Arc::new(HeadRules::from_text(&head_rules)?)),
            estimates: Estimates::new(symbols, &events),
            ids: symbols.iter().cloned().zip(0..).collect(),
            tags: symbols.iter().map(|symbol| lexicon.tag(&symbol.label)).collect(),
            heads: heads.collect(),
            phrases,
            has_no_left,
            coarse,
        })
    }

    /// Whether `child` can be the head, or hold it, where `parent` joins it to `other`.
    fn can_head(&self, parent: u32, child: u32, other: u32, head_is_left: bool) -> bool {
        let is_part = |symbol: u32| self.coarse.symbols()[symbol as usize].role == Role::Part;
        !is_part(other)
            && (head_is_left || !self.has_no_left[parent as usize])
            && (is_part(child) || self.heads.contains(&(self.phrases[parent as usize], child)))
    }

    /// The lexicon's P(word | tag).
    fn word_probability(&self, head: Head, tokens: &[Token]) -> f32 {
        let tag = self.tags.get(head.tag as usize).copied().flatten();
        let found = tokens[head.word].tags.iter().find(|own| Some(own.0) == tag);
        found.map_or(1e-12, |own| own.1)
    }

    #[inline]
    fn factors(&self, event: Event, tokens: &[Token], factor: impl FnMut(Choice, f32)) {
        let word = match event {
            Event::Top { head } | Event::Modifier { chosen: Some((_, head)), .. } => {
                self.word_probability(head, tokens)
            }
            _ => 0.0,
        };
        let form = |at: usize| tokens[at].form.unwrap_or(UNSEEN);
        let event = event.with_words(form, |at| tokens[at].word.unwrap_or(UNSEEN));
        self.estimates.factors(&event, word, factor);
    }
}

impl Parser for Lexicalized {
    /// The log probability is that of the tree and its words, with the head rules' heads.
    fn parse(&self, sentence: &Sentence) -> Result<Parse> {
        let best = match self.coarse.forest(sentence, LEAST)? {
            Some((tokens, forest)) => search::BeamSearch::new(self, &tokens, &forest).best()?,
            None => None,
        };
        let Some(best) = best else { return self.coarse.pcfg.join_fragments(sentence) };
        let tree = best.tree(&self.coarse.rules, self.coarse.symbols(), &sentence.words)?;
        let logprob = self.logprob(&tree)?;
        Ok(Parse::new(with_given_tags(tree, sentence)?, logprob))
    }

    fn kbest(&self, sentence: &Sentence, k: usize) -> Result<Vec<Parse>> {
        self.check_k(k)?;
        Ok(vec![self.parse(sentence)?])
    }

    fn check_k(&self, k: usize) -> Result<()> {
        super::only_best("lexicalized", k)
    }

    fn factors(&self, tree: &Tree) -> Option<Result<Vec<(String, f64)>>> {
        Some(self.explain(tree))
    }

    fn language(&self, given: Option<&str>) -> Language {
        crate::lang::language_of_tag_set(&self.coarse.pcfg.counts.lexicon.tags, given)
    }
}
