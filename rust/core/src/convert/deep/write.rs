//! Puts what was restored into the tree.

use rustc_hash::FxHashMap;

use super::Layers;
use super::view::View;
use crate::Result;
use crate::draft::{Antecedent, EXPLETIVE, EXTRAPOSED, Empty};
use crate::format::brackets::tree_from_str;
use crate::sentence::{Editor, NodeId, Tree, label};

/// `add_tags` says whether the spoken phrases still lack their function tags.
pub fn tree(view: &View, layers: Layers, add_tags: bool) -> Result<Tree> {
    let source = view.phrases.source;
    let mut editor = Editor::new(source);
    for unit in view.function_bearers().filter(|_| layers.function_tags && add_tags) {
        let node = view.labelled_node(unit);
        let text = source.text(node);
        let (category, index) = text.split_at(label::category(text).len());
        editor.rename(node, [category, view.function(unit), index].concat());
    }
    if layers.traces {
        // From the last to the first, so that each gap is still where it was.
        let mut order: Vec<_> = (0..view.empties.len()).collect();
        order.sort_by_key(|&empty| std::cmp::Reverse((view.empties[empty].gap.at, empty)));
        let mut nodes = vec![NodeId::TOP; order.len()];
        for empty in order {
            nodes[empty] = insert(&mut editor, view, &view.empties[empty], layers.function_tags)?;
        }
        coindex(&mut editor, view, &nodes);
    }
    editor.finish()
}

fn insert(editor: &mut Editor, view: &View, empty: &Empty, function_tags: bool) -> Result<NodeId> {
    let (phrase, mut at) = (view.unit(empty.gap.parent), empty.gap.at);
    // An extraposed modifier's trace is adjoined to a flat phrase, and is not one of its words.
    let is_flat = editor.children(phrase.node).len() == phrase.children.len()
        && at == phrase.children.len()
        && view.unit(phrase.children[at - 1]).is_word();
    if matches!(empty.kind(), EXTRAPOSED | EXPLETIVE)
        && is_flat
        && !view.head(empty.gap.parent).traits.is_verb
    {
        editor.wrap(phrase.node, 0..at, phrase.name.clone());
        at = 1;
    }
    let shape = tree_from_str(&empty.shape)?.stripped(false, !function_tags)?;
    Ok(editor.graft(phrase.node, at, &shape))
}

/// Numbers the antecedents from left to right, after any index that the tree had.
fn coindex(editor: &mut Editor, view: &View, nodes: &[NodeId]) {
    let node_of = |antecedent| match antecedent {
        Antecedent::Phrase(unit) => view.unit(unit).node,
        Antecedent::Empty(empty) => nodes[empty],
    };
    let mut traces = FxHashMap::<NodeId, Vec<NodeId>>::default();
    for (empty, &node) in view.empties.iter().zip(nodes) {
        if let Some((antecedent, &leaf)) = empty.antecedent.zip(editor.descendants(node).last()) {
            traces.entry(node_of(antecedent)).or_default().push(leaf);
        }
    }
    let source = view.phrases.source;
    let phrases = source.nodes().filter(|&node| !source.is_leaf(node));
    let mut last = phrases.filter_map(|node| label::index(source.text(node))).max().unwrap_or(0);
    for node in editor.descendants(editor.top()) {
        let Some(leaves) = traces.get(&node) else { continue };
        let index = label::index(editor.text(node)).unwrap_or_else(|| {
            last = last.saturating_add(1);
            editor.rename(node, format!("{}-{last}", editor.text(node)));
            last
        });
        for &leaf in leaves {
            editor.rename(leaf, format!("{}-{index}", editor.text(leaf)));
        }
    }
}
