//! What holds for every Penn clause. Where the classifier is sure of a bracket but in doubt about
//! its kind or its edges, no one choice is likely enough, and these checks keep it from being lost.

use super::syntax::is_verb_tag;
use crate::draft::ProjectiveTree;
use crate::sentence::Word;

/// Whether a chain of labels, from the lowest up, ends in a clause.
pub fn is_clause(chain: &str) -> bool {
    matches!(chain.rsplit(' ').next(), Some("S" | "SBAR" | "SBARQ" | "SINV" | "SQ"))
}

/// Whether a verb's relation is only for whole clauses, and yet its `top` chain is at most a VP.
pub fn lacks_clause(
    projective: &ProjectiveTree,
    at: usize,
    word: &Word,
    top: Option<&str>,
) -> bool {
    matches!(word.base_relation(), "ccomp" | "csubj" | "csubjpass")
        && is_verb_tag(&projective.nodes[at].token.tag_name)
        && top.is_none_or(|chain| chain.ends_with("VP"))
}
