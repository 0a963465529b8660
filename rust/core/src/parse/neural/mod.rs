//! The neural parser: an encoder's span scores, decoded by CKY. `docs/neural.md` has the method.

mod arcs;
mod decode;
mod encoder;
mod forest;
mod scorer;

use serde::{Deserialize, Serialize};

pub use encoder::{Pieces, word_shape};
use scorer::PairScorer;

use super::{Parse, Parser};
use crate::learn::argmax;
use crate::sentence::Sentence;
use crate::store::Section;
use crate::{Result, Text};

/// All that training exports, besides the graph.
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

/// The encoder in ONNX: pieces in, vectors for each word out.
#[derive(Serialize, Deserialize)]
pub struct Graph(#[serde(with = "serde_bytes")] pub Vec<u8>);

impl Section for Graph {
    const NAME: &'static str = "neural.graph";
    const VERSION: u32 = 1;

    fn is_sound(&self) -> bool {
        !self.0.is_empty()
    }
}

pub struct Neural {
    heads: Heads,
    encoder: encoder::Encoder,
}

impl Neural {
    pub fn new(heads: Heads, graph: Graph) -> Result<Self> {
        Ok(Self { encoder: encoder::Encoder::new(&heads, graph)?, heads })
    }
}

impl Parser for Neural {
    fn parse(&self, sentence: &Sentence) -> Result<Parse> {
        Ok(self.kbest(sentence, 1)?.swap_remove(0))
    }

    fn kbest(&self, sentence: &Sentence, k: usize) -> Result<Vec<Parse>> {
        let vectors = self.encoder.encode(&sentence.words, &self.heads)?;
        let tag = |at: usize| {
            let mut scores = vectors.tag.row(at + 1).to_vec();
            crate::learn::softmax(&mut scores);
            let given = sentence.tags.as_ref().map(|tags| &tags[at]).filter(|tag| *tag != "_");
            given.map_or_else(
                || (&self.heads.tags[argmax(&scores)], scores[argmax(&scores)]),
                |tag| (tag, 1.0),
            )
        };
        let tags: Vec<_> = (0..sentence.words.len()).map(tag).collect();
        let chart = decode::Chart::new(&self.heads, &vectors.span)?;
        let mut parses = chart.kbest(&sentence.words, &tags, k)?;
        if !self.heads.relations.is_empty() {
            let scores = arcs::Scores::new(&self.heads, &vectors);
            for parse in &mut parses {
                parse.evidence = Some(scores.evidence(&parse.tree)?);
            }
        }
        Ok(parses)
    }
}
