//! What Penn's labels and function tags settle in every English scheme, and the conventions of the
//! schemes that need no more than that.

use super::{Penn, clauses, ud};
use crate::Result;
use crate::draft::{
    Constituent, Conventions, DraftArcs, DraftTree, Forbidden, ProjectiveTree, Role, TagSet,
};
use crate::lang::universal::validity::uncross_punctuation;
use crate::learn::{Value, value};
use crate::sentence::{DependencyTree, Tree, Word, scheme};

pub(super) const EDITED: Value = value("EDITED");

pub fn conventions(name: &str) -> &'static dyn Conventions {
    match name {
        scheme::UD => &ud::Ud,
        scheme::STANFORD => &STANFORD,
        scheme::SPACY => &SPACY,
        _ => &Learned,
    }
}

/// A scheme that is known only from its converter's training data.
struct Learned;

impl Conventions for Learned {
    fn make_valid(&self, words: &mut [Word]) {
        uncross_punctuation(words);
    }

    fn tag_set(&self) -> &'static dyn TagSet {
        &Penn
    }
}

/// A scheme's names for the relations that a Penn tree states.
pub(super) struct Scheme {
    pub false_start: &'static str,
    pub vocative: &'static str,
    /// A bare noun phrase as an adverbial of time, as any other adverbial, and as a rate.
    pub temporal: &'static str,
    pub adverbial: &'static str,
    pub rate: &'static str,
    pub indirect_object: &'static str,
    pub follows_traces: bool,
}

static STANFORD: Scheme = Scheme {
    false_start: "dep",
    vocative: "dep",
    temporal: "tmod",
    adverbial: "npadvmod",
    rate: "npadvmod",
    indirect_object: "iobj",
    follows_traces: false,
};

static SPACY: Scheme = Scheme {
    vocative: "npadvmod",
    temporal: "npadvmod",
    indirect_object: "dative",
    follows_traces: true,
    ..STANFORD
};

fn is_in_clause(phrases: &DraftTree, unit: &Constituent) -> bool {
    matches!(&*phrases.units[unit.parent].name, "S" | "SQ" | "SINV" | "VP")
}

/// Whether the tree says that the unit is a subject, and it still stands in its clause.
pub(super) fn is_marked_subject(phrases: &DraftTree, unit: &Constituent) -> bool {
    phrases.has_function(unit, &["SBJ"]) && unit.role == Role::Plain && is_in_clause(phrases, unit)
}

/// Whether the unit is a clause that stands alone before a finite verb phrase, as only a subject can.
fn is_clausal_subject(phrases: &DraftTree, unit: &Constituent) -> bool {
    let is_finite = |next: &Constituent| {
        let tag = &phrases.tokens[next.tokens.start].tag_name;
        next.name == "VP" && matches!(tag.as_str(), "VBD" | "VBZ" | "MD")
    };
    unit.name == "SBAR"
        && unit.rank == 0
        && unit.function == 0
        && phrases.units[unit.parent].name == "S"
        && matches!(&*phrases.tokens[unit.tokens.start].folded, "that" | "whether")
        && phrases.sibling(unit, 1).is_some_and(is_finite)
}

/// Whether the head is that of another child of the subject's own clause.
fn is_its_predicate(arcs: &DraftArcs, token: usize, head: usize) -> bool {
    let clause = arcs.top(token).parent;
    arcs.phrases.units[clause].head == head && arcs.top(head).parent != clause
}

/// Whether two neighbouring words of a flat noun phrase are both common nouns.
fn are_flat_nouns(first: &Constituent, second: &Constituent) -> bool {
    let is_common = |unit: &Constituent| unit.is_word() && matches!(&*unit.name, "NN" | "NNS");
    is_common(first)
        && is_common(second)
        && first.parent == second.parent
        && first.rank + 1 == second.rank
}

/// Whether the unit must not head a sibling that is not like it.
#[inline]
pub(super) fn is_aside(phrases: &DraftTree, unit: &Constituent) -> bool {
    let is_adjunct =
        phrases.has_function(unit, &["TMP", "VOC", "ADV"]) && !phrases.has_function(unit, &["PRD"]);
    const { [EDITED, value("LST"), value("PRN")] }.contains(&unit.category)
        || is_marked_subject(phrases, unit)
        || (is_adjunct && is_in_clause(phrases, unit))
}

/// Whether the unit is a noun phrase in a clause, with one of these tags and no argument's.
#[inline]
pub(super) fn is_bare_adjunct(phrases: &DraftTree, unit: &Constituent, tags: &[&str]) -> bool {
    phrases.has_function(unit, tags)
        && unit.name == "NP"
        && is_in_clause(phrases, unit)
        && !phrases.has_function(unit, &["PRD", "SBJ"])
}

fn is_small_clause_subject(phrases: &DraftTree, unit: &Constituent, head: usize) -> bool {
    let clause = &phrases.units[unit.parent];
    let is_predicate =
        |other: &Constituent| matches!(&*other.name, "NP" | "ADJP") && other.head == head;
    (&*unit.name, &*clause.name, &*phrases.units[clause.parent].name) == ("NP", "S", "VP")
        && clause.children.len() == 2
        && phrases.sibling(unit, 1).is_some_and(is_predicate)
}

/// As in *ten dollars an hour*.
fn is_rate(phrases: &DraftTree, unit: &Constituent, head: usize) -> bool {
    const { [value("time"), value("measure")] }.contains(&phrases.tokens[unit.head].class)
        && (&*unit.name, &*phrases.units[unit.parent].name, unit.tokens.len()) == ("NP", "NP", 2)
        && matches!(&*phrases.tokens[unit.tokens.start].folded, "a" | "an")
        && phrases.sibling(unit, -1).is_some_and(|before| before.head == head)
}

impl Conventions for Scheme {
    fn make_valid(&self, words: &mut [Word]) {
        uncross_punctuation(words);
    }

    fn tag_set(&self) -> &'static dyn TagSet {
        &Penn
    }

    fn follows_traces(&self) -> bool {
        self.follows_traces
    }

    fn forbidden(
        &self,
        phrases: &DraftTree,
        first: &Constituent,
        second: &Constituent,
    ) -> Forbidden {
        let is_compound =
            are_flat_nouns(first, second) && phrases.units[first.parent].children.len() == 2;
        let (first, second) = (is_aside(phrases, first), is_aside(phrases, second));
        Forbidden { shift: false, left: second && !first, right: is_compound || (first && !second) }
    }

    fn relation(&self, arcs: &DraftArcs, token: usize, head: usize) -> Option<&'static str> {
        let (phrases, unit) = (&arcs.phrases, arcs.top(token));
        let is_adjunct = |tags| is_bare_adjunct(phrases, unit, tags);
        Some(match unit.category {
            _ if unit.is_word() || unit.category == value("") => return None,
            EDITED => self.false_start,
            _ if is_adjunct(&["VOC"]) => self.vocative,
            _ if is_adjunct(&["TMP"]) => self.temporal,
            _ if is_adjunct(&["ADV", "EXT", "MNR", "DIR", "LOC"]) => self.adverbial,
            _ if is_rate(phrases, unit, head) => self.rate,
            _ if is_small_clause_subject(phrases, unit, head) => "nsubj",
            _ => return None,
        })
    }

    fn allows(&self, arcs: &DraftArcs, token: usize, head: usize, relation: &str) -> bool {
        let (phrases, unit) = (&arcs.phrases, arcs.top(token));
        let word = |token: usize| &phrases.units[phrases.token_units[token]];
        match relation {
            _ if is_clausal_subject(phrases, unit) && is_its_predicate(arcs, token, head) => {
                relation.starts_with("csubj")
            }
            _ if is_marked_subject(phrases, unit) && is_its_predicate(arcs, token, head) => {
                relation.contains("subj") || relation == "expl"
            }
            "obl:agent" | "agent" => unit.function == 0 || phrases.has_function(unit, &["LGS"]),
            "appos" => !are_flat_nouns(word(head), word(token)),
            _ => true,
        }
    }

    /// Of two objects side by side, the first is indirect.
    fn make_room_for(&self, arcs: &mut DraftArcs, token: usize, relation: &str) {
        if matches!(relation, "obj" | "dobj")
            && let Some(first) = arcs.phrases.sibling(arcs.top(token), -1).map(|unit| unit.head)
            && arcs.relations[first] == relation
            && arcs.heads[first] == arcs.heads[token]
        {
            arcs.label(first, self.indirect_object);
        }
    }

    fn required_top(
        &self,
        projective: &ProjectiveTree,
        node: usize,
        word: &Word,
        top: Option<&str>,
    ) -> Option<fn(&str) -> bool> {
        clauses::lacks_clause(projective, node, word, top).then_some(clauses::is_clause)
    }

    fn well_formed(&self, tree: Tree, arcs: &DependencyTree) -> Result<Tree> {
        super::well_formed::repair(&tree, arcs)
    }
}
