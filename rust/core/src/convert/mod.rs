//! Trees to dependencies and back. `docs/explanation/converters.md` explains the method.

mod bridge;
mod by_heads;
mod by_rule;
mod converter;
mod deep;
mod explain;
mod library;
mod lossless;
mod pairing;
mod tagger;
mod to_arcs;
mod to_tree;
mod training;

pub use bridge::Bridge;
pub use by_rule::projection;
pub use converter::Converter;
pub use deep::{DeepTreebank, Layers, Restorer, Senses, train_restorer};
pub use explain::explain;
pub use library::{Library, Scheme};
pub use pairing::{Pairing, pair};
pub use training::{Inflection, Treebank, train, train_on_trees};
