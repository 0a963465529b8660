//! Trees to dependencies and back. `docs/converters.md` explains the method.

mod bridge;
mod by_heads;
mod classroom;
mod converter;
mod explain;
mod library;
mod lossless;
mod tagger;
mod to_arcs;
mod to_tree;
mod token;

pub use bridge::Bridge;
pub use converter::{Converter, Treebank, train};
pub use explain::explain;
pub use library::{Library, Scheme};
