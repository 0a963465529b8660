//! Tree search: the core of Tregex for phrase-structure trees, and of Semgrex for dependencies.

mod arcs;
mod cursor;
mod graph;
mod matcher;
mod phrases;
mod report;
mod search;
mod semgrex;
mod syntax;
mod tregex;

pub use crate::sentence::{Found, Match};
pub use cursor::regex;
pub use matcher::Wanted;
pub use search::{Output, Searching};

use self::matcher::Program;
use crate::heads::HeadRules;
use crate::sentence::{DependencyTree, NodeId, Position, Tree};
use crate::{Error, Result, Text};

enum Compiled {
    Phrases(Program<tregex::Tregex>),
    Arcs(Program<semgrex::Semgrex>),
    /// The same, over the enhanced graph.
    Graph(Program<semgrex::Semgrex>),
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

    /// A Semgrex pattern whose relations are those of the enhanced graph.
    pub fn enhanced(text: &str) -> Result<Self> {
        match Self::new(text)?.0 {
            Compiled::Arcs(program) => Ok(Self(Compiled::Graph(program))),
            other => Ok(Self(other)),
        }
    }

    pub fn is_for_dependencies(&self) -> bool {
        !matches!(self.0, Compiled::Phrases(_))
    }

    /// Whether the search must try names in turn, so that its cost has no polynomial bound.
    pub fn backtracks(&self, wanted: Wanted) -> bool {
        match &self.0 {
            Compiled::Phrases(program) => program.backtracks(wanted),
            Compiled::Arcs(program) | Compiled::Graph(program) => program.backtracks(wanted),
        }
    }

    pub fn names(&self) -> &[Text] {
        match &self.0 {
            Compiled::Phrases(program) => program.names(),
            Compiled::Arcs(program) | Compiled::Graph(program) => program.names(),
        }
    }

    pub fn variables(&self) -> &[Text] {
        match &self.0 {
            Compiled::Phrases(program) => program.variables(),
            Compiled::Arcs(program) | Compiled::Graph(program) => program.variables(),
        }
    }

    /// The nodes from `top` down that fit, in pre-order. Relations reach the whole tree.
    pub fn find(
        &self,
        tree: &Tree,
        top: NodeId,
        heads: &HeadRules,
        wanted: Wanted,
    ) -> Result<Vec<Match>> {
        match &self.0 {
            Compiled::Phrases(program) => program.find(
                &phrases::Phrases::new(tree, heads, wanted == Wanted::First),
                tree.descendants(top),
                wanted,
            ),
            Compiled::Arcs(_) | Compiled::Graph(_) => Err(Error::usage(
                "a pattern with braces searches dependencies, and this is a phrase-structure \
                 tree; convert the tree first, or write a pattern such as \"NP < PP\"",
            )),
        }
    }

    /// The words that fit, in order. An empty node is given as the word that it copies.
    pub fn find_words(&self, tree: &DependencyTree, wanted: Wanted) -> Result<Vec<Match>> {
        match &self.0 {
            Compiled::Arcs(program) => {
                program.find(&arcs::Arcs::new(tree), Position::all(tree.words().len()), wanted)
            }
            Compiled::Graph(program) if tree.has_graph() => {
                let graph = graph::Enhanced::new(tree);
                let word = |node: usize| {
                    let id = graph.nodes[node].0;
                    let at =
                        tree.spoken(id).unwrap_or(id.word).position().unwrap_or(Position::FIRST);
                    at.index().min(tree.words().len() - 1)
                };
                let mut matches = program.find(&graph, 0..graph.nodes.len(), wanted)?;
                for found in &mut matches {
                    found.node = word(found.node);
                    found.named.iter_mut().for_each(|named| named.1 = word(named.1));
                }
                Ok(matches)
            }
            Compiled::Graph(_) => {
                Err(Error::usage("this sentence has no enhanced graph to search"))
            }
            Compiled::Phrases(_) => Err(Error::usage(
                "a pattern without braces searches phrases, and this is a dependency tree; \
                 convert the tree first, or write a pattern such as \"{} >nsubj {}\"",
            )),
        }
    }
}
