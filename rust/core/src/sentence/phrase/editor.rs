//! The one way to change a tree's shape.
//!
//! An [`Editor`] is a mutable copy of a tree. Its nodes keep their ids and attributes whatever is
//! moved around them, and new nodes get further ids. Finishing gives a new [`Tree`], without the
//! phrases that were left with no leaves.

use std::ops::Range;

use smallvec::SmallVec;

use super::{Attributes, Builder, Extras, NodeId, Tree};
use crate::{Result, Text};

#[derive(Clone)]
struct Node {
    text: Text,
    parent: Option<NodeId>,
    children: SmallVec<[NodeId; 3]>,
    is_leaf: bool,
    /// A leaf's place in the sentence, unless the leaf is new.
    rank: Option<usize>,
    extras: Extras,
}

#[derive(Clone)]
pub struct Editor {
    nodes: Vec<Node>,
    top: NodeId,
}

impl Editor {
    pub fn new(tree: &Tree) -> Self {
        let mut editor =
            Self { nodes: Vec::with_capacity(tree.nodes.len() + 16), top: NodeId::TOP };
        editor.copy(tree, true);
        editor
    }

    /// Adds the tree's nodes, hanging from nothing. Gives its top.
    fn copy(&mut self, tree: &Tree, with_ranks: bool) -> NodeId {
        let first = self.next_id();
        self.nodes.extend(tree.nodes().map(|node| Node {
            text: tree.nodes[node].text.clone(),
            parent: tree.parent(node).map(|parent| first.later(parent.index())),
            children: tree.children(node).map(|child| first.later(child.index())).collect(),
            is_leaf: tree.is_leaf(node),
            rank: (with_ranks && tree.is_leaf(node)).then(|| tree.leaf_rank(node)),
            extras: tree.nodes[node].extras.clone(),
        }));
        first
    }

    pub fn top(&self) -> NodeId {
        self.top
    }

    /// The id that the next new node will get.
    pub fn next_id(&self) -> NodeId {
        NodeId::new(self.nodes.len())
    }

    /// How many nodes there have been.
    pub fn size(&self) -> usize {
        self.nodes.len()
    }

    pub fn text(&self, node: NodeId) -> &str {
        &self.nodes[node].text
    }

    pub fn is_leaf(&self, node: NodeId) -> bool {
        self.nodes[node].is_leaf
    }

    pub fn parent(&self, node: NodeId) -> Option<NodeId> {
        self.nodes[node].parent
    }

    pub fn children(&self, node: NodeId) -> &[NodeId] {
        &self.nodes[node].children
    }

    /// The node's parent, and its place among that one's children.
    pub fn place(&self, node: NodeId) -> Option<(NodeId, usize)> {
        let parent = self.parent(node)?;
        Some((parent, self.children(parent).iter().position(|&child| child == node)?))
    }

    /// The node and all below it, each before its children.
    pub fn descendants(&self, top: NodeId) -> Vec<NodeId> {
        let (mut found, mut pending) = (Vec::new(), vec![top]);
        while let Some(node) = pending.pop() {
            found.push(node);
            pending.extend(self.children(node).iter().rev());
        }
        found
    }

    /// Gives a phrase another label, or a leaf another word.
    pub fn rename(&mut self, node: NodeId, text: impl Into<Text>) {
        self.nodes[node].text = text.into();
    }

    pub fn attributes(&self, node: NodeId) -> Option<&Attributes> {
        self.nodes[node].extras.attributes.as_deref()
    }

    pub fn attributes_mut(&mut self, node: NodeId) -> &mut Attributes {
        self.nodes[node].extras.attributes.get_or_insert_default()
    }

    /// Adds a word or an empty phrase that hangs from nothing yet.
    pub fn loose(&mut self, text: Text, is_leaf: bool) -> NodeId {
        let node = self.next_id();
        let (children, extras) = Default::default();
        self.nodes.push(Node { text, parent: None, children, is_leaf, rank: None, extras });
        node
    }

    fn add(&mut self, parent: NodeId, at: usize, text: Text, is_leaf: bool) -> NodeId {
        let node = self.loose(text, is_leaf);
        self.move_to(node, parent, at);
        node
    }

    /// Adds a copy of the node and all below it, hanging from nothing. Its words are new ones.
    pub fn duplicate(&mut self, node: NodeId) -> NodeId {
        let (top, mut pending) = (self.next_id(), vec![(node, None)]);
        while let Some((original, parent)) = pending.pop() {
            let copy = self.loose(self.nodes[original].text.clone(), self.is_leaf(original));
            self.nodes[copy].extras = self.nodes[original].extras.clone();
            if let Some(parent) = parent {
                self.move_to(copy, parent, usize::MAX);
            }
            pending.extend(self.children(original).iter().rev().map(|&child| (child, Some(copy))));
        }
        top
    }

    /// Makes a leaf an empty phrase with its word as the label.
    pub fn make_phrase(&mut self, node: NodeId) {
        (self.nodes[node].is_leaf, self.nodes[node].rank) = (false, None);
    }

    /// Makes the node's words give up their places in the sentence. Like new ones, they then follow
    /// the leaf before them.
    pub fn unplace(&mut self, node: NodeId) {
        self.descendants(node).into_iter().for_each(|below| self.nodes[below].rank = None);
    }

    /// Adds an empty phrase as the parent's child number `at`.
    pub fn insert(&mut self, parent: NodeId, at: usize, label: impl Into<Text>) -> NodeId {
        self.add(parent, at, label.into(), false)
    }

    /// Adds a word as the parent's child number `at`. In the sentence it follows the leaf before it.
    pub fn insert_leaf(&mut self, parent: NodeId, at: usize, word: impl Into<Text>) -> NodeId {
        self.add(parent, at, word.into(), true)
    }

    /// Adds a copy of a tree as the parent's child number `at`.
    pub fn graft(&mut self, parent: NodeId, at: usize, tree: &Tree) -> NodeId {
        let top = self.copy(tree, false);
        self.move_to(top, parent, at);
        top
    }

    /// Puts a new phrase around some of the parent's children.
    pub fn wrap(&mut self, parent: NodeId, range: Range<usize>, label: impl Into<Text>) -> NodeId {
        let children: SmallVec<_> = self.nodes[parent].children.drain(range.clone()).collect();
        let phrase = self.insert(parent, range.start, label);
        children.iter().for_each(|&child: &NodeId| self.nodes[child].parent = Some(phrase));
        self.nodes[phrase].children = children;
        phrase
    }

    /// Puts the phrase's children in its place. The top stays.
    pub fn splice(&mut self, phrase: NodeId) {
        let Some((parent, at)) = self.place(phrase) else { return };
        self.remove(phrase);
        let children = std::mem::take(&mut self.nodes[phrase].children);
        children.iter().for_each(|&child| self.nodes[child].parent = Some(parent));
        self.nodes[parent].children.insert_from_slice(at, &children);
    }

    /// Takes the node out with all below it. It may be moved back in.
    pub fn remove(&mut self, node: NodeId) {
        if let Some((parent, at)) = self.place(node) {
            self.nodes[parent].children.remove(at);
            self.nodes[node].parent = None;
        }
    }

    /// Makes the node child number `at` of a parent that is not below it, counted once the node
    /// has left its old place. Past the last child, it is the last.
    pub fn move_to(&mut self, node: NodeId, parent: NodeId, at: usize) {
        self.remove(node);
        let children = &mut self.nodes[parent].children;
        children.insert(at.min(children.len()), node);
        self.nodes[node].parent = Some(parent);
    }

    /// Gives every node its parent at once, which is faster where most of them move. Children are
    /// then in no order, so finish in word order.
    pub fn reparent(&mut self, parents: &[Option<NodeId>]) {
        self.nodes.iter_mut().for_each(|node| node.children.clear());
        for (node, &parent) in NodeId::enumerate(parents) {
            self.nodes[node].parent = parent;
            if let Some(parent) = parent {
                self.nodes[parent].children.push(node);
            }
        }
    }

    /// Makes the node the whole tree.
    pub fn set_top(&mut self, node: NodeId) {
        self.remove(node);
        self.top = node;
    }

    /// The tree, with each phrase's children as they stand. The words keep their order in the
    /// sentence, so a phrase whose word was moved away may be discontinuous.
    pub fn finish(mut self) -> Result<Tree> {
        self.place_new_leaves();
        self.build()
    }

    /// [`Self::finish`], but a phrase with no children stays, as a leaf. Gives those leaves too.
    pub fn finish_keeping_empty(mut self) -> Result<(Tree, Vec<NodeId>)> {
        let mut emptied = Vec::new();
        for (id, node) in NodeId::enumerate(self.descendants(self.top)) {
            let node = &mut self.nodes[node];
            if !node.is_leaf && node.children.is_empty() {
                node.is_leaf = true;
                emptied.push(id);
            }
        }
        Ok((self.finish()?, emptied))
    }

    /// [`Self::finish`], with each phrase's children in the order of their first words.
    pub fn finish_in_word_order(mut self) -> Result<Tree> {
        self.place_new_leaves();
        let mut first = vec![usize::MAX; self.nodes.len()];
        for node in self.descendants(self.top).into_iter().rev() {
            let own = &mut self.nodes[node];
            own.children.sort_by_key(|&child| first[child]);
            let below = own.children.first().map(|&child| first[child]);
            first[node] = own.rank.or(below).unwrap_or(usize::MAX);
        }
        self.build()
    }

    /// The tree whose sentence is its leaves as they now stand, so that moving a phrase moves its
    /// words.
    pub fn finish_in_tree_order(mut self) -> Result<Tree> {
        self.nodes.iter_mut().for_each(|node| node.rank = None);
        self.build()
    }

    /// Numbers the leaves anew, each new one just after the leaf that stands before it.
    fn place_new_leaves(&mut self) {
        if self.nodes.iter().all(|node| node.is_leaf == node.rank.is_some()) {
            return;
        }
        let mut last = None;
        let leaves = self.descendants(self.top).into_iter().filter(|&node| self.is_leaf(node));
        let mut keyed: Vec<_> = leaves
            .map(|leaf| {
                last = self.nodes[leaf].rank.or(last);
                (last, leaf)
            })
            .collect();
        keyed.sort_by_key(|&(after, _)| after);
        for (rank, (_, leaf)) in keyed.into_iter().enumerate() {
            self.nodes[leaf].rank = Some(rank);
        }
    }

    fn build(mut self) -> Result<Tree> {
        let mut builder = Builder::with_capacity(self.nodes.len());
        // `None` closes a phrase.
        let mut pending = vec![Some(self.top)];
        while let Some(step) = pending.pop() {
            let Some(node) = step.map(|node| &mut self.nodes[node]) else {
                builder.close();
                continue;
            };
            let text = std::mem::take(&mut node.text);
            match (node.is_leaf, node.rank) {
                (true, Some(rank)) => builder.leaf_at(text, rank),
                (true, None) => builder.leaf(text),
                (false, _) => {
                    builder.open(text);
                    pending.push(None);
                    pending.extend(node.children.iter().rev().copied().map(Some));
                }
            }
            builder.set_extras(std::mem::take(&mut node.extras));
        }
        builder.finish()
    }
}
