//! Heads in treebanks whose edges have labels, which need no table of rules.

use crate::sentence::{NodeId, Tree};

/// The labels that mark a head, in any letter case, the surest first. After those that say so come
/// the ones that head Alpino's and TIGER's phrases that have none: complementisers and prepositions,
/// relative and question words, the nucleus of a discourse unit, a noun kernel, and first conjuncts.
const HEADS: [&str; 16] = [
    "hd", "head", "h", "cmp", "rhd", "whd", "nucl", "ac", "nk", "cnj", "cj", "konj", "mwp", "pnc",
    "dp", "avc",
];

/// The child that its edge shows to be the head.
pub fn labelled_head(tree: &Tree, children: &[NodeId]) -> Option<NodeId> {
    let edge = |child: NodeId| tree.attributes(child)?.edge.as_deref();
    children.iter().find(|&&child| edge(child).is_some())?;
    HEADS.iter().find_map(|name| {
        let is_labelled =
            |child: &NodeId| edge(*child).is_some_and(|own| own.eq_ignore_ascii_case(name));
        let mut found = children.iter().copied().filter(is_labelled);
        // A noun kernel is all of "the old ferry", and its head is its noun.
        match *name {
            "nk" => {
                found.clone().find(|&child| tree.text(child).starts_with('N')).or(found.next_back())
            }
            _ => found.next(),
        }
    })
}

/// Whether the node is a punctuation mark of such a treebank, whose tags no table knows.
pub fn is_mark(tree: &Tree, node: NodeId) -> bool {
    tree.attributes(node).is_some()
        && tree.is_preterminal(node)
        && !tree.word_under(node).contains(char::is_alphanumeric)
}
