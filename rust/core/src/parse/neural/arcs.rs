//! The network's scores for the arcs of one sentence.
//!
//! Each word has a probability for each head, by a biaffine product (Dozat and Manning 2017).
//! Relations cost more to compute, and so are scored only for the arcs that are chosen.

use super::Classifiers;
use super::encoder::Vectors;
use super::network::Output;
use super::scorer::log_softmax;
use crate::Text;
use crate::simd::{dot, vectorized};

pub struct ArcScores<'a> {
    classifiers: &'a Classifiers,
    vectors: &'a Vectors,
    /// For each word from 1, the log probability of each head from 0, the root.
    pub heads: Vec<Vec<f32>>,
}

/// A distance's place in a table of `count`, whose middle is for none and for the root.
fn distance(word: usize, head: usize, count: usize) -> usize {
    if head == 0 { count / 2 } else { (count / 2 + head).saturating_sub(word).min(count - 1) }
}

impl<'a> ArcScores<'a> {
    pub(super) fn new(classifiers: &'a Classifiers, vectors: &'a Vectors) -> Self {
        let (below, above) = (&vectors[Output::Dependent], &vectors[Output::Head]);
        let (size, near) = (above.words(), &classifiers.arc_distances);
        let mut heads = vec![vec![0.0; size + 1]; size + 1];
        for (word, row) in heads.iter_mut().enumerate().skip(1) {
            vectorized(
                #[inline(always)]
                || {
                    for (head, score) in row.iter_mut().enumerate() {
                        *score = dot(below.row(word), above.row(head))
                            + near[distance(word, head, near.len())];
                    }
                    log_softmax(row);
                },
            );
        }
        Self { classifiers, vectors, heads }
    }

    pub fn relation_names(&self) -> &'a [Text] {
        &self.classifiers.relations
    }

    /// The log probability of each relation for this arc.
    pub fn relations(&self, word: usize, head: usize) -> Vec<f32> {
        let (scorer, rows) = (&self.classifiers.arcs, &self.vectors[Output::Relation]);
        let width = scorer.width();
        let (mut hidden, distance) = (vec![0.0; width], distance(word, head, scorer.distances()));
        vectorized(
            #[inline(always)]
            || {
                scorer.hidden(rows.row(word), &rows.row(head)[width..], distance, &mut hidden);
                let mut scores = scorer.outputs(&hidden);
                log_softmax(&mut scores);
                scores
            },
        )
    }
}
