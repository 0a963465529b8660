//! What holds for every Penn clause. Where the classifier is sure of a bracket but in doubt about
//! its kind or its edges, no one choice is likely enough, and these checks keep it from being lost.

use crate::Text;
use crate::draft::{Extent, ProjectiveTree};
use crate::learn::{Value, value};
use crate::sentence::Word;

const AUXILIARIES: [Value; 4] = [value("aux"), value("aux:pass"), value("auxpass"), value("cop")];

/// Whether a chain of labels, from the lowest up, ends in a clause.
pub fn is_clause(chain: &str) -> bool {
    matches!(chain.rsplit(' ').next(), Some("S" | "SBAR" | "SBARQ" | "SINV" | "SQ"))
}

fn is_verb(projective: &ProjectiveTree, at: usize) -> bool {
    let tag = &projective.nodes[at].token.tag_name;
    tag.starts_with("VB") || tag == "MD"
}

/// Whether a verb's relation is only for whole clauses, and yet its `top` chain is at most a VP.
pub fn lacks_clause(
    projective: &ProjectiveTree,
    at: usize,
    word: &Word,
    top: Option<&str>,
) -> bool {
    matches!(word.base_relation(), "ccomp" | "csubj" | "csubjpass")
        && is_verb(projective, at)
        && top.is_none_or(|chain| chain.ends_with("VP"))
}

/// Puts a VP around each verb that would stand bare in an S, and what follows it there. `phrases`
/// are a word's extents and classes, from the outermost in.
pub fn add_verb_phrases(
    projective: &ProjectiveTree,
    at: usize,
    chains: &[Text],
    phrases: &mut Vec<(Extent, usize)>,
) {
    for place in (0..phrases.len()).rev() {
        let (outer, class) = phrases[place];
        if chains[class].split(' ').next() != Some("S") {
            continue;
        }
        let inner = phrases.get(place + 1).map(|phrase| phrase.0);
        let [from, least_right] = inner.unwrap_or([0, 0]);
        let is_auxiliary = |&rank: &usize| {
            let other = projective.nodes[at].sides[0][rank];
            let relation = projective.nodes[other].relation;
            is_verb(projective, other) && AUXILIARIES.contains(&relation)
        };
        let auxiliary = (from..outer[0]).rfind(is_auxiliary).map(|rank| rank + 1);
        let left = auxiliary.or((inner.is_none() && is_verb(projective, at)).then_some(0));
        if let Some(left) = left
            && let Some(class) = chains.iter().position(|chain| chain == "VP")
        {
            let right = projective.core(at, outer)[1].max(least_right);
            phrases.insert(place + 1, ([left, right], class));
        }
    }
}
