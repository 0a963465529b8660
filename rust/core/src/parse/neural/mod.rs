//! The neural parser: one encoder with named outputs, and the decoder of its trees.
//!
//! CKY decodes the span scores together with a treebank's rules. The scores of arcs and morphology
//! are offered to `model`, which decodes them with the tree. `docs/explanation/neural.md` has the
//! method.

mod arcs;
mod chart;
mod classifiers;
mod encoder;
mod failure;
mod forest;
mod graph;
mod layers;
mod morphology;
mod mst;
mod network;
mod pieces;
mod rules;
mod scorer;
mod spans;

pub use arcs::ArcScores;
use chart::{Decoder, Tag};
pub use classifiers::Classifiers;
pub use encoder::Vectors;
pub use graph::Graph;
pub use layers::EncoderWeights;
pub use morphology::{Analysis, Morphology};
pub use mst::maximum_spanning_tree;
use network::Output;
pub use pieces::Pieces;
use rules::Automaton;
pub use rules::Rules;

use super::{Parse, Parser};
use crate::learn::softmax;
use crate::segment::Judge;
use crate::sentence::{Language, Sentence};
use crate::store::ModelFile;
use crate::{Result, lang};

/// How many tags of a word, and how far below its likeliest in nats, the rules may choose from.
const TAGS: usize = 3;
const TAG_BEAM: f32 = 4.0;
/// The weight of a tag's log probability. With less, the rules would favour the commoner tag.
const TAG_WEIGHT: f32 = 2.0;

/// So many words share the fetching of the encoder's weights, and their vectors stay in the cache.
const SHARED_WORDS: usize = 70;

pub struct Neural {
    pub classifiers: Classifiers,
    encoder: encoder::Encoder,
    decoder: Decoder,
}

/// A sentence's scores for its spans and tags, from which trees are decoded.
pub struct TreeScores<'a> {
    decoder: &'a Decoder,
    sentence: &'a Sentence,
    spans: spans::Spans<'a>,
    tags: Vec<Vec<Tag<'a>>>,
}

impl TreeScores<'_> {
    /// The `k` best trees, however unlikely the last ones are.
    pub fn kbest(&self, k: usize) -> Result<Vec<Parse>> {
        self.decoder.kbest(&self.spans, &self.sentence.words, &self.tags, k, true)
    }

    /// At most `k` of the best trees, as far as the chart of the best one holds them.
    pub fn nearest(&self, k: usize) -> Result<Vec<Parse>> {
        self.decoder.kbest(&self.spans, &self.sentence.words, &self.tags, k, false)
    }
}

impl Neural {
    /// A file without rules is decoded by its span scores alone.
    pub fn load(file: &ModelFile) -> Result<Self> {
        let classifiers: Classifiers = file.get()?;
        let rules = if file.has::<Rules>() { file.get()? } else { Rules::default() };
        let decoder = Decoder::new(Automaton::new(&rules), &classifiers.chains);
        Ok(Self { encoder: encoder::Encoder::new(&classifiers, file)?, decoder, classifiers })
    }

    pub fn knows_breaks(&self) -> bool {
        self.encoder.knows_breaks()
    }

    /// Each sentence's outputs, which are the same as if it came alone.
    pub fn encode(&self, sentences: &[&Sentence]) -> Result<Vec<Vectors>> {
        let words: Vec<_> = sentences.iter().map(|sentence| &sentence.words[..]).collect();
        self.encoder.encode(&words, &self.classifiers)
    }

    /// `k` is the most trees that will be asked of them.
    pub fn tree_scores<'a>(
        &'a self,
        sentence: &'a Sentence,
        vectors: &Vectors,
        k: usize,
    ) -> Result<TreeScores<'a>> {
        let tags = (0..sentence.words.len()).map(|at| self.tags(sentence, vectors, at)).collect();
        let ranks = k.saturating_add(chart::CHAINS);
        let spans = spans::Spans::new(&self.classifiers, sentence, &vectors[Output::Span], ranks)?;
        Ok(TreeScores { decoder: &self.decoder, sentence, spans, tags })
    }

    pub fn arc_scores<'a>(&'a self, vectors: &'a Vectors) -> ArcScores<'a> {
        ArcScores::new(&self.classifiers, vectors)
    }

    /// The tags that a word may get. A universal tag that it is given stands for several.
    fn tags<'a>(&'a self, sentence: &'a Sentence, vectors: &Vectors, at: usize) -> Vec<Tag<'a>> {
        let (names, given) = (&self.classifiers.tags, sentence.given_tag(at));
        let mut scores: Vec<_> = names.iter().zip(vectors[Output::Tag].row(at + 1)).collect();
        if let Some(name) = given {
            let is_universal = !names.contains(name);
            scores.retain(|(own, _)| is_universal && lang::tag_may_be(own, name));
            if scores.is_empty() {
                return vec![Tag { name, probability: 1.0, score: 0.0 }];
            }
        }
        let mut probabilities: Vec<_> = scores.iter().map(|(_, score)| **score).collect();
        let best = probabilities.iter().copied().fold(f32::MIN, f32::max);
        softmax(&mut probabilities);
        let mut tags: Vec<_> = (scores.into_iter().zip(probabilities))
            .map(|((name, score), probability)| Tag { name, probability, score: score - best })
            .filter(|tag| tag.score > -TAG_BEAM)
            .map(|tag| Tag { score: TAG_WEIGHT * tag.score, ..tag })
            .collect();
        tags.sort_by(|a, b| b.score.total_cmp(&a.score));
        tags.truncate(if self.decoder.has_rules() { TAGS } else { 1 });
        tags
    }
}

impl Judge for Neural {
    fn break_odds(&self, words: &[&str]) -> Option<Vec<f32>> {
        // An encoder that cannot be run says so when it comes to parse.
        let vectors = self.encoder.encode(&[words], &self.classifiers).ok()?.pop()?;
        (1..=words.len()).map(|at| vectors[Output::Break].row(at).first().copied()).collect()
    }
}

impl Parser for Neural {
    fn parse(&self, sentence: &Sentence) -> Result<Parse> {
        Ok(self.kbest(sentence, 1)?.swap_remove(0))
    }

    fn kbest(&self, sentence: &Sentence, k: usize) -> Result<Vec<Parse>> {
        self.tree_scores(sentence, &self.encode(&[sentence])?[0], k)?.kbest(k)
    }

    fn parse_each(&self, sentences: &[&Sentence]) -> Result<Vec<Parse>> {
        let best = |(sentence, vectors): (&&Sentence, Vectors)| {
            Ok(self.tree_scores(sentence, &vectors, 1)?.kbest(1)?.swap_remove(0))
        };
        sentences.iter().zip(self.encode(sentences)?).map(best).collect()
    }

    fn shared_words(&self) -> usize {
        SHARED_WORDS
    }

    fn takes_brackets(&self) -> bool {
        true
    }

    fn language(&self, given: Option<&str>) -> Language {
        lang::language_of_tag_set(&self.classifiers.tags, given)
    }
}
