//! Gapping: *Nora ordered soup and Tim salad*. The second clause has no verb, so UD promotes one of
//! its parts to be the conjunct, and makes the others its orphans.

use std::ops::Range;

use super::super::syntax::{child_named, is_verb_tag, own_verb, parts, verb_chain};
use crate::draft::{DraftTree, Few, Role};
use crate::learn::value;

fn name<'a>(phrases: &'a DraftTree, unit: usize) -> &'a str {
    &phrases.units[unit].name
}

fn is_argument(name: &str) -> bool {
    matches!(name, "NP" | "PP" | "ADJP" | "ADVP" | "SBAR")
}

/// What gapping has left of a clause or verb phrase, if that is all that it has.
fn remnants(phrases: &DraftTree, unit: usize) -> Option<Vec<usize>> {
    let mut found = Vec::new();
    for part in parts(phrases, unit) {
        match name(phrases, part) {
            own if is_argument(own) => found.push(part),
            "VP" if parts(phrases, part).all(|inner| is_argument(name(phrases, inner))) => {
                found.extend(parts(phrases, part))
            }
            "RB" | "CC" => {}
            _ => return None,
        }
    }
    (found.len() > 1).then_some(found)
}

/// The main verb phrase of a clause that has one.
fn predicate(phrases: &DraftTree, unit: usize) -> Option<usize> {
    let last = verb_chain(phrases, unit)
        .last()
        .filter(|_| matches!(name(phrases, unit), "S" | "VP" | "SINV"))?;
    own_verb(phrases, last).map(|_| last)
}

/// The prepositions of a phrase's own modifiers.
fn prepositions<'a>(phrases: &'a DraftTree, unit: usize) -> impl Iterator<Item = &'a str> {
    let modifiers = parts(phrases, unit).filter(|&part| name(phrases, part) == "PP");
    modifiers.map(|part| &*phrases.first_token(part).folded)
}

/// Whether a conjunct that is labelled a noun phrase is really a gapped clause: a noun, and then a
/// part that is like one of the full clause's.
fn mirrors(phrases: &DraftTree, unit: usize, full: usize) -> bool {
    let own: Vec<_> = parts(phrases, unit).map(|part| name(phrases, part)).collect();
    match own[..] {
        ["NP", "NP"] => {
            child_named(phrases, full, "NP").is_some() && phrases.units[unit].children.len() == 2
        }
        ["NP", "PP", ..] => prepositions(phrases, unit)
            .any(|own| prepositions(phrases, full).any(|other| own == other)),
        _ => false,
    }
}

/// Marks the parts of each gapped clause. Gives whether any unit was relinked.
pub fn mark(phrases: &mut DraftTree) -> bool {
    let mut is_relinked = false;
    for parent in 1..phrases.units.len() {
        if phrases.units[parent].children.len() < 3 {
            continue;
        } else if name(phrases, parent) == "NP" {
            mark_dated_nouns(phrases, parent);
        }
        if !matches!(name(phrases, parent), "S" | "VP" | "UCP") {
            continue;
        }
        if let Some(range) = loose_remnants(phrases, parent) {
            let label = phrases.units[parent].name.clone();
            let gapped = phrases.wrap(parent, range, &label);
            let found = remnants(phrases, gapped).unwrap_or_default();
            promote(phrases, &found);
            is_relinked = true;
            continue;
        }
        let conjuncts: Few = parts(phrases, parent).collect();
        let Some((first, full)) = conjuncts
            .iter()
            .enumerate()
            .find_map(|(at, &unit)| Some((at, predicate(phrases, unit)?)))
        else {
            continue;
        };
        let is_copular = own_verb(phrases, full).is_some_and(|verb| verb.class == value("be"));
        let is_joined = conjuncts[first..].iter().any(|&unit| phrases.units[unit].is_conjunction);
        for &unit in &conjuncts[first + 1..] {
            let label = name(phrases, unit);
            let is_like = label == name(phrases, conjuncts[first]);
            let is_conjunct = match label {
                "S" if !is_like => {
                    is_joined
                        && phrases.units[conjuncts[first]].name == "VP"
                        && name(phrases, parent) == "VP"
                        && own_verb(phrases, parent).is_none()
                        && child_named(phrases, unit, "ADJP").is_none()
                }
                "S" | "VP" => {
                    is_like
                        && (is_joined || name(phrases, parent) == label)
                        && parts(phrases, parent).all(|part| {
                            !phrases.units[part].is_word() || !is_verb_tag(name(phrases, part))
                        })
                }
                "FRAG" | "X" => is_joined,
                "NP" => is_joined && mirrors(phrases, unit, full),
                _ => false,
            };
            // Without its copula, a subject and its predicate are still an ordinary clause.
            if !is_conjunct || (is_copular && label != "VP") {
                continue;
            }
            let Some(found) = remnants(phrases, unit) else { continue };
            if let Some(inner) = child_named(phrases, unit, "VP") {
                phrases.splice(inner);
                is_relinked = true;
            }
            if name(phrases, unit) != "VP" {
                phrases.rename(unit, "S");
            }
            promote(phrases, &found);
        }
    }
    is_relinked
}

/// The preposition of a date or duration that ends the phrase.
fn final_time<'a>(phrases: &'a DraftTree, unit: usize) -> Option<&'a str> {
    let edge = std::iter::successors(Some(unit), |&at| parts(phrases, at).next_back()).take(8);
    let last = edge.filter(|&at| name(phrases, at) == "PP").last()?;
    let word = phrases.rule_word(last);
    (word.tag_name == "CD" || word.class == value("time"))
        .then(|| &*phrases.first_token(last).folded)
}

/// *The death of his mother in 1846 and his father in 1848*: the second date goes with a noun that
/// is not repeated.
fn mark_dated_nouns(phrases: &mut DraftTree, parent: usize) {
    let own: Few = parts(phrases, parent).take(4).collect();
    let [full, conjunction, gapped] = own[..] else { return };
    if !phrases.units[conjunction].is_conjunction {
        return;
    }
    let remnants: Few = parts(phrases, gapped).take(3).collect();
    let prepositions = phrases.subtree(full).take(40).filter(|&unit| name(phrases, unit) == "PP");
    let is_gapped = remnants.iter().map(|&unit| name(phrases, unit)).eq(["NP", "PP"])
        && phrases.subtree(gapped).take(40).filter(|&unit| name(phrases, unit) == "PP").count()
            < prepositions.count()
        && final_time(phrases, gapped)
            .is_some_and(|own| own != "of" && final_time(phrases, full) == Some(own));
    if is_gapped {
        promote(phrases, &remnants);
    }
}

/// The children after a phrase's last conjunction, if they are remnants with no phrase of their own.
fn loose_remnants(phrases: &DraftTree, parent: usize) -> Option<Range<usize>> {
    let children = &phrases.units[parent].children;
    let start = children.iter().rposition(|&child| phrases.units[child].is_conjunction)? + 1;
    let end = children.iter().rposition(|&child| !phrases.is_mark(child))? + 1;
    let names: Vec<_> =
        children.get(start..end)?.iter().map(|&child| name(phrases, child)).collect();
    let has_verb = own_verb(phrases, parent).is_some()
        || children[..start].iter().any(|&child| predicate(phrases, child).is_some());
    (has_verb && names.len() > 1 && names[0] == "NP" && names.iter().all(|name| is_argument(name)))
        .then_some(start..end)
}

/// UD's order is subject, object, oblique, adverb, which in English is that of the words.
fn promote(phrases: &mut DraftTree, remnants: &[usize]) {
    let first = |wanted: &str| remnants.iter().copied().find(|&unit| name(phrases, unit) == wanted);
    let promoted = first("NP").or_else(|| first("PP")).or(remnants.first().copied());
    for &unit in remnants {
        phrases.units[unit].role =
            if Some(unit) == promoted { Role::Promoted } else { Role::Orphan };
    }
}
