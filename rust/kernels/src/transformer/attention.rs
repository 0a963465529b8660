//! Scaled dot-product attention (Vaswani et al. 2017, equation 1).
//!
//! A vector's lanes hold different queries, so the softmax over the keys never adds across lanes.

use std::array::from_fn;
use std::hint::black_box;

use crate::functions::{exp, larger};

const QUERIES: usize = 16;
/// How many keys are scored at a time, and how many of a value's numbers are summed at a time.
const KEYS: usize = 4;
const RUN: usize = 32;

type Lanes = [f32; QUERIES];

#[derive(Default)]
pub struct Scratch {
    /// For each of a head's dimensions, and for each key.
    queries: Vec<Lanes>,
    weights: Vec<Lanes>,
}

/// One head's queries, keys or values in one sequence.
#[derive(Clone, Copy)]
struct Vectors<'a> {
    values: &'a [f32],
    stride: usize,
    size: usize,
}

impl<'a> Vectors<'a> {
    #[inline(always)]
    fn at(self, row: usize) -> &'a [f32] {
        &self.values[row * self.stride..][..self.size]
    }
}

/// A row of `parts` has a piece's queries, keys and values, and a row of `out` gets its result.
#[inline(always)]
pub fn attend(parts: &[f32], lengths: &[usize], heads: usize, out: &mut [f32], own: &mut Scratch) {
    let inner = out.len() / lengths.iter().sum::<usize>().max(1);
    let (size, mut start) = (inner / heads, 0);
    let scale = 1.0 / (size as f32).sqrt();
    own.queries.resize(size, [0.0; QUERIES]);
    for &length in lengths {
        own.weights.resize(length.next_multiple_of(KEYS), [0.0; QUERIES]);
        for head in 0..heads {
            let [queries, keys, values] = from_fn(|part| {
                let values = &parts[(3 * start + part) * inner + head * size..];
                Vectors { values, stride: 3 * inner, size }
            });
            for first in (0..length).step_by(QUERIES) {
                let count = QUERIES.min(length - first);
                for lane in 0..count {
                    let both = own.queries.iter_mut().zip(queries.at(first + lane));
                    both.for_each(|(lanes, value)| lanes[lane] = *value);
                }
                score(&own.queries, keys, length, &mut own.weights);
                let weights = &mut own.weights[..length];
                let totals = exponentiate(weights, scale);
                for (lane, total) in totals.iter().enumerate().take(count) {
                    let out = &mut out[(start + first + lane) * inner + head * size..][..size];
                    average(weights, lane, 1.0 / total, values, out);
                }
            }
        }
        start += length;
    }
}

#[inline(always)]
fn score(queries: &[Lanes], keys: Vectors, length: usize, scores: &mut [Lanes]) {
    for (group, scores) in scores.as_chunks_mut::<KEYS>().0.iter_mut().enumerate() {
        let key = |at: usize| keys.at((group * KEYS + at).min(length - 1));
        let [mut a, mut b, mut c, mut d] = [[0.0; QUERIES]; KEYS];
        let numbers = key(0).iter().zip(key(1)).zip(key(2).iter().zip(key(3)));
        for (lanes, ((first, second), (third, fourth))) in queries.iter().zip(numbers) {
            a = from_fn(|lane| a[lane] + lanes[lane] * first);
            b = from_fn(|lane| b[lane] + lanes[lane] * second);
            c = from_fn(|lane| c[lane] + lanes[lane] * third);
            d = from_fn(|lane| d[lane] + lanes[lane] * fourth);
        }
        *scores = [a, b, c, d];
    }
}

/// Turns scores into weights, and gives their sums.
#[inline(always)]
fn exponentiate(scores: &mut [Lanes], scale: f32) -> Lanes {
    let (mut best, mut totals) = ([f32::MIN; QUERIES], [0.0; QUERIES]);
    for row in &*scores {
        best = from_fn(|lane| larger(row[lane], best[lane]));
    }
    for row in scores {
        for lane in 0..QUERIES {
            row[lane] = exp((row[lane] - best[lane]) * scale);
            totals[lane] += row[lane];
        }
    }
    black_box(totals)
}

#[inline(always)]
fn average(weights: &[Lanes], lane: usize, factor: f32, values: Vectors, out: &mut [f32]) {
    let (runs, rest) = out.as_chunks_mut::<RUN>();
    for (run, out) in runs.iter_mut().enumerate() {
        let mut sums = [0.0; RUN];
        for (key, weights) in weights.iter().enumerate() {
            let value = &values.at(key).as_chunks::<RUN>().0[run];
            let weight = weights[lane];
            for at in 0..RUN {
                sums[at] += weight * value[at];
            }
        }
        *out = from_fn(|at| sums[at] * factor);
    }
    for (out, at) in rest.iter_mut().zip(runs.len() * RUN..) {
        let terms = weights.iter().enumerate().map(|(key, own)| own[lane] * values.at(key)[at]);
        *out = factor * terms.sum::<f32>();
    }
}
