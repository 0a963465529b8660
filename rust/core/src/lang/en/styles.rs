//! Treebanks that depart from Penn's style, on which the converters learned.

use std::borrow::Cow;

use super::conventions::EDITED;
use crate::draft::DraftArcs;
use crate::sentence::{Edit, NodeId, Tree};

/// Whether the node is an `NP` before a noun that it modifies, as GENIA brackets *heat shock* in
/// *heat shock proteins*. Penn's label for it is `NML`.
fn is_premodifier(tree: &Tree, node: NodeId) -> bool {
    let is_phrase = |own: NodeId| tree.text(own) == "NP" && !tree.is_leaf(own);
    let Some(parent) = tree.parent(node).filter(|_| is_phrase(node)) else { return false };
    let next = tree.descendants(node).end;
    next < tree.descendants(parent).end
        && tree.text(next).starts_with("NN")
        && tree.text(parent).starts_with("NP")
        && !tree.is_preterminal(node)
        && !matches!(tree.tag(tree.last_leaf(node)), Some("POS" | "PRP" | "PRP$" | "-NONE-"))
}

/// The tree in Penn's style. Its words are the same.
pub fn in_penn_style(tree: Cow<'_, Tree>) -> Cow<'_, Tree> {
    if !tree.nodes().any(|node| is_premodifier(&tree, node)) {
        return tree;
    }
    let change = |node: NodeId| {
        let is_part = tree.text(node) == "NP"
            && !tree.is_leaf(node)
            && tree.parent(node).is_some_and(|parent| is_premodifier(&tree, parent));
        if is_part || is_premodifier(&tree, node) { Edit::Rename("NML".into()) } else { Edit::Keep }
    };
    tree.edit(NodeId::TOP, change).map_or(tree.clone(), Cow::Owned)
}

/// Hangs each false start from the phrase of its kind that follows and replaces it.
pub fn attach_false_starts(arcs: &mut DraftArcs) {
    for unit in 1..arcs.phrases.units.len() {
        let (phrases, own) = (&arcs.phrases, &arcs.phrases.units[unit]);
        let Some(&first) = own.children.first().filter(|_| own.category == EDITED) else {
            continue;
        };
        let mut later = (1..8).map_while(|offset| phrases.sibling(own, offset));
        let repair = later.find(|next| {
            let is_filler = next.category == EDITED || matches!(&*next.name, "INTJ" | "PRN");
            !is_filler && !phrases.tokens[next.head].is_punctuation
        });
        if let Some(repair) = repair.filter(|repair| repair.name == phrases.units[first].name) {
            arcs.reattach(own.head, repair.head);
        }
    }
}
