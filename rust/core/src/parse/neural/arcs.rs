//! The network's own arcs, as evidence for the converter.

use super::Heads;
use super::encoder::Vectors;
use super::scorer::log_softmax;
use crate::sentence::{Candidate, Evidence, WordNumber};
use crate::simd::{dot, vectorized};

/// How many relations of each word are passed on.
const RELATIONS: usize = 4;
/// A head whose log probability is below this, about 1%, is not passed on.
const UNLIKELY: f32 = -4.6;
/// Nor is a relation whose log probability is below this, about 0.01%.
const NEGLIGIBLE: f32 = -9.21;

pub struct Scores<'a> {
    heads: &'a Heads,
    vectors: &'a Vectors,
    /// For each word from 1, the log probability of each head from 0, the root.
    logprobs: Vec<Vec<f32>>,
}

/// A distance's place in a table of `count`, whose middle is for none and for the root.
fn distance(word: usize, head: usize, count: usize) -> usize {
    if head == 0 { count / 2 } else { (count / 2 + head).saturating_sub(word).min(count - 1) }
}

impl<'a> Scores<'a> {
    pub fn new(heads: &'a Heads, vectors: &'a Vectors) -> Self {
        let size = vectors.head.words();
        let mut logprobs = vec![vec![0.0; size + 1]; size + 1];
        for (word, row) in logprobs.iter_mut().enumerate().skip(1) {
            vectorized(
                #[inline(always)]
                || {
                    for (head, score) in row.iter_mut().enumerate() {
                        let near =
                            heads.arc_distances[distance(word, head, heads.arc_distances.len())];
                        *score = dot(vectors.dependent.row(word), vectors.head.row(head)) + near;
                    }
                    log_softmax(row);
                },
            );
        }
        Self { heads, vectors, logprobs }
    }

    /// Each word's likely heads.
    pub fn evidence(&self) -> Evidence {
        let of_word = |(word, row): (usize, &Vec<f32>)| {
            let heads = row
                .iter()
                .enumerate()
                .filter(|&(head, logprob)| head != word && *logprob > UNLIKELY);
            let candidate = |(head, logprob): (usize, &f32)| Candidate {
                head: WordNumber::new(head),
                probability: logprob.exp().min(1.0),
                relations: self.relations(word, head),
            };
            let mut candidates: Vec<_> = heads.map(candidate).collect();
            candidates.sort_by(|a, b| b.probability.total_cmp(&a.probability));
            candidates
        };
        Evidence {
            candidates: self.logprobs.iter().enumerate().skip(1).map(of_word).collect(),
            follows_tree: false,
        }
    }

    fn relations(&self, word: usize, head: usize) -> Vec<(crate::Text, f32)> {
        let (scorer, names) = (&self.heads.arcs, &self.heads.relations);
        let (width, rows) = (scorer.width(), &self.vectors.relation);
        let (mut hidden, distance) = (vec![0.0; width], distance(word, head, scorer.distances()));
        let logprobs = vectorized(
            #[inline(always)]
            || {
                scorer.hidden(rows.row(word), &rows.row(head)[width..], distance, &mut hidden);
                let mut scores = scorer.outputs(&hidden);
                log_softmax(&mut scores);
                scores
            },
        );
        let mut ranked: Vec<_> =
            names.iter().zip(logprobs).filter(|(_, logprob)| *logprob > NEGLIGIBLE).collect();
        ranked.sort_by(|a, b| b.1.total_cmp(&a.1));
        let likeliest = ranked.into_iter().take(RELATIONS);
        likeliest.map(|(name, logprob)| (name.clone(), logprob.exp().min(1.0))).collect()
    }
}
