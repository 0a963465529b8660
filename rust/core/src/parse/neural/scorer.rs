//! Scores a pair of words: layer norm, ReLU and a linear layer over the sum of their vectors.

use std::sync::OnceLock;

use serde::{Deserialize, Serialize};
use treebridge_kernels::functions::{exp, normalise};

use crate::simd::{dot, sum};

/// How many outputs are computed side by side.
const RUN: usize = 32;

/// The weights of `PairScorer` in `_train/neural/network.py`, row after row.
#[derive(Serialize, Deserialize)]
pub struct PairScorer {
    distances: Vec<f32>,
    gain: Vec<f32>,
    shift: Vec<f32>,
    weights: Vec<f32>,
    biases: Vec<f32>,
    /// For each run of outputs, their weights unit after unit.
    #[serde(skip)]
    runs: OnceLock<Vec<[f32; RUN]>>,
}

impl PairScorer {
    pub fn is_sound(&self, outputs: usize) -> bool {
        let width = self.width();
        width > 0
            && !self.distances.is_empty()
            && self.distances.len().is_multiple_of(width)
            && (self.shift.len(), self.biases.len(), self.weights.len())
                == (width, outputs, outputs * width)
    }

    pub fn width(&self) -> usize {
        self.gain.len()
    }

    /// How many distances it tells apart.
    pub fn distances(&self) -> usize {
        self.distances.len() / self.width()
    }

    #[inline(always)]
    pub fn hidden(&self, first: &[f32], second: &[f32], distance: usize, hidden: &mut [f32]) {
        let distance = &self.distances[distance * self.width()..];
        for (((unit, first), second), distance) in
            hidden.iter_mut().zip(first).zip(second).zip(distance)
        {
            *unit = first + second + distance;
        }
        normalise(hidden, &self.gain, &self.shift, 1e-5);
        hidden.iter_mut().for_each(|unit| *unit = if *unit > 0.0 { *unit } else { 0.0 });
    }

    #[inline(always)]
    pub fn first_output(&self, hidden: &[f32]) -> f32 {
        finite(dot(&self.weights[..self.width()], hidden) + self.biases[0])
    }

    #[inline(always)]
    pub fn outputs(&self, hidden: &[f32]) -> Vec<f32> {
        let mut scores = self.biases.clone();
        for (scores, weights) in scores.chunks_mut(RUN).zip(self.runs().chunks(self.width())) {
            let mut sums = [0.0; RUN];
            for (unit, weights) in hidden.iter().zip(weights) {
                // A closure here is not inlined, and then uses no vector instructions.
                for at in 0..RUN {
                    sums[at] += unit * weights[at];
                }
            }
            scores.iter_mut().zip(sums).for_each(|(score, sum)| *score = finite(*score + sum));
        }
        scores
    }

    fn runs(&self) -> &[[f32; RUN]] {
        self.runs.get_or_init(|| {
            let width = self.width();
            let lanes = |run: &[f32], unit: usize| {
                std::array::from_fn(|at| run.get(at * width + unit).copied().unwrap_or(0.0))
            };
            let runs = self.weights.chunks(RUN * width);
            runs.flat_map(|run| (0..width).map(move |unit| lanes(run, unit))).collect()
        })
    }
}

/// A damaged model's weights must not bring infinities into a chart.
#[inline(always)]
pub fn finite(score: f32) -> f32 {
    if score.abs() < 1e6 { score } else { 0.0 }
}

/// Turns scores into log probabilities.
#[inline(always)]
pub fn log_softmax(scores: &mut [f32]) {
    let best = scores.iter().copied().fold(f32::MIN, f32::max);
    let mut shares = scores.to_vec();
    shares.iter_mut().for_each(|share| *share = exp(*share - best));
    let total = sum(&shares).ln() + best;
    scores.iter_mut().for_each(|score| *score -= total);
}
