//! A PCFG as it is stored, and its estimation from a treebank.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::parse::lexicon::{Lexicon, Token};
use crate::parse::treebank::{Below, Role, Symbol, Treebank};
use crate::store::Section;
use crate::{Error, Result};

/// How many sightings of a word its tag's usual choice of annotations counts as.
const USUAL_WEIGHT: f32 = 2.0;
/// A word does not have a split that is this much less likely than its likeliest, unless it was
/// seen with it, or it is the likeliest of its tag.
const LEAST: f32 = 1e-3;

/// An annotated tag.
#[derive(Clone, Serialize, Deserialize)]
pub struct Split {
    pub symbol: u32,
    /// Its share of its tag, when each different word counts once.
    pub usual: f32,
    /// P(this split | tag), which makes its words' probabilities add up to 1.
    total: f32,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Counts {
    pub symbols: Vec<Symbol>,
    pub start: u32,
    /// Each rule's parent and children, and how often it is seen.
    pub binary: Vec<([u32; 3], u32)>,
    pub unary: Vec<([u32; 2], u32)>,
    pub lexicon: Lexicon,
    /// For each of the lexicon's tags.
    pub splits: Vec<Vec<Split>>,
    /// For each of the lexicon's forms, how often it is seen with each split.
    seen: Vec<Vec<(u32, u32)>>,
}

impl Section for Counts {
    const NAME: &'static str = "pcfg";
    const VERSION: u32 = 1;

    fn is_sound(&self) -> bool {
        let role = |symbol: u32| self.symbols.get(symbol as usize).map(|symbol| symbol.role);
        let rule = |symbols: &[u32], count: u32| {
            count > 0
                && role(symbols[0]) != Some(Role::Tag)
                && symbols.iter().all(|&symbol| role(symbol).is_some())
        };
        let split = |split: &Split| {
            role(split.symbol) == Some(Role::Tag)
                && [split.usual, split.total].iter().all(|share| (1e-20..=2.0).contains(share))
        };
        let mut leaves: Vec<_> = self.splits.iter().flatten().map(|split| split.symbol).collect();
        leaves.sort_unstable();
        self.lexicon.is_sound()
            && role(self.start) == Some(Role::Phrase)
            && self.symbols[self.start as usize].shown().is_some()
            && self.binary.iter().all(|(symbols, count)| rule(symbols, *count))
            && self.unary.iter().all(|(symbols, count)| rule(symbols, *count))
            && self.binary.is_sorted_by(|a, b| a.0 < b.0)
            && self.unary.is_sorted_by(|a, b| a.0 < b.0)
            && self.splits.len() == self.lexicon.tags.len()
            && self.splits.iter().all(|splits| !splits.is_empty() && splits.iter().all(split))
            && leaves.is_sorted_by(|a, b| a < b)
            && self.seen.len() == self.lexicon.forms().len()
    }
}

impl Counts {
    pub fn new(treebank: &Treebank) -> Result<Self> {
        let label = |symbol: u32| treebank.symbols[symbol as usize].label.as_str();
        let tokens = treebank.tokens().map(|(word, at, symbol)| (word.as_str(), at, label(symbol)));
        Self::with_lexicon(treebank, Lexicon::train(tokens)?)
    }

    /// The lexicon must be that of the same trees.
    pub fn with_lexicon(treebank: &Treebank, lexicon: Lexicon) -> Result<Self> {
        let top = treebank.trees.first().and_then(|tree| tree.nodes.last());
        let start = top.ok_or_else(|| Error::usage("there are no trees to train on"))?.symbol;
        let (mut binary, mut unary) = (BTreeMap::new(), BTreeMap::new());
        let mut seen = vec![BTreeMap::new(); lexicon.forms().len()];
        for tree in &treebank.trees {
            for node in &tree.nodes {
                let (parent, symbol) = (node.symbol, |at: usize| tree.nodes[at].symbol);
                *match node.below {
                    Below::Two(a, b) => binary.entry([parent, symbol(a), symbol(b)]).or_insert(0),
                    Below::One(child) => unary.entry([parent, symbol(child)]).or_insert(0),
                    Below::Word(at) => {
                        let form = lexicon.form(&tree.words[at]).unwrap_or_default();
                        seen[form as usize].entry(parent).or_insert(0)
                    }
                } += 1;
            }
        }
        let mut splits = vec![Vec::new(); lexicon.tags.len()];
        for (symbol, Symbol { label, role, .. }) in (0..).zip(&treebank.symbols) {
            if let Some(tag) = lexicon.tag(label).filter(|_| *role == Role::Tag) {
                splits[tag as usize].push(Split { symbol, usual: 0.0, total: 1.0 });
            }
        }
        let mut counts = Self {
            symbols: treebank.symbols.clone(),
            start,
            binary: binary.into_iter().collect(),
            unary: unary.into_iter().collect(),
            lexicon,
            splits,
            seen: seen.into_iter().map(|counts| counts.into_iter().collect()).collect(),
        };
        counts.find_usual_splits();
        counts.normalize();
        Ok(counts)
    }

    fn find_usual_splits(&mut self) {
        let mut usual = vec![0.0; self.symbols.len()];
        let label = |symbol: u32| &self.symbols[symbol as usize].label;
        for seen in &self.seen {
            for &(symbol, count) in seen {
                let same_tag = seen.iter().filter(|other| label(other.0) == label(symbol));
                let total: u32 = same_tag.map(|other| other.1).sum();
                usual[symbol as usize] += count as f32 / total as f32;
            }
        }
        for splits in &mut self.splits {
            let total: f32 = splits.iter().map(|split| usual[split.symbol as usize]).sum();
            splits.iter_mut().for_each(|split| split.usual = usual[split.symbol as usize] / total);
        }
    }

    fn normalize(&mut self) {
        let mut totals = vec![0.0; self.symbols.len()];
        for word in self.lexicon.words() {
            let leaves = self.leaves(&self.lexicon.token(word, false, None, false), false);
            leaves.into_iter().for_each(|(symbol, share)| totals[symbol as usize] += share);
        }
        for (tag, splits) in (0..).zip(&mut self.splits) {
            let unknown = self.lexicon.unknown_share(tag);
            for split in splits {
                split.total = totals[split.symbol as usize] as f32 + unknown * split.usual;
            }
        }
    }

    /// P(word | symbol) for the splits of the word's tags; with `wide`, for all of them.
    pub fn leaves(&self, token: &Token, wide: bool) -> Vec<(u32, f64)> {
        let seen = token.form.map_or(&[][..], |form| &self.seen[form as usize]);
        let count = |split: &Split| {
            seen.iter().find(|seen| seen.0 == split.symbol).map_or(0.0, |seen| seen.1 as f32)
        };
        let weight = |&(tag, probability): &(u32, f32)| probability * self.lexicon.total(tag);
        let least = LEAST * token.tags.iter().map(weight).fold(0.0, f32::max);
        let (mut leaves, mut shares) = (Vec::new(), Vec::new());
        for own @ &(tag, probability) in &token.tags {
            let splits = &self.splits[tag as usize];
            let total = splits.iter().map(count).sum::<f32>() + USUAL_WEIGHT;
            shares.clear();
            shares.extend(
                splits.iter().map(|split| (count(split) + USUAL_WEIGHT * split.usual) / total),
            );
            let least = shares.iter().copied().fold(0.0, f32::max).min(least / weight(own));
            for (split, &share) in splits.iter().zip(&shares) {
                if wide || share >= least || count(split) > 0.0 {
                    let ratio = f64::from(share) / f64::from(split.total);
                    leaves.push((split.symbol, (f64::from(probability) * ratio).min(1.0)));
                }
            }
        }
        leaves
    }

    /// How often each symbol is expanded by a rule.
    pub fn totals(&self) -> Vec<f64> {
        let mut totals = vec![0.0; self.symbols.len()];
        let binary = self.binary.iter().map(|rule| (rule.0[0], rule.1));
        for (parent, count) in binary.chain(self.unary.iter().map(|rule| (rule.0[0], rule.1))) {
            totals[parent as usize] += f64::from(count);
        }
        totals
    }

    /// P(an unknown word | symbol) for each annotated tag.
    pub fn unknown_leaves(&self) -> impl Iterator<Item = (u32, f64)> {
        (0..).zip(&self.splits).flat_map(|(tag, splits)| {
            let unknown = self.lexicon.unknown_share(tag);
            splits
                .iter()
                .map(move |split| (split.symbol, (unknown * split.usual / split.total).into()))
        })
    }
}
