//! The first pass of coarse-to-fine parsing (Charniak and Johnson 2005): a small PCFG picks the
//! rules that are likely at each place of a sentence, and a rich model looks only at those.

mod chart;
mod descent;
mod forest;
mod grammar;

use std::collections::BTreeMap;

pub use forest::{Backpointer, Edge, PrunedForest};
use serde::{Deserialize, Serialize};

use super::lexicon::Token;
use super::pcfg::{Counts, Pcfg};
use super::treebank::{Below, BinaryTree, Role, Symbol, Treebank};
use crate::Result;
use crate::sentence::Sentence;

/// A binary rule, or a whole chain of unary ones. A span has at most one chain, so none can loop.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Rule {
    pub parent: u32,
    /// A chain has none.
    pub left: Option<u32>,
    pub right: u32,
    /// The symbols inside a chain, from the top down.
    pub between: Vec<u32>,
}

impl Rule {
    /// The rule that starts at a node, and the nodes of its children.
    pub fn at(tree: &BinaryTree, node: usize) -> Option<(Self, Option<usize>, usize)> {
        let symbol = |at: usize| tree.nodes[at].symbol;
        let mut between = Vec::new();
        let (left, right) = match tree.nodes[node].below {
            Below::Word(_) => return None,
            Below::Two(left, right) => (Some(left), right),
            Below::One(mut child) => {
                while let Below::One(next) = tree.nodes[child].below {
                    between.push(symbol(child));
                    child = next;
                }
                (None, child)
            }
        };
        let rule =
            Self { parent: symbol(node), left: left.map(symbol), right: symbol(right), between };
        Some((rule, left, right))
    }
}

/// The coarse grammar as it is stored.
#[derive(Clone, Serialize, Deserialize)]
pub struct Backbone {
    /// The symbols and the lexicon, and what joins fragments if all else fails.
    pub pcfg: Counts,
    /// In order, with their counts.
    pub rules: Vec<(Rule, u32)>,
}

/// The chart has a value for every symbol over every span.
const MOST_SYMBOLS: usize = 4096;

impl Backbone {
    pub fn new(treebank: &Treebank) -> Result<Self> {
        if treebank.symbols.len() > MOST_SYMBOLS {
            return Err(crate::Error::usage(format!(
                "these trees need {} symbols, and this kind of model takes {MOST_SYMBOLS}; use \
                 fewer labels, or `kind=\"pcfg\"`",
                treebank.symbols.len()
            )));
        }
        let mut rules = BTreeMap::new();
        for tree in &treebank.trees {
            let mut pending = vec![tree.nodes.len() - 1];
            while let Some(node) = pending.pop() {
                if let Some((rule, left, right)) = Rule::at(tree, node) {
                    *rules.entry(rule).or_insert(0) += 1;
                    pending.extend(left.into_iter().chain([right]));
                }
            }
        }
        Ok(Self { pcfg: Counts::new(treebank)?, rules: rules.into_iter().collect() })
    }

    pub fn is_sound(&self) -> bool {
        use crate::store::Section;
        let role = |symbol: &u32| self.pcfg.symbols.get(*symbol as usize).map(|symbol| symbol.role);
        let sound = |(rule, count): &(Rule, u32)| {
            *count > 0
                && rule.left.iter().chain([&rule.right]).all(|child| role(child).is_some())
                && matches!(role(&rule.parent), Some(Role::Phrase | Role::Part))
                && rule.between.iter().all(|symbol| role(symbol) == Some(Role::Phrase))
                && (rule.left.is_none() || rule.between.is_empty())
        };
        self.pcfg.is_sound()
            && self.pcfg.symbols.len() <= MOST_SYMBOLS
            && self.rules.iter().all(sound)
    }
}

pub struct Coarse {
    pub pcfg: Pcfg,
    pub rules: Vec<Rule>,
    grammar: grammar::DenseGrammar,
}

/// Past this many words the threshold rises, which bounds a forest's size.
const LONG: f32 = 80.0;

impl Coarse {
    pub fn new(backbone: Backbone) -> Self {
        let grammar = grammar::DenseGrammar::new(&backbone);
        let rules = backbone.rules.into_iter().map(|(rule, _)| rule).collect();
        Self { pcfg: Pcfg::new(backbone.pcfg), rules, grammar }
    }

    pub fn symbols(&self) -> &[Symbol] {
        &self.pcfg.counts.symbols
    }

    /// The sentence's words, and its edges with a posterior probability of `least` or more. If the
    /// words' likely tags give no tree, all tags are tried.
    pub fn forest(
        &self,
        sentence: &Sentence,
        least: f32,
    ) -> Result<Option<(Vec<Token>, PrunedForest)>> {
        let least = least * (sentence.words.len() as f32 / LONG).powi(2).max(1.0);
        let counts = &self.pcfg.counts;
        for wide in [false, true] {
            let tokens = counts.lexicon.tokens(sentence, wide);
            let leaves: Vec<_> = tokens.iter().map(|token| counts.leaves(token, wide)).collect();
            if let Some(forest) = descent::forest(&self.grammar, &leaves, least, wide)? {
                return Ok(Some((tokens, forest)));
            }
        }
        Ok(None)
    }
}

/// How an `f32` stores its exponent.
const FRACTION_BITS: u32 = 23;
const EXPONENT_BIAS: i32 = 127;
/// Scaling stays this far inside an `f32`'s range, so that a scaled sum is still in it.
const WIDEST_EXPONENT: i32 = 100;

/// 2 to the power, or 0 if that is too small to matter.
#[inline(always)]
pub fn power_of_two(exponent: i32) -> f32 {
    let biased = exponent.min(WIDEST_EXPONENT) + EXPONENT_BIAS;
    if exponent < -WIDEST_EXPONENT { 0.0 } else { f32::from_bits((biased as u32) << FRACTION_BITS) }
}

/// The exponent of a cell or item that has no probability.
pub const NOTHING: i32 = i32::MIN / 4;

/// The exponent by which the values are divided to bring the largest between 1 and 2.
#[inline(always)]
pub fn magnitude(values: &[f32]) -> Option<i32> {
    let largest = values.iter().map(|value| value.to_bits()).max()?;
    (largest > 0).then(|| exponent_of(largest))
}

/// The same for one positive value, given by its bits.
#[inline(always)]
fn exponent_of(bits: u32) -> i32 {
    ((bits >> FRACTION_BITS) as i32 - EXPONENT_BIAS).clamp(-WIDEST_EXPONENT, WIDEST_EXPONENT)
}
