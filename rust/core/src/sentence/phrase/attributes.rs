//! What a node may have besides its label. It belongs to the node, so it survives any edit that
//! keeps the node.

use std::hash::{Hash, Hasher};

use serde::{Deserialize, Serialize};

use super::{NodeId, Tree};
use crate::Text;

/// What treebanks such as TIGER and Alpino say of a node. A word's are on its tag's node.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Attributes {
    /// The label of the edge from the node's parent, such as `SB` or `HD`.
    pub edge: Option<Text>,
    pub lemma: Option<Text>,
    pub features: Option<Text>,
    /// What secondary edges call this node. Unlike a [`NodeId`], it is the same after an edit.
    pub name: Option<u32>,
    pub secondary: Vec<SecondaryEdge>,
}

/// An edge to a further parent.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct SecondaryEdge {
    pub label: Text,
    /// That parent's [`Attributes::name`].
    pub parent: u32,
}

/// A parser's confidence is no part of the tree's value, so it is left out of comparisons.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Extras {
    pub attributes: Option<Box<Attributes>>,
    pub confidence: Option<f32>,
}

impl PartialEq for Extras {
    fn eq(&self, other: &Self) -> bool {
        self.attributes == other.attributes
    }
}

impl Eq for Extras {}

impl Hash for Extras {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.attributes.hash(state);
    }
}

impl Tree {
    pub fn attributes(&self, node: NodeId) -> Option<&Attributes> {
        self.nodes[node].extras.attributes.as_deref()
    }

    /// Every secondary edge whose parent is still in the tree, as its child, label and parent.
    pub fn secondary_edges(&self) -> Vec<(NodeId, &str, NodeId)> {
        let annotated = || self.nodes().filter_map(|node| Some((node, self.attributes(node)?)));
        let named: rustc_hash::FxHashMap<_, _> =
            annotated().filter_map(|(node, own)| Some((own.name?, node))).collect();
        let edges =
            annotated().flat_map(|(node, own)| own.secondary.iter().map(move |e| (node, e)));
        edges.filter_map(|(node, e)| Some((node, &*e.label, *named.get(&e.parent)?))).collect()
    }

    /// How sure the parser was of the node.
    pub fn confidence(&self, node: NodeId) -> Option<f32> {
        self.nodes[node].extras.confidence
    }

    /// The tree with a confidence for each node in turn.
    pub fn with_confidences(mut self, confidences: impl IntoIterator<Item = f32>) -> Self {
        for (node, confidence) in self.nodes.iter_mut().zip(confidences) {
            node.extras.confidence = Some(confidence);
        }
        self
    }
}
