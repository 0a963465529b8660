//! Parsers, and the file that holds a trained one.

pub mod file;

use crate::Result;
use crate::record::{Evidence, Sentence};
use crate::tree::Tree;

#[derive(Clone, Debug)]
pub struct Parse {
    pub tree: Tree,
    /// The natural logarithm of the tree's probability, as the parser defines that.
    pub logprob: f64,
    /// No whole tree was found, so fragments were joined.
    pub fallback: bool,
    /// For each node of the tree, how sure the parser is of it.
    pub confidences: Option<Vec<f32>>,
    pub evidence: Option<Evidence>,
}

impl Parse {
    pub fn new(tree: Tree, logprob: f64) -> Self {
        Self { tree, logprob, fallback: false, confidences: None, evidence: None }
    }
}

/// Immutable and shared between threads. A sentence's result depends on nothing but the sentence.
pub trait Parser: Send + Sync {
    /// The best tree. The sentence has at least one word.
    fn parse(&self, sentence: &Sentence) -> Result<Parse>;

    /// At least one and at most `k` different trees, the best first.
    fn kbest(&self, sentence: &Sentence, k: usize) -> Result<Vec<Parse>>;
}
