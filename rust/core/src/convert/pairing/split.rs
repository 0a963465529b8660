//! A sentence's tree in the words of its arcs.
//!
//! `(P+D au) (NP (NC nord))` becomes `(P à) (NP (DET le) (NC nord))`, and `(ADV en_outre)` becomes
//! `(ADV+ (P en) (ADV outre))`, which is how the SPMRL treebanks mark a fixed expression.

use rustc_hash::FxHashMap;

use super::Link;
use crate::learn::Tally;
use crate::sentence::{DependencyTree, Editor, NodeId, Tree, Word, label};
use crate::spelling::folded;
use crate::{Result, Text};

/// What the trees make of the words that both layers have.
#[derive(Default)]
pub struct Usage {
    /// The tags of a word with a universal tag, and of any word with it.
    by_word: FxHashMap<(Text, Text), Tally>,
    by_upos: FxHashMap<Text, Tally>,
    /// How much more often than not a word with this relation is in one phrase with its head.
    beside_head: FxHashMap<Text, isize>,
}

/// The word's tag, or else the word.
fn unit_of(tree: &Tree, word: usize) -> NodeId {
    let leaf = tree.word_nodes()[word];
    tree.parent(leaf)
        .filter(|&tag| tree.is_preterminal(tag) && tree.parent(tag).is_some())
        .unwrap_or(leaf)
}

/// The tree's word that holds the head of one of the arcs' words.
fn leaf_of_head(word: &Word, links: &[Link]) -> Option<usize> {
    let head = word.head.position()?.index();
    Some(links[links.partition_point(|link| link.words.end <= head)].leaves.end - 1)
}

impl Usage {
    pub fn count(&mut self, tree: &Tree, arcs: &DependencyTree, links: &[Link]) {
        for link in links.iter().filter(|link| link.leaves.len() == 1 && link.words.len() == 1) {
            let (at, word) = (link.leaves.start, &arcs.words()[link.words.start]);
            if let Some(tag) = tree.tag(tree.word_nodes()[at]).map(label::category) {
                self.by_word.entry((folded(&word.form), word.upos.clone())).or_default().add(tag);
                self.by_upos.entry(word.upos.clone()).or_default().add(tag);
            }
            if let Some(head) = leaf_of_head(word, links) {
                let [own, other] = [at, head].map(|word| tree.parent(unit_of(tree, word)));
                *self.beside_head.entry(word.relation.clone()).or_default() +=
                    if own == other { 1 } else { -1 };
            }
        }
    }

    fn tag(&self, word: &Word) -> Option<&str> {
        let own = self.by_word.get(&(folded(&word.form), word.upos.clone()));
        own.or_else(|| self.by_upos.get(&word.upos).filter(|_| word.upos != "_"))?.commonest()
    }

    fn stays_beside_head(&self, word: &Word) -> bool {
        self.beside_head.get(&word.relation).is_some_and(|&balance| balance > 0)
    }
}

/// The phrase after the unit, if the word belongs in it as an article does in its noun's.
fn phrase_to_join(tree: &Tree, unit: NodeId, word: &Word, links: &[Link]) -> Option<NodeId> {
    let next = tree.children(tree.parent(unit)?).skip_while(|&child| child != unit).nth(1)?;
    let is_phrase = !tree.is_leaf(next) && !tree.is_preterminal(next);
    (is_phrase && tree.span(next).fenceposts().contains(&leaf_of_head(word, links)?))
        .then_some(next)
}

pub fn tree_of_words(
    tree: &Tree,
    arcs: &DependencyTree,
    links: &[Link],
    usage: &Usage,
) -> Result<Tree> {
    let mut editor = Editor::new(tree);
    for link in links {
        // Where the tree splits a word, its last part stands for it.
        let last = link.leaves.end - 1;
        (link.leaves.start..last).for_each(|word| editor.remove(unit_of(tree, word)));
        let (leaf, unit) = (tree.word_nodes()[last], unit_of(tree, last));
        let words = &arcs.words()[link.words.clone()];
        editor.rename(leaf, words[0].form.clone());
        let Some((parent, at)) = editor.place(unit).filter(|_| words.len() > 1) else { continue };
        let full = tree.tag(leaf).unwrap_or("_");
        let tag = label::category(full);
        for (place, word) in (at..).zip(words) {
            let own = usage.tag(word).unwrap_or(tag);
            if place > at {
                let above = editor.insert(parent, place, own);
                editor.insert_leaf(above, 0, word.form.clone());
            } else if unit != leaf {
                editor.rename(unit, own);
            }
        }
        let (mut end, word) = (at + words.len(), &words[words.len() - 1]);
        if let Some(next) =
            phrase_to_join(tree, unit, word, links).filter(|_| usage.stays_beside_head(word))
        {
            end -= 1;
            editor.move_to(editor.children(parent)[end], next, 0);
        }
        if end - at > 1 && tree.text(leaf).contains(['_', ' ']) {
            let category = tag.split('+').next().unwrap_or(tag);
            editor.wrap(parent, at..end, format!("{category}+{}", &full[tag.len()..]));
        }
    }
    editor.finish()
}
