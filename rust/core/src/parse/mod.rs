//! Parsers: each kind of model turns a sentence's words into its best trees.
//!
//! [`Parser`] is what they share, and [`load`] finds the one in a model file.
//! `docs/explanation/architecture.md` says which chart each kind uses.

pub mod annotation;
pub mod best;
pub mod bracketed;
pub mod coarse;
pub mod exact;
pub mod latent;
pub mod lexicalized;
pub mod lexicon;
pub mod neural;
pub mod pcfg;
pub mod treebank;

use std::sync::{Arc, OnceLock};

pub use self::best::{MOST_TREES, Sink};
use crate::grammar::{Binarized, Grammar, SymbolId};
pub use crate::sentence::Parse;
use crate::sentence::Tree;
use crate::sentence::{Language, Sentence};
use crate::store::{ModelFile, Section};
use crate::{Error, Result};

/// Immutable and shared between threads. A sentence's result depends on nothing but the sentence.
pub trait Parser: Send + Sync {
    /// The best tree.
    fn parse(&self, sentence: &Sentence) -> Result<Parse>;

    /// The best tree of each, or the first failure.
    fn parse_each(&self, sentences: &[&Sentence]) -> Result<Vec<Parse>> {
        sentences.iter().map(|sentence| self.parse(sentence)).collect()
    }

    /// Up to how many words in all it is faster to give sentences to `parse_each` together.
    fn shared_words(&self) -> usize {
        0
    }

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

    /// The same trees, handed over one by one. A parser that can find them so holds none.
    fn each_best(&self, sentence: &Sentence, k: usize, take: Sink) -> Result<()> {
        best::afford_list(sentence, k)?;
        self.kbest(sentence, k)?.into_iter().try_for_each(take)
    }

    /// Fails if `kbest` would refuse this `k` for every sentence.
    fn check_k(&self, _: usize) -> Result<()> {
        Ok(())
    }

    /// The factors of a tree's probability, each with its logarithm, if the model is no plain
    /// grammar and yet has them.
    fn factors(&self, _: &Tree) -> Option<Result<Vec<(String, f64)>>> {
        None
    }

    /// Whether its own chart meets the phrases that a sentence is given.
    fn takes_brackets(&self) -> bool {
        false
    }

    /// The language of its trees, as far as its own tags or words show it. A code that is `given`
    /// is taken as it is.
    fn language(&self, given: Option<&str>) -> Language;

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

    /// The same with the unlikely symbols too, if `leaves` leaves those out.
    fn all_leaves(&self, _: &Sentence) -> Option<Vec<Vec<(SymbolId, f64)>>> {
        None
    }

    /// The rules that build the tree, each with its log probability. That of a missing rule is -∞.
    fn derivation(&self, tree: &Tree) -> Result<Vec<(String, f64)>>;

    /// The tree that users get for a derivation's tree.
    fn finish(&self, _: &Sentence, tree: Tree) -> Result<Tree> {
        Ok(tree)
    }
}

/// The cell's value, which is made when it is first needed. A failure is not kept: it may be Ctrl-C.
pub(crate) fn made_once<T>(cell: &OnceLock<T>, make: impl FnOnce() -> Result<T>) -> Result<&T> {
    cell.get().map_or_else(|| make().map(|made| cell.get_or_init(|| made)), Ok)
}

/// `check_k` for a kind of model whose pruned search cannot promise the second best tree.
fn only_best(kind: &str, k: usize) -> Result<()> {
    if k <= 1 {
        return Ok(());
    }
    Err(Error::usage(format!(
        "a {kind} model gives only its best tree; for the {k} best use english-pcfg, or a model \
         of `kind=\"pcfg\"`"
    )))
}

/// A kind of trained parser: its name, the section that marks its files, and how it is loaded.
type Kind = (&'static str, &'static str, fn(&ModelFile) -> Result<Arc<dyn Parser>>);

const KINDS: [Kind; 4] = [
    ("pcfg", pcfg::Counts::NAME, |file| Ok(Arc::new(pcfg::Pcfg::new(file.get()?)))),
    ("lexicalized", lexicalized::Statistics::NAME, |file| {
        Ok(Arc::new(lexicalized::Lexicalized::new(file.get()?)?))
    }),
    ("latent", latent::Refinement::NAME, |file| Ok(Arc::new(latent::Latent::new(file.get()?)))),
    ("neural", neural::Classifiers::NAME, |file| Ok(Arc::new(neural::Neural::load(file)?))),
];

fn kind_in(file: &ModelFile) -> Result<&'static Kind> {
    let held = file.names();
    KINDS.iter().find(|(_, section, _)| held.contains(section)).ok_or_else(|| {
        Error::model(format!(
            "this model file holds no parser that this treebridge knows, only: {}; give one from \
             `treebridge train parser`, or upgrade treebridge",
            held.join(", ")
        ))
    })
}

/// The name of the kind of parser in a model file.
pub fn kind_of(file: &ModelFile) -> Result<&'static str> {
    Ok(kind_in(file)?.0)
}

/// The parser in a model file.
pub fn load(file: &ModelFile) -> Result<Arc<dyn Parser>> {
    kind_in(file)?.2(file)
}
