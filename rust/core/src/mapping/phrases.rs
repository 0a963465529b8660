//! A tree while a mapping works on it. Its nodes can be moved, and each learns its head word.

use std::ops::Range;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Mapping;
use super::reason::Reason;
use super::selector::{Kind, Kinds};
use crate::Text;
use crate::sentence::{NodeId, Tree, Word, label};

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Role {
    #[default]
    Plain,
    /// A word of the treebank that has become a phrase of several words.
    Split,
    /// One of those.
    Piece,
}

/// A phrase, or a word with its tag.
#[derive(Default)]
pub struct Node<'a> {
    /// A place in [`Kinds::all`].
    pub kind: usize,
    /// The tree's node that it stands for, or is a piece of.
    pub source: NodeId,
    pub parent: Option<usize>,
    /// Its place among that one's children.
    pub place: usize,
    pub children: SmallVec<[usize; 4]>,
    pub role: Role,
    /// Whether no word is below it.
    pub is_empty: bool,
    /// The text of the empty element that it is, or that is all that it holds.
    pub trace: Option<&'a str>,
    /// A word's own place in the sentence, or that of a phrase's head word once it is known.
    pub head: Option<usize>,
    pub head_child: Option<usize>,
}

/// What rules may ask of a word besides its columns.
#[derive(Default)]
pub struct State {
    pub node: usize,
    /// Its place in [`Phrases::tokens`].
    pub token: usize,
    pub folded: Text,
    pub folded_lemma: Text,
    /// Its items in [`Phrases::morphs`].
    pub morph: Range<usize>,
    /// Its universal tag's bit.
    pub upos: u32,
    pub dependents: SmallVec<[usize; 4]>,
}

pub struct Token {
    pub form: Text,
    /// Whether a space follows it, if the record knows.
    pub is_spaced: Option<bool>,
}

pub struct Secondary<'a> {
    pub child: usize,
    pub label: &'a str,
    pub parent: usize,
}

pub struct Phrases<'a> {
    pub mapping: &'a Mapping,
    pub kinds: &'a mut Kinds,
    pub tree: &'a Tree,
    /// The first is the top.
    pub nodes: Vec<Node<'a>>,
    /// For each of the tree's nodes, the one that stands for it here.
    pub numbers: Vec<usize>,
    /// In the order of their children.
    pub secondary: Vec<Secondary<'a>>,
    /// These three are in the sentence's order.
    pub words: Vec<Word>,
    pub states: Vec<State>,
    pub reasons: Vec<Reason>,
    pub tokens: Vec<Token>,
    /// The treebank's own features of all words, in small letters.
    pub morphs: Vec<Text>,
}

impl<'a> Phrases<'a> {
    /// The tree's nodes, with no words yet.
    pub fn new(tree: &'a Tree, mapping: &'a Mapping, kinds: &'a mut Kinds) -> Self {
        let size = tree.nodes().len();
        let (mut nodes, mut numbers) = (Vec::<Node>::with_capacity(size), vec![0; size]);
        for source in tree.nodes() {
            let (parent, is_leaf) =
                (tree.parent(source).map(|up| numbers[up]), tree.is_leaf(source));
            if !is_leaf || tree.preterminal(source).is_none() {
                let edge = tree.attributes(source).and_then(|own| own.edge.as_deref());
                let label = if is_leaf { "_" } else { tree.text(source) };
                let kind = kinds.number(label, edge.unwrap_or_default(), mapping);
                let (own, mut place) = (nodes.len(), 0);
                if let Some(sisters) = parent.map(|up| &mut nodes[up].children) {
                    place = sisters.len();
                    sisters.push(own);
                }
                nodes.push(Node { kind, source, parent, place, ..Node::default() });
            }
            numbers[source] = nodes.len() - 1;
            if is_leaf && tree.is_trace(source) {
                nodes[numbers[source]].trace = Some(tree.text(source));
            }
        }
        for at in (0..nodes.len()).rev() {
            if let [only] = nodes[at].children[..] {
                nodes[at].trace = nodes[only].trace;
            }
        }
        let edges = tree.secondary_edges().into_iter();
        let secondary = edges
            .map(|(child, label, parent)| Secondary {
                child: numbers[child],
                label,
                parent: numbers[parent],
            })
            .collect();
        let (words, states, reasons, tokens, morphs) = Default::default();
        Self {
            mapping,
            kinds,
            tree,
            nodes,
            numbers,
            secondary,
            words,
            states,
            reasons,
            tokens,
            morphs,
        }
    }

    #[inline]
    pub fn kind(&self, node: usize) -> &Kind {
        &self.kinds.all[self.nodes[node].kind]
    }

    pub fn secondary_of(&self, node: usize) -> impl Iterator<Item = &Secondary<'a>> {
        let from = self.secondary.partition_point(|edge| edge.child < node);
        self.secondary[from..].iter().take_while(move |edge| edge.child == node)
    }

    /// The node with the same label under another edge.
    pub fn relabel(&mut self, node: usize, edge: &str) {
        let label = self.kind(node).label.clone();
        self.nodes[node].kind = self.kinds.number(&label, edge, self.mapping);
    }

    /// All nodes, each after its children. Each learns whether it is empty.
    pub fn bottom_up(&mut self) -> Vec<usize> {
        let mut order = Vec::with_capacity(self.nodes.len());
        order.push(0);
        for done in 0..self.nodes.len() {
            let Some(&node) = order.get(done) else { break };
            order.extend_from_slice(&self.nodes[node].children);
        }
        order.reverse();
        for &node in &order {
            let Node { head, children, .. } = &self.nodes[node];
            self.nodes[node].is_empty =
                head.is_none() && children.iter().all(|&it| self.nodes[it].is_empty);
        }
        order
    }

    /// Makes the node the first child of another, unless that one is inside it.
    fn shift(&mut self, node: usize, parent: usize) -> bool {
        let mut ancestors = std::iter::successors(Some(parent), |&at| self.nodes[at].parent);
        let Some(old) = self.nodes[node].parent.filter(|_| ancestors.all(|at| at != node)) else {
            return false;
        };
        self.nodes[old].children.retain(|child| *child != node);
        self.nodes[parent].children.insert(0, node);
        self.nodes[node].parent = Some(parent);
        for phrase in [old, parent] {
            for (place, child) in self.nodes[phrase].children.clone().into_iter().enumerate() {
                self.nodes[child].place = place;
            }
        }
        true
    }

    /// Puts phrases where they are understood: at their traces, or along their secondary edges.
    pub fn undo_movement(&mut self) {
        let moves = &self.mapping.moves;
        if moves.is_empty() {
            return;
        }
        let (tree, mut antecedents) = (self.tree, None);
        for node in 0..self.nodes.len() {
            let Node { trace, parent, ref children, .. } = self.nodes[node];
            // `(NP (-NONE- *T*-1))` takes the phrase into NP, so that NP's functions still count.
            if let (Some(index), Some(parent), true) =
                (trace.and_then(label::index), parent, children.is_empty())
                && self.fits_any(moves, node)
            {
                let antecedents = antecedents.get_or_insert_with(|| {
                    let phrases = tree.nodes().filter(|&it| !tree.is_leaf(it));
                    let indexed = |it| Some((label::index(tree.text(it))?, self.numbers[it]));
                    phrases.filter_map(indexed).collect::<FxHashMap<_, _>>()
                });
                if let Some(phrase) = antecedents.remove(&index) {
                    self.shift(phrase, parent);
                }
            }
            // Of several parents, the first in the tree's order is the highest and the leftmost.
            let first = self.secondary.partition_point(|edge| edge.child < node);
            if let Some(&Secondary { label, parent, .. }) =
                self.secondary.get(first).filter(|it| it.child == node)
                && self.fits_any(moves, node)
                && self.shift(node, parent)
            {
                self.relabel(node, label);
                self.secondary.remove(first);
            }
        }
    }
}
