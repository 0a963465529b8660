//! The running text of a treebank's sentences, which a segmenter learns from.

use crate::Text;
use crate::lang;
use crate::segment::{Token, Written};
use crate::sentence::{DependencyTree, Record};
use crate::spelling::{folded, unescaped};

/// A token's form, its words if it has several, and whether a space follows it.
type Spaced = (Text, Vec<Text>, bool);

fn written(tokens: impl IntoIterator<Item = Spaced>) -> Written {
    let mut sentence = Written::default();
    for (form, words, is_spaced) in tokens {
        let start = sentence.text.len();
        sentence.text.push_str(&form);
        sentence.tokens.push(Token { bytes: start..sentence.text.len(), words });
        sentence.text.extend(is_spaced.then_some(' '));
    }
    sentence.text.truncate(sentence.tokens.last().map_or(0, |last| last.bytes.end));
    sentence
}

/// Words that spell their token are split like any others, so that new ones can be too.
fn tokens_of(arcs: &DependencyTree) -> Vec<Spaced> {
    let mut tokens = Vec::new();
    for token in arcs.written_tokens() {
        let words: Vec<_> = token.words.iter().map(|word| word.form.clone()).collect();
        if words.concat() == *token.form {
            let is_spaced = |at: usize| at == token.words.len() && token.is_spaced();
            tokens.extend((1..).zip(words).map(|(at, word)| (word, Vec::new(), is_spaced(at))));
        } else {
            tokens.push((token.form.clone(), words, token.is_spaced()));
        }
    }
    tokens
}

/// Whether the script is written without spaces: Thai, Lao, Burmese, Khmer, Chinese or Japanese.
fn is_unspaced(character: char) -> bool {
    matches!(character, '\u{e00}'..='\u{eff}' | '\u{1000}'..='\u{109f}' | '\u{1780}'..='\u{17ff}')
        || matches!(character, '\u{3000}'..='\u{9fff}' | '\u{ff00}'..='\u{ffef}')
}

/// Guesses the spaces between tokens that came without their text.
fn guess_spaces(tokens: &mut [Spaced], enclitics: &[String]) {
    let forms: Vec<_> = tokens.iter().map(|token| token.0.as_str()).collect();
    let mut spaces = lang::en::spaces_after(&forms, &[]);
    for (space, [first, second]) in spaces.iter_mut().zip(forms.array_windows()) {
        let is_elided = first.ends_with(['\'', '’']) && first.starts_with(char::is_alphabetic);
        let is_hyphenated = second.starts_with('-') && second.ends_with(char::is_alphabetic);
        let is_enclitic = enclitics.iter().any(|clitic| folded(clitic) == folded(second))
            && first.ends_with(char::is_alphanumeric);
        let has_no_spaces = first.ends_with(is_unspaced) || second.starts_with(is_unspaced);
        *space &= !(is_elided || is_hyphenated || is_enclitic || has_no_spaces);
    }
    tokens.iter_mut().zip(spaces).for_each(|(token, space)| token.2 = space);
}

/// The words of a tree. Those that it joins with underscores are written apart.
fn tokens_of_words(words: &[&str]) -> Vec<Spaced> {
    let parts = words.iter().flat_map(|word| word.split(|mark| mark == '_' && word.len() > 1));
    let form = |part: &str| unescaped(part).map_or(part.into(), Text::from);
    parts.filter(|part| !part.is_empty()).map(|part| (form(part), Vec::new(), true)).collect()
}

/// A treebank that never says `SpaceAfter=No` does not record its spaces, so they are guessed.
/// `enclitics` are then written joined to the word before them.
pub fn sentences(records: &[Record], enclitics: &[String]) -> Vec<Written> {
    let tokens = |record: &Record| match &record.dependencies {
        Some(arcs) => tokens_of(arcs),
        None => tokens_of_words(&record.words()),
    };
    let mut all: Vec<_> = records.iter().map(tokens).filter(|tokens| !tokens.is_empty()).collect();
    if all.iter().flatten().all(|token| token.2) {
        all.iter_mut().for_each(|tokens| guess_spaces(tokens, enclitics));
    }
    all.into_iter().map(written).collect()
}
