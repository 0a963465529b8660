//! Brings a stored tree in line with arcs that were edited since.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::sentence::{DependencyTree, Tree, Word, label};
use crate::{Result, Text};

/// A word's number, arc and tag when the tree was stored.
pub struct Stored {
    pub id: usize,
    pub head: usize,
    pub relation: Text,
    pub tag: Text,
}

type Bracket = (Range<usize>, Text);

/// The phrases, each after those inside it.
fn brackets(tree: &Tree) -> Vec<Bracket> {
    let phrases = tree.nodes().rev().filter(|&node| {
        !tree.is_leaf(node) && !tree.is_preterminal(node) && !label::is_frame(tree.text(node))
    });
    phrases.map(|node| (tree.span(node), label::category(tree.text(node)).into())).collect()
}

pub fn merge(
    stored_tree: &Tree,
    arcs: &DependencyTree,
    stored: &[Option<Stored>],
    convert: &dyn Fn(&DependencyTree) -> Result<Tree>,
) -> Result<Tree> {
    let tree = crate::lang::en::heads::collins().continuous(stored_tree)?.0;
    let words = arcs.words();
    // Each word's old head in today's numbers, if both words are still there.
    let numbers: FxHashMap<_, _> = (1..)
        .zip(stored)
        .filter_map(|(now, old)| Some((old.as_ref()?.id, now)))
        .chain([(0, 0)])
        .collect();
    let old_head = |at: usize| numbers.get(&stored[at].as_ref()?.head).copied();
    let is_moved: Vec<_> =
        (0..words.len()).map(|at| old_head(at) != Some(words[at].head)).collect();
    let moved: Vec<_> = (0..words.len()).filter(|&at| is_moved[at]).collect();
    let renamed =
        |at: usize| stored[at].as_ref().is_some_and(|old| old.relation != words[at].relation);
    let retagged = |at: usize| stored[at].as_ref().is_some_and(|old| old.tag != words[at].tag);
    let before = arcs.edited(|words| {
        for (at, word) in words.iter_mut().enumerate() {
            if let Some((head, old)) = old_head(at).zip(stored[at].as_ref()) {
                *word = Word {
                    head,
                    relation: old.relation.clone(),
                    tag: old.tag.clone(),
                    ..word.clone()
                };
            }
        }
    });
    let all_there = stored.iter().all(Option::is_some);
    let base: FxHashSet<_> = match before {
        Ok(arcs) if all_there => brackets(&convert(&arcs)?).into_iter().collect(),
        _ => FxHashSet::default(),
    };
    let new = brackets(&convert(arcs)?);
    let in_new: FxHashSet<_> = new.iter().collect();

    let head_inside =
        |span: &Range<usize>, at: usize| span.contains(&words[at].head.wrapping_sub(1));
    // The words of a span whose heads lie outside it.
    let tops =
        |span: &Range<usize>| span.clone().filter(|&at| !head_inside(span, at)).collect::<Vec<_>>();
    let contradicted = |span: &Range<usize>| {
        let tops = tops(span);
        let enters = |&at: &usize| {
            !span.contains(&at) && head_inside(span, at) && head_inside(span, words[at].head - 1)
        };
        (tops.len() > 1 && tops.iter().any(|&at| is_moved[at])) || moved.iter().any(enters)
    };
    let edited =
        |span: &Range<usize>| span.clone().any(|at| is_moved[at] || renamed(at) || retagged(at));
    let mut nodes: Vec<_> = tree
        .nodes()
        .map(|node| Node {
            text: tree.text(node).into(),
            parent: tree.parent(node),
            span: tree.span(node),
        })
        .collect();
    let mut kept = vec![true; nodes.len()];
    for node in
        tree.nodes().skip(1).filter(|&node| !tree.is_leaf(node) && !tree.span(node).is_empty())
    {
        let (span, category) = (tree.span(node), Text::from(label::category(tree.text(node))));
        if tree.is_preterminal(node) {
            if retagged(span.start) {
                nodes[node].text = words[span.start].tag.clone();
            }
            continue;
        }
        let bracket = (span.clone(), category.clone());
        let outdated = edited(&span) && base.contains(&bracket) && !in_new.contains(&bracket);
        kept[node] = label::is_frame(&category) || !(outdated || contradicted(&span));
        // A function tag names the role that the edit has changed.
        if tops(&span).iter().any(|&at| {
            renamed(at) && tree.parent(node).is_some_and(|above| head_inside(&tree.span(above), at))
        }) {
            nodes[node].text = label::index(tree.text(node))
                .map_or(category.clone(), |index| format!("{category}-{index}").into());
        }
    }
    for node in tree.nodes().skip(1) {
        let parent = nodes[node].parent.unwrap_or(0);
        nodes[node].parent = if kept[parent] { Some(parent) } else { nodes[parent].parent };
    }
    for (span, name) in new.iter().filter(|&bracket| !base.contains(bracket)) {
        insert(&mut nodes, &mut kept, &tree, span, name);
    }
    let is_leaf = |node: usize| node < tree.nodes().len() && tree.is_leaf(node);
    let linked = nodes.iter().enumerate().map(|(at, node)| {
        (node.text.as_str(), node.parent, is_leaf(at).then(|| tree.position(at)))
    });
    Tree::from_parents(&linked.collect::<Vec<_>>())
}

struct Node {
    text: Text,
    parent: Option<usize>,
    span: Range<usize>,
}

/// Adds a phrase above all that lies inside its span, unless it is there or would cross one.
fn insert(
    nodes: &mut Vec<Node>,
    kept: &mut Vec<bool>,
    tree: &Tree,
    span: &Range<usize>,
    name: &Text,
) {
    let live = || (0..nodes.len()).filter(|&node| kept[node]);
    if live().any(|node| nodes[node].span == *span && label::category(&nodes[node].text) == name) {
        return;
    }
    let within =
        |node: usize| span.start <= nodes[node].span.start && nodes[node].span.end <= span.end;
    let is_frame = |node: usize| {
        node == 0
            || (label::is_frame(&nodes[node].text)
                && (node >= tree.nodes().len() || !tree.is_leaf(node)))
    };
    let mut first = tree.word_nodes()[span.start];
    while let Some(parent) =
        nodes[first].parent.filter(|&parent| within(parent) && !is_frame(parent))
    {
        first = parent;
    }
    let parent = nodes[first].parent;
    // A trace belongs to the new phrase only if it lies between its words.
    let is_part = |&node: &usize| {
        let own = &nodes[node].span;
        nodes[node].parent == parent
            && within(node)
            && (!own.is_empty() || (span.start < own.start && own.start < span.end))
    };
    let parts: Vec<_> = live().filter(is_part).collect();
    if parts.iter().map(|&part| nodes[part].span.len()).sum::<usize>() == span.len() {
        let added = nodes.len();
        parts.into_iter().for_each(|part| nodes[part].parent = Some(added));
        nodes.push(Node { text: name.clone(), parent, span: span.clone() });
        kept.push(true);
    }
}
