//! Questions about a Penn tree that several of the English rules ask.

use crate::draft::{DraftTree, Token};
use crate::learn::value;

pub fn is_clause(label: &str) -> bool {
    matches!(label, "S" | "SQ" | "SINV" | "SBARQ")
}

pub fn is_verb_tag(tag: &str) -> bool {
    tag.starts_with("VB") || tag == "MD"
}

pub fn is_finite_tag(tag: &str) -> bool {
    matches!(tag, "VBD" | "VBZ" | "VBP" | "MD")
}

/// The phrase's children that are not punctuation.
pub fn parts<'a>(
    phrases: &'a DraftTree,
    unit: usize,
) -> impl DoubleEndedIterator<Item = usize> + Clone + 'a {
    phrases.units[unit].children.iter().copied().filter(|&child| !phrases.is_mark(child))
}

#[inline]
pub fn child_named(phrases: &DraftTree, unit: usize, name: &str) -> Option<usize> {
    let label = value(name);
    phrases.units[unit].children.iter().copied().find(|&child| phrases.units[child].label == label)
}

/// The verb that is a child of the phrase.
pub fn own_verb<'a>(phrases: &'a DraftTree, unit: usize) -> Option<&'a Token> {
    let mut children = phrases.units[unit].children.iter().take(8);
    let verb = children
        .find(|&&child| phrases.units[child].is_word() && is_verb_tag(&phrases.units[child].name));
    verb.map(|&verb| phrases.first_token(verb))
}

/// The clause or verb phrase, and each verb phrase below it down to the main verb's.
pub fn verb_chain<'a>(
    phrases: &'a DraftTree,
    unit: usize,
) -> impl Iterator<Item = usize> + Clone + 'a {
    const MAX_AUXILIARIES: usize = 8;
    std::iter::successors(Some(unit), |&at| child_named(phrases, at, "VP")).take(MAX_AUXILIARIES)
}

/// Whether the clause's first verb is tensed, and no `to` comes before it.
pub fn is_finite(phrases: &DraftTree, clause: usize) -> bool {
    let first = verb_chain(phrases, clause).find_map(|at| match child_named(phrases, at, "TO") {
        Some(_) => Some(false),
        None => own_verb(phrases, at).map(|verb| is_finite_tag(&verb.tag_name)),
    });
    first.unwrap_or(false)
}

/// Whether the unit is a prepositional phrase with nothing but its preposition.
pub fn is_stranded(phrases: &DraftTree, unit: usize) -> bool {
    let own = &phrases.units[unit];
    own.name == "PP"
        && own.tokens.len() == 1
        && matches!(&*phrases.first_token(unit).tag_name, "IN" | "TO" | "RP")
}
