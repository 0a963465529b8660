//! What parsers and searches find out about a sentence. A [`super::Record`] carries these from the
//! stage that makes them to the one that uses or writes them.

use super::{Position, Tree, Word};
use crate::{Error, Text};

#[derive(Clone, Debug)]
pub struct Parse {
    pub tree: Tree,
    /// The natural logarithm of the tree's probability, as the parser defines that.
    pub logprob: f64,
    /// No whole tree was found, so fragments were joined.
    pub fallback: bool,
    /// For each node of the tree, how sure the parser is of it.
    pub confidences: Option<Vec<f32>>,
    /// In UD, if the parser has its own.
    pub arcs: Option<Arcs>,
}

impl Parse {
    pub fn new(tree: Tree, logprob: f64) -> Self {
        Self { tree, logprob, fallback: false, confidences: None, arcs: None }
    }
}

/// A tree's words with the arcs that a parser or a converter has given them.
#[derive(Clone, Debug)]
pub struct Arcs {
    pub words: Vec<Word>,
    /// How sure each arc is, if that is known.
    pub confidences: Option<Vec<f32>>,
    /// The words whose arcs do not simply follow the tree, each with the reason.
    pub exceptions: Vec<(Position, &'static str)>,
}

impl From<Vec<Word>> for Arcs {
    /// Words whose arcs were found by rule.
    fn from(words: Vec<Word>) -> Self {
        Self { words, confidences: None, exceptions: Vec::new() }
    }
}

/// A node that fits a pattern. Its nodes are the indices of [`super::NodeId`]s if the pattern is for
/// phrases, and of [`super::Position`]s if it is for dependencies.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Match {
    pub node: usize,
    /// Places in the pattern's names with their nodes, for one way that the pattern fits.
    pub named: Vec<(usize, usize)>,
    /// The same for its variables, with their values.
    pub values: Vec<(usize, Text)>,
}

/// What a search, an edit or a measurement found in one record.
#[derive(Clone, Debug, Default)]
pub struct Found {
    pub matches: Vec<Match>,
    /// A line for each match, if the output is lines.
    pub lines: String,
    /// The sentence's sums for the measures of complexity.
    pub tallies: Vec<usize>,
    /// A pattern is too costly to go on with, or an edit would never stop.
    pub stop: Option<Error>,
}
