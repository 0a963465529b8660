//! CKY over span scores.
//!
//! The network gives each span a probability of being no phrase, or each chain of labels. A
//! tree's score is the sum of the logarithms over all spans, and CKY finds the highest.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Heads;
use super::encoder::Rows;
use super::forest::{Forest, Gain, Kind, Part, UNIT};
use super::scorer::log_softmax;
use crate::parse::Parse;
use crate::sentence::{Builder, label};
use crate::simd::vectorized;
use crate::{Result, Text, interrupt};

/// A span's chains with their log probabilities, the best first.
type Ranked = Rc<[(usize, f32)]>;

pub struct Chart<'a> {
    heads: &'a Heads,
    pub size: usize,
    /// For each place between words, its vector as a span's start and as its end.
    opens: Vec<Vec<f32>>,
    closes: Vec<Vec<f32>>,
    ones: Vec<f32>,
    /// For each span, the log odds that it is a phrase.
    odds: Vec<f32>,
    /// The score of making no phrase at all, to which phrases add their gains.
    baseline: f64,
    /// For the spans whose labels were needed.
    labels: RefCell<FxHashMap<(usize, usize), Ranked>>,
}

impl<'a> Chart<'a> {
    pub fn new(heads: &'a Heads, rows: &Rows) -> Result<Self> {
        let (size, width) = (rows.words(), heads.spans.width());
        let sum = |place: usize, part: usize| -> Vec<f32> {
            let (before, after) =
                (&rows.row(place)[part * width..], &rows.row(place + 1)[(part + 1) * width..]);
            before.iter().zip(after).take(width).map(|(a, b)| a + b).collect()
        };
        let mut chart = Self {
            heads,
            size,
            opens: (0..=size).map(|place| sum(place, 0)).collect(),
            closes: (0..=size).map(|place| sum(place, 2)).collect(),
            ones: vec![1.0; width],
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
                        chart.hidden(start, end, &mut hidden);
                        let odds = heads.spans.output(&hidden, 0);
                        chart.odds[start * (size + 1) + end] = odds;
                        chart.baseline -= f64::from(odds.max(0.0) + (-odds.abs()).exp().ln_1p());
                    }
                },
            );
        }
        Ok(chart)
    }

    #[inline(always)]
    fn hidden(&self, start: usize, end: usize, hidden: &mut [f32]) {
        let length = (end - start).min(self.heads.spans.distances() - 1);
        self.heads.spans.hidden(&self.opens[start], &self.closes[end], length, &self.ones, hidden);
    }

    pub fn odds(&self, start: usize, end: usize) -> f32 {
        self.odds[start * (self.size + 1) + end]
    }

    fn labels(&self, start: usize, end: usize) -> Ranked {
        let compute = || {
            let (mut hidden, mut scores) =
                (vec![0.0; self.ones.len()], vec![0.0; self.heads.chains.len()]);
            vectorized(
                #[inline(always)]
                || {
                    self.hidden(start, end, &mut hidden);
                    for (chain, score) in scores.iter_mut().enumerate() {
                        *score = self.heads.spans.output(&hidden, 1 + chain);
                    }
                },
            );
            log_softmax(&mut scores);
            let mut ranked: Vec<_> = scores.into_iter().enumerate().collect();
            ranked.sort_by(|a, b| b.1.total_cmp(&a.1));
            ranked.into()
        };
        self.labels.borrow_mut().entry((start, end)).or_insert_with(compute).clone()
    }

    /// What a span adds to the score with its chain of this rank.
    pub fn gain(&self, start: usize, end: usize, rank: usize) -> Option<Gain> {
        let logprob = self.labels(start, end).get(rank)?.1;
        Some((f64::from(self.odds(start, end) + logprob) * UNIT) as Gain)
    }

    /// The `k` best trees, with each node's probability as its confidence.
    pub fn kbest(&self, words: &[Text], tags: &[(&Text, f32)], k: usize) -> Result<Vec<Parse>> {
        let mut forest = Forest::new(self, k > 1)?;
        let (top, mut parses) = ((Kind::Item, 0, self.size), Vec::new());
        while parses.len() < k {
            let Some(way) = forest.way(top, parses.len())? else { break };
            let (mut builder, mut confidences) = (Builder::default(), vec![1.0]);
            builder.open(label::ROOT);
            // `None` closes a bracket.
            let mut pending = vec![Some((top, parses.len()))];
            while let Some(task) = pending.pop() {
                let Some((node @ (kind, start, end), rank)) = task else {
                    builder.close();
                    continue;
                };
                let Some(way) = forest.way(node, rank)? else { continue };
                let parts = forest.parts(node, way.edge.0);
                if let Part::Labels(..) = parts[0] {
                    let ranked = self.labels(start, end);
                    let is_phrase = 1.0 / (1.0 + (-self.odds(start, end)).exp());
                    for name in self.heads.chains[ranked[way.ranks[0]].0].split(' ') {
                        let with_name = |chain: &&(usize, f32)| {
                            self.heads.chains[chain.0].split(' ').any(|own| own == name)
                        };
                        let share: f32 = ranked
                            .iter()
                            .take(way.ranks[0] + 12)
                            .filter(with_name)
                            .map(|chain| chain.1.exp())
                            .sum();
                        confidences.push((is_phrase * share).min(1.0));
                        builder.open(name);
                        pending.push(None);
                    }
                } else if kind != Kind::Sequence && end == start + 1 {
                    builder.tagged(tags[start].0.clone(), words[start].clone());
                    confidences.extend([tags[start].1, 1.0]);
                }
                for (part, rank) in parts.into_iter().zip(way.ranks).rev() {
                    if let Part::Node(node) = part {
                        pending.push(Some((node, rank)));
                    }
                }
            }
            builder.close();
            let logprob = (self.baseline + way.gain as f64 / UNIT).min(0.0);
            parses.push(Parse {
                confidences: Some(confidences),
                ..Parse::new(builder.finish()?, logprob)
            });
        }
        Ok(parses)
    }
}
