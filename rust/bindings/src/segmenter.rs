//! An outside parser's own way to split text, as a segmenter.

use std::sync::{Arc, Mutex};

use pyo3::prelude::*;
use treebridge::segment::{Segmenter, Token};

use crate::pipeline::locked;

/// An exception that Python raised while Rust was reading, such as `KeyboardInterrupt`.
pub type Raised = Arc<Mutex<Option<PyErr>>>;

/// A token's start and end in code points, and its words if it has several.
type Found = (usize, usize, Vec<String>);

pub struct OutsideSegmenter {
    /// Takes a text, and gives each sentence's tokens.
    pub split: Py<PyAny>,
    /// Where an exception waits for the reader to raise it.
    pub raised: Raised,
}

impl Segmenter for OutsideSegmenter {
    fn tokens(&self, text: &str) -> Vec<Token> {
        self.sentences(text).concat()
    }

    fn sentences(&self, text: &str) -> Vec<Vec<Token>> {
        let found = Python::attach(|py| self.split.call1(py, (text,))?.extract(py));
        let found: Vec<Vec<Found>> = found.unwrap_or_else(|error| {
            locked(&self.raised).get_or_insert(error);
            Vec::new()
        });
        let bytes: Vec<_> = text.char_indices().map(|(at, _)| at).chain([text.len()]).collect();
        let mut done = 0;
        // Tokens are in order and not empty, whatever the library says.
        let mut token = |(start, end, words): Found| {
            let bytes = (*bytes.get(start)?).max(done)..*bytes.get(end)?;
            done = done.max(bytes.end);
            let words = words.into_iter().filter(|word| !word.is_empty()).map(Into::into).collect();
            (!bytes.is_empty()).then_some(Token { bytes, words })
        };
        let sentences =
            found.into_iter().map(|all| all.into_iter().filter_map(&mut token).collect());
        sentences.filter(|tokens: &Vec<_>| !tokens.is_empty()).collect()
    }

    fn lookahead(&self) -> usize {
        // A neural tokeniser sees a whole window, but hardly more than this sways it.
        50
    }
}
