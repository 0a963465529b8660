//! Tree search: the core of Tregex for phrase-structure trees, and of Semgrex for dependencies.

mod arcs;
mod cursor;
mod matcher;
mod phrases;
mod report;
mod search;
mod semgrex;
mod syntax;
mod tregex;

pub use crate::sentence::{Found, Match};
pub use search::{Output, Searching};

use self::matcher::Program;
use crate::heads::HeadRules;
use crate::sentence::{DependencyTree, NodeId, Tree};
use crate::{Error, Result, Text};

enum Compiled {
    Phrases(Program<tregex::Tregex>),
    Arcs(Program<semgrex::Semgrex>),
}

/// Immutable, and shared between threads.
pub struct Pattern(Compiled);

impl Pattern {
    /// A pattern whose first node is in braces is Semgrex, and any other is Tregex.
    pub fn new(text: &str) -> Result<Self> {
        let opens = |c: char| c.is_whitespace() || "(![".contains(c);
        Ok(Self(if text.trim_start_matches(opens).starts_with('{') {
            Compiled::Arcs(Program::new(syntax::read(text)?))
        } else {
            Compiled::Phrases(Program::new(syntax::read(text)?))
        }))
    }

    pub fn is_for_dependencies(&self) -> bool {
        matches!(self.0, Compiled::Arcs(_))
    }

    /// Whether the pattern refers back to a name, so that its cost has no polynomial bound.
    fn backtracks(&self) -> bool {
        match &self.0 {
            Compiled::Phrases(program) => program.backtracks(),
            Compiled::Arcs(program) => program.backtracks(),
        }
    }

    pub fn names(&self) -> &[Text] {
        match &self.0 {
            Compiled::Phrases(program) => program.names(),
            Compiled::Arcs(program) => program.names(),
        }
    }

    /// Each node from `top` down that fits, once, in pre-order. Relations reach the whole tree.
    pub fn find(&self, tree: &Tree, top: NodeId, heads: &HeadRules) -> Result<Vec<Match>> {
        match &self.0 {
            Compiled::Phrases(program) => {
                program.find(&phrases::Phrases::new(tree, heads), tree.descendants(top))
            }
            Compiled::Arcs(_) => Err(Error::usage(
                "a pattern with braces searches dependencies, and this is a phrase-structure \
                 tree; convert the tree first, or write a pattern such as \"NP < PP\"",
            )),
        }
    }

    /// Each word that fits, once, in order.
    pub fn find_words(&self, tree: &DependencyTree) -> Result<Vec<Match>> {
        match &self.0 {
            Compiled::Arcs(program) => program.find(&arcs::Arcs::new(tree), 0..tree.words().len()),
            Compiled::Phrases(_) => Err(Error::usage(
                "a pattern without braces searches phrases, and this is a dependency tree; \
                 convert the tree first, or write a pattern such as \"{} >nsubj {}\"",
            )),
        }
    }
}
