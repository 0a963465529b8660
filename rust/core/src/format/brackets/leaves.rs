//! Habits of writing leaves: a lemma after each word, SPMRL's features in each tag, Switchboard's
//! marks of disfluency, and a syntax class's subscripts.

use crate::format::escape::decode_word;
use crate::sentence::{Attributes, Builder, Edit, NodeId, Step, Tree, label};
use crate::{Result, Text};

/// Whether the node's children are two leaves.
fn is_pair(tree: &Tree, node: NodeId) -> bool {
    tree.descendants(node).len() == 3 && tree.is_leaf(tree.first_child(node))
}

pub fn has_pair(tree: &Tree) -> bool {
    tree.nodes().any(|node| is_pair(tree, node))
}

/// Whether the leaves are `(tag word lemma)`, as in CESS and AnCora. `(NP the dog)` and
/// `(NNP New York)` look the same, so nearly every word must have a partner, most of them under a
/// tag, and half the partners must start alike, unless the tag spells out their morphology.
pub fn show_lemmas<'a>(trees: impl Iterator<Item = &'a Tree>) -> bool {
    let (mut single, mut pairs, mut tagged, mut alike) = (0, 0, 0, 0);
    for tree in trees {
        let is_word = |&node: &NodeId| tree.is_leaf(node) && !tree.text(node).starts_with('*');
        for leaf in tree.nodes().filter(is_word) {
            match tree.parent(leaf).filter(|&tag| is_pair(tree, tag)) {
                None => single += 1,
                Some(tag) if leaf == tree.first_child(tag) => {
                    let (name, lemma) = (label::category(tree.text(tag)), tree.last_leaf(tag));
                    let is_tag = name.contains(|c: char| c.is_lowercase() || c.is_numeric())
                        || crate::lang::en::is_penn_tag(name)
                        || label::UNIVERSAL_TAGS.contains(&name);
                    let start = |leaf| tree.text(leaf).chars().flat_map(char::to_lowercase).take(2);
                    let is_code = name.starts_with(char::is_lowercase) && name.contains('0');
                    pairs += 1;
                    tagged += usize::from(is_tag || matches!(name, "W" | "Z"));
                    alike += if is_code { 2 } else { start(leaf).eq(start(lemma)).into() };
                }
                Some(_) => {}
            }
        }
    }
    pairs > 4 * single && 2 * tagged > pairs && alike > 1 && 2 * alike >= pairs
}

/// The tree with what SPMRL writes in a label, as in `NC##lem=chat|g=m##`, as its attributes.
pub fn with_features(tree: &Tree) -> Result<Tree> {
    let mut builder = Builder::with_capacity(tree.nodes().len());
    for step in tree.walk(NodeId::TOP) {
        match step {
            Step::Open(node) => {
                let parts = tree.text(node).split_once("##");
                let Some((name, (all, rest))) =
                    parts.and_then(|(a, b)| Some((a, b.rsplit_once("##")?)))
                else {
                    builder.open(tree.text(node));
                    continue;
                };
                let lemma_of = |item: &str| {
                    item.strip_prefix("lem=").or(item.strip_prefix("lemma=")).map(decode_word)
                };
                let others =
                    all.split('|').filter(|item| lemma_of(item).is_none() && item.len() > 1);
                let features = Text::from(others.collect::<Vec<_>>().join("|"));
                builder.open(format!("{name}{rest}"));
                builder.annotate(Attributes {
                    lemma: all.split('|').find_map(lemma_of),
                    features: Some(features).filter(|all| !all.is_empty()),
                    ..Attributes::default()
                });
            }
            Step::Leaf(leaf) => builder.leaf_at(tree.text(leaf), tree.leaf_rank(leaf)),
            Step::Close(_) => builder.close(),
        }
    }
    builder.finish()
}

/// Switchboard's tag for `\[`, `\+`, `E_S` and its other marks, which are not spoken.
pub const DISFLUENCY: &str = "-DFL-";

/// The tree with those marks as empty elements.
pub fn with_silent_marks(tree: &Tree) -> Result<Tree> {
    tree.edit(NodeId::TOP, |node| match tree.text(node) {
        DISFLUENCY if !tree.is_leaf(node) => Edit::Rename(label::TRACE.into()),
        _ => Edit::Keep,
    })
}

/// The speaker, if the tree only opens a turn of Switchboard: `(CODE (SYM SpeakerA1) (. .))`.
pub fn speaker(tree: &Tree) -> Option<&str> {
    let is_code =
        tree.nodes().len() < 7 && tree.nodes().take(2).any(|own| tree.text(own) == "CODE");
    let turn = is_code.then(|| tree.words().next()?.strip_prefix("Speaker")).flatten()?;
    Some(turn.trim_end_matches(char::is_numeric)).filter(|name| matches!(*name, "A" | "B"))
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
                builder.open(label::TRACE);
                builder.leaf_at("*0*", tree.leaf_rank(leaf));
                builder.close();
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
