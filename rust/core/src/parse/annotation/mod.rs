//! Annotation and Markovisation, which weaken a treebank grammar's independence assumptions
//! (Johnson 1998; Klein and Manning 2003).
//! `docs/explanation/treebank-grammars.md` describes each choice.

use std::sync::Arc;

use crate::lang::en::marks;
pub use crate::lang::en::marks::Mark;
use rustc_hash::FxHashMap;

use super::treebank::{Below, BinaryTree, Node, Role, Symbol, Treebank, with_tags};
use crate::heads::HeadRules;
use crate::sentence::{NodeId, Tree};
use crate::{Error, Result, Text, interrupt};

/// No part records more siblings, so that a huge flat phrase does not cost the square of its size.
const MOST_SIBLINGS: usize = 64;

#[derive(Clone)]
pub struct Annotation {
    /// A phrase's symbol records this many labels: its own, its parent's and so on.
    pub vertical: usize,
    /// A part of a phrase records this many of the siblings already generated, or else all.
    pub horizontal: Option<usize>,
    /// It also records this many of the siblings to come.
    pub forward: usize,
    /// A part that is seen fewer times records fewer siblings, and at last only its phrase's label.
    pub min_count: usize,
    /// Whether children are generated from the edges to the head, and not from left to right.
    pub toward_head: bool,
    pub marks: Vec<Mark>,
    pub heads: Arc<HeadRules>,
}

impl Annotation {
    /// The treebank's own rules.
    pub fn none(heads: Arc<HeadRules>) -> Self {
        let (horizontal, marks) = (None, Vec::new());
        Self { vertical: 1, horizontal, forward: 0, min_count: 1, toward_head: false, marks, heads }
    }

    /// The trees with annotated labels. They are binarised only if that changes the grammar that
    /// they imply, which is when `horizontal` is bounded.
    pub fn annotate(&self, trees: &[Tree]) -> Result<Vec<Tree>> {
        self.binarize(trees)?.named(self.horizontal.is_some())
    }

    pub fn binarize(&self, trees: &[Tree]) -> Result<Treebank> {
        if !trees.iter().all(Tree::is_continuous) {
            let cure = "convert it with `to=\"ptb\"` first";
            return Err(Error::format(format!("a discontinuous tree cannot be annotated; {cure}")));
        }
        let trees: Vec<_> = trees.iter().map(with_tags).collect::<Result<_>>()?;
        let marker = marks::Marker::new(&self.marks, self.vertical, &trees);
        let mut pass = Pass { annotation: self, counts: FxHashMap::default(), counting: true };
        let mut treebank = Treebank::default();
        if self.min_count > 1 && self.horizontal.is_some() {
            pass.run(&trees, &marker, &mut treebank)?;
        }
        pass.counting = false;
        pass.run(&trees, &marker, &mut treebank)?;
        Ok(treebank)
    }
}

struct Pass<'a> {
    annotation: &'a Annotation,
    /// How often each part's name is seen, at each length of history.
    counts: FxHashMap<String, usize>,
    counting: bool,
}

impl Pass<'_> {
    fn run(&mut self, trees: &[Tree], marker: &marks::Marker, out: &mut Treebank) -> Result<()> {
        let mut ids = FxHashMap::default();
        *out = Treebank::default();
        for tree in trees {
            interrupt::check()?;
            let heads = self.annotation.heads.head_children(tree);
            let heads: Vec<_> = heads.into_iter().map(|head| Some(head?.0)).collect();
            let names = marker.names(tree, &heads);
            let mut nodes = Vec::with_capacity(tree.nodes().len());
            let mut add = |name: &str, label: &str, role, (below, head_is_left)| {
                let symbol = Symbol { name: name.into(), label: label.into(), role };
                let symbol = *ids.entry(symbol).or_insert_with_key(|symbol| {
                    out.symbols.push(symbol.clone());
                    out.symbols.len() as u32 - 1
                });
                nodes.push(Node { symbol, below, head_is_left });
                nodes.len() - 1
            };
            let mut places = vec![0; tree.nodes().len()];
            for node in tree.nodes().rev().filter(|&node| !tree.is_leaf(node)) {
                let (name, label) = (&names[node], tree.text(node));
                if tree.is_preterminal(node) {
                    let word = Below::Word(tree.leaf_rank(tree.first_child(node)));
                    places[node] = add(name, label, Role::Tag, (word, false));
                    continue;
                }
                let (order, last) = self.order(tree, node, heads[node]);
                let mut below = (Below::One(places[last]), false);
                let mut rest = places[last];
                for (step, &child) in order[..order.len() - 1].iter().enumerate().rev() {
                    below = match child < last {
                        true => (Below::Two(places[child], rest), false),
                        false => (Below::Two(rest, places[child]), true),
                    };
                    if step > 0 {
                        rest = add(&self.part(tree, name, &order, step), label, Role::Part, below);
                    }
                }
                places[node] = add(name, label, Role::Phrase, below);
            }
            let words = tree.leaves().into_iter().map(|leaf| Text::from(tree.text(leaf))).collect();
            out.trees.push(BinaryTree { nodes, words });
        }
        Ok(())
    }

    /// The children in the order in which they are generated, and the last of them.
    fn order(&self, tree: &Tree, node: NodeId, head: Option<NodeId>) -> (Vec<NodeId>, NodeId) {
        let mut order: Vec<_> = tree.children(node).collect();
        if let Some(head) = head.filter(|_| self.annotation.toward_head) {
            order.sort_by_key(|&child| match child < head {
                true => (0, child.index()),
                false => (1, usize::MAX - child.index()),
            });
        }
        let last = order[order.len() - 1];
        (order, last)
    }

    /// The name of what is left of a phrase once `done` of its children are generated.
    fn part(&mut self, tree: &Tree, phrase: &str, order: &[NodeId], done: usize) -> String {
        let Annotation { horizontal, forward, min_count, toward_head, .. } = *self.annotation;
        let last = order[order.len() - 1];
        let listed = |nodes: &[NodeId]| {
            let labels: Vec<_> = nodes.iter().map(|&node| tree.text(node)).collect();
            labels.join("_")
        };
        let name = |phrase: &str, history: usize| {
            let mut name = format!("{phrase}<{}>", listed(&order[done - history..done]));
            if forward > 0 {
                let ahead = &order[done..];
                name += &listed(&ahead[..ahead.len().min(forward).min(MOST_SIBLINGS)]);
            }
            if toward_head {
                name += if order[done - 1] < last { "/L" } else { "/R" };
                if horizontal != Some(0) {
                    name += &format!("/{}", tree.text(last));
                }
            }
            name
        };
        let longest = done.min(horizontal.unwrap_or(usize::MAX)).min(MOST_SIBLINGS);
        let names = (0..=longest).rev().map(|history| name(phrase, history));
        if self.counting {
            names.clone().for_each(|name| *self.counts.entry(name).or_default() += 1);
        }
        let common = |name: &String| self.counts.get(name).is_none_or(|&count| count >= min_count);
        let label = tree.text(tree.parent(last).unwrap_or_default());
        names.into_iter().find(common).unwrap_or_else(|| name(label, 0))
    }
}
