//! What the UD guidelines forbid. These checks limit the classifiers' choices for the `ud` scheme.

use crate::draft::{DraftArcs, Role};
use crate::learn::value;
use crate::sentence::Word;
use crate::sentence::scheme::base_of;

/// The lemma of a word that can be an auxiliary.
fn auxiliary_lemma(arcs: &DraftArcs, at: usize) -> Option<&'static str> {
    let token = &arcs.phrases.tokens[at];
    let by_class =
        || ["be", "have", "do", "get"].into_iter().find(|name| token.class == value(name));
    let modals = [
        "can", "could", "may", "might", "must", "shall", "should", "will", "would", "ought",
        "dare", "need",
    ];
    match token.folded.as_str() {
        "'d" | "d" if token.tag_name == "MD" => Some("would"),
        "'s" | "s"
            if arcs.relations[at] == "aux"
                && arcs.heads[at]
                    .is_some_and(|head| arcs.phrases.tokens[head].tag_name == "VBN") =>
        {
            Some("have")
        }
        "ca" | "cannot" => Some("can"),
        "wo" | "'ll" | "ll" => Some("will"),
        "sha" => Some("shall"),
        word => by_class().or_else(|| modals.into_iter().find(|modal| *modal == word)),
    }
}

/// Whether the word, whose dependents are already labelled, may have this relation to its head.
pub fn allows(arcs: &DraftArcs, at: usize, head: usize, relation: &str) -> bool {
    let (token, base) = (&arcs.phrases.tokens[at], base_of(relation));
    let only = |kinds: &[&str]| {
        let usual = |name: &str| {
            matches!(name, "conj" | "fixed" | "reparandum" | "punct") || kinds.contains(&name)
        };
        arcs.dependents[at].iter().all(|&below| usual(arcs.base(below)))
    };
    let taken = |kinds: &[&str]| {
        let rival = |other: usize| {
            kinds.contains(&arcs.base(other)) && !arcs.relations[other].ends_with(":outer")
        };
        arcs.dependents[head].iter().take(200).any(|&other| rival(other))
    };
    let is_noun = || token.tag_name.starts_with("NN") || token.tag_name == "PRP";
    let phrase = &*arcs.phrases.units[arcs.top(at).parent].name;
    let above = &arcs.phrases.tokens[head].tag_name;
    // What follows the fronted predicate of *Here is a tip* is its copula and its subject.
    let mut above_head = arcs
        .phrases
        .ancestors(arcs.phrases.token_units[head])
        .take(3)
        .map(|unit| &arcs.phrases.units[unit]);
    let is_inverted = head < at
        && above_head
            .any(|unit| unit.role == Role::Predicate && unit.head == head && unit.tokens.end <= at);
    match base {
        _ if arcs.top(at).role == Role::Raised => {
            matches!(base, "iobj" | "expl" | "ccomp") || (base == "obj" && !taken(&["obj"]))
        }
        _ if is_inverted && token.class == value("be") && only(&[]) && !taken(&["cop"]) => {
            base == "cop"
        }
        _ if is_inverted
            && token.traits.is_noun
            && matches!(&*arcs.top(at).name, "NP" | "VP")
            && !taken(&["nsubj"]) =>
        {
            base == "nsubj"
        }
        "root" | "goeswith" => false,
        "punct" => arcs.dependents[at].is_empty() && !token.folded.contains(char::is_alphanumeric),
        "conj" | "flat" | "appos" => arcs.precedes(head, at),
        "fixed" => {
            head < at && arcs.precedes(head, at) && arcs.dependents[at].is_empty() && at - head <= 3
        }
        "cop" => auxiliary_lemma(arcs, at) == Some("be") && only(&["cc"]) && !taken(&["cop"]),
        "aux" => auxiliary_lemma(arcs, at).is_some() && only(&["cc"]),
        "case" | "mark" => only(&["advmod", "obl", "cc"]) && (!is_noun() || heads_fixed(arcs, at)),
        "cc" => only(&[]),
        "det" => {
            only(&[
                "det",
                "case",
                "advmod",
                "obl",
                "cc",
                "compound",
                "flat",
                "discourse",
                "parataxis",
            ]) && !is_noun()
        }
        "nmod" => phrase != "VP" || !above.starts_with('V'),
        "obl" => phrase != "NP" || !above.starts_with("NN"),
        "advmod" => !is_noun() || heads_fixed(arcs, at),
        "nsubj" | "csubj" => relation.ends_with(":outer") || !taken(&["nsubj", "csubj"]),
        "obj" => {
            !taken(&["obj"])
                && !arcs
                    .some_dependents(at)
                    .any(|below| below < at && arcs.relations[below] == "case")
        }
        _ => true,
    }
}

/// The subject of a passive has its subtype.
pub fn refined<'a>(arcs: &DraftArcs, head: usize, relation: &'a str) -> &'a str {
    let is_passive = || arcs.has_dependent(head, "aux:pass");
    match relation {
        "nsubj" if is_passive() => "nsubj:pass",
        "csubj" if is_passive() => "csubj:pass",
        _ => relation,
    }
}

/// Whether a word with this relation may have the universal tag. For the head of a fixed
/// expression, `ExtPos` speaks for the whole.
pub fn fits(arcs: &DraftArcs, at: usize, upos: &str) -> bool {
    let relation = arcs.base(at);
    if relation == "punct" || upos == "PUNCT" {
        return upos == "PUNCT"
            && (relation == "punct" || arcs.heads[at].is_none() && arcs.order.is_empty());
    }
    match relation {
        _ if upos == "AUX" && auxiliary_lemma(arcs, at).is_none() => false,
        "aux" | "cop" => upos == "AUX",
        _ if heads_fixed(arcs, at) => {
            external(relation).is_none_or(|(_, tags)| tags.contains(&upos))
        }
        "det" => matches!(upos, "DET" | "PRON"),
        "nummod" => matches!(upos, "NUM" | "NOUN" | "SYM"),
        "advmod" => matches!(upos, "ADV" | "ADJ" | "CCONJ" | "DET" | "PART" | "SYM"),
        "expl" => matches!(upos, "PRON" | "DET" | "PART"),
        "case" => matches!(
            upos,
            "ADP" | "PART" | "VERB" | "SYM" | "SCONJ" | "ADV" | "X" | "NOUN" | "CCONJ"
        ),
        "mark" => matches!(upos, "SCONJ" | "PART" | "ADP" | "ADV" | "VERB" | "SYM" | "X" | "CCONJ"),
        "cc" => matches!(upos, "CCONJ" | "SYM" | "ADV" | "ADP" | "SCONJ" | "PART" | "X"),
        _ => true,
    }
}

fn heads_fixed(arcs: &DraftArcs, at: usize) -> bool {
    arcs.has_dependent(at, "fixed")
}

/// The `ExtPos` of a fixed expression with this relation, and the tags that may carry it.
fn external(relation: &str) -> Option<(&'static str, &'static [&'static str])> {
    Some(match relation {
        "case" => ("ExtPos=ADP", &["ADJ", "ADP", "ADV", "SCONJ", "SYM", "VERB"]),
        "mark" => ("ExtPos=SCONJ", &["ADJ", "ADP", "ADV", "SCONJ"]),
        "cc" => ("ExtPos=CCONJ", &["ADP", "ADV", "PART", "VERB"]),
        "aux" | "cop" | "nummod" => return None,
        "det" | "expl" | "obj" | "iobj" | "obl" | "nmod" | "nsubj" => {
            ("ExtPos=PRON", &["DET", "PRON"])
        }
        _ => ("ExtPos=ADV", &["ADJ", "ADP", "ADV", "DET", "NOUN", "PRON"]),
    })
}

/// Gives an auxiliary its lemma, a split word its `Typo`, and a fixed expression its `ExtPos`. The
/// treebanks give modals no `Mood` and some pronouns no `PronType`, but the guidelines want both.
pub fn complete(arcs: &DraftArcs, at: usize, word: &mut Word) {
    if word.upos == "AUX"
        && let Some(lemma) = auxiliary_lemma(arcs, at)
    {
        word.lemma = lemma.into();
    }
    if arcs.relation_values[at] == value("goeswith") {
        (word.upos, word.lemma, word.features) = ("X".into(), Word::UNKNOWN, Word::UNKNOWN);
    } else if arcs.has_dependent(at, "goeswith") {
        add_feature(word, "Typo=Yes");
    }
    if heads_fixed(arcs, at)
        && let Some((feature, _)) = external(arcs.base(at))
    {
        add_feature(word, feature);
    }
    let is_verb = matches!(word.upos.as_str(), "AUX" | "VERB");
    if is_verb && !has_feature(word, b"Mood=") && has_feature(word, b"VerbForm=Fin") {
        add_feature(word, "Mood=Ind");
    }
    if matches!(word.upos.as_str(), "PRON" | "DET") && !has_feature(word, b"PronType=") {
        let feature = match arcs.phrases.tokens[at].tag_name.as_str() {
            "EX" => "PronType=Dem",
            "PRP" | "PRP$" => "PronType=Prs",
            "WDT" | "WP" | "WP$" => "PronType=Int",
            _ => "PronType=Ind",
        };
        add_feature(word, feature);
    }
}

/// On text this short, `contains` takes several times as long.
fn has_feature<const N: usize>(word: &Word, start: &[u8; N]) -> bool {
    word.features.as_bytes().array_windows().any(|part| part == start)
}

fn add_feature(word: &mut Word, new: &str) {
    let mut features: Vec<_> =
        word.features.split('|').filter(|&feature| feature != "_").chain([new]).collect();
    features.sort_by_key(|feature| feature.to_ascii_lowercase());
    word.features = features.join("|").into();
}
