//! Tree search: the core of Tregex for phrase-structure trees, and of Semgrex for dependencies.

mod arcs;
mod cursor;
mod expression;
mod graph;
mod matcher;
mod phrases;
mod report;
mod search;
mod semgrex;
mod syntax;
mod tregex;

pub use crate::sentence::{Found, Match};
pub use expression::{Expression, check_answers};
pub use matcher::Wanted;
pub use search::{Output, Searching};

use self::matcher::{Graph, Program};
use self::syntax::Condition;
use crate::heads::HeadRules;
use crate::sentence::{DependencyTree, Ids, NodeId, Position, Tree};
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
            Compiled::Arcs(program) if !program.variables().is_empty() => Err(Error::usage(
                "a relation can be named with \"~\" only in the basic tree; leave out the name",
            )),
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

    /// Whether the name at this place stands for an arc. A match gives it the arc's dependent.
    pub fn names_arc(&self, name: usize) -> bool {
        matches!(&self.0, Compiled::Arcs(program) if program.arcs().contains(&name))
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

    /// The match that Tregex finds first, among these nodes.
    pub fn first_among(
        &self,
        tree: &Tree,
        among: Ids<NodeId>,
        heads: &HeadRules,
    ) -> Result<Option<Match>> {
        let Compiled::Phrases(program) = &self.0 else { return Ok(None) };
        Ok(program.find(&phrases::Phrases::new(tree, heads, true), among, Wanted::First)?.pop())
    }

    /// For each node, whether its label lets a match start there. There is an answer only if nothing
    /// outside a node's own subtree decides whether it matches.
    pub fn downward_starts(&self, tree: &Tree, heads: &HeadRules) -> Option<Vec<bool>> {
        let Compiled::Phrases(program) = &self.0 else { return None };
        let is_inside = |condition: &Condition<tregex::Tregex>| match condition {
            Condition::Described(description) => !description.root,
            Condition::Related(relation, _) => relation.stays_inside(),
            _ => true,
        };
        let first = program.opening().filter(|_| program.conditions().iter().all(is_inside))?;
        let graph = phrases::Phrases::new(tree, heads, true);
        Some(tree.nodes().map(|node| graph.fits(first, node)).collect())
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
