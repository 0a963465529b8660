//! What UD asks of English besides its universal rules: a closed list of auxiliaries with their
//! lemmas, and some features that the treebanks leave out.

use super::Penn;
use crate::draft::TagSet;
use crate::lang::universal::validity::{self, add_feature};
use crate::learn::value;
use crate::sentence::{Position, Word};
use crate::spelling::folded;

const MODALS: [&str; 12] = [
    "can", "could", "may", "might", "must", "shall", "should", "will", "would", "ought", "dare",
    "need",
];

/// These nouns have their final *s* in the singular too, which no ending shows.
const INVARIANT_NOUNS: [&str; 14] = [
    "barracks",
    "biceps",
    "chassis",
    "corps",
    "crossroads",
    "docuseries",
    "forceps",
    "gallows",
    "miniseries",
    "quadriceps",
    "series",
    "species",
    "subspecies",
    "triceps",
];

/// The usual lemma of a word in lower case that can be an auxiliary.
pub fn auxiliary(word: &str, tag: &str) -> Option<&'static str> {
    match word {
        "'d" | "d" if tag == "MD" => Some("would"),
        "ca" | "cannot" => Some("can"),
        "wo" | "'ll" | "ll" => Some("will"),
        "sha" => Some("shall"),
        _ => {
            let class = Penn.word_class(value(word));
            let verb = ["be", "have", "do", "get"].into_iter().find(|name| class == value(name));
            verb.or_else(|| MODALS.into_iter().find(|modal| *modal == word))
        }
    }
}

/// The universal tags that may head a fixed expression with this one as a whole.
pub fn may_stand_for(upos: &str, external: &str) -> bool {
    match external {
        "ADP" => matches!(upos, "ADJ" | "ADP" | "ADV" | "SCONJ" | "SYM" | "VERB"),
        "SCONJ" => matches!(upos, "ADJ" | "ADP" | "ADV" | "SCONJ"),
        "CCONJ" => matches!(upos, "ADP" | "ADV" | "PART" | "VERB"),
        "PRON" => matches!(upos, "DET" | "PRON"),
        _ => matches!(upos, "ADJ" | "ADP" | "ADV" | "DET" | "NOUN" | "PRON"),
    }
}

pub fn make_valid(words: &mut [Word]) {
    validity::make_valid(words);
    for at in Position::all(words.len()) {
        if words[at].upos == "AUX" {
            name_auxiliary(words, at);
        }
        complete(&mut words[at]);
    }
}

/// The verb that follows tells what *'s* and *'d* stand for.
fn name_auxiliary(words: &mut [Word], at: Position) {
    let (word, form) = (&words[at], folded(&words[at].form));
    let later = || words[at.index() + 1..].iter().take(12);
    let is_in_chain = |(number, other): &(usize, &Word)| {
        *number == word.head.get() || (other.head == word.head && other.upos == "AUX")
    };
    let next = || (at.index() + 2..).zip(later()).find(is_in_chain).map(|(_, next)| &*next.tag);
    let lemma = match &*form {
        "'s" | "s" | "'d" | "d" if word.relation == "aux" && next() == Some("VBN") => Some("have"),
        "'d" | "d" if later().next().is_some_and(|next| next.form == "better") => Some("have"),
        "'s" | "s" if word.relation == "aux" && next() == Some("VB") => Some("do"),
        form => auxiliary(form, &word.tag),
    };
    match lemma {
        Some(lemma) => words[at].lemma = lemma.into(),
        // A misspelt copula or auxiliary is nearly always a form of this verb.
        None if matches!(word.base_relation(), "aux" | "cop") => words[at].lemma = "be".into(),
        None => words[at].upos = "VERB".into(),
    }
}

/// The treebanks give modals no `Mood` and some pronouns no `PronType`, but the guidelines want both.
fn complete(word: &mut Word) {
    match word.upos.as_str() {
        "AUX" | "VERB" if !has_feature(word, b"Mood=") && has_feature(word, b"VerbForm=Fin") => {
            add_feature(word, "Mood=Ind");
        }
        "PRON" | "DET" if !has_feature(word, b"PronType=") => {
            let feature = match word.tag.as_str() {
                "EX" => "PronType=Dem",
                "PRP" | "PRP$" => "PronType=Prs",
                "WDT" | "WP" | "WP$" => "PronType=Int",
                _ => "PronType=Ind",
            };
            add_feature(word, feature);
        }
        "NOUN" if word.tag == "NNS" => {
            let is_form = |noun: &&str| noun.eq_ignore_ascii_case(&word.form);
            if let Some(noun) = INVARIANT_NOUNS.iter().copied().find(is_form) {
                word.lemma = noun.into();
            }
        }
        _ => {}
    }
}

/// On text this short, `contains` takes several times as long.
fn has_feature<const N: usize>(word: &Word, start: &[u8; N]) -> bool {
    word.features.as_bytes().array_windows().any(|part| part == start)
}
