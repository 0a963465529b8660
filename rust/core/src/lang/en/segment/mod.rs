//! Running text: words and sentences, in the style of the GUM and EWT corpora.

mod ascii;
mod context;
mod lexicon;
mod patterns;
mod sentences;
pub mod training;
mod vocabulary;
mod words;

use std::sync::Arc;

pub use context::{LOOKAHEAD, is_unfinished};
pub use sentences::{Splitter, opens_sentence, sentences};
pub use words::words;

use crate::segment::{Hearing, Judge, Segmenter, Token};

pub struct English {
    /// Has a say in the breaks that the rules and the classifier are not sure of.
    pub judge: Option<Arc<dyn Judge>>,
}

impl Segmenter for English {
    fn tokens(&self, text: &str) -> Vec<Token> {
        words(text).into_iter().map(Token::from).collect()
    }

    fn sentences(&self, text: &str) -> Vec<Vec<Token>> {
        let tokens = |words: Vec<_>| words.into_iter().map(Token::from).collect();
        sentences::judged(text, self.judge.as_deref()).into_iter().map(tokens).collect()
    }

    fn lookahead(&self) -> usize {
        if self.judge.is_some() { LOOKAHEAD.max(Hearing::LOOKAHEAD) } else { LOOKAHEAD }
    }
}
