//! Clauses whose subject's place is held by *there* or *it*.

use super::super::frames::takes_clausal_subject;
use crate::draft::{DraftArcs, DraftTree, Role};
use crate::learn::value;

/// How many phrases up a raised *there* may stand.
const REACH: usize = 12;

/// *There seem to be problems*: Penn tags the noun as a predicate, but in UD this *be* is a full verb.
pub fn mark_existentials(phrases: &mut DraftTree) {
    for verb in 1..phrases.units.len() {
        let unit = &phrases.units[verb];
        if !unit.is_word() || phrases.first_token(verb).class != value("be") {
            continue;
        }
        let sisters = &phrases.units[unit.parent].children;
        let has_noun = sisters[unit.rank..].iter().take(4).any(|&other| {
            phrases.units[other].name == "NP"
                && phrases.has_function(&phrases.units[other], &["PRD"])
        });
        let is_subject = |&&child: &&usize| phrases.has_function(&phrases.units[child], &["SBJ"]);
        let is_verbal =
            |&at: &usize| matches!(&*phrases.units[at].name, "VP" | "S" | "SQ" | "SINV" | "ADJP");
        let is_there = has_noun
            && (phrases.ancestors(unit.parent).take(REACH).take_while(is_verbal))
                .find_map(|at| phrases.units[at].children.iter().take(8).find(is_subject))
                .is_some_and(|&subject| phrases.first_token(subject).tag_name == "EX");
        if is_there {
            phrases.units[verb].role = Role::Predicate;
        }
    }
}

/// *It surprised us that he left*: the clause is the subject, and *it* only holds its place.
pub fn relation(arcs: &DraftArcs, token: usize, head: usize) -> Option<&'static str> {
    let tokens = &arcs.phrases.tokens;
    let is_it =
        |&word: &usize| word < head && tokens[word].folded == "it" && arcs.top(word).name == "NP";
    let is_clause = |&word: &usize| {
        let unit = arcs.top(word);
        let opening = &*tokens[unit.tokens.start].folded;
        word > head
            && unit.role == Role::Plain
            && !arcs.phrases.has_function(unit, &["PRP", "ADV", "TMP"])
            && matches!((&*unit.name, opening), ("SBAR", "that" | "whether" | "how") | ("S", "to"))
    };
    if !is_it(&token) && !is_clause(&token) || !takes_clausal_subject(&tokens[head].folded) {
        return None;
    }
    let (it, clause) =
        (arcs.some_dependents(head).find(is_it)?, arcs.some_dependents(head).find(is_clause)?);
    [(it, "expl"), (clause, "csubj")].into_iter().find(|own| own.0 == token).map(|own| own.1)
}
