//! English: its tokeniser, the Penn Treebank's conventions, and the guidelines of its dependency
//! schemes. Word lists and head rules are text files, which a linguist can edit.

pub mod heads;
pub mod segment;
mod spacing;

pub use spacing::{possessive_ending, spaces_after};
