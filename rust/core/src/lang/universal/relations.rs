//! UD's relations, and what they say of a word that has no universal tag.

use crate::sentence::label::UNIVERSAL_TAGS;
use crate::sentence::scheme::base_of;
use crate::sentence::{ByHead, DependencyTree, Word};
use crate::{Result, Text};

/// The relations of UD version 2, without subtypes.
pub const RELATIONS: &str = "acl advcl advmod amod appos aux case cc ccomp clf compound conj cop \
    csubj dep det discourse dislocated expl fixed flat goeswith iobj list mark nmod nsubj nummod \
    obj obl orphan parataxis punct reparandum root vocative xcomp";

/// The names that UD changed after version 1.
const VERSION_1: [(&str, &str); 9] = [
    ("dobj", "obj"),
    ("nsubjpass", "nsubj:pass"),
    ("csubjpass", "csubj:pass"),
    ("auxpass", "aux:pass"),
    ("mwe", "fixed"),
    ("name", "flat"),
    ("foreign", "flat"),
    ("neg", "advmod"),
    ("remnant", "conj"),
];

/// Today's name of a relation of version 1.
pub fn renamed(relation: &str) -> Option<&'static str> {
    VERSION_1.iter().find(|(old, _)| *old == relation).map(|(_, new)| *new)
}

/// The relation as UD writes it today, if it is one of UD's.
pub fn current(relation: &str) -> Option<Text> {
    let lower = Text::from_str_to_lowercase(relation);
    let base = base_of(&lower);
    if RELATIONS.split(' ').any(|known| known == base) {
        return Some(lower);
    }
    renamed(base).map(Text::from)
}

/// Whether punctuation may hang from a word with this relation. It never does from a function word.
pub fn takes_punctuation(relation: &str) -> bool {
    !matches!(relation, "case" | "mark" | "cc" | "aux" | "cop" | "fixed" | "det")
}

/// The tag of most words that have this relation.
fn usual_tag(relation: &str, has_arguments: bool) -> &'static str {
    match relation {
        "punct" => "PUNCT",
        "det" => "DET",
        "case" => "ADP",
        "mark" => "SCONJ",
        "cc" => "CCONJ",
        "aux" | "cop" => "AUX",
        "nummod" => "NUM",
        "amod" => "ADJ",
        "advmod" => "ADV",
        "expl" => "PRON",
        "discourse" => "INTJ",
        _ if has_arguments => "VERB",
        "acl" | "advcl" | "ccomp" | "csubj" | "xcomp" => "VERB",
        "dep" | "fixed" | "goeswith" => "X",
        _ => "NOUN",
    }
}

/// The arcs with a relation of UD and a universal tag for every word. Any other relation becomes
/// `dep`, and a missing tag is inferred from the arcs.
pub fn normalised(arcs: &DependencyTree) -> Result<DependencyTree> {
    arcs.edited(|words| {
        let (mut has_arguments, mut has_copula) = (ByHead::new(words.len(), false), Vec::new());
        for word in words.iter_mut() {
            word.relation = match current(&word.relation) {
                _ if word.head.is_root() => "root".into(),
                Some(relation) if base_of(&relation) != "root" => relation,
                _ => "dep".into(),
            };
            match word.base_relation() {
                "nsubj" | "csubj" | "obj" | "aux" => has_arguments[word.head] = true,
                "cop" => has_copula.push(word.head),
                _ => {}
            }
        }
        has_copula.into_iter().for_each(|head| has_arguments[head] = false);
        for (word, has_arguments) in words.iter_mut().zip(has_arguments.without_root()) {
            word.upos =
                own_tag(word).unwrap_or(usual_tag(word.base_relation(), has_arguments)).into();
        }
    })
}

fn own_tag(word: &Word) -> Option<&'static str> {
    [&word.upos, &word.tag].into_iter().find_map(|tag| match tag.as_str() {
        "CONJ" => Some("CCONJ"),
        tag => UNIVERSAL_TAGS.into_iter().find(|known| *known == tag),
    })
}
