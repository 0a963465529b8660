//! PARSEVAL, by our own conventions or exactly as evalb computes it from a parameter file.

mod evalb;
mod matching;
mod parameters;
mod side;

use self::evalb::as_evalb;
use self::matching::matched;
pub use self::parameters::Parameters;
use self::side::{Side, tag};
use super::{ByLabel, unequal_lengths};
use crate::sentence::{Tree, label};

const PUNCTUATION: [&str; 5] = [",", ":", "``", "''", "."];

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct BracketCounts {
    pub sentences: usize,
    /// evalb's sentences with other words than gold's, and with none. They are in no other count.
    pub errors: usize,
    pub skipped: usize,
    pub gold: usize,
    pub test: usize,
    pub matched: usize,
    pub exact: usize,
    pub crossing: usize,
    pub no_crossing: usize,
    pub two_or_less_crossing: usize,
    pub words: usize,
    pub tags: usize,
}

impl BracketCounts {
    fn add(&mut self, other: &Self) {
        self.sentences += other.sentences;
        self.errors += other.errors;
        self.skipped += other.skipped;
        self.gold += other.gold;
        self.test += other.test;
        self.matched += other.matched;
        self.exact += other.exact;
        self.crossing += other.crossing;
        self.no_crossing += other.no_crossing;
        self.two_or_less_crossing += other.two_or_less_crossing;
        self.words += other.words;
        self.tags += other.tags;
    }
}

/// A phrase's label without function tags, unless the phrase only wraps the tree.
fn category(text: &str) -> Option<&str> {
    let cut = text.char_indices().skip(1).find(|(_, c)| matches!(c, '-' | '='));
    Some(&text[..cut.map_or(text.len(), |(at, _)| at)]).filter(|name| !label::is_frame(name))
}

fn usual_name(text: &str) -> Option<&str> {
    category(text).map(|name| if name == "PRT" { "ADVP" } else { name })
}

/// The phrases that our conventions score, in pre-order, with spans that count punctuation.
pub fn phrases(tree: &Tree) -> Vec<(&str, usize, usize)> {
    let brackets = Side::new(tree, tree.word_nodes().to_vec(), |_| true).brackets(category);
    brackets.into_iter().map(|(name, extent)| (name, extent.start, extent.end)).collect()
}

#[derive(Default)]
pub struct BracketTally {
    /// With these the figures are evalb's.
    pub parameters: Option<Parameters>,
    /// Longer sentences are left out.
    pub max_length: Option<usize>,
    pub all: BracketCounts,
    /// The sentences within the parameters' cut-off.
    pub short: BracketCounts,
    pub too_long: usize,
    pub labels: ByLabel,
}

impl BracketTally {
    /// Counts a sentence. If its words do not fit gold's, says how.
    pub fn add(&mut self, gold: &Tree, test: Option<&Tree>) -> Option<String> {
        let length = match &self.parameters {
            Some(parameters) => evalb::length(gold, parameters),
            None => gold.word_nodes().len(),
        };
        if self.max_length.is_some_and(|limit| length > limit) {
            self.too_long += 1;
            return None;
        }
        let (counts, misfit) = match &self.parameters {
            Some(parameters) => as_evalb(gold, test, parameters, &mut self.labels),
            None => as_usual(gold, test, &mut self.labels),
        };
        self.all.add(&counts);
        if self.parameters.as_ref().is_some_and(|parameters| length <= parameters.cutoff) {
            self.short.add(&counts);
        }
        misfit
    }
}

type Outcome = (BracketCounts, Option<String>);

/// Gold's tags say what is punctuation, and a sentence that does not fit is all wrong.
fn as_usual(gold: &Tree, test: Option<&Tree>, labels: &mut ByLabel) -> Outcome {
    let side =
        |tree| Side::new(tree, Tree::word_nodes(tree).to_vec(), |t| !PUNCTUATION.contains(&t));
    let (gold, test) = (side(gold), test.map(side));
    let (wanted, words) = (gold.brackets(usual_name), gold.leaves.len());
    match test {
        Some(mut test) if test.leaves.len() == words => {
            test.kept.clone_from(&gold.kept);
            let pairs = gold.leaves.iter().zip(&test.leaves);
            let tags = pairs.filter(|&(&g, &t)| tag(gold.tree, g) == tag(test.tree, t)).count();
            let counts = matched(&wanted, &test.brackets(usual_name), &[], true, labels);
            (BracketCounts { words, tags, ..counts }, None)
        }
        _ => {
            let given = test.as_ref().map(|test| test.brackets(usual_name)).unwrap_or_default();
            wanted.iter().for_each(|(name, _)| labels.count(name, ByLabel::GOLD));
            given.iter().for_each(|(name, _)| labels.count(name, ByLabel::TEST));
            let words_of = |tree| Tree::words(tree).collect::<Vec<_>>();
            let misfit = test.map(|t| unequal_lengths(&words_of(gold.tree), &words_of(t.tree)));
            let (gold, test) = (wanted.len(), given.len());
            (BracketCounts { sentences: 1, gold, test, words, ..Default::default() }, misfit)
        }
    }
}
