//! A question as a syntax class draws it, with its auxiliary moved to C.
//!
//! Converters learn from Penn trees, where a clause under C is always embedded. So they are shown
//! `[CP What [C' [C did] [TP ...]]]` in the shape that such a question has there.

use std::borrow::Cow;

use crate::sentence::{Edit, NodeId, Tree, label};

const AUXILIARIES: &str = "am are can could did do does had has have is may might must shall should \
    was were will would";

/// The tree with each such question in Penn's labels. Its words are the same.
pub fn with_penn_questions(tree: &Tree) -> Cow<'_, Tree> {
    let category = |node| if tree.is_leaf(node) { "" } else { label::category(tree.text(node)) };
    let is_moved = |node: NodeId| {
        let is_word = |name: &str| name.eq_ignore_ascii_case(tree.word_under(node));
        tree.text(node) == "C" && tree.is_preterminal(node) && AUXILIARIES.split(' ').any(is_word)
    };
    if !tree.nodes().any(is_moved) {
        return Cow::Borrowed(tree);
    }
    let is_inverted =
        |node| matches!(category(node), "C'" | "CP") && tree.children(node).take(3).any(is_moved);
    let is_question = |node| category(node) == "CP" && tree.children(node).take(3).any(is_inverted);
    let change = |node: NodeId| {
        let under = |test: &dyn Fn(NodeId) -> bool| tree.parent(node).is_some_and(test);
        let name = match category(node) {
            "C" if is_moved(node) => "AUX",
            "TP" | "IP" | "S" if under(&is_inverted) && !tree.is_preterminal(node) => {
                return Edit::Splice;
            }
            _ if is_inverted(node) => "SQ",
            _ if is_question(node) => "SBARQ",
            "NP" | "DP" if under(&is_question) => "WHNP",
            "PP" if under(&is_question) => "WHPP",
            "AdvP" | "ADVP" if under(&is_question) => "WHADVP",
            _ => return Edit::Keep,
        };
        Edit::Rename(format!("{name}{}", &tree.text(node)[category(node).len()..]).into())
    };
    tree.edit(NodeId::TOP, change).map_or(Cow::Borrowed(tree), Cow::Owned)
}
