//! Trees as trainers take them: bare and continuous, and then binary, in numbered symbols.

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::heads::HeadRules;
use crate::sentence::{Builder, Edit, NodeId, Step, Tree};
use crate::{Error, Result, Text, interrupt};

/// The trees without traces and function tags, wrapped in `ROOT`, and with labels renamed.
/// A discontinuous phrase is cut down to the stretch around its head. Trees of nothing but traces
/// are left out.
pub fn prepare<'a>(
    trees: impl IntoIterator<Item = &'a Tree>,
    renames: &FxHashMap<Text, Text>,
    heads: &HeadRules,
) -> Result<Vec<Tree>> {
    let one = |tree: &Tree| {
        interrupt::check()?;
        let bare = tree.bare()?;
        let tree = if bare.is_continuous() { bare } else { heads.continuous(&bare)?.0 };
        tree.edit(NodeId::TOP, |node| match renames.get(tree.text(node)) {
            Some(label) if node != NodeId::TOP && !tree.is_leaf(node) => {
                Edit::Rename(label.clone())
            }
            _ => Edit::Keep,
        })
    };
    let trees = trees.into_iter().filter(|tree| tree.words().len() > 0).map(one);
    let trees: Vec<_> = trees.collect::<Result<_>>()?;
    if trees.is_empty() {
        return Err(Error::usage("there are no trees with words to train on; give a treebank"));
    }
    Ok(trees)
}

/// The tree with an empty tag above each word that stands directly in a phrase or in the top.
pub fn with_tags(tree: &Tree) -> Result<Tree> {
    let mut builder = Builder::with_capacity(tree.nodes().len());
    for step in tree.walk(NodeId::TOP) {
        match step {
            Step::Open(node) => builder.open(tree.text(node)),
            Step::Leaf(leaf) if tree.preterminal(leaf).is_some_and(|tag| tag != NodeId::TOP) => {
                builder.leaf(tree.text(leaf));
            }
            Step::Leaf(leaf) => builder.tagged("", tree.text(leaf)),
            Step::Close(_) => builder.close(),
        }
    }
    builder.finish()
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Role {
    Phrase,
    /// Some of a phrase's children. Binarisation makes it, and trees do not show it.
    Part,
    Tag,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Symbol {
    /// With its annotations.
    pub name: Text,
    /// The treebank's own label; for a part, that of its phrase.
    pub label: Text,
    pub role: Role,
}

impl Symbol {
    /// What stands for it in a parse.
    pub fn shown(&self) -> Option<&Text> {
        (self.role != Role::Part && !self.label.is_empty()).then_some(&self.label)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Below {
    /// The word's place in its sentence.
    Word(usize),
    /// Places among the tree's nodes.
    One(usize),
    Two(usize, usize),
}

#[derive(Clone, Copy, Debug)]
pub struct Node {
    pub symbol: u32,
    pub below: Below,
    /// Which of two children holds the head, if the tree was binarised towards its heads.
    pub head_is_left: bool,
}

#[derive(Clone, Debug)]
pub struct BinaryTree {
    /// Each after its children, so the top is last.
    pub nodes: Vec<Node>,
    pub words: Vec<Text>,
}

#[derive(Clone, Debug, Default)]
pub struct Treebank {
    pub symbols: Vec<Symbol>,
    pub trees: Vec<BinaryTree>,
}

impl Treebank {
    /// Each word with its place in its sentence and its tag's symbol.
    pub fn tokens(&self) -> impl Iterator<Item = (&Text, usize, u32)> {
        self.trees.iter().flat_map(|tree| {
            tree.nodes.iter().filter_map(|node| match node.below {
                Below::Word(at) => Some((&tree.words[at], at, node.symbol)),
                _ => None,
            })
        })
    }

    /// The trees with symbols' names for labels, and with or without the parts.
    pub fn named(&self, parts: bool) -> Result<Vec<Tree>> {
        let one = |tree: &BinaryTree| {
            let mut builder = Builder::with_capacity(2 * tree.nodes.len());
            let mut pending = vec![Some(tree.nodes.len() - 1)];
            while let Some(step) = pending.pop() {
                let Some(Node { symbol, below, .. }) = step.map(|at| tree.nodes[at]) else {
                    builder.close();
                    continue;
                };
                let symbol = &self.symbols[symbol as usize];
                let shown = match symbol.role {
                    Role::Phrase => true,
                    Role::Part => parts,
                    Role::Tag => !symbol.label.is_empty(),
                };
                if shown {
                    builder.open(symbol.name.clone());
                    pending.push(None);
                }
                match below {
                    Below::Word(at) => builder.leaf(tree.words[at].clone()),
                    Below::One(child) => pending.push(Some(child)),
                    Below::Two(left, right) => pending.extend([Some(right), Some(left)]),
                }
            }
            builder.finish()
        };
        self.trees.iter().map(one).collect()
    }
}
