//! Where a clause is denied: at its verb, in an argument, or by the word that introduces it.

use super::super::frames::Frames;
use super::super::sentence::Sentence;
use crate::lang::meanings::{Class, VerbForm};
use crate::sentence::{GraphId, WordNumber};

pub fn is_negator(s: &Sentence, at: WordNumber) -> bool {
    let is_marked = || s.has_feature(at, "Polarity=Neg") || s.has_feature(at, "PronType=Neg");
    (s.is(at, Class::Negator) || !s.is_english && is_marked()) && !s.is(at.next(), Class::Focus)
}

/// The adverbs and conjunctions that deny the word itself, such as "not" and "no longer".
fn own_negators(s: &Sentence, at: WordNumber) -> impl Iterator<Item = WordNumber> {
    // The French "ne ... que" means "only".
    let is_restricted = !s.is_english
        && at
            .through(s.extents[at].1)
            .any(|word| s.base(word) == "advmod" && s.is(word, Class::Relative));
    let denies = move |&word: &WordNumber| {
        if is_restricted {
            return s.is(word, Class::Negator);
        }
        let is_denied =
            || s.with(word, &["advmod", "det"]).any(|inner| inner < word && is_negator(s, inner));
        // "Whether or not" denies nothing.
        is_negator(s, word) && !s.is(word.previous(), Class::Or)
            || s.is(word, Class::PassesNegation) && is_denied()
    };
    let of_auxiliaries = s.with(at, &["aux", "cop"]).flat_map(|aux| s.with(aux, &["advmod"]));
    s.with(at, &["advmod", "cc"]).chain(of_auxiliaries).filter(denies)
}

/// The same, with those of an earlier conjunct that reach this one: "did not eat or drink".
pub fn negators(frames: &Frames, at: WordNumber) -> Vec<WordNumber> {
    let (s, frame) = (&frames.sentence, &frames[at]);
    let mut own: Vec<_> = own_negators(s, at).collect();
    if let Some((modal, colon)) = frames.lead_in.filter(|_| frame.is_item) {
        own.extend(modal.between(colon).filter(|&word| is_negator(s, word)).take(1));
        return own;
    }
    let Some(leader) = frame.leader.filter(|_| own.is_empty()) else { return own };
    let joins = |class| s.conjunction(at).is_some_and(|word| s.is(word, class));
    let shares_auxiliary = frame.auxiliaries.first().is_some_and(|&first| s.head(first) != at);
    let reaches = joins(Class::Or) && (shares_auxiliary || frame.auxiliaries.is_empty())
        || shares_auxiliary
            && s.is_verb(at)
            && s.conjunction(at).is_some()
            && !joins(Class::But)
            && s.verb_form(at) == Some(VerbForm::Base)
            && !s.is_set_off(at);
    own_negators(s, leader).filter(|_| reaches).collect()
}

/// Whether the phrase is like "nobody", "no shares" or "neither Ann nor Bob".
pub fn is_negative_phrase(s: &Sentence, at: WordNumber) -> bool {
    let is_nor = |word| s.with(word, &["cc"]).any(|cc| is_negator(s, cc));
    // "Nothing but water" is some water.
    let has_exception = || s.is(at.next(), Class::But);
    (s.is(at, Class::NegativeNoun) && s.upos(at) != "PROPN" || s.has_feature(at, "PronType=Neg"))
        && !has_exception()
        || s.with(at, &["det"])
            .any(|det| s.is(det, Class::NegativeDeterminer) || s.has_feature(det, "PronType=Neg"))
        || is_nor(at)
        || s.with(at, &["conj"]).any(|other| is_nor(other) && !s.has(other, &["nsubj"]))
}

/// Whether a conjunct is left out of what is said, as in "tea but not coffee".
pub fn is_excluded(s: &Sentence, at: WordNumber) -> bool {
    let is_not = |word: WordNumber| word < at && s.is(word, Class::Negator) && is_negator(s, word);
    let is_coordinated = s.base(at) == "conj" || s.has(at, &["conj"]);
    let follows_conjunction = |cc: WordNumber| is_not(cc.next()) && !s.is(cc, Class::Or);
    is_coordinated && s.with(at, &["advmod"]).any(is_not)
        || s.with(at, &["cc"]).any(|cc| s.is(cc, Class::Exclusion) || follows_conjunction(cc))
}

pub fn is_negated(frames: &Frames, at: WordNumber) -> bool {
    let s = &frames.sentence;
    let is_own = |word: &WordNumber| !s.ancestors(at).any(|above| above == *word);
    let objects = frames.links(GraphId::word(at), &["obj", "iobj"]);
    let arguments = frames[at].subjects.iter().chain(&objects).map(|link| link.0);
    // The subject of an infinitive is denied in the clause above.
    let mut arguments =
        arguments.filter(is_own).filter(|&word| s.head(word) == at || frames[at].leader.is_some());
    let is_denying_adjunct = |word: WordNumber| {
        let is_fronted = frames[at]
            .auxiliaries
            .first()
            .is_some_and(|&aux| word < aux && s.with(at, &["nsubj"]).any(|subject| aux < subject));
        let is_person = s.upos(word) == "PRON" && s.is_marked(word, Class::Recipient);
        is_negative_phrase(s, word)
            && (is_fronted
                || is_person
                || s.is(word, Class::NegativeScope)
                || s.has(word, &["conj"]))
    };
    let is_marked = |word: WordNumber| s.has_feature(word, "Polarity=Neg");
    !negators(frames, at).is_empty()
        || !s.is_english && frames[at].auxiliaries.iter().copied().chain([at]).any(is_marked)
        || !s.is_verb(at) && s.find(at, &["det"], Class::NegativeDeterminer).is_some()
        || s.is_verb(at) && s.is_marked(frames[at].leader.unwrap_or(at), Class::Without)
        || arguments.any(|word| is_negative_phrase(s, word))
        || s.with(at, &["obl"]).any(is_denying_adjunct)
}
