//! The sums behind the measures of syntactic complexity, for one sentence at a time.
//!
//! Patterns say what a clause or a T-unit is, so nothing here knows a language. Python adds the
//! sums up for each document, and divides.

use std::sync::Arc;

use crate::heads::HeadRules;
use crate::pipeline::Change;
use crate::query::{Pattern, Wanted};
use crate::sentence::{DependencyTree, Found, NodeId, Record, Tree, label};
use crate::{Error, Result};

/// Leaves these in [`Found::tallies`]: the words, the arcs, the arcs' lengths, the words' Yngve
/// depths, the height, and then each pattern's matches. Punctuation counts in none of the first five.
pub struct Measuring {
    /// Each with whether it searches the bare tree, and not the tree as it is.
    pub patterns: Vec<(Arc<Pattern>, bool)>,
    pub heads: Arc<HeadRules>,
}

fn is_word(tree: &Tree, leaf: NodeId) -> bool {
    !label::is_punctuation(tree.tag(leaf).unwrap_or(tree.text(leaf)))
}

/// The arcs between words and the sum of their lengths, which count only words (Liu 2008).
fn distances(tree: &Tree, arcs: &DependencyTree) -> (usize, usize) {
    let mut count = 0;
    let place = |&leaf: &NodeId| {
        count += usize::from(is_word(tree, leaf));
        is_word(tree, leaf).then_some(count)
    };
    let places: Vec<_> = tree.word_nodes().iter().map(place).collect();
    let lengths = arcs.words().iter().zip(&places).filter_map(|(word, &own)| {
        Some(own?.abs_diff((*places.get(word.head.position()?.index())?)?))
    });
    lengths.fold((0, 0), |(arcs, sum), length| (arcs + 1, sum + length))
}

/// The sum of the words' depths, where each node adds its sisters to the right (Yngve 1960), and the
/// steps from the top to the lowest word.
fn depths(tree: &Tree) -> (usize, usize) {
    // Going backward, a node's right sisters and all below it are done before it.
    let mut right = vec![0; tree.nodes().len()];
    let mut wordy_children = vec![0; tree.nodes().len()];
    for node in tree.nodes().rev() {
        let has_words = wordy_children[node] > 0 || (tree.is_leaf(node) && is_word(tree, node));
        if let Some(parent) = tree.parent(node) {
            right[node] = wordy_children[parent];
            wordy_children[parent] += usize::from(has_words);
        }
    }
    let (mut steps, mut sum, mut height) = (vec![0; right.len()], 0, 0);
    for node in tree.nodes() {
        let Some(parent) = tree.parent(node) else { continue };
        right[node] += right[parent];
        steps[node] = steps[parent] + 1;
        if tree.is_leaf(node) && is_word(tree, node) {
            (sum, height) = (sum + right[node], height.max(steps[node]));
        }
    }
    (sum, height)
}

impl Change for Measuring {
    fn change(&self, record: &mut Record) -> Result<()> {
        let (Some(tree), Some(arcs)) = (&record.tree, &record.dependencies) else {
            return Err(Error::usage("this sentence has no tree to measure; parse it first"));
        };
        let bare = tree.bare()?;
        let words = bare.word_nodes().iter().filter(|&&leaf| is_word(&bare, leaf)).count();
        let ((links, lengths), (yngve, height)) = (distances(&bare, arcs), depths(&bare));
        let mut tallies = vec![words, links, lengths, yngve, height];
        for (pattern, is_for_bare) in &self.patterns {
            let matches = if pattern.is_for_dependencies() {
                pattern.find_words(arcs, Wanted::Nodes)
            } else {
                let searched = if *is_for_bare { &bare } else { tree };
                pattern.find(searched, NodeId::TOP, &self.heads, Wanted::Nodes)
            };
            tallies.push(matches?.len());
        }
        // No tree is written, so no user needs to hear what was lifted in making one.
        record.meta.lifted = 0;
        record.found = Some(Found { tallies, ..Found::default() }.into());
        Ok(())
    }
}
