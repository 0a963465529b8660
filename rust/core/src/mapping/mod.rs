//! Turns any treebank's trees into Universal Dependencies, by a file of rules that a linguist writes.
//!
//! `docs/reference/mappings.md` describes that file. `file` reads it into a [`Mapping`], whose rules
//! pick nodes out by a `selector`. A tree then goes through these steps, none of which knows a
//! language:
//!
//! 1. `words` splits and joins its words, and `phrases` puts moved phrases back.
//! 2. `attach` tags the words, and gives each phrase its head and each other child its relation.
//! 3. The mapping's rewrites change the arcs, by [`crate::edit::arcs`].
//! 4. `guidelines` and `punctuation` do what UD asks of every treebank.
//!
//! Each arc keeps its `Reason`. What no rule covers gets `dep`, and is counted for the user.

mod attach;
mod draft;
mod file;
mod guidelines;
mod phrases;
mod punctuation;
mod reason;
mod selector;
mod stage;
mod words;

pub use draft::Survey;
pub use file::extended;
pub use stage::{Mapper, Uncovered, Wanted};

use std::sync::Mutex;

use self::selector::{Kinds, LabelTest, Selector};
use crate::Text;
use crate::edit::arcs;
use crate::query::Expression;

/// Each bundled mapping's name and text. The first is what the others extend.
pub const BUNDLED: [(&str, &str); 5] = [
    ("universal", include_str!("bundled/universal.mapping")),
    ("ancora", include_str!("bundled/ancora.mapping")),
    ("alpino", include_str!("bundled/alpino.mapping")),
    ("tiger", include_str!("bundled/tiger.mapping")),
    ("icepahc", include_str!("bundled/icepahc.mapping")),
];

/// A place in [`Mapping::places`].
type Line = usize;

/// Does something to each node that any of its subjects fits.
struct Rule<Action> {
    subjects: Vec<Selector>,
    action: Action,
    line: Line,
}

/// What becomes of a word of the treebank.
enum Respelling {
    /// It is cut into tokens at each match.
    Split(Expression),
    /// It is one token of these words, if it matches.
    Into(Expression, Vec<Piece>),
    /// It becomes the end of the word before it, which gains these features. Both lose the mark.
    Join(Expression, Vec<Feature>),
    /// It makes one token with the word before it. Both lose the mark.
    Contract(Expression),
}

/// A word of a token. Its form may refer to groups, as `$1`.
struct Piece {
    form: Text,
    tag: Option<Text>,
    lemma: Option<Text>,
}

/// As it is written in CoNLL-U: `Number=Sing`.
type Feature = Text;

struct Tagging {
    upos: Option<&'static str>,
    lemma: Option<Text>,
    features: Vec<Feature>,
}

/// One choice of a phrase's head.
struct HeadChoice {
    child: Selector,
    is_from_end: bool,
}

/// How a child's word is joined to the phrase.
#[derive(Clone, Copy, PartialEq)]
enum Manner {
    /// It depends on the phrase's head.
    Plain,
    /// It becomes the head, and the relation is the old head's: a content word over a function word.
    Promoted,
    /// It depends on the next sister.
    Forward,
}

enum Outcome {
    Relation(Manner, Text),
    /// Another table decides.
    Table(usize),
}

/// The subjects of its rule are the children.
struct Linking {
    parents: Vec<Selector>,
    outcome: Outcome,
}

/// Immutable but for its caches, and shared between threads.
#[derive(Default)]
pub struct Mapping {
    /// The name of its own file.
    name: String,
    language: Option<Text>,
    /// Takes a label apart, where that is not `CATEGORY-FUNCTION`.
    labels: Option<Expression>,
    /// A tree with such a node is from this treebank.
    signs: Vec<Selector>,
    words: Vec<Rule<Respelling>>,
    moves: Vec<Selector>,
    tags: Vec<Rule<Tagging>>,
    features: Vec<Rule<Tagging>>,
    heads: Vec<Rule<Vec<HeadChoice>>>,
    /// The first table is `[relations]`.
    relations: Vec<Vec<Rule<Linking>>>,
    rewrites: Vec<(arcs::Rule, Line)>,
    /// What all the selectors ask of labels.
    label_tests: Vec<LabelTest>,
    /// Where each rule is written, as `file:line`.
    places: Vec<String>,
    /// What is known of the labels met so far. A thread borrows one for a batch.
    caches: Mutex<Vec<Kinds>>,
}
