//! Context-free grammars, with or without probabilities.

mod binarized;
mod induce;
mod rules;
mod sample;
pub mod text;

pub use binarized::{Binarized, Binary, Unary};
pub use induce::{Induction, Use};
pub use rules::{Grammar, Item, Names, Rule, SymbolId, WordId};
pub use sample::Sampler;
