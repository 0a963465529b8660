//! Running text: words and sentences, in the style of the GUM and EWT corpora.

mod context;
mod lexicon;
mod patterns;
mod sentences;
mod skeleton;
mod spacing;
pub mod spelling;
pub mod training;
mod vocabulary;
mod words;

pub use context::LOOKAHEAD;
pub use sentences::{Splitter, sentences};
pub use skeleton::is_space;
pub use spacing::spaces_after;
pub use words::words;
