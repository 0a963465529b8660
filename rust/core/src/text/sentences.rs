//! The sentence splitter.

use std::ops::Range;

use super::lexicon::{LEADING, OPENER, TITLE, lists};
use super::spelling::plain;
use super::words;

/// The byte ranges of the words of each sentence of running text. A blank line ends a sentence.
pub fn sentences(text: &str) -> Vec<Vec<Range<usize>>> {
    let mut sentences: Vec<Vec<Range<usize>>> = Vec::new();
    let (mut last, mut ended, mut abbreviated) = (0, true, false);
    for range in words(text) {
        let (gap, word) = (&text[last..range.start], plain(&text[range.clone()]));
        let blank = gap.replace("\r\n", "\n").matches(['\n', '\r']).count() > 1;
        let opens = word.starts_with(char::is_uppercase) && lists(word.as_bytes()).has(OPENER);
        if sentences.is_empty() || blank || !gap.is_empty() && (ended || abbreviated && opens) {
            sentences.push(Vec::new());
        }
        if !matches!(&*word, "\"" | "'" | ")" | "]") || !gap.is_empty() {
            ended = word.chars().all(|mark| ".?!".contains(mark)) && word != "...";
            let stem = word.strip_suffix('.').map(|stem| lists(stem.as_bytes()));
            abbreviated = stem.is_some_and(|lists| !lists.has(TITLE) && !lists.has(LEADING));
        }
        last = range.end;
        sentences.last_mut().expect("one was begun").push(range);
    }
    sentences
}
