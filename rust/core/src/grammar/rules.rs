//! A grammar as its author wrote it.

use rustc_hash::FxHashMap;

use crate::Text;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SymbolId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct WordId(pub u32);

impl SymbolId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl WordId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Strings, numbered in the order in which they were first added.
#[derive(Clone, Debug, Default)]
pub struct Names {
    names: Vec<Text>,
    ids: FxHashMap<Text, u32>,
}

impl Names {
    pub fn add(&mut self, name: &str) -> u32 {
        self.id(name).unwrap_or_else(|| {
            self.ids.insert(name.into(), self.names.len() as u32);
            self.names.push(name.into());
            self.names.len() as u32 - 1
        })
    }

    pub fn id(&self, name: &str) -> Option<u32> {
        self.ids.get(name).copied()
    }

    pub fn all(&self) -> &[Text] {
        &self.names
    }
}

/// One place on a rule's right side.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Item {
    Symbol(SymbolId),
    Word(WordId),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Rule {
    pub parent: SymbolId,
    /// Any number of symbols and words, none too.
    pub children: Vec<Item>,
    /// From 0 to 1. In a grammar without probabilities it is 1.
    pub probability: f64,
}

impl Rule {
    /// The children that are not words.
    pub fn symbols(&self) -> impl Iterator<Item = SymbolId> + '_ {
        self.children.iter().filter_map(|&child| match child {
            Item::Symbol(symbol) => Some(symbol),
            Item::Word(_) => None,
        })
    }
}

#[derive(Clone, Debug, Default)]
pub struct Grammar {
    pub symbols: Names,
    pub words: Names,
    pub rules: Vec<Rule>,
    pub start: SymbolId,
    /// Whether the rules were given probabilities.
    pub probabilistic: bool,
}

impl Grammar {
    pub fn symbol_name(&self, symbol: SymbolId) -> &str {
        &self.symbols.all()[symbol.index()]
    }

    pub fn word_name(&self, word: WordId) -> &str {
        &self.words.all()[word.index()]
    }
}
