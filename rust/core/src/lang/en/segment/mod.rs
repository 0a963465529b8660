//! Running text: words and sentences, in the style of the GUM and EWT corpora.

mod ascii;
mod context;
mod hyphenation;
mod lexicon;
mod names;
mod patterns;
mod sentences;
pub mod training;
mod vocabulary;
mod words;

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

pub use context::{LOOKAHEAD, is_unfinished};
pub use sentences::{Splitter, opens_sentence, sentences};
pub use words::words;

use crate::segment::{Hearing, Judge, Segmenter, Token};

pub struct English {
    /// Has a say in the breaks that the rules and the classifier are not sure of.
    pub judge: Option<Arc<dyn Judge>>,
}

fn tokens(text: &str, words: Vec<Range<usize>>) -> Vec<Token> {
    let token = |bytes: Range<usize>| match hyphenation::unbroken(&text[bytes.clone()]) {
        Cow::Borrowed(_) => bytes.into(),
        Cow::Owned(word) => Token { bytes, words: vec![word.into()] },
    };
    words.into_iter().map(token).collect()
}

impl Segmenter for English {
    fn tokens(&self, text: &str) -> Vec<Token> {
        tokens(text, words(text))
    }

    fn sentences(&self, text: &str) -> Vec<Vec<Token>> {
        let sentences = sentences::judged(text, self.judge.as_deref());
        sentences.into_iter().map(|words| tokens(text, words)).collect()
    }

    fn lookahead(&self) -> usize {
        if self.judge.is_some() { LOOKAHEAD.max(Hearing::LOOKAHEAD) } else { LOOKAHEAD }
    }
}
