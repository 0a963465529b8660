//! Phrase-structure trees.
//!
//! A tree is a flat list of nodes in pre-order, so no operation on it recurses, however deep it
//! is. Leaves are nodes too. They are numbered, so a phrase may be discontinuous, and a phrase
//! may have words and phrases as children side by side.

use std::hash::{Hash, Hasher};
use std::ops::Range;
use std::sync::OnceLock;

use serde::{Deserialize, Serialize};

use super::label;
use crate::{Error, Result, Text};

/// A node's place in its tree's pre-order. The top is 0.
pub type NodeId = usize;

const NONE: u32 = u32::MAX;

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
struct Node {
    /// A phrase's label or a leaf's word.
    text: Text,
    parent: u32,
    /// One past the last descendant.
    end: u32,
    /// A leaf's place in the sentence, traces counted.
    position: u32,
}

/// What follows from the nodes, worked out when it is first needed.
#[derive(Clone, Debug)]
struct Layout {
    words: Vec<NodeId>,
    spans: Vec<(u32, u32)>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Tree {
    nodes: Vec<Node>,
    #[serde(skip)]
    layout: OnceLock<Layout>,
}

impl PartialEq for Tree {
    fn eq(&self, other: &Self) -> bool {
        self.nodes == other.nodes
    }
}

impl Eq for Tree {}

impl Hash for Tree {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.nodes.hash(state);
    }
}

/// One step of a walk through a tree, as its brackets are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    Open(NodeId),
    Leaf(NodeId),
    Close(NodeId),
}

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

    /// All nodes, leaves too, each before its children.
    pub fn nodes(&self) -> Range<NodeId> {
        0..self.nodes.len()
    }

    /// The node and all below it.
    pub fn descendants(&self, node: NodeId) -> Range<NodeId> {
        node..self.nodes[node].end as usize
    }

    /// A phrase's label or a leaf's word.
    pub fn text(&self, node: NodeId) -> &str {
        &self.nodes[node].text
    }

    pub fn parent(&self, node: NodeId) -> Option<NodeId> {
        (node != 0).then(|| self.nodes[node].parent as usize)
    }

    pub fn children(&self, node: NodeId) -> impl Iterator<Item = NodeId> + Clone + '_ {
        let end = self.nodes[node].end as usize;
        let within = move |child: NodeId| (child < end).then_some(child);
        std::iter::successors(within(node + 1), move |&child| {
            within(self.nodes[child].end as usize)
        })
    }

    pub fn is_leaf(&self, node: NodeId) -> bool {
        self.nodes[node].position != NONE
    }

    /// Whether the node's only child is a leaf.
    pub fn is_preterminal(&self, node: NodeId) -> bool {
        self.nodes[node].end as usize == node + 2
    }

    pub fn is_trace(&self, node: NodeId) -> bool {
        self.is_leaf(node) && self.text(self.nodes[node].parent as usize) == label::TRACE
    }

    /// A leaf's place in the sentence, traces counted.
    pub fn position(&self, leaf: NodeId) -> usize {
        self.nodes[leaf].position as usize
    }

    /// The label above a leaf that is an only child.
    pub fn tag(&self, leaf: NodeId) -> Option<&str> {
        self.parent(leaf).filter(|&parent| self.is_preterminal(parent)).map(|tag| self.text(tag))
    }

    /// The leaves in the order of the sentence, with traces.
    pub fn leaves(&self) -> Vec<NodeId> {
        let mut leaves: Vec<_> = self.nodes().filter(|&node| self.is_leaf(node)).collect();
        leaves.sort_by_key(|&leaf| self.nodes[leaf].position);
        leaves
    }

    /// The leaves in the order of the sentence, without traces.
    pub fn word_nodes(&self) -> &[NodeId] {
        &self.layout().words
    }

    pub fn words(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        self.word_nodes().iter().map(|&leaf| self.text(leaf))
    }

    /// From the node's first word to after its last. It is empty for a phrase of traces, and
    /// includes the gaps of a discontinuous one.
    pub fn span(&self, node: NodeId) -> Range<usize> {
        let (start, end) = self.layout().spans[node];
        start as usize..end as usize
    }

    fn layout(&self) -> &Layout {
        self.layout.get_or_init(|| {
            let mut spans = vec![(NONE, NONE); self.nodes.len()];
            let mut words = Vec::with_capacity(self.nodes.len() / 2);
            for leaf in self.leaves() {
                let start = words.len() as u32;
                if !self.is_trace(leaf) {
                    words.push(leaf);
                }
                spans[leaf] = (start, words.len() as u32);
            }
            for node in (1..self.nodes.len()).rev() {
                let (start, end) = spans[node];
                let above = &mut spans[self.nodes[node].parent as usize];
                if above.0 == above.1 {
                    *above = (start, end);
                } else if start < end {
                    *above = (above.0.min(start), above.1.max(end));
                }
            }
            Layout { words, spans }
        })
    }

    /// Whether plain brackets can hold the tree with its words in order.
    pub fn is_continuous(&self) -> bool {
        self.nodes.iter().map(|node| node.position).filter(|&at| at != NONE).is_sorted()
    }

    pub fn walk(&self, top: NodeId) -> impl Iterator<Item = Step> + '_ {
        let (mut next, end) = (top, self.nodes[top].end as usize);
        let mut open: Option<NodeId> = None;
        std::iter::from_fn(move || {
            if let Some(phrase) = open.filter(|&phrase| self.nodes[phrase].end as usize == next) {
                open = self.parent(phrase).filter(|_| phrase != top);
                return Some(Step::Close(phrase));
            }
            let node = Some(next).filter(|&node| node < end)?;
            next += 1;
            if self.is_leaf(node) {
                return Some(Step::Leaf(node));
            }
            open = Some(node);
            Some(Step::Open(node))
        })
    }

    /// A changed copy of the tree below `top`. Phrases that lose all their leaves go too.
    pub fn edit(&self, top: NodeId, mut edit: impl FnMut(NodeId) -> Edit) -> Result<Self> {
        let mut builder = Builder::with_capacity(self.descendants(top).len());
        let (mut opened, mut resume) = (Vec::new(), 0);
        for step in self.walk(top) {
            match step {
                Step::Open(node) | Step::Leaf(node) if node >= resume => {
                    let text = match edit(node) {
                        Edit::Keep => self.nodes[node].text.clone(),
                        Edit::Rename(text) => text,
                        Edit::Splice => continue,
                        Edit::Drop => {
                            resume = self.nodes[node].end as usize;
                            continue;
                        }
                    };
                    if self.is_leaf(node) {
                        builder.leaf_at(text, self.position(node));
                    } else {
                        builder.open(text);
                        opened.push(node);
                    }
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

    /// The tree without traces and the phrases that they leave empty, without function tags and
    /// indices, or without both.
    pub fn stripped(&self, traces: bool, function_tags: bool) -> Result<Self> {
        self.edit(0, |node| match self.is_leaf(node) {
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
        for step in self.walk(0) {
            match step {
                Step::Open(node) if kept(node) => builder.open(label::category(self.text(node))),
                Step::Close(node) if kept(node) => builder.close(),
                Step::Leaf(node) if !self.is_trace(node) => {
                    builder.leaf_at(self.text(node), self.position(node));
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
        let linked = |at| {
            let above = if at == node { Some(parent) } else { self.parent(at) };
            (self.text(at), above, self.is_leaf(at).then(|| self.position(at)))
        };
        Self::from_parents(&self.nodes().map(linked).collect::<Vec<_>>())
    }

    /// The tree in which each node has the given parent. Children follow their first leaves'
    /// order. A node is its label and parent; a leaf also has a position.
    pub fn from_parents(nodes: &[(&str, Option<usize>, Option<usize>)]) -> Result<Self> {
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
            match step.map(|node| (node, nodes[node])) {
                None => builder.close(),
                Some((_, (word, _, Some(position)))) => builder.leaf_at(word, position),
                Some((node, (label, ..))) => {
                    builder.open(label);
                    pending.push(None);
                    pending.extend(children[node].iter().rev().map(|&child| Some(child)));
                }
            }
        }
        builder.finish()
    }
}

/// Builds a tree as its brackets are read: `open`, `leaf`, `close`.
#[derive(Default)]
pub struct Builder {
    nodes: Vec<Node>,
    open: Vec<u32>,
    leaves: u32,
    /// Some leaf's position is not its count.
    renumber: bool,
}

impl Builder {
    pub fn with_capacity(nodes: usize) -> Self {
        Self { nodes: Vec::with_capacity(nodes), open: Vec::with_capacity(32), ..Self::default() }
    }

    #[inline]
    fn push(&mut self, text: Text, position: u32) {
        let parent = self.open.last().copied().unwrap_or(NONE);
        self.nodes.push(Node { text, parent, end: self.nodes.len() as u32 + 1, position });
    }

    #[inline]
    pub fn open(&mut self, label: impl Into<Text>) {
        self.push(label.into(), NONE);
        self.open.push(self.nodes.len() as u32 - 1);
    }

    /// Adds the next word of the sentence.
    #[inline]
    pub fn leaf(&mut self, word: impl Into<Text>) {
        self.leaf_at(word, self.leaves as usize);
    }

    /// Adds a word out of turn. Positions need only be in the right order.
    #[inline]
    pub fn leaf_at(&mut self, word: impl Into<Text>, position: usize) {
        self.renumber |= position != self.leaves as usize;
        self.push(word.into(), position.min(NONE as usize - 1) as u32);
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
        for step in tree.walk(0) {
            match step {
                Step::Open(node) => self.open(tree.text(node)),
                Step::Leaf(leaf) => self.leaf_at(tree.text(leaf), before + tree.position(leaf)),
                Step::Close(_) => self.close(),
            }
        }
    }

    /// Ends the innermost open phrase. One with no children is left out.
    #[inline]
    pub fn close(&mut self) {
        let Some(phrase) = self.open.pop() else { return };
        let end = self.nodes.len() as u32;
        if end == phrase + 1 {
            self.nodes.pop();
        } else {
            self.nodes[phrase as usize].end = end;
        }
    }

    /// How many phrases are open.
    pub fn depth(&self) -> usize {
        self.open.len()
    }

    /// The innermost open phrase's label, if it has no children yet.
    pub fn childless(&self) -> Option<&str> {
        let phrase = *self.open.last()? as usize;
        (phrase + 1 == self.nodes.len()).then(|| self.nodes[phrase].text.as_str())
    }

    pub fn finish(self) -> Result<Tree> {
        let Some(top) = self.nodes.first().filter(|_| self.leaves > 0) else {
            return Err(Error::format("this tree has no words"));
        };
        if !self.open.is_empty() || top.end as usize != self.nodes.len() || top.position != NONE {
            return Err(Error::format("a tree must have one phrase at its top"));
        }
        let mut tree = Tree { nodes: self.nodes, layout: OnceLock::new() };
        if self.renumber {
            for (position, leaf) in tree.leaves().into_iter().enumerate() {
                tree.nodes[leaf].position = position as u32;
            }
        }
        Ok(tree)
    }
}
