//! Running text: words and sentences.

pub mod spelling;
