//! Two habits of writing leaves: a lemma after each word, and a syntax class's subscripts.

use crate::sentence::{Attributes, Builder, NodeId, Step, Tree, label};
use crate::{Result, Text};

/// Whether the node's children are two leaves.
fn is_pair(tree: &Tree, node: NodeId) -> bool {
    tree.descendants(node).len() == 3 && tree.is_leaf(tree.first_child(node))
}

/// Whether the leaves are `(tag word lemma)`, as in CESS and AnCora. `(NP the dog)` looks the same,
/// so every word must have a partner, under a tag, and half the partners must start alike.
pub fn shows_lemmas(tree: &Tree) -> bool {
    let (mut pairs, mut alike) = (0, 0);
    for leaf in tree.nodes().filter(|&node| tree.is_leaf(node) && !tree.text(node).starts_with('*'))
    {
        let Some(tag) = tree.parent(leaf).filter(|&tag| is_pair(tree, tag)) else { return false };
        let name = tree.text(tag);
        let is_tag = name.contains(|c: char| c.is_lowercase() || c.is_numeric())
            || crate::lang::en::is_penn_tag(name)
            || label::UNIVERSAL_TAGS.contains(&name);
        if !is_tag {
            return false;
        }
        let start = |leaf| tree.text(leaf).chars().flat_map(char::to_lowercase).take(2);
        let is_word = leaf == tree.first_child(tag);
        pairs += usize::from(is_word);
        alike += usize::from(is_word && start(leaf).eq(start(tree.last_leaf(tag))));
    }
    pairs > 1 && 2 * alike >= pairs
}

/// The tree with the second leaf of each pair as the first one's lemma.
pub fn with_lemmas(tree: &Tree) -> Result<Tree> {
    let is_lemma = |leaf| {
        tree.parent(leaf).is_some_and(|tag| is_pair(tree, tag) && leaf == tree.last_leaf(tag))
    };
    let mut builder = Builder::with_capacity(tree.nodes().len());
    for step in tree.walk(NodeId::TOP) {
        match step {
            Step::Open(node) => {
                builder.open(tree.text(node));
                if is_pair(tree, node) {
                    let lemma = Some(tree.text(tree.last_leaf(node)).into());
                    builder.annotate(Attributes { lemma, ..Attributes::default() });
                }
            }
            Step::Leaf(leaf) if is_lemma(leaf) => {}
            Step::Leaf(leaf) if tree.text(leaf) == "*0*" && !tree.is_trace(leaf) => {
                builder.tagged(label::TRACE, "*0*")
            }
            Step::Leaf(leaf) => builder.leaf_at(tree.text(leaf), tree.leaf_rank(leaf)),
            Step::Close(_) => builder.close(),
        }
    }
    builder.finish()
}

/// The name and the index of `NP_1`, `t_i`, `t_{i}` or `t$_i$`.
fn subscripted(text: &str) -> Option<(&str, &str)> {
    let (name, index) = text.rsplit_once('_')?;
    let (name, index) = (name.trim_end_matches('$'), index.trim_matches(['{', '}', '$']));
    let is_index = index.parse::<u8>().is_ok() || matches!(index.as_bytes(), [b'a'..=b'z']);
    (is_index && !name.is_empty()).then_some((name, index))
}

/// The tree with each `t_i` as a Penn trace, and each phrase or word with a subscript indexed.
pub fn with_traces(tree: Tree) -> Result<Tree> {
    let own = |node| subscripted(tree.text(node));
    let is_trace = |node| tree.is_leaf(node) && own(node).is_some_and(|(name, _)| name == "t");
    let mut indices: Vec<_> =
        tree.nodes().filter(|&node| is_trace(node)).filter_map(|node| Some(own(node)?.1)).collect();
    indices.sort_unstable();
    indices.dedup();
    if indices.is_empty() {
        return Ok(tree);
    }
    // Letters are numbered after the highest number.
    let highest = indices.iter().filter_map(|index| index.parse().ok()).max().unwrap_or(0);
    let letters = indices.partition_point(|index| index.parse::<usize>().is_ok());
    let indexed = |node| {
        let (name, index) = own(node)?;
        let place = indices.binary_search(&index).ok()?;
        Some((name, index.parse().unwrap_or_else(|_| highest + 1 + place.saturating_sub(letters))))
    };
    let mut builder = Builder::with_capacity(tree.nodes().len());
    for step in tree.walk(NodeId::TOP) {
        match step {
            Step::Open(node) => {
                let mut words =
                    tree.children(node).filter(|&child| tree.is_leaf(child) && !is_trace(child));
                let of_word = words.find_map(|word| Some((tree.text(node), indexed(word)?.1)));
                builder.open(match indexed(node).or(of_word) {
                    Some((name, number)) => format!("{name}-{number}").into(),
                    None => Text::from(tree.text(node)),
                });
            }
            Step::Leaf(leaf) => match indexed(leaf) {
                Some((_, number)) if is_trace(leaf) => {
                    builder.tagged(label::TRACE, format!("*T*-{number}"))
                }
                found => builder.leaf(found.map_or(tree.text(leaf), |(word, _)| word)),
            },
            Step::Close(_) => builder.close(),
        }
    }
    builder.finish()
}
