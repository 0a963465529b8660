//! Context-free grammars, with or without probabilities.

mod binarized;
mod check;
mod cnf;
mod induce;
mod rules;
mod sample;

pub use binarized::{Binarized, Binary, Unary};
pub use cnf::NormalForm;
pub use induce::{Induction, Use};
pub use rules::{Grammar, Item, Names, Rule, SymbolId, WordId};
pub use sample::Sampler;
