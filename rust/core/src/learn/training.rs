//! Training: cross-entropy by AdaGrad, with dropout on the features. It is seeded and repeatable.

use rustc_hash::FxHashMap;

use super::{Classifier, Features, WIDTH, softmax};
use crate::simd::{add_scaled, dot, vectorized};
use crate::{Result, Text, interrupt};

#[derive(Clone, Copy, Debug)]
pub struct Settings {
    pub epochs: usize,
    /// Only this many of the most frequent features are kept, which bounds the model's size.
    pub max_features: usize,
    /// The share of its features that each example hides, anew in each epoch.
    pub dropout: f32,
    /// A feature that is seen this often is hidden half the time besides, and a rarer one more,
    /// so that what holds for all words is not learned from a few.
    pub rarity: f32,
    pub learning_rate: f32,
    /// Whether each example also hides a quarter of the hidden units, which helps with noisy answers.
    pub thinned: bool,
}

impl Settings {
    pub const USUAL: Self = Self {
        epochs: 8,
        max_features: 20_000,
        dropout: 0.15,
        rarity: 0.0,
        learning_rate: 0.04,
        thinned: false,
    };
}

/// Decisions with their right answers.
#[derive(Default)]
pub struct Examples {
    keys: Vec<u32>,
    /// Where each example's keys end, and its class.
    examples: Vec<(usize, usize)>,
    classes: Vec<Text>,
    class_ids: FxHashMap<Text, usize>,
}

const OUTPUT_RATE: f32 = 0.04;
/// Stored vectors are rounded to this; finer steps cost bytes and gain no accuracy.
const STEP: f32 = 1.0 / 32.0;
/// A small treebank is gone through more often, so that the weights still settle.
const MIN_UPDATES: usize = 20_000;

type Vector = [f32; WIDTH];

/// Weights with the sum of their squared gradients, which sets their learning rate.
#[derive(Clone)]
struct Unit {
    weights: Vector,
    bias: f32,
    squares: f32,
}

impl Examples {
    /// The class's index. Classes are numbered in the order in which they are first named.
    pub fn class(&mut self, name: &str) -> usize {
        if let Some(&class) = self.class_ids.get(name) {
            return class;
        }
        self.class_ids.insert(name.into(), self.classes.len());
        self.classes.push(name.into());
        self.classes.len() - 1
    }

    pub fn add(&mut self, features: &Features, answer: &str) {
        let class = self.class(answer);
        self.keys.extend(&features.keys);
        self.examples.push((self.keys.len(), class));
    }

    /// The features to keep, in rising order. One that is seen once is kept only where data is
    /// too scarce to do without it.
    fn vocabulary(&self, most: usize) -> Vec<u32> {
        let mut counts = FxHashMap::<u32, u32>::default();
        self.keys.iter().for_each(|&key| *counts.entry(key).or_default() += 1);
        let least = if self.examples.len() < 2000 { 1 } else { 2 };
        let mut ranked: Vec<_> = counts.into_iter().filter(|&(_, count)| count >= least).collect();
        ranked.sort_unstable_by_key(|&(key, count)| (std::cmp::Reverse(count), key));
        let mut kept: Vec<_> = ranked.into_iter().take(most).map(|(key, _)| key).collect();
        kept.sort_unstable();
        kept
    }

    /// With no examples, the classifier always answers `_`.
    pub fn learn(mut self, settings: Settings) -> Result<Classifier> {
        if self.classes.is_empty() {
            self.class("_");
        }
        let vocabulary = self.vocabulary(settings.max_features);
        let rows: FxHashMap<u32, u32> = vocabulary.iter().copied().zip(0..).collect();
        let (mut start, mut kept) = (0, 0);
        let mut order = Vec::with_capacity(self.examples.len());
        for &(end, class) in &self.examples {
            let first = kept;
            for at in start..end {
                if let Some(&row) = rows.get(&self.keys[at]) {
                    self.keys[kept] = row;
                    kept += 1;
                }
            }
            order.push((first..kept, class));
            start = end;
        }

        let mut rng = fastrand::Rng::with_seed(1);
        let mut units = |count: usize, spread: f32| -> Vec<Unit> {
            let mut weights = || std::array::from_fn(|_| (2.0 * rng.f32() - 1.0) * spread);
            (0..count).map(|_| Unit { weights: weights(), bias: 0.0, squares: 0.01 }).collect()
        };
        let (mut vectors, mut output) =
            (units(vocabulary.len(), 0.01), units(self.classes.len(), 0.2));
        let epochs = settings.epochs.max(MIN_UPDATES / order.len().max(1));
        let (mut done, total) = (0, epochs * order.len());
        let mut counts = vec![0.0; vocabulary.len()];
        self.keys[..kept].iter().for_each(|&row| counts[row as usize] += 1.0);
        let share_shown =
            |count: &f32| (1.0 - settings.dropout) * count / (count + settings.rarity);
        let shares: Vec<_> = counts.iter().map(share_shown).collect();
        let thresholds: Vec<_> =
            shares.iter().map(|share| ((1.0 - share) * 65536.0) as u16).collect();
        let (mut shown, mut scores) = (Vec::new(), vec![0.0; output.len()]);
        for _ in 0..epochs {
            rng.shuffle(&mut order);
            for examples in order.chunks(512) {
                interrupt::check()?;
                let pace = (3.0 * (1.0 - done as f32 / total as f32)).min(1.0);
                done += examples.len();
                vectorized(
                    #[inline(always)]
                    || {
                        for (keys, class) in examples {
                            shown.clear();
                            shown.extend_from_slice(&self.keys[keys.clone()]);
                            let mut count = 0;
                            for at in 0..shown.len() {
                                shown[count] = shown[at];
                                count += usize::from(rng.u16(..) >= thresholds[shown[at] as usize]);
                            }
                            let shown = &shown[..count];
                            let hidden_mask =
                                if settings.thinned { rng.u64(..) & rng.u64(..) } else { 0 };
                            let step = Step { rows: shown, class: *class, pace, hidden_mask };
                            update(&mut vectors, &mut output, step, settings, &mut scores);
                        }
                    },
                );
            }
        }

        let bytes = |(unit, share): (&Unit, &f32)| {
            unit.weights.map(|weight| ((weight * share / STEP).round() as i8).cast_unsigned())
        };
        let before = std::iter::once(&0).chain(&vocabulary);
        Ok(Classifier {
            classes: self.classes,
            key_steps: vocabulary.iter().zip(before).map(|(key, before)| key - before).collect(),
            vectors: vectors.iter().zip(&shares).flat_map(bytes).collect(),
            step: STEP,
            output: output.iter().flat_map(|u| u.weights.into_iter().chain([u.bias])).collect(),
            table: Default::default(),
        })
    }
}

/// One example as it is shown this time.
struct Step<'a> {
    rows: &'a [u32],
    class: usize,
    /// The share of the learning rate that is left.
    pace: f32,
    /// A bit for each hidden unit that is left out.
    hidden_mask: u64,
}

#[inline(always)]
fn update(
    vectors: &mut [Unit],
    output: &mut [Unit],
    step: Step,
    settings: Settings,
    scores: &mut [f32],
) {
    let Step { rows, class, pace, hidden_mask } = step;
    let mut hidden: Vector = [0.0; WIDTH];
    for &row in rows {
        add_scaled(&mut hidden, 1.0, &vectors[row as usize].weights);
    }
    let gain = if settings.thinned { 4.0 / 3.0 } else { 1.0 };
    for (unit, level) in hidden.iter_mut().enumerate() {
        *level = if hidden_mask >> unit & 1 == 0 { level.max(0.0) * gain } else { 0.0 };
    }
    for (score, unit) in scores.iter_mut().zip(&*output) {
        *score = dot(&unit.weights, &hidden) + unit.bias;
    }
    softmax(scores);
    if scores[class] > 0.999 {
        return;
    }
    scores[class] -= 1.0;
    let level = dot(&hidden, &hidden) / WIDTH as f32;
    let mut gradient: Vector = [0.0; WIDTH];
    for (&error, unit) in scores.iter().zip(output) {
        if error.abs() > 1e-4 {
            add_scaled(&mut gradient, error, &unit.weights);
            unit.squares += error * error * level;
            let rate = -pace * OUTPUT_RATE * error / unit.squares.sqrt();
            add_scaled(&mut unit.weights, rate, &hidden);
            unit.bias += rate;
        }
    }
    for unit in 0..WIDTH {
        gradient[unit] = if hidden[unit] > 0.0 { gradient[unit] } else { 0.0 };
    }
    let square = dot(&gradient, &gradient) / WIDTH as f32;
    for &row in rows {
        let unit = &mut vectors[row as usize];
        unit.squares += square;
        add_scaled(
            &mut unit.weights,
            -pace * settings.learning_rate / unit.squares.sqrt(),
            &gradient,
        );
    }
}
