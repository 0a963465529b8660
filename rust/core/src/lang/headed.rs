//! Phrases by rule for arcs in the scheme `heads`, whose relations are the labels of phrases.

use super::en::heads::content;
use crate::sentence::{ByHead, DependencyTree, Position, Tree, Word, WordNumber, label};
use crate::{Result, Text};

/// The label of a phrase that this word heads.
pub fn own_label(word: &Word) -> &'static str {
    match (&*word.upos, word.tag.get(..2).unwrap_or_default()) {
        ("VERB" | "AUX", _) | ("_", "VB" | "MD" | "TO") => "VP",
        ("ADJ", _) | ("_", "JJ") => "ADJP",
        ("ADV" | "PART", _) | ("_", "RB") => "ADVP",
        ("ADP", _) | ("_", "IN") => "PP",
        ("INTJ", _) | ("_", "UH") => "INTJ",
        ("PUNCT" | "X" | "CCONJ" | "SCONJ", _) => "X",
        _ => "NP",
    }
}

/// A word's layers from the inside out, each with its label and its dependents.
type Layers = Vec<(Text, Vec<Position>)>;

/// In the `heads` scheme a word's relation is the label of its highest phrase, or its tag.
fn labelled_layers(words: &[Word], at: Position, dependents: &[Position]) -> Layers {
    let own = &words[at];
    let is_verb = own_label(own) == "VP";
    let top = match own.head {
        WordNumber::ROOT if is_verb => "S",
        WordNumber::ROOT => own_label(own),
        _ => &own.relation,
    };
    if dependents.is_empty() && (top == own.tag || top == "dep") {
        return Layers::new();
    }
    // The layer under the top one takes a verb's complements, or a noun's premodifiers.
    let is_phrase = |&other: &Position| words[other].relation != words[other].tag;
    let (inner, outer): (Vec<_>, Vec<_>) = match top {
        "S" | "FRAG" | "RRC" if is_verb => {
            let last = dependents
                .iter()
                .copied()
                .rfind(|&other| !label::is_punctuation(&words[other].tag));
            dependents.iter().partition(|&&other| other > at && Some(other) <= last)
        }
        "NP" if dependents.iter().any(|other| *other > at && is_phrase(other)) => {
            dependents.iter().partition(|&&other| other < at)
        }
        _ => return vec![(top.into(), dependents.into())],
    };
    vec![(own_label(own).into(), inner), (top.into(), outer)]
}

/// `heads` replace the arcs' own. A phrase that may not be `discontinuous` is cut down to its head's side.
pub fn project(arcs: &DependencyTree, heads: &[WordNumber], discontinuous: bool) -> Result<Tree> {
    let words = arcs.words();
    let mut below = ByHead::new(words.len(), Vec::new());
    Position::enumerate(heads).for_each(|(at, &head)| below[head].push(at));
    let mut nodes: Vec<(Text, Option<usize>, Option<usize>)> =
        vec![(label::ROOT.into(), None, None)];
    let mut pending = vec![(below[WordNumber::ROOT][0], 0)];
    while let Some((at, mut parent)) = pending.pop() {
        for (name, dependents) in labelled_layers(words, at, &below[at.number()]).into_iter().rev()
        {
            nodes.push((name, Some(parent), None));
            parent = nodes.len() - 1;
            pending.extend(dependents.into_iter().map(|other| (other, parent)));
        }
        let word = &words[at];
        let tag = [&word.tag, &word.upos].into_iter().find(|tag| *tag != "_");
        nodes.push((tag.map_or("X".into(), Text::clone), Some(parent), None));
        nodes.push((word.form.clone(), Some(nodes.len() - 1), Some(at.index())));
    }
    let tree = Tree::from_parents(&nodes)?;
    if discontinuous || tree.is_continuous() {
        Ok(tree)
    } else {
        Ok(content().continuous(&tree)?.0)
    }
}
