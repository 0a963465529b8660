//! Running text: words and sentences, in the style of the GUM and EWT corpora.

mod ascii;
mod context;
mod lexicon;
mod patterns;
mod sentences;
pub mod training;
mod vocabulary;
mod words;

pub use context::LOOKAHEAD;
pub use sentences::{Splitter, sentences};
pub use words::words;

use crate::segment::{Segmenter, Token};

pub struct English;

impl Segmenter for English {
    fn tokens(&self, text: &str) -> Vec<Token> {
        words(text).into_iter().map(Token::from).collect()
    }

    fn sentences(&self, text: &str) -> Vec<Vec<Token>> {
        let tokens = |words: Vec<_>| words.into_iter().map(Token::from).collect();
        sentences(text).into_iter().map(tokens).collect()
    }

    fn lookahead(&self) -> usize {
        LOOKAHEAD
    }
}
