//! Changed copies of a tree. [`Tree::edit`] is the short way, in one pass, for an edit that only
//! renames and removes. Any other goes through an [`Editor`].

use super::{Builder, Editor, NodeId, Step, Tree};
use crate::sentence::label;
use crate::{Error, Result, Text};

/// What [`Tree::edit`] does with a node.
pub enum Edit {
    Keep,
    /// Gives the phrase this label, or the leaf this word.
    Rename(Text),
    /// Puts the phrase's children in its place.
    Splice,
    /// Removes the node with all below it.
    Drop,
}

impl Tree {
    /// A changed copy of the tree below `top`. Phrases that lose all their leaves go too.
    pub fn edit(&self, top: NodeId, mut edit: impl FnMut(NodeId) -> Edit) -> Result<Self> {
        let mut builder = Builder::with_capacity(self.descendants(top).len());
        let (mut opened, mut resume) = (Vec::new(), top);
        for step in self.walk(top) {
            match step {
                Step::Open(node) | Step::Leaf(node) if node >= resume => {
                    let text = match edit(node) {
                        Edit::Keep => self.nodes[node].text.clone(),
                        Edit::Rename(text) => text,
                        Edit::Splice => continue,
                        Edit::Drop => {
                            resume = self.nodes[node].end;
                            continue;
                        }
                    };
                    if self.is_leaf(node) {
                        builder.leaf_at(text, self.leaf_rank(node));
                    } else {
                        builder.open(text);
                        opened.push(node);
                    }
                    builder.inherit(self, node);
                }
                Step::Close(node) if opened.pop_if(|last| *last == node).is_some() => {
                    builder.close();
                }
                _ => {}
            }
        }
        builder.finish()
    }

    /// The phrase as a tree of its own.
    pub fn subtree(&self, top: NodeId) -> Result<Self> {
        self.edit(top, |_| Edit::Keep)
    }

    /// The tree with another label or word at one node.
    pub fn relabeled(&self, node: NodeId, text: &str) -> Result<Self> {
        self.edit(NodeId::TOP, |at| if at == node { Edit::Rename(text.into()) } else { Edit::Keep })
    }

    /// The tree without traces and the phrases that they leave empty, without function tags and
    /// indices, or without both.
    pub fn stripped(&self, traces: bool, function_tags: bool) -> Result<Self> {
        self.edit(NodeId::TOP, |node| match self.is_leaf(node) {
            true if traces && self.is_trace(node) => Edit::Drop,
            false if function_tags => Edit::Rename(label::category(self.text(node)).into()),
            _ => Edit::Keep,
        })
    }

    /// The tree as parsers learn it: stripped, and with `ROOT` as its one wrapper.
    pub fn bare(&self) -> Result<Self> {
        let mut builder = Builder::with_capacity(self.nodes.len() + 1);
        builder.open(label::ROOT);
        let kept = |node| self.is_preterminal(node) || !label::is_frame(self.text(node));
        for step in self.walk(NodeId::TOP) {
            match step {
                Step::Open(node) if kept(node) => {
                    builder.open(label::category(self.text(node)));
                    builder.inherit(self, node);
                }
                Step::Close(node) if kept(node) => builder.close(),
                Step::Leaf(node) if !self.is_trace(node) => {
                    builder.leaf_at(self.text(node), self.leaf_rank(node));
                }
                _ => {}
            }
        }
        builder.close();
        builder.finish()
    }

    /// The tree with the node moved under another phrase. The words keep their order, so phrases
    /// may become discontinuous; one that is left with no words goes.
    pub fn reattached(&self, node: NodeId, parent: NodeId) -> Result<Self> {
        if self.descendants(node).contains(&parent) {
            return Err(Error::format(
                "a phrase cannot hang from itself or from a phrase inside it",
            ));
        } else if self.is_preterminal(parent) && self.parent(node) != Some(parent) {
            return Err(Error::format("a phrase cannot hang from a word's tag; choose a phrase"));
        }
        let mut editor = Editor::new(self);
        editor.move_to(node, parent, 0);
        editor.finish_in_word_order()
    }
}
