//! Tells dependency schemes apart by their relations.

use rustc_hash::FxHashMap;

use super::universal::relations;
use super::{de, en};
use crate::sentence::scheme::{HEADS, OTHER, SPACY, STANFORD, TIGER, UD, base_of};
use crate::sentence::{DependencyTree, Word, WordNumber};

/// Each scheme's relations, without subtypes.
const INVENTORIES: [(&str, &str); 4] = [
    (UD, relations::RELATIONS),
    (STANFORD, en::schemes::STANFORD),
    (SPACY, en::schemes::SPACY),
    (TIGER, de::tiger::LABELS),
];

/// The scheme's relations with spaces between them, if they are known.
pub fn inventory(scheme: &str) -> Option<&'static str> {
    INVENTORIES.iter().find(|(name, _)| *name == scheme).map(|(_, names)| *names)
}

/// Whether the scheme has the relation, its subtype aside.
fn has_relation(scheme: &str, relation: &str) -> bool {
    let base = base_of(relation);
    inventory(scheme)
        .is_some_and(|names| names.split(' ').any(|name| name.eq_ignore_ascii_case(base)))
}

/// How badly a word fits a scheme that lacks its relation, that once had it, or that spells it otherwise.
const LACKING: usize = 10;
const OUTDATED: usize = 2;
const MISSPELLED: usize = 1;

fn misfit(scheme: &str, relation: &str, before_head: bool, capitals: bool) -> usize {
    let lower = relation.to_ascii_lowercase();
    match (scheme, lower.as_str()) {
        (UD | STANFORD, _) if relation == "ROOT" && !capitals => MISSPELLED,
        // spaCy's `case` is only the possessive ending.
        (SPACY, "case") if before_head => LACKING,
        (STANFORD | SPACY, _) if relation.contains(':') => LACKING,
        _ if has_relation(scheme, relation) => 0,
        (UD, _) if relations::renamed(&lower).is_some() => OUTDATED,
        _ => LACKING,
    }
}

/// Whether the word's relation could be its tag, or the label of its phrase.
fn is_phrase_label(word: &Word) -> bool {
    let name = word.relation.as_str();
    name == word.tag
        || name.len() > 1 && name.ends_with('P')
        || matches!(name, "S" | "SBAR")
        || en::is_penn_tag(name)
}

/// The scheme that fits best, or `other` if most relations are in none. Ties go to `ud`, then
/// `stanford`, then `spacy`. Those two are for English, so in another language `ud` wins if it can.
pub fn detect<'a>(
    sentences: impl IntoIterator<Item = &'a [Word]>,
    is_english: bool,
) -> &'static str {
    let (mut counts, mut like_phrases) = (FxHashMap::<_, usize>::default(), 0);
    for (number, word) in sentences.into_iter().flat_map(WordNumber::enumerate) {
        *counts.entry((word.relation.as_str(), number < word.head)).or_default() += 1;
        like_phrases += usize::from(word.relation != "_" && is_phrase_label(word));
    }
    let lower_case = |relation: &str| relation.contains(char::is_lowercase);
    let capitals = !counts.keys().any(|(relation, _)| lower_case(relation));
    let total = |scheme| -> usize {
        counts.iter().map(|(&(name, side), n)| n * misfit(scheme, name, side, capitals)).sum()
    };
    let best = [UD, STANFORD, SPACY].into_iter().min_by_key(|&scheme| total(scheme)).unwrap_or(UD);
    let share = |wanted: &dyn Fn(&str) -> bool| -> usize {
        let named = |name: &str| name != "_" && !name.eq_ignore_ascii_case("root");
        counts.iter().filter(|((name, _), _)| named(name) && wanted(name)).map(|(_, n)| n).sum()
    };
    let is_unknown = |name: &str| !has_relation(best, name) && relations::current(name).is_none();
    let (arcs, unknown) = (share(&|name| name != "punct"), share(&is_unknown));
    let only_tiger =
        share(&|name| is_unknown(name) && has_relation(TIGER, name) && !en::is_penn_tag(name));
    if 2 * unknown <= arcs {
        let is_ud = !is_english && 20 * share(&|name| relations::current(name).is_none()) <= arcs;
        if is_ud { UD } else { best }
    } else if 5 * only_tiger > 3 * unknown && 10 * share(&|name| !has_relation(TIGER, name)) <= arcs
    {
        TIGER
    } else if 2 * share(&lower_case) < arcs && 4 * like_phrases >= arcs {
        HEADS
    } else {
        OTHER
    }
}

/// Sets the scheme, and writes relations that were typed in capitals as the scheme does.
pub fn adopt(arcs: &mut DependencyTree, scheme: &str) {
    arcs.scheme = scheme.into();
    for Word { relation, .. } in arcs.words_mut() {
        let capitals = !relation.contains(char::is_lowercase);
        let is_kept = scheme == TIGER || scheme == SPACY && relation == "ROOT";
        if capitals && !is_kept && has_relation(scheme, relation) {
            *relation = relation.to_ascii_lowercase();
        }
    }
}

/// The first few of the sentence's relations that UD lacks, each once.
pub fn not_in_ud(arcs: &DependencyTree) -> Vec<&str> {
    const SHOWN: usize = 4;
    let mut names = Vec::new();
    for word in arcs.words().iter().filter(|word| !word.head.is_root() && word.relation != "_") {
        let name = word.relation.as_str();
        if names.len() < SHOWN && !names.contains(&name) && relations::current(name).is_none() {
            names.push(name);
        }
    }
    names
}
