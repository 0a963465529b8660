//! Universal Dependencies as the English treebanks have them.

mod constructions;
mod embedding;
mod expletives;
mod gapping;
mod guidelines;

use super::conventions::{EDITED, Scheme, is_aside, is_bare_adjunct};
use super::{Penn, schemes};
use crate::Result;
use crate::draft::{
    Constituent, Conventions, DraftArcs, DraftTree, Forbidden, ProjectiveTree, Role, TagSet,
};
use crate::lang::universal::relations;
use crate::learn::value;
use crate::sentence::{ByHead, DependencyTree, Position, Tree, Word, WordNumber, label, scheme};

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

/// Whether the unit must not head a sibling that is not like it.
fn is_dependent(phrases: &DraftTree, unit: &Constituent) -> bool {
    is_aside(phrases, unit)
        || unit.label == value("GW")
        || matches!(unit.role, Role::Orphan | Role::Raised)
}

/// Whether the unit heads all its siblings.
fn is_head(unit: &Constituent) -> bool {
    matches!(unit.role, Role::FreeRelative | Role::Promoted | Role::Predicate)
}

impl Conventions for Ud {
    fn tag_set(&self) -> &'static dyn TagSet {
        &Penn
    }

    fn make_valid(&self, words: &mut [Word]) {
        super::validity::make_valid(words);
    }

    fn restores_traces(&self) -> bool {
        true
    }

    fn raisable_subjects(&self, phrases: &DraftTree) -> Vec<usize> {
        embedding::raisable_subjects(phrases)
    }

    fn must_raise(&self, phrases: &DraftTree, subject: usize) -> bool {
        embedding::must_raise(phrases, subject)
    }

    fn heads_its_clause(&self, phrases: &DraftTree, unit: usize) -> Option<bool> {
        embedding::is_free_relative(phrases, unit)
    }

    fn is_modifying_clause(&self, relation: &str) -> bool {
        matches!(scheme::base_of(relation), "acl" | "advcl") && relation.ends_with("relcl")
    }

    /// Penn tags a wrongly split word on its last part, and UD on its first.
    fn retag(&self, phrases: &mut DraftTree) {
        for at in (1..phrases.tokens.len()).rev() {
            let parent = |at: usize| phrases.units[phrases.token_units[at]].parent;
            let (before, own) = (&phrases.tokens[at - 1], &phrases.tokens[at]);
            if before.tag == value("GW")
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
        let shared = SHARED.forbidden(phrases, first, second);
        let (first_hangs, second_hangs) =
            (is_dependent(phrases, first), is_dependent(phrases, second));
        // What is left of a raised subject's clause depends on the verb, and so does that subject.
        if first.role == Role::Raised && second.role == Role::Complement {
            return Forbidden::default();
        } else if constructions::ends_company_name(phrases, first, second)
            && phrases.units[first.parent].name == "NP"
        {
            return Forbidden { shift: true, left: false, right: true };
        }
        let left = is_head(first)
            || (!is_head(second) && second_hangs && !first_hangs)
            || second.role == Role::Complement;
        let right = !left && (is_head(second) || shared.right || (first_hangs && !second_hangs));
        // A word's later part depends on its first, and a false start on what replaces it.
        let is_urgent = second.label == value("GW") || second.role == Role::Raised;
        let shift = (is_urgent && left) || (first.category == EDITED && right);
        Forbidden { shift, left, right }
    }

    fn reshape(&self, phrases: &mut DraftTree) -> bool {
        constructions::mark_inverted_copulas(phrases);
        expletives::mark_existentials(phrases);
        gapping::mark(phrases)
    }

    fn reattach(&self, arcs: &mut DraftArcs) {
        constructions::reattach(arcs);
        super::styles::attach_false_starts(arcs);
    }

    fn relation(&self, arcs: &DraftArcs, token: usize, head: usize) -> Option<&'static str> {
        let (phrases, unit) = (&arcs.phrases, arcs.top(token));
        let follows = || (head + 1..=token).all(|part| phrases.tokens[part].tag_name == "GW");
        // With an index a topic has a trace, and is an object that was moved.
        let is_topic = || {
            is_bare_adjunct(phrases, unit, &["TPC"])
                && label::index(phrases.source.text(unit.node)).is_none()
        };
        match unit.role {
            Role::Orphan => return Some("orphan"),
            Role::Complement => return Some("xcomp"),
            _ => {}
        }
        SHARED.relation(arcs, token, head).or_else(|| match &*unit.name {
            "NP" if is_topic() => Some("dislocated"),
            "GW" if head < token && follows() => Some("goeswith"),
            _ => expletives::relation(arcs, token, head)
                .or_else(|| constructions::relation(arcs, token, head)),
        })
    }

    fn make_room_for(&self, arcs: &mut DraftArcs, token: usize, relation: &str) {
        SHARED.make_room_for(arcs, token, relation);
    }

    fn allows(&self, arcs: &DraftArcs, token: usize, head: usize, relation: &str) -> bool {
        guidelines::allows(arcs, token, head, relation)
            && SHARED.allows(arcs, token, head, relation)
    }

    fn refined<'a>(&self, arcs: &DraftArcs, head: usize, relation: &'a str) -> &'a str {
        guidelines::refined(arcs, head, relation)
    }

    fn takes_punctuation(&self, relation: &str) -> bool {
        relations::takes_punctuation(relation)
    }

    fn fits(&self, arcs: &DraftArcs, token: usize, upos: &str) -> bool {
        guidelines::fits(arcs, token, upos)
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
    fn update_heads(&self, arcs: &DependencyTree, heads: &mut [WordNumber]) {
        let words = arcs.words();
        // For each head, its nearest conjunct to the right, while only such words stand before that.
        let mut conjuncts = ByHead::new(words.len(), None);
        let mut is_old = ByHead::new(words.len(), false);
        for at in Position::all(words.len()).rev() {
            let head = heads[at];
            match (words[at].base_relation(), conjuncts[head]) {
                _ if head.is_root() || head >= at.number() => {}
                ("conj", _) => conjuncts[head] = Some(at.number()),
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

    fn well_formed(&self, tree: Tree, arcs: &DependencyTree) -> Result<Tree> {
        SHARED.well_formed(tree, arcs)
    }
}
