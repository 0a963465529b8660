//! Universal Dependencies as the English treebanks have them.

mod guidelines;

use super::conventions::{Scheme, is_aside, is_bare_adjunct};
use super::{Penn, schemes};
use crate::Text;
use crate::draft::{
    Constituent, Conventions, DraftArcs, DraftTree, Extent, Forbidden, ProjectiveTree, TagSet,
};
use crate::sentence::{DependencyTree, Word, label};

/// What UD shares with the other English schemes, under its own names.
static SHARED: Scheme = Scheme {
    false_start: "reparandum",
    vocative: "vocative",
    temporal: "obl:unmarked",
    adverbial: "obl:unmarked",
    rate: "nmod:unmarked",
    indirect_object: "iobj",
    follows_traces: true,
};

pub struct Ud;

/// Whether it is what gapping leaves of a verb phrase, as in *and they [juice]*.
fn is_remnant(phrases: &DraftTree, unit: &Constituent) -> bool {
    let name = |&child: &usize| &*phrases.units[child].name;
    let mut names = unit.children.iter().map(name);
    unit.name == "VP"
        && names.clone().all(|name| matches!(name, "NP" | "PP" | "ADJP" | "ADVP" | ","))
        && names.any(|name| name == "NP")
}

impl Conventions for Ud {
    fn tag_set(&self) -> &'static dyn TagSet {
        &Penn
    }

    fn takes_evidence(&self) -> bool {
        true
    }

    /// Penn tags a wrongly split word on its last part, and UD on its first.
    fn retag(&self, phrases: &mut DraftTree) {
        for at in (1..phrases.tokens.len()).rev() {
            let parent = |at: usize| phrases.units[phrases.token_units[at]].parent;
            let (before, own) = (&phrases.tokens[at - 1], &phrases.tokens[at]);
            if before.tag_name == "GW"
                && own.tag_name != "GW"
                && !own.is_punctuation
                && parent(at - 1) == parent(at)
            {
                let tag = own.tag_name.clone();
                phrases.tokens[at - 1].set_tag(&tag, &Penn);
                phrases.tokens[at].set_tag("GW", &Penn);
            }
        }
    }

    fn forbidden(
        &self,
        phrases: &DraftTree,
        first: &Constituent,
        second: &Constituent,
    ) -> Forbidden {
        let aside = |unit: &Constituent| {
            is_aside(phrases, unit) || unit.name == "GW" || is_remnant(phrases, unit)
        };
        let (left, right) = (aside(second) && !aside(first), aside(first) && !aside(second));
        // A word's later part depends on its first, and a false start on what replaces it.
        let shift = (second.name == "GW" && left) || (phrases.category(first) == "EDITED" && right);
        Forbidden { shift, left, right }
    }

    fn relation(&self, arcs: &DraftArcs, token: usize, head: usize) -> Option<&'static str> {
        let (phrases, unit) = (&arcs.phrases, arcs.top(token));
        let follows = || (head + 1..=token).all(|part| phrases.tokens[part].tag_name == "GW");
        // With an index a topic has a trace, and is an object that was moved.
        let is_topic = || {
            is_bare_adjunct(phrases, unit, &["TPC"])
                && label::index(phrases.source.text(unit.node)).is_none()
        };
        SHARED.relation(arcs, token, head).or_else(|| match &*unit.name {
            "NP" if is_topic() => Some("dislocated"),
            "GW" if head < token && follows() => Some("goeswith"),
            "VP" if is_remnant(phrases, unit)
                && !phrases.tokens[head].tag_name.starts_with('V') =>
            {
                Some("orphan")
            }
            _ => None,
        })
    }

    fn make_room_for(&self, arcs: &mut DraftArcs, token: usize, relation: &str) {
        SHARED.make_room_for(arcs, token, relation);
    }

    fn allows(&self, arcs: &DraftArcs, token: usize, head: usize, relation: &str) -> bool {
        guidelines::allows(arcs, token, head, relation)
    }

    fn refined<'a>(&self, arcs: &DraftArcs, head: usize, relation: &'a str) -> &'a str {
        guidelines::refined(arcs, head, relation)
    }

    fn takes_punctuation(&self, relation: &str) -> bool {
        !matches!(relation, "case" | "mark" | "cc" | "aux" | "cop" | "fixed" | "det")
    }

    fn fits(&self, arcs: &DraftArcs, token: usize, upos: &str) -> bool {
        guidelines::fits(arcs, token, upos)
    }

    fn complete(&self, arcs: &DraftArcs, token: usize, word: &mut Word) {
        guidelines::complete(arcs, token, word);
    }

    fn current_relation<'a>(&self, relation: &'a str, head_tag: &str) -> &'a str {
        // Version 1 had no `obl`.
        if relation == "nmod" && head_tag.starts_with('V') {
            "obl"
        } else {
            schemes::current_name(relation)
        }
    }

    /// Version 1 hung a conjunction from the first conjunct, and version 2 from the next.
    fn update_heads(&self, arcs: &DependencyTree, heads: &mut [usize]) {
        let words = arcs.words();
        // For each head, its nearest conjunct to the right, while only such words stand before that.
        let mut conjuncts = vec![None; words.len() + 1];
        let mut is_old = vec![false; words.len() + 1];
        for at in (0..words.len()).rev() {
            let head = heads[at];
            match (words[at].base_relation(), conjuncts[head]) {
                _ if head == 0 || head > at => {}
                ("conj", _) => conjuncts[head] = Some(at + 1),
                ("cc", Some(conjunct)) => (heads[at], is_old[head]) = (conjunct, true),
                ("punct", Some(conjunct)) if is_old[head] && words[at].form == "," => {
                    heads[at] = conjunct
                }
                _ => conjuncts[head] = None,
            }
        }
    }

    fn required_top(
        &self,
        projective: &ProjectiveTree,
        node: usize,
        word: &Word,
        top: Option<&str>,
    ) -> Option<fn(&str) -> bool> {
        SHARED.required_top(projective, node, word, top)
    }

    fn add_phrases(
        &self,
        projective: &ProjectiveTree,
        node: usize,
        chains: &[Text],
        phrases: &mut Vec<(Extent, usize)>,
    ) {
        SHARED.add_phrases(projective, node, chains, phrases);
    }
}
