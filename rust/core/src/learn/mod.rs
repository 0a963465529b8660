//! The one learner behind every small model: a classifier over hashed features.
//!
//! Each feature has a vector. Their sum goes through a ReLU and a softmax layer, so features
//! interact without being paired by hand, at about the cost of a linear model.

mod classifier;
mod features;
mod index;
mod memo;
mod tally;
mod training;

pub use classifier::Classifier;
pub use features::{Features, Value, pair, value};
pub use memo::Memo;
pub use tally::Tally;
pub use training::{Examples, Settings};

/// The length of a feature's vector: in 8 bits, one cache line.
const WIDTH: usize = 64;

/// The highest score, or the lowest finite number.
#[inline(always)]
fn maximum(scores: &[f32]) -> f32 {
    let higher = |best: f32, score: f32| if score > best { score } else { best };
    let (groups, rest) = scores.as_chunks::<4>();
    let lanes = groups.iter().fold([f32::MIN; 4], |best, group| {
        std::array::from_fn(|lane| higher(best[lane], group[lane]))
    });
    lanes.iter().chain(rest).copied().fold(f32::MIN, higher)
}

/// Turns scores into probabilities. A score of minus infinity rules its class out.
#[inline(always)]
pub fn softmax(scores: &mut [f32]) {
    let (best, mut total) = (maximum(scores), 0.0);
    for score in scores.iter_mut() {
        if *score > best - 14.0 {
            *score = if *score == best { 1.0 } else { (*score - best).exp() };
            total += *score;
        } else {
            *score = 0.0;
        }
    }
    let scale = 1.0 / f32::max(total, f32::MIN_POSITIVE);
    scores.iter_mut().for_each(|score| *score *= scale);
}

/// The index of the highest score; the first, in a tie.
pub fn argmax(scores: &[f32]) -> usize {
    let best = maximum(scores);
    scores.iter().position(|&score| score == best).unwrap_or(0)
}
