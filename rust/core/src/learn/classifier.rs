//! A trained classifier.

use std::sync::OnceLock;

use serde::{Deserialize, Serialize};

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

const LANES: usize = 16;

/// The weights, laid out for speed.
#[derive(Clone)]
pub(super) struct Table {
    /// Open addressing from a key, which is odd, to its row. Row 0 is all zeros.
    slots: Vec<(u32, u32)>,
    rows: Vec<Row>,
    /// For each group of classes, their weights on each hidden unit and then their biases.
    output: Vec<[[f32; LANES]; WIDTH + 1]>,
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
            && self.vectors.len() == self.key_steps.len() * WIDTH
            && self.output.len() == self.classes.len() * (WIDTH + 1)
            && self.output.iter().chain([&self.step]).all(tame)
    }

    fn table(&self) -> &Table {
        self.table.get_or_init(|| {
            let mut slots = vec![(0, 0); (4 * self.key_steps.len()).next_power_of_two()];
            let (mask, mut key) = (slots.len() - 1, 0u32);
            for (row, &step) in (1..).zip(&self.key_steps) {
                key = key.wrapping_add(step);
                let mut at = (key >> 1) as usize & mask;
                while slots[at].0 != 0 && slots[at].0 != key {
                    at = (at + 1) & mask;
                }
                slots[at] = (key, row);
            }
            let stored = self.vectors.as_chunks::<WIDTH>().0.iter();
            let rows = stored.map(|row| Row(row.map(u8::cast_signed)));
            let groups = self.output.as_chunks::<{ WIDTH + 1 }>().0.chunks(LANES).map(|group| {
                std::array::from_fn(|unit| {
                    std::array::from_fn(|lane| group.get(lane).map_or(0.0, |class| class[unit]))
                })
            });
            let rows = std::iter::once(Row([0; WIDTH])).chain(rows).collect();
            Table { slots, rows, output: groups.collect() }
        })
    }

    #[inline(always)]
    fn hidden(&self, table: &Table, features: &Features) -> [f32; WIDTH] {
        let mask = table.slots.len() - 1;
        let mut sum = [0i16; WIDTH];
        // Reading all first slots before any branch on them, and then all rows, lets their cache
        // misses overlap.
        for keys in features.keys.chunks(128) {
            let (mut rows, mut firsts) = ([0; 128], [(0, 0); 128]);
            for (first, &key) in firsts.iter_mut().zip(keys) {
                *first = table.slots[(key >> 1) as usize & mask];
            }
            for ((row, mut slot), &key) in rows.iter_mut().zip(firsts).zip(keys) {
                let mut at = (key >> 1) as usize;
                while (slot.0 != key) & (slot.0 != 0) {
                    at += 1;
                    slot = table.slots[at & mask];
                }
                *row = slot.1;
            }
            for &row in &rows[..keys.len()] {
                let row = &table.rows[row as usize].0;
                for unit in 0..WIDTH {
                    sum[unit] = sum[unit].saturating_add(row[unit].into());
                }
            }
        }
        let mut hidden = [0.0; WIDTH];
        for unit in 0..WIDTH {
            hidden[unit] = f32::from(sum[unit].max(0)) * self.step;
        }
        hidden
    }

    /// Replaces `scores` with a score for each class, which [`super::softmax`] makes probabilities.
    pub fn score(&self, features: &Features, scores: &mut Vec<f32>) {
        let table = self.table();
        scores.clear();
        vectorized(
            #[inline(always)]
            || {
                let hidden = self.hidden(table, features);
                let mut active = [(0, 0.0); WIDTH + 1];
                let mut count = 0;
                for (unit, &level) in hidden.iter().enumerate() {
                    active[count] = (unit, level);
                    count += usize::from(level > 0.0);
                }
                for group in &table.output {
                    let mut sum = group[WIDTH];
                    for &(unit, level) in &active[..count] {
                        let weights = &group[unit];
                        for lane in 0..LANES {
                            sum[lane] += level * weights[lane];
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
                    let weights = &self.output[class * (WIDTH + 1)..][..=WIDTH];
                    let score = dot(&weights[..WIDTH], &hidden) + weights[WIDTH];
                    if score > best.1 {
                        best = (class, score);
                    }
                }
                Some(best.0)
            },
        )
    }
}
