//! Context-free grammars, with or without probabilities.

mod binarized;
mod rules;

pub use binarized::{Binarized, Binary, Unary};
pub use rules::{Grammar, Item, Names, Rule, SymbolId, WordId};
