//! Phrase-structure trees.
//!
//! A tree is a flat list of nodes in pre-order, so no operation on it recurses, however deep it
//! is. Leaves are nodes too. They are numbered, so a phrase may be discontinuous, and a phrase
//! may have words and phrases as children side by side.

mod attributes;
mod builder;
mod edit;
mod editor;

use std::hash::{Hash, Hasher};
use std::sync::OnceLock;

use serde::{Deserialize, Serialize};

use self::attributes::Extras;
pub use self::attributes::{Attributes, SecondaryEdge};
pub use self::builder::Builder;
pub use self::edit::Edit;
pub use self::editor::Editor;
use super::{Ids, NodeId, Position, Span, label};
use crate::Text;

/// A phrase's `rank`.
const NONE: u32 = u32::MAX;

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
struct Node {
    /// A phrase's label or a leaf's word.
    text: Text,
    /// The top's is [`NodeId::MAX`].
    parent: NodeId,
    /// One past the last descendant.
    end: NodeId,
    /// A leaf's place in the sentence, traces counted.
    rank: u32,
    extras: Extras,
}

/// What follows from the nodes, worked out when it is first needed.
#[derive(Clone, Debug)]
struct Layout {
    words: Vec<NodeId>,
    spans: Vec<Span>,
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

impl Tree {
    /// All nodes, leaves too, each before its children.
    pub fn nodes(&self) -> Ids<NodeId> {
        NodeId::all(self.nodes.len())
    }

    /// The node and all below it.
    pub fn descendants(&self, node: NodeId) -> Ids<NodeId> {
        Ids { start: node, end: self.nodes[node].end }
    }

    /// A phrase's label or a leaf's word.
    pub fn text(&self, node: NodeId) -> &str {
        &self.nodes[node].text
    }

    pub fn parent(&self, node: NodeId) -> Option<NodeId> {
        (node != NodeId::TOP).then(|| self.nodes[node].parent)
    }

    pub fn children(&self, node: NodeId) -> impl Iterator<Item = NodeId> + Clone + '_ {
        let end = self.nodes[node].end;
        let within = move |child: NodeId| (child < end).then_some(child);
        std::iter::successors(within(self.first_child(node)), move |&child| {
            within(self.nodes[child].end)
        })
    }

    /// Every phrase has one.
    pub fn first_child(&self, phrase: NodeId) -> NodeId {
        phrase.later(1)
    }

    /// The last leaf below the node in the order of the brackets, or the node itself if it is one.
    pub fn last_leaf(&self, node: NodeId) -> NodeId {
        self.descendants(node).next_back().unwrap_or(node)
    }

    pub fn is_leaf(&self, node: NodeId) -> bool {
        self.nodes[node].rank != NONE
    }

    /// Whether the node's only child is a leaf.
    pub fn is_preterminal(&self, node: NodeId) -> bool {
        self.nodes[node].end == node.later(2)
    }

    pub fn is_trace(&self, node: NodeId) -> bool {
        self.is_leaf(node) && self.text(self.nodes[node].parent) == label::TRACE
    }

    fn has_leaf_child(&self, node: NodeId) -> bool {
        self.children(node).any(|child| self.is_leaf(child))
    }

    /// A leaf's place in the sentence. Unlike a [`Position`], it counts traces.
    pub fn leaf_rank(&self, leaf: NodeId) -> usize {
        self.nodes[leaf].rank as usize
    }

    /// The node above a leaf that is an only child.
    pub fn preterminal(&self, leaf: NodeId) -> Option<NodeId> {
        self.parent(leaf).filter(|&parent| self.is_preterminal(parent))
    }

    /// That node's label.
    pub fn tag(&self, leaf: NodeId) -> Option<&str> {
        self.preterminal(leaf).map(|tag| self.text(tag))
    }

    pub fn word_under(&self, preterminal: NodeId) -> &str {
        self.text(self.first_child(preterminal))
    }

    /// The leaves in the order of the sentence, with traces.
    pub fn leaves(&self) -> Vec<NodeId> {
        let mut leaves = Vec::with_capacity(self.nodes.len() / 2 + 1);
        leaves.extend(self.nodes().filter(|&node| self.is_leaf(node)));
        leaves.sort_by_key(|&leaf| self.nodes[leaf].rank);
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
    pub fn span(&self, node: NodeId) -> Span {
        self.layout().spans[node].clone()
    }

    fn layout(&self) -> &Layout {
        self.layout.get_or_init(|| {
            let mut spans = vec![Position::MAX.until(Position::MAX); self.nodes.len()];
            let mut words = Vec::with_capacity(self.nodes.len() / 2);
            for leaf in self.leaves() {
                let start = Position::new(words.len());
                if !self.is_trace(leaf) {
                    words.push(leaf);
                }
                spans[leaf] = start.until(Position::new(words.len()));
            }
            for node in self.nodes().skip(1).rev() {
                let Span { start, end } = spans[node];
                let above = &mut spans[self.nodes[node].parent];
                if above.start == above.end {
                    *above = start.until(end);
                } else if start < end {
                    *above = above.start.min(start).until(above.end.max(end));
                }
            }
            Layout { words, spans }
        })
    }

    pub fn has_function_tags(&self) -> bool {
        let is_phrase = |node| !self.is_leaf(node) && !self.is_preterminal(node);
        self.nodes()
            .any(|node| is_phrase(node) && label::function_tags(self.text(node)).next().is_some())
    }

    pub fn has_traces(&self) -> bool {
        self.nodes().any(|node| self.text(node) == label::TRACE && self.has_leaf_child(node))
    }

    /// Whether plain brackets can hold the tree with its words in order.
    pub fn is_continuous(&self) -> bool {
        self.nodes.iter().map(|node| node.rank).filter(|&at| at != NONE).is_sorted()
    }

    pub fn walk(&self, top: NodeId) -> impl Iterator<Item = Step> + '_ {
        let mut rest = self.descendants(top);
        let mut open: Option<NodeId> = None;
        std::iter::from_fn(move || {
            if let Some(phrase) = open.filter(|&phrase| self.nodes[phrase].end == rest.start) {
                open = self.parent(phrase).filter(|_| phrase != top);
                return Some(Step::Close(phrase));
            }
            let node = rest.next()?;
            if self.is_leaf(node) {
                return Some(Step::Leaf(node));
            }
            open = Some(node);
            Some(Step::Open(node))
        })
    }
}
