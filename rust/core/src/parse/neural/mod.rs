//! The neural parser: an encoder's span scores and a treebank's rules, decoded together by CKY.
//! `docs/explanation/neural.md` has the method.

mod arcs;
mod chart;
mod encoder;
mod failure;
mod forest;
mod graph;
mod layers;
mod network;
mod pieces;
mod rules;
mod scorer;
mod spans;

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use chart::{Decoder, Tag};
use encoder::Vectors;
pub use graph::Graph;
pub use layers::Layers;
pub use pieces::Pieces;
use rules::Automaton;
pub use rules::Rules;
use scorer::PairScorer;

use super::{Parse, Parser};
use crate::learn::{argmax, softmax};
use crate::segment::{Judge, Segmenter};
use crate::sentence::{Evidence, Language, Sentence};
use crate::store::{ModelFile, Section};
use crate::{Result, Text, lang};

/// All that training exports, besides the encoder.
#[derive(Serialize, Deserialize)]
pub struct Heads {
    /// Hugging Face's `tokenizer.json`.
    pub tokenizer: String,
    /// The pieces that start and end a sequence, and the one for what cannot be spelled.
    pub markers: [u32; 3],
    /// The most pieces that the encoder sees at once.
    pub window: usize,
    pub tags: Vec<Text>,
    /// The labels of a span, outermost first, joined by spaces.
    pub chains: Vec<Text>,
    /// Empty if the model learned no arcs.
    pub relations: Vec<Text>,
    /// The first output says whether a span is a phrase, the rest which chain it has.
    pub spans: PairScorer,
    pub arcs: PairScorer,
    /// A head's score for each distance from -n to n.
    pub arc_distances: Vec<f32>,
}

impl Section for Heads {
    const NAME: &'static str = "neural.heads";
    const VERSION: u32 = 1;

    fn is_sound(&self) -> bool {
        self.window >= encoder::MIN_WINDOW
            && !self.tags.is_empty()
            && !self.chains.is_empty()
            && self.spans.is_sound(1 + self.chains.len())
            && self.arcs.is_sound(self.relations.len().max(1))
            && self.arc_distances.len() % 2 == 1
    }
}

/// How many tags of a word, and how far below its likeliest in nats, the rules may choose from.
const TAGS: usize = 3;
const TAG_BEAM: f32 = 4.0;
/// The weight of a tag's log probability. With less, the rules would favour the commoner tag.
const TAG_WEIGHT: f32 = 2.0;

/// So many words share the fetching of the encoder's weights, and their vectors stay in the cache.
const SHARED_WORDS: usize = 70;

pub struct Neural {
    heads: Heads,
    encoder: encoder::Encoder,
    decoder: Decoder,
}

impl Neural {
    /// A file without rules is decoded by its span scores alone.
    pub fn load(file: &ModelFile) -> Result<Self> {
        let heads: Heads = file.get()?;
        let rules = if file.has::<Rules>() { file.get()? } else { Rules::default() };
        let decoder = Decoder::new(Automaton::new(&rules), &heads.chains);
        Ok(Self { encoder: encoder::Encoder::new(&heads, file)?, decoder, heads })
    }

    fn decode(&self, sentence: &Sentence, vectors: &Vectors, k: usize) -> Result<Vec<Parse>> {
        let tags = |at: usize| match sentence.tags.as_ref().map(|tags| &tags[at]) {
            Some(name) if name != "_" => vec![Tag { name, probability: 1.0, score: 0.0 }],
            _ => self.tags(vectors.tag.row(at + 1)),
        };
        let tags: Vec<_> = (0..sentence.words.len()).map(tags).collect();
        let spans = spans::Spans::new(
            &self.heads,
            &sentence.words,
            &vectors.span,
            k.saturating_add(chart::CHAINS),
        )?;
        let mut parses = self.decoder.kbest(&spans, &sentence.words, &tags, k)?;
        if !self.heads.relations.is_empty() {
            let evidence = arcs::Scores::new(&self.heads, vectors).evidence();
            for parse in &mut parses[1..] {
                parse.evidence = Some(Evidence { follows_tree: true, ..evidence.clone() });
            }
            parses[0].evidence = Some(evidence);
        }
        Ok(parses)
    }

    /// The tags that a word with these scores may get.
    fn tags(&self, scores: &[f32]) -> Vec<Tag<'_>> {
        let (best, mut probabilities) = (scores[argmax(scores)], scores.to_vec());
        softmax(&mut probabilities);
        let mut tags: Vec<_> = (self.heads.tags.iter().zip(scores).zip(probabilities))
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
        let rows = self.encoder.encode(words, &self.heads).ok()?.breaks?;
        Some((1..=words.len()).map(|at| rows.row(at)[0]).collect())
    }
}

impl Parser for Neural {
    fn segmenter(self: Arc<Self>) -> Arc<dyn Segmenter> {
        if self.encoder.knows_breaks() {
            lang::judged_segmenter(self)
        } else {
            lang::default_segmenter()
        }
    }

    fn parse(&self, sentence: &Sentence) -> Result<Parse> {
        Ok(self.kbest(sentence, 1)?.swap_remove(0))
    }

    fn kbest(&self, sentence: &Sentence, k: usize) -> Result<Vec<Parse>> {
        let vectors = self.encoder.encode(&sentence.words, &self.heads)?;
        self.decode(sentence, &vectors, k)
    }

    fn parse_each(&self, sentences: &[&Sentence]) -> Result<Vec<Parse>> {
        let words: Vec<_> = sentences.iter().map(|sentence| &sentence.words[..]).collect();
        let both = sentences.iter().zip(self.encoder.encode_each(&words, &self.heads)?);
        both.map(|(sentence, vectors)| Ok(self.decode(sentence, &vectors, 1)?.swap_remove(0)))
            .collect()
    }

    fn shared_words(&self) -> usize {
        SHARED_WORDS
    }

    fn evidence(&self, sentence: &Sentence) -> Result<Option<Evidence>> {
        let vectors = self.encoder.encode(&sentence.words, &self.heads)?;
        let knows_arcs = !self.heads.relations.is_empty();
        Ok(knows_arcs.then(|| arcs::Scores::new(&self.heads, &vectors).evidence()))
    }

    fn language(&self, given: Option<&str>) -> Language {
        lang::language_of_tag_set(&self.heads.tags, given)
    }
}
