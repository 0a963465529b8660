//! What Penn's labels and function tags settle by themselves. The corpora have too few of these
//! for the classifiers to be sure of them, so in the bundled schemes they overrule the classifiers.

use super::analysis::Analysis;
use super::skeleton::{Skeleton, Unit};
use crate::learn::value;
use crate::sentence::{Tree, label, scheme};

pub struct Conventions<'a> {
    tree: &'a Tree,
    /// The scheme's place in each row of relations, if it is a bundled one.
    scheme: Option<usize>,
}

const UD: Option<usize> = Some(0);

impl<'a> Conventions<'a> {
    pub fn new(tree: &'a Tree, name: &str) -> Self {
        Self { tree, scheme: scheme::LEARNED.iter().position(|known| *known == name) }
    }

    fn category(&self, unit: &Unit) -> &str {
        if unit.is_word() { "" } else { label::category(self.tree.text(unit.node)) }
    }

    fn has_function(&self, unit: &Unit, wanted: &[&str]) -> bool {
        unit.function != 0
            && label::function_tags(self.tree.text(unit.node)).any(|tag| wanted.contains(&tag))
    }

    /// Whether it is what gapping leaves of a verb phrase, as in `and they [juice]`.
    fn is_remnant(&self, skeleton: &Skeleton, unit: &Unit) -> bool {
        let is_part = |&child: &usize| {
            matches!(&*skeleton.units[child].name, "NP" | "PP" | "ADJP" | "ADVP" | ",")
        };
        let is_noun = |&child: &usize| skeleton.units[child].name == "NP";
        self.scheme == UD
            && unit.name == "VP"
            && unit.children.iter().all(is_part)
            && unit.children.iter().any(is_noun)
    }

    pub fn is_false_start(&self, unit: &Unit) -> bool {
        self.scheme == UD && self.category(unit) == "EDITED"
    }

    /// Whether the unit must not head a sibling that is not like it.
    pub fn is_aside(&self, skeleton: &Skeleton, unit: &Unit) -> bool {
        let is_adjunct =
            self.has_function(unit, &["TMP", "VOC", "ADV"]) && !self.has_function(unit, &["PRD"]);
        let in_clause = matches!(&*skeleton.units[unit.parent].name, "S" | "SQ" | "SINV" | "VP");
        self.scheme.is_some()
            && (matches!(self.category(unit), "EDITED" | "LST" | "PRN")
                || (is_adjunct && in_clause)
                || (self.scheme == UD && unit.name == "GW")
                || self.is_remnant(skeleton, unit))
    }

    /// Of two objects side by side the first is indirect. If the word is about to be the second,
    /// this relabels the first.
    pub fn make_room_for(&self, analysis: &mut Analysis, token: usize, relation: &str) {
        let (Some(scheme), "obj" | "dobj") = (self.scheme, relation) else { return };
        let before = analysis.skeleton.sibling(analysis.top(token), -1).map(|unit| unit.head);
        if let Some(first) = before.filter(|&first| {
            analysis.relations[first] == relation && analysis.heads[first] == analysis.heads[token]
        }) {
            analysis.label(first, ["iobj", "iobj", "dative"][scheme]);
        }
    }

    pub fn relation(&self, analysis: &Analysis, token: usize, head: usize) -> Option<&'static str> {
        let (skeleton, unit) = (&analysis.skeleton, analysis.top(token));
        let in_clause = matches!(&*skeleton.units[unit.parent].name, "S" | "SQ" | "SINV" | "VP");
        let is_adjunct = |tags| {
            unit.name == "NP"
                && in_clause
                && self.has_function(unit, tags)
                && !self.has_function(unit, &["PRD", "SBJ"])
        };
        let is_small_clause_subject = || {
            let clause = &skeleton.units[unit.parent];
            let is_predicate =
                |other: &Unit| matches!(&*other.name, "NP" | "ADJP") && other.head == head;
            (&*unit.name, &*clause.name, &*skeleton.units[clause.parent].name) == ("NP", "S", "VP")
                && clause.children.len() == 2
                && skeleton.sibling(unit, 1).is_some_and(is_predicate)
        };
        // As in `ten dollars an hour`.
        let is_rate = || {
            let is_unit = [value("time"), value("measure")].contains(&skeleton.tokens[token].class);
            (&*unit.name, &*skeleton.units[unit.parent].name, unit.tokens.len()) == ("NP", "NP", 2)
                && is_unit
                && matches!(&*skeleton.tokens[unit.tokens.start].folded, "a" | "an")
                && skeleton.sibling(unit, -1).is_some_and(|before| before.head == head)
        };
        let follows = || (head + 1..=token).all(|part| skeleton.tokens[part].tag_name == "GW");
        let row = match self.category(unit) {
            "EDITED" => ["reparandum", "dep", "dep"],
            _ if is_adjunct(&["VOC"]) => ["vocative", "dep", "npadvmod"],
            _ if is_adjunct(&["TMP"]) => ["obl:unmarked", "tmod", "npadvmod"],
            _ if is_adjunct(&["ADV", "EXT", "MNR", "DIR", "LOC"]) => {
                ["obl:unmarked", "npadvmod", "npadvmod"]
            }
            _ if is_rate() => ["nmod:unmarked", "npadvmod", "npadvmod"],
            _ if is_small_clause_subject() => ["nsubj"; 3],
            _ if self.scheme != UD => return None,
            // With an index it has a trace, and is an object that was moved.
            _ if is_adjunct(&["TPC"]) && label::index(self.tree.text(unit.node)).is_none() => {
                ["dislocated"; 3]
            }
            _ if unit.name == "GW" && head < token && follows() => ["goeswith"; 3],
            _ if self.is_remnant(skeleton, unit)
                && !skeleton.tokens[head].tag_name.starts_with('V') =>
            {
                ["orphan"; 3]
            }
            _ => return None,
        };
        Some(row[self.scheme?])
    }
}

/// Penn tags a wrongly split word on its last part, and UD on its first. This moves the tag.
pub fn move_split_tags(skeleton: &mut Skeleton) {
    for at in (1..skeleton.tokens.len()).rev() {
        let parent = |at: usize| skeleton.units[skeleton.token_units[at]].parent;
        let (before, own) = (&skeleton.tokens[at - 1], &skeleton.tokens[at]);
        if before.tag_name == "GW"
            && own.tag_name != "GW"
            && !own.is_punctuation
            && parent(at - 1) == parent(at)
        {
            let tag = own.tag_name.clone();
            skeleton.tokens[at - 1].set_tag(&tag);
            skeleton.tokens[at].set_tag("GW");
        }
    }
}
