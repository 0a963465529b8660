//! How a word changes the odds of its tag's states.
//!
//! An entry holds P(state | tag, word class) / P(state | tag), so that times the lexicon's
//! P(word | tag) it is P(word | tag, state). A word's own counts are smoothed with those of the
//! rare words that end like it, and those with all rare words of the tag.

use serde::{Deserialize, Serialize};

use crate::Text;
use crate::parse::lexicon::Lexicon;
use crate::parse::treebank::Treebank;
use crate::spelling::{folded, suffix};

/// How many sightings the next wider entry counts as.
const WORD_PRIOR: f32 = 1.0;
const ENDING_PRIOR: f32 = 10.0;
/// The same for the widest entry, which has nothing to fall back on.
const TOP_PRIOR: f32 = 1e-6;
/// The smallest divisor.
const LEAST_COUNT: f32 = 1e-9;
/// The share of each ratio that is replaced by 1.
const SMOOTHING: f32 = 0.1;
/// A word that is seen this often tells half as much about unknown words as a rare one.
const RARE: f32 = 10.0;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
enum WordClass {
    None,
    Ending(Text),
    /// One of the lexicon's forms.
    Form(u32),
}

fn ending(word: &str) -> WordClass {
    WordClass::Ending(suffix(&folded(word), 2).into())
}

/// Tags with clues, in order.
#[derive(Clone, Serialize, Deserialize)]
pub struct Entries(Vec<(u32, WordClass)>);

impl Entries {
    pub fn new(treebank: &Treebank, lexicon: &Lexicon) -> Self {
        let mut keys = std::collections::BTreeSet::new();
        for (word, _, tag) in treebank.tokens() {
            if lexicon.form(word).is_some_and(|form| keys.insert((tag, WordClass::Form(form)))) {
                keys.extend([(tag, ending(word)), (tag, WordClass::None)]);
            }
        }
        Self(keys.into_iter().collect())
    }

    pub fn tags(&self) -> impl Iterator<Item = u32> + Clone {
        self.0.iter().map(|entry| entry.0)
    }

    /// The narrowest entry that fits a word.
    pub fn find(&self, tag: u32, word: &str, form: Option<u32>) -> Option<usize> {
        let find = |class| self.0.binary_search(&(tag, class)).ok();
        let own = form.and_then(|form| find(WordClass::Form(form)));
        own.or_else(|| find(ending(word))).or_else(|| find(WordClass::None))
    }

    /// For each entry, the next wider one, which comes before it; for the widest, itself.
    pub fn wider(&self, lexicon: &Lexicon) -> Vec<usize> {
        let wider = |(tag, class): &(u32, WordClass)| match class {
            WordClass::Form(form) => self.find(*tag, &lexicon.forms()[*form as usize], None),
            _ => self.0.binary_search(&(*tag, WordClass::None)).ok(),
        };
        self.0.iter().enumerate().map(|(at, entry)| wider(entry).unwrap_or(at)).collect()
    }

    /// Turns words' expected counts into every entry's ratios.
    pub fn estimate(&self, wider: &[usize], numbers: &mut [Vec<f32>]) {
        let is_word = |at: usize| matches!(self.0[at].1, WordClass::Form(_));
        for at in (0..numbers.len()).rev().filter(|&at| wider[at] < at) {
            let (before, rest) = numbers.split_at_mut(at);
            let count = rest[0].iter().sum::<f32>().max(1.0);
            let share = if is_word(at) { RARE / (RARE + count) / count } else { 1.0 };
            before[wider[at]].iter_mut().zip(&rest[0]).for_each(|(sum, own)| *sum += share * own);
        }
        let mut first = 0;
        for entries in self.0.chunk_by(|a, b| a.0 == b.0) {
            let range = first..first + entries.len();
            let mut overall = vec![0.0; numbers[first].len()];
            for at in range.clone() {
                let (before, rest) = numbers.split_at_mut(at);
                let count: f32 = rest[0].iter().sum();
                let prior = if is_word(at) { WORD_PRIOR } else { ENDING_PRIOR };
                for (state, own) in rest[0].iter_mut().enumerate() {
                    *own = match before.get(wider[at]) {
                        Some(wider) => (*own + prior * wider[state]) / (count + prior),
                        None => (*own + TOP_PRIOR) / (count + TOP_PRIOR),
                    };
                    overall[state] += if is_word(at) { count * *own } else { 0.0 };
                }
            }
            let total: f32 = overall.iter().sum();
            for ratios in &mut numbers[range] {
                for (ratio, overall) in ratios.iter_mut().zip(&overall) {
                    *ratio =
                        SMOOTHING + (1.0 - SMOOTHING) * *ratio * total / overall.max(LEAST_COUNT);
                }
            }
            first += entries.len();
        }
    }
}
