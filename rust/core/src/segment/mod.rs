//! From running text to sentences and words.
//!
//! Readers give a document's text as it stands, in [`Passage`](crate::sentence::Passage)s. How that
//! is split depends on the language and on the treebank that a model learned from, so each model has
//! a [`Segmenter`]. [`Segmenting`] applies one to a stream of records.

mod judge;
mod learned;
mod stage;

use std::ops::Range;

pub use judge::{Hearing, Judge, Judged};
pub use learned::{Learned, Written};
pub use stage::Segmenting;

use crate::Text;
use crate::sentence::{Record, Sentence, Surface};

/// A stretch of text that is one word, or several that are written as one.
#[derive(Clone, Debug, PartialEq)]
pub struct Token {
    pub bytes: Range<usize>,
    /// Its words, if it is not simply its own: *zu* and *dem* for *zum*, or *approved* for
    /// *ap-* and *proved* on two lines.
    pub words: Vec<Text>,
}

impl From<Range<usize>> for Token {
    fn from(bytes: Range<usize>) -> Self {
        Self { bytes, words: Vec::new() }
    }
}

/// Tokens are in order and not empty, and all that lies between them is space.
pub trait Segmenter: Send + Sync {
    /// The tokens of one sentence.
    fn tokens(&self, text: &str) -> Vec<Token>;

    /// The tokens of each sentence. A blank line ends one.
    fn sentences(&self, text: &str) -> Vec<Vec<Token>>;

    /// A break depends only on the sentence that it ends and on this many tokens after it. So a
    /// long text can be split piece by piece, with the same result.
    fn lookahead(&self) -> usize;
}

/// The sentence that the tokens are in `text`. The first is `start` code points into a document.
pub fn record_of(text: &str, tokens: &[Token], start: usize) -> Record {
    let (Some(first), Some(last)) = (tokens.first(), tokens.last()) else {
        return Sentence::default().into();
    };
    let from = first.bytes.start;
    let (mut words, mut places) = (Vec::with_capacity(tokens.len()), Vec::new());
    for Token { bytes, words: own } in tokens {
        match &own[..] {
            [] => words.push(text[bytes.clone()].into()),
            own => words.extend_from_slice(own),
        }
        places.resize(words.len(), bytes.start - from..bytes.end - from);
    }
    let mut record = Record::from(Sentence::tagged(words, None));
    let text = text[from..last.bytes.end].into();
    let mut surface = Surface { text, start: Some(start), words: places, ..Surface::default() };
    if let Some(sentence) = record.sentence.as_ref().filter(|_| tokens.iter().any(is_respelled)) {
        join_lines(&mut surface, &sentence.words);
    }
    record.meta.surface = Some(surface);
    record
}

fn is_respelled(token: &Token) -> bool {
    token.words.len() == 1
}

/// Spells in the text each word that a line's end breaks. Its offsets still cover both parts.
fn join_lines(surface: &mut Surface, words: &[Text]) {
    let (offsets, old) = (surface.offsets(), std::mem::take(&mut surface.text));
    let (mut done, mut last) = (0, 0..0);
    for (place, word) in surface.words.iter_mut().zip(words) {
        if place.end > done {
            let (own, text) = (&old[place.clone()], &mut surface.text);
            text.push_str(&old[done..place.start]);
            let start = text.len();
            text.push_str(if line_breaks(own) > 0 { word } else { own });
            (done, last) = (place.end, start..text.len());
        }
        *place = last.clone();
    }
    surface.source = (surface.text != old).then_some(offsets);
}

/// The text as one sentence.
pub fn one_sentence(segmenter: &dyn Segmenter, text: &str) -> Record {
    let tokens = segmenter.tokens(text);
    let before = &text[..tokens.first().map_or(0, |token| token.bytes.start)];
    record_of(text, &tokens, before.chars().count())
}

/// How many lines end in the text, as Unix, Windows or old Macs end them.
fn line_breaks(text: &str) -> usize {
    let bytes = text.as_bytes();
    let ends_line = |&at: &usize| !bytes[at..].starts_with(b"\r\n");
    memchr::memchr2_iter(b'\n', b'\r', bytes).filter(ends_line).count()
}
