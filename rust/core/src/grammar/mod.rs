//! Context-free grammars, with or without probabilities.

mod binarized;
mod check;
mod rules;

pub use binarized::{Binarized, Binary, Unary};
pub use check::listed;
pub use rules::{Grammar, Item, Names, Rule, SymbolId, WordId};
