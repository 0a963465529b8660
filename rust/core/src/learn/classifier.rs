//! A trained classifier.

use std::hint::select_unpredictable;
use std::sync::OnceLock;

use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use super::index::Index;
use super::prefetch::prefetch;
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
/// With no more classes than this, only the first cache line of each unit's weights is read.
const NARROW: usize = 16;
/// How many features' rows are found before any of them is read.
const BATCH: usize = 128;

/// Some classes' weights on each hidden unit, and then their biases.
#[derive(Clone)]
#[repr(align(64))]
struct Group([[f32; LANES]; WIDTH + 1]);

impl Group {
    /// The scores of its first `N` classes. `active` has a bit for each hidden unit that is not 0.
    #[inline(always)]
    fn scores<const N: usize>(&self, hidden: &[f32; WIDTH], mut active: u64) -> [f32; N] {
        let mut sum: [f32; N] = std::array::from_fn(|lane| self.0[WIDTH][lane]);
        while active != 0 {
            let unit = active.trailing_zeros() as usize;
            active &= active - 1;
            for (sum, weight) in sum.iter_mut().zip(&self.0[unit]) {
                *sum += hidden[unit] * weight;
            }
        }
        sum
    }
}

/// The weights, laid out for speed.
#[derive(Clone)]
pub(super) struct Table {
    index: Index,
    /// For each of the index's slots, and then a row of zeros for the keys that it lacks.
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
            let mut rows = vec![Row([0; WIDTH]); index.slots() + 1];
            for (&key, row) in keys.iter().zip(self.vectors.as_chunks::<WIDTH>().0) {
                let slot = index.slot(key);
                if index.holds(slot, key) {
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
        // Most of the time goes on cache misses, so all rows are asked for before any is read.
        let (index, rows) = (&table.index, &table.rows[..]);
        for keys in features.keys.chunks(BATCH) {
            let mut slots = [0u32; BATCH];
            for (slot, &key) in slots.iter_mut().zip(keys) {
                *slot = index.slot(key) as u32;
                prefetch(rows, *slot as usize);
            }
            for (&slot, &key) in slots.iter().zip(keys) {
                let is_known = index.holds(slot as usize, key);
                let Row(row) = &rows[select_unpredictable(is_known, slot as usize, index.slots())];
                for unit in 0..WIDTH {
                    sum[unit] = sum[unit].saturating_add(i16::from(row[unit]));
                }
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
        scores.resize(self.classes.len(), 0.0);
        self.fill(features, scores);
    }

    fn fill(&self, features: &Features, scores: &mut [f32]) {
        let table = self.table();
        vectorized(
            #[inline(always)]
            || {
                let hidden = self.hidden(table, features);
                if scores.len() <= FEW {
                    for (class, score) in scores.iter_mut().enumerate() {
                        *score = self.score_of(class, &hidden);
                    }
                    return;
                }
                let mut active = 0u64;
                for (unit, &level) in hidden.iter().enumerate() {
                    active |= u64::from(level > 0.0) << unit;
                }
                for (group, scores) in table.output.iter().zip(scores.chunks_mut(LANES)) {
                    let count = scores.len();
                    if count <= NARROW {
                        scores.copy_from_slice(&group.scores::<NARROW>(&hidden, active)[..count]);
                    } else {
                        scores.copy_from_slice(&group.scores::<LANES>(&hidden, active)[..count]);
                    }
                }
            },
        );
    }

    /// The best class.
    pub fn choose(&self, features: &Features) -> &str {
        let mut scores = SmallVec::<[f32; NARROW]>::from_elem(0.0, self.classes.len());
        self.fill(features, &mut scores);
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
