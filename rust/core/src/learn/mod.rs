//! The one learner behind every small model: a classifier over hashed features.
//!
//! Each feature has a vector. Their sum goes through a ReLU and a softmax layer, so features
//! interact without being paired by hand, at about the cost of a linear model.

mod classifier;
mod features;
mod lessons;

pub use classifier::Classifier;
pub use features::{Features, Value, pair, value};
pub use lessons::{Lessons, Settings};

/// The length of a feature's vector: in 8 bits, one cache line.
const WIDTH: usize = 64;

/// Turns scores into probabilities. A score of minus infinity rules its class out.
#[inline(always)]
pub fn softmax(scores: &mut [f32]) {
    let best = scores.iter().copied().fold(f32::MIN, f32::max);
    for score in scores.iter_mut() {
        *score = if *score > best - 14.0 { (*score - best).exp() } else { 0.0 };
    }
    let scale = 1.0 / scores.iter().sum::<f32>().max(f32::MIN_POSITIVE);
    scores.iter_mut().for_each(|score| *score *= scale);
}

/// The index of the highest score; the first, in a tie.
pub fn argmax(scores: &[f32]) -> usize {
    (1..scores.len()).fold(0, |best, class| if scores[class] > scores[best] { class } else { best })
}
