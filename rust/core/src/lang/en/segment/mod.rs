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
