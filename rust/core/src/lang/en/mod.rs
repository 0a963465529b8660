//! English: its tokeniser, the Penn Treebank's conventions, and the guidelines of its dependency
//! schemes. Word lists and head rules are text files, which a linguist can edit.

mod classroom;
mod clauses;
mod conventions;
mod empties;
mod frames;
pub mod heads;
pub mod links;
pub mod marks;
mod penn;
mod questions;
mod recognise;
pub mod schemes;
pub mod segment;
mod spacing;
mod styles;
mod syntax;
mod ud;
pub mod validity;
mod well_formed;
pub mod words;

pub use classroom::is_classroom_label;
pub use conventions::conventions;
pub use penn::{Penn, is_penn_tag, is_penn_tree, penn_tags_of};
pub use questions::with_penn_questions;
pub use recognise::{is_english, is_only_english};
pub use spacing::{possessive_ending, spaces_after};
pub use styles::in_penn_style;
