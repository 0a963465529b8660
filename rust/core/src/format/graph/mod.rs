//! Treebanks that list a sentence's nodes and the labelled edges between them, so that phrases may
//! be discontinuous. Each reader fills a [`Graph`], which makes the tree.

mod alpino;
mod ancora;
mod export;
mod sinica;
mod tiger;

pub(super) use alpino::ALPINO;
pub(super) use ancora::ANCORA;
pub(super) use export::EXPORT;
pub(super) use sinica::SINICA;
pub(super) use tiger::TIGER_XML;

use std::borrow::Cow;

use super::brackets::tree_record;
use super::writer::flat_tree;
use crate::error::quoted;
use crate::sentence::{Attributes, Builder, NodeId, Record, SecondaryEdge, Tree};
use crate::{Error, Result, Text};

/// The phrase above a sentence whose parts have no other common parent.
const WRAPPER: &str = "VROOT";
/// What stands for no value.
const NONE: &str = "--";

fn value(text: &str) -> Option<Text> {
    (!text.is_empty() && text != NONE).then(|| text.into())
}

/// A phrase, or a word with its tag.
#[derive(Default)]
struct Node {
    label: Text,
    /// With its place in the sentence.
    word: Option<(Text, usize)>,
    parent: Option<usize>,
    /// Its secondary edges name their parents by their places in the graph.
    attributes: Attributes,
}

#[derive(Default)]
struct Graph {
    nodes: Vec<Node>,
}

impl Graph {
    fn add(&mut self, node: Node) -> usize {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    fn add_secondary(&mut self, child: usize, label: &str, parent: usize) {
        let edge = SecondaryEdge { label: label.into(), parent: parent as u32 };
        self.nodes[child].attributes.secondary.push(edge);
    }

    /// For each node its children in the order of their first words, and last the nodes at the top.
    fn children(&self) -> Result<Vec<Vec<usize>>> {
        let nodes = &self.nodes;
        let place = |at: usize| Some((nodes[at].word.as_ref()?.1, at));
        let mut words: Vec<_> = (0..nodes.len()).filter_map(place).collect();
        words.sort_unstable();
        let mut children = vec![Vec::new(); nodes.len() + 1];
        // The word from which each node was first reached.
        let mut reached = vec![usize::MAX; nodes.len() + 1];
        for (_, word) in words {
            let mut node = word;
            while node < nodes.len() && reached[node] == usize::MAX {
                reached[node] = word;
                let parent = nodes[node].parent.unwrap_or(nodes.len());
                let fault = match nodes.get(parent) {
                    Some(above) if above.word.is_some() => "a word; give it a phrase as its parent",
                    _ if reached[parent] == word => "a phrase inside it; correct its parent",
                    _ => "",
                };
                if !fault.is_empty() {
                    return Err(Error::format(format!(
                        "{} hangs from {fault}",
                        quoted(&nodes[node].label)
                    )));
                }
                children[parent].push(node);
                node = parent;
            }
        }
        Ok(children)
    }

    fn record(mut self) -> Result<Record> {
        let (children, top) = (self.children()?, self.nodes.len());
        if children[top].is_empty() {
            return Err(Error::format("this sentence has no words; it keeps its place"));
        }
        let has_words = |at: usize, node: &Node| node.word.is_some() || !children[at].is_empty();
        let empty = self.nodes.iter().enumerate().find(|(at, node)| !has_words(*at, node));
        let note = empty.map(|(_, node)| {
            format!("left out the phrase {}, which has no words", quoted(&node.label))
        });
        let start = match children[top][..] {
            [only] if self.nodes[only].word.is_none() => only,
            _ => self.add(Node { label: WRAPPER.into(), ..Node::default() }),
        };
        let (mut steps, mut pending) = (Vec::with_capacity(2 * top), vec![Some(start)]);
        // Nodes are named in the tree's order, so that a tree is the same from any format.
        let mut names = vec![None; top + 1];
        while let Some(step) = pending.pop() {
            steps.push(step);
            if let Some(node) = step {
                names[node] = Some(steps.len() as u32);
                pending.push(None);
                pending.extend(children[node].iter().rev().map(|&child| Some(child)));
            }
        }
        for at in 0..top {
            for edge in std::mem::take(&mut self.nodes[at].attributes.secondary) {
                let Some(parent) = names[edge.parent as usize] else { continue };
                self.nodes[edge.parent as usize].attributes.name = Some(parent);
                self.nodes[at].attributes.secondary.push(SecondaryEdge { parent, ..edge });
            }
            self.nodes[at].attributes.secondary.sort_by_key(|edge| edge.parent);
        }
        let mut builder = Builder::with_capacity(2 * top);
        for step in steps {
            let Some(node) = step else {
                builder.close();
                continue;
            };
            let Node { label, word, attributes, .. } = std::mem::take(&mut self.nodes[node]);
            builder.open(label);
            if attributes != Attributes::default() {
                builder.annotate(attributes);
            }
            if let Some((word, position)) = word {
                builder.leaf_at(word, position);
            }
        }
        let mut record = tree_record(builder.finish()?);
        record.meta.notes.extend(note);
        Ok(record)
    }
}

/// A tree as these formats list it: its words in order, then its phrases from the bottom up.
struct Listing<'a> {
    tree: Cow<'a, Tree>,
    /// Each leaf, after the node that stands for it: its tag if it has one.
    words: Vec<(NodeId, NodeId)>,
    phrases: Vec<NodeId>,
    /// A word's number is from 1, and a phrase's from 500 or after the last word's.
    numbers: Vec<usize>,
    /// As child, label and parent, in the order of the children.
    secondary: Vec<(NodeId, Text, NodeId)>,
}

impl<'a> Listing<'a> {
    fn of(record: &'a Record) -> Option<Self> {
        let tree = record
            .tree
            .as_deref()
            .map(Cow::Borrowed)
            .or_else(|| flat_tree(record).map(Cow::Owned))?;
        let own = |leaf: NodeId| (tree.preterminal(leaf).unwrap_or(leaf), leaf);
        let words: Vec<_> = tree.leaves().into_iter().map(own).collect();
        let phrase = |step| match step {
            crate::sentence::Step::Close(node) if !tree.is_preterminal(node) => Some(node),
            _ => None,
        };
        let phrases: Vec<_> = tree.walk(NodeId::TOP).filter_map(phrase).collect();
        let mut numbers = vec![0; tree.nodes().len()];
        (1..).zip(&words).for_each(|(number, &(node, _))| numbers[node] = number);
        (500.max(words.len() + 1)..)
            .zip(&phrases)
            .for_each(|(number, &node)| numbers[node] = number);
        let edges = tree.secondary_edges().into_iter();
        let secondary = edges.map(|(child, label, parent)| (child, label.into(), parent)).collect();
        Some(Self { tree, words, phrases, numbers, secondary })
    }

    fn label(&self, node: NodeId) -> &str {
        match self.tree.text(node) {
            "" if node == NodeId::TOP => WRAPPER,
            label if label.is_empty() || self.tree.is_leaf(node) => NONE,
            label => label,
        }
    }

    fn attribute(&self, node: NodeId, field: fn(&Attributes) -> &Option<Text>) -> Option<&str> {
        field(self.tree.attributes(node)?).as_deref()
    }

    fn secondary_of(&self, node: NodeId) -> impl Iterator<Item = (&str, usize)> {
        let from = self.secondary.partition_point(|edge| edge.0 < node);
        let own = self.secondary[from..].iter().take_while(move |edge| edge.0 == node);
        own.map(|(_, label, parent)| (&**label, self.numbers[*parent]))
    }
}
