//! A trained classifier.

use std::sync::OnceLock;

use serde::{Deserialize, Serialize};

use super::index::Index;
use super::{Features, WIDTH, argmax};
use crate::Text;
use crate::simd::{dot, vectorized};

#[derive(Clone, Serialize, Deserialize)]
pub struct Classifier {
    pub(super) classes: Vec<Text>,
    /// The features' hashes in rising order, each as its distance from the one before.
    pub(super) key_steps: Vec<u32>,
    /// A vector of signed bytes for each feature, in units of `step`.
    #[serde(with = "serde_bytes")]
    pub(super) vectors: Vec<u8>,
    pub(super) step: f32,
    /// For each class, its weights and then its bias.
    pub(super) output: Vec<f32>,
    #[serde(skip)]
    pub(super) table: OnceLock<Table>,
}

#[derive(Clone, Copy)]
#[repr(align(64))]
struct Row([i8; WIDTH]);

/// A classifier with more classes than this scores a group of them at once.
const FEW: usize = 4;
const LANES: usize = 64;

/// Some classes' weights on each hidden unit, and then their biases.
#[derive(Clone)]
#[repr(align(64))]
struct Group([[f32; LANES]; WIDTH + 1]);

/// The weights, laid out for speed.
#[derive(Clone)]
pub(super) struct Table {
    index: Index,
    /// For each of the index's slots.
    rows: Vec<Row>,
    output: Vec<Group>,
}

impl Classifier {
    pub fn classes(&self) -> &[Text] {
        &self.classes
    }

    pub fn class(&self, name: &str) -> Option<usize> {
        self.classes.iter().position(|class| class == name)
    }

    /// For a stored model's `is_sound`.
    pub fn is_sound(&self) -> bool {
        let tame = |weight: &f32| weight.abs() < 1e4;
        !self.classes.is_empty()
            && self.key_steps.iter().all(|&step| step > 0)
            && self.vectors.len() == self.key_steps.len() * WIDTH
            && self.output.len() == self.classes.len() * (WIDTH + 1)
            && self.output.iter().chain([&self.step]).all(tame)
    }

    fn table(&self) -> &Table {
        self.table.get_or_init(|| {
            let keys = self.key_steps.iter().scan(0u32, |key, &step| {
                *key = key.wrapping_add(step);
                Some(*key)
            });
            let keys: Vec<_> = keys.collect();
            let index = Index::new(&keys);
            let mut rows = vec![Row([0; WIDTH]); index.slots()];
            for (&key, row) in keys.iter().zip(self.vectors.as_chunks::<WIDTH>().0) {
                if let (slot, true) = index.find(key) {
                    rows[slot] = Row(row.map(u8::cast_signed));
                }
            }
            let groups = self.output.as_chunks::<{ WIDTH + 1 }>().0.chunks(LANES).map(|group| {
                Group(std::array::from_fn(|unit| {
                    std::array::from_fn(|lane| group.get(lane).map_or(0.0, |class| class[unit]))
                }))
            });
            Table { index, rows, output: groups.collect() }
        })
    }

    #[inline(always)]
    fn hidden(&self, table: &Table, features: &Features) -> [f32; WIDTH] {
        let mut sum = [0i16; WIDTH];
        for &key in &features.keys {
            // An unknown key's row is read too, so that no read waits for another.
            let (slot, is_known) = table.index.find(key);
            let (row, mask) = (&table.rows[slot].0, -i16::from(is_known));
            for unit in 0..WIDTH {
                sum[unit] = sum[unit].saturating_add(i16::from(row[unit]) & mask);
            }
        }
        let mut hidden = [0.0; WIDTH];
        for unit in 0..WIDTH {
            hidden[unit] = f32::from(sum[unit].max(0)) * self.step;
        }
        hidden
    }

    #[inline(always)]
    fn score_of(&self, class: usize, hidden: &[f32; WIDTH]) -> f32 {
        let weights = &self.output[class * (WIDTH + 1)..][..=WIDTH];
        dot(&weights[..WIDTH], hidden) + weights[WIDTH]
    }

    /// Replaces `scores` with a score for each class, which [`super::softmax`] makes probabilities.
    pub fn score(&self, features: &Features, scores: &mut Vec<f32>) {
        let table = self.table();
        scores.clear();
        vectorized(
            #[inline(always)]
            || {
                let hidden = self.hidden(table, features);
                if self.classes.len() <= FEW {
                    for class in 0..self.classes.len() {
                        scores.push(self.score_of(class, &hidden));
                    }
                    return;
                }
                let mut active = 0u64;
                for (unit, &level) in hidden.iter().enumerate() {
                    active |= u64::from(level > 0.0) << unit;
                }
                for Group(group) in &table.output {
                    let (mut sum, mut rest) = (group[WIDTH], active);
                    while rest != 0 {
                        let unit = rest.trailing_zeros() as usize;
                        rest &= rest - 1;
                        for lane in 0..LANES {
                            sum[lane] += hidden[unit] * group[unit][lane];
                        }
                    }
                    scores.extend_from_slice(&sum);
                }
            },
        );
        scores.truncate(self.classes.len());
    }

    /// The best class.
    pub fn choose(&self, features: &Features) -> &str {
        let mut scores = Vec::with_capacity(self.classes.len() + LANES);
        self.score(features, &mut scores);
        &self.classes[argmax(&scores)]
    }

    /// The best of some classes, which costs less than scoring them all.
    pub fn choose_among(&self, features: &Features, classes: &[usize]) -> Option<usize> {
        if let [] | [_] = classes {
            return classes.first().copied();
        }
        let table = self.table();
        vectorized(
            #[inline(always)]
            || {
                let hidden = self.hidden(table, features);
                let mut best = (classes[0], f32::MIN);
                for &class in classes {
                    let score = self.score_of(class, &hidden);
                    if score > best.1 {
                        best = (class, score);
                    }
                }
                Some(best.0)
            },
        )
    }
}
