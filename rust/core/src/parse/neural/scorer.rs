//! Scores a pair of words: layer norm, ReLU and a linear layer over the sum of their vectors.

use serde::{Deserialize, Serialize};

use crate::simd::dot;

/// The weights of `PairScorer` in `_neural/network.py`, row after row.
#[derive(Serialize, Deserialize)]
pub struct PairScorer {
    distances: Vec<f32>,
    gain: Vec<f32>,
    shift: Vec<f32>,
    weights: Vec<f32>,
    biases: Vec<f32>,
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
    pub fn hidden(
        &self,
        first: &[f32],
        second: &[f32],
        distance: usize,
        ones: &[f32],
        hidden: &mut [f32],
    ) {
        let width = self.width();
        let distance = &self.distances[distance * width..][..width];
        for (((unit, first), second), distance) in
            hidden.iter_mut().zip(first).zip(second).zip(distance)
        {
            *unit = first + second + distance;
        }
        let mean = dot(hidden, ones) / width as f32;
        let variance = (dot(hidden, hidden) / width as f32 - mean * mean).max(0.0);
        let scale = 1.0 / (variance + 1e-5).sqrt();
        for ((unit, gain), shift) in hidden.iter_mut().zip(&self.gain).zip(&self.shift) {
            let level = (*unit - mean) * scale * gain + shift;
            *unit = if level > 0.0 { level } else { 0.0 };
        }
    }

    /// It is finite, whatever the weights are.
    #[inline(always)]
    pub fn output(&self, hidden: &[f32], output: usize) -> f32 {
        let score = dot(&self.weights[output * self.width()..][..self.width()], hidden)
            + self.biases[output];
        if score.abs() < 1e6 { score } else { 0.0 }
    }
}

/// Turns scores into log probabilities.
pub fn log_softmax(scores: &mut [f32]) {
    let best = scores.iter().copied().fold(f32::MIN, f32::max);
    let total = scores.iter().map(|score| (score - best).exp()).sum::<f32>().ln() + best;
    scores.iter_mut().for_each(|score| *score -= total);
}
