//! Embedded clauses that UD analyses otherwise than Penn does: those whose subject is an object
//! (*let me know*), and free relatives (*ate what she cooked*).

use super::super::frames::{ASKS, SAYS, frame};
use super::super::syntax::{child_named, is_finite, own_verb, parts};
use crate::draft::{DraftTree, Token};
use crate::learn::value;

/// The subjects of the small and non-finite clauses that follow a verb in its phrase.
pub fn raisable_subjects(phrases: &DraftTree) -> Vec<usize> {
    let subject_of = |clause: usize| {
        let own = &phrases.units[clause];
        if own.label != value("S") || own.rank == 0 || phrases.units[own.parent].name != "VP" {
            return None;
        }
        let mut names = parts(phrases, clause).map(|part| (part, &*phrases.units[part].name));
        let (subject, "NP" | "S" | "SBAR") = names.next()? else { return None };
        let is_predicate =
            |name: &str| matches!(name, "VP" | "ADJP" | "NP" | "PP" | "ADVP" | "UCP");
        let is_joined = names.clone().any(|(part, _)| phrases.units[part].is_conjunction);
        own_verb(phrases, own.parent)?;
        // After a comma it is an absolute clause, as in *left, his hands shaking*.
        let is_set_off = phrases.tokens[own.tokens.start - 1].traits.is_separator;
        let fits = names.any(|(_, name)| is_predicate(name)) && !is_joined && !is_set_off;
        (fits && (!is_finite(phrases, clause) || has_object_form(phrases, subject)))
            .then_some(subject)
    };
    (1..phrases.units.len()).filter_map(subject_of).collect()
}

/// A tagger may take a bare infinitive for a present tense, but *me* is never its subject.
fn has_object_form(phrases: &DraftTree, subject: usize) -> bool {
    phrases.units[subject].tokens.len() == 1
        && matches!(
            &*phrases.first_token(subject).folded,
            "me" | "him" | "her" | "us" | "them" | "'s"
        )
}

/// A clause that directly follows a full verb is its complement, whatever the verb.
pub fn must_raise(phrases: &DraftTree, subject: usize) -> bool {
    let clause = &phrases.units[phrases.units[subject].parent];
    let verb = own_verb(phrases, clause.parent).filter(|verb| verb.class != value("be"));
    let before = phrases.sibling(clause, -1).filter(|before| before.is_word());
    let follows_verb = before
        .zip(verb)
        .is_some_and(|(before, verb)| std::ptr::eq(&phrases.tokens[before.tokens.start], verb));
    follows_verb
        && phrases.units[subject].name == "NP"
        && verb.is_some_and(|verb| {
            frame(verb.word) != SAYS
                || child_named(phrases, phrases.units[subject].parent, "VP")
                    .is_some_and(|predicate| child_named(phrases, predicate, "TO").is_some())
        })
        && (clause.function == 0 || phrases.has_function(clause, &["CLR"]))
}

/// Whether a wh-phrase heads a free relative, where its words and its place settle that.
pub fn is_free_relative(phrases: &DraftTree, unit: usize) -> Option<bool> {
    let (own, word) = (&phrases.units[unit], &*phrases.first_token(unit).folded);
    let clause = &phrases.units[own.parent];
    if clause.name == "SBARQ" && own.name == "WHNP" {
        return Some(false);
    } else if clause.name != "SBAR" || own.name != "WHNP" {
        return None;
    } else if phrases.units[clause.parent].name == "NP"
        && clause.rank > 0
        && matches!(word, "who" | "whom" | "whose" | "which" | "that")
    {
        return Some(false);
    }
    let is_question = |verb: &Token| {
        ["ask", "wonder", "inquir", "enquir"].iter().any(|stem| verb.folded.starts_with(stem))
    };
    if own_verb(phrases, clause.parent).is_some_and(is_question) {
        return Some(false);
    }
    let is_tensed =
        child_named(phrases, own.parent, "S").is_some_and(|inner| is_finite(phrases, inner));
    if !matches!(word, "what" | "whatever" | "whoever" | "whichever") || !is_tensed {
        return None;
    }
    // After a verb that takes no question, it is the verb's object.
    let verb = own_verb(phrases, clause.parent).filter(|verb| verb.class != value("be"));
    let follows = phrases
        .sibling(clause, -1)
        .is_some_and(|before| !phrases.is_mark(phrases.units[clause.parent].children[before.rank]));
    let is_object = follows
        && verb.is_some_and(|verb| {
            ![ASKS, SAYS].contains(&frame(verb.word))
                && child_named(phrases, clause.parent, "PRT").is_none()
        });
    (phrases.has_function(clause, &["NOM"]) || is_object).then_some(true)
}
