//! What a word's spelling says about its tag. Stored guessers depend on these features.

use super::Lexicon;
use crate::learn::{Features, Value, pair, value};
use crate::spelling::{folded, shape, suffix};

// A stored guesser depends on each of these.
/// How many runs of letters, digits or marks an outline records.
const OUTLINE_RUNS: usize = 6;
/// Lengths from here on count as one.
const LONG_WORD: usize = 12;
/// How many tags of the word's other spellings are features.
const TAGS_OF_FORM: usize = 6;
/// A word is cut within these to find its relatives, unless it is as long as `NO_WORD`.
const LONGEST_ENDING: usize = 3;
const SHORTEST_STEM: usize = 3;
const NO_WORD: usize = 40;

/// The commonest tag of a lower-case form, not counting the word `except`.
fn usual_tag(lexicon: &Lexicon, form: &str, except: &str) -> Option<Value> {
    let (tag, _) = lexicon.counts_of_form(form, except).max_by_key(|&(tag, count)| (count, tag))?;
    Some(tag.into())
}

/// The kinds of a word's characters, with runs counted once: `Xx-d` for `Covid-19`.
fn outline(word: &str) -> Value {
    let kind = |character: char| match character {
        _ if character.is_numeric() => 'd',
        _ if character.is_uppercase() => 'X',
        _ if character.is_alphabetic() => 'x',
        _ => character,
    };
    let mut kinds: Vec<_> = word.chars().map(kind).collect();
    kinds.dedup();
    kinds.iter().take(OUTLINE_RUNS).fold(0, |hash, &kind| pair(hash, kind as Value))
}

pub fn features(lexicon: &Lexicon, word: &str, first: bool) -> Features {
    let form = folded(word);
    let look = pair(shape(word) as Value, first.into());
    let length = form.chars().count();
    let prefix = |count| form.char_indices().nth(count).map_or(&form[..], |(at, _)| &form[..at]);
    let mut features = Features::default();
    features.add([look, outline(word), length.min(LONG_WORD) as Value]);
    features.add([1, 2, 3, 4, 5].map(|count| value(suffix(&form, count))));
    features.add([1, 2, 3].map(|count| value(prefix(count))));
    features.add([pair(look, value(suffix(&form, 1))), pair(look, value(suffix(&form, 2)))]);
    let other_case = usual_tag(lexicon, &form, word);
    features.add([pair(look, other_case.unwrap_or(Value::MAX))]);
    features.bag(lexicon.counts_of_form(&form, word).take(TAGS_OF_FORM).map(|(tag, _)| tag.into()));
    let last_piece = form.rsplit_once('-').and_then(|(_, last)| usual_tag(lexicon, last, word));
    features.bag(last_piece);
    // Known words with the same stem: `walk` and `walks` tell about `walked`.
    let mut relatives = Vec::new();
    for cut in (0..=LONGEST_ENDING).filter(|cut| cut + SHORTEST_STEM <= length && length < NO_WORD)
    {
        let (stem, ending) = form.split_at(prefix(length - cut).len());
        for added in ["", "e", "s", "ed", "ing", "ly"].into_iter().filter(|&added| added != ending)
        {
            let tag = usual_tag(lexicon, &crate::Text::from_iter([stem, added]), word);
            relatives.extend(tag.map(|tag| pair(pair(value(ending), value(added)), tag)));
        }
    }
    features.bag(relatives);
    features
}
