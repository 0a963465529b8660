//! Which of a predicate's modifiers tell when, where and how.

use super::sentence::Sentence;
use super::stance::is_specific;
use crate::lang::meanings::Class;
use crate::sentence::WordNumber;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Circumstance {
    Time,
    Place,
    Manner,
}

/// Whether the word is a year, a decade, a date or a time of day in figures.
fn is_dated(form: &str) -> bool {
    let digits = form.bytes().take_while(u8::is_ascii_digit).count();
    let is_year = digits == 4 && ("1000".."2200").contains(&&form[..4]);
    match &form.as_bytes()[digits..] {
        [] | [b's'] | [b'-', ..] => is_year,
        [b':', ..] => digits > 0,
        rest => digits > 0 && rest.iter().filter(|&&byte| byte == b'/').count() == 2,
    }
}

pub fn is_time(s: &Sentence, at: WordNumber) -> bool {
    let names_time = |word| s.is(word, Class::TimeNoun) || is_dated(s.form(word));
    // In "5 May" and "the end of May", the head is not the word that names the time.
    let is_part =
        s.upos(at) == "NUM" || ["end", "start", "middle", "rest"].contains(&&*s.lemma(at));
    let is_about =
        s.markers(at).any(|word| ["of", "about", "with", "than", "as"].contains(&s.form(word)));
    s.word(at).relation == "obl:tmod"
        // "Before the court" is no time.
|| s.is_marked(at, Class::TimePreposition) && !s.is(at, Class::PlaceNoun)
        || !is_about
            && (names_time(at)
                || is_part && s.with(at, &["nmod", "compound", "flat"]).any(names_time))
}

fn is_place(s: &Sentence, at: WordNumber, predicate: WordNumber) -> bool {
    // A later conjunct shares the first one's preposition.
    let marked = if s.has(at, &["case"]) { at } else { s.first_conjunct(at) };
    let is = |class| s.is_marked(marked, class);
    let (is_name, is_noun) =
        (s.upos(at) == "PROPN" && !s.is(at, Class::Language), s.is(at, Class::PlaceNoun));
    s.word(at).relation == "obl:lmod"
        || is(Class::Spatial)
        || (is(Class::Locative) || is(Class::Directional))
            && s.is(predicate, Class::Rests)
            && is_specific(s, at)
            && s.upos(at) == "NOUN"
            && !is(Class::Recipient)
            && !s.is(at, Class::MannerNoun)
        || is(Class::Locative) && (is_name || is_noun) && !s.is(predicate, Class::Governs)
        || is(Class::Directional)
            && !s.is(predicate, Class::Gives)
            && !is(Class::Attribution)
            && (is_noun || is_name && s.is(predicate, Class::Moves))
}

/// What a modifier of the predicate with this relation tells, if it is one of the three.
pub fn of(s: &Sentence, at: WordNumber, base: &str, predicate: WordNumber) -> Option<Circumstance> {
    let is = |class| s.is(at, class);
    let has_marker = |forms: &[&str]| {
        s.is_english
            && s.markers(at)
                .any(|word| forms.iter().any(|form| s.form(word).eq_ignore_ascii_case(form)))
    };
    let (is_time, is_place, is_manner) = match base {
        // The noun of "the town where she was born" stands in for its pronoun.
        "obl"
            if let Some(adverb) = s.with(predicate, &["advmod"]).find(|&word| {
                at < word
                    && word < predicate
                    && s.is(word, Class::Relative)
                    && s.head(predicate) == at
            }) =>
        {
            (!s.is(adverb, Class::Where), true, false)
        }
        "obl" => (
            is_time(s, at),
            is_place(s, at, predicate),
            is(Class::MannerNoun)
                && s.word(at).relation != "obl:agent"
                && has_marker(&["in", "with", "by", "on"])
                || has_marker(&["like"]),
        ),
        "advmod" => {
            let others = [Class::SentenceAdverb, Class::Hedge, Class::Connective, Class::Focus];
            let is_derived =
                s.is_english && s.form(at).ends_with("ly") && !others.into_iter().any(is);
            let is_manner = s.is_verb(predicate) && (is(Class::MannerAdverb) || is_derived);
            (is(Class::TimeAdverb), is(Class::PlaceAdverb), is_manner)
        }
        "advcl" => {
            let is_where = s.is_marked(at, Class::Where);
            // "Since" tells a time only after a perfect.
            let is_cause = s.is_marked(at, Class::Cause)
                && s.is_marked(at, Class::TimePreposition)
                && s.find(predicate, &["aux"], Class::Perfect).is_none();
            (
                s.is_marked(at, Class::Temporal) && !is_where && !is_cause,
                is_where,
                has_marker(&["by"]),
            )
        }
        _ => return None,
    };
    let kinds = [
        (is_time, Circumstance::Time),
        (is_place, Circumstance::Place),
        (is_manner, Circumstance::Manner),
    ];
    kinds.into_iter().find(|kind| kind.0).map(|kind| kind.1)
}
