//! Making a tree: bracket by bracket, or from each node's parent.

use std::sync::OnceLock;

use super::{Attributes, Extras, NONE, Node, NodeId, Step, Tree};
use crate::{Error, Result, Text};

/// Builds a tree as its brackets are read: `open`, `leaf`, `close`.
#[derive(Default)]
pub struct Builder {
    nodes: Vec<Node>,
    open: Vec<NodeId>,
    leaves: u32,
    /// Some leaf's rank is not its count.
    renumber: bool,
}

impl Builder {
    pub fn with_capacity(nodes: usize) -> Self {
        Self { nodes: Vec::with_capacity(nodes), open: Vec::with_capacity(32), ..Self::default() }
    }

    #[inline]
    fn next_id(&self) -> NodeId {
        NodeId::new(self.nodes.len())
    }

    #[inline]
    fn push(&mut self, text: Text, rank: u32) -> NodeId {
        let (node, parent) = (self.next_id(), self.open.last().copied().unwrap_or(NodeId::MAX));
        self.nodes.push(Node { text, parent, end: node.later(1), rank, extras: Extras::default() });
        node
    }

    /// Gives the node that was just added these attributes.
    pub fn annotate(&mut self, attributes: Attributes) {
        self.set_extras(Extras { attributes: Some(Box::new(attributes)), confidence: None });
    }

    /// Gives the node that was just added the attributes and confidence of another tree's node.
    #[inline]
    pub fn inherit(&mut self, tree: &Tree, node: NodeId) {
        self.set_extras(tree.nodes[node].extras.clone());
    }

    #[inline]
    pub(super) fn set_extras(&mut self, extras: Extras) {
        if let Some(node) = self.nodes.last_mut() {
            node.extras = extras;
        }
    }

    #[inline]
    pub fn open(&mut self, label: impl Into<Text>) {
        let phrase = self.push(label.into(), NONE);
        self.open.push(phrase);
    }

    /// Adds the next word of the sentence.
    #[inline]
    pub fn leaf(&mut self, word: impl Into<Text>) {
        self.leaf_at(word, self.leaves as usize);
    }

    /// Adds a word out of turn. Ranks need only be in the right order.
    #[inline]
    pub fn leaf_at(&mut self, word: impl Into<Text>, rank: usize) {
        self.renumber |= rank != self.leaves as usize;
        self.push(word.into(), rank.min(NONE as usize - 1) as u32);
        self.leaves += 1;
    }

    pub fn tagged(&mut self, tag: impl Into<Text>, word: impl Into<Text>) {
        self.open(tag);
        self.leaf(word);
        self.close();
    }

    /// Adds a whole tree, whose words follow those so far.
    pub fn graft(&mut self, tree: &Tree) {
        let before = self.leaves as usize;
        for step in tree.walk(NodeId::TOP) {
            match step {
                Step::Open(node) => {
                    self.open(tree.text(node));
                    self.inherit(tree, node);
                }
                Step::Leaf(leaf) => self.leaf_at(tree.text(leaf), before + tree.leaf_rank(leaf)),
                Step::Close(_) => self.close(),
            }
        }
    }

    /// Ends the innermost open phrase. One with no children is left out.
    #[inline]
    pub fn close(&mut self) {
        let Some(phrase) = self.open.pop() else { return };
        let end = self.next_id();
        if end == phrase.later(1) {
            self.nodes.pop();
        } else {
            self.nodes[phrase].end = end;
        }
    }

    /// How many phrases are open.
    pub fn depth(&self) -> usize {
        self.open.len()
    }

    /// The innermost open phrase's label, if it has no children yet.
    pub fn childless(&self) -> Option<&str> {
        let phrase = *self.open.last()?;
        (phrase.later(1) == self.next_id()).then(|| self.nodes[phrase].text.as_str())
    }

    pub fn finish(self) -> Result<Tree> {
        let Some(top) = self.nodes.first().filter(|_| self.leaves > 0) else {
            return Err(Error::format("this tree has no words"));
        };
        if !self.open.is_empty() || top.end != self.next_id() || top.rank != NONE {
            return Err(Error::format("a tree must have one phrase at its top"));
        }
        let mut tree = Tree { nodes: self.nodes, layout: OnceLock::new() };
        if self.renumber {
            for (rank, leaf) in tree.leaves().into_iter().enumerate() {
                tree.nodes[leaf].rank = rank as u32;
            }
        }
        Ok(tree)
    }
}

impl Tree {
    /// One phrase over tagged words.
    pub fn flat<'a>(
        top: &str,
        tagged: impl IntoIterator<Item = (&'a str, &'a str)>,
    ) -> Result<Self> {
        let mut builder = Builder::default();
        builder.open(top);
        for (tag, word) in tagged {
            builder.tagged(tag, word);
        }
        builder.close();
        builder.finish()
    }

    /// The tree in which each node has the given parent. Children follow their first leaves'
    /// order. A node is its label and its parent's place in the list; a leaf also has a rank.
    pub fn from_parents(nodes: &[(impl AsRef<str>, Option<usize>, Option<usize>)]) -> Result<Self> {
        let mut leaves: Vec<_> =
            (0..nodes.len()).filter_map(|node| Some((nodes[node].2?, node))).collect();
        leaves.sort_unstable();
        // Each node is linked to its parent when its first leaf is reached.
        let mut children = vec![Vec::new(); nodes.len()];
        let mut linked = vec![false; nodes.len()];
        let mut pending = Vec::new();
        for &(_, mut node) in &leaves {
            while !std::mem::replace(&mut linked[node], true) {
                let Some(parent) = nodes[node].1 else {
                    pending.push(Some(node));
                    break;
                };
                children[parent].push(node);
                node = parent;
            }
        }
        let mut builder = Builder::with_capacity(nodes.len());
        while let Some(step) = pending.pop() {
            match step.map(|node| (node, &nodes[node])) {
                None => builder.close(),
                Some((_, (word, _, Some(rank)))) => builder.leaf_at(word.as_ref(), *rank),
                Some((node, (label, ..))) => {
                    builder.open(label.as_ref());
                    pending.push(None);
                    pending.extend(children[node].iter().rev().map(|&child| Some(child)));
                }
            }
        }
        builder.finish()
    }
}
