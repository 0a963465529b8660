//! Parsers, and the file that holds a trained one.

pub mod annotation;
pub mod coarse;
pub mod exact;
pub mod file;
pub mod latent;
pub mod lexicalized;
pub mod lexicon;
pub mod neural;
pub mod pcfg;
pub mod treebank;

use std::sync::Arc;

use crate::grammar::{Binarized, Grammar, SymbolId};
use crate::record::{Evidence, Sentence};
use crate::tree::Tree;
use crate::{Error, Result};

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
    /// The best tree.
    fn parse(&self, sentence: &Sentence) -> Result<Parse>;

    /// Whether a sentence may have no words, as it may for a grammar with empty rules.
    fn takes_empty(&self) -> bool {
        false
    }

    /// Whether `-LRB-` and `(` are different words, as they are for a user's grammar.
    fn is_literal(&self) -> bool {
        false
    }

    /// At least one and at most `k` different trees, the best first.
    fn kbest(&self, sentence: &Sentence, k: usize) -> Result<Vec<Parse>>;

    /// Fails if `kbest` would refuse this `k` for every sentence.
    fn check_k(&self, _: usize) -> Result<()> {
        Ok(())
    }

    /// The factors of a tree's probability, each with its logarithm, if the model is no plain
    /// grammar and yet has them.
    fn factors(&self, _: &Tree) -> Option<Result<Vec<(String, f64)>>> {
        None
    }

    /// The grammar behind the parser, if it is a plain CFG or PCFG.
    fn grammatical(&self) -> Option<&dyn Grammatical> {
        None
    }
}

/// What the grammar workbench needs of a parser.
pub trait Grammatical {
    fn grammar(&self) -> &Arc<Grammar>;

    /// The grammar's rules, with the same ids for its symbols, and the labels that trees get.
    fn rules(&self) -> &Binarized;

    /// For each word, the symbols that derive it in one step, with their log probabilities.
    fn leaves(&self, sentence: &Sentence) -> Result<Vec<Vec<(SymbolId, f64)>>>;

    /// The rules that build the tree, each with its log probability. That of a missing rule is -∞.
    fn derivation(&self, tree: &Tree) -> Result<Vec<(String, f64)>>;

    /// The tree that users get for a derivation's tree.
    fn finish(&self, _: &Sentence, tree: Tree) -> Result<Tree> {
        Ok(tree)
    }
}

/// `check_k` for a kind of model whose pruned search cannot promise the second best tree.
fn only_best(kind: &str, k: usize) -> Result<()> {
    if k <= 1 {
        return Ok(());
    }
    Err(Error::usage(format!(
        "a {kind} model gives only its best tree; for the {k} best use english-pcfg, or a model \
         of --kind pcfg"
    )))
}

/// The parser in a model file.
pub fn load(file: &file::ModelFile) -> Result<Arc<dyn Parser>> {
    if file.has::<pcfg::Counts>() {
        return Ok(Arc::new(pcfg::Pcfg::new(file.get()?)));
    }
    if file.has::<lexicalized::Statistics>() {
        return Ok(Arc::new(lexicalized::Lexicalized::new(file.get()?)?));
    }
    if file.has::<latent::Refinement>() {
        return Ok(Arc::new(latent::Latent::new(file.get()?)));
    }
    if file.has::<neural::Heads>() {
        return Ok(Arc::new(neural::Neural::new(file.get()?, file.get()?)?));
    }
    let held = file.names().join(", ");
    Err(Error::model(format!(
        "this model file holds no parser that this treebridge knows, only: {held}; give one from \
         `treebridge train parser`, or upgrade treebridge"
    )))
}
