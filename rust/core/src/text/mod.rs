//! Running text: words and sentences, in the style of the GUM and EWT corpora.

mod lexicon;
mod patterns;
mod sentences;
mod skeleton;
mod spacing;
pub mod spelling;
mod words;

pub use sentences::sentences;
pub use skeleton::is_space;
pub use spacing::spaces_after;
pub use words::words;
