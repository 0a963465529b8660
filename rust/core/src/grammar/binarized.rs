//! A grammar as charts use it: no rule has more than two children, and words stand alone.

use rustc_hash::FxHashMap;

use super::{Grammar, Item, SymbolId};
use crate::Text;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Binary {
    pub parent: SymbolId,
    pub left: SymbolId,
    pub right: SymbolId,
    pub logprob: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Unary {
    pub parent: SymbolId,
    pub child: SymbolId,
    pub logprob: f64,
}

/// Its derivations and the original grammar's correspond one to one, with the same probabilities.
/// The original's symbols keep their ids, and helper symbols follow them.
#[derive(Clone, Debug, Default)]
pub struct Binarized {
    /// What each symbol is called in a tree. A helper has no label: its children take its place.
    pub labels: Vec<Option<Text>>,
    pub start: SymbolId,
    pub binary: Vec<Binary>,
    pub unary: Vec<Unary>,
    /// The symbols that derive nothing in one step, with that rule's log probability.
    pub empty: Vec<(SymbolId, f64)>,
    /// For each `WordId`, the symbols that derive it in one step, with the log probability.
    pub lexicon: Vec<Vec<(SymbolId, f64)>>,
}

impl Binarized {
    /// Rules with the same ending share their helpers. Rules of probability 0 are left out.
    pub fn new(grammar: &Grammar) -> Self {
        let mut result = Self {
            labels: grammar.symbols.all().iter().cloned().map(Some).collect(),
            start: grammar.start,
            lexicon: vec![Vec::new(); grammar.words.all().len()],
            ..Self::default()
        };
        let mut over_word = FxHashMap::default();
        let mut over_pair = FxHashMap::default();
        let mut children = Vec::new();
        for rule in grammar.rules.iter().filter(|rule| rule.probability > 0.0) {
            let (parent, logprob) = (rule.parent, rule.probability.ln());
            if let [Item::Word(word)] = rule.children[..] {
                result.lexicon[word.index()].push((parent, logprob));
                continue;
            }
            children.clear();
            children.extend(rule.children.iter().map(|&item| match item {
                Item::Symbol(symbol) => symbol,
                Item::Word(word) => *over_word.entry(word).or_insert_with(|| {
                    let helper = result.add_helper();
                    result.lexicon[word.index()].push((helper, 0.0));
                    helper
                }),
            }));
            while let [_, .., left, right] = children[..] {
                children.truncate(children.len() - 2);
                children.push(*over_pair.entry((left, right)).or_insert_with(|| {
                    let parent = result.add_helper();
                    result.binary.push(Binary { parent, left, right, logprob: 0.0 });
                    parent
                }));
            }
            match children[..] {
                [] => result.empty.push((parent, logprob)),
                [child] => result.unary.push(Unary { parent, child, logprob }),
                [left, right, ..] => result.binary.push(Binary { parent, left, right, logprob }),
            }
        }
        result
    }

    fn add_helper(&mut self) -> SymbolId {
        self.labels.push(None);
        SymbolId(self.labels.len() as u32 - 1)
    }
}
