//! The one learner behind every small model: a classifier over hashed features.
//!
//! Each feature has a vector. Their sum goes through a ReLU and a softmax layer, so features
//! interact without being paired by hand, at about the cost of a linear model.

mod classifier;
mod features;
mod index;
mod memo;
mod prefetch;
mod rules;
mod tally;
mod training;

pub use classifier::Classifier;
pub use features::{Features, Value, pair, value};
pub use memo::Memo;
pub use rules::{RuleCounts, Rules};
pub use tally::Tally;
pub use training::{Examples, Settings};

/// The length of a feature's vector: in 8 bits, one cache line.
const WIDTH: usize = 64;

/// A class whose score is this far below the best has no probability.
const HOPELESS: f32 = 14.0;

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
        if *score > best - HOPELESS {
            *score = if *score == best { 1.0 } else { (*score - best).exp() };
            total += *score;
        } else {
            *score = 0.0;
        }
    }
    let scale = 1.0 / f32::max(total, f32::MIN_POSITIVE);
    scores.iter_mut().for_each(|score| *score *= scale);
}

/// What [`softmax`] gives one class, to the last bit. It is quicker, and spoils the scores.
pub fn probability(scores: &mut [f32], class: usize) -> f32 {
    let (own, best) = (scores[class], maximum(scores));
    let mut count = 0;
    for at in 0..scores.len() {
        let score = scores[at];
        scores[count] = score;
        count += usize::from(score > best - HOPELESS);
    }
    let weight = |score: f32| if score == best { 1.0 } else { (score - best).exp() };
    let total = scores[..count].iter().fold(0.0, |total, &score| total + weight(score));
    if own > best - HOPELESS { weight(own) * (1.0 / total) } else { 0.0 }
}

/// The index of the highest score; the first, in a tie.
pub fn argmax(scores: &[f32]) -> usize {
    let best = maximum(scores);
    scores.iter().position(|&score| score == best).unwrap_or(0)
}
