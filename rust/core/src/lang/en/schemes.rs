//! The relations of each built-in dependency scheme, and telling the schemes apart by them.

use crate::sentence::scheme::{HEADS, SPACY, STANFORD, UD, base_of};
use crate::sentence::{DependencyTree, Word};

/// Each scheme's relations, without subtypes.
const INVENTORIES: [(&str, &str); 3] = [
    (
        UD,
        "acl advcl advmod amod appos aux case cc ccomp clf compound conj cop csubj dep det discourse \
         dislocated expl fixed flat goeswith iobj list mark nmod nsubj nummod obj obl orphan \
         parataxis punct reparandum root vocative xcomp",
    ),
    (
        STANFORD,
        "abbrev acomp advcl advmod amod appos attr aux auxpass cc ccomp complm conj cop csubj \
         csubjpass dep det discourse dobj expl goeswith infmod iobj mark mwe neg nn npadvmod nsubj \
         nsubjpass num number parataxis partmod pcomp pobj poss possessive preconj predet prep prt \
         punct purpcl quantmod rcmod rel root tmod vmod xcomp",
    ),
    (
        SPACY,
        "acl acomp advcl advmod agent amod appos attr aux auxpass case cc ccomp compound conj csubj \
         csubjpass dative dep det dobj expl intj mark meta neg nmod npadvmod nsubj nsubjpass nummod \
         oprd parataxis pcomp pobj poss preconj predet prep prt punct quantmod relcl root xcomp",
    ),
];

/// The names that UD changed after version 1.
const UD_VERSION_1: [(&str, &str); 13] = [
    ("dobj", "obj"),
    ("nsubjpass", "nsubj:pass"),
    ("csubjpass", "csubj:pass"),
    ("auxpass", "aux:pass"),
    ("mwe", "fixed"),
    ("name", "flat"),
    ("foreign", "flat"),
    ("neg", "advmod"),
    ("remnant", "conj"),
    ("nmod:tmod", "nmod:unmarked"),
    ("nmod:npmod", "nmod:unmarked"),
    ("obl:tmod", "obl:unmarked"),
    ("obl:npmod", "obl:unmarked"),
];

/// Today's name of a UD relation.
pub fn current_name(relation: &str) -> &str {
    UD_VERSION_1.iter().find(|(old, _)| *old == relation).map_or(relation, |(_, new)| new)
}

/// Whether the scheme has the relation, its subtype aside.
fn has_relation(scheme: &str, relation: &str) -> bool {
    let base = base_of(relation);
    let inventory = INVENTORIES.iter().find(|(name, _)| *name == scheme);
    inventory.is_some_and(|(_, names)| names.split(' ').any(|name| name.eq_ignore_ascii_case(base)))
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
        (UD, _) if current_name(&lower) != lower => OUTDATED,
        _ => LACKING,
    }
}

/// The scheme that fits best. Ties go to `ud`, then `stanford`, then `spacy`.
pub fn detect<'a>(sentences: impl IntoIterator<Item = &'a [Word]>) -> &'static str {
    let mut counts = rustc_hash::FxHashMap::<_, usize>::default();
    for (number, word) in sentences.into_iter().flat_map(|words| (1..).zip(words)) {
        *counts.entry((word.relation.as_str(), number < word.head)).or_default() += 1;
    }
    let lower_case = |relation: &str| relation.contains(char::is_lowercase);
    let capitals = !counts.keys().any(|(relation, _)| lower_case(relation));
    let total = |scheme| -> usize {
        counts.iter().map(|(&(name, side), n)| n * misfit(scheme, name, side, capitals)).sum()
    };
    let best = INVENTORIES
        .map(|(name, _)| name)
        .into_iter()
        .min_by_key(|&scheme| total(scheme))
        .unwrap_or(UD);
    let share = |wanted: &dyn Fn(&str) -> bool| -> usize {
        counts.iter().filter(|((name, _), _)| wanted(name)).map(|(_, count)| count).sum()
    };
    let phrase_labels =
        share(&|name| name != "_" && !lower_case(name) && !has_relation(best, name));
    let arcs = share(&|name| !name.eq_ignore_ascii_case("root"));
    if 2 * phrase_labels > arcs { HEADS } else { best }
}

/// Sets the scheme, and writes relations that were typed in capitals as the scheme does.
pub fn adopt(arcs: &mut DependencyTree, scheme: &str) {
    arcs.scheme = scheme.into();
    for Word { relation, .. } in arcs.words_mut() {
        let capitals = !relation.contains(char::is_lowercase);
        let spacy_root = scheme == SPACY && relation == "ROOT";
        if capitals && !spacy_root && has_relation(scheme, relation) {
            *relation = relation.to_ascii_lowercase();
        }
    }
}
