//! What a user knows of a sentence's analysis before it is parsed.
//!
//! A parser takes these as hard constraints. They are checked against one another here, so that a
//! conflict is reported in the user's own terms and no chart has to explain it.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::{Sentence, Tree, WordNumber};
use crate::error::quoted;
use crate::{Error, Result, Text};

/// Words that must be a phrase.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Bracket {
    pub words: Range<usize>,
    pub label: Option<Text>,
}

/// An arc that the parse must have.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct GivenArc {
    pub head: WordNumber,
    pub dependent: WordNumber,
    pub relation: Option<Text>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Constraints {
    /// Of two over the same words, the outer comes first.
    pub brackets: Vec<Bracket>,
    pub arcs: Vec<GivenArc>,
}

impl Bracket {
    /// Whether each has words that the other lacks, and they share some.
    pub fn crosses(&self, other: &Range<usize>) -> bool {
        let crosses = |a: &Range<usize>, b: &Range<usize>| {
            a.start < b.start && b.start < a.end && a.end < b.end
        };
        crosses(&self.words, other) || crosses(other, &self.words)
    }

    pub fn is_in(&self, tree: &Tree) -> bool {
        tree.nodes().filter(|&node| !tree.is_leaf(node) && !tree.is_preterminal(node)).any(|node| {
            tree.span(node).fenceposts() == self.words
                && self.label.as_ref().is_none_or(|label| label == tree.text(node))
        })
    }

    pub fn shown(&self, words: &[Text]) -> String {
        let label = self.label.as_deref().unwrap_or_default();
        quoted(&format!("[{label} {}]", words[self.words.clone()].join(" ")))
    }
}

impl GivenArc {
    pub fn shown(&self, words: &[Text]) -> String {
        let word = |number: WordNumber| {
            format!("{}-{number}", number.position().map_or("ROOT", |at| &words[at]))
        };
        let relation = self.relation.as_deref().unwrap_or("arc");
        quoted(&format!("{relation}({}, {})", word(self.head), word(self.dependent)))
    }

    /// Whether the two cannot be in one tree, cycles aside.
    fn contradicts(&self, other: &Self) -> bool {
        if self.dependent != other.dependent {
            return self.head.is_root() && other.head.is_root();
        }
        let relations = self.relation.as_ref().zip(other.relation.as_ref());
        self.head != other.head || relations.is_some_and(|(one, other)| one != other)
    }
}

impl Constraints {
    pub fn is_empty(&self) -> bool {
        self.brackets.is_empty() && self.arcs.is_empty()
    }

    /// The error for two constraints, as they are shown, that exclude each other.
    pub fn conflict(one: &str, other: &str) -> Error {
        Error::usage(format!("no tree has both {one} and {other}; remove one of the two"))
    }
}

impl Sentence {
    /// Fails if a constraint is outside the sentence, or if two contradict each other.
    pub fn check_constraints(&self) -> Result<()> {
        let (Constraints { brackets, arcs }, words) = (&self.constraints, &self.words);
        let size = words.len();
        for (at, bracket) in brackets.iter().enumerate() {
            let Range { start, end } = bracket.words;
            if start >= end || end > size {
                return Err(Error::usage(format!(
                    "the span {start}:{end} is empty, or outside the {size} words; give a slice of them"
                )));
            } else if let Some(other) = brackets[..at].iter().find(|b| b.crosses(&bracket.words)) {
                return Err(Constraints::conflict(&other.shown(words), &bracket.shown(words)));
            }
        }
        for (at, arc) in arcs.iter().enumerate() {
            let GivenArc { head, dependent, .. } = *arc;
            if dependent.is_root() || head == dependent || head.max(dependent).get() > size {
                return Err(Error::usage(format!(
                    "there can be no arc from {head} to {dependent}; give two different words from \
                     1 to {size}, or the head 0 for the root"
                )));
            }
            let earlier = &arcs[..at];
            let above = |word: WordNumber| earlier.iter().find(|other| other.dependent == word);
            let mut ancestors = std::iter::successors(above(head), |other| above(other.head));
            let cycle = ancestors.find(|other| other.head == dependent);
            if let Some(other) = earlier.iter().find(|other| other.contradicts(arc)).or(cycle) {
                return Err(Constraints::conflict(&other.shown(words), &arc.shown(words)));
            }
        }
        Ok(())
    }
}
