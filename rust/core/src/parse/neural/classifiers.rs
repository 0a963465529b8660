//! All that a model file holds of its network besides the encoder: the tokenizer, the classes of
//! each output, and the scorers of spans and of relations.

use serde::{Deserialize, Serialize};

use super::encoder::MIN_WINDOW;
use super::morphology::Morphology;
use super::scorer::PairScorer;
use crate::Text;
use crate::store::{self, Section};

#[derive(Serialize, Deserialize)]
pub struct Classifiers {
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
    pub morphology: Morphology,
    /// How many of the best trees the arcs choose among.
    pub rerank: usize,
}

impl Section for Classifiers {
    const NAME: &'static str = "neural.heads";
    const VERSION: u32 = 2;

    fn is_sound(&self) -> bool {
        self.window >= MIN_WINDOW
            && !self.tags.is_empty()
            && !self.chains.is_empty()
            && self.spans.is_sound(1 + self.chains.len())
            && self.arcs.is_sound(self.relations.len().max(1))
            && self.arc_distances.len() % 2 == 1
            && self.morphology.is_sound()
            && (1..=1000).contains(&self.rerank)
    }

    /// Version 1 lacked the last two fields, and its arcs had no say in the tree.
    fn migrate(version: u32, bytes: &[u8]) -> Option<Self> {
        let added = postcard::to_stdvec(&(Morphology::default(), 1usize)).ok()?;
        store::decode(&[bytes, &added].concat()).filter(|_| version == 1)
    }
}
