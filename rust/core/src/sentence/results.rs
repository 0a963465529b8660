//! What parsers and searches find out about a sentence. A [`super::Record`] carries these from the
//! stage that makes them to the one that uses or writes them.

use serde::{Deserialize, Serialize};

use super::{Tree, WordNumber};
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
    pub evidence: Option<Evidence>,
}

impl Parse {
    pub fn new(tree: Tree, logprob: f64) -> Self {
        Self { tree, logprob, fallback: false, confidences: None, evidence: None }
    }
}

/// What a parser that saw the words themselves says about their arcs.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Evidence {
    /// For each word, its likely heads, the likeliest first.
    pub candidates: Vec<Vec<Candidate>>,
    /// Whether the arcs must agree with the tree. Otherwise a sure head may overrule it.
    pub follows_tree: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Candidate {
    pub head: WordNumber,
    pub probability: f32,
    /// The likeliest relations to that head, with their probabilities.
    pub relations: Vec<(Text, f32)>,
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
