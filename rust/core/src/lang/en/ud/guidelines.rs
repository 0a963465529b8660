//! What the UD guidelines forbid. These checks limit the classifiers' choices for the `ud` scheme.

use crate::draft::{DraftArcs, Role};
use crate::lang::en::validity::{auxiliary, may_stand_for};
use crate::lang::universal::validity;
use crate::learn::value;
use crate::sentence::scheme::base_of;

/// The lemma of a word that can be an auxiliary.
fn auxiliary_lemma(arcs: &DraftArcs, at: usize) -> Option<&'static str> {
    let token = &arcs.phrases.tokens[at];
    auxiliary(&token.folded, &token.tag_name)
}

/// Whether the word, whose dependents are already labelled, may have this relation to its head.
pub fn allows(arcs: &DraftArcs, at: usize, head: usize, relation: &str) -> bool {
    let (token, base) = (&arcs.phrases.tokens[at], base_of(relation));
    let only = |kinds: &[&str]| {
        let usual = |name: &str| {
            matches!(name, "conj" | "fixed" | "reparandum" | "punct") || kinds.contains(&name)
        };
        arcs.dependents[at].iter().all(|&below| usual(arcs.base(below)))
    };
    let taken = |kinds: &[&str]| {
        let rival = |other: usize| {
            kinds.contains(&arcs.base(other)) && !arcs.relations[other].ends_with(":outer")
        };
        arcs.dependents[head].iter().take(200).any(|&other| rival(other))
    };
    let is_noun = || token.tag_name.starts_with("NN") || token.tag_name == "PRP";
    let phrase = &*arcs.phrases.units[arcs.top(at).parent].name;
    let above = &arcs.phrases.tokens[head].tag_name;
    // What follows the fronted predicate of *Here is a tip* is its copula and its subject.
    let mut above_head = arcs
        .phrases
        .ancestors(arcs.phrases.token_units[head])
        .take(3)
        .map(|unit| &arcs.phrases.units[unit]);
    let is_inverted = head < at
        && above_head
            .any(|unit| unit.role == Role::Predicate && unit.head == head && unit.tokens.end <= at);
    match base {
        _ if arcs.top(at).role == Role::Raised => {
            matches!(base, "iobj" | "expl" | "ccomp") || (base == "obj" && !taken(&["obj"]))
        }
        _ if is_inverted && token.class == value("be") && only(&[]) && !taken(&["cop"]) => {
            base == "cop"
        }
        _ if is_inverted
            && token.traits.is_noun
            && matches!(&*arcs.top(at).name, "NP" | "VP")
            && !taken(&["nsubj"]) =>
        {
            base == "nsubj"
        }
        "root" | "goeswith" => false,
        "punct" => arcs.dependents[at].is_empty() && !token.folded.contains(char::is_alphanumeric),
        "conj" | "flat" | "appos" => arcs.precedes(head, at),
        "fixed" => {
            head < at && arcs.precedes(head, at) && arcs.dependents[at].is_empty() && at - head <= 3
        }
        "cop" => auxiliary_lemma(arcs, at) == Some("be") && only(&["cc"]) && !taken(&["cop"]),
        "aux" => auxiliary_lemma(arcs, at).is_some() && only(&["cc"]),
        "case" | "mark" => only(&["advmod", "obl", "cc"]) && (!is_noun() || heads_fixed(arcs, at)),
        "cc" => only(&[]),
        "det" => {
            only(&[
                "det",
                "case",
                "advmod",
                "obl",
                "cc",
                "compound",
                "flat",
                "discourse",
                "parataxis",
            ]) && !is_noun()
        }
        "nmod" => phrase != "VP" || !above.starts_with('V'),
        "obl" => phrase != "NP" || !above.starts_with("NN"),
        "advmod" => !is_noun() || heads_fixed(arcs, at),
        "nsubj" | "csubj" => relation.ends_with(":outer") || !taken(&["nsubj", "csubj"]),
        "obj" => {
            !taken(&["obj"])
                && !arcs
                    .some_dependents(at)
                    .any(|below| below < at && arcs.relations[below] == "case")
        }
        _ => true,
    }
}

/// The subject of a passive has its subtype.
pub fn refined<'a>(arcs: &DraftArcs, head: usize, relation: &'a str) -> &'a str {
    let is_passive = || arcs.has_dependent(head, "aux:pass");
    match relation {
        "nsubj" if is_passive() => "nsubj:pass",
        "csubj" if is_passive() => "csubj:pass",
        _ => relation,
    }
}

/// Whether a word with this relation may have the universal tag. For the head of a fixed
/// expression, `ExtPos` speaks for the whole.
pub fn fits(arcs: &DraftArcs, at: usize, upos: &str) -> bool {
    let relation = arcs.base(at);
    if relation == "punct" || upos == "PUNCT" {
        return upos == "PUNCT"
            && (relation == "punct" || arcs.heads[at].is_none() && arcs.order.is_empty());
    }
    match relation {
        _ if upos == "AUX" && auxiliary_lemma(arcs, at).is_none() => false,
        "aux" | "cop" => upos == "AUX",
        _ if heads_fixed(arcs, at) => {
            validity::external_tag(relation).is_none_or(|external| may_stand_for(upos, external))
        }
        _ => validity::fits(relation, upos),
    }
}

fn heads_fixed(arcs: &DraftArcs, at: usize) -> bool {
    arcs.has_dependent(at, "fixed")
}
