//! The network's scores for the spans of one sentence.
//!
//! Each span has a probability of being a phrase, and if it is one, of each chain of labels. Labels
//! cost far more to compute, and so wait until they are asked for.

use std::cell::RefCell;
use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Classifiers;
use super::encoder::Rows;
use super::scorer::log_softmax;
use crate::sentence::{Bracket, Constraints, Sentence};
use crate::simd::vectorized;
use crate::{Error, Result, Text, interrupt, spelling};

/// A label's probability is summed over its chain, the likelier ones and so many more.
const RUNNERS_UP: usize = 12;

/// A span with lower log odds than these has nothing to give to another, and none gets more.
const SHARED_ODDS: Range<f32> = -4.0..3.0;

/// The log odds of a phrase that is given. No tree that lacks it can make up for them.
pub const CERTAIN: f32 = 4000.0;

/// A span's chains with their log probabilities, the best first.
type Ranked = Rc<[(usize, f32)]>;

fn probability(odds: f32) -> f32 {
    1.0 / (1.0 + (-odds).exp())
}

/// The cost of not making a phrase that has these log odds.
#[inline(always)]
fn softplus(odds: f32) -> f64 {
    f64::from(odds.max(0.0) + (-odds.abs()).exp().ln_1p())
}

/// Whether the word is punctuation that may stand on either side of a phrase's edge.
fn is_mark(word: &str) -> bool {
    spelling::plain(word).chars().all(|c| ",.;:!?\"'-".contains(c))
}

fn allows(bracket: &Bracket, chain: &str) -> bool {
    bracket.label.as_ref().is_none_or(|label| chain.split(' ').any(|own| own == label))
}

pub struct Spans<'a> {
    classifiers: &'a Classifiers,
    sentence: &'a Sentence,
    pub size: usize,
    /// How many of a span's chains are ranked.
    kept: usize,
    /// For each place between words, its vector as a span's start and as its end.
    opens: Vec<Vec<f32>>,
    closes: Vec<Vec<f32>>,
    /// For each span, the log odds that it is a phrase.
    odds: Vec<f32>,
    /// The score of making no phrase at all, to which phrases add their gains.
    pub baseline: f64,
    /// For the spans whose labels were needed.
    labels: RefCell<FxHashMap<(usize, usize), Ranked>>,
}

impl<'a> Spans<'a> {
    /// `ranks` is the most chains that will be asked of a span.
    pub fn new(
        classifiers: &'a Classifiers,
        sentence: &'a Sentence,
        rows: &Rows,
        ranks: usize,
    ) -> Result<Self> {
        let (size, width) = (rows.words(), classifiers.spans.width());
        let sum = |place: usize, part: usize| -> Vec<f32> {
            let (before, after) =
                (&rows.row(place)[part * width..], &rows.row(place + 1)[(part + 1) * width..]);
            before.iter().zip(after).take(width).map(|(a, b)| a + b).collect()
        };
        let mut spans = Self {
            classifiers,
            sentence,
            size,
            kept: ranks.saturating_add(RUNNERS_UP),
            opens: (0..=size).map(|place| sum(place, 0)).collect(),
            closes: (0..=size).map(|place| sum(place, 2)).collect(),
            odds: vec![0.0; (size + 1) * (size + 1)],
            baseline: 0.0,
            labels: RefCell::default(),
        };
        let mut hidden = vec![0.0; width];
        for start in 0..size {
            interrupt::check()?;
            vectorized(
                #[inline(always)]
                || {
                    for end in start + 1..=size {
                        spans.hidden(start, end, &mut hidden);
                        let odds = classifiers.spans.first_output(&hidden);
                        spans.odds[start * (size + 1) + end] = odds;
                        spans.baseline -= softplus(odds);
                    }
                },
            );
        }
        spans.pool(&sentence.words);
        spans.constrain()?;
        Ok(spans)
    }

    /// Treebanks disagree on whether a comma ends a phrase or follows it. A sure phrase can then
    /// have its probability divided between two spans, and lose both. So of the spans that differ
    /// only in the marks at their edges, the likeliest gets what the others have for its labels.
    fn pool(&mut self, words: &[Text]) {
        let marks: Vec<_> = words.iter().map(|word| is_mark(word)).collect();
        let mut found = Vec::new();
        for start in 0..self.size {
            for end in
                (start + 1..=self.size).filter(|&end| self.odds(start, end) > SHARED_ODDS.start)
            {
                let mut inner = (start..end).filter(|&at| !marks[at]);
                if let Some(first) = inner.next() {
                    found.push(((first, inner.next_back().unwrap_or(first)), start, end));
                }
            }
        }
        found.sort_by(|a, b| {
            a.0.cmp(&b.0).then(self.odds(b.1, b.2).total_cmp(&self.odds(a.1, a.2)))
        });
        for group in found.chunk_by(|a, b| a.0 == b.0).filter(|group| group.len() > 1) {
            let (_, start, end) = group[0];
            let before = self.odds(start, end);
            if before >= SHARED_ODDS.end {
                continue;
            }
            let (chain, _) = self.labels(start, end)[0];
            let gift = |&(_, start, end): &(_, usize, usize)| {
                let same =
                    self.labels(start, end).iter().find(|own| own.0 == chain).map(|own| own.1);
                same.map_or(0.0, |logprob| logprob.exp() * probability(self.odds(start, end)))
            };
            let all = probability(before) + group[1..].iter().map(gift).sum::<f32>();
            let after = (all / (1.0 - all).max(f32::MIN_POSITIVE)).ln().min(SHARED_ODDS.end);
            self.set_odds(start, end, after);
        }
    }

    pub fn is_constrained(&self) -> bool {
        !self.sentence.constraints.brackets.is_empty()
    }

    /// Makes each given phrase certain, and each span that crosses one impossible.
    fn constrain(&mut self) -> Result<()> {
        let (brackets, words) = (&self.sentence.constraints.brackets, &self.sentence.words);
        for (at, bracket) in brackets.iter().enumerate() {
            let is_possible = |all: &[&Bracket]| {
                self.classifiers.chains.iter().any(|chain| all.iter().all(|own| allows(own, chain)))
            };
            let mut same = vec![bracket];
            if !is_possible(&same) {
                return Err(Error::usage(format!(
                    "the model has no phrases labelled like {}; give another label, or none, as in \"[ words]\"",
                    bracket.shown(words)
                )));
            }
            for other in brackets[..at].iter().filter(|other| other.words == bracket.words) {
                same.push(other);
                if !is_possible(&same) {
                    return Err(Constraints::conflict(&other.shown(words), &bracket.shown(words)));
                }
            }
            for start in 0..bracket.words.end {
                for end in start.max(bracket.words.start) + 1..=self.size {
                    if bracket.crosses(&(start..end)) {
                        self.set_odds(start, end, f32::NEG_INFINITY);
                    }
                }
            }
            self.set_odds(bracket.words.start, bracket.words.end, CERTAIN);
        }
        Ok(())
    }

    fn set_odds(&mut self, start: usize, end: usize, odds: f32) {
        self.baseline += softplus(self.odds(start, end)) - softplus(odds);
        self.odds[start * (self.size + 1) + end] = odds;
    }

    #[inline(always)]
    fn hidden(&self, start: usize, end: usize, hidden: &mut [f32]) {
        let length = (end - start).min(self.classifiers.spans.distances() - 1);
        self.classifiers.spans.hidden(&self.opens[start], &self.closes[end], length, hidden);
    }

    pub fn odds(&self, start: usize, end: usize) -> f32 {
        self.odds[start * (self.size + 1) + end]
    }

    pub fn labels(&self, start: usize, end: usize) -> Ranked {
        let compute = || {
            let mut hidden = vec![0.0; self.classifiers.spans.width()];
            let scores = vectorized(
                #[inline(always)]
                || {
                    self.hidden(start, end, &mut hidden);
                    let mut scores = self.classifiers.spans.outputs(&hidden);
                    let given = self.sentence.constraints.brackets.iter();
                    for bracket in given.filter(|own| own.words == (start..end)) {
                        let both = scores[1..].iter_mut().zip(&self.classifiers.chains);
                        both.filter(|own| !allows(bracket, own.1))
                            .for_each(|own| *own.0 = -CERTAIN);
                    }
                    log_softmax(&mut scores[1..]);
                    scores
                },
            );
            let mut ranked: Vec<_> = scores.into_iter().skip(1).enumerate().collect();
            let order =
                |a: &(usize, f32), b: &(usize, f32)| b.1.total_cmp(&a.1).then(a.0.cmp(&b.0));
            if ranked.len() > self.kept {
                ranked.select_nth_unstable_by(self.kept, order);
                ranked.truncate(self.kept);
            }
            ranked.sort_unstable_by(order);
            ranked.into()
        };
        self.labels.borrow_mut().entry((start, end)).or_insert_with(compute).clone()
    }

    /// For each start, the ends of the spans whose log odds are above `-beam`, in order: at `most`
    /// so many, and the whole sentence.
    pub fn likely(&self, beam: f32, most: usize) -> Vec<Vec<usize>> {
        let size = self.size;
        let every = (0..size).flat_map(|start| (start + 1..=size).map(move |end| (start, end)));
        let mut spans: Vec<_> = every
            .filter(|&(start, end)| end - start < size && self.odds(start, end) > -beam)
            .collect();
        if spans.len() > most {
            spans.sort_by(|a, b| self.odds(b.0, b.1).total_cmp(&self.odds(a.0, a.1)));
            spans.truncate(most);
            spans.sort_unstable();
        }
        let mut ends = vec![Vec::new(); size];
        for (start, end) in spans.into_iter().chain([(0, size)]) {
            ends[start].push(end);
        }
        ends
    }

    /// The labels of a span's chain of this rank, each with the probability of such a phrase there.
    pub fn phrases(
        &self,
        start: usize,
        end: usize,
        rank: usize,
    ) -> impl Iterator<Item = (&'a str, f32)> {
        let (ranked, chains) = (self.labels(start, end), &self.classifiers.chains);
        let is_phrase = probability(self.odds(start, end));
        chains[ranked[rank].0].split(' ').map(move |name| {
            let near = ranked.iter().take(rank + RUNNERS_UP);
            let with_name = near.filter(|chain| chains[chain.0].split(' ').any(|own| own == name));
            (name, (is_phrase * with_name.map(|chain| chain.1.exp()).sum::<f32>()).min(1.0))
        })
    }
}
